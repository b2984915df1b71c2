//! A program on words, as functions on arrays.

use proc_macro2::{Literal, TokenStream};
use quote::{format_ident, quote};

use super::{Reader, doc, number};
use crate::emit::words::{Argument, Statement, Syntax, statements, unread};
use crate::emit::{Module, operand};
use crate::program::FunctionId;
use crate::program::words::{Body, Code, Program, words_for};

struct Rust;

impl Syntax for Rust {
    fn number(&self, value: u32) -> String {
        format!("{value:#x}")
    }

    fn primitive(&self, name: &str) -> String {
        format!("word::{name}")
    }

    fn word(&self, array: &str, index: usize, _: usize) -> String {
        format!("{array}[{index}]")
    }
}

fn tokens(text: &str) -> TokenStream {
    text.parse().expect("an expression is tokens")
}

/// An array, by value. An operand is a reference to one.
fn array(argument: &Argument, operands: &[String]) -> TokenStream {
    match argument {
        Argument::Array(name) if operands.contains(name) => tokens(&format!("*{name}")),
        Argument::Array(name) => tokens(name),
        Argument::Words(words) => tokens(&format!("[{}]", words.join(", "))),
    }
}

fn body(
    program: &Program,
    id: FunctionId,
    code: &Code,
    operands: &[String],
    reader: Reader,
) -> TokenStream {
    let (lines, result) = statements(program, id, code, &Rust);
    let borrowed = |argument: &Argument| match argument {
        Argument::Array(name) if operands.contains(name) => tokens(name),
        _ => [quote!(&), array(argument, operands)].into_iter().collect(),
    };
    let count = lines.len();
    let is_result = |name: &str| matches!(&result, Argument::Array(array) if array == name);
    let mut tail = Some(array(&result, operands));
    let statement = |(i, statement): (usize, Statement)| match statement {
        Statement::Comment(text) => reader.comment(Some(text)).into_iter().collect(),
        Statement::Long { name, value } => tokens(&format!("let {name} = {value};")),
        Statement::Let { name, value } => tokens(&format!("let {name}: u32 = {value};")),
        Statement::Call { name, function, arguments, rounds } => {
            let (variable, function) =
                (format_ident!("{name}"), format_ident!("{}", program[function].signature.name));
            let (all, first, last) = (
                Vec::from_iter(arguments.iter().map(borrowed)),
                array(&arguments[0], operands),
                number(rounds),
            );
            let rest = &all[1..];
            match rounds {
                1 if i + 1 == count && is_result(&name) => {
                    tail.take().map(|_| quote!(#function(#(#all),*))).unwrap_or_default()
                }
                1 => quote!(let #variable = #function(#(#all),*);),
                _ => quote! {
                    let mut #variable = #first;
                    for _ in 0..#last {
                        #variable = #function(&#variable #(, #rest)*);
                    }
                },
            }
        }
    };
    let lines: TokenStream = lines.into_iter().enumerate().map(statement).collect();
    quote!(#lines #tail)
}

/// The module `kernels`.
pub(super) fn kernels(module: &Module, program: &Program, reader: Reader) -> TokenStream {
    let function = |id: FunctionId| {
        let signature = &program[id].signature;
        let (name, doc, words) =
            (format_ident!("{}", signature.name), doc(&signature.doc), words_for(signature.result));
        let (mut operands, result): (Vec<String>, _) =
            ((0..signature.operands.len()).map(operand).collect(), number(words));
        let body = match &program[id].body {
            Body::Code(code) => {
                let (body, unread) =
                    (body(program, id, code, &operands, reader), unread(program, id, code));
                operands
                    .iter_mut()
                    .filter(|name| unread.contains(name))
                    .for_each(|name| name.insert(0, '_'));
                body
            }
            Body::Matrix(map) => {
                let row = |image: &gfsmith_math::algebra::Poly| {
                    let words = image.digits(words).into_iter().map(Literal::u32_unsuffixed);
                    quote!([#(#words),*])
                };
                let (rows, count) = (map.images().iter().map(row), number(map.inputs()));
                quote!(static IMAGES: [[u32; #result]; #count] = [#(#rows),*]; word::sum_images(&IMAGES, a))
            }
        };
        let operands = operands.iter().map(|name| format_ident!("{name}"));
        let lengths = signature.operands.iter().map(|&bits| number(words_for(bits)));
        quote! {
            #doc
            #[inline]
            pub fn #name(#(#operands: &[u32; #lengths]),*) -> [u32; #result] {
                #body
            }
        }
    };
    let functions = module.product_first().into_iter().map(function);
    quote! {
        /// A polynomial is an array of 32-bit words, the lowest first.
        #[allow(clippy::precedence)]
        mod kernels {
            pub use ::gfsmith::__private::*;

            #(#functions)*
        }
    }
}
