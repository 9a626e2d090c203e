//! A model in plain arrays.

use std::ffi::c_char;

use adaro_solver::{Column, Model, Product, Row, Sense};

use crate::boundary::{Outcome, array, text};

/// The row of a product that is in the objective.
pub const ADARO_OBJECTIVE: isize = -1;

/// The term `coefficient * uncertain * other`, where both are indices of columns.
#[repr(C)]
pub struct AdaroProduct {
    /// The index of its row, or `ADARO_OBJECTIVE`.
    pub row: isize,
    /// An uncertain column.
    pub uncertain: usize,
    /// A first-stage or recourse column.
    pub other: usize,
    /// Its coefficient.
    pub coefficient: f64,
}

/// A linear model, by rows. Start from all zeros. Indices count from 0, and a bound of 1e20 or more is infinite.
#[repr(C)]
pub struct AdaroArrays {
    /// The number of columns.
    pub num_columns: usize,
    /// Each column's cost.
    pub costs: *const f64,
    /// Each column's lower bound.
    pub lower: *const f64,
    /// Each column's upper bound.
    pub upper: *const f64,
    /// Nonzero for each column that is integer. May be null.
    pub integer: *const u8,
    /// Each column's name. May be null. In a two-stage problem, only an empty name may repeat.
    pub column_names: *const *const c_char,
    /// The number of rows.
    pub num_rows: usize,
    /// Each row's lower side.
    pub row_lower: *const f64,
    /// Each row's upper side.
    pub row_upper: *const f64,
    /// Row `i` has the entries from `row_starts[i]` up to `row_starts[i + 1]`. The first start is 0.
    pub row_starts: *const usize,
    /// Each entry's column.
    pub indices: *const usize,
    /// Each entry's coefficient.
    pub values: *const f64,
    /// Each row's name, likewise.
    pub row_names: *const *const c_char,
    /// The number of products.
    pub num_products: usize,
    /// The products.
    pub products: *const AdaroProduct,
    /// The objective's constant.
    pub offset: f64,
    /// Nonzero to maximise.
    pub maximize: u8,
}

/// The name at `index` of a list that may be null.
unsafe fn name(names: *const *const c_char, index: usize, what: &str) -> Outcome<String> {
    // SAFETY: the caller's contract, for a list that is longer than `index`.
    Ok(if names.is_null() { String::new() } else { unsafe { text(*names.add(index), what) }?.to_owned() })
}

/// The entries of one row or column.
pub(crate) unsafe fn entries(indices: *const usize, values: *const f64, length: usize) -> Outcome<Vec<(usize, f64)>> {
    // SAFETY: the caller's contract.
    let (indices, values) = unsafe { (array(indices, length, "indices")?, array(values, length, "values")?) };
    Ok(indices.iter().copied().zip(values.iter().copied()).collect())
}

impl AdaroArrays {
    /// A copy, which has yet to be validated.
    pub(crate) unsafe fn to_model(&self) -> Outcome<Model> {
        let mut model = Model::default();
        (model.offset, model.sense) = (self.offset, if self.maximize == 0 { Sense::Minimize } else { Sense::Maximize });
        // SAFETY: the caller's contract, with the lengths that the fields state.
        unsafe {
            let size = self.num_columns;
            let (lower, upper) = (array(self.lower, size, "lower")?, array(self.upper, size, "upper")?);
            for (index, &cost) in array(self.costs, size, "costs")?.iter().enumerate() {
                let mut column = Column::new(cost, lower[index], upper[index]);
                column.integer = !self.integer.is_null() && *self.integer.add(index) != 0;
                model.add_column(column.named(name(self.column_names, index, "column_names")?));
            }
            let size = self.num_rows;
            let (lower, upper) = (array(self.row_lower, size, "row_lower")?, array(self.row_upper, size, "row_upper")?);
            let starts = array(self.row_starts, if size == 0 { 0 } else { size + 1 }, "row_starts")?;
            if let Some(first) = starts.first().filter(|&&first| first != 0) {
                return Err(format!("`row_starts` must begin at 0, not {first}; indices count from 0").into());
            }
            if let Some(row) = starts.windows(2).position(|ends| ends[0] > ends[1]) {
                return Err(format!("`row_starts` falls after row {row}").into());
            }
            let all = entries(self.indices, self.values, starts.last().copied().unwrap_or(0))?;
            for (index, ends) in starts.windows(2).enumerate() {
                let row = Row::new(lower[index], upper[index], all[ends[0]..ends[1]].iter().copied());
                model.add_row(row.named(name(self.row_names, index, "row_names")?));
            }
            for product in array(self.products, self.num_products, "products")? {
                let row = (product.row != ADARO_OBJECTIVE).then_some(product.row as usize);
                model.products.push(Product::new(row, [product.uncertain, product.other], product.coefficient));
            }
        }
        model.restore_infinities();
        Ok(model)
    }
}
