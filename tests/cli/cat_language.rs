//! CAT's constructs and errors. The counts are those of herd7 7.58 on the same models.

use crate::support::{Run, Sandbox};

/// It has a fence, a branch, and a read that may see its own thread's write.
const TEST: &str = "LISA A
{ x=0; y=0; }
 P0       | P1                ;
 w[] x 1  | r[] r0 y          ;
 f[]      | mov r2 (neq r0 1) ;
 w[] y 1  | b[] r2 L          ;
 r[] r0 x | w[] x 2           ;
          | L:                ;
          | r[] r1 x          ;
exists (1:r0=1 /\\ 1:r1=0)";

fn run_in(sandbox: Sandbox, model: &str) -> Run {
    let model = format!("\"title\"\ninclude \"cos.cat\"\n{model}\n");
    sandbox.file("m.cat", model).file("A.litmus", TEST).run(&["-model", "m.cat", "A.litmus"])
}

fn run(model: &str) -> Run {
    run_in(Sandbox::new(), model)
}

/// Each model with the executions that it allows: those with the outcome, and those without.
#[track_caller]
fn assert_counts(cases: &[(&str, u32, u32)]) {
    for (model, positive, negative) in cases {
        let log = run(model).success();
        let counts = format!("Positive: {positive} Negative: {negative}\n");
        assert!(log.contains(&counts), "{model}\n{log}");
    }
}

#[test]
fn operators() {
    assert_counts(&[
        ("acyclic po | rf | co | fr", 0, 4),
        ("empty _ & rfi", 4, 6),
        ("irreflexive _", 0, 0),
        ("empty ext & (IW * IW)", 6, 16),
        ("empty domain(rfe) & IW", 0, 8),
        ("empty singlestep(po) & (W*R)", 0, 0),
        ("empty FW & domain(co)", 6, 16),
    ]);
}

#[test]
fn functions_and_tuples() {
    assert_counts(&[
        ("let a = nosuch\nempty try a with rfi", 4, 6),
        ("let (a,b) = (rf,co)\nacyclic a|b|po|fr", 0, 4),
        ("let f = fun a -> fun b -> a ; b\nirreflexive f po rf", 6, 16),
        ("let f = if rf = rfe then (fun x -> x) else (fun x -> 0)\nempty f(fre)", 2, 12),
        ("empty map (fun p -> p^-1) rfe & fr", 6, 16),
    ]);
}

#[test]
fn choices() {
    assert_counts(&[
        ("with x from {rf,rfe,rfi}", 14, 42),
        ("with x from {rf,rfe,0} \\ {rfi}", 10, 36),
        ("with x from {{rf},{rfe}}\nwith y from x\nacyclic y | po | fr", 0, 10),
        ("with x from linearisations(M\\IW, po|rf|co|fr)", 0, 11),
        ("with x from linearisations(range(rfe), 0)\nacyclic x | po | rf", 12, 28),
        ("with x from map (fun o -> o & int) (linearisations(R, 0))", 12, 32),
        ("with x from cross({{rf,rfe},{rfi,0}})", 8, 26),
        ("with c from classes(int)\nempty c & range(rfe)", 2, 6),
        ("with x from {}", 0, 0),
    ]);
}

#[test]
fn looking_at_values() {
    assert_counts(&[
        ("empty if rf = rfe then 0 else po", 4, 6),
        ("empty if rfe in {rf,co} then 0 else po", 4, 6),
        ("empty match rfe with {} -> 0 || p ++ r -> r end", 0, 2),
        ("empty match range(rfe) with {} -> {} || a | e ++ b -> a | b end", 0, 2),
        ("forall x in {rf,co} do empty x & int end", 4, 6),
    ]);
}

#[test]
fn tags_and_procedures() {
    assert_counts(&[
        (
            "enum E = 'a || 'b || 'c\nwith t from E\nmatch t with 'a -> empty rfi || 'b -> empty rfe || _ -> end",
            10,
            22,
        ),
        ("enum E = 'a || 'b\nempty match 'b with 'zz -> 0 || _ -> rfi end", 4, 6),
        (
            "enum E = 'a||'b\nprocedure rec p s = match s with 'a -> call p 'b || 'b -> empty rfi end end\ncall p 'a",
            4,
            6,
        ),
        ("procedure p x = with y from {x,0}\nempty y & int end\ncall p(rf)", 10, 22),
        ("call subseteq(R,range(rfe)) as n", 4, 6),
    ]);
}

#[test]
fn recursion() {
    assert_counts(&[
        ("let rec a = rf | a;po;a\nirreflexive a;fr", 6, 16),
        ("let rec a = rf | f(a) and f x = x;po;x\nirreflexive a;fr", 6, 16),
        ("let rec a = po | rf | a;a when empty a & fr^-1", 0, 5),
        ("let rec a = rf | (let rec b = a | b;po in b)\nirreflexive a;fr", 6, 16),
        ("let rec a = {rf} | a\nwith x from a", 6, 16),
    ]);
}

#[test]
fn primitives() {
    assert_counts(&[
        ("empty different-values(po & (W*R))", 0, 4),
        ("empty inter_transitive(po|rf,fr^-1)", 0, 5),
        ("empty delift(lift(classes(int),rfe)) & fr", 1, 9),
        ("with o from linearisations(classes(int),lift(classes(int),rfe))", 4, 14),
        ("empty bisimulation(rf,W*W|R*R) & po", 0, 0),
        ("enum E = 'x\nempty loc2events('x) & range(rfe)", 0, 2),
    ]);
}

#[test]
fn an_assertion_binds_the_candidates_that_reach_it() {
    assert!(run("assert empty rfe\nempty rfe").failure().contains("this assertion fails"));
    assert_eq!(run("empty rfe\nassert empty rfe").observations(), ["A Never 0 0"]);
}

#[test]
fn mistakes_are_shown_in_place() {
    let models = [
        "acyclic po | frr",
        "acyclic po | R",
        "acyclic W",
        "empty [po]",
        "acyclic po rf",
        "let f(a, b) = a | b\nacyclic f(rf)",
        "call po(rf)",
        "with x from po",
        "enum E = 'a || 'b\nempty match 'b with 'a -> 0 end",
        "empty tag2events('none)",
        "empty fail(0)",
        "include \"missing.cat\"",
        "let a = po |\nacyclic a",
        "acyclic po\nholds sane",
        "let within(a, b) = a subset b",
        "let rec f x = f x\nempty f(po)",
    ];
    insta::assert_snapshot!(models.map(|model| run(model).failure()).join("\n"));
}

#[test]
fn an_include_cycle_is_an_error() {
    let sandbox =
        Sandbox::new().file("a.cat", "include \"b.cat\"").file("b.cat", "include \"a.cat\"");
    let error = run_in(sandbox, "include \"a.cat\"").failure();
    assert!(error.contains("a.cat includes itself") && error.contains("b.cat:1"), "{error}");
}
