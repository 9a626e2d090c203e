//! Each exact oracle on its own, against worst cases that can be worked out by hand.

use std::sync::Arc;

use super::ascent::Climber;
use super::dual_mip::DualMip;
use super::enumeration::Enumeration;
use super::prover::{Outlook, Prover, Task};
use super::rule_race::Rules;
use super::shortlist::{Shortlist, rank};
use crate::context::{Context, with_context};
use crate::faces::Structure;
use crate::{Builder, Part, Problem, Route, Stage, sum};

/// Eight shops along a road from one depot, which has 90 units at a price of 1. More cost 5, up to `rush` in all.
/// Each shop needs 10, and the demands of `budget` shops rise by `1 + shop`.
fn road(budget: f64, rush: f64) -> Problem {
    let mut model = Builder::new();
    let rises = model.budget_set("rise", 0..8, 0.0..=1.0, budget);
    let (stock, extra) = (model.recourse("stock", 0.0..=90.0), model.recourse("extra", 0.0..=rush));
    let legs: Vec<_> = (0..8).map(|shop| model.recourse(format!("leg{shop}"), 0.0..)).collect();
    model.constrain("depot", legs[0].equals(stock + extra));
    for shop in 0..8 {
        let kept = legs[shop] - sum(legs.get(shop + 1));
        model.constrain(format!("shop{shop}"), kept.at_least(10.0 + (1 + shop) as f64 * rises[shop]));
    }
    model.minimize(stock + 5.0 * extra);
    model.build().unwrap()
}

/// How a prover ends, given short turns and no scenario but the mildest.
#[derive(Debug, PartialEq)]
enum End {
    Proved(Part),
    Refuted,
    StoodDown,
}

fn settle<'a>(context: Context<'a>, prover: &mut dyn Prover<'a>, threshold: f64) -> End {
    let (stage, structures) = (&Arc::new(context.form.at_plan(&[])), &Structure::of_blocks(context.form, context.set));
    let (climber, found) = (&mut Climber::new(context, Arc::clone(stage)).unwrap(), &mut Shortlist::new(4));
    found.offer(&context.set.point, rank(&mut climber.recourse, &context.set.point).unwrap());
    let mut task = Task { context, structures, stage, threshold: threshold * context.form.units.cost, climber, found };
    for turn in 1..1000 {
        if prover.outlook(&mut task, u64::MAX).unwrap() == Outlook::Idle {
            return End::StoodDown;
        }
        if task.is_refuted() {
            return End::Refuted;
        }
        prover.take_turn(&mut task, 2000 * turn * turn).unwrap();
        if task.is_refuted() {
            return End::Refuted;
        }
        if prover.proved_cost() <= task.threshold {
            return End::Proved(prover.part());
        }
    }
    panic!("the prover never ends");
}

/// What [`ends`] runs, in that order. No narrow rule proves the road, so the race widens it, unforced too.
const PARTS: [Part; 5] = [Part::Enumeration, Part::Tableau, Part::CondensedRules, Part::CondensedRules, Part::DualMip];

fn ends(problem: &Problem, threshold: f64) -> [End; 5] {
    with_context(problem, |context| {
        let condensed = Context { route: Some(Route::CondensedRules), ..context };
        [
            settle(context, &mut Enumeration::default(), threshold),
            settle(Context { route: Some(Route::Tableau), ..context }, &mut Enumeration::default(), threshold),
            settle(context, &mut Rules::default(), threshold),
            settle(condensed, &mut Rules::default(), threshold),
            settle(context, &mut DualMip::default(), threshold),
        ]
    })
}

#[test]
fn a_climb_finds_a_failure_where_the_cost_has_no_slope() {
    let mut model = Builder::new();
    let (room, used) = (model.first_stage("room", 0.0..), model.recourse("used", 0.0..));
    let rises = model.budget_set("rise", 0..30, 0.0..=1.0, 3.0);
    model.constrain("need", used.at_least(sum((0..30).map(|at| (1 + at) as f64 * rises[at]))));
    model.constrain("fits", used.at_most(room));
    model.minimize(room);
    with_context(&model.build().unwrap(), |context| {
        let units = &context.form.units;
        let stage = |room: f64| Arc::new(context.form.at_plan(&units.to_scaled(Stage::First, &[room])));
        let start =
            units.to_scaled(Stage::Uncertain, &Vec::from_iter((0..30).map(|at| f64::from((15..18).contains(&at)))));
        let mut climber = Climber::new(context, stage(0.0)).unwrap();
        // Only the three largest rises together need 87.
        for (room, fails) in [(0.0, true), (86.5, true), (87.0, false)] {
            let mut found = Shortlist::new(1);
            climber.set_plan(stage(room));
            climber.climb(start.clone(), &mut found).unwrap();
            assert_eq!(found.worst_cost() == f64::INFINITY, fails);
        }
    });
}

#[test]
fn every_prover_finds_the_worst_case_exactly() {
    for (budget, rise) in [(3.0, 8.0 + 7.0 + 6.0), (2.5, 8.0 + 7.0 + 3.0)] {
        let (problem, worst) = (road(budget, f64::INFINITY), 90.0 + 5.0 * (rise - 10.0));
        assert_eq!(ends(&problem, worst + 0.01), PARTS.map(End::Proved));
        assert_eq!(ends(&problem, worst - 0.01), [const { End::Refuted }; 5]);
    }
}

#[test]
fn without_complete_recourse_the_dual_has_no_bounds_and_the_others_decide() {
    let proved = PARTS.map(|part| if part == Part::DualMip { End::StoodDown } else { End::Proved(part) });
    assert_eq!(ends(&road(3.0, 11.0), 146.0), proved);
    assert_eq!(ends(&road(3.0, 10.9), 1e6), [End::Refuted, End::Refuted, End::Refuted, End::Refuted, End::StoodDown]);
}
