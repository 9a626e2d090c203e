//! From the arguments to a problem: idol's files, or a model and its stages.

use std::path::PathBuf;

use adaro::Problem;
use adaro::io::{self, IdolFiles, Stages};

use crate::Failure;
use crate::arguments::{Report, Source};
use crate::output::{tell, warn};
use crate::summary;
use crate::text::path_text;

impl Source {
    pub(crate) fn load(&self) -> Result<Problem, Failure> {
        let loaded = match (&self.aux, &self.par, &self.unc) {
            (Some(recourse), Some(parameters), Some(set)) => {
                io::read_idol(IdolFiles { model: &self.model, recourse, parameters, set })?
            }
            _ => io::read_problem(&self.model, &self.declared_stages()?)?,
        };
        loaded.warnings.iter().for_each(warn);
        Ok(loaded.problem)
    }

    /// Tells the user how the problem was read.
    pub(crate) fn announce(&self, problem: &Problem, report: &Report) {
        if !report.quiet {
            tell(&summary::problem(&self.model, self.stages_file().as_deref(), problem));
        }
    }

    /// Every file that [`load`](Self::load) reads.
    pub(crate) fn files(&self) -> Vec<PathBuf> {
        let named = [&self.aux, &self.par, &self.unc].into_iter().flatten().chain([&self.model]);
        named.cloned().chain(self.stages_file()).collect()
    }

    fn has_patterns(&self) -> bool {
        !self.recourse.is_empty() || !self.uncertain.is_empty()
    }

    /// The file beside the model counts only if the arguments say nothing of stages.
    fn stages_file(&self) -> Option<PathBuf> {
        if self.stages.is_some() || self.has_patterns() || self.aux.is_some() {
            return self.stages.clone();
        }
        Some(Stages::path_beside(&self.model)).filter(|path| path.exists())
    }

    fn declared_stages(&self) -> Result<Stages, Failure> {
        let mut stages = match self.stages_file() {
            Some(path) => Stages::read(path)?,
            None if self.has_patterns() => Stages::default(),
            None => {
                // A missing or broken model is the first thing to put right.
                adaro_solver::io::read(&self.model)?;
                return Err(self.no_stages());
            }
        };
        stages.recourse.extend_from_slice(&self.recourse);
        stages.uncertain.extend_from_slice(&self.uncertain);
        Ok(stages)
    }

    fn no_stages(&self) -> Failure {
        let (model, stages) = (path_text(&self.model), path_text(&Stages::path_beside(&self.model)));
        Failure::Input(format!(
            "no stages are declared for {model}. Name its recourse and uncertain columns with\n\n    \
             --recourse 'y*' --uncertain 'u*'\n\n\
             or in {stages}, or a file given by --stages:\n\n    \
             recourse = [\"y*\"]\n    uncertain = [\"u*\"]\n\n\
             All other columns are first-stage. For a model with no uncertainty, use `adaro mip`."
        ))
    }
}
