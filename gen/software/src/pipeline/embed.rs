//! What `embed!` expands to: a map from each type of a chain into every later one.

use gfsmith_math::field::Map;
use gfsmith_math::spec::{Error, Spec};
use proc_macro2::TokenStream;
use quote::quote;

use super::{Conversion, Resolved};
use crate::emit::rust::conversion::{self, End, Link};
use crate::program::stored_bits;

/// The part of the input of `embed!` that an error is about.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
#[non_exhaustive]
pub enum Side {
    /// The spec of the type at this place in the chain.
    Spec(usize),
    /// The roots.
    Roots,
}

/// The code for a chain of two or more types, each with its spec. Two types take a root for each
/// generator of the first. A longer chain takes one root for each link, or `conway` for all.
/// `has_ops` is whether the types get mixed sums too.
pub fn embed(
    chain: &[(&TokenStream, &Spec)],
    roots: &[String],
    has_ops: bool,
) -> Result<TokenStream, (Side, Error)> {
    let resolve = |(i, (_, spec)): (usize, &(_, &Spec))| {
        Resolved::new(spec).map_err(|error| (Side::Spec(i), error))
    };
    let fields: Vec<Resolved> = chain.iter().enumerate().map(resolve).collect::<Result<_, _>>()?;
    let links = fields.len() - 1;
    // The maps into the type at hand, from each earlier one.
    let (mut maps, mut tokens) = (Vec::<Conversion>::new(), TokenStream::new());
    for (i, [from, to]) in fields.windows(2).map(|pair| [&pair[0], &pair[1]]).enumerate() {
        let own = match roots {
            _ if links == 1 || roots.is_empty() => roots,
            [only] if Conversion::names_conway(only) => roots,
            _ if roots.len() == links => &roots[i..=i],
            _ => {
                let message =
                    format!("the chain has {links} links, and `root` has {}", roots.len());
                let help = "give one root for each link, or \"conway\" for all";
                return Err((Side::Roots, Error::new(message).help(help)));
            }
        };
        let embeds = to.field.degree().is_multiple_of(from.field.degree());
        let side = if embeds && !own.is_empty() { Side::Roots } else { Side::Spec(i + 1) };
        let blamed = |error: Error| (side, error);
        let link = Conversion::new(from.clone(), to.clone(), own).map_err(blamed)?;
        maps = maps.iter().map(|map| map.then(&link)).collect::<Result<_, _>>().map_err(blamed)?;
        maps.push(link);
        for (map, source) in maps.iter().zip(chain) {
            let [source, target] = [source.0, chain[i + 1].0];
            tokens.extend(one_map(map, [source, target]).map_err(blamed)?);
            tokens.extend(
                has_ops.then(|| quote!(::gfsmith::__private::embedding!(#source, #target, ops);)),
            );
        }
    }
    Ok(tokens)
}

fn one_map(found: &Conversion, paths: [&TokenStream; 2]) -> Result<TokenStream, Error> {
    let end =
        |path, end: &Resolved| End { path, spec: end.spec.to_string(), degree: end.field.degree() };
    let (source, target) = (&found.from, &found.to);
    let is_level = target.field.binary().is_some() && found.shortcut.is_some();
    let is_plain = |end: &Resolved| {
        let m = end.field.degree();
        !end.options.working
            && m == stored_bits(m)
            && end.field.binary().is_some_and(|field| !field.is_msb())
    };
    let link = Link {
        ends: [end(paths[0], source), end(paths[1], target)],
        images: if let Map::Bits(map) = &*found.map { Some(map.images()) } else { None },
        scales: is_level && !target.options.working,
        has_coefficients: is_level && is_plain(source) && is_plain(target),
    };
    let code = found.build(found.target(), true)?;
    Ok(conversion::embed(&code.module(), found.sizes(), &link))
}
