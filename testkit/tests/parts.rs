//! Each master and oracle of `auto` is reached with no route to force it, proves something, and claims nothing false.

use adaro::Part;
use adaro_testkit::Census;
use adaro_testkit::properties::lead_to;

#[track_caller]
fn assert_reached(part: Part, most_cases: u64) {
    let mut census = Census::default();
    while census.unforced(part).proved == 0 {
        assert!(census.cases < most_cases, "{part:?} never proved anything\n{census}");
        lead_to(part, census.cases, &mut census);
        assert!(census.findings.is_empty(), "{}", census.findings[0]);
    }
}

#[test]
fn every_part_but_the_fallback_is_reached() {
    Part::ALL.iter().filter(|&&part| part != Part::Fallback).for_each(|&part| assert_reached(part, 100));
}

#[test]
#[ignore = "slow: the fallback waits for seconds of fruitless proof"]
fn the_fallback_is_reached() {
    assert_reached(Part::Fallback, 4);
}
