//! The constraints in fewer tight rows: each is solved, where it can be, for a column that never met a bound.
//!
//! Such a column, an angle or a main flow, leaves the rule LP together with the row, whose slack takes its place. Its
//! bounds become rows that are written only if a rule breaks them. Constraints and columns keep their numbers.

use adaro_solver::{Control, Stop};

use super::active_set::ActiveSet;
use super::affine_rule::AffineRule;
use super::constraints::{Constraint, Constraints, Source};
use crate::form::Link;
use crate::support::Elimination;

/// The effort of handling one entry, as [`Simplex::work`](adaro_solver::Simplex::work) counts it.
const WORK_PER_ENTRY: u64 = 3;

/// Numbers the symbols of a linear form: each `y`, the slack of each constraint, each `u`, and one.
#[derive(Clone, Copy)]
struct Symbols {
    first_slack: usize,
    first_uncertain: usize,
    one: usize,
}

impl Symbols {
    /// The left side of the constraint, less its right side.
    fn form_of(self, constraint: &Constraint) -> Vec<(usize, f64)> {
        let uncertain = constraint.link.uncertain.iter().map(|&(at, value)| (self.first_uncertain + at, value));
        constraint.recourse.iter().copied().chain(uncertain).chain([(self.one, -constraint.side)]).collect()
    }

    /// `form <= 0`, with each slack in the place of the column in `columns` that its row was solved for.
    fn constraint_of(self, form: &[(usize, f64)], columns: &[Option<usize>]) -> Constraint {
        let mut constraint = Constraint::on(Vec::new(), Source::Derived);
        for &(symbol, value) in form {
            if symbol < self.first_slack {
                constraint.recourse.push((symbol, value));
            } else if symbol < self.first_uncertain {
                constraint.recourse.extend(columns[symbol - self.first_slack].map(|column| (column, value)));
            } else if symbol < self.one {
                constraint.link.uncertain.push((symbol - self.first_uncertain, value));
            } else {
                constraint.side = -value;
            }
        }
        constraint
    }
}

pub(crate) struct Condensed {
    pub(crate) constraints: Constraints,
    pub(crate) active: ActiveSet,
    /// Each column that was solved for, and what it equals: a constraint's left side less its right.
    solved: Vec<(usize, Constraint)>,
    /// The effort that condensing took.
    pub(crate) work: u64,
}

impl Condensed {
    /// For constraints without `x`, on a set of `size` columns. `None` if they would grow too dense.
    pub(crate) fn new(
        stated: &Constraints,
        active: &ActiveSet,
        size: usize,
        control: &Control,
    ) -> Result<Option<Self>, Stop> {
        match Self::build(stated, active, size, control) {
            Err(Stop::MethodLimit) => Ok(None),
            outcome => outcome.map(Some),
        }
    }

    fn build(stated: &Constraints, active: &ActiveSet, size: usize, control: &Control) -> Result<Self, Stop> {
        let (list, width) = (&stated.list, stated.bounds.len());
        let first_uncertain = width + list.len();
        let symbols = Symbols { first_slack: width, first_uncertain, one: first_uncertain + size };
        let mut elimination = Elimination::new(symbols.one + 1, control);
        let is_inside = columns_inside(stated, active);
        let rank = |symbol: usize| is_inside.get(symbol).map(|is| is.then(|| stated.columns[symbol].len()));
        let mut columns = vec![None; list.len()];
        for index in tight_rows(stated, active) {
            let mut form = symbols.form_of(&list[index]);
            form.extend((!list[index].is_equation).then_some((symbols.first_slack + index, 1.0)));
            columns[index] = elimination.solve(&form, rank)?;
        }
        elimination.finish()?;

        let (mut bounds, mut active) = (stated.bounds.clone(), active.clone());
        let mut is_solved = vec![false; width];
        for (index, column) in columns.iter().enumerate().filter_map(|(index, column)| Some((index, (*column)?))) {
            is_solved[column] = true;
            bounds[column] = (0.0, if list[index].is_equation { 0.0 } else { f64::INFINITY });
            active.rest[column] = (list[index].is_equation || !active.is_slack[index]).then_some(0.0);
        }
        let mut condensed = Vec::with_capacity(list.len());
        for (constraint, column) in list.iter().zip(&columns) {
            let source = match (constraint.source, *column) {
                (_, Some(column)) => {
                    condensed.push(Constraint::on(vec![(column, -1.0)], Source::Bound { column, sign: -1.0 }));
                    continue;
                }
                (Source::Bound { column, .. }, _) if is_solved[column] => Source::Derived,
                (source, _) => source,
            };
            let form = elimination.substituted(&symbols.form_of(constraint))?;
            let is_equation = constraint.is_equation;
            condensed.push(Constraint { source, is_equation, ..symbols.constraint_of(&form, &columns) });
        }
        let work = WORK_PER_ENTRY * elimination.steps() as u64;
        let solved = elimination.into_solved().into_iter();
        let solved = solved.map(|(column, form)| (column, symbols.constraint_of(&form, &columns))).collect();
        Ok(Self { constraints: stated.rewritten(condensed, bounds), active, solved, work })
    }

    /// The rule for the stated columns that `rule` stands for, on a set of `size` columns. Adds its effort to `work`.
    pub(super) fn expanded(&self, mut rule: AffineRule, size: usize, work: &mut u64) -> AffineRule {
        let (mut dense, mut touched) = (vec![0.0; size], Vec::new());
        let mut expand = |Constraint { recourse, link: Link { uncertain, .. }, side, .. }: &Constraint| {
            let terms = recourse.iter().map(|&(column, value)| (&rule.slopes[column], value));
            for (slopes, factor) in terms.chain([(uncertain, 1.0)]) {
                *work += WORK_PER_ENTRY * (1 + slopes.len() as u64) / 2;
                for &(at, slope) in slopes {
                    touched.extend((dense[at] == 0.0).then_some(at));
                    dense[at] += factor * slope;
                }
            }
            let constant: f64 = recourse.iter().map(|&(column, value)| value * rule.constants[column]).sum();
            (constant - side, touched.drain(..).map(|at| (at, std::mem::take(&mut dense[at]))).collect())
        };
        let expanded: Vec<(f64, Vec<(usize, f64)>)> = self.solved.iter().map(|solved| expand(&solved.1)).collect();
        for (&(column, _), (constant, slopes)) in self.solved.iter().zip(expanded) {
            (rule.constants[column], rule.slopes[column]) = (constant, slopes);
        }
        rule
    }
}

/// For each `y`, whether every sample left it strictly between its bounds.
fn columns_inside(stated: &Constraints, active: &ActiveSet) -> Vec<bool> {
    let mut is_inside: Vec<bool> = active.rest.iter().map(Option::is_none).collect();
    for (constraint, _) in stated.list.iter().zip(&active.is_tight).filter(|pair| *pair.1) {
        if let Source::Bound { column, .. } = constraint.source {
            is_inside[column] = false;
        }
    }
    is_inside
}

/// The rows that some sample found tight: first those that always are, and among equals the short ones.
fn tight_rows(stated: &Constraints, active: &ActiveSet) -> Vec<usize> {
    let is_tight_row =
        |&index: &usize| active.is_tight[index] && matches!(stated.list[index].source, Source::Row { .. });
    let mut rows: Vec<usize> = (0..stated.list.len()).filter(is_tight_row).collect();
    rows.sort_by_key(|&index| {
        (active.is_slack[index], !stated.list[index].is_equation, stated.list[index].recourse.len())
    });
    rows
}
