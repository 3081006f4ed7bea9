//! Second-order CAT, and the bundled models that are written in it.

use crate::support::{Run, Sandbox, classic, on_tests_in, pridemm, project_root, summary};

fn run(model: &str, test: &str, options: &[&str]) -> Run {
    let sandbox = Sandbox::new().file("m.cat", model).file("t.litmus", test);
    sandbox.run(&[options, &["-model", "m.cat", "t.litmus"]].concat())
}

fn second_order(body: &str, test: &str) -> Run {
    run(&format!("\"t\" second-order\n{body}"), &classic(test), &[])
}

fn is_allowed(model: &str, test: &str) -> bool {
    let log = pridemm(&["-model", model, &format!("litmus/{test}.litmus")]).success();
    log.contains("\nOk\n")
}

#[test]
fn a_false_dependency_tells_jr_from_its_rivals() {
    let verdicts =
        |test| ["jr.cat", "jr-acyclic.cat", "rc11.cat"].map(|model| is_allowed(model, test));
    assert_eq!(verdicts("LB+false-ctrl"), [true, false, false]);
    assert_eq!(verdicts("LB+ctrl"), [false; 3]);
}

#[test]
fn the_causality_tests() {
    let allowed = |number: &u32| {
        let test = format!("litmus/causality/TC{number}.litmus");
        // Test 9 takes it as known that no read returns 2.
        let values: &[&str] = if *number == 9 { &["-values", "0,1"] } else { &[] };
        pridemm(&[values, &["-model", "jr.cat", &test]].concat()).success().contains("\nOk\n")
    };
    let numbers = (1..=11).chain(13..=18);
    assert_eq!(Vec::from_iter(numbers.filter(allowed)), [1, 2, 6, 8, 9, 16, 17, 18]);
    for model in ["jr", "jr-acyclic"] {
        let run = on_tests_in("litmus/causality", &["-model", &format!("{model}.cat")]);
        insta::assert_snapshot!(model, summary(&run.success()));
    }
}

#[test]
fn the_sentences_mean_what_the_plain_models_do_on_both_universes() {
    let sandbox = Sandbox::new();
    // Naming the event structure is what makes a model run on it.
    let unfolded = |model: &str| {
        let body = format!("include \"{model}\"\nholds _ subset events");
        sandbox.write(&format!("unfolded-{model}"), format!("\"u\" second-order\n{body}"));
        sandbox.path(&format!("unfolded-{model}")).to_str().unwrap().to_owned()
    };
    for (plain, sentence) in [("sc.cat", "sc-sentence.cat"), ("ra.cat", "ra-sentence.cat")] {
        let expected = on_tests_in("litmus", &["-model", plain]).success();
        for model in [sentence, &unfolded(sentence), &unfolded(plain)] {
            assert_eq!(on_tests_in("litmus", &["-model", model]).success(), expected, "{model}");
        }
    }
}

#[test]
fn both_universes_agree_in_every_language() {
    let merged = "include \"sc.cat\"\nacyclic po | rf | rmw";
    let unfolded = &format!("\"u\" second-order\n{merged}\nholds _ subset events");
    let c = "C T\n{}\nP0(int* x, int* y) { int r = *x; if (r == 1) *y = 2; else *y = 3; }
P1(int* x, int* y) { *x = 1; int s = *y; }\nexists (0:r=1 /\\ 1:s=2)";
    let x86 = "X86 T\n{ 0:EAX=2; }\n P0 | P1 ;\n XCHG [x],EAX | MOV [x],$1 ;\nexists (0:EAX=1)";
    let files = [
        "litmus/ppc/MP+lwsync+ctrl",
        "litmus/arm/MP+dmb+conditional",
        "litmus/riscv/LB+sc-status",
        "litmus/mips/MP",
        "litmus/bpf/LB+ctrls",
        "tests/cli/aarch64/compare-and-swap",
    ];
    let read = |file| std::fs::read_to_string(project_root().join(format!("{file}.litmus")));
    for test in files.map(|file| read(file).unwrap()).iter().map(String::as_str).chain([c, x86]) {
        assert_eq!(run(unfolded, test, &[]).success(), run(merged, test, &[]).success());
    }
}

#[test]
fn formulas_mean_what_they_say() {
    // Of the four executions of SB, in one no read sees the other thread, and in one both do.
    let cases = [
        ("forall r in R : empty [W \\ IW] ; rf ; [{r}]", 1),
        ("exists r in R : empty [W \\ IW] ; rf ; [{r}]", 3),
        ("exists X subset R : X = range([IW] ; rf) /\\ not empty X", 3),
        ("forall X subset R : exists Y subset W \\ IW : range([Y] ; rf) = X", 1),
        ("exists r subset W * R : forall s subset rf : s subset r /\\ empty [IW] ; r", 1),
        ("empty [IW] ; rf <=> empty [W \\ IW] ; rf", 2),
        ("empty po => empty po => empty rf", 4),
        ("chain((fun (P, Q) -> Q \\ P subset range([P] ; rf)), IW, IW | R)", 1),
        ("chain((fun (P, Q) -> empty po), R, R)", 4),
        ("chain((fun (P, Q) -> P = P), R, W)", 0),
    ];
    for (formula, executions) in cases {
        let run = second_order(&format!("holds {formula}"), "SB");
        run.success();
        let counts = run.observations()[0].split(' ').skip(2).map(|n| n.parse::<u32>().unwrap());
        assert_eq!(counts.sum::<u32>(), executions, "{formula}");
    }
}

#[test]
fn holds_is_a_check_like_any_other() {
    let model = "\"t\" second-order\nholds empty po as never";
    assert_eq!(run(model, &classic("SB"), &[]).observations(), ["SB Never 0 0"]);
    let skipped = run(model, &classic("SB"), &["-skipcheck", "never"]);
    assert_eq!(skipped.observations(), ["SB Sometimes 1 3"]);
    let undefined = second_order("undefined_unless holds empty po as never", "SB").success();
    assert!(undefined.contains("\nUndef\n"), "{undefined}");
}

#[test]
fn a_plain_file_keeps_the_new_words_as_names() {
    let model = "let holds = po\nlet exists = rf\nlet order = holds | exists\nacyclic order";
    assert_eq!(run(model, &classic("LB"), &[]).observations(), ["LB Never 0 3"]);
}

#[test]
fn type_errors_are_located() {
    let mistakes = [
        "holds exists x in po : empty R",
        "acyclic po | (empty rf)",
        "holds po",
        "holds R subset po",
        "holds chain((fun (P, Q) -> P), R, W)",
    ];
    let mut messages: Vec<String> =
        mistakes.iter().map(|body| second_order(body, "SB").failure()).collect();
    messages.push(run("holds exists X subset R : empty X", &classic("SB"), &[]).failure());
    insta::assert_snapshot!(messages.concat());
}

const INCREMENT: &str =
    "LISA T\n{}\n P0 ;\n r[] r0 x ;\n mov r1 (add r0 1) ;\n w[] x r1 ;\nexists (x=1)";

#[test]
fn values_that_do_not_settle_are_cut_with_a_warning() {
    let cut = run("include \"jr.cat\"", INCREMENT, &[]);
    assert!(cut.stderr.contains("the values of x do not settle"), "{cut:?}");
    let given = run("include \"jr.cat\"", INCREMENT, &["-values", "0,1"]);
    assert_eq!((given.success(), &*given.stderr), (cut.success(), ""));
}

#[test]
fn a_large_structure_is_refused_with_its_size() {
    let reads: String = (0..12).map(|n| format!(" r[] r{n} x | ;\n")).collect();
    let test = format!("LISA T\n{{}}\n P0 | P1 ;\n | w[] x 1 ;\n{reads}exists (0:r0=1)");
    let error = run("include \"jr.cat\"", &test, &[]).failure();
    assert!(error.contains("up to 8192 events") && error.contains("-values"), "{error}");
}
