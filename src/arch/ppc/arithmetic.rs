//! Instructions on registers alone.

use super::R0;
use super::condition;
use crate::arch::assembly::{Instruction, Operands};
use crate::arch::load_store::{self, Operand, integer_in};
use crate::program::{Builder, Operator, Port, Value};
use crate::source::Result;

/// `li` and `lis`
pub(super) fn load_immediate(operands: &mut Operands, shift: u8) -> Result<Instruction> {
    let (to, n) = (Operand::register(operands)?, operands.comma()?.integer()?);
    let text = format!("{} {to},{n}", operands.mnemonic());
    Ok(load_store::copy(text, to, Operand::Immediate(n << shift), Port::Address))
}

pub(super) fn on_registers(operands: &mut Operands, operator: Operator) -> Result<Instruction> {
    let [to, left, right] = Operand::registers(operands)?;
    let mnemonic = operands.mnemonic();
    let sources = if mnemonic.starts_with("subf") { [right, left] } else { [left, right] };
    Ok(compute(mnemonic, to, operator, sources, format!("{mnemonic} {to},{left},{right}")))
}

pub(super) fn on_immediate(operands: &mut Operands, operator: Operator) -> Result<Instruction> {
    let ([to, left], n) = (Operand::registers(operands)?, operands.comma()?.integer()?);
    let (mnemonic, sources) = (operands.mnemonic(), [left, Operand::Immediate(n)]);
    Ok(compute(mnemonic, to, operator, sources, format!("{mnemonic} {to},{left},{n}")))
}

/// A mnemonic that ends with a dot also compares the result with zero.
fn compute(
    mnemonic: &str,
    to: Operand,
    operator: Operator,
    sources: [Operand; 2],
    text: String,
) -> Instruction {
    let records = mnemonic.ends_with('.');
    load_store::derive(text, to, sources, Port::Address, move |builder, [left, right]| {
        let result = builder.apply(operator, left, right);
        if records {
            condition::record(builder, result);
        }
        result
    })
}

/// `addi`, `addis` and `subi`, in which `r0` stands for zero.
pub(super) fn add_immediate(operands: &mut Operands) -> Result<Instruction> {
    let ([to, left], n) = (Operand::registers(operands)?, operands.comma()?.integer()?);
    let (mnemonic, n, shift) = match operands.mnemonic() {
        "subi" => ("addi", n.wrapping_neg(), 0),
        "addis" => ("addis", n, 16),
        _ => ("addi", n, 0),
    };
    let text = format!("{mnemonic} {to},{left},{n}");
    let sources = [left.with_zero_at(R0), Operand::Immediate(n << shift)];
    Ok(load_store::compute(text, to, Operator::Add, sources, Port::Address))
}

pub(super) fn extend_word(operands: &mut Operands) -> Result<Instruction> {
    let [to, from] = Operand::registers(operands)?;
    let (text, sources) = (format!("extsw {to}, {from}"), [from, Operand::Immediate(32)]);
    Ok(load_store::compute(text, to, Operator::SignExtend, sources, Port::Address))
}

pub(super) fn clear_left(operands: &mut Operands) -> Result<Instruction> {
    let ([to, from], bits) =
        (Operand::registers(operands)?, integer_in(operands.comma()?, 0..=63)?);
    let text = format!("clrldi {to},{from},{bits}");
    let sources = [from, Operand::Immediate(mask(bits, 63))];
    Ok(load_store::compute(text, to, Operator::And, sources, Port::Address))
}

/// `rlwinm`, which clears the bits outside the mask, and `rlwimi`, which keeps them.
pub(super) fn rotate_word(operands: &mut Operands) -> Result<Instruction> {
    let [to, from] = Operand::registers(operands)?;
    let mut field = || integer_in(operands.comma()?, 0..=31);
    let (by, first, last) = (field()?, field()?, field()?);
    let text = format!("{} {to},{from},{by}, {first},{last}", operands.mnemonic());
    let kept = if operands.mnemonic() == "rlwimi" { to } else { Operand::Immediate(0) };
    let mask = mask(first + 32, last + 32);
    Ok(load_store::derive(text, to, [kept, from], Port::Address, move |builder, [kept, value]| {
        let rotated = rotated(builder, value, by);
        let inside = builder.apply_int(Operator::And, rotated, mask);
        let outside = builder.apply_int(Operator::And, kept, !mask);
        builder.apply(Operator::Or, inside, outside)
    }))
}

/// The low word, in both halves and rotated left. herd7 brings one bit too many round to the
/// right, and so do we, to give its results.
fn rotated(builder: &mut Builder, value: Value, by: i64) -> Value {
    let low = builder.apply_int(Operator::And, value, u32::MAX.into());
    let high = builder.apply_int(Operator::ShiftLeft, low, 32);
    let doubled = builder.apply(Operator::Or, low, high);
    let left = builder.apply_int(Operator::ShiftLeft, doubled, by);
    let right = builder.apply_int(Operator::ShiftRight, doubled, 63 - by);
    builder.apply(Operator::Or, left, right)
}

/// The bits from `first` to `last`, going round if need be. Bit 0 is the most significant.
fn mask(first: i64, last: i64) -> i64 {
    let (from_first, up_to_last) = (u64::MAX >> first, u64::MAX << (63 - last));
    (if first <= last { from_first & up_to_last } else { from_first | up_to_last }) as i64
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn masks_count_from_the_most_significant_bit_and_wrap() {
        assert_eq!(mask(56, 63), 0xff);
        assert_eq!(mask(0, 63), -1);
        assert_eq!(mask(62, 59), !0b1100);
        assert_eq!(mask(40, 39), -1);
    }
}
