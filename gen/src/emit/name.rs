//! The name of a generated field, which becomes identifiers and file names.

use crate::spec::{Error, Warning, quoted};

const LONGEST: usize = 64;

/// Rust's keywords, and the names that generated Rust relies on.
const RUST: &str = "abstract as async await become bool box break char const continue core crate do \
    dyn else enum extern f32 f64 false final fn for gen gfsmith kernels v1 i128 i16 i32 i64 i8 \
    if impl in isize let loop macro match mod move mut override priv pub ref return self Self static \
    str struct super trait true try type typeof u128 u16 u32 u64 u8 unsafe unsized use usize \
    virtual where while yield";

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
const VERILOG: &str = "accept_on alias always always_comb always_ff always_latch and assert assign \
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

/// The prefixes of the shared code, and the integer types such as `int_fast8_t`.
fn is_reserved_in_c(name: &str) -> bool {
    let stem = name.trim_end_matches(|c: char| c.is_ascii_digit());
    match (stem, &name[stem.len()..]) {
        ("gfsmith" | "GFSMITH", version) => !version.is_empty(),
        ("int_fast" | "int_least" | "uint_fast" | "uint_least", "8" | "16" | "32" | "64") => true,
        _ => false,
    }
}

/// Warns of a name for a C header that clashes with a header that it does not include itself.
pub fn name_doubt(name: &str) -> Option<Warning> {
    C_LIBRARY.split_whitespace().any(|word| word == name).then(|| {
        Warning::new(format!("the C library has a `{name}_t` or a `{name}.h` of its own"))
            .help(format!("a program cannot use both; choose another name, such as `gf_{name}`"))
    })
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
        "rust" => (RUST, "Rust"),
        "verilog" => (VERILOG, "Verilog"),
        _ => (C, "C"),
    };
    let is_c = reserved == C;
    if reserved.split_whitespace().any(|word| word == name) || is_c && is_reserved_in_c(name) {
        return Err(Error::new(format!(
            "the name `{name}` is a keyword or is reserved in {title}"
        ))
        .help(format!("choose another, such as `gf_{name}`")));
    }
    Ok(())
}
