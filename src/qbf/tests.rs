//! The solver against truth tables, on random circuits.

use proptest::prelude::*;
use proptest::test_runner::{RngAlgorithm, TestRng};

use super::*;
use crate::circuit::{Chain, Gate};

const FREE_INPUTS: usize = 4;

/// A random formula over a few free inputs.
pub(super) struct Sample {
    pub circuit: Circuit,
    pub inputs: Vec<Lit>,
    pub root: Lit,
    random: TestRng,
}

#[derive(Clone, Copy)]
pub(super) enum Layer {
    Quantifier,
    Chain,
}

impl Sample {
    /// `layers` are the binders that nest in the formula, outermost first.
    pub fn new(seed: u32, layers: &[Layer]) -> Self {
        let mut circuit = Circuit::default();
        let inputs: Vec<Lit> = (0..FREE_INPUTS).map(|_| circuit.input()).collect();
        let random = TestRng::from_seed(RngAlgorithm::ChaCha, &seed.to_le_bytes().repeat(8));
        let mut sample = Self { circuit, inputs: inputs.clone(), root: Lit::TRUE, random };
        sample.root = sample.formula(&inputs, layers);
        sample
    }

    /// Every assignment of the free inputs, with the value of `lit` there.
    pub fn truth_table(&self, lit: Lit) -> Vec<(Assignment, bool)> {
        let nodes: Vec<Node> = self.inputs.iter().map(|input| input.node()).collect();
        let row = |row: u32| {
            let mut values = vec![false; self.circuit.len()];
            assign(&mut values, &nodes, row);
            let true_inputs = nodes.iter().copied().filter(|node| values[node.index()]);
            (true_inputs.collect(), truth(&self.circuit, lit, &mut values))
        };
        (0..1 << FREE_INPUTS).map(row).collect()
    }

    fn below(&mut self, bound: usize) -> usize {
        self.random.next_u32() as usize % bound
    }

    /// Favours the innermost inputs, so that binders matter.
    fn pick(&mut self, scope: &[Lit]) -> Lit {
        let index = self.below(scope.len()).max(self.below(scope.len()));
        scope[index].negated_if(self.below(2) == 0)
    }

    fn gates(&mut self, scope: &[Lit], depth: u32) -> Lit {
        if depth == 0 {
            return self.pick(scope);
        }
        let (a, b) = (self.gates(scope, depth - 1), self.gates(scope, depth - 1));
        match self.below(5) {
            0 | 1 => self.circuit.and(a, b),
            2 | 3 => self.circuit.or(a, b),
            _ => self.circuit.iff(a, b),
        }
    }

    fn formula(&mut self, scope: &[Lit], layers: &[Layer]) -> Lit {
        let bound = match layers {
            [] => return self.gates(scope, 3),
            [Layer::Quantifier, inner @ ..] => !self.quantifier(scope, inner),
            [Layer::Chain, inner @ ..] => self.chains(scope, inner),
        };
        let (a, b) = (self.gates(scope, 1), self.gates(scope, 2));
        if self.below(4) == 0 {
            return self.circuit.iff(b, bound);
        }
        let (then, otherwise) = (self.circuit.implies(a, bound), self.circuit.or(a, b));
        self.circuit.and(then, otherwise)
    }

    fn fresh(&mut self, count: usize) -> (Vec<Lit>, Vec<Node>) {
        (0..count).map(|_| self.circuit.input()).map(|lit| (lit, lit.node())).unzip()
    }

    fn quantifier(&mut self, scope: &[Lit], inner: &[Layer]) -> Lit {
        let count = 1 + self.below(2);
        let (lits, variables) = self.fresh(count);
        let body = self.formula(&[scope, &lits].concat(), inner);
        self.circuit.exists(variables, body)
    }

    /// Two chains of one step. An end of the second may depend on the first.
    fn chains(&mut self, scope: &[Lit], inner: &[Layer]) -> Lit {
        let width = if inner.is_empty() { 4 } else { 3 };
        let ((old, before), (new, after)) = (self.fresh(width), self.fresh(width));
        let step = self.formula(&[scope, &old, &new].concat(), inner);
        let chain = |this: &mut Self, scope: &[Lit]| {
            let [from, to] = [Lit::FALSE, Lit::TRUE].map(|usual| {
                (0..width)
                    .map(|_| if this.below(3) == 0 { this.pick(scope) } else { usual })
                    .collect()
            });
            this.circuit.chain(Chain {
                before: before.clone(),
                after: after.clone(),
                step,
                from,
                to,
            })
        };
        let first = chain(self, scope);
        let second = chain(self, &[scope, &[first]].concat());
        let selector = self.pick(scope);
        let arms = [self.circuit.and(selector, first), self.circuit.and(!selector, !second)];
        self.circuit.any(arms)
    }
}

fn assign(values: &mut [bool], inputs: &[Node], row: u32) {
    for (bit, input) in inputs.iter().enumerate() {
        values[input.index()] = row >> bit & 1 == 1;
    }
}

/// The meaning of a circuit, by trying everything.
fn truth(circuit: &Circuit, lit: Lit, values: &mut [bool]) -> bool {
    let value = match circuit.gate(lit.node()) {
        Gate::False => false,
        Gate::Input => values[lit.node().index()],
        Gate::And(operands) => operands.iter().all(|&operand| truth(circuit, operand, values)),
        Gate::Exists(exists) => (0..1 << exists.variables.len()).any(|row| {
            assign(values, &exists.variables, row);
            truth(circuit, exists.body, values)
        }),
        Gate::Chain(chain) => {
            let [from, to] = [&chain.from, &chain.to].map(|set| {
                set.iter()
                    .rev()
                    .fold(0, |row, &lit| row << 1 | u32::from(truth(circuit, lit, values)))
            });
            let mut reached = vec![from];
            for set in (from + 1..=to).filter(|set| set & !to == 0) {
                let mut links = reached.iter().filter(|&&earlier| earlier & !set == 0);
                if links.any(|&earlier| {
                    assign(values, &chain.before, earlier);
                    assign(values, &chain.after, set);
                    truth(circuit, chain.step, values)
                }) {
                    reached.push(set);
                }
            }
            reached.contains(&to)
        }
    };
    value != lit.is_negated()
}

/// Checks evaluation at every row, and lists the solutions of the formula and of its negation.
fn agrees_with_truth_tables(layers: &[Layer], samples: u32) {
    let mut contingent = 0;
    for seed in 0..samples {
        let mut sample = Sample::new(seed, layers);
        let table = sample.truth_table(sample.root);
        let mut solver = Solver::new(Deadline::default());
        for wanted in [true, false] {
            let mut rows: Vec<&Assignment> =
                table.iter().filter(|row| row.1 == wanted).map(|row| &row.0).collect();
            let mut goals = vec![sample.root.negated_if(!wanted)];
            while let Answer::Satisfiable(found) =
                solver.solve(&sample.circuit, &[], &goals, None).unwrap()
            {
                let cube = sample.inputs.iter().map(|&lit| lit.negated_if(!found.holds(lit)));
                let row = rows.iter().position(|row| cube.clone().all(|lit| row.holds(lit)));
                rows.swap_remove(row.unwrap_or_else(|| panic!("seed {seed}: not a solution")));
                goals.push(!sample.circuit.all(cube));
            }
            assert!(rows.is_empty(), "seed {seed}: a solution was missed");
        }
        for (assignment, value) in &table {
            let found = solver.evaluate(&sample.circuit, sample.root, assignment).unwrap();
            assert_eq!(found, *value, "seed {seed}");
        }
        contingent += u32::from(table.iter().any(|row| row.1 != table[0].1));
    }
    assert!(contingent > samples / 2, "most samples should be neither valid nor unsatisfiable");
}

#[test]
fn quantifiers_alternate_up_to_five_times() {
    for depth in 0..=6 {
        agrees_with_truth_tables(&vec![Layer::Quantifier; depth], 100);
    }
}

#[test]
fn chains_take_any_step() {
    agrees_with_truth_tables(&[Layer::Chain], 300);
    agrees_with_truth_tables(&[Layer::Chain, Layer::Quantifier, Layer::Quantifier], 100);
    agrees_with_truth_tables(&[Layer::Quantifier, Layer::Quantifier, Layer::Chain], 100);
}

#[test]
fn chains_nest() {
    agrees_with_truth_tables(&[Layer::Chain, Layer::Chain], 60);
    agrees_with_truth_tables(&[Layer::Chain, Layer::Quantifier, Layer::Chain], 40);
}

#[test]
fn a_choice_takes_exactly_one_option() {
    let mut circuit = Circuit::default();
    let choices = [1, 2, 5].map(|count| circuit.choice(count));
    let (mut solver, mut goals) = (Solver::new(Deadline::default()), Vec::new());
    while let Answer::Satisfiable(found) = solver.solve(&circuit, &choices, &goals, None).unwrap() {
        let options = choices.iter().flat_map(|choice| &choice.options).copied();
        let taken: Vec<Lit> = options.filter(|&option| found.holds(option)).collect();
        assert_eq!(taken.len(), choices.len());
        goals.push(!circuit.all(taken));
    }
    assert_eq!(goals.len(), 10);
}

fn pigeonhole(holes: usize) -> (Circuit, Vec<Choice>, Lit) {
    let mut circuit = Circuit::default();
    let pigeons: Vec<Choice> = (0..=holes).map(|_| circuit.choice(holes)).collect();
    let mut apart = Vec::new();
    for (index, first) in pigeons.iter().enumerate() {
        for second in &pigeons[..index] {
            let pairs = first.options.iter().zip(&second.options);
            apart.extend(pairs.map(|(&a, &b)| !circuit.and(a, b)));
        }
    }
    let goal = circuit.all(apart);
    (circuit, pigeons, goal)
}

#[test]
fn a_budget_limits_one_call() {
    let (circuit, pigeons, goal) = pigeonhole(6);
    let mut solver = Solver::new(Deadline::default());
    let mut solve = |budget| solver.solve(&circuit, &pigeons, &[goal], budget).unwrap();
    assert!(matches!(solve(Some(5)), Answer::OutOfBudget));
    assert!(matches!(solve(None), Answer::Unsatisfiable));
}

#[test]
fn a_deadline_stops_the_search() {
    let (circuit, pigeons, goal) = pigeonhole(20);
    let mut solver = Solver::new(Deadline::after(Some(std::time::Duration::from_millis(20))));
    assert_eq!(solver.solve(&circuit, &pigeons, &[goal], None).unwrap_err().message(), "timed out");
}
