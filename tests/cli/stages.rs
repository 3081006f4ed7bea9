//! `-dump` and `-solver`.

use crate::support::{Run, Sandbox, classic, pridemm};

fn dump(stage: &str, model: &str) -> String {
    pridemm(&["-dump", stage, "-model", model, "litmus/LB+ctrl.litmus"]).success()
}

#[test]
fn the_structure_and_the_formula_are_readable() {
    insta::assert_snapshot!("structure", dump("structure", "jr.cat"));
    insta::assert_snapshot!("formula", dump("formula", "jr.cat"));
}

#[test]
fn exports_have_their_headers_and_alternate() {
    let (qcir, qdimacs) = (dump("qcir", "jr.cat"), dump("qdimacs", "jr.cat"));
    assert!(qcir.starts_with("#QCIR-G14") && qcir.contains("\nforall("));
    assert!(qdimacs.starts_with("p cnf ") && qdimacs.contains("\na "));
}

/// Runs SB with a shell script for a solver.
fn with_solver(script: &str, options: &[&str]) -> Run {
    let sandbox = Sandbox::new().file("solver", script).file("SB.litmus", classic("SB"));
    sandbox.run(&[options, &["-model", "ra.cat", "-solver", "sh solver", "SB.litmus"]].concat())
}

#[test]
fn the_solver_gets_the_format_and_gives_the_verdict() {
    let is_qcir = "grep -q QCIR \"$1\" && exit 10; echo 's cnf 0'";
    assert!(with_solver(is_qcir, &["-solver-format", "qcir"]).success().contains("\nOk\n"));
    assert!(with_solver(is_qcir, &[]).success().contains("\nNo\n"));
}

#[test]
fn a_broken_solver_gives_no_verdict() {
    for (script, complaint) in [
        ("true", "gave no verdict"),
        ("echo SAT; kill -9 $$", "failed"),
        ("echo UNSAT; exit 10", "gave both verdicts"),
    ] {
        let run = with_solver(script, &[]);
        assert!(run.failure().contains(complaint) && run.stdout.is_empty(), "{run:?}");
    }
}

#[test]
fn an_assertion_binds_forbidden_candidates_under_an_outside_solver_too() {
    let model = "\"M\"\nassert empty rfe\nempty rfe\n";
    let sandbox = Sandbox::new().file("solver", "exit 10").file("m.cat", model);
    sandbox.write("SB.litmus", classic("SB"));
    let run = sandbox.run(&["-model", "m.cat", "-solver", "sh solver", "SB.litmus"]);
    assert!(run.failure().contains("this assertion fails"), "{run:?}");
}

#[test]
fn the_command_meets_no_shell() {
    let sandbox = Sandbox::new().file("SB.litmus", classic("SB"));
    let run = sandbox.run(&["-model", "ra.cat", "-solver", "true; touch made", "SB.litmus"]);
    assert!(run.failure().contains("cannot run the solver `true;`"), "{run:?}");
    assert!(!sandbox.path("made").exists());
}

#[test]
#[ignore = "needs depqbf"]
fn depqbf_agrees_with_our_solver() {
    let alternating = "\"Alternating\" second-order
holds forall X subset R : exists Y subset W \\ IW : range([Y] ; rf) = X";
    let sandbox = Sandbox::new().file("alternating.cat", alternating);
    for model in ["ra.cat", "ra-sentence.cat", "jr-acyclic.cat", "alternating.cat"] {
        let verdicts = ["SB", "MP", "LB", "LB+ctrl", "CoRR"].map(|test| {
            sandbox.write("t.litmus", classic(test));
            let [ours, theirs] = [&[][..], &["-solver", "depqbf"]].map(|options| {
                let run = sandbox.run(&[options, &["-model", model, "t.litmus"]].concat());
                run.success().contains("\nOk\n")
            });
            assert_eq!(ours, theirs, "{model} on {test}");
            ours
        });
        assert!(verdicts.contains(&true) && verdicts.contains(&false), "{model}");
    }
}
