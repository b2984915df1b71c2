//! What the gate-level flags ask for, and which of them do not go together.

use gfsmith_files::Language;
use gfsmith_files::banner::shell_word;
use gfsmith_math::spec::{Error, Key, Op, Options, Spec};
use gfsmith_software::pipeline::settings;

use crate::clocked::Reset;
use crate::recipe::Goal;

/// The defaults are `None`, empty or false.
#[derive(Clone, Default)]
pub struct Request {
    pub ops: Vec<String>,
    pub goal: Option<Goal>,
    pub max_depth: Option<u32>,
    pub effort: Option<usize>,
    pub variant: Option<String>,
    /// The basis to compute in.
    pub via: Option<Spec>,
    /// The affine maps before and after the operation, as they were typed.
    pub affine: [Option<String>; 2],
    pub stages: Option<u32>,
    pub digit: Option<usize>,
    pub enable: bool,
    pub reset: Option<Reset>,
    /// The names of the inputs that the caller holds, and of those that are a state.
    pub hold: Vec<String>,
    pub state: Vec<String>,
    pub handshake: bool,
    pub dpi: bool,
}

impl Request {
    /// Refuses the default circuit for a spec that seems to ask for another: `--op` picks the
    /// circuit, and `ops`, `constants` and `formulas` do not.
    pub fn check_default(&self, spec: &Spec) -> Result<(), Error> {
        let Options { ops, constants, formulas, .. } = settings(spec)?.options;
        let lacks_mul = spec.get(Key::Ops).is_some() && !ops.contains(&Op::Mul);
        let unary = [(Op::Sqrt, "sqrt"), (Op::Square, "square")].into_iter();
        let unary =
            unary.filter(|(op, _)| lacks_mul && ops.contains(op)).map(|(_, op)| op.to_owned());
        let products = constants.iter().map(|(name, _)| format!("mul_{}", name.to_lowercase()));
        let formulas =
            formulas.iter().filter_map(|text| Some(text.split_once('(')?.0.trim().to_owned()));
        let mut wanted =
            formulas.chain(products.filter(|_| ops.contains(&Op::ConstMul))).chain(unary);
        let Some(op) = wanted.next().filter(|_| self.ops.is_empty()) else { return Ok(()) };
        let help = [
            "write `--op mul` for the general multiplier".to_owned(),
            format!("write `--op {op}` for what the spec names"),
        ];
        Err(Error::new(format!("the spec names `{op}`, and no `--op` says which circuit to build"))
            .help_lines(help))
    }

    /// Refuses flags that do not go together, or not with the language.
    pub fn check(&self, language: Option<Language>) -> Result<(), Error> {
        let is_clocked = self.stages.is_some() || self.digit.is_some() || !self.state.is_empty();
        let has_no_clock =
            matches!(language, Some(Language::C | Language::Rust | Language::Bristol));
        let (message, help) = if !self.hold.is_empty() && self.digit.is_none() {
            (
                "--hold needs --digit: no other design keeps its operands",
                "add `--digit D`, or leave it out",
            )
        } else if (self.enable || self.reset.is_some()) && !is_clocked {
            (
                "--enable and --reset need registers, and this circuit has none",
                "add `--stages N`, `--digit D` or `--state NAME`",
            )
        } else if self.handshake && !is_clocked {
            (
                "--handshake needs registers, and this circuit has none",
                "add `--stages N`, `--digit D` or `--state NAME`",
            )
        } else if self.handshake && self.enable {
            (
                "--enable does not go with --handshake: a transfer would be seen twice while `en` is low",
                "leave out --enable, and stall the module by `in_valid` and `out_ready`",
            )
        } else if self.stages.is_some() && !self.state.is_empty() {
            (
                "--state does not go with --stages: the next operands would need a state that is still on its way",
                "make the part that does not read the state a formula of its own, and give that the stages",
            )
        } else if is_clocked && has_no_clock {
            (
                "--stages, --digit and --state are for Verilog and VHDL",
                "leave them out: C, Rust and Bristol Fashion have no clock",
            )
        } else if self.dpi && language.is_some_and(|language| language != Language::Verilog) {
            (
                "--dpi is for Verilog",
                "give `--lang verilog`; `--lang c --gates` writes the C model alone",
            )
        } else {
            return Ok(());
        };
        Err(Error::new(message).help(help))
    }

    /// The flags that ask for this.
    pub(super) fn flags(&self) -> String {
        fn flag<T: ToString>(name: &str, values: impl IntoIterator<Item = T>) -> String {
            values
                .into_iter()
                .map(|v| format!(" --{name} {}", shell_word(&v.to_string())))
                .collect()
        }
        [
            flag("op", &self.ops),
            flag("goal", self.goal.map(Goal::name)),
            flag("max-depth", self.max_depth),
            flag("effort", self.effort),
            flag("variant", &self.variant),
            flag("via", &self.via),
            flag("affine-in", &self.affine[0]),
            flag("affine-out", &self.affine[1]),
            flag("stages", self.stages),
            flag("digit", self.digit),
            if self.enable { " --enable" } else { "" }.to_owned(),
            flag("reset", self.reset.map(Reset::name)),
            flag("hold", &self.hold),
            flag("state", &self.state),
            if self.handshake { " --handshake" } else { "" }.to_owned(),
            if self.dpi { " --dpi" } else { "" }.to_owned(),
        ]
        .concat()
    }
}
