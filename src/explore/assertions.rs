//! `assert`. As in herd7, it binds every candidate that gets that far, even one that a later check
//! forbids.

use super::{Case, Engine, Explorer};
use crate::circuit::Lit;
use crate::logic::{Role, Step};
use crate::source::{Error, Result};

/// Fails if a candidate that meets the goals breaks an assertion.
pub(super) fn check_assertions(engine: &mut Engine, case: Case, goals: &[Lit]) -> Result<()> {
    for (index, step) in case.sentence.steps.iter().enumerate() {
        let check = match step {
            Step::Check(check) if check.role == Role::Assert => check,
            _ => continue,
        };
        let mut sentence = case.sentence.clone();
        sentence.steps.truncate(index);
        let broken = sentence.logic.not(check.formula);
        sentence.steps.push(Step::assuming(broken));
        if Explorer::new(engine, Case { sentence: &sentence, ..case })?.exists(goals.to_vec())? {
            return Err(Error::at(check.span, "this assertion fails in an execution of the test"));
        }
    }
    Ok(())
}
