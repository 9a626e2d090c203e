//! Ready-made uncertainty sets. Several in one model vary independently, unless a row ties them together.

use std::fmt::Display;

use super::{Builder, Domain, Expression, Variable, sum};
use crate::error::Subject;

impl Builder {
    /// A box: one parameter in `domain` for each index, named `name` followed by the index.
    pub fn box_set(
        &mut self,
        name: &str,
        indices: impl IntoIterator<Item: Display>,
        domain: impl Into<Domain>,
    ) -> Vec<Variable> {
        let domain = domain.into();
        indices.into_iter().map(|index| self.uncertain(format!("{name}{index}"), domain)).collect()
    }

    /// A [box](Self::box_set) whose parameters add up to at most `budget`.
    ///
    /// The domain `0.0..=1.0` gives Bertsimas and Sim's set, and [`Domain::BINARY`] says that any `budget` items fail.
    pub fn budget_set(
        &mut self,
        name: &str,
        indices: impl IntoIterator<Item: Display>,
        domain: impl Into<Domain>,
        budget: f64,
    ) -> Vec<Variable> {
        let parameters = self.box_set(name, indices, domain);
        self.limit_total(&parameters, budget);
        parameters
    }

    /// Deviations between -1 and 1, one for each index, whose absolute values add up to at most `budget`.
    ///
    /// Each is the difference of two parameters, named `name`, then `p` for plus or `m` for minus, then the index.
    pub fn two_sided_budget_set(
        &mut self,
        name: &str,
        indices: impl IntoIterator<Item: Display>,
        budget: f64,
    ) -> Vec<Expression> {
        let mut parts = Vec::new();
        for index in indices {
            let [plus, minus] = ['p', 'm'].map(|sign| self.uncertain(format!("{name}{sign}{index}"), 0.0..=1.0));
            self.constrain_set(format!("band_{name}{index}"), (plus + minus).at_most(1.0));
            parts.push([plus, minus]);
        }
        self.limit_total(parts.as_flattened(), budget);
        parts.into_iter().map(|[plus, minus]| plus - minus).collect()
    }

    /// The coordinates of a point in the convex hull of `scenarios`, which must all have one length.
    ///
    /// The parameters are the scenarios' weights, named `name` followed by the scenario's position.
    pub fn hull_set(&mut self, name: &str, scenarios: &[impl AsRef<[f64]>]) -> Vec<Expression> {
        let length = scenarios.first().map_or(0, |first| first.as_ref().len());
        if scenarios.is_empty() {
            self.refuse(format!("the {} has no scenario", Subject::Hull(name)));
        }
        let weights = self.box_set(name, 0..scenarios.len(), 0.0..=1.0);
        self.constrain_set(format!("weights_{name}"), sum(&weights).equals(1.0));
        let mut point = vec![Expression::default(); length];
        for (position, (scenario, weight)) in scenarios.iter().map(AsRef::as_ref).zip(weights).enumerate() {
            if scenario.len() != length {
                let found = scenario.len();
                self.refuse(format!(
                    "scenario {position} of the {} has {found} values, not {length}",
                    Subject::Hull(name)
                ));
            }
            point.iter_mut().zip(scenario).for_each(|(coordinate, &value)| *coordinate += value * weight);
        }
        point
    }

    /// The row takes the name of its first parameter, which no other set can have.
    fn limit_total(&mut self, parameters: &[Variable], budget: f64) {
        if let Some(first) = parameters.first() {
            let name = format!("budget_{}", self.model.columns[first.column].name);
            self.constrain_set(name, sum(parameters).at_most(budget));
        }
    }
}
