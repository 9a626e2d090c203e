//! Two-stage problems, from arrays and from files.

use std::ffi::{CString, c_char};

use adaro::io::{Stages, Warning, read_problem};
use adaro::{Problem, Stage};

use crate::AdaroArrays;
use crate::boundary::{AdaroCode, Outcome, array, c_string, create, free, required, text};

/// A column that the planner chooses now.
pub const ADARO_FIRST_STAGE: i32 = 0;
/// A column that the adversary chooses.
pub const ADARO_UNCERTAIN: i32 = 1;
/// A column that the planner chooses last.
pub const ADARO_RECOURSE: i32 = 2;

const STAGES: [Stage; 3] = [Stage::First, Stage::Uncertain, Stage::Recourse];

/// A two-stage problem. Any number of threads may solve it at once.
pub struct AdaroProblem {
    pub(crate) problem: Problem,
    pub(crate) warnings: Vec<Warning>,
    names: [Vec<CString>; 3],
}

impl AdaroProblem {
    fn new(problem: Problem, warnings: Vec<Warning>) -> Self {
        Self { names: STAGES.map(|stage| problem.names(stage).map(c_string).collect()), problem, warnings }
    }

    unsafe fn names<'a>(problem: *const Self, stage: i32) -> Option<&'a Vec<CString>> {
        // SAFETY: the caller's contract.
        unsafe { problem.as_ref() }?.names.get(usize::try_from(stage).ok()?)
    }
}

/// Copies a model, with the stage of each of its columns.
#[unsafe(no_mangle)]
pub unsafe extern "C" fn adaro_problem_from_arrays(
    arrays: *const AdaroArrays,
    stages: *const i32,
    out: *mut *mut AdaroProblem,
) -> AdaroCode {
    let stage = |(column, &code): (usize, &i32)| -> Outcome<Stage> {
        let stage = usize::try_from(code).ok().and_then(|code| STAGES.get(code));
        Ok(*stage.ok_or_else(|| format!("column {column} has the stage {code}, which is none of the three"))?)
    };
    // SAFETY: the caller's contract.
    unsafe {
        create(out, || {
            let model = required(arrays, "arrays")?.to_model()?;
            let stages = array(stages, model.columns.len(), "stages")?.iter().enumerate().map(stage);
            Ok(AdaroProblem::new(Problem::from_model(model, stages.collect::<Outcome<_>>()?)?, Vec::new()))
        })
    }
}

/// Reads an LP or MPS file. `recourse` and `uncertain` are lists of name patterns that end with a null. If both are
/// null, the stages file beside the model is read.
#[unsafe(no_mangle)]
pub unsafe extern "C" fn adaro_problem_read(
    path: *const c_char,
    recourse: *const *const c_char,
    uncertain: *const *const c_char,
    out: *mut *mut AdaroProblem,
) -> AdaroCode {
    // SAFETY: the caller's contract, and each list is read up to its null.
    unsafe {
        let patterns = |list: *const *const c_char, name: &str| -> Outcome<Vec<&str>> {
            let items = (0..).take_while(|_| !list.is_null()).map(|index| *list.add(index));
            items.take_while(|item| !item.is_null()).map(|item| text(item, name)).collect()
        };
        create(out, || {
            let path = std::path::Path::new(text(path, "path")?);
            let stages = match recourse.is_null() && uncertain.is_null() {
                true => Stages::read(Stages::path_beside(path))?,
                false => Stages::new(patterns(recourse, "recourse")?, patterns(uncertain, "uncertain")?),
            };
            let loaded = read_problem(path, &stages)?;
            Ok(AdaroProblem::new(loaded.problem, loaded.warnings))
        })
    }
}

/// The number of columns in a stage. Plans, scenarios and recourses list them in the model's order.
#[unsafe(no_mangle)]
pub unsafe extern "C" fn adaro_problem_size(problem: *const AdaroProblem, stage: i32) -> usize {
    // SAFETY: the caller's contract.
    unsafe { AdaroProblem::names(problem, stage) }.map_or(0, Vec::len)
}

/// The name of a stage's column, which lasts as long as the problem; null if there is no such column.
#[unsafe(no_mangle)]
pub unsafe extern "C" fn adaro_problem_name(problem: *const AdaroProblem, stage: i32, index: usize) -> *const c_char {
    // SAFETY: the caller's contract.
    let name = unsafe { AdaroProblem::names(problem, stage) }.and_then(|names| names.get(index));
    name.map_or(std::ptr::null(), |name| name.as_ptr())
}

/// Frees a problem, unless it is null. Its results stay valid.
#[unsafe(no_mangle)]
pub unsafe extern "C" fn adaro_problem_free(problem: *mut AdaroProblem) {
    // SAFETY: the caller's contract.
    unsafe { free(problem) }
}
