//! A Reed-Solomon erasure code: `reed_solomon LOST... < file`. It cuts the file into ten shards,
//! adds four, loses those with the given numbers, and prints the file again from the rest.

use std::error::Error;
use std::io::{Read, Write};
use std::ops::Range;

use gfsmith::Field;

#[gfsmith::field(preset = "reed-solomon")]
struct Byte;

const DATA: u8 = 10;
const PARITY: u8 = 4;

/// A point, and the value there of each column's polynomial.
type Shard = (Byte, Vec<u8>);

/// The shards at some points, from any `DATA` others, by Lagrange's formula.
fn interpolate(known: &[Shard], points: Range<u8>) -> Vec<Shard> {
    let weight = |point: Byte, x: Byte| -> Byte {
        let others = known.iter().map(|other| other.0).filter(|&other| other != x);
        others.map(|other| (point - other) / (x - other)).product()
    };
    let mut shards: Vec<Shard> =
        points.map(|point| (Byte::new(point), vec![0; known[0].1.len()])).collect();
    let matrix: Vec<Byte> =
        shards.iter().flat_map(|new| known.iter().map(|old| weight(new.0, old.0))).collect();
    let inputs: Vec<_> = known.iter().map(|shard| Byte::slice_from_bytes(&shard.1)).collect();
    let mut outputs: Vec<_> =
        shards.iter_mut().map(|shard| Byte::slice_from_bytes_mut(&mut shard.1)).collect();
    Byte::mul_matrix_slices(&mut outputs, &matrix, &inputs);
    shards
}

fn encode(file: &[u8]) -> Vec<Shard> {
    let length = file.len() / usize::from(DATA) + 1;
    let mut padded = file.to_vec();
    padded.resize(length * usize::from(DATA), 0);
    let data: Vec<Shard> =
        (0..DATA).map(Byte::new).zip(padded.chunks(length).map(Vec::from)).collect();
    let parity = interpolate(&data, DATA..DATA + PARITY);
    [data, parity].concat()
}

fn decode(shards: &[Shard]) -> Option<Vec<u8>> {
    let known = shards.get(..DATA.into())?;
    Some(interpolate(known, 0..DATA).into_iter().flat_map(|shard| shard.1).collect())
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
