//! Conditional selection.

use super::flags::Condition;
use super::operand;
use super::registers::{Gpr, Syntax};
use crate::arch::assembly::{Flow, Instruction, Operands};
use crate::program::{Access, Builder, Kind, LinkKind, Operator, Value};
use crate::source::Result;

/// What becomes of the second source when the condition fails.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub(super) enum Otherwise {
    Copy,
    Increment,
    Invert,
    Negate,
}

struct Select {
    result: Gpr,
    sources: [Gpr; 2],
    condition: Condition,
    otherwise: Otherwise,
}

pub(super) fn between(operands: &mut Operands, otherwise: Otherwise) -> Result<Instruction> {
    let result = operands.gpr()?;
    let sources = [operands.next_gpr(result.size)?, operands.next_gpr(result.size)?];
    let condition = Condition::parse(operands)?;
    Ok(Select { result, sources, condition, otherwise }.instruction(operands))
}

pub(super) fn set(operands: &mut Operands, otherwise: Otherwise) -> Result<Instruction> {
    let result = operands.gpr()?;
    let (sources, condition) =
        ([Gpr::zero(result.size); 2], Condition::parse(operands)?.opposite());
    Ok(Select { result, sources, condition, otherwise }.instruction(operands))
}

pub(super) fn increment(operands: &mut Operands) -> Result<Instruction> {
    let result = operands.gpr()?;
    let sources = [operands.next_gpr(result.size)?; 2];
    let (condition, otherwise) = (Condition::parse(operands)?.opposite(), Otherwise::Increment);
    Ok(Select { result, sources, condition, otherwise }.instruction(operands))
}

impl Select {
    fn instruction(self, operands: &Operands) -> Instruction {
        let Self { result, sources: [first, second], condition, otherwise } = self;
        let (opposite, zeros) = (condition.opposite(), first.is_zero() && second.is_zero());
        let text = match otherwise {
            Otherwise::Increment if zeros => format!("CSET {result},{opposite}"),
            Otherwise::Invert if zeros => format!("CSETM {result},{opposite}"),
            Otherwise::Increment if first == second => format!("CINC {result},{first},{opposite}"),
            _ => format!("{} {result},{first},{second},{condition}", operands.name()),
        };
        Instruction::new(text, move |builder| self.run(builder).map(|_| Flow::Next))
    }

    /// Only the chosen source is read. The flags pick it, and no data flows from them.
    fn run(&self, builder: &mut Builder) -> Result<Value> {
        let holds = self.condition.test(builder);
        let predicate = builder.event(Kind::Predicate, &[holds], Access::default());
        builder.if_else(holds, |builder, holds| {
            let picked = builder.next_event();
            let value = self.sources[usize::from(!holds)].read_data(builder);
            let value = if holds { value } else { self.otherwise.apply(builder, value) };
            self.result.write(builder, value.unsettled());
            if builder.next_event() != picked {
                builder.link(LinkKind::Control, predicate, picked);
            }
            Ok(builder.int(0))
        })
    }
}

impl Otherwise {
    fn apply(self, builder: &mut Builder, value: Value) -> Value {
        match self {
            Otherwise::Copy => value,
            Otherwise::Increment => builder.apply_int(Operator::Add, value, 1),
            Otherwise::Invert => operand::invert(builder, value),
            Otherwise::Negate => builder.apply_int(Operator::Mul, value, -1),
        }
    }
}
