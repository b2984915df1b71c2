//! The generic clmul path.

use std::hint::black_box;

use gfsmith::generic::Field;

use crate::{COUNT, Case, Group, Kind, Work};

/// It has only plain polynomial bases. Its time depends on the degree alone, so for another basis
/// it runs the first modulus of that degree.
pub fn add(mut group: Group) -> Group {
    let (m, own) = (group.degree, group.exponents());
    let with_tail =
        |tail: usize| (0..16).filter(|i| tail >> i & 1 == 1).chain([m]).collect::<Vec<_>>();
    let mut moduli = own.clone().into_iter().chain((1..).step_by(2).map(with_tail));
    let field = moduli.find_map(|exponents| Field::from_exponents(&exponents).ok()).unwrap();
    let (n, field) = (field.words(), &*Box::leak(Box::new(field)));
    let [a, b, products] = [0, 1, 2].map(|i| &*group.data[i].concat().leak());
    let latency = move |c: &mut [u64]| {
        let (mut x, rest) = c.split_at_mut(n);
        let (mut next, field) = (&mut rest[..n], black_box(field));
        x.copy_from_slice(&a[..n]);
        for b in b.chunks_exact(n) {
            field.mul(next, x, b);
            (x, next) = (next, x);
        }
    };
    let throughput = move |c: &mut [u64]| {
        let (operands, field) = (a.chunks_exact(n).zip(b.chunks_exact(n)), black_box(field));
        c.chunks_exact_mut(n).zip(operands).for_each(|(c, (a, b))| field.mul(c, a, b));
    };
    let (mut c, mut chain) = (a.to_vec(), a.to_vec());
    throughput(&mut c);
    assert!(own.is_none() || c == products, "the generic path differs in {}", group.label);
    let case = |work, run| Case { kind: Kind::Generic, name: "generic", work, count: COUNT, run };
    group.cases.push(case(Work::Latency, Box::new(move || latency(black_box(&mut chain)))));
    group.cases.push(case(Work::Throughput, Box::new(move || throughput(black_box(&mut c)))));
    group
}
