//! Results, messages and signs of life, which must not write over one another.

use std::io::{ErrorKind, Write};
use std::sync::LazyLock;
use std::time::Duration;

use gfsmith_math::spec::Error;
use indicatif::{MultiProgress, ProgressBar, ProgressFinish, ProgressStyle};

/// They are drawn on standard error, if that is a terminal.
static BARS: LazyLock<MultiProgress> = LazyLock::new(MultiProgress::new);

pub fn progress_bar(length: usize) -> ProgressBar {
    let style = ProgressStyle::with_template("{msg:20} {wide_bar} {eta} left");
    let style = style.unwrap_or_else(|_| ProgressStyle::default_bar());
    ticking(ProgressBar::new(length as u64).with_style(style))
}

/// For work of unknown length. It goes when it is dropped.
pub fn spinner(message: &'static str) -> ProgressBar {
    ticking(ProgressBar::new_spinner().with_message(message))
}

fn ticking(bar: ProgressBar) -> ProgressBar {
    let bar = BARS.add(bar.with_finish(ProgressFinish::AndClear));
    bar.enable_steady_tick(Duration::from_millis(200));
    bar
}

/// Prints a result. A reader that has gone away, as `head` does, is no failure.
pub fn print(text: &str) -> Result<(), Error> {
    match BARS.suspend(|| writeln!(std::io::stdout(), "{text}")) {
        Err(error) if error.kind() != ErrorKind::BrokenPipe => {
            Err(Error::failure(format!("cannot write to standard output: {error}")))
        }
        _ => Ok(()),
    }
}

/// Prints a message. If standard error is closed, there is nowhere left to say so.
pub fn note(text: &str) {
    let _ = BARS.suspend(|| writeln!(std::io::stderr(), "{text}"));
}
