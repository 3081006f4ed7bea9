//! Which of a program's events are in the universe and where, and matrices over them.

use std::cell::Cell;
use std::hash::Hash;
use std::rc::Rc;

use ahash::AHashMap;
use smallvec::SmallVec;

use super::Shape;
use super::control::Control;
use super::values::Cases;
use crate::circuit::bits::Bits;
use crate::circuit::{Circuit, Lit, Matrix};
use crate::program::{Event, EventId, Program};
use crate::universe::{Position, Presence};

const USUAL_SETS: usize = 28;

/// A pair of events, and the condition under which it is in a relation.
pub(super) type Edge = (EventId, EventId, Lit);

/// Earlier events, each with the condition under which it is related to the one at hand.
pub(super) type Predecessors = SmallVec<[(EventId, Lit); 2]>;

pub(super) struct Layout<'a> {
    pub program: &'a Program,
    pub control: Rc<Control<'a>>,
    pub shape: Shape,
    /// By position.
    pub events: Vec<EventId>,
    pub presence: Rc<Presence>,
    /// For each event of the program.
    positions: Vec<Option<Position>>,
}

impl<'a> Layout<'a> {
    pub fn new(control: Rc<Control<'a>>, shape: Shape) -> Self {
        let program = control.program;
        let in_universe =
            |id: &EventId| shape.has_registers || program.event(*id).kind.register().is_none();
        let events: Vec<EventId> = program.event_ids().filter(in_universe).collect();
        let mut positions = vec![None; program.events.len()];
        for (index, id) in events.iter().enumerate() {
            positions[id.index()] = Some(Position::new(index));
        }
        let block = |index: usize| program.event(events[index]).block;
        // Presence may know less than is true, so it is told nothing more once time has run out.
        let is_late = Cell::new(false);
        let is_in_time = |column: usize| {
            if column == 0 {
                is_late.set(shape.deadline.has_passed());
            }
            !is_late.get()
        };
        let presence = Presence::new(
            events.iter().map(|&event| control.presence(event)).collect(),
            |a| block(a) == block(a - 1),
            |a, b| is_in_time(b) && control.implies(block(a), block(b)),
            |a, b| !is_in_time(b) || control.compatible(events[a], events[b]),
        );
        Self { program, control, shape, events, presence: Rc::new(presence), positions }
    }

    pub fn size(&self) -> usize {
        self.events.len()
    }

    pub fn position(&self, event: EventId) -> Option<Position> {
        self.positions[event.index()]
    }

    /// Whether the event belongs to the execution's own sets and relations.
    pub fn shows(&self, id: EventId) -> bool {
        self.shape.shows_registers || self.program.event(id).kind.register().is_none()
    }

    pub fn shown(&self) -> impl Iterator<Item = (usize, EventId)> + Clone {
        self.events.iter().copied().enumerate().filter(|&(_, id)| self.shows(id))
    }

    pub fn set(&self, mut member: impl FnMut(EventId) -> Lit) -> Matrix<Lit> {
        let mut set = Matrix::new(1, self.events.len());
        self.shown().for_each(|(position, id)| set.push(0, position, member(id)));
        set
    }

    pub fn events_where(&self, wanted: impl Fn(&Event) -> bool) -> Matrix<Lit> {
        let mut set = Bits::new(1, self.size());
        let members = self.shown().filter(|&(_, id)| wanted(self.program.event(id)));
        members.for_each(|(position, _)| set.set(0, position));
        Matrix::constant(set)
    }

    /// The events in each of the language's sets that has any.
    pub fn marked(&self) -> AHashMap<&'static str, Bits> {
        let mut marked = AHashMap::with_capacity(USUAL_SETS);
        for (position, id) in self.shown() {
            for &name in &self.program.event(id).access.marks.sets {
                marked.entry(name).or_insert_with(|| Bits::new(1, self.size())).set(0, position);
            }
        }
        marked
    }

    /// From edges that are all distinct, or else certain. Those that leave the universe are dropped.
    pub fn relation(&self, edges: impl IntoIterator<Item = Edge>) -> Matrix<Lit> {
        let entry = |(from, to, lit): Edge| {
            let implied = lit == Lit::TRUE
                || lit == self.control.presence(from)
                || lit == self.control.presence(to);
            Some((
                self.position(from)?.index(),
                self.position(to)?.index(),
                if implied { Lit::TRUE } else { lit },
            ))
        };
        Matrix::from_entries(
            self.events.len(),
            self.events.len(),
            edges.into_iter().filter_map(entry).collect(),
        )
    }

    pub fn edges_into<'e>(
        &self,
        targets: impl IntoIterator<Item = &'e Predecessors>,
    ) -> Matrix<Lit> {
        let into = |(to, from): (EventId, &'e Predecessors)| {
            from.iter().map(move |&(from, lit)| (from, to, lit))
        };
        self.relation(self.program.event_ids().zip(targets).flat_map(into))
    }

    pub fn pairs(&self, related: impl Fn(EventId, EventId) -> bool) -> Matrix<Lit> {
        let all = self.shown().flat_map(|(_, a)| self.shown().map(move |(_, b)| (a, b, Lit::TRUE)));
        self.relation(all.filter(|&(a, b, _)| related(a, b)))
    }

    /// From each event to those of higher positions.
    pub fn numbering(&self) -> Bits {
        let mut later = Bits::new(self.size(), self.size());
        for next in (1..self.size()).rev() {
            later.set(next - 1, next);
            later.add_row(next - 1, next);
        }
        later
    }

    /// Relates the events that have a key, and the same one.
    pub fn classes<K: Copy + Hash + Eq>(&self, key: impl Fn(EventId) -> Option<K>) -> Bits {
        let mut related = Bits::new(self.size(), self.size());
        let (mut firsts, mut members) =
            (AHashMap::with_capacity(self.size()), Vec::with_capacity(self.size()));
        let mut previous = None;
        for (position, &id) in self.events.iter().enumerate() {
            let Some(key) = key(id) else { continue };
            // Neighbours are mostly of one class.
            let first = match previous {
                Some((same, first)) if same == key => first,
                _ => *firsts.entry(key).or_insert(position),
            };
            previous = Some((key, first));
            related.set(first, position);
            members.push((position, first));
        }
        members.iter().for_each(|&(member, first)| related.add_row(member, first));
        if let Some(conditional) = &self.presence.conditional {
            related.combine(&conditional.compatible, |a, b| a & b);
        }
        related
    }

    /// Relates the events that have a value, and the same one.
    pub fn same(
        &self,
        circuit: &mut Circuit,
        value: impl Fn(&mut Circuit, EventId) -> Option<Cases>,
    ) -> Matrix<Lit> {
        let mut values: Vec<Option<Cases>> = vec![None; self.program.events.len()];
        self.shown().for_each(|(_, id)| values[id.index()] = value(circuit, id));
        let certain = |id: EventId| values[id.index()].as_ref()?.only();
        let mut same = Matrix::constant(self.classes(certain));
        let valued = self
            .shown()
            .filter_map(|(position, id)| Some((position, id, values[id.index()].as_ref()?)));
        if valued.clone().all(|(.., cases)| cases.only().is_some()) {
            return same;
        }
        // It stops short once time has run out, which whoever asked must then find.
        for (row, a, first) in valued.clone().take_while(|_| !self.shape.deadline.has_passed()) {
            for (column, b, second) in valued.clone() {
                if first.only().and(second.only()).is_none() && self.control.compatible(a, b) {
                    let identical = first.is_shared_with(second);
                    same.push(
                        row,
                        column,
                        if identical { Lit::TRUE } else { first.equal(circuit, second) },
                    );
                }
            }
        }
        same
    }
}
