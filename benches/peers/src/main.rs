//! Times the hot-path workloads on adaro and on microlp, and prints one line of JSON for each: the times, the
//! objectives, and the steps, which `compare.py` replays on HiGHS.

mod micro;
#[path = "../../hot_path/models.rs"]
mod models;
#[path = "../../hot_path/trace.rs"]
mod trace;
#[path = "../../hot_path/workloads.rs"]
mod workloads;

use std::time::{Duration, Instant};

use adaro_solver::{Column, Model, Row};
use serde_json::{Value, json};
use trace::{Step, Trace};

/// Each replay is repeated for this long, and the quickest counts.
const PATIENCE: Duration = Duration::from_millis(300);

/// The time that a replay took, and the objective of each solve.
type Replay = (Duration, Vec<f64>);

fn quickest(mut replay: impl FnMut() -> Option<Replay>) -> Option<Replay> {
    let (start, mut best) = (Instant::now(), replay()?);
    while start.elapsed() < PATIENCE {
        best.0 = best.0.min(replay()?.0);
    }
    Some(best)
}

/// The time includes the edits.
fn replay_on_adaro(trace: &Trace) -> Option<Replay> {
    let mut lp = trace.start();
    let start = Instant::now();
    let objectives = trace.replay(&mut lp);
    Some((start.elapsed(), objectives))
}

// JSON has no infinity: a missing bound, and the objective of an infeasible LP, are written as null.
fn columns_json(columns: &[Column]) -> Value {
    columns.iter().map(|column| json!([column.cost, column.lower, column.upper])).collect()
}

fn rows_json(rows: &[Row]) -> Value {
    rows.iter().map(|row| json!([row.lower, row.upper, row.entries])).collect()
}

fn load_json(model: &Model) -> Value {
    json!(["load", columns_json(&model.columns), rows_json(&model.rows)])
}

fn step_json(step: &Step) -> Value {
    match step {
        Step::RowBounds(row, lower, upper) => json!(["row_bounds", row, lower, upper]),
        Step::ColumnBounds(column, lower, upper) => json!(["column_bounds", column, lower, upper]),
        Step::Cost(column, cost) => json!(["cost", column, cost]),
        Step::AddColumn(column, entries) => json!(["add_column", column.cost, column.lower, column.upper, entries]),
        Step::AddRows(rows) => json!(["add_rows", rows_json(rows)]),
        Step::Solve => json!(["solve"]),
    }
}

fn main() {
    let replay_json = |(time, objectives): Replay| json!({ "seconds": time.as_secs_f64(), "objectives": objectives });
    for trace in workloads::all() {
        let microlp = [quickest(|| micro::replay_warm(&trace)), quickest(|| micro::replay_cold(&trace))];
        let line = json!({
            "name": trace.name,
            "start": load_json(&trace.model),
            "steps": trace.steps.iter().map(step_json).collect::<Value>(),
            "adaro": quickest(|| replay_on_adaro(&trace)).map(replay_json),
            "microlp": microlp.into_iter().flatten().min_by_key(|replay| replay.0).map(replay_json),
        });
        println!("{line}");
    }
}
