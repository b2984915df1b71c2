//! The statements on words that C and Rust share.

use super::operand;
use crate::program::FunctionId;
use crate::program::words::{Binary, Code, Node, Program, Unary, Value, words_for};

/// An expression that is longer than this gets a variable.
const LONGEST: usize = 40;

/// What differs between the languages. The operators are the same in both.
pub trait Syntax {
    fn number(&self, value: u32) -> String;
    /// The name of one of the support's functions.
    fn primitive(&self, name: &str) -> String;
    /// A word of an operand, or of a call's result, that has `words` of them.
    fn word(&self, array: &str, index: usize, words: usize) -> String;
}

/// An operand of a call.
pub enum Argument {
    /// A whole array of the caller's.
    Array(String),
    Words(Vec<String>),
}

pub enum Statement<'a> {
    Comment(&'a str),
    /// A variable of two words.
    Long {
        name: String,
        value: String,
    },
    Let {
        name: String,
        value: String,
    },
    Call {
        name: String,
        function: FunctionId,
        arguments: Vec<Argument>,
        rounds: usize,
    },
}

/// The statements of a function, and its result.
pub fn statements<'a>(
    program: &Program,
    id: FunctionId,
    code: &'a Code,
    syntax: &impl Syntax,
) -> (Vec<Statement<'a>>, Argument) {
    let (readers, lengths) = (code.readers(), &program[id].signature.operands);
    let (mut texts, mut lines) = (Vec::<String>::new(), Vec::new());
    let (mut comments, mut count, mut products) = (code.comments.iter().peekable(), 0.., 0..);
    let mut comment = |i: usize| {
        let last = std::iter::from_fn(|| comments.next_if(|comment| comment.0 <= i)).last();
        last.map(|comment| Statement::Comment(&comment.1))
    };
    // Whether a node is the low word of a product, and the next its high word.
    let has_high = |i: usize| match code.nodes[i..] {
        [Node::Binary(Binary::Mul(false), a, b), Node::Binary(Binary::Mul(true), c, d), ..] => {
            (a, b) == (c, d) && readers[i] > 0 && readers[i + 1] > 0
        }
        _ => false,
    };
    // The array that a value is a word of: its name, that word's index, and its length.
    let place = |texts: &[String], value: Value| match code.nodes[value.index()] {
        Node::Input { operand: i, index } => Some((operand(i), index, words_for(lengths[i]))),
        Node::Output { call, index } => match code.nodes[call.index()] {
            Node::Call { function, .. } => Some((
                texts[call.index()].clone(),
                index,
                words_for(program[function].signature.result),
            )),
            _ => None,
        },
        _ => None,
    };
    let argument = |texts: &[String], words: &[Value]| {
        let places = words.iter().map(|&word| place(texts, word));
        match place(texts, words[0]) {
            Some((name, _, length))
                if places.eq((0..length).map(|i| Some((name.clone(), i, length)))) =>
            {
                Argument::Array(name)
            }
            _ => Argument::Words(words.iter().map(|word| bare(&texts[word.index()])).collect()),
        }
    };
    for (i, node) in code.nodes.iter().enumerate() {
        let read = |value: &Value| &texts[value.index()];
        let call = |name: &str, a: &Value, b: &str| {
            format!("{}({}, {})", syntax.primitive(name), bare(read(a)), bare(b))
        };
        let text = match node {
            _ if readers[i] == 0 => String::new(),
            Node::Const(bits) => syntax.number(*bits),
            Node::Input { operand: k, index } => {
                syntax.word(&operand(*k), *index, words_for(lengths[*k]))
            }
            Node::Output { call, index } => {
                let Node::Call { function, .. } = code.nodes[call.index()] else {
                    unreachable!("an output is a call's")
                };
                syntax.word(read(call), *index, words_for(program[function].signature.result))
            }
            Node::Unary(Unary::Shl(bits), a) => format!("({} << {bits})", read(a)),
            Node::Unary(Unary::Shr(bits), a) => format!("({} >> {bits})", read(a)),
            Node::Unary(Unary::Bit(bit), a) => call("bit", a, &bit.to_string()),
            Node::Unary(Unary::Square(is_high), a) => {
                call(if *is_high { "clmulh" } else { "clmul" }, a, read(a))
            }
            Node::Unary(Unary::Keep, a) => {
                format!("{}({})", syntax.primitive("keep"), bare(read(a)))
            }
            Node::Unary(Unary::Hide, a) => {
                format!("{}({})", syntax.primitive("hide"), bare(read(a)))
            }
            Node::Unary(Unary::Fill(bits), a) => call("fill", a, &bits.to_string()),
            Node::Binary(Binary::Xor, a, b)
                if matches!(code.nodes[a.index()], Node::Binary(Binary::Xor, ..)) =>
            {
                format!("({} ^ {})", bare(read(a)), read(b))
            }
            Node::Binary(Binary::Xor, a, b) => format!("({} ^ {})", read(a), read(b)),
            Node::Binary(Binary::And, a, b) => format!("({} & {})", read(a), read(b)),
            // The two words of a product share a variable, or a compiler would multiply twice.
            Node::Binary(Binary::Mul(is_high), a, b) if *is_high || has_high(i) => {
                if !*is_high || !has_high(i - 1) {
                    lines.extend(comment(i));
                    lines.push(Statement::Long {
                        name: format!("p{}", products.next().unwrap_or_default()),
                        value: call("long", a, read(b)),
                    });
                }
                format!(
                    "{}(p{})",
                    syntax.primitive(["low", "high"][usize::from(*is_high)]),
                    products.start - 1
                )
            }
            Node::Binary(Binary::Mul(_), a, b) => call("short", a, read(b)),
            Node::Binary(Binary::Clmul(is_high), a, b) => {
                call(if *is_high { "clmulh" } else { "clmul" }, a, read(b))
            }
            Node::Call { .. } => String::new(),
        };
        let is_leaf = matches!(node, Node::Const(_) | Node::Input { .. } | Node::Output { .. });
        let ends_phase = code.comments.iter().any(|comment| comment.0 == i + 1);
        let is_named = readers[i] > 0
            && !is_leaf
            && (text.is_empty()
                || readers[i] > 1
                || text.len() > LONGEST
                || ends_phase
                || matches!(node, Node::Unary(Unary::Keep, _)));
        if !is_named {
            texts.push(text);
            continue;
        }
        lines.extend(comment(i));
        let name = format!("t{}", count.next().unwrap_or_default());
        lines.push(match node {
            Node::Call { function, operands, rounds } => {
                let arguments = operands.iter().map(|words| argument(&texts, words)).collect();
                Statement::Call {
                    name: name.clone(),
                    function: *function,
                    arguments,
                    rounds: *rounds,
                }
            }
            _ => Statement::Let { name: name.clone(), value: bare(&text) },
        });
        texts.push(name);
    }
    (lines, argument(&texts, &code.result))
}

/// An expression without the brackets around it. Only a whole expression starts with one.
fn bare(text: &str) -> String {
    text.strip_prefix('(').and_then(|rest| rest.strip_suffix(')')).unwrap_or(text).to_owned()
}

/// The operands that a function does not read.
pub fn unread(program: &Program, id: FunctionId, code: &Code) -> Vec<String> {
    let readers = code.readers();
    let reads = |k: usize| {
        code.nodes.iter().zip(&readers).any(|(node, &count)| {
            count > 0 && matches!(node, Node::Input { operand, .. } if *operand == k)
        })
    };
    (0..program[id].signature.operands.len()).filter(|&k| !reads(k)).map(operand).collect()
}
