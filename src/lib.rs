//! A memory-model simulator that reads herd7's litmus tests and CAT models, and gives its results.
//!
//! A [`Simulator`] loads a model once, and can be shared between threads. For each test it gives an
//! [`Outcome`], which has typed results and displays as herd7 prints it. That text is deterministic,
//! so it makes a snapshot test of a model:
//!
//! ```
//! use pridemm::{Observation, Options, Simulator, Value};
//!
//! let mut options = Options::default();
//! options.model = Some("sc.cat".into());
//! let simulator = Simulator::new(options)?;
//!
//! let outcome = simulator.simulate(
//!     r"LISA SB
//!       { x=0; y=0; }
//!        P0       | P1       ;
//!        w[] x 1  | w[] y 1  ;
//!        r[] r0 y | r[] r0 x ;
//!       exists (0:r0=0 /\ 1:r0=0)",
//! )?;
//!
//! assert_eq!(outcome.observation(), Observation::Never);
//! let first: Vec<_> = outcome.states().next().unwrap().values().collect();
//! assert_eq!(first, [("0:r0", Value::Integer(0)), ("1:r0", Value::Integer(1))]);
//!
//! insta::assert_snapshot!(outcome, @r"
//! Test SB Allowed
//! States 3
//! 0:r0=0; 1:r0=1;
//! 0:r0=1; 1:r0=0;
//! 0:r0=1; 1:r0=1;
//! No
//! Witnesses
//! Positive: 0 Negative: 3
//! Condition exists (0:r0=0 /\ 1:r0=0)
//! Observation SB Never 0 3
//! Hash=6b18159a32ef977837d5675da15fde04
//! ");
//! # Ok::<(), pridemm::Error>(())
//! ```
//!
//! # Features
//!
//! These are on by default. Without any, the library is pure Rust and builds for WebAssembly, and
//! models come from [`Options::files`] or are bundled.
//!
//! | feature | adds |
//! |---|---|
//! | `cli` | the `pridemm` command; implies `disk` and `threads` |
//! | `disk` | files on the disk, and `$HERDLIB` |
//! | `threads` | several cores for one test of the command |
//! | `cadical` | CaDiCaL for the SAT questions that BatSat finds hard; needs a C++ compiler |
#![warn(missing_docs)]
// Much of the crate is reached only from the command, whose build finds what is truly unused.
#![cfg_attr(not(feature = "cli"), allow(dead_code, unused_imports))]

mod alphabet;
mod arch;
mod cat;
mod circuit;
#[cfg(feature = "cli")]
mod cli;
mod comparison;
mod cores;
mod dialect;
mod explain;
mod explore;
mod ground;
mod invocation;
mod litmus;
mod log;
mod logic;
mod options;
#[cfg(any(test, feature = "playground"))]
mod playground;
mod program;
mod qbf;
mod repair;
mod report;
mod selection;
mod simulate;
mod source;
mod structure;
mod synthesis;
mod universe;

#[cfg(feature = "cli")]
#[doc(hidden)]
pub use cli::main;
pub use explore::Count;
pub use options::{Options, Speedcheck};
#[cfg(any(test, feature = "playground"))]
#[doc(hidden)]
pub use playground::reply_to_page;
pub use report::{FinalValue as Value, Kind, Observation, Outcome, State, Verdict};
pub use simulate::Simulator;
pub use source::{Error, ErrorKind, Warning, WarningKind};
