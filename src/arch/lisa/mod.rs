//! LISA, the generic assembly language whose annotations a bell file declares.

mod operand;

use std::sync::{Arc, LazyLock};

use super::RegisterName;
use super::assembly::{Architecture, Flow, Instruction, Operands, Table};
use crate::program::{Access, Builder, InstructionClass, Kind, LinkKind, Port, Vocabulary, Word};
use crate::source::Result;
use operand::{Operation, Term};

pub(super) struct Lisa;

const ATOMIC: &[&str] = &["X", "RMW"];
/// The fences that name no labels, and so order everything.
const TOTAL_FENCES: &str = "Ftotal";
const BYTES: u8 = 8;

const INSTRUCTIONS: Table = &[
    (&["r"], read),
    (&["w"], write),
    (&["f"], fence),
    (&["rmw"], read_modify_write),
    (&["b"], branch),
    (&["mov"], assign),
];

impl Architecture for Lisa {
    fn names(&self) -> &'static [&'static str] {
        &["LISA", "Bell"]
    }

    fn word(&self) -> Word {
        Word::Bits64
    }

    fn default_model(&self) -> Option<&'static str> {
        None
    }

    fn vocabulary(&self) -> Arc<Vocabulary> {
        static VOCABULARY: LazyLock<Arc<Vocabulary>> = LazyLock::new(|| {
            let sets = [ATOMIC, &[TOTAL_FENCES]].concat();
            Arc::new(Vocabulary { sets, ..Vocabulary::default() })
        });
        VOCABULARY.clone()
    }

    fn register(&self, name: &str) -> Option<RegisterName> {
        name.strip_prefix('r')?.parse().ok().map(numbered_register)
    }

    fn spare_registers(&self) -> Vec<RegisterName> {
        (0..100).map(numbered_register).collect()
    }

    fn instructions(&self) -> Table {
        INSTRUCTIONS
    }

    fn refused(&self) -> &'static [(&'static [&'static str], &'static str)] {
        &[(&["call"], "it is obsolete: write a fence, as in `f[sync]`")]
    }
}

fn numbered_register(number: u32) -> RegisterName {
    RegisterName::new(number, format!("r{number}"))
}

/// `r[tags] r0 x+r1`
fn read(operands: &mut Operands) -> Result<Instruction> {
    let (head, access) = annotated(operands, InstructionClass::Read)?;
    let (to, address) = (operands.register()?, Operation::address(operands)?);
    Ok(Instruction::plain(format!("{head} {to} {address}"), move |builder| {
        let address = address.evaluate(builder);
        let value = builder.load(address, access.clone());
        builder.write_register(to.id, value);
    }))
}

/// `w[tags] x+r1 r0`
fn write(operands: &mut Operands) -> Result<Instruction> {
    let (head, access) = annotated(operands, InstructionClass::Write)?;
    let (address, value) = (Operation::address(operands)?, Term::register_or_number(operands)?);
    Ok(Instruction::plain(format!("{head} {address} {value}"), move |builder| {
        let (address, value) = (address.evaluate(builder), value.evaluate(builder, Port::Data));
        builder.store(address, value, access.clone());
    }))
}

/// `f[tags]`, or `f[tags] {L0} {L1,L2}` to order only some instructions.
fn fence(operands: &mut Operands) -> Result<Instruction> {
    let (mut text, mut access) = annotated(operands, InstructionClass::Fence)?;
    let mut fenced_labels = None;
    if operands.at_end() {
        access = access.and_sets(&[TOTAL_FENCES]);
    } else {
        let sides = [names(operands, "{", "}")?, names(operands, "{", "}")?];
        fenced_labels = Some(sides.map(|mut labels| {
            labels.sort_unstable();
            labels.dedup();
            text += &format!(" {{{}}}", labels.join(","));
            labels.into_iter().map(Arc::from).collect()
        }));
    }
    let meaning = move |builder: &mut Builder| {
        builder.event(Kind::Fence, &[], access.clone());
    };
    Ok(Instruction { fenced_labels, ..Instruction::plain(text, meaning) })
}

/// `rmw[tags] r0 (add r0 1) x`: `r0` gets the old value, and stands for it in the operation.
fn read_modify_write(operands: &mut Operands) -> Result<Instruction> {
    let (head, access) = annotated(operands, InstructionClass::ReadModifyWrite)?;
    let (to, operation) = (operands.register()?, Operation::parse(operands)?);
    let (address, access) = (Operation::address(operands)?, access.and_sets(ATOMIC));
    Ok(Instruction::plain(format!("{head} {to} {operation} {address}"), move |builder| {
        let address = address.evaluate(builder);
        let old = builder.load(address, access.clone());
        let read = builder.last_event();
        // herd7 makes the operation's inputs flow from the read if it uses the old value, and
        // otherwise from the address.
        let modifies = operation.uses(to);
        let new =
            operation.evaluate_after(builder, if modifies { old } else { address }, (to, old));
        let write = builder.store(address.detached(), new, access.clone());
        builder.pair(read, write);
        if modifies {
            let old = builder.flowing_from(old.detached(), &[new]);
            builder.write_register(to.id, old);
        } else {
            let result = builder.write_register(to.id, old);
            builder.link(LinkKind::Control, read, write);
            if operation.reads_registers() {
                builder.link_from(LinkKind::Control, new, result);
            }
        }
    }))
}

/// `b[tags] L`, or `b[tags] r0 L` to jump if `r0` is 1.
fn branch(operands: &mut Operands) -> Result<Instruction> {
    let (head, _) = annotated(operands, InstructionClass::Branch)?;
    if !operands.at_register() {
        let target = operands.label()?;
        return Ok(Instruction::new(format!("{head} {target}"), move |_| Ok(Flow::Jump(target))));
    }
    let (tested, target) = (operands.register()?, operands.label()?);
    Ok(Instruction::new(format!("{head} {tested} {target}"), move |builder| {
        let value = builder.read_register(tested.id, Port::Address);
        builder.event(Kind::Branch, &[value], Access::default());
        Ok(Flow::BranchOnBit(value, target))
    }))
}

/// `mov r0 (add r1 1)`
fn assign(operands: &mut Operands) -> Result<Instruction> {
    let (to, operation) = (operands.register()?, Operation::parse(operands)?);
    Ok(Instruction::plain(format!("mov {to} {operation}"), move |builder| {
        let value = operation.evaluate(builder);
        builder.write_register(to.id, value);
    }))
}

/// Reads the annotations. Returns the mnemonic with them, as written, and what events get of them.
fn annotated(operands: &mut Operands, class: InstructionClass) -> Result<(String, Access)> {
    let written = if operands.peek() == "[" { names(operands, "[", "]")? } else { Vec::new() };
    let tags = operands.context().annotations(class, &written, operands.span())?;
    let head = format!("{}[{}]", operands.mnemonic(), written.join(","));
    Ok((head, Access::sized(BYTES).tagged(tags)))
}

fn names<'test>(
    operands: &mut Operands<'_, 'test>,
    open: &str,
    close: &str,
) -> Result<Vec<&'test str>> {
    operands.expect(open)?;
    let mut names = Vec::new();
    while !operands.eat(close) {
        if !names.is_empty() && !operands.eat(",") {
            return Err(operands.expected(&format!("`,` or `{close}`")));
        }
        names.push(operands.word("a name")?);
    }
    Ok(names)
}
