#!/usr/bin/env bash
# Prints the lookup tables that Yosys takes for gfsmith's multipliers, and for the plain RTL in
# tests/data/plain.v. Needs gfsmith and yosys on the PATH.
set -euo pipefail
work=$(mktemp -d)
trap 'rm -rf "$work"' EXIT
cp "$(dirname "$0")/../tests/data/plain.v" "$work"
cd "$work"

# Prints the tables that a script leaves.
tables() {
    yosys -q -p "$1; opt_clean; tee -q -o report stat" >/dev/null
    awk '$1 ~ /^(\$lut|LUT[1-6]|SB_LUT4)$/ { sum += $2 } END { printf "%d", sum }' report
}

# Prints one cell: the tables of gfsmith's design for a goal, and those of the plain one.
pair() {
    gfsmith gen --degree "$m" ${digit:+--digit "$digit"} --goal "$1" --lang verilog --name f 2>/dev/null
    printf ' %s / %s |' "$(tables "read_verilog f_mul.v; $2")" "$(tables "$plain; $2")"
}

echo '| Degree | Digit | Estimate | 6 inputs | 4 inputs | Xilinx | iCE40 |'
echo '|---|---|---|---|---|---|---|'
# Each design is a degree, the default modulus without its top term, and perhaps a digit.
for design in 8:27: 10:9: 16:43: 32:141: 64:27: 32:141:4 128:135:8 163:201:16; do
    IFS=: read -r m tail digit <<<"$design"
    top=$([ -z "$digit" ] && echo plain_mul || echo plain_serial)
    plain="read_verilog -defer plain.v; hierarchy -top $top -chparam M $m -chparam P $tail ${digit:+-chparam D $digit}"
    estimate=$(gfsmith cost --degree "$m" ${digit:+--digit "$digit"} --goal lut6 | awk 'NR == 4 { print $NF }')
    printf '| %s | %s | %s |' "$m" "$digit" "$estimate"
    pair lut6 'synth -flatten -noabc; abc -lut 6'
    pair lut4 'synth -flatten -noabc; abc -lut 4'
    pair lut6 'synth_xilinx -flatten -nowidelut'
    pair lut4 synth_ice40
    echo
done
