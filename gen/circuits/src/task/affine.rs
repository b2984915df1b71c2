//! A user's affine map: `IMAGE,IMAGE,... + CONSTANT`, with the image of each bit from bit 0.
//! On bytes, the images may also be one word: the matrix of GFNI's affine instructions.

use gfsmith_math::algebra::{LinearMap, Poly, Span};
use gfsmith_math::spec::{Error, Number, quoted};

/// x -> `map`(x) + `constant`.
pub struct Affine {
    pub map: LinearMap,
    pub constant: Poly,
}

impl Affine {
    /// A map on vectors of `bits` bits. With no text, it is the identity.
    pub fn read(text: Option<&str>, bits: usize, flag: &str) -> Result<Self, Error> {
        let refuse = |message: String| {
            Error::new(message).located(flag).help(format!(
                "give the images of the {bits} bits in hex, from bit 0, then any constant: 0x1,0x2,... + 0x63{}",
 if bits == 8 { "; or GFNI's matrix, as in 0xf1e3c78f1f3e7cf8 + 0x63" } else { "" }
            ))
        };
        let value = |word: &str, bits: usize| {
            let number = Number::parse(word).and_then(Result::ok);
            let value = number
                .filter(|n| !n.decimal || n.saturated() < 10)
                .map(|n| Poly::from_words(n.words));
            let value = value.filter(|value| value.bits() <= bits);
            value.ok_or_else(|| {
                refuse(format!("{} is no hex value of {bits} bits", quoted(word.trim())))
            })
        };
        let text = text.unwrap_or_default();
        let (images, constant) = text.split_once('+').unwrap_or((text, "0"));
        let words = images.split(|c: char| c.is_whitespace() || ",;[]".contains(c));
        let words: Vec<&str> = words.filter(|word| !word.is_empty()).collect();
        // A single byte is more likely a constant without its `+`, or the first image.
        let is_matrix = bits == 8 && words.len() == 1 && words[0].len() > "0xff".len();
        let width = if is_matrix { 64 } else { bits };
        let images: Vec<Poly> =
            words.iter().map(|word| value(word, width)).collect::<Result<_, _>>()?;
        let map = match images.len() {
            0 => LinearMap::identity(bits),
            // Byte 7 - i has the bits whose sum is bit i of the result.
            _ if is_matrix => {
                LinearMap::new(images[0].split(8, 8), 8).reversed(true, false).transposed()
            }
            count if count == bits => LinearMap::new(images, bits),
            count => {
                return Err(refuse(format!("the affine map has {count} images, and needs {bits}")));
            }
        };
        Ok(Self { map, constant: value(constant, bits)? })
    }

    /// The vector whose image under the linear part is the constant, if there is one.
    pub fn offset(&self) -> Option<Poly> {
        let (bits, mut span) = (self.map.inputs(), Span::new(self.map.inputs()));
        let independent: Vec<usize> =
            (0..bits).filter(|&i| span.push(self.map.images()[i].clone()).is_ok()).collect();
        let relation = span.push(self.constant.clone()).err()?;
        Some(Poly::from_exponents(
            relation.exponents().into_iter().filter_map(|i| independent.get(i).copied()),
        ))
    }
}
