//! An additive NTT over the binary tower: `ntt 0xC0 0xC1 ...`, with a power of two of coefficients in the
//! basis of Lin, Chung and Han. It prints the polynomial's value at each point of a subspace.

use std::error::Error;

#[gfsmith::field(preset = "binius-128", packed = true, formulas = [
    "butterfly(a, b; t) = u, u + b where u = a + t * b",
])]
struct F;

/// Point i is the sum of the vectors that its bits pick from a Cantor basis, in which each vector is v^2 + v for
/// the next one. That is the lesser root, as in Plonky3, so the values are those of p3-binary-dft.
fn points(count: usize) -> Vec<F> {
    let basis = std::iter::successors(Some(F::ONE), |v| v.solve_quadratic());
    basis.take(count.ilog2() as usize).fold(vec![F::ZERO], |points, v| {
        points.iter().copied().chain(points.iter().map(|point| point + v)).collect()
    })
}

/// The layers that join whole blocks, for stretch `index` of its layer. It goes depth first, so all the layers
/// below run on a stretch while that is in the cache.
fn upper_layers(blocks: &mut [FPacked], twiddles: &[F], index: usize) {
    let (a, b) = blocks.split_at_mut(blocks.len() / 2);
    if a.is_empty() {
        return;
    }
    // The first twiddle is zero.
    if index == 0 {
        FPacked::add_assign_slice(b, a);
    } else {
        FPacked::butterfly_in_place(a, b, twiddles[index]);
    }
    upper_layers(a, twiddles, 2 * index);
    upper_layers(b, twiddles, 2 * index + 1);
}

fn main() -> Result<(), Box<dyn Error>> {
    let mut values =
        std::env::args().skip(1).map(|word| word.parse()).collect::<Result<Vec<F>, _>>()?;
    if !values.len().is_power_of_two() {
        return Err("give a power of two of coefficients".into());
    }
    let points = points(values.len());
    // In that basis, stretch i of every layer has the same twiddle: point 2i.
    let twiddles: Vec<F> = points.iter().copied().step_by(2).collect();

    let mut blocks = vec![FPacked::ZERO; values.len().div_ceil(FPacked::LANES)];
    FPacked::pack_slice(&mut blocks, &values);
    upper_layers(&mut blocks, &twiddles, 0);
    FPacked::unpack_slice(&mut values, &blocks);
    // The last layers join the lanes of a block. A prover with a column in each lane would have none of these.
    for layer in (0..values.len().min(FPacked::LANES).ilog2()).rev() {
        F::butterfly_blocks(&mut values, 1 << layer, &twiddles);
    }
    points.iter().zip(values).for_each(|(point, value)| println!("{point} {value}"));
    Ok(())
}
