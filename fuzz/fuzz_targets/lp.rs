//! Fuzzes [`adaro_testkit::properties::lp()`].
#![no_main]

use adaro_testkit::properties::{lp, verdict_of};

libfuzzer_sys::fuzz_target!(|bytes: &[u8]| {
    if let Err(finding) = verdict_of(lp, bytes) {
        panic!("{finding}");
    }
});
