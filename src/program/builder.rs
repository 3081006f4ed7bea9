//! The builder through which an input language says what its instructions do.
//!
//! A [`Value`] remembers the events that produced it, and an event that consumes it gets an
//! `iico_data` link from each. So an instruction written as plain data flow has its links, and
//! with them its address and data dependencies, without saying more.

use ahash::AHashMap;
use smallvec::SmallVec;

use super::doubt::Doubt;
use super::flow::{Binding, Path};
use super::*;
use crate::source::{Result, Span, Warning};

/// A symbolic value inside one instruction.
#[derive(Clone, Copy, Debug)]
pub(crate) struct Value {
    pub(super) expr: ExprId,
    producers: u32,
    is_static: bool,
}

/// An event that a value comes from, in the executions that run `when`.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub(super) struct Producer {
    pub event: EventId,
    pub when: Option<BlockId>,
}

/// Every event of a loop's body is linked to all the earlier tests of its condition.
const MAX_LINKS: usize = 2_000_000;

/// Room for these spares a small test from growing its tables.
const USUAL_EVENTS: usize = 48;

type Producers = SmallVec<[Producer; 2]>;

pub(crate) struct Builder {
    pub(super) program: Program,
    pub(super) path: Path,
    /// The conditions of the structured bodies that are open.
    pub(super) enclosing_conditions: Vec<Value>,
    pub(super) doubts: Vec<Doubt>,
    pub(super) fault_sites: Vec<FaultSite>,
    producers: Vec<Producers>,
    exprs: AHashMap<Expr, ExprId>,
    symbols: AHashMap<String, Symbol>,
}

impl Builder {
    pub fn new(word: Word) -> Self {
        let mut program = Program { word, origins: vec![Origin::Initial], ..Program::default() };
        program.events.reserve(USUAL_EVENTS);
        program.exprs.reserve(USUAL_EVENTS);
        program.links.reserve(USUAL_EVENTS);
        let mut producers = Vec::with_capacity(USUAL_EVENTS);
        producers.push(Producers::new());
        let mut builder = Self {
            program,
            path: Path::default(),
            enclosing_conditions: Vec::new(),
            doubts: Vec::new(),
            fault_sites: Vec::new(),
            producers,
            exprs: AHashMap::with_capacity(USUAL_EVENTS),
            symbols: AHashMap::new(),
        };
        // The default `Binding`, of a register that was never set, is expression 0 and origin 0.
        builder.int(0);
        builder
    }

    /// The program so far. Its observation, names and rules are for the caller to fill in.
    pub fn finish(mut self) -> Program {
        self.resolve_doubts();
        self.program
    }

    pub fn program(&self) -> &Program {
        &self.program
    }

    pub fn symbol(&mut self, name: &str) -> Symbol {
        if let Some(&symbol) = self.symbols.get(name) {
            return symbol;
        }
        let symbol = Symbol(self.program.symbols.len() as u32);
        self.program.symbols.push(name.to_owned());
        self.symbols.insert(name.to_owned(), symbol);
        symbol
    }

    pub fn tag(&mut self, name: &str) -> Result<Tag> {
        let too_many =
            || Error::limit(format!("a test with tags has more than {} names", u16::MAX));
        Tag::of(self.symbol(name)).ok_or_else(too_many)
    }

    /// The register with this canonical name. Each thread has its own copy.
    pub fn register(&mut self, name: &str) -> Register {
        let registers = &mut self.program.registers;
        let index = registers.iter().position(|known| known == name).unwrap_or_else(|| {
            registers.push(name.to_owned());
            registers.len() - 1
        });
        Register(index as u32)
    }

    /// Adds the initial write of one location.
    pub fn initialise(&mut self, address: Address, value: Scalar, access: Access) {
        let access = Access { space: address.space, ..access };
        let [address, value] = [Scalar::Address(address), value].map(|it| self.constant(it).expr);
        self.program.events.push(Event::initial(address, value, access));
    }

    /// The locations that have an initial write so far, with their values.
    pub fn initial_cells(&self) -> impl Iterator<Item = (Address, Scalar)> {
        let constant = |expr: Option<ExprId>| self.program.constant(expr?);
        let initial = self.program.events.iter().take_while(|event| event.block.is_none());
        initial.filter_map(move |event| match constant(event.address)? {
            Scalar::Address(address) => Some((address, constant(event.written)?)),
            _ => None,
        })
    }

    /// Starts the next instruction, unless the test has grown too large.
    pub fn begin_instruction(&mut self, instruction: Instruction) -> Result<()> {
        self.program.instructions.push(instruction);
        self.check_size()
    }

    /// Refuses a test that has grown too large. A language whose instructions may have any number
    /// of events must also call this as it goes.
    pub fn check_size(&self) -> Result<()> {
        let Program { events, instructions, links, .. } = &self.program;
        let message = if events.len().max(instructions.len()) > MAX_EVENTS {
            format!("the test has more than {MAX_EVENTS} events or instructions")
        } else if links.len() > MAX_LINKS {
            format!("the test has more than {MAX_LINKS} dependencies between its events")
        } else {
            return Ok(());
        };
        Err(Error::limit(message).or_at(self.span()).note("loops count once per unrolling"))
    }

    /// Adds a warning, unless it has been given before: a loop repeats its instructions.
    pub fn warn(&mut self, warning: Warning) {
        if self.program.warnings.iter().all(|given| given.message() != warning.message()) {
            self.program.warnings.push(warning);
        }
    }

    /// The place of the current instruction, for errors.
    pub fn span(&self) -> Span {
        self.program.instructions.last().map(|instruction| instruction.span).unwrap_or_default()
    }

    pub fn int(&mut self, n: i64) -> Value {
        self.constant(Scalar::Int(n))
    }

    pub fn constant(&mut self, scalar: Scalar) -> Value {
        let scalar = match scalar {
            Scalar::Int(n) => Scalar::Int(self.program.word.wrap(n)),
            other => other,
        };
        Value { is_static: true, ..Value::of(self.intern(Expr::Constant(scalar))) }
    }

    /// An expression of the program so far, as a value that no event has produced.
    pub fn value(&self, expr: ExprId) -> Value {
        Value::of(expr)
    }

    /// The value, if it is the same in every execution.
    pub fn known(&self, value: Value) -> Option<Scalar> {
        self.program.constant(value.expr)
    }

    pub fn apply(&mut self, operator: Operator, left: Value, right: Value) -> Value {
        let word = self.program.word;
        let known = (self.known(left), self.known(right));
        let folded = known.0.zip(known.1).and_then(|(a, b)| operator.apply(a, b, word));
        let expr = match (operator, known, folded) {
            (.., Some(scalar)) if scalar != Scalar::Invalid => self.constant(scalar).expr,
            (Operator::Add | Operator::Or, (_, Some(Scalar::ZERO)), _) => left.expr,
            (Operator::Add | Operator::Or, (Some(Scalar::ZERO), _), _) => right.expr,
            _ if left.expr == right.expr
                && let Some(result) = operator.on_same_operands() =>
            {
                self.constant(result).expr
            }
            _ => self.compute(Expr::Apply(operator, left.expr, right.expr)),
        };
        let cancels = operator == Operator::Xor && left.expr == right.expr;
        let is_static = cancels || (left.is_static && right.is_static);
        Value { is_static, ..self.flowing_from(Value::of(expr), &[left, right]) }
    }

    /// `apply` with a constant on the right.
    pub fn apply_int(&mut self, operator: Operator, left: Value, right: i64) -> Value {
        let right = self.int(right);
        self.apply(operator, left, right)
    }

    /// Chooses between two values without branching. The result flows from all three.
    pub fn select(&mut self, condition: Value, non_zero: Value, zero: Value) -> Value {
        let expr = match self.known(condition) {
            Some(Scalar::ZERO) => zero.expr,
            Some(_) => non_zero.expr,
            None => self.compute(Expr::Select(condition.expr, non_zero.expr, zero.expr)),
        };
        self.flowing_from(Value::of(expr), &[condition, non_zero, zero])
    }

    /// `value`, as if it were also computed from `inputs`.
    pub fn flowing_from(&mut self, value: Value, inputs: &[Value]) -> Value {
        // A value that flows from one other shares its producers.
        let mut lists = inputs.iter().chain([&value]).map(|it| it.producers).filter(|&it| it != 0);
        let first = lists.next().unwrap_or(0);
        if lists.all(|list| list == first) && self.producers[first as usize].len() < 2 {
            return Value { producers: first, ..Value::of(value.expr) };
        }
        let mut producers = self.producers[value.producers as usize].clone();
        for producer in inputs.iter().flat_map(|input| self.producers_of(*input)) {
            if !producers.contains(producer) {
                producers.push(*producer);
            }
        }
        self.with_producers(value.expr, producers)
    }

    /// `value`, as if exactly `events` had produced it.
    pub fn produced_by(&mut self, value: Value, events: &[EventId]) -> Value {
        let producers = events.iter().map(|&event| Producer { event, when: None }).collect();
        self.with_producers(value.expr, producers)
    }

    /// The newest event, such as the read behind the value that `load` has just returned.
    pub fn last_event(&self) -> EventId {
        EventId(self.program.events.len() as u32 - 1)
    }

    /// The id that the next event will get.
    pub fn next_event(&self) -> EventId {
        EventId(self.program.events.len() as u32)
    }

    pub fn read_register(&mut self, register: Register, port: Port) -> Value {
        let Binding { expr, origin, is_static } = self.path.binding(register);
        let kind = Kind::RegisterRead(register, origin);
        let event = self.event(kind, &[], Access::default().through(port));
        self.program.events[event.index()].read = Some(expr);
        Value { is_static, ..self.produced_by(Value::of(expr), &[event]) }
    }

    pub fn write_register(&mut self, register: Register, value: Value) -> EventId {
        let event = self.event(Kind::RegisterWrite(register), &[value], Access::default());
        self.program.events[event.index()].written = Some(value.expr);
        self.program.origins.push(Origin::Write(event));
        let origin = OriginId(self.program.origins.len() as u32 - 1);
        self.path.bind(register, Binding { expr: value.expr, origin, is_static: value.is_static });
        event
    }

    /// A register's value, with no event: for final states and hidden state.
    pub fn peek(&self, register: Register) -> Value {
        Value::of(self.path.binding(register).expr)
    }

    /// Sets a register with no event: for initial states and hidden state.
    pub fn poke(&mut self, register: Register, value: Value) {
        let Value { expr, is_static, .. } = value;
        self.path.bind(register, Binding { expr, origin: OriginId(0), is_static });
    }

    pub fn load(&mut self, address: Value, access: Access) -> Value {
        let event = self.located_event(Kind::Read, address, &[], access);
        self.loaded(event)
    }

    pub fn store(&mut self, address: Value, value: Value, access: Access) -> EventId {
        let event = self.located_event(Kind::Write, address, &[value], access);
        self.set_written(event, value);
        event
    }

    /// One event that reads the old value, which is returned, and writes `new` of it.
    pub fn update(
        &mut self,
        address: Value,
        inputs: &[Value],
        access: Access,
        new: impl FnOnce(&mut Self, Value) -> Value,
    ) -> Value {
        let event = self.located_event(Kind::Update, address, inputs, access);
        let old = self.loaded(event);
        let new = new(self, old);
        self.set_written(event, new);
        old
    }

    /// Any event without a location: a fence, a branch, a predicate.
    pub fn event(&mut self, kind: Kind, inputs: &[Value], access: Access) -> EventId {
        let event = self.next_event();
        let (block, instruction) = (Some(self.path.block), Some(self.instruction()));
        let (address, read, written) = (None, None, None);
        self.program.events.push(Event {
            kind,
            block,
            instruction,
            address,
            read,
            written,
            access,
            group: None,
            part: None,
        });
        for &input in inputs {
            self.link_from(LinkKind::Data, input, event);
        }
        for index in 0..self.enclosing_conditions.len() {
            self.link_from(LinkKind::Body, self.enclosing_conditions[index], event);
        }
        event
    }

    /// Any event with a location, such as a lock operation.
    pub fn located_event(
        &mut self,
        kind: Kind,
        address: Value,
        inputs: &[Value],
        access: Access,
    ) -> EventId {
        let event = self.event(kind, inputs, access);
        self.link_from(LinkKind::Data, address, event);
        self.program.events[event.index()].address = Some(address.expr);
        event
    }

    /// Gives an event the value that `different-values` compares.
    pub fn set_written(&mut self, event: EventId, value: Value) {
        self.program.events[event.index()].written = Some(value.expr);
    }

    /// Makes a read and a write of this instruction an `rmw` pair, if they have one location.
    pub fn pair(&mut self, read: EventId, write: EventId) {
        self.program.pairs.push((read, write));
    }

    /// Makes `second` one single-copy atomic access with `first`, and with all that is so already.
    pub fn single_copy(&mut self, first: EventId, second: EventId) {
        let group = self.program.events[first.index()].group.get_or_insert(Group(first.0));
        self.program.events[second.index()].group = Some(*group);
    }

    pub fn link(&mut self, kind: LinkKind, from: EventId, to: EventId) {
        debug_assert!(
            from < to || kind == LinkKind::Order,
            "dependencies are traced in event order"
        );
        self.program.links.push(Link { kind, from, to, when: None });
    }

    /// Links each event that produced `value` to `to`.
    pub fn link_from(&mut self, kind: LinkKind, value: Value, to: EventId) {
        let producers = &self.producers[value.producers as usize];
        let links =
            producers.iter().map(|&Producer { event, when }| Link { kind, from: event, to, when });
        self.program.links.extend(links);
    }

    pub fn event_of(&self, id: EventId) -> &Event {
        self.program.event(id)
    }

    /// The links so far, oldest first.
    pub fn links(&self) -> &[Link] {
        &self.program.links
    }

    pub(super) fn intern(&mut self, expr: Expr) -> ExprId {
        let exprs = &mut self.program.exprs;
        *self.exprs.entry(expr).or_insert_with_key(|expr| {
            exprs.push(expr.clone());
            ExprId(exprs.len() as u32 - 1)
        })
    }

    pub(super) fn producers_of(&self, value: Value) -> &[Producer] {
        &self.producers[value.producers as usize]
    }

    pub(super) fn with_producers(&mut self, expr: ExprId, producers: Producers) -> Value {
        if producers.is_empty() {
            return Value::of(expr);
        }
        self.producers.push(producers);
        Value { expr, producers: self.producers.len() as u32 - 1, is_static: false }
    }

    fn instruction(&self) -> InstructionId {
        InstructionId(self.program.instructions.len() as u32 - 1)
    }

    fn compute(&mut self, expr: Expr) -> ExprId {
        let computed = (self.intern(expr), self.instruction());
        self.block().computed.push(computed);
        computed.0
    }

    fn loaded(&mut self, event: EventId) -> Value {
        let expr = self.intern(Expr::Loaded(event));
        self.program.events[event.index()].read = Some(expr);
        self.produced_by(Value::of(expr), &[event])
    }
}

impl Value {
    pub(super) fn of(expr: ExprId) -> Self {
        Self { expr, producers: 0, is_static: false }
    }

    /// Whether it follows from written constants alone, through operators and registers. herd7
    /// works such values out while it builds a thread, so a loop on one is not unrolled but run.
    pub fn is_static(self) -> bool {
        self.is_static
    }

    /// The same value, from an instruction that herd7 does not work out early.
    pub fn dynamic(self) -> Self {
        Self { is_static: false, ..self }
    }

    /// The same value, linking to nothing that consumes it.
    pub fn detached(self) -> Self {
        Self::of(self.expr)
    }

    pub fn expr(self) -> ExprId {
        self.expr
    }
}
