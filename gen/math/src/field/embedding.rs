//! Isomorphisms and embeddings between binary fields.
//!
//! One embedding is found first. The others are that one followed by squarings, so picking among
//! them takes no more root finding.

use super::{Construction, Field, Level, Normal};
use crate::algebra::{LinearMap, Modulus, Poly, Random};
use crate::spec::{Error, quoted};

/// A map from one field's encodings to another's that keeps sums and products.
#[derive(Clone, Debug)]
pub struct Embedding {
    pub map: LinearMap,
    /// The image of each generator of the source, base first.
    pub roots: Vec<Poly>,
    /// Whether the source is a lower level of the target, and this is the natural map.
    pub is_lower_level: bool,
}

impl Embedding {
    /// The map that sends the source's first generators to `pins`. Where that leaves a choice, it
    /// is the natural map if there is one, or else takes the least root, one generator at a time.
    /// This choice is a stored format.
    pub fn new(from: &Field, to: &Field, pins: &[Poly]) -> Result<Self, Error> {
        let (source, target) = (from.level(), to.level());
        let (n, m, modulus) = (source.degree(), target.degree(), &target.flat().modulus);
        check_degrees(2, n, m)?;
        let generators = source.generators();
        // The generator of GF(2) is 1, and may be listed or not.
        let pins = match pins {
            [first, rest @ ..] if source.base().degree() == 1 && *first == to.one() => rest,
            _ => pins,
        };
        too_many_roots(pins.len(), generators.len())?;
        let paired = pins.is_empty().then(|| paired_roots(source, target)).flatten();
        let paired: Option<Vec<Poly>> =
            paired.map(|roots| roots.iter().map(|r| to.reorder(r)).collect());
        let pins = paired.as_deref().unwrap_or(pins);

        let lower = target.levels().find(|level| level.degree() == n && same(level, source));
        let root = match lower {
            Some(_) => target.flatten(&target.lift(&source.unflatten(&x_of(source)), n)),
            None => any_root(source, modulus),
        };
        let any = LinearMap::new(modulus.powers(&root).take(n).collect(), m);
        let conjugates =
            |element: &Poly| modulus.conjugates(any.apply(&source.flatten(element))).take(n);

        // The numbers of squarings after `any` that are still possible.
        let mut twists: Vec<usize> = (0..n).collect();
        if lower.is_some() && pins.is_empty() {
            twists.truncate(1);
        } else if pins.is_empty() && share_modulus(source.base(), target.base()) {
            let (x, images) =
                (target.flatten(&target.x()), conjugates(&source.x()).collect::<Vec<_>>());
            twists.retain(|&twist| images[twist] == x);
        }
        let mut roots = Vec::new();
        for (i, generator) in generators.iter().enumerate() {
            let conjugates: Vec<Poly> = conjugates(generator).collect();
            let images: Vec<Poly> =
                twists.iter().map(|&twist| target.unflatten(&conjugates[twist])).collect();
            let least = images.iter().min().expect("a twist is left");
            let wanted = pins.get(i).map_or_else(|| least.clone(), |pin| to.reorder(pin));
            if !images.contains(&wanted) {
                return Err(no_root(&pins[i].to_hex(0), i, &to.reorder(least).to_hex(m)));
            }
            twists = twists
                .into_iter()
                .zip(&images)
                .filter(|(_, image)| **image == wanted)
                .map(|(twist, _)| twist)
                .collect();
            roots.push(to.reorder(&wanted));
        }

        let chosen = match twists[0] {
            0 => any.clone(),
            twist => LinearMap::new(
                modulus.powers(&modulus.frobenius(&root, twist)).take(n).collect(),
                m,
            ),
        };
        let image = |i: usize| target.unflatten(&chosen.apply(&source.flatten(&Poly::monomial(i))));
        let map =
            LinearMap::new((0..n).map(image).collect(), m).reversed(from.is_msb(), to.is_msb());
        Ok(Self { map, roots, is_lower_level: lower.is_some() && twists[0] == 0 })
    }
}

impl Field {
    /// The trace from this field down to the source of an embedding. It is the t for which Tr(s t) in the source
    /// equals Tr(s a) in the target, for every s.
    pub fn trace_map(&self, from: &Field, embedding: &LinearMap) -> LinearMap {
        let gram = LinearMap::from_fn(from.degree(), |s| from.trace_form(s));
        let forms = LinearMap::new(
            embedding.images().iter().map(|s| self.trace_form(s)).collect(),
            self.degree(),
        );
        forms.transposed().then(&gram.left_inverse())
    }
}

pub(super) fn check_degrees(p: u32, n: usize, m: usize) -> Result<(), Error> {
    if m.is_multiple_of(n) {
        return Ok(());
    }
    let turn = if n.is_multiple_of(m) { "; the other way round, it does" } else { "" };
    Err(Error::new(format!("GF({p}^{n}) does not embed in GF({p}^{m}): {n} does not divide {m}"))
        .help(format!("the target's total degree must be a multiple of the source's{turn}")))
}

pub(super) fn too_many_roots(roots: usize, generators: usize) -> Result<(), Error> {
    if roots <= generators {
        return Ok(());
    }
    Err(Error::new(format!("{roots} roots are given, but the source has {generators} generators"))
        .help("give one for the base field and one for each step, base first"))
}

pub(super) fn no_root(pin: &str, index: usize, least: &str) -> Error {
    let (pin, number) = (quoted(pin), index + 1);
    Error::new(format!("{pin} is not a root of the polynomial of the source's generator {number}"))
        .help(format!("{least} is one; leave the root out to get the default"))
}

/// Between y^2 + y + 1 and `artin-schreier-normal` over one field, the generators below stay, and
/// each root is the inverse of the other, as in every characteristic.
fn paired_roots(source: &Level, target: &Level) -> Option<Vec<Poly>> {
    let ((Construction::NormalStep(normal), Construction::Extension(step))
    | (Construction::Extension(step), Construction::NormalStep(normal))) =
        (source.construction(), target.construction())
    else {
        return None;
    };
    let other = normal.powers.extension()?;
    let is_pair = step.tail == vec![step.below.one().clone(); 2]
        && step.tail == other.tail
        && same(&step.below, &other.below);
    let mut roots = is_pair.then(|| target.generators())?;
    let last = target.inv(&roots.pop()?)?;
    Some([roots, vec![last]].concat())
}

/// The root of a level's flat modulus.
fn x_of(level: &Level) -> Poly {
    level.flat().modulus.times_x(&Poly::one())
}

/// Whether two levels are built alike, so that equal encodings mean equal elements.
fn same(a: &Level, b: &Level) -> bool {
    match (a.construction(), b.construction()) {
        _ if a.degree() == 1 => b.degree() == 1,
        (Construction::Extension(a), Construction::Extension(b)) => {
            a.tail == b.tail && same(&a.below, &b.below)
        }
        (Construction::NormalStep(a), Construction::NormalStep(b)) => same(&a.powers, &b.powers),
        (Construction::Polynomial { .. }, Construction::Polynomial { .. }) => {
            share_modulus(a, b) && a.one() == b.one()
        }
        (Construction::Normal(p), Construction::Normal(q)) => {
            p.table == q.table && (!share_modulus(a, b) || a.x() == b.x())
        }
        _ => false,
    }
}

fn share_modulus(a: &Level, b: &Level) -> bool {
    let is_gaussian = |level: &Level| matches!(level.construction(), Construction::Normal(n) if n.gaussian.is_some());
    a.flat().modulus.poly() == b.flat().modulus.poly() && is_gaussian(a) == is_gaussian(b)
}

/// A root, modulo `target`, of the source's flat modulus.
///
/// Take a normal basis a_i of the source, with table T. For b in the target's subfield of the same
/// size, the sum of a_i (x) b^(2^i) is an idempotent of the tensor product: a set of isomorphisms.
/// Multiplying two of them intersects their sets, and gives the b whose formula is below. When one
/// isomorphism is left, b is the image of the dual of a.
fn any_root(source: &Level, target: &Modulus) -> Poly {
    let (n, modulus) = (source.degree(), &source.flat().modulus);
    if modulus.poly() == target.poly() {
        return target.times_x(&Poly::one());
    }
    let first =
        (!matches!(source.construction(), Construction::Normal(_))).then(|| Normal::first(modulus));
    let normal = first.as_deref().unwrap_or(source);
    let table = normal.times(normal.generator());
    let mut groups = vec![Vec::new(); n];
    for (r, row) in table.images().iter().enumerate() {
        row.exponents().into_iter().for_each(|s| groups[s].push((n + r - s) % n));
    }
    let groups: Vec<Poly> = groups.into_iter().map(Poly::from_exponents).collect();
    // x over the dual basis has the coordinates Tr(x a_i).
    let x_over_dual = normal.trace_form(&x_of(source));

    let conjugates =
        |b: Poly| LinearMap::new(target.conjugates(b).take(n).collect(), target.degree());
    let (mut random, mut b) = (Random::new(0), conjugates(Poly::one()));
    loop {
        let root = b.apply(&x_over_dual);
        let value = (0..=n).rev().fold(Poly::ZERO, |sum, i| {
            &target.mul(&sum, &root) + &Poly::from(u64::from(modulus.poly().bit(i)))
        });
        if value.is_zero() {
            return root;
        }
        // The sum over the ones (r, s) of T of b_(-s) c_(r-s).
        let c = conjugates(target.trace_to(random.poly(target.degree()), n));
        let term = |s: usize| &b.images()[(n - s) % n] * &c.apply(&groups[s]);
        let product = target.reduce((0..n).fold(Poly::ZERO, |sum, s| &sum + &term(s)));
        if !product.is_zero() {
            b = conjugates(product);
        }
    }
}
