//! The goals `lut4` and `lut6`, against Yosys.

use rayon::prelude::*;

use crate::shell::{Shell, figures, words};

/// The tables that Yosys takes, and those that `cost` expects.
fn tables(flags: &str, width: usize) -> [u64; 2] {
    let (shell, flags) = (Shell::new(), format!("{flags} --goal lut{width} --effort 1"));
    shell.output(&words(&format!("gen --lang verilog {flags}")));
    let script =
        format!("read_verilog gf_mul.v; synth -flatten -noabc; abc -lut {width}; opt_clean; stat");
    let [found] = figures(&shell.tool("yosys", &["-p", &script]), ["  $lut "]);
    let rows = shell.json(&words(&format!("cost --json {flags}")));
    [
        found,
        rows["variants"]
            .as_array()
            .unwrap()
            .iter()
            .map(|row| row["luts"].as_u64().unwrap())
            .min()
            .unwrap(),
    ]
}

#[test]
#[ignore = "needs yosys"]
fn a_design_takes_a_tenth_fewer_tables_than_plain_rtl() {
    let plain =
        [("--degree 10", 58), ("--degree 128 --digit 8", 649), ("--degree 163 --digit 16", 1514)];
    plain.par_iter().for_each(|&(flags, plain)| {
        let [found, _] = tables(flags, 6);
        assert!(found > 0 && 10 * found <= 9 * plain, "{flags}: {found}");
    });
}

#[test]
#[ignore = "needs yosys"]
fn the_estimate_is_within_a_sixth_of_what_yosys_finds() {
    let designs = [
        ("--degree 13", 6),
        ("--degree 16", 4),
        ("binius-16", 6),
        ("--degree 20 --stages 2", 6),
        ("--degree 32 --digit 5 --handshake", 4),
        ("--degree 29 --basis normal --digit 4", 6),
    ];
    designs.par_iter().for_each(|&(flags, width)| {
        let [found, expected] = tables(flags, width);
        assert!(6 * found.abs_diff(expected) <= found, "{flags}: {found}, and not {expected}");
    });
}
