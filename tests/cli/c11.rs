//! C11's primitives, and the bundled models of C11.

use crate::support::Sandbox;

const MODELS: [&str; 3] = ["c11_orig.cat", "c11_partialSC.cat", "c11_simp.cat"];

/// The output for threads that all have `x`, `y`, `z`, `p` and `m`. Memory orders may be abridged.
fn run(options: &[&str], threads: &[&str], ending: &str) -> String {
    let parameters = "atomic_int *x, atomic_int *y, int *z, int **p, mtx_t *m";
    let code: String = (threads.iter().enumerate())
        .map(|(index, body)| format!("P{index}({parameters}) {{ {body} }}\n"))
        .collect();
    let test = format!("C t\n{{ p = y; }}\n{}{ending}\n", code.replace('#', "memory_order_"));
    Sandbox::new().file("t.litmus", test).run(&[options, &["t.litmus"]].concat()).success()
}

/// `Ok`, `No` or `Undef`, after `Loop` if a loop was cut off.
fn verdict(options: &[&str], threads: &[&str], claim: &str) -> String {
    let output = run(options, threads, &format!("exists ({claim})"));
    output.lines().take_while(|line| *line != "Witnesses").last().unwrap().to_owned()
}

fn states(options: &[&str], threads: &[&str], places: &str) -> Vec<String> {
    let output = run(options, threads, &format!("locations [{places}]"));
    output.lines().filter(|line| line.ends_with(';')).map(str::to_owned).collect()
}

#[track_caller]
fn assert_in_all_models(threads: &[&str], claim: &str, expected: &str) {
    for model in MODELS {
        assert_eq!(verdict(&["-model", model], threads, claim), expected, "{model}");
    }
}

#[test]
fn a_plain_write_is_published_by_release_and_acquire_only() {
    let writer = "*z = 1; atomic_store_explicit(x, 1, #release);";
    let reader = |order| format!("r = 1; if (atomic_load_explicit(x, #{order})) r = *z;");
    assert_in_all_models(&[writer, &reader("acquire")], "1:r=0", "No");
    assert_in_all_models(&[writer, &reader("relaxed")], "1:r=0", "Undef");
}

#[test]
fn consume_orders_only_what_depends_on_it() {
    let writer = "atomic_store_explicit(x, 1, #relaxed); atomic_store_explicit(p, x, #release);";
    let reader = |from| {
        format!(
            "q = atomic_load_explicit(p, #consume); r = atomic_load_explicit({from}, #relaxed);"
        )
    };
    assert_in_all_models(&[writer, &reader("q")], "1:q=x /\\ 1:r=0", "No");
    assert_in_all_models(&[writer, &reader("x")], "1:q=x /\\ 1:r=0", "Ok");
}

#[test]
fn store_buffering_needs_seq_cst_accesses_or_fences() {
    let claim = "0:r=0 /\\ 1:r=0";
    let accesses =
        ["atomic_store(x, 1); r = atomic_load(y);", "atomic_store(y, 1); r = atomic_load(x);"];
    assert_in_all_models(&accesses, claim, "No");
    for (order, expected) in [("seq_cst", "No"), ("acq_rel", "Ok")] {
        let thread = |mine, other| {
            format!(
                "atomic_store_explicit({mine}, 1, #relaxed); atomic_thread_fence(#{order});
                 r = atomic_load_explicit({other}, #relaxed);"
            )
        };
        assert_in_all_models(&[&thread("x", "y"), &thread("y", "x")], claim, expected);
    }
}

#[test]
fn a_mutex_excludes_and_its_misuse_is_undefined() {
    let thread = "mtx_lock(m); r = *z; *z = r + 1; mtx_unlock(m);";
    assert_in_all_models(&[thread, thread], "z=1", "No");
    assert_in_all_models(&["*z = 2; mtx_unlock(m);"], "z=1", "Undef");
}

#[test]
fn updates_are_atomic_as_one_event_and_as_two() {
    let threads =
        ["r = atomic_fetch_add(x, 6);", "r = atomic_fetch_xor(x, 3); s = atomic_exchange(y, r);"];
    let expected = ["0:r=0; [x]=5; [y]=6;", "0:r=3; [x]=9; [y]=0;"];
    assert_eq!(states(&["-c11"], &threads, "0:r; x; y"), expected);
    assert_eq!(
        states(&["-model", "rc11.cat", "-variant", "normw"], &threads, "0:r; x; y"),
        expected
    );
}

#[test]
fn only_a_weak_compare_exchange_fails_without_cause() {
    let outcomes = |strength, before| {
        let thread = format!("{before} r = atomic_compare_exchange_{strength}(x, z, 5);");
        states(&[], &[&thread], "0:r; x; z")
    };
    assert_eq!(outcomes("strong", ""), ["0:r=1; [x]=5; [z]=0;"]);
    assert_eq!(outcomes("weak", ""), ["0:r=0; [x]=0; [z]=0;", "0:r=1; [x]=5; [z]=0;"]);
    assert_eq!(outcomes("strong", "atomic_store(x, 2);"), ["0:r=0; [x]=2; [z]=2;"]);
}

#[test]
fn a_loop_runs_as_often_as_unroll_allows() {
    let thread = ["while (i < 3) i = i + 1;"];
    assert_eq!(verdict(&[], &thread, "0:i=3"), "Loop No");
    assert_eq!(verdict(&["-unroll", "3"], &thread, "0:i=3"), "Ok");
}

#[test]
fn a_value_out_of_thin_air_is_shown_unless_the_model_forbids_it() {
    let copy = |from, to| {
        format!(
            "r = atomic_load_explicit({from}, #relaxed); atomic_store_explicit({to}, r, #relaxed);"
        )
    };
    let threads = [&*copy("x", "y"), &*copy("y", "x")];
    assert!(states(&["-c11"], &threads, "0:r").iter().any(|state| state.starts_with("0:r=S")));
    assert_eq!(states(&["-model", "rc11.cat"], &threads, "0:r"), ["0:r=0;"]);
}

#[test]
fn a_pointer_out_of_thin_air_is_settled_by_what_is_read_through_it() {
    let folder = Sandbox::new().file("any.cat", "\"any\"\n");
    let model = folder.path("any.cat");
    let threads = ["q = *p; r = *q; *p = q;"];
    let found = states(&["-model", model.to_str().unwrap()], &threads, "0:q");
    assert_eq!(found, ["0:q=m;", "0:q=p;", "0:q=x;", "0:q=y;", "0:q=z;"]);
}

#[test]
fn integers_wrap_at_32_bits_unless_the_variant_widens_them() {
    let square = "r = 65536 * 65536; s = r / 65536;";
    assert_eq!(states(&[], &[square], "0:s"), ["0:s=0;"]);
    assert_eq!(states(&["-variant", "s128"], &[square], "0:s"), ["0:s=65536;"]);
    let test = format!("C t\nVariant=S128\n{{}}\nP0() {{ {square} r = r * r; }}\n");
    let errors = Sandbox::new().file("t.litmus", test).run(&["t.litmus"]).failure();
    assert!(errors.contains("beyond 64 bits"), "{errors}");
}

#[test]
fn the_operands_of_an_operator_are_unsequenced() {
    let thread = ["r = atomic_fetch_add(x, 1) + atomic_load(x);"];
    assert_in_all_models(&thread, "0:r=1", "Undef");
}
