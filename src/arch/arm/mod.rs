//! 32-bit Arm. As in herd7, the only flag is Z, so the only conditions are `EQ` and `NE`.

mod arithmetic;
mod condition;
mod memory;

use std::sync::{Arc, LazyLock};

use super::RegisterName;
use super::assembly::{Architecture, Instruction, Operands, Table, machine_vocabulary};
use super::load_store::{self, Comparison, Operand, ranked};
use crate::program::{Operator, Port, Vocabulary, Word};
use crate::source::Result;
use arithmetic::{compute, move_half};
use condition::Condition::{Always, Equal, NotEqual};

pub(super) struct Arm;

/// herd7 takes `FP` for a register of its own.
const REGISTERS: &[&str] = &[
    "R0", "R1", "R2", "R3", "R4", "R5", "R6", "R7", "R8", "R9", "R10", "R11", "R12", "SP", "LR",
    "PC", "FP",
];

impl Architecture for Arm {
    fn names(&self) -> &'static [&'static str] {
        &["ARM"]
    }

    fn word(&self) -> Word {
        Word::Bits32
    }

    fn default_model(&self) -> Option<&'static str> {
        Some("arm.cat")
    }

    fn vocabulary(&self) -> Arc<Vocabulary> {
        const SETS: &[&str] =
            &["DMB", "DMB.ISH", "DMB.ST", "DSB", "DSB.ST", "ISB", "X", "A", "AL", "L"];
        static NAMES: LazyLock<Arc<Vocabulary>> =
            LazyLock::new(|| machine_vocabulary(SETS, &["NoRet"]));
        Arc::clone(&NAMES)
    }

    fn variants(&self) -> &'static [&'static str] {
        &["telechat"]
    }

    fn register(&self, name: &str) -> Option<RegisterName> {
        RegisterName::among(REGISTERS, if name.eq_ignore_ascii_case("IP") { "R12" } else { name })
    }

    fn spare_registers(&self) -> Vec<RegisterName> {
        ranked(REGISTERS, 0..=12)
    }

    fn instructions(&self) -> Table {
        INSTRUCTIONS
    }
}

const INSTRUCTIONS: Table = &[
    (&["nop"], |_| Ok(load_store::nothing("NOP"))),
    // herd7 has no stack: these only save and restore registers around a compiled test.
    (&["push", "pop"], |operands| {
        memory::register_list(operands).map(|_| load_store::nothing("NOP"))
    }),
    (&["dmb"], |operands| barrier(operands, "DMB")),
    (&["dsb"], |operands| barrier(operands, "DSB")),
    (&["isb"], |_| Ok(load_store::fence("ISB", &["ISB"]))),
    (&["mov"], |operands| arithmetic::copy(operands, Always)),
    (&["moveq"], |operands| arithmetic::copy(operands, Equal)),
    (&["movne"], |operands| arithmetic::copy(operands, NotEqual)),
    (&["movw"], |operands| move_half(operands, "MOVW", 0, Always)),
    (&["movweq"], |operands| move_half(operands, "MOVW", 0, Equal)),
    (&["movt"], |operands| move_half(operands, "MOVT ", 16, Always)),
    (&["movteq"], |operands| move_half(operands, "MOVT ", 16, Equal)),
    (&["add"], |operands| compute(operands, "ADD", Operator::Add)),
    (&["adds"], |operands| compute(operands, "ADDS", Operator::Add)),
    (&["sub"], |operands| compute(operands, "SUB", Operator::Sub)),
    (&["subs"], |operands| compute(operands, "SUBS", Operator::Sub)),
    (&["and"], |operands| compute(operands, "AND", Operator::And)),
    (&["ands"], |operands| compute(operands, "ANDS", Operator::And)),
    (&["andeq"], arithmetic::and_if_equal),
    (&["orr"], |operands| compute(operands, "ORR", Operator::Or)),
    // In herd7, `EORS` sets no flag.
    (&["eor", "eors", "xor"], |operands| compute(operands, "EOR", Operator::Xor)),
    (&["cmp"], arithmetic::compare),
    (&["b"], |operands| operands.label().map(|to| load_store::jump(format!("B {to}"), to))),
    (&["beq"], |operands| Equal.branch(operands)),
    (&["bne"], |operands| NotEqual.branch(operands)),
    (&["cbz"], |operands| compare_and_branch(operands, "CBZ", Comparison::Equal)),
    (&["cbnz"], |operands| compare_and_branch(operands, "CBNZ", Comparison::NotEqual)),
    (&["bx"], |operands| {
        Operand::register(operands).map(|to| load_store::jump_through(format!("BX {to}"), to))
    }),
    (&["ldr"], |operands| memory::load(operands, Always)),
    (&["ldreq"], |operands| memory::load(operands, Equal)),
    (&["ldrne"], |operands| memory::load(operands, NotEqual)),
    (&["str"], |operands| memory::store(operands, Always)),
    (&["streq"], |operands| memory::store(operands, Equal)),
    (&["strne"], |operands| memory::store(operands, NotEqual)),
    (&["lda"], memory::load_acquire),
    (&["stl"], memory::store_release),
    (&["ldrex"], |operands| memory::load_exclusive(operands, "LDREX", &["X"])),
    (&["ldaex"], |operands| memory::load_exclusive(operands, "LDAEX", memory::ACQUIRE)),
    (&["strex"], |operands| memory::store_exclusive(operands, "STREX", &["X"])),
    (&["stlex"], |operands| memory::store_exclusive(operands, "STLEX", memory::RELEASE)),
    (&["ldrd"], memory::load_pair),
    (&["ldm"], |operands| memory::load_multiple(operands, "LDM", 0)),
    (&["ldmib"], |operands| memory::load_multiple(operands, "LDMIB", 4)),
];

/// herd7 puts only some barriers in a set. The others are fences that no model can tell apart.
fn barrier(operands: &mut Operands, mnemonic: &str) -> Result<Instruction> {
    const OPTIONS: &[(&str, ())] = &[
        ("SY", ()),
        ("ST", ()),
        ("ISH", ()),
        ("ISHST", ()),
        ("NSH", ()),
        ("NSHST", ()),
        ("OSH", ()),
        ("OSHST", ()),
    ];
    let option = if operands.at_end() { "SY" } else { operands.keyword(OPTIONS)?.0 };
    let sets: &[&str] = match (mnemonic, option) {
        ("DMB", "SY") => &["DMB"],
        ("DMB", "ST") => &["DMB.ST"],
        ("DMB", "ISH") => &["DMB.ISH"],
        ("DSB", "SY") => &["DSB"],
        ("DSB", "ST") => &["DSB.ST"],
        _ => &[],
    };
    let text = if option == "SY" { mnemonic.to_owned() } else { format!("{mnemonic} {option}") };
    Ok(load_store::fence(text, sets))
}

fn compare_and_branch(
    operands: &mut Operands,
    mnemonic: &str,
    comparison: Comparison,
) -> Result<Instruction> {
    let (register, target) = (Operand::register(operands)?, operands.comma()?.label()?);
    let text = format!("{mnemonic} {register},{target}");
    let sources = [register, Operand::Immediate(0)];
    Ok(load_store::compare_and_branch(text, comparison, sources, Port::Address, target))
}

/// An operand as Arm writes it.
fn spelt(operand: Operand) -> String {
    match operand {
        Operand::Immediate(n) => format!("#{n}"),
        register => register.to_string(),
    }
}
