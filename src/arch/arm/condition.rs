//! The Z flag, and the instructions that run only if it is set or clear.

use std::fmt;

use crate::arch::assembly::{Flow, Instruction, Operands};
use crate::arch::load_store;
use crate::program::{Builder, EventId, LinkKind, Operator, Port, Value};
use crate::source::Result;

const ZERO_FLAG: &str = "Z";

/// It displays as its suffix.
#[derive(Clone, Copy, PartialEq, Eq)]
pub(super) enum Condition {
    Always,
    Equal,
    NotEqual,
}

pub(super) fn set_flag(builder: &mut Builder, left: Value, right: Value) {
    let (flag, equal) = (builder.register(ZERO_FLAG), builder.apply(Operator::Equal, left, right));
    builder.write_register(flag, equal);
}

impl Condition {
    pub fn branch(self, operands: &mut Operands) -> Result<Instruction> {
        let target = operands.label()?;
        Ok(load_store::branch(format!("B{self} {target}"), target, move |builder| {
            self.test(builder)
        }))
    }

    /// Makes an instruction conditional. As in herd7, this gives `iico_ctrl` but no dependency.
    pub fn guard(self, instruction: Instruction) -> Instruction {
        if self == Self::Always {
            return instruction;
        }
        Instruction::new(instruction.text, move |builder| {
            let holds = self.test(builder);
            builder.if_else(holds, |builder, runs| {
                if runs {
                    run_controlled_by(builder, holds, &instruction.meaning)?;
                }
                Ok(builder.int(0))
            })?;
            Ok(Flow::Next)
        })
    }

    fn test(self, builder: &mut Builder) -> Value {
        let flag = builder.register(ZERO_FLAG);
        let set = builder.read_register(flag, Port::Address);
        if self == Self::NotEqual { builder.apply_int(Operator::Xor, set, 1) } else { set }
    }
}

/// Links `condition` to each event of the instruction that none of the others feeds.
fn run_controlled_by(
    builder: &mut Builder,
    condition: Value,
    meaning: impl Fn(&mut Builder) -> Result<Flow>,
) -> Result<()> {
    let (first_event, first_link) = (builder.next_event(), builder.links().len());
    meaning(builder)?;
    for event in (first_event.0..builder.next_event().0).map(EventId) {
        if builder.links()[first_link..].iter().all(|link| link.to != event) {
            builder.link_from(LinkKind::Control, condition, event);
        }
    }
    Ok(())
}

impl fmt::Display for Condition {
    fn fmt(&self, out: &mut fmt::Formatter<'_>) -> fmt::Result {
        out.write_str(match self {
            Self::Always => "",
            Self::Equal => "EQ",
            Self::NotEqual => "NE",
        })
    }
}
