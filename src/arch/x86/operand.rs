//! x86 operands, and the events that reading and writing them make.
//!
//! herd7 chains an instruction's steps: each step's first events flow from the last events of the
//! step before. So each function here takes, as `after`, a value that flows from that step.

use super::ATOMIC;
use crate::program::{
    Access, Builder, EventId, LinkKind, Operator, Port, Register, Scalar, Symbol, Value,
};

/// Some bits of a register.
#[derive(Clone, Copy)]
pub(super) struct Part {
    pub register: Register,
    pub field: Field,
}

#[derive(Clone, Copy, PartialEq, Eq)]
pub(super) enum Field {
    /// A register that has no parts, as all have on `X86`.
    Undivided,
    Bits {
        shift: u8,
        bits: u8,
    },
}

#[derive(Clone, Copy)]
pub(super) enum Place {
    Register(Part),
    Named(Symbol),
    /// `offset(base, index, scale)`
    Indirect {
        base: Register,
        offset: i64,
        index: Option<(Register, i64)>,
    },
}

#[derive(Clone, Copy)]
pub(super) enum Source {
    Place(Place),
    Immediate(i64),
}

/// A place whose address has been computed.
#[derive(Clone, Copy)]
pub(super) struct Located {
    /// `None` for memory.
    pub part: Option<Part>,
    /// For a register only what it flows from matters.
    pub address: Value,
}

/// How one instruction makes its accesses.
#[derive(Clone, Copy)]
pub(super) struct Mode {
    pub bytes: u8,
    /// How many bits of what it reads it keeps, if not all.
    pub kept_bits: Option<u8>,
    pub atomic: bool,
    /// Whether a location that is only read is atomic too.
    pub locks_source: bool,
    /// The port of a register that is only read.
    pub source_port: Port,
    /// The port of a memory location that is read and then written.
    pub update_port: Port,
}

/// The first and the last event of a write.
#[derive(Clone, Copy)]
pub(super) struct Written {
    pub first: EventId,
    pub last: EventId,
}

impl Place {
    pub fn locate(self, builder: &mut Builder, after: Value) -> Located {
        let address = match self {
            Place::Register(part) => return Located { part: Some(part), address: after },
            Place::Named(symbol) => {
                let address = builder.constant(Scalar::address_of(symbol));
                builder.flowing_from(address, &[after])
            }
            Place::Indirect { base, offset, index } => {
                let base = read_after(builder, base, Port::Address, after);
                let mut address = builder.apply_int(Operator::Add, base, offset);
                if let Some((index, scale)) = index {
                    let index = read_after(builder, index, Port::Address, after);
                    let scaled = builder.apply_int(Operator::Mul, index, scale);
                    address = builder.apply(Operator::Add, address, scaled);
                }
                address
            }
        };
        Located { part: None, address }
    }
}

impl Mode {
    pub fn fetch(self, builder: &mut Builder, source: Source, after: Value) -> Value {
        match source {
            Source::Immediate(number) => builder.int(number),
            Source::Place(place) => {
                let from = place.locate(builder, after);
                let port = if from.part.is_some() { self.source_port } else { Port::Address };
                Self { atomic: self.atomic && self.locks_source, ..self }.read(builder, from, port)
            }
        }
    }

    /// Reads a place that the instruction will write.
    pub fn read_for_update(self, builder: &mut Builder, from: Located) -> Value {
        self.read(builder, from, if from.part.is_some() { Port::Data } else { self.update_port })
    }

    /// The write flows from `value` alone, not from the address.
    pub fn write(self, builder: &mut Builder, to: Located, value: Value) -> Written {
        let first = builder.next_event();
        let last = match to.part {
            Some(part) => part.write(builder, value),
            None => builder.store(to.address.detached(), value, self.access()),
        };
        Written { first, last }
    }

    fn read(self, builder: &mut Builder, from: Located, port: Port) -> Value {
        let value = match from.part {
            Some(part) => part.read(builder, port, from.address),
            None => builder.load(from.address, self.access().through(port)),
        };
        self.kept_bits.map_or(value, |bits| low_bits(builder, value, bits))
    }

    fn access(self) -> Access {
        Access::sized(self.bytes).and_sets(if self.atomic { &[ATOMIC] } else { &[] })
    }
}

impl Part {
    pub fn read(self, builder: &mut Builder, port: Port, after: Value) -> Value {
        let whole = read_after(builder, self.register, port, after);
        match self.field {
            Field::Undivided => whole,
            Field::Bits { shift: 0, bits } => low_bits(builder, whole, bits),
            Field::Bits { shift, bits } => {
                let shifted = builder.apply_int(Operator::ShiftRight, whole, shift.into());
                low_bits(builder, shifted, bits)
            }
        }
    }

    /// As in herd7, the old contents are always read, and `value` is not cut to the part's size.
    pub fn write(self, builder: &mut Builder, value: Value) -> EventId {
        let Field::Bits { shift, bits } = self.field else {
            return builder.write_register(self.register, value);
        };
        let old = read_after(builder, self.register, Port::Address, value);
        let mut new = value.detached();
        if shift > 0 {
            new = builder.apply_int(Operator::ShiftLeft, new, shift.into());
        }
        if bits < 32 {
            let kept = builder.apply_int(Operator::And, old, !(((1 << bits) - 1) << shift));
            new = builder.apply(Operator::Or, kept, new);
        }
        let new = builder.flowing_from(new, &[old]);
        builder.write_register(self.register, new)
    }
}

fn read_after(builder: &mut Builder, register: Register, port: Port, after: Value) -> Value {
    let value = builder.read_register(register, port);
    builder.link_from(LinkKind::Data, after, builder.last_event());
    value
}

fn low_bits(builder: &mut Builder, value: Value, bits: u8) -> Value {
    if bits == 64 { value } else { builder.apply_int(Operator::And, value, (1 << bits) - 1) }
}
