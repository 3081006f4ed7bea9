//! 64-bit Power. As in herd7, word arithmetic and comparisons use all 64 bits.

mod arithmetic;
mod condition;
mod memory;

use std::sync::{Arc, LazyLock};

use super::RegisterName;
use super::assembly::{Architecture, Table, TokenKind, machine_vocabulary};
use super::load_store::{self, NO_SEMANTICS, Operand, ranked};
use crate::program::{Operator, Port, Vocabulary, Word};
use arithmetic::{add_immediate, load_immediate, on_immediate, on_registers};
use condition::{Bit, branch_if, branch_unless};

pub(super) struct Power;

const REGISTERS: &[&str] = &[
    "LR", "r0", "r1", "r2", "r3", "r4", "r5", "r6", "r7", "r8", "r9", "r10", "r11", "r12", "r13",
    "r14", "r15", "r16", "r17", "r18", "r19", "r20", "r21", "r22", "r23", "r24", "r25", "r26",
    "r27", "r28", "r29", "r30", "r31",
];
/// The rank of `r0`, which some instructions read as zero.
const R0: u32 = 1;

impl Architecture for Power {
    fn names(&self) -> &'static [&'static str] {
        &["PPC"]
    }

    fn word(&self) -> Word {
        Word::Bits64
    }

    fn default_model(&self) -> Option<&'static str> {
        Some("ppc.cat")
    }

    fn vocabulary(&self) -> Arc<Vocabulary> {
        static NAMES: LazyLock<Arc<Vocabulary>> =
            LazyLock::new(|| machine_vocabulary(&["SYNC", "LWSYNC", "ISYNC", "EIEIO", "X"], &[]));
        Arc::clone(&NAMES)
    }

    fn variants(&self) -> &'static [&'static str] {
        &["telechat"]
    }

    fn register(&self, name: &str) -> Option<RegisterName> {
        RegisterName::among(REGISTERS, name)
    }

    fn spare_registers(&self) -> Vec<RegisterName> {
        ranked(REGISTERS, R0 + 1..=R0 + 31)
    }

    fn instructions(&self) -> Table {
        INSTRUCTIONS
    }

    fn refused(&self) -> &'static [(&'static [&'static str], &'static str)] {
        &[
            (&["nor", "nor.", "neg", "neg.", "slw", "sraw", "srawi"], NO_SEMANTICS),
            (&["bl", "mtlr", "mflr", "lmw", "stmw"], NO_SEMANTICS),
            (
                &["sta", "stax", "fno", "fnox", "fno2", "lock", "unlock", "sf", "rf", "rfl"],
                "it is one of herd7's macros: write out its instructions",
            ),
        ]
    }
}

const INSTRUCTIONS: Table = &[
    (&["nop"], |_| Ok(load_store::nothing("nop"))),
    (&["com"], |operands| match operands.peek_kind() {
        Some(TokenKind::Quoted) => Ok(load_store::nothing(format!("com {}", operands.advance()))),
        _ => Err(operands.expected("a comment in double quotes")),
    }),
    (&["dcbf"], |operands| {
        let [base, index] = Operand::registers(operands)?;
        Ok(load_store::nothing(format!("dcbf {base},{index}")))
    }),
    (&["sync", "hwsync"], |_| Ok(load_store::fence("sync", &["SYNC"]))),
    (&["lwsync"], |_| Ok(load_store::fence("lwsync", &["LWSYNC"]))),
    (&["isync"], |_| Ok(load_store::fence("isync", &["ISYNC"]))),
    (&["eieio"], |_| Ok(load_store::fence("eieio", &["EIEIO"]))),
    (&["li"], |operands| load_immediate(operands, 0)),
    (&["lis"], |operands| load_immediate(operands, 16)),
    (&["mr"], |operands| {
        let [to, from] = Operand::registers(operands)?;
        Ok(load_store::copy(format!("mr {to},{from}"), to, from, Port::Address))
    }),
    (&["add", "add."], |operands| on_registers(operands, Operator::Add)),
    (&["sub", "sub.", "subf", "subf."], |operands| on_registers(operands, Operator::Sub)),
    (&["mullw", "mullw."], |operands| on_registers(operands, Operator::Mul)),
    (&["divw", "divw."], |operands| on_registers(operands, Operator::Div)),
    (&["and", "and."], |operands| on_registers(operands, Operator::And)),
    (&["or", "or."], |operands| on_registers(operands, Operator::Or)),
    (&["xor", "xor."], |operands| on_registers(operands, Operator::Xor)),
    (&["addi", "addis", "subi"], add_immediate),
    (&["mulli"], |operands| on_immediate(operands, Operator::Mul)),
    (&["andi."], |operands| on_immediate(operands, Operator::And)),
    (&["ori"], |operands| on_immediate(operands, Operator::Or)),
    (&["xori"], |operands| on_immediate(operands, Operator::Xor)),
    (&["extsw"], arithmetic::extend_word),
    (&["clrldi"], arithmetic::clear_left),
    (&["rlwinm", "rlwimi"], arithmetic::rotate_word),
    (&["cmpw", "cmpwi", "cmplwi"], condition::compare),
    (&["mfcr"], condition::move_from),
    (&["b"], |operands| operands.label().map(|to| load_store::jump(format!("b   {to}"), to))),
    (&["blt"], |operands| branch_if(operands, "blt", Bit::Less)),
    (&["bgt"], |operands| branch_if(operands, "bgt", Bit::Greater)),
    (&["beq"], |operands| branch_if(operands, "beq", Bit::Equal)),
    (&["bge", "bnl"], |operands| branch_unless(operands, "bge", Bit::Less)),
    (&["ble", "bng"], |operands| branch_unless(operands, "ble", Bit::Greater)),
    (&["bne"], |operands| branch_unless(operands, "bne", Bit::Equal)),
    (&["blr"], |operands| load_store::return_to_caller(operands, "blr")),
    (&["lbz", "lbzx"], |operands| memory::load(operands, 1)),
    (&["lhz", "lhzx"], |operands| memory::load(operands, 2)),
    (&["lwz", "lwzx"], |operands| memory::load(operands, 4)),
    (&["ld", "ldx"], |operands| memory::load(operands, 8)),
    (&["lwa", "lwax"], memory::load_algebraic),
    (&["lwzu"], memory::load_with_update),
    (&["stb", "stbx"], |operands| memory::store(operands, 1)),
    (&["sth", "sthx"], |operands| memory::store(operands, 2)),
    (&["stw", "stwx"], |operands| memory::store(operands, 4)),
    (&["std", "stdx"], |operands| memory::store(operands, 8)),
    (&["stwu"], memory::store_with_update),
    (&["lwarx"], memory::load_reserved),
    (&["stwcx."], memory::store_conditional),
];
