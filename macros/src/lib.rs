//! The attribute behind `#[gfsmith::field]`: arguments in, tokens or one spanned error out.

mod arguments;
mod item;

use proc_macro::TokenStream;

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
/// | `degree` | The degree of the base field. Alone, it picks the lightest modulus. |
/// | `modulus` | An irreducible polynomial in x: text, an integer, or a list of exponents. |
/// | `normal_element` | A polynomial in x, whose conjugates become the basis. |
/// | `basis` | `"normal"` picks that element for a modulus. |
/// | `extension` | A step or a list of them: `"artin-schreier"`, `"artin-schreier-witt"`, `"ezome-sall"`, `"kummer"`, or a polynomial in y. |
/// | `shift` | s, so that coordinate i multiplies x^(i-s). |
/// | `bit_order` | `"lsb"` or `"msb"`. |
/// | `strategy` | `"auto"`, or a name that `gfsmith info` lists. It never changes a result. |
/// | `spec` | A TOML file of these keys, relative to the crate. Other keys override it. |
///
/// The struct keeps its docs, attributes and visibility. It gets the operators, `Copy`, `Eq`,
/// `Ord`, `Hash`, `Default`, `Debug`, `Display` and `FromStr`, and everything in the trait
/// `gfsmith::Field` as inherent items.
#[proc_macro_attribute]
pub fn field(arguments: TokenStream, item: TokenStream) -> TokenStream {
    let expanded =
        item::parse(item.into()).and_then(|item| syn::parse::<Arguments>(arguments)?.expand(&item));
    // A refused struct is left out. After a failed expansion the compiler keeps quiet about names
    // that it cannot find, whereas a stand-in would add an error for each use that it did not fit.
    expanded.unwrap_or_else(syn::Error::into_compile_error).into()
}
