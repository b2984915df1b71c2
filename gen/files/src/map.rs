//! The files of a map between fields.

use gfsmith_math::algebra::Poly;
use gfsmith_math::spec::Error;
use gfsmith_software::emit::rust::{Reader, conversion};
use gfsmith_software::pipeline::check::SAMPLES;
use gfsmith_software::pipeline::{Conversion, Converter};
use gfsmith_software::program::stored_bits;
use gfsmith_templates::Page;

use crate::mark::Holds;
use crate::{Language, banner, c, rust};

/// The Rust or C files of a map called `name`.
pub fn map_pages(map: &Conversion, language: Language, name: &str) -> Result<Vec<Page>, Error> {
    let header = banner::conversion_header(map, language.name(), name);
    if language == Language::Rust {
        let code = map.build(map.target(), false)?;
        let tokens = conversion::functions(&code.module(), map.sizes(), Reader::People);
        return Ok(Holds::Map.mark(vec![rust::file(&rust::pretty(tokens), name, &header)]));
    }
    let (from, to) = (&map.from.field, &map.to.field);
    let case = |[a, _]: [Poly; 2]| {
        [from.encoding(&a), to.encoding(&map.map.apply(&a))]
            .map(|n| Poly::from_words(n.to_u64_digits()))
    };
    let cases: Vec<_> = from.samples(from.degree()).take(SAMPLES).map(case).collect();
    // A pass takes elements as they lie in memory, and checks no range.
    let is_whole = [from, to].iter().all(|field| field.degree() == stored_bits(field.degree()));
    let code = map.build(map.target(), is_whole)?;
    let small = map.target().for_small_cpus(false).filter(|_| to.binary().is_some());
    let small = small.map(|target| map.build(target, false)).transpose()?;
    let small = small.as_ref().map(Converter::module);
    let module = code.module();
    let pages = c::conversion(&module, small.as_ref(), map.sizes(), name, &header, &cases);
    Ok(Holds::Map.mark(pages))
}
