//! An LP that keeps its basis as it is edited.

use adaro::{Status, Stop};
use adaro_solver::{Column, LpStatus, Model, Row, Simplex, as_bound};

use crate::arrays::entries;
use crate::boundary::{AdaroCode, Outcome, create, free, guarded, lend, required};
use crate::{AdaroArrays, AdaroSummary};

/// An LP and its last basis.
pub struct AdaroLp {
    simplex: Simplex,
    /// Whether it is optimal, and has not been edited since.
    is_solved: bool,
}

unsafe fn edit(lp: *mut AdaroLp, change: impl FnOnce(&mut Simplex) -> Outcome) -> AdaroCode {
    guarded(|| {
        // SAFETY: the caller's contract.
        let lp = unsafe { lp.as_mut() }.ok_or("`lp` is null")?;
        change(&mut lp.simplex).map(|()| lp.is_solved = false)
    })
}

unsafe fn solved<'a>(lp: *const AdaroLp) -> Option<&'a Simplex> {
    // SAFETY: the caller's contract.
    unsafe { lp.as_ref() }.filter(|lp| lp.is_solved).map(|lp| &lp.simplex)
}

/// Refuses an index of `count` or more, and numbers that no model may hold.
fn validate(kind: &str, index: usize, count: usize, numbers: Column) -> Outcome {
    if index >= count {
        return Err(format!("there is no {kind} {index}, since the LP has {count}").into());
    }
    let (mut model, Column { cost, lower, upper, .. }) = (Model::default(), &numbers);
    let fault = format!("{kind} {index} cannot have the cost {cost} or the limits {lower} and {upper}");
    model.add_column(numbers);
    Ok(model.validate().map_err(|_| fault)?)
}

/// Copies a model that has no integer columns and no products.
#[unsafe(no_mangle)]
pub unsafe extern "C" fn adaro_lp_new(arrays: *const AdaroArrays, out: *mut *mut AdaroLp) -> AdaroCode {
    // SAFETY: the caller's contract.
    unsafe {
        create(out, || {
            let model = required(arrays, "arrays")?.to_model()?;
            if let Some(column) = model.columns.iter().position(|column| column.integer) {
                return Err(format!("column {column} is integer; `adaro_solve` takes a MIP as its first stage").into());
            }
            Ok(AdaroLp { simplex: Simplex::new(&model)?, is_solved: false })
        })
    }
}

/// Changes the bounds of a column.
#[unsafe(no_mangle)]
pub unsafe extern "C" fn adaro_lp_set_bounds(lp: *mut AdaroLp, column: usize, lower: f64, upper: f64) -> AdaroCode {
    let [lower, upper] = [lower, upper].map(as_bound);
    let change = |lp: &mut Simplex| {
        validate("column", column, lp.num_columns(), Column::new(0.0, lower, upper))
            .map(|()| lp.set_column_bounds(column, lower, upper))
    };
    // SAFETY: the caller's contract.
    unsafe { edit(lp, change) }
}

/// Changes the sides of a row.
#[unsafe(no_mangle)]
pub unsafe extern "C" fn adaro_lp_set_sides(lp: *mut AdaroLp, row: usize, lower: f64, upper: f64) -> AdaroCode {
    let [lower, upper] = [lower, upper].map(as_bound);
    let change = |lp: &mut Simplex| {
        validate("row", row, lp.num_rows(), Column::new(0.0, lower, upper))
            .map(|()| lp.set_row_bounds(row, lower, upper))
    };
    // SAFETY: the caller's contract.
    unsafe { edit(lp, change) }
}

/// Changes the cost of a column.
#[unsafe(no_mangle)]
pub unsafe extern "C" fn adaro_lp_set_cost(lp: *mut AdaroLp, column: usize, cost: f64) -> AdaroCode {
    let change = |lp: &mut Simplex| {
        validate("column", column, lp.num_columns(), Column::new(cost, 0.0, 0.0)).map(|()| lp.set_cost(column, cost))
    };
    // SAFETY: the caller's contract.
    unsafe { edit(lp, change) }
}

/// Appends a row, with `length` entries in the columns `indices`.
#[unsafe(no_mangle)]
pub unsafe extern "C" fn adaro_lp_add_row(
    lp: *mut AdaroLp,
    lower: f64,
    upper: f64,
    length: usize,
    indices: *const usize,
    values: *const f64,
) -> AdaroCode {
    let [lower, upper] = [lower, upper].map(as_bound);
    // SAFETY: the caller's contract.
    unsafe { edit(lp, |lp| Ok(lp.add_rows(&[Row::new(lower, upper, entries(indices, values, length)?)])?)) }
}

/// Appends a column, with `length` entries in the rows `indices`.
#[unsafe(no_mangle)]
pub unsafe extern "C" fn adaro_lp_add_column(
    lp: *mut AdaroLp,
    cost: f64,
    lower: f64,
    upper: f64,
    length: usize,
    indices: *const usize,
    values: *const f64,
) -> AdaroCode {
    let column = Column::new(cost, as_bound(lower), as_bound(upper));
    // SAFETY: the caller's contract.
    unsafe { edit(lp, |lp| Ok(lp.add_column(&column, &entries(indices, values, length)?).map(drop)?)) }
}

/// Solves from the last basis, and stores the verdict and the objective in `out`.
#[unsafe(no_mangle)]
pub unsafe extern "C" fn adaro_lp_solve(lp: *mut AdaroLp, out: *mut AdaroSummary) -> AdaroCode {
    guarded(|| {
        // SAFETY: the caller's contract.
        let lp = unsafe { lp.as_mut() }.filter(|_| !out.is_null()).ok_or("`lp` or `out` is null")?;
        lp.is_solved = false;
        let (status, stop) = match lp.simplex.solve() {
            LpStatus::Optimal => (Status::Optimal, Stop::Converged),
            LpStatus::Infeasible => (Status::Infeasible, Stop::Converged),
            LpStatus::Unbounded => (Status::Unbounded, Stop::Converged),
            LpStatus::Stopped(stop) => (Status::NoSolution, stop),
            _ => (Status::NoSolution, Stop::MethodLimit),
        };
        lp.is_solved = status == Status::Optimal;
        let objective = lp.is_solved.then(|| lp.simplex.objective());
        // SAFETY: the caller's contract. What `out` holds is not read.
        unsafe { out.write(AdaroSummary::new(status, stop, [objective, objective, None])) };
        Ok(())
    })
}

/// The optimal value of each column; null unless the last solve was optimal, with no edit since. The values last until
/// the next edit or solve, and their number is stored in `length` unless that is null.
#[unsafe(no_mangle)]
pub unsafe extern "C" fn adaro_lp_values(lp: *const AdaroLp, length: *mut usize) -> *const f64 {
    // SAFETY: the caller's contract.
    unsafe { lend(solved(lp).map(Simplex::values), length) }
}

/// Like `adaro_lp_values`, for each row's dual.
#[unsafe(no_mangle)]
pub unsafe extern "C" fn adaro_lp_duals(lp: *const AdaroLp, length: *mut usize) -> *const f64 {
    // SAFETY: the caller's contract.
    unsafe { lend(solved(lp).map(Simplex::duals), length) }
}

/// Frees an LP, unless it is null.
#[unsafe(no_mangle)]
pub unsafe extern "C" fn adaro_lp_free(lp: *mut AdaroLp) {
    // SAFETY: the caller's contract.
    unsafe { free(lp) }
}
