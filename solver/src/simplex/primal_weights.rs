//! Pricing weights for the primal simplex: projected steepest edge (Forrest and Goldfarb, 1992).
//!
//! A variable's weight is the squared length of its edge as seen in the reference variables, which are those that were
//! nonbasic at the last reset. All weights are then one, so a warm start costs nothing.

use super::problem::Problem;
use super::vertex::{Pivot, Vertex};
use crate::factor::Purpose;
use crate::sparse::{Marks, Packed, add_multiple, dot, larger, refill};

/// An edge that barely moves the reference variables would otherwise win every choice.
const MIN_WEIGHT: f64 = 1e-2;

/// The first pivots after a reset use the cheaper estimate of Devex (Harris, 1973), as most re-solves end by then.
const DEVEX_PIVOTS: usize = 4;

/// The weights are reset when one is this many times too large.
const MAX_WEIGHT_ERROR: f64 = 9.0;

/// The weights, and working memory.
#[derive(Clone, Debug, Default)]
pub(super) struct EdgeWeights {
    weights: Vec<f64>,
    outside_reference: Marks,
    pivots: usize,
    /// The entering variable's edge in the basic reference variables, by position.
    edge: Packed,
    /// Its image under the transposed basis inverse, packed and by row. The latter is all zero between updates.
    image: Packed,
    dense_image: Vec<f64>,
}

impl EdgeWeights {
    pub(super) fn as_slice(&self) -> &[f64] {
        &self.weights
    }

    pub(super) fn reset(&mut self, problem: &Problem, vertex: &mut Vertex) {
        refill(&mut self.weights, problem.num_variables(), 1.0);
        self.dense_image.resize(problem.num_rows(), 0.0);
        self.outside_reference.reset(problem.num_variables());
        vertex.header.basic().for_each(|variable| self.outside_reference.insert(variable));
        self.pivots = 0;
        vertex.meter.add(problem.num_variables() / 4 + problem.num_rows());
    }

    fn share(&self, variable: usize) -> f64 {
        f64::from(u8::from(!self.outside_reference.contains(variable)))
    }

    /// To be called before the pivot is made. Returns false if the entering variable's weight had strayed too far.
    pub(super) fn update(&mut self, problem: &Problem, vertex: &mut Vertex, pivot: &Pivot) -> bool {
        self.edge.reset(problem.num_rows());
        for entry in vertex.column.iter() {
            let is_reference = !self.outside_reference.contains(vertex.header.variable_at(entry.index()));
            self.edge.push_if(is_reference, entry.index(), entry.value);
        }
        let exact = self.share(pivot.entering) + self.edge.iter().map(|entry| entry.value.powi(2)).sum::<f64>();
        let is_sound = self.weights[pivot.entering] <= MAX_WEIGHT_ERROR * larger(exact, 1.0);
        let leaving_weight = exact / pivot.in_column.powi(2);
        self.pivots += 1;
        if self.pivots > DEVEX_PIVOTS {
            self.update_exactly(problem, vertex, pivot, leaving_weight);
        } else {
            for entry in vertex.row.entries().iter() {
                let weight = &mut self.weights[entry.index()];
                *weight = larger(*weight, entry.value * entry.value * leaving_weight);
            }
        }
        self.weights[vertex.header.variable_at(pivot.position)] = larger(leaving_weight, MIN_WEIGHT);
        vertex.meter.add(2 * vertex.column.len() + vertex.row.entries().len());
        is_sound
    }

    fn update_exactly(&mut self, problem: &Problem, vertex: &mut Vertex, pivot: &Pivot, leaving_weight: f64) {
        vertex.header.factor.solve_transposed(&self.edge, &mut self.image, Purpose::Other, &mut vertex.meter);
        add_multiple(&mut self.dense_image, -2.0 / pivot.in_column, &self.image);
        let entering_share = self.share(pivot.entering) / pivot.in_column.powi(2);
        for entry in vertex.row.entries().iter() {
            let (variable, rate) = (entry.index(), entry.value);
            let product = problem.with_column(variable, |column| {
                vertex.meter.add(5 + column.len());
                dot(column, &self.dense_image)
            });
            let least = larger(self.share(variable) + entering_share * rate * rate, MIN_WEIGHT);
            self.weights[variable] = larger(self.weights[variable] + rate * (product + rate * leaving_weight), least);
        }
        self.image.iter().for_each(|entry| self.dense_image[entry.index()] = 0.0);
    }
}
