//! Loads and stores, all of 32 bits.

use super::condition::Condition;
use super::{REGISTERS, spelt};
use crate::arch::assembly::{Instruction, Operands};
use crate::arch::load_store::{self, Memory, Operand, Status, integer_in};
use crate::program::{Access, Operator};
use crate::source::Result;

const WORD_BYTES: u8 = 4;

pub(super) const ACQUIRE: &[&str] = &["X", "A", "AL"];
pub(super) const RELEASE: &[&str] = &["X", "L"];

/// herd7 takes acquires and releases for exclusive too, so that they can form `rmw` pairs.
fn atomic(sets: &[&'static str]) -> Access {
    Access::sized(WORD_BYTES).and_sets(sets).exclusive()
}

/// `Rn` or `[Rn]`
fn base(operands: &mut Operands) -> Result<Memory> {
    let bracketed = operands.eat("[");
    let base = Operand::register(operands)?;
    if bracketed {
        operands.expect("]")?;
    }
    Ok(Memory::new(base, Operand::Immediate(0)))
}

/// What `base` reads, or `[Rn,#offset]`, `[Rn,Rm]` or `[Rn,Rm,LSL #shift]`; with its text.
fn reference(operands: &mut Operands) -> Result<(Memory, String)> {
    if operands.peek() != "[" || operands.peek_past(2) != "," {
        return base(operands).map(|memory| (memory, format!("[{}]", memory.base)));
    }
    let base = Operand::register(operands.expect("[")?)?;
    let offset = Operand::register_or_immediate(operands.comma()?)?;
    let shifted = matches!(offset, Operand::Register(_)) && operands.eat(",");
    let shift = shifted.then(|| integer_in(operands.expect("LSL")?, 0..=31)).transpose()?;
    operands.expect("]")?;
    let shift_text = shift.map(|by| format!(",lsl #{by}")).unwrap_or_default();
    Ok((Memory { base, offset, shift }, format!("[{base},{}{shift_text}]", spelt(offset))))
}

/// `{R1,R2}`
pub(super) fn register_list(operands: &mut Operands) -> Result<Vec<Operand>> {
    let mut registers = vec![Operand::register(operands.expect("{")?)?];
    while operands.eat(",") {
        registers.push(Operand::register(operands)?);
    }
    operands.expect("}")?;
    Ok(registers)
}

pub(super) fn load(operands: &mut Operands, condition: Condition) -> Result<Instruction> {
    let (to, (from, address)) = (Operand::register(operands)?, reference(operands.comma()?)?);
    let text = format!("LDR{condition} {to},{address}");
    Ok(condition.guard(load_store::load(text, to, from, Access::sized(WORD_BYTES))))
}

pub(super) fn store(operands: &mut Operands, condition: Condition) -> Result<Instruction> {
    let (from, (to, address)) = (Operand::register(operands)?, reference(operands.comma()?)?);
    let text = format!("STR{condition} {from},{address}");
    Ok(condition.guard(load_store::store(text, from, to, Access::sized(WORD_BYTES))))
}

pub(super) fn load_acquire(operands: &mut Operands) -> Result<Instruction> {
    let (to, from) = (Operand::register(operands)?, base(operands.comma()?)?);
    Ok(load_store::load(format!("LDA {to},[{}]", from.base), to, from, atomic(ACQUIRE)))
}

pub(super) fn store_release(operands: &mut Operands) -> Result<Instruction> {
    let (from, to) = (Operand::register(operands)?, base(operands.comma()?)?);
    Ok(load_store::store(format!("STL {from},[{}]", to.base), from, to, atomic(RELEASE)))
}

pub(super) fn load_exclusive(
    operands: &mut Operands,
    mnemonic: &str,
    sets: &[&'static str],
) -> Result<Instruction> {
    let (to, from) = (Operand::register(operands)?, base(operands.comma()?)?);
    let text = format!("{mnemonic} {to},[{}]", from.base);
    Ok(load_store::load_reserved(text, to, from, atomic(sets)))
}

pub(super) fn store_exclusive(
    operands: &mut Operands,
    mnemonic: &str,
    sets: &[&'static str],
) -> Result<Instruction> {
    let ([status, from], to) = (Operand::registers(operands)?, base(operands.comma()?)?);
    let text = format!("{mnemonic} {status},{from},[{}]", to.base);
    let status = Status { register: status.writable(), success: 0, failure: 1 };
    Ok(load_store::store_conditional(text, status, from, to, atomic(sets)))
}

/// `LDRD R0,R1,[Rn,#offset]`, in which the second register and the offset may be left out.
pub(super) fn load_pair(operands: &mut Operands) -> Result<Instruction> {
    let first = operands.register()?;
    let second = if operands.comma()?.at_register() {
        let second = operands.register()?;
        operands.comma()?;
        second
    } else {
        let next = REGISTERS[..=12].get(first.rank as usize + 1).filter(|_| !first.is_symbolic());
        next.and_then(|name| operands.register_named(name)).ok_or_else(|| {
            operands.error(format!("no register follows {first}: name the second"))
        })?
    };
    let base = Operand::register(operands.expect("[")?)?;
    let offset = operands.eat(",").then(|| operands.integer()).transpose()?;
    operands.expect("]")?;
    let offset_text = offset.map(|offset| format!(", #{offset}")).unwrap_or_default();
    let text = format!("LDRD {first}, {second}, [{base}{offset_text}]");
    let from = Memory::new(base, Operand::Immediate(offset.unwrap_or(0)));
    Ok(load_words(text, vec![Operand::Register(first), Operand::Register(second)], from))
}

pub(super) fn load_multiple(
    operands: &mut Operands,
    mnemonic: &str,
    offset: i64,
) -> Result<Instruction> {
    let (base, registers) = (Operand::register(operands)?, register_list(operands.comma()?)?);
    let names: Vec<_> = registers.iter().map(Operand::to_string).collect();
    let text = format!("{mnemonic} {base}, {{{}}}", names.join(","));
    Ok(load_words(text, registers, Memory::new(base, Operand::Immediate(offset))))
}

/// Loads consecutive words. As in herd7, each register depends on all the reads.
fn load_words(text: String, registers: Vec<Operand>, from: Memory) -> Instruction {
    Instruction::plain(text, move |builder| {
        let start = from.address(builder);
        let offsets = (0..).step_by(WORD_BYTES.into()).take(registers.len());
        let load = |offset| {
            let address = builder.apply_int(Operator::Add, start, offset);
            builder.load(address, Access::sized(WORD_BYTES))
        };
        let words: Vec<_> = offsets.map(load).collect();
        for (register, &word) in registers.iter().zip(&words) {
            let word = builder.flowing_from(word, &words);
            register.write(builder, word);
        }
    })
}
