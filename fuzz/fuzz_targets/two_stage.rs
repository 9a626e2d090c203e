//! Fuzzes [`adaro_testkit::properties::two_stage()`].
#![no_main]

use adaro_testkit::properties::{two_stage, verdict_of};

libfuzzer_sys::fuzz_target!(|bytes: &[u8]| {
    if let Err(finding) = verdict_of(two_stage, bytes) {
        panic!("{finding}");
    }
});
