//! A loop of a program: its tables, and a use of the header's text for it.

use gfsmith_templates::CTable;

use super::{Width, word};
use crate::program::Loop;

/// The tables and the statements of the function `name`, whose result has `lanes` lanes.
pub(super) fn body(body: &Loop, name: &str, lanes: usize, width: Width) -> (Vec<CTable>, Vec<String>) {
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
    let v = width.lanes;
    let (tables, text) = match body {
        Loop::Matrix(matrix) => (
            vec![of_lanes("diagonals", &matrix.masks.concat().concat())],
            format!("GFSMITH1_APPLY_MATRIX({v}, r, {name}_diagonals, a, {}, {lanes});", matrix.masks[0].len() / 8),
        ),
        Loop::Windows(windows) => {
            let sizes: Vec<u16> = windows.groups.iter().map(|group| group.len() as u16).collect();
            (
                vec![shorts("sizes", &sizes), shorts("offsets", &windows.groups.concat())],
                format!("GFSMITH1_SUM_WINDOWS({v}, r, {name}_sizes, {name}_offsets, a, b, {}, {lanes});", sizes.len()),
            )
        }
        Loop::Planes(planes) => {
            let (columns, count, bytes) = (lanes.div_ceil(16), lanes.min(16), planes.bytes());
            (
                vec![of_lanes("tables", &planes.tables().concat())],
                format!("GFSMITH1_APPLY_PLANES({v}, r, {name}_tables, a, {columns}, {count}, {bytes});"),
            )
        }
        Loop::Tables(tables) => {
            let entries = tables.entries().iter().flatten().flat_map(|entry| entry.lanes(lanes));
            let (window, count) = (tables.window(), tables.entries().len());
            (
                vec![of_lanes("tables", &entries.collect::<Vec<_>>())],
                format!("GFSMITH1_APPLY_TABLES(r, {name}_tables, a, {window}, {count}, {lanes});"),
            )
        }
        Loop::Logs(logs) => {
            let [logs, powers] = logs.tables();
            let log = |operand: &str| format!("{name}_logs[{operand}[0] % {}]", logs.len());
            (
                vec![shorts("logs", logs), shorts("powers", powers)],
                format!("gfsmith1_store(r, 0, gfsmith1_make({name}_powers[{} + {}], 0));", log("a"), log("b")),
            )
        }
        Loop::Euclid(modulus) => {
            let words = 2 * lanes;
            (
                vec![of_lanes("modulus", &modulus.lanes(lanes + 1))],
                format!("uint64_t room[{}];\ngfsmith1_euclid(r, {name}_modulus, a, {words}, room);", 4 * (words + 2)),
            )
        }
    };
    (tables, text.lines().map(str::to_owned).collect())
}
