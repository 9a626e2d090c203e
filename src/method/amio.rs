//! Adaptive partitioning (Bertsimas and Dunning, 2016): an affine rule on each cell of the uncertainty set.
//!
//! A cell that holds the plan back is split by the Voronoi diagram of the points where its rule binds. Those points
//! also give the lower bound.

use adaro_solver::{Row, Stop};

use super::partition::{Cell, Refinement, partition_loop};
use super::run::{Ending, Run};
use crate::adversary::paper::{CellShape, binding_scenarios};
use crate::context::Context;
use crate::rule::Witness;
use crate::set::{SetError, UncertaintySet};
use crate::support::sparse::dot;

/// The most parts that a cell is split into at once.
const MOST_SITES: usize = 4;
/// Points nearer than this, with each column's range as its unit, count as one.
const LEAST_DISTANCE: f64 = 1e-5;
/// A smaller entry of a unit normal is dropped. The parts still cover the cell: both sides get the same plane.
const LEAST_ENTRY: f64 = 1e-6;

pub(super) fn solve(context: Context<'_>, run: &mut Run<'_>) -> Result<Ending, Stop> {
    partition_loop(context, run, VoronoiCell(context.set.clone()))
}

struct VoronoiCell(UncertaintySet);

impl Cell for VoronoiCell {
    fn shape<'a>(&'a self, _: Context<'a>) -> CellShape<'a> {
        CellShape { set: &self.0, extra: &[] }
    }

    fn refine(&self, context: Context<'_>, x: &[f64], witness: Option<&Witness>) -> Result<Refinement<Self>, Stop> {
        let mut sites: Vec<&[f64]> = Vec::new();
        for point in witness.iter().flat_map(|witness| &witness.points) {
            if sites.len() < MOST_SITES && sites.iter().all(|site| self.nearer_to(site, point).is_some()) {
                sites.push(point);
            }
        }
        let parts = if sites.len() > 1 { Some(self.parts(context, &sites)?) } else { None };
        Ok(Refinement { parts, scenarios: binding_scenarios(context, x, witness)? })
    }
}

impl VoronoiCell {
    fn parts(&self, context: Context<'_>, sites: &[&[f64]]) -> Result<Vec<Self>, Stop> {
        let mut parts = Vec::new();
        for site in sites {
            let mut model = self.0.model.clone();
            model.rows.extend(sites.iter().filter_map(|other| self.nearer_to(site, other)));
            match UncertaintySet::new(&model, context.control) {
                Ok(set) => parts.push(Self(set)),
                Err(SetError::Empty { .. }) => {}
                Err(SetError::Unbounded { .. }) => return Err(Stop::Numerical),
                Err(SetError::Stopped(stop)) => return Err(stop),
            }
        }
        Ok(parts)
    }

    /// The half-space of points that are no further from `site` than from `other`, if those two differ.
    fn nearer_to(&self, site: &[f64], other: &[f64]) -> Option<Row> {
        let ranges = self.0.model.columns.iter().map(|column| column.upper - column.lower).enumerate();
        let steps: Vec<(usize, f64, f64)> = ranges
            .filter(|range| range.1 > 0.0)
            .map(|(at, range)| (at, (other[at] - site[at]) / range, range))
            .collect();
        let distance = steps.iter().map(|step| step.1 * step.1).sum::<f64>().sqrt();
        (distance > LEAST_DISTANCE).then(|| {
            let steps = steps.iter().filter(|step| step.1.abs() > LEAST_ENTRY * distance);
            let normal: Vec<(usize, f64)> = steps.map(|&(at, step, range)| (at, step / distance / range)).collect();
            Row::new(f64::NEG_INFINITY, (dot(&normal, site) + dot(&normal, other)) / 2.0, normal)
        })
    }
}
