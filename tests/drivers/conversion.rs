//! Multiplies on both sides of the map `up`, from `Small` to `Large`.

#![deny(warnings)]

include!("Large.rs");
include!("Small.rs");
include!("up.rs");

fn main() {
    let image = |a: Small| forward(a.to_le_bytes()).and_then(Large::from_le_bytes).unwrap();
    let (a, b) = (Small::new(0x1fff), Small::new(0x1234));
    let product = (image(a) * image(b)).to_le_bytes();
    assert_eq!(forward((a * b).to_le_bytes()), Some(product));
    assert_eq!(scale(image(a).to_le_bytes(), b.to_le_bytes()), Some(product));
    // The subfield has index 11, so its elements are their own traces, and their norms are powers.
    let expected = [a * b, a * b, (a * b).pow(11)].map(|value| Some(value.to_le_bytes()));
    assert_eq!([back(product), trace(product), norm(product)], expected);
    assert_eq!((forward([0, 0x20]), back(Large::from_hex("2").to_le_bytes())), (None, None));
    println!("ok");
}
