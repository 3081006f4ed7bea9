//! The condition register: comparisons set a field, and branches test the first.

use crate::arch::assembly::{Instruction, Operands};
use crate::arch::load_store::{self, Comparison, Operand};
use crate::program::{Builder, Operator, Port, Register, Value};
use crate::source::Result;

const FIELDS: [&str; 8] = ["cr0", "cr1", "cr2", "cr3", "cr4", "cr5", "cr6", "cr7"];

/// The value of a field in which just this bit is set.
#[derive(Clone, Copy)]
pub(super) enum Bit {
    Less = 8,
    Greater = 4,
    Equal = 2,
}

pub(super) fn first_field(builder: &mut Builder) -> Register {
    builder.register(FIELDS[0])
}

/// Sets the first field by the sign of a result.
pub(super) fn record(builder: &mut Builder, result: Value) {
    let (field, zero) = (first_field(builder), builder.int(0));
    set(builder, field, result, zero);
}

fn set(builder: &mut Builder, field: Register, left: Value, right: Value) {
    let mut bits = builder.int(Bit::Equal as i64);
    for (comparison, bit) in [(Comparison::Greater, Bit::Greater), (Comparison::Less, Bit::Less)] {
        let (holds, bit) = (comparison.apply(builder, left, right), builder.int(bit as i64));
        bits = builder.select(holds, bit, bits);
    }
    builder.write_register(field, bits);
}

/// `cmpw`, `cmpwi` and `cmplwi`, with or without a field.
pub(super) fn compare(operands: &mut Operands) -> Result<Instruction> {
    let named = FIELDS.into_iter().find(|field| operands.eat(field));
    if named.is_some() {
        operands.comma()?;
    }
    let left = Operand::register(operands)?;
    let right = match operands.mnemonic() {
        "cmpw" => Operand::register(operands.comma()?)?,
        _ => Operand::Immediate(operands.comma()?.integer()?),
    };
    let (mnemonic, field) = (operands.mnemonic(), named.unwrap_or(FIELDS[0]));
    let text = match field {
        "cr0" => format!("{mnemonic} {left},{right}"),
        _ => format!("{mnemonic} {field},{left},{right}"),
    };
    let logical = mnemonic == "cmplwi";
    Ok(Instruction::plain(text, move |builder| {
        let [mut left, mut right] = [left, right].map(|source| source.read(builder, Port::Address));
        if logical {
            left = builder.apply_int(Operator::And, left, u32::MAX.into());
            right = builder.apply_int(Operator::And, right, u16::MAX.into());
        }
        let field = builder.register(field);
        set(builder, field, left, right);
    }))
}

/// As in herd7, `mfcr` gives the first field alone, in the lowest bits.
pub(super) fn move_from(operands: &mut Operands) -> Result<Instruction> {
    let to = Operand::register(operands)?;
    Ok(load_store::derive(format!("mfcr {to}"), to, [], Port::Address, |builder, []| read(builder)))
}

pub(super) fn branch_if(operands: &mut Operands, mnemonic: &str, bit: Bit) -> Result<Instruction> {
    branch(operands, mnemonic, bit, Operator::NotEqual)
}

pub(super) fn branch_unless(
    operands: &mut Operands,
    mnemonic: &str,
    bit: Bit,
) -> Result<Instruction> {
    branch(operands, mnemonic, bit, Operator::Equal)
}

fn branch(
    operands: &mut Operands,
    mnemonic: &str,
    bit: Bit,
    to_zero: Operator,
) -> Result<Instruction> {
    let target = operands.label()?;
    Ok(load_store::branch(format!("{mnemonic}  {target}"), target, move |builder| {
        let bits = read(builder);
        let tested = builder.apply_int(Operator::And, bits, bit as i64);
        builder.apply_int(to_zero, tested, 0)
    }))
}

fn read(builder: &mut Builder) -> Value {
    let field = first_field(builder);
    builder.read_register(field, Port::Address)
}
