//! Two-stage problems, from arrays and from files.

use std::collections::HashSet;
use std::ffi::{CString, c_char};
use std::path::Path;

use adaro::io::{Stages, Warning, read_problem};
use adaro::{Problem, Stage};
use adaro_solver::io::clipped;

use crate::AdaroArrays;
use crate::boundary::{AdaroCode, Outcome, array, c_string, create, free, guarded, required, text};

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
    /// In bytes.
    pub(crate) memory_limit: Option<usize>,
    names: [Vec<CString>; 3],
    warning_texts: Vec<CString>,
}

impl AdaroProblem {
    fn new(problem: Problem, warnings: Vec<Warning>) -> Self {
        let names = STAGES.map(|stage| problem.names(stage).map(c_string).collect());
        let warning_texts = warnings.iter().map(|warning| c_string(&warning.to_string())).collect();
        Self { problem, warnings, memory_limit: None, names, warning_texts }
    }

    unsafe fn names<'a>(problem: *const Self, stage: i32) -> Option<&'a Vec<CString>> {
        // SAFETY: the caller's contract.
        unsafe { problem.as_ref() }?.names.get(usize::try_from(stage).ok()?)
    }
}

/// Results are keyed by name, so a value would be lost. An empty name is no name.
fn refuse_repeats<'a>(field: &str, mut names: impl Iterator<Item = &'a str>) -> Outcome {
    let mut seen = HashSet::new();
    match names.find(|name| !name.is_empty() && !seen.insert(*name)) {
        Some(name) => Err(clipped(&format!("`{field}` holds `{name}` twice")).into()),
        None => Ok(()),
    }
}

unsafe fn from_arrays(
    arrays: *const AdaroArrays,
    stages: *const i32,
    set_rows: Option<&[usize]>,
) -> Outcome<AdaroProblem> {
    let stage = |(column, &code): (usize, &i32)| -> Outcome<Stage> {
        let stage = usize::try_from(code).ok().and_then(|code| STAGES.get(code));
        Ok(*stage.ok_or_else(|| format!("column {column} has the stage {code}, which is none of the three"))?)
    };
    // SAFETY: the caller's contract.
    let model = unsafe { required(arrays, "arrays")?.to_model() }?;
    // SAFETY: the caller's contract.
    let stages = unsafe { array(stages, model.columns.len(), "stages") }?.iter().enumerate().map(stage);
    refuse_repeats("column_names", model.columns.iter().map(|column| column.name.as_str()))?;
    refuse_repeats("row_names", model.rows.iter().map(|row| row.name.as_str()))?;
    let mut problem = Problem::from_model(model, stages.collect::<Outcome<_>>()?)?;
    if let Some(rows) = set_rows {
        problem = problem.with_set_rows(rows.iter().copied())?;
    }
    let warnings = problem.warnings();
    Ok(AdaroProblem::new(problem, warnings))
}

/// Copies a model, with the stage of each of its columns. Rows of uncertain columns alone define the uncertainty set.
#[unsafe(no_mangle)]
pub unsafe extern "C" fn adaro_problem_from_arrays(
    arrays: *const AdaroArrays,
    stages: *const i32,
    out: *mut *mut AdaroProblem,
) -> AdaroCode {
    // SAFETY: the caller's contract.
    unsafe { create(out, || from_arrays(arrays, stages, None)) }
}

/// Like `adaro_problem_from_arrays`, but the uncertainty set is made of the rows at the indices `set_rows`, and the
/// bounds of the uncertain columns. Every other row must hold for every scenario.
#[unsafe(no_mangle)]
pub unsafe extern "C" fn adaro_problem_from_arrays_with_set(
    arrays: *const AdaroArrays,
    stages: *const i32,
    set_rows: *const usize,
    num_set_rows: usize,
    out: *mut *mut AdaroProblem,
) -> AdaroCode {
    // SAFETY: the caller's contract.
    unsafe { create(out, || from_arrays(arrays, stages, Some(array(set_rows, num_set_rows, "set_rows")?))) }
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
    // SAFETY: the caller's contract.
    unsafe { adaro_problem_read_with_set(path, recourse, uncertain, std::ptr::null(), out) }
}

/// Like `adaro_problem_read`. Unless it is null, `set_rows` is such a list too, of the rows that define the uncertainty
/// set; it adds to those of a stages file. Every other row must then hold for every scenario.
#[unsafe(no_mangle)]
pub unsafe extern "C" fn adaro_problem_read_with_set(
    path: *const c_char,
    recourse: *const *const c_char,
    uncertain: *const *const c_char,
    set_rows: *const *const c_char,
    out: *mut *mut AdaroProblem,
) -> AdaroCode {
    // SAFETY: the caller's contract, and each list is read up to its null.
    unsafe {
        let patterns = |list: *const *const c_char, name: &str| -> Outcome<Vec<String>> {
            let items = (0..).take_while(|_| !list.is_null()).map(|index| *list.add(index));
            items.take_while(|item| !item.is_null()).map(|item| text(item, name).map(str::to_owned)).collect()
        };
        create(out, || {
            let path = Path::new(text(path, "path")?);
            let mut stages = match recourse.is_null() && uncertain.is_null() {
                true => Stages::read(Stages::path_beside(path))?,
                false => Stages::new(patterns(recourse, "recourse")?, patterns(uncertain, "uncertain")?),
            };
            if !set_rows.is_null() {
                stages.set_rows.get_or_insert_default().extend(patterns(set_rows, "set_rows")?);
            }
            let loaded = read_problem(path, &stages)?;
            Ok(AdaroProblem::new(loaded.problem, loaded.warnings))
        })
    }
}

/// Makes each later run on the problem end, with its best result, once the whole process holds more than `megabytes`
/// of 2^20 bytes. Infinity is no limit. The problem must be in no other call.
#[unsafe(no_mangle)]
pub unsafe extern "C" fn adaro_problem_set_memory_limit(problem: *mut AdaroProblem, megabytes: f64) -> AdaroCode {
    guarded(|| {
        // SAFETY: the caller's contract.
        let problem = unsafe { problem.as_mut() }.ok_or("`problem` is null")?;
        if megabytes.is_nan() || megabytes < 0.0 {
            return Err(format!("the memory limit must be at least 0, not {megabytes}").into());
        }
        problem.memory_limit = megabytes.is_finite().then_some((megabytes * f64::from(1 << 20)) as usize);
        Ok(())
    })
}

/// One of the warnings about a problem, counted from 0, which lasts as long as the problem; null after the last.
#[unsafe(no_mangle)]
pub unsafe extern "C" fn adaro_problem_warning(problem: *const AdaroProblem, index: usize) -> *const c_char {
    // SAFETY: the caller's contract.
    let text = unsafe { problem.as_ref() }.and_then(|problem| problem.warning_texts.get(index));
    text.map_or(std::ptr::null(), |text| text.as_ptr())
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
