//! The executions that are no candidates, though the user may have expected them.
//!
//! As in herd7, an execution is dropped if it reads through something that is no location, or if a
//! value in it depends on itself and gets no pin. Usually the model forbids it too, and nothing is
//! lost. To find out, a second universe keeps such executions: there a stray read goes to a
//! location of its own, and whatever lacks a value passes every test. The model is only asked
//! whether it allows one.

use std::rc::Rc;

use super::candidates::Candidates;
use super::layout::Layout;
use super::{Shape, Structure};
use crate::circuit::{Circuit, Lit};
use crate::program::*;
use crate::source::{Result, Warning, WarningKind};
use crate::universe::Universe;

/// What keeps the executions which a structure drops.
pub(crate) struct Dropped<'a> {
    candidates: Rc<Candidates<'a>>,
    shape: Shape,
    strays: Vec<Stray>,
    /// The program with a place for the strays to go, if there are any.
    diverted: Option<Program>,
}

/// A read, and a value of its address at which there is nothing to read.
struct Stray {
    read: EventId,
    address: ExprId,
    value: Scalar,
}

/// Warnings, each due if the model allows an execution that meets its goal. The first that is due
/// says enough, since the later ones may only follow from it.
pub(crate) type Suspicions = Vec<(Lit, Warning)>;

impl<'a> Dropped<'a> {
    /// `None` if nothing can have been dropped.
    pub(super) fn new(candidates: &Rc<Candidates<'a>>, shape: Shape) -> Option<Self> {
        let strays = strays(candidates);
        if shape.is_unfolded || strays.is_empty() && candidates.values.unsolvable.is_none() {
            return None;
        }
        let diverted = (!strays.is_empty()).then(|| divert(candidates.program.clone(), &strays));
        let shape = Shape { keeps_valueless: candidates.values.unsolvable.is_some(), ..shape };
        Some(Self { candidates: candidates.clone(), shape, strays, diverted })
    }

    /// The universe, with what to look for in it: stray reads, and then values that are lacking.
    /// The circuit must be the structure's.
    pub fn universe(&self, circuit: &mut Circuit) -> Result<(Universe<'_>, [Suspicions; 2])> {
        let Structure { universe, relations, .. } = match &self.diverted {
            Some(program) => Structure::new(program, circuit, self.shape)?,
            None => {
                let layout = Layout::new(self.candidates.control.clone(), self.shape);
                Structure::of_candidates(self.candidates.clone(), layout, circuit)?
            }
        };
        let Candidates { control, values, .. } = &*relations.candidates;
        let suspicion = |stray: &Stray| {
            let mut cases = values.listed(stray.address).iter();
            let &(_, is_there) = cases.find(|case| case.0 == stray.value)?;
            Some((circuit.and(control.presence(stray.read), is_there), self.warning(stray)?))
        };
        let strays = self.strays.iter().filter_map(suspicion).collect();
        Ok((universe, [strays, valueless(&relations.candidates, circuit)]))
    }

    fn warning(&self, stray: &Stray) -> Option<Warning> {
        let program = self.candidates.program;
        let value = program.spelling(stray.value);
        let message = match stray.value {
            Scalar::Address(_) => format!("this reads from `{value}`, where it finds no write"),
            _ => format!("this reads from address {value}, which is not a memory location"),
        };
        let warning = Warning::new(WarningKind::ExecutionDropped, message)
            .note("the model allows an execution that does so; it is dropped, as in herd7");
        Some(warning.at(program.instruction_of(stray.read)?.span))
    }
}

/// A constant address at which there is nothing is an error instead.
fn strays(Candidates { program, reads, values, .. }: &Candidates) -> Vec<Stray> {
    let mut strays = Vec::new();
    for sources in reads {
        let address = program.event(sources.read).address;
        let Some(address) = address.filter(|&it| program.constant(it).is_none()) else { continue };
        let is_initialised = |value: Scalar| {
            let mut writes = sources.writes.iter().map(|write| program.event(write.0));
            writes.any(|it| {
                it.block.is_none() && it.address.and_then(|it| program.constant(it)) == Some(value)
            })
        };
        let possible = values.listed(address).iter().map(|case| case.0);
        let stray = possible.filter(|&value| value.is_known() && !is_initialised(value));
        strays.extend(stray.map(|value| Stray { read: sources.read, address, value }));
    }
    strays
}

/// Sends each stray read to a new location, which holds 0.
fn divert(mut program: Program, strays: &[Stray]) -> Program {
    let symbol = Symbol(program.symbols.len() as u32);
    program.symbols.push(String::new());
    let mut expr = |expr| {
        program.exprs.push(expr);
        ExprId(program.exprs.len() as u32 - 1)
    };
    let [nowhere, zero] =
        [Scalar::address_of(symbol), Scalar::ZERO].map(|it| expr(Expr::Constant(it)));
    for stray in strays {
        let value = expr(Expr::Constant(stray.value));
        let is_stray = expr(Expr::Apply(Operator::Equal, stray.address, value));
        let event = &mut program.events[stray.read.index()];
        event.address = event.address.map(|usual| expr(Expr::Select(is_stray, nowhere, usual)));
    }
    program.events.push(Event::initial(nowhere, zero, Access::default()));
    program
}

/// For each operation, that it has no result, for want of a solution that may well exist.
fn valueless(
    Candidates { program, control, values, .. }: &Candidates,
    circuit: &mut Circuit,
) -> Suspicions {
    if values.unsolvable.is_none() {
        return Vec::new();
    }
    let mut suspicions = Vec::new();
    for (block, &guard) in program.blocks.iter().zip(&control.guards) {
        for &(expr, instruction) in &block.computed {
            let has_value = values.of(expr).exists(circuit);
            let message = "this computes with a value that depends on itself, and has no single solution that pridemm can find";
            let warning = Warning::new(WarningKind::ExecutionDropped, message)
                .at(program.instructions[instruction.index()].span)
                .note(
                    "the model allows such a cycle of reads and writes; it is dropped, as in herd7",
                );
            suspicions.push((circuit.and(guard, !has_value), warning));
        }
    }
    suspicions
}
