//! Snapshot-testing a model with `-expect`.

use crate::samples::samples;
use crate::support::{Run, Sandbox};

fn expect(sandbox: &Sandbox, mode: &str, model: &str, tests: &[&str]) -> Run {
    sandbox.run(&[&["-expect", mode, "-model", model], tests].concat())
}

#[test]
fn promoted_results_pass_until_the_model_changes() {
    let (sandbox, tests) = (samples(), ["SB.litmus"]);
    let missing = expect(&sandbox, "check", "strong.cat", &tests);
    assert_eq!(missing.status, Some(1));
    assert!(missing.stdout.starts_with("missing SB.litmus.expected\n"), "{}", missing.stdout);

    expect(&sandbox, "promote", "strong.cat", &tests).success();
    let snapshot = sandbox.read("SB.litmus.expected");
    assert_eq!(snapshot, sandbox.run(&["-model", "strong.cat", "SB.litmus"]).success());
    let same = expect(&sandbox, "check", "strong.cat", &tests);
    assert_eq!(same.success(), "1 unchanged, 0 changed, 0 missing, 0 in error\n");

    let changed = expect(&sandbox, "check", "weak.cat", &tests);
    assert_eq!(changed.status, Some(1));
    insta::assert_snapshot!(changed.stdout);
    assert_eq!(sandbox.read("SB.litmus.expected"), snapshot);

    expect(&sandbox, "promote", "weak.cat", &tests).success();
    expect(&sandbox, "check", "weak.cat", &tests).success();
}

#[test]
fn a_saved_log_serves_as_a_snapshot() {
    let sandbox = samples();
    let log = sandbox.run(&["-model", "strong.cat", "SB.litmus"]).stdout;
    assert!(log.contains("\nTime SB "));
    sandbox
        .write("SB.litmus.expected", format!("\u{feff}{}", log.trim_end().replace('\n', "\r\n")));
    expect(&sandbox, "check", "strong.cat", &["SB.litmus"]).success();
}

#[test]
fn an_error_never_replaces_a_snapshot() {
    let sandbox = samples().file("bad.litmus", "LISA").file("bad.litmus.expected", "kept");
    let run = expect(&sandbox, "promote", "strong.cat", &["bad.litmus", "SB.litmus"]);
    run.failure();
    assert!(run.stdout.ends_with("0 unchanged, 0 rewritten, 1 created, 1 in error\n"));
    assert_eq!(sandbox.read("bad.litmus.expected"), "kept");
}

#[test]
fn a_test_may_be_expected_to_fail() {
    let sandbox = samples().file("bad.litmus", "LISA");
    expect(&sandbox, "check", "strong.cat", &["bad.litmus"]).failure();
    sandbox.write("bad.litmus.expected-failure", "");
    expect(&sandbox, "check", "strong.cat", &["bad.litmus"]).success();

    sandbox.write("SB.litmus.expected-failure", "");
    assert_eq!(expect(&sandbox, "check", "strong.cat", &["SB.litmus"]).status, Some(1));
}

#[test]
fn a_snapshot_lies_beside_its_file_whatever_the_test_is_called() {
    let sandbox = samples().file("dir/odd.litmus", crate::samples::store_buffering("../../escape"));
    let run = expect(&sandbox, "promote", "strong.cat", &["dir/odd.litmus"]);
    assert!(run.success().starts_with("created dir/odd.litmus.expected\n"));
    assert_eq!(std::fs::read_dir(sandbox.path("dir")).unwrap().count(), 2);
}
