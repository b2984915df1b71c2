//! From a routine's text to its tree. The texts are gfsmith's own, so one outside the subset is a bug, and panics.

use std::collections::BTreeMap;

use gfsmith_software::routine::{Constant, PRIMITIVES, Routine};
use quote::ToTokens;
use syn::parse::Parser as _;

use super::{Expr, Function, Kind, Parameter, Statement, Type, apply};

/// The primitives, and the routines that have been added, by name.
pub struct Library {
    pub functions: BTreeMap<String, Function>,
    /// The width of `Word`, the type of a residue.
    word_bits: usize,
}

fn text(tokens: &impl ToTokens) -> String {
    tokens.to_token_stream().to_string().replace(' ', "")
}

fn outside(tokens: &impl ToTokens) -> ! {
    panic!("a routine cannot have `{}`", tokens.to_token_stream())
}

impl Library {
    pub fn new(word_bits: usize) -> Self {
        let mut library = Self { functions: BTreeMap::new(), word_bits };
        for declaration in PRIMITIVES.split_inclusive(";\n") {
            let Some(at) =
                declaration.rfind("\nfn ").or(declaration.starts_with("fn ").then_some(0))
            else {
                continue;
            };
            let signature = syn::parse_str(declaration[at..].trim_end().trim_end_matches(';'));
            let signature = signature.expect("a primitive has a signature");
            let mut function = Parser::new(&library, &[]).signature(&signature);
            function.c_name = declaration
                .split_once("#[c = \"")
                .and_then(|(_, rest)| Some(rest.split_once('"')?.0.to_owned()));
            library.functions.insert(function.name.clone(), function);
        }
        library
    }

    /// Parses a routine, which later ones may then call.
    pub fn add(&mut self, routine: &Routine) -> Function {
        let line = |line: &String| match line.trim_start().strip_prefix("// ") {
            Some(comment) => format!("comment!({comment:?});"),
            None => line.clone(),
        };
        let body: Vec<String> = routine.body.iter().map(line).collect();
        let item: syn::ItemFn = syn::parse_str(&format!("{} {} }}", routine.head, body.join("\n")))
            .expect("a routine is Rust");
        let mut function = Parser::new(self, &routine.constants).signature(&item.sig);
        function.is_public = routine.head.starts_with("pub ");
        // It may call itself.
        self.functions.insert(function.name.clone(), function.clone());
        let mut parser = Parser::new(self, &routine.constants);
        parser.names.extend(
            function
                .parameters
                .iter()
                .map(|parameter| (parameter.name.clone(), parameter.ty.clone())),
        );
        function.body = Some(parser.block(&item.block, function.result != Type::Nothing));
        self.functions.insert(function.name.clone(), function.clone());
        function
    }
}

struct Parser<'a> {
    library: &'a Library,
    constants: &'a [(&'static str, Constant)],
    names: BTreeMap<String, Type>,
}

fn binary(operator: &str, a: Expr, b: Expr) -> Expr {
    let ty = match operator {
        "==" | "!=" | "<" | "<=" | ">" | ">=" => Type::Bool,
        "<<" | ">>" => a.ty.clone(),
        _ => if a.ty == Type::Index { &b.ty } else { &a.ty }.clone(),
    };
    let kind = match (operator, &a.kind, &b.kind) {
        _ if ty == Type::Element => {
            let name = ["add", "sub", "mul"]
                ["+-*".find(operator).expect("elements have no such operator")];
            Kind::Call(name.to_owned(), vec![a, b])
        }
        (_, &Kind::Number(a), &Kind::Number(b)) => {
            Kind::Number(apply(operator, a, b).expect("a constant is in range"))
        }
        ("+" | "-", _, Kind::Number(0)) | ("*" | "/", _, Kind::Number(1)) => return a,
        ("+", Kind::Number(0), _) | ("*", Kind::Number(1), _) => return b,
        // The length of `start..start + size`, and of `length - size..`.
        ("-", Kind::Binary(inner, pair), _) if inner == "+" && pair[0] == b => {
            return pair[1].clone();
        }
        ("-", _, Kind::Binary(inner, pair)) if inner == "-" && pair[0] == a => {
            return pair[1].clone();
        }
        _ => Kind::Binary(operator.to_owned(), Box::new([a, b])),
    };
    Expr { kind, ty }
}

fn slice(of: Type, is_mut: bool, length: Expr) -> Type {
    Type::Slice { of: Box::new(of), is_mut, length: Box::new(length) }
}

/// The entries of a slice from `start` up to `end`, or to its own end.
fn part(whole: Expr, start: Expr, end: Option<Expr>) -> Expr {
    let Type::Slice { of, is_mut, length } = whole.ty.clone() else {
        panic!("only a slice has parts")
    };
    let ty = slice(*of, is_mut, binary("-", end.unwrap_or(*length), start.clone()));
    Expr { kind: Kind::Part(Box::new([whole, start])), ty }
}

impl<'a> Parser<'a> {
    fn new(library: &'a Library, constants: &'a [(&'static str, Constant)]) -> Self {
        Self { library, constants, names: BTreeMap::new() }
    }

    fn signature(&self, signature: &syn::Signature) -> Function {
        let parameter = |input: &syn::FnArg| match input {
            syn::FnArg::Receiver(_) => {
                Parameter { name: "a".to_owned(), is_mut: false, ty: Type::Element }
            }
            syn::FnArg::Typed(typed) => {
                let syn::Pat::Ident(pattern) = &*typed.pat else { outside(typed) };
                let name = pattern.ident.to_string();
                Parameter {
                    ty: self.ty(&typed.ty, &name),
                    name,
                    is_mut: pattern.mutability.is_some(),
                }
            }
        };
        let result = match &signature.output {
            syn::ReturnType::Default => Type::Nothing,
            syn::ReturnType::Type(_, ty) => self.ty(ty, ""),
        };
        let parameters = signature.inputs.iter().map(parameter).collect();
        Function {
            name: signature.ident.to_string(),
            c_name: None,
            is_public: false,
            parameters,
            result,
            body: None,
        }
    }

    /// The type of the parameter `name`.
    fn ty(&self, ty: &syn::Type, name: &str) -> Type {
        let length = Expr { kind: Kind::Length(name.to_owned()), ty: Type::Index };
        match (ty, &*text(ty)) {
            (syn::Type::Reference(reference), _) => match self.ty(&reference.elem, name) {
                Type::Slice { of, length, .. } => {
                    slice(*of, reference.mutability.is_some(), *length)
                }
                _ => outside(ty),
            },
            // The rows of a slice of slices have the length `count`.
            (syn::Type::Slice(inner), _) => slice(self.ty(&inner.elem, ""), false, length),
            (syn::Type::Array(array), _) => {
                slice(self.ty(&array.elem, ""), false, self.expr(&array.len))
            }
            (_, "Self") => Type::Element,
            (_, "Option<Self>") => Type::MaybeElement,
            (_, "B::Lane") => Type::Lane,
            (_, "bool") => Type::Bool,
            (_, name) => self.integer(name).unwrap_or_else(|| outside(ty)),
        }
    }

    fn integer(&self, name: &str) -> Option<Type> {
        match name {
            "usize" | "" => Some(Type::Index),
            "Word" => Some(Type::Integer(self.library.word_bits)),
            _ => name.strip_prefix('u')?.parse().ok().map(Type::Integer),
        }
    }

    /// With `has_value`, the last expression is the function's result.
    fn block(&mut self, block: &syn::Block, has_value: bool) -> Vec<Statement> {
        let (outer, mut statements) = (self.names.clone(), Vec::new());
        for (i, statement) in block.stmts.iter().enumerate() {
            match statement {
                syn::Stmt::Local(local) => {
                    let value = &local.init.as_ref().unwrap_or_else(|| outside(local)).expr;
                    statements.extend(self.bindings(&local.pat, value));
                }
                syn::Stmt::Expr(value, None) if has_value && i + 1 == block.stmts.len() => {
                    statements.push(Statement::Return(Some(self.expr(value))));
                }
                syn::Stmt::Expr(expr, _) => statements.push(self.statement(expr)),
                syn::Stmt::Macro(call) => statements.push(match &*text(&call.mac.path) {
                    "comment" => Statement::Comment(
                        call.mac.parse_body::<syn::LitStr>().expect("it is text").value(),
                    ),
                    _ => match <syn::Expr as syn::parse::Parse>::parse
                        .parse2(call.mac.tokens.clone())
                    {
                        Ok(syn::Expr::Binary(equal)) => Statement::Assert(
                            [&equal.left, &equal.right].map(|side| self.expr(side)),
                        ),
                        _ => outside(call),
                    },
                }),
                syn::Stmt::Item(item) => outside(item),
            }
        }
        self.names = outer;
        statements
    }

    /// A tuple of names takes a tuple of values, or the two parts of `split_at_mut`.
    fn bindings(&mut self, pattern: &syn::Pat, value: &syn::Expr) -> Vec<Statement> {
        let (patterns, values): (Vec<&syn::Pat>, Vec<Expr>) = match (pattern, value) {
            (syn::Pat::Tuple(names), syn::Expr::Tuple(values)) => (
                names.elems.iter().collect(),
                values.elems.iter().map(|value| self.expr(value)).collect(),
            ),
            (syn::Pat::Tuple(names), syn::Expr::MethodCall(call))
                if call.method == "split_at_mut" =>
            {
                let (whole, at) = (self.expr(&call.receiver), self.expr(&call.args[0]));
                let first = part(whole.clone(), Expr::index(0), Some(at.clone()));
                (names.elems.iter().collect(), vec![first, part(whole, at, None)])
            }
            _ => (vec![pattern], vec![self.expr(value)]),
        };
        let bind = |(pattern, value): (&syn::Pat, Expr)| {
            let syn::Pat::Ident(pattern) = pattern else { outside(pattern) };
            let name = pattern.ident.to_string();
            self.names.insert(name.clone(), value.ty.clone());
            Statement::Let { name, is_mut: pattern.mutability.is_some(), value }
        };
        patterns.into_iter().zip(values).map(bind).collect()
    }

    fn statement(&mut self, expr: &syn::Expr) -> Statement {
        match expr {
            syn::Expr::Assign(assign) => {
                Statement::Assign(self.expr(&assign.left), self.expr(&assign.right))
            }
            syn::Expr::Binary(update) => {
                let (place, operator) = (self.expr(&update.left), text(&update.op));
                let operator = operator.strip_suffix('=').unwrap_or_else(|| outside(expr));
                Statement::Assign(place.clone(), binary(operator, place, self.expr(&update.right)))
            }
            syn::Expr::ForLoop(each) => self.for_loop(each),
            syn::Expr::While(repeat) => {
                Statement::While(self.expr(&repeat.cond), self.block(&repeat.body, false))
            }
            syn::Expr::Loop(repeat) => Statement::While(
                Expr { kind: Kind::Number(1), ty: Type::Bool },
                self.block(&repeat.body, false),
            ),
            syn::Expr::If(test) if test.else_branch.is_none() => {
                Statement::If(self.expr(&test.cond), self.block(&test.then_branch, false))
            }
            syn::Expr::Break(_) => Statement::Break,
            syn::Expr::Return(exit) => {
                Statement::Return(exit.expr.as_ref().map(|value| self.expr(value)))
            }
            _ => Statement::Do(self.expr(expr)),
        }
    }

    /// A loop over `a..b`, `rt::unrolled(0..b)`, `(a..b).rev()` or `(a..b).step_by(c)`.
    fn for_loop(&mut self, each: &syn::ExprForLoop) -> Statement {
        let (range, step, is_reversed) = match &*each.expr {
            syn::Expr::MethodCall(call) => {
                let syn::Expr::Paren(range) = &*call.receiver else { outside(call) };
                (&*range.expr, call.args.first().map(|step| self.expr(step)), call.method == "rev")
            }
            syn::Expr::Call(call) => (&call.args[0], None, false),
            range => (range, None, false),
        };
        let syn::Expr::Range(syn::ExprRange { start: Some(start), end: Some(end), .. }) = range
        else {
            outside(range)
        };
        let (range, name) = ([start, end].map(|bound| self.expr(bound)), text(&each.pat));
        let name = if name == "_" { "turn".to_owned() } else { name };
        self.names.insert(name.clone(), Type::Index);
        let is_unrolled = matches!(*each.expr, syn::Expr::Call(_));
        Statement::For {
            name,
            range,
            step,
            is_reversed,
            is_unrolled,
            body: self.block(&each.body, false),
        }
    }

    fn name(&self, name: &str) -> Expr {
        let constant =
            self.constants.iter().find(|constant| constant.0 == name).map(|constant| &constant.1);
        let (kind, ty) = match (name, constant) {
            (_, Some(&Constant::Count(count))) => return Expr::index(count as u64),
            (_, Some(Constant::Element(value))) => (Kind::Element(value.clone()), Type::Element),
            (_, Some(Constant::Table(bits, values))) => (
                Kind::Name(name.to_owned()),
                slice(Type::Integer(*bits), false, Expr::index(values.len() as u64)),
            ),
            ("Self::ZERO", _) => (Kind::Call("zero".to_owned(), Vec::new()), Type::Element),
            ("Self::ONE", _) => (Kind::Call("one".to_owned(), Vec::new()), Type::Element),
            ("Self::UNSET", _) => (Kind::Unset, Type::Element),
            ("self", _) => return self.name("a"),
            _ => (
                Kind::Name(name.to_owned()),
                self.names.get(name).unwrap_or_else(|| panic!("no `{name}` is known")).clone(),
            ),
        };
        Expr { kind, ty }
    }

    /// A function that the library lacks is an operation of the field, and gives an element.
    fn call(&self, name: String, arguments: Vec<Expr>) -> Expr {
        match (&*name, &arguments[..]) {
            ("len", [whole]) => whole.length().expect("only a slice has a length").clone(),
            ("min", [a, b]) => {
                let choice = [binary("<", a.clone(), b.clone()), a.clone(), b.clone()];
                Expr { kind: Kind::Choice(Box::new(choice)), ty: a.ty.clone() }
            }
            _ => {
                let ty = self
                    .library
                    .functions
                    .get(&name)
                    .map_or(Type::Element, |function| function.result.clone());
                Expr { kind: Kind::Call(name, arguments), ty }
            }
        }
    }

    fn expr(&self, expr: &syn::Expr) -> Expr {
        let only = |block: &syn::Block| match &block.stmts[..] {
            [syn::Stmt::Expr(value, None)] => self.expr(value),
            _ => outside(block),
        };
        match expr {
            syn::Expr::Paren(inner) => self.expr(&inner.expr),
            syn::Expr::Reference(inner) => self.expr(&inner.expr),
            syn::Expr::Block(inner) => only(&inner.block),
            syn::Expr::Path(path) => self.name(&text(path)),
            syn::Expr::Lit(syn::ExprLit { lit: syn::Lit::Bool(flag), .. }) => {
                Expr { kind: Kind::Number(flag.value.into()), ty: Type::Bool }
            }
            syn::Expr::Lit(syn::ExprLit { lit: syn::Lit::Int(number), .. }) => {
                let (value, ty) = (number.base10_parse().ok(), self.integer(number.suffix()));
                let (value, ty) = value.zip(ty).unwrap_or_else(|| outside(expr));
                Expr { kind: Kind::Number(value), ty }
            }
            syn::Expr::Unary(unary) if text(&unary.op) == "-" => {
                self.call("neg".to_owned(), vec![self.expr(&unary.expr)])
            }
            syn::Expr::Unary(unary) => {
                Expr { kind: Kind::Not(Box::new(self.expr(&unary.expr))), ty: Type::Bool }
            }
            syn::Expr::Binary(pair) => {
                binary(&text(&pair.op), self.expr(&pair.left), self.expr(&pair.right))
            }
            syn::Expr::Cast(cast) => match self.expr(&cast.expr) {
                Expr { kind: kind @ Kind::Number(_), .. } => {
                    Expr { kind, ty: self.ty(&cast.ty, "") }
                }
                value => Expr { kind: Kind::Cast(Box::new(value)), ty: self.ty(&cast.ty, "") },
            },
            syn::Expr::If(syn::ExprIf {
                cond, then_branch, else_branch: Some((_, other)), ..
            }) => {
                let choice = [self.expr(cond), only(then_branch), self.expr(other)];
                Expr { ty: choice[1].ty.clone(), kind: Kind::Choice(Box::new(choice)) }
            }
            syn::Expr::Repeat(array) => {
                let (entry, length) = (self.expr(&array.expr), self.expr(&array.len));
                Expr {
                    ty: slice(entry.ty.clone(), true, length),
                    kind: Kind::Filled(Box::new(entry)),
                }
            }
            syn::Expr::Index(entry) => {
                let whole = self.expr(&entry.expr);
                if let syn::Expr::Range(range) = &*entry.index {
                    let [start, end] =
                        [&range.start, &range.end].map(|bound| Some(self.expr(bound.as_ref()?)));
                    return part(whole, start.unwrap_or(Expr::index(0)), end);
                }
                let ty = whole.ty.entry().unwrap_or_else(|| outside(expr)).clone();
                Expr { kind: Kind::At(Box::new([whole, self.expr(&entry.index)])), ty }
            }
            syn::Expr::MethodCall(call) => {
                let arguments = [&*call.receiver]
                    .into_iter()
                    .chain(&call.args)
                    .map(|argument| self.expr(argument));
                self.call(call.method.to_string(), arguments.collect())
            }
            syn::Expr::Call(call) => {
                let syn::Expr::Path(path) = &*call.func else { outside(expr) };
                let name =
                    path.path.segments.last().unwrap_or_else(|| outside(expr)).ident.to_string();
                self.call(name, call.args.iter().map(|argument| self.expr(argument)).collect())
            }
            _ => outside(expr),
        }
    }
}
