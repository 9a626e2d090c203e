//! Models that several files of tests use.

use adaro_solver::{Column, Model, Row};

pub(crate) const MACHINES: usize = 4;
pub(crate) const JOB_LENGTHS: [f64; 10] = [83.0, 79.0, 71.0, 67.0, 61.0, 59.0, 47.0, 43.0, 37.0, 29.0];

/// Jobs on equal machines, and for each machine the row that keeps its load within the span, the last column.
pub(crate) fn schedule() -> (Model, Vec<Row>) {
    let mut model = Model::default();
    model.columns = vec![Column::new(0.0, 0.0, 1.0).integer(); MACHINES * JOB_LENGTHS.len()];
    let span = model.add_column(Column::new(1.0, 0.0, f64::INFINITY));
    for job in 0..JOB_LENGTHS.len() {
        model.add_row(Row::new(1.0, 1.0, (0..MACHINES).map(|machine| (MACHINES * job + machine, 1.0))));
    }
    let load = |machine| {
        Row::new(f64::NEG_INFINITY, 0.0, (machine..).step_by(MACHINES).zip(JOB_LENGTHS).chain([(span, -1.0)]))
    };
    (model, (0..MACHINES).map(load).collect())
}

pub(crate) fn whole_schedule() -> Model {
    let (mut model, loads) = schedule();
    model.rows.extend(loads);
    model
}
