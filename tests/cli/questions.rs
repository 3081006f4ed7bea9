//! Comparing two models, on given tests and on one that is searched for.

use serde_json::Value;

use crate::samples::{STRONG, samples};
use crate::support::{Run, Sandbox, pridemm};

const TSO: &str = "\"TSO\"\ninclude \"cos.cat\"\nacyclic po-loc | rf | co | fr\n\
                   acyclic po & (M * M) \\ (W * R) | FENCED | rfe | co | fr\n";

fn search(old: &str, new: &str, options: &[&str]) -> (Run, Sandbox) {
    let sandbox = Sandbox::new().file("old.cat", old).file("new.cat", new).file("found/.keep", "");
    let models = ["-model", "old.cat", "-compare", "new.cat", "-o", "found", "-search"];
    (sandbox.run(&[&models, options].concat()), sandbox)
}

#[test]
fn only_the_tests_that_differ_are_printed() {
    let run = pridemm(&[
        "-model",
        "sc.cat",
        "-compare",
        "ra.cat",
        "litmus/MP.litmus",
        "litmus/SB.litmus",
    ]);
    let expected = "Test SB differs (litmus/SB.litmus)\n  old: No, Never\n  new: Ok, Sometimes\n  \
                    gained: 0:r0=0; 1:r0=0;\n\n";
    assert_eq!((run.status, &*run.stdout), (Some(1), expected));
    assert_eq!(
        pridemm(&["-model", "sc.cat", "-compare", "ra.cat", "litmus/MP.litmus"]).success(),
        ""
    );
}

#[test]
fn a_lost_state_is_explained_by_the_new_model() {
    let run = samples().run(&[
        "-model",
        "weak.cat",
        "-compare",
        "strong.cat",
        "-explain",
        "-json",
        "SB.litmus",
    ]);
    let result: Value = serde_json::from_str(&run.stdout).unwrap();
    assert_eq!(result["lost"], serde_json::json!([{ "0:r0": 0, "1:r0": 0 }]));
    assert_eq!(result["reasons"][0]["model"], "new");
    assert!(
        result["reasons"][0]["explanation"].as_str().unwrap().contains("fails order"),
        "{run:?}"
    );
}

#[test]
fn second_order_models_are_compared() {
    let run =
        pridemm(&["-model", "jr-acyclic.cat", "-compare", "jr.cat", "litmus/LB+false-ctrl.litmus"]);
    assert!(run.stdout.contains("gained: 0:r0=1; 1:r0=1;"), "{run:?}");
}

#[test]
fn each_model_finds_its_includes_in_its_own_folder() {
    let model = "\"M\"\ninclude \"rules.cat\"\n";
    let sandbox = samples().file("a/m.cat", model).file("b/m.cat", model).file("rules.cat", STRONG);
    let sandbox = sandbox.file("a/rules.cat", STRONG).file("b/rules.cat", "\"None\"\n");
    let run = sandbox.run(&["-model", "a/m.cat", "-compare", "b/m.cat", "SB.litmus"]);
    assert!(run.stdout.contains("gained: 0:r0=0; 1:r0=0;"), "{run:?}");
}

#[test]
fn the_smallest_test_is_found_and_written_in_each_language() {
    let (old, new) = (TSO.replace("FENCED", "[M] ; fencerel(F) ; [M]"), TSO.replace("FENCED", "0"));
    let without_updates = |model: &str| format!("{model}empty rmw\nempty R & W\n");
    for (language, name) in [
        ("X86", "SB+lfences"),
        ("X86_64", "SB+lfences"),
        ("PPC", "SB+isyncs"),
        ("ARM", "SB+isbs"),
        ("AArch64", "SB+isbs"),
        ("RISCV", "SB+fence.is"),
        ("LISA", "SB+fs"),
        ("C", "SB+fence.acqs"),
    ] {
        let (run, sandbox) =
            search(&without_updates(&old), &without_updates(&new), &[language, "-json"]);
        assert_eq!(run.status, Some(1), "{run:?}");
        let test = &serde_json::from_str::<Value>(&run.stdout).unwrap()["test"];
        assert_eq!((&test["size"], &test["allowed_by"]), (&4.into(), &"new".into()), "{run:?}");
        let (found, file) = (test["name"].as_str().unwrap(), test["file"].as_str().unwrap());
        assert!(found == name || found.starts_with("R+"), "{found}");
        assert_eq!(file, format!("found/{found}.litmus"));
        let is_never = |model| sandbox.run(&["-model", model, file]).success().contains(" Never ");
        assert_eq!([is_never("old.cat"), is_never("new.cat")], [true, false]);
    }
}

#[test]
fn every_dependency_is_searched_in_every_language_that_has_it() {
    for language in ["AArch64", "ARM", "C", "LISA", "PPC", "RISCV"] {
        // A test on one location is as small as one on two.
        for (relation, names) in [
            ("addr ; [R]", ["RR+addr", "CoRR+addr"]),
            ("data", ["RW+data", "CoRW1+data"]),
            ("ctrl ; [R]", ["RR+ctrl", "CoRR+ctrl"]),
        ] {
            let new = format!("\"M\"\nempty {relation}\n");
            let (run, _) = search("\"None\"\n", &new, &[language, "-size", "2"]);
            let is_found = |name| run.stdout.starts_with(&format!("{language} {name}\n"));
            assert!(names.into_iter().any(is_found), "{run:?}");
        }
    }
}

#[test]
fn critical_sections_of_the_kernel_are_searched() {
    let macros = "READ_ONCE(p) __load{once}(p)\nWRITE_ONCE(p, v) { __store{once}(p, v); }
        spin_lock(p) { __lock(p); }\nspin_unlock(p) { __unlock(p); }
        rcu_read_lock() { __fence{enter}; }\nrcu_read_unlock() { __fence{leave}; }";
    let sandbox = Sandbox::new().file("none.cat", "\"None\"\n").file("k.def", macros);
    for (check, call) in [("empty UL", "spin_unlock(sl);"), ("empty F", "rcu_read_lock();")] {
        sandbox.write("new.cat", format!("\"M\"\n{check}\n"));
        let options = ["-macros", "k.def", "-model", "none.cat"];
        let run = sandbox.run(&[&options[..], &["-compare", "new.cat", "-search", "C"]].concat());
        assert!(run.status == Some(1) && run.stdout.contains(call), "{run:?}");
    }
}

#[test]
fn a_rewording_is_proved_to_change_nothing() {
    let reworded =
        STRONG.replace("acyclic po | rf | co | fr", "irreflexive (fr | po ; rf? | rf | co)+");
    let (run, _) = search(STRONG, &reworded, &["RISCV", "-size", "3"]);
    let proof = run.success();
    assert!(proof.starts_with("No RISCV test of at most 3 reads and writes"), "{proof}");
    assert!(["amoswap.w", "fence rw,rw", "address, data"].iter().all(|it| proof.contains(it)));
}

#[test]
fn a_search_that_times_out_says_how_far_it_came() {
    let (run, _) = search(STRONG, STRONG, &["X86", "-timeout", "0.000001"]);
    assert!(run.failure().contains("timed out") && run.stdout.contains("up to 0"), "{run:?}");
}

#[test]
fn a_model_that_cannot_be_searched_is_refused_in_place() {
    for (model, reason) in [
        ("\"M\" second-order\nholds empty conflict\n", "event structure"),
        ("\"M\"\nempty match R with || {} -> 0 || e ++ _ -> po end\n", "apart"),
    ] {
        let message = search(STRONG, model, &["X86"]).0.failure();
        assert!(message.contains(reason) && message.contains("new.cat:2:"), "{message}");
    }
}

#[test]
fn options_that_do_not_go_together_are_refused() {
    for (options, complaint) in [
        (&["-search", "X86"][..], "needs a second model"),
        (&["-compare", "ra.cat", "-search", "X86", "-size", "99"], "the limit is 9"),
        (&["-compare", "ra.cat", "-search", "MIPS"], "cannot write `MIPS`"),
        (&["-compare", "ra.cat", "-fix", "litmus/SB.litmus"], "only one of"),
    ] {
        assert!(pridemm(options).failure().contains(complaint), "{options:?}");
    }
}
