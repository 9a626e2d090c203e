//! The SOS-1 problems of the shared corpus, and its quicker MIPs, reach their reference optima.

use std::path::Path;

use adaro_solver::{Options, Status, io, relative_gap, solve};

const GAP: f64 = 1e-6;

/// Between them these need every separator, heuristic and kind of restart.
const QUICK_MIPS: [&str; 20] = [
    "bell5",
    "blend2",
    "dcmulti",
    "dsbmip",
    "enigma",
    "fiber",
    "gen",
    "gesa2",
    "gr4x6",
    "gt2",
    "khb05250",
    "misc06",
    "mod008",
    "p0033",
    "p0282",
    "p0548",
    "rgn",
    "set1ch",
    "sp150x300d",
    "vpm2",
];

/// Solves the files that `is_wanted` picks, and returns how many there were.
fn solve_all(is_wanted: impl Fn(&str) -> bool) -> usize {
    let corpus = Path::new(env!("CARGO_MANIFEST_DIR")).join("../../shared/corpus");
    let references = io::read_text(corpus.join("reference.csv")).unwrap();
    let mut options = Options::default();
    options.gap = GAP;
    let cases: Vec<Vec<&str>> = references.lines().map(|line| line.split(',').collect()).collect();
    let check = |case: &&Vec<&str>| {
        let solution = solve(&io::read(corpus.join(case[0])).unwrap().model, &options).unwrap();
        assert_eq!(solution.status, Status::Optimal, "{}", case[0]);
        for value in [solution.objective, solution.bound] {
            assert!(relative_gap(value.unwrap(), case[2].parse().unwrap()) <= 2.0 * GAP, "{}: {value:?}", case[0]);
        }
    };
    cases.iter().filter(|case| is_wanted(case[0])).inspect(check).count()
}

#[test]
#[ignore = "needs ../shared"]
fn sos_problems_reach_their_optima() {
    assert_eq!(solve_all(|file| file.starts_with("sos/")), 9);
}

#[test]
#[ignore = "needs ../shared"]
fn quick_mips_reach_their_optima() {
    let is_quick = |file: &str| QUICK_MIPS.iter().any(|name| file == format!("mip/{name}.mps.gz"));
    assert_eq!(solve_all(is_quick), QUICK_MIPS.len());
}
