//! Fuzzes [`adaro_testkit::properties::known_large()`].
#![no_main]

use adaro_testkit::properties::{known_large, verdict_of};

libfuzzer_sys::fuzz_target!(|bytes: &[u8]| {
    if let Err(finding) = verdict_of(known_large, bytes) {
        panic!("{finding}");
    }
});
