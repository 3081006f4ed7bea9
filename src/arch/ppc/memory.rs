//! Loads and stores.

use super::R0;
use super::condition::{self, Bit};
use crate::arch::assembly::{Instruction, Operands};
use crate::arch::load_store::{self, Attempt, Memory, Operand, Status};
use crate::program::{Access, Builder, Port, Register};
use crate::source::Result;

/// The text and operands of `mnemonic register,offset(base)`, or of `mnemonicx register,base,index`.
fn transfer(operands: &mut Operands) -> Result<(String, Operand, Memory)> {
    let register = Operand::register(operands)?;
    let indexed = operands.mnemonic().trim_end_matches('.').ends_with('x');
    let memory =
        if indexed { self::indexed(operands.comma()?)? } else { displaced(operands.comma()?)? };
    // herd7 hashes a doubleword access as that of a word.
    let mnemonic = match operands.mnemonic() {
        "ld" => "lwz",
        "ldx" => "lwzx",
        "std" => "stw",
        "stdx" => "stwx",
        other => other,
    };
    let text = if indexed {
        format!("{mnemonic} {register},{},{}", memory.base, memory.offset)
    } else {
        format!("{mnemonic} {register},{memory}")
    };
    Ok((text, register, memory))
}

fn indexed(operands: &mut Operands) -> Result<Memory> {
    let [base, index] = Operand::registers(operands)?;
    Ok(Memory::new(base.with_zero_at(R0), index))
}

/// `offset(base)` or `offset,base`. As in herd7, `r0` is an ordinary register here.
fn displaced(operands: &mut Operands) -> Result<Memory> {
    let offset = Operand::Immediate(operands.integer()?);
    if operands.eat(",") {
        return Ok(Memory::new(Operand::register(operands)?, offset));
    }
    let base = Operand::register(operands.expect("(")?)?;
    operands.expect(")")?;
    Ok(Memory::new(base, offset))
}

pub(super) fn load(operands: &mut Operands, bytes: u8) -> Result<Instruction> {
    let (text, to, from) = transfer(operands)?;
    Ok(load_store::load(text, to, from, Access::sized(bytes)))
}

pub(super) fn load_algebraic(operands: &mut Operands) -> Result<Instruction> {
    let (text, to, from) = transfer(operands)?;
    Ok(load_store::load_signed_word(text, to, from))
}

pub(super) fn store(operands: &mut Operands, bytes: u8) -> Result<Instruction> {
    let (text, from, to) = transfer(operands)?;
    Ok(load_store::store(text, from, to, Access::sized(bytes)))
}

/// Leaves the address in the base register, unless that is `r0` or is loaded.
pub(super) fn load_with_update(operands: &mut Operands) -> Result<Instruction> {
    let (text, to, from) = transfer(operands)?;
    Ok(Instruction::plain(text, move |builder| {
        let address = from.address(builder);
        if from.base != to {
            from.base.with_zero_at(R0).write(builder, address);
        }
        let value = builder.load(address, Access::sized(4));
        to.write(builder, value);
    }))
}

/// Leaves the address in the base register, unless that is `r0`.
pub(super) fn store_with_update(operands: &mut Operands) -> Result<Instruction> {
    let (text, from, to) = transfer(operands)?;
    Ok(Instruction::plain(text, move |builder| {
        let (value, address) = (from.read(builder, Port::Data), to.address(builder));
        to.base.with_zero_at(R0).write(builder, address);
        builder.store(address, value, Access::sized(4));
    }))
}

/// The register that is 1 while the reserved address counts.
fn reservation_flag(builder: &mut Builder) -> Register {
    builder.register("RES")
}

fn exclusive_word() -> Access {
    Access::sized(4).and_sets(&["X"])
}

pub(super) fn load_reserved(operands: &mut Operands) -> Result<Instruction> {
    let (text, to, from) = transfer(operands)?;
    Ok(Instruction::plain(text, move |builder| {
        let (address, flag, one) =
            (from.address(builder), reservation_flag(builder), builder.int(1));
        let one = builder.flowing_from(one, &[address]);
        builder.write_register(flag, one);
        load_store::reserve(builder, to, address, exclusive_word());
    }))
}

/// herd7 reads the reservation as data, so the address of the `lwarx` feeds the value stored.
pub(super) fn store_conditional(operands: &mut Operands) -> Result<Instruction> {
    let (text, from, to) = transfer(operands)?;
    Ok(Instruction::new(text, move |builder| {
        let (released, reservation) = (reservation_flag(builder), load_store::reservation(builder));
        let held = builder.read_register(released, Port::Data);
        let reserved = builder.read_register(reservation, Port::Data);
        let reserved = builder.flowing_from(reserved, &[held]);
        let (value, address) = (from.read(builder, Port::Data), to.address(builder));
        let register = Some(condition::first_field(builder));
        let status = Status { register, success: Bit::Equal as i64, failure: 0 };
        let attempt = Attempt { value, address, reserved, released };
        attempt.run(builder, status, &exclusive_word(), |builder| builder.assume(held))
    }))
}
