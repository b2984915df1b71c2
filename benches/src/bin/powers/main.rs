//! Powers and conjugates in each kind of basis, beside a plain window in the polynomial basis.

mod timed;

use gfsmith_benches::{Run, Series, least_times, plot, publish, table};

const ROUNDS: usize = 12;

/// Each field's label and loops. The polynomial basis beside it has the spec in the second brackets.
macro_rules! rows {
    ($($label:literal: ($($own:tt)*) ($($plain:tt)*),)*) => {
        vec![$({
            #[gfsmith::field($($own)*)]
            struct Own;
            #[gfsmith::field($($plain)*)]
            struct Plain;
            ($label, timed::beside_yardstick::<Own, Plain>())
        }),*]
    };
}

/// Each degree, with the loops of its type-2 normal basis and then those of its polynomial basis.
macro_rules! pairs {
    ($($degree:tt)*) => {
        vec![$({
            #[gfsmith::field(degree = $degree, gaussian_type = 2)]
            struct Normal;
            #[gfsmith::field(degree = $degree)]
            struct Plain;
            ($degree, [timed::operations::<Normal>(), timed::operations::<Plain>()])
        }),*]
    };
}

/// A debug build serves only to check the code, so one field will do.
#[cfg(debug_assertions)]
fn fields() -> Fields {
    (rows! { "`aes`": (preset = "aes") (degree = 8), }, pairs!(9))
}

#[cfg(not(debug_assertions))]
fn fields() -> Fields {
    let rows = rows! {
        "`aes`": (preset = "aes") (degree = 8),
        "Degree 64": (degree = 64) (degree = 64),
        "`ghash`": (preset = "ghash") (degree = 128),
        "`nist-233`": (preset = "nist-233") (degree = 233),
        "`nist-571`": (preset = "nist-571") (degree = 571),
        "Normal, 64": (degree = 64, basis = "normal") (degree = 64),
        "`nist-233-normal`": (preset = "nist-233-normal") (degree = 233),
        "`nist-571-normal`": (preset = "nist-571-normal") (degree = 571),
        "Kummer over 8": (preset = "aes", normal_element = [7, 6], extension = "kummer") (degree = 24),
        "Kummer over 26": (degree = 26, basis = "normal", extension = "kummer") (degree = 78),
        "Artin-Schreier over 18": (degree = 18, basis = "normal", extension = "artin-schreier") (degree = 36),
        "Witt over 58": (degree = 58, basis = "normal", extension = "artin-schreier-witt") (degree = 232),
        "`binius-128`": (preset = "binius-128") (degree = 128),
        "Normal, GF(7^7)": (characteristic = 7, degree = 7, basis = "normal") (characteristic = 7, degree = 7),
    };
    (rows, pairs!(9 18 33 65 131 233 410))
}

type Fields = (Vec<(&'static str, Vec<Run>)>, Vec<(u32, [Vec<Run>; 2])>);

fn main() {
    let (rows, pairs) = fields();
    let row = |(label, mut runs): (&str, Vec<Run>)| {
        let times = least_times(ROUNDS, &mut runs);
        let slowest = times[3..].iter().copied().fold(0.0, f64::max);
        format!(
            "{label} | {:.0} | {:.2} | {:.1}",
            times[1],
            times[1] / times[2],
            slowest / times[0]
        )
    };
    let heading = "Field | A power, in ns | Over W | The slowest Frobenius, in products";
    publish("Powers", &table(heading, rows.into_iter().map(row)));
    if !std::env::args().any(|word| word == "--write") {
        return;
    }
    let mut all = ["Product", "Power", "Square", "Inverse", "Frobenius, by half the degree"]
        .map(|label| Series { label, line: Vec::new(), circles: Vec::new() });
    for (degree, mut bases) in pairs {
        let times = least_times(ROUNDS, bases.iter_mut().flatten());
        let (normal, plain) = times.split_at(all.len());
        for (series, (normal, plain)) in all.iter_mut().zip(normal.iter().zip(plain)) {
            series.line.push((degree.into(), normal / plain));
        }
    }
    plot(
        "powers",
        "Time in a type-2 normal basis, over a polynomial one",
        0.002..200.0,
        all.into(),
    )
    .unwrap();
}
