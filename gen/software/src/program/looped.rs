//! The routine that each loop of a program is, with its tables.

use super::lanes::{self, Tables};
use super::residues::{self, Packing};
use super::{FunctionId, Kernels, words};
use crate::routine::Constant::{Count, Table};
use crate::routine::{Constants, Routine};

/// A routine's name, its flag, and its own constants.
type Choice = (&'static str, &'static str, Constants);

fn widened<T: Copy + Into<u64>>(values: &[T]) -> Vec<u64> {
    values.iter().map(|&value| value.into()).collect()
}

impl Kernels<'_> {
    /// `None` for straight-line code, and for the loops over whole registers, which have a driver
    /// in each language.
    pub fn routine(self, function: FunctionId) -> Option<Routine> {
        let signature = self.signature(function);
        let (inputs, outputs) = (signature.operands[0], signature.result);
        let (name, flag, mut constants) = match self {
            Self::Lanes(program) => on_lanes(program[function].body.as_loop()?, outputs)?,
            Self::Words(program) => on_words(program[function].body.as_loop()?, outputs),
            Self::Residues(program) => {
                on_residues(program[function].body.as_loop()?, program.prime.0, inputs)
            }
        };
        constants.push(("INPUTS", Count(self.values_for(inputs))));
        constants.push(("OUTPUTS", Count(self.values_for(outputs))));
        Some(Routine::kernel(name, &[flag], constants))
    }
}

fn of_logs(logs: &lanes::Logs) -> Constants {
    ["LOGS", "POWERS"]
        .into_iter()
        .zip(logs.tables().map(|table| Table(16, widened(table))))
        .collect()
}

fn on_words(body: &words::Loop, bits: usize) -> Choice {
    match body {
        words::Loop::Logs(logs) => ("multiply_words_by_logs", "", of_logs(logs)),
        words::Loop::Map(map) => {
            let images = map.images().iter().flat_map(|image| image.digits(bits.div_ceil(32)));
            let images = Table(32, images.map(u64::from).collect());
            ("sum_images", "", vec![("IMAGES", images), ("BITS", Count(map.inputs()))])
        }
    }
}

fn on_lanes(body: &lanes::Loop, bits: usize) -> Option<Choice> {
    Some(match body {
        lanes::Loop::Windows(windows) => {
            let sizes = windows.groups.iter().map(|group| group.len() as u64).collect();
            let offsets = widened(&windows.groups.concat());
            ("sum_windows", "", vec![("SIZES", Table(16, sizes)), ("OFFSETS", Table(16, offsets))])
        }
        lanes::Loop::Tables(tables) => {
            let constants = vec![
                ("ENTRIES", Table(64, tables.entries(bits))),
                ("WORDS", Count(Tables::words(bits))),
                ("COUNT", Count(tables.count())),
                ("WINDOW", Count(tables.window())),
                ("EACH", Count(64usize.div_ceil(tables.window()))),
            ];
            ("sum_entries", if Tables::words(bits) == 1 { "short" } else { "long" }, constants)
        }
        lanes::Loop::Logs(logs) => ("multiply_by_logs", "", of_logs(logs)),
        lanes::Loop::Euclid(modulus) => {
            let words = 2 * lanes::lanes_for(bits) + 2;
            let constants = vec![
                ("MODULUS", Table(64, (0..words).map(|i| modulus.word(i)).collect())),
                ("WORDS", Count(words)),
                ("BITS", Count(modulus.bits())),
            ];
            ("invert_by_euclid", "", constants)
        }
        lanes::Loop::Matrix(_) | lanes::Loop::Rows(_) | lanes::Loop::Planes(_) => return None,
    })
}

fn on_residues(body: &residues::Loop, p: u32, inputs: usize) -> Choice {
    let step = || vec![("PRIME", Count(p as usize)), ("BELOW", Count(inputs / p as usize))];
    match *body {
        residues::Loop::Convolution(None) => ("convolve", "", Vec::new()),
        residues::Loop::Convolution(Some(Packing { slots, width })) => {
            let words = Count(inputs.div_ceil(slots));
            (
                "convolve_packed",
                "",
                vec![("WORDS", words), ("SLOTS", Count(slots)), ("WIDTH", Count(width as usize))],
            )
        }
        residues::Loop::Matrix(ref rows) => {
            let entries = rows.concat();
            let constants = vec![
                ("SIZES", Table(16, rows.iter().map(|row| row.len() as u64).collect())),
                ("COLUMNS", Table(16, entries.iter().map(|entry| entry.0.into()).collect())),
                (
                    "FACTORS",
                    Table(
                        residues::word_bits(p),
                        entries.iter().map(|entry| entry.1.into()).collect(),
                    ),
                ),
            ];
            ("apply_rows", "", constants)
        }
        residues::Loop::Evaluation => ("evaluate", "", step()),
        residues::Loop::Interpolation => ("interpolate", "", step()),
    }
}
