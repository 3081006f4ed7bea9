//! Picks the order of the choices for a long search.
//!
//! Making the most constrained choice next is short-sighted. The order in which a lock is taken
//! prunes nothing until it is complete, and then settles everything. So each total order is tried
//! in first place, on samples, and stays there if that makes the search much shorter.

use std::cmp::Reverse;
use std::ops::ControlFlow;

use super::{Strategy, WORK_PER_WIRE};
use crate::circuit::Lanes;
use crate::explore::Batch;
use crate::explore::search::Search;
use crate::explore::sweep::Sweep;
use crate::source::Result;

/// A search that has not begun, with estimates of its work.
struct Plan<'a> {
    search: Search<'a>,
    work: f64,
    /// The part of it that goes on candidates that fail.
    wasted: f64,
    /// What it took to find that out.
    spent: usize,
}

impl<'a> Strategy<'a, '_> {
    /// Starts the sweep's search anew, in the best order found for about `limit` work. Tells whether
    /// that was enough to judge by.
    pub(super) fn plan(&mut self, sweep: &mut Sweep<'a>, limit: usize) -> Result<bool> {
        let mut clusters = self.candidates.clusters.clone();
        if clusters.is_empty() || self.checks.interpretation.logic.has_second_order() {
            return Ok(true);
        }
        clusters.sort_by_key(|cluster| Reverse(cluster.len()));
        let long_work = self.tuning.long_work as f64;
        let Some(mut best) = self.estimate(sweep, &[], limit)? else { return Ok(false) };
        if best.wasted > long_work.max(best.work / 4.0)
            && self.promote(best.wasted.min(4.0 * long_work) as usize / WORK_PER_WIRE)?
        {
            sweep.search.strengthen(&self.candidates.engine.circuit, self.goal);
            let Some(pruned) = self.estimate(sweep, &[], limit)? else { return Ok(false) };
            best = pruned;
        }
        let (mut first, mut spent) = (Vec::new(), 0);
        for cluster in clusters {
            if best.work < long_work || spent > limit.min(best.work as usize / 4) {
                break;
            }
            let order = [&first[..], &cluster].concat();
            let Some(plan) = self.estimate(sweep, &order, limit)? else { break };
            spent += plan.spent;
            if 2.0 * plan.work < best.work {
                (first, best) = (order, plan);
            }
        }
        sweep.search = best.search;
        Ok(true)
    }

    fn estimate(
        &mut self,
        sweep: &mut Sweep<'a>,
        first: &[usize],
        limit: usize,
    ) -> Result<Option<Plan<'a>>> {
        let circuit = &self.candidates.engine.circuit;
        let mut search = Search::new(circuit, self.checks.choices, self.goal, true);
        let Some(survey) = search.survey(first, limit, self.checks.deadline)? else {
            return Ok(None);
        };
        let mut plan = Plan { spent: search.take_work(), search, work: survey.work, wasted: 0.0 };
        if let Some(samples) = survey.samples {
            let before = std::mem::take(&mut sweep.effort);
            let mut ignore = |_: &mut Batch| Ok(ControlFlow::Continue(()));
            let _ = sweep.judge(&samples, None, &mut ignore)?;
            let effort = std::mem::replace(&mut sweep.effort, before);
            let checking = survey.solutions / Lanes::COUNT as f64 * effort.checking as f64;
            plan.work += checking;
            plan.wasted = plan.work * (1.0 - effort.allowed as f64 / effort.candidates as f64);
        }
        Ok(Some(plan))
    }
}
