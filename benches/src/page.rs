//! The tables of docs/performance.md, which the benchmarks write themselves.

const PAGE: &str = concat!(env!("CARGO_MANIFEST_DIR"), "/../docs/performance.md");

/// A table in Markdown. The heading and each row have their cells between ` | `.
pub fn table(heading: &str, rows: impl IntoIterator<Item = String>) -> String {
    let rule = "---|".repeat(heading.split(" | ").count());
    rows.into_iter()
        .fold(format!("| {heading} |\n|{rule}\n"), |text, row| text + "| " + &row + " |\n")
}

/// The CPU's name, as Linux gives it. Virtual machines hide all but its family and model.
fn cpu() -> String {
    let facts = std::fs::read_to_string("/proc/cpuinfo").unwrap_or_default();
    let fact = |key: &str| {
        let mut pairs = facts.lines().filter_map(|line| line.split_once(':'));
        pairs.find(|pair| pair.0.trim() == key).map(|pair| pair.1.trim())
    };
    match ["model name", "cpu family", "model"].map(fact) {
        [Some(name), Some(family), Some(model)] => {
            format!("{name}, family {family}, model {model}")
        }
        _ => format!("an unnamed {} CPU", std::env::consts::ARCH),
    }
}

/// Prints some figures, with the CPU that they are from. With the flag `--write`, they also replace
/// what the page has between `<!-- name -->` and `<!-- end -->`.
pub fn publish(name: &str, figures: &str) {
    let text =
        format!("{figures}\n*Timed on {}, with the back end `{}`.*\n", cpu(), gfsmith::backend());
    println!("{name}\n\n{text}");
    if std::env::args().any(|word| word == "--write") {
        assert!(
            !figures.contains("NaN"),
            "a part of the benchmark was left out, so it writes nothing"
        );
        let (page, start) = (std::fs::read_to_string(PAGE).unwrap(), format!("<!-- {name} -->\n"));
        let (before, rest) =
            page.split_once(&start).expect("the page has a place for these figures");
        let after = &rest[rest.find("<!-- end -->").expect("the place has an end")..];
        std::fs::write(PAGE, [before, &start, &text, after].concat()).unwrap();
    }
}
