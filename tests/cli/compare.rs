//! `compat/compare`, with a script that plays herd7's part.
#![cfg(unix)]

use std::fs::{self, Permissions};
use std::os::unix::fs::PermissionsExt;
use std::process::Command;

use crate::samples::{samples, store_buffering};
use crate::support::{Run, Sandbox, project_root};

const PRIDEMM: &str = env!("CARGO_BIN_EXE_pridemm");

/// Answers every test with the file beside it.
const RECORDED_TOOL: &str = r#"#!/bin/sh
for last; do :; done
if [ "$last" = -version ]; then echo 7.58; else cat "$last.log"; fi
"#;

fn compare(sandbox: &Sandbox, herd7: &str, arguments: &[&str]) -> Run {
    let mut command = Command::new(project_root().join("compat/compare"));
    command.current_dir(sandbox.path(".")).args(["--pridemm", PRIDEMM, "--herd7", herd7]);
    Run::of(command.args(arguments).args(["--", "-model", "strong.cat"]))
}

#[test]
fn differences_and_refusals_are_listed() {
    let sandbox = samples().file("recorded", RECORDED_TOOL).file("tests/refused.litmus", "ASL T");
    fs::set_permissions(sandbox.path("recorded"), Permissions::from_mode(0o755)).unwrap();
    sandbox.write("tests/refused.litmus.log", "Test T Allowed");
    for (name, model) in [("same", "strong.cat"), ("other", "weak.cat")] {
        let test = format!("tests/{name}.litmus");
        sandbox.write(&test, store_buffering("SB"));
        sandbox.write(&format!("{test}.log"), sandbox.run(&["-model", model, &test]).stdout);
    }

    let run = compare(&sandbox, "./recorded", &["tests"]);
    assert_eq!(run.status, Some(1));
    assert!(run.stdout.contains("tests/other.litmus: different\n"), "{run:#?}");
    assert!(run.stdout.contains("\n+Observation SB Never 0 3\n"));
    assert!(run.stdout.ends_with("\n1 same, 1 different, 1 answered only by herd7\n"));

    sandbox.write("known", "other.litmus a weaker model\nrefused.litmus ASL\n");
    let run = compare(&sandbox, "./recorded", &["--known", "known", "tests"]);
    assert!(run.success().ends_with("\n1 same, 2 known to differ\n"));
}

#[test]
fn pridemm_is_not_compared_with_itself() {
    assert!(compare(&samples(), PRIDEMM, &["SB.litmus"]).failure().contains("stand-in"));
}
