//! C: fills in the templates of a header and its self-test.

use gfsmith_math::algebra::Poly;
use gfsmith_math::formula::Role;
use gfsmith_math::spec::Op;
use gfsmith_software::emit::{Constant, Entry, Facts, Module, Sample, Size, SliceLoop, operand};
use gfsmith_software::program::{Class, Dispatch, FunctionId, Kernels, Pass};
use gfsmith_software::routine::Routine;
use gfsmith_software::target::{Cpus, Multiplier};
use gfsmith_templates::{
    CCase, CConstant, CField, CFunction, CLoop, CModule, COperation, CPass, CRun, CWidth, Page,
};
mod formulas;
mod kernel;
mod loops;
mod routine;
mod words;

/// The register that a kernel is printed for.
#[derive(Clone, Copy)]
struct Width {
    /// What the names of its primitives start with.
    lanes: &'static str,
    /// What the names of its kernels end with.
    suffix: &'static str,
    words: usize,
}

const SINGLE: Width = Width { lanes: "gfsmith2", suffix: "", words: 2 };
const WIDE: [Width; 2] = [
    Width { lanes: "gfsmith2_pair", suffix: "_pair", words: 4 },
    Width { lanes: "gfsmith2_quad", suffix: "_quad", words: 8 },
];

/// A field's `NAME.h` and `NAME_test.c`. `small` stands in for `module` on a 32-bit CPU, with
/// routines of its own.
pub fn field(
    module: &Module,
    small: Option<(&Module, &[Routine])>,
    facts: &Facts,
    name: &str,
    header: &[String],
    samples: &[Sample],
) -> Vec<Page> {
    let (code, binary) = (code(module, name, header), facts.binary.as_ref());
    let initializer = |value: &Poly| match binary {
        Some(_) => (0..code.words).map(|i| word(value.word(i))).collect(),
        None => value.digits(code.words).into_iter().map(|digit| word(digit.into())).collect(),
    };
    let constant = |(i, Constant { name, doc, value }): (usize, &Constant)| CConstant {
        name: if i == 0 { name.to_lowercase() } else { name.clone() },
        doc: doc.clone(),
        words: initializer(value),
    };
    let small_routines = small.map_or(&facts.routines[..], |small| small.1);
    // The routines that are printed once for both kinds of CPU: those that are equal, as is all that they call.
    let (mut shared, mut apart) = (Vec::new(), Vec::<&str>::new());
    for routine in facts.routines.iter().chain(small_routines) {
        let is_equal = facts.routines.contains(routine) && small_routines.contains(routine);
        if is_equal && !apart.iter().any(|other| routine.mentions(other)) {
            shared.push(&*routine.name);
        } else {
            apart.push(&routine.name);
        }
    }
    let is_shared = |routine: &Routine| shared.contains(&&*routine.name);
    let printed = |all: &[Routine], shared: bool| {
        let mut library = crate::routine::Library::new(module.word_bits);
        let print = |routine: &Routine| {
            let function = library.add(routine);
            let stem = format!("{name}_{}", routine::suffix(&routine.name, function.is_public));
            let printer = routine::Printer::new(&library, name, stem, &initializer);
            (is_shared(routine) == shared).then(|| printer.function(routine, &function))
        };
        all.iter().filter_map(print).collect()
    };
    let routines = [
        printed(&facts.routines, true),
        printed(&facts.routines, false),
        printed(small_routines, false),
    ];
    let is_called = |primitive: &&str| {
        facts.routines.iter().chain(small_routines).any(|routine| routine.mentions(primitive))
    };
    let calls = ["__select", "__blend", "__lesser", "__word", "__inv_by_pass", "copy_from_slice"]
        .into_iter()
        .filter(is_called)
        .collect();
    let field = CField {
        spec: facts.spec.replace('"', "\\\""),
        bits: facts.bits,
        msb: binary.is_some_and(|binary| binary.msb),
        working: binary.is_some_and(|binary| binary.storage.is_some()),
        has: Op::ALL.map(|op| (format!("{op:?}").to_lowercase(), facts.ops.contains(&op))).into(),
        constants: facts.constants.iter().enumerate().map(constant).collect(),
        trace_mask: binary.map_or(Vec::new(), |binary| initializer(&binary.trace_mask)),
        routines,
        calls,
        small: words::code(small.map_or(module, |small| small.0), name),
        formulas: formulas::code(module, name, &initializer),
        small_formulas: small.map_or_else(
            || formulas::code(module, name, &initializer),
            |small| formulas::code(small.0, name, &initializer),
        ),
        vectors: module.vectors().map(|vectors| self::code(&vectors, name, &[])),
        leaks: !facts.constant_time,
        block: facts.lanes,
        has_packing: module.has_packing(),
        has_lanes: matches!(module.kernels, Kernels::Lanes(_)),
        cases: samples
            .iter()
            .map(|Sample { values, trace }| CCase { values: values.to_vec(), trace: *trace })
            .collect(),
    };
    pages(module, name, ["c/field.h.tera", "c/field_test.c.tera"])
        .map(|p| p.with(&code).with(&field))
        .into()
}

/// A conversion's `NAME.h` and `NAME_test.c`. Each sample is an element of the source and its image.
/// `small` stands in for `module` on a 32-bit CPU.
pub fn conversion(
    module: &Module,
    small: Option<&Module>,
    sizes: [Size; 2],
    name: &str,
    header: &[String],
    samples: &[[Poly; 2]],
) -> Vec<Page> {
    let cases: Vec<_> =
        samples.iter().map(|case| [0, 1].map(|i| bytes(&case[i], sizes[i].bits))).collect();
    let (mut code, [source_bytes, target_bytes]) =
        (code(module, name, header), sizes.map(|size| size.bits.div_ceil(8)));
    // The public functions work on bytes, and take the plain names.
    let mut small = words::code(small.unwrap_or(module), name);
    let on_lanes = code
        .operations
        .iter_mut()
        .filter(|_| !code.odd)
        .map(|op| (&mut op.name, &mut op.is_public));
    let on_words = small
        .iter_mut()
        .flat_map(|small| &mut small.operations)
        .map(|op| (&mut op.name, &mut op.is_public));
    for (name, is_public) in on_lanes.chain(on_words) {
        (*name, *is_public) = (format!("{name}_padded"), false);
    }
    let has_lanes = matches!(module.kernels, Kernels::Lanes(_));
    let template = if code.odd { "c/odd_conversion.h.tera" } else { "c/conversion.h.tera" };
    let with_sizes = |page: Page| {
        let page = page.with(&code).set("source", &sizes[0].degree).set("cases", &cases);
        let page = page.set("small", &small).set("has_lanes", &has_lanes).set("leaks", &false);
        page.set("source_bytes", &source_bytes).set("bytes", &target_bytes)
    };
    pages(module, name, [template, "c/conversion_test.c.tera"]).map(with_sizes).into()
}

/// An operation's name after the field's prefix.
fn entry_name(name: &str, role: Role) -> String {
    if role == Role::Helper { format!("_{name}") } else { name.to_owned() }
}

fn pages(module: &Module, name: &str, [header, test]: [&'static str; 2]) -> [Page; 2] {
    [(".h", header), ("_test.c", test)]
        .map(|(end, template)| Page::new(format!("{name}{end}"), template).without(absent(module)))
}

/// The macros of the support code that a module's target rules out.
pub fn absent(module: &Module) -> &'static [&'static str] {
    let has_lanes = matches!(module.kernels, Kernels::Lanes(_));
    match (module.target.cpus, module.target.multiplier) {
        (_, Multiplier::None) if !has_lanes => &["LARGE", "LONG_PRODUCT", "MULTIPLIER"],
        (_, Multiplier::Short) if !has_lanes => &["LARGE", "LONG_PRODUCT"],
        _ if module.target.word_bits == 32 && !has_lanes => &["LARGE"],
        (Cpus::Any, _) => &[],
        (Cpus::X86, _) => &["ARM"],
        (Cpus::Avx2, _) => &["ARM", "AVX512"],
        (Cpus::Aarch64, _) => &["X86", "AVX2", "AVX512"],
        (Cpus::Portable, _) => &["ASM", "VECTORS", "ARM", "X86", "AVX2", "AVX512"],
    }
}

fn code(module: &Module, name: &str, header: &[String]) -> CModule {
    let (first, steps): (_, Vec<_>) = (module.product(), module.steps());
    let print = |ids: Vec<FunctionId>, width| {
        ids.into_iter().flat_map(|id| function(module, name, id, width, &first)).collect()
    };
    // A sum over rows has a function for each width, which spreads one element over the register.
    let sums: Vec<_> =
        module.functions().into_iter().flat_map(|id| Some((id, module.rows(id)?))).collect();
    let wide = [steps, sums.iter().map(|sum| sum.1.term).collect()].concat();
    let width = |width: Width| {
        let mut functions: Vec<CFunction> = print(module.kernels.reachable(&wide), width);
        functions.extend(sums.iter().map(|&(id, rows)| {
            let stem = &module.kernels.signature(id).name;
            let lines = vec![loops::sum_rows(
                module.program(),
                rows,
                [name, &format!("{name}_{stem}")],
                width,
                "ACROSS",
            )];
            let name = format!("{stem}_across{}", width.suffix);
            CFunction {
                name,
                operands: vec![operand(0)],
                takes_cpu: true,
                outlined: true,
                lines,
                ..CFunction::default()
            }
        }));
        CWidth { register: if width.words == 4 { "YMM" } else { "ZMM" }, functions }
    };
    let operation = |Entry { name, result, role, function, .. }: &Entry| COperation {
        name: entry_name(name, *role),
        result: result.clone(),
        is_public: role.is_public(),
        role: format!("{role:?}"),
        run: run(module, *function),
    };
    let mut code = CModule {
        name: name.to_owned(),
        header: header.iter().map(|line| comment_text(line)).collect(),
        degree: module.degree,
        word_bits: module.integer_bits().map_or(64, |bits| bits.min(64)),
        words: if module.degree <= 64 { 1 } else { 2 * module.lanes() },
        functions: print(module.product_first(), SINGLE),
        widths: WIDE.map(width).into(),
        operations: module.operations.iter().map(operation).collect(),
        halves: module.halves.map(|halves| [halves.wide, halves.reduce].map(|id| run(module, id))),
        loops: module.loops.iter().map(|each| along_slices(module, each)).collect(),
        ..CModule::default()
    };
    if let Kernels::Residues(program) = module.kernels {
        let (shift, reciprocals) = program.reciprocals();
        (code.odd, code.word_bits, code.words) = (true, module.word_bits, module.degree);
        (code.characteristic, code.shift, code.reciprocals) =
            (program.prime.0, shift, reciprocals.map(word));
    }
    code
}

fn function(
    module: &Module,
    prefix: &str,
    id: FunctionId,
    width: Width,
    first: &[FunctionId],
) -> Option<CFunction> {
    let reads_rows = module
        .functions()
        .into_iter()
        .any(|sum| module.rows(sum).is_some_and(|rows| rows.term == id));
    let (tables, lines) = match module.kernels {
        Kernels::Words(_) => return None,
        _ => kernel::C { module, prefix, width, reads_rows }.body(id),
    };
    let (is_inline, is_loop) = (module.kernels.is_inline(id), module.kernels.is_loop(id));
    let (signature, cost) = (module.kernels.signature(id), module.kernels.cost(id));
    Some(CFunction {
        name: format!("{}{}", signature.name, width.suffix),
        doc: comment_text(&signature.doc.replacen("Returns", "r =", 1)),
        operands: (0..signature.operands.len()).map(operand).collect(),
        takes_cpu: cost.needs_cpu(),
        has_clmul: cost.clmul > 0,
        outlined: !is_inline,
        copies: match (cost.gfni, cost.wide, cost.needs_cpu()) {
            (1.., ..) => "_GFNI",
            (_, 1.., _) => "_WIDE",
            (.., true) => "",
            _ => "_PLAIN",
        },
        gfni: cost.gfni > 0,
        has_rows: module.rows(id).is_some(),
        in_product: first.contains(&id),
        is_loop,
        is_public: false,
        tables,
        lines,
    })
}

fn run(module: &Module, id: FunctionId) -> CRun {
    let signature = module.kernels.signature(id);
    let (lengths, dispatch) = match module.kernels {
        Kernels::Lanes(program) => (module.shape(id), program[id].dispatch()),
        Kernels::Words(_) | Kernels::Residues(_) => {
            ([signature.operands[0], signature.result], Dispatch::Plain)
        }
    };
    let operands = (0..signature.operands.len()).map(operand).collect();
    let gfni = module.versions_of(id).own(Class::Gfni).map(|twin| Box::new(run(module, twin)));
    CRun {
        gfni,
        kernel: signature.name.clone(),
        operands,
        lengths,
        dispatch: format!("{dispatch:?}"),
    }
}

fn along_slices(module: &Module, each: &SliceLoop) -> CLoop {
    let pass = |(class, pass): (Class, Pass)| {
        let (cost, [prepare, finish]) = (
            module.kernels.cost(pass.leader.unwrap_or(pass.step)),
            [pass.prepare, pass.finish].map(|id| Some(run(module, id?))),
        );
        CPass {
            group: pass.group,
            few: pass.few,
            step: run(module, pass.step),
            prepare,
            finish,
            clmul: cost.clmul > 0,
            splits: cost.splits(),
            has_planes: pass.leader.is_some(),
            scaling: pass
                .scaling
                .map(|parts| parts.functions().map(|id| run(module, id)).collect()),
            prepare_group: pass.scaling.and_then(|parts| Some(run(module, parts.prepare_group?))),
            gfni: class == Class::Gfni,
            any_clmul: cost.clmul + module.kernels.cost(pass.whole).clmul > 0,
        }
    };
    let mut operands: Vec<String> = (0..each.operands() + each.scalars).map(operand).collect();
    let scalars = operands.split_off(operands.len() - each.scalars);
    CLoop {
        name: each.name.clone(),
        each: each.each,
        operands,
        scalars,
        sums: each.sums.clone(),
        result: comment_text(&each.result),
        sizes: each.sizes.clone(),
        mixed: each.sizes.iter().all(|&size| size == each.sizes[0] && 16 % size == 0),
        passes: Class::ALL
            .into_iter()
            .filter_map(|class| Some((class, each.passes.own(class)?)))
            .map(pass)
            .collect(),
    }
}

/// The initialiser of a value's little-endian bytes.
pub fn bytes(value: &Poly, bits: usize) -> String {
    let bytes = value.split(8, bits.div_ceil(8));
    bytes.iter().map(|byte| byte.to_hex(8)).collect::<Vec<_>>().join(", ")
}

fn word(bits: u64) -> String {
    if bits == 0 { "0".to_owned() } else { format!("{bits:#x}u") }
}

/// Keeps a line from ending its comment, opening another, or forming a trigraph.
pub fn comment_text(line: &str) -> String {
    line.replace("*/", "* /").replace("/*", "/ *").replace('?', "? ")
}
