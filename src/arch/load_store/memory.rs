//! Addresses, and the loads, stores and updates at them.

use std::fmt;

use super::Operand;
use crate::arch::assembly::{Instruction, Operands};
use crate::program::{Access, Builder, Operator, Port, Value};
use crate::source::Result;

/// The address `base + (offset << shift)`. It displays as `offset(base)`.
#[derive(Clone, Copy, Debug)]
pub(in crate::arch) struct Memory {
    pub base: Operand,
    pub offset: Operand,
    pub shift: Option<i64>,
}

impl Memory {
    pub fn new(base: Operand, offset: Operand) -> Self {
        Self { base, offset, shift: None }
    }

    /// `offset(base)` or `(base)`, where the first register stands for zero.
    pub fn displaced(operands: &mut Operands) -> Result<Self> {
        let offset = if operands.peek() == "(" { 0 } else { operands.integer()? };
        let base = Operand::register(operands.expect("(")?)?.with_zero_at(0);
        operands.expect(")")?;
        Ok(Self::new(base, Operand::Immediate(offset)))
    }

    /// The same, with an immediate offset cut to a signed field of 16 bits.
    pub fn with_short_offset(self) -> Self {
        match self.offset {
            Operand::Immediate(n) => Self { offset: Operand::Immediate((n as i16).into()), ..self },
            _ => self,
        }
    }

    pub fn address(self, builder: &mut Builder) -> Value {
        let base = self.base.read(builder, Port::Address);
        let mut offset = self.offset.read(builder, Port::Address);
        if let Some(shift @ 1..) = self.shift {
            offset = builder.apply_int(Operator::ShiftLeft, offset, shift);
        }
        builder.apply(Operator::Add, base, offset)
    }

    pub fn load_into(self, builder: &mut Builder, to: Operand, access: Access) {
        let address = self.address(builder);
        let value = builder.load(address, access);
        to.write(builder, value);
    }

    pub fn store_from(self, builder: &mut Builder, from: Operand, access: Access) {
        let value = from.read(builder, Port::Data);
        let address = self.address(builder);
        builder.store(address, value, access);
    }
}

impl fmt::Display for Memory {
    fn fmt(&self, out: &mut fmt::Formatter<'_>) -> fmt::Result {
        write!(out, "{}({})", self.offset, self.base)
    }
}

/// As in herd7, a location holds whole values: a narrow access neither cuts nor extends them.
pub(in crate::arch) fn load(
    text: String,
    to: Operand,
    from: Memory,
    access: Access,
) -> Instruction {
    Instruction::plain(text, move |builder| from.load_into(builder, to, access.clone()))
}

/// A load of 32 bits that extends their sign.
pub(in crate::arch) fn load_signed_word(text: String, to: Operand, from: Memory) -> Instruction {
    Instruction::plain(text, move |builder| {
        let address = from.address(builder);
        let word = builder.load(address, Access::sized(4));
        let extended = builder.apply_int(Operator::SignExtend, word, 32);
        to.write(builder, extended);
    })
}

pub(in crate::arch) fn store(
    text: String,
    from: Operand,
    to: Memory,
    access: Access,
) -> Instruction {
    Instruction::plain(text, move |builder| to.store_from(builder, from, access.clone()))
}

/// An atomic operation on memory.
#[derive(Clone, Copy)]
pub(in crate::arch) struct Update {
    /// What gets the old value.
    pub to: Option<Operand>,
    /// Without one, the operand replaces the old value.
    pub operator: Option<Operator>,
    pub operand: Operand,
    pub memory: Memory,
}

impl Update {
    /// The operation as one event that reads and writes.
    pub fn instruction(self, text: String, access: Access) -> Instruction {
        Instruction::plain(text, move |builder| {
            let address = self.memory.address(builder);
            let operand = self.operand.read(builder, Port::Data);
            let old = builder.update(address, &[operand], access.clone(), |builder, old| {
                self.new_value(builder, old, operand)
            });
            self.return_old(builder, old);
        })
    }

    pub fn new_value(self, builder: &mut Builder, old: Value, operand: Value) -> Value {
        self.operator.map_or(operand, |operator| builder.apply(operator, old, operand))
    }

    pub fn return_old(self, builder: &mut Builder, old: Value) {
        if let Some(to) = self.to {
            to.write(builder, old);
        }
    }
}
