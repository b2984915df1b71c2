//! A loop over whole registers: its tables, and a call of the runtime's driver for it.

use proc_macro2::TokenStream;
use quote::quote;

use super::launch::back_ends;
use super::{Reader, number};
use crate::program::FunctionId;
use crate::program::lanes::{Loop, Program};

pub(super) fn driven(program: &Program, function: FunctionId, reader: Reader) -> TokenStream {
    let row = |values: &[u128]| {
        let values = values.iter().map(|&value| reader.bits(value));
        quote!([#(#values),*])
    };
    let rows = |rows: &[Vec<u128>]| {
        let rows = rows.iter().map(|values| row(values));
        quote!([#(#rows),*])
    };
    match program[function].body.as_loop() {
        Some(Loop::Matrix(matrix)) => {
            let lanes = matrix.masks.iter().map(|masks| {
                let words = masks.chunks(8).map(|word| word.iter().map(|masks| row(masks)));
                let words = words.map(|rows| quote!(Diagonals([#(#rows),*])));
                quote!([#(#words),*])
            });
            let [words, out] = [matrix.words(), matrix.masks.len()].map(number);
            let vectors = &[quote!(a), quote!(b)][..matrix.vectors];
            let cpus = back_ends(program.target.cpus);
            quote! {
                static MATRIX: [[Diagonals; #words]; #out] = [#(#lanes),*];
                apply_matrix(Within::<{ #cpus.0 }>, &MATRIX, [#(#vectors),*])
            }
        }
        Some(Loop::Rows(sum)) => {
            let (fours, term) =
                (sum.fours(), quote::format_ident!("{}", program[sum.term].signature.name));
            let [count, columns, length] =
                [sum.rows.len(), fours[0].len(), fours.len()].map(number);
            let fours =
                fours.iter().map(|four| four.iter().map(|column| row(column)).collect::<Vec<_>>());
            let fours = fours.map(|columns| quote!(Rows([#(#columns),*])));
            quote! {
                static ROWS: [Rows<#columns>; #length] = [#(#fours),*];
                sum_rows!(cpu, #term, &ROWS, #count, a)
            }
        }
        Some(Loop::Planes(planes)) => {
            let [nibbles, bytes] = [2 * planes.bytes(), planes.bytes()].map(number);
            let tables = rows(&planes.tables());
            quote! {
                static TABLES: [[u128; #nibbles]; #bytes] = #tables;
                apply_planes(cpu, &TABLES, a)
            }
        }
        _ => unreachable!("any other loop is a routine"),
    }
}
