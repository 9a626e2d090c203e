//! The quick netlib problems reach their known optima through presolve, with bases that are optimal as they stand.

use adaro_solver::{LpStatus, Options, Simplex, Status, io, relative_gap, solve};

const CORPUS: &str = concat!(env!("CARGO_MANIFEST_DIR"), "/../../shared/corpus");
/// Problems for which the reference needed more pivots than this are left to the benchmarks.
const MAX_REFERENCE_PIVOTS: u64 = 1500;

#[test]
#[ignore = "needs ../shared"]
fn restored_bases_are_optimal_on_netlib() {
    let references = io::read_text(format!("{CORPUS}/reference.csv")).unwrap();
    let (mut solved, mut further_pivots) = (0, 0);
    for line in references.lines().filter(|line| line.starts_with("netlib/")) {
        let fields: Vec<_> = line.split(',').collect();
        let (file, optimum, pivots) = (fields[0], fields[2].parse().unwrap(), fields[7].parse::<u64>().unwrap());
        if pivots > MAX_REFERENCE_PIVOTS {
            continue;
        }
        let model = io::read(format!("{CORPUS}/{file}")).unwrap().model;
        let solution = solve(&model, &Options::default()).unwrap();
        assert_eq!(solution.status, Status::Optimal, "{file}");
        assert!(relative_gap(solution.objective.unwrap(), optimum) <= 1e-7, "{file}");

        let mut simplex = Simplex::new(&model).unwrap();
        simplex.set_basis(&solution.basis.unwrap());
        assert_eq!(simplex.solve(), LpStatus::Optimal, "{file}");
        further_pivots += simplex.iterations();
        solved += 1;
    }
    assert!(solved >= 40 && further_pivots <= solved, "{further_pivots} further pivots on {solved} problems");
}
