//! A solution in MIPLIB's format, the one that Gurobi, HiGHS and SCIP all read.

use super::spelling::{Number, column_names};
use crate::Model;

/// The text of a `.sol` file: `=obj=` and the objective, then each column and its value.
///
/// Without `values`, it says in SCIP's words that there is no solution. A column with no name is called as in a
/// written model.
pub fn solution_text(model: &Model, values: &[f64]) -> String {
    if values.is_empty() {
        return "no solution available\n".into();
    }
    let mut text = format!("=obj= {}\n", Number(model.objective(values)));
    for (name, &value) in column_names(model, |_| true).iter().zip(values) {
        text += &format!("{name} {}\n", Number(value));
    }
    text
}
