//! A loop of a program: its tables, and a use of the header's text for it.

use gfsmith_software::program::{Loop, Program, Rows, Tables, lanes_for};
use gfsmith_templates::CTable;

use super::{Width, word};

/// The tables and the statements of the function `name`, whose result has `bits` bits.
pub(super) fn body(
    program: &Program,
    body: &Loop,
    [prefix, name]: [&str; 2],
    bits: usize,
    width: Width,
) -> (Vec<CTable>, Vec<String>) {
    let table = |part: &str, element, values: Vec<String>, per_row| CTable {
        name: format!("{name}_{part}"),
        element,
        rows: values.chunks(per_row).map(|row| row.join(", ")).collect(),
    };
    let of_lanes = |part: &str, values: &[u128]| {
        let words = values.iter().flat_map(|&lane| [word(lane as u64), word((lane >> 64) as u64)]);
        table(part, "uint64_t", words.collect(), 4)
    };
    let shorts = |part: &str, values: &[u16]| {
        table(part, "uint16_t", values.iter().map(u16::to_string).collect(), 16)
    };
    let (v, lanes) = (width.lanes, lanes_for(bits));
    let (tables, text) = match body {
        Loop::Matrix(matrix) => (
            vec![of_lanes("diagonals", &matrix.masks.concat().concat())],
            format!(
                "GFSMITH2_APPLY_MATRIX({v}, r, {name}_diagonals, {}, {}, {})",
                ["a, a, 1", "a, b, 2"][matrix.vectors - 1],
                matrix.words(),
                matrix.masks.len()
            ),
        ),
        Loop::Rows(rows) => {
            let across = if width.suffix.is_empty() {
                format!("GFSMITH2_TRY_ACROSS({name})\n")
            } else {
                String::new()
            };
            (
                vec![of_lanes("rows", &rows.fours().concat().concat())],
                across + &sum_rows(program, rows, [prefix, name], width, "ROWS"),
            )
        }
        Loop::Windows(windows) => {
            let sizes: Vec<u16> = windows.groups.iter().map(|group| group.len() as u16).collect();
            (
                vec![shorts("sizes", &sizes), shorts("offsets", &windows.groups.concat())],
                format!(
                    "GFSMITH2_SUM_WINDOWS({v}, r, {name}_sizes, {name}_offsets, a, b, {}, {lanes});",
                    sizes.len()
                ),
            )
        }
        Loop::Planes(planes) => {
            let (columns, count, bytes) = (lanes.div_ceil(16), lanes.min(16), planes.bytes());
            (
                vec![of_lanes("tables", &planes.tables().concat())],
                format!(
                    "GFSMITH2_APPLY_PLANES({v}, r, {name}_tables, a, {columns}, {count}, {bytes});"
                ),
            )
        }
        Loop::Tables(tables) => {
            let entries =
                tables.entries(bits).concat().concat().into_iter().map(|w| word(w as u64));
            let (window, count, words) = (tables.window(), tables.count(), Tables::words(bits));
            (
                vec![table("tables", "uint64_t", entries.collect(), 4)],
                format!("GFSMITH2_APPLY_TABLES(r, {name}_tables, a, {window}, {count}, {words});"),
            )
        }
        Loop::Logs(logs) => {
            let [logs, powers] = logs.tables();
            let log = |operand: &str| format!("{name}_logs[{operand}[0] % {}]", logs.len());
            (
                vec![shorts("logs", logs), shorts("powers", powers)],
                format!(
                    "gfsmith2_store(r, 0, gfsmith2_make({name}_powers[{} + {}], 0));",
                    log("a"),
                    log("b")
                ),
            )
        }
        Loop::Euclid(modulus) => {
            let words = 2 * lanes;
            (
                vec![of_lanes("modulus", &modulus.lanes(lanes + 1))],
                format!(
                    "uint64_t room[{}];\ngfsmith2_euclid(r, {name}_modulus, a, {words}, room);",
                    4 * (words + 2)
                ),
            )
        }
    };
    // A copy for wide registers shares them.
    (
        if width.suffix.is_empty() { tables } else { Vec::new() },
        text.lines().map(str::to_owned).collect(),
    )
}

/// The sum over the rows of the function `name`, by the macro whose name ends in `kind`.
pub(super) fn sum_rows(
    program: &Program,
    rows: &Rows,
    [prefix, name]: [&str; 2],
    width: Width,
    kind: &str,
) -> String {
    let (Width { lanes: v, suffix, .. }, term) = (width, &program[rows.term].signature);
    let (count, [inputs, columns, outputs]) =
        (rows.rows.len(), [term.operands[0], term.operands[1], term.result].map(lanes_for));
    format!(
        "GFSMITH2_SUM_{kind}({v}, {prefix}_{}{suffix}, {name}_rows, {count}, {inputs}, {columns}, {outputs})",
        term.name
    )
}
