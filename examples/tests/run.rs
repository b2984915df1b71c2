//! Runs each Rust example as a user would.

use std::io::Write;
use std::process::{Command, Stdio};

fn run(program: &str, arguments: &[&str], input: &[u8]) -> Option<Vec<u8>> {
    let mut command = Command::new(program);
    let mut child =
        command.args(arguments).stdin(Stdio::piped()).stdout(Stdio::piped()).spawn().unwrap();
    child.stdin.take().unwrap().write_all(input).unwrap();
    let output = child.wait_with_output().unwrap();
    output.status.success().then_some(output.stdout)
}

/// Test case 2 of the GCM specification. Zeros in front change only the length's term.
#[test]
fn ghash_gives_the_value_of_the_standard() {
    let ghash = |text: &[u8]| {
        let digest =
            run(env!("CARGO_BIN_EXE_ghash"), &["0x66e94bd4ef8a2c3b884cfa59ca342b2e"], text);
        u128::from_str_radix(String::from_utf8(digest.unwrap()).unwrap()[2..].trim(), 16).unwrap()
    };
    let block = 0x0388dace60b6a392f328c2b971b2fe78_u128.to_be_bytes();
    assert_eq!(ghash(&block), 0xf38cbb1ad69223dcc3457ae5b6b0f885);
    let long = ghash(&[&[0; 112][..], &block].concat());
    assert_eq!(long ^ ghash(&[0; 128]) ^ ghash(&[0; 16]), 0xf38cbb1ad69223dcc3457ae5b6b0f885);
}

#[test]
fn reed_solomon_survives_four_losses_and_not_five() {
    let file: Vec<u8> = (0..10_007u32).map(|i| (i * i % 251) as u8).collect();
    let survives = |lost: &[&str]| run(env!("CARGO_BIN_EXE_reed_solomon"), lost, &file);
    for lost in [["0", "1", "2", "3"], ["2", "9", "10", "12"]] {
        assert_eq!(survives(&lost).as_ref(), Some(&file));
    }
    assert_eq!(survives(&["0", "1", "2", "3", "4"]), None);
}

#[test]
fn b233_has_the_order_of_the_standard_and_both_bases_agree() {
    let multiple = |scalar: &str| {
        let text =
            String::from_utf8(run(env!("CARGO_BIN_EXE_b233"), &[scalar], &[]).unwrap()).unwrap();
        let lines: Vec<&str> = text.lines().collect();
        assert!(lines.len() == 3 && lines[0] == lines[2], "{text}");
        lines[0][2..].trim_start_matches('0').to_owned()
    };
    let near_order = |last: &str| {
        multiple(&format!("0x1000000000000000000000000000013e974e72f8a6922031d2603cfe0d{last}"))
    };
    assert_eq!(near_order("7"), "");
    assert_eq!(near_order("6"), "fac9dfcbac8313bb2139f1bb755fef65bc391f8b36f8f8eb7371fd558b");
    assert_eq!(near_order("2"), multiple("0x5"));
}

#[gfsmith::field(preset = "binius-128", storage = "working")]
struct F;

/// Basis polynomial j is the product of W_k over the bits k of j, where W_0 = x and W_(k+1) = W_k^2 + W_k.
#[test]
fn the_ntt_evaluates_its_polynomial() {
    let coefficients: Vec<F> = (1..=256).map(|i| F::new(u128::MAX / 7).pow(i)).collect();
    let words: Vec<String> = coefficients.iter().map(F::to_string).collect();
    let output =
        run(env!("CARGO_BIN_EXE_ntt"), &words.iter().map(String::as_str).collect::<Vec<_>>(), &[]);
    let text = String::from_utf8(output.unwrap()).unwrap();
    assert_eq!(text.lines().count(), 256);
    for (point, value) in text.lines().step_by(17).map(|line| line.split_once(' ').unwrap()) {
        let w: Vec<F> = std::iter::successors(point.parse().ok(), |w: &F| Some(w.square() + w))
            .take(8)
            .collect();
        let term = |j: usize| {
            coefficients[j] * (0..8).filter(|k| j >> k & 1 == 1).map(|k| w[k]).product::<F>()
        };
        assert_eq!(value.parse(), Ok((0..256).map(term).sum::<F>()));
    }
}

#[test]
fn a_whole_sumcheck_leaves_a_true_claim() {
    let text =
        String::from_utf8(run(env!("CARGO_BIN_EXE_sumcheck"), &["0xfeed"], &[]).unwrap()).unwrap();
    let lines: Vec<&str> = text.lines().collect();
    assert!(lines[0] != lines[1] && lines[1] == lines[2], "{text}");
}
