//! Makes a failing model as small as it can be while it still fails.

use adaro_solver::Model;

use crate::disguise::select;

/// Applies one simplification after another, for as long as any keeps `still_fails` true.
pub(crate) fn shrink(mut model: Model, still_fails: impl Fn(&Model) -> bool) -> Model {
    let (mut position, mut has_shrunk) = (0, false);
    loop {
        match simplification(&model, position) {
            Some(smaller) if smaller != model && still_fails(&smaller) => (model, has_shrunk) = (smaller, true),
            Some(_) => position += 1,
            None if has_shrunk => (position, has_shrunk) = (0, false),
            None => return model,
        }
    }
}

#[derive(Clone, Copy)]
enum Step {
    DropRow(usize),
    DropColumn(usize),
    DropSet(usize),
    DropProduct(usize),
    DropEntry(usize, usize),
    DropCost(usize),
    Relax(usize),
    DropConstant,
}

/// The model after the step at `position` in the list of all that apply to it.
fn simplification(model: &Model, position: usize) -> Option<Model> {
    let (rows, columns) = (0..model.rows.len(), 0..model.columns.len());
    let entries = |row: usize| (0..model.rows[row].entries.len()).map(move |entry| Step::DropEntry(row, entry));
    let step = (rows.clone().map(Step::DropRow))
        .chain(columns.clone().map(Step::DropColumn))
        .chain((0..model.sos1.len()).map(Step::DropSet))
        .chain((0..model.products.len()).map(Step::DropProduct))
        .chain(rows.clone().flat_map(entries))
        .chain(columns.clone().flat_map(|column| [Step::DropCost(column), Step::Relax(column)]))
        .chain([Step::DropConstant])
        .nth(position)?;
    let (mut rows, mut columns): (Vec<usize>, Vec<usize>) = (rows.collect(), columns.collect());
    let mut smaller = model.clone();
    match step {
        Step::DropRow(row) => _ = rows.remove(row),
        Step::DropColumn(column) => _ = columns.remove(column),
        Step::DropSet(set) => _ = smaller.sos1.remove(set),
        Step::DropProduct(product) => _ = smaller.products.remove(product),
        Step::DropEntry(row, entry) => _ = smaller.rows[row].entries.remove(entry),
        Step::DropCost(column) => smaller.columns[column].cost = 0.0,
        Step::Relax(column) => smaller.columns[column].integer = false,
        Step::DropConstant => smaller.offset = 0.0,
    }
    Some(select(&smaller, &columns, &rows))
}
