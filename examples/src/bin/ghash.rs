//! GHASH, the authenticator of AES-GCM: `ghash KEY < ciphertext`, with the hash key in hex.

use std::error::Error;
use std::io::Read;

use gfsmith::Field;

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
    Block::horner(Block::ZERO, &blocks, key)
}

fn main() -> Result<(), Box<dyn Error>> {
    let key = std::env::args().nth(1).ok_or("usage: ghash 0xKEY < ciphertext")?.parse()?;
    let mut ciphertext = Vec::new();
    std::io::stdin().read_to_end(&mut ciphertext)?;
    println!("{}", ghash(key, &ciphertext));
    Ok(())
}
