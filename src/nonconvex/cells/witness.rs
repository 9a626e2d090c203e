//! What one pattern of the integer recourse proves on a cell, and why it fails where it does.
//!
//! With the pattern fixed, and the products made linear, the cost is convex in `u` again. So the oracles for convex
//! problems can find its worst case, which limits the true one.

use adaro_solver::{Column, LpStatus, Row, Stop};

use super::cell::Cell;
use crate::Stage;
use crate::adversary::Finding;
use crate::method::price_plan;
use crate::nonconvex::Setting;
use crate::nonconvex::answer::WORK_PER_LINE;
use crate::prepare::{PreparedConvex, Spelling, with_retries};
use crate::support::lp;

/// A pattern that costs too much is still bounded, to this share of its excess.
const CAP_SLACK: f64 = 0.25;
/// The effort of setting up the convex problem, for each row and column of the stated one, and in any case.
const SETUP_WORK_PER_LINE: u64 = 1_000;
const SETUP_WORK: u64 = 100_000;

pub(super) struct Verdict {
    /// A proved limit on the cost over the cell; infinite if there is none.
    pub(super) cap: f64,
    /// The worst point found for the pattern, in the user's units.
    pub(super) worst: Option<Vec<f64>>,
    /// The uncertain columns whose products were only estimated.
    pub(super) estimated: Vec<usize>,
    pub(super) work: u64,
}

/// Tries to prove that the pattern of `y`, a recourse under `u`, costs at most `threshold` all over the cell.
pub(super) fn judge(
    setting: Setting<'_>,
    cell: &Cell,
    [x, u, y]: [&[f64]; 3],
    threshold: f64,
) -> Result<Verdict, Stop> {
    let (Setting { problem, means, .. }, units) = (setting, &setting.form.units);
    let stated = [(Stage::First, x), (Stage::Uncertain, u), (Stage::Recourse, y)].map(|(s, v)| units.to_user(s, v));
    let scales = units.of(Stage::Uncertain);
    let bounds: Vec<_> =
        cell.bounds.iter().zip(scales).map(|(bounds, unit)| (bounds.0 * unit, bounds.1 * unit)).collect();
    let unscaled = |cut: &Row| Row::new(cut.lower, cut.upper, cut.entries.iter().map(|&(at, a)| (at, a / scales[at])));
    let cuts: Vec<Row> = cell.cuts.iter().map(unscaled).collect();
    let (fixed, point) = problem.at_pattern(&problem.joined(stated.each_ref().map(Vec::as_slice)), &bounds, &cuts);
    let (linear, estimated) = fixed.linearised_around(&point).ok_or(Stop::Numerical)?;
    let convex = linear.as_convex().ok_or(Stop::Numerical)?;
    let setup = SETUP_WORK + SETUP_WORK_PER_LINE * (problem.model().rows.len() + problem.model().columns.len()) as u64;

    let prove = |prepared: &PreparedConvex<'_>| {
        let (own, mut finding) = (&prepared.gate.units, Finding::default());
        let threshold = threshold * own.cost / units.cost;
        let threshold_for = |worst: f64| match worst - threshold {
            excess if excess <= 0.0 => threshold,
            excess => worst + if excess.is_finite() { CAP_SLACK * excess } else { worst.abs().max(1.0) },
        };
        let work = price_plan(prepared.context()?, &[], &threshold_for, &mut finding)?;
        Ok(Verdict {
            cap: finding.proved_cost.map_or(f64::INFINITY, |cost| cost * units.cost / own.cost),
            worst: finding.scenarios.first().map(|worst| own.to_user(Stage::Uncertain, &worst.u)),
            estimated: estimated.clone(),
            work: setup + work,
        })
    };
    let prepare = |rule| PreparedConvex::new(convex, rule, Spelling::Plainest, means);
    let verdict = with_retries(prepare, |prepared, _| {
        let verdict: Result<Verdict, Stop> = prove(prepared);
        let stop = verdict.as_ref().err().copied().unwrap_or(Stop::Converged);
        (verdict, stop)
    });
    verdict.unwrap_or(Err(Stop::Numerical))
}

/// A linear function of `u` that touches a pattern's cost at one point, or its shortfall if it has no recourse there.
pub(super) struct Tangent {
    pub(super) slope: Vec<f64>,
    /// By how much the pattern misses its aim at that point.
    pub(super) excess: f64,
    pub(super) work: u64,
}

/// The tangent for the pattern of `y` at `u`, against a cost of `enough`. It only chooses a split, and proves nothing.
pub(super) fn tangent(setting: Setting<'_>, [x, u, y]: [&[f64]; 3], enough: f64) -> Result<Tangent, Stop> {
    let (form, mut model) = (setting.form, setting.form.recourse_at(x, u));
    for (column, &value) in model.columns.iter_mut().zip(y).filter(|pair| pair.0.integer) {
        (column.lower, column.upper) = (value, value);
    }
    let mut lp = lp::build(&model, setting.control())?;
    let mut status = lp.solve();
    let has_recourse = status == LpStatus::Optimal;
    if status == LpStatus::Infeasible || status == LpStatus::Unbounded {
        (0..y.len()).for_each(|column| lp.set_cost(column, 0.0));
        for row in (0..form.rows.len()).filter(|&row| form.rows[row].is_uncertain()) {
            for sign in [1.0, -1.0] {
                lp.add_column(&Column::new(1.0, 0.0, f64::INFINITY), &[(row, sign)]).map_err(|_| Stop::Numerical)?;
            }
        }
        status = lp.solve();
    }
    let work = lp.work() + WORK_PER_LINE * (model.rows.len() + y.len()) as u64;
    let mut slope = vec![0.0; u.len()];
    if status != LpStatus::Optimal {
        return setting.control().poll().map(|()| Tangent { slope, excess: 0.0, work });
    }
    let decisions = [x, &lp.values()[..y.len()]].concat();
    let rows = form.rows.iter().zip(lp.duals()).map(|(row, dual)| (&row.terms, -dual));
    for (link, weight) in rows.chain([(&form.cost, f64::from(has_recourse))]).filter(|pair| pair.1 != 0.0) {
        link.at_plan(&decisions).1.into_iter().for_each(|(at, value)| slope[at] += weight * value);
    }
    let excess = if has_recourse { lp.objective() - enough } else { lp.values()[y.len()..].iter().sum() };
    Ok(Tangent { slope, excess, work })
}
