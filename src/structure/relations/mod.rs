//! The meaning of each base set and relation.

mod atomic;
mod axioms;
mod classes;
mod dependencies;
mod event_structure;
mod order;

use std::cell::OnceCell;
use std::collections::BTreeMap;
use std::rc::Rc;

use ahash::AHashMap;

use super::candidates::Candidates;
use super::domain::{gather, when};
use super::layout::{Layout, Predecessors};
use crate::circuit::bits::Bits;
use crate::circuit::{Circuit, Lit, Matrix};
use crate::logic::Base;
use crate::program::{Declarations, Event, EventId, Kind, LinkKind, Port, Scalar, Symbol};
use crate::universe::{Bases, Position, Thread};
use atomic::{aligned_parts, atomic_pairs, exclusive_pairs};
use dependencies::{Dependencies, add, register_writes};
use event_structure::{EventStructure, only_value, read_value, written_value};
use order::{fenced, program_order};

pub(super) struct Relations<'a> {
    pub layout: Layout<'a>,
    pub candidates: Rc<Candidates<'a>>,
    last_writes: Vec<(EventId, Lit)>,
    dependencies: OnceCell<Dependencies>,
    marked: OnceCell<AHashMap<&'static str, Bits>>,
}

impl Bases for Relations<'_> {
    fn interpret(&self, circuit: &mut Circuit, base: &Base) -> Matrix<Lit> {
        let given_presence = self.given_presence(circuit, base);
        if self.layout.shape.is_unfolded && base.is_confined() {
            EventStructure(&self.layout).confine(circuit, base, &given_presence)
        } else {
            given_presence
        }
    }

    fn threads(&self) -> Vec<Thread> {
        let mut threads: BTreeMap<_, Vec<_>> = BTreeMap::new();
        for (position, &event) in self.layout.events.iter().enumerate() {
            if let Some(thread) = self.layout.program.thread_of(event) {
                threads.entry(thread).or_default().push(Position::new(position));
            }
        }
        threads.into_iter().map(|(id, events)| Thread { id, events }).collect()
    }
}

impl<'a> Relations<'a> {
    pub fn new(
        layout: Layout<'a>,
        candidates: Rc<Candidates<'a>>,
        last_writes: Vec<(EventId, Lit)>,
    ) -> Self {
        if layout.shape.is_unfolded {
            debug_assert_eq!(axioms::broken_axiom(&layout), None);
        }
        Self {
            layout,
            candidates,
            last_writes,
            dependencies: OnceCell::new(),
            marked: OnceCell::new(),
        }
    }

    /// What holds of events if they are present.
    fn given_presence(&self, circuit: &mut Circuit, base: &Base) -> Matrix<Lit> {
        let Self { layout, candidates, .. } = self;
        let (program, names) = (layout.program, &layout.program.names);
        match base {
            Base::Universe | Base::Events => layout.events_where(|_| true),
            Base::Read | Base::AnyRead => layout.events_where(|event| event.kind.reads_memory()),
            Base::Write | Base::AnyWrite => layout.events_where(|event| event.kind.writes_memory()),
            Base::InitialWrite => layout.events_where(|event| event.block.is_none()),
            Base::Fence => layout.events_where(|event| event.kind == Kind::Fence),
            Base::Branch => layout.events_where(|event| event.kind == Kind::Branch),
            Base::Predicate => layout.events_where(|event| event.kind == Kind::Predicate),
            Base::RegisterRead => {
                layout.events_where(|event| matches!(event.kind, Kind::RegisterRead(..)))
            }
            Base::RegisterWrite => {
                layout.events_where(|event| matches!(event.kind, Kind::RegisterWrite(_)))
            }
            Base::DataPort => layout.events_where(|event| event.access.port == Port::Data),
            Base::Valued(name) => self.with_value(circuit, name),
            Base::Matching(name) => self.matching(circuit, name),
            Base::Marked(name) => {
                let members = self.marked.get_or_init(|| layout.marked()).get(name).cloned();
                Matrix::constant(members.unwrap_or_else(|| Bits::new(1, layout.size())))
            }
            Base::Tagged(name) => layout.events_where(|event| {
                event.access.marks.tags.iter().any(|tag| Declarations::names_set(tag, name))
            }),
            Base::FinalWrite => layout
                .set(|id| circuit.any(self.last_writes.iter().filter(|w| w.0 == id).map(|w| w.1))),
            Base::ThreadSet(name) => {
                let threads = named(&names.thread_sets, name);
                layout.set(|id| {
                    program.thread_of(id).is_some_and(|thread| threads.contains(&thread)).into()
                })
            }
            Base::LocationSet(name) => {
                let symbols = named(&names.location_sets, name);
                self.located(circuit, |event, symbol| {
                    let counts = |set| names.vocabulary.memory_sets.contains(set);
                    (event.kind.is_memory() || event.access.marks.sets.iter().any(counts))
                        && symbols.contains(&symbol)
                })
            }
            Base::Located(name) => {
                self.located(circuit, |_, symbol| *program.symbols[symbol.index()] == **name)
            }

            Base::ProgramOrder => program_order(layout, circuit),
            Base::ReadsFrom => layout.relation(candidates.reads.iter().flat_map(|sources| {
                sources.writes.iter().map(|&(write, lit)| (write, sources.read, lit))
            })),
            Base::CommonLocation if layout.shape.is_unfolded => {
                let mut same = self.same_location(circuit);
                same.must_mut().combine(&EventStructure(layout).any_same_location(), |a, b| a | b);
                same
            }
            Base::SameLocation | Base::CommonLocation => self.same_location(circuit),
            Base::SameOffset => layout.same(circuit, |circuit, id| {
                let offset = |&(scalar, lit): &(Scalar, Lit)| match scalar {
                    Scalar::Address(address) => Some((Scalar::Int(address.offset.into()), lit)),
                    _ => None,
                };
                Some(
                    gather(circuit, candidates.address(id)?.iter().filter_map(offset).collect())
                        .into(),
                )
            }),
            Base::SameValue if layout.shape.is_unfolded => {
                EventStructure(layout).same_value(only_value, only_value)
            }
            Base::SameValue => layout.same(circuit, |_, id| {
                only_value(program.event(id)).map(|expr| candidates.values.of(expr).clone())
            }),
            Base::Numbering => Matrix::constant(layout.numbering()),
            Base::Internal => Matrix::constant(
                layout.classes(|id| program.thread_of(id).filter(|_| layout.shows(id))),
            ),
            Base::External => {
                let mut external = layout.classes(|id| layout.shows(id).then_some(()));
                external.combine(&layout.classes(|id| Some(program.thread_of(id))), |all, same| {
                    all & !same
                });
                Matrix::constant(external)
            }
            Base::Atomic => layout.relation(atomic_pairs(candidates, circuit)),
            Base::ReadModifyWrite => layout.relation(
                exclusive_pairs(candidates, circuit)
                    .into_iter()
                    .chain(atomic_pairs(candidates, circuit)),
            ),
            Base::Aligned => layout.relation(aligned_parts(candidates, circuit)),
            Base::SingleCopy => Matrix::constant(layout.classes(|id| {
                let event = program.event(id);
                event.kind.is_memory().then_some(event.group.ok_or(id))
            })),
            Base::AddressDependency => self.dependency(circuit, |all| &all.address),
            Base::DataDependency => self.dependency(circuit, |all| &all.data),
            Base::ControlDependency => self.dependency(circuit, |all| &all.control),
            Base::RegisterDependency => self.dependency(circuit, |all| &all.register),
            Base::BeforeFence => fenced(layout, circuit, 0),
            Base::AfterFence => fenced(layout, circuit, 1),
            Base::ThreadRelation(name) => {
                let pairs = named(&names.thread_relations, name);
                layout.pairs(|a, b| {
                    program
                        .thread_of(a)
                        .zip(program.thread_of(b))
                        .is_some_and(|pair| pairs.contains(&pair))
                })
            }

            Base::RegisterReadsFrom => self.register_reads_from(circuit, |_| true),
            Base::MarkedReadsFrom(name) => {
                self.register_reads_from(circuit, |write| write.access.marks.sets.contains(name))
            }
            Base::DataLink => self.links(circuit, LinkKind::Data),
            Base::ControlLink => self.links(circuit, LinkKind::Control),
            Base::OrderLink => self.links(circuit, LinkKind::Order),
            Base::BodyLink => self.links(circuit, LinkKind::Body),
            Base::SameInstance => {
                Matrix::constant(layout.classes(|id| program.event(id).instruction))
            }
            Base::SameInstruction => {
                Matrix::constant(layout.classes(|id| Some(program.instruction_of(id)?.span)))
            }
            Base::SameStaticEvent => Matrix::constant(layout.classes(|id| {
                let siblings = program.event_ids().take(id.index()).filter(|&other| {
                    program.event(other).instruction == program.event(id).instruction
                        && (!layout.shape.is_unfolded || layout.control.compatible(other, id))
                });
                Some((program.instruction_of(id)?.span, siblings.count()))
            })),

            Base::Order => Matrix::constant(EventStructure(layout).order()),
            Base::Conflict => Matrix::constant(EventStructure(layout).conflict()),
            Base::Justifies => Matrix::constant(EventStructure(layout).justifies()),
            Base::AnySameLocation => Matrix::constant(EventStructure(layout).any_same_location()),
            Base::SameAction => Matrix::constant(EventStructure(layout).same_action()),
            Base::SameReadValue => EventStructure(layout).same_value(read_value, read_value),
            Base::SameWrittenValue => {
                EventStructure(layout).same_value(written_value, written_value)
            }
            Base::Supplies => EventStructure(layout).same_value(written_value, read_value),
            Base::Anywhere(base) => self.given_presence(circuit, base),
        }
    }

    fn located(
        &self,
        circuit: &mut Circuit,
        wanted: impl Fn(&Event, Symbol) -> bool,
    ) -> Matrix<Lit> {
        self.layout.set(|id| {
            let is_wanted = |scalar| matches!(scalar, Scalar::Address(at) if wanted(self.layout.program.event(id), at.symbol));
            self.candidates.address(id).map_or(Lit::FALSE, |location| when(circuit, location, is_wanted))
        })
    }

    fn same_location(&self, circuit: &mut Circuit) -> Matrix<Lit> {
        let mut same =
            self.layout.same(circuit, |_, id| self.candidates.address(id).cloned().map(Into::into));
        if self.layout.shape.shows_registers {
            let registers = self.layout.classes(|id| {
                Some((
                    self.layout.program.event(id).kind.register()?,
                    self.layout.program.thread_of(id),
                ))
            });
            same.must_mut().combine(&registers, |a, b| a | b);
        }
        same
    }

    fn dependency(
        &self,
        circuit: &mut Circuit,
        pick: fn(&Dependencies) -> &Vec<Predecessors>,
    ) -> Matrix<Lit> {
        self.layout.edges_into(pick(
            self.dependencies.get_or_init(|| Dependencies::trace(&self.layout.control, circuit)),
        ))
    }

    fn register_reads_from(
        &self,
        circuit: &mut Circuit,
        wanted: impl Fn(&Event) -> bool,
    ) -> Matrix<Lit> {
        let writes = |event: &Event| match event.kind {
            Kind::RegisterRead(_, origin) => {
                let mut writes = register_writes(&self.layout.control, circuit, origin);
                writes.retain(|(write, _)| wanted(self.layout.program.event(*write)));
                writes
            }
            _ => Predecessors::new(),
        };
        self.layout.edges_into(&self.layout.program.events.iter().map(writes).collect::<Vec<_>>())
    }

    fn links(&self, circuit: &mut Circuit, kind: LinkKind) -> Matrix<Lit> {
        let links = self.layout.program.links.iter().filter(|link| link.kind == kind);
        if links.clone().all(|link| link.when.is_none()) {
            return self.layout.relation(links.map(|link| (link.from, link.to, Lit::TRUE)));
        }
        let mut linked = vec![Predecessors::new(); self.layout.program.events.len()];
        for link in links {
            let condition = self
                .layout
                .control
                .guard_given(link.when, self.layout.program.event(link.to).block);
            add(circuit, &mut linked[link.to.index()], condition, &[(link.from, Lit::TRUE)]);
        }
        self.layout.edges_into(&linked)
    }
}

fn named<'a, T>(entries: &'a [(String, Vec<T>)], name: &str) -> &'a [T] {
    entries.iter().find(|entry| entry.0 == name).map_or(&[], |entry| &entry.1)
}
