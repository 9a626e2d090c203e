//! From the arguments to a problem: idol's files, or a model and its stages.

use std::path::PathBuf;

use adaro::io::{self, IdolFiles, Loaded, Stages};
use adaro_solver::io::{input_name, is_standard_stream};

use crate::arguments::Source;
use crate::exit::Failure;
use crate::summary;
use crate::text::path_text;

impl Source {
    pub(crate) fn load(&self) -> Result<Loaded, Failure> {
        Ok(match (&self.aux, &self.par, &self.unc) {
            (Some(recourse), Some(parameters), Some(set)) => {
                io::read_idol(IdolFiles { model: &self.model, recourse, parameters, set })?
            }
            _ => io::read_problem(&self.model, &self.declared_stages()?)?,
        })
    }

    /// How the problem was read, for the user to check.
    pub(crate) fn describe(&self, loaded: &Loaded) -> String {
        summary::problem(&self.model, self.stages_file().as_deref(), loaded)
    }

    /// Every file that [`load`](Self::load) reads.
    pub(crate) fn files(&self) -> Vec<PathBuf> {
        let named = [&self.aux, &self.par, &self.unc].into_iter().flatten().chain([&self.model]);
        named.cloned().chain(self.stages_file()).collect()
    }

    fn has_patterns(&self) -> bool {
        !self.recourse.is_empty() || !self.uncertain.is_empty()
    }

    /// The file beside the model counts only if the arguments say nothing of the columns' stages.
    fn stages_file(&self) -> Option<PathBuf> {
        if self.stages.is_some() || self.has_patterns() || self.aux.is_some() || is_standard_stream(&self.model) {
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
        if !self.set_rows.is_empty() {
            let patterns = self.set_rows.iter().filter(|pattern| !pattern.is_empty());
            stages.set_rows.get_or_insert_default().extend(patterns.cloned());
        }
        Ok(stages)
    }

    fn no_stages(&self) -> Failure {
        let model = input_name(&self.model);
        let beside = match is_standard_stream(&self.model) {
            true => String::new(),
            false => format!("{}, or ", path_text(&Stages::path_beside(&self.model))),
        };
        Failure::Input(format!(
            "no stages are declared for {model}. Name its recourse and uncertain columns with\n\n    \
             --recourse 'y*' --uncertain 'u*'\n\n\
             or in {beside}a file given by --stages:\n\n    \
             recourse = [\"y*\"]\n    uncertain = [\"u*\"]\n\n\
             All other columns are first-stage. For a model with no uncertainty, use `adaro mip`."
        ))
    }
}
