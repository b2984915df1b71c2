//! `gfsmith info`.

use gfsmith_math::spec::{Error, Key};
use gfsmith_software::pipeline::Resolved;
use serde_json::{Map, Value as Json, json};

use super::json::to_json;
use super::source::Source;
use super::table::Table;
use super::{note, print, spinner};
use crate::Cost;
use crate::describe::{Description, NormalFacts, SliceLayout, Variant};

#[derive(clap::Args)]
pub struct Arguments {
    /// Print JSON
    #[arg(long)]
    json: bool,
    /// Print the multiplication table too
    #[arg(long)]
    table: bool,
    #[command(flatten)]
    source: Source,
}

impl Arguments {
    pub fn run(self) -> Result<(), Error> {
        let spinner = spinner("building the field");
        let (description, table) = self.source.with_spec(|spec| {
            let resolved = Resolved::new(spec)?;
            if super::table::is_slow_to_describe(&resolved.field) {
                note("counting the cross sum, which at this degree can take minutes");
            }
            spinner.set_message("counting the density, and each strategy's operations");
            let table = self.table.then(|| super::table::table(&resolved.field)).transpose()?;
            Ok((crate::describe::description(&resolved)?, table))
        })?;
        print(&if self.json {
            format!("{:#}", as_json(&description, table))
        } else {
            as_text(&description, table)
        })
    }
}

/// The kinds of operation that a field's programs have, each with its count.
fn counts(cost: &Cost, characteristic: u32) -> Vec<(&'static str, u64)> {
    let Cost {
        clmul,
        xor,
        and,
        shift,
        shuffle,
        byte_shuffle,
        leaks,
        products,
        sums,
        reductions,
        ..
    } = *cost;
    match characteristic {
        2 => vec![
            ("clmul", clmul),
            ("xor", xor),
            ("and", and),
            ("shift", shift),
            ("shuffle", shuffle + byte_shuffle),
            ("table_reads", leaks),
        ],
        _ => vec![("products", products), ("sums", sums), ("reductions", reductions)],
    }
}

/// What to say where `working` storage is that many times faster.
pub fn advice(gain: u64) -> String {
    format!(
        "With storage = \"working\", a product is about {gain} times faster without GFNI (an estimate). \
         Each way in or out then costs a change of basis."
    )
}

fn as_text(description: &Description, table: Option<Table>) -> String {
    let Description { characteristic, total_degree, .. } = description;
    let mut lines = vec![format!("GF({characteristic}^{total_degree})"), String::new()];
    lines.extend(description.spec.lines());
    lines.extend([String::new(), description.encoding.clone(), String::new()]);
    let mut fact =
        |name: &str, value: &dyn std::fmt::Display| lines.push(format!("{name:16}{value}"));
    fact("characteristic", characteristic);
    fact("total degree", total_degree);
    fact("one", &description.one);
    fact(
        "primitive",
        &description.primitive.map_or("not known", |is| if is { "yes" } else { "no" }),
    );
    fact("density", &description.density);
    if let Some(normal) = &description.normal {
        let of = if normal.degree == *total_degree { "" } else { "base " };
        fact(&format!("{of}weight"), &normal.weight);
        normal.cross_sum.inspect(|sum| fact(&format!("{of}cross sum"), sum));
        fact(&format!("{of}self-dual"), &if normal.self_dual { "yes" } else { "no" });
    }

    let row = |name: &str, cells: Vec<String>| {
        cells.iter().fold(format!("{name:22}"), |row, cell| format!("{row}{cell:>12}"))
    };
    let cells = |cost: &Cost| {
        [counts(cost, *characteristic), vec![("cycles", cost.time().div_ceil(10))]].concat()
    };
    let unit = if *characteristic == 2 { 128 } else { 64 };
    lines.push(format!(
        "\nA product, in operations on {unit} bits and estimated cycles (* is the one in use):\n"
    ));
    lines.push(row(
        "  strategy",
        cells(&Cost::default()).iter().map(|cell| cell.0.to_owned()).collect(),
    ));
    for Variant { name, mul, base, .. } in &description.variants {
        let name = format!("{} {name}", if *name == description.strategy { '*' } else { ' ' });
        lines.push(row(&name, cells(mul).iter().map(|cell| cell.1.to_string()).collect()));
        lines.extend(base.map(|counts| format!("      {counts}")));
    }
    lines.extend(description.with_gfni.map(|cost| {
        format!("\nOn a CPU with GFNI it takes {cost}: about {} cycles.", cost.time().div_ceil(10))
    }));
    lines.extend(description.working_gain.map(|gain| format!("\n{}", advice(gain))));
    for layouts in description.slices.chunk_by(|a, b| a.with_gfni == b.with_gfni) {
        let cpu = if layouts[0].with_gfni { " with GFNI" } else { "" };
        lines.push(format!(
            "\nProducts of slices{cpu}, in estimated cycles an element (* is the cheapest):\n"
        ));
        for SliceLayout { name, method, is_chosen, cycles, is_bound, .. } in layouts {
            let (mark, bound) =
                (if *is_chosen { '*' } else { ' ' }, if *is_bound { "over " } else { "" });
            lines.push(format!("{mark} {name:20}{:>12}  {method}", format!("{bound}{cycles:.1}")));
        }
    }
    if let Some(Table { title, rows }) = table {
        lines.push(format!("\n{title}:\n"));
        let cell = |cell: &Json| cell.as_str().map_or_else(|| cell.to_string(), str::to_owned);
        lines.extend(rows.iter().map(|row| row.iter().map(cell).collect::<Vec<_>>().join(" ")));
    }
    lines.join("\n")
}

fn as_json(description: &Description, table: Option<Table>) -> Json {
    let cost = |cost: &Cost| -> Json {
        counts(cost, description.characteristic)
            .into_iter()
            .map(|(name, count)| (name, Json::from(count)))
            .collect()
    };
    let variant = |variant: &Variant| {
        let mut spec = description.spec.clone();
        spec.set(Key::Strategy, variant.name.clone());
        let mut json = json!({
            "name": variant.name, "spec": to_json(&spec),
            "mul": cost(&variant.mul), "square": cost(&variant.square),
        });
        if let Some(base) = variant.base {
            json["base"] = json!({
                "degree": base.degree,
                "products": base.products,
                "sums": base.sums,
                "times_a": base.times_a,
                "times_constant": base.times_constant,
            });
        }
        json
    };
    let mut json = json!({
        "spec": to_json(&description.spec),
        "characteristic": description.characteristic,
        "total_degree": description.total_degree,
        "one": description.one,
        "density": description.density,
        "primitive": description.primitive,
    });
    if let Some(NormalFacts { degree, weight, cross_sum, self_dual }) = description.normal {
        let facts = if degree == description.total_degree {
            &mut json
        } else {
            json["base"] = Map::from_iter([("degree".to_owned(), degree.into())]).into();
            &mut json["base"]
        };
        facts["weight"] = weight.into();
        if let Some(sum) = cross_sum {
            facts["cross_sum"] = sum.into();
        }
        facts["self_dual"] = self_dual.into();
    }
    json["strategy"] = description.strategy.as_str().into();
    json["strategies"] = description.variants.iter().map(|variant| variant.name.as_str()).collect();
    json["variants"] = description.variants.iter().map(variant).collect();
    let layout = |layout: &SliceLayout| {
        let SliceLayout { name, with_gfni, is_chosen, cycles, is_bound, .. } = layout;
        json!({"name": name, "gfni": with_gfni, "chosen": is_chosen, "cycles": cycles, "bound": is_bound})
    };
    json["slices"] = description.slices.iter().map(layout).collect();
    if let Some(gain) = description.working_gain {
        json["working_gain"] = gain.into();
    }
    if let Some(table) = table {
        json["table"] = table.rows.into();
    }
    json
}
