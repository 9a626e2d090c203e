//! A valid problem, and the three questions that can be asked of it.

use std::sync::Arc;
use std::time::Duration;

use adaro::io::{check_json, response_json, solution_json};
use adaro::{Method, Options, Stage, Start};
use pyo3::prelude::*;

use crate::failure::{Failure, guarded};
use crate::form::Form;
use crate::run::Run;

/// The twin of `adaro._settings.Settings`, which tests the numbers.
#[derive(FromPyObject)]
struct Settings {
    method: String,
    gap: f64,
    time_limit: Option<f64>,
    threads: usize,
    /// In megabytes.
    memory_limit: Option<f64>,
}

impl Settings {
    fn options(&self) -> Result<Options, Failure> {
        let Some(&method) = Method::ALL.iter().find(|method| method.name() == self.method) else {
            let names: Vec<_> = Method::ALL.iter().map(|method| method.name()).collect();
            return Err(Failure::input(format!(
                "the method must be one of {}, not {:?}",
                names.join(", "),
                self.method
            )));
        };
        let mut options = Options::default().with_method(method).with_gap(self.gap).with_threads(self.threads);
        // A limit too long to count is no limit.
        options.time_limit = self.time_limit.and_then(|seconds| Duration::try_from_secs_f64(seconds).ok());
        options.memory_limit = self.memory_limit.map(|megabytes| (megabytes * f64::from(1 << 20)) as usize);
        Ok(options)
    }
}

#[pyclass(frozen, module = "adaro._native")]
pub(crate) struct Problem(Arc<adaro::Problem>);

#[pymethods]
impl Problem {
    #[new]
    fn new(py: Python<'_>, form: Form) -> PyResult<Self> {
        guarded(py, || Ok(Self(Arc::new(form.try_into()?))))
    }

    fn row_counts(&self) -> [usize; 3] {
        [Stage::First, Stage::Uncertain, Stage::Recourse].map(|stage| self.0.num_rows(stage))
    }

    fn warnings(&self, py: Python<'_>) -> PyResult<Vec<String>> {
        guarded(py, || Ok(self.0.warnings().iter().map(ToString::to_string).collect()))
    }

    fn attains_worst_case(&self) -> bool {
        self.0.attains_worst_case()
    }

    fn solve(
        &self,
        py: Python<'_>,
        settings: Settings,
        plan: Option<Vec<f64>>,
        scenarios: Vec<Vec<f64>>,
    ) -> PyResult<Run> {
        self.begin(py, &settings, move |problem, mut options| {
            if plan.is_some() || !scenarios.is_empty() {
                let start = options.start.insert(Start::default());
                (start.first_stage, start.scenarios) = (plan, scenarios);
            }
            Ok(solution_json(problem, &adaro::solve(problem, &options)?))
        })
    }

    fn check(&self, py: Python<'_>, settings: Settings, plan: Vec<f64>) -> PyResult<Run> {
        self.begin(py, &settings, move |problem, options| {
            Ok(check_json(problem, &plan, &adaro::check(problem, &plan, &options)?))
        })
    }

    fn respond(&self, py: Python<'_>, settings: Settings, plan: Vec<f64>, scenario: Vec<f64>) -> PyResult<Run> {
        self.begin(py, &settings, move |problem, options| {
            Ok(response_json(problem, &adaro::respond(problem, &plan, &scenario, &options)?))
        })
    }
}

impl Problem {
    fn begin(
        &self,
        py: Python<'_>,
        settings: &Settings,
        work: impl FnOnce(&adaro::Problem, Options) -> Result<String, Failure> + Send + 'static,
    ) -> PyResult<Run> {
        let problem = Arc::clone(&self.0);
        guarded(py, || Run::spawn(settings.options()?, move |options| work(&problem, options)))
    }
}
