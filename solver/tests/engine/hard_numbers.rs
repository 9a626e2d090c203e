//! Bounds and verdicts that tolerances and rounding would spoil.

use adaro_solver::{Column, LpStatus, Model, Options, Row, Simplex, Status, solve};

const INFINITY: f64 = f64::INFINITY;

fn with_and_without_presolve(model: &Model) -> [adaro_solver::Solution; 2] {
    [true, false].map(|presolve| {
        let mut options = Options::default();
        options.presolve = presolve;
        solve(model, &options).unwrap()
    })
}

/// The second column gains 5e-8 a unit, which is within the tolerance, over as many as `room` units.
fn faint_gain(room: f64) -> Model {
    let mut model = Model::default();
    model.columns =
        vec![Column::new(1.0, 1.0, 2.0).integer(), Column::new(-5e-8, 0.0, room), Column::new(1e7, 0.0, 1.0)];
    model.add_row(Row::new(0.0, INFINITY, [(0, 1.0), (1, 1.0), (2, 1.0)]));
    model
}

#[test]
fn a_safe_bound_counts_a_gain_within_the_tolerance() {
    let mut lp = Simplex::new(&faint_gain(1e9)).unwrap();
    assert_eq!((lp.solve(), lp.objective(), lp.bound()), (LpStatus::Optimal, 1.0, -INFINITY));
    assert_eq!(lp.secure_bound(), LpStatus::Optimal);
    assert!((lp.bound() + 49.0).abs() < 1e-9 && lp.bound() == lp.objective(), "{}", lp.bound());
    for solution in with_and_without_presolve(&faint_gain(1e9)) {
        assert!((solution.bound.unwrap() + 49.0).abs() < 1e-6, "{solution:?}");
    }
    for solution in with_and_without_presolve(&faint_gain(INFINITY)) {
        assert_eq!(solution.status, Status::Unbounded);
    }
}

#[test]
fn a_point_at_a_huge_bound_hides_no_conflict() {
    for (huge, has_integer) in [1e12, 1e15, 1e17, 1e19].into_iter().flat_map(|huge| [(huge, false), (huge, true)]) {
        let mut model = Model::default();
        model.columns = vec![Column::new(-1.0, 0.0, huge), Column::new(0.0, 0.0, huge), Column::new(0.0, -huge, huge)];
        let small = model.add_column(Column::new(1.0, 0.0, 1.0));
        model.columns[small].integer = has_integer;
        model.add_row(Row::new(0.0, INFINITY, [(0, 1.0), (1, -3.0), (2, -1.0)]));
        model.add_row(Row::new(3.0, INFINITY, [(0, -1.0), (1, 3.0), (2, 1.0), (small, 2.0)]));
        for solution in with_and_without_presolve(&model) {
            assert_eq!(solution.status, Status::Infeasible, "{huge} {solution:?}");
        }
    }
}

#[test]
fn a_decimal_side_beside_a_big_m_keeps_its_whole_points() {
    for (big_m, top) in [(1e9, 1.0), (1e11, 1.0), (1e12, 1.0), (1e3, 1e4), (1e6, 1e4), (1e5, -1e6)] {
        for step in [0.1, 0.3, 0.007] {
            let mut model = Model::default();
            model.columns = vec![Column::new(-1.0, 0.0, 10.0).integer(), Column::new(-20.0, top - 1.0, top).integer()];
            model.offset = 20.0 * top;
            model.add_row(Row::new(-INFINITY, big_m * top + 7.0 * step, [(0, step), (1, big_m)]));
            for solution in with_and_without_presolve(&model) {
                assert_eq!(solution.objective, Some(-7.0), "{big_m} {top} {step}: {solution:?}");
            }
        }
    }
}
