//! What people read: how a model was understood, and what a run found.

use std::path::Path;

use adaro::io::Loaded;
use adaro::{Check, Conflict, Problem, Response, Sense, Solution, Stage, Status, Stop, suspect_number};
use adaro_solver::io::{clipped, input_name};
use adaro_solver::{Column, Model};

use crate::text::{counted, number, optional, percentage, rounded};

/// A longer list is cut; the JSON result has all of it.
const MAX_LISTED: usize = 30;
const MAX_SCENARIOS_LISTED: usize = 10;
/// Values are aligned after names up to this long.
const MAX_NAME_WIDTH: usize = 40;
/// A smaller value is rounding noise, and is listed with the zeros.
const NEGLIGIBLE: f64 = 1e-11;

fn verb(sense: Sense) -> &'static str {
    if sense == Sense::Maximize { "maximise" } else { "minimise" }
}

fn dimensions<'a>(columns: impl Iterator<Item = &'a Column> + Clone, rows: usize) -> String {
    let integers = match columns.clone().filter(|column| column.integer).count() {
        0 => String::new(),
        count => format!(" ({count} integer)"),
    };
    format!("{}{integers}, {}", counted(columns.count(), "column"), counted(rows, "row"))
}

pub(crate) fn problem(path: &Path, stages_file: Option<&Path>, loaded: &Loaded) -> String {
    let (problem, model) = (&loaded.problem, loaded.problem.model());
    let stages_file = stages_file.map(|path| format!(" with {}", input_name(path))).unwrap_or_default();
    let mut text = format!("Read {}{stages_file}: {} the worst case\n", input_name(path), verb(model.sense));
    for (title, stage) in
        [("first stage", Stage::First), ("uncertain", Stage::Uncertain), ("recourse", Stage::Recourse)]
    {
        let columns = model.columns.iter().zip(problem.stages()).filter(|pair| *pair.1 == stage).map(|pair| pair.0);
        text += &format!("  {title:<12} {}\n", dimensions(columns, problem.num_rows(stage)));
    }
    if !model.products.is_empty() {
        text += &format!("  {:<12} {}\n", "products", counted(model.products.len(), "uncertain coefficient"));
    }
    if let Some(first) = loaded.range_slacks.first() {
        let slacks = counted(loaded.range_slacks.len(), "slack column");
        text += &format!("  {:<12} read back from {slacks}, such as {}\n", "ranged rows", clipped(first));
    }
    text
}

pub(crate) fn unread(status: Status, stop: Stop) -> String {
    Page::new(&format!("{}: the files were still being read", status.name()), stop).0
}

pub(crate) fn model(path: &Path, model: &Model) -> String {
    let size = dimensions(model.columns.iter(), model.rows.len());
    let nonzeros = counted(model.rows.iter().map(|row| row.entries.len()).sum(), "nonzero");
    let sets =
        if model.sos1.is_empty() { String::new() } else { format!(", {}", counted(model.sos1.len(), "SOS-1 set")) };
    format!("Read {}: {} over {size}, {nonzeros}{sets}\n", input_name(path), verb(model.sense))
}

pub(crate) fn solution(problem: &Problem, solution: &Solution) -> String {
    let meaning = match solution.status {
        Status::Optimal => "the plan holds in every scenario, and none is better by more than the gap",
        Status::Infeasible => "no plan holds in every scenario",
        Status::Unbounded => "plans that hold in every scenario improve without limit",
        Status::Feasible => "the plan holds in every scenario, but a better one may exist",
        Status::Unverified => "the plan is NOT proved to hold in every scenario",
        _ => "no plan was found, though one may exist",
    };
    let mut page = Page::new(&format!("{}: {meaning}", solution.status.name()), solution.stop);
    page.limit_of(problem, solution.stop);
    page.suspect(problem.model(), solution.stop);
    page.bounds(solution.objective, solution.bound, solution.gap());
    if let (Status::Unverified, Some(estimate)) =
        (solution.status, solution.trace.last().and_then(|last| last.estimate))
    {
        page.field("Estimate", &format!("{} (not proved)", number(estimate)));
    }
    page.field("Time", &format!("{}, {}", duration(solution.seconds), counted(solution.iterations(), "round")));
    page.values("First stage", problem.names(Stage::First), solution.first_stage.as_deref());
    page.values(&worst_title(solution.worst_cost), problem.names(Stage::Uncertain), solution.worst_case.as_deref());
    page.values("Recourse in that case", problem.names(Stage::Recourse), solution.recourse.as_deref());
    if solution.status == Status::Infeasible {
        page.blocking_scenarios(problem, &solution.scenarios);
    }
    page.conflict(solution.conflict.as_ref());
    page.0
}

pub(crate) fn check(problem: &Problem, check: &Check) -> String {
    let meaning = match check.status {
        Status::Optimal => "the plan holds in every scenario, and the objective is its worst case",
        Status::Infeasible if check.worst_case.is_none() => "the plan breaks a first-stage constraint",
        Status::Infeasible => "the plan does not hold in the scenario below",
        Status::Unbounded => "the plan holds in every scenario, and the recourse improves without limit",
        Status::Feasible => "the plan holds in every scenario, but its worst case is not yet exact",
        _ => "the plan is NOT proved to hold in every scenario",
    };
    let mut page = Page::new(&format!("{}: {meaning}", check.status.name()), check.stop);
    page.limit_of(problem, check.stop);
    page.suspect(problem.model(), check.stop);
    page.bounds(check.objective, check.bound, check.gap());
    page.field("Time", &duration(check.seconds));
    let title = if check.status == Status::Infeasible { "Scenario".into() } else { worst_title(check.worst_cost) };
    page.values(&title, problem.names(Stage::Uncertain), check.worst_case.as_deref());
    page.values("Recourse in that case", problem.names(Stage::Recourse), check.recourse.as_deref());
    page.conflict(check.conflict.as_ref());
    page.0
}

pub(crate) fn response(problem: &Problem, response: &Response) -> String {
    let meaning = match response.status {
        Status::Optimal => "this is the best recourse for the plan and the scenario",
        Status::Infeasible => "the plan does not hold in this scenario",
        Status::Unbounded => "the recourse improves without limit",
        _ => "no recourse was found, though one may exist",
    };
    let mut page = Page::new(&format!("{}: {meaning}", response.status.name()), response.stop);
    page.suspect(problem.model(), response.stop);
    if let Some(objective) = response.objective {
        page.field("Objective", &number(objective));
    }
    page.field("Time", &duration(response.seconds));
    page.values("Recourse", problem.names(Stage::Recourse), response.recourse.as_deref());
    page.conflict(response.conflict.as_ref());
    page.0
}

pub(crate) fn mip(model: &Model, solution: &adaro_solver::Solution, seconds: f64) -> String {
    let mut page = Page::new(solution.status.name(), solution.stop);
    page.suspect(model, solution.stop);
    page.bounds(solution.objective, solution.bound, solution.gap());
    let (pivots, nodes) = (counted(solution.iterations as usize, "pivot"), counted(solution.nodes as usize, "node"));
    page.field("Time", &format!("{}, {pivots}, {nodes}", duration(seconds)));
    page.values("Values", model.columns.iter().map(|column| column.name.as_str()), Some(&solution.values));
    page.0
}

fn worst_title(cost: Option<f64>) -> String {
    cost.map_or_else(|| "Worst case".into(), |cost| format!("Worst case, which comes to {}", number(cost)))
}

fn duration(seconds: f64) -> String {
    rounded(seconds, 3) + " s"
}

/// A result being laid out: a block of fields, then titled lists.
struct Page(String);

impl Page {
    fn new(status: &str, stop: Stop) -> Self {
        let mut page = Self(String::new());
        page.field("Status", status);
        match stop {
            Stop::Converged => {}
            Stop::TimeLimit => page.field("Stopped", "at the time limit"),
            Stop::MemoryLimit => page.field("Stopped", "at the memory limit"),
            Stop::Interrupted => page.field("Stopped", "by an interrupt"),
            Stop::MethodLimit => page.field("Stopped", "because the method can prove no more"),
            Stop::Numerical => page.field("Stopped", "by numerical trouble; rescaling the model may help"),
            other => page.field("Stopped", other.name()),
        }
        page
    }

    /// Says why the method can prove no more, if the model's form is the cause.
    fn limit_of(&mut self, problem: &Problem, stop: Stop) {
        if stop == Stop::MethodLimit && !problem.attains_worst_case() {
            self.field(
                "Note",
                "in this model the worst case may be approached and never reached; any bounds below hold",
            );
        }
    }

    /// Says what to mend, if rounding defeated the run.
    fn suspect(&mut self, model: &Model, stop: Stop) {
        if let Some(suspect) = (stop == Stop::Numerical).then(|| suspect_number(model)).flatten() {
            self.field("Suspect", &suspect.to_string());
        }
    }

    fn field(&mut self, label: &str, value: &str) {
        self.0 += &format!("{label:<10} {value}\n");
    }

    fn bounds(&mut self, objective: Option<f64>, bound: Option<f64>, gap: Option<f64>) {
        if objective.or(bound).is_some() {
            self.field("Objective", &optional(objective));
            self.field("Bound", &optional(bound));
            self.field("Gap", &percentage(gap));
        }
    }

    fn list(&mut self, title: &str, lines: impl ExactSizeIterator<Item = String>) {
        let count = lines.len();
        self.0 += &format!("\n{title}\n");
        self.0.extend(lines.take(MAX_LISTED).map(|line| format!("  {line}\n")));
        if count > MAX_LISTED {
            self.0 += &format!("  ... and {} more; --json lists all\n", count - MAX_LISTED);
        }
    }

    /// Lists every value if all fit, and otherwise those that are not zero.
    fn values<'a>(&mut self, title: &str, names: impl Iterator<Item = &'a str>, values: Option<&[f64]>) {
        let Some(values) = values.filter(|values| !values.is_empty()) else { return };
        let cleaned = values.iter().map(|&value| if value.abs() < NEGLIGIBLE { 0.0 } else { value });
        let shown: Vec<_> =
            names.zip(cleaned).filter(|&(_, value)| values.len() <= MAX_LISTED || value != 0.0).collect();
        let widths = shown.iter().take(MAX_LISTED).map(|(name, _)| clipped(name).chars().count());
        let width = widths.max().unwrap_or(0).min(MAX_NAME_WIDTH);
        let title = match values.len() - shown.len() {
            0 => title.to_owned(),
            zeros => format!("{title} ({} not shown)", counted(zeros, "zero")),
        };
        self.list(&title, shown.iter().map(|&(name, value)| format!("{:<width$}  {}", clipped(name), number(value))));
    }

    fn blocking_scenarios(&mut self, problem: &Problem, scenarios: &[Vec<f64>]) {
        match scenarios.len() {
            _ if problem.num_columns(Stage::Uncertain) == 0 => return,
            0 => return,
            1 => self.0 += "\nNo plan can serve this scenario.\n",
            count => self.0 += &format!("\nNo plan can serve these {count} scenarios together.\n"),
        }
        for (index, scenario) in scenarios.iter().enumerate().take(MAX_SCENARIOS_LISTED) {
            self.values(&format!("Scenario {}", index + 1), problem.names(Stage::Uncertain), Some(scenario));
        }
        if scenarios.len() > MAX_SCENARIOS_LISTED {
            self.0 += "\n--json lists the other scenarios.\n";
        }
    }

    fn conflict(&mut self, conflict: Option<&Conflict>) {
        let Some(Conflict { rows, columns, .. }) = conflict else { return };
        for (title, names) in [("Rows in conflict", rows), ("Columns whose bounds or integrality take part", columns)] {
            if !names.is_empty() {
                self.list(title, names.iter().map(|name| clipped(name)));
            }
        }
    }
}
