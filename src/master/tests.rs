//! The forms of the master against each other, and against known values.

use adaro_solver::Control;

use super::copies::{Copies, MAX_GROWING_INTEGERS};
use super::cuts::Cuts;
use super::{BATCH_FOR_CUTS, Master, Outcome};
use crate::context::Context;
use crate::families::{Location, LotSizing};
use crate::form::{Form, ScalingRule};
use crate::gate::Gate;
use crate::set::UncertaintySet;
use crate::support::{Random, Workers};
use crate::{Builder, Domain, Problem, Stage, sum};

const GAP: f64 = 1e-7;

fn with_context(problem: &Problem, test: impl FnOnce(Context<'_>)) {
    let (form, control) = (Form::new(problem, ScalingRule::IN_ORDER[0]), Control::default());
    let Ok(set) = UncertaintySet::tidied(&form.set, &control) else { panic!("the set is valid") };
    test(Context {
        form: &form,
        set: &set,
        gate: &Gate::new(problem, &form),
        control: &control,
        workers: &Workers::new(1),
    });
}

/// Points with up to three columns at one, in the form's units.
fn peaks(form: &Form, count: usize) -> Vec<Vec<f64>> {
    let (mut random, size) = (Random::new(1), form.set.columns.len());
    let mut draw = || {
        let mut u = vec![0.0; size];
        (0..3).for_each(|_| u[random.below(size)] = 1.0);
        form.units.to_scaled(Stage::Uncertain, &u)
    };
    (0..count).map(|_| draw()).collect()
}

#[track_caller]
fn plan(outcome: Outcome) -> (Vec<f64>, f64) {
    let Outcome::Plan { x, cost, bound } = outcome else { panic!("there is a plan") };
    assert!(bound <= cost && cost - bound <= GAP * cost.abs().max(1.0));
    (x, cost)
}

#[track_caller]
fn assert_close(found: f64, expected: f64) {
    assert!((found - expected).abs() <= 1e-6 * expected.abs(), "{found} for {expected}");
}

#[test]
fn cuts_and_copies_agree_in_every_round() {
    let problems = [Location::default().generate(), LotSizing { locations: 9, ..LotSizing::default() }.generate()];
    for problem in problems {
        with_context(&problem.unwrap(), |context| {
            let (scenarios, form) = (peaks(context.form, 8), context.form);
            let (mut copies, mut cuts) = (Copies::new(form, context.control), Cuts::new(context).unwrap());
            let (mut x, _) = plan(copies.solve(&scenarios[..1], GAP).unwrap());
            for known in (2..=scenarios.len()).map(|count| &scenarios[..count]) {
                let by_cuts = plan(cuts.solve(known, &x, GAP, u64::MAX).unwrap().expect("the budget is endless"));
                assert_close(by_cuts.1, plan(copies.solve(known, GAP).unwrap()).1);
                assert_close(by_cuts.1, plan(Copies::new(form, context.control).solve(known, GAP).unwrap()).1);
                x = by_cuts.0;
            }
        });
    }
}

#[test]
fn cuts_that_run_out_of_budget_go_on_where_they_stopped() {
    with_context(&Location::default().generate().unwrap(), |context| {
        let scenarios = peaks(context.form, 6);
        let (x, cost) = plan(Copies::new(context.form, context.control).solve(&scenarios, GAP).unwrap());
        let (mut cuts, mut pauses) = (Cuts::new(context).unwrap(), 0);
        let outcome = loop {
            match cuts.solve(&scenarios, &x, GAP, 1000 << pauses).unwrap() {
                Some(outcome) => break outcome,
                None => pauses += 1,
            }
        };
        assert!(pauses > 1);
        assert_close(plan(outcome).1, cost);
    });
}

#[test]
fn cuts_take_over_once_there_are_many_scenarios() {
    with_context(&Location::default().generate().unwrap(), |context| {
        let (mut master, mut cost) = (Master::new(context), 0.0);
        for batch in peaks(context.form, 40).chunks(10) {
            for u in batch {
                master.add_scenario(&context.gate.admit(u.clone()).unwrap());
            }
            cost = plan(master.solve(GAP).unwrap()).1;
        }
        assert!(master.are_cuts_ahead && master.batch_size() == BATCH_FOR_CUTS);
        assert_close(cost, plan(Copies::new(context.form, context.control).solve(&master.scenarios, GAP).unwrap()).1);
    });
}

/// Shutting a cheap source earns 12, and its one unit of demand then costs 5 in place of 1. The optimum is -7.
fn switched_source(big: f64, is_product: bool, integers: usize) -> Problem {
    let mut model = Builder::new();
    let shut = model.first_stage("shut", Domain::BINARY);
    let idle: Vec<_> = (1..integers).map(|index| model.first_stage(format!("idle{index}"), Domain::BINARY)).collect();
    let demand = model.uncertain("demand", 0.0..=1.0);
    let (cheap, dear) = (model.recourse("cheap", 0.0..=8.0), model.recourse("dear", 0.0..));
    model.constrain("idle", sum(idle).at_most(2.0));
    model.constrain("demand", (cheap + dear).at_least(demand));
    let switch = if is_product { big * shut * demand } else { big * shut };
    model.constrain("switch", (switch + cheap).at_most(big));
    model.minimize(cheap + 5.0 * dear - 12.0 * shut);
    model.build().unwrap()
}

#[test]
fn nothing_leaks_through_a_big_m_on_either_side_of_the_size_threshold() {
    for big in [1e3, 1e6, 1e8, 1e9] {
        for (is_product, extra) in [(false, 0), (false, 1), (true, 0), (true, 1)] {
            with_context(&switched_source(big, is_product, MAX_GROWING_INTEGERS + extra), |context| {
                let (form, units) = (context.form, &context.form.units);
                let scenarios = [units.to_scaled(Stage::Uncertain, &[1.0])];
                let (x, cost) = plan(Copies::new(form, context.control).solve(&scenarios, GAP).unwrap());
                assert_close(cost, -7.0 * units.cost);
                let open = vec![0.0; x.len()];
                let by_cuts = Cuts::new(context).unwrap().solve(&scenarios, &open, GAP, u64::MAX).unwrap();
                assert_close(plan(by_cuts.expect("the budget is endless")).1, cost);
            });
        }
    }
}
