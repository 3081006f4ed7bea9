//! Standard output, standard error and the progress bar, kept out of each other's way.

use std::fmt::Display;
use std::io::{self, BufWriter, ErrorKind, IsTerminal, Write};

use indicatif::{ProgressBar, ProgressFinish, ProgressStyle};

use crate::source::{Error, Result};

#[derive(Default)]
pub(super) struct Console {
    progress: Option<ProgressBar>,
    /// Whether standard output may share the screen with the bar.
    prints_over_progress: bool,
    closed: bool,
}

impl Console {
    /// Shows a bar if standard error is a terminal. Only then is `total` asked for.
    pub fn with_progress(total: impl FnOnce() -> Option<u64>) -> Self {
        let progress = io::stderr().is_terminal().then(|| {
            let (bar, template) = match total() {
                Some(total) => (ProgressBar::new(total), "{bar:40} {pos}/{len} tests, {eta} left"),
                None => (ProgressBar::no_length(), "{pos} tests in {elapsed}"),
            };
            let style = ProgressStyle::with_template(template).expect("the template is valid");
            let bar = bar.with_style(style).with_finish(ProgressFinish::AndClear);
            bar.tick();
            bar
        });
        Self { progress, prints_over_progress: io::stdout().is_terminal(), closed: false }
    }

    /// Counts one test as done.
    pub fn advance(&self) {
        self.progress.iter().for_each(|bar| bar.inc(1));
    }

    /// Whether the reader of standard output has gone, as `head` does.
    pub fn is_closed(&self) -> bool {
        self.closed
    }

    /// Writes to standard output at once, so that an interrupted batch keeps its results.
    pub fn print(&mut self, text: impl Display) -> Result<()> {
        let write = || {
            let mut out = BufWriter::new(io::stdout().lock());
            write!(out, "{text}").and_then(|()| out.flush())
        };
        let written = match &self.progress {
            Some(bar) if self.prints_over_progress => bar.suspend(write),
            _ => write(),
        };
        match written {
            Err(cause) if cause.kind() == ErrorKind::BrokenPipe => self.closed = true,
            Err(cause) => return Err(Error::new(format!("cannot write the output: {cause}"))),
            Ok(()) => {}
        }
        Ok(())
    }

    pub fn error(&self, error: &Error) {
        self.complain(error);
    }

    pub fn warn(&self, message: impl Display) {
        self.complain(format_args!("Warning: {message}"));
    }

    fn complain(&self, message: impl Display) {
        // There is nowhere left to report a failure to write here.
        let write = || drop(io::stderr().write_all(format!("{message}\n").as_bytes()));
        match &self.progress {
            Some(bar) => bar.suspend(write),
            None => write(),
        }
    }
}
