//! What a simulation found, and the ways to show it.

mod comparison;
mod execution;
mod explanation;
mod faults;
mod graph;
pub(crate) mod json;
mod outcome;
mod repairs;
mod search;
mod sorted;
mod state;
mod text;

pub(crate) use comparison::{Comparison, Reason, condition_for};
pub(crate) use execution::{Branching, Edge, Event, Execution, Pair, Relation, Sort};
pub(crate) use explanation::{
    Argument, Citation, Evidence, Explanation, Finding, Link, Obstruction, Purpose, Relaxation,
    Remark, Witness,
};
pub(crate) use graph::Graph;
pub use outcome::{Kind, Observation, Outcome, Verdict};
pub(crate) use repairs::{Repair, Repairs};
pub(crate) use search::{Coverage, Example, Searched};
pub use state::{FinalValue, State};
pub(crate) use text::Style;
