//! Results as JSON. Every key is always present, and is `null` where there is nothing to say.

use adaro_solver::io::is_unprintable;
use adaro_solver::{Model, Stop};
use serde_json::{Value, json};

use super::{FORMAT_VERSION, Warning};
use crate::{Check, Conflict, Problem, Response, Round, Solution, Stage, Status, suspect_number};

/// The call that a result file is from, which decides its keys.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
#[non_exhaustive]
pub enum ResultKind {
    /// [`solve`](crate::solve).
    Solve,
    /// [`check`](crate::check).
    Check,
    /// [`respond`](crate::respond).
    Respond,
    /// [`adaro_solver::solve`].
    Mip,
}

impl ResultKind {
    /// The status of a run that has proved nothing.
    pub fn initial_status(self) -> Status {
        if self == Self::Check { Status::Unverified } else { Status::NoSolution }
    }
}

/// The contents of a result file.
///
/// ```no_run
/// use adaro::io::{self, ResultFile, Stages};
///
/// let loaded = io::read_problem("plan.lp", &Stages::new(["y*"], ["u*"]))?;
/// let solution = adaro::solve(&loaded.problem, &adaro::Options::default())?;
/// let json = ResultFile::of_solution(&loaded.problem, &solution).with_warnings(&loaded.warnings).to_json();
/// # Ok::<(), Box<dyn std::error::Error>>(())
/// ```
#[derive(Clone, Debug)]
pub struct ResultFile(Value);

impl ResultFile {
    /// The result of [`solve`](crate::solve).
    pub fn of_solution(problem: &Problem, solution: &Solution) -> Self {
        let scenarios = solution.scenarios.iter().map(|scenario| of_stage(problem, Stage::Uncertain, Some(scenario)));
        let body = json!({
            "objective": solution.objective,
            "bound": solution.bound,
            "gap": solution.gap(),
            "first_stage": of_stage(problem, Stage::First, solution.first_stage.as_deref()),
            "worst_case": of_stage(problem, Stage::Uncertain, solution.worst_case.as_deref()),
            "worst_cost": solution.worst_cost,
            "recourse": of_stage(problem, Stage::Recourse, solution.recourse.as_deref()),
            "scenarios": scenarios.collect::<Value>(),
            "conflict": solution.conflict.as_ref().map(conflict),
            "iterations": solution.iterations(),
            "trace": solution.trace.iter().map(round).collect::<Value>(),
            "verifications": solution.verifications,
            "verify_seconds": solution.verify_seconds,
            "seconds": solution.seconds,
        });
        Self::new(solution.status.name(), solution.stop, body).with_suspect(problem.model(), solution.stop)
    }

    /// The result of [`check`](crate::check), which was given `first_stage`.
    pub fn of_check(problem: &Problem, first_stage: &[f64], check: &Check) -> Self {
        let body = json!({
            "objective": check.objective,
            "bound": check.bound,
            "gap": check.gap(),
            "first_stage": of_stage(problem, Stage::First, Some(first_stage)),
            "worst_case": of_stage(problem, Stage::Uncertain, check.worst_case.as_deref()),
            "worst_cost": check.worst_cost,
            "recourse": of_stage(problem, Stage::Recourse, check.recourse.as_deref()),
            "conflict": check.conflict.as_ref().map(conflict),
            "seconds": check.seconds,
        });
        Self::new(check.status.name(), check.stop, body).with_suspect(problem.model(), check.stop)
    }

    /// The result of [`respond`](crate::respond).
    pub fn of_response(problem: &Problem, response: &Response) -> Self {
        let body = json!({
            "objective": response.objective,
            "recourse": of_stage(problem, Stage::Recourse, response.recourse.as_deref()),
            "in_set": response.in_set,
            "conflict": response.conflict.as_ref().map(conflict),
            "seconds": response.seconds,
        });
        Self::new(response.status.name(), response.stop, body).with_suspect(problem.model(), response.stop)
    }

    /// The result of [`adaro_solver::solve`], which took `seconds`.
    pub fn of_mip(model: &Model, solution: &adaro_solver::Solution, seconds: f64) -> Self {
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
        Self::new(solution.status.name(), solution.stop, body).with_suspect(model, solution.stop)
    }

    /// The result of a run that was stopped before it had read its files.
    pub fn unread(kind: ResultKind, stop: Stop) -> Self {
        let body = match kind {
            ResultKind::Solve => json!({
                "objective": null, "bound": null, "gap": null, "first_stage": null, "worst_case": null,
                "worst_cost": null, "recourse": null, "scenarios": [], "conflict": null,
                "iterations": 0, "trace": [], "verifications": 0, "verify_seconds": 0.0, "seconds": 0.0,
            }),
            ResultKind::Check => json!({
                "objective": null, "bound": null, "gap": null, "first_stage": null, "worst_case": null,
                "worst_cost": null, "recourse": null, "conflict": null, "seconds": 0.0,
            }),
            ResultKind::Respond => json!({
                "objective": null, "recourse": null, "in_set": null, "conflict": null, "seconds": 0.0,
            }),
            ResultKind::Mip => json!({
                "objective": null, "bound": null, "gap": null, "values": null, "iterations": 0, "nodes": 0,
                "seconds": 0.0,
            }),
        };
        Self::new(kind.initial_status().name(), stop, body)
    }

    /// The same result, with these under its key `warnings`.
    #[must_use]
    pub fn with_warnings(mut self, warnings: &[Warning]) -> Self {
        self.0["warnings"] = warnings.iter().map(Warning::to_string).collect();
        self
    }

    /// The text of the file.
    pub fn to_json(&self) -> String {
        escaped(serde_json::to_string_pretty(&self.0).expect("a JSON value always has a text")) + "\n"
    }

    /// The values as a table with the columns `name`, `stage` and `value`, which can be read back as a plan or scenario.
    ///
    /// The stage is the key that has the value in the JSON. The table does not say what is proved.
    pub fn to_csv(&self) -> String {
        let mut text = String::from("name,stage,value\n");
        for key in ["first_stage", "worst_case", "recourse", "values"] {
            for (name, value) in self.0[key].as_object().into_iter().flatten() {
                text += &format!("\"{}\",{key},{value}\n", name.replace('"', "\"\""));
            }
        }
        text
    }

    fn with_suspect(mut self, model: &Model, stop: Stop) -> Self {
        if let Some(suspect) = (stop == Stop::Numerical).then(|| suspect_number(model)).flatten() {
            self.0["suspect"] = json!({ "name": suspect.name(), "message": suspect.to_string() });
        }
        self
    }

    fn new(status: &str, stop: Stop, mut body: Value) -> Self {
        let mut document = json!({ "format_version": FORMAT_VERSION, "status": status, "stop": stop.name() });
        if let (Some(document), Some(body)) = (document.as_object_mut(), body.as_object_mut()) {
            document.append(body);
        }
        document["suspect"] = Value::Null;
        Self(document).with_warnings(&[])
    }
}

/// The text of [`ResultFile::of_solution`].
pub fn solution_json(problem: &Problem, solution: &Solution) -> String {
    ResultFile::of_solution(problem, solution).to_json()
}

/// The text of [`ResultFile::of_check`].
pub fn check_json(problem: &Problem, first_stage: &[f64], check: &Check) -> String {
    ResultFile::of_check(problem, first_stage, check).to_json()
}

/// The text of [`ResultFile::of_response`].
pub fn response_json(problem: &Problem, response: &Response) -> String {
    ResultFile::of_response(problem, response).to_json()
}

/// The text of [`ResultFile::of_mip`].
pub fn mip_json(model: &Model, solution: &adaro_solver::Solution, seconds: f64) -> String {
    ResultFile::of_mip(model, solution, seconds).to_json()
}

/// JSON with escapes for the characters that it allows in a string, but that a terminal would obey.
pub(super) fn escaped(json: String) -> String {
    let needs_escape = |character: char| character != '\n' && is_unprintable(character);
    if !json.contains(needs_escape) {
        return json;
    }
    let spelt = |c: char| if needs_escape(c) { format!("\\u{:04x}", u32::from(c)) } else { c.to_string() };
    json.chars().map(spelt).collect()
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
