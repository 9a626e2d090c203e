//! Rule LPs against known affine optima, and the verifier against rules that are wrong.

use std::sync::Arc;

use adaro_solver::{Control, LpStatus, Row, Stop};

use super::affine_rule::AffineRule;
use super::scope::Scope;
use super::verify::Verifier;
use super::{
    ActiveSet, BlockRules, Constraints, ExtraColumn, RuleFinder, RuleInputs, RuleLp, Support, Verdict, Witness,
};
use crate::context::Context;
use crate::faces::{Face, Structure};
use crate::form::Form;
use crate::set::UncertaintySet;
use crate::{Builder, Stage, sum};

fn with_context<R>(model: Builder, test: impl FnOnce(Context<'_>) -> R) -> R {
    crate::context::with_context(&model.build().unwrap(), test)
}

#[track_caller]
fn assert_costs(context: Context<'_>, scaled: f64, expected: f64) {
    let cost = scaled / context.form.units.cost;
    assert!((cost - expected).abs() < 1e-7, "{cost} is not {expected}");
}

/// The best recourse never needs any excess, but every affine rule needs 0.5 somewhere.
fn kinked() -> Builder {
    let mut model = Builder::new();
    let u = model.box_set("u", 0..2, 0.0..=1.0);
    let (both, excess) = (model.recourse("both", 0.0..), model.recourse("excess", 0.0..=1.0));
    model.constrain("floor", both.at_least(sum(&u) - 1.0));
    model.constrain("first", both.at_most(u[0] + excess));
    model.constrain("second", both.at_most(u[1] + excess));
    model.minimize(excess + 1.0);
    model
}

/// `y + fixed >= 1000 (u0 + u1)` under the budget `u0 + u1 <= 1.5`, where `y` costs one and `fixed` is zero.
fn covering() -> Builder {
    let mut model = Builder::new();
    let u = model.budget_set("u", 0..2, 0.0..=1.0, 1.5);
    let (y, fixed) = (model.recourse("y", 0.0..=1600.0), model.recourse("fixed", 0.0..=0.0));
    model.constrain("cover", (y + fixed).at_least(1000.0 * sum(&u)));
    model.minimize(y);
    model
}

/// The rule whose constant and slopes, in the user's units, are listed for each `y`.
fn rule_of(form: &Form, columns: &[[f64; 3]]) -> AffineRule {
    let (of_y, of_u) = (form.units.of(Stage::Recourse), form.units.of(Stage::Uncertain));
    let scaled = |(column, unit): (&[f64; 3], &f64)| {
        (column[0] / unit, (0..2).map(|at| (at, column[1 + at] * of_u[at] / unit)).collect())
    };
    let (constants, slopes) = columns.iter().zip(of_y).map(scaled).unzip();
    AffineRule { constants, slopes }
}

/// What the gate makes of `rule` on `set`.
fn prove(
    context: Context<'_>,
    set: &UncertaintySet,
    rule: AffineRule,
    extra: &[Arc<ExtraColumn>],
) -> Result<f64, Stop> {
    let (constraints, structures) =
        (&Constraints::for_any_plan(context.form), &Structure::of_blocks(context.form, set));
    let faces: Vec<Face> = structures.iter().map(Face::whole).collect();
    let scope = Scope { constraints, set, structures, control: context.control };
    Verifier::new(set).on(scope, &faces, rule).prove(
        &context.gate.at_plan(&[]),
        extra,
        &context.form.units.recourse_rows,
    )
}

/// The finder's verdict on the whole set, with a threshold in the user's units.
fn examine(context: Context<'_>, threshold: f64) -> Verdict {
    let (stage, structures) = (&context.form.at_plan(&[]), &Structure::of_blocks(context.form, context.set));
    let constraints = &Constraints::new(context.form, stage);
    let active = &ActiveSet::new(constraints);
    let narrow = Support::narrowest(constraints, context.control).unwrap();
    let support = &narrow.widened(constraints, active, context.control).unwrap();
    let gate = &context.gate.at_plan(&[]);
    let inputs = RuleInputs { context, structures, stage, gate, stated: constraints, active, condensed: None, support };
    let faces: Vec<Face> = structures.iter().map(Face::whole).collect();
    let mut finder = RuleFinder::new(inputs, &faces).unwrap();
    finder.examine(inputs, &faces, (0.0, threshold * context.form.units.cost), u64::MAX).unwrap()
}

#[test]
fn the_lazy_lp_reaches_the_affine_optimum_and_no_further() {
    for (model, optimum) in [(kinked(), 1.5), (covering(), 1500.0)] {
        with_context(model, |context| {
            let Verdict::Proved(cost) = examine(context, optimum + 0.01) else { panic!("no proof of {optimum}") };
            assert_costs(context, cost, optimum);
            assert!(matches!(examine(context, optimum - 0.01), Verdict::Open { .. }));
        });
    }
}

#[test]
fn the_whole_lp_has_the_affine_optimum_and_a_witness_in_the_set() {
    for (model, optimum) in [(kinked(), 1.5), (covering(), 1500.0)] {
        with_context(model, |context| {
            let (rules, mut lp) = (BlockRules::new(context, context.set), RuleLp::at_plan(&[]));
            let counterpart = rules.write(&mut lp, &[]).unwrap();
            let solver = lp.solver(context.control).unwrap();
            assert_eq!(solver.solve(), LpStatus::Optimal);
            assert_costs(context, solver.objective(), optimum);
            let proved = rules.prove(&context.gate.at_plan(&[]), &counterpart, &[], solver.values());
            assert_costs(context, proved.unwrap(), optimum);
            let witness = Witness::new(context.form, context.set, &counterpart, solver.duals());
            assert!((witness.cost_weight - 1.0).abs() < 1e-9 && witness.points.len() > 1);
            assert!(witness.points.into_iter().all(|point| context.gate.admit(point).is_ok()));
        });
    }
}

#[test]
fn the_gate_refuses_a_rule_that_breaks_a_row_or_a_bound() {
    with_context(covering(), |context| {
        let proved = |y, fixed| prove(context, context.set, rule_of(context.form, &[y, fixed]), &[]);
        // Only the budget keeps this rule within its upper bound.
        assert_costs(context, proved([0.0, 1000.0, 1000.0], [0.0; 3]).unwrap(), 1500.0);
        assert_eq!(proved([0.0, 1000.0, 999.99], [0.0; 3]), Err(Stop::Numerical));
        assert_eq!(proved([101.0, 1000.0, 1000.0], [0.0; 3]), Err(Stop::Numerical));
        assert_eq!(proved([f64::NAN, 1000.0, 1000.0], [0.0; 3]), Err(Stop::Numerical));
        // Here the row holds, at the expense of the fixed column.
        assert_eq!(proved([0.0, 1000.0, 999.0], [0.0, 0.0, 1.0]), Err(Stop::Numerical));
    });
}

#[test]
fn a_rule_for_a_cell_need_hold_only_there() {
    with_context(covering(), |context| {
        let (mut model, units) = (context.set.model.clone(), context.form.units.of(Stage::Uncertain));
        model.add_row(Row::new(f64::NEG_INFINITY, 0.5, [(0, units[0]), (1, units[1])]));
        let cell = UncertaintySet::new(&model, context.control).unwrap();
        let constant = || rule_of(context.form, &[[500.0, 0.0, 0.0], [0.0; 3]]);
        assert_costs(context, prove(context, &cell, constant(), &[]).unwrap(), 500.0);
        assert_eq!(prove(context, context.set, constant(), &[]), Err(Stop::Numerical));
    });
}

#[test]
fn an_extra_column_counts_in_rows_and_cost_and_may_not_be_negative() {
    with_context(covering(), |context| {
        let units = &context.form.units;
        // One unit of it adds `supply` to the row, at a cost of two.
        let proved = |supply: f64, level: f64| {
            let column = ExtraColumn { cost: 2.0 * units.cost, entries: vec![(0, supply * units.recourse_rows[0])] };
            let mut rule = rule_of(context.form, &[[1400.0, 0.0, 0.0], [0.0; 3]]);
            rule.constants.push(level);
            rule.slopes.push(Vec::new());
            prove(context, context.set, rule, &[Arc::new(column)])
        };
        assert_costs(context, proved(1.0, 100.0).unwrap(), 1600.0);
        assert_eq!(proved(1.0, 99.9), Err(Stop::Numerical));
        assert_eq!(proved(-1.0, -100.0), Err(Stop::Numerical));
    });
}

#[test]
fn a_rule_that_is_long_to_write_heeds_the_limits() {
    let mut model = Builder::new();
    let u = model.budget_set("u", 0..2000, 0.0..=1.0, 10.0);
    let y: Vec<_> = (0..2000).map(|index| model.recourse(format!("y{index}"), 0.0..)).collect();
    model.constrain("cover", sum(&y).at_least(sum(&u)));
    with_context(model, |context| {
        let write =
            |context: Context<'_>| BlockRules::new(context, context.set).write(&mut RuleLp::at_plan(&[]), &[]).err();
        assert_eq!(write(context), Some(Stop::MethodLimit));
        let control = &Control::default().with_check(|| Some(Stop::Interrupted));
        assert_eq!(write(Context { control, ..context }), Some(Stop::Interrupted));
        let constraints = Constraints::new(context.form, &context.form.at_plan(&[]));
        assert_eq!(Support::narrowest(&constraints, control).err(), Some(Stop::Interrupted));
    });
}
