//! The shared format corners and idol instances solve to their reference answers.
#![cfg(feature = "files")]

use std::path::{Path, PathBuf};

use adaro::io::{IdolFiles, read_idol};
use adaro_solver::io::{read, read_text};

/// The folder, and the fields of each line of its `reference.csv`.
fn references(folder: &str) -> (PathBuf, Vec<Vec<String>>) {
    let folder = Path::new(env!("CARGO_MANIFEST_DIR")).join("../shared").join(folder);
    let text = read_text(folder.join("reference.csv")).unwrap();
    (folder, text.lines().skip(1).map(|line| line.split(',').map(str::to_owned).collect()).collect())
}

/// `expected` holds a status and an objective.
fn assert_answer(file: &str, status: &str, objective: Option<f64>, expected: &[String]) {
    assert_eq!(status, expected[0], "{file}");
    if let Ok(optimum) = expected[1].parse() {
        assert!(adaro_solver::relative_gap(objective.unwrap(), optimum) <= 1e-4, "{file}: {objective:?}");
    }
}

#[test]
#[ignore = "needs ../shared"]
fn format_corners() {
    let (folder, mut cases) = references("corpus");
    // The reference ignores `OBJNAME`; we honour it.
    cases.retain(|case| case[0].starts_with("formats/") && !case[0].ends_with("objname.mps"));
    assert!(cases.len() > 100);
    for case in cases {
        let parsed = read(folder.join(&case[0])).unwrap();
        assert!(!case[0].contains("disputed") || !parsed.warnings.is_empty(), "{}", case[0]);
        let solution = adaro_solver::solve(&parsed.model, &adaro_solver::Options::default()).unwrap();
        assert_answer(&case[0], solution.status.name(), solution.objective, &case[1..]);
    }
}

#[test]
#[ignore = "needs ../shared"]
fn idol_instances() {
    let (folder, cases) = references("instances/idol");
    assert!(!cases.is_empty());
    for case in cases {
        let (model, set) = (&folder.join(&case[0]), &folder.join(&case[1]));
        let (recourse, parameters) = (&model.with_file_name("stages.aux"), &model.with_file_name("uncertainty.par"));
        let problem = read_idol(IdolFiles { model, recourse, parameters, set }).unwrap().problem;
        let solution = adaro::solve(&problem, &adaro::Options::default()).unwrap();
        assert_answer(&case[0], solution.status.name(), solution.objective, &case[2..]);
    }
}
