//! A stage of the pipeline, as text.

use super::Simulator;
use super::export::Export;
use super::problem::{Problem, split};
use crate::ground::Engine;
use crate::litmus::Test;
use crate::logic::{Base, Term};
use crate::options::QbfFormat;
use crate::source::{Result, Warning};
use crate::structure::Structure;
use crate::universe::Universe;

/// What `-dump` can print.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub(crate) enum Stage {
    Structure,
    Formula,
    Qbf(QbfFormat),
}

pub(crate) struct Dump {
    pub text: String,
    pub warnings: Vec<Warning>,
}

impl Simulator {
    pub(crate) fn dump(&self, test: &Test, stage: Stage) -> Result<Dump> {
        let (engine, _own_core) = (&mut self.engine(&test.name), self.cores.occupy());
        let translation = self.translate(test)?;
        super::log_program(engine, &translation);
        let model = self.models.compile(engine, &translation, &self.options)?;
        let program = split(engine, test, &translation.program, &model)?;
        let problem = Problem::new(engine, test, &program, &model, &self.options)?;
        let structure = problem.structure(engine)?;
        let text = match stage {
            Stage::Structure => structure_text(engine, &problem, &structure),
            Stage::Formula => formula_text(engine, &problem, &structure.universe),
            Stage::Qbf(format) => Export::new(engine, &problem, &structure.universe)
                .and_then(|export| Ok(export.formula(engine)?.text(format))),
        };
        Ok(Dump { text: text.map_err(problem.in_model())?, warnings: problem.warnings() })
    }
}

/// With the sets and relations that the model uses.
fn structure_text(engine: &mut Engine, problem: &Problem, structure: &Structure) -> Result<String> {
    let (mut cases, mut bases) = (problem.cases(&structure.universe), Vec::<(String, Base)>::new());
    while let Some(case) = cases.next(engine)? {
        for &id in case.bases.iter() {
            if let Term::Base(base) = case.sentence.logic.term(id)
                && bases.iter().all(|known| known.1 != *base)
            {
                bases.push((case.sentence.base_name(id, base), base.clone()));
            }
        }
    }
    bases.sort_by(|a, b| (a.1.arity(), &a.0).cmp(&(b.1.arity(), &b.0)));
    let listing = structure.listing(&mut engine.circuit, &bases);
    engine.deadline.check().map(|()| listing)
}

fn formula_text(engine: &mut Engine, problem: &Problem, universe: &Universe) -> Result<String> {
    let (mut cases, mut texts) = (problem.cases(universe), Vec::new());
    while let Some(case) = cases.next(engine)? {
        texts.push(case.sentence.to_string());
    }
    Ok(texts.join("\n(* or *)\n\n"))
}
