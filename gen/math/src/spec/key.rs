//! The keys of a spec.

use std::fmt;

use super::{Error, fold_name, quoted, suggestion};

macro_rules! keys {
    ($($variant:ident $name:literal $about:literal;)*) => {
        /// A key of a spec.
        #[derive(Clone, Copy, Debug, PartialEq, Eq)]
        #[non_exhaustive]
        pub enum Key {
            $(#[doc = $about] $variant,)*
        }

        impl Key {
            /// Every key.
            pub const ALL: &[Self] = &[$(Self::$variant),*];

            /// The name in a file or an attribute.
            pub fn name(self) -> &'static str {
                match self {
                    $(Self::$variant => $name,)*
                }
            }

            /// What the key means, in a line.
            pub fn about(self) -> &'static str {
                match self {
                    $(Self::$variant => $about,)*
                }
            }
        }
    };
}

keys! {
    Preset "preset" "A name that stands for other keys, such as aes, nist-233 or GF(3^5)";
    Characteristic "characteristic" "A prime below 2^32, such as 929 or 2^31-1; by default 2";
    Degree "degree" "The degree of the base field, before any extension";
    Modulus "modulus" "An irreducible polynomial in x, or conway or primitive; by default the lightest of the degree";
    NormalElement "normal_element" "An element whose conjugates are the basis";
    GaussianType "gaussian_type" "The type of a Gaussian normal basis; takes a degree and no modulus";
    Basis "basis" "polynomial, or normal, gaussian or self-dual to have one picked";
    Tower "tower" "conway, raffalli or wiedemann; takes a power of two as the degree";
    Extension "extension" "A step: artin-schreier, artin-schreier-witt, ezome-sall, kummer, a polynomial such as y^2+y+g, normal(such a polynomial), artin-schreier-normal or self-dual(DEGREE)";
    Shift "shift" "s, for the basis in which coordinate i multiplies x^(i-s)";
    BitOrder "bit_order" "lsb, or msb to reverse the whole element";
    Strategy "strategy" "How to multiply: auto, or a name that `gfsmith info` lists";
    Storage "storage" "coordinates, or working to keep elements in a faster basis";
    ConstantTime "constant_time" "true, or false to allow code that is not";
    Constants "constants" "NAME=VALUE, for a constant and a function that multiplies by it";
    Formulas "formulas" "A formula to generate, such as 'fold(lo, hi; r) = lo + r * (hi - lo)'";
    Ops "ops" "The operations to emit; by default all";
    Target "target" "The CPU that the code is for; by default any";
    Optimize "optimize" "speed, or size for the least code, tables and stack";
    Traits "traits" "The optional traits of a Rust type: serde, rand, num-traits, subtle, zeroize, bytemuck, from, fmt; by default those whose features are on";
    Coefficients "coefficients" "The modulus by its coefficients, constant term first";
    BasisVectors "basis_vectors" "The elements that the coordinates multiply, in the field that the other keys give";
    DualOf "dual_of" "e, for the basis that is dual to 1, e, e^2, ... under the trace";
    Generator "generator" "A primitive element, for GENERATOR and the base of logarithms";
    Packed "packed" "true, for a second type that holds a block of elements in the quickest layout";
}

impl Key {
    /// Reads a key's name, in any case and with `-` or `_`.
    pub fn parse(name: &str) -> Result<Self, Error> {
        let folded = fold_name(name);
        Self::ALL.iter().copied().find(|key| fold_name(key.name()) == folded).ok_or_else(|| {
            let names: Vec<&str> = Self::ALL.iter().map(|key| key.name()).collect();
            Error::new(format!("unknown key {}", quoted(name))).help(suggestion(name, &names))
        })
    }

    /// The command-line flag, without its dashes.
    pub fn flag(self) -> String {
        if self == Self::Formulas { "formula".to_owned() } else { self.name().replace('_', "-") }
    }

    /// Whether a second value adds to the first, and does not replace it.
    pub fn appends(self) -> bool {
        matches!(self, Self::Extension | Self::Constants | Self::Formulas)
    }

    /// Whether this value is a number or a boolean, to be written without quotes.
    pub fn is_bare(self, text: &str) -> bool {
        match self {
            Self::Characteristic | Self::Degree | Self::GaussianType | Self::Shift => {
                text.parse::<u32>().is_ok_and(|number| number.to_string() == text)
            }
            Self::ConstantTime | Self::Packed => text.parse::<bool>().is_ok(),
            _ => false,
        }
    }
}

impl fmt::Display for Key {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        f.write_str(self.name())
    }
}
