//! The fuzz targets on seeded random bytes. `PROPTEST_CASES` and `PROPTEST_RNG_SEED` run more cases, or others.

use std::cell::RefCell;

use adaro::{Part, Route};
use adaro_testkit::properties::{self, Target};
use adaro_testkit::{Census, seeded_bytes};
use proptest::prelude::*;
use proptest::test_runner::{RngSeed, TestRunner};

fn run(target: Target, cases: u32) -> Census {
    let mut config = ProptestConfig { failure_persistence: None, ..ProptestConfig::default() };
    if std::env::var_os("PROPTEST_CASES").is_none() {
        config.cases = cases;
    }
    if config.rng_seed == RngSeed::Random {
        config.rng_seed = RngSeed::Fixed(1);
    }
    // The targets shrink their models themselves, which works better than shrinking bytes.
    let seeds = any::<u64>().no_shrink();
    let census = RefCell::new(Census::default());
    let outcome = TestRunner::new(config).run(&seeds, |seed| {
        let mut census = census.borrow_mut();
        target(&seeded_bytes(seed), &mut census);
        census.findings.pop().map_or(Ok(()), |finding| Err(TestCaseError::fail(finding)))
    });
    if let Err(failure) = outcome {
        panic!("{failure}");
    }
    census.into_inner()
}

/// What the routes force on a nonconvex model.
const NONCONVEX_PARTS: [Part; 2] = [Part::Screen, Part::IntegerCopies];

fn convex_parts() -> impl Iterator<Item = Part> {
    Route::ALL.iter().flat_map(|route| route.parts()).copied().filter(|part| !NONCONVEX_PARTS.contains(part))
}

#[track_caller]
fn assert_forced(census: &Census, parts: impl IntoIterator<Item = Part>) {
    for part in parts {
        assert!(census.forced(part).ran > 0, "{part:?} was forced and never ran\n{census}");
        assert!(census.forced(part).proved > 0, "{part:?} was forced and never proved anything\n{census}");
    }
}

#[test]
fn lps_meet_their_optimality_and_farkas_conditions() {
    run(properties::lp, 150);
}

#[test]
fn mips_agree_with_exhaustive_search() {
    run(properties::mip, 150);
}

#[test]
fn every_method_agrees_with_the_master_over_all_vertices() {
    assert_forced(&run(properties::two_stage, 40), convex_parts());
}

#[test]
fn integer_recourse_and_its_products_agree_with_every_point() {
    assert_forced(&run(properties::nonconvex, 60), NONCONVEX_PARTS);
}

#[test]
fn no_claim_about_a_known_two_stage_model_is_false() {
    assert_forced(&run(properties::known_two_stage, 150), convex_parts().chain(NONCONVEX_PARTS));
}

#[test]
fn no_claim_about_a_known_mip_is_false() {
    run(properties::known_mip, 150);
}

#[test]
fn no_claim_about_a_known_model_of_middle_size_is_false() {
    run(properties::known_large, 6);
}

#[test]
fn warm_solves_agree_with_cold_ones() {
    run(properties::warm_edits, 100);
}

#[test]
fn readers_survive_any_bytes() {
    run(properties::readers, 1000);
}

#[test]
fn written_files_read_back() {
    run(properties::round_trip, 200);
}

#[test]
fn past_findings_stay_fixed() {
    let folder = std::fs::read_dir(concat!(env!("CARGO_MANIFEST_DIR"), "/findings")).unwrap();
    for path in folder.map(|entry| entry.unwrap().path()) {
        let verdict = properties::replay(&std::fs::read_to_string(&path).unwrap());
        assert_eq!(verdict, Ok(()), "{}", path.display());
    }
}
