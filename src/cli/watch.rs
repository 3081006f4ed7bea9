//! Says at a terminal how a long test is getting on.

use std::fmt;
use std::sync::{Arc, Mutex, PoisonError, Weak};
use std::time::Duration;

use crate::log::{Listener, Status};

/// How long a test may take without a word.
const PATIENCE: Duration = Duration::from_secs(3);

/// It displays as whole lines on the oldest test, if that has taken long, and else as nothing.
pub(super) struct Watch {
    /// Oldest first. A test that has ended has dropped its status.
    tests: Mutex<Vec<Weak<Status>>>,
    /// Whether the run asks for more than verdicts.
    could_be_faster: bool,
}

impl Watch {
    pub fn new(could_be_faster: bool) -> Self {
        Self { tests: Mutex::default(), could_be_faster }
    }

    fn describe(&self, out: &mut fmt::Formatter, status: &Status, time: Duration) -> fmt::Result {
        if time < PATIENCE {
            return Ok(());
        }
        write!(out, "{} has run for {} s", status.test.escape_debug(), time.as_secs())?;
        if let Some(part) = status.part_done() {
            write!(out, ", and is about {}% done", (100.0 * part).min(99.0) as u8)?;
        }
        writeln!(out)?;
        if self.could_be_faster {
            writeln!(out, "-speedcheck fast gives the verdict alone, often much sooner")?;
        }
        Ok(())
    }
}

impl Listener for Watch {
    fn begin(&self, status: &Arc<Status>) {
        let mut tests = self.tests.lock().unwrap_or_else(PoisonError::into_inner);
        tests.retain(|test| test.strong_count() > 0);
        tests.push(Arc::downgrade(status));
    }
}

impl fmt::Display for Watch {
    fn fmt(&self, out: &mut fmt::Formatter) -> fmt::Result {
        let oldest = self
            .tests
            .lock()
            .unwrap_or_else(PoisonError::into_inner)
            .iter()
            .find_map(Weak::upgrade);
        oldest.map_or(Ok(()), |status| self.describe(out, &status, status.began.elapsed()))
    }
}

#[cfg(test)]
mod tests {
    use super::*;
    use crate::log::Log;

    #[test]
    fn only_a_long_test_is_spoken_of() {
        let watch = Arc::new(Watch::new(true));
        let [first, second] =
            ["A", "B"].map(|test| Log::new(Some(&(watch.clone() as _)), test, Duration::ZERO));
        drop(first);
        second.progress(0.25);
        let status = watch.tests.lock().unwrap().iter().find_map(Weak::upgrade).unwrap();
        let after = |seconds| {
            fmt::from_fn(|out| watch.describe(out, &status, Duration::from_secs(seconds)))
                .to_string()
        };
        assert_eq!(after(1), "");
        assert!(
            after(12).starts_with("B has run for 12 s, and is about 25% done\n-speedcheck fast")
        );
    }
}
