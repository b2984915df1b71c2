//! A Reed-Solomon erasure code: `reed_solomon LOST... < file`. It cuts the file into ten shards,
//! adds four, loses those with the given numbers, and prints the file again from the rest.

use std::error::Error;
use std::io::{Read, Write};

#[gfsmith::field(preset = "reed-solomon")]
struct Byte;

const DATA: u8 = 10;
const PARITY: u8 = 4;

/// A point, and the value there of each column's polynomial.
type Shard = (Byte, Vec<u8>);

/// The shard at `point`, from any `DATA` others, by Lagrange's formula.
fn interpolate(known: &[Shard], point: Byte) -> Shard {
    let mut values = vec![0; known[0].1.len()];
    for (x, shard) in known {
        let others = known.iter().map(|other| other.0).filter(|other| other != x);
        let weight: Byte = others.map(|other| (point - other) / (x - other)).product();
        Byte::mul_add_slice(
            Byte::slice_from_bytes_mut(&mut values),
            Byte::slice_from_bytes(shard),
            weight,
        );
    }
    (point, values)
}

fn encode(file: &[u8]) -> Vec<Shard> {
    let length = file.len() / usize::from(DATA) + 1;
    let mut padded = file.to_vec();
    padded.resize(length * usize::from(DATA), 0);
    let data: Vec<Shard> =
        (0..DATA).map(Byte::new).zip(padded.chunks(length).map(Vec::from)).collect();
    let parity = (DATA..DATA + PARITY).map(|point| interpolate(&data, Byte::new(point)));
    data.iter().cloned().chain(parity).collect()
}

fn decode(shards: &[Shard]) -> Option<Vec<u8>> {
    let known = shards.get(..DATA.into())?;
    Some((0..DATA).flat_map(|point| interpolate(known, Byte::new(point)).1).collect())
}

fn main() -> Result<(), Box<dyn Error>> {
    let lost = std::env::args().skip(1).map(|word| word.parse()).collect::<Result<Vec<u8>, _>>()?;
    let mut file = Vec::new();
    std::io::stdin().read_to_end(&mut file)?;
    let mut shards = encode(&file);
    shards.retain(|(point, _)| !lost.contains(&point.get()));
    let recovered = decode(&shards).ok_or("more than four shards are lost")?;
    Ok(std::io::stdout().write_all(&recovered[..file.len()])?)
}
