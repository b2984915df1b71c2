//! Names for fields that standards and well-known programs use. A preset never changes.

use super::Key::{self, BitOrder, Degree, Extension, GaussianType, Modulus, Shift, Tower};
use super::{Error, Spec, fold_name, quoted, suggestion};

const GCM: (Key, &str) = (Modulus, "x^128 + x^7 + x^2 + x + 1");
const MSB: (Key, &str) = (BitOrder, "msb");
const BINIUS: (Key, &str) = (Tower, "wiedemann");
const NIMBER: (Key, &str) = (Tower, "conway");

const PRESETS: &[(&str, &[(Key, &str)])] = &[
    ("aes", &[(Modulus, "0x11b")]),
    ("reed-solomon", &[(Modulus, "0x11d")]),
    ("par2", &[(Modulus, "0x1100b")]),
    ("sm4", &[(Modulus, "0x1f5")]),
    ("mceliece-12", &[(Modulus, "x^12 + x^3 + 1")]),
    ("mceliece-13", &[(Modulus, "x^13 + x^4 + x^3 + x + 1")]),
    ("xts", &[GCM]),
    ("ghash", &[GCM, MSB]),
    ("ghash-lsb", &[GCM]),
    ("polyval", &[(Modulus, "x^128 + x^127 + x^126 + x^121 + 1"), (Shift, "128")]),
    ("nist-163", &[(Modulus, "x^163 + x^7 + x^6 + x^3 + 1")]),
    ("nist-233", &[(Modulus, "x^233 + x^74 + 1")]),
    ("nist-283", &[(Modulus, "x^283 + x^12 + x^7 + x^5 + 1")]),
    ("nist-409", &[(Modulus, "x^409 + x^87 + 1")]),
    ("nist-571", &[(Modulus, "x^571 + x^10 + x^5 + x^2 + 1")]),
    ("gls254", &[(Modulus, "x^127 + x^63 + 1"), (Extension, "y^2 + y + 1")]),
    ("nist-163-normal", &[(Degree, "163"), (GaussianType, "4"), MSB]),
    ("nist-233-normal", &[(Degree, "233"), (GaussianType, "2"), MSB]),
    ("nist-283-normal", &[(Degree, "283"), (GaussianType, "6"), MSB]),
    ("nist-409-normal", &[(Degree, "409"), (GaussianType, "4"), MSB]),
    ("nist-571-normal", &[(Degree, "571"), (GaussianType, "10"), MSB]),
    (
        "canright",
        &[
            (Degree, "1"),
            (Extension, "normal(y^2 + y + 1)"),
            (Extension, "normal(y^2 + y + 0x2)"),
            (Extension, "normal(y^2 + y + 0x1)"),
        ],
    ),
    ("binius-8", &[BINIUS, (Degree, "8")]),
    ("binius-16", &[BINIUS, (Degree, "16")]),
    ("binius-32", &[BINIUS, (Degree, "32")]),
    ("binius-64", &[BINIUS, (Degree, "64")]),
    ("binius-128", &[BINIUS, (Degree, "128")]),
    ("nimber-8", &[NIMBER, (Degree, "8")]),
    ("nimber-16", &[NIMBER, (Degree, "16")]),
    ("nimber-32", &[NIMBER, (Degree, "32")]),
    ("nimber-64", &[NIMBER, (Degree, "64")]),
    ("nimber-128", &[NIMBER, (Degree, "128")]),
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
        let mut spec = Self::default();
        keys.iter().for_each(|&(key, text)| spec.set(key, text));
        Ok(spec)
    }
}
