//! The forms of the master against each other, and against known values.

use super::copies::{Copies, MAX_GROWING_INTEGERS};
use super::cuts::Cuts;
use super::{BATCH_FOR_CUTS, Blueprint, Extensive, Master, Outcome};
use crate::context::{Context, with_context};
use crate::families::{Location, LotSizing};
use crate::gate::Scenario;
use crate::support::Random;
use crate::{Builder, Domain, Problem, Stage, sum};

const GAP: f64 = 1e-7;

/// Points with up to three columns at one, in the form's units.
fn peaks(Context { form, gate, .. }: Context<'_>, count: usize) -> Vec<Scenario> {
    let (mut random, size) = (Random::new(1), form.set.columns.len());
    let mut draw = || {
        let mut u = vec![0.0; size];
        (0..3).for_each(|_| u[random.below(size)] = 1.0);
        gate.admit(form.units.to_scaled(Stage::Uncertain, &u)).unwrap()
    };
    (0..count).map(|_| draw()).collect()
}

#[track_caller]
fn plan(outcome: Outcome) -> (Vec<f64>, f64) {
    let Outcome::Plan { x, cost, bound } = outcome else { panic!("there is a plan") };
    let bound = bound.cost();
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
            let (scenarios, form) = (peaks(context, 8), context.form);
            let (mut copies, mut cuts) = (Copies::new(form, context.control), Cuts::new(context).unwrap());
            let (mut x, _) = plan(copies.solve(&scenarios[..1], GAP, u64::MAX).unwrap());
            for known in (2..=scenarios.len()).map(|count| &scenarios[..count]) {
                let by_cuts = plan(cuts.solve(known, &x, GAP, u64::MAX).unwrap().expect("the budget is endless"));
                assert_close(by_cuts.1, plan(copies.solve(known, GAP, u64::MAX).unwrap()).1);
                assert_close(
                    by_cuts.1,
                    plan(Copies::new(form, context.control).solve(known, GAP, u64::MAX).unwrap()).1,
                );
                x = by_cuts.0;
            }
        });
    }
}

#[test]
fn cuts_that_run_out_of_budget_go_on_where_they_stopped() {
    with_context(&Location::default().generate().unwrap(), |context| {
        let scenarios = peaks(context, 6);
        let (x, cost) = plan(Copies::new(context.form, context.control).solve(&scenarios, GAP, u64::MAX).unwrap());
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
        for batch in peaks(context, 40).chunks(10) {
            for u in batch {
                master.add_scenario(u);
            }
            cost = plan(master.solve(GAP).unwrap()).1;
        }
        assert!(master.are_cuts_ahead && master.batch_size() == BATCH_FOR_CUTS);
        assert_close(
            cost,
            plan(Copies::new(context.form, context.control).solve(&master.scenarios, GAP, u64::MAX).unwrap()).1,
        );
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
                let scenarios = [context.gate.admit(units.to_scaled(Stage::Uncertain, &[1.0])).unwrap()];
                let (x, cost) = plan(Copies::new(form, context.control).solve(&scenarios, GAP, u64::MAX).unwrap());
                assert_close(cost, -7.0 * units.cost);
                let open = vec![0.0; x.len()];
                let by_cuts = Cuts::new(context).unwrap().solve(&scenarios, &open, GAP, u64::MAX).unwrap();
                assert_close(plan(by_cuts.expect("the budget is endless")).1, cost);
            });
        }
    }
}

#[test]
fn a_copy_without_flows_has_the_same_optimum_once_its_limits_wake() {
    // Three buses in a ring of equal lines. A third of the cheap plant's power goes the long way round to the load.
    let mut model = Builder::new();
    let (size, rise) = (model.first_stage("size", 0.0..), model.uncertain("rise", 0.0..=1.0));
    let (cheap, dear) = (model.recourse("cheap", 0.0..), model.recourse("dear", 0.0..));
    let angles = [1, 2].map(|bus| model.recourse(format!("angle{bus}"), ..));
    let [direct, out, back] = ["direct", "out", "back"].map(|name| model.recourse(name, -40.0..=40.0));
    model.constrain("ohm_direct", direct.equals(angles[0]));
    model.constrain("ohm_out", out.equals(angles[0] - angles[1]));
    model.constrain("ohm_back", back.equals(angles[1]));
    model.constrain("plant", cheap.equals(direct + out));
    model.constrain("pass", out.equals(back));
    model.constrain("load", (direct + back + dear).equals(70.0 + 30.0 * rise));
    model.constrain("room", cheap.at_most(size));
    model.minimize(size + cheap + 10.0 * dear);
    with_context(&model.build().unwrap(), |context| {
        let lean = Blueprint::without_flows(context).unwrap();
        assert_eq!(lean.recourse.columns.len(), 2);
        for blueprint in [Blueprint::plain(context.form), lean] {
            let mut extensive = Extensive::new(context.form, blueprint, context.control);
            extensive.add_copy(&context.form.units.to_scaled(Stage::Uncertain, &[1.0]));
            let values = extensive.solve_lp(None).unwrap().unwrap();
            assert_close(extensive.model.objective(&values) / context.form.units.cost, 2.0 * 60.0 + 10.0 * 40.0);
        }
    });
}

/// One plant over four hours, with a least output, a ramp, and at least `least_run` hours from a start to a stop.
fn plant(least_run: usize, most: f64) -> Problem {
    let mut model = Builder::new();
    let mut switches = |name: &str| [0, 1, 2, 3].map(|hour| model.first_stage(format!("{name}{hour}"), Domain::BINARY));
    let (on, start, stop) = (switches("on"), switches("start"), switches("stop"));
    let rise = model.uncertain("rise", 0.0..=1.0);
    let [output, bought] =
        ["output", "bought"].map(|name| [0, 1, 2, 3].map(|hour| model.recourse(format!("{name}{hour}"), 0.0..)));
    for (hour, load) in [0.0, 18.0, 9.0, 0.0].into_iter().enumerate() {
        let (was_on, last) = (sum(on[..hour].last()), sum(output[..hour].last()));
        model.constrain(format!("switch{hour}"), (on[hour] - was_on).equals(start[hour] - stop[hour]));
        model.constrain(
            format!("run{hour}"),
            sum(&start[(hour + 1).saturating_sub(least_run)..=hour]).at_most(on[hour]),
        );
        model.constrain(format!("rest{hour}"), (stop[hour] + on[hour]).at_most(1.0));
        model.constrain(format!("most{hour}"), output[hour].at_most(most * on[hour]));
        model.constrain(format!("least{hour}"), output[hour].at_least(6.0 * on[hour]));
        model.constrain(format!("up{hour}"), (output[hour] - &last).at_most(8.0));
        model.constrain(format!("down{hour}"), (last - output[hour]).at_most(8.0));
        model.constrain(format!("load{hour}"), (output[hour] + bought[hour]).at_least(load * rise));
    }
    model.minimize(30.0 * sum(on) + 10.0 * sum(start) + sum(output) + 9.0 * sum(bought));
    model.build().unwrap()
}

#[test]
fn lifting_raises_the_relaxation_and_leaves_every_whole_plan_its_cost() {
    for (least_run, most) in [(1, 20.0), (2, 20.0), (3, 20.0), (2, 1e9)] {
        with_context(&plant(least_run, most), |context| {
            let plain = Blueprint::plain(context.form);
            let mut masters = [plain.clone(), plain.lifted(context).unwrap()].map(|blueprint| {
                let mut extensive = Extensive::new(context.form, blueprint, context.control);
                extensive.add_copy(&context.form.units.to_scaled(Stage::Uncertain, &[1.0]));
                extensive
            });
            let mut costs = |plan: Option<&[f64]>| {
                masters
                    .each_mut()
                    .map(|master| master.solve_lp(plan).unwrap().map(|values| master.model.objective(&values)))
            };
            let [weak, strong] = costs(None).map(Option::unwrap);
            assert!(strong > 1.05 * weak, "{strong} against {weak}");
            for hours in 0..16 {
                // Hour zero of `on` is the one before the day.
                let on = |hour: usize| f64::from((hours << 1) >> hour & 1);
                let changes = |sign: f64| [0, 1, 2, 3].map(|hour| (sign * (on(hour + 1) - on(hour))).max(0.0));
                match costs(Some(&[[1, 2, 3, 4].map(on), changes(1.0), changes(-1.0)].concat())) {
                    [Some(plain), Some(lifted)] => assert_close(lifted, plain),
                    other => assert_eq!(other, [None; 2]),
                }
            }
        });
    }
}
