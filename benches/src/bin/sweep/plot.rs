//! The sweep, as a plot.

use gfsmith_benches::{Series, plot};

use super::Field;

pub fn draw(fields: &[Field], clmul: f64, name: &str) {
    let points = |is_second: bool, time: &dyn Fn(&Field) -> f64| -> Vec<(f64, f64)> {
        let fields = fields.iter().filter(|field| field.is_second == is_second);
        fields.map(|field| (field.degree as f64, time(field))).collect()
    };
    let line = |label, line| Series { label, line, circles: Vec::new() };
    let auto = |label, is_second| Series {
        label,
        line: points(is_second, &|field| field.time(field.auto)),
        circles: points(is_second, &|field| field.best().time),
    };
    let limit =
        |field: &Field| clmul * field.ways.iter().map(|way| way.clmul).min().unwrap_or(0) as f64;
    let mut all = vec![line("The generic path", points(false, &|field| field.time("generic")))];
    if cfg!(feature = "bases") {
        all.push(auto("auto, with GFNI if the CPU has it (circles: the best strategy)", true));
        all.push(auto("auto, AVX2 alone", false));
    } else {
        all.push(auto("auto, dense modulus (circles: the best strategy)", true));
        all.push(auto("auto, sparse modulus", false));
        all.push(line("The clmul limit: the fewest that any strategy uses", points(false, &limit)));
    }
    plot(name, "Nanoseconds a product", 0.5..1000.0, all).unwrap();
}
