//! The name of a generated field, which becomes identifiers and file names.

use gfsmith_math::formula::Parameter;
use gfsmith_math::spec::{Error, quoted};

const LONGEST: usize = 64;

/// Rust's keywords.
const RUST: &str = "abstract as async await become box break const continue crate do dyn else enum \
    extern false final fn for gen if impl in let loop macro match mod move mut override priv pub ref \
    return self Self static struct super trait true try type typeof unsafe unsized use virtual where \
    while yield";

/// The types and modules that generated Rust relies on.
const RUST_NAMES: &str = "bool char core f32 f64 gfsmith kernels rt i128 i16 i32 i64 i8 isize str \
    u128 u16 u32 u64 u8 usize";

/// C's keywords, and the names whose `NAME_t` or `NAME.h` the standard headers have.
const C: &str = "alignas alignof asm auto bool break case char const constexpr continue default do \
    double else enum extern false float for goto if inline int long nullptr register restrict return \
    short signed sizeof static static_assert struct switch thread_local true typedef typeof union \
    unsigned void volatile while size ssize off fpos ptrdiff wchar max_align intptr uintptr \
    intmax uintmax int8 int16 int32 int64 uint8 uint16 uint32 uint64 stddef stdint stdio string";

/// Names whose `NAME_t` or `NAME.h` is in another header of C or POSIX, which a program may not use.
const C_LIBRARY: &str = "assert blkcnt blksize char16 char32 char8 clock clockid cnd complex ctype dev \
    div errno fcntl fenv fexcept gid id imaxdiv ino inttypes key ldiv limits lldiv locale math mbstate \
    mode mtx nlink pid pthread sig_atomic signal sigset socklen stack stdarg stdbool stdlib strings \
    suseconds thrd time timer tss uid unistd wctrans wctype wint";

/// The keywords of Verilog and of SystemVerilog, which many tools read Verilog as.
pub const VERILOG: &str = "accept_on alias always always_comb always_ff always_latch and assert assign \
    assume automatic before begin bind bins binsof bit break buf bufif0 bufif1 byte case casex casez \
    cell chandle checker class clocking cmos config const constraint context continue cover \
    covergroup coverpoint cross deassign default defparam design disable dist do edge else end \
    endcase endchecker endclass endclocking endconfig endfunction endgenerate endgroup endinterface \
    endmodule endpackage endprimitive endprogram endproperty endsequence endspecify endtable endtask \
    enum event eventually expect export extends extern final first_match for force foreach forever \
    fork forkjoin function generate genvar global highz0 highz1 if iff ifnone ignore_bins \
    illegal_bins implements implies import incdir include initial inout input inside instance int \
    integer interconnect interface intersect join join_any join_none large let liblist library \
    local localparam logic longint macromodule matches medium modport module nand negedge nettype \
    new nexttime nmos nor noshowcancelled not notif0 notif1 null or output package packed parameter \
    pmos posedge primitive priority program property protected pull0 pull1 pulldown pullup \
    pulsestyle_ondetect pulsestyle_onevent pure rand randc randcase randsequence rcmos real \
    realtime ref reg reject_on release repeat restrict return rnmos rpmos rtran rtranif0 rtranif1 \
    s_always s_eventually s_nexttime s_until s_until_with scalared sequence shortint shortreal \
    showcancelled signed small soft solve specify specparam static string strong strong0 strong1 \
    struct super supply0 supply1 sync_accept_on sync_reject_on table tagged task this throughout \
    time timeprecision timeunit tran tranif0 tranif1 tri tri0 tri1 triand trior trireg type typedef \
    union unique unique0 unsigned until until_with untyped use uwire var vectored virtual void wait \
    wait_order wand weak weak0 weak1 while wildcard wire with within wor xnor xor";

/// The functions and constants that a field has in Rust or C, and the methods of its traits.
const OWN: &str = "zero one degree bytes spec generator characteristic hex_size t wide_t wide coords backend \
    new get from_hex to_hex from_bytes to_bytes from_le_bytes to_le_bytes from_be_bytes to_be_bytes from_coords \
    to_coords add sub neg mul div square sqrt checked_sqrt inv inv_or_zero pow pow_le_bytes pow_vartime frobenius \
    trace trace_to norm_to solve_quadratic solve_unchecked is_zero const_mul mul_wide reduce wide_zero wide_add \
    mul_slices mul_assign_slice add_assign_slice scale_slice mul_add_slice dot inv_slice horner mul_add_bytes \
    mul_matrix_slices mul_add_matrix_slices slice_from_bytes slice_from_bytes_mut slice_as_bytes \
    slice_as_bytes_mut embed_slice dot_subfield mul_add_subfield coefficients coefficients_mut self_test \
    add_assign sub_assign mul_assign div_assign sum product clone default eq ne cmp partial_cmp lt le gt ge max \
    min clamp hash fmt from_str to_string from into try_from try_into \
    enter leave widen narrow to_lane from_lane from_words to_words from_words32 to_words32 \
    pass_matrix gfni_matrix mod_short mod_long mod_full mod_sum";

/// Whether a name has the form that C gives the parts of a loop along slices, as `pass_dot_quads` has.
fn is_part_of_a_loop(name: &str) -> bool {
    const STARTS: [&str; 6] = ["each_", "along_", "grouped_", "pass_", "gfni_", "gather_"];
    const ENDS: [&str; 9] =
        ["", "_rows", "_quads", "_pairs", "_split", "_fast", "_rest", "_loop", "_copy"];
    let is_loop = |stem: &str| {
        let number = stem.trim_start_matches("spread_").strip_prefix("formula");
        ["mul", "scale", "mul_add", "dot", "inv", "nibbles", "matrix", "zeros", "add"]
            .contains(&stem)
            || number
                .is_some_and(|number| number.split('_').all(|part| part.parse::<u16>().is_ok()))
    };
    let mut rests = STARTS.iter().filter_map(|start| name.strip_prefix(start));
    rests.any(|rest| ENDS.iter().filter_map(|end| rest.strip_suffix(end)).any(is_loop))
}

/// Who has this name already, if a formula's function cannot have it. It is in lower case.
pub fn taken_name(name: &str) -> Option<&'static str> {
    let is_in = |list: &str| list.split_whitespace().any(|word| word == name);
    let is_numbered = name.starts_with("formula_step");
    if is_in(OWN)
        || crate::routine::Routine::names().any(|own| own == name)
        || is_numbered
        || is_part_of_a_loop(name)
    {
        return Some("the field's own functions");
    }
    is_in(RUST).then_some("Rust")
}

/// What the names of a packed type's functions start with: the public ones in C, and the hidden twins of loops.
pub const PACKED: &str = "packed_";

/// Whether a packed type has a use for a name, which is in lower case.
pub fn is_packed_name(name: &str) -> bool {
    let own =
        ["lanes", "splat", "pack_slice", "unpack_slice", "add_scalar", "sub_scalar", "mul_scalar"];
    own.contains(&name) || name.starts_with(PACKED) || name.contains(&format!("_{PACKED}"))
}

/// The words of C++, and the macros in lower case that compilers and C's headers define.
const C_OTHERS: &str = "and and_eq bitand bitor catch class co_await co_return co_yield compl concept \
    const_cast consteval constinit decltype delete dynamic_cast explicit export friend mutable namespace new \
    noexcept not not_eq operator or or_eq private protected public reinterpret_cast requires static_cast \
    template this throw try typeid typename using virtual xor xor_eq complex errno far i386 imaginary interface \
    linux mips near noreturn pixel small sparc stderr stdin stdout sun unix vector";

/// A formula's inputs as the parameters of its functions, in Rust, or else in C with that `prefix`. One
/// that the language, its linter or the other parameters have a use for gets `_in` after it.
pub fn parameter_names(inputs: &[Parameter], prefix: Option<&str>) -> Vec<String> {
    let (lists, result) = match prefix {
        Some(_) => ([C, C_OTHERS, "count run values"], "y"),
        None => ([RUST, "foo baz quux", "run values"], "out"),
    };
    let is_free = |name: &str| {
        let is_result = name.strip_prefix(result).is_some_and(|rest| rest.parse::<u8>().is_ok());
        let is_type = prefix.is_some() && name.ends_with("_t");
        !is_result
            && !is_type
            && !lists.iter().any(|list| list.split_whitespace().any(|word| word == name))
    };
    let mut names: Vec<String> = Vec::new();
    let inputs = Vec::from_iter(inputs.iter().map(|input| input.name.to_lowercase()));
    for input in &inputs {
        let parts: Vec<&str> = input.split('_').filter(|part| !part.is_empty()).collect();
        let mut name = if input.contains("__") { parts.join("_") } else { input.clone() };
        let is_internal = |name: &str| {
            prefix.is_some_and(|prefix| {
                name.starts_with("gfsmith") || name.starts_with(&format!("{prefix}_"))
            })
        };
        if is_internal(&name) {
            name.insert_str(0, "in_");
        }
        while !is_free(&name) || names.contains(&name) || name != *input && inputs.contains(&name) {
            name = format!("{}_in", name.trim_end_matches('_'));
        }
        names.push(name);
    }
    names
}

/// The prefixes of the shared code, and the integer types such as `int_fast8_t`.
fn is_reserved_in_c(name: &str) -> bool {
    let after = |stems: &[&str]| stems.iter().find_map(|stem| name.strip_prefix(stem));
    after(&["gfsmith", "GFSMITH"]).is_some_and(|tag| tag.starts_with(|c: char| c.is_ascii_digit()))
        || after(&["int_fast", "int_least", "uint_fast", "uint_least"])
            .is_some_and(|bits| ["8", "16", "32", "64"].contains(&bits))
}

/// Refuses a name that is no identifier, or that `language` has a use for.
pub fn check_name(name: &str, language: &str) -> Result<(), Error> {
    let is_identifier = name.starts_with(|c: char| c.is_ascii_alphabetic())
        && name.chars().all(|c| c.is_ascii_alphanumeric() || c == '_');
    if !is_identifier || name.len() > LONGEST {
        return Err(Error::new(format!("the name {} is not an identifier", quoted(name))).help(
            format!("use a letter, then letters, digits or underscores: {LONGEST} at most"),
        ));
    }
    let (reserved, title) = match language {
        // The name is only a prefix there.
        "vhdl" | "bristol" => return Ok(()),
        "rust" => (RUST, "Rust"),
        "verilog" => (VERILOG, "Verilog"),
        _ => (C, "C"),
    };
    let is_c = reserved == C;
    let others = if reserved == RUST { RUST_NAMES } else { "" };
    if [reserved, others].join(" ").split_whitespace().any(|word| word == name)
        || is_c && is_reserved_in_c(name)
    {
        return Err(Error::new(format!(
            "the name `{name}` is a keyword or is reserved in {title}"
        ))
        .help(format!("choose another, such as `gf_{name}`")));
    }
    if is_c && C_LIBRARY.split_whitespace().any(|word| word == name) {
        return Err(Error::new(format!(
            "the C library has a `{name}_t` or a `{name}.h` of its own"
        ))
        .help(format!("a program cannot use both; choose another name, such as `gf_{name}`")));
    }
    Ok(())
}
