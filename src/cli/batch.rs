//! Running the tests of one call.

use std::io::{self, IsTerminal};
use std::num::NonZero;
use std::path::PathBuf;
use std::sync::Arc;
use std::thread;
use std::time::Duration;

use super::console::Console;
use super::job::{Inquiry, Question, Simulation};
use super::parallel::{Work, map_in_order};
use super::pictures::check_folder;
use super::printer::{Finished, Printer};
use super::test_list::{TestList, is_list};
use super::verbose::Verbose;
use super::watch::Watch;
use super::{Status, questions};
use crate::comparison::Comparer;
use crate::cores::Cores;
use crate::invocation::{Format, Invocation, Output};
use crate::options::{Options, Speedcheck};
use crate::selection::Selection;
use crate::simulate::Simulator;
use crate::source::{Error, Result};

const MAX_THREADS: usize = 1024;

/// How long a thread goes on translating tests before it runs them: a dozen small ones.
const AHEAD: Duration = Duration::from_micros(700);

/// The size of a search, unless `-size` gives it.
const DEFAULT_SIZE: usize = 4;

struct Batch {
    tests: Vec<PathBuf>,
    threads: usize,
    output: Output,
    watch: Option<Arc<Watch>>,
    is_repairing: bool,
}

pub(super) fn run(invocation: Invocation) -> Result<Status> {
    invocation.check()?;
    let Invocation { mut options, asked, tests, jobs, criteria, output, pictures, .. } = invocation;
    check_folder(&output)?;
    let is_seen = output.folder.is_some() || output.viewer.is_some();
    let draws = is_seen && !asked.repairs && asked.language.is_none();
    options.named_relations = pictures.added.clone();
    options.pictures = draws.then_some(pictures);
    if tests.is_empty() && asked.language.is_none() && io::stdin().is_terminal() {
        return Err(Error::new("no test is named").note("pridemm -help shows some examples"));
    }
    let count = thread_count(jobs);
    let is_watched = io::stderr().is_terminal() && !output.is_verbose;
    let could_be_faster =
        options.speedcheck != Speedcheck::Fast && !asked.repairs && asked.new_model.is_none();
    let watch = is_watched.then(|| Arc::new(Watch::new(could_be_faster)));
    let verbose = output.is_verbose.then(|| Arc::new(Verbose) as _);
    let (cores, listener) = (Cores::new(count), verbose.or(watch.clone().map(|it| it as _)));
    let start =
        |options| Ok(Simulator::new(options)?.on_cores(cores.clone()).heard_by(listener.clone()));
    let batch = Batch { tests, threads: count, output, watch, is_repairing: asked.repairs };
    let question = match (&asked.new_model, &asked.language, batch.output.format) {
        (Some(new), Some(language), _) => {
            let options = Options { speedcheck: Speedcheck::Off, explain: false, ..options };
            let (comparer, size) =
                (Comparer::new(options, new, start)?, asked.size.unwrap_or(DEFAULT_SIZE));
            return questions::run_search(&comparer, language, size, &batch.output);
        }
        (Some(new), None, _) => Question::Comparison(Comparer::new(options, new, start)?.into()),
        _ if asked.repairs => {
            let options = Options { speedcheck: Speedcheck::Fast, explain: false, ..options };
            Question::Repairs(start(options)?.into())
        }
        (.., Format::Dump(stage)) => Question::Dump(start(options)?.into(), stage),
        _ => {
            let simulator = start(options)?;
            return batch.run(Simulation { simulator, selection: Selection::new(criteria)? });
        }
    };
    let (selection, output) = (Selection::new(criteria)?, batch.output.clone());
    batch.run(Inquiry { question, selection, output })
}

impl Batch {
    fn run(self, job: impl Work<Result<PathBuf>, Finished = Finished>) -> Result<Status> {
        let Self { tests, threads, output, watch, is_repairing } = self;
        let is_single = matches!(&tests[..], [test] if !is_list(test));
        let console = match watch {
            None => Console::default(),
            Some(watch) if is_single && !is_repairing => Console::with_watch(watch),
            watch => Console::with_progress("tests", || count_tests(&tests), watch),
        };
        let printer = Printer::new(output, console);
        if is_single {
            let run = TestList::new(tests).map(|test| job.finish(job.prepare(test))).collect();
            // The process is about to end, and freeing a model takes a twentieth of one test.
            std::mem::forget(job);
            return printer.print_all([run].into_iter());
        }
        // The next name on standard input may be long in coming.
        let ahead = if tests.is_empty() { Duration::ZERO } else { AHEAD };
        printer.print_all(map_in_order(TestList::new(tests), threads, ahead, job)?)
    }
}

fn thread_count(jobs: Option<NonZero<usize>>) -> usize {
    let jobs = jobs.or_else(|| thread::available_parallelism().ok());
    jobs.map_or(1, NonZero::get).min(MAX_THREADS)
}

/// Standard input cannot be counted ahead.
fn count_tests(tests: &[PathBuf]) -> Option<u64> {
    (!tests.is_empty()).then(|| TestList::new(tests.to_vec()).count() as u64)
}
