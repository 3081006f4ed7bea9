//! Reads that may feed each other, with the mere copying between them taken out.

use super::domain::merged;
use crate::circuit::{Circuit, Lit};
use crate::program::ExprId;

/// Where a chain of copies starts.
#[derive(Clone, Copy, PartialEq, Eq, PartialOrd, Ord)]
pub(super) enum Start {
    Expr(ExprId),
    /// Nowhere: it goes round a cycle, whose first read this is.
    Cycle(usize),
}

/// In an execution, each read takes its value from one other read, or from one start.
pub(super) struct Copies {
    from_reads: Vec<Vec<Lit>>,
    starts: Vec<Vec<(Start, Lit)>>,
}

impl Copies {
    pub fn new(reads: usize) -> Self {
        Self { from_reads: vec![vec![Lit::FALSE; reads]; reads], starts: vec![Vec::new(); reads] }
    }

    pub fn add_copy(&mut self, circuit: &mut Circuit, read: usize, from: usize, when: Lit) {
        self.from_reads[read][from] = circuit.or(self.from_reads[read][from], when);
    }

    pub fn add_start(&mut self, read: usize, expr: ExprId, when: Lit) {
        self.starts[read].push((Start::Expr(expr), when));
    }

    /// For each read, its possible starts, each with the condition under which it is the start.
    pub fn resolve(mut self, circuit: &mut Circuit) -> Vec<Vec<(Start, Lit)>> {
        let count = self.starts.len();
        // Bypassing the later reads first leaves a loop on a read only if its cycle has no earlier one.
        for last in (0..count).rev() {
            self.starts[last].push((Start::Cycle(last), self.from_reads[last][last]));
            self.merge_starts(circuit, last);
            for read in 0..last {
                let copies_last = self.from_reads[read][last];
                if copies_last != Lit::FALSE {
                    self.inherit_starts(circuit, read, last);
                    for from in 0..last {
                        let through = circuit.and(copies_last, self.from_reads[last][from]);
                        self.add_copy(circuit, read, from, through);
                    }
                }
            }
        }
        for read in 0..count {
            (0..read).for_each(|earlier| self.inherit_starts(circuit, read, earlier));
            self.merge_starts(circuit, read);
        }
        self.starts
    }

    fn inherit_starts(&mut self, circuit: &mut Circuit, read: usize, from: usize) {
        let copies = self.from_reads[read][from];
        if copies != Lit::FALSE {
            let inherited = self.starts[from].clone().into_iter();
            self.starts[read]
                .extend(inherited.map(|(start, lit)| (start, circuit.and(copies, lit))));
        }
    }

    fn merge_starts(&mut self, circuit: &mut Circuit, read: usize) {
        self.starts[read] = merged(circuit, std::mem::take(&mut self.starts[read]));
    }
}
