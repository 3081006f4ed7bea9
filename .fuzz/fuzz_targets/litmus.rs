//! A test in any language and encoding.
#![no_main]

use std::sync::LazyLock;

use pridemm::Simulator;
use pridemm_fuzz::{options, print, with_file};

static SIMULATOR: LazyLock<Simulator> = LazyLock::new(|| {
    let mut options = options("sc.cat");
    options.macros = Some("c11.def".into());
    Simulator::new(options).unwrap()
});

libfuzzer_sys::fuzz_target!(|bytes: &[u8]| {
    with_file(bytes, |path| print(SIMULATOR.simulate_file(path)));
});
