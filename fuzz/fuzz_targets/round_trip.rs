//! Fuzzes [`adaro_testkit::properties::round_trip()`].
#![no_main]

use adaro_testkit::properties::{round_trip, verdict_of};

libfuzzer_sys::fuzz_target!(|bytes: &[u8]| {
    if let Err(finding) = verdict_of(round_trip, bytes) {
        panic!("{finding}");
    }
});
