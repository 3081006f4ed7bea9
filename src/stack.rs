//! Threads with room for the recursion that the limits on nesting allow.

use std::{io, panic, thread};

use crate::source::{Error, Result};

/// Only the pages that are touched take memory.
const STACK_BYTES: usize = 256 << 20;

/// Runs `work` on a large stack, and waits for it.
pub(crate) fn run<T: Send>(work: impl FnOnce() -> Result<T> + Send) -> Result<T> {
    thread::scope(|scope| {
        let thread = builder().spawn_scoped(scope, work).map_err(cannot_start)?;
        thread.join().unwrap_or_else(|payload| panic::resume_unwind(payload))
    })
}

/// Starts `work` on a large stack, and does not wait for it.
pub(crate) fn spawn(work: impl FnOnce() + Send + 'static) -> Result<()> {
    builder().spawn(work).map(drop).map_err(cannot_start)
}

fn builder() -> thread::Builder {
    thread::Builder::new().stack_size(STACK_BYTES)
}

fn cannot_start(cause: io::Error) -> Error {
    Error::new(format!("cannot start a thread: {cause}"))
}
