//! Counting and symmetry must give the tally that plain listing gives.

use std::collections::BTreeSet;
use std::fmt::Arguments;
use std::sync::Arc;
use std::sync::atomic::AtomicUsize;
use std::sync::atomic::Ordering::Relaxed;

use super::generate::Generator;
use super::{EAGER, PLAIN};
use crate::explore::counting::Counting;
use crate::explore::search::Forecast;
use crate::explore::{Count, Extent, StateSet, Tally, Tuning};
use crate::ground::{Engine, Grounding};
use crate::log::{Listener, Log};
use crate::source::Deadline;
use crate::structure::{Shape, Structure};

/// With more assignments than this, plain listing is not quick.
const MAX_SPACE: f64 = 2e6;

#[derive(Debug, PartialEq)]
struct Summary {
    counts: [Count; 2],
    states: BTreeSet<Vec<u16>>,
    flags: BTreeSet<String>,
}

#[derive(Default)]
struct SymmetriesUsed(AtomicUsize);

impl Listener for SymmetriesUsed {
    fn note(&self, _: &str, text: Arguments) {
        self.0.fetch_add(text.to_string().contains("can swap places").into(), Relaxed);
    }
}

impl From<Tally> for Summary {
    fn from(tally: Tally) -> Self {
        let states =
            (0..tally.states.len()).map(|index| tally.states.get(index).to_vec()).collect();
        Self { counts: [tally.positive, tally.negative], states, flags: tally.flags }
    }
}

fn empty(grounding: &Grounding) -> Tally {
    Tally { states: StateSet::new(&grounding.universe.finals.shown), ..Tally::default() }
}

fn tallied(engine: &mut Engine, grounding: &Grounding, extent: Extent, tuning: Tuning) -> Summary {
    let mut tally = empty(grounding);
    tally.add_tuned(engine, grounding, Vec::new(), extent, tuning).unwrap();
    tally.into()
}

fn counted(engine: &mut Engine, grounding: &Grounding) -> Option<Summary> {
    let (mut tally, endless) = (empty(grounding), Forecast { done: 1 << 40, left: f64::INFINITY });
    let is_done = Counting::new(engine, grounding, &[], EAGER).attempt(engine, endless, &mut tally);
    is_done.unwrap().then(|| tally.into())
}

#[test]
fn counting_and_symmetry_agree_with_listing() {
    let (used, mut were_counted, mut had_states) = (Arc::new(SymmetriesUsed::default()), 0, 0);
    for seed in 0..140 {
        let mut generator = Generator::new(seed);
        let (program, sentence) = (generator.lookalikes(), generator.ordered_sentence());
        let log = Log::new(Some(&(used.clone() as _)), "", std::time::Duration::ZERO);
        let engine = &mut Engine { log, ..Engine::new(Deadline::default()) };
        let structure = Structure::new(&program, &mut engine.circuit, Shape::default()).unwrap();
        let bases = sentence.bases(None);
        let grounding = &Grounding::new(engine, &structure.universe, &sentence, &bases).unwrap();
        if grounding.interpretation.space() > MAX_SPACE {
            continue;
        }
        let (expected, context) =
            (tallied(engine, grounding, Extent::All, PLAIN), format!("seed {seed}:\n{sentence}"));
        assert_eq!(tallied(engine, grounding, Extent::All, EAGER), expected, "symmetry, {context}");
        if let Some(summary) = counted(engine, grounding) {
            assert_eq!(summary, expected, "counting, {context}");
            were_counted += 1;
        }
        let first = tallied(engine, grounding, Extent::One, EAGER).states;
        assert!(first.is_subset(&expected.states), "witness, {context}");
        assert_eq!(first.len(), expected.states.len().min(1), "witness, {context}");
        had_states += usize::from(expected.states.len() > 2);
    }
    let symmetric = used.0.load(Relaxed) / 2;
    assert!(
        symmetric >= 40 && were_counted >= 50 && had_states >= 12,
        "{symmetric} {were_counted} {had_states}"
    );
}
