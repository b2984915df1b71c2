//! One function of a program, as safe Rust that is generic over the runtime's back ends.

use std::cell::Cell;

use proc_macro2::{Ident, TokenStream};
use quote::{format_ident, quote};

use super::{Reader, loops, number};
use crate::emit::{Array, Module, Primitive};
use crate::program::{
    Binary, Body, Call, Code, FunctionId, Loop, Node, Schedule, Statement, Value, lanes_for,
};

pub(super) fn function(module: &Module, id: FunctionId, reader: Reader) -> TokenStream {
    let function = &module.program()[id];
    let (mut body, mut uses_cpu) = match &function.body {
        Body::Code(code) => {
            let schedule = Schedule::new(code);
            let printer =
                Printer { module, id, code, schedule, reader, uses_cpu: Cell::new(false) };
            (printer.body(), printer.uses_cpu.get())
        }
        Body::Loop(body) => (
            loops::body(module.program(), body, function.signature.result, reader),
            !matches!(body, Loop::Matrix(_)),
        ),
    };
    if !function.is_inline() {
        (body, uses_cpu) = (quote!(cpu.outlined(#[inline(always)] move || { #body })), true);
    }

    let signature = &function.signature;
    let (name, doc) = (format_ident!("{}", signature.name), format!(" {}", signature.doc));
    let cpu = if uses_cpu { quote!(cpu) } else { quote!(_cpu) };
    let lanes = |bits: usize| number(lanes_for(bits));
    let operands = (0..signature.operands.len())
        .map(|i| if module.reads(id, i) { operand(i) } else { format_ident!("_") });
    let (lengths, result) =
        (signature.operands.iter().copied().map(lanes), lanes(signature.result));
    quote! {
        #[doc = #doc]
        #[inline(always)]
        fn #name<B: Backend>(#cpu: B, #(#operands: &[B::Lane; #lengths]),*) -> [B::Lane; #result] {
            #body
        }
    }
}

fn operand(index: usize) -> Ident {
    format_ident!("{}", crate::emit::operand(index))
}

struct Printer<'a> {
    module: &'a Module<'a>,
    id: FunctionId,
    code: &'a Code,
    schedule: Schedule<'a>,
    reader: Reader,
    uses_cpu: Cell<bool>,
}

impl Printer<'_> {
    fn body(&self) -> TokenStream {
        let tail = self.module.tail_call(self.id, self.code);
        let mut body = TokenStream::new();
        for Statement { value, comment } in &self.schedule.statements {
            let name = self.variable(*value);
            body.extend(self.reader.comment(*comment));
            body.extend(match &self.code.nodes[value.index()] {
                _ if tail == Some(*value) => return quote_tail(body, self.expression(*value)),
                Node::Call(call) if call.rounds > 1 => {
                    let (start, rounds) =
                        (self.array(&call.operands[0], false), number(call.rounds));
                    let round = self.call(call, quote!(&#name));
                    quote!(let mut #name = #start; for _ in 0..#rounds { #name = #round; })
                }
                _ => {
                    let expression = self.expression(*value);
                    quote!(let #name = #expression;)
                }
            });
        }
        quote_tail(body, self.array(&self.code.result, false))
    }

    fn cpu(&self) -> TokenStream {
        self.uses_cpu.set(true);
        quote!(cpu)
    }

    fn variable(&self, value: Value) -> Option<Ident> {
        self.schedule.name(value).map(|name| format_ident!("{name}"))
    }

    /// These lanes as an array, or as a reference to one.
    fn array(&self, lanes: &[Value], borrowed: bool) -> TokenStream {
        let borrow = borrowed.then(|| quote!(&));
        match self.module.array_of(self.id, self.code, lanes) {
            Some(Array::Operand(index)) if self.variable(lanes[0]).is_none() => {
                let (operand, copy) = (operand(index), (!borrowed).then(|| quote!(*)));
                quote!(#copy #operand)
            }
            Some(Array::Result(call)) => {
                let result = self.variable(call);
                quote!(#borrow #result)
            }
            _ => {
                let lanes = lanes.iter().map(|&lane| self.read(lane));
                quote!(#borrow [#(#lanes),*])
            }
        }
    }

    fn call(&self, call: &Call, first: TokenStream) -> TokenStream {
        let (function, cpu) =
            (format_ident!("{}", self.module.program()[call.function].signature.name), self.cpu());
        let rest = call.operands[1..].iter().map(|lanes| self.array(lanes, true));
        quote!(#function(#cpu, #first #(, #rest)*))
    }

    fn read(&self, value: Value) -> TokenStream {
        self.variable(value).map_or_else(|| self.expression(value), |name| quote!(#name))
    }

    /// Reads an operand of `outer`, or a receiver, with brackets where they are needed.
    fn read_within(&self, value: Value, outer: Option<Binary>) -> TokenStream {
        let tokens = self.read(value);
        match self.code.nodes[value.index()] {
            Node::Binary(inner @ (Binary::Xor | Binary::And), ..)
                if outer != Some(inner) && self.schedule.name(value).is_none() =>
            {
                quote!((#tokens))
            }
            _ => tokens,
        }
    }

    fn expression(&self, value: Value) -> TokenStream {
        match self.code.nodes[value.index()] {
            Node::Input { operand: index, lane } => {
                let (operand, lane) = (operand(index), number(lane));
                quote!(#operand[#lane])
            }
            Node::Output { call, lane } => {
                let (result, lane) = (self.variable(call), number(lane));
                quote!(#result[#lane])
            }
            Node::Const(bits) => {
                let (cpu, bits) = (self.cpu(), self.reader.bits(bits));
                quote!(#cpu.constant(#bits))
            }
            Node::Call(ref call) => self.call(call, self.array(&call.operands[0], true)),
            Node::Binary(op @ (Binary::Xor | Binary::And), a, b) => {
                let [a, b] = [a, b].map(|value| self.read_within(value, Some(op)));
                if op == Binary::Xor { quote!(#a ^ #b) } else { quote!(#a & #b) }
            }
            ref node => {
                let (Primitive { name, takes_cpu, number: last }, mut reads) =
                    (Primitive::of(node), node.reads());
                let receiver =
                    if takes_cpu { self.cpu() } else { self.read_within(reads.remove(0), None) };
                let last = last.map(|n| {
                    if takes_cpu { self.reader.bits(n.into()) } else { number(n as usize) }
                });
                let arguments =
                    reads.into_iter().map(|read| self.read(read)).chain(last.map(|n| quote!(#n)));
                let name = format_ident!("{name}");
                quote!(#receiver.#name(#(#arguments),*))
            }
        }
    }
}

fn quote_tail(mut body: TokenStream, tail: TokenStream) -> TokenStream {
    body.extend(tail);
    body
}
