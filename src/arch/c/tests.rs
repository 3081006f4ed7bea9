use super::tree::{Action, BinaryOperator, Expr, Statement};
use super::*;
use crate::source::{FileId, Span};

/// The statements of a thread with this body.
fn expanded(macros: &str, body: &str) -> Result<Vec<Statement>> {
    let macros = Macros::from_text(macros)?;
    let text = format!("P0(int *x) {{ {body} }}");
    let functions = parse::functions(&text, Span::new(FileId(0), 0..text.len()))?;
    Ok(Expander::new(Some(&macros)).thread(&functions[0].body)?.statements)
}

/// The right-hand side of the one assignment in `body`.
fn assigned(macros: &str, body: &str) -> Expr {
    match expanded(macros, body).unwrap().remove(0).action {
        Action::Assign(_, value) => value,
        other => panic!("{other:?} is not an assignment"),
    }
}

fn complaint(macros: &str, body: &str) -> String {
    expanded(macros, body).unwrap_err().message().to_owned()
}

#[test]
fn operators_bind_as_in_c() {
    let loose = assigned("", "r = a | b ^ c & d == e + f * (int) *x - -1;");
    assert_eq!(loose, assigned("", "r = a | (b ^ (c & (d == ((e + (f * (*x))) - (-1)))));"));
    assert!(matches!(loose, Expr::Binary(BinaryOperator::Or, ..)));
}

#[test]
fn an_else_belongs_to_the_nearest_if() {
    let statements = expanded("", "if (a) while (b) if (c) r = 1; else r = 2;").unwrap();
    assert!(matches!(statements[0].action, Action::If(_, _, None)));
}

#[test]
fn an_argument_is_substituted_whole_and_in_the_scope_of_its_call() {
    let macros = "twice(X) X * 2\nminus(X, Y) twice(Y) - X";
    assert_eq!(assigned(macros, "r = minus(Y, X + 1);"), assigned("", "r = (X + 1) * 2 - Y;"));
}

#[test]
fn a_macro_can_assign_to_its_argument() {
    let inner = |body| match expanded("set(X) { X = 1; }", body).unwrap().remove(0).action {
        Action::Block(mut statements) => statements.remove(0).action,
        other => panic!("{other:?} is not a block"),
    };
    assert_eq!(inner("set(r);"), Action::Assign("r".into(), Expr::Int(1)));
    assert!(matches!(inner("set(*x);"), Action::Store { .. }));
    assert_eq!(complaint("set(X) { X = 1; }", "set(2);"), "this cannot be assigned to");
}

#[test]
fn misused_calls_are_named() {
    for (body, message) in [
        ("r = nope(x);", "Unknown macro nope (User error)"),
        ("r = zero(nope(x));", "Unknown macro nope (User error)"),
        ("zero(x);", "Unknown macro zero (User error)"),
        ("r = zero();", "`zero` takes 1 argument, not 0"),
        ("r = __fence{mb};", "`__fence` has no value"),
        ("r = __load(*x);", "`__load` needs tags in braces after its name"),
        ("r = __load{once}(x);", "expected a memory location, such as `*x`"),
        ("r = atomic_load_explicit(x, 1);", "expected a memory order"),
        ("r = memory_order_relaxed;", "expected a value, found a memory order"),
        ("__atomic_op(x, 1, 1);", "expected `+`, `-`, `&`, `&~`, `|` or `^`"),
    ] {
        assert_eq!(complaint("zero(X) 0", body), message, "{body}");
    }
}

#[test]
fn syntax_errors_say_what_was_expected() {
    assert_eq!(complaint("", "r = ;"), "expected an expression, found `;`");
    assert_eq!(complaint("", "/* r = 1;"), "this comment is never closed");
    assert_eq!(complaint("", "r = 2147483648;"), "this number does not fit in a 32-bit `int`");
    assert_eq!(assigned("", "r = -2147483648; // the least\n"), Expr::Int(i32::MIN));
}

#[test]
fn runaway_code_is_refused() {
    let too_deep = "the code nests more than 200 levels deep";
    assert_eq!(complaint("again(X) again(X)", "r = again(1);"), too_deep);
    assert_eq!(complaint("again() { again(); }", "again();"), too_deep);
    assert_eq!(complaint("", &format!("r = 1{};", " + 1".repeat(5000))), too_deep);
    assert_eq!(complaint("", &format!("{}r = 1;", "if (a) ".repeat(5000))), too_deep);
    let doubled = format!("r = {}1{};", "twice(".repeat(40), ")".repeat(40));
    assert_eq!(complaint("twice(X) X + X", &doubled), "the code expands to more than 200000 terms");
}

#[test]
fn parameters_are_hashed_in_herd7s_spelling() {
    let text = "void P0(atomic_int *a, int volatile *b, volatile atomic_int* c, const int **d) { }";
    let functions = parse::functions(text, Span::new(FileId(0), 0..text.len())).unwrap();
    assert_eq!(
        hashed_text(0, &functions[0], text),
        "P0(_Atomic int* a, volatile int* b, _Atomic int volatile* c, int const** d) {\n \n}\n"
    );
}
