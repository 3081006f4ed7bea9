//! One thread's share of the work: a search for candidates, and the checks on each batch of them.

use std::ops::{AddAssign, ControlFlow};

use super::rows::Assignments;
use super::search::{Progress, Search};
use super::{Batch, Candidates};
use crate::circuit::{Choice, Tape};
use crate::ground::{Interpretation, Memo};
use crate::logic::FormulaId;
use crate::source::{Deadline, Result};

/// What it takes to judge a candidate. Threads share it.
#[derive(Clone, Copy)]
pub(super) struct Checks<'a> {
    pub interpretation: &'a Interpretation<'a>,
    /// The checks that reject, cheapest first.
    pub requirements: &'a [FormulaId],
    pub choices: &'a [Choice],
    pub deadline: Deadline,
}

pub(super) struct Sweep<'a> {
    pub search: Search<'a>,
    /// What has been done since the strategy last took it.
    pub effort: Effort,
    checks: Checks<'a>,
    /// Holds every literal that the checks or the visitor ask for.
    tape: Tape,
    /// The work between looks at the clock.
    slice: usize,
}

/// Work is counted in gates and wires evaluated, so that it is the same in every run.
#[derive(Clone, Copy, Default)]
pub(super) struct Effort {
    pub searching: usize,
    pub checking: usize,
    pub candidates: usize,
    pub allowed: usize,
}

pub(super) enum End {
    Exhausted,
    Paused,
    /// The visitor broke off at these.
    Stopped(Assignments),
}

pub(super) trait Visitor: FnMut(&mut Batch) -> Result<ControlFlow<()>> {}

impl<F: FnMut(&mut Batch) -> Result<ControlFlow<()>>> Visitor for F {}

impl<'a> Sweep<'a> {
    pub fn new(search: Search<'a>, checks: Checks<'a>, tape: Tape, slice: usize) -> Self {
        Self { search, effort: Effort::default(), checks, tape, slice }
    }

    /// Hands half of what is left to a new sweep, unless too little is.
    pub fn split(&mut self) -> Option<Self> {
        Some(Self::new(self.search.split()?, self.checks, self.tape.clone(), self.slice))
    }

    /// Goes on until `is_enough` says so of the work in `effort`.
    pub fn run(
        &mut self,
        mut candidates: Option<&mut Candidates>,
        is_enough: impl Fn(usize) -> bool,
        visitor: &mut impl Visitor,
    ) -> Result<End> {
        loop {
            self.checks.deadline.check()?;
            let progress = self.search.advance(self.slice);
            self.effort.searching += self.search.take_work();
            match progress {
                Progress::Exhausted => return Ok(End::Exhausted),
                Progress::Paused => {}
                Progress::Found(found) => {
                    if self.judge(&found, candidates.as_deref_mut(), visitor)?.is_break() {
                        return Ok(End::Stopped(found));
                    }
                }
            }
            if is_enough(self.effort.work()) {
                return Ok(End::Paused);
            }
        }
    }

    /// Evaluates the checks on a batch of candidates, and shows the visitor those that pass.
    pub fn judge(
        &mut self,
        assignments: &Assignments,
        candidates: Option<&mut Candidates>,
        visitor: &mut impl Visitor,
    ) -> Result<ControlFlow<()>> {
        let checks = self.checks;
        assignments.rows.load(&mut self.tape, checks.choices, &assignments.order);
        self.tape.run();
        let mut memo = Memo::new(checks.interpretation.logic);
        let mut batch = Batch::new(assignments, &self.tape, checks, &mut memo, candidates);
        for &formula in checks.requirements {
            if batch.live().any() {
                let holds = batch.holds(formula)?;
                batch.keep(holds);
            }
        }
        let allowed = batch.live().count();
        let flow = if allowed > 0 { visitor(&mut batch)? } else { ControlFlow::Continue(()) };
        let (checking, candidates) = (self.tape.len() + batch.work(), assignments.rows.len());
        self.effort += Effort { searching: 0, checking, candidates, allowed };
        Ok(flow)
    }
}

impl Effort {
    pub fn work(self) -> usize {
        self.searching + self.checking
    }
}

impl AddAssign for Effort {
    fn add_assign(&mut self, more: Self) {
        self.searching += more.searching;
        self.checking += more.checking;
        self.candidates += more.candidates;
        self.allowed += more.allowed;
    }
}
