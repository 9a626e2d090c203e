//! Fuzzes [`adaro_testkit::properties::nonconvex()`].
#![no_main]

libfuzzer_sys::fuzz_target!(|bytes: &[u8]| {
    if let Err(finding) = adaro_testkit::properties::nonconvex(bytes) {
        panic!("{finding}");
    }
});
