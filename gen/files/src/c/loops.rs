//! A loop over whole registers: its tables, and a use of the support code's macro for it.

use gfsmith_software::program::FunctionId;
use gfsmith_software::program::lanes::{Loop, Program, Rows, lanes_for};
use gfsmith_templates::CTable;

use super::{Width, word};

/// The tables and the statements of a function.
pub(super) fn driven(
    program: &Program,
    function: FunctionId,
    prefix: &str,
    width: Width,
) -> (Vec<CTable>, Vec<String>) {
    let (signature, v) = (&program[function].signature, width.lanes);
    let (name, lanes) = (&format!("{prefix}_{}", signature.name), lanes_for(signature.result));
    let of_lanes = |part: &str, values: &[u128]| {
        let words: Vec<String> = values
            .iter()
            .flat_map(|&lane| [word(lane as u64), word((lane >> 64) as u64)])
            .collect();
        let rows = words.chunks(4).map(|row| row.join(", ")).collect();
        CTable { name: format!("{name}_{part}"), element: "uint64_t".to_owned(), rows }
    };
    let (tables, text) = match program[function].body.as_loop() {
        Some(Loop::Matrix(matrix)) => (
            vec![of_lanes("diagonals", &matrix.masks.concat().concat())],
            format!(
                "GFSMITH2_APPLY_MATRIX({v}, r, {name}_diagonals, {}, {}, {})",
                ["a, a, 1", "a, b, 2"][matrix.vectors - 1],
                matrix.words(),
                matrix.masks.len()
            ),
        ),
        Some(Loop::Rows(rows)) => {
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
        Some(Loop::Planes(planes)) => {
            let (columns, count, bytes) = (lanes.div_ceil(16), lanes.min(16), planes.bytes());
            (
                vec![of_lanes("tables", &planes.tables().concat())],
                format!(
                    "GFSMITH2_APPLY_PLANES({v}, r, {name}_tables, a, {columns}, {count}, {bytes});"
                ),
            )
        }
        _ => unreachable!("any other loop is a routine"),
    };
    (tables, text.lines().map(str::to_owned).collect())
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
