//! The keys that shape the code, and never change a result.

use super::settings::{choice, text};
use super::{Error, Key, Spec, Value, fold_name, quoted, suggestion};

const MAX_CONSTANTS: usize = 64;

/// Names that a constant, or `mul_` and a constant, would share with something else.
const TAKEN: &str = "zero one degree bytes spec generator characteristic hex_size \
    wide slices assign assign_slice add_slice lane slow round words";

/// An operation that `ops` can leave out. Sums, and the ways in and out, are always there.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Op {
    Mul,
    Square,
    Inv,
    Pow,
    Frobenius,
    Trace,
    Sqrt,
    Solve,
    ConstMul,
    Wide,
    Slices,
}

impl Op {
    pub const ALL: [Self; 11] = {
        use Op::*;
        [Mul, Square, Inv, Pow, Frobenius, Trace, Sqrt, Solve, ConstMul, Wide, Slices]
    };
}

/// Each name for `ops`, with what it needs.
const OPS: [(&str, &[Op]); 27] = [
    ("add", &[]),
    ("sub", &[]),
    ("neg", &[]),
    ("mul", &[Op::Mul]),
    ("square", &[Op::Square]),
    ("inv", &[Op::Inv, Op::Mul]),
    ("inv_or_zero", &[Op::Inv, Op::Mul]),
    ("div", &[Op::Inv, Op::Mul]),
    ("pow", &[Op::Pow, Op::Mul, Op::Square]),
    ("frobenius", &[Op::Frobenius, Op::Square]),
    ("pow_vartime", &[Op::Pow, Op::Mul, Op::Square]),
    ("checked_sqrt", &[Op::Sqrt]),
    ("horner", &[Op::Slices, Op::Mul]),
    ("trace", &[Op::Trace]),
    ("sqrt", &[Op::Sqrt]),
    ("solve_quadratic", &[Op::Solve, Op::Trace]),
    ("const_mul", &[Op::ConstMul]),
    ("mul_wide", &[Op::Wide]),
    ("reduce", &[Op::Wide]),
    ("slices", &[Op::Slices]),
    ("add_assign_slice", &[]),
    ("mul_slices", &[Op::Slices]),
    ("mul_assign_slice", &[Op::Slices]),
    ("scale_slice", &[Op::Slices]),
    ("mul_add_slice", &[Op::Slices]),
    ("dot", &[Op::Slices]),
    ("inv_slice", &[Op::Slices, Op::Inv, Op::Mul]),
];

/// A group of traits that `traits` can name.
#[derive(Clone, Copy, Debug, PartialEq, Eq, PartialOrd, Ord)]
pub enum Trait {
    Serde,
    Rand,
    NumTraits,
    Subtle,
    Zeroize,
    Bytemuck,
    From,
    Fmt,
}

impl Trait {
    const NAMED: [(&str, Self); 8] = [
        ("serde", Self::Serde),
        ("rand", Self::Rand),
        ("num-traits", Self::NumTraits),
        ("subtle", Self::Subtle),
        ("zeroize", Self::Zeroize),
        ("bytemuck", Self::Bytemuck),
        ("from", Self::From),
        ("fmt", Self::Fmt),
    ];

    /// The groups of traits that are a Cargo feature of the runtime.
    pub const FEATURES: [Self; 6] =
        [Self::Serde, Self::Rand, Self::NumTraits, Self::Subtle, Self::Zeroize, Self::Bytemuck];

    pub fn name(self) -> &'static str {
        Self::NAMED[self as usize].0
    }
}

#[derive(Clone, Debug, PartialEq, Eq)]
pub struct Options {
    /// `None` for `auto`.
    pub strategy: Option<String>,
    /// Whether elements may be kept in another basis.
    pub working: bool,
    /// Whether no branch or address may depend on an operand.
    pub constant_time: bool,
    /// Names, and values as they were typed.
    pub constants: Vec<(String, String)>,
    pub generator: Option<String>,
    pub formulas: Vec<String>,
    pub ops: Vec<Op>,
    pub target: String,
    /// Whether size matters more than time.
    pub is_small: bool,
    /// Whether there is a second type, for blocks of elements. It needs every operation.
    pub is_packed: bool,
    /// `None` where features decide.
    pub traits: Option<Vec<Trait>>,
    /// The options as they were typed, but for `strategy`.
    pub typed: Spec,
}

impl Default for Options {
    /// The options of a type that has only sums.
    fn default() -> Self {
        let (constants, formulas, ops, traits, typed) = Default::default();
        Self {
            strategy: None,
            working: false,
            constant_time: true,
            target: "any".to_owned(),
            is_small: false,
            is_packed: false,
            generator: None,
            constants,
            formulas,
            ops,
            traits,
            typed,
        }
    }
}

impl Options {
    /// Whether `ops` has all that Rust's trait `Field` needs in odd characteristic.
    pub fn has_all_of_trait(&self) -> bool {
        let all = [Op::Slices, Op::Inv, Op::Pow, Op::Frobenius, Op::Wide, Op::Trace];
        all.iter().all(|op| self.ops.contains(op))
    }

    pub(super) fn read(spec: &Spec, p: u32) -> Result<Self, Error> {
        let mut typed = spec.clone();
        typed.entries.retain(|(key, _)| {
            [
                Key::Storage,
                Key::ConstantTime,
                Key::Constants,
                Key::Formulas,
                Key::Ops,
                Key::Target,
                Key::Optimize,
                Key::Traits,
                Key::Generator,
                Key::Packed,
            ]
            .contains(key)
        });
        let flag = |key: Key| choice(spec, key, &[("true", true), ("false", false)]);
        let (is_packed, mut ops) =
            (flag(Key::Packed)? == Some(true), ops(spec, p).map_err(|error| error.at(Key::Ops))?);
        ops.extend(default_ops(p).filter(|_| is_packed));
        Ok(Self {
            is_packed,
            strategy: text(spec, Key::Strategy)?.map(fold_name).filter(|name| name != "auto"),
            working: choice(spec, Key::Storage, &[("coordinates", false), ("working", true)])?
                == Some(true),
            constant_time: flag(Key::ConstantTime)? != Some(false),
            constants: constants(spec).map_err(|error| error.at(Key::Constants))?,
            generator: spec.get(Key::Generator).map(Value::element),
            formulas: spec.get(Key::Formulas).map_or(Vec::new(), |value| value.items().to_vec()),
            ops,
            target: text(spec, Key::Target)?.map_or("any".to_owned(), fold_name),
            is_small: choice(spec, Key::Optimize, &[("speed", false), ("size", true)])?
                == Some(true),
            traits: spec.get(Key::Traits).map(traits).transpose()?,
            typed,
        })
    }
}

/// The items of a list, each with its index. Commas separate items within one, as in a flag.
fn items(value: &Value) -> impl Iterator<Item = (usize, &str)> {
    let items = value.items().iter().enumerate();
    let items = items.flat_map(|(i, item)| item.split(',').map(move |part| (i, part.trim())));
    items.filter(|(_, item)| !item.is_empty())
}

/// The parts of a text between those commas that no square bracket holds, but for blank ones.
pub(super) fn outer_parts(text: &str) -> impl Iterator<Item = &str> {
    let mut depth = 0;
    let parts = text.split(move |c| {
        depth += i32::from(c == '[') - i32::from(c == ']');
        c == ',' && depth <= 0
    });
    parts.map(str::trim).filter(|part| !part.is_empty())
}

/// The items of a list of elements, each with its index. An element may be a list itself.
pub(super) fn outer_items(value: &Value) -> impl Iterator<Item = (usize, &str)> {
    let items = value.items().iter().enumerate();
    items.flat_map(|(i, item)| outer_parts(item).map(move |part| (i, part)))
}

fn default_ops(p: u32) -> impl Iterator<Item = Op> {
    Op::ALL.into_iter().filter(move |op| p == 2 || ![Op::Sqrt, Op::Solve].contains(op))
}

fn ops(spec: &Spec, p: u32) -> Result<Vec<Op>, Error> {
    let all = || default_ops(p);
    let exists = |op: &Op| all().any(|other| other == *op);
    let Some(value) = spec.get(Key::Ops) else { return Ok(all().collect()) };
    // In odd characteristic, every other product is built on `mul`.
    let with_mul = |needs: &[Op]| {
        p != 2 && [Op::ConstMul, Op::Wide, Op::Slices].iter().any(|op| needs.contains(op))
    };
    let mut ops = Vec::new();
    for (i, item) in items(value) {
        match OPS.iter().find(|(name, _)| fold_name(name) == fold_name(item)) {
            // In odd characteristic a root is built on the trait `Field`, which needs all else.
            Some((_, [Op::Sqrt])) if p != 2 => ops.extend(all().chain([Op::Sqrt])),
            Some((name, needs)) if !needs.iter().all(exists) => {
                return Err(Error::new(format!(
                    "the operation `{name}` is for characteristic 2 only"
                ))
                .help("remove it from `ops`")
                .item(i));
            }
            Some((_, needs)) => ops.extend(needs.iter().chain(with_mul(needs).then_some(&Op::Mul))),
            None if fold_name(item) == "all" => ops.extend(all()),
            None => {
                let help = suggestion(item, &OPS.map(|(name, _)| name));
                return Err(Error::new(format!("unknown operation {}", quoted(item)))
                    .help(help)
                    .item(i));
            }
        }
    }
    Ok(ops)
}

fn traits(value: &Value) -> Result<Vec<Trait>, Error> {
    let read = |(i, item): (usize, &str)| {
        let known = Trait::NAMED.iter().find(|(name, _)| *name == fold_name(item));
        known.map(|(_, known)| *known).ok_or_else(|| {
            let help = suggestion(item, &Trait::NAMED.map(|(name, _)| name));
            let error = Error::new(format!("`traits` cannot have {}", quoted(item))).help(help);
            error.at(Key::Traits).item(i)
        })
    };
    // A flag has no brackets of its own, so the empty list may be typed with them.
    items(value).filter(|(_, item)| *item != "[]").map(read).collect()
}

fn constants(spec: &Spec) -> Result<Vec<(String, String)>, Error> {
    let mut constants: Vec<(String, String)> = Vec::new();
    for (i, item) in spec.get(Key::Constants).into_iter().flat_map(outer_items) {
        let refuse = |problem: &str, help: &str| {
            Error::new(format!("the constant {} {problem}", quoted(item))).help(help).item(i)
        };
        let (name, value) = item
            .split_once('=')
            .ok_or_else(|| refuse("has no value", "write it as b = \"0x1b\""))?;
        let (name, lower) = (name.trim(), name.trim().to_ascii_lowercase());
        let is_identifier = name.starts_with(|c: char| c.is_ascii_alphabetic())
            && name.chars().all(|c| c.is_ascii_alphanumeric() || c == '_');
        if !is_identifier || name.len() > 64 {
            return Err(refuse(
                "has no identifier for a name",
                "use a letter, then letters, digits or underscores",
            ));
        }
        if TAKEN.split_whitespace().any(|taken| taken == lower)
            || ["_lane", "_slow", "_words"].iter().any(|internal| lower.ends_with(internal))
            || constants.iter().any(|(other, _)| other.eq_ignore_ascii_case(name))
        {
            return Err(refuse(
                "has a name that is taken",
                "choose another; case does not tell names apart",
            ));
        }
        if constants.len() == MAX_CONSTANTS {
            return Err(refuse(
                &format!("is past the limit of {MAX_CONSTANTS} constants"),
                "multiply by the others with `*`",
            ));
        }
        constants.push((name.to_owned(), value.trim().to_owned()));
    }
    Ok(constants)
}
