//! Past each stated limit comes a refusal, and not a crash or a hang.

use std::fs::File;

use crate::samples::{samples, store_buffering};
use crate::support::Sandbox;

#[track_caller]
fn assert_refused(sandbox: &Sandbox, arguments: &[&str], place: &str, complaint: &str) {
    let errors = sandbox.run(arguments).failure();
    let start: String = errors.chars().take(2000).collect();
    assert!(errors.contains(place) && errors.contains(complaint), "{start}");
}

#[track_caller]
fn assert_model_refused(body: &str, complaint: &str) {
    let sandbox = samples().file("model.cat", format!("\"Model\"\n{body}"));
    assert_refused(&sandbox, &["-model", "model.cat", "SB.litmus"], "model.cat:", complaint);
}

#[track_caller]
fn assert_test_refused(options: &[&str], test: &str, complaint: &str) {
    let arguments = [&["-model", "weak.cat"], options, &["test"]].concat();
    assert_refused(&samples().file("test", test), &arguments, "test:", complaint);
}

fn nested(open: &str, core: &str, close: &str) -> String {
    format!("{}{core}{}", open.repeat(20_000), close.repeat(20_000))
}

fn c_thread(body: &str) -> String {
    format!("C T\n{{}}\nP0(int *x) {{\n{body}\n}}\nexists x=1")
}

#[test]
fn file_size() {
    let sandbox = samples();
    File::create(sandbox.path("huge")).unwrap().set_len(1 << 30).unwrap();
    assert_refused(&sandbox, &["huge"], "huge", "larger than the limit of 64 MB");
}

#[test]
fn nesting_in_tests() {
    let condition = store_buffering("T").replace("0:r0=0", &nested("(", "x=1", ")"));
    assert_test_refused(&[], &condition, "more than 200");
    assert_test_refused(&[], &c_thread(&nested("if (*x) {", "", "}")), "more than 200");
    assert_test_refused(&[], &c_thread(&nested("", "*x = 1", " + 1\n")), "more than 200");
}

#[test]
fn nesting_in_models() {
    assert_model_refused(&format!("empty {}", nested("~(", "po", ")")), "more than 256");
    assert_model_refused(&nested("forall e in W do\n", "", "end\n"), "more than 256");
}

#[test]
fn nesting_of_files() {
    let sandbox = samples();
    for level in 0..1100 {
        let next = level + 1;
        sandbox.write(&format!("@{level}"), format!("@{next}"));
        sandbox.write(&format!("{level}.cfg"), format!("conf {next}.cfg"));
        sandbox.write(&format!("{level}.cat"), format!("\"Level\"\ninclude \"{next}.cat\""));
    }
    assert_refused(&sandbox, &["@0"], "@63:1", "more than 64 deep");
    assert_refused(&sandbox, &["-conf", "0.cfg", "SB.litmus"], "63.cfg:1", "more than 64 deep");
    assert_refused(&sandbox, &["-model", "0.cat", "SB.litmus"], ".cat:2", "more than 1000 files");
}

#[test]
fn an_include_cycle() {
    assert_model_refused("include \"model.cat\"", "includes itself");
}

#[test]
fn endless_recursion() {
    assert_model_refused("let rec f x = f x\nempty f(po)", "more than 100000 deep");
    assert_model_refused("let rec s = {s}", "not settled after 1000 rounds");
    assert_model_refused("let rec s = s ++ s", "not settled at 1000000 values");
}

#[test]
fn macro_expansion() {
    let doubling: String = (0..40).map(|n| format!("M{n}(X) M{}(X + X)\n", n + 1)).collect();
    for (macros, complaint) in [
        ("M0(X) M0(X)".to_owned(), "more than 200 levels"),
        (doubling + "M40(X) X", "more than 200000 terms"),
    ] {
        let sandbox = samples().file("my.def", macros).file("test", c_thread("*x = M0(1);"));
        assert_refused(&sandbox, &["-macros", "my.def", "test"], "test", complaint);
    }
}

#[test]
fn unrolling_and_events() {
    let spin = "LISA T\n{}\nP0;\nL: r[] r0 x;\nb[] r0 L;\nexists x=1";
    assert_test_refused(&["-unroll", "4000000000"], spin, "more than 20000 events");
    let idle = c_thread("while (1) {}");
    assert_test_refused(&["-unroll", "4000000000"], &idle, "more than 20000 events");
    let array = store_buffering("T").replace("x=0", "int x[2000000000]");
    assert_test_refused(&[], &array, "20000 elements");
}

#[test]
fn events_in_one_order() {
    let test = format!("LISA T\n{{}}\nP0;\n{}exists x=1", "w[] x 1;\n".repeat(400));
    let sandbox = Sandbox::new().file("test", test);
    assert_refused(&sandbox, &["-model", "sc.cat", "test"], "cos.cat:", "more than 400 events");
}

#[test]
fn values_of_one_expression() {
    let doubling = "r = 2 * r + *x;\n".repeat(13);
    assert_test_refused(&[], &c_thread(&format!("*x = 1;\n{doubling}")), "more than 4096 values");
}
