//! Models in which only costs are uncertain. A recourse then costs a linear function of `u`.

use adaro::Stage;

use super::TwoStage;
use crate::columns_of;
use crate::reference::search::minimise;
use crate::reference::{Cost, Interval, Number, Terms, Truth, evaluate};

impl TwoStage {
    pub(super) fn has_integer_recourse(&self) -> bool {
        self.linear.integers.iter().any(|&column| self.places[column].0 == Stage::Recourse)
    }

    /// Whether the methods below apply and end: the set is a polytope, nothing is unbounded, and either the recourse is
    /// continuous or the plans are finitely many.
    pub(super) fn is_game_finite(&self) -> bool {
        let columns = |stage| columns_of(&self.model, stage).into_iter().map(|column| &self.model.columns[column]);
        columns(Stage::Uncertain).all(|column| !column.integer)
            && columns(Stage::First).chain(columns(Stage::Recourse)).all(|c| (c.upper - c.lower).is_finite())
            && (!self.has_integer_recourse() || columns(Stage::First).all(|column| column.integer))
    }

    /// With a continuous recourse max and min swap, so one recourse for all vertices does as well as any.
    pub(super) fn solve_by_swapping(&self) -> (Truth, Option<Vec<Number>>) {
        let mut program = self.master(&self.vertices[..1]);
        let worst = columns_of(&self.model, Stage::First).len();
        for vertex in &self.vertices {
            let (mut costs, constant) = self.substitute(None, vertex, worst + 1);
            costs.push((worst, Number::NEG_ONE));
            program.rows.push((costs, Interval { lower: None, upper: Some(-constant) }));
        }
        let (cost, values) = minimise(&program);
        (cost.truth(&self.model), values.get(..worst).filter(|_| cost != Cost::Infeasible).map(<[Number]>::to_vec))
    }

    /// The worst cost of a plan and its scenario: the best `u` against the recourses met, until none is new.
    pub(super) fn play(&self, plan: &[Number], slack: &Number) -> (Cost, Vec<Number>) {
        let (mut adversary, mut u) = (self.block(Stage::Uncertain), self.vertices[0].clone());
        let (size, mut most) = (u.len(), Cost::Infeasible);
        adversary.bounds.push(Interval::default());
        adversary.costs.push((size, Number::NEG_ONE));
        loop {
            let (cost, decisions) = self.reply(plan, &u, slack);
            if cost >= most {
                return (cost, u);
            }
            let cost_at = |unit: usize| {
                let point: Vec<Number> = (0..size).map(|at| Number::from(u8::from(at == unit))).collect();
                let (terms, constant) = self.substitute(None, &point, plan.len());
                evaluate(&terms, &decisions) + constant
            };
            let base = cost_at(size);
            let terms: Terms = (0..size).map(|at| (at, &base - cost_at(at))).chain([(size, Number::ONE)]).collect();
            adversary.rows.push((terms, Interval { lower: None, upper: Some(base) }));
            u = minimise(&adversary).1;
            most = Cost::Finite(u.pop().expect("the adversary's value"));
        }
    }
}
