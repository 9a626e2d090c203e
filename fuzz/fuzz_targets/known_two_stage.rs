//! Fuzzes [`adaro_testkit::properties::known_two_stage()`].
#![no_main]

use adaro_testkit::properties::{known_two_stage, verdict_of};

libfuzzer_sys::fuzz_target!(|bytes: &[u8]| {
    if let Err(finding) = verdict_of(known_two_stage, bytes) {
        panic!("{finding}");
    }
});
