//! A scalar multiplication on NIST's curve B-233: `b233 SCALAR`, in hex. It prints the x of that
//! multiple of the base point: in the polynomial basis, in the normal one, and mapped back.

use std::error::Error;

use gfsmith::Field;
use subtle::ConditionallySelectable;

#[gfsmith::field(preset = "nist-233")]
struct Polynomial;
#[gfsmith::field(preset = "nist-233-normal")]
struct Normal;
gfsmith::embed!(
    Polynomial(preset = "nist-233") => Normal(preset = "nist-233-normal"),
    root = "0xbe19b8959528bbc490038f4bc4da8bdfc1ca36bb05853fd0ed0ae200ce"
);

/// The b of y^2 + x y = x^3 + x^2 + b, and the base point's x, from FIPS 186.
const IN_POLYNOMIAL: [Polynomial; 2] = [
    Polynomial::from_hex("66647ede6c332c7f8c0923bb58213b333b20e9ce4281fe115f7d8f90ad"),
    Polynomial::from_hex("fac9dfcbac8313bb2139f1bb755fef65bc391f8b36f8f8eb7371fd558b"),
];
const IN_NORMAL: [Normal; 2] = [
    Normal::from_hex("1a003e0962d4f9a8e407c904a9538163adb825212600c7752ad52233279"),
    Normal::from_hex("18b863524b3cdfefb94f2784e0b116faac54404bc9162a363bab84a14c5"),
];

/// Montgomery's ladder on x = X / Z, by López and Dahab's formulas. It keeps two points that differ
/// by the base point, and takes the same steps for every scalar. The point at infinity gives zero.
fn multiple<F: Field + ConditionallySelectable>([b, x]: [F; 2], scalar: &[u8]) -> F {
    let ([mut x0, mut z0], [mut x1, mut z1]) = ([F::ONE, F::ZERO], [x, F::ONE]);
    for bit in scalar.iter().flat_map(|byte| (0..8).rev().map(move |i| byte >> i & 1)) {
        F::conditional_swap(&mut x0, &mut x1, bit.into());
        F::conditional_swap(&mut z0, &mut z1, bit.into());
        let (s, t) = (x0 * z1, x1 * z0);
        z1 = (s + t).square();
        x1 = x * z1 + s * t;
        let (xx, zz) = (x0.square(), z0.square());
        (x0, z0) = (xx.square() + b * zz.square(), xx * zz);
        F::conditional_swap(&mut x0, &mut x1, bit.into());
        F::conditional_swap(&mut z0, &mut z1, bit.into());
    }
    x0 * z0.inv_or_zero()
}

fn main() -> Result<(), Box<dyn Error>> {
    let text = std::env::args().nth(1).ok_or("usage: b233 0xSCALAR")?;
    // A scalar has at most 233 bits too, so an element's parser serves.
    let scalar = text.parse::<Polynomial>()?.to_be_bytes();
    let in_normal = multiple(IN_NORMAL, &scalar);
    println!("{}\n{in_normal}\n{}", multiple(IN_POLYNOMIAL, &scalar), Polynomial::from(in_normal));
    Ok(())
}
