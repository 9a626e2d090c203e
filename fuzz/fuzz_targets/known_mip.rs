//! Fuzzes [`adaro_testkit::properties::known_mip()`].
#![no_main]

use adaro_testkit::properties::{known_mip, verdict_of};

libfuzzer_sys::fuzz_target!(|bytes: &[u8]| {
    if let Err(finding) = verdict_of(known_mip, bytes) {
        panic!("{finding}");
    }
});
