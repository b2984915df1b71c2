//! GHASH, the authenticator of AES-GCM: `ghash KEY < ciphertext`, with the hash key in hex.

use std::error::Error;
use std::io::Read;

#[gfsmith::field(preset = "ghash")]
struct Block;

/// A short block is padded with zeros.
fn block(bytes: &[u8]) -> Block {
    let mut padded = [0; 16];
    padded[..bytes.len()].copy_from_slice(bytes);
    Block::new(u128::from_be_bytes(padded))
}

/// The blocks, and then their length in bits, are the coefficients of a polynomial in the key.
fn ghash(key: Block, ciphertext: &[u8]) -> Block {
    let length = Block::new(8 * ciphertext.len() as u128);
    let blocks: Vec<Block> = ciphertext.chunks(16).map(block).chain([length]).collect();
    // Eight steps of Horner's rule at a time, with one reduction.
    let powers = [8, 7, 6, 5, 4, 3, 2, 1].map(|exponent| key.pow(exponent));
    blocks.chunks(8).fold(Block::ZERO, |sum, blocks| {
        let powers = &powers[8 - blocks.len()..];
        sum * powers[0] + Block::dot(blocks, powers)
    })
}

fn main() -> Result<(), Box<dyn Error>> {
    let key = std::env::args().nth(1).ok_or("usage: ghash 0xKEY < ciphertext")?.parse()?;
    let mut ciphertext = Vec::new();
    std::io::stdin().read_to_end(&mut ciphertext)?;
    println!("{}", ghash(key, &ciphertext));
    Ok(())
}
