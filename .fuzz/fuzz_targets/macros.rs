//! A `.def` file of macros for C tests.
#![no_main]

use pridemm_fuzz::{options, simulate, with_file};

const TEST: &str = "C Macros
{}
P0(int *x) { WRITE_ONCE(*x, 1); smp_mb(); atomic_store(x, 2); }
P1(int *x) { int r0 = READ_ONCE(*x); int r1 = xchg(x, r0); int r2 = atomic_load(x); }
exists 1:r1=1";

libfuzzer_sys::fuzz_target!(|bytes: &[u8]| {
    with_file(bytes, |path| {
        let mut options = options("sc.cat");
        options.macros = Some(path.into());
        simulate(options, TEST);
    });
});
