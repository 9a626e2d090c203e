//! Plans made for points that are worse than any in the set. Those points only choose a plan: no bound rests on them.

use adaro_solver::Stop;

use crate::context::Context;
use crate::faces::Structure;
use crate::master::{Blueprint, Extensive, engine_options, plan_of};
use crate::support::lp;

const GAP: f64 = 0.005;

/// A good plan for `points`, if one is found with about `budget`, and the effort.
pub(super) fn plan_for<'a>(
    context: Context<'a>,
    blueprint: Blueprint<'a>,
    points: &[Vec<f64>],
    budget: u64,
) -> Result<(Option<Vec<f64>>, u64), Stop> {
    let Context { form, control, gate, .. } = context;
    let mut extensive = Extensive::new(form, blueprint, control);
    points.iter().for_each(|u| extensive.add_copy(u));
    if extensive.has_dormant_rows() {
        extensive.solve_lp(None)?;
    }
    let found = lp::solve_within(&extensive.for_search(), &engine_options(form, GAP, control), budget)?;
    control.poll()?;
    let x = found.objective.map(|_| plan_of(form, &found.values));
    Ok((x.filter(|x| gate.passes_plan(x)), 1 + found.work + extensive.work()))
}

/// The corner of the set's box that is known to hurt least. A column of which that is unknown is nearest to zero.
pub(super) fn mildest_point(context: Context<'_>) -> Vec<f64> {
    corner(context, &worsening_signs(context), -1.0)
}

/// The corner that hurts at least as much as any scenario, if there is known to be one.
pub(super) fn harshest_point(context: Context<'_>) -> Option<Vec<f64>> {
    let signs = worsening_signs(context);
    signs.iter().all(|&sign| sign != 0.0).then(|| corner(context, &signs, 1.0))
}

fn corner(context: Context<'_>, signs: &[f64], direction: f64) -> Vec<f64> {
    let columns = context.set.model.columns.iter().zip(signs);
    columns.map(|(column, sign)| (direction * sign * f64::MAX).max(column.lower).min(column.upper)).collect()
}

fn worsening_signs(context: Context<'_>) -> Vec<f64> {
    let structures = Structure::of_blocks(context.form, context.set);
    context.set.place.iter().map(|&(block, index)| structures[block].worsening_sign(index)).collect()
}
