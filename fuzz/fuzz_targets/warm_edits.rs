//! Fuzzes [`adaro_testkit::properties::warm_edits()`].
#![no_main]

libfuzzer_sys::fuzz_target!(|bytes: &[u8]| {
    if let Err(finding) = adaro_testkit::properties::warm_edits(bytes) {
        panic!("{finding}");
    }
});
