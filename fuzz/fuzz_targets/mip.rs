//! Fuzzes [`adaro_testkit::properties::mip()`].
#![no_main]

use adaro_testkit::properties::{mip, verdict_of};

libfuzzer_sys::fuzz_target!(|bytes: &[u8]| {
    if let Err(finding) = verdict_of(mip, bytes) {
        panic!("{finding}");
    }
});
