//! The simplex alone, with no presolve, on the Netlib collections. Every answer must come with its proof.

use std::path::Path;

use adaro_solver::{LpStatus, Simplex, io};

use crate::certificates;

/// Files that the reference solver takes longer over are left to the release build's corpus check.
const MOST_REFERENCE_SECONDS: f64 = 0.3;

/// Solves the quick files of a folder, checks each against the reference, and returns their number.
fn solve_folder(folder: &str, expected: LpStatus) -> usize {
    let corpus = Path::new(env!("CARGO_MANIFEST_DIR")).join("../../shared/corpus");
    let reference = std::fs::read_to_string(corpus.join("reference.csv")).unwrap();
    let mut solved = 0;
    for line in reference.lines().filter(|line| line.starts_with(folder)) {
        let [file, _, objective, _, _, _, seconds, ..] = line.split(',').collect::<Vec<_>>()[..] else {
            panic!("a short line: {line}")
        };
        if seconds.parse::<f64>().unwrap() > MOST_REFERENCE_SECONDS {
            continue;
        }
        let model = io::read(corpus.join(file)).unwrap().model;
        let mut lp = Simplex::new(&model).unwrap();
        assert_eq!(lp.solve(), expected, "{file}");
        assert_eq!(certificates::check(&model, &lp, expected), Ok(()), "{file}");
        if let Ok(objective) = objective.parse::<f64>() {
            assert!((lp.objective() - objective).abs() <= 1e-7 * (1.0 + objective.abs()), "{file}");
        }
        solved += 1;
    }
    solved
}

#[test]
#[ignore = "needs ../shared"]
fn feasible_lps_reach_their_optima() {
    assert_eq!(solve_folder("netlib/", LpStatus::Optimal), 64);
}

#[test]
#[ignore = "needs ../shared"]
fn infeasible_lps_have_farkas_rays() {
    assert_eq!(solve_folder("infeasible/", LpStatus::Infeasible), 22);
}
