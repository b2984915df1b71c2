//! The `gfsmith` command.

fn main() -> std::process::ExitCode {
    gfsmith_gen::cli::main()
}
