//! The result of the latest solve, in the user's units.

use super::problem::Problem;
use super::status::LpStatus;
use super::vertex::Vertex;

/// Vectors are by variable.
#[derive(Clone, Debug, Default)]
pub(super) struct Report {
    pub(super) status: Option<LpStatus>,
    pub(super) objective: f64,
    /// How far short of the objective the proved bound falls.
    pub(super) shortfall: f64,
    pub(super) values: Vec<f64>,
    pub(super) reduced_costs: Vec<f64>,
}

impl Report {
    pub(super) fn new(problem: &Problem) -> Self {
        let zeros = vec![0.0; problem.num_variables()];
        Self {
            status: None,
            objective: f64::NAN,
            shortfall: f64::INFINITY,
            values: zeros.clone(),
            reduced_costs: zeros,
        }
    }

    /// Applies a change of the set of variables to both vectors.
    pub(super) fn reshape(&mut self, change: impl Fn(&mut Vec<f64>)) {
        self.status = None;
        change(&mut self.values);
        change(&mut self.reduced_costs);
    }

    /// Takes the point at which the vertex was last computed.
    pub(super) fn record(&mut self, problem: &Problem, vertex: &mut Vertex) {
        let mut objective = 0.0;
        self.values.fill(0.0);
        vertex.values.for_each(&vertex.header, |variable, value| {
            self.values[variable] = value * problem.scales()[variable];
            objective += value * problem.costs()[variable];
        });
        (self.objective, self.shortfall) = (problem.user_objective(objective), f64::INFINITY);
        vertex.meter.add(2 * problem.num_rows() + problem.num_variables() / 8);
        if std::mem::take(&mut vertex.prices_changed) {
            let scaled = vertex.prices.cells.as_slice().iter().zip(problem.inverse_scales());
            for (reduced_cost, (cell, inverse_scale)) in self.reduced_costs.iter_mut().zip(scaled) {
                *reduced_cost = problem.sign() * cell.value * inverse_scale;
            }
            vertex.header.basic().for_each(|variable| self.reduced_costs[variable] = 0.0);
            vertex.meter.add(problem.num_variables() / 2);
        }
    }
}
