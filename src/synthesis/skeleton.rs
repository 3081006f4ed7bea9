//! The universe of all programs of one frame, and of all their executions.
//!
//! What happens within a thread comes from the [overlay](super::overlay) of a sketch. What happens
//! between threads is chosen here: which accesses share a location, what each
//! read reads from, and which write to a location is the last.
//!
//! Values are not computed. No value decides what a sketch's code does, and the few sets and
//! relations that speak of values are left free. So the universe has every execution of every
//! program, and perhaps some more, which an ordinary run of the program then tells apart.

use std::cell::RefCell;
use std::rc::Rc;

use ahash::AHashMap;

use super::frame::Frame;
use super::outline::Outline;
use super::overlay::{Overlay, Role};
use super::sketch::Sketch;
use crate::alphabet::Alphabet;
use crate::circuit::{Circuit, Lit, Matrix};
use crate::logic::Base;
use crate::qbf::exactly_one;
use crate::source::{Error, Result};
use crate::structure::{Shape, Structure};
use crate::universe::{Presence, Universe};

pub(super) struct Skeleton<'a> {
    pub outline: Outline,
    pub overlay: Overlay<'a>,
    pub guards: Vec<Lit>,
    /// By position: whether there is a read, and whether there is a write of a thread.
    reads: Vec<Lit>,
    writes: Vec<Lit>,
    pub reads_from: Vec<(usize, usize, Lit)>,
    /// By position, whether there is the last write to a location.
    pub last: Vec<Lit>,
    rules: Vec<Lit>,
    /// Two models must be shown the same value of a free relation.
    pub interpreted: RefCell<AHashMap<Base, Matrix<Lit>>>,
}

impl<'a> Skeleton<'a> {
    pub fn new(
        frame: &Frame,
        sketch: &'a Sketch,
        alphabet: &Alphabet,
        shape: Shape,
        circuit: &mut Circuit,
    ) -> Result<Rc<Self>> {
        let structure = Structure::new(&sketch.translation.program, circuit, shape)?;
        let outline = Outline::new(frame.clone(), sketch, &structure, circuit);
        let overlay = Overlay::new(sketch, structure);
        let mut guards = overlay.guards(circuit);
        let mut rules = outline.rules(circuit, alphabet);
        for (stack, guard) in overlay.stacks.iter().zip(&mut guards) {
            match stack.role {
                Role::Initial(Some(slot)) => *guard = outline.is_first_use(circuit, slot),
                // Every update succeeds.
                Role::Access(slot) => {
                    let positions = overlay.stacks.iter().filter(|it| it.role == stack.role);
                    if positions.count() != frame.0[slot].width as usize {
                        return Err(Error::not_modelled(
                            "an access has more events than a search allows for",
                        ));
                    }
                    rules.push(std::mem::replace(guard, Lit::TRUE));
                }
                _ => {}
            }
        }
        let [reads, writes] = [Base::Read, Base::Write].map(|base| {
            let members = overlay.set(circuit, &base).into_iter().zip(&guards).zip(&overlay.stacks);
            let access = |((member, &guard), stack): ((Lit, &Lit), &super::overlay::Stack)| {
                circuit.all([member, guard, matches!(stack.role, Role::Access(_)).into()])
            };
            members.map(access).collect()
        });
        let (reads_from, last, interpreted) = Default::default();
        let mut skeleton =
            Self { outline, overlay, guards, reads, writes, reads_from, last, rules, interpreted };
        skeleton.choose_sources(circuit);
        skeleton.choose_last_writes(circuit);
        Ok(Rc::new(skeleton))
    }

    pub fn universe(self: &Rc<Self>) -> Universe<'a> {
        let guards = &self.guards;
        let presence = Presence::new(
            guards.clone(),
            |_| false,
            |a, b| guards[a] == guards[b] || guards[b] == Lit::TRUE,
            |_, _| true,
        );
        Universe {
            presence: Rc::new(presence),
            bases: self.clone(),
            choices: Default::default(),
            constraints: self.rules.clone(),
            obstacles: Default::default(),
            finals: Default::default(),
        }
    }

    /// With a program, these decide its final state.
    pub fn outcome(&self) -> impl Iterator<Item = Lit> {
        self.reads_from.iter().map(|edge| edge.2).chain(self.last.iter().copied())
    }

    /// Whether no location has more than two writes, so that the final state shows their order.
    pub fn has_few_writes(&self, circuit: &mut Circuit) -> Lit {
        let overwritten = |(position, slot): (usize, usize)| {
            (slot, circuit.and(self.writes[position], !self.last[position]))
        };
        let overwritten: Vec<_> = self.accesses(&self.writes).map(overwritten).collect();
        let mut clashes = Vec::new();
        for (index, &(slot, a)) in overwritten.iter().enumerate() {
            for &(other, b) in &overwritten[..index] {
                clashes.push(circuit.all([a, b, self.outline.same_location(slot, other)]));
            }
        }
        !circuit.any(clashes)
    }

    /// Whether no location has two writes, so that the condition need only name registers.
    pub fn has_single_writes(&self, circuit: &mut Circuit) -> Lit {
        let is_last = |(write, _)| circuit.implies(self.writes[write], self.last[write]);
        let are_last: Vec<_> = self.accesses(&self.writes).map(is_last).collect();
        circuit.all(are_last)
    }

    /// The position and the slot of each access for which the literal can hold.
    fn accesses(&self, lits: &[Lit]) -> impl Iterator<Item = (usize, usize)> + use<> {
        let stacks = self.overlay.stacks.iter().enumerate().filter(|it| lits[it.0] != Lit::FALSE);
        let slots = stacks.filter_map(|(position, stack)| Some((position, stack.role.slot()?)));
        slots.collect::<Vec<_>>().into_iter()
    }

    fn choose_sources(&mut self, circuit: &mut Circuit) {
        for (read, slot) in self.accesses(&self.reads) {
            let initial = circuit.input();
            let mut options = vec![!self.reads[read], initial];
            for (position, stack) in self.overlay.stacks.iter().enumerate() {
                if let Role::Initial(Some(first)) = stack.role
                    && first <= slot
                {
                    let same = self.outline.same_location(first, slot);
                    self.reads_from.push((position, read, circuit.and(initial, same)));
                }
            }
            for (write, other) in self.accesses(&self.writes).filter(|it| it.0 != read) {
                let option = circuit.input();
                let fits = circuit.and(self.writes[write], self.outline.same_location(slot, other));
                self.rules.push(circuit.implies(option, fits));
                self.reads_from.push((write, read, option));
                options.push(option);
            }
            self.rules.push(exactly_one(circuit, &options));
        }
    }

    fn choose_last_writes(&mut self, circuit: &mut Circuit) {
        self.last = vec![Lit::FALSE; self.guards.len()];
        self.accesses(&self.writes).for_each(|(write, _)| self.last[write] = circuit.input());
        for (write, slot) in self.accesses(&self.writes) {
            let rival = |(other, its_slot): (usize, usize)| {
                circuit.and(self.last[other], self.outline.same_location(slot, its_slot))
            };
            let rivals = self.accesses(&self.writes).filter(|it| it.0 != write).map(rival);
            let rivals: Vec<_> = rivals.collect();
            let is_overwritten = circuit.any(rivals);
            let is_last = circuit.and(self.writes[write], !is_overwritten);
            let claimed = self.last[write];
            self.rules
                .extend([circuit.implies(claimed, is_last), circuit.implies(is_last, claimed)]);
        }
    }
}
