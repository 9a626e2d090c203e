//! Every file of the shared corpus reads with the reference's dimensions, and survives both writers.

use std::path::{Path, PathBuf};

use adaro_solver::io::{self, Format};

fn corpus() -> PathBuf {
    Path::new(env!("CARGO_MANIFEST_DIR")).join("../../shared/corpus")
}

/// The fields of each line of `reference.csv`: file, status, objective, rows, columns, nonzeros.
fn references() -> Vec<Vec<String>> {
    let text = io::read_text(corpus().join("reference.csv")).unwrap();
    let lines: Vec<_> = text.lines().skip(1).map(|line| line.split(',').map(str::to_owned).collect()).collect();
    assert!(lines.len() > 200);
    lines
}

#[test]
#[ignore = "needs ../shared"]
fn dimensions_match_the_reference_before_and_after_writing() {
    // The reference counts a column of this file anew each time that its lines resume.
    for case in references().iter().filter(|case| !case[0].ends_with("moi_stacked_data.mps")) {
        let model = io::read(corpus().join(&case[0])).unwrap().model;
        // LP cannot spell the names that many MPS files use.
        let mut nameless = model.clone();
        nameless.columns.iter_mut().for_each(|column| column.name.clear());
        let rewritten = [Format::Lp, Format::Mps]
            .map(|format| io::parse(io::to_string(&nameless, format).unwrap().as_bytes(), format).unwrap().model);
        for model in rewritten.iter().chain([&model]) {
            // The reference leaves out entries of 1e-9 and less.
            let nonzeros = model.rows.iter().flat_map(|row| &row.entries).filter(|entry| entry.1.abs() > 1e-9).count();
            let found = [model.rows.len(), model.columns.len(), nonzeros].map(|count| count.to_string());
            assert_eq!(found, case[3..6], "{}", case[0]);
        }
    }
}
