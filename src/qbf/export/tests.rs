//! Exports against truth tables, on random circuits.

use ahash::AHashMap;

use super::*;
use crate::circuit::{Circuit, Lit};
use crate::options::QbfFormat;
use crate::qbf::tests::{Layer, Sample};
use crate::qbf::{Answer, Solver};
use crate::source::Deadline;

/// Asks `decide` about random formulas, each at some rows of its truth table.
fn agrees_with_truth_tables(mut decide: impl FnMut(&Prenex) -> bool) {
    use Layer::{Chain, Quantifier};
    let shapes: [&[Layer]; 6] =
        [&[], &[Quantifier], &[Quantifier; 2], &[Quantifier; 4], &[Chain], &[Quantifier, Chain]];
    let mut seen = [0; 2];
    for (shape, layers) in shapes.into_iter().enumerate() {
        for seed in 0..12 {
            let mut sample = Sample::new(seed, layers);
            for (row, value) in sample.truth_table(sample.root).into_iter().step_by(5) {
                let cube = sample.inputs.iter().map(|&lit| lit.negated_if(!row.holds(lit)));
                let root = sample.circuit.all(cube.chain([sample.root]));
                let formula = Prenex::new(&sample.circuit, root).unwrap();
                assert_eq!(decide(&formula), value, "shape {shape}, seed {seed}");
                seen[usize::from(value)] += 1;
            }
        }
    }
    assert!(seen.iter().all(|&count| count > 50), "both verdicts should be common");
}

fn decide_qcir(text: &str) -> bool {
    let mut circuit = Circuit::default();
    let mut lits: AHashMap<i64, Lit> = AHashMap::new();
    let (mut prefix, mut output) = (Vec::new(), 0);
    for line in text.lines().skip(1) {
        let (head, list) = line.trim_end_matches(')').split_once('(').unwrap();
        let numbers: Vec<i64> = list.split(", ").map(|number| number.parse().unwrap()).collect();
        if let Some(gate) = head.strip_suffix(" = and") {
            let lit = circuit.all(numbers.iter().map(|it| lits[&it.abs()].negated_if(*it < 0)));
            lits.insert(gate.parse().unwrap(), lit);
        } else if head == "output" {
            output = numbers[0];
        } else {
            lits.extend(numbers.iter().map(|&number| (number, circuit.input())));
            prefix.push((head == "forall", numbers.iter().map(|it| lits[it].node()).collect()));
        }
    }
    let root = prefix.into_iter().rev().fold(lits[&output], |body, (universal, variables)| {
        circuit.exists(variables, body.negated_if(universal)).negated_if(universal)
    });
    let answer = Solver::new(Deadline::default()).solve(&circuit, &[], &[root], None).unwrap();
    matches!(answer, Answer::Satisfiable(_))
}

#[test]
fn qcir_means_what_the_circuit_does() {
    agrees_with_truth_tables(|formula| decide_qcir(&formula.text(QbfFormat::Qcir)));
}

#[test]
#[ignore = "needs depqbf"]
fn depqbf_agrees_on_qdimacs() {
    let solver = OutsideSolver::new("depqbf", QbfFormat::Qdimacs).unwrap();
    agrees_with_truth_tables(|formula| solver.decide(formula, Deadline::default()).unwrap());
}
