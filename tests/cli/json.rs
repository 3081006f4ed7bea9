//! `-json`

use serde_json::{Value, json};

use crate::samples::samples;
use crate::support::Run;

fn objects(run: &Run) -> Vec<Value> {
    run.stdout.lines().map(|line| serde_json::from_str(line).unwrap()).collect()
}

#[test]
fn each_test_gives_one_object_on_one_line() {
    let run = samples().file("bad.litmus", "LISA Bad\n{ x=1 y=2 }").run(&[
        "-json",
        "-showtime",
        "false",
        "-model",
        "rc11.cat",
        "race.litmus",
        "bad.litmus",
    ]);
    assert!(run.failure().contains("bad.litmus:2:7"));
    assert_eq!(objects(&run).len(), 2);
    insta::assert_snapshot!(run.stdout);
}

#[test]
fn values_keep_their_types() {
    let test = "X86_64 Values
{ uint64_t big=0xffffffffffffffff; int small=-3; int v[2]={1,2}; int *p=&small; }
 P0     ;
 mfence ;
locations [big; small; v; p;]";
    let run = samples().file("values.litmus", test).run(&["-json", "values.litmus"]);
    let state = json!({ "big": u64::MAX, "small": -3, "v": [1, 2], "p": "small" });
    assert_eq!(objects(&run)[0]["states"], json!([state]));
    assert!(objects(&run)[0]["seconds"].is_f64());
}

#[test]
fn names_stay_text() {
    let name = "a\\\u{e9}\u{1b}{x}";
    let run = samples().file("renamings", format!("SB \"{name}\"")).run(&[
        "-json",
        "-model",
        "weak.cat",
        "-rename",
        "renamings",
        "SB.litmus",
        "no\"\nfile",
    ]);
    let objects = objects(&run);
    assert_eq!((&objects[0]["name"], &objects[1]["file"]), (&json!(name), &json!("no\"\nfile")));
}

#[test]
fn json_and_snapshots_exclude_each_other() {
    let errors = samples().run(&["-json", "-expect", "check", "SB.litmus"]).failure();
    assert!(errors.contains("give only one of"));
}
