//! Input files: finding them, decoding them, and pointing into them.

mod deadline;
mod error;
mod span;

pub(crate) use deadline::Deadline;
pub use error::Error;
pub(crate) use error::{Result, nearest};
pub(crate) use span::{FileId, Source, Span};
