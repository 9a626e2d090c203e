//! Huge bounds, big-Ms and roundabout spellings change neither the answer nor what is claimed.

use std::time::Duration;

use adaro::{Builder, Domain, Expression, Method, Options, Problem, Start, Status, Variable, sum};

const HUGE: [f64; 6] = [1e6, 1e8, 1e9, 1e10, 1e12, 1e15];
const BIG_MS: [f64; 4] = [1e4, 1e6, 1e7, 1e9];

#[track_caller]
fn assert_optimum(problem: &Problem, options: &Options, expected: f64) {
    let solution = adaro::solve(problem, options).unwrap();
    assert_eq!(solution.status, Status::Optimal, "{solution:?}");
    let is_near = |value: Option<f64>| (value.unwrap() - expected).abs() <= 1.01e-4 * expected.abs().max(1.0);
    assert!(is_near(solution.objective) && is_near(solution.bound), "not {expected}: {solution:?}");
    let check = adaro::check(problem, solution.first_stage.as_ref().unwrap(), &Options::default()).unwrap();
    assert!(
        check.status == Status::Optimal && (check.bound.unwrap() - expected).abs() <= 2e-4 * expected.abs(),
        "{check:?}"
    );
}

/// Eight depots in a line, whose `budget` demands may rise from 3 to 5.
fn depots([x_bound, u_bound, y_bound]: [f64; 3], budget: f64) -> Problem {
    let mut model = Builder::new();
    let stock: Vec<_> = (0..8).map(|at| model.first_stage(format!("x{at}"), 0.0..=x_bound)).collect();
    let rise = model.budget_set("u", 0..8, 0.0..=u_bound, budget);
    let ship: Vec<Vec<_>> =
        (0..8).map(|from| (0..8).map(|to| model.recourse(format!("y{from}_{to}"), 0.0..=y_bound)).collect()).collect();
    let mut cost = 10.0 * sum(&stock);
    for at in 0..8 {
        model.constrain(format!("need{at}"), sum(ship.iter().map(|row| row[at])).at_least(3.0 + 2.0 * rise[at]));
        model.constrain(format!("have{at}"), sum(&ship[at]).at_most(stock[at]));
        cost += sum((0..8).map(|to| (1 + at.abs_diff(to)) as f64 * ship[at][to]));
    }
    model.minimize(cost);
    model.build().unwrap()
}

#[test]
fn a_huge_bound_is_no_bound() {
    let unbounded = adaro::solve(&depots([f64::INFINITY; 3], 2.0), &Options::default()).unwrap().bound.unwrap();
    for huge in HUGE {
        assert_optimum(&depots([huge, 1.0, huge], 2.0), &Options::default(), 320.0);
        assert_optimum(&depots([huge; 3], 2.0), &Options::default(), unbounded);
    }
}

#[test]
fn a_big_m_lets_no_scenario_into_the_set() {
    for (big_m, method) in BIG_MS.into_iter().flat_map(|big_m| [(big_m, Method::Auto), (big_m, Method::CcgAlpha)]) {
        let mut model = Builder::new();
        let (stock, used) = (model.first_stage("stock", 0.0..), model.recourse("used", 0.0..));
        let (rise, on) = (model.box_set("rise", 0..2, 0.0..=1.0), model.budget_set("on", 0..2, Domain::BINARY, 1.0));
        (0..2).for_each(|at| model.constrain(format!("switch{at}"), rise[at].at_most(big_m * on[at])));
        model.constrain("need", used.at_least(sum(&rise)));
        model.constrain("have", used.at_most(stock));
        model.minimize(100.0 * stock);
        assert_optimum(&model.build().unwrap(), &Options::default().with_method(method), 100.0);
    }
}

#[test]
fn a_big_m_hides_no_miss_from_check() {
    for big_m in BIG_MS {
        let mut model = Builder::new();
        let (level, on) = (model.first_stage("level", 0.0..=10.0), model.first_stage("on", Domain::BINARY));
        let (u, y) = (model.uncertain("u", 0.0..=1.0), model.recourse("y", 0.0..));
        model.constrain("cap", (level + big_m * on).at_most(big_m + 5.0));
        model.constrain("serve", y.at_least(u));
        model.minimize(y - level);
        let problem = model.build().unwrap();
        let conflict = |plan: [f64; 2]| adaro::check(&problem, &plan, &Options::default()).unwrap().conflict;
        assert_eq!(conflict([5.0, 1.0]), None);
        assert_eq!(conflict([5.01, 1.0]).unwrap().rows, ["cap"]);
        // A switch that is nearly on is on.
        assert_eq!(conflict([5.9, 1.0 - 9e-7]).unwrap().rows, ["cap"]);
    }
}

#[derive(Clone, Copy)]
enum Spelling {
    Parts,
    AbsoluteValues,
    Switches,
    Definitions,
}

/// Each of 40 shops pays 1 for a unit left over and 4 for one short. Three demands may move by `1 + shop` either way.
fn shops(spelling: Spelling) -> Problem {
    let mut model = Builder::new();
    let (mut sizes, mut cost) = (Vec::<Variable>::new(), Expression::from(0.0));
    for shop in 0..40 {
        let name = |stem: &str| format!("{stem}{shop}");
        let step: Expression = if let Spelling::AbsoluteValues | Spelling::Switches = spelling {
            let domain = if let Spelling::Switches = spelling { Domain::BINARY } else { Domain::from(0.0..) };
            let (step, size) = (model.uncertain(name("step"), -1.0..=1.0), model.uncertain(name("size"), domain));
            model.constrain(name("above"), step.at_most(size));
            model.constrain(name("below"), (step + size).at_least(0.0));
            sizes.push(size);
            step.into()
        } else {
            let [plus, minus] = ["plus", "minus"].map(|stem| model.uncertain(name(stem), 0.0..=1.0));
            sizes.extend([plus, minus]);
            plus - minus
        };
        let mut demand = 100.0 + f64::from(1 + shop) * step;
        if let Spelling::Definitions = spelling {
            let (drawn, seen) = (model.uncertain(name("drawn"), 0.0..), model.recourse(name("seen"), 0.0..));
            model.constrain(name("draw"), drawn.equals(demand));
            model.constrain(name("see"), seen.equals(drawn));
            demand = seen.into();
        }
        let (stock, loss) = (model.first_stage(name("stock"), 100.0..=100.0), model.recourse(name("loss"), 0.0..));
        model.constrain(name("over"), loss.at_least(stock - &demand));
        model.constrain(name("short"), loss.at_least(4.0 * (demand - stock)));
        cost += loss;
    }
    model.constrain("budget", sum(&sizes).at_most(3.0));
    if let Spelling::Definitions = spelling {
        let total = model.recourse("total", 0.0..);
        model.constrain("count", total.at_least(cost));
        cost = total.into();
    }
    model.minimize(cost);
    model.build().unwrap()
}

#[test]
fn every_spelling_of_a_budget_gives_the_same_answer_in_the_users_columns() {
    for spelling in [Spelling::Parts, Spelling::AbsoluteValues, Spelling::Switches, Spelling::Definitions] {
        let (problem, expected) = (shops(spelling), 4.0 * (38.0 + 39.0 + 40.0));
        assert_optimum(&problem, &Options::default(), expected);
        let solution = adaro::solve(&problem, &Options::default()).unwrap();
        let (x, u) = (solution.first_stage.unwrap(), solution.worst_case.unwrap());
        let response = adaro::respond(&problem, &x, &u, &Options::default()).unwrap();
        assert!(response.in_set && (response.objective.unwrap() - expected).abs() < 1e-6, "{response:?}");
    }
}

#[test]
fn a_start_saves_rounds_and_changes_no_answer() {
    let (problem, plain) = (depots([f64::INFINITY, 1.0, f64::INFINITY], 2.0), Options::default());
    let cold = adaro::solve(&problem, &plain).unwrap();
    let warm = adaro::solve(&problem, &plain.clone().with_start(&cold)).unwrap();
    assert!(warm.status == Status::Optimal && warm.iterations() < cold.iterations(), "{warm:?}");
    // Under the smaller budget the old scenarios lie outside the set; under the larger the old plan fails.
    for budget in [1.0, 3.0] {
        let other = depots([f64::INFINITY, 1.0, f64::INFINITY], budget);
        assert_optimum(&other, &plain.clone().with_start(&cold), adaro::solve(&other, &plain).unwrap().bound.unwrap());
    }
    let mut short = Start::default();
    short.scenarios.push(vec![0.0]);
    assert!(adaro::solve(&problem, &plain.with_start(short)).unwrap_err().to_string().contains("start's scenario"));
}

#[test]
fn a_run_with_no_time_claims_nothing() {
    let options = Options::default().with_time_limit(Duration::ZERO);
    let solution = adaro::solve(&depots([1e9, 1e9, 1e9], 2.0), &options).unwrap();
    assert_eq!(
        (solution.status, solution.stop, solution.objective),
        (Status::NoSolution, adaro::Stop::TimeLimit, None)
    );
}

#[test]
fn rounding_in_an_equation_of_binaries_rules_out_no_plan_and_no_scenario() {
    for is_in_set in [false, true] {
        let mut model = Builder::new();
        let mut column = |name: &str, domain: Domain| {
            if is_in_set { model.uncertain(name, domain) } else { model.first_stage(name, domain) }
        };
        let [z, p, q] = ["z", "p", "q"].map(|name| column(name, Domain::BINARY));
        let link = column("link", Domain::from(0.0..));
        let y = model.recourse("y", 0.0..);
        model.constrain("tiny", link.equals(0.00001 * z));
        model.constrain("sum", (link + 6547832.8 * p + 3.0 * q).equals(6547835.80001));
        model.constrain("pay", y.at_least(7.0 * q));
        model.minimize(y);
        assert_optimum(&model.build().unwrap(), &Options::default(), 7.0);
    }
}
