//! Resets, stalls, handshakes, states and held operands, in Verilog and VHDL.

use rayon::prelude::*;

use crate::shell::{S_BOX, Shell, figures, words};

const FORMULA: &str = "--formula fly(t0,B;list)=t0+list•B,B,0x1";
/// Its names are some that the module would give to its own signals.
const STATES: &str = "--formula step(sum[2],busy;digit)->sum[2],factor=u,busy+1\twhere\tu=(sum[1-j]+digit)*0x2^j+(sum[0]+busy)*(digit+0x3)\tfor\tj\tin\t0..2";

/// The flags of each design, which end in its operation.
fn designs() -> Vec<String> {
    let extended = "--degree 5 --basis normal --extension artin-schreier";
    vec![
        format!("aes --affine-out {S_BOX} --op inv"),
        format!("gf16 {FORMULA} --op fly"),
        format!("gf16 {FORMULA} --stages 3 --enable --reset async-low --op fly"),
        "aes --stages 1 --reset sync-high --op mul".to_owned(),
        "aes --stages 2 --enable --reset async-high --op square".to_owned(),
        "aes --digit 3 --enable --op mul".to_owned(),
        "aes --digit 8 --enable --reset async-low --op mul".to_owned(),
        "aes --bit-order msb --digit 1 --hold a --reset sync-high --op mul".to_owned(),
        "--degree 11 --basis normal --digit 2 --hold a --op mul".to_owned(),
        "--degree 11 --basis normal --digit 2 --hold b --reset async-high --op mul".to_owned(),
        "--degree 11 --basis normal --bit-order msb --digit 2 --hold both --enable --op mul"
            .to_owned(),
        format!("{extended} --digit 4 --op mul"),
        format!("{extended} --bit-order msb --digit 1 --hold both --enable --op mul"),
        "binius-32 --digit 5 --hold b --op mul".to_owned(),
        "--degree 33 --extension y^2+y+1 --digit 6 --op mul".to_owned(),
        "aes --stages 2 --handshake --op solve".to_owned(),
        "--degree 20 --stages 1 --handshake --reset async-high --op trace".to_owned(),
        "kp4 --digit 3 --handshake --hold a --op mul".to_owned(),
        "kp4 --digit 3 --goal lut6 --variant digit-serial-fetched --enable --op mul".to_owned(),
        "kp4 --digit 4 --goal lut4 --variant digit-serial-fetched --hold b --op mul".to_owned(),
        "--degree 11 --basis normal --digit 2 --goal lut6 --variant digit-serial-shifted --hold a --op mul".to_owned(),
        "kp4 --goal lut6 --op mul".to_owned(),
        "aes --digit 3 --enable --op inv".to_owned(),
        "--degree 11 --basis normal --digit 4 --handshake --op inv".to_owned(),
        format!("{extended} --bit-order msb --digit 10 --hold a --op inv"),
        format!("aes {STATES} --op step"),
        format!("aes {STATES} --state sum --op step"),
        format!("aes {STATES} --state sum --enable --op step"),
        format!("aes {STATES} --state sum --reset async-high --op step"),
        format!("aes {STATES} --state sum --handshake --op step"),
        format!("aes {STATES} --state sum --digit 3 --op step"),
        format!("aes {STATES} --state sum --digit 3 --handshake --goal lut6 --op step"),
    ]
}

/// A directory with a design's files, and the name of its module.
fn generate(flags: &str, language: &str) -> (Shell, String) {
    let shell = Shell::new();
    shell.output(&words(&format!("gen --effort 1 --lang {language} {flags}")));
    (shell, format!("gf_{}", flags.rsplit(' ').next().unwrap()))
}

/// What a bench prints, for the module as it is and with some texts replaced.
fn simulate(flags: &str, language: &str, faults: &[[&str; 2]]) -> [String; 2] {
    let (shell, module) = generate(flags, language);
    let (file, script) = match language {
        "vhdl" => (format!("{module}.vhd"), shell.command_in(&format!("{module}_tb.vhd"))),
        _ => (
            format!("{module}.v"),
            format!("iverilog -g2005 -Wall -o bench {module}.v {module}_tb.v && vvp -n bench"),
        ),
    };
    if language == "verilog" {
        assert_eq!(shell.tool("verilator", &["--lint-only", "-Wall", &file]), "", "{flags}");
    }
    let passed = shell.tool("sh", &["-c", &script]);
    shell.write(
        &file,
        faults.iter().fold(shell.read(&file), |text, [from, to]| text.replace(from, to)),
    );
    [passed, shell.tool("sh", &["-c", &format!("! ({script})")])]
}

/// The faults are a lost stall, a reset that waits for the clock, a result that does not wait, and a wrong gate.
fn each_bench_passes_and_notices_a_fault(language: &str, faults: [&[[&str; 2]]; 4]) {
    designs().par_iter().for_each(|flags| {
        let kind = ["--enable", "--reset async", "--handshake", ""]
            .iter()
            .position(|flag| flags.contains(flag))
            .unwrap();
        let [passed, failed] = simulate(flags, language, faults[kind]);
        assert!(passed.lines().count() == 1 && passed.contains("PASS: "), "{flags}: {passed}");
        assert!(failed.contains("FAIL") && !failed.contains("PASS"), "{flags}: {failed}");
    });
}

#[test]
#[ignore = "needs iverilog and verilator"]
fn verilog_benches_pass_and_notice_faults() {
    let faults = [
        &[["if (en) ", ""], ["en && ", ""]][..],
        &[[" or posedge rst", ""]],
        &[["!out_ready", "1'b0"], ["|| out_ready", "|| 1'b1"]],
        &[[" ^ ", " | "]],
    ];
    each_bench_passes_and_notices_a_fault("verilog", faults);
}

#[test]
#[ignore = "needs ghdl"]
fn vhdl_benches_pass_and_notice_faults() {
    let faults = [
        &[["en = '1'", "true"], ["(en and ", "("]][..],
        &[["process (clk, rst)", "process (clk)"]],
        &[["not out_ready", "'0'"], ["or out_ready", "or '1'"]],
        &[[" xor ", " or "]],
    ];
    each_bench_passes_and_notices_a_fault("vhdl", faults);
}

#[test]
#[ignore = "needs yosys"]
fn yosys_finds_the_flip_flops_and_about_the_gates_that_cost_prints() {
    let clocked = designs().into_iter().filter(|flags| {
        flags.contains("--digit") || flags.contains("--stages 2") || flags.contains("--state")
    });
    clocked.chain(["ghash --digit 8 --op mul".to_owned()]).par_bridge().for_each(|flags| {
        let (shell, module) = generate(&flags, "verilog");
        let json = shell.json(&words(&format!("cost --json --effort 1 {flags}")));
        let [gates, flip_flops] =
            ["gates", "flip_flops"].map(|key| json["variants"][0][key].as_u64().unwrap());
        let script =
            format!("read_verilog {module}.v; synth -noabc -nofsm; select -count t:*DFF*; stat");
        let report = shell.tool("yosys", &["-p", &script]);
        let found: u64 =
            report.split(" objects.").next().unwrap().rsplit('\n').next().unwrap().parse().unwrap();
        let [cells] = figures(&report, ["Number of cells:"]);
        assert_eq!(found, flip_flops, "{flags}");
        assert!(
            (cells - found).abs_diff(gates) <= 16 + gates / 50,
            "{flags}: {cells} cells, {gates} gates"
        );
    });
}
