//! LISA, the generic assembly language whose annotations a bell file declares.

mod annotations;
mod layout;
mod operand;

use std::sync::{Arc, LazyLock};

use super::assembly::{Architecture, Flow, Instruction, Operands, Table};
use super::{Context, RegisterName, departures};
use crate::program::{
    Access, Builder, InstructionClass, Kind, LinkKind, Port, Program, Vocabulary, Word,
};
use crate::source::{Error, Result};
use annotations::annotations;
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
    (&["call"], call),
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

    fn variants(&self) -> &'static [&'static str] {
        &["backcompat"]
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

    fn complete(&self, context: &Context, program: &mut Program) -> Result<()> {
        layout::complete(context, &mut program.names)
    }
}

fn numbered_register(number: u32) -> RegisterName {
    RegisterName::new(number, format!("r{number}"))
}

/// `r[tags] r0 x+r1`
fn read(operands: &mut Operands) -> Result<Instruction> {
    let (head, mut access) = annotated(operands, InstructionClass::Read)?;
    let dereferences = replace_old_tag(operands, &mut access, &["deref", "lderef"], "once");
    let (to, address) = (operands.register()?, Operation::address(operands)?);
    Ok(Instruction::plain(format!("{head} {to} {address}"), move |builder| {
        let address = address.evaluate(builder);
        let value = builder.load(address, access.clone());
        let result = builder.write_register(to.id, value);
        if dereferences {
            let marks = Access::in_sets(&[TOTAL_FENCES]).tagged(["rb_dep".into()]);
            let fence = builder.event(Kind::Fence, &[], marks);
            builder.link(LinkKind::Control, result, fence);
        }
    }))
}

/// `w[tags] x+r1 r0`
fn write(operands: &mut Operands) -> Result<Instruction> {
    let (head, mut access) = annotated(operands, InstructionClass::Write)?;
    replace_old_tag(operands, &mut access, &["assign"], "release");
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

/// `call[sync]`, an old spelling of `f[sync]`.
fn call(operands: &mut Operands) -> Result<Instruction> {
    let (text, access) = annotated(operands, InstructionClass::Fence)?;
    if text != "call[sync]" {
        return Err(Error::not_modelled("the only `call` is `call[sync]`")
            .or_at(operands.span())
            .note("write a fence, as in `f[sync]`"));
    }
    Ok(Instruction::plain(text, move |builder| {
        builder.event(Kind::Fence, &[], access.clone().and_sets(&[TOTAL_FENCES]));
    }))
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

/// `b[tags] L`, or `b[tags] r0 L` to jump if `r0` is not 0.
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
        departures::lisa::BRANCH.warn_if(builder, [value], |[n]| !matches!(n, 0 | 1));
        Ok(Flow::PinningBranch(value, target))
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
    let tags = annotations(operands.context(), class, &written, operands.span())?;
    let head = format!("{}[{}]", operands.mnemonic(), written.join(","));
    Ok((head, Access::sized(BYTES).tagged(tags)))
}

/// Under `backcompat`, gives `new` to an access whose only tag is one of `old`, and says so.
fn replace_old_tag(operands: &Operands, access: &mut Access, old: &[&str], new: &str) -> bool {
    let applies = operands.context().variants.has("backcompat")
        && matches!(&access.marks.tags[..], [only] if old.contains(&&**only));
    if applies {
        access.marks.tags = vec![new.into()];
    }
    applies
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
