//! A memory-model simulator: CAT models, second-order logic and QBF.
#![allow(dead_code, unused_imports)]

mod arch;
mod cat;
mod circuit;
mod cli;
mod explain;
mod explore;
mod ground;
mod litmus;
mod logic;
mod options;
mod program;
mod qbf;
mod report;
mod selection;
mod simulate;
mod source;
mod stack;
mod structure;

#[doc(hidden)]
pub use cli::main;
pub use options::{Options, Speedcheck};
pub use report::{Kind, Observation, Outcome, State, Style, Value, Verdict};
pub use simulate::Simulator;
pub use source::Error;
