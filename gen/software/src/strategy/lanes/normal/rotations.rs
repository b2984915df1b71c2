//! Normal bases of up to 32 bits, by the symmetry of their table, with several parts to a register.
//!
//! With T_d the product of the normal element and its conjugate d, a b is a & b rotated by one, and
//! the sum over 0 < d <= n/2 of u_d T_d, where u_d = (a & rot(b, -d)) ^ (b & rot(a, -d)) and the
//! product is cyclic. An operand is held twice over, so that a rotation is one shift.

use gfsmith_math::algebra::{LinearMap, Poly};
use gfsmith_math::field::Field;

use crate::program::lanes::{Binary, Builder, Word, apply_map, low_bits, repeated};
use crate::program::{FunctionId, Value};
use crate::strategy::kind::{Arithmetic, Declined, Strategy};
use crate::strategy::lanes::catalog::Catalog;
use crate::strategy::lanes::linear::square;
use crate::strategy::level::Over;
use crate::strategy::signatures::mul_signature;

pub const MOST_DEGREE: usize = 32;
/// The most lanes that the products of a step are laid out in.
const MOST_LANES: usize = 9;

struct Table {
    n: usize,
    /// Each d, with T_d. For d = n/2 the two halves of u_d are alike, so it has half of T_d.
    rows: Vec<(usize, u64)>,
    /// Where a square moves bit 0.
    turn: usize,
}

impl Table {
    /// It is in terms of the encoding's bits, so the bit order changes only its entries.
    fn of(field: &Field) -> Self {
        let (n, one) = (field.degree(), Poly::one());
        let row = |d: usize| {
            field.mul(&one, &Poly::monomial(d)).word(0)
                & low_bits(if 2 * d == n { d } else { n }) as u64
        };
        Self {
            n,
            rows: (1..=n / 2).map(|d| (d, row(d))).collect(),
            turn: field.mul(&one, &one).degree(),
        }
    }

    fn doubled(&self, b: &mut Builder, a: Value) -> Value {
        let shifted = b.shift(a, self.n as isize);
        b.xor(a, shifted)
    }

    /// The product, from the sum of the u_d T_d as polynomials. `mask` has the bits of each slot.
    fn finish(&self, b: &mut Builder, sum: Value, [x, y]: [Value; 2], mask: u128) -> Value {
        b.phase("r", "Add the squares of the basis vectors, and wrap the sum round.");
        let both = b.and(x, y);
        let squares = b.shift(both, self.turn as isize);
        let sum = b.xor(sum, squares);
        let upper = b.shift(sum, -(self.n as isize));
        let wrapped = b.xor(sum, upper);
        b.mask(wrapped, mask)
    }

    /// The products in every slot of 2 n bits or more.
    fn in_slots(&self, b: &mut Builder, [x, y]: [Value; 2], slot: usize) -> Value {
        let (doubled, mut terms) = ([x, y].map(|a| self.doubled(b, a)), Vec::new());
        for &(d, row) in &self.rows {
            let [rot_x, rot_y] = doubled.map(|a| b.shift(a, -(d as isize)));
            let halves = [b.and(x, rot_y), b.and(y, rot_x)];
            let u = b.sum(&halves);
            terms.extend(Poly::from(row).exponents().into_iter().map(|k| b.shift(u, k as isize)));
        }
        let sum = b.sum(&terms);
        self.finish(b, sum, [x, y], repeated(low_bits(self.n), slot))
    }

    /// A carry-less product has the sum of u_d T_d for all d of a word in its middle.
    fn by_clmul(&self, b: &mut Builder, [x, y]: [Value; 2]) -> Value {
        let (gap, [x_word, y_word]) = (2 * self.n - 1, [x, y].map(Word::low));
        let slots = ((64 - self.n) / gap + 1).min(self.rows.len());
        b.phase("u", format!("Both halves of each u_d, {slots} to a word."));
        let (pair, swapped) = (b.pack(x_word, y_word), b.pack(y_word, x_word));
        let doubled = self.doubled(b, pair);
        let word = |rows: &[(usize, u64)]| {
            let term = |(i, &(d, _)): (usize, &(usize, u64))| {
                let at = (i * gap) as isize;
                let (rotated, other) = (b.shift(doubled, at - d as isize), b.shift(swapped, at));
                b.and(rotated, other)
            };
            let terms: Vec<Value> = rows.iter().enumerate().map(term).collect();
            (
                b.sum(&terms),
                rows.iter().enumerate().map(|(i, row)| row.1 << ((slots - 1 - i) * gap)).sum(),
            )
        };
        let words: Vec<(Value, u64)> = self.rows.chunks(slots).map(word).collect();
        b.phase("p", "Their products with the table.");
        let mut products = Vec::new();
        for two in words.chunks(2) {
            let halves = [Word::low, Word::high]
                .map(|half| b.pack(half(two[0].0), half(two[two.len() - 1].0)));
            let (u, rows) = (
                b.sum(&halves),
                b.constant(u128::from(two[0].1) | u128::from(two[two.len() - 1].1) << 64),
            );
            products.extend(
                [Word::low, Word::high][..two.len()]
                    .iter()
                    .map(|half| b.clmul(half(u), half(rows))),
            );
        }
        let products = b.sum(&products);
        let sum =
            crate::program::lanes::Wide::from_lanes(&[products]).slice(b, (slots - 1) * gap, gap)
                [0];
        self.finish(b, sum, [x, y], low_bits(self.n))
    }

    /// Each word of a register takes one d, and two ones of T_d, by shifts of its own.
    fn by_shifts(&self, b: &mut Builder, [x, y]: [Value; 2]) -> Value {
        let ones = |&(d, row): &(usize, u64)| {
            let ones = Poly::from(row).exponents();
            ones.chunks(2)
                .map(|two| [d, two[0], two[two.len() - 1], two.len() - 1].map(|k| k as u128))
                .collect::<Vec<_>>()
        };
        let words: Vec<[u128; 4]> = self.rows.iter().flat_map(ones).collect();
        // Two equal shifts cancel, so a word that has only one masks its second.
        let is_odd = words.iter().any(|word| word[3] == 0);
        let row = |two: &[[u128; 4]]| {
            let entry = |word: &[u128; 4], i: usize| {
                if i == 3 { (1 - word[3]) * low_bits(64) } else { word[i] }
            };
            (0..3 + usize::from(is_odd))
                .map(|i| two.iter().rev().fold(0, |lane, word| lane << 64 | entry(word, i)))
                .collect()
        };
        let both = [x, y].map(|a| b.pack(Word::low(a), Word::low(a)));
        let sum = b.sum_rows(
            ["rotations", "the sum of the u_d T_d, in two words"],
            &both,
            words.chunks(2).map(row).collect(),
            &|b, a, row| {
                let [rot_x, rot_y] = [0, 1].map(|i| {
                    let doubled = self.doubled(b, a[i]);
                    b.binary(Binary::ShrBy, doubled, row[0])
                });
                let halves = [b.and(a[0], rot_y), b.and(a[1], rot_x)];
                let u = b.sum(&halves);
                let dropped = row.get(3).map_or(Builder::ZERO, |&mask| b.and(u, mask));
                let second = b.xor(u, dropped);
                let terms =
                    [b.binary(Binary::ShlBy, u, row[1]), b.binary(Binary::ShlBy, second, row[2])];
                vec![b.sum(&terms)]
            },
        );
        let sum = b.fold_bytes(sum[0], 16, 8);
        self.finish(b, sum, [x, y], low_bits(self.n))
    }
}

/// The products in a normal basis that these methods give.
pub fn products(catalog: &mut Catalog, field: &Field) -> Vec<FunctionId> {
    type Way<'a> = &'a dyn Fn(&mut Builder, [Value; 2]) -> Value;
    let (n, table) = (field.degree(), Table::of(field));
    let ways: [Way; 3] =
        [&|b, x| table.in_slots(b, x, 128), &|b, x| table.by_clmul(b, x), &|b, x| {
            table.by_shifts(b, x)
        }];
    let define = |way: &&dyn Fn(&mut Builder, [Value; 2]) -> Value| {
        catalog.program.define(mul_signature(n), |b, x| vec![way(b, [x[0][0], x[1][0]])])
    };
    ways[..if n < 4 { 1 } else { 3 }].iter().map(define).collect()
}

/// An extension of a normal basis: the products of Karatsuba's formula lie side by side, so that
/// the table runs once for a lane of them.
pub fn side_by_side(catalog: &mut Catalog, field: &Field) -> Result<Arithmetic, Declined> {
    let (m, over) = (field.degree(), Over::new(field, field.level().base().degree()));
    let (n, slot) = (over.n, (2 * over.n).next_power_of_two());
    if n > MOST_DEGREE || over.products() * slot > 128 * MOST_LANES {
        return Err(Declined("its products would not fit a few registers".to_owned()));
    }
    let (terms, table, level) = (over.terms(), Table::of(over.level()), field.level());
    let sums = |bit: usize| {
        let index = (0..over.count).find(|&i| over.start(i) == bit / n * n).unwrap_or_default();
        Poly::from_exponents(
            (0..terms.len()).filter(|&t| terms[t][0].bit(index)).map(|t| t * slot + bit % n),
        )
    };
    let share = |bit: usize| {
        let product = (bit % slot < n)
            .then(|| level.lift(&over.level().reorder(&Poly::monomial(bit % slot)), n));
        product.map_or(Poly::ZERO, |product| {
            field.reorder(&level.mul(&product, &terms[bit / slot][1]))
        })
    };
    let (bits, program) = (terms.len() * slot, &mut catalog.program);
    let doc = format!(
        "Returns the sums of coefficients that Karatsuba multiplies, in slots of {slot} bits."
    );
    let spread =
        apply_map(program, "spread", &doc, &LinearMap::new((0..m).map(sums).collect(), bits));
    let doc = "Returns the element for the products of those sums.";
    let combine =
        apply_map(program, "combine", doc, &LinearMap::new((0..bits).map(share).collect(), m));
    let mul = program.define(mul_signature(m), |b, x| {
        let [x, y] = [0, 1].map(|i| b.call(spread, &[&x[i]]));
        b.phase("p", format!("{} products in GF(2^{n}), side by side.", terms.len()));
        let products: Vec<Value> =
            x.iter().zip(&y).map(|(&x, &y)| table.in_slots(b, [x, y], slot)).collect();
        b.call(combine, &[&products])
    });
    catalog.check_size(&[mul])?;
    Ok(Arithmetic::new(Strategy::SideBySide, mul, square::by_map(catalog, field)))
}
