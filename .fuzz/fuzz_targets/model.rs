//! A CAT file, as the model and as the bell file.
#![no_main]

use pridemm_fuzz::{options, simulate, with_file};

const TEST: &str = include_str!("../../litmus/MP+rel+acq.litmus");

libfuzzer_sys::fuzz_target!(|bytes: &[u8]| {
    with_file(bytes, |path| {
        let mut options = options(path);
        if bytes.len().is_multiple_of(4) {
            options.bell = options.model.replace("sc.cat".into());
        }
        simulate(options, TEST);
    });
});
