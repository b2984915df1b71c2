//! A user's affine map: `IMAGE,IMAGE,... + CONSTANT`, with the image of each bit from bit 0.

use crate::algebra::{LinearMap, Poly, Span};
use crate::spec::{Error, Number, quoted};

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
                "give the images of the {bits} bits in hex, from bit 0, then any constant: 0x1,0x2,... + 0x63"
            ))
        };
        let value = |word: &str| {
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
        let images: Vec<Poly> =
            words.filter(|word| !word.is_empty()).map(value).collect::<Result<_, _>>()?;
        let map = match images.len() {
            0 => LinearMap::from_fn(bits, Poly::clone),
            count if count == bits => LinearMap::new(images, bits),
            count => {
                return Err(refuse(format!("the affine map has {count} images, and needs {bits}")));
            }
        };
        Ok(Self { map, constant: value(constant)? })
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
