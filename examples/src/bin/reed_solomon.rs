//! A Reed-Solomon erasure code: `reed_solomon LOST... < file`. It cuts the file into ten shards,
//! adds four, loses those with the given numbers, and prints the file again from the rest.

use std::error::Error;
use std::io::{Read, Write};

use gfsmith::Field;

#[gfsmith::field(preset = "reed-solomon")]
struct Byte;

const DATA: u8 = 10;
const PARITY: u8 = 4;

/// Row `number` of the code: the identity for a data shard, and else a row of a Cauchy matrix.
fn row(number: u8) -> impl Iterator<Item = Byte> {
    (0..DATA).map(move |column| match number < DATA {
        true => Byte::new((number == column).into()),
        false => Byte::ONE / (Byte::new(number) + Byte::new(column)),
    })
}

/// A shard's number, and its bytes.
type Shard = (u8, Vec<u8>);

fn encode(file: &[u8]) -> Vec<Shard> {
    let length = file.len() / usize::from(DATA) + 1;
    let mut shards = file.to_vec();
    shards.resize(length * usize::from(DATA + PARITY), 0);
    let (data, parity) =
        Byte::slice_from_bytes_mut(&mut shards).split_at_mut(length * usize::from(DATA));
    let matrix: Vec<Byte> = (DATA..DATA + PARITY).flat_map(row).collect();
    Byte::mul_matrices(parity, &matrix, data, DATA.into());
    (0..).zip(shards.chunks(length).map(Vec::from)).collect()
}

/// Inverts the rows that made `DATA` of the shards, by reducing them beside the identity.
fn decode(shards: &[Shard]) -> Option<Vec<u8>> {
    let (known, size) = (shards.get(..DATA.into())?, usize::from(DATA));
    let mut system: Vec<Byte> =
        (0..).zip(known).flat_map(|(i, shard)| row(shard.0).chain(row(i))).collect();
    Byte::row_reduce(&mut system, size).then_some(())?;
    let inverse: Vec<Byte> =
        system.chunks(2 * size).flat_map(|row| &row[size..]).copied().collect();
    let received: Vec<u8> = known.iter().flat_map(|shard| &shard.1).copied().collect();
    let mut file = vec![0; received.len()];
    Byte::mul_matrices(
        Byte::slice_from_bytes_mut(&mut file),
        &inverse,
        Byte::slice_from_bytes(&received),
        size,
    );
    Some(file)
}

fn main() -> Result<(), Box<dyn Error>> {
    let lost = std::env::args().skip(1).map(|word| word.parse()).collect::<Result<Vec<u8>, _>>()?;
    let mut file = Vec::new();
    std::io::stdin().read_to_end(&mut file)?;
    let mut shards = encode(&file);
    shards.retain(|(number, _)| !lost.contains(number));
    let recovered = decode(&shards).ok_or("more than four shards are lost")?;
    Ok(std::io::stdout().write_all(&recovered[..file.len()])?)
}
