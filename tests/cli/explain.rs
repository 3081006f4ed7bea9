//! `-explain`.

use crate::support::{Run, Sandbox, classic, pridemm};

fn explanation(run: Run) -> String {
    let log = run.success();
    log[log.find("Explanation ").unwrap()..].to_owned()
}

fn bundled(model: &str, test: &str) -> String {
    explanation(pridemm(&["-explain", "-model", model, &format!("litmus/{test}.litmus")]))
}

fn own(model: &str, test: &str) -> String {
    let sandbox = Sandbox::new().file("m.cat", model).file("t.litmus", test);
    explanation(sandbox.run(&["-explain", "-model", "m.cat", "t.litmus"]))
}

#[test]
fn an_allowed_outcome_has_a_witness_and_a_race_has_its_pair() {
    insta::assert_snapshot!(bundled("rc11.cat", "MP+race"));
}

#[test]
fn a_cycle_is_traced_through_definitions() {
    insta::assert_snapshot!(bundled("rc11.cat", "MP+rel+acq"));
}

#[test]
fn a_cycle_is_traced_through_recursion() {
    let model = "include \"cos.cat\"
let rec seen = rf | after ; rf
and after = seen ; po
irreflexive after ; fr as causality";
    insta::assert_snapshot!(own(model, &classic("WRC")));
}

#[test]
fn a_justified_outcome_has_its_chain() {
    insta::assert_snapshot!(bundled("jr.cat", "LB+false-ctrl"));
    assert!(bundled("jr.cat", "LB+ctrl").contains("No chain of steps leads all the way."));
}

#[test]
fn three_candidates_are_shown_and_all_are_counted() {
    let model = "include \"cos.cat\"\nacyclic po | rf\nempty rmw & (fre ; coe) as atomic";
    let text = own(model, &classic("Counter"));
    assert!(text.contains("Candidate 3 fails") && !text.contains("Candidate 4"), "{text}");
    assert!(text.ends_with("they fail:\n      4  atomic (m.cat:3)\n\n"), "{text}");
}

#[test]
fn a_check_before_the_choice_of_coherence_gets_the_blame() {
    let text = own("include \"cos-opt.cat\"", &classic("CoWW"));
    assert!(text.contains("Candidate 1 fails ConsCo"), "{text}");
}

#[test]
fn a_choice_without_options_gets_the_blame() {
    let text = own("with o from linearisations(M, po | rf)", &classic("LB"));
    assert!(text.contains("o (m.cat:1) has nothing to choose from"), "{text}");
}

#[test]
fn a_model_that_splits_into_cases_counts_each_candidate_once() {
    let model = "include \"cos.cat\"
acyclic po | rf | fr as first
with x from {0, po}
empty match rf \\ loc | rf & (IW * _) with {} -> 0 || _ ++ rest -> rest \\ rf end";
    let text = own(model, &classic("SB"));
    assert!(text.contains("One candidate would") && text.contains("fails first"), "{text}");
}

#[test]
fn an_impossible_outcome_is_not_blamed_on_the_model() {
    let text = own("acyclic po | rf", &classic("SB").replace("0:r0=0", "0:r0=7"));
    assert!(text.contains("No candidate execution would satisfy the proposition."), "{text}");
}

#[test]
fn forall_is_explained_by_a_counterexample() {
    let text = own("acyclic po | rf", &classic("CoWW").replace("exists (x=1)", "forall (x=2)"));
    assert!(text.contains("allows an execution to break the proposition"), "{text}");
}

#[test]
fn a_flag_is_explained() {
    let text = own("flag ~empty range(rfe) \\ range([IW] ; rf) as heard", &classic("MP"));
    assert!(
        text.contains("raises a flag, by heard (m.cat:1)") && text.contains("The set has c."),
        "{text}"
    );
}

#[test]
fn the_result_comes_first_and_is_unchanged() {
    let arguments = ["-model", "sc.cat", "litmus/SB.litmus"];
    let explained = pridemm(&[&arguments[..], &["-explain"]].concat()).success();
    assert_eq!(explained, pridemm(&arguments).success() + &bundled("sc.cat", "SB"));
    let json = pridemm(&[&arguments[..], &["-explain", "-json"]].concat()).success();
    let json: serde_json::Value = serde_json::from_str(&json).unwrap();
    assert!(json["explanation"].as_str().unwrap().contains("b --fr--> c"));
}
