//! What the blocks of a packed type hold on a class of CPU, and the passes on them.
//!
//! A block has its elements in the quickest basis. Where a layout's working form is planes, they stay so.

use gfsmith_math::algebra::{LinearMap, lightest_irreducible};
use gfsmith_math::field::Field;
use gfsmith_math::formula::Sweep;

use super::layout::Layout;
use super::planes::{self, MOST_FOR_PLANES};
use super::{byte_planes, offers, word_planes};
use crate::program::lanes::{Builder, Planes, Program, apply_map, lanes_for};
use crate::program::{FunctionId, Pass, Signature, Value, stored_bits};
use crate::strategy::choose::cheapest;
use crate::strategy::lanes::catalog::Catalog;
use crate::strategy::lanes::polynomial::by_clmul;
use crate::strategy::ring::{Ring, is_polynomial, isomorphism};

/// The basis and the layout of a block.
#[derive(Clone)]
pub struct Packing {
    pub field: Field,
    pub layout: Layout,
    /// From stored elements to that basis and back, if it is not theirs.
    maps: Option<[LinearMap; 2]>,
}

/// A name for this class of CPU alone. Two classes can have equal steps, which still take other registers.
pub fn apart(program: &Program, name: &str) -> String {
    format!("{name}{}", if program.has_gfni { "_other" } else { "" })
}

/// The layout of a polynomial basis. Planes of words gain more where they need not be made for each product.
fn polynomial_layout(catalog: &mut Catalog, field: &Field) -> Layout {
    let arithmetic = by_clmul::auto(catalog, &Ring::of(field), Catalog::throughput);
    let layout = offers::choose(catalog, field, &arithmetic, false).built;
    let has_words = word_planes::DEGREES.contains(&field.degree());
    let paired = has_words.then(|| offers::on_word_planes(catalog, field)).flatten();
    let all = [layout].into_iter().chain(paired.map(Layout::resident));
    all.min_by_key(|layout| word_planes::time(&catalog.program, layout)).unwrap_or(layout)
}

impl Packing {
    /// For any CPU: the default polynomial basis, unless `stored` is a polynomial basis that is as quick.
    /// `None` for any other basis that is too long to change 16 elements at a time.
    pub fn base(catalog: &mut Catalog, stored: &Field) -> Option<Self> {
        let m = stored.degree();
        let may_change = (2..=MOST_FOR_PLANES).contains(&m);
        let offers = [(is_polynomial(stored), true), (may_change, false)];
        let choice = cheapest(
            offers.into_iter().filter(|offer| offer.0).map(|offer| (offer.1, 0)),
            |is_own| {
                let field = if is_own {
                    stored.clone()
                } else {
                    Field::polynomial(lightest_irreducible(m))
                };
                let layout = polynomial_layout(catalog, &field);
                let time = if m > 64 {
                    word_planes::time(&catalog.program, &layout)
                } else {
                    layout.time(&catalog.program)
                };
                Some(((field, layout), time))
            },
        )?;
        let (field, layout) = choice.built;
        Some(Self { maps: (!choice.way).then(|| isomorphism(stored, &field)), field, layout })
    }

    /// For a CPU with GFNI, if that has another: planes of bytes in a tower over the AES field, or else
    /// the basis of `base` with the layout that its slices have there.
    pub fn with_gfni(catalog: &mut Catalog, stored: &Field, base: &Self) -> Option<Self> {
        let m = stored.degree();
        if !matches!(m, 8 | 16 | 32 | 64 | 128) {
            let layout = (m < 32).then(|| polynomial_layout(catalog, &base.field))?;
            return Some(Self { layout, ..base.clone() });
        }
        let field = Field::over_aes(m);
        let maps =
            Some(isomorphism(stored, &field)).filter(|maps| maps[0] != LinearMap::identity(m));
        let layout = byte_planes::build(catalog, &field)?.resident();
        // A call would copy both operands and the result, which takes a third as long as the product.
        catalog.program.set_inline(layout.mul, true);
        Some(Self { layout, field, maps })
    }

    /// Whether a block is just an array of stored elements.
    pub fn is_plain(&self) -> bool {
        self.maps.is_none() && self.layout.kept.is_none()
    }

    /// The elements that [`pack`](Self::pack) takes at once.
    fn group(&self) -> usize {
        if self.maps.is_some() { Planes::GROUP } else { self.layout.count }
    }

    /// The lanes of one group of the layout.
    fn lanes(&self) -> usize {
        lanes_for(self.layout.count * stored_bits(self.field.degree()))
    }

    /// The functions that pack some stored elements, and unpack them.
    fn pack(&self, program: &mut Program) -> [FunctionId; 2] {
        let (m, layout) = (self.field.degree(), &self.layout);
        let bits = self.group() * stored_bits(m);
        let ways = [("pack", "into"), ("unpack", "out of")].map(|(name, way)| {
            let doc = format!(
                "Returns {} elements, {way} the form that a block has them in.",
                self.group()
            );
            Signature::new(apart(program, &format!("step_packed_{name}")), doc, &[bits], bits)
        });
        let [packing, unpacking] = ways;
        if let (Some([enter, leave]), true) =
            (&self.maps, program.has_gfni && layout.kept.is_some())
        {
            // The planes of the image are what a block holds.
            let pack = program.define(packing, |b, x| {
                let planes = b.planes_of(&x[0]);
                b.map_planes(enter, &planes, m / 8)
            });
            let unpack = program.define(unpacking, |b, x| {
                let planes = b.map_planes(leave, &x[0], m / 8);
                b.elements_of(&planes)
            });
            return [pack, unpack];
        }
        let doc = "Returns 16 elements, each in the other basis.";
        let [enter, leave] = [("to", 0), ("from", 1)].map(|(way, i)| {
            let name = format!("{way}_packed_basis{m}x16");
            self.maps.as_ref().map(|maps| planes::map_group(program, &name, doc, &maps[i]))
        });
        let pack = program.define(packing, |b, x| {
            let images = enter.map_or(x[0].clone(), |enter| b.call(enter, &[&x[0]]));
            images.chunks(self.lanes()).flat_map(|group| layout.keep(b, group)).collect()
        });
        let unpack = program.define(unpacking, |b, x| {
            let images = Vec::from_iter(
                x[0].chunks(self.lanes()).flat_map(|group| layout.elements(b, group)),
            );
            leave.map_or(images.clone(), |leave| b.call(leave, &[&images]))
        });
        [pack, unpack]
    }

    /// The passes that pack slices, and unpack them. What a check runs is the one after the other.
    pub fn changes(&self, program: &mut Program) -> [Pass; 2] {
        let [pack, unpack] = self.pack(program);
        let whole = program.define(program[pack].signature.clone(), |b, x| {
            let packed = b.call(pack, &[&x[0]]);
            b.call(unpack, &[&packed])
        });
        [pack, unpack]
            .map(|step| Pass { leader: self.leader(), ..Pass::of_step(self.group(), step, whole) })
    }

    fn leader(&self) -> Option<FunctionId> {
        self.layout.kept.and(Some(self.layout.mul))
    }

    /// `function`, with each element of its result taken into this basis, or else out of it.
    pub fn then_map(
        &self,
        program: &mut Program,
        function: FunctionId,
        is_inward: bool,
    ) -> FunctionId {
        let Some(maps) = &self.maps else { return function };
        let (m, way) = (self.field.degree(), if is_inward { "to" } else { "from" });
        let (name, doc) = (format!("{way}_packed_basis{m}"), "Returns a in the other basis.");
        let map = apply_map(program, &name, doc, &maps[usize::from(!is_inward)]);
        program.define(program[function].signature.clone(), |b, x| {
            let results = b.call(function, &Vec::from_iter(x.iter().map(Vec::as_slice)));
            results.chunks(lanes_for(m)).flat_map(|element| b.call(map, &[element])).collect()
        })
    }

    /// Completes a pass in this basis. Its sums leave the basis, and what a check runs starts and ends with
    /// stored elements.
    pub fn complete(&self, program: &mut Program, sweep: &Sweep, pass: Pass) -> Pass {
        let finish = pass.finish.map(|finish| self.then_map(program, finish, false));
        let (m, [pack, unpack]) = (self.field.degree(), self.pack(program));
        let (operands, outputs, lanes) =
            (sweep.operands(), sweep.outputs(), lanes_for(pass.group * stored_bits(m)));
        let mut signature = program[pass.step].signature.clone();
        let bits = self.group().max(pass.group) * stored_bits(m);
        let changed = |b: &mut Builder, change: FunctionId, lanes: &[Value]| -> Vec<Value> {
            let each = lanes_for(self.group() * stored_bits(m));
            lanes.chunks(each).flat_map(|group| b.call(change, &[group])).collect()
        };
        signature.operands[..operands].fill(bits);
        signature.result += outputs * 128 * (lanes_for(bits) - lanes);
        let each_group = |b: &mut Builder, x: &[Vec<Value>]| {
            let packed =
                Vec::from_iter(x[..operands].iter().map(|operand| changed(b, pack, operand)));
            let (mut results, mut terms) = (vec![Vec::new(); outputs], Vec::new());
            for at in (0..lanes_for(bits)).step_by(lanes) {
                let groups = packed.iter().map(|operand| &operand[at..at + lanes]);
                let all = b.call(
                    pass.step,
                    &Vec::from_iter(groups.chain(x[operands..].iter().map(Vec::as_slice))),
                );
                results
                    .iter_mut()
                    .zip(all.chunks(lanes))
                    .for_each(|(result, group)| result.extend(group));
                terms = b.add(&terms, &all[outputs * lanes..]);
            }
            results.iter().flat_map(|result| changed(b, unpack, result)).chain(terms).collect()
        };
        let step = program.define(signature, each_group);
        let whole = program.whole_pass(sweep, [m, bits], (pass.prepare, step, finish));
        Pass { finish, whole, few: 0, scaling: None, leader: self.leader(), ..pass }
    }
}
