//! What the solving commands share: reading within the limits, keeping the warnings, and delivering the outcome.

use std::mem::ManuallyDrop;
use std::path::{Path, PathBuf};

use adaro::io::{ResultFile, ResultFormat, ResultKind, Warning, read_start, read_values};
use adaro::{Options, Problem, Stage, Start, Stop};
use adaro_solver::Model;
use adaro_solver::io::{is_standard_output, is_standard_stream, solution_text};

use crate::arguments::{Limits, Report, Source};
use crate::exit::{Exit, Failure};
use crate::output::{check_files, deliver, tell, warn};
use crate::stopping::Watch;
use crate::{plot, summary};

/// One run of `solve`, `check`, `respond` or `mip`.
pub(crate) struct Job<'a> {
    kind: ResultKind,
    limits: &'a Limits,
    report: &'a Report,
    pub(crate) plot: Option<&'a Path>,
    /// The file of `--start`, and what it held once the problem is read. The result may be written over it.
    pub(crate) start_file: Option<PathBuf>,
    start: Option<Start>,
    pub(crate) watch: Watch,
    warnings: Vec<Warning>,
}

/// What a run found, in each of its forms. Only those that are asked for are made.
pub(crate) struct Outcome<'a> {
    pub(crate) result: &'a dyn Fn() -> ResultFile,
    pub(crate) summary: &'a dyn Fn() -> String,
    /// The plot of `solve`, or the `.sol` file of `mip`.
    pub(crate) other_file: &'a dyn Fn() -> String,
    pub(crate) is_proved: bool,
}

/// A problem, and the values of some of its stages. It is never freed: for a huge one, that would overrun the limits.
type Inputs<const N: usize> = (ManuallyDrop<Problem>, [Vec<f64>; N]);

impl<'a> Job<'a> {
    pub(crate) fn new(kind: ResultKind, limits: &'a Limits, report: &'a Report) -> Self {
        Self {
            kind,
            limits,
            report,
            plot: None,
            start_file: None,
            start: None,
            watch: Watch::start(limits),
            warnings: Vec::new(),
        }
    }

    pub(crate) fn check_files(&self, inputs: &[PathBuf]) -> Result<(), Failure> {
        let output = self.report.output.as_deref();
        if self.plot.is_some_and(is_standard_stream) && (self.report.json || output.is_some_and(is_standard_stream)) {
            return Err(Failure::input("the plot and the JSON result cannot both go to standard output"));
        }
        check_files(&output.into_iter().chain(self.plot).collect::<Vec<_>>(), inputs)?;
        output.map(|path| ResultFormat::of_path(path, self.kind)).transpose()?;
        Ok(())
    }

    /// Reads the problem, and from each of `lists` the values of a stage, unless the run is stopped first.
    pub(crate) fn read_problem<const N: usize>(
        &mut self,
        source: &Source,
        lists: [(PathBuf, Stage); N],
    ) -> Result<Result<Inputs<N>, Stop>, Failure> {
        let mut files: Vec<PathBuf> =
            source.files().into_iter().chain(lists.iter().map(|list| list.0.clone())).collect();
        self.check_files(&files)?;
        // A result may replace its own start.
        files.extend(self.start_file.clone());
        let (own_source, start_file) = (source.clone(), self.start_file.clone());
        let read = move || {
            let mut loaded = own_source.load()?;
            // They may explain why a plan does not fit.
            loaded.warnings.iter().for_each(warn);
            let mut values = [const { Vec::new() }; N];
            for ((path, stage), values) in lists.into_iter().zip(&mut values) {
                let list = read_values(path, &loaded.problem, stage)?;
                list.warnings.iter().for_each(warn);
                loaded.warnings.extend(list.warnings);
                *values = list.values;
            }
            let start = start_file.map(|path| read_start(path, &loaded.problem)).transpose()?;
            Ok::<_, Failure>((own_source.describe(&loaded), loaded, values, start))
        };
        let (description, loaded, values, start) = match self.watch.read(&files, read) {
            Ok(read) => read?,
            Err(stop) => return Ok(Err(stop)),
        };
        if !self.report.quiet {
            tell(&description);
        }
        (self.warnings, self.start) = (loaded.warnings, start);
        Ok(Ok((ManuallyDrop::new(loaded.problem), values)))
    }

    pub(crate) fn warn(&mut self, warnings: impl IntoIterator<Item = Warning>) {
        self.warnings.extend(warnings.into_iter().inspect(warn));
    }

    pub(crate) fn options(&self) -> Options {
        let mut options = Options::default();
        options.gap = self.limits.gap;
        options.threads = self.limits.threads.into();
        options.control = self.watch.control.clone();
        options.start.clone_from(&self.start);
        options
    }

    pub(crate) fn deliver(&self, outcome: Outcome<'_>) -> Result<Exit, Failure> {
        let json = || (outcome.result)().with_warnings(&self.warnings).to_json();
        let contents = |path| {
            ResultFormat::of_path(path, self.kind).map(|format| match format {
                ResultFormat::Csv => (outcome.result)().to_csv(),
                ResultFormat::Sol => (outcome.other_file)(),
                _ => json(),
            })
        };
        let output = self.report.output.as_deref().map(|path| contents(path).map(|text| (path, text))).transpose()?;
        let files: Vec<_> = output.into_iter().chain(self.plot.map(|path| (path, (outcome.other_file)()))).collect();
        // A file that goes to standard output takes the place of the summary, or of a second copy of itself.
        let shown = match self.report.json {
            true if !self.report.output.as_deref().is_some_and(is_standard_output) => json(),
            false if !files.iter().any(|(path, _)| is_standard_output(path)) => (outcome.summary)(),
            _ => String::new(),
        };
        deliver(&files, shown)?;
        Ok(Exit::of_result(outcome.is_proved))
    }

    /// Delivers the empty result of a run that was stopped while it read `model` or the files that go with it.
    pub(crate) fn deliver_unread(&self, model: &Path, stop: Stop) -> Result<Exit, Failure> {
        let status = self.kind.initial_status();
        self.deliver(Outcome {
            result: &|| ResultFile::unread(self.kind, stop),
            summary: &|| summary::unread(status, stop),
            other_file: &|| match self.plot {
                Some(_) => plot::bounds(model, status, &[], 0.0),
                None => solution_text(&Model::default(), &[]),
            },
            is_proved: false,
        })
    }
}
