//! Moving quantifiers to the front, and unrolling chains.
//!
//! A binder is copied once for each sign that it occurs with. Its variables join the outermost block
//! of the right kind that is not outside the variables around it.

use crate::circuit::{Circuit, Lit, Node};
use crate::qbf::sets::{Ends, equal, subset};
use crate::qbf::template::{Binder, Compiler, Kind, Open, Template};
use crate::source::{Error, Result};

/// The most nodes and wires in an exported formula.
const MAX_SIZE: usize = 50_000_000;

/// A closed formula: blocks of quantifiers, then a circuit without binders.
pub(crate) struct Prenex {
    pub(super) circuit: Circuit,
    /// Outermost first. The even ones are existential, and any may be empty.
    pub(super) blocks: Vec<Vec<Node>>,
    pub(super) root: Lit,
}

/// Where a formula stands: under which block, and whether under an odd number of negations.
#[derive(Clone, Copy)]
struct Position {
    block: usize,
    negative: bool,
}

/// The copies of a template's nodes, for positive and for negative positions.
struct Copies(Vec<[Lit; 2]>);

impl Copies {
    fn get(&self, lit: Lit, negative: bool) -> Lit {
        let copy = self.0[lit.node().index()][usize::from(negative != lit.is_negated())];
        copy.negated_if(lit.is_negated())
    }
}

impl Prenex {
    /// The formula that some values of its free inputs make `root` true.
    pub fn new(circuit: &Circuit, root: Lit) -> Result<Self> {
        let Open { template, free } = Compiler::default().compile(circuit, root, &[]);
        let mut prenex = Self { circuit: Circuit::default(), blocks: Vec::new(), root: Lit::TRUE };
        let inputs: Vec<Lit> = free.iter().map(|_| prenex.variable(0)).collect();
        prenex.root = prenex.copy(&template, &inputs, Position { block: 0, negative: false })?;
        Ok(prenex)
    }

    fn variable(&mut self, block: usize) -> Lit {
        let variable = self.circuit.input();
        self.blocks.resize(self.blocks.len().max(block + 1), Vec::new());
        self.blocks[block].push(variable.node());
        variable
    }

    fn copy(&mut self, template: &Template, inputs: &[Lit], at: Position) -> Result<Lit> {
        if self.circuit.size() > MAX_SIZE {
            return Err(Error::new(format!("the exported formula has more than {MAX_SIZE} gates"))
                .note("each `chain` is unrolled once for each event"));
        }
        let signs = signs(template, at.negative);
        let mut copies = Copies([Lit::FALSE].iter().chain(inputs).map(|&lit| [lit; 2]).collect());
        for (operation, signs) in template.operations.iter().zip(&signs[1 + template.arity..]) {
            let operands = template.operands(operation);
            let mut copy = [Lit::FALSE; 2];
            for negative in [false, true].into_iter().filter(|&sign| signs[usize::from(sign)]) {
                copy[usize::from(negative)] = match &operation.binder {
                    None => self.circuit.all(operands.iter().map(|&lit| copies.get(lit, negative))),
                    Some(binder) => {
                        let block = at.block + usize::from((at.block % 2 == 1) != negative);
                        self.call(binder, operands, &copies, Position { block, negative })?
                    }
                };
            }
            copies.0.push(copy);
        }
        Ok(copies.get(template.root, at.negative))
    }

    fn call(
        &mut self,
        binder: &Binder,
        operands: &[Lit],
        copies: &Copies,
        at: Position,
    ) -> Result<Lit> {
        let (mut arguments, mut conditions) = (Vec::new(), Vec::new());
        for &operand in operands {
            let (holds, fails) =
                (copies.get(operand, at.negative), copies.get(!operand, at.negative));
            if holds == !fails {
                arguments.push(holds);
                continue;
            }
            // An argument with binders in it has no one copy, so a variable stands for its value.
            let value = self.variable(at.block);
            conditions.extend([self.circuit.or(!value, holds), self.circuit.or(value, fails)]);
            arguments.push(value);
        }
        conditions.push(match binder.kind {
            Kind::Exists { variables } => {
                let bound = (0..variables).map(|_| self.variable(at.block));
                let inputs: Vec<Lit> = bound.chain(arguments).collect();
                self.copy(&binder.body, &inputs, at)?
            }
            Kind::Chain { width } => self.unroll(&binder.body, width, &arguments, at)?,
        });
        Ok(self.circuit.all(conditions))
    }

    /// A shortest chain adds an element at each link, so one link for each element is enough.
    fn unroll(
        &mut self,
        step: &Template,
        width: usize,
        arguments: &[Lit],
        at: Position,
    ) -> Result<Lit> {
        let Ends { from, to, parameters } = Ends::of(arguments, width);
        let may_join = |element: usize| {
            from[element] != to[element] && from[element] != Lit::TRUE && to[element] != Lit::FALSE
        };
        let mut sets = vec![from.to_vec()];
        for _ in 1..(0..width).filter(|&element| may_join(element)).count() {
            let member = |it| if may_join(it) { self.variable(at.block) } else { from[it] };
            sets.push((0..width).map(member).collect());
        }
        sets.push(to.to_vec());
        let mut links = Vec::new();
        for link in sets.windows(2) {
            let steps = self.copy(step, &[&link[0], &link[1], parameters].concat(), at)?;
            let stays = equal(&mut self.circuit, &link[0], &link[1]);
            links.push(self.circuit.or(steps, stays));
            links.push(subset(&mut self.circuit, &link[0], &link[1]));
        }
        Ok(self.circuit.all(links))
    }
}

/// For each node, whether it occurs positively, and whether negatively.
fn signs(template: &Template, negative: bool) -> Vec<[bool; 2]> {
    let first = 1 + template.arity;
    let mut signs = vec![[false; 2]; first + template.operations.len()];
    signs[template.root.node().index()][usize::from(negative != template.root.is_negated())] = true;
    for (index, operation) in template.operations.iter().enumerate().rev() {
        let own = if operation.binder.is_some() { [true; 2] } else { signs[first + index] };
        for operand in template.operands(operation) {
            for sign in 0..2 {
                signs[operand.node().index()][sign ^ usize::from(operand.is_negated())] |=
                    own[sign];
            }
        }
    }
    signs
}
