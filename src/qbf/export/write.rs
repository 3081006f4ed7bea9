//! QCIR-G14 and QDIMACS.

use std::fmt;

use super::Prenex;
use crate::circuit::{Gate, Lit, Node};
use crate::options::QbfFormat;

#[derive(Clone, Copy, PartialEq, Eq)]
enum Quantifier {
    Exists,
    Forall,
}

/// A formula with the nodes that matter numbered from 1: first the variables, then the gates.
struct Numbered {
    /// Neighbours differ in their quantifier, and none is empty.
    prefix: Vec<(Quantifier, Vec<i64>)>,
    /// Each gate and its operands. The last is the output.
    conjunctions: Vec<(i64, Vec<i64>)>,
    output: i64,
}

impl Prenex {
    pub fn text(&self, format: QbfFormat) -> String {
        let numbered = self.numbered();
        let text = fmt::from_fn(|out| match format {
            QbfFormat::Qcir => numbered.write_qcir(out),
            QbfFormat::Qdimacs => numbered.write_qdimacs(out),
        });
        text.to_string()
    }

    fn numbered(&self) -> Numbered {
        let used = self.used_nodes();
        // Some solvers insist on a variable, so there is always one. The output requires it.
        let mut prefix = vec![(Quantifier::Exists, vec![1])];
        let mut numbers = vec![0; self.circuit.len()];
        numbers[Lit::FALSE.node().index()] = -1;
        let mut last = 1;
        for (depth, block) in self.blocks.iter().enumerate() {
            let quantifier = [Quantifier::Exists, Quantifier::Forall][depth % 2];
            for variable in block.iter().filter(|variable| used[variable.index()]) {
                last += 1;
                numbers[variable.index()] = last;
                quantify(&mut prefix, quantifier, last);
            }
        }
        let number = |numbers: &[i64], lit: Lit| {
            numbers[lit.node().index()] * if lit.is_negated() { -1 } else { 1 }
        };
        let mut conjunctions = Vec::new();
        for index in (0..self.circuit.len()).filter(|&index| used[index]) {
            if let Gate::And(operands) = self.circuit.gate(Node::new(index)) {
                last += 1;
                numbers[index] = last;
                conjunctions
                    .push((last, operands.iter().map(|&it| number(&numbers, it)).collect()));
            }
        }
        conjunctions.push((last + 1, vec![1, number(&numbers, self.root)]));
        Numbered { prefix, conjunctions, output: last + 1 }
    }

    fn used_nodes(&self) -> Vec<bool> {
        let mut used = vec![false; self.circuit.len()];
        used[self.root.node().index()] = true;
        for index in (0..used.len()).rev() {
            if let (true, Gate::And(operands)) = (used[index], self.circuit.gate(Node::new(index)))
            {
                operands.iter().for_each(|operand| used[operand.node().index()] = true);
            }
        }
        used
    }
}

fn quantify(prefix: &mut Vec<(Quantifier, Vec<i64>)>, quantifier: Quantifier, variable: i64) {
    match prefix.last_mut() {
        Some((innermost, variables)) if *innermost == quantifier => variables.push(variable),
        _ => prefix.push((quantifier, vec![variable])),
    }
}

impl Numbered {
    fn write_qcir(&self, out: &mut fmt::Formatter<'_>) -> fmt::Result {
        writeln!(out, "#QCIR-G14 {}", self.output)?;
        for (quantifier, variables) in &self.prefix {
            let word = if *quantifier == Quantifier::Exists { "exists" } else { "forall" };
            writeln!(out, "{word}({})", list(variables.iter().copied(), ", "))?;
        }
        writeln!(out, "output({})", self.output)?;
        self.conjunctions.iter().try_for_each(|(gate, operands)| {
            writeln!(out, "{gate} = and({})", list(operands.iter().copied(), ", "))
        })
    }

    /// Tseitin's encoding, with the gates quantified innermost.
    fn write_qdimacs(&self, out: &mut fmt::Formatter<'_>) -> fmt::Result {
        let clauses: usize = self.conjunctions.iter().map(|(_, operands)| operands.len() + 1).sum();
        writeln!(out, "p cnf {} {}", self.output, clauses + 1)?;
        let mut prefix = self.prefix.clone();
        for &(gate, _) in &self.conjunctions {
            quantify(&mut prefix, Quantifier::Exists, gate);
        }
        for (quantifier, variables) in &prefix {
            let letter = if *quantifier == Quantifier::Exists { 'e' } else { 'a' };
            writeln!(out, "{letter} {} 0", list(variables.iter().copied(), " "))?;
        }
        for (gate, operands) in &self.conjunctions {
            operands.iter().try_for_each(|operand| writeln!(out, "-{gate} {operand} 0"))?;
            writeln!(out, "{gate} {} 0", list(operands.iter().map(|operand| -operand), " "))?;
        }
        writeln!(out, "{} 0", self.output)
    }
}

fn list(numbers: impl Iterator<Item = i64> + Clone, separator: &str) -> impl fmt::Display {
    fmt::from_fn(move |out| {
        numbers.clone().enumerate().try_for_each(|(index, number)| {
            write!(out, "{}{number}", if index == 0 { "" } else { separator })
        })
    })
}
