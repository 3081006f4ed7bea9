//! Moves of registers, immediates and labels.

use super::branch::Destination;
use super::registers::{Gpr, Size, Syntax};
use crate::arch::assembly::{Instruction, Operands};
use crate::program::Operator;
use crate::source::Result;

const HALFWORD: i64 = 0xffff;

pub(super) fn copy(operands: &mut Operands) -> Result<Instruction> {
    let result = operands.gpr()?;
    if operands.comma()?.at_integer() {
        let number = operands.integer()?;
        return Ok(Instruction::plain(format!("MOV {result},#{number}"), move |builder| {
            let value = builder.int(number);
            result.write(builder, value);
        }));
    }
    let source = operands.gpr_of(result.size)?;
    Ok(Instruction::plain(format!("MOV {result},{source}"), move |builder| {
        let value = source.read(builder);
        result.whole().write(builder, value);
    }))
}

/// The operands of `MOVZ`, `MOVN` and `MOVK`: a halfword and its place in a register.
struct Halfword {
    text: String,
    result: Gpr,
    value: i64,
    shift: i64,
}

impl Halfword {
    fn parse(operands: &mut Operands) -> Result<Self> {
        let result = operands.gpr()?;
        let value = operands.comma()?.integer_below(HALFWORD + 1)?;
        let (mut text, mut shift) = (format!("{} {result},#{value}", operands.name()), 0);
        if operands.eat(",") {
            shift = operands.expect("LSL")?.integer_below(result.size.bits())?;
            if shift % 16 != 0 {
                return Err(operands.error("the shift must be a multiple of 16"));
            }
            text += &format!(",,LSL #{shift}");
        }
        Ok(Self { text, result, value, shift })
    }
}

pub(super) fn wide(operands: &mut Operands) -> Result<Instruction> {
    let Halfword { text, result, value, shift } = Halfword::parse(operands)?;
    let number = if operands.mnemonic() == "movn" { !(value << shift) } else { value << shift };
    Ok(Instruction::plain(text, move |builder| {
        let value = builder.int(number);
        result.whole().write(builder, value);
    }))
}

pub(super) fn keep(operands: &mut Operands) -> Result<Instruction> {
    let Halfword { text, result, value, shift } = Halfword::parse(operands)?;
    Ok(Instruction::plain(text, move |builder| {
        let old = result.read_data(builder);
        let kept = builder.apply_int(Operator::And, old, !(HALFWORD << shift));
        let new = builder.apply_int(Operator::Or, kept, value << shift);
        result.whole().write(builder, new);
    }))
}

pub(super) fn label_address(operands: &mut Operands) -> Result<Instruction> {
    let result = operands.gpr_of(Size::Double)?;
    let label = Destination::parse(operands.comma()?)?;
    let address = operands.address_of(label.0)?;
    Ok(Instruction::plain(format!("ADDR {result},{label}"), move |builder| {
        let value = builder.constant(address);
        result.write(builder, value);
    }))
}
