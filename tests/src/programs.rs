//! Random C programs that call a header as its users do: with elements by value, in structures and
//! arrays, through small wrappers, and aliased.

use num_bigint::BigUint;
use proptest::prelude::{Strategy, any};
use proptest::sample::select;
use proptest::{array, collection};

use crate::random::bits;

/// Statements that set `*r` from `*a` and `*b`, any of which may be the same, and what they compute.
/// `=` is 1 for equal operands, and else 0.
const OPERATIONS: &[(&str, &str)] = &[
    ("f_add(r, a, b);", "A + B"),
    ("f_sub(r, a, b);", "A - B"),
    ("f_mul(r, a, b);", "A * B"),
    ("f_square(r, b); (void)a;", "B * B"),
    ("f_neg(r, a); (void)b;", "-A"),
    ("if (f_eq(a, b)) f_one(r); else f_zero(r);", "="),
    ("f_dot(r, a, b, 1);", "A * B"),
    ("f_mul_slices(r, a, b, 1);", "A * B"),
    ("f_t t = *a; f_add_assign_slice(&t, b, 1); *r = t;", "A + B"),
    ("f_t t = *a; f_mul_add_slice(&t, b, a, 1); *r = t;", "A + B * A"),
    ("uint8_t t[f_BYTES]; f_to_be_bytes(t, b); f_from_be_bytes(r, t); (void)a;", "B"),
    (
        "f_wide_t u, v; f_wide_zero(&u); f_mul_wide(&v, a, b); f_wide_add(&u, &u, &v); f_reduce(r, &u);",
        "A * B",
    ),
];

/// Ways to hand `*a` and `*b` to `INNER`, and its result to `*r`: a helper `WRAP`, and its call.
const WRAPPERS: &[(&str, &str)] = &[
    (
        "f_t WRAP(f_t a, f_t b) { INNER(&a, &a, &b); return a; }",
        "f_t x = *a, y = *b; *r = WRAP(x, y);",
    ),
    (
        "f_t WRAP(f_t a, f_t b) { INNER(&b, &a, &b); return b; }",
        "f_t x = *a, y = *b; *r = WRAP(x, y);",
    ),
    ("f_t WRAP(f_t a, f_t b) { f_t r; INNER(&r, &a, &b); return r; }", "*r = WRAP(*a, *b);"),
    (
        "f_t WRAP(record p) { INNER(&p.first, &p.first, &p.rest[1]); return p.first; }",
        "record p; p.tag = 1, p.first = *a, p.rest[0] = *a, p.rest[1] = *b; *r = WRAP(p);",
    ),
    (
        "void WRAP(f_t *all, int n) { for (int i = 0; i < n; i++) INNER(&all[i + 2], &all[i], &all[i + 1]); }",
        "f_t all[3]; all[0] = *a, all[1] = *b; WRAP(all, 1); *r = all[2];",
    ),
    ("void WRAP(f_t *r, f_t a, const f_t *b) { INNER(r, &a, b); }", "WRAP(r, *a, b);"),
];

const LINKAGES: &[&str] =
    &["static", "static", "static inline", "static __attribute__((noinline))", ""];

/// One assignment to one of three variables.
#[derive(Clone, Debug)]
struct Step {
    operation: (&'static str, &'static str),
    wrappers: Vec<((&'static str, &'static str), &'static str)>,
    /// The result's variable, and the operands'.
    places: [usize; 3],
}

/// A program for any field that is called `f`.
#[derive(Clone, Debug)]
pub struct Program {
    steps: Vec<Step>,
    seed: BigUint,
    starts_with_nans: bool,
}

/// Short programs, since each use of a function changes how a compiler inlines the others.
pub fn programs() -> impl Strategy<Value = Program> {
    let wrappers = collection::vec((select(WRAPPERS), select(LINKAGES)), 1..3);
    let step = (select(OPERATIONS), wrappers, array::uniform3(0..3usize))
        .prop_map(|(operation, wrappers, places)| Step { operation, wrappers, places });
    (collection::vec(step, 2..7), bits(), any::<bool>())
        .prop_map(|(steps, seed, starts_with_nans)| Program { steps, seed, starts_with_nans })
}

impl Step {
    /// The function `stepN`, which the compiler must build without knowing its operands.
    fn source(&self, n: usize) -> String {
        let signature = "(f_t *r, const f_t *a, const f_t *b)";
        let (mut text, mut body) = (String::new(), self.operation.0.to_owned());
        for (depth, ((helper, call), linkage)) in self.wrappers.iter().enumerate() {
            let (inner, wrap) = (format!("inner{n}_{depth}"), format!("wrap{n}_{depth}"));
            text += &format!("static inline void {inner}{signature} {{ {body} }}\n");
            text +=
                &format!("{linkage} {}\n", helper.replace("INNER", &inner).replace("WRAP", &wrap));
            body = call.replace("WRAP", &wrap);
        }
        text + &format!("static void step{n}{signature} {{ {body} }}\n")
    }
}

impl Program {
    /// The program's source, and what it must print in a field of `order` elements where `eval` gives the
    /// value of an expression.
    pub fn instance(&self, order: &BigUint, eval: impl Fn(&str) -> String) -> (String, String) {
        // The first two differ only in their top words. The last has words that are NaNs as floats.
        let first = &self.seed % order;
        let second = (&first + (BigUint::from(1u8) << (order.bits() - 2))) % order;
        let nans = BigUint::new([0x7f80_0001, 0x7ff0_0000].repeat(8));
        let third = if self.starts_with_nans { nans } else { &self.seed >> 7 } % order;
        let mut values = [first, second, third].map(|value| eval(&format!("{value:#x}")));

        let mut source = "#include <stdio.h>\n#include \"f.h\"\n\
                          typedef struct { char tag; f_t first, rest[2]; } record;\n"
            .to_owned();
        let mut main = "int main(void)\n{\n    f_t v[3];\n    char text[f_HEX_SIZE];\n    \
                        void (*volatile step)(f_t *, const f_t *, const f_t *);\n"
            .to_owned();
        for (i, value) in values.iter().enumerate() {
            main += &format!("    f_from_hex(&v[{i}], \"{value}\");\n");
        }
        let mut expected = String::new();
        for (n, step) in self.steps.iter().enumerate() {
            let [r, a, b] = step.places;
            source += &step.source(n);
            main += &format!("    step = step{n}, step(&v[{r}], &v[{a}], &v[{b}]);\n");
            main += &format!("    f_to_hex(text, &v[{r}]), puts(text);\n");
            values[r] = eval(&match step.operation.1 {
                "=" => u8::from(values[a] == values[b]).to_string(),
                meaning => meaning.replace('A', &values[a]).replace('B', &values[b]),
            });
            expected += &format!("{}\n", values[r]);
        }
        (format!("{source}{main}    return 0;\n}}\n"), expected)
    }
}
