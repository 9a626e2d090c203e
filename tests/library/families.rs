//! The generators of the paper's families.

use adaro::families::{Location, LotSizing, UnitCommitment};
use adaro::{Options, Problem, Stage, Status};

fn optimum(problem: &Problem) -> f64 {
    let solution = adaro::solve(problem, &Options::default()).unwrap();
    assert_eq!(solution.status, Status::Optimal);
    solution.objective.unwrap()
}

/// The optima were proved with HiGHS, on models written independently of this generator.
#[test]
fn unit_commitment_has_the_reference_optima() {
    for (hours, budget, expected) in [
        (6, None, 66186.49988),
        (6, Some(3.0), 65268.77987),
        (12, None, 134484.5968),
        (12, Some(3.0), 131972.1266),
        (24, None, 267004.0906),
        (24, Some(3.0), 260915.8176),
    ] {
        let mut family = UnitCommitment::default();
        (family.hours, family.budget) = (hours, budget);
        let found = optimum(&family.generate().unwrap());
        assert!((found / expected - 1.0).abs() <= 1e-4, "{family:?} gives {found}");
    }
}

#[test]
fn a_seed_fixes_the_instance() {
    let lot_sizing = |seed: u64| {
        let mut family = LotSizing::default();
        family.seed = seed;
        family.generate().unwrap().model().columns.clone()
    };
    assert_eq!(lot_sizing(7), lot_sizing(7));
    assert_ne!(lot_sizing(7), lot_sizing(8));
}

#[test]
fn location_is_feasible_with_far_more_customers_than_sites() {
    let mut family = Location::default();
    (family.facilities, family.customers, family.budget, family.costly) = (2, 12, Some(12.0), true);
    let problem = family.generate().unwrap();
    let sizes = [Stage::First, Stage::Uncertain, Stage::Recourse].map(|stage| problem.num_columns(stage));
    assert_eq!(sizes, [4, 12, 24]);
    assert!(optimum(&problem) > 0.0);
}

#[test]
fn one_location_stocks_its_whole_peak() {
    let mut family = LotSizing::default();
    (family.locations, family.swing) = (1, 12.0);
    assert!((optimum(&family.generate().unwrap()) - 12.0).abs() < 1e-6);
}

#[test]
fn settings_out_of_range_are_named() {
    let mut family = Location::default();
    family.customers = 0;
    assert!(family.generate().unwrap_err().to_string().contains("number of customers"));
    let mut family = UnitCommitment::default();
    family.swing = f64::NAN;
    assert!(family.generate().unwrap_err().to_string().contains("swing"));
}
