//! Answers the suite's questions. The fields and `ANSWERS` are appended to this text.

#![forbid(unsafe_code)]
#![deny(warnings)]

use gfsmith::Field;

type Answer = fn(&str, &str, u64) -> String;

fn answer<F: Field>(a: &str, b: &str, exponent: u64) -> String {
    let (a, b): (F, F) = (a.parse().unwrap(), b.parse().unwrap());
    assert_eq!(a - b, a + b);
    assert_eq!(F::from_le_bytes(a.to_le_bytes()), Some(a));
    assert_eq!(F::from_be_bytes(a.to_be_bytes()), Some(a));
    assert_eq!(F::from_coords(a.to_coords()), Some(a));
    assert_eq!([a.square().sqrt(), a.frobenius(F::DEGREE)], [a; 2]);
    assert_eq!(a.solve_quadratic().is_some(), a.trace() == 0);
    let lesser = |z: &F| z.to_coords().as_ref().iter().rev().copied().collect::<Vec<_>>();
    assert_eq!((a.square() + a).solve_quadratic(), [a, a + F::ONE].into_iter().min_by_key(lesser));
    let results = [F::ONE, a + b, a * b, a.square(), a.inv_or_zero(), a.pow(exponent)];
    let mut words = results.map(|result| result.to_string()).to_vec();
    let hex =
        |bytes: &[u8]| bytes.iter().map(|byte| format!("{byte:02x}")).collect::<Vec<_>>().concat();
    words.extend([
        a.trace().to_string(),
        hex(a.to_le_bytes().as_ref()),
        hex(a.to_be_bytes().as_ref()),
    ]);
    words.push(a.to_coords().as_ref().iter().map(u32::to_string).collect());
    words.join(" ")
}

fn main() {
    println!("{}", gfsmith::backend());
    for line in std::io::stdin().lines() {
        let line = line.unwrap();
        let words: Vec<&str> = line.split(' ').collect();
        let answer = ANSWERS[words[0].parse::<usize>().unwrap()];
        println!("{}", answer(words[1], words[2], words[3].parse().unwrap()));
    }
}
