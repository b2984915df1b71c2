#!/usr/bin/env bash
# Prints the area and the depth after Yosys synthesis, in gates and in 6-input LUTs,
# for gfsmith's circuits and for the usual RTL.
# Needs gfsmith and yosys on the PATH.
set -euo pipefail
work=$(mktemp -d)
trap 'rm -rf "$work"' EXIT
cd "$work"

# Synthesises the module f_mul, and maps it with these options of ABC.
measure() {
    yosys -q -p "read_verilog f_mul.v; synth -flatten -noabc -top f_mul;
        abc $*; opt_clean; tee -q -o report stat; tee -q -a report ltp -noff"
    awk '/Number of cells/ { cells = $4 } /length=/ { gsub(/.*length=|\).*/, ""); depth = $0 }
        END { printf " %s / %s |", cells, depth }' report
}

row() {
    printf '| %s | %s |' "$m" "$1"
    measure -g AND,NAND,OR,NOR,XOR,XNOR
    measure -lut 6
    echo
}

echo '| Degree | Design | Gates | 6-input LUTs |'
echo '|---|---|---|---|'
for field in 8:1b 16:2b 64:1b; do
    m=${field%:*}
    cat >f_mul.v <<END
module f_mul(input [$m-1:0] a, input [$m-1:0] b, output reg [$m-1:0] y);
    reg [$m-1:0] shifted;
    integer i;
    always @* begin
        y = 0;
        shifted = a;
        for (i = 0; i < $m; i = i + 1) begin
            y = y ^ (shifted & {$m{b[i]}});
            shifted = (shifted << 1) ^ ($m'h${field#*:} & {$m{shifted[$m-1]}});
        end
    end
endmodule
END
    row 'Shift and add'
    for flags in '--goal area' '--goal depth' '--variant karatsuba-1' '--variant mastrovito'; do
        # shellcheck disable=SC2086
        gfsmith gen --degree "$m" --lang verilog --name f --force $flags 2>/dev/null
        row "\`$flags\`"
    done
done
