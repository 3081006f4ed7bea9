//! Orders on events that exclude each other, against brute force.

use std::rc::Rc;

use proptest::prelude::Rng;
use proptest::test_runner::{RngAlgorithm, TestRng};

use super::{EAGER, brute_force, visited};
use crate::circuit::{Circuit, Lit, Matrix};
use crate::explore::Extent;
use crate::ground::{Engine, Grounding};
use crate::logic::{Arity, Base, Choose, Sentence, Space, Step};
use crate::program::ThreadId;
use crate::source::{Deadline, Span};
use crate::universe::{Bases, Choices, Presence, Topic, Universe};

const SLOTS: usize = 4;
const EVENTS: usize = 3 * SLOTS;

/// `loc`, and any other relation.
struct Given([Matrix<Lit>; 2]);

impl Bases for Given {
    fn interpret(&self, _: &mut Circuit, base: &Base) -> Matrix<Lit> {
        self.0[usize::from(*base != Base::SameLocation)].clone()
    }
}

/// Each thread has one of three events, or perhaps none. Some events may be at another location.
fn universe(circuit: &mut Circuit, seed: u8) -> Universe<'static> {
    let mut random = TestRng::from_seed(RngAlgorithm::ChaCha, &[seed; 32]);
    let mut one_in = |count: u32| random.next_u32().is_multiple_of(count);
    let (mut choices, mut guards) = (Choices::default(), Vec::new());
    let (switch, topic) = (circuit.choice(2), Topic::Branch { thread: ThreadId(0), after: None });
    let is_on = switch.options[1];
    choices.push(switch, topic.clone());
    for _ in 0..SLOTS {
        let choice = circuit.choice(3);
        guards.extend(
            choice
                .options
                .iter()
                .map(|&it| circuit.and(it, if one_in(6) { is_on } else { Lit::TRUE })),
        );
        choices.push(choice, topic.clone());
    }
    let has_moved: Vec<bool> = (0..EVENTS).map(|_| one_in(5)).collect();
    let pairs = || (0..EVENTS).flat_map(|a| (0..EVENTS).map(move |b| (a, b)));
    let same = |(a, b): (usize, usize)| {
        (a, b, if has_moved[a] == has_moved[b] { Lit::TRUE } else { !is_on })
    };
    let before = |(a, b): (usize, usize)| match () {
        () if (a / 3, b / 3) == (0, usize::from(1 + seed % 4)) || one_in(30) => (a, b, Lit::TRUE),
        () => (a, b, if one_in(20) { is_on } else { Lit::FALSE }),
    };
    let relations = [pairs().map(same).collect(), pairs().map(before).collect()];
    Universe {
        presence: Rc::new(Presence::new(guards, |_| false, |a, b| a == b, |_, _| true)),
        bases: Rc::new(Given(relations.map(|it| Matrix::from_entries(EVENTS, EVENTS, it)))),
        choices,
        constraints: Vec::new(),
        obstacles: Default::default(),
        finals: Default::default(),
    }
}

#[test]
fn each_order_is_still_one_assignment() {
    let mut sentence = Sentence::default();
    let [related, extends] =
        [Base::SameLocation, Base::ProgramOrder].map(|base| sentence.logic.base(base));
    let space = Space::Orders { related, extends };
    sentence.steps.push(Step::Choose(Choose { name: "co".into(), space, span: Span::default() }));
    let (order, bases) = (sentence.logic.chosen(Arity::Relation, 0), sentence.bases(None));
    let (around, mut checked) =
        (sentence.logic.sequence(&[order, order, extends]), sentence.clone());
    let check = checked.logic.irreflexive(around);
    checked.steps.push(Step::assuming(check));
    for seed in 0..8 {
        let engine = &mut Engine::new(Deadline::default());
        let universe = universe(&mut engine.circuit, seed);
        let sentence = if seed % 2 == 0 { &sentence } else { &checked };
        let grounding = &Grounding::new(engine, &universe, sentence, &bases).unwrap();
        let pairs = grounding.interpretation.choices.len() - universe.choices.all().len();
        assert!(pairs <= SLOTS * (SLOTS - 1) / 2, "seed {seed} has {pairs} pairs");
        let expected = brute_force(&mut engine.circuit, grounding);
        assert_eq!(visited(engine, grounding, EAGER, Extent::All), expected, "seed {seed}");
    }
}
