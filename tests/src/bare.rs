//! Builds a header for a Cortex-M or an RV32 with no library, and runs it under qemu-user.

use std::io::Write;
use std::path::{Path, PathBuf};
use std::process::{Command, Stdio};

use gfsmith_gen::Spec;
use tempfile::TempDir;

use crate::{c, root, run};

/// A small CPU, and how to build for it.
#[derive(Clone, Copy)]
pub struct Core {
    /// The value of `target`.
    pub target: &'static str,
    flags: &'static [&'static str],
    /// The instructions that it has, and whose time depends on their operands.
    leaky: &'static str,
}

const RV32IM: &[&str] = &["-march=rv32imac", "-mabi=ilp32", "-msmall-data-limit=0"];

/// One of each kind.
pub const CORES: [Core; 6] = [
    Core { target: "cortex-m0", flags: &["-mcpu=cortex-m0", "-mthumb"], leaky: "" },
    Core {
        target: "cortex-m3",
        flags: &["-mcpu=cortex-m3", "-mthumb"],
        leaky: "umull umlal smull smlal udiv sdiv",
    },
    Core { target: "cortex-m4", flags: &["-mcpu=cortex-m4", "-mthumb"], leaky: "udiv sdiv" },
    Core {
        target: "rv32i",
        flags: &["-march=rv32i", "-mabi=ilp32", "-msmall-data-limit=0"],
        leaky: "",
    },
    Core { target: "rv32im", flags: RV32IM, leaky: "div rem" },
    Core { target: "rv32-zbkc", flags: RV32IM, leaky: "div rem" },
];

/// An RV32IM whose multiplier ends early, so that its user names the target that has none.
pub const SLOW_MULTIPLIER: Core = Core { target: "rv32i", flags: RV32IM, leaky: "mul div rem" };

/// The bytes of operands that a driver reads, at most.
const OPERANDS: usize = 1400;

/// The clang that `GFSMITH_NEW_CLANG` names. Each version finds new ways to turn a mask into a branch.
pub fn new_clang() -> String {
    std::env::var("GFSMITH_NEW_CLANG").expect("GFSMITH_NEW_CLANG names a recent clang")
}

/// `tests/drivers/bare.c`, built for one field.
pub struct Image {
    /// The program.
    pub path: PathBuf,
    /// Where its header is.
    pub directory: TempDir,
    core: Core,
}

impl Core {
    /// The core that `target` stands for.
    pub fn named(target: &str) -> Self {
        CORES.into_iter().find(|core| core.target == target).unwrap()
    }

    fn is_arm(self) -> bool {
        self.target.starts_with("cortex")
    }

    /// One of its GNU tools.
    pub fn tool(self, name: &str) -> String {
        format!("{}-{name}", if self.is_arm() { "arm-none-eabi" } else { "riscv64-unknown-elf" })
    }

    /// Builds the driver on the `f.h` in a directory, by `gcc` or a clang. It links no library,
    /// so a call of the compiler's own fails here.
    pub fn link(self, directory: TempDir, compiler: &str, flags: &[&str]) -> Image {
        let (path, include) =
            (directory.path().join("image"), format!("-I{}", directory.path().display()));
        let triple =
            if self.is_arm() { "--target=arm-none-eabi" } else { "--target=riscv32-unknown-elf" };
        let (compiler, own) = match compiler {
            "gcc" => (self.tool("gcc"), vec!["-Wl,--no-relax,--no-warn-rwx-segments"]),
            _ => (
                compiler.to_owned(),
                vec![triple, "-fuse-ld=lld", "-mno-relax", "-Qunused-arguments"],
            ),
        };
        let bare = ["-ffreestanding", "-nostdlib", "-static", &include];
        c::compile(
            &compiler,
            &[self.flags, &own, &bare, flags].concat(),
            &root().join("tests/drivers/bare.c"),
            &path,
        );
        Image { path, directory, core: self }
    }

    /// Builds the driver on the header of a spec.
    pub fn build(self, spec: &Spec, compiler: &str, flags: &[&str]) -> Image {
        let directory = tempfile::tempdir().unwrap();
        c::write_files(spec, "f", directory.path());
        self.link(directory, compiler, flags)
    }

    /// Runs a program, and returns its number and the address of each block, or instruction, that ran.
    pub fn trace(self, program: &Path, input: &[u8], steps: bool) -> (u32, Vec<u32>) {
        let log = tempfile::NamedTempFile::new().unwrap();
        let mut command = Command::new(if self.is_arm() { "qemu-arm" } else { "qemu-riscv32" });
        command.args((!self.is_arm()).then_some(["-cpu", "rv32,zbkc=true"]).into_iter().flatten());
        command.args(steps.then_some("-singlestep"));
        if input[0] != SELF_TEST && input[0] != UNTRACED {
            command.args(["-d", "exec,nochain", "-D"]).arg(log.path());
        }
        let mut child =
            command.arg(program).stdin(Stdio::piped()).stdout(Stdio::piped()).spawn().unwrap();
        child.stdin.take().unwrap().write_all(input).unwrap();
        let output = child.wait_with_output().unwrap();
        assert!(
            output.status.success(),
            "{} on {}: {}",
            program.display(),
            self.target,
            output.status
        );
        let address = |line: &str| u32::from_str_radix(line.split('/').nth(1)?, 16).ok();
        let addresses =
            std::fs::read_to_string(log.path()).unwrap().lines().filter_map(address).collect();
        (u32::from_le_bytes(output.stdout.try_into().unwrap()), addresses)
    }

    /// The instructions of a program whose time depends on their operands, each after its function.
    pub fn leaky_instructions(self, program: &Path) -> Vec<String> {
        let mut objdump = Command::new(self.tool("objdump"));
        let listing = run(objdump.args(["-d", "--no-show-raw-insn"]).arg(program), "");
        let (mut function, mut found) = ("", Vec::new());
        for line in listing.lines() {
            match line.split('\t').nth(1) {
                Some(name) if self.leaky.split_whitespace().any(|stem| name.starts_with(stem)) => {
                    found.push(format!("{function} {name}"))
                }
                None if line.ends_with(">:") => function = line,
                _ => {}
            }
        }
        found.dedup();
        found
    }

    /// Whether a program takes the same path for zero, dense and random operands, and the most that it printed.
    pub fn is_constant_time(self, program: &Path) -> (bool, u32) {
        let random = (1..OPERANDS as u32).map(|i| {
            [0, 1, 0x80][(i.wrapping_mul(i).wrapping_mul(0x9e37_79b9) >> 20) as usize % 3]
        });
        let inputs = [vec![0; OPERANDS], vec![0x80; OPERANDS], random.collect()];
        let runs = inputs
            .map(|operands| self.trace(program, &[vec![EVERYTHING], operands].concat(), false));
        assert!(!runs[0].1.is_empty());
        (runs.iter().all(|run| run.1 == runs[0].1), runs.iter().map(|run| run.0).max().unwrap())
    }
}

const SELF_TEST: u8 = 2;
const EVERYTHING: u8 = 5;
const UNTRACED: u8 = 4;

impl Image {
    /// The failures of the self-test, in an image that was built with `-DSELF_TEST`.
    pub fn failures(&self) -> u32 {
        self.core.trace(&self.path, &[SELF_TEST], false).0
    }

    /// The bytes of stack that the deepest operation takes, in one that was built with `-DEVERYTHING`.
    pub fn stack(&self) -> u32 {
        self.core.trace(&self.path, &[UNTRACED], false).0
    }

    /// The instructions of one product, its return included.
    pub fn instructions(&self) -> usize {
        let [without, with] = [0, 1].map(|mode| {
            self.core.trace(&self.path, &[vec![mode], vec![0x80; OPERANDS]].concat(), true).1.len()
        });
        with + 1 - without
    }

    /// The bytes of code and tables that this C needs, at `-Os`, after the header.
    pub fn bytes(&self, source: &str) -> usize {
        let [path, object] = ["size.c", "size.o"].map(|name| self.directory.path().join(name));
        crate::write(&path, &format!("#include \"f.h\"\n{source}\n"));
        c::compile(
            &self.core.tool("gcc"),
            &[self.core.flags, &["-Os", "-ffreestanding", "-c"]].concat(),
            &path,
            &object,
        );
        let sizes = run(Command::new(self.core.tool("size")).arg(object), "");
        sizes.lines().nth(1).unwrap().split_whitespace().nth(3).unwrap().parse().unwrap()
    }
}
