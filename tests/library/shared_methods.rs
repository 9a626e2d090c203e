//! Every claim of the paper's methods against the reference optima, wherever the run is cut short.
#![cfg(feature = "files")]

use std::path::Path;
use std::sync::atomic::{AtomicU64, Ordering};

use adaro::io::{Stages, read_problem};
use adaro::{Control, Error, Method, Options, Problem, Solution, Stage, Status, Stop, solve};

/// How far, relatively, the reference optima are trusted.
const TOLERANCE: f64 = 3e-6;
const METHODS: [Method; 6] = [Method::Ddbd, Method::Ccg, Method::CcgAlpha, Method::Dbc, Method::Amio, Method::Affine];

struct Case {
    file: String,
    problem: Problem,
    status: String,
    optimum: Option<f64>,
}

fn cases(folder: &str) -> Vec<Case> {
    let folder = Path::new(env!("CARGO_MANIFEST_DIR")).join("../shared/instances").join(folder);
    let table = std::fs::read_to_string(folder.join("reference.csv")).unwrap();
    let case = |line: &str| {
        let fields: Vec<&str> = line.split(',').collect();
        let problem = read_problem(folder.join(fields[0]), &Stages::new(["y*"], ["u*"])).unwrap().problem;
        Case { file: fields[0].into(), problem, status: fields[1].into(), optimum: fields[2].parse().ok() }
    };
    table.lines().skip(1).map(case).collect()
}

/// Solves until the solvers have asked `polls` times whether to go on: a time limit that is the same on any machine.
fn solve_for(case: &Case, method: Method, polls: u64) -> Option<Solution> {
    let count = AtomicU64::new(0);
    let check = move || (count.fetch_add(1, Ordering::Relaxed) >= polls).then_some(Stop::TimeLimit);
    let mut options = Options::default();
    (options.method, options.threads, options.control) = (method, 1, Control::default().with_check(check));
    match solve(&case.problem, &options) {
        Err(Error::Method(_)) => None,
        result => Some(result.unwrap()),
    }
}

fn assert_sound(case: &Case, method: Method, solution: &Solution) {
    let (label, status) = (format!("{} under {}", case.file, method.name()), solution.status);
    assert!(!status.is_proved() || status.name() == case.status, "{label} is not {status:?}");
    assert!(status != Status::Feasible || case.status != "infeasible", "{label} has no feasible plan");
    let sign = case.problem.model().sense.sign();
    let beyond = if case.status == "infeasible" { f64::INFINITY } else { f64::NEG_INFINITY };
    let optimum = case.optimum.map_or(beyond, |optimum| sign * optimum);
    let slack = TOLERANCE * case.optimum.map_or(1.0, |optimum| optimum.abs().max(1.0));
    let claims = solution.trace.iter().map(|round| (round.bound, round.objective));
    for (bound, objective) in claims.chain([(solution.bound, solution.objective)]) {
        assert!(bound.is_none_or(|bound| sign * bound <= optimum + slack), "{label}: bound {bound:?}");
        assert!(objective.is_none_or(|cost| sign * cost >= optimum - slack), "{label}: objective {objective:?}");
        assert!(objective.is_none() || method != Method::Ccg, "{label}: an objective without a proof");
    }
}

fn assert_all_sound(folder: &str, limits: &[u64]) {
    for case in cases(folder) {
        for method in METHODS {
            for solution in limits.iter().filter_map(|&polls| solve_for(&case, method, polls)) {
                assert_sound(&case, method, &solution);
            }
        }
    }
}

#[test]
#[ignore = "needs ../shared"]
fn bounds_hold_on_the_papers_instances() {
    assert_all_sound("paper", &[100]);
}

#[test]
#[ignore = "needs ../shared"]
fn bounds_hold_on_the_small_instances() {
    for folder in ["literature", "random", "corner", "products"] {
        assert_all_sound(folder, &[3, 12, 50, 250]);
    }
}

#[test]
#[ignore = "needs ../shared"]
fn exact_methods_settle_the_small_instances() {
    // With more uncertain columns than this, a proof takes seconds.
    let is_small = |case: &Case| case.problem.names(Stage::Uncertain).count() <= 20;
    for case in ["literature", "random", "corner"].into_iter().flat_map(cases).filter(is_small) {
        for method in [Method::Ddbd, Method::CcgAlpha, Method::Dbc] {
            if let Some(solution) = solve_for(&case, method, 1_000_000) {
                assert_eq!(solution.status.name(), case.status, "{} under {}", case.file, method.name());
                assert_sound(&case, method, &solution);
            }
        }
    }
}
