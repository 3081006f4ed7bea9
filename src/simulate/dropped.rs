//! Warns of the executions that the model allows, and that are no candidates.

use super::problem::Problem;
use crate::circuit::Lit;
use crate::explore::{Tally, exists};
use crate::ground::{Engine, Grounding};
use crate::logic::Sentence;
use crate::options::Speedcheck;
use crate::source::{Result, Warning};
use crate::structure::Structure;
use crate::universe::Universe;

pub(super) fn warn(
    engine: &mut Engine,
    problem: &Problem,
    structure: &Structure,
    mut tally: Tally,
) -> Result<Tally> {
    let is_decided = problem.options.speedcheck == Speedcheck::Fast && tally.states.len() > 0;
    let Some(dropped) = (!is_decided).then(|| structure.dropped()).flatten() else {
        return Ok(tally);
    };
    let (universe, kinds) = dropped.universe(&mut engine.circuit).map_err(problem.in_test())?;
    for mut suspicions in kinds {
        let mut is_due = |suspicions: &[(Lit, Warning)]| {
            let goal = engine.circuit.any(suspicions.iter().map(|suspicion| suspicion.0));
            is_allowed(engine, problem, &universe, goal).map_err(problem.in_model())
        };
        if !is_due(&suspicions)? {
            continue;
        }
        while suspicions.len() > 1 {
            let later = suspicions.split_off(suspicions.len() / 2);
            if !is_due(&suspicions)? {
                suspicions = later;
            }
        }
        tally.warnings.extend(suspicions.into_iter().map(|it| it.1.in_file(&problem.test.source)));
    }
    engine.log.stage("dropped", format_args!("{} gates and wires", engine.circuit.size()));
    Ok(tally)
}

fn is_allowed(
    engine: &mut Engine,
    problem: &Problem,
    universe: &Universe,
    goal: Lit,
) -> Result<bool> {
    let filter = problem.options.check_filter.then_some(universe.finals.filter);
    let goals: Vec<Lit> = filter.into_iter().chain([goal]).collect();
    // Most often a branch rules it out, and the model need not be grounded.
    let anything = Sentence::default();
    let candidates = Grounding::new(engine, universe, &anything, &[])?;
    if goal == Lit::FALSE || !exists(engine, &candidates, goals.clone())? {
        return Ok(false);
    }
    let mut cases = problem.cases(universe);
    while let Some(case) = cases.next_unchecked(engine)? {
        let grounding = case.ground(engine)?;
        if exists(engine, &grounding, goals.clone())? {
            return Ok(true);
        }
    }
    Ok(false)
}
