//! A memory-model simulator: CAT models, second-order logic and QBF.
#![allow(dead_code, unused_imports)]

mod arch;
mod cat;
mod circuit;
mod litmus;
mod options;
mod program;
mod qbf;
mod report;
mod source;
mod stack;

pub use options::{Options, Speedcheck};
pub use report::{Kind, Observation, Outcome, State, Style, Value, Verdict};
pub use source::Error;
