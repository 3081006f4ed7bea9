//! When to do what.
//!
//! As the search grows, checks move into its circuit, where they cut whole subtrees. Until an
//! allowed execution is known, the solver takes turns with the search. A long search is shared out
//! among idle cores. Each of these is bought only once the work already done would have paid for it.

mod plan;

use std::ops::ControlFlow;
use std::panic::resume_unwind;
use std::sync::atomic::AtomicBool;
use std::sync::atomic::Ordering::Relaxed;
use std::thread::{self, ScopedJoinHandle};

use super::cores::Lease;
use super::rows::Assignments;
use super::search::Search;
use super::sweep::{Checks, Effort, End, Sweep, Visitor};
use super::{Batch, Candidates, Extent, Query};
use crate::circuit::{Lit, Tape};
use crate::ground::MAX_CIRCUIT_SIZE;
use crate::logic::FormulaId;
use crate::qbf::Answer;
use crate::source::Result;

/// About how many evaluations of a wire take as long as making one.
const WORK_PER_WIRE: usize = 16;

/// When each technique sets in. No setting changes an answer.
#[derive(Clone, Copy)]
pub(super) struct Tuning {
    /// Up to this many raw assignments, pruning costs more than it saves.
    pub small_space: f64,
    /// From this many, it pays to look for a good order of the choices.
    pub large_space: f64,
    /// The work between looks at the clock.
    pub slice: usize,
    /// The work that pays for making a plan, and for starting threads.
    pub long_work: usize,
}

impl Default for Tuning {
    fn default() -> Self {
        Self { small_space: 2048.0, large_space: 65536.0, slice: 200_000, long_work: 20_000_000 }
    }
}

/// The state of one visit.
pub(super) struct Strategy<'a, 'engine> {
    checks: Checks<'a>,
    candidates: &'a mut Candidates<'engine>,
    query: &'a Query,
    tuning: Tuning,
    /// What the search prunes by, and how many of the requirements are part of it.
    goal: Lit,
    promoted: usize,
    /// Its counts of candidates go back only to the last promotion.
    effort: Effort,
    next_review: usize,
}

impl<'a, 'engine> Strategy<'a, 'engine> {
    pub fn new(
        checks: Checks<'a>,
        candidates: &'a mut Candidates<'engine>,
        query: &'a Query,
    ) -> Self {
        let goals = candidates.constraints.iter().chain(&query.goals).copied();
        let (goal, tuning) = (candidates.engine.circuit.all(goals), candidates.engine.tuning);
        let (effort, next_review) = (Effort::default(), tuning.slice);
        Self { checks, candidates, query, tuning, goal, promoted: 0, effort, next_review }
    }

    pub fn visit(mut self, mut visitor: impl Visitor) -> Result<()> {
        let Some(mut sweep) = self.start(&mut visitor)? else { return Ok(()) };
        loop {
            let round = self.round();
            match sweep.run(Some(self.candidates), |work| work >= round, &mut visitor)? {
                End::Paused => self.review(std::slice::from_mut(&mut sweep))?,
                End::Exhausted | End::Stopped(_) => return Ok(()),
            }
        }
    }

    pub fn visit_all(mut self, visitor: impl Fn(&mut Batch) -> Result<()> + Sync) -> Result<()> {
        let visitor = |batch: &mut Batch| visitor(batch).map(ControlFlow::Continue);
        let mut sweeps = Vec::from_iter(self.start(&mut &visitor)?);
        while !sweeps.is_empty() {
            let lease = self.borrow_cores(usize::MAX);
            for next in 0..lease.count() {
                if sweeps.len() <= lease.count() {
                    let half = sweeps.get_mut(next / 2).and_then(Sweep::split);
                    sweeps.extend(half);
                }
            }
            // The first sweep to be done ends the round, so that no core stays idle.
            let (round, is_over) = (self.round(), AtomicBool::new(false));
            let run = |sweep: &mut Sweep, candidates: Option<&mut Candidates>| {
                let is_enough = |work| work >= round || is_over.load(Relaxed);
                let end = sweep.run(candidates, is_enough, &mut &visitor);
                is_over.store(true, Relaxed);
                end
            };
            let (own, others) = sweeps.split_at_mut(1);
            let ends = thread::scope(|scope| {
                let helped = others.iter_mut().take(lease.count());
                let helpers: Vec<_> = helped.map(|it| scope.spawn(|| run(it, None))).collect();
                let end = run(&mut own[0], Some(self.candidates));
                [end].into_iter().chain(helpers.into_iter().map(join)).collect::<Result<Vec<_>>>()
            })?;
            let mut ends = ends.into_iter();
            sweeps.retain(|_| !matches!(ends.next(), Some(End::Exhausted)));
            self.review(&mut sweeps)?;
        }
        Ok(())
    }

    /// Sets the search up and, if there may be no allowed execution, goes as far as the first.
    /// Gives the sweep if work is left.
    fn start(&mut self, visitor: &mut impl Visitor) -> Result<Option<Sweep<'a>>> {
        let Checks { choices, interpretation, .. } = self.checks;
        let space: f64 = choices.iter().map(|choice| choice.options.len() as f64).product();
        let asked = interpretation.lits().chain(self.query.watched.iter().copied());
        let tape = Tape::new(&self.candidates.engine.circuit, choices, asked);
        if space > self.tuning.small_space {
            self.promote((space / 4.0).min(20_000.0) as usize)?;
        }
        let probes = space > self.tuning.large_space;
        let search = Search::new(&self.candidates.engine.circuit, choices, self.goal, probes);
        let mut sweep = Sweep::new(search, self.checks, tape, self.tuning.slice);
        if self.query.extent == Extent::All {
            if probes {
                self.plan(&mut sweep, usize::MAX)?;
            }
            return Ok(Some(sweep));
        }
        Ok(match self.race(&mut sweep)? {
            End::Exhausted => None,
            End::Paused => Some(sweep),
            End::Stopped(first) => {
                let allowed = sweep.effort.allowed;
                let flow = sweep.judge(&first, Some(self.candidates), visitor)?;
                assert!(sweep.effort.allowed > allowed, "the witness fails the checks");
                flow.is_continue().then_some(sweep)
            }
        })
    }

    /// Looks for an allowed execution with the search and the solver, in rounds. On two cores they
    /// run side by side, with the same budgets and the same winner as on one. It pauses if it
    /// knows of an execution that the search has yet to reach.
    fn race(&mut self, sweep: &mut Sweep<'a>) -> Result<End> {
        let search = |sweep: &mut Sweep, candidates: Option<&mut Candidates>, round| {
            let mut stop = |_: &mut Batch| Ok(ControlFlow::Break(()));
            sweep.run(candidates, |work| work >= round, &mut stop)
        };
        let mut end = search(sweep, Some(self.candidates), self.tuning.slice)?;
        let mut next_plan = self.tuning.long_work;
        while let End::Paused = end {
            self.review(std::slice::from_mut(sweep))?;
            // Nothing has been found, so nothing is found twice by starting anew.
            let work = self.effort.work();
            if work >= next_plan {
                next_plan = if self.plan(sweep, 4 * work)? { usize::MAX } else { 4 * work };
            }
            let (round, lease) = (self.round(), self.borrow_cores(1));
            let (answer, searched) = thread::scope(|scope| {
                let helper =
                    (lease.count() > 0).then(|| scope.spawn(|| search(sweep, None, round)));
                (self.ask_solver(round), helper.map(join))
            });
            end = match answer? {
                Answer::Unsatisfiable => End::Exhausted,
                Answer::Satisfiable(witness) if self.query.extent == Extent::One => {
                    End::Stopped(Assignments::single(self.checks.choices, |it| witness.holds(it)))
                }
                answer => {
                    let end =
                        searched.unwrap_or_else(|| search(sweep, Some(self.candidates), round));
                    if let Answer::Satisfiable(_) = answer {
                        return end;
                    }
                    end?
                }
            };
        }
        Ok(end)
    }

    /// The work of the next round.
    fn round(&self) -> usize {
        (self.effort.work() / 2).max(self.tuning.slice)
    }

    fn borrow_cores(&self, most: usize) -> Lease {
        // What the solver learns about quantifiers would have to be learnt on each thread.
        let pays = self.effort.work() >= self.tuning.long_work
            && !self.checks.interpretation.logic.has_second_order();
        self.candidates.engine.cores.borrow(if pays { most } else { 0 })
    }

    /// Takes stock after a round, and prunes more if most candidates have been in vain.
    fn review(&mut self, sweeps: &mut [Sweep]) -> Result<()> {
        sweeps.iter_mut().for_each(|sweep| self.effort += std::mem::take(&mut sweep.effort));
        let Effort { checking, candidates, allowed, .. } = self.effort;
        if self.effort.work() < self.next_review || sweeps.is_empty() {
            return Ok(());
        }
        self.next_review = 2 * self.effort.work();
        if 2 * allowed < candidates && self.promote(checking / WORK_PER_WIRE)? {
            let circuit = &self.candidates.engine.circuit;
            sweeps.iter_mut().for_each(|sweep| sweep.search.strengthen(circuit, self.goal));
            (self.effort.candidates, self.effort.allowed) = (0, 0);
        }
        Ok(())
    }

    /// Moves further checks into the search, while each fits the budget. Tells whether any did.
    fn promote(&mut self, budget: usize) -> Result<bool> {
        let before = self.goal;
        while let Some(&formula) = self.checks.requirements.get(self.promoted) {
            let traits = self.checks.interpretation.logic.traits(formula);
            if traits.second_order || traits.iterates {
                break;
            }
            let Some(check) = self.ground_within(formula, budget)? else { break };
            self.goal = self.candidates.engine.circuit.and(self.goal, check);
            self.promoted += 1;
        }
        Ok(self.goal != before)
    }

    /// Spends about `work` on the question whether an allowed execution meets the goals.
    fn ask_solver(&mut self, work: usize) -> Result<Answer> {
        let mut goals = [&self.candidates.constraints[..], &self.query.goals].concat();
        let mut is_whole = true;
        for &formula in self.checks.requirements {
            let Some(check) = self.ground_within(formula, work / WORK_PER_WIRE)? else {
                is_whole = false;
                break;
            };
            goals.push(check);
        }
        let Candidates { engine, choices, .. } = self.candidates;
        let conflicts =
            u32::try_from(work / work_per_conflict(engine.circuit.size())).unwrap_or(u32::MAX);
        Ok(match engine.solver.solve(&engine.circuit, choices, &goals, Some(conflicts))? {
            // Some of the checks can refute, but it takes all to allow.
            Answer::Satisfiable(_) if !is_whole => Answer::OutOfBudget,
            answer => answer,
        })
    }

    /// The formula as a circuit, unless that takes more than `budget` new gates and wires.
    fn ground_within(&mut self, formula: FormulaId, budget: usize) -> Result<Option<Lit>> {
        let limit = MAX_CIRCUIT_SIZE.min(self.candidates.engine.circuit.size() + budget);
        let interpretation = self.checks.interpretation;
        match self.candidates.ground(interpretation, limit, |grounder| grounder.formula(formula)) {
            Err(_) if self.candidates.engine.circuit.size() > limit => Ok(None),
            result => result.map(Some),
        }
    }
}

/// A fit to the time that the solver's conflicts take, on circuits of 10,000 to 200,000 wires.
fn work_per_conflict(circuit_size: usize) -> usize {
    2000 + 200 * circuit_size.isqrt()
}

fn join<T>(thread: ScopedJoinHandle<T>) -> T {
    thread.join().unwrap_or_else(|panic| resume_unwind(panic))
}
