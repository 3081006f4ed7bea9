//! The whole pipeline, from a test to its outcome.

mod cases;
mod dropped;
mod dump;
mod entry;
mod export;
mod guessing;
mod illustration;
mod models;
mod problem;
mod sentence;
mod slips;

use std::sync::Arc;
use std::time::Duration;

use crate::arch::{self, Translation};
use crate::cores::Cores;
use crate::explore::Tally;
use crate::ground::Engine;
use crate::litmus::Test;
use crate::log::{Listener, Log};
use crate::options::Options;
use crate::qbf::OutsideSolver;
use crate::report::Outcome;
use crate::source::{Deadline, Result, with_large_stack};
use crate::structure::Structure;
pub(crate) use dump::{Dump, Stage};
use export::Export;
use guessing::tally_by_guessing;
use illustration::illustrate;
use models::Models;
use problem::{Problem, split};

/// Runs tests under one set of options. Each model is read and compiled once, however many tests
/// and threads use it.
pub struct Simulator {
    options: Options,
    languages: arch::Settings,
    models: Models,
    outside_solver: Option<OutsideSolver>,
    cores: Cores,
    listener: Option<Arc<dyn Listener>>,
}

impl Simulator {
    /// Reads the model and the bell file that the options name.
    pub fn new(options: Options) -> Result<Self> {
        Deadline::check_clock(options.timeout)?;
        let mut library = options.library();
        if let Some(model) = options.model.as_ref().filter(|_| options.own_folder_first) {
            library = library.of_model(model)?;
        }
        let models = with_large_stack(|| Models::new(library.clone(), &options))?;
        let (macros, bell) = (options.macros.clone(), models.bell());
        let languages =
            arch::Settings::new(library, macros, bell, &options.variants, options.unroll)?
                .speaking(models.dialect())
                .splitting(options.endian, options.largest_part)
                .at_system_level(options.show_all_faults, options.max_spurious_updates)
                .showing_loaded_registers(options.show_loaded)
                .requiring_observed_loads(options.require_observed_loads);
        let outside_solver = options
            .solver
            .as_deref()
            .map(|command| OutsideSolver::new(command, options.solver_format))
            .transpose()?;
        Ok(Self {
            options,
            languages,
            models,
            outside_solver,
            cores: Cores::default(),
            listener: None,
        })
    }

    /// Lets a large test use those of the cores that no other test is using.
    pub(crate) fn on_cores(self, cores: Cores) -> Self {
        Self { cores, ..self }
    }

    pub(crate) fn heard_by(self, listener: Option<Arc<dyn Listener>>) -> Self {
        Self { listener, ..self }
    }

    pub(crate) fn run(&self, test: &Test) -> Result<Outcome> {
        self.run_on(&mut self.engine(&test.name), test, &self.translate(test)?)
    }

    /// The first stage, which a batch runs ahead of the others.
    pub(crate) fn translate(&self, test: &Test) -> Result<Translation> {
        arch::translate(test, &self.languages)
    }

    /// The other stages.
    pub(crate) fn run_on(
        &self,
        engine: &mut Engine,
        test: &Test,
        translation: &Translation,
    ) -> Result<Outcome> {
        let _own_core = self.cores.occupy();
        log_program(engine, translation);
        let model = self.models.compile(engine, translation, &self.options)?;
        let program = split(engine, test, &translation.program, &model)?;
        let problem = Problem::new(engine, test, &program, &model, &self.options)?;
        let structure = problem.structure(engine)?;
        let tally = self.solve(engine, &problem, &structure).map_err(problem.in_model())?;
        let tally = dropped::warn(engine, &problem, &structure, tally)?;
        let outcome = problem.report(engine, translation, tally);
        let subject = problem.subject(&structure, &translation.presentation);
        let outcome =
            slips::warn(engine, &problem, subject, outcome).map_err(problem.in_model())?;
        illustrate(engine, &problem, subject, outcome).map_err(problem.in_model())
    }

    fn solve(
        &self,
        engine: &mut Engine,
        problem: &Problem,
        structure: &Structure,
    ) -> Result<Tally> {
        if self.outside_solver.is_none()
            && let Some(tally) = tally_by_guessing(engine, problem, structure)?
        {
            return Ok(tally);
        }
        let universe = &structure.universe;
        let mut tally = Tally::new(engine, universe, &self.options)?;
        if let Some(solver) = &self.outside_solver {
            return Export::new(engine, problem, universe)?.ask(engine, solver, tally);
        }
        let mut cases = problem.cases(universe);
        while let Some(case) = cases.next(engine)? {
            let grounding = case.ground(engine)?;
            tally.add(engine, &grounding, &self.options)?;
        }
        Ok(Tally { states: tally.states.join_bytes(&universe.finals.in_bytes)?, ..tally })
    }

    pub(crate) fn engine(&self, test: &str) -> Engine {
        self.engine_after(test, Duration::ZERO)
    }

    /// For a test on which some time has been `spent` already.
    pub(crate) fn engine_after(&self, test: &str, spent: Duration) -> Engine {
        let log = Log::new(self.listener.as_ref(), test, spent);
        let left = self.options.timeout.map(|limit| limit.saturating_sub(spent));
        Engine { cores: self.cores.clone(), log, ..Engine::new(Deadline::after(left)) }
    }
}

fn log_program(engine: &mut Engine, translation: &Translation) {
    let (language, events) = (translation.language, translation.program.events.len());
    engine.log.stage("program", format_args!("{events} events in {language}"));
}
