//! Families of hard numbers, on each member of which the claim is true.

use adaro::{Builder, Domain, Options, Stage, Status};

const INFINITY: f64 = f64::INFINITY;

/// `step * count <= 7 * step + big_m * (top - switch)`, written out as a modelling tool would.
#[test]
fn a_decimal_side_beside_a_big_m_keeps_its_whole_points() {
    for (big_m, top) in [(1e6, 1.0), (1e9, 1.0), (1e11, 1.0), (1e3, 1e4), (1e6, 100.0), (1e5, -1e4)] {
        for (step, stage) in
            [0.1, 0.3, 0.007].into_iter().flat_map(|step| [(step, Stage::First), (step, Stage::Recourse)])
        {
            let mut model = Builder::new();
            let switch = model.first_stage("switch", Domain::integer(top - 1.0..=top));
            let count = match stage {
                Stage::First => model.first_stage("count", Domain::integer(0.0..=10.0)),
                _ => model.recourse("count", Domain::integer(0.0..=10.0)),
            };
            let (need, served) = (model.uncertain("need", 0.0..=1.0), model.recourse("served", 0.0..));
            model.constrain("cap", (step * count + big_m * switch).at_most(big_m * top + 7.0 * step));
            model.constrain("serve", served.at_least(need));
            model.maximize(20.0 * (switch - top) + count - served);
            let solution = adaro::solve(&model.build().unwrap(), &Options::default()).unwrap();
            let is_near = |value: Option<f64>| value.is_some_and(|value| (value - 6.0).abs() < 1e-3);
            assert!(is_near(solution.objective) && is_near(solution.bound), "{big_m} {top} {step}: {solution:?}");
        }
    }
}

/// Two rows add up to `u >= 0.4`, and the cost draws the decisions out to their bounds.
#[test]
fn no_bound_is_so_huge_that_it_hides_a_conflict() {
    for huge in (6..20).map(|power| 10_f64.powi(power)) {
        let mut model = Builder::new();
        let (x, u) = (model.first_stage("x", -huge..=huge), model.uncertain("u", 0.0..=1.0));
        let (y, z) = (model.recourse("y", 0.0..=huge), model.recourse("z", -huge..=INFINITY));
        model.constrain("first", (x + 2.0 * u - 3.0 * y - z).at_least(0.0));
        model.constrain("second", (3.0 * u - x + 3.0 * y + z).at_least(2.0));
        model.minimize(y + 3.0 * z);
        let solution = adaro::solve(&model.build().unwrap(), &Options::default()).unwrap();
        let is_honest = solution.objective.is_none() && solution.stop == adaro::Stop::Numerical;
        assert!(solution.status == Status::Infeasible || is_honest && huge > 1e10, "{huge}: {solution:?}");
    }
}
