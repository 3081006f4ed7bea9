//! Operands in AT&T's syntax. Each comes with its hashed text.

use super::operand::{Field, Part, Place, Source};
use super::{dollar_number, opening};
use crate::arch::RegisterName;
use crate::arch::assembly::Operands;
use crate::source::Result;

/// Each register's parts, as in [`FIELDS`].
pub(super) const GENERAL_REGISTERS: [&[&str]; 16] = [
    &["rax", "eax", "ax", "al", "ah"],
    &["rbx", "ebx", "bx", "bl", "bh"],
    &["rcx", "ecx", "cx", "cl", "ch"],
    &["rdx", "edx", "dx", "dl", "dh"],
    &["rsi", "esi", "si", "sil"],
    &["rdi", "edi", "di", "dil"],
    &["rbp", "ebp", "bp", "bpl"],
    &["rsp", "esp", "sp", "spl"],
    &["r8", "r8d", "r8w", "r8b"],
    &["r9", "r9d", "r9w", "r9b"],
    &["r10", "r10d", "r10w", "r10b"],
    &["r11", "r11d", "r11w", "r11b"],
    &["r12", "r12d", "r12w", "r12b"],
    &["r13", "r13d", "r13w", "r13b"],
    &["r14", "r14d", "r14w", "r14b"],
    &["r15", "r15d", "r15w", "r15b"],
];

const FIELDS: [Field; 5] = [
    Field::Bits { shift: 0, bits: 64 },
    Field::Bits { shift: 0, bits: 32 },
    Field::Bits { shift: 0, bits: 16 },
    Field::Bits { shift: 0, bits: 8 },
    Field::Bits { shift: 8, bits: 8 },
];

/// Final states list these first.
const SPECIAL_REGISTERS: [&str; 2] = ["rip", "cs"];

pub(super) fn register_named(name: &str) -> Option<(RegisterName, Field)> {
    if let Some(special) = RegisterName::among(&SPECIAL_REGISTERS, name) {
        return Some((special, Field::Undivided));
    }
    (SPECIAL_REGISTERS.len() as u32..).zip(GENERAL_REGISTERS).find_map(|(rank, names)| {
        let part = names.iter().position(|known| known.eq_ignore_ascii_case(name))?;
        Some((RegisterName::new(rank, names[0]), FIELDS[part]))
    })
}

/// `%eax`, or just `eax`.
pub(super) fn part(operands: &mut Operands) -> Result<(Part, String)> {
    let name = operands.peek().trim_start_matches('%');
    let register = operands.register()?;
    let (field, text) = match register_named(name) {
        Some((_, field)) => (field, format!("%{}", name.to_ascii_lowercase())),
        None => (FIELDS[0], register.to_string()),
    };
    Ok((Part { register: register.id, field }, text))
}

/// A register, `(x)`, `8(%rax)` or `8(%rax,%rbx,4)`.
pub(super) fn place(operands: &mut Operands) -> Result<(Place, String)> {
    if operands.at_register() {
        let (part, text) = part(operands)?;
        // A segment, as in `%cs:0(%rax,%rax,1)`, changes nothing.
        if !operands.eat(":") {
            return Ok((Place::Register(part), text));
        }
    }
    let offset = if operands.at_integer() { Some(operands.integer()?) } else { None };
    address(operands, offset)
}

/// A place, `$1`, or just `1`.
pub(super) fn source(operands: &mut Operands) -> Result<(Source, String)> {
    let immediate = |number| Ok((Source::Immediate(number), format!("${number}")));
    let (place, text) = if let Some(number) = dollar_number(operands)? {
        return immediate(number);
    } else if operands.at_integer() {
        let number = operands.integer()?;
        if operands.peek() == "," {
            return immediate(number);
        }
        address(operands, Some(number))?
    } else {
        place(operands)?
    };
    Ok((Source::Place(place), text))
}

fn address(operands: &mut Operands, offset: Option<i64>) -> Result<(Place, String)> {
    let close = opening(operands, "a register or an address in parentheses")?;
    let address = if offset.is_none() && !operands.at_register() {
        let (name, symbol) = operands.location()?;
        (Place::Named(symbol), format!("({name})"))
    } else {
        indirect(operands, offset.unwrap_or(0))?
    };
    operands.expect(close)?;
    Ok(address)
}

fn indirect(operands: &mut Operands, offset: i64) -> Result<(Place, String)> {
    let unless_zero = |number: i64| if number == 0 { String::new() } else { number.to_string() };
    let (base, mut text) = part(operands)?;
    let mut index = None;
    if operands.eat(",") {
        let ((part, name), scale) = (part(operands)?, operands.comma()?.integer()?);
        text += &format!(", {name},{}", unless_zero(scale));
        index = Some((part.register, scale));
    }
    let text = format!("{}({text})", unless_zero(offset));
    Ok((Place::Indirect { base: base.register, offset, index }, text))
}
