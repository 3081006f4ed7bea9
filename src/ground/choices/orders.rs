//! The total orders on some classes of events, as one choice for each pair and no cycle of three.
//!
//! Events of which no candidate has two, such as the stores of a retry loop's attempts, share one
//! *slot*, and it is the slots that are put in order. That takes far fewer choices, and what a
//! solver learns about an order holds whichever attempt succeeds.

use smallvec::{SmallVec, smallvec};

use super::Offer;
use crate::circuit::bits::{Bits, count_ones, ones};
use crate::circuit::{Choice, Circuit, Exclusion, Lit, Matrix};
use crate::ground::pace::Pace;
use crate::ground::{Algebra, Grounder, Symbolic};
use crate::logic::TermId;
use crate::source::{Error, Result};

/// The most events in one total order. Its constraints grow with the cube of their number.
const MAX_ORDERED: usize = 400;
/// In a class of fewer events, sharing slots is not worth looking for.
const MANY_ORDERED: usize = 9;

struct Slot {
    events: SmallVec<[usize; 1]>,
    is_present: Lit,
}

/// What an order is to be made of.
struct Material<'a> {
    related: &'a Matrix<Lit>,
    extends: &'a Matrix<Lit>,
    guards: &'a [Lit],
}

/// The orders in the making.
#[derive(Default)]
struct Pairs {
    constraints: Vec<Lit>,
    of_events: Vec<(usize, usize, Lit)>,
    of_slots: Vec<(usize, usize, Lit)>,
}

impl Grounder<'_, Symbolic<'_>> {
    pub(super) fn orders(&mut self, related: TermId, extends: TermId) -> Result<Offer> {
        let (related, mut extends) = (self.term(related)?, self.term(extends)?);
        let (size, may) = (self.operators.size, related.may());
        if (0..size).any(|event| count_ones(may.row(event)) > MAX_ORDERED) {
            return Err(Error::limit(format!(
                "this would put more than {MAX_ORDERED} events in order"
            )));
        }
        // A path that never leaves a class is respected once its edges are.
        if extends.entries().any(|(a, b, _)| !related.must().get(a, b)) {
            extends = self.operators.closure(&extends)?.into();
        }
        let (algebra, guards) = (&mut self.operators.algebra, &self.operators.guards[..]);
        let material = Material { related: &related, extends: &extends, guards };
        let slots = slots(algebra, &may, guards)?;
        let mut slot_of = vec![usize::MAX; size];
        for (index, slot) in slots.iter().enumerate() {
            slot.events.iter().for_each(|&event| slot_of[event] = index);
        }
        let (mut pairs, mut choices, mut orders) =
            (Pairs::default(), Vec::new(), vec![Vec::new(); slots.len()]);
        for (later, slot) in slots.iter().enumerate() {
            let circuit = &mut *algebra.circuit;
            let loops =
                |&it: &usize| !circuit.all([related.get(it, it), guards[it], extends.get(it, it)]);
            pairs.constraints.extend(slot.events.iter().map(loops));
            let neighbours = slot.events.iter().flat_map(|&event| ones(may.row(event)));
            let mut class: SmallVec<[_; 8]> =
                neighbours.map(|it| slot_of[it]).filter(|&it| it < later).collect();
            class.sort_unstable();
            class.dedup();
            for &earlier in &class {
                if let Some(choice) = pairs.add(circuit, &material, &slots, [earlier, later]) {
                    orders[class[0]].push(choices.len());
                    choices.push(choice);
                }
            }
            algebra.check_limits()?;
        }
        let Pairs { mut constraints, of_events, of_slots } = pairs;
        let order = Matrix::from_entries(slots.len(), slots.len(), of_slots);
        let triples = |first| order.row(first).filter(|edge| edge.0 > first).count().pow(2);
        let mut pace = Pace::start(algebra);
        for first in 0..slots.len() {
            for (second, there) in order.row(first).filter(|edge| edge.0 > first) {
                for (third, further) in order.row(second).filter(|edge| edge.0 > first) {
                    let present = [first, second, third].map(|slot| slots[slot].is_present);
                    let cycle =
                        [there, further, order.get(third, first)].into_iter().chain(present);
                    constraints.push(!algebra.circuit.all(cycle));
                }
            }
            algebra.check_limits()?;
            pace.advance(
                algebra,
                || triples(first),
                || (first + 1..slots.len()).map(triples).sum(),
            )?;
        }
        orders.retain(|order| order.len() > 1);
        Ok(Offer {
            value: Matrix::from_entries(size, size, of_events),
            choices,
            constraints,
            orders,
        })
    }
}

impl Pairs {
    /// Puts two slots in order. That is a choice, unless `extends` always says how.
    fn add(
        &mut self,
        circuit: &mut Circuit,
        &Material { related, extends, guards }: &Material,
        slots: &[Slot],
        [earlier, later]: [usize; 2],
    ) -> Option<Choice> {
        let (first, second) = (&slots[earlier], &slots[later]);
        let pairs = || {
            first
                .events
                .iter()
                .flat_map(|&a| second.events.iter().map(move |&b| (a, b, related.get(a, b))))
        };
        let mut same_class = related.get(first.events[0], second.events[0]);
        if pairs().any(|pair| pair.2 != same_class) {
            let ways: Vec<_> =
                pairs().map(|(a, b, same)| circuit.all([same, guards[a], guards[b]])).collect();
            same_class = circuit.any(ways);
        }
        let pairs = || pairs().filter(|pair| pair.2 != Lit::FALSE);
        let is_forward = pairs().all(|(a, b, _)| extends.get(a, b) == Lit::TRUE);
        let is_backward = pairs().all(|(a, b, _)| extends.get(b, a) == Lit::TRUE);
        let choice = (!is_forward && !is_backward).then(|| circuit.choice(2));
        let swapped = choice.as_ref().map_or(Lit::from(!is_forward), |choice| choice.options[1]);
        if choice.is_some() {
            let matters = circuit.all([same_class, first.is_present, second.is_present]);
            self.constraints.push(circuit.implies(swapped, matters));
        }
        for (a, b, same) in pairs() {
            let matters = circuit.all([same, guards[a], guards[b]]);
            self.constraints.push(!circuit.all([matters, extends.get(a, b), swapped]));
            self.constraints.push(!circuit.all([matters, extends.get(b, a), !swapped]));
            self.of_events
                .extend([(a, b, circuit.and(same, !swapped)), (b, a, circuit.and(same, swapped))]);
        }
        self.of_slots.push((earlier, later, circuit.and(same_class, !swapped)));
        self.of_slots.push((later, earlier, circuit.and(same_class, swapped)));
        choice
    }
}

/// Each event joins the slot of the one before it in its class, if it excludes all that are there.
fn slots(algebra: &mut Symbolic, related: &Bits, guards: &[Lit]) -> Result<Vec<Slot>> {
    let is_worth_trying = |&event: &usize| {
        !guards[event].is_constant() && count_ones(related.row(event)) >= MANY_ORDERED
    };
    let tried: Vec<Lit> = (0..guards.len()).filter(is_worth_trying).map(|it| guards[it]).collect();
    let Symbolic { choices, constraints, deadline, .. } = *algebra;
    let exclusion = (tried.len() > 1)
        .then(|| Exclusion::new(algebra.circuit, choices, constraints, tried, || deadline.check()))
        .transpose()?;
    let mut slots: Vec<SmallVec<[usize; 1]>> = Vec::new();
    let class = |event: usize| ones(related.row(event)).next();
    for event in (0..guards.len()).filter(|&event| class(event).is_some()) {
        let open_to_it = exclusion.as_ref().and_then(|exclusion| {
            let last = slots.iter_mut().rfind(|slot| class(slot[0]) == class(event))?;
            last.iter().all(|&it| exclusion.separates(guards[it], guards[event])).then_some(last)
        });
        match open_to_it {
            Some(slot) => slot.push(event),
            None => slots.push(smallvec![event]),
        }
    }
    let with_presence = |events: SmallVec<[usize; 1]>| Slot {
        is_present: algebra.circuit.any(events.iter().map(|&event| guards[event])),
        events,
    };
    Ok(slots.into_iter().map(with_presence).collect())
}
