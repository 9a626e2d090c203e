//! Fuzzes [`adaro_testkit::properties::warm_edits()`].
#![no_main]

use adaro_testkit::properties::{verdict_of, warm_edits};

libfuzzer_sys::fuzz_target!(|bytes: &[u8]| {
    if let Err(finding) = verdict_of(warm_edits, bytes) {
        panic!("{finding}");
    }
});
