//! What each copy of the recourse is made from, and which of its rows wait until a solution violates them.

use std::borrow::Cow;

use adaro_solver::{Control, Model, Row, Stop};

use super::lifting::lift;
use crate::Route;
use crate::context::Context;
use crate::form::{Form, Link};
use crate::support::Elimination;
use crate::support::sparse::entries_by_column;

/// Rows with fewer entries than this are cheap, and always stay in the model.
const MIN_DORMANT_LENGTH: usize = 3;

#[derive(Clone)]
pub(crate) struct Blueprint<'a> {
    /// The columns `y`, and the `y` terms and sides of each row.
    pub(super) recourse: Cow<'a, Model>,
    pub(super) links: Cow<'a, [Link]>,
    /// For each row, whether its copies are left out.
    pub(super) is_dormant: Vec<bool>,
}

impl<'a> Blueprint<'a> {
    /// Long inequalities without `x` are left out when they outnumber the columns: at most a few of them can bind.
    pub(crate) fn plain(form: &'a Form) -> Self {
        let is_candidate = |(row, link): (&Row, &Link)| {
            row.lower < row.upper && row.entries.len() >= MIN_DORMANT_LENGTH && !holds_plan(link)
        };
        let mut is_dormant: Vec<bool> = form.recourse.rows.iter().zip(&form.links).map(is_candidate).collect();
        if is_dormant.iter().filter(|&&is_dormant| is_dormant).count() <= form.recourse.columns.len() {
            is_dormant.fill(false);
        }
        Self { recourse: Cow::Borrowed(&form.recourse), links: Cow::Borrowed(&form.links), is_dormant }
    }

    /// The same with its rows lifted, for a master that will branch long.
    pub(crate) fn lifted(self, context: Context<'_>) -> Result<Self, Stop> {
        let Self { mut recourse, mut links, is_dormant } = self;
        lift(context.form, recourse.to_mut(), links.to_mut(), |row| !is_dormant[row], context.control)?;
        Ok(Self { recourse, links, is_dormant })
    }

    /// Solves the equations for columns such as angles and flows, if the rows that stay are then the sparser.
    ///
    /// The bounds of those columns become rows that are left out. A network turns into its shift factors.
    pub(crate) fn without_flows(context: Context<'a>) -> Result<Self, Stop> {
        let plain = Self::plain(context.form);
        match plain.eliminated(context.control) {
            Ok(lean) if context.route == Some(Route::Restarts) || lean.waking_entries() < plain.waking_entries() => {
                Ok(lean)
            }
            Ok(_) | Err(Stop::MethodLimit) => Ok(plain),
            Err(stop) => Err(stop),
        }
    }

    fn waking_entries(&self) -> usize {
        self.recourse.rows.iter().zip(&self.is_dormant).filter(|pair| !pair.1).map(|pair| pair.0.entries.len()).sum()
    }

    /// The symbols of its forms are each `y`, one, and each `u`.
    fn eliminated(&self, control: &Control) -> Result<Self, Stop> {
        let (Model { columns, rows, .. }, one) = (&*self.recourse, self.recourse.columns.len());
        let size = self.links.iter().flat_map(Link::uncertain_columns).max().map_or(0, |last| last + 1);
        let form_of = |row: &Row, link: &Link| -> Vec<(usize, f64)> {
            row.entries.iter().copied().chain(link.uncertain.iter().map(|&(at, value)| (one + 1 + at, value))).collect()
        };
        // A flow is free of cost, may take either sign, and shares no row with the plan.
        let rank = |(column, uses): (&adaro_solver::Column, Vec<(usize, f64)>)| {
            let is_flow = column.cost == 0.0 && column.lower < 0.0 && column.upper > 0.0;
            (is_flow && !uses.iter().any(|entry| holds_plan(&self.links[entry.0]))).then_some(uses.len())
        };
        let ranks: Vec<Option<usize>> = columns.iter().zip(entries_by_column(&self.recourse)).map(rank).collect();
        let mut equations: Vec<usize> =
            (0..rows.len()).filter(|&at| rows[at].lower == rows[at].upper && !holds_plan(&self.links[at])).collect();
        equations.sort_by_key(|&at| rows[at].entries.len());
        let mut elimination = Elimination::new(one + 1 + size, control);
        let (mut is_used, mut is_solved) = (vec![false; rows.len()], vec![false; one]);
        for at in equations {
            let mut form = form_of(&rows[at], &self.links[at]);
            form.push((one, -rows[at].upper));
            if let Some(column) = elimination.solve(&form, |symbol| ranks.get(symbol).copied())? {
                (is_used[at], is_solved[column]) = (true, true);
            }
        }
        elimination.finish()?;

        let (mut recourse, mut links, mut is_dormant) = (Model::default(), Vec::new(), Vec::new());
        let place = |(column, &is_solved): (&adaro_solver::Column, &bool)| {
            if is_solved { usize::MAX } else { recourse.add_column(column.clone()) }
        };
        let places: Vec<usize> = columns.iter().zip(&is_solved).map(place).collect();
        let mut write = |row: &Row, link: &Link, waits: bool| {
            let form = elimination.substituted(&form_of(row, link))?;
            let level = form.iter().find(|entry| entry.0 == one).map_or(0.0, |entry| entry.1);
            let entries = form.iter().filter(|entry| entry.0 < one).map(|&(at, value)| (places[at], value));
            let written = Row::new(row.lower - level, row.upper - level, entries);
            // Such a row may be all rounding, or all that bounds the cost. Neither keeping nor dropping it is safe.
            if Elimination::is_noise(&row.entries, &written.entries) {
                return Err(Stop::MethodLimit);
            }
            recourse.add_row(written);
            let uncertain = form.iter().filter(|entry| entry.0 > one).map(|&(at, value)| (at - one - 1, value));
            links.push(Link { uncertain: uncertain.collect(), ..link.clone() });
            is_dormant.push(waits);
            Ok::<_, Stop>(())
        };
        for at in (0..rows.len()).filter(|&at| !is_used[at]) {
            write(&rows[at], &self.links[at], self.is_dormant[at])?;
        }
        for (at, column) in columns.iter().enumerate().filter(|pair| is_solved[pair.0]) {
            if column.lower.is_finite() || column.upper.is_finite() {
                write(&Row::new(column.lower, column.upper, [(at, 1.0)]), &Link::default(), true)?;
            }
        }
        Ok(Self { recourse: Cow::Owned(recourse), links: Cow::Owned(links), is_dormant })
    }
}

fn holds_plan(link: &Link) -> bool {
    !link.first.is_empty() || !link.products.is_empty()
}
