//! Fuzzes [`adaro_testkit::properties::round_trip()`].
#![no_main]

libfuzzer_sys::fuzz_target!(|bytes: &[u8]| {
    if let Err(finding) = adaro_testkit::properties::round_trip(bytes) {
        panic!("{finding}");
    }
});
