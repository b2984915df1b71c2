//! A matrix of constants times a vector of elements, as in a block of syndromes.
//!
//! Write each constant in the basis. A result is then the sum, over the basis, of a basis vector times a
//! plain sum of inputs. Those sums are one network, the same for every bit of the elements, and a small
//! one. In a Reed-Solomon code it is smaller still, since the sums for a root give those for its square.

use gfsmith_math::algebra::{LinearMap, Poly};
use gfsmith_math::field::Field;
use rustc_hash::FxHashMap;

use crate::circuit::{Bit, Circuit, Form, Gates, Tuning, apply, forms};

/// The most sums, all pairs of which are kept.
pub(super) const MOST_SUMS: usize = 1024;

/// The circuit for some sums of so many inputs. One that two or three earlier sums add up to is made of those.
fn network(sums: &[Poly], inputs: usize, tuning: Tuning) -> Circuit {
    let mut known = FxHashMap::<Poly, Vec<usize>>::default();
    let mut recipes: Vec<Option<Vec<usize>>> = Vec::new();
    for (i, sum) in sums.iter().enumerate() {
        let of_three =
            || (0..i).find_map(|k| Some([&known.get(&(sum + &sums[k]))?[..], &[k]].concat()));
        recipes.push(
            known
                .get(sum)
                .cloned()
                .or_else(of_three)
                .filter(|terms| terms.len() < sum.weight() / 2),
        );
        (0..i).for_each(|k| _ = known.entry(sum + &sums[k]).or_insert_with(|| vec![k, i]));
        known.insert(sum.clone(), vec![i]);
    }
    Gates::build(tuning, &[inputs], |b, x| {
        let own = |(sum, recipe): (&Poly, &Option<_>)| {
            sum.exponents().into_iter().filter(|_| recipe.is_none()).map(|i| x[0][i]).collect()
        };
        let mut bits = b.settle(sums.iter().zip(&recipes).map(own).collect());
        for (i, terms) in recipes.iter().enumerate() {
            bits[i] = terms
                .as_ref()
                .map_or(bits[i], |terms| b.sum(terms.iter().map(|&k| bits[k]).collect()));
        }
        forms(&bits)
    })
}

/// `columns` has the constant by which each input goes into each result. The field may be in either bit
/// order. As a formula's other circuits do, this has a further operand of one bit.
pub(super) fn circuit(field: &Field, columns: &[Vec<Poly>], tuning: Tuning) -> Circuit {
    let (m, results) = (field.degree(), columns[0].len());
    let times = |constant: &Poly| -> LinearMap { field.times(&field.reorder(constant)) };
    // An input that only one result reads would just spoil the relations among the sums.
    let (shared, own): (Vec<usize>, Vec<usize>) = (0..columns.len())
        .partition(|&i| columns[i].iter().filter(|constant| !constant.is_zero()).count() > 1);
    let sum = |row: usize| {
        Poly::from_exponents(
            (0..shared.len()).filter(|&k| columns[shared[k]][row / m].bit(row % m)),
        )
    };
    let network = network(
        &Vec::from_iter((0..results * m).map(sum)),
        shared.len(),
        Tuning { bound: None, ..tuning },
    );
    let basis = Vec::from_iter((0..m).map(|k| times(&Poly::monomial(k))));
    Gates::build(tuning, &[vec![m; columns.len()], vec![1]].concat(), |b, x| {
        let plane =
            |bit: usize| b.call(&network, &[&Vec::from_iter(shared.iter().map(|&i| x[i][bit]))]);
        let planes: Vec<Vec<Bit>> = (0..m).map(plane).collect();
        let result = |j: usize| {
            let of_sums = (0..m).map(|k| {
                apply(&basis[k], &Vec::from_iter(planes.iter().map(|plane| vec![plane[j * m + k]])))
            });
            let of_own = own
                .iter()
                .filter(|&&i| !columns[i][j].is_zero())
                .map(|&i| apply(&times(&columns[i][j]), &forms(&x[i])));
            let terms: Vec<Vec<Form>> = of_sums.chain(of_own).collect();
            (0..m).map(move |bit| terms.iter().flat_map(|term| term[bit].clone()).collect())
        };
        (0..results).flat_map(result).collect()
    })
}
