//! Extensions, reversals and bit fields.
//!
//! As in herd7, these do not clear the upper half of a register after a 32-bit result.

use super::operand;
use super::registers::{Gpr, Size, Syntax};
use crate::arch::assembly::{Instruction, Operands};
use crate::program::{Builder, Function, Operator, Value};
use crate::source::Result;

static ABSOLUTE: Function = Function { name: "abs", apply: |value, _| Some(value.wrapping_abs()) };

/// Of the lowest so many bits.
static REVERSE_BITS: Function = Function {
    name: "reverse bits",
    apply: |value, bits| Some(((value as u64).reverse_bits() >> (64 - bits)) as i64),
};

/// Within each container of so many bytes.
static REVERSE_BYTES: Function = Function {
    name: "reverse bytes",
    apply: |value, container| {
        let mut bytes = value.to_le_bytes();
        bytes.chunks_mut(container as usize).for_each(<[u8]>::reverse);
        Some(i64::from_le_bytes(bytes))
    },
};

pub(super) fn sign_extend_word(operands: &mut Operands) -> Result<Instruction> {
    let registers = [operands.gpr_of(Size::Double)?, operands.next_gpr(Size::Word)?];
    Ok(unary("SXTW", registers, |builder, value| Size::Word.sign_extend(builder, value)))
}

pub(super) fn absolute(operands: &mut Operands) -> Result<Instruction> {
    let registers @ [Gpr { size, .. }, _] = same_size(operands)?;
    Ok(unary("ABS", registers, move |builder, value| {
        let value = size.sign_extend(builder, value);
        builder.apply_int(Operator::Custom(&ABSOLUTE), value, 0)
    }))
}

pub(super) fn reverse_bits(operands: &mut Operands) -> Result<Instruction> {
    let registers @ [Gpr { size, .. }, _] = same_size(operands)?;
    Ok(unary("RBIT", registers, move |builder, value| {
        builder.apply_int(Operator::Custom(&REVERSE_BITS), value, size.bits())
    }))
}

pub(super) fn reverse_bytes(operands: &mut Operands) -> Result<Instruction> {
    let registers @ [Gpr { size, .. }, _] = same_size(operands)?;
    let (name, container) = match (operands.mnemonic(), size) {
        ("rev16", _) => ("REV16", Size::Half),
        ("rev32", Size::Double) => ("REV32", Size::Word),
        ("rev", _) | ("rev64", Size::Double) => ("REV", size),
        _ => return Err(operands.error(format!("{} takes 64-bit registers", operands.name()))),
    };
    Ok(unary(name, registers, move |builder, value| {
        builder.apply_int(Operator::Custom(&REVERSE_BYTES), value, container.bytes().into())
    }))
}

pub(super) fn extract(operands: &mut Operands) -> Result<Instruction> {
    let [result, high] = same_size(operands)?;
    let low = operands.next_gpr(result.size)?;
    let start = operands.comma()?.integer_below(result.size.bits())?;
    Ok(Instruction::plain(format!("EXTR {result},{high},{low},#{start}"), move |builder| {
        let (halves, start) = ([high.read(builder), low.read(builder)], builder.int(start));
        let value = operand::funnel(builder, result.size, halves, start);
        result.whole().write(builder, value);
    }))
}

/// `SBFM` and `UBFM`: bits up to `top`, rotated right, and extended.
pub(super) fn move_field(operands: &mut Operands) -> Result<Instruction> {
    let [result, source] = same_size(operands)?;
    let bits = result.size.bits();
    let rotation = operands.comma()?.integer_below(bits)?;
    let top = operands.comma()?.integer_below(bits)?;
    let (extend, shift_right) = match operands.mnemonic() {
        "sbfm" => (Operator::SignExtend, Operator::ShiftRightSigned),
        _ => (Operator::ZeroExtend, Operator::ShiftRight),
    };
    let (shift, amount) = if top >= rotation {
        (shift_right, rotation)
    } else {
        (Operator::ShiftLeft, bits - rotation)
    };
    let (name, result) = (operands.name(), result.whole());
    let text = format!("{name} {result},{},#{rotation},#{top}", source.whole());
    Ok(Instruction::plain(text, move |builder| {
        let value = source.read_data(builder);
        let field = builder.apply_int(extend, value, top + 1);
        let value = builder.apply_int(shift, field, amount);
        result.write(builder, value.unsettled());
    }))
}

fn same_size(operands: &mut Operands) -> Result<[Gpr; 2]> {
    let result = operands.gpr()?;
    Ok([result, operands.next_gpr(result.size)?])
}

fn unary(
    name: &str,
    [result, source]: [Gpr; 2],
    compute: impl Fn(&mut Builder, Value) -> Value + 'static,
) -> Instruction {
    Instruction::plain(format!("{name} {result},{source}"), move |builder| {
        let value = source.read(builder);
        let value = compute(builder, value);
        result.whole().write(builder, value);
    })
}
