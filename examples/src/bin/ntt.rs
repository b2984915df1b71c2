//! An additive NTT over GF(2^16): `ntt 0xC0 0xC1 ...`, with a power of two of coefficients in the
//! basis of Lin, Chung and Han. It prints the polynomial's value at each point of a subspace.

use std::error::Error;

#[gfsmith::field(degree = 16, formulas = ["butterfly(a, b; t) = u, u + b where u = a + t * b"])]
struct F;

/// Point i is the sum of the vectors that its bits pick from a Cantor basis, in which each vector
/// is v^2 + v for the next one.
fn points(count: usize) -> Vec<F> {
    let basis = std::iter::successors(Some(F::ONE), |v| v.solve_quadratic());
    basis.take(count.ilog2() as usize).fold(vec![F::ZERO], |points, v| {
        points.iter().copied().chain(points.iter().map(|point| point + v)).collect()
    })
}

fn main() -> Result<(), Box<dyn Error>> {
    let mut values =
        std::env::args().skip(1).map(|word| word.parse()).collect::<Result<Vec<F>, _>>()?;
    if !values.len().is_power_of_two() || values.len() > 1 << 16 {
        return Err("give a power of two of coefficients, up to 65,536".into());
    }
    let points = points(values.len());
    // In that basis, block i of every layer has the same twiddle: point 2i.
    let twiddles: Vec<F> = points.iter().copied().step_by(2).collect();
    for layer in (0..values.len().ilog2()).rev() {
        F::butterfly_blocks(&mut values, 1 << layer, &twiddles);
    }
    points.iter().zip(values).for_each(|(point, value)| println!("{point} {value}"));
    Ok(())
}
