//! Sparse bases of GF(2^m): a normal basis of some subfield, then a chain of named steps.

use gfsmith_math::field::Field;
use gfsmith_math::spec::{Key, Spec, Step};

use super::pool::Pool;

/// The longest chain of steps.
const MOST_STEPS: usize = 4;
/// A chain that is no field over this many bases is given up.
const MOST_FAILURES: usize = 200;
/// The most bases that one chain is tried over. Past that, its best is not proved least.
const MOST_TRIES: usize = 1000;

/// Each step, with the least factor by which it multiplies a density. The last is y^2 + y + a,
/// which is a field after a Kummer step, where `artin-schreier` is not.
const STEPS: [(&str, u64); 5] = [
    ("artin-schreier", 4),
    ("kummer", 6),
    ("artin-schreier-witt", 16),
    ("ezome-sall", 16),
    ("y^2 + y + 0x1", 4),
];

/// The sparsest basis that was found in one family.
pub struct Candidate {
    pub spec: Spec,
    pub density: u64,
    /// A base degree and a chain of steps.
    pub family: String,
    /// Whether no basis of the family is sparser.
    pub proved: bool,
}

/// The degrees that steps of degree 2 and 3 can take to `m`, in increasing order.
pub fn base_degrees(m: usize) -> Vec<usize> {
    (1..=m)
        .filter(|&n| m.is_multiple_of(n) && !chains(m / n, None, MOST_STEPS).is_empty())
        .collect()
}

/// A step's text, its meaning, and its least factor.
type Link = (&'static str, Step, u64);

/// The chains of at most `length` steps that multiply the degree by `factor`.
fn chains(factor: usize, previous: Option<&str>, length: usize) -> Vec<Vec<Link>> {
    if factor == 1 || length == 0 {
        return if factor == 1 { vec![Vec::new()] } else { Vec::new() };
    }
    let follows = |text: &str| !text.starts_with('y') || previous == Some("kummer");
    let links = STEPS.into_iter().filter(|(text, _)| follows(text));
    let links = links.filter_map(|(text, least)| {
        Some((text, Step::parse(text, &Default::default()).ok()?, least))
    });
    let with = |link: Link| {
        let rests = chains(factor / link.1.degree(2), Some(link.0), length - 1);
        rests.into_iter().map(move |rest| [vec![link.clone()], rest].concat())
    };
    links.filter(|link| factor.is_multiple_of(link.1.degree(2))).flat_map(with).collect()
}

/// The `top` sparsest families, the sparsest first. `progress` hears of each base degree.
pub fn bases(m: usize, budget: u64, top: usize, progress: impl Fn(usize)) -> Vec<Candidate> {
    let mut found: Vec<Candidate> = Vec::new();
    for n in base_degrees(m) {
        progress(n);
        let pool = Pool::new(n, budget);
        for chain in chains(m / n, None, MOST_STEPS) {
            let cutoff = found.get(top - 1).map_or(u64::MAX, |last| last.density);
            found.extend(sparsest(&pool, n, &chain, cutoff));
            found.sort_by_key(|candidate| candidate.density);
            found.truncate(top);
        }
    }
    found
}

/// The sparsest basis of one family, if it is below `cutoff`.
fn sparsest(pool: &Pool, n: usize, chain: &[Link], mut cutoff: u64) -> Option<Candidate> {
    let factor: u64 = chain.iter().map(|link| link.2).product();
    let (mut best, mut failures, mut is_complete) = (None, 0, pool.is_complete);
    for (tries, base) in pool.bases.iter().enumerate() {
        // A step also adds a term S(c), in which each of the n^2 products has a one.
        let least =
            factor * (n * base.weight) as u64 + if chain.is_empty() { 0 } else { (n * n) as u64 };
        if least >= cutoff || best.is_none() && failures == MOST_FAILURES {
            break;
        }
        if tries == MOST_TRIES {
            is_complete = false;
            break;
        }
        let (field, mut spec) = base.build();
        let Some(field) =
            chain.iter().try_fold(field, |field: Field, link| field.extended(&link.1))
        else {
            failures += 1;
            continue;
        };
        let density = field.density();
        if density < cutoff {
            chain.iter().for_each(|link| spec.set(Key::Extension, link.0));
            (best, cutoff) = (Some(spec), density);
        }
    }
    let steps: String = chain.iter().map(|link| format!(", then {}", link.0)).collect();
    let is_optimal = chain.is_empty() && cutoff == (n * (2 * n - 1)) as u64;
    let family = format!("a normal basis of degree {n}{steps}");
    best.map(|spec| Candidate { spec, density: cutoff, family, proved: is_complete || is_optimal })
}
