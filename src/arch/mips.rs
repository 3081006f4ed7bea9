//! MIPS64. As in herd7, branches have no delay slot, and unsigned arithmetic is signed.

use std::sync::{Arc, LazyLock};

use super::RegisterName;
use super::assembly::{Architecture, Instruction, Operands, Table, machine_vocabulary};
use super::load_store::three_address::{branch_on_registers, on_registers, registers};
use super::load_store::{self, Comparison, Memory, Operand, Status, aliased, integer_in, ranked};
use crate::program::{Access, Operator, Port, Vocabulary, Word};
use crate::source::Result;

pub(super) struct Mips;

/// herd7 takes `a4` to `a7` for registers of their own.
const REGISTERS: &[&str] = &[
    "$0", "$1", "$2", "$3", "$4", "$5", "$6", "$7", "$8", "$9", "$10", "$11", "$12", "$13", "$14",
    "$15", "$16", "$17", "$18", "$19", "$20", "$21", "$22", "$23", "$24", "$25", "$26", "$27",
    "$28", "$29", "$30", "$31", "$a4", "$a5", "$a6", "$a7",
];
const ABI_NAMES: &[&str] = &[
    "zero", "at", "v0", "v1", "a0", "a1", "a2", "a3", "t0", "t1", "t2", "t3", "t4", "t5", "t6",
    "t7", "s0", "s1", "s2", "s3", "s4", "s5", "s6", "s7", "t8", "t9", "k0", "k1", "gp", "sp", "fp",
    "ra", "a4", "a5", "a6", "a7",
];
const RETURN_ADDRESS: u32 = 31;

impl Architecture for Mips {
    fn names(&self) -> &'static [&'static str] {
        &["MIPS"]
    }

    fn word(&self) -> Word {
        Word::Bits64
    }

    fn default_model(&self) -> Option<&'static str> {
        Some("mips.cat")
    }

    fn vocabulary(&self) -> Arc<Vocabulary> {
        static NAMES: LazyLock<Arc<Vocabulary>> =
            LazyLock::new(|| machine_vocabulary(&["SYNC", "X"], &[]));
        Arc::clone(&NAMES)
    }

    fn variants(&self) -> &'static [&'static str] {
        &["telechat"]
    }

    fn register(&self, name: &str) -> Option<RegisterName> {
        RegisterName::among(REGISTERS, name)
            .or_else(|| aliased(REGISTERS, ABI_NAMES, name.strip_prefix('$').unwrap_or(name)))
    }

    fn spare_registers(&self) -> Vec<RegisterName> {
        ranked(REGISTERS, 2..=25)
    }

    fn instructions(&self) -> Table {
        INSTRUCTIONS
    }
}

const INSTRUCTIONS: Table = &[
    (&["nop"], |_| Ok(load_store::nothing("nop"))),
    (&["sync"], |_| Ok(load_store::fence("sync", &["SYNC"]))),
    (&["li"], |operands| load_immediate(operands, zero_extended)),
    (&["lui"], |operands| load_immediate(operands, |n| ((n << 16) as i32).into())),
    (&["move"], |operands| {
        let [to, from] = registers(operands)?;
        Ok(load_store::copy(format!("move {to},{from}"), to, from, Port::Data))
    }),
    (&["add", "addu", "daddu"], |operands| on_registers(operands, Operator::Add)),
    (&["sub", "subu"], |operands| on_registers(operands, Operator::Sub)),
    (&["slt", "sltu"], |operands| on_registers(operands, Operator::Less)),
    (&["and"], |operands| on_registers(operands, Operator::And)),
    (&["or"], |operands| on_registers(operands, Operator::Or)),
    (&["xor"], |operands| on_registers(operands, Operator::Xor)),
    (&["nor"], |operands| {
        let [to, left, right] = registers(operands)?;
        let text = format!("nor {to},{left},{right}");
        Ok(load_store::derive(text, to, [left, right], Port::Address, |builder, [left, right]| {
            let either = builder.apply(Operator::Or, left, right);
            builder.apply_int(Operator::Xor, either, -1)
        }))
    }),
    (&["addi", "addiu", "daddiu"], |operands| on_immediate(operands, Operator::Add, sign_extended)),
    (&["subi", "subiu"], |operands| on_immediate(operands, Operator::Sub, sign_extended)),
    (&["slti", "sltiu"], |operands| on_immediate(operands, Operator::Less, sign_extended)),
    (&["andi"], |operands| on_immediate(operands, Operator::And, zero_extended)),
    (&["ori"], |operands| on_immediate(operands, Operator::Or, zero_extended)),
    (&["xori"], |operands| on_immediate(operands, Operator::Xor, zero_extended)),
    (&["dsll"], |operands| on_immediate(operands, Operator::ShiftLeft, zero_extended)),
    (&["dext"], extract_bits),
    (&["lw"], |operands| {
        let (text, to, from) = transfer(operands)?;
        Ok(load_store::load_signed_word(text, to, from))
    }),
    (&["ld"], |operands| {
        let (text, to, from) = transfer(operands)?;
        Ok(load_store::load(text, to, from, Access::sized(8)))
    }),
    (&["sw"], |operands| {
        let (text, from, to) = transfer(operands)?;
        Ok(load_store::store(text, from, to, Access::sized(4)))
    }),
    (&["ll"], |operands| {
        let (text, to, from) = transfer(operands)?;
        Ok(load_store::load_reserved(text, to, from, Access::sized(4).and_sets(&["X"])))
    }),
    (&["sc"], |operands| {
        let (text, from, to) = transfer(operands)?;
        let status = Status { register: from.writable(), success: 1, failure: 0 };
        Ok(load_store::store_conditional(text, status, from, to, Access::sized(4).and_sets(&["X"])))
    }),
    (&["b"], |operands| operands.label().map(|to| load_store::jump(format!("b {to}"), to))),
    (&["beq"], |operands| branch_on_registers(operands, Comparison::Equal)),
    (&["bne"], |operands| branch_on_registers(operands, Comparison::NotEqual)),
    (&["bltz"], |operands| branch_on_sign(operands, Comparison::Less)),
    (&["blez"], |operands| branch_on_sign(operands, Comparison::LessOrEqual)),
    (&["bgtz"], |operands| branch_on_sign(operands, Comparison::Greater)),
    (&["bgez"], |operands| branch_on_sign(operands, Comparison::GreaterOrEqual)),
    (&["jr"], |operands| {
        let register = operands.register()?;
        let text = format!("jr {register}");
        if register.rank == RETURN_ADDRESS && operands.context().variants.has("telechat") {
            return load_store::return_to_caller(operands, text);
        }
        Ok(load_store::jump_through(text, Operand::Register(register).with_zero_at(0)))
    }),
];

fn sign_extended(immediate: i64) -> i64 {
    (immediate as i16).into()
}

fn zero_extended(immediate: i64) -> i64 {
    (immediate as u16).into()
}

fn load_immediate(operands: &mut Operands, value: fn(i64) -> i64) -> Result<Instruction> {
    let ([to], n) = (registers(operands)?, operands.comma()?.integer()?);
    let text = format!("{} {to},{n}", operands.mnemonic());
    Ok(load_store::copy(text, to, Operand::Immediate(value(n)), Port::Address))
}

fn on_immediate(
    operands: &mut Operands,
    operator: Operator,
    extend: fn(i64) -> i64,
) -> Result<Instruction> {
    let ([to, left], n) = (registers(operands)?, operands.comma()?.integer()?);
    let text = format!("{} {to},{left},{n}", operands.mnemonic());
    let sources = [left, Operand::Immediate(extend(n))];
    Ok(load_store::compute(text, to, operator, sources, Port::Address))
}

fn extract_bits(operands: &mut Operands) -> Result<Instruction> {
    let [to, from] = registers(operands)?;
    let lowest = integer_in(operands.comma()?, 0..=63)?;
    let width = integer_in(operands.comma()?, 1..=64)?;
    let text = format!("dext {to},{from},{lowest},{width}");
    Ok(load_store::derive(text, to, [from], Port::Data, move |builder, [value]| {
        let shifted = builder.apply_int(Operator::ShiftRight, value, lowest);
        builder.apply_int(Operator::ZeroExtend, shifted, width)
    }))
}

/// The text and the operands of `mnemonic register,offset(base)`.
fn transfer(operands: &mut Operands) -> Result<(String, Operand, Memory)> {
    let ([register], memory) = (registers(operands)?, Memory::displaced(operands.comma()?)?);
    let text = format!("{} {register},{memory}", operands.mnemonic());
    Ok((text, register, memory.with_short_offset()))
}

fn branch_on_sign(operands: &mut Operands, comparison: Comparison) -> Result<Instruction> {
    let ([register], target) = (registers(operands)?, operands.comma()?.label()?);
    let text = format!("{} {register},{target}", operands.mnemonic());
    let sources = [register, Operand::Immediate(0)];
    Ok(load_store::compare_and_branch(text, comparison, sources, Port::Address, target))
}
