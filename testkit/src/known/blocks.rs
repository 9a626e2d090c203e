//! Cores that are small enough for the exact references.

use std::cell::RefCell;
use std::collections::HashMap;

use adaro::Stage;
use adaro_solver::{Model, Row, Sense};

use super::Core;
use crate::columns_of;
use crate::generate::flip_sense;
use crate::reference::{self, Class, Number, TwoStage, exact, reach_of};

/// Every plan is priced at every vertex, so more of them would cost more than the runs that are judged.
const MOST_VERTICES: usize = 12;

/// `None` if the reference is slow or not exact.
pub(crate) fn two_stage(model: Model) -> Option<Core> {
    let model = minimised(model);
    let reference = TwoStage::new(&model).ok()?;
    if reference.class() == Class::General || reference.vertices().len() > MOST_VERTICES {
        return None;
    }
    let truth = reference.try_solve()?.0;
    let reach = reach_of(&model, truth, |boxed| Some(TwoStage::new(boxed).ok()?.try_solve()?.0));
    let reference = TwoStage::new(&with_bounds_as_rows(&model)).ok()?;
    // Most runs on one core return the same plan.
    let prices = RefCell::new(HashMap::new());
    Some(Core::new("block", model, truth.cost(1.0), reach, move |plan, slack| {
        let key: Vec<u64> = plan.iter().chain([&slack]).map(|value| value.to_bits()).collect();
        *prices.borrow_mut().entry(key).or_insert_with(|| {
            let plan: Vec<Number> = plan.iter().copied().map(exact).collect();
            reference.worst_case(&plan, slack).cost(1.0)
        })
    }))
}

/// `None` if the reference is slow.
pub(crate) fn mip(model: Model) -> Option<Core> {
    let model = minimised(model);
    let truth = reference::solve(&model)?;
    let reach = reach_of(&model, truth, reference::solve);
    Some(super::mips::solved("block", model, truth.cost(1.0), reach))
}

/// A disguise may state the recourse's bounds as rows, and then they may be missed as rows may.
fn with_bounds_as_rows(plain: &Model) -> Model {
    let mut model = plain.clone();
    for at in columns_of(plain, Stage::Recourse).into_iter().filter(|&at| !plain.columns[at].integer) {
        let column = &mut model.columns[at];
        model.rows.push(Row::new(column.lower, column.upper, [(at, 1.0)]));
        (column.lower, column.upper) = (column.lower - 1.0, column.upper + 1.0);
    }
    model
}

fn minimised(mut model: Model) -> Model {
    if model.sense == Sense::Maximize {
        flip_sense(&mut model);
    }
    model
}
