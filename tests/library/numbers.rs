//! Numbers that stand for infinity, and those that double precision may not settle.

use adaro::{Builder, Options, Status, Stop, number_warnings, suspect_number};
use adaro_solver::{Column, Model, Row};

/// A row `cap` over the integers `n`, from 0 to 10, and `x`.
fn model(coefficients: [f64; 2], side: f64, (lower, upper): (f64, f64)) -> Model {
    let mut model = Model::default();
    model.add_column(Column::new(1.0, 0.0, 10.0).integer().named("n"));
    model.add_column(Column::new(1.0, lower, upper).integer().named("x"));
    model.add_row(Row::new(f64::NEG_INFINITY, side, coefficients.into_iter().enumerate()).named("cap"));
    model
}

#[test]
fn hard_numbers_are_named() {
    for (model, name, words) in [
        (model([1.0, 1.0], 5.0, (-1e17, 1.0)), "x", "bound -1e17"),
        (model([1.0, 1.0], 1e15, (0.0, 1.0)), "cap", "side 1e15"),
        (model([1.0, -1e11], 0.0, (0.0, 1.0)), "cap", "from 1 to 1e11"),
        (model([0.1, 1e9], 1e9 + 0.3, (0.0, 1.0)), "cap", "decimal side 1000000000.3"),
        (model([0.001, 1e3], 1e7 + 0.007, (9999.0, 1e4)), "cap", "decimal side 10000000.007"),
    ] {
        let [warning] = &number_warnings(&model)[..] else { panic!("one warning is due of the {words}") };
        for warning in [warning, &suspect_number(&model).unwrap()] {
            assert!(warning.name() == Some(name) && warning.to_string().contains(words), "{warning}");
        }
    }
}

#[test]
fn ordinary_numbers_get_no_warning() {
    for model in [
        model([0.1, 1e6], 1e6 + 0.3, (0.0, 1.0)),
        model([1.0, 1e8], 1e8 + 0.5, (0.0, 1e9)),
        model([2.5e6, 4e6], 123_456_789.1, (0.0, f64::INFINITY)),
        model([1.0, 3e-17], 1.0, (0.0, 1.0)),
    ] {
        assert_eq!(number_warnings(&model), []);
    }
}

#[test]
fn bounds_and_sides_from_1e20_up_are_infinite() {
    let mut model = Builder::new();
    let sale = model.first_stage("sale", 0.0..=1e20);
    model.constrain("market", (sale + 1e6).at_most(1e20));
    model.constrain("range", (sale + 1e6).between(-1e30, 1e20));
    model.maximize(sale);
    assert_eq!(adaro::solve(&model.build().unwrap(), &Options::default()).unwrap().status, Status::Unbounded);
}

#[test]
fn a_memory_limit_stops_a_run_only_once_it_is_passed() {
    let problem = adaro::families::Location::default().generate().unwrap();
    let stop = |bytes| adaro::solve(&problem, &Options::default().with_memory_limit(bytes)).unwrap().stop;
    assert_eq!([stop(1), stop(usize::MAX)], [Stop::MemoryLimit, Stop::Converged]);
}
