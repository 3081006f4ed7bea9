//! What a simulation found, and the ways to show it.

mod execution;
mod explanation;
mod graph;
pub(crate) mod json;
mod outcome;
mod state;
mod state_set;
mod text;

pub(crate) use execution::{Edge, Event, Execution, Pair, Relation};
pub(crate) use explanation::{Chain, Citation, Evidence, Explanation, Finding, Remark, Witness};
pub(crate) use graph::{Graph, StructureGraph};
pub(crate) use outcome::Tally;
pub use outcome::{Kind, Observation, Outcome, Verdict};
pub use state::{State, Value};
pub(crate) use state_set::StateSet;
pub(crate) use text::Style;
