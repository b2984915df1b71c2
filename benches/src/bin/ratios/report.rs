//! The tables. A figure that needs a field which was left out is NaN.

use gfsmith_benches::Work::{self, *};
use gfsmith_benches::{Case, Group, Kind, publish};

use super::Build::{self, Default, Native, Portable};
use super::Times;

const NIST: [&str; 5] = ["2^163", "2^233", "2^283", "2^409", "2^571"];
const TUNED: [&str; 6] = ["2^32", "2^64", "2^127", "2^128", "gls254", "binius-128"];

pub struct Report<'a> {
    pub groups: &'a [Group],
    pub times: &'a [Vec<Times>],
}

fn table(title: &str, heading: &str, rows: impl IntoIterator<Item = String>) {
    publish(title, &gfsmith_benches::table(heading, rows));
}

/// Three digits.
fn short(value: f64) -> String {
    format!("{value:.*}", usize::from(value < 100.0) + usize::from(value < 10.0))
}

fn joined(values: impl IntoIterator<Item = f64>, separator: &str) -> String {
    values.into_iter().map(short).collect::<Vec<_>>().join(separator)
}

impl Report<'_> {
    /// The least time among the cases that `is_wanted`.
    fn least(
        &self,
        field: &str,
        work: Work,
        build: Build,
        is_wanted: impl Fn(&Case) -> bool,
    ) -> f64 {
        let groups = self.groups.iter().zip(self.times).filter(|(group, _)| group.label == field);
        let cases = groups.flat_map(|(group, times)| group.cases.iter().zip(times));
        let wanted = cases.filter(|(case, _)| case.work == work && is_wanted(case));
        wanted.fold(f64::NAN, |least, (_, times)| least.min(times[build as usize]))
    }

    fn of(&self, kind: Kind, field: &str, work: Work, build: Build) -> f64 {
        self.least(field, work, build, |case| case.kind == kind)
    }

    fn ours(&self, field: &str, work: Work) -> f64 {
        self.of(Kind::Auto, field, work, Default)
    }

    fn named(&self, name: &str, field: &str, work: Work, build: Build) -> f64 {
        self.least(field, work, build, |case| case.name == name)
    }

    pub fn tables(&self) {
        self.scalar_peers();
        self.openssl();
        self.other_peers();
        self.bases();
        self.outputs();
        self.own_times();
    }

    fn scalar_peers(&self) {
        let row = |field: &str| {
            let ratio = |work, build| {
                self.of(Kind::Peer, field, work, build) / self.of(Kind::Auto, field, work, build)
            };
            let ratios =
                |works: [Work; 2], build| joined(works.map(|work| ratio(work, build)), " / ");
            let inverse = Some(ratio(Inverse, Native)).filter(|ratio| !ratio.is_nan());
            let (products, squares) = ([Latency, Throughput], [SquareLatency, SquareThroughput]);
            format!(
                "{field} | {} | {} | {} | {}",
                ratios(products, Default),
                ratios(products, Native),
                ratios(squares, Native),
                inverse.map_or("not timed".to_owned(), short)
            )
        };
        let fields = ["2^8", "2^8, tables", "2^16"].into_iter().chain(TUNED);
        table(
            "The fastest Rust peer",
            "Field | Product, both default | Product, both native | Square, both native | Inverse, both native",
            fields.map(row),
        );
    }

    fn openssl(&self) {
        let row = |field: &str| {
            let works = [(Throughput, Throughput), (Throughput, MulSlices), (Inverse, Inverse)];
            let ratio = |(theirs, ours)| {
                self.of(Kind::Peer, field, theirs, Default) / self.ours(field, ours)
            };
            format!("{field} | {}", joined(works.map(ratio), " | "))
        };
        table("OpenSSL", "Field | Product | `mul_slices` | Inverse", NIST.map(row));
    }

    fn other_peers(&self) {
        let row = |work: &str, peer: &str, theirs: f64, ours: f64| {
            format!("{work} | {peer} | {}", short(theirs / ours))
        };
        let mut rows = Vec::new();
        let p3 = [Throughput, MulSlices].map(|work| self.named("p3", "binius-128", work, Native));
        for (work, theirs, ours) in [
            ("product", p3[0], self.ours("binius-128", Throughput)),
            (
                "product, `constant_time = false`",
                p3[0],
                self.ours("binius-128, tables", Throughput),
            ),
            ("product, `working`", p3[0], self.ours("binius-128, working", Throughput)),
            ("`mul_slices`", p3[0].min(p3[1]), self.ours("binius-128", MulSlices)),
        ] {
            rows.push(row(&format!("`binius-128` {work}"), "p3, native", theirs, ours));
        }
        for field in ["2^8", "2^16"] {
            for (peer, build) in [("g2p", Default), ("g2p, native", Native)] {
                let theirs = self.named("g2p", field, Throughput, build);
                rows.push(row(
                    &format!("`mul_slices`, {field}"),
                    peer,
                    theirs,
                    self.ours(field, MulSlices),
                ));
            }
        }
        for (field, peer) in
            [("2^8", "reed-solomon-erasure"), ("2^8", "ISA-L"), ("par2", "gf-complete")]
        {
            let work = format!("`mul_add_slice`, {field}, 64 KiB");
            rows.push(row(
                &work,
                peer,
                self.named(peer, field, MulAdd, Default),
                self.ours(field, MulAdd),
            ));
        }
        for field in ["2^128", "polyval"] {
            let (theirs, ours) = (
                self.named("polyval", "polyval", Throughput, Default),
                self.of(Kind::Auto, field, Throughput, Portable),
            );
            rows.push(row(
                &format!("Portable product, {field}"),
                "polyval's portable one",
                theirs,
                ours,
            ));
        }
        table("Slices, towers and the portable path", "Work | Peer | Its time over ours", rows);
    }

    fn bases(&self) {
        let pairs = [
            ("normal 233", "2^233"),
            ("normal 233, working", "2^233"),
            ("normal 571, working", "default 571"),
            ("binius-128", "2^128"),
            ("binius-128, working", "2^128"),
            ("witt 32", "default 32"),
            ("witt 32, working", "default 32"),
        ];
        let row = |(field, plain): (&str, &str)| {
            let ratio = |work| self.ours(field, work) / self.ours(plain, work);
            format!("{field} | {}", joined([Throughput, MulSlices].map(ratio), " | "))
        };
        table("Other bases over the default one", "Field | Product | `mul_slices`", pairs.map(row));
    }

    fn outputs(&self) {
        let row = |field: &str| {
            let over_native =
                |work| self.ours(field, work) / self.of(Kind::Auto, field, work, Native);
            let in_c = |work| {
                ["gcc", "clang"]
                    .map(|cc| self.named(cc, field, work, Default) / self.ours(field, work))
            };
            let in_c = [Latency, Throughput, Inverse, MulSlices, Dot, MulAdd]
                .map(|work| joined(in_c(work), ", "));
            format!(
                "{field} | {} | {}",
                joined([Latency, Throughput, WithinAvx2].map(over_native), " / "),
                in_c.join(" | ")
            )
        };
        let has_c = |group: &&Group| group.cases.iter().any(|case| case.kind == Kind::C);
        let heading = "Field | Rust, default over native | C over Rust: latency | Throughput | Inverse | `mul_slices` | `dot` | `mul_add_slice`";
        table(
            "Builds and languages",
            heading,
            self.groups.iter().filter(has_c).map(|group| row(group.label)),
        );
    }

    fn own_times(&self) {
        let row = |group: &Group| {
            let field = group.label;
            let generic =
                self.of(Kind::Generic, field, Throughput, Default) / self.ours(field, Throughput);
            let rest = [Inverse, MulSlices, Dot, InvSlice].map(|work| self.ours(field, work));
            let product = joined([Latency, Throughput].map(|work| self.ours(field, work)), " / ");
            format!(
                "{field} | {} | {product} | {} | {}",
                group.cases[0].name,
                joined(rest, " | "),
                short(generic)
            )
        };
        let is_new = |group: &&Group| {
            !group.label.starts_with("default") && !group.label.ends_with("working")
        };
        let heading = "Field | `auto` | Product | Inverse | `mul_slices` | `dot` | `inv_slice` | Generic over ours";
        table("Nanoseconds an element", heading, self.groups.iter().filter(is_new).map(row));
    }

    pub fn all(&self) {
        let rows = self.groups.iter().zip(self.times).flat_map(|(group, times)| {
            group.cases.iter().zip(times).map(|(case, times)| {
                format!(
                    "{} | {} | {:?} | {}",
                    group.label,
                    case.name,
                    case.work,
                    joined(*times, " | ")
                )
            })
        });
        println!(
            "{}",
            gfsmith_benches::table("Field | Whose | Work | Default | Native | Portable", rows)
        );
    }
}
