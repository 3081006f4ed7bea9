//! Instructions on registers alone.

use super::condition::{Condition, set_flag};
use super::spelt;
use crate::arch::assembly::{Instruction, Operands};
use crate::arch::load_store::{self, Operand, integer_in};
use crate::program::{Operator, Port};
use crate::source::Result;

pub(super) fn copy(operands: &mut Operands, condition: Condition) -> Result<Instruction> {
    let to = Operand::register(operands)?;
    let from = Operand::register_or_immediate(operands.comma()?)?;
    let text = format!("MOV{condition} {to},{}", spelt(from));
    Ok(condition.guard(load_store::copy(text, to, from, Port::Address)))
}

/// `MOVW` and `MOVT`. As in herd7, both clear the other half, and `hashed` runs into the operands.
pub(super) fn move_half(
    operands: &mut Operands,
    hashed: &str,
    shift: u8,
    condition: Condition,
) -> Result<Instruction> {
    let (to, half) = (Operand::register(operands)?, integer_in(operands.comma()?, 0..=0xffff)?);
    let text = format!("{hashed}{condition}{to}, #{half}");
    Ok(condition.guard(load_store::copy(
        text,
        to,
        Operand::Immediate(half << shift),
        Port::Address,
    )))
}

/// A mnemonic that ends with `S` also compares the result with zero.
pub(super) fn compute(
    operands: &mut Operands,
    mnemonic: &str,
    operator: Operator,
) -> Result<Instruction> {
    let [to, left] = Operand::registers(operands)?;
    let right = Operand::register_or_immediate(operands.comma()?)?;
    let (text, sets_flag) =
        (format!("{mnemonic} {to},{left},{}", spelt(right)), mnemonic.ends_with('S'));
    Ok(load_store::derive(text, to, [left, right], Port::Address, move |builder, [left, right]| {
        let result = builder.apply(operator, left, right);
        if sets_flag {
            let zero = builder.int(0);
            set_flag(builder, result, zero);
        }
        result
    }))
}

/// With one register throughout, `ANDEQ` is the old way to write `NOP`.
pub(super) fn and_if_equal(operands: &mut Operands) -> Result<Instruction> {
    let [to, left, right] = Operand::registers(operands)?;
    if to == left && left == right {
        return Ok(load_store::nothing("NOP"));
    }
    let text = format!("ANDEQ {to}, {left}, {right}");
    let and = load_store::compute(text, to, Operator::And, [left, right], Port::Address);
    Ok(Condition::Equal.guard(and))
}

pub(super) fn compare(operands: &mut Operands) -> Result<Instruction> {
    let left = Operand::register(operands)?;
    let right = Operand::register_or_immediate(operands.comma()?)?;
    Ok(Instruction::plain(format!("CMP {left},{}", spelt(right)), move |builder| {
        let [left, right] = [left, right].map(|source| source.read(builder, Port::Address));
        set_flag(builder, left, right);
    }))
}
