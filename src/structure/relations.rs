//! The meaning of each base set and relation.

use std::hash::Hash;

use ahash::AHashMap;

use super::Structure;
use super::dependencies::{Dependencies, Predecessors, add};
use super::domain::{Domain, equal, is_certain, when};
use crate::circuit::bits::{Bits, ones};
use crate::circuit::{Circuit, Lit, Matrix};
use crate::logic::Base;
use crate::program::{Declarations, Event, EventId, Kind, LinkKind, Port, Scalar, Symbol};

type Edge = (EventId, EventId, Lit);

impl Structure<'_> {
    pub fn interpret(&self, circuit: &mut Circuit, base: &Base) -> Matrix<Lit> {
        let given_presence = self.given_presence(circuit, base);
        if self.shape.is_unfolded && !base.needs().event_structure {
            self.confine(circuit, base, &given_presence)
        } else {
            given_presence
        }
    }

    pub(super) fn given_presence(&self, circuit: &mut Circuit, base: &Base) -> Matrix<Lit> {
        let (program, names) = (self.program, &self.program.names);
        match base {
            Base::Universe | Base::Events => self.events_where(|_| true),
            Base::Read | Base::AnyRead => self.events_where(|event| event.kind.reads_memory()),
            Base::Write | Base::AnyWrite => self.events_where(|event| event.kind.writes_memory()),
            Base::InitialWrite => self.events_where(|event| event.block.is_none()),
            Base::Fence => self.events_where(|event| event.kind == Kind::Fence),
            Base::Branch => self.events_where(|event| event.kind == Kind::Branch),
            Base::Predicate => self.events_where(|event| event.kind == Kind::Predicate),
            Base::RegisterRead => {
                self.events_where(|event| matches!(event.kind, Kind::RegisterRead(..)))
            }
            Base::RegisterWrite => {
                self.events_where(|event| matches!(event.kind, Kind::RegisterWrite(_)))
            }
            Base::DataPort => self.events_where(|event| event.access.port == Port::Data),
            Base::Marked(name) => self.events_where(|event| event.access.marks.sets.contains(name)),
            Base::Tagged(name) => self.events_where(|event| {
                event.access.marks.tags.iter().any(|tag| Declarations::names_set(tag, name))
            }),
            Base::FinalWrite => self
                .set(|id| circuit.any(self.final_writes.iter().filter(|w| w.0 == id).map(|w| w.1))),
            Base::ThreadSet(name) => {
                let threads = named(&names.thread_sets, name);
                self.set(|id| {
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

            Base::ProgramOrder => self.program_order(circuit),
            Base::ReadsFrom => self.relation(self.reads.iter().flat_map(|sources| {
                sources.writes.iter().map(|&(write, lit)| (write, sources.read, lit))
            })),
            Base::SameLocation => self.same_location(circuit),
            Base::SameOffset => self.same(circuit, |circuit, id| {
                let offset = |&(scalar, lit): &(Scalar, Lit)| match scalar {
                    Scalar::Address(address) => Some((Scalar::Int(address.offset.into()), lit)),
                    _ => None,
                };
                Some(super::domain::gather(
                    circuit,
                    self.locations[id.index()].as_ref()?.iter().filter_map(offset).collect(),
                ))
            }),
            Base::SameValue => self.same(circuit, |_, id| {
                let event = program.event(id);
                event
                    .written
                    .or(event.read)
                    .filter(|_| event.kind != Kind::Update)
                    .map(|expr| self.values.of(expr).clone())
            }),
            Base::Internal => Matrix::constant(
                self.classes(|id| program.thread_of(id).filter(|_| self.shows(id))),
            ),
            Base::External => {
                let mut external = self.classes(|id| self.shows(id).then_some(()));
                external.combine(&self.classes(|id| Some(program.thread_of(id))), |all, same| {
                    all & !same
                });
                Matrix::constant(external)
            }
            Base::Atomic => self.relation(self.atomic_pairs(circuit)),
            Base::ReadModifyWrite => self.relation(
                self.exclusive_pairs(circuit).into_iter().chain(self.atomic_pairs(circuit)),
            ),
            Base::SingleCopy => Matrix::constant(self.classes(|id| {
                let first = program
                    .single_copies
                    .iter()
                    .find(|halves| halves.1 == id)
                    .map_or(id, |halves| halves.0);
                program.event(id).kind.is_memory().then_some(first)
            })),
            Base::AddressDependency => self.dependency(circuit, |all| &all.address),
            Base::DataDependency => self.dependency(circuit, |all| &all.data),
            Base::ControlDependency => self.dependency(circuit, |all| &all.control),
            Base::RegisterDependency => self.dependency(circuit, |all| &all.register),
            Base::BeforeFence => self.fenced(circuit, 0),
            Base::AfterFence => self.fenced(circuit, 1),
            Base::ThreadRelation(name) => {
                let pairs = named(&names.thread_relations, name);
                self.pairs(|a, b| {
                    program
                        .thread_of(a)
                        .zip(program.thread_of(b))
                        .is_some_and(|pair| pairs.contains(&pair))
                })
            }

            Base::RegisterReadsFrom => self.register_reads_from(circuit),
            Base::DataLink => self.links(circuit, LinkKind::Data),
            Base::ControlLink => self.links(circuit, LinkKind::Control),
            Base::OrderLink => self.links(circuit, LinkKind::Order),
            Base::BodyLink => self.links(circuit, LinkKind::Body),
            Base::SameInstance => {
                Matrix::constant(self.classes(|id| program.event(id).instruction))
            }
            Base::SameInstruction => {
                Matrix::constant(self.classes(|id| Some(program.instruction_of(id)?.span)))
            }
            Base::SameStaticEvent => Matrix::constant(self.classes(|id| {
                let siblings = program.event_ids().take(id.index()).filter(|&other| {
                    program.event(other).instruction == program.event(id).instruction
                        && (!self.shape.is_unfolded || self.control.compatible(program, other, id))
                });
                Some((program.instruction_of(id)?.span, siblings.count()))
            })),

            Base::Order => Matrix::constant(self.order()),
            Base::Conflict => Matrix::constant(self.conflict()),
            Base::Justifies => Matrix::constant(self.justifies()),
            Base::AnySameLocation => Matrix::constant(self.any_same_location()),
        }
    }

    /// Whether the event belongs to the execution's own sets and relations.
    fn shows(&self, id: EventId) -> bool {
        self.shape.shows_registers || self.program.event(id).kind.register().is_none()
    }

    pub(super) fn shown(&self) -> impl Iterator<Item = (usize, EventId)> + Clone {
        self.events.iter().copied().enumerate().filter(|&(_, id)| self.shows(id))
    }

    fn set(&self, mut member: impl FnMut(EventId) -> Lit) -> Matrix<Lit> {
        let mut set = Matrix::new(1, self.events.len());
        self.shown().for_each(|(position, id)| set.push(0, position, member(id)));
        set
    }

    fn events_where(&self, wanted: impl Fn(&Event) -> bool) -> Matrix<Lit> {
        self.set(|id| wanted(self.program.event(id)).into())
    }

    fn located(
        &self,
        circuit: &mut Circuit,
        wanted: impl Fn(&Event, Symbol) -> bool,
    ) -> Matrix<Lit> {
        self.set(|id| {
            let is_wanted = |scalar| matches!(scalar, Scalar::Address(at) if wanted(self.program.event(id), at.symbol));
            self.locations[id.index()].as_ref().map_or(Lit::FALSE, |location| when(circuit, location, is_wanted))
        })
    }

    /// From edges that are all distinct. Those that leave the universe are dropped.
    fn relation(&self, edges: impl IntoIterator<Item = Edge>) -> Matrix<Lit> {
        let entry = |(from, to, lit): Edge| {
            let implied = lit == self.guard(from) || lit == self.guard(to);
            Some((
                self.positions[from.index()]?,
                self.positions[to.index()]?,
                if implied { Lit::TRUE } else { lit },
            ))
        };
        Matrix::from_entries(
            self.events.len(),
            self.events.len(),
            edges.into_iter().filter_map(entry).collect(),
        )
    }

    fn edges_into<'e>(&self, targets: impl IntoIterator<Item = &'e Predecessors>) -> Matrix<Lit> {
        let into = |(to, from): (EventId, &'e Predecessors)| {
            from.iter().map(move |&(from, lit)| (from, to, lit))
        };
        self.relation(self.program.event_ids().zip(targets).flat_map(into))
    }

    fn pairs(&self, related: impl Fn(EventId, EventId) -> bool) -> Matrix<Lit> {
        let all = self.shown().flat_map(|(_, a)| self.shown().map(move |(_, b)| (a, b, Lit::TRUE)));
        self.relation(all.filter(|&(a, b, _)| related(a, b)))
    }

    /// Relates the events that have a key, and the same one.
    fn classes<K: Hash + Eq>(&self, key: impl Fn(EventId) -> Option<K>) -> Bits {
        let mut related = Bits::new(self.events.len(), self.events.len());
        let mut firsts = AHashMap::with_capacity(self.events.len());
        let first_of = |(position, &id): (usize, &EventId)| {
            Some((position, *firsts.entry(key(id)?).or_insert(position)))
        };
        let members: Vec<(usize, usize)> =
            self.events.iter().enumerate().filter_map(first_of).collect();
        members.iter().for_each(|&(member, first)| related.set(first, member));
        members.iter().for_each(|&(member, first)| related.add_row(member, first));
        if let Some(conditional) = &self.presence.conditional {
            related.combine(&conditional.compatible, |a, b| a & b);
        }
        related
    }

    /// Relates the events that have a value, and the same one.
    fn same(
        &self,
        circuit: &mut Circuit,
        value: impl Fn(&mut Circuit, EventId) -> Option<Domain>,
    ) -> Matrix<Lit> {
        let mut values: Vec<Option<Domain>> = vec![None; self.program.events.len()];
        self.shown().for_each(|(_, id)| values[id.index()] = value(circuit, id));
        let certain = |id: EventId| {
            values[id.index()]
                .as_ref()
                .filter(|domain| is_certain(domain))
                .map(|domain| domain[0].0)
        };
        let mut same = Matrix::constant(self.classes(certain));
        let valued = self
            .shown()
            .filter_map(|(position, id)| Some((position, id, values[id.index()].as_ref()?)));
        if valued.clone().all(|(.., domain)| is_certain(domain)) {
            return same;
        }
        for (row, a, first) in valued.clone() {
            for (column, b, second) in valued.clone() {
                if !(is_certain(first) && is_certain(second))
                    && self.control.compatible(self.program, a, b)
                {
                    let identical = std::rc::Rc::ptr_eq(first, second);
                    same.push(
                        row,
                        column,
                        if identical { Lit::TRUE } else { equal(circuit, first, second) },
                    );
                }
            }
        }
        same
    }

    fn same_location(&self, circuit: &mut Circuit) -> Matrix<Lit> {
        let mut same = self.same(circuit, |_, id| self.locations[id.index()].clone());
        if self.shape.shows_registers {
            let registers = self.classes(|id| {
                Some((self.program.event(id).kind.register()?, self.program.thread_of(id)))
            });
            same.must_mut().combine(&registers, |a, b| a | b);
        }
        same
    }

    fn program_order(&self, circuit: &mut Circuit) -> Matrix<Lit> {
        let program = self.program;
        let mut order = self.classes(|id| program.thread_of(id).filter(|_| self.shows(id)));
        // Events are in the order of their instructions, so each row keeps only a suffix.
        let mut next_instruction = self.events.len();
        for (row, &id) in self.events.iter().enumerate().rev() {
            let same_as_next = self.events.get(row + 1).is_some_and(|&next| {
                program.event(next).instruction == program.event(id).instruction
            });
            if !same_as_next {
                next_instruction = row + 1;
            }
            let words = order.row_mut(row);
            words[..next_instruction / 64].fill(0);
            if let Some(word) = words.get_mut(next_instruction / 64) {
                *word &= u64::MAX << (next_instruction % 64);
            }
        }
        if self.shape.is_unfolded {
            // The events of an instruction that reads lie scattered over the branches.
            order.combine(&self.classes(|id| program.event(id).instruction), |a, same| a & !same);
        }
        if !program.po_within_instructions {
            return Matrix::constant(order);
        }
        let mut linked = vec![Predecessors::new(); program.events.len()];
        for link in self.links_by_target().into_iter().flatten() {
            let within = program.event(link.from).instruction == program.event(link.to).instruction;
            if within && link.kind != LinkKind::Body && link.from < link.to {
                let (earlier, later) = linked.split_at_mut(link.to.index());
                let condition = self.link_condition(circuit, link);
                let source = Some((link.from, Lit::TRUE)).filter(|_| self.shows(link.from));
                add(
                    circuit,
                    &mut later[0],
                    condition,
                    earlier[link.from.index()].iter().chain(&source),
                );
            }
        }
        program.event_ids().filter(|&id| !self.shows(id)).for_each(|id| linked[id.index()].clear());
        let mut within = self.edges_into(&linked);
        within.must_mut().combine(&order, |a, b| a | b);
        within
    }

    fn atomic_pairs(&self, circuit: &mut Circuit) -> Vec<Edge> {
        let edge = |&(read, write)| (read, write, self.same_address(circuit, read, write));
        self.program.pairs.iter().map(edge).collect()
    }

    /// Each store-conditional with the load-reserve of its location, if that is the last atomic
    /// access before it.
    fn exclusive_pairs(&self, circuit: &mut Circuit) -> Vec<Edge> {
        let program = self.program;
        let is_exclusive = |id: EventId, kind| {
            program.event(id).access.exclusive && program.event(id).kind == kind
        };
        let is_atomic = |id: EventId| {
            program.event(id).access.exclusive
                || program.pairs.iter().any(|pair| pair.0 == id || pair.1 == id)
        };
        let atomics: Vec<EventId> = program.event_ids().filter(|&id| is_atomic(id)).collect();
        let instruction = |id: EventId| program.event(id).instruction;
        let mut pairs = Vec::new();
        for &write in atomics.iter().filter(|&&id| is_exclusive(id, Kind::Write)) {
            let before = atomics.iter().copied().filter(|&id| {
                program.thread_of(id) == program.thread_of(write)
                    && instruction(id) < instruction(write)
                    && self.control.compatible(program, id, write)
            });
            for read in before.clone().filter(|&id| is_exclusive(id, Kind::Read)) {
                let between = before.clone().filter(|&id| instruction(id) > instruction(read));
                let absent = between.map(|id| {
                    !self.control.guard_given(program.event(id).block, program.event(write).block)
                });
                let same = self.same_address(circuit, read, write);
                pairs.push((read, write, circuit.all(absent.chain([same]))));
            }
        }
        pairs
    }

    fn dependency(
        &self,
        circuit: &mut Circuit,
        pick: fn(&Dependencies) -> &Vec<Predecessors>,
    ) -> Matrix<Lit> {
        self.edges_into(pick(self.dependencies.get_or_init(|| self.trace_dependencies(circuit))))
    }

    /// The part of program order into (side 0) or out of (side 1) a fence that its labels allow.
    fn fenced(&self, circuit: &mut Circuit, side: usize) -> Matrix<Lit> {
        let (program, order) = (self.program, self.program_order(circuit).may());
        let edges = (0..self.events.len())
            .flat_map(|row| ones(order.row(row)).map(move |column| [row, column]));
        let allowed = edges.map(|edge| edge.map(|position| self.events[position])).filter(|edge| {
            let labels = program
                .instruction_of(edge[1 - side])
                .and_then(|fence| fence.fenced_labels.as_ref());
            let own = program
                .instruction_of(edge[side])
                .map_or(&[][..], |instruction| &instruction.labels);
            program.event(edge[1 - side]).kind == Kind::Fence
                && labels.is_none_or(|labels| own.iter().any(|label| labels[side].contains(label)))
        });
        self.relation(allowed.map(|[from, to]| (from, to, Lit::TRUE)))
    }

    fn register_reads_from(&self, circuit: &mut Circuit) -> Matrix<Lit> {
        let writes = |event: &Event| match event.kind {
            Kind::RegisterRead(_, origin) => self.register_writes(circuit, origin),
            _ => Predecessors::new(),
        };
        self.edges_into(&self.program.events.iter().map(writes).collect::<Vec<_>>())
    }

    fn links(&self, circuit: &mut Circuit, kind: LinkKind) -> Matrix<Lit> {
        let mut linked = vec![Predecessors::new(); self.program.events.len()];
        for link in self.program.links.iter().filter(|link| link.kind == kind) {
            let condition = self.control.guard_given(link.when, self.program.event(link.to).block);
            add(circuit, &mut linked[link.to.index()], condition, &[(link.from, Lit::TRUE)]);
        }
        self.edges_into(&linked)
    }
}

fn named<'a, T>(entries: &'a [(String, Vec<T>)], name: &str) -> &'a [T] {
    entries.iter().find(|entry| entry.0 == name).map_or(&[], |entry| &entry.1)
}
