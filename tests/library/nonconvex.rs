//! Integer recourse and products with the recourse, on models whose answers can be worked out by hand.

use adaro::{
    Builder, Domain, ErrorKind, Method, Options, Part, Problem, Route, Solution, Status, Stop, check, respond, solve,
    sum,
};

#[track_caller]
fn assert_solves(problem: &Problem, options: &Options, expected: f64) -> Solution {
    let found = solve(problem, options).unwrap();
    let (slack, objective, bound) = (1.01e-4 * expected.abs().max(1.0), found.objective, found.bound);
    assert_eq!(found.status, Status::Optimal, "{found:?}");
    assert!((expected - 1e-6..=expected + slack).contains(&objective.unwrap()), "{objective:?} is not {expected}");
    assert!(bound.unwrap() <= expected + 1e-6, "{bound:?} is above {expected}");
    found
}

/// Each problem has its optimum under `route`, and `part` raises the bound of some.
#[track_caller]
fn assert_optima_by((route, part): (Route, Part), cases: &[(&Problem, f64)]) {
    let mut options = Options::default();
    options.route = Some(route);
    for &(problem, expected) in cases {
        assert_solves(problem, &options, expected);
    }
    assert!(options.tally.ran(part) > 0, "{part:?} never ran");
    assert!(options.tally.proved(part) > 0, "{part:?} never proved anything");
}

const ROUNDS: (Route, Part) = (Route::Restarts, Part::IntegerCopies);
const SCREEN: (Route, Part) = (Route::SingleTree, Part::Screen);

/// The problem has this optimum in rounds, and as the method chooses.
#[track_caller]
fn assert_optimum(problem: &Problem, expected: f64) {
    assert_optima_by(ROUNDS, &[(problem, expected)]);
    assert_solves(problem, &Options::default(), expected);
}

/// The planner pays the lower of two prices, which share a budget of one.
fn two_prices(prices: Domain, choices: Domain) -> Problem {
    let mut model = Builder::new();
    let price = model.budget_set("price", 0..2, prices, 1.0);
    let bought = [0, 1].map(|i| model.recourse(format!("bought{i}"), choices));
    model.constrain("need", sum(bought).at_least(1.0));
    model.minimize(price[0] * bought[0] + price[1] * bought[1]);
    model.build().unwrap()
}

#[test]
fn prices_are_worst_inside_a_polytope_and_a_binary_set_is_not_its_hull() {
    for choices in [Domain::from(0.0..=1.0), Domain::from(0.0..), Domain::BINARY] {
        let (polytope, points) = (two_prices((0.0..=1.0).into(), choices), two_prices(Domain::BINARY, choices));
        assert_optima_by(ROUNDS, &[(&polytope, 0.5), (&points, 0.0)]);
        let inside = assert_solves(&polytope, &Options::default(), 0.5);
        assert!(inside.worst_case.unwrap().iter().all(|price| (price - 0.5).abs() < 1e-3));
        assert_solves(&points, &Options::default(), 0.0);
    }
}

#[test]
fn the_screen_passes_over_the_plan_that_is_best_only_when_relaxed() {
    // Up to 5 units are needed. Half a lorry of 10 would cost 4, a whole one costs 8, and a store that holds them all 6.
    let mut model = Builder::new();
    let (store, demand) =
        (model.first_stage("store", Domain::BINARY), model.uncertain("demand", Domain::integer(0.0..=5.0)));
    let lorry = model.recourse("lorry", Domain::BINARY);
    model.constrain("carry", (10.0 * lorry + 5.0 * store).at_least(demand));
    model.minimize(8.0 * lorry + 6.0 * store);
    let problem = model.build().unwrap();
    assert_optima_by(SCREEN, &[(&problem, 6.0)]);
    assert_optimum(&problem, 6.0);
}

#[test]
fn a_continuous_plan_cannot_wait_for_a_binary_price() {
    let mut model = Builder::new();
    let (share, dear) = (model.first_stage("share", 0.0..=1.0), model.uncertain("dear", Domain::BINARY));
    let extra = model.recourse("extra", Domain::BINARY);
    model.minimize(dear * share + (1.0 - dear) * (1.0 - share) + extra);
    assert_optimum(&model.build().unwrap(), 0.5);
}

/// A whole number of crates must come within `slack` of the demand, from 0 to 3, if a crate holds 3.
fn crates(most_slack: f64) -> Problem {
    let mut model = Builder::new();
    let (slack, demand) = (model.first_stage("slack", 0.0..=most_slack), model.uncertain("demand", 0.0..=3.0));
    let crates = model.recourse("crates", Domain::BINARY);
    model.constrain("enough", (3.0 * crates + 2.0 * slack).at_least(demand));
    model.constrain("not_too_many", (3.0 * crates - slack).at_most(demand));
    model.minimize(slack);
    model.build().unwrap()
}

#[test]
fn the_middle_of_the_set_can_lack_a_recourse_that_every_vertex_has() {
    assert_optimum(&crates(5.0), 1.0);
    let broken = check(&crates(5.0), &[0.9], &Options::default()).unwrap();
    assert_eq!(broken.status, Status::Infeasible);
    assert!((1.8..2.1).contains(&broken.worst_case.unwrap()[0]));
    let conflict = broken.conflict.unwrap();
    assert_eq!(
        (conflict.rows, conflict.columns),
        (vec!["enough".into(), "not_too_many".into()], vec!["crates".into()])
    );
    assert_eq!(solve(&crates(0.9), &Options::default()).unwrap().status, Status::Infeasible);
    let response = respond(&crates(5.0), &[1.0], &[2.5], &Options::default()).unwrap();
    assert_eq!(response.recourse, Some(vec![1.0]));
}

#[test]
fn a_price_and_a_demand_that_share_a_budget_peak_together() {
    let mut model = Builder::new();
    let (rise, bought) = (model.budget_set("rise", 0..2, 0.0..=1.0, 1.0), model.recourse("bought", 0.0..));
    model.constrain("need", bought.at_least(1.0 + rise[1]));
    model.minimize(bought + rise[0] * bought);
    let problem = model.build().unwrap();
    assert!(!problem.attains_worst_case());
    assert_optimum(&problem, 2.25);
}

#[test]
fn a_worst_case_that_is_never_reached_is_still_bounded() {
    // Any demand at all needs a lorry, and the more there is the more is earned.
    let mut model = Builder::new();
    let (demand, lorry) = (model.uncertain("demand", 0.0..=1.0), model.recourse("lorry", Domain::BINARY));
    model.constrain("carry", lorry.at_least(demand));
    model.minimize(5.0 * lorry - 3.0 * demand);
    let solution = solve(&model.build().unwrap(), &Options::default()).unwrap();
    assert!(solution.objective.unwrap() >= 5.0 - 1e-5 && (4.99..5.0).contains(&solution.bound.unwrap()));
}

#[test]
fn a_gap_that_cannot_close_is_not_called_closed() {
    // Only `y = 1 / u` meets the row, and no estimate that is linear in `u` does.
    let mut model = Builder::new();
    let (u, y) = (model.uncertain("u", 1.0..=2.0), model.recourse("y", 0.0..));
    model.constrain("inverse", (u * y).equals(1.0));
    model.minimize(y);
    let solution = solve(&model.build().unwrap(), &Options::default()).unwrap();
    assert_eq!((solution.status, solution.stop), (Status::Unverified, Stop::MethodLimit));
    assert!(solution.bound.is_some_and(|bound| (0.99..=1.0 + 1e-6).contains(&bound)));
}

#[test]
fn a_vast_binary_set_is_not_listed() {
    // In each of 60 hours a store buys or sells, never both. Demand outruns its own supply by 2 in up to 30 of them.
    let mut model = Builder::new();
    let high = model.budget_set("high", 0..60, Domain::BINARY, 30.0);
    let mut cost = Vec::new();
    for (hour, high) in high.into_iter().enumerate() {
        let [buy, sell, make] = ["buy", "sell", "make"].map(|name| model.recourse(format!("{name}{hour}"), 0.0..=5.0));
        let buying = model.recourse(format!("buying{hour}"), Domain::BINARY);
        model.constrain(format!("in{hour}"), buy.at_most(5.0 * buying));
        model.constrain(format!("out{hour}"), sell.at_most(5.0 - 5.0 * buying));
        model.constrain(format!("balance{hour}"), (make + buy - sell).equals(5.0 + 2.0 * high));
        cost.push((10 + hour) as f64 * buy + make - 0.5 * sell);
    }
    model.minimize(sum(cost));
    assert_optimum(&model.build().unwrap(), 300.0 + (40..70).map(|price| 2.0 * f64::from(price)).sum::<f64>());
}

#[test]
fn rays_are_held_to_every_price() {
    let status = |least_price: f64| {
        let mut model = Builder::new();
        let (price, sold) =
            (model.uncertain("price", least_price..=2.0), model.recourse("sold", Domain::integer(0.0..)));
        model.maximize(price * sold - sold);
        solve(&model.build().unwrap(), &Options::default()).unwrap().status
    };
    assert_eq!([status(1.5), status(0.5)], [Status::Unbounded, Status::Optimal]);
}

#[test]
fn the_papers_methods_refuse_and_name_auto() {
    for (problem, name) in [(crates(5.0), "crates"), (two_prices(Domain::BINARY, (0.0..=1.0).into()), "price0")] {
        for &method in &Method::ALL[1..] {
            let error = solve(&problem, &Options::default().with_method(method)).unwrap_err();
            assert_eq!((error.kind(), error.name().as_deref()), (ErrorKind::Method, Some(name)));
            assert!(error.to_string().ends_with("use `auto`"));
        }
    }
}

#[cfg(feature = "files")]
#[test]
#[ignore = "needs ../shared"]
fn reference_models_close_inside_their_brackets() {
    let shared = std::path::Path::new(env!("CARGO_MANIFEST_DIR")).join("../shared/instances");
    let quick = [
        "rostering-9",
        "quick-start-8",
        "outages-24",
        "ambiguous-10",
        "inside",
        "hull",
        "price",
        "budgeting-10.",
        "tardy-10",
        "overruns-15c",
        "knapsack-20",
    ];
    let mut count = 0;
    for folder in ["adaptive", "published"].map(|name| shared.join(name)) {
        let table = std::fs::read_to_string(folder.join("reference.csv")).unwrap();
        for line in table.lines().filter(|line| quick.iter().any(|name| line.split(',').next().unwrap().contains(name)))
        {
            let fields: Vec<&str> = line.split(',').collect();
            let loaded =
                adaro::io::read_problem(folder.join(fields[0]), &adaro::io::Stages::new(["y*"], ["u*"])).unwrap();
            let solution = solve(&loaded.problem, &Options::default()).unwrap();
            let [lower, upper] = [1, 2].map(|at| fields[at].parse::<f64>().unwrap());
            let slack = 1e-5 * upper.abs().max(1.0);
            assert_eq!(solution.status, Status::Optimal, "{line}");
            assert!(solution.bound.unwrap() <= upper + slack && solution.objective.unwrap() >= lower - slack, "{line}");
            count += 1;
        }
    }
    assert_eq!(count, 13);
}
