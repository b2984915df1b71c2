//! The `gfsmith` command, built here because Cargo shows a test only its own package's binaries.

fn main() -> std::process::ExitCode {
    gfsmith_gen::cli::main()
}
