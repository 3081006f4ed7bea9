//! The Z flag, and the instructions that run only if it is set or clear.

use std::fmt;

use crate::arch::assembly::{Flow, Instruction, Operands};
use crate::arch::load_store;
use crate::program::{Builder, LinkKind, Operator, Port, Value};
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
                    let first = builder.next_event();
                    (instruction.meaning)(builder)?;
                    builder.link_to_roots(LinkKind::Control, holds, first);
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

impl fmt::Display for Condition {
    fn fmt(&self, out: &mut fmt::Formatter<'_>) -> fmt::Result {
        out.write_str(match self {
            Self::Always => "",
            Self::Equal => "EQ",
            Self::NotEqual => "NE",
        })
    }
}
