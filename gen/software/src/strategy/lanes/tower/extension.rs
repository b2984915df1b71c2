//! Extensions by Karatsuba's formulas over a base field: 3 base products for a quadratic step, 6
//! for a cubic one, and their products (9, 18, 36) for several.
//!
//! An element is held as its coefficients over the base, each in lanes of its own.

use std::collections::BTreeMap;

use gfsmith_math::algebra::Poly;
use gfsmith_math::field::{Extension, Field, Operator};
use gfsmith_math::formula::Formula;

use crate::program::lanes::{Builder, Node, Program, Wide, apply_map, lanes_for};
use crate::program::{Cost, FunctionId, Halves, Value};
use crate::strategy::kind::{Arithmetic, BaseCounts, Declined, Strategy};
use crate::strategy::lanes::catalog::Catalog;
use crate::strategy::lanes::linear::tables;
use crate::strategy::lanes::polynomial::by_clmul;
use crate::strategy::level::step_product;
use crate::strategy::ring::Ring;
use crate::strategy::signatures::{basis_maps, halves_signatures, mul_signature, square_signature};

/// The most lanes of base products that several steps are unrolled into. One step may take more.
const MOST_UNROLLED: usize = 81;
/// The most base products of one step.
const MOST_PRODUCTS: usize = 250;
/// The most different constants, each of which is a linear map of its own.
const MOST_CONSTANTS: usize = 32;

pub fn build(catalog: &mut Catalog, field: &Field) -> Result<Arithmetic, Declined> {
    if let Some((powers, maps)) = field.in_powers() {
        let (m, inner) = (field.degree(), catalog.build(&powers, Strategy::Karatsuba)?);
        let maps = basis_maps(
            "powers",
            "the basis of the powers of the step's root",
            &maps,
            |name, doc, map| tables::cheapest_map(catalog, name, doc, map),
        );
        let mul = catalog.program.in_basis(mul_signature(m), &Formula::product(m), maps, inner.mul);
        let square =
            catalog.program.in_basis(square_signature(m), &Formula::square(m), maps, inner.square);
        return Ok(Arithmetic {
            base_counts: inner.base_counts,
            ..Arithmetic::new(Strategy::Karatsuba, mul, square)
        });
    }
    let below = |field: &Field| field.level().extension().and_then(|_| field.below());
    let chain: Vec<Field> = std::iter::successors(Some(field.clone()), below).collect();
    let products = |steps: usize| {
        chain[..steps].iter().map(|f| products_for(step_of(f).degree())).product::<usize>()
    };
    if products(1) > MOST_PRODUCTS {
        return Err(Declined(format!("its last step would take {} products", products(1))));
    }
    // Unroll as many steps as fit, and treat the field below them as the base.
    let unrolls =
        |&steps: &usize| products(steps) * lanes_for(chain[steps].degree()) <= MOST_UNROLLED;
    let deepest: Vec<usize> = (2..chain.len()).take_while(unrolls).collect();
    let unrolled =
        deepest.into_iter().rev().find_map(|steps| over_base(catalog, &chain[..=steps]).ok());
    unrolled.map_or_else(|| over_base(catalog, &chain[..2]), Ok)
}

fn step_of(field: &Field) -> &Extension {
    field.level().extension().expect("every field of a chain but the last is an extension")
}

fn products_for(d: usize) -> usize {
    match d {
        1 => 1,
        _ if d.is_multiple_of(3) => 6 * products_for(d / 3),
        _ => 2 * products_for(d.div_ceil(2)) + products_for(d / 2),
    }
}

/// `chain` runs from the field down to the base of the formula.
fn over_base(catalog: &mut Catalog, chain: &[Field]) -> Result<Arithmetic, Declined> {
    let base = &chain[chain.len() - 1];
    let has_table = Strategy::candidates(base).contains(&Strategy::SparseTable);
    let by_table = has_table.then(|| catalog.build(base, Strategy::SparseTable).ok()).flatten();
    let arithmetic = by_table.unwrap_or_else(|| catalog.auto(base));
    over(catalog, chain, arithmetic)
}

/// Karatsuba's formula for the last step, on a given arithmetic of the base.
pub fn over(
    catalog: &mut Catalog,
    chain: &[Field],
    arithmetic: Arithmetic,
) -> Result<Arithmetic, Declined> {
    let (m, base) = (chain[0].degree(), &chain[chain.len() - 1]);
    let mut formula = Spelling::new(base, arithmetic);
    let count = m / base.degree();

    let counts = formula.counts(&mut catalog.program, chain)?;
    let mut mul = catalog.program.define(mul_signature(m), |b, operands| {
        let [x, y] = [0, 1].map(|i| formula.unpack(b, &operands[i], count));
        b.phase(
            "p",
            format!("Karatsuba: {} products in GF(2^{}).", counts.products, counts.degree),
        );
        let product = formula.mul(b, chain, &x, &y);
        formula.pack(b, &product)
    });
    if let Some(halves) = lazy_halves(catalog, chain) {
        let lazy = catalog.program.define(mul_signature(m), |b, operands| {
            b.phase(
                "p",
                "Add up the base field's products first, and reduce each coefficient once.",
            );
            let wide = b.call(halves.wide, &[&operands[0], &operands[1]]);
            b.call(halves.reduce, &[&wide])
        });
        mul = catalog.program.cheaper(mul, lazy);
    }
    let square = catalog.program.define(square_signature(m), |b, operands| {
        let x = formula.unpack(b, &operands[0], count);
        b.phase("p", "Cross terms cancel: square each coefficient, and reduce.");
        let square = formula.square(b, chain, &x);
        formula.pack(b, &square)
    });
    catalog.check_size(&[mul, square])?;
    Ok(Arithmetic {
        base_counts: Some(counts),
        ..Arithmetic::new(Strategy::Karatsuba, mul, square)
    })
}

/// The halves of a field's product by its formula, if it has a reduction to put off.
pub fn halves(catalog: &mut Catalog, field: &Field) -> Option<Halves> {
    field.level().extension()?;
    lazy_halves(catalog, &[field.clone(), field.below()?])
}

/// One step with coefficients 0 and 1, over a polynomial basis, needs only sums of base products.
fn lazy_halves(catalog: &mut Catalog, chain: &[Field]) -> Option<Halves> {
    let [field, base] = chain else { return None };
    let is_plain = |c: &Poly| c.is_zero() || c == base.level().one();
    let (m, tail) = (field.degree(), &step_of(field).tail);
    if !tail.iter().all(is_plain) || !Strategy::candidates(base).contains(&Strategy::ShiftAdd) {
        return None;
    }
    // The products are independent, so their latency does not add up.
    let arithmetic = by_clmul::auto(catalog, &Ring::of(base), Catalog::throughput);
    let inner = by_clmul::halves(catalog, base, &arithmetic);
    let (plain, lanes) =
        (Spelling::new(base, arithmetic), lanes_for(catalog.program[inner.wide].signature.result));
    let mut lazy =
        Spelling { lanes, ..Spelling::new(base, Arithmetic { mul: inner.wide, ..arithmetic }) };
    let [wide, reduce] = halves_signatures(m, 128 * lanes * tail.len());
    let wide = catalog.program.define(wide, |b, operands| {
        let [x, y] = [0, 1].map(|i| {
            let (coefficients, zeros) = (
                plain.unpack(b, &operands[i], tail.len()),
                vec![Builder::ZERO; lanes - plain.lanes],
            );
            coefficients.chunks(plain.lanes).flat_map(|c| [c, &zeros].concat()).collect::<Vec<_>>()
        });
        b.phase("p", format!("Karatsuba, on unreduced products in GF(2^{}).", base.degree()));
        lazy.mul(b, chain, &x, &y)
    });
    let reduce = catalog.program.define(reduce, |b, operands| {
        let reduced: Vec<Value> =
            operands[0].chunks(lanes).flat_map(|sum| b.call(inner.reduce, &[sum])).collect();
        plain.pack(b, &reduced)
    });
    catalog.check_size(&[wide, reduce]).ok().map(|()| Halves { wide, reduce })
}

/// Arithmetic in the fields of a chain, spelt out over its last.
struct Spelling<'a> {
    base: &'a Field,
    arithmetic: Arithmetic,
    /// The lanes of one base coefficient.
    lanes: usize,
    /// Entry k is the base element whose coefficients as a polynomial in g are the bits of k.
    in_generator: Vec<Poly>,
    /// The function that multiplies by each base constant that has been needed.
    times: BTreeMap<Poly, FunctionId>,
}

impl<'a> Spelling<'a> {
    fn new(base: &'a Field, arithmetic: Arithmetic) -> Self {
        let level = base.level();
        let (mut in_generator, mut power) = (vec![Poly::ZERO], level.one().clone());
        for _ in 0..4 {
            let with_power: Vec<Poly> = in_generator.iter().map(|sum| sum + &power).collect();
            in_generator.extend(with_power);
            power = level.mul(&power, level.generator());
        }
        Self {
            base,
            arithmetic,
            lanes: lanes_for(base.degree()),
            in_generator,
            times: BTreeMap::new(),
        }
    }

    /// Counts the operations of a product, on coefficients that are unpacked already.
    fn counts(&mut self, program: &mut Program, chain: &[Field]) -> Result<BaseCounts, Declined> {
        let degree = self.base.degree();
        let bits = chain[0].degree() / degree * 128 * self.lanes;
        let code = Builder::build(program, &[bits, bits], |b, x| self.mul(b, chain, &x[0], &x[1]));
        if self.times.len() > MOST_CONSTANTS {
            return Err(Declined("its steps have too many different coefficients".to_owned()));
        }
        let calls = |function: &FunctionId| {
            code.nodes
                .iter()
                .filter(|node| matches!(node, Node::Call(call) if call.function == *function))
                .count()
        };
        let times_a = self.times.get(self.base.level().generator()).map_or(0, calls);
        Ok(BaseCounts {
            degree,
            products: calls(&self.arithmetic.mul),
            sums: Cost::of_nodes(&code.nodes).xor as usize / self.lanes,
            times_a,
            times_constant: self.times.values().map(calls).sum::<usize>() - times_a,
        })
    }

    /// Where coefficient `index` of `count` starts in the encoding.
    fn position(&self, index: usize, count: usize) -> usize {
        self.base.degree() * if self.base.is_msb() { count - 1 - index } else { index }
    }

    fn unpack(&self, b: &mut Builder, a: &[Value], count: usize) -> Vec<Value> {
        let (n, whole) = (self.base.degree(), Wide::from_lanes(a));
        b.phase("c", format!("An operand's {count} coefficients in GF(2^{n})."));
        (0..count).flat_map(|i| whole.slice(b, self.position(i, count), n)).collect()
    }

    fn pack(&self, b: &mut Builder, coefficients: &[Value]) -> Vec<Value> {
        let (count, mut whole) = (coefficients.len() / self.lanes, Wide::default());
        b.phase("r", "The result's coefficients, one after another.");
        for (i, coefficient) in coefficients.chunks(self.lanes).enumerate() {
            whole.add_shifted(b, &Wide::from_lanes(coefficient), self.position(i, count) as isize);
        }
        whole.exact(b, count * self.base.degree())
    }

    fn mul(&mut self, b: &mut Builder, chain: &[Field], x: &[Value], y: &[Value]) -> Vec<Value> {
        if chain.len() == 1 {
            // Where products are unreduced, an operand is padded to their length.
            let lanes = lanes_for(self.base.degree());
            return b.call(self.arithmetic.mul, &[&x[..lanes], &y[..lanes]]);
        }
        let d = step_of(&chain[0]).degree();
        let inputs: Vec<_> = [x, y].concat().chunks(x.len() / d).map(<[Value]>::to_vec).collect();
        let coefficients = step_product(d).formula.run(&inputs, |node, v| match node.operator {
            Operator::Mul => self.mul(b, &chain[1..], v[0], v[1]),
            _ => v.iter().fold(Vec::new(), |sum, term| b.add(&sum, term)),
        });
        self.reduce(b, chain, coefficients)
    }

    fn square(&mut self, b: &mut Builder, chain: &[Field], x: &[Value]) -> Vec<Value> {
        if chain.len() == 1 {
            return b.call(self.arithmetic.square, &[x]);
        }
        let d = step_of(&chain[0]).degree();
        let mut coefficients = vec![vec![Builder::ZERO; x.len() / d]; 2 * d - 1];
        for (i, coefficient) in x.chunks(x.len() / d).enumerate() {
            coefficients[2 * i] = self.square(b, &chain[1..], coefficient);
        }
        self.reduce(b, chain, coefficients)
    }

    /// Replaces y^d by the step's tail, from the top coefficient down.
    fn reduce(
        &mut self,
        b: &mut Builder,
        chain: &[Field],
        mut coefficients: Vec<Vec<Value>>,
    ) -> Vec<Value> {
        let tail = &step_of(&chain[0]).tail;
        for k in (tail.len()..coefficients.len()).rev() {
            for (i, factor) in tail.iter().enumerate().filter(|(_, factor)| !factor.is_zero()) {
                let term = self.scale(b, &chain[1], factor, &coefficients[k]);
                let target = &mut coefficients[k - tail.len() + i];
                *target = b.add(target, &term);
            }
        }
        coefficients[..tail.len()].concat()
    }

    /// `factor * x` in `field`, as a matrix over the base.
    ///
    /// Entries that are short polynomials in g share products by g, through Horner's rule.
    fn scale(&mut self, b: &mut Builder, field: &Field, factor: &Poly, x: &[Value]) -> Vec<Value> {
        let (n, base, count) = (self.base.degree(), self.base.level(), x.len() / self.lanes);
        let column = |i: usize| field.level().mul(factor, &base.one().shl(i * n)).split(n, count);
        let columns: Vec<Vec<Poly>> = (0..count).map(column).collect();
        let mut result = Vec::new();
        for row in 0..count {
            let zero = vec![Builder::ZERO; self.lanes];
            let mut by_power = vec![zero.clone(); 4];
            for (column, coefficient) in columns.iter().zip(x.chunks(self.lanes)) {
                let (powers, term) = match self.in_generator.iter().position(|c| *c == column[row])
                {
                    Some(powers) => (powers, coefficient.to_vec()),
                    None => (1, self.times(b, &column[row], coefficient)),
                };
                for (_, sum) in
                    by_power.iter_mut().enumerate().filter(|(k, _)| (powers >> k) & 1 == 1)
                {
                    *sum = b.add(sum, &term);
                }
            }
            result.extend(by_power.iter().rev().fold(zero, |sum, term| {
                let scaled = self.times(b, base.generator(), &sum);
                b.add(&scaled, term)
            }));
        }
        result
    }

    /// `factor * x` in the base.
    fn times(&mut self, b: &mut Builder, factor: &Poly, x: &[Value]) -> Vec<Value> {
        // Past the limit the formula is going to be declined, so no more maps are made for it.
        if self.times.len() > MOST_CONSTANTS || x.iter().all(|&lane| b.support(lane) == 0) {
            return x.to_vec();
        }
        let (base, n) = (self.base, self.base.degree());
        let function = *self.times.entry(factor.clone()).or_insert_with(|| {
            let (name, what) = if factor == base.level().generator() {
                (format!("times_g{n}"), "the generator g".to_owned())
            } else {
                (format!("times_c{n}"), base.reorder(factor).to_hex(n))
            };
            apply_map(
                b.program,
                &name,
                &format!("Returns a times {what}, in GF(2^{n})."),
                &base.times(factor),
            )
        });
        b.call(function, &[x])
    }
}
