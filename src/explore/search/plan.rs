//! Picks the order of the choices for a long search.
//!
//! Making the most constrained choice next is short-sighted. The order in which a lock is taken
//! prunes nothing until it is complete, and then decides everything. So each total order is tried
//! in first place, on samples, and stays there if that makes the search much shorter.

use std::cmp::Reverse;
use std::ops::ControlFlow;

use super::Search;
use super::worker::Worker;
use crate::circuit::{ChoiceId, Lanes};
use crate::explore::Batch;
use crate::explore::frontier::Frontier;
use crate::explore::tuning::WORK_PER_WIRE;
use crate::source::Result;

/// The part of a search that is worth pruning away, and that planning may take.
const NOTABLE_PART: f64 = 0.25;
/// How many times less work an order must take, for an estimate to be believed.
const CLEAR_GAIN: f64 = 2.0;

/// A frontier that has given no solution yet, with estimates of its work.
struct Plan<'a> {
    frontier: Frontier<'a>,
    work: f64,
    /// The part of it that goes on candidates that fail.
    wasted: f64,
    /// What it took to find that out.
    spent: usize,
}

impl<'a> Search<'a> {
    /// Starts the worker's frontier anew, in the best order found for about `limit` work. Tells whether
    /// that was enough to judge by.
    pub(super) fn plan(&mut self, worker: &mut Worker<'a>, limit: usize) -> Result<bool> {
        let mut orders = self.interpretation.orders.clone();
        if orders.is_empty() || self.interpretation.logic.has_second_order() {
            return Ok(true);
        }
        orders.sort_by_key(|order| Reverse(order.len()));
        let long_work = self.tuning.long_work as f64;
        let Some(mut best) = self.estimate(worker, &[], limit)? else { return Ok(false) };
        if best.wasted > long_work.max(best.work * NOTABLE_PART)
            && self.promote(best.wasted.min(long_work / NOTABLE_PART) as usize / WORK_PER_WIRE)?
        {
            worker.frontier.strengthen(&self.engine.circuit, self.goal);
            let Some(pruned) = self.estimate(worker, &[], limit)? else { return Ok(false) };
            best = pruned;
        }
        let (mut first, mut spent) = (Vec::new(), 0);
        for order in orders {
            if best.work < long_work || spent > limit.min((best.work * NOTABLE_PART) as usize) {
                break;
            }
            let ahead = [&first[..], &order].concat();
            let Some(plan) = self.estimate(worker, &ahead, limit)? else { break };
            spent += plan.spent;
            if CLEAR_GAIN * plan.work < best.work {
                (first, best) = (ahead, plan);
            }
        }
        if !first.is_empty() {
            self.engine
                .log
                .note(format_args!("making the {} choices of total orders first", first.len()));
        }
        (worker.frontier, self.outlook) = (best.frontier, Some(best.work));
        Ok(true)
    }

    fn estimate(
        &mut self,
        worker: &mut Worker<'a>,
        first: &[ChoiceId],
        limit: usize,
    ) -> Result<Option<Plan<'a>>> {
        let mut frontier =
            Frontier::new(self.engine, &self.interpretation.choices, self.goal, true);
        let Some(estimate) = frontier.estimate(first, limit)? else {
            return Ok(None);
        };
        let mut plan =
            Plan { spent: frontier.take_work(), frontier, work: estimate.work, wasted: 0.0 };
        if let Some(samples) = estimate.samples {
            let before = std::mem::take(&mut worker.effort);
            let mut ignore = |_: &mut Batch| Ok(ControlFlow::Continue(()));
            let _ = worker.judge(&samples, None, &mut ignore)?;
            let effort = std::mem::replace(&mut worker.effort, before);
            let checking = estimate.solutions / Lanes::COUNT as f64 * effort.checking as f64;
            plan.work += checking;
            plan.wasted = plan.work * (1.0 - effort.allowed as f64 / effort.candidates as f64);
        }
        Ok(Some(plan))
    }
}
