//! How one test's results differ between two models.

use std::fmt::{self, Display};

use ahash::AHashSet;
use serde_json::{Value as Json, json};

use super::{Outcome, State, json};

/// The old model's result, and the new one's.
pub(crate) struct Comparison {
    pub outcomes: [Outcome; 2],
    /// For each model, which of its states the other forbids.
    own_states: [Vec<usize>; 2],
    pub reasons: Vec<Reason>,
}

/// Why one model forbids a state of the other.
pub(crate) struct Reason {
    pub state: String,
    /// The index of the model that forbids it.
    pub model: usize,
    /// Of the test with that state as its condition.
    pub outcome: Outcome,
}

const AGES: [&str; 2] = ["old", "new"];

impl Comparison {
    /// Without `has_all_states`, only the verdicts are compared.
    pub fn new(outcomes: [Outcome; 2], has_all_states: bool) -> Self {
        let own_states = [0, 1].map(|model| {
            let others: AHashSet<_> = outcomes[1 - model].states().map(key).collect();
            let states = outcomes[model].states().enumerate().filter(|_| has_all_states);
            states.filter(|it| !others.contains(&key(it.1))).map(|it| it.0).collect()
        });
        Self { outcomes, own_states, reasons: Vec::new() }
    }

    /// Counts of executions are not compared: they depend on how a model is written.
    pub fn differs(&self) -> bool {
        let [old, new] = &self.outcomes;
        self.own_states.iter().any(|states| !states.is_empty())
            || old.verdict() != new.verdict()
            || old.flags() != new.flags()
    }

    /// The states that only this model allows.
    pub fn own_states(&self, model: usize) -> impl Iterator<Item = State<'_>> {
        let is_own = move |index: &usize| self.own_states[model].binary_search(index).is_ok();
        self.outcomes[model].states().enumerate().filter(move |it| is_own(&it.0)).map(|it| it.1)
    }

    pub fn display(&self, file: &str) -> impl Display {
        fmt::from_fn(move |out| {
            writeln!(out, "Test {} differs ({file})", self.outcomes[0].name())?;
            for (age, outcome) in AGES.iter().zip(&self.outcomes) {
                write!(out, "  {age}: {}, {}", outcome.verdict(), outcome.observation())?;
                outcome.flags().iter().try_for_each(|flag| write!(out, ", flag {flag}"))?;
                writeln!(out, "{}", if outcome.cut_off().is_some() { ", Loop" } else { "" })?;
            }
            self.own_states(1).try_for_each(|state| writeln!(out, "  gained: {state}"))?;
            self.own_states(0).try_for_each(|state| writeln!(out, "  lost:   {state}"))?;
            writeln!(out)?;
            for Reason { state, model, outcome } in &self.reasons {
                writeln!(out, "Why the {} model forbids {state}", AGES[*model])?;
                write!(out, "{}", outcome.explanation().unwrap_or_default())?;
            }
            Ok(())
        })
    }

    pub fn json(&self, file: &str) -> String {
        let [old, new] = self.outcomes.each_ref().map(summary);
        let [lost, gained] = [0, 1].map(|model| {
            fmt::from_fn(move |out| json::write_array(out, self.own_states(model).map(json::state)))
        });
        let reason = |it: &Reason| json!({ "state": it.state, "model": AGES[it.model], "explanation": it.outcome.explanation() });
        json::line(&[
            ("file", &Json::from(file)),
            ("name", &Json::from(self.outcomes[0].name())),
            ("old", &old),
            ("new", &new),
            ("gained", &gained),
            ("lost", &lost),
            ("reasons", &self.reasons.iter().map(reason).collect::<Json>()),
        ])
    }
}

pub(super) fn summary(outcome: &Outcome) -> Json {
    json!({
        "verdict": outcome.verdict().to_string(),
        "observation": outcome.observation().to_string(),
        "flags": outcome.flags(),
        "cut_off": outcome.cut_off(),
    })
}

/// The condition that asks for a state, unless no condition can name one of its values.
pub(crate) fn condition_for(state: State) -> Option<String> {
    let text = state.to_string();
    let atoms = Vec::from_iter(text.split_terminator(';').chain(["true"]).map(atom));
    let is_nameable = state.values().all(|it| !matches!(it.1, super::FinalValue::Unknown(_)));
    is_nameable.then(|| format!("exists ({})", atoms.join(" /\\ ")))
}

/// `Fault(P0,x:red,TagCheck)` loses its tag, which a condition does not take.
fn atom(printed: &str) -> String {
    let printed = printed.trim();
    let mut fields = Vec::from_iter(printed.split(','));
    if let [place, address, _, ..] = &mut fields[..]
        && place.starts_with("Fault(")
        && let Some((location, tag)) = address.split_once(':')
        && tag.starts_with(char::is_lowercase)
    {
        *address = location;
    }
    fields.join(",")
}

/// A state's text, with values out of thin air numbered in order: each model has its own numbers.
fn key(state: State) -> String {
    let mut unknowns = Vec::new();
    let entry = |(place, value)| match value {
        super::FinalValue::Unknown(number) => {
            unknowns.extend((!unknowns.contains(&number)).then_some(number));
            format!("{place}=S{:?};", unknowns.iter().position(|&known| known == number))
        }
        value => format!("{place}={value:?};"),
    };
    state.values().map(entry).chain([format!("{:?}", state.faults())]).collect()
}
