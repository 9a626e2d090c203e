//! Fuzzes [`adaro_testkit::properties::two_stage()`].
#![no_main]

libfuzzer_sys::fuzz_target!(|bytes: &[u8]| {
    if let Err(finding) = adaro_testkit::properties::two_stage(bytes) {
        panic!("{finding}");
    }
});
