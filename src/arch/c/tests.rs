use super::expand::{Surroundings, expand};
use super::tree::{Action, Effect, Expr, Place, Statement};
use super::types::Sizes;
use super::*;
use crate::litmus;
use crate::program::Integer;
use crate::source::{FileId, Source, Span};

/// The statements of a thread with this body.
fn expanded(macros: &str, body: &str) -> Result<Vec<Statement>> {
    let macros = Macros::from_text(macros)?;
    let text = format!("C t\n{{}}\nP0(int *x) {{ {body} }}");
    let test = litmus::parse(Arc::new(Source { name: String::new(), text }))?;
    let functions = parse::functions(&test.source.text, test.code, "P")?;
    let surroundings = Surroundings {
        text: &test,
        flavour: Flavour::C,
        macros: Some(&macros),
        sizes: Sizes { word: Word::Bits32, literal: Integer::INT, has_arrays: false },
        locations: Default::default(),
    };
    Ok(expand(&surroundings, &functions)?.threads.remove(0).statements)
}

fn discarded(action: Action) -> Expr {
    match action {
        Action::Effect(Effect::Discard(expr)) => expr,
        Action::Block(mut statements) => discarded(statements.remove(0).action),
        other => panic!("{other:?} is not an expression"),
    }
}

/// The first statement of `body`, as an expression.
fn tree(macros: &str, body: &str) -> Expr {
    discarded(expanded(macros, body).unwrap().remove(0).action)
}

fn complaint(macros: &str, body: &str) -> String {
    expanded(macros, body).unwrap_err().message().to_owned()
}

#[test]
fn operators_bind_as_in_c() {
    for (loose, bracketed) in [
        (
            "a | b ^ c & d == e + f * (int) *x - -1;",
            "a | (b ^ (c & (d == ((e + (f * (*x))) - (-1)))));",
        ),
        ("a == b < c << d + e %f;", "a == (b < (c << (d + (e % f))));"),
        (
            "a = b += c ? d : e ? f : g || !h && i | j;",
            "a = (b += (c ? d : (e ? f : (g || ((!h) && (i | j))))));",
        ),
        ("a - b - c * d / e + f << 1 >> 2;", "((((a - b) - ((c * d) / e)) + f) << 1) >> 2;"),
        ("a * b + c < d != e & f && g || h;", "((((((a * b) + c) < d) != e) & f) && g) || h;"),
        ("-*x++ & ~a;", "(-(*(x++))) & (~a);"),
    ] {
        assert_eq!(tree("", loose), tree("", bracketed), "{loose}");
    }
}

#[test]
fn an_else_belongs_to_the_nearest_if() {
    let statements = expanded("", "if (a) while (b) if (c) r = 1; else r = 2;").unwrap();
    assert!(matches!(statements[0].action, Action::If(_, _, None)));
}

#[test]
fn an_argument_is_substituted_whole_and_in_the_scope_of_its_call() {
    let macros = "twice(X) X * 2\nminus(X, Y) twice(Y) - X";
    assert_eq!(tree(macros, "r = minus(Y, X + 1);"), tree("", "r = (X + 1) * 2 - Y;"));
}

#[test]
fn a_macro_can_assign_to_its_argument() {
    let set = "set(X) { X = 1; }\ndefine(X) { int X = 1; }";
    assert_eq!(tree(set, "set(r);"), tree("", "r = 1;"));
    assert_eq!(tree(set, "define(r);"), tree("", "r = 1;"));
    assert!(matches!(tree(set, "set(*x);"), Expr::Assign(it) if matches!(it.target, Place::At(_))));
    assert_eq!(complaint(set, "set(2);"), "this cannot be assigned to");
}

#[test]
fn misused_calls_are_named() {
    for (body, message) in [
        ("r = nope(x);", "Unknown macro nope (User error)"),
        ("r = zero(nope(x));", "Unknown macro nope (User error)"),
        ("r = zero();", "`zero` takes 1 argument, not 0"),
        ("r = __fence{mb};", "`__fence` has no value"),
        ("r = __load(*x);", "`__load` needs tags in braces after its name"),
        ("r = __load{once}(x);", "expected a memory location, such as `*x`"),
        ("r = atomic_load_explicit(x, 1);", "expected a memory order"),
        ("r = memory_order_relaxed;", "expected a value, found a memory order"),
        ("__atomic_op(x, 1, 1);", "expected `+`, `-`, `&`, `&~`, `|` or `^`"),
        ("r = x.zero(1);", "C has no methods"),
    ] {
        assert_eq!(complaint("zero(X) 0", body), message, "{body}");
    }
}

#[test]
fn bad_code_is_named() {
    for (body, message) in [
        ("r = ;", "expected an expression, found `;`"),
        ("r = for;", "expected an expression, found `for`"),
        ("int true = 1;", "expected a name, a type word, `const`, `volatile` or `*`, found `true`"),
        ("/* r = 1;", "this comment is never closed"),
        ("r = 18446744073709551616;", "this number does not fit in 64 bits"),
        ("r = 09;", "`09` is not a number"),
        ("short long r;", "type `short long` has no known size"),
        ("break;", "this is not inside a loop"),
        ("r = &1;", "this has no address"),
        ("goto end;", "`goto` is not modelled"),
        ("switch (r) {}", "`switch` is not modelled"),
        ("r = x->next;", "members of structures are not modelled"),
        ("*(char *)x = 1;", "mixed-size accesses are not modelled in C"),
    ] {
        assert_eq!(complaint("", body), message, "{body}");
    }
}

#[test]
fn names_that_herd7_allows_stay_names() {
    assert_eq!(tree("", "%r = u8 + 1; u8 = 0;"), tree("", "r = s + 1;"));
    assert!(expanded("", "__fence{default, after-return, atomic};").is_ok());
}

#[test]
fn runaway_code_is_refused() {
    let too_deep = "the code nests more than 200 levels deep";
    assert_eq!(complaint("again(X) again(X)", "r = again(1);"), too_deep);
    assert_eq!(complaint("again() { again(); }", "again();"), too_deep);
    for (before, after) in
        [("", " + 1"), ("if (a) ", ""), ("!", ""), ("a = ", ""), ("", ", 1"), ("for (;;) ", "")]
    {
        let body = format!("{}a{};", before.repeat(5000), after.repeat(5000));
        assert_eq!(complaint("", &body), too_deep, "{before}{after}");
    }
    let doubled = format!("r = {}1{};", "twice(".repeat(40), ")".repeat(40));
    assert_eq!(complaint("twice(X) X + X", &doubled), "the code expands to more than 200000 terms");
}

#[test]
fn parameters_are_hashed_in_herd7s_spelling() {
    let text = "void P0(atomic_int *a, int volatile *b, volatile atomic_int* c, const int **d) { }";
    let functions = parse::functions(text, Span::new(FileId(0), 0..text.len()), "P").unwrap();
    assert_eq!(
        hashed_text(0, &functions[0], text),
        "P0(_Atomic int* a, volatile int* b, _Atomic int volatile* c, int const** d) {\n \n}\n"
    );
}
