//! What is done with each test of a batch.

use std::path::{Path, PathBuf};
use std::sync::Arc;
use std::time::{Duration, Instant};

use super::parallel::Work;
use super::printer::{Answer, Finished};
use super::{panics, questions};
use crate::arch::Translation;
use crate::comparison::Comparer;
use crate::invocation::Output;
use crate::litmus::Test;
use crate::selection::Selection;
use crate::simulate::{Dump, Simulator, Stage};
use crate::source::{self, Error, Result, Source};

/// Gives each test's outcome.
pub(super) struct Simulation {
    pub simulator: Simulator,
    pub selection: Selection,
}

pub(super) enum Prepared {
    Translated(Box<Translated>),
    Finished(Finished),
}

pub(super) struct Translated {
    path: PathBuf,
    test: Test,
    translation: Translation,
    spent: Duration,
}

/// Asks something else of each test.
pub(super) struct Inquiry {
    pub question: Question,
    pub selection: Selection,
    pub output: Output,
}

pub(super) enum Question {
    Dump(Box<Simulator>, Stage),
    Repairs(Box<Simulator>),
    Comparison(Box<Comparer>),
}

impl Work<Result<PathBuf>> for Simulation {
    type Prepared = Prepared;
    type Finished = Finished;

    fn prepare(&self, entry: Result<PathBuf>) -> Prepared {
        let (start, path) = match entry {
            Ok(path) => (Instant::now(), path),
            Err(error) => return Prepared::Finished(Finished::Failed { test: None, error }),
        };
        let translated = with_source(&path, |source| {
            let test = self.selection.test(source)?;
            test.map(|test| Ok((self.simulator.translate(&test)?, test))).transpose()
        });
        match translated {
            Ok(Some((translation, test))) => {
                let spent = start.elapsed();
                Prepared::Translated(Box::new(Translated { path, test, translation, spent }))
            }
            Ok(None) => Prepared::Finished(Finished::Omitted),
            Err(error) => Prepared::Finished(Finished::Failed { test: Some(path), error }),
        }
    }

    fn finish(&self, prepared: Prepared) -> Finished {
        let Translated { path, test, translation, spent } = match prepared {
            Prepared::Translated(translated) => *translated,
            Prepared::Finished(finished) => return finished,
        };
        let (start, simulator) = (Instant::now(), &self.simulator);
        let outcome = guarded(&path, || {
            simulator.run_on(&mut simulator.engine_after(&test.name, spent), &test, &translation)
        });
        match outcome.map(|outcome| self.selection.result(outcome)) {
            Ok(Some(outcome)) => {
                let time = spent + start.elapsed();
                Finished::Answered { test: path, outcome: Box::new(outcome), time }
            }
            Ok(None) => Finished::Omitted,
            Err(error) => Finished::Failed { test: Some(path), error },
        }
    }
}

impl Work<Result<PathBuf>> for Inquiry {
    type Prepared = Result<PathBuf>;
    type Finished = Finished;

    fn prepare(&self, entry: Result<PathBuf>) -> Result<PathBuf> {
        entry
    }

    fn finish(&self, entry: Result<PathBuf>) -> Finished {
        let test = match entry {
            Ok(test) => test,
            Err(error) => return Finished::Failed { test: None, error },
        };
        match with_source(&test, |source| self.answer(source)) {
            Ok(Some(answer)) => Finished::Told { test, answer },
            Ok(None) => Finished::Omitted,
            Err(error) => Finished::Failed { test: Some(test), error },
        }
    }
}

impl Inquiry {
    fn answer(&self, source: Arc<Source>) -> Result<Option<Answer>> {
        let Self { question, selection, output } = self;
        match question {
            Question::Dump(simulator, stage) => {
                let dump = selection.test(source)?.map(|test| simulator.dump(&test, *stage));
                let answer =
                    |Dump { text, warnings }| Answer { text, warnings, ..Answer::default() };
                Ok(dump.transpose()?.map(answer))
            }
            Question::Repairs(simulator) => questions::fix(simulator, selection, source, output),
            Question::Comparison(comparer) => {
                questions::compare(comparer, selection, source, output.format)
            }
        }
    }
}

fn with_source<T>(test: &Path, work: impl FnOnce(Arc<Source>) -> Result<T>) -> Result<T> {
    let source = source::read(test)?;
    guarded(test, || work(source))
}

/// In a batch, an error must say which test it befell.
fn guarded<T>(test: &Path, work: impl FnOnce() -> Result<T>) -> Result<T> {
    panics::catch(work).map_err(|error: Error| {
        let name = test.display().to_string();
        match error.diagnostic().position() {
            Some(position) if position.file != name => error.note(format!("while running {name}")),
            _ => error.about(&name),
        }
    })
}
