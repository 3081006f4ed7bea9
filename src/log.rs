//! What the stages of one test say of their work, for `-v` and for the progress bar.

use std::fmt::Arguments;
use std::sync::{Arc, Mutex, PoisonError};
use std::time::{Duration, Instant};

/// Hears from every test of a run, on whichever thread that runs.
pub(crate) trait Listener: Send + Sync {
    fn begin(&self, _status: &Arc<Status>) {}
    fn note(&self, _test: &str, _text: Arguments) {}
}

/// A test that is running.
pub(crate) struct Status {
    pub test: String,
    pub began: Instant,
    part_done: Mutex<Option<f64>>,
}

/// By default nobody listens, and then it costs nothing.
#[derive(Default)]
pub(crate) struct Log(Option<Heard>);

struct Heard {
    listener: Arc<dyn Listener>,
    status: Arc<Status>,
    stage_began: Instant,
}

impl Status {
    /// A guess between 0 and 1, if there is one.
    pub fn part_done(&self) -> Option<f64> {
        *self.part_done.lock().unwrap_or_else(PoisonError::into_inner)
    }
}

impl Log {
    /// The first stage has taken the time `spent` so far.
    pub fn new(listener: Option<&Arc<dyn Listener>>, test: &str, spent: Duration) -> Self {
        Self(listener.map(|listener| {
            let began = Instant::now() - spent;
            let status = Arc::new(Status { test: test.to_owned(), began, part_done: None.into() });
            listener.begin(&status);
            Heard { listener: listener.clone(), status, stage_began: began }
        }))
    }

    /// Ends a stage, which began when the last one ended.
    pub fn stage(&mut self, name: &str, size: Arguments) {
        let Some(Heard { listener, status, stage_began }) = &mut self.0 else { return };
        let milliseconds = stage_began.elapsed().as_secs_f64() * 1000.0;
        listener.note(&status.test, format_args!("{name}: {size} ({milliseconds:.2} ms)"));
        *stage_began = Instant::now();
    }

    /// Tells of a decision within a stage.
    pub fn note(&self, text: Arguments) {
        if let Some(Heard { listener, status, .. }) = &self.0 {
            listener.note(&status.test, format_args!("  {text}"));
        }
    }

    pub fn progress(&self, part_done: f64) {
        if let Some(Heard { status, .. }) = &self.0 {
            *status.part_done.lock().unwrap_or_else(PoisonError::into_inner) = Some(part_done);
        }
    }
}
