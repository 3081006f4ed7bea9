//! What a simulation found, and the ways to show it.

pub(crate) mod json;
mod outcome;
mod state;
mod text;

pub(crate) use outcome::Tally;
pub use outcome::{Kind, Observation, Outcome, Verdict};
pub use state::{State, Value};
pub use text::Style;
