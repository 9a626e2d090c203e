//! The default method on sets that are too large to list, and the answers of `check` and `respond`.

use std::sync::atomic::{AtomicBool, Ordering};
use std::sync::{Arc, Mutex};

use adaro::families::{LotSizing, UnitCommitment};
use adaro::{Builder, Control, Domain, Error, Expression, Options, Phase, Problem, Stage, Status, Stop, sum};
use adaro_solver::{Column, Model, Row};

fn optimum(problem: &Problem) -> f64 {
    let solution = adaro::solve(problem, &Options::default()).unwrap();
    assert_eq!((solution.status, solution.stop), (Status::Optimal, Stop::Converged));
    solution.objective.unwrap()
}

#[track_caller]
fn assert_near(value: f64, expected: f64) {
    assert!((value - expected).abs() <= 1.01e-4 * expected.abs().max(1.0), "{value} is not {expected}");
}

/// Each parameter needs room only in the last tenth of its range, so one vertex in 2^size needs the most.
fn hidden_vertex(size: usize, domain: Domain) -> Problem {
    let mut model = Builder::new();
    let room = model.first_stage("room", 0.0..);
    let parameters = model.box_set("u", 0..size, domain);
    let (mut used, mut cost) = (Expression::from(0.0), 10.0 * room);
    for (index, &u) in parameters.iter().enumerate() {
        let near = model.recourse(format!("near{index}"), 0.0..);
        let far = model.recourse(format!("far{index}"), 0.0..);
        let toward = if index % 3 == 0 { 1.0 - u } else { 1.0 * u };
        model.constrain(format!("a{index}"), near.at_least(10.0 * &toward - 9.0));
        model.constrain(format!("b{index}"), far.at_least(1.0 - toward));
        used += near;
        cost += 2.0 * far;
    }
    model.constrain("fits", used.at_most(room + (size as f64 - 0.5)));
    model.minimize(cost);
    model.build().unwrap()
}

#[test]
fn one_bad_vertex_among_too_many_to_list_is_found() {
    for domain in [Domain::from(0.0..=1.0), Domain::BINARY] {
        assert_near(optimum(&hidden_vertex(50, domain)), 5.0 + 2.0 * 50.0);
    }
}

#[test]
fn any_ten_of_sixty_plants_may_fail() {
    let mut model = Builder::new();
    let failed = model.budget_set("failed", 0..60, Domain::BINARY, 10.0);
    let size = model.first_stage("size", 0.0..);
    let outputs: Vec<_> = (0..60).map(|plant| model.recourse(format!("output{plant}"), 0.0..)).collect();
    for (plant, (&output, &failed)) in outputs.iter().zip(&failed).enumerate() {
        model.constrain(format!("works{plant}"), output.at_most(size * (1.0 - failed)));
    }
    model.constrain("demand", sum(&outputs).at_least(100.0));
    model.minimize(60.0 * size);
    assert_near(optimum(&model.build().unwrap()), 120.0);
}

#[test]
fn a_large_integer_set_is_not_relaxed() {
    let mut model = Builder::new();
    let stock = model.first_stage("stock", 0.0..);
    let orders = model.budget_set("orders", 0..30, Domain::integer(0.0..=3.0), 2.5);
    let extra = model.box_set("extra", 0..30, 0.0..=1.0);
    let rush = model.recourse("rush", 0.0..=1.0);
    model.constrain("serve", (stock + rush).at_least(10.0 * sum(&orders) + sum(&extra)));
    model.minimize(2.0 * stock + rush);
    assert_near(optimum(&model.build().unwrap()), 2.0 * 49.0 + 1.0);
}

/// The model with a copy of its recourse for each way to put three of its parameters at their upper bounds.
fn over_all_triples(problem: &Problem) -> Model {
    let (source, stages) = (problem.model(), problem.stages());
    let uncertain: Vec<usize> = (0..stages.len()).filter(|&at| stages[at] == Stage::Uncertain).collect();
    let mut model = Model::default();
    model.columns.clone_from(&source.columns);
    for (column, _) in model.columns.iter_mut().zip(stages).filter(|pair| *pair.1 != Stage::First) {
        column.cost = 0.0;
    }
    let worst = model.add_column(Column::new(1.0, f64::NEG_INFINITY, f64::INFINITY));
    for chosen in (0_u32..1 << uncertain.len()).filter(|bits| bits.count_ones() == 3) {
        let copy = |(at, column): (usize, &Column)| match uncertain.iter().position(|&other| other == at) {
            _ if stages[at] == Stage::First => at,
            Some(bit) => {
                let value = column.upper * f64::from(chosen >> bit & 1);
                model.add_column(Column::new(0.0, value, value))
            }
            None => model.add_column(Column::new(0.0, column.lower, column.upper)),
        };
        let place: Vec<usize> = source.columns.iter().enumerate().map(copy).collect();
        for row in &source.rows {
            model.add_row(Row::new(row.lower, row.upper, row.entries.iter().map(|&(at, value)| (place[at], value))));
        }
        let costs = (0..stages.len()).filter(|&at| stages[at] == Stage::Recourse);
        let costs = costs.map(|at| (place[at], source.columns[at].cost));
        model.add_row(Row::new(f64::NEG_INFINITY, 0.0, costs.chain([(worst, -1.0)])));
    }
    model
}

/// So many scenarios decide here that the master turns from copies to Benders cuts.
#[test]
fn many_deciding_scenarios_give_the_optimum_over_all_vertices() {
    let mut family = LotSizing::default();
    (family.locations, family.budget) = (12, Some(3.0));
    let problem = family.generate().unwrap();
    let whole = adaro_solver::solve(&over_all_triples(&problem), &adaro_solver::Options::default()).unwrap();
    assert_near(optimum(&problem), whole.objective.unwrap());
}

#[test]
fn a_wide_gap_does_not_stall_a_check() {
    let mut family = UnitCommitment::default();
    family.hours = 12;
    let problem = family.generate().unwrap();
    let mut options = Options::default();
    let plan = adaro::solve(&problem, &options).unwrap().first_stage.unwrap();
    options.gap = 1e9;
    assert_eq!(adaro::check(&problem, &plan, &options).unwrap().status, Status::Optimal);
}

fn shop() -> Problem {
    let mut model = Builder::new();
    let stock = model.first_stage("stock", 0.0..=200.0);
    let demand = model.uncertain("demand", 80.0..=120.0);
    let rush = model.recourse("rush", 0.0..=30.0);
    model.constrain("shelf", (2.0 * stock).at_most(300.0));
    model.constrain("serve", (stock + rush).at_least(demand));
    model.maximize(5.0 * demand - 3.0 * stock - 8.0 * rush);
    model.build().unwrap()
}

#[test]
fn check_prices_a_plan_in_the_models_own_sense() {
    let check = adaro::check(&shop(), &[90.0], &Options::default()).unwrap();
    assert_eq!((check.status, check.worst_case), (Status::Optimal, Some(vec![120.0])));
    assert_near(check.objective.unwrap(), 600.0 - 270.0 - 240.0);
}

#[test]
fn check_names_what_breaks() {
    let short = adaro::check(&shop(), &[85.0], &Options::default()).unwrap();
    assert_eq!((short.status, short.objective, short.worst_case), (Status::Infeasible, None, Some(vec![120.0])));
    let conflict = short.conflict.unwrap();
    assert_eq!((conflict.rows, conflict.columns), (vec!["serve".to_owned()], vec!["rush".to_owned()]));

    let large = adaro::check(&shop(), &[160.0], &Options::default()).unwrap();
    assert_eq!((large.status, large.conflict.unwrap().rows), (Status::Infeasible, vec!["shelf".to_owned()]));
}

#[test]
fn a_plan_must_be_one_number_for_each_column() {
    for plan in [&[][..], &[f64::NAN]] {
        assert!(matches!(adaro::check(&shop(), plan, &Options::default()), Err(Error::Input(_))));
    }
}

#[test]
fn respond_also_answers_outside_the_set() {
    let respond = |demand| adaro::respond(&shop(), &[100.0], &[demand], &Options::default()).unwrap();
    assert_eq!((respond(110.0).recourse, respond(110.0).in_set), (Some(vec![10.0]), true));
    assert_eq!((respond(125.0).recourse, respond(125.0).in_set), (Some(vec![25.0]), false));
    assert_eq!(respond(140.0).status, Status::Infeasible);
}

#[test]
fn infeasibility_is_explained_by_the_scenarios_that_clash() {
    let mut model = Builder::new();
    let level = model.first_stage("level", ..);
    let loads = model.budget_set("load", 0..4, 0.0..=10.0, 25.0);
    let trim = model.recourse("trim", -5.0..=5.0);
    model.constrain("balance", (level + trim).equals(sum(&loads)));
    model.minimize(level);
    let solution = adaro::solve(&model.build().unwrap(), &Options::default()).unwrap();
    assert_eq!((solution.status, solution.scenarios.len()), (Status::Infeasible, 2));
    let totals: Vec<f64> = solution.scenarios.iter().map(|u| u.iter().sum()).collect();
    assert!((totals[0] - totals[1]).abs() > 10.0);
}

#[test]
fn a_callback_sees_the_phases_and_can_cancel() {
    let (cancelled, phases) = (Arc::new(AtomicBool::new(false)), Arc::new(Mutex::new(Vec::new())));
    let (flag, seen) = (Arc::clone(&cancelled), Arc::clone(&phases));
    let mut options = Options::default();
    options.control =
        Control::default().with_check(move || cancelled.load(Ordering::Relaxed).then_some(Stop::Interrupted));
    options.on_progress(move |progress| {
        seen.lock().unwrap().push(progress.phase);
        // A set this small is proved as soon as it is searched.
        flag.fetch_or(progress.phase == Phase::Search, Ordering::Relaxed);
    });
    let solution = adaro::solve(&shop(), &options).unwrap();
    assert_eq!((solution.status, solution.stop, solution.objective), (Status::Unverified, Stop::Interrupted, None));
    assert!(solution.first_stage.is_some() && solution.bound.is_some());
    assert!([Phase::Master, Phase::Search].iter().all(|phase| phases.lock().unwrap().contains(phase)));
}
