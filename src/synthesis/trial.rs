//! Runs drafts as ordinary tests under both models, and makes a finished test of one.

use std::collections::BTreeSet;

use super::draft::Draft;
use super::naming::name;
use super::writer::{Expected, Role, Written};
use crate::alphabet::Alphabet;
use crate::report::{Example, FinalValue, Observation, Outcome};
use crate::simulate::Simulator;
use crate::source::{Error, ErrorKind, Result};

/// Each place with its final value.
type State = Vec<(String, i128)>;

#[derive(Clone, Copy)]
pub(super) struct Trial<'a> {
    pub alphabet: &'a Alphabet,
    pub models: [&'a Simulator; 2],
}

impl Trial<'_> {
    pub fn tells_apart(&self, draft: &Draft) -> Result<bool> {
        Ok(self.disputed_state(draft)?.is_some())
    }

    /// The plainest test that the draft leads to. It must tell the models apart.
    pub fn finish(&self, mut draft: Draft) -> Result<Example> {
        'simplify: loop {
            for simpler in draft.simplifications(self.alphabet) {
                if self.tells_apart(&simpler)? {
                    draft = simpler;
                    continue 'simplify;
                }
            }
            break;
        }
        let name = name(&mut draft, self.alphabet);
        let state = self.disputed_state(&draft)?.unwrap_or_default();
        let value = |place: &str| state.iter().find(|it| it.0 == place).map(|it| it.1);
        // A location with one write ends with that, and an `if` may as well test for the value that
        // the condition asks for. Both are only true of some models.
        let attempts: [(Expected, bool); 3] =
            [(&value, false), (&|_| None, false), (&|_| None, true)];
        for (expected, names_all) in attempts {
            let written = Written::new(self.alphabet, &draft, expected)?;
            let places =
                written.observed.iter().filter(|it| names_all || it.role != Role::Location(1));
            let atoms = places.filter_map(|it| Some(format!("{}={}", it.name, value(&it.name)?)));
            let atoms: Vec<_> = atoms.collect();
            let claim = if atoms.is_empty() { "true".into() } else { atoms.join(" /\\ ") };
            let text = written.test(&name, &format!("exists ({claim})"));
            let outcomes = self.run(&text)?;
            if outcomes.iter().filter(|it| it.observation() == Observation::Never).count() == 1 {
                return Ok(Example { text, outcomes });
            }
        }
        Err(Error::new(format!("the test {name} was found, but does not tell the models apart"))
            .because(ErrorKind::Internal))
    }

    /// A final state that only one model allows. Updates succeed in it if they can.
    fn disputed_state(&self, draft: &Draft) -> Result<Option<State>> {
        let written = Written::new(self.alphabet, draft, &|_| None)?;
        let [old, new] = self.run(&written.showing_all())?.map(|outcome| states(&outcome));
        let is_status = |place: &str| {
            written.observed.iter().any(|it| it.role == Role::Status && it.name == place)
        };
        let failures =
            |state: &&State| state.iter().filter(|it| it.1 != 0 && is_status(&it.0)).count();
        Ok(old.symmetric_difference(&new).min_by_key(failures).cloned())
    }

    fn run(&self, text: &str) -> Result<[Outcome; 2]> {
        Ok([self.models[0].simulate(text)?, self.models[1].simulate(text)?])
    }
}

/// A condition cannot name a value out of thin air, so states that have one are left out.
pub(super) fn states(outcome: &Outcome) -> BTreeSet<State> {
    let entry = |(place, value): (&str, FinalValue)| match value {
        FinalValue::Integer(number) => Some((place.to_owned(), number)),
        _ => None,
    };
    outcome.states().filter_map(|state| state.values().map(entry).collect()).collect()
}
