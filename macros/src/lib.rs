//! The attribute behind `#[gfsmith::field]`: arguments in, tokens or one spanned error out.

mod arguments;
mod derives;
mod embed;
mod item;
mod runtime;

use gfsmith_math::spec::{Key, Value};
use proc_macro::TokenStream;
use proc_macro2::Span;
use quote::quote;

use arguments::Arguments;

/// Turns a unit struct into an element of a finite field.
///
/// ```text
/// #[gfsmith::field(modulus = "x^8 + x^4 + x^3 + x + 1", normal_element = "x^7 + x^6", extension = "kummer")]
/// pub struct F24;
/// ```
///
/// | Key | Value |
/// |---|---|
/// | `preset` | A name such as `"aes"`, `"ghash"` or `"nist-233"`, which stands for other keys. |
/// | `characteristic` | A prime below 2^32; by default 2. |
/// | `degree` | The degree of the base field. Alone, it picks the lightest modulus. |
/// | `modulus` | An irreducible polynomial: text, an integer, or a list of exponents; or `"conway"` or `"primitive"`. |
/// | `coefficients` | The modulus by its coefficients, constant term first. |
/// | `normal_element` | A polynomial in x, whose conjugates become the basis. |
/// | `gaussian_type` | The type of a Gaussian normal basis of that degree. |
/// | `basis` | `"normal"`, `"gaussian"` or `"self-dual"` picks such a basis. |
/// | `tower` | `"conway"`, `"raffalli"` or `"wiedemann"`, at a power of two. |
/// | `extension` | A step or a list of them: `"artin-schreier"`, `"artin-schreier-witt"`, `"ezome-sall"`, `"kummer"`, `"artin-schreier-normal"`, `"self-dual(5)"`, a polynomial in y, or `normal(...)` of one. |
/// | `shift` | s, so that coordinate i multiplies x^(i-s). |
/// | `basis_vectors` | The element that each coordinate multiplies. |
/// | `dual_of` | e, for the basis that is dual to 1, e, e^2, ... |
/// | `generator` | A primitive element, for `GENERATOR`. |
/// | `bit_order` | `"lsb"` or `"msb"`. |
/// | `strategy` | `"auto"`, or a name that `gfsmith info` lists. It never changes a result. |
/// | `storage` | `"working"` keeps elements in a faster basis. It never changes a result. |
/// | `constant_time` | `false` allows branches on operands, and tables indexed by them. |
/// | `constants` | As in `{ b = "0x1b" }`, which gives `B` and `mul_b`. |
/// | `formulas` | Loops to generate, such as `["fold(lo, hi; r) = lo + r * (hi - lo)"]`. |
/// | `target`, `optimize` | The CPU that the code is for, and `"speed"` or `"size"`. |
/// | `ops` | The operations to emit; by default all. |
/// | `traits` | The optional traits, such as `["serde", "fmt"]`; by default those whose features are on. |
/// | `spec` | A TOML file of these keys, relative to the crate. Other keys override it. |
///
/// The struct keeps its docs, attributes and visibility. It gets the operators, `Copy`, `Eq`,
/// `Ord`, `Hash`, `Default`, `Debug`, `Display` and `FromStr`, and everything in the trait
/// `gfsmith::Field` as inherent items.
#[proc_macro_attribute]
pub fn field(arguments: TokenStream, item: TokenStream) -> TokenStream {
    let expanded = item::parse(item.into()).and_then(|input| {
        let arguments = syn::parse::<Arguments>(arguments)?;
        let loaded = arguments.load()?;
        let (item, needs) = item::prepare(input, loaded.spec.get(Key::Traits).map(Value::items))?;
        let tokens = gfsmith_software::pipeline::expand(&loaded.spec, &item)
            .map_err(|error| loaded.blame(error, Span::call_site()))?;
        let watch = &loaded.watch;
        Ok(runtime::by_its_name(quote!(#tokens #needs #watch)))
    });
    // A refused struct is left out. After a failed expansion the compiler keeps quiet about names
    // that it cannot find, whereas a stand-in would add an error for each use that it did not fit.
    expanded.unwrap_or_else(syn::Error::into_compile_error).into()
}

/// Maps one field's type onto or into another's.
///
/// ```text
/// gfsmith::embed!(Aes(preset = "aes") => F128(degree = 128), root = "0x...");
/// ```
///
/// One macro cannot see another's spec, so both are repeated, and are checked against the types'
/// `SPEC` at compile time. `root` is optional, and pins the image of the source's generator; for
/// several generators it is a list, base first. `root = "conway"` picks the map of Sage, Magma and
/// GAP between Conway moduli.
///
/// A chain `A(..) => B(..) => C(..)` gives the map from each type into every later one, so that they
/// compose. There `root` has one entry for each link, or is `"conway"` for all.
///
/// This gives `From<Aes> for F128`, the way back (`From` at equal degrees, else `TryFrom`),
/// `Mul<Aes> for F128`, and `F128::trace_to::<Aes>` and `norm_to`.
#[proc_macro]
pub fn embed(input: TokenStream) -> TokenStream {
    let expanded = syn::parse::<embed::Embed>(input).and_then(|embed| embed.expand());
    let expanded = expanded.map(runtime::by_its_name);
    expanded.unwrap_or_else(syn::Error::into_compile_error).into()
}
