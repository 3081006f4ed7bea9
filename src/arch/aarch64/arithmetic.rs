//! Addition, logic, shifts and multiplication.

use super::flags::{self, Formula};
use super::operand::{self, Operand};
use super::registers::{Gpr, Size, Syntax};
use crate::arch::assembly::{Instruction, Operands};
use crate::program::{Builder, Operator, Value};
use crate::source::Result;

/// Named as its mnemonic.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub(super) enum Operation {
    Add,
    Adds,
    Sub,
    Subs,
    And,
    Ands,
    Bic,
    Bics,
    Orr,
    Orn,
    Eor,
    Lsl,
    Lsr,
    Asr,
    Ror,
}

pub(super) fn binary(operands: &mut Operands, operation: Operation) -> Result<Instruction> {
    let result = operands.gpr()?;
    let first = operands.next_gpr(result.size)?;
    decode(operands, operation, result, first)
}

/// An alias that keeps only the flags.
pub(super) fn discarding(operands: &mut Operands, operation: Operation) -> Result<Instruction> {
    let first = operands.gpr()?;
    decode(operands, operation, Gpr::zero(first.size), first)
}

/// An alias whose first operand is the zero register.
pub(super) fn on_zero(operands: &mut Operands, operation: Operation) -> Result<Instruction> {
    let result = operands.gpr()?;
    decode(operands, operation, result, Gpr::zero(result.size))
}

fn decode(
    operands: &mut Operands,
    operation: Operation,
    result: Gpr,
    first: Gpr,
) -> Result<Instruction> {
    use Operation::{Add, Adds, Ands, Orn, Sub, Subs};
    let (size, second) = (result.size, Operand::parse(operands, result.size)?);
    let extended = matches!(second, Operand::Extended { .. });
    if extended && !matches!(operation, Add | Adds | Sub | Subs) {
        return Err(operands.error("only additions and subtractions take an extended register"));
    }
    let text = match operation {
        Subs if result.is_zero() && !extended => format!("CMP {first},{second}"),
        Ands if result.is_zero() => format!("TST {first},{second}"),
        Orn if first.is_zero() => format!("MVN {result},{second}"),
        _ => format!("{} {result},{first},{second}", format!("{operation:?}").to_ascii_uppercase()),
    };
    Ok(Instruction::plain(text, move |builder| {
        let left = first.read(builder);
        let right = second.evaluate(builder, (first, left));
        let value = operation.apply(builder, size, left, right);
        result.write(builder, value);
        match operation {
            Adds => flags::set(builder, Formula::Sum, size, left, right),
            Subs => flags::set(builder, Formula::Difference, size, left, right),
            Ands | Operation::Bics => {
                let zero = builder.int(0);
                flags::set(builder, Formula::Sum, size, value, zero);
            }
            _ => {}
        }
    }))
}

impl Operation {
    fn apply(self, builder: &mut Builder, size: Size, left: Value, right: Value) -> Value {
        let right = match self {
            Self::Bic | Self::Bics | Self::Orn => operand::invert(builder, right),
            _ => right,
        };
        let operator = match self {
            Self::Add | Self::Adds => Operator::Add,
            Self::Sub | Self::Subs => Operator::Sub,
            Self::And | Self::Ands | Self::Bic | Self::Bics => Operator::And,
            Self::Orr | Self::Orn => Operator::Or,
            Self::Eor => Operator::Xor,
            Self::Lsl => Operator::ShiftLeft,
            Self::Lsr => Operator::ShiftRight,
            Self::Asr => Operator::ShiftRightSigned,
            Self::Ror => return operand::funnel(builder, size, [left, left], right),
        };
        builder.apply(operator, left, right)
    }
}

/// `MADD` and `MSUB`, their long forms, and their aliases without an accumulator.
pub(super) fn multiply(operands: &mut Operands, subtracts: bool) -> Result<Instruction> {
    let name = operands.name();
    let (signed, long) = (name.starts_with('S'), !name.starts_with('M'));
    let result = if long { operands.gpr_of(Size::Double)? } else { operands.gpr()? };
    let factor_size = if long { Size::Word } else { result.size };
    let factors = [operands.next_gpr(factor_size)?, operands.next_gpr(factor_size)?];
    let accumulates = name.contains("ADD") || name.contains("SUB");
    let accumulator =
        if accumulates { operands.next_gpr(result.size)? } else { Gpr::zero(result.size) };
    let listed = format!("{result},{},{}", factors[0], factors[1]);
    let text = match accumulator.is_zero() {
        true => format!("{} {listed}", name.replace("ADD", "UL").replace("SUB", "NEG")),
        false => format!("{name} {listed},{accumulator}"),
    };
    let operator = if subtracts { Operator::Sub } else { Operator::Add };
    Ok(Instruction::plain(text, move |builder| {
        let [left, right] = factors.map(|factor| {
            let value = factor.read(builder);
            if signed { Size::Word.sign_extend(builder, value) } else { value }
        });
        let product = builder.apply(Operator::Mul, left, right);
        let start = accumulator.read(builder);
        let value = builder.apply(operator, start, product);
        result.whole().write(builder, value);
    }))
}
