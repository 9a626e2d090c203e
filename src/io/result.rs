//! Results as JSON. Every key is always present, and is `null` where there is nothing to say.

use adaro_solver::{Model, Stop};
use serde_json::{Value, json};

use super::FORMAT_VERSION;
use crate::{Check, Conflict, Problem, Response, Round, Solution, Stage};

/// The result file of [`solve`](crate::solve).
pub fn solution_json(problem: &Problem, solution: &Solution) -> String {
    let scenarios = solution.scenarios.iter().map(|scenario| of_stage(problem, Stage::Uncertain, Some(scenario)));
    let body = json!({
        "objective": solution.objective,
        "bound": solution.bound,
        "gap": solution.gap(),
        "first_stage": of_stage(problem, Stage::First, solution.first_stage.as_deref()),
        "worst_case": of_stage(problem, Stage::Uncertain, solution.worst_case.as_deref()),
        "scenarios": scenarios.collect::<Value>(),
        "iterations": solution.iterations(),
        "trace": solution.trace.iter().map(round).collect::<Value>(),
        "verifications": solution.verifications,
        "verify_seconds": solution.verify_seconds,
        "seconds": solution.seconds,
    });
    document(solution.status.name(), solution.stop, body)
}

/// The result file of [`check`](crate::check), which was given `first_stage`.
pub fn check_json(problem: &Problem, first_stage: &[f64], check: &Check) -> String {
    let body = json!({
        "objective": check.objective,
        "bound": check.bound,
        "gap": check.gap(),
        "first_stage": of_stage(problem, Stage::First, Some(first_stage)),
        "worst_case": of_stage(problem, Stage::Uncertain, check.worst_case.as_deref()),
        "conflict": check.conflict.as_ref().map(conflict),
        "seconds": check.seconds,
    });
    document(check.status.name(), check.stop, body)
}

/// The result file of [`respond`](crate::respond).
pub fn response_json(problem: &Problem, response: &Response) -> String {
    let body = json!({
        "objective": response.objective,
        "recourse": of_stage(problem, Stage::Recourse, response.recourse.as_deref()),
        "in_set": response.in_set,
        "conflict": response.conflict.as_ref().map(conflict),
        "seconds": response.seconds,
    });
    document(response.status.name(), response.stop, body)
}

/// The result file of [`adaro_solver::solve`], which took `seconds`.
pub fn mip_json(model: &Model, solution: &adaro_solver::Solution, seconds: f64) -> String {
    let names = model.columns.iter().map(|column| column.name.as_str());
    let has_point = solution.objective.is_some() || !solution.values.is_empty();
    let body = json!({
        "objective": solution.objective,
        "bound": solution.bound,
        "gap": solution.gap(),
        "values": has_point.then(|| named(names, &solution.values)),
        "iterations": solution.iterations,
        "nodes": solution.nodes,
        "seconds": seconds,
    });
    document(solution.status.name(), solution.stop, body)
}

fn document(status: &str, stop: Stop, mut body: Value) -> String {
    let mut document = json!({ "format_version": FORMAT_VERSION, "status": status, "stop": stop.name() });
    if let (Some(document), Some(body)) = (document.as_object_mut(), body.as_object_mut()) {
        document.append(body);
    }
    serde_json::to_string_pretty(&document).expect("a JSON value always has a text") + "\n"
}

fn of_stage(problem: &Problem, stage: Stage, values: Option<&[f64]>) -> Value {
    values.map_or(Value::Null, |values| named(problem.names(stage), values))
}

fn named<'a>(names: impl Iterator<Item = &'a str>, values: &[f64]) -> Value {
    let key = |name: &str, index: usize| if name.is_empty() { format!("#{index}") } else { name.to_owned() };
    // Adding zero turns -0 into 0.
    names.zip(values).enumerate().map(|(index, (name, value))| (key(name, index), value + 0.0)).collect()
}

fn round(round: &Round) -> Value {
    json!({
        "iteration": round.iteration,
        "seconds": round.seconds,
        "objective": round.objective,
        "bound": round.bound,
        "gap": round.gap(),
        "estimate": round.estimate,
    })
}

fn conflict(conflict: &Conflict) -> Value {
    json!({ "rows": conflict.rows, "columns": conflict.columns })
}
