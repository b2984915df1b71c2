//! Builds straight-line code: shares equal nodes, and drops what the result does not need.
//!
//! Each kind of value adds its own operations, which fold by what is known of their operands.

use std::collections::HashMap;

use super::{Body, Call, Code, FunctionId, Isa, Node, Phase, Program, Signature, Value};

/// A function under construction.
pub struct Builder<'p, I: Isa> {
    /// For defining the functions that this one calls.
    pub program: &'p mut Program<I>,
    pub(super) nodes: Vec<Node<I>>,
    pub(super) known: Vec<I::Known>,
    phase_of: Vec<usize>,
    phases: Vec<Phase>,
    interned: HashMap<Node<I>, Value>,
}

impl<I: Isa> Program<I> {
    /// Builds a straight-line function. `build` gets the values of each operand.
    pub fn define(
        &mut self,
        signature: Signature,
        build: impl FnOnce(&mut Builder<I>, &[Vec<Value>]) -> Vec<Value>,
    ) -> FunctionId {
        let (mut builder, inputs) = Builder::new(self, &signature.operands);
        let mut result = build(&mut builder, &inputs);
        result.resize(I::values_for(signature.result), Builder::<I>::ZERO);
        let code = builder.finish(result);
        self.add(signature, Body::Code(code))
    }
}

impl<'p, I: Isa> Builder<'p, I> {
    pub const ZERO: Value = Value(0);

    /// The code that `build` makes from operands of these lengths in coordinates.
    pub fn build(
        program: &'p mut Program<I>,
        operands: &[usize],
        build: impl FnOnce(&mut Builder<I>, &[Vec<Value>]) -> Vec<Value>,
    ) -> Code<I> {
        let (mut builder, inputs) = Self::new(program, operands);
        let result = build(&mut builder, &inputs);
        builder.finish(result)
    }

    fn new(program: &'p mut Program<I>, operands: &[usize]) -> (Self, Vec<Vec<Value>>) {
        let phases = vec![Phase { prefix: "t", comment: String::new() }];
        let (nodes, known, phase_of, interned) = Default::default();
        let mut builder = Self { program, nodes, known, phase_of, phases, interned };
        builder.any(Node::Const(I::Const::default()), 0);
        let mut inputs = Vec::new();
        for (operand, &length) in operands.iter().enumerate() {
            inputs.push(builder.array(length, &|index| Node::Input { operand, index }));
        }
        (builder, inputs)
    }

    /// The value of an equal node, if there is one.
    pub(super) fn find(&self, node: &Node<I>) -> Option<Value> {
        self.interned.get(node).copied()
    }

    pub(super) fn push(&mut self, node: Node<I>, known: I::Known) -> Value {
        let value = Value(self.nodes.len() as u32);
        self.nodes.push(node.clone());
        self.known.push(known);
        self.phase_of.push(self.phases.len() - 1);
        self.interned.insert(node, value);
        value
    }

    /// A node that may give any value of so many coordinates.
    fn any(&mut self, node: Node<I>, coordinates: usize) -> Value {
        self.find(&node).unwrap_or_else(|| {
            let known = I::of_any(self, &node, coordinates);
            self.push(node, known)
        })
    }

    /// The values of an operand, or of a call's result, of `length` coordinates.
    fn array(&mut self, length: usize, node: &dyn Fn(usize) -> Node<I>) -> Vec<Value> {
        let mut values = Vec::new();
        for i in 0..I::values_for(length) {
            values.push(self.any(node(i), I::COORDINATES.min(length - I::COORDINATES * i)));
        }
        values
    }

    /// Starts a commented stretch, whose variables are named after `prefix`.
    pub fn phase(&mut self, prefix: &'static str, comment: impl Into<String>) {
        self.phases.push(Phase { prefix, comment: comment.into() });
    }

    /// The result of a call. A short operand is padded with zeros.
    pub fn call(&mut self, function: FunctionId, operands: &[&[Value]]) -> Vec<Value> {
        self.repeat(function, operands, 1)
    }

    /// Calls `rounds` times, each time with the last result as the first operand.
    pub fn repeat(
        &mut self,
        function: FunctionId,
        operands: &[&[Value]],
        rounds: usize,
    ) -> Vec<Value> {
        if rounds == 0 {
            return operands[0].to_vec();
        }
        let Signature { operands: lengths, result, .. } = &self.program[function].signature;
        let (length, mut padded) = (*result, Vec::new());
        for (i, &length) in lengths.iter().enumerate() {
            padded.push(operands[i].to_vec());
            padded[i].resize(I::values_for(length), Self::ZERO);
        }
        let call = Node::Call(Box::new(Call { function, operands: padded, rounds }));
        let call = self.any(call, I::COORDINATES);
        self.array(length, &|index| Node::Output { call, index })
    }

    /// Keeps the nodes that `result` needs, and numbers them afresh.
    fn finish(mut self, mut result: Vec<Value>) -> Code<I> {
        for value in &mut result {
            *value = I::settle(&mut self, *value);
        }
        let mut needed = vec![false; self.nodes.len()];
        result.iter().for_each(|value| needed[value.index()] = true);
        for index in (0..needed.len()).rev() {
            if needed[index] {
                self.nodes[index].reads().iter().for_each(|value| needed[value.index()] = true);
            }
        }
        let (nodes, phase_of, is_square) = Default::default();
        let mut code = Code { nodes, phase_of, phases: self.phases, result, is_square };
        let mut renamed = Vec::with_capacity(needed.len());
        for (index, mut node) in self.nodes.into_iter().enumerate() {
            renamed.push(Value(code.nodes.len() as u32));
            let rename = |value: &mut Value| *value = renamed[value.index()];
            match &mut node {
                Node::Input { .. } | Node::Const(_) => {}
                Node::Unary(_, a) | Node::Output { call: a, .. } => rename(a),
                Node::Binary(_, a, b) => [a, b].into_iter().for_each(rename),
                Node::Call(call) => call.operands.iter_mut().flatten().for_each(rename),
            }
            if needed[index] {
                code.nodes.push(node);
                code.phase_of.push(self.phase_of[index]);
            }
        }
        code.result.iter_mut().for_each(|value| *value = renamed[value.index()]);
        code
    }
}
