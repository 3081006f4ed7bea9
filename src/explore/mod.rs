//! Finds the executions that a sentence allows.
//!
//! A pruned search lists candidates, and the checks are evaluated on a batch of them at a time. As
//! the search grows, checks move into its circuit, where they cut whole subtrees. Where one
//! execution is enough, the SAT solver takes turns with the search, and the first to answer wins.
//! Each of these steps is bought only once the work already done would have paid for it.

mod assertions;
mod batch;
mod candidates;
mod inspect;
mod question;
mod search;
mod tally;
#[cfg(test)]
mod tests;

use std::ops::ControlFlow;

pub(crate) use batch::Batch;
pub(crate) use candidates::{Candidates, Engine};
pub(crate) use inspect::possible_values;
pub(crate) use question::Question;
pub(crate) use tally::{Census, check_refusals};

use crate::circuit::{Lit, Matrix, Tape};
use crate::ground::{Interpretation, MAX_CIRCUIT_SIZE, Memo};
use crate::logic::{FormulaId, Sentence, TermId, Variable};
use crate::qbf::Answer;
use crate::source::{Error, Result};
use crate::structure::Structure;
use search::{Assignments, Progress, Search};

/// About how many evaluations of a wire take as long as making one, or as one conflict.
const WORK_PER_WIRE: usize = 16;
const WORK_PER_CONFLICT: usize = 4000;

/// When each technique sets in. No setting changes an answer.
#[derive(Clone, Copy)]
struct Tuning {
    /// Up to this many raw assignments, pruning costs more than it saves.
    small_space: f64,
    /// From this many, it pays to look for a good order of the choices.
    large_space: f64,
    /// The work, in gates and wires evaluated, between looks at the clock and the strategy.
    slice: usize,
}

impl Default for Tuning {
    fn default() -> Self {
        Self { small_space: 2048.0, large_space: 65536.0, slice: 200_000 }
    }
}

/// Which allowed executions are wanted.
#[derive(Default)]
pub(crate) struct Query {
    pub goals: Vec<Lit>,
    /// Further literals whose values the visitor will ask for.
    pub watched: Vec<Lit>,
    pub extent: Extent,
}

#[derive(Clone, Copy, Default, PartialEq, Eq)]
pub(crate) enum Extent {
    #[default]
    All,
    /// All, but there may well be none.
    AllIfAny,
    /// The visitor will stop at the first.
    One,
}

/// One sentence on one structure.
#[derive(Clone, Copy)]
pub(crate) struct Case<'a> {
    pub structure: &'a Structure<'a>,
    pub sentence: &'a Sentence,
    /// Every base term below what will be asked for.
    pub bases: &'a [TermId],
}

pub(crate) struct Explorer<'a> {
    interpretation: Interpretation<'a>,
    pub candidates: Candidates<'a>,
    /// The checks that reject, cheapest first.
    requirements: Vec<FormulaId>,
}

/// The state of one visit.
struct Pruning {
    goal: Lit,
    /// How many of the requirements are part of `goal`.
    checks: usize,
}

impl<'a> Explorer<'a> {
    pub fn new(
        engine: &'a mut Engine,
        Case { structure, sentence, bases }: Case<'a>,
    ) -> Result<Self> {
        let logic = &sentence.logic;
        let mut interpretation = Interpretation::new(logic, bases, structure, &mut engine.circuit);
        let mut candidates = Candidates::new(engine, structure, logic);
        for choose in sentence.choices() {
            if choose.space.terms().iter().any(|&term| logic.traits(term).second_order) {
                return Err(Error::at(
                    choose.span,
                    "a choice cannot depend on a quantifier over sets or relations",
                ));
            }
            let offer = candidates.ground(&interpretation, MAX_CIRCUIT_SIZE, |grounder| {
                grounder.offer(&choose.space)
            })?;
            interpretation.chosen.push(offer.value);
            candidates.choices.extend(offer.choices);
            candidates.constraints.extend(offer.constraints);
        }
        let mut requirements: Vec<_> = sentence
            .checks()
            .filter(|check| check.role.rejects())
            .map(|check| check.formula)
            .collect();
        requirements.sort_by_key(|&formula| {
            let traits = logic.traits(formula);
            (traits.second_order, traits.iterates, traits.weight)
        });
        Ok(Self { interpretation, candidates, requirements })
    }

    /// The formula as a circuit over the choices.
    pub fn ground(&mut self, formula: FormulaId) -> Result<Lit> {
        self.candidates
            .ground(&self.interpretation, MAX_CIRCUIT_SIZE, |grounder| grounder.formula(formula))
    }

    /// The same for a formula whose free variables have the given values.
    pub fn ground_with<const N: usize>(
        &mut self,
        formula: FormulaId,
        bindings: [(Variable, Matrix<Lit>); N],
    ) -> Result<Lit> {
        self.candidates.ground(&self.interpretation, MAX_CIRCUIT_SIZE, |grounder| {
            bindings
                .into_iter()
                .for_each(|(variable, value)| grounder.bind(variable, value.into()));
            grounder.formula(formula)
        })
    }

    /// Literals that together say that the choices pick an allowed execution.
    pub fn allowed(&mut self) -> Result<Vec<Lit>> {
        let checks = self
            .requirements
            .clone()
            .into_iter()
            .map(|formula| self.ground(formula))
            .collect::<Result<Vec<_>>>()?;
        Ok([&self.candidates.constraints[..], &checks].concat())
    }

    /// Shows the visitor each allowed execution that meets the goals, once, until it breaks.
    pub fn visit(
        &mut self,
        query: &Query,
        mut visitor: impl FnMut(&mut Batch) -> Result<ControlFlow<()>>,
    ) -> Result<()> {
        let (choices, tuning) = (self.candidates.choices.clone(), self.candidates.engine.tuning);
        let space: f64 = choices.iter().map(|choice| choice.options.len() as f64).product();
        let circuit = &mut self.candidates.engine.circuit;
        let mut pruning = Pruning {
            goal: circuit.all([&self.candidates.constraints[..], &query.goals].concat()),
            checks: 0,
        };
        let mut tape = Tape::new(
            circuit,
            &choices,
            self.interpretation.lits().chain(query.watched.iter().copied()),
        );
        if space > tuning.small_space {
            self.prune_more(&mut pruning, (space / 4.0).min(20_000.0) as usize)?;
        }
        let mut search = Search::new(
            &self.candidates.engine.circuit,
            &choices,
            pruning.goal,
            space > tuning.large_space,
        );
        let (mut seen, mut allowed, mut checking_work) = (0, 0, 0);
        let (mut next_review, mut asks_solver) = (tuning.slice, query.extent != Extent::All);
        loop {
            self.candidates.engine.deadline.check()?;
            match search.advance(tuning.slice) {
                Progress::Exhausted => return Ok(()),
                Progress::Paused => {}
                Progress::Found(assignments) => {
                    let verdict = self.judge(&assignments, &mut tape, &mut visitor)?;
                    if verdict.flow.is_break() {
                        return Ok(());
                    }
                    (seen, allowed) = (seen + assignments.rows.len(), allowed + verdict.allowed);
                    checking_work += verdict.work;
                    asks_solver &= verdict.allowed == 0;
                }
            }
            let work = search.work + checking_work;
            if work < next_review {
                continue;
            }
            next_review = 2 * work;
            if 2 * allowed < seen && self.prune_more(&mut pruning, checking_work / WORK_PER_WIRE)? {
                search.strengthen(&self.candidates.engine.circuit, pruning.goal);
                (seen, allowed) = (0, 0);
            }
            if asks_solver {
                match self.ask_solver(&query.goals, work)? {
                    Answer::Unsatisfiable => return Ok(()),
                    Answer::Satisfiable(witness) if query.extent == Extent::One => {
                        let witness = Assignments::single(&choices, |option| witness.holds(option));
                        let verdict = self.judge(&witness, &mut tape, &mut visitor)?;
                        assert!(verdict.allowed == 1, "the solver's witness fails the checks");
                        return Ok(());
                    }
                    Answer::Satisfiable(_) => asks_solver = false,
                    Answer::OutOfBudget => {}
                }
            }
        }
    }

    /// Moves further checks into the search, while each fits the budget. Tells whether any did.
    fn prune_more(&mut self, pruning: &mut Pruning, budget: usize) -> Result<bool> {
        let before = pruning.goal;
        while let Some(&formula) = self.requirements.get(pruning.checks) {
            let traits = self.interpretation.logic.traits(formula);
            if traits.second_order || traits.iterates {
                break;
            }
            let Some(check) = self.ground_within(formula, budget)? else { break };
            pruning.goal = self.candidates.engine.circuit.and(pruning.goal, check);
            pruning.checks += 1;
        }
        Ok(pruning.goal != before)
    }

    /// Spends about `work` on the question whether an allowed execution meets the goals.
    fn ask_solver(&mut self, goals: &[Lit], work: usize) -> Result<Answer> {
        let mut goals = [&self.candidates.constraints[..], goals].concat();
        let mut is_whole = true;
        for formula in self.requirements.clone() {
            let Some(check) = self.ground_within(formula, work / WORK_PER_WIRE)? else {
                is_whole = false;
                break;
            };
            goals.push(check);
        }
        let Candidates { engine, choices, .. } = &mut self.candidates;
        let conflicts = u32::try_from(work / WORK_PER_CONFLICT).unwrap_or(u32::MAX);
        Ok(match engine.solver.solve(&engine.circuit, choices, &goals, Some(conflicts))? {
            // Some of the checks can refute, but it takes all to allow.
            Answer::Satisfiable(_) if !is_whole => Answer::OutOfBudget,
            answer => answer,
        })
    }

    /// The formula as a circuit, unless that takes more than `budget` new gates and wires.
    fn ground_within(&mut self, formula: FormulaId, budget: usize) -> Result<Option<Lit>> {
        let limit = MAX_CIRCUIT_SIZE.min(self.candidates.engine.circuit.size() + budget);
        match self
            .candidates
            .ground(&self.interpretation, limit, |grounder| grounder.formula(formula))
        {
            Err(_) if self.candidates.engine.circuit.size() > limit => Ok(None),
            result => result.map(Some),
        }
    }

    /// Evaluates the checks on a batch of candidates, and shows the visitor those that pass.
    fn judge(
        &mut self,
        assignments: &Assignments,
        tape: &mut Tape,
        visitor: &mut impl FnMut(&mut Batch) -> Result<ControlFlow<()>>,
    ) -> Result<Verdict> {
        assignments.run(&self.candidates.choices, tape);
        let mut memo = Memo::new(self.interpretation.logic);
        let mut batch =
            Batch::new(assignments, tape, &self.interpretation, &mut memo, &mut self.candidates);
        for &formula in &self.requirements {
            if batch.live().any() {
                let holds = batch.holds(formula)?;
                batch.keep(holds);
            }
        }
        let allowed = batch.live().count();
        let flow = if allowed > 0 { visitor(&mut batch)? } else { ControlFlow::Continue(()) };
        Ok(Verdict { allowed, flow, work: tape.len() + batch.work() })
    }
}

struct Verdict {
    allowed: usize,
    flow: ControlFlow<()>,
    work: usize,
}
