//! The forms that MIPS and RISC-V spell alike. In both, the first register stands for zero.

use super::{Comparison, Operand};
use crate::arch::assembly::{Instruction, Operands};
use crate::program::{Operator, Port};
use crate::source::Result;

pub(in crate::arch) fn registers<const N: usize>(operands: &mut Operands) -> Result<[Operand; N]> {
    Ok(Operand::registers(operands)?.map(|register| register.with_zero_at(0)))
}

/// `mnemonic to,left,right`
pub(in crate::arch) fn on_registers(
    operands: &mut Operands,
    operator: Operator,
) -> Result<Instruction> {
    let [to, left, right] = registers(operands)?;
    let text = format!("{} {to},{left},{right}", operands.mnemonic());
    Ok(super::compute(text, to, operator, [left, right], Port::Address))
}

/// `mnemonic left,right,label`
pub(in crate::arch) fn branch_on_registers(
    operands: &mut Operands,
    comparison: Comparison,
) -> Result<Instruction> {
    let ([left, right], target) = (registers(operands)?, operands.comma()?.label()?);
    let text = format!("{} {left},{right},{target}", operands.mnemonic());
    Ok(super::compare_and_branch(text, comparison, [left, right], Port::Address, target))
}
