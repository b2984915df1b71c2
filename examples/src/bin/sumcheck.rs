//! A whole sumcheck for the product of two multilinear tables: `sumcheck 0xSEED`. It prints the claim, the
//! verifier's last claim, and the product of the two tables at the challenges, which is the same.

use std::error::Error;

// A round's message is a quadratic, by its value at 0 and its leading coefficient. `next` folds both tables
// and makes the next message in one pass.
#[gfsmith::field(preset = "ghash-lsb", packed = true, formulas = [
    "fold(lo, hi; r) = lo + r * (hi - lo)",
    "round(a0, a1, b0, b1) = sum(a0 * b0), sum((a1 - a0) * (b1 - b0))",
    "next(a0, a1, b0, b1, a2, a3, b2, b3; r) = p, q, u, v, sum(p * u), sum((q - p) * (v - u)) where \
     p = a0 + r * (a2 - a0), q = a1 + r * (a3 - a1), u = b0 + r * (b2 - b0), v = b1 + r * (b3 - b1)",
])]
struct F;

const LENGTH: usize = 1 << 12;

struct Verifier {
    claim: F,
    challenge: F,
}

impl Verifier {
    /// Takes a message, and returns the next challenge. A real one would be a hash of all that has been said.
    fn hear(&mut self, (at_zero, leading): (F, F)) -> F {
        let r = self.challenge.square() + at_zero;
        self.claim = F::fold(at_zero, self.claim - at_zero, r) + leading * r * (r - F::ONE);
        self.challenge = r;
        r
    }
}

fn quarters<T>(table: &mut [T]) -> [&mut [T]; 4] {
    let mut parts = table.chunks_mut(table.len() / 4);
    std::array::from_fn(|_| parts.next().unwrap_or_default())
}

/// Runs rounds until each table has two values left. Blocks and elements have the same functions.
macro_rules! rounds {
    ($type:ty, $a:ident, $b:ident, $r:ident, $verifier:ident) => {
        while $a.len() > 2 {
            let ([a0, a1, a2, a3], [b0, b1, b2, b3]) = (quarters(&mut $a), quarters(&mut $b));
            $r = $verifier.hear(<$type>::next_in_place(a0, a1, b0, b1, a2, a3, b2, b3, $r));
            $a.truncate($a.len() / 2);
            $b.truncate($b.len() / 2);
        }
    };
}

fn main() -> Result<(), Box<dyn Error>> {
    let seed: F = std::env::args().nth(1).ok_or("usage: sumcheck 0xSEED")?.parse()?;
    let [mut a, mut b] = [0x1234_5678, 0x9abc_def0].map(|base| {
        let powers = std::iter::successors(Some(seed), |power| Some(power * F::new(base)));
        let mut blocks = vec![FPacked::ZERO; LENGTH / FPacked::LANES];
        FPacked::pack_slice(&mut blocks, &Vec::from_iter(powers.take(LENGTH)));
        blocks
    });
    let claim = FPacked::dot(&a, &b);
    let (mut verifier, half) = (Verifier { claim, challenge: seed }, a.len() / 2);

    let mut r =
        verifier.hear(FPacked::round_slices(&a[..half], &a[half..], &b[..half], &b[half..]));
    rounds!(FPacked, a, b, r, verifier);
    let [mut a, mut b] = [a, b].map(|blocks| {
        let mut values = vec![F::ZERO; 2 * FPacked::LANES];
        FPacked::unpack_slice(&mut values, &blocks);
        values
    });
    rounds!(F, a, b, r, verifier);

    println!("{claim}\n{}\n{}", verifier.claim, F::fold(a[0], a[1], r) * F::fold(b[0], b[1], r));
    Ok(())
}
