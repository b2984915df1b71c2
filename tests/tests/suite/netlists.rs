//! `verify --netlist`, on what Yosys makes of plain RTL and of generated circuits.

use rayon::prelude::*;

use crate::shell::{Shell, words};

const PLAIN: &str = include_str!("../../data/plain.v");
const TO_GATES: &str = "abc -g AND,NAND,OR,NOR,XOR,XNOR";

/// Writes the module `top` as `net.aag`, after some mapping.
fn synthesise(shell: &Shell, files: &str, top: &str, mapping: &str) {
    let script = format!(
        "read_verilog {files}; synth -flatten -noabc -top {top}; {mapping}; techmap; opt -fast; aigmap; write_aiger -ascii -symbols net.aag"
    );
    shell.tool("yosys", &["-q", "-p", &script]);
}

/// The plain multiplier, with a fault added to its result.
fn plain(m: usize, tail: u32, fault: &str, mapping: &str) -> Shell {
    let shell = Shell::new();
    let top = format!(
        "module top(input [{0}:0] a, b, output [{0}:0] y); wire [{0}:0] z; plain_mul #({m}, {tail}) p(a, b, z); assign y = z ^ ({fault}); endmodule\n",
        m - 1
    );
    shell.write("top.v", PLAIN.to_owned() + &top);
    synthesise(&shell, "top.v", "top", mapping);
    shell
}

/// The status, and all that is printed.
fn verify(shell: &Shell, flags: &str, file: &str) -> (i32, String) {
    let output =
        shell.command(&words(&format!("verify {flags} --netlist {file}"))).output().unwrap();
    (
        output.status.code().unwrap(),
        String::from_utf8([output.stdout, output.stderr].concat()).unwrap(),
    )
}

#[test]
#[ignore = "needs yosys"]
fn a_plain_multiplier_is_proved_in_its_own_field_only() {
    let shell = plain(64, 0x1b, "0", TO_GATES);
    assert!(verify(&shell, "--degree 64", "net.aag").1.starts_with("netlist mul proved"));
    let (status, report) = verify(&shell, "--degree 64 --bit-order msb", "net.aag");
    assert!(status == 1 && report.contains("is wrong: for a = 0x"), "{report}");
}

#[test]
#[ignore = "needs yosys"]
fn generated_circuits_are_proved_after_synthesis() {
    [
        ("--degree 32 --op mul", "abc -lut 6"),
        ("--degree 18 --basis normal --bit-order msb --op mul", "abc -lut 4"),
        ("--degree 11 --basis normal --extension artin-schreier --op mul", TO_GATES),
        ("aes --op inv", "abc -lut 6"),
        ("--degree 33 --op solve", "abc -lut 6"),
        ("--degree 40 --basis normal --op trace", TO_GATES),
        ("--degree 9 --formula f(a,B,c)=a*B*c+1,a^3 --op f", "abc -lut 6"),
        ("--degree 12 --formula f(a[2],b[2])->a=a[j]*b[1-j]+0x7for_j_in_0..2 --op f", "abc -lut 4"),
        (
            "aes --formula f(l[5])=is_zero(l[0]+0x3*l[1]+l[2]),(l[3]+l[0])/(l[4]+l[1]) --op f",
            "abc -lut 6",
        ),
    ]
    .par_iter()
    .for_each(|(flags, mapping)| {
        let (shell, op) = (Shell::new(), flags.rsplit(' ').next().unwrap());
        let flags =
            Vec::from_iter(flags.split(' ').map(|word| word.replace("for_j_in_", " for j in ")));
        let with = |command: &str| {
            shell.output(&[words(command), flags.iter().map(String::as_str).collect()].concat())
        };
        with("gen --lang verilog --effort 1");
        synthesise(&shell, &format!("gf_{op}.v"), &format!("gf_{op}"), mapping);
        assert!(with("verify --netlist net.aag").starts_with(&format!("netlist {op} proved")));
    });
}

#[test]
#[ignore = "needs yosys and ghdl"]
fn vhdl_goes_through_ghdl_to_binary_aiger() {
    let shell = Shell::new();
    shell.output(&words("gen kp4 --lang vhdl --goal lut6 --effort 1"));
    shell.tool("sh", &["-c", "ghdl --synth --out=verilog gf_mul.vhd -e gf_mul > net.v"]);
    shell.tool(
        "yosys",
        &[
            "-q",
            "-p",
            "read_verilog net.v; synth -flatten -auto-top; aigmap; write_aiger -symbols net.aig",
        ],
    );
    assert_eq!(verify(&shell, "kp4", "net.aig").0, 0);
}

#[test]
#[ignore = "needs yosys"]
fn a_fault_on_rare_operands_is_never_proved() {
    let faults = [
        ("{a[23:0], b[23:0]} == 48'h9e3779b97f4a", true),
        ("&a && ~|b[15:0]", true),
        ("a[5] & b[7] & a[30]", true),
        ("z == 32'h12345678 && a[15:0] == b[31:16]", false),
    ];
    faults.par_iter().for_each(|&(fault, is_found)| {
        let (status, report) =
            verify(&plain(32, 0x8d, fault, "abc -fast -lut 6"), "--degree 32", "net.aag");
        assert!(status == 1 && !report.contains("proved"), "{fault}: {report}");
        assert!(
            report.contains("is wrong: for") || !is_found && report.contains("resists proof"),
            "{fault}: {report}"
        );
    });
}

#[test]
#[ignore = "needs yosys"]
fn a_gate_that_adds_two_long_equal_sums_is_no_obstacle() {
    let shell = Shell::new();
    let top = "module top(input [39:0] a, b, output [39:0] y); wire [39:0] z, w; plain_mul #(40, 57) p(a, b, z), q(b, a, w); \
        assign y = z ^ {40{(^z) ^ (^w)}}; endmodule\n";
    shell.write("top.v", PLAIN.to_owned() + top);
    synthesise(&shell, "top.v", "top", "opt_clean");
    assert_eq!(verify(&shell, "--degree 40", "net.aag").0, 0);
}

#[test]
#[ignore = "needs yosys"]
fn a_rare_fault_in_a_formula_of_high_degree_is_found() {
    let shell = Shell::new();
    shell.write("top.v", "module top(input [7:0] a, b, c, output [7:0] y0); assign y0 = a == b && (a ^ c) != 8'h5b; endmodule\n");
    synthesise(&shell, "top.v", "top", TO_GATES);
    let (status, report) = verify(&shell, "aes --formula f(a,b,c)=is_zero(a+b) --op f", "net.aag");
    assert!(
        status == 1 && report.contains("it gives y0 = 0x00, and should give y0 = 0x01"),
        "{report}"
    );
}

#[test]
#[ignore = "needs yosys"]
fn a_solver_may_give_either_root() {
    for (result, status) in [("z ^ a[3]", 0), ("z ^ {a[3], 1'b0}", 1)] {
        let shell = Shell::new();
        shell.output(&words("gen --degree 19 --op solve --lang verilog --effort 1"));
        shell.write("top.v", format!("module top(input [18:0] a, output [18:0] y); wire [18:0] z; gf_solve s(a, z); assign y = {result}; endmodule\n"));
        synthesise(&shell, "top.v gf_solve.v", "top", TO_GATES);
        assert_eq!(verify(&shell, "--degree 19 --op solve", "net.aag").0, status);
    }
}

/// The outputs of an ASCII AIGER file whose ANDs are in order, on every input.
fn truth_table(lines: &[Vec<usize>], [inputs, outputs]: [usize; 2]) -> Vec<u64> {
    let word = |word: usize| {
        let mut values = vec![0u64; lines.len() + 1];
        (0..inputs).for_each(|i| {
            values[i + 1] = (0..64).map(|k| (((64 * word + k) >> i & 1) as u64) << k).sum()
        });
        let read =
            |values: &[u64], code: usize| values[code / 2] ^ (code as u64 % 2).wrapping_neg();
        lines[inputs + outputs..]
            .iter()
            .for_each(|and| values[and[0] / 2] = read(&values, and[1]) & read(&values, and[2]));
        Vec::from_iter(lines[inputs..][..outputs].iter().map(|output| read(&values, output[0])))
    };
    (0..1 << (inputs - 6)).into_par_iter().flat_map(word).collect()
}

#[test]
#[ignore = "needs yosys"]
fn a_mutant_is_proved_only_if_it_changes_no_result() {
    let shell = plain(9, 0x3, "0", "abc -lut 4");
    let text = shell.read("net.aag");
    let all = Vec::from_iter(text.lines().map(str::to_owned));
    let table = |all: &[String]| {
        let numbers =
            all[1..].iter().map_while(|line| line.split(' ').map(|n| n.parse().ok()).collect());
        truth_table(&Vec::from_iter(numbers), [18, 9])
    };
    let (right, ands) = (
        table(&all),
        all.iter()
            .enumerate()
            .skip(1)
            .filter(|(_, line)| line.starts_with(char::is_numeric) && line.contains(' ')),
    );
    let mut caught = 0;
    for (i, line) in ands.step_by(29) {
        let [node, a, b] =
            [0, 1, 2].map(|k| line.split(' ').nth(k).unwrap().parse::<usize>().unwrap());
        let mut mutant = all.clone();
        mutant[i] = [format!("{node} {a} {}", b ^ 1), format!("{node} {a} 1")][i % 2].clone();
        shell.write("mutant.aag", mutant.join("\n"));
        let (status, report) = verify(&shell, "--degree 9", "mutant.aag");
        assert_eq!(status, i32::from(table(&mutant) != right), "{report}");
        caught += status;
    }
    assert!(caught >= 10);
}

const GF4: &str =
    "aag 5 2 0 2 3\n2\n4\n11\n4\n10 7 9\n6 2 5\n8 3 4\ni0 a[0]\ni1 a[1]\no0 y[0]\no1 y[1]\n";

#[test]
fn a_netlist_reads_as_people_save_it_and_a_bad_one_is_refused_with_its_cause() {
    let (shell, command) = (Shell::new(), words("verify --degree 2 --op square --netlist net.aag"));
    for text in [
        GF4.to_owned(),
        format!("\u{feff}{}", GF4.replace('\n', " \r\n")),
        GF4.trim_end().replace("a[", "A["),
    ] {
        shell.write("net.aag", text);
        assert!(shell.output(&command).starts_with("netlist square proved"));
    }
    for (from, to, cause) in [
        ("aag 5 2 0 2 3", "module f;", "neither"),
        ("aag 5 2 0 2 3", "aag 5 2 0 2 99999999999", "more than the file"),
        ("aag 5 2 0 2 3", "aag 6 2 1 2 3", "latches"),
        ("6 2 5", "6 2 10", "cycle"),
        ("8 3 4\n", "", "no valid AIGER"),
        ("i1 a[1]\n", "", "has no symbol"),
        ("a[1]", "b[1]", "input `b[1]`"),
        ("a[1]", "a[0]", "two inputs"),
        ("y[1]", "y[2]", "output `y[2]`"),
    ] {
        shell.write("net.aag", GF4.replace(from, to));
        shell.fails(&command, 2, &[cause, "net.aag"]);
    }
    shell.write("net.aag", GF4);
    shell.fails(&words("verify --degree 2 --netlist net.aag"), 2, &["no input `b[0]`"]);
}
