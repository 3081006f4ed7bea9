//! AArch64 tests under the bundled model. The snapshots are also what herd7 7.58 prints.

use crate::support::{Run, Sandbox, pridemm};

#[test]
fn instructions_compute_and_count_as_in_herd7() {
    for name in [
        "addressing",
        "arithmetic",
        "atomics",
        "calls",
        "compare-and-swap",
        "exclusive-pair",
        "exclusive-retry",
    ] {
        let output = pridemm(&[&format!("tests/cli/aarch64/{name}.litmus")]).success();
        insta::assert_snapshot!(name, output);
    }
}

/// Runs threads of `;`-separated instructions. In each, X10 points to x, X11 to y and X12 to a
/// location of its own, and W9 is 1.
fn run(threads: [&str; 2], condition: &str) -> Run {
    let columns = threads.map(|thread| thread.split(';').collect::<Vec<_>>());
    let cell = |thread: usize, row: usize| columns[thread].get(row).copied().unwrap_or_default();
    let rows = (0..columns[0].len().max(columns[1].len()))
        .map(|row| format!("{} | {} ;\n", cell(0, row), cell(1, row)))
        .collect::<String>();
    let [first, second] =
        [0, 1].map(|n| format!("{n}:X9=1; {n}:X10=x; {n}:X11=y; {n}:X12=own{n};"));
    let test =
        format!("AArch64 T\n{{ {first} {second} }}\nP0 | P1 ;\n{rows}exists ({condition})\n");
    Sandbox::new().file("t.litmus", test).run(&["t.litmus"])
}

#[track_caller]
fn assert_orders(ordered: bool, threads: [&str; 2], condition: &str) {
    let verdict = if ordered { "Observation T Never" } else { "Observation T Sometimes" };
    assert!(
        run(threads, condition).success().contains(verdict),
        "{threads:?} should give {verdict}"
    );
}

#[test]
fn what_orders_a_read_before_a_read() {
    let writer = "STR W9,[X10]; STLR W9,[X11]";
    for (ordered, reader) in [
        (false, "LDR W0,[X11]; LDR W1,[X10]"),
        (true, "LDAPR W0,[X11]; LDR W1,[X10]"),
        (true, "LDR W0,[X11]; DMB LD; LDR W1,[X10]"),
        (false, "LDR W0,[X11]; DMB ST; LDR W1,[X10]"),
        (true, "LDR W0,[X11]; EOR W2,W0,W0; LDR W1,[X10,W2,SXTW]"),
        (false, "LDR W0,[X11]; CBZ W0,L; L: LDR W1,[X10]"),
        (true, "LDR W0,[X11]; CBZ W0,L; L: ISB; LDR W1,[X10]"),
        (false, "LDR W0,[X11]; CMP W0,#1; CSEL W2,W3,W4,EQ; LDR W1,[X10,W2,SXTW]"),
        (true, "LDR W0,[X11]; STR W0,[X12]; LDR W2,[X12]; EOR W2,W2,W2; LDR W1,[X10,W2,SXTW]"),
        (true, "SWPA W3,W0,[X11]; LDR W1,[X10]"),
    ] {
        assert_orders(ordered, [writer, reader], r"1:X0=1 /\ 1:X1=0");
    }
}

#[test]
fn what_orders_a_read_before_a_write() {
    let other = "LDAR W0,[X10]; STR W9,[X11]";
    for (ordered, thread) in [
        (false, "LDR W0,[X11]; STR W9,[X10]"),
        (true, "LDR W0,[X11]; CBZ W0,L; L: STR W9,[X10]"),
        (true, "LDR W0,[X11]; CMP W0,#1; CSEL W2,W9,W9,EQ; STR W2,[X10]"),
        (false, "LDR W0,[X11]; CMP W9,#1; CSEL W2,W9,W0,EQ; STR W2,[X10]"),
        (true, "LDR W0,[X11]; SUB W2,W0,#1; CAS W2,W9,[X10]"),
        (false, "LDXR W0,[X11]; STXR W2,W0,[X11]; ADD W2,W2,#1; STR W2,[X10]"),
    ] {
        assert_orders(ordered, [other, thread], r"0:X0=1 /\ 1:X0=1");
    }
}

#[test]
fn what_orders_a_write_before_a_read() {
    let other = "STR W9,[X10]; DMB SY; LDR W0,[X11]";
    for (ordered, thread) in [
        (true, "STLR W9,[X11]; LDAR W0,[X10]"),
        (false, "STLR W9,[X11]; LDAPR W0,[X10]"),
        (false, "STR W9,[X11]; DMB ST; LDR W0,[X10]"),
        (true, "STR W9,[X11]; DSB ST; LDR W0,[X10]"),
        (true, "SWPAL W9,W1,[X11]; LDR W0,[X10]"),
        (false, "SWPAL W9,WZR,[X11]; LDR W0,[X10]"),
    ] {
        assert_orders(ordered, [other, thread], r"0:X0=0 /\ 1:X0=0");
    }
}

#[test]
fn what_is_not_modelled_is_refused_by_name_and_place() {
    for (code, message) in [
        ("TLBI VMALLE1IS", "instruction `TLBI` is not modelled"),
        ("STG X10,[X10]", "instruction `STG` is not modelled"),
        ("DC CVAU,X10", "instruction `DC` is not modelled"),
        ("SVC #0", "instruction `SVC` is not modelled"),
        ("LD1 {V0.4S},[X10]", "instruction `LD1` is not modelled"),
        ("LDR Q0,[X10]", "register `Q0` is not modelled"),
        ("STR W9,[C1]", "register `C1` is not modelled"),
        ("LDADDX W0,W1,[X10]", "unknown instruction `LDADDX`"),
        ("ADD W0,X1,#1", "expected a 32-bit register, found `X1`"),
        ("LDAR W0,[X10,#4]", "LDAR takes no offset or index"),
        ("LDP W0,W0,[X10]", "this writes `W0` twice"),
        ("UBFM W0,W1,#32,#0", "expected a number below 32, found 32"),
        ("LDRB W0,[X10]", "mixed-size"),
        ("STRH W0,[X10,#2]", "mixed-size"),
        ("LDR W1,[X10]; CBZ W1,L; LDR W0,[X10,#4]; STR W9,[X10,#4]; L:", "mixed-size"),
        ("LDR W0,[X10,#4]", "out of bounds"),
        ("L: ADR X0,L; LDR W1,[X0]", "access is to code"),
    ] {
        let error = run([code, "STR W9,[X10]"], "x=1").failure();
        assert!(error.contains(message) && error.contains("t.litmus:"), "{code}: {error}");
    }
}
