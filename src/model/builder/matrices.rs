//! The problem in the matrix form of Bertsimas and Shtern's paper.

use sprs::CsMatView;

use super::{Builder, Domain, Expression, Variable, sum};
use crate::error::Subject;
use crate::{Error, Problem};

/// The data of `min a'x + max min b'y`, where `y >= 0` must meet `Ax + By + Cu >= c` for every `u >= 0` with `Du <= d`.
///
/// A row that is empty in `B` and `C` restricts `x` alone. Only `D` shapes the set: a row with entries in `C` alone
/// must hold for every `u`. Each matrix may be stored by row or by column.
#[derive(Clone, Copy, Debug)]
pub struct Matrices<'a> {
    /// `a`: the cost of each `x`.
    pub first_stage_costs: &'a [f64],
    /// The bounds and integrality of each `x`.
    pub first_stage_domains: &'a [Domain],
    /// `b`: the cost of each `y`.
    pub recourse_costs: &'a [f64],
    /// `A`.
    pub first_stage: CsMatView<'a, f64>,
    /// `B`.
    pub recourse: CsMatView<'a, f64>,
    /// `C`.
    pub uncertain: CsMatView<'a, f64>,
    /// `c`.
    pub right_side: &'a [f64],
    /// `D`.
    pub set: CsMatView<'a, f64>,
    /// `d`.
    pub set_right_side: &'a [f64],
}

impl Matrices<'_> {
    fn check_shapes(&self) -> Result<(), Error> {
        let (rows, costs, domains) = (self.right_side.len(), self.first_stage_costs, self.first_stage_domains);
        if costs.len() != domains.len() {
            let (costs, domains) = (costs.len(), domains.len());
            return Err(Error::Input(format!("there are {costs} first-stage costs but {domains} first-stage domains")));
        }
        for (name, (height, width), needed) in [
            ("first_stage", self.first_stage.shape(), (rows, costs.len())),
            ("recourse", self.recourse.shape(), (rows, self.recourse_costs.len())),
            ("uncertain", self.uncertain.shape(), (rows, self.set.cols())),
            ("set", self.set.shape(), (self.set_right_side.len(), self.set.cols())),
        ] {
            if (height, width) != needed {
                return Err(Error::Input(format!(
                    "the {} is {height} by {width}, but the other data need {} by {}",
                    Subject::Matrix(name),
                    needed.0,
                    needed.1
                )));
            }
        }
        Ok(())
    }
}

/// The rows of the sum of each matrix times its variables.
fn multiply(height: usize, blocks: &[(CsMatView<'_, f64>, &[Variable])]) -> Vec<Expression> {
    let mut rows = vec![Expression::default(); height];
    for (matrix, variables) in blocks {
        for (&value, (row, column)) in matrix {
            rows[row] += value * variables[column];
        }
    }
    rows
}

impl Problem {
    /// The problem that `matrices` state. Its columns are named `x0`, `u0`, `y0` and so on, and its rows `c0` and `d0`.
    ///
    /// # Errors
    /// If the dimensions disagree, or a number is NaN.
    pub fn from_matrices(matrices: &Matrices<'_>) -> Result<Self, Error> {
        matrices.check_shapes()?;
        let mut model = Builder::new();
        let domains = matrices.first_stage_domains.iter().enumerate();
        let x: Vec<_> = domains.map(|(index, &domain)| model.first_stage(format!("x{index}"), domain)).collect();
        let u = model.box_set("u", 0..matrices.set.cols(), 0.0..);
        let y: Vec<_> = (0..matrices.recourse.cols()).map(|index| model.recourse(format!("y{index}"), 0.0..)).collect();

        let blocks = [(matrices.first_stage, &x[..]), (matrices.recourse, &y[..]), (matrices.uncertain, &u[..])];
        for (index, row) in multiply(matrices.right_side.len(), &blocks).into_iter().enumerate() {
            model.constrain(format!("c{index}"), row.at_least(matrices.right_side[index]));
        }
        for (index, row) in multiply(matrices.set.rows(), &[(matrices.set, &u)]).into_iter().enumerate() {
            model.constrain_set(format!("d{index}"), row.at_most(matrices.set_right_side[index]));
        }
        model.set_rows(&[]);
        let costs = matrices.first_stage_costs.iter().chain(matrices.recourse_costs);
        model.minimize(sum(costs.zip(x.iter().chain(&y)).map(|(&cost, variable)| cost * variable)));
        model.build()
    }
}
