//! Transitive closure and acyclicity, by bypassing one event at a time.
//!
//! Bypassing an event joins each of its predecessors to each of its successors. Once every event
//! has been bypassed, each path is an edge, whatever the polarity in which the result is used. For
//! acyclicity a bypassed event can also be removed, and taking the least connected first keeps the
//! work near the size of the strongly connected parts.

use smallvec::SmallVec;

use super::Algebra;
use super::operators::Operators;
use super::pace::Pace;
use crate::circuit::bits::{Bits, count_ones, is_clear, ones};
use crate::circuit::{Bit, Matrix, vectorised};
use crate::source::Result;
use crate::universe::Conditional;

/// A relation whose entries can be updated in any order.
struct Graph<B> {
    size: usize,
    must: Bits,
    successors: Bits,
    predecessors: Bits,
    /// For each pair, where its bit is in `bits`; 0, the place of `FALSE`, if it has none.
    places: Vec<u32>,
    bits: Vec<B>,
    /// The edges that are still just those of a total order. Two in a row make nothing new.
    ordered: Option<Bits>,
    /// The edges out of the event being bypassed.
    outgoing: Vec<(usize, B)>,
}

impl<B: Bit> Graph<B> {
    fn new(relation: &Matrix<B>) -> Self {
        let (size, successors) = (relation.rows(), relation.may());
        let mut graph = Self {
            size,
            must: relation.must().clone(),
            predecessors: successors.transposed(),
            successors,
            places: vec![0; size * size],
            bits: Vec::with_capacity(2 * relation.cell_count() + 1),
            ordered: None,
            outgoing: Vec::new(),
        };
        graph.bits.push(B::FALSE);
        for (from, to, bit) in relation.undecided() {
            graph.places[from * size + to] = graph.bits.len() as u32;
            graph.bits.push(bit);
        }
        graph
    }

    #[inline]
    fn get(&self, from: usize, to: usize) -> B {
        if self.must.get(from, to) {
            B::TRUE
        } else {
            self.bits[self.places[from * self.size + to] as usize]
        }
    }

    #[inline(always)]
    fn add(&mut self, algebra: &mut impl Algebra<Bit = B>, from: usize, to: usize, bit: B) {
        if let Some(ordered) = &mut self.ordered {
            ordered.clear(from, to);
        }
        let place = &mut self.places[from * self.size + to];
        if *place != 0 {
            self.bits[*place as usize] = algebra.or(self.bits[*place as usize], bit);
        } else if bit != B::FALSE {
            *place = self.bits.len() as u32;
            self.bits.push(bit);
            self.successors.set(from, to);
            self.predecessors.set(to, from);
        }
    }

    /// How many edges bypassing the event would add at most.
    fn cost(&self, event: usize) -> usize {
        count_ones(self.predecessors.row(event)) * count_ones(self.successors.row(event))
    }
}

impl<A: Algebra> Operators<'_, A> {
    pub fn closure(&mut self, relation: &Matrix<A::Bit>) -> Result<Matrix<A::Bit>> {
        self.closure_around(relation, None)
    }

    /// The closure of a relation that includes a transitive `order`.
    pub fn closure_around(
        &mut self,
        relation: &Matrix<A::Bit>,
        order: Option<&Matrix<A::Bit>>,
    ) -> Result<Matrix<A::Bit>> {
        if let Some(closure) = self.certain_closure(relation) {
            return Ok(Matrix::constant(closure));
        }
        let mut must = relation.must().clone();
        // Once time has run out, the rest of the events are passed over, and the result is not used.
        must.close(|event| self.guards[event] == A::Bit::TRUE && self.check_limits(0).is_ok());
        self.check_limits(0)?;
        if relation.is_constant() && self.conditional.is_none() {
            return Ok(Matrix::constant(must));
        }
        let mut graph = Graph::new(&self.union(&[relation, &Matrix::constant(must)]));
        let mut events: Vec<usize> = (0..self.size).collect();
        if let Some(order) = order {
            let mut ordered = Bits::new(self.size, self.size);
            let unchanged = order.entries().filter(|&(from, to, bit)| graph.get(from, to) == bit);
            unchanged.for_each(|(from, to, _)| ordered.set(from, to));
            // Bypassing any other event is apt to change the order's edges, so that comes last.
            events.sort_by_key(|&event| order.row(event).next().is_none());
            graph.ordered = Some(ordered);
        }
        let mut pace = Pace::start(&self.algebra);
        for (step, &event) in events.iter().enumerate() {
            self.bypass(&mut graph, event)?;
            let left = || events[step + 1..].iter().map(|&later| graph.cost(later)).sum();
            pace.advance(&self.algebra, || graph.cost(event), left)?;
        }
        let mut closure = Matrix::constant(graph.must.clone());
        closure.reserve(graph.bits.len());
        graph.successors.combine(&graph.must, |may, must| may & !must);
        for from in 0..self.size {
            ones(graph.successors.row(from))
                .for_each(|to| closure.push(from, to, graph.get(from, to)));
        }
        Ok(closure)
    }

    /// The closure of a constant relation among few events, some of them conditional, if each path
    /// is there whenever its ends are. That is so of the paths within an instruction.
    fn certain_closure(&self, relation: &Matrix<A::Bit>) -> Option<Bits> {
        let is_simple = relation.is_constant() && relation.must().stride() == 1;
        let Conditional { implies, implied_by, compatible } =
            self.conditional.filter(|_| is_simple)?;
        let mut closure = relation.must().clone();
        let sources: SmallVec<[usize; 64]> = closure.inhabited_rows().collect();
        let rows = closure.words_mut();
        for &middle in &sources {
            for &from in &sources {
                if rows[from] >> middle & 1 == 0 {
                    continue;
                }
                let new = rows[middle] & !rows[from] & compatible.row(from)[0];
                if !implies.get(from, middle) && new & !implied_by.row(middle)[0] != 0 {
                    return None;
                }
                rows[from] |= new;
            }
        }
        Some(closure)
    }

    pub fn has_cycle(&mut self, relation: &Matrix<A::Bit>) -> Result<A::Bit> {
        if relation.is_constant() && self.conditional.is_none() {
            return Ok(if relation.must().has_cycle() { A::Bit::TRUE } else { A::Bit::FALSE });
        }
        let mut graph = Graph::new(relation);
        let mut cycles = A::Sum::default();
        let mut costs: Vec<usize> = (0..self.size).map(|event| graph.cost(event)).collect();
        let is_linked = |&it: &usize| {
            !is_clear(graph.successors.row(it)) || !is_clear(graph.predecessors.row(it))
        };
        let mut remaining: Vec<usize> = (0..self.size).filter(is_linked).collect();
        let (mut neighbours, mut pace) = (Vec::new(), Pace::start(&self.algebra));
        while let Some(cheapest) = cheapest(&remaining, &costs) {
            let event = remaining.swap_remove(cheapest);
            let cycle = self.algebra.and(graph.get(event, event), self.guards[event]);
            if cycle == A::Bit::TRUE {
                return Ok(cycle);
            }
            A::add(&mut cycles, cycle);
            self.bypass(&mut graph, event)?;
            // The cheapest goes first, so the others cost as much while enough events remain.
            let left =
                || (0..remaining.len()).map(|others| costs[event].min(others * others)).sum();
            pace.advance(&self.algebra, || costs[event], left)?;
            neighbours.extend(
                ones(graph.predecessors.row(event)).chain(ones(graph.successors.row(event))),
            );
            for neighbour in neighbours.drain(..) {
                graph.successors.clear(neighbour, event);
                graph.predecessors.clear(neighbour, event);
                costs[neighbour] = graph.cost(neighbour);
            }
        }
        Ok(self.algebra.total(&mut cycles))
    }

    #[inline]
    fn bypass(&mut self, graph: &mut Graph<A::Bit>, event: usize) -> Result<()> {
        if is_clear(graph.predecessors.row(event)) || is_clear(graph.successors.row(event)) {
            return Ok(());
        }
        vectorised(
            #[inline(always)]
            || self.join_neighbours(graph, event),
        );
        self.check_limits(graph.bits.len())
    }

    #[inline(always)]
    fn join_neighbours(&mut self, graph: &mut Graph<A::Bit>, event: usize) {
        let mut outgoing = std::mem::take(&mut graph.outgoing);
        outgoing.clear();
        outgoing.extend(
            ones(graph.successors.row(event))
                .filter(|&to| to != event)
                .map(|to| (to, graph.get(event, to))),
        );
        for word in 0..if outgoing.is_empty() { 0 } else { graph.predecessors.stride() } {
            let predecessors =
                crate::circuit::bits::ones_of_word(word, graph.predecessors.row(event)[word]);
            for from in predecessors.filter(|&from| from != event) {
                let first = self.with_presence(graph.get(from, event), event, from);
                let is_ordered =
                    |graph: &Graph<_>, a, b| graph.ordered.as_ref().is_some_and(|it| it.get(a, b));
                let starts_in_order = is_ordered(graph, from, event);
                for &(to, second) in &outgoing {
                    let is_known =
                        graph.must.get(from, to) || starts_in_order && is_ordered(graph, event, to);
                    if !is_known && self.conditional.is_none_or(|it| it.compatible.get(from, to)) {
                        let path = self.algebra.and(first, second);
                        graph.add(&mut self.algebra, from, to, path);
                    }
                }
            }
        }
        graph.outgoing = outgoing;
    }
}

/// The position in `remaining` of an event of least cost.
fn cheapest(remaining: &[usize], costs: &[usize]) -> Option<usize> {
    let free = remaining.iter().rposition(|&event| costs[event] == 0);
    free.or_else(|| (0..remaining.len()).min_by_key(|&position| costs[remaining[position]]))
}

#[cfg(test)]
mod tests {
    use super::*;
    use crate::circuit::{Circuit, Lit};
    use crate::ground::Symbolic;
    use crate::qbf::{Assignment, Solver};
    use crate::source::Deadline;
    use crate::universe::Presence;

    const EVENTS: usize = 6;

    #[test]
    fn a_path_needs_the_events_that_it_passes() {
        let mut constant = 0;
        for seed in 0..300 {
            let (mut random, mut circuit) = (fastrand::Rng::with_seed(seed), Circuit::default());
            let (a, b) = (circuit.input(), circuit.input());
            let kinds = [Lit::TRUE, a, !a, b, circuit.and(a, b)];
            let guards = Vec::from_iter((0..EVENTS).map(|_| kinds[random.usize(..kinds.len())]));
            let worlds = [&[][..], &[a], &[b], &[a, b]]
                .map(|inputs| Assignment::from_iter(inputs.iter().map(|it| it.node())));
            let has =
                |world: &Assignment, event: usize| world.extended(&circuit).holds(guards[event]);
            let present =
                worlds.each_ref().map(|it| std::array::from_fn::<_, EVENTS, _>(|e| has(it, e)));
            let implies = |x: usize, y: usize| present.iter().all(|has| !has[x] || has[y]);
            let compatible = |x: usize, y: usize| present.iter().any(|has| has[x] && has[y]);
            let presence = Presence::new(guards.clone(), |_| false, implies, compatible);
            let mut edges = Bits::new(EVENTS, EVENTS);
            (0..7).for_each(|_| edges.set(random.usize(..EVENTS), random.usize(..EVENTS)));

            let (deadline, size_limit) = (Deadline::default(), usize::MAX);
            let (circuit, solver) = (&mut circuit, &mut Solver::new(deadline));
            let algebra =
                Symbolic { circuit, solver, choices: &[], constraints: &[], deadline, size_limit };
            let closure =
                Operators::new(algebra, &presence).closure(&Matrix::constant(edges.clone()));
            let closure = closure.unwrap();
            constant += usize::from(closure.is_constant());
            for (world, has) in worlds.iter().zip(present) {
                let (world, mut paths) = (world.extended(circuit), edges.clone());
                paths.close(|event| has[event]);
                for (from, to) in (0..EVENTS * EVENTS).map(|pair| (pair / EVENTS, pair % EVENTS)) {
                    let agrees = world.holds(closure.get(from, to)) == paths.get(from, to);
                    assert!(agrees || !has[from] || !has[to], "seed {seed}");
                }
            }
        }
        assert!((50..250).contains(&constant), "{constant}");
    }
}
