//! The value of each expression, as a function of the paths taken and of what each read reads from.
//!
//! Values are computed, never guessed, so they add nothing to the count of executions. Where reads
//! may feed each other in a cycle, they are computed in rounds, one for each read of the cycle. A
//! read that still has no value then depends on itself. If only copies lie between, it gets an
//! unknown value; otherwise it is left without one, and the execution is no candidate.

use std::rc::Rc;

use smallvec::SmallVec;

use super::settled::{Settlement, settlements};
use crate::circuit::bits::{Bits, contains, ones};
use crate::circuit::{Circuit, Lit};
use crate::program::{EventId, Expr, ExprId, Program, Scalar};
use crate::source::{Error, Result};

/// The most values that one expression may be able to take.
const MAX_VALUES: usize = 4096;

/// The possible values in order, each with the condition under which it is the value.
pub(crate) type Domain = Rc<[(Scalar, Lit)]>;

/// A memory read, and each write that it may read from with the condition under which it does.
pub(super) struct Sources {
    pub read: EventId,
    pub writes: Vec<(EventId, Lit)>,
}

/// What the literals given to [`Values::solve`] say.
#[derive(Clone, Copy, PartialEq, Eq)]
pub(super) enum Conditions {
    Exact,
    /// Only that something may happen, so they must not be negated.
    Possible,
}

pub(super) struct Values {
    domains: Vec<Domain>,
    /// Whether some execution may leave an expression without a value.
    pub partial: bool,
}

impl Values {
    pub fn solve(
        program: &Program,
        circuit: &mut Circuit,
        guards: &[Lit],
        reads: &[Sources],
        conditions: Conditions,
    ) -> Result<Self> {
        let open = Self::from_solver(Solver::new(program, circuit, guards, reads, conditions))?;
        if !open.partial {
            return Ok(open);
        }
        let settlements = settlements(program, circuit, guards, reads, &open);
        if settlements.is_empty() {
            return Ok(open);
        }
        let solver = Solver::new(program, circuit, guards, reads, conditions);
        Self::from_solver(Solver { settlements, ..solver })
    }

    fn from_solver(mut solver: Solver) -> Result<Self> {
        let cycles = solver.solve_reads()?;
        let domains = (0..solver.program.exprs.len())
            .map(|id| solver.domain(ExprId(id as u32)))
            .collect::<Result<_>>()?;
        Ok(Self { domains, partial: cycles })
    }

    pub fn of(&self, expr: ExprId) -> &Domain {
        &self.domains[expr.index()]
    }
}

/// The condition under which the value satisfies `wanted`.
pub(super) fn when(circuit: &mut Circuit, domain: &Domain, wanted: impl Fn(Scalar) -> bool) -> Lit {
    circuit.any(domain.iter().filter(|(scalar, _)| wanted(*scalar)).map(|&(_, lit)| lit))
}

pub(super) fn equal(circuit: &mut Circuit, a: &Domain, b: &Domain) -> Lit {
    let matches = a.iter().filter_map(|&(scalar, lit)| {
        let other = b.binary_search_by_key(&scalar, |entry| entry.0).ok()?;
        Some(circuit.and(lit, b[other].1))
    });
    let matches: SmallVec<[Lit; 4]> = matches.collect();
    circuit.any(matches)
}

/// The domain whose value is any of these, each under its condition.
pub(super) fn gather(circuit: &mut Circuit, mut cases: Vec<(Scalar, Lit)>) -> Domain {
    cases.retain(|case| case.1 != Lit::FALSE);
    cases.sort_unstable();
    cases
        .chunk_by(|a, b| a.0 == b.0)
        .map(|same| (same[0].0, circuit.any(same.iter().map(|case| case.1))))
        .collect()
}

pub(super) fn add_guarded(
    circuit: &mut Circuit,
    cases: &mut Vec<(Scalar, Lit)>,
    guard: Lit,
    domain: &Domain,
) {
    cases.extend(domain.iter().map(|&(scalar, lit)| (scalar, circuit.and(guard, lit))));
}

struct Solver<'a> {
    program: &'a Program,
    circuit: &'a mut Circuit,
    guards: &'a [Lit],
    reads: &'a [Sources],
    /// For each expression, the reads that it mentions, by position in `reads`.
    mentions: Bits,
    known: Vec<Option<Domain>>,
    conditions: Conditions,
    settlements: Vec<Settlement>,
}

impl<'a> Solver<'a> {
    fn new(
        program: &'a Program,
        circuit: &'a mut Circuit,
        guards: &'a [Lit],
        reads: &'a [Sources],
        conditions: Conditions,
    ) -> Self {
        let mut mentions = Bits::new(program.exprs.len(), reads.len());
        for (id, expr) in program.exprs.iter().enumerate() {
            match expr {
                Expr::Constant(_) => {}
                Expr::Loaded(read) => {
                    position(reads, *read).into_iter().for_each(|read| mentions.set(id, read))
                }
                Expr::Apply(_, a, b) => {
                    [a, b].iter().for_each(|operand| mentions.add_row(id, operand.index()))
                }
                Expr::Select(a, b, c) => {
                    [a, b, c].iter().for_each(|operand| mentions.add_row(id, operand.index()))
                }
                Expr::Merge(arms) => {
                    arms.iter().for_each(|arm| mentions.add_row(id, arm.1.index()))
                }
            }
        }
        let (known, settlements) = (vec![None; program.exprs.len()], Vec::new());
        Self { program, circuit, guards, reads, mentions, known, conditions, settlements }
    }

    /// Gives every read its domain, and tells whether any may depend on itself.
    fn solve_reads(&mut self) -> Result<bool> {
        let count = self.reads.len();
        let mut needs = Bits::new(count, count);
        for (read, sources) in
            self.reads.iter().enumerate().filter(|(read, _)| self.loaded(*read).is_some())
        {
            for written in
                sources.writes.iter().filter_map(|(write, _)| self.program.event(*write).written)
            {
                ones(self.mentions.row(written.index())).for_each(|needed| needs.set(read, needed));
            }
        }
        needs.close(|_| true);
        // Counting the read itself, a read needs more than any that it needs and that does not need it.
        let mut order: Vec<usize> = (0..count).collect();
        order.sort_by_cached_key(|&read| {
            ones(needs.row(read)).filter(|&other| other != read).count()
        });
        for read in order {
            let Some(loaded) =
                self.loaded(read).filter(|loaded| self.known[loaded.index()].is_none())
            else {
                continue;
            };
            if needs.get(read, read) {
                let cycle: Vec<usize> =
                    ones(needs.row(read)).filter(|&other| needs.get(other, read)).collect();
                self.solve_cycle(&cycle)?;
            } else {
                self.known[loaded.index()] = Some(self.read(read, Lit::FALSE)?);
            }
        }
        Ok((0..count).any(|read| needs.get(read, read)))
    }

    fn solve_cycle(&mut self, cycle: &[usize]) -> Result<()> {
        let unknown = self.copy_cycle_leaders(cycle);
        let mut domains: Vec<Domain> = cycle.iter().map(|_| Domain::from([])).collect();
        for round in 0..=cycle.len() {
            for (id, known) in self.known.iter_mut().enumerate() {
                if cycle.iter().any(|&read| contains(self.mentions.row(id), read)) {
                    *known = None;
                }
            }
            for (&read, domain) in cycle.iter().zip(&domains) {
                if let Some(loaded) = self.loaded(read) {
                    self.known[loaded.index()] = Some(domain.clone());
                }
            }
            if round < cycle.len() {
                domains = cycle
                    .iter()
                    .zip(&unknown)
                    .map(|(&read, &leads)| self.read(read, leads))
                    .collect::<Result<_>>()?;
            }
        }
        Ok(())
    }

    /// For each read, the condition under which it is the first read of a cycle of mere copies.
    fn copy_cycle_leaders(&mut self, cycle: &[usize]) -> Vec<Lit> {
        let mut copies = vec![vec![Lit::FALSE; cycle.len()]; cycle.len()];
        for (row, &read) in copies.iter_mut().zip(cycle) {
            for &(write, chosen) in &self.reads[read].writes {
                let mut pending: Vec<_> = self
                    .program
                    .event(write)
                    .written
                    .map(|expr| (expr, chosen))
                    .into_iter()
                    .collect();
                while let Some((expr, condition)) = pending.pop() {
                    match self.program.expr(expr) {
                        Expr::Loaded(from) => {
                            if let Some(from) =
                                cycle.iter().position(|&other| self.reads[other].read == *from)
                            {
                                row[from] = self.circuit.or(row[from], condition);
                            }
                        }
                        Expr::Merge(arms) => pending.extend(arms.iter().map(|&(block, arm)| {
                            (arm, self.circuit.and(condition, self.guards[block.index()]))
                        })),
                        _ => {}
                    }
                }
            }
        }
        // Bypassing the later reads first leaves a loop on a read only if its cycle has no earlier one.
        for last in (0..cycle.len()).rev() {
            for (from, to) in (0..last).flat_map(|from| (0..last).map(move |to| (from, to))) {
                let through = self.circuit.and(copies[from][last], copies[last][to]);
                copies[from][to] = self.circuit.or(copies[from][to], through);
            }
        }
        (0..cycle.len()).map(|read| copies[read][read]).collect()
    }

    fn loaded(&self, read: usize) -> Option<ExprId> {
        self.program
            .event(self.reads[read].read)
            .read
            .filter(|&expr| self.program.constant(expr).is_none())
    }

    fn read(&mut self, read: usize, mut unknown: Lit) -> Result<Domain> {
        let Sources { read, writes } = &self.reads[read];
        let mut cases = vec![(Scalar::Invalid, writes.is_empty().into())];
        // The first settlement that applies wins. The assumptions behind the others then test it.
        for settlement in self.settlements.iter().filter(|settlement| settlement.read == *read) {
            cases.push((settlement.value, self.circuit.and(unknown, settlement.when)));
            if self.conditions == Conditions::Exact {
                unknown = self.circuit.and(unknown, !settlement.when);
            }
        }
        cases.push((Scalar::Unknown(*read), unknown));
        for &(write, chosen) in writes {
            if let Some(written) = self.program.event(write).written {
                let domain = self.domain(written)?;
                add_guarded(self.circuit, &mut cases, chosen, &domain);
            }
        }
        Ok(gather(self.circuit, cases))
    }

    fn domain(&mut self, id: ExprId) -> Result<Domain> {
        if let Some(domain) = &self.known[id.index()] {
            return Ok(domain.clone());
        }
        let domain = match self.program.expr(id) {
            Expr::Constant(scalar) => Rc::new([(*scalar, Lit::TRUE)]),
            expr => {
                let cases = crate::source::with_stack(|| self.cases(id, expr))?;
                gather(self.circuit, cases)
            }
        };
        if domain.len() > MAX_VALUES {
            return Err(self.too_many_values(id));
        }
        self.known[id.index()] = Some(domain.clone());
        Ok(domain)
    }

    fn cases(&mut self, id: ExprId, expr: &Expr) -> Result<Vec<(Scalar, Lit)>> {
        let mut cases = Vec::new();
        match *expr {
            Expr::Constant(_) | Expr::Loaded(_) => {}
            Expr::Apply(operator, left, right) => {
                let (left, right) = (self.domain(left)?, self.domain(right)?);
                if left.len() * right.len() > MAX_VALUES * 256 {
                    return Err(self.too_many_values(id));
                }
                for (&(a, when_a), &(b, when_b)) in
                    left.iter().flat_map(|a| right.iter().map(move |b| (a, b)))
                {
                    if let Some(result) = operator.apply(a, b, self.program.word) {
                        cases.push((result, self.circuit.and(when_a, when_b)));
                    }
                }
            }
            Expr::Select(condition, non_zero, zero) => {
                let condition = self.domain(condition)?;
                cases.push((
                    Scalar::Invalid,
                    when(self.circuit, &condition, |scalar| scalar == Scalar::Invalid),
                ));
                for (arm, is_zero) in [(non_zero, false), (zero, true)] {
                    let settled = |scalar| matches!(scalar, Scalar::Int(_) | Scalar::Address(_));
                    let guard = when(self.circuit, &condition, |scalar| {
                        settled(scalar) && (scalar == Scalar::ZERO) == is_zero
                    });
                    let domain = self.domain(arm)?;
                    add_guarded(self.circuit, &mut cases, guard, &domain);
                }
            }
            Expr::Merge(ref arms) => {
                for &(block, arm) in arms {
                    let domain = self.domain(arm)?;
                    add_guarded(self.circuit, &mut cases, self.guards[block.index()], &domain);
                }
            }
        }
        Ok(cases)
    }

    fn too_many_values(&self, id: ExprId) -> Error {
        let error = Error::new(format!("an expression may take more than {MAX_VALUES} values"));
        let mut computed = self.program.blocks.iter().flat_map(|block| &block.computed);
        match computed.find(|(expr, _)| *expr == id) {
            Some((_, instruction)) => {
                error.or_at(self.program.instructions[instruction.index()].span)
            }
            None => error,
        }
    }
}

fn position(reads: &[Sources], read: EventId) -> Option<usize> {
    reads.binary_search_by_key(&read, |sources| sources.read).ok()
}
