//! `gfsmith info`.

use serde_json::{Map, Value as Json, json};

use super::source::{Source, to_json};
use super::{note, print};
use crate::algebra::Poly;
use crate::field::{Construction, Field};
use crate::pipeline::{Description, NormalFacts, Resolved, Variant};
use crate::program::Cost;
use crate::spec::{Error, Key};

/// Outside a normal basis the table has m^2 entries of m bits.
const LARGEST_FULL_TABLE: usize = 256;

/// The work for a cross sum grows with the fourth power of the degree.
const SLOW_CROSS_SUM: usize = 1500;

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
        let (description, table) = self.source.with_spec(|spec| {
            let resolved = Resolved::new(spec)?;
            let base = resolved.field.level().base();
            if matches!(base.construction(), Construction::Normal(_))
                && base.degree() > SLOW_CROSS_SUM
            {
                note("counting the cross sum, which at this degree can take minutes");
            }
            let table = self.table.then(|| Table::of(&resolved.field)).transpose()?;
            Ok((resolved.describe()?, table))
        })?;
        print(&if self.json {
            format!("{:#}", as_json(&description, table))
        } else {
            as_text(&description, table)
        })
    }
}

struct Table {
    title: &'static str,
    rows: Vec<Vec<Json>>,
}

impl Table {
    fn of(field: &Field) -> Result<Self, Error> {
        let m = field.degree();
        if let Construction::Normal(normal) = field.level().construction() {
            let row = |image: &Poly| (0..m).map(|j| u8::from(image.bit(j)).into()).collect();
            let rows = normal.table.images().iter().map(row).collect();
            return Ok(Self { title: "Row i holds the coordinates of a * a^(2^i)", rows });
        }
        if m > LARGEST_FULL_TABLE {
            return Err(Error::new(format!(
                "the table of this basis would have {} entries",
                m * m
            ))
            .help(format!(
                "outside a normal basis, --table works up to degree {LARGEST_FULL_TABLE}"
            )));
        }
        let basis: Vec<Poly> = (0..m).map(|i| field.reorder(&Poly::monomial(i))).collect();
        let row = |a: &Poly| basis.iter().map(|b| field.mul(a, b).to_hex(m).into()).collect();
        let rows = basis.iter().map(row).collect();
        Ok(Self { title: "Entry j of row i is the product of basis vectors i and j", rows })
    }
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
    fact("density", &description.density);
    if let Some(normal) = &description.normal {
        let of = if normal.degree == *total_degree { "" } else { "base " };
        fact(&format!("{of}weight"), &normal.weight);
        normal.cross_sum.inspect(|sum| fact(&format!("{of}cross sum"), sum));
        fact(&format!("{of}self-dual"), &if normal.self_dual { "yes" } else { "no" });
    }

    let row = |name: &str, cells: [&dyn std::fmt::Display; 6]| {
        cells.iter().fold(format!("{name:22}"), |row, cell| format!("{row}{cell:>9}"))
    };
    lines.push(
        "\nA product, in operations on 128 bits and estimated cycles (* is the one in use):\n"
            .to_owned(),
    );
    lines.push(row("  strategy", [&"clmul", &"xor", &"and", &"shift", &"shuffle", &"cycles"]));
    for Variant { name, mul, base, .. } in &description.variants {
        let name = format!("{} {name}", if *name == description.strategy { '*' } else { ' ' });
        lines.push(row(
            &name,
            [
                &mul.clmul,
                &mul.xor,
                &mul.and,
                &mul.shift,
                &(mul.shuffle + mul.byte_shuffle),
                &mul.time().div_ceil(10),
            ],
        ));
        lines.extend(base.map(|counts| format!("      {counts}")));
    }
    if let Some(Table { title, rows }) = table {
        lines.push(format!("\n{title}:\n"));
        let cell = |cell: &Json| cell.as_str().map_or_else(|| cell.to_string(), str::to_owned);
        lines.extend(rows.iter().map(|row| row.iter().map(cell).collect::<Vec<_>>().join(" ")));
    }
    lines.join("\n")
}

fn as_json(description: &Description, table: Option<Table>) -> Json {
    let cost = |cost: &Cost| json!({"clmul": cost.clmul, "xor": cost.xor, "and": cost.and, "shift": cost.shift, "shuffle": cost.shuffle + cost.byte_shuffle, "table_reads": cost.leaks});
    let variant = |variant: &Variant| {
        let mut spec = description.spec.clone();
        spec.set(Key::Strategy, variant.name.clone());
        let mut json = json!({"name": variant.name, "spec": to_json(&spec), "mul": cost(&variant.mul), "square": cost(&variant.square)});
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
    if let Some(table) = table {
        json["table"] = table.rows.into();
    }
    json
}
