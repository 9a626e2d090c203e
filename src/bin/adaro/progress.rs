//! Progress on standard error: one live line on a terminal, plain lines anywhere else.

use std::io::{self, IsTerminal};
use std::sync::{Mutex, PoisonError};
use std::time::{Duration, Instant};

use adaro::{Options, Progress};
use adaro_solver::{Model, ModelError, Solution, relative_gap, solve_with};
use indicatif::{ProgressBar, ProgressStyle};

use crate::arguments::Report;
use crate::output::tell;
use crate::text::{optional, percentage};

const REDRAW_INTERVAL: Duration = Duration::from_millis(100);
/// A log gets a line for each change of a bound at first, and after this many only one a second.
const UNTHROTTLED_LINES: usize = 20;
const SECONDS_BETWEEN_LINES: f64 = 1.0;

/// Shows a run's progress while it lasts.
pub(crate) struct Monitor(Option<ProgressBar>);

impl Monitor {
    pub(crate) fn watch<T>(report: &Report, mut options: Options, run: impl FnOnce(&Options) -> T) -> T {
        let _monitor = (!report.quiet).then(|| Self::attach(&mut options));
        run(&options)
    }

    fn attach(options: &mut Options) -> Self {
        if let Some(bar) = live_line() {
            let shared = bar.clone();
            options.on_progress(move |progress| shared.set_message(describe(progress)));
            return Self(Some(bar));
        }
        let log = Mutex::new(Log::default());
        options.on_progress(move |progress| {
            let (round, mut log) = (&progress.round, log.lock().unwrap_or_else(PoisonError::into_inner));
            log.record(round.seconds, (round.bound, round.objective), || describe(progress));
        });
        Self(None)
    }

    /// Solves a plain model. An LP has no search, and so shows only the time.
    pub(crate) fn solve_mip(
        report: &Report,
        model: &Model,
        options: &adaro_solver::Options,
    ) -> Result<Solution, ModelError> {
        if report.quiet {
            return adaro_solver::solve(model, options);
        }
        let (monitor, mut log, start) = (Self(live_line()), Log::default(), Instant::now());
        solve_with(model, options, |_, progress, _| match &monitor.0 {
            Some(bar) => bar.set_message(describe_search(progress)),
            // The bound moves with nearly every node, so only a better solution is news.
            None => log.record(start.elapsed().as_secs_f64(), (None, progress.objective), || describe_search(progress)),
        })
    }
}

impl Drop for Monitor {
    fn drop(&mut self) {
        if let Some(bar) = &self.0 {
            bar.finish_and_clear();
        }
    }
}

/// `None` unless standard error is a terminal that can redraw a line.
fn live_line() -> Option<ProgressBar> {
    let bar = io::stderr().is_terminal().then(ProgressBar::new_spinner).filter(|bar| !bar.is_hidden())?;
    bar.set_style(ProgressStyle::with_template("{spinner} {elapsed} {msg}").ok()?);
    bar.enable_steady_tick(REDRAW_INTERVAL);
    Some(bar)
}

fn describe(Progress { phase, round, .. }: &Progress) -> String {
    format!(
        "round {:<3} {:<7} gap {:<8} bound {:<12} objective {}",
        round.iteration,
        phase.name(),
        percentage(round.gap()),
        optional(round.bound),
        optional(round.objective),
    )
}

fn describe_search(&adaro_solver::Progress { nodes, bound, objective, .. }: &adaro_solver::Progress) -> String {
    let gap = percentage(bound.zip(objective).map(|(bound, objective)| relative_gap(bound, objective)));
    format!("nodes {nodes:<8} gap {gap:<8} bound {:<12} objective {}", optional(bound), optional(objective))
}

/// What the last plain line said, and when.
#[derive(Default)]
struct Log {
    lines: usize,
    seconds: f64,
    bounds: (Option<f64>, Option<f64>),
}

impl Log {
    fn record(&mut self, seconds: f64, bounds: (Option<f64>, Option<f64>), describe: impl FnOnce() -> String) {
        let is_news = bounds != self.bounds && self.lines < UNTHROTTLED_LINES;
        if is_news || seconds >= self.seconds + SECONDS_BETWEEN_LINES {
            tell(&format!("{seconds:8.3} s  {}\n", describe()));
            *self = Self { lines: self.lines + 1, seconds, bounds };
        }
    }
}
