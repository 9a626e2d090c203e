//! Random edits to a warm solver. A plain model takes the same edits, and is solved cold after each warm solve.

use adaro_solver::{Basis, BasisStatus, Column, Control, LpStatus, Model, Row, Simplex, Snapshot, Variable};

use super::certificate::{
    ensure_dual_bound, ensure_farkas, ensure_feasible, ensure_ray, ensure_reduced_costs, magnitude,
};
use super::is_at_most;
use crate::disguise::{Disguise, Extra, select};
use crate::faults::Fault;
use crate::generate::{self, bounds, coefficient, entries, sides_around};
use crate::{Dice, Verdict, reference};

const MOST_EDITS: usize = 60;
/// What rounding can add to a computed activity, for each unit of its terms.
const SOLVE_ERROR: f64 = 1e-13;

/// After any sequence of edits, a warm solve carries a valid proof and agrees with a cold one.
pub(super) fn warm_edits(bytes: &[u8]) -> Verdict {
    let mut dice = Dice::new(bytes);
    // Edits add numbers near one, so the units must stay.
    let seed = Extra::draw_seed(&mut dice) | Extra::Bare.bit();
    let plain = generate::lp(&mut dice);
    let reach =
        || reference::solve(&plain).map_or(f64::INFINITY, |truth| reference::reach_of(&plain, truth, reference::solve));
    let model = Disguise::linear(&plain, seed).with_reach(reach).apply(&plain);
    let start = format!("{model:?}");
    let simplex = Simplex::new(&model).map_err(|error| error.to_string())?;
    let point = vec![0.0; model.columns.len()];
    let mut session = Session { model, simplex, point, snapshot: None, log: Vec::new() };
    let mut verdict = session.solve(&mut dice);
    for _ in 0..MOST_EDITS {
        if verdict.is_err() || dice.is_spent() {
            break;
        }
        verdict =
            session.edit(&mut dice).and_then(|()| if dice.chance(55) { session.solve(&mut dice) } else { Ok(()) });
    }
    verdict.map_err(|failure| format!("{failure}\n{start}\n{}", session.log.join("\n")))
}

struct Session {
    model: Model,
    simplex: Simplex,
    /// The last feasible point, roughly. New sides are drawn around it, so that most edits keep the model feasible.
    point: Vec<f64>,
    snapshot: Option<Snapshot>,
    log: Vec<String>,
}

impl Session {
    fn edit(&mut self, dice: &mut Dice<'_>) -> Verdict {
        let (height, width) = (self.model.rows.len(), self.model.columns.len());
        match dice.index(20) {
            0..=3 if width > 0 => {
                let (index, (lower, upper)) = (dice.index(width), bounds(dice));
                self.log.push(format!("set_column_bounds({index}, {lower}, {upper})"));
                self.simplex.set_column_bounds(index, lower, upper);
                (self.model.columns[index].lower, self.model.columns[index].upper) = (lower, upper);
            }
            4..=7 if height > 0 => {
                let index = dice.index(height);
                let row = &mut self.model.rows[index];
                (row.lower, row.upper) = sides_around(dice, row.activity(&self.point), 3);
                self.log.push(format!("set_row_bounds({index}, {}, {})", row.lower, row.upper));
                self.simplex.set_row_bounds(index, row.lower, row.upper);
            }
            8..=10 if width > 0 => {
                let (index, cost) = (dice.index(width), if dice.chance(80) { coefficient(dice) } else { 0.0 });
                self.log.push(format!("set_cost({index}, {cost})"));
                self.simplex.set_cost(index, cost);
                self.model.columns[index].cost = cost;
            }
            11 | 12 => return self.add_rows(dice),
            13 | 14 => return self.add_column(dice),
            15 | 16 => self.remove(dice),
            17 => self.set_any_basis(dice),
            _ => self.save_or_restore(dice),
        }
        Ok(())
    }

    fn add_rows(&mut self, dice: &mut Dice<'_>) -> Verdict {
        let mut rows = Vec::new();
        for _ in 0..dice.count(0..=3) {
            let mut row = Row::new(0.0, 0.0, entries(dice, 0..self.point.len(), 35));
            let level = row.activity(&self.point) + dice.signed(0..=2);
            (row.lower, row.upper) = sides_around(dice, level, 2);
            rows.push(row);
        }
        self.log.push(format!("add_rows({rows:?})"));
        self.simplex.add_rows(&rows).map_err(|error| error.to_string())?;
        self.model.rows.extend(rows);
        self.snapshot = None;
        Ok(())
    }

    fn add_column(&mut self, dice: &mut Dice<'_>) -> Verdict {
        let (lower, upper) = bounds(dice);
        let (column, entries) =
            (Column::new(coefficient(dice), lower, upper), entries(dice, 0..self.model.rows.len(), 35));
        self.log.push(format!("add_column({column:?}, {entries:?})"));
        let index = self.simplex.add_column(&column, &entries).map_err(|error| error.to_string())?;
        ensure!(index == self.model.add_column(column), "a new column has the wrong index");
        entries.into_iter().for_each(|(row, value)| self.model.rows[row].entries.push((index, value)));
        self.point.push(0.0);
        self.snapshot = None;
        Ok(())
    }

    fn remove(&mut self, dice: &mut Dice<'_>) {
        let (row_percent, column_percent) = dice.pick(&[(25, 0), (0, 15)]);
        let mut split =
            |length: usize, percent: usize| (0..length).partition::<Vec<usize>, _>(|_| dice.chance(percent));
        let (rows, kept_rows) = split(self.model.rows.len(), row_percent);
        let (columns, kept_columns) = split(self.point.len(), column_percent);
        self.log.push(format!("remove_rows({rows:?}), remove_columns({columns:?})"));
        if row_percent > 0 {
            self.simplex.remove_rows(&rows);
        } else {
            self.simplex.remove_columns(&columns);
        }
        self.model = select(&self.model, &kept_columns, &kept_rows);
        self.point = kept_columns.into_iter().map(|column| self.point[column]).collect();
        self.snapshot = None;
    }

    /// The basis may be short, miscounted or singular, and may sit at bounds that do not exist.
    fn set_any_basis(&mut self, dice: &mut Dice<'_>) {
        use BasisStatus::{AtLower, AtUpper, Basic, Zero};
        let mut basis: Basis = self.simplex.basis();
        let percent = dice.pick(&[0, 20, 100]);
        for status in basis.columns.iter_mut().chain(&mut basis.rows) {
            if dice.chance(percent) {
                *status = dice.pick(&[Basic, AtLower, Basic, AtUpper, Zero]);
            }
        }
        if dice.chance(20) {
            basis.columns.pop();
            basis.rows.pop();
        }
        self.log.push(format!("set_basis({basis:?})"));
        self.simplex.set_basis(&basis);
    }

    fn save_or_restore(&mut self, dice: &mut Dice<'_>) {
        match &self.snapshot {
            Some(snapshot) if dice.chance(70) => {
                self.log.push("restore".into());
                self.simplex.restore(snapshot);
            }
            _ => {
                self.log.push("clone, save".into());
                self.simplex = self.simplex.clone();
                self.simplex.save(self.snapshot.get_or_insert_default());
            }
        }
    }

    /// Solves warm: freely, or under a cutoff, an iteration limit or a fault.
    fn solve(&mut self, dice: &mut Dice<'_>) -> Verdict {
        let cutoff = dice.chance(15).then(|| self.model.objective(&self.point) + dice.signed(0..=9) + 0.3);
        let limit = dice.chance(10).then(|| dice.count(0..=3) as u64);
        let fault = dice.chance(5).then(|| Fault::random(dice.seed(), 2));
        self.log.push(format!("solve with cutoff {cutoff:?}, limit {limit:?}, fault {fault:?}"));
        self.simplex.set_cutoff(cutoff);
        self.simplex.set_iteration_limit(limit);
        let mut solve = |control| {
            self.simplex.set_control(control);
            self.simplex.solve()
        };
        let status = match fault {
            Some(fault) => fault.inflict(u64::MAX, solve).0,
            None => solve(Control::default()),
        };
        if matches!(status, LpStatus::Stopped(_)) {
            ensure!(limit.is_some() || fault.is_some(), "unproved, {status:?}");
            return Ok(());
        }
        self.audit(status, cutoff)?;
        self.compare_with_cold(status)
    }

    fn audit(&mut self, status: LpStatus, cutoff: Option<f64>) -> Verdict {
        let (model, simplex) = (&self.model, &self.simplex);
        match status {
            LpStatus::Optimal => {
                ensure_feasible(model, simplex.values())?;
                let (claimed, actual) = (simplex.objective(), model.objective(simplex.values()));
                ensure!(is_at_most(claimed, actual) && is_at_most(actual, claimed), "the objective is not the point's");
                ensure_dual_bound(model, simplex.duals(), claimed)?;
                ensure_reduced_costs(model, simplex.duals(), simplex.reduced_costs())?;
                let is_level = |(row, level): (&Row, &f64)| {
                    // Floats near a huge bound lie further apart than the tolerance.
                    let rounding = SOLVE_ERROR * magnitude(&row.entries, simplex.values());
                    (row.activity(simplex.values()) - level).abs() < rounding.max(1e-5)
                };
                ensure!(model.rows.iter().zip(simplex.row_activities()).all(is_level), "an activity is wrong");
                self.point = simplex.values().iter().map(|value| value.round().clamp(-100.0, 100.0)).collect();
                self.audit_inverse()
            }
            LpStatus::Infeasible => ensure_farkas(model, simplex.farkas_ray().ok_or("the Farkas ray is missing")?),
            LpStatus::Unbounded => {
                ensure_feasible(model, simplex.values())?;
                ensure_ray(model, simplex.values(), simplex.unbounded_ray().ok_or("the ray is missing")?)
            }
            _ => {
                let sign = model.sense.sign();
                let is_past = cutoff.is_some_and(|cutoff| is_at_most(sign * cutoff, sign * simplex.objective()));
                ensure!(is_past, "wrongly cut off; {}", simplex.objective());
                ensure_dual_bound(model, simplex.duals(), simplex.objective())
            }
        }
    }

    /// One row of the basis inverse, times the basis, is a unit vector.
    fn audit_inverse(&mut self) -> Verdict {
        let Some(position) = self.log.len().checked_rem(self.model.rows.len()) else { return Ok(()) };
        let mut inverse = Vec::new();
        self.simplex.basis_inverse_row(position, &mut inverse);
        for other in 0..self.model.rows.len() {
            let entry = |row: usize| match self.simplex.basic_variable(other) {
                Variable::Row(logical) => -f64::from(logical == row),
                Variable::Column(column) => {
                    self.model.rows[row].entries.iter().find(|entry| entry.0 == column).map_or(0.0, |entry| entry.1)
                }
            };
            let product: f64 = inverse.iter().map(|&(row, value)| value * entry(row)).sum();
            ensure!((product - f64::from(other == position)).abs() < 1e-5, "the basis inverse is wrong; {product}");
        }
        Ok(())
    }

    fn compare_with_cold(&self, warm: LpStatus) -> Verdict {
        let mut cold = Simplex::new(&self.model).map_err(|error| error.to_string())?;
        let status = cold.solve();
        let agrees = match warm {
            LpStatus::Cutoff => matches!(status, LpStatus::Optimal | LpStatus::Infeasible),
            LpStatus::Optimal if status == warm => {
                let (a, b) = (cold.objective(), self.simplex.objective());
                is_at_most(a, b) && is_at_most(b, a)
            }
            _ => status == warm,
        };
        ensure!(agrees, "warm and cold disagree; {warm:?} against {status:?}");
        Ok(())
    }
}
