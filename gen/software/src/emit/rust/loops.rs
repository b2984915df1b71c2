//! A loop of a program: its tables, and a call of the runtime's text for it.

use proc_macro2::{Literal, TokenStream};
use quote::quote;

use super::launch::back_ends;
use super::{Reader, number};
use crate::program::{Loop, Program, Tables, lanes_for};

/// The body of a function whose result has `bits` bits.
pub(super) fn body(program: &Program, body: &Loop, bits: usize, reader: Reader) -> TokenStream {
    let lanes = lanes_for(bits);
    let row = |values: &[u128]| {
        let values = values.iter().map(|&value| reader.bits(value));
        quote!([#(#values),*])
    };
    let rows = |rows: &[Vec<u128>]| {
        let rows = rows.iter().map(|values| row(values));
        quote!([#(#rows),*])
    };
    let shorts = |name: TokenStream, values: &[u16]| {
        let (count, values) =
            (number(values.len()), values.iter().copied().map(Literal::u16_unsuffixed));
        quote!(static #name: [u16; #count] = [#(#values),*];)
    };
    match body {
        Loop::Matrix(matrix) => {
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
        Loop::Rows(sum) => {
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
        Loop::Windows(windows) => {
            let sizes: Vec<u16> = windows.groups.iter().map(|group| group.len() as u16).collect();
            let tables =
                [shorts(quote!(SIZES), &sizes), shorts(quote!(OFFSETS), &windows.groups.concat())];
            quote!(#(#tables)* sum_windows(cpu, &SIZES, &OFFSETS, a, b))
        }
        Loop::Planes(planes) => {
            let [nibbles, bytes] = [2 * planes.bytes(), planes.bytes()].map(number);
            let tables = rows(&planes.tables());
            quote! {
                static TABLES: [[u128; #nibbles]; #bytes] = #tables;
                apply_planes(cpu, &TABLES, a)
            }
        }
        Loop::Tables(tables) => {
            let [words, entries, count] =
                [Tables::words(bits), 1 << tables.window(), tables.count()].map(number);
            let tables = tables.entries(bits).into_iter().map(|table| rows(&table));
            quote! {
                static TABLES: [[[u64; #words]; #entries]; #count] = [#(#tables),*];
                apply_tables(cpu, &TABLES, a)
            }
        }
        Loop::Logs(logs) => {
            let [logs, powers] = logs.tables();
            let tables = [shorts(quote!(LOGS), logs), shorts(quote!(POWERS), powers)];
            quote!(#(#tables)* multiply_by_logs(cpu, &LOGS, &POWERS, a, b))
        }
        Loop::Euclid(modulus) => {
            let words =
                row(&(0..2 * lanes + 2).map(|i| modulus.word(i).into()).collect::<Vec<_>>());
            quote!(invert_by_euclid(cpu, &#words, a))
        }
    }
}
