//! Fuzzes [`adaro_testkit::properties::readers()`].
#![no_main]

use adaro_testkit::properties::{readers, verdict_of};

libfuzzer_sys::fuzz_target!(|bytes: &[u8]| {
    if let Err(finding) = verdict_of(readers, bytes) {
        panic!("{finding}");
    }
});
