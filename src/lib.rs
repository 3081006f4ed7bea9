//! A memory-model simulator: CAT models, second-order logic and QBF.
#![allow(dead_code, unused_imports)]

mod cat;
mod circuit;
mod options;
mod program;
mod qbf;
mod source;

pub use options::{Options, Speedcheck};
pub use source::Error;
