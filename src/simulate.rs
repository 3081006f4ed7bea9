//! The whole pipeline, from a test to its outcome.

mod models;
mod problem;

use crate::explore::{Census, Engine};
use crate::litmus::Test;
use crate::options::Options;
use crate::report::Outcome;
use crate::source::{Deadline, Library, Result};
use crate::{arch, cat};
use models::Models;
use problem::Problem;

/// Runs tests under one set of options. Each model is read and compiled once, however many tests
/// and threads use it.
pub struct Simulator {
    options: Options,
    languages: arch::Settings,
    models: Models,
}

impl Simulator {
    /// Reads the model and the bell file that the options name.
    pub fn new(options: Options) -> Result<Self> {
        let library = Library::new(&options.include_dirs, options.library_dir.as_deref());
        let models = Models::new(library.clone(), &options)?;
        let (macros, bell) = (options.macros.clone(), models.bell());
        let languages =
            arch::Settings::new(library, macros, bell, &options.variants, options.unroll)?
                .showing_loaded_registers(options.show_loaded)
                .requiring_observed_loads(options.require_observed_loads);
        Ok(Self { options, languages, models })
    }

    pub(crate) fn run(&self, test: &Test) -> Result<Outcome> {
        let deadline = Deadline::after(self.options.timeout);
        let translation = arch::translate(test, &self.languages)?;
        let model = self.models.for_test(&translation, &self.options, deadline)?;
        let problem = Problem::new(&translation.program, &model, &self.options, deadline)?;

        let mut engine = Engine::new(deadline);
        let structure =
            problem.structure(&mut engine).map_err(|error| error.in_file(&test.source))?;
        let mut census = Census::new(&structure, &test.source, &self.options);
        problem
            .for_each_case(&mut engine, &structure, &mut |engine, case| census.add(engine, case))?;
        Ok(Outcome::new(test, &translation, census.finish(&mut engine)?))
    }
}
