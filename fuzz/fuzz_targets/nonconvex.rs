//! Fuzzes [`adaro_testkit::properties::nonconvex()`].
#![no_main]

use adaro_testkit::properties::{nonconvex, verdict_of};

libfuzzer_sys::fuzz_target!(|bytes: &[u8]| {
    if let Err(finding) = verdict_of(nonconvex, bytes) {
        panic!("{finding}");
    }
});
