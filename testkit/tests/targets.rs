//! The fuzz targets on seeded random bytes. `PROPTEST_CASES` and `PROPTEST_RNG_SEED` run more cases, or others.

use adaro_testkit::properties::{self, Target};
use adaro_testkit::seeded_bytes;
use proptest::prelude::*;
use proptest::test_runner::{RngSeed, TestRunner};

fn run(target: Target, cases: u32) {
    let mut config = ProptestConfig { failure_persistence: None, ..ProptestConfig::default() };
    if std::env::var_os("PROPTEST_CASES").is_none() {
        config.cases = cases;
    }
    if config.rng_seed == RngSeed::Random {
        config.rng_seed = RngSeed::Fixed(1);
    }
    // The targets shrink their models themselves, which works better than shrinking bytes.
    let seeds = any::<u64>().no_shrink();
    let outcome = TestRunner::new(config).run(&seeds, |seed| target(&seeded_bytes(seed)).map_err(TestCaseError::fail));
    if let Err(failure) = outcome {
        panic!("{failure}");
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
    run(properties::two_stage, 40);
}

#[test]
fn integer_recourse_and_its_products_agree_with_every_point() {
    run(properties::nonconvex, 60);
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
