//! Names for fields that standards and well-known programs use. A preset never changes.

use super::Key::{
    self, BitOrder, Characteristic, Degree, DualOf, Extension, GaussianType, Modulus, Shift, Tower,
};
use super::integer::{as_power, whole};
use super::{Error, MAX_DEGREE, Spec, fold_name, quoted, suggestion};

const GCM: (Key, &str) = (Modulus, "x^128 + x^7 + x^2 + x + 1");
const MSB: (Key, &str) = (BitOrder, "msb");
const BINIUS: (Key, &str) = (Tower, "wiedemann");
const NIMBER: (Key, &str) = (Tower, "conway");
const CCSDS: (Key, &str) = (Modulus, "0x187");
const REED_SOLOMON: (Key, &str) = (Modulus, "0x11d");
const BABY_BEAR: (Key, &str) = (Characteristic, "2013265921");
const KOALA_BEAR: (Key, &str) = (Characteristic, "2130706433");
const MERSENNE_31: (Key, &str) = (Characteristic, "2147483647");

type Preset = (&'static str, &'static [(Key, &'static str)]);

/// The presets whose names hide a file of the same name.
const FIRST: &[Preset] = &[
    ("aes", &[(Modulus, "0x11b")]),
    ("reed-solomon", &[REED_SOLOMON]),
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

/// The presets that give way to a file, since a program may have a spec file of such a name.
const LATER: &[Preset] = &[
    ("ccsds", &[CCSDS]),
    ("ccsds-dual", &[CCSDS, (DualOf, "x^117"), MSB]),
    ("kp4", &[(Modulus, "0x409")]),
    ("kuznyechik", &[(Modulus, "0x1c3")]),
    ("gf16", &[(Modulus, "0x13")]),
    ("bech32", &[(Modulus, "0x29")]),
    ("raid6", &[REED_SOLOMON]),
    ("qr", &[REED_SOLOMON]),
    ("hqc", &[REED_SOLOMON]),
    ("data-matrix", &[(Modulus, "0x12d")]),
    ("gcm", &[GCM, MSB]),
    ("babybear", &[BABY_BEAR]),
    ("babybear-4", &[BABY_BEAR, (Modulus, "x^4 - 11")]),
    ("koalabear", &[KOALA_BEAR]),
    ("koalabear-4", &[KOALA_BEAR, (Modulus, "x^4 - 3")]),
    ("mersenne31", &[MERSENNE_31]),
    ("qm31", &[MERSENNE_31, (Modulus, "i^2 + 1"), (Extension, "u^2 - 2 - i")]),
];

/// The modulus of each field of SEC 2's and NIST's binary curves, and the names of those.
const CURVES: [(&str, &str); 9] = [
    ("x^113 + x^9 + 1", "sect113r1 sect113r2"),
    ("x^131 + x^8 + x^3 + x^2 + 1", "sect131r1 sect131r2"),
    ("x^163 + x^7 + x^6 + x^3 + 1", "sect163k1 sect163r1 sect163r2 k163 b163"),
    ("x^193 + x^15 + 1", "sect193r1 sect193r2"),
    ("x^233 + x^74 + 1", "sect233k1 sect233r1 k233 b233"),
    ("x^239 + x^158 + 1", "sect239k1"),
    ("x^283 + x^12 + x^7 + x^5 + 1", "sect283k1 sect283r1 k283 b283"),
    ("x^409 + x^87 + 1", "sect409k1 sect409r1 k409 b409"),
    ("x^571 + x^10 + x^5 + x^2 + 1", "sect571k1 sect571r1 k571 b571"),
];

fn squeezed(name: &str) -> String {
    fold_name(name).replace('-', "")
}

/// The names of the presets.
pub fn preset_names() -> Vec<&'static str> {
    FIRST.iter().chain(LATER).map(|(name, _)| *name).collect()
}

/// Whether a name stands for its preset even where a file has it.
pub fn is_first_preset(name: &str) -> bool {
    FIRST.iter().any(|(known, _)| squeezed(known) == squeezed(name))
}

impl Spec {
    /// The keys that a preset, a curve's name or `GF(p^n)` stands for.
    pub fn of_preset(name: &str) -> Result<Self, Error> {
        let (mut spec, wanted) = (Self::default(), squeezed(name));
        let is_curve =
            |names: &str| names.split(' ').any(|known| known == wanted.trim_start_matches("nist"));
        if let Some((_, keys)) =
            FIRST.iter().chain(LATER).find(|(name, _)| squeezed(name) == wanted)
        {
            keys.iter().for_each(|&(key, text)| spec.set(key, text));
        } else if let Some((modulus, _)) = CURVES.iter().find(|(_, names)| is_curve(names)) {
            spec.set(Modulus, *modulus);
        } else if wanted.starts_with("gf(") {
            let order = name.find('(').and_then(|start| whole(&name[start..]));
            let is_prime = |p: u32| (2..=p.isqrt()).all(|divisor| !p.is_multiple_of(divisor));
            let (p, n) =
                order.as_ref().and_then(as_power).filter(|power| is_prime(power.0)).ok_or_else(
                    || {
                        Error::new(format!(
                            "the order of {} is no power of a prime within the limits",
                            quoted(name)
                        ))
                        .help(format!(
                            "write GF(p^n), with a prime p below 2^32 and n up to {MAX_DEGREE}"
                        ))
                        .at(Key::Preset)
                    },
                )?;
            spec.set(Characteristic, p.to_string());
            spec.set(Degree, n.to_string());
        } else {
            return Err(Error::new(format!("unknown preset {}", quoted(name)))
                .help(suggestion(name, &preset_names()))
                .at(Key::Preset));
        }
        Ok(spec)
    }
}
