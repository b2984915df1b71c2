//! Names for fields that standards and well-known programs use. A preset never changes.

use super::Key::{self, BitOrder, Extension, Modulus, Shift};
use super::{Error, Spec, fold_name, quoted, suggestion};

const GCM: (Key, &str) = (Modulus, "x^128 + x^7 + x^2 + x + 1");

const PRESETS: &[(&str, &[(Key, &str)])] = &[
    ("aes", &[(Modulus, "0x11b")]),
    ("reed-solomon", &[(Modulus, "0x11d")]),
    ("par2", &[(Modulus, "0x1100b")]),
    ("sm4", &[(Modulus, "0x1f5")]),
    ("mceliece-12", &[(Modulus, "x^12 + x^3 + 1")]),
    ("mceliece-13", &[(Modulus, "x^13 + x^4 + x^3 + x + 1")]),
    ("xts", &[GCM]),
    ("ghash", &[GCM, (BitOrder, "msb")]),
    ("ghash-lsb", &[GCM]),
    ("polyval", &[(Modulus, "x^128 + x^127 + x^126 + x^121 + 1"), (Shift, "128")]),
    ("nist-163", &[(Modulus, "x^163 + x^7 + x^6 + x^3 + 1")]),
    ("nist-233", &[(Modulus, "x^233 + x^74 + 1")]),
    ("nist-283", &[(Modulus, "x^283 + x^12 + x^7 + x^5 + 1")]),
    ("nist-409", &[(Modulus, "x^409 + x^87 + 1")]),
    ("nist-571", &[(Modulus, "x^571 + x^10 + x^5 + x^2 + 1")]),
    ("gls254", &[(Modulus, "x^127 + x^63 + 1"), (Extension, "y^2 + y + 1")]),
];

/// The names of the presets.
pub fn preset_names() -> Vec<&'static str> {
    PRESETS.iter().map(|(name, _)| *name).collect()
}

impl Spec {
    /// The keys that a preset stands for.
    pub fn of_preset(name: &str) -> Result<Self, Error> {
        let squeeze = |name: &str| fold_name(name).replace('-', "");
        let wanted = squeeze(name);
        let (_, keys) =
            PRESETS.iter().find(|(name, _)| squeeze(name) == wanted).ok_or_else(|| {
                Error::new(format!("unknown preset {}", quoted(name)))
                    .help(suggestion(name, &preset_names()))
                    .at(Key::Preset)
            })?;
        Ok(Self { entries: keys.iter().map(|&(key, text)| (key, text.into())).collect() })
    }
}
