//! Which tests of a batch run, under which name and condition, and which results are reported.

mod tables;

use std::path::PathBuf;
use std::sync::Arc;

use ahash::{AHashMap, AHashSet};

use crate::arch;
use crate::litmus::{self, Test};
use crate::program::Quantifier;
use crate::report::{Outcome, Verdict};
use crate::simulate::Simulator;
use crate::source::{Error, Result, Source};

/// A [`Selection`] whose files have not been read.
#[derive(Debug, Default)]
pub(crate) struct Criteria {
    /// `-names`
    pub names: Vec<PathBuf>,
    /// `-excl`
    pub excluded: Vec<PathBuf>,
    /// `-oknames`
    pub wanted_names: Vec<String>,
    /// `-nonames`
    pub unwanted_names: Vec<String>,
    /// `-rename`
    pub renamings: Vec<PathBuf>,
    /// `-kinds`
    pub kinds: Vec<PathBuf>,
    /// `-conds`
    pub conditions: Vec<PathBuf>,
    /// `-badexecs false`
    pub omit_undefined: bool,
    /// `-badflag`
    pub undefined_flag: Option<String>,
    /// `-restrict`
    pub restriction: Option<Restriction>,
}

/// What a result must be like, to be reported.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub(crate) enum Restriction {
    /// It has an execution. This goes with [`Options::require_observed_loads`](crate::Options).
    Observed,
    /// Each of its states comes from one execution.
    Unambiguous,
    /// Each of its states that satisfies the proposition comes from one execution.
    UnambiguousWitnesses,
}

pub(crate) struct Selection {
    /// With none, every test that is not excluded runs.
    names: Option<AHashSet<String>>,
    excluded: AHashSet<String>,
    renamings: AHashMap<String, String>,
    /// An unknown kind leaves the test's own.
    kinds: AHashMap<String, Option<Quantifier>>,
    conditions: AHashMap<String, String>,
    omit_undefined: bool,
    undefined_flag: Option<String>,
    restriction: Option<Restriction>,
}

impl Restriction {
    fn admits(self, outcome: &Outcome) -> bool {
        let executions = outcome.positive().saturating_add(outcome.negative());
        match self {
            Self::Observed => executions > 0,
            Self::Unambiguous => executions == outcome.states().len() as u64,
            Self::UnambiguousWitnesses => outcome.positive() == outcome.positive_states() as u64,
        }
    }
}

impl Selection {
    pub fn new(criteria: Criteria) -> Result<Self> {
        let is_narrowed = !criteria.names.is_empty() || !criteria.wanted_names.is_empty();
        let (mut names, mut excluded) =
            (tables::names(&criteria.names)?, tables::names(&criteria.excluded)?);
        names.extend(criteria.wanted_names);
        excluded.extend(criteria.unwanted_names);
        Ok(Self {
            names: is_narrowed.then_some(names),
            excluded,
            renamings: tables::values(&criteria.renamings, |text| required(text, "a new name"))?,
            kinds: tables::values(&criteria.kinds, kind)?,
            conditions: tables::values(&criteria.conditions, |it| required(it, "a condition"))?,
            omit_undefined: criteria.omit_undefined,
            undefined_flag: criteria.undefined_flag,
            restriction: criteria.restriction,
        })
    }

    /// The outcome as it is to be reported, unless it is left out.
    pub fn result(&self, outcome: Outcome) -> Option<Outcome> {
        let outcome = self.amended(outcome);
        let omitted = (self.omit_undefined && outcome.verdict() == Verdict::Undef)
            || self.restriction.is_some_and(|restriction| !restriction.admits(&outcome));
        (!omitted).then_some(outcome)
    }

    /// A test's outcome, whether or not that is to be reported.
    pub fn judge(&self, simulator: &Simulator, test: &Test) -> Result<Outcome> {
        simulator.run(test).map(|outcome| self.amended(outcome))
    }

    fn amended(&self, mut outcome: Outcome) -> Outcome {
        if let Some(flag) = &self.undefined_flag {
            outcome.treat_as_undefined(flag);
        }
        outcome
    }

    /// The test under its new name and condition, unless it is left out.
    pub fn test(&self, source: Arc<Source>) -> Result<Option<Test>> {
        // A test is often excluded because the rest of it cannot be read.
        let Some(name) = litmus::name(&source) else { return arch::parse(source).map(Some) };
        let name = self.renamings.get(&name).cloned().unwrap_or(name);
        let unnamed = self.names.as_ref().is_some_and(|names| !names.contains(&name));
        if unnamed || self.excluded.contains(&name) {
            return Ok(None);
        }
        let mut test = arch::parse(source)?;
        test.name = name;
        if let Some(condition) = self.conditions.get(&test.name) {
            test.replace_condition(condition)?;
        }
        if let Some(&Some(quantifier)) = self.kinds.get(&test.name) {
            test.condition.quantifier = quantifier;
        }
        Ok(Some(test))
    }
}

fn required(text: &str, what: &str) -> Result<String> {
    if text.is_empty() { Err(Error::new(format!("expected {what}"))) } else { Ok(text.to_owned()) }
}

fn kind(word: &str) -> Result<Option<Quantifier>> {
    Ok(match word {
        "Allow" | "Allowed" => Some(Quantifier::Exists),
        "Forbid" | "Forbidden" => Some(Quantifier::NotExists),
        "Require" | "Required" => Some(Quantifier::Forall),
        "" | "Unknown" | "???" | "---" => None,
        _ => return Err(Error::new("expected Allowed, Forbidden, Required or Unknown")),
    })
}
