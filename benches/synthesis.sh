#!/usr/bin/env bash
# Prints the cells and the depth after Yosys synthesis, for gfsmith's circuits and for the usual RTL.
# Needs gfsmith and yosys on the PATH.
set -euo pipefail
work=$(mktemp -d)
trap 'rm -rf "$work"' EXIT
cd "$work"

# Synthesises the module f_mul to two-input gates.
measure() {
    yosys -q -p 'read_verilog f_mul.v; synth -flatten -noabc -top f_mul;
        abc -g AND,NAND,OR,NOR,XOR,XNOR; opt_clean; tee -q -o report stat; tee -q -a report ltp -noff'
    awk '/Number of cells/ { cells = $4 } /length=/ { gsub(/.*length=|\).*/, ""); depth = $0 }
        END { printf " %s / %s |", cells, depth }' report
}

echo '| Degree | Shift and add | Goal area | Goal depth |'
echo '|---|---|---|---|'
for field in 8:1b 16:2b 64:1b 128:87; do
    m=${field%:*}
    printf '| %s |' "$m"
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
    measure
    for goal in area depth; do
        gfsmith gen --degree "$m" --lang verilog --name f --goal "$goal" 2>/dev/null
        measure
    done
    echo
done
