//! One round of sumcheck for the product of two multilinear tables: `sumcheck 0xCHALLENGE`. It
//! prints the claim, the verifier's next claim, and the sum over the folded tables, which is the same.

use std::error::Error;

#[gfsmith::field(preset = "ghash-lsb", formulas = [
    "round(a0, a1, b0, b1) = sum(a0 * b0), sum(a1 * b1), sum((a1 - a0) * (b1 - b0))",
    "fold(lo, hi; r) = lo + r * (hi - lo)",
])]
struct F;

const HALF: usize = 512;

fn main() -> Result<(), Box<dyn Error>> {
    let r: F = std::env::args().nth(1).ok_or("usage: sumcheck 0xCHALLENGE")?.parse()?;
    let table = |seed: u128| (0..2 * HALF as u64).map(|i| F::new(seed).pow(i)).collect::<Vec<F>>();
    let (mut a, mut b) = (table(0x1234_5678), table(0x9abc_def0));
    let claim = F::dot(&a, &b);

    // The prover sends a quadratic, by its values at 0 and 1 and its leading coefficient.
    let ((a0, a1), (b0, b1)) = (a.split_at_mut(HALF), b.split_at_mut(HALF));
    let (at_zero, at_one, leading) = F::round_slices(a0, a1, b0, b1);
    if at_zero + at_one != claim {
        return Err("the verifier rejects the round".into());
    }
    let next = F::fold(at_zero, at_one, r) + leading * r * (r - F::ONE);

    F::fold_in_place(a0, a1, r);
    F::fold_in_place(b0, b1, r);
    println!("{claim}\n{next}\n{}", F::dot(a0, b0));
    Ok(())
}
