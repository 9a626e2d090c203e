//! `adaro generate`: an instance of one of the paper's families, as a model and its stages file.

use adaro::io::{Stages, write_problem};
use adaro_solver::io::{self, Format};

use crate::arguments::Generate;
use crate::exit::{Exit, Failure};
use crate::output::{print, tell, warn};
use crate::text::path_text;

pub(crate) fn run(arguments: &Generate) -> Result<Exit, Failure> {
    if arguments.has_idle_seed() {
        warn(&"--seed has no effect on unit commitment, whose data are fixed");
    }
    let problem = arguments.instance()?;
    let path = arguments.output.clone().unwrap_or_else(|| format!("{}.lp", problem.model().name).into());
    if io::is_standard_stream(&path) {
        print(&io::to_string(problem.model(), Format::Lp)?)?;
        tell(&format!("The model's stages file would be:\n{}", Stages::of_problem(&problem)?.to_toml()));
    } else {
        write_problem(&problem, &path)?;
        print(&format!("Wrote {} and {}\n", path_text(&path), path_text(&Stages::path_beside(&path))))?;
    }
    Ok(Exit::Proved)
}
