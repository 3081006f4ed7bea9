//! The command line: its arguments, batches of tests and the terminal.

mod about;
mod arguments;
mod batch;
mod complaints;
mod console;
mod expect;
mod files;
mod job;
mod panics;
mod parallel;
mod pictures;
mod printer;
mod questions;
mod test_list;
mod verbose;
mod viewer;
mod watch;

use std::env;
use std::process::ExitCode;

use self::console::Console;
use crate::invocation::Task;
use crate::source::{Result, with_large_stack};

/// How a run ended.
#[derive(Clone, Copy, Debug)]
enum Status {
    Success = 0,
    /// Some test was in error, ran out of time, or differs from its `.expected` file or between
    /// two models.
    TestFailed = 1,
    /// The options or the files that they name are in error, or the output cannot be written.
    Unusable = 2,
}

/// The `pridemm` command.
pub fn main() -> ExitCode {
    panics::install_hook();
    let status = with_large_stack(|| panics::catch(run)).unwrap_or_else(|error| {
        Console::default().complain(error);
        Status::Unusable
    });
    ExitCode::from(status as u8)
}

fn run() -> Result<Status> {
    let invocation = arguments::parse(env::args_os().skip(1))?;
    let answer = match invocation.task {
        Task::Simulate => return batch::run(invocation),
        Task::Help => about::help(),
        Task::Version => about::version(),
        Task::LibraryDir => about::library_dir(&invocation.options)?,
    };
    let mut console = Console::default();
    console.print(answer)?;
    console.flush()?;
    Ok(Status::Success)
}
