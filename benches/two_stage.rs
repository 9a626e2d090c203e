//! Whole solves of each family, and one call of each oracle. Everything runs on one thread.
//!
//! The oracles are reached through the public interface: each case is one that the named oracle decides.

use std::hint::black_box;
use std::time::Duration;

use adaro::families::{Location, LotSizing, UnitCommitment};
use adaro::{Method, Options, Problem, Status};
use criterion::Criterion;

fn location(size: usize) -> Problem {
    let mut family = Location::default();
    (family.facilities, family.customers) = (size, size);
    family.generate().expect("the size is valid")
}

fn lot_sizing(size: usize) -> Problem {
    let mut family = LotSizing::default();
    family.locations = size;
    family.generate().expect("the size is valid")
}

fn unit_commitment(hours: usize, budget: Option<f64>) -> Problem {
    let mut family = UnitCommitment::default();
    (family.hours, family.budget) = (hours, budget);
    family.generate().expect("the size is valid")
}

fn options(method: Method) -> Options {
    let mut options = Options::default();
    (options.method, options.threads) = (method, 1);
    options
}

fn solved(problem: &Problem, method: Method, expected: Status) -> Vec<f64> {
    let solution = adaro::solve(black_box(problem), &options(method)).expect("the model is valid");
    assert_eq!(solution.status, expected);
    solution.first_stage.expect("there is a plan")
}

fn families(criterion: &mut Criterion) {
    let mut group = criterion.benchmark_group("family");
    for (name, problem) in [
        ("location-10", location(10)),
        ("location-20", location(20)),
        ("lot-sizing-5", lot_sizing(5)),
        ("lot-sizing-12", lot_sizing(12)),
        ("unit-commitment-6-box", unit_commitment(6, None)),
        ("unit-commitment-24-box", unit_commitment(24, None)),
        ("unit-commitment-12-budget", unit_commitment(12, Some(3.0))),
    ] {
        group.bench_function(name, |bencher| bencher.iter(|| solved(&problem, Method::Auto, Status::Optimal)));
    }
    group.finish();
}

/// The default method's oracles, on an optimal plan, or on a share of it that falls short.
fn default_oracles(criterion: &mut Criterion) {
    let mut group = criterion.benchmark_group("oracle");
    for (name, problem, share, expected) in [
        ("ascent", lot_sizing(12), 0.8, Status::Infeasible),
        ("enumeration", lot_sizing(12), 1.0, Status::Optimal),
        ("affine-rule", unit_commitment(12, Some(3.0)), 1.0, Status::Optimal),
        ("face-search", location(22), 1.0, Status::Optimal),
    ] {
        let mut plan = None;
        group.bench_function(name, |bencher| {
            let plan: &Vec<f64> = plan.get_or_insert_with(|| {
                solved(&problem, Method::Auto, Status::Optimal).iter().map(|value| share * value).collect()
            });
            let check = || adaro::check(&problem, black_box(plan), &options(Method::Auto)).expect("the plan is valid");
            bencher.iter(|| assert_eq!(check().status, expected));
        });
    }
    group.finish();
}

/// The paper's oracles, inside the method that each one dominates.
fn paper_oracles(criterion: &mut Criterion) {
    let (mut group, problem) = (criterion.benchmark_group("oracle"), lot_sizing(4));
    for (name, method, expected) in [
        ("complementarity", Method::Ccg, Status::Unverified),
        ("alpha", Method::CcgAlpha, Status::Optimal),
        ("alternating-and-dual-basis-cuts", Method::Ddbd, Status::Optimal),
    ] {
        group.bench_function(name, |bencher| bencher.iter(|| solved(&problem, method, expected)));
    }
    group.finish();
}

fn main() {
    let brief = Criterion::default().sample_size(10).warm_up_time(Duration::from_millis(500));
    let mut criterion = brief.measurement_time(Duration::from_secs(2)).configure_from_args();
    families(&mut criterion);
    default_oracles(&mut criterion);
    paper_oracles(&mut criterion);
    criterion.final_summary();
}
