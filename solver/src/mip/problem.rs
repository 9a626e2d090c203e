//! The model that one search works on, in minimisation form, with the facts derived from it once.
//!
//! Each member of an SOS-1 set has a *flag*: a binary that is 1 exactly when the member is nonzero. Flags are
//! numbered after the columns. They exist in the [`Domain`](super::domain::Domain) but not in the LP, so branching,
//! propagation and learning treat sets like integers without any big-M.

use crate::meter::Meter;
use crate::presolve::with_room_for_rounding;
use crate::{Column, Control, Model, ModelError, Row, Sense, Sos1, Stop};

/// Costs are tried as multiples of one over each of these.
const COST_DENOMINATORS: [f64; 5] = [1.0, 12.0, 600.0, 1e4, 1e6];
/// A scaled cost further than this from a whole number is not a rounding error.
const WHOLE_COST_TOLERANCE: f64 = 1e-9;

#[derive(Clone, Default)]
pub(super) struct Problem {
    /// A minimisation with no names and whole bounds on its integer columns.
    pub(super) model: Model,
    pub(super) num_entries: usize,
    pub(super) integers: Vec<usize>,
    /// The columns in SOS-1 sets, in the order of their flags.
    pub(super) members: Vec<usize>,
    flags: Vec<Option<usize>>,
    /// For each column, how many sets hold it.
    set_counts: Vec<u32>,
    /// For each column, how many rows stand against lowering it and raising it.
    pub(super) locks: Vec<[u32; 2]>,
    /// If known, the objective less its constant is a multiple of this at every feasible point.
    pub(super) objective_step: Option<f64>,
    pub(super) tolerance: f64,
}

impl Problem {
    pub(super) fn new(source: &Model, tolerance: f64, control: &Control) -> Result<Self, Stop> {
        let meter = &mut Meter::new(control);
        let model = minimisation_form(&*with_room_for_rounding(source, tolerance, meter)?, tolerance, meter)?;

        let num_entries = model.rows.iter().map(|row| row.entries.len()).sum();
        let count = model.columns.len();
        let (mut members, mut flags, mut set_counts) = (Vec::new(), vec![None; count], vec![0; count]);
        for &column in model.sos1.iter().flat_map(|set| set.members()) {
            set_counts[column] += 1;
            flags[column].get_or_insert_with(|| {
                members.push(column);
                count + members.len() - 1
            });
        }
        let mut locks = vec![[0; 2]; count];
        for row in &model.rows {
            meter.load(row.entries.len())?;
            for &(column, coefficient) in &row.entries {
                locks[column][usize::from(coefficient < 0.0)] += u32::from(row.lower.is_finite());
                locks[column][usize::from(coefficient > 0.0)] += u32::from(row.upper.is_finite());
            }
        }
        let integers = (0..count).filter(|&column| model.columns[column].integer).collect();
        Ok(Self {
            objective_step: objective_step(&model),
            model,
            num_entries,
            integers,
            members,
            flags,
            set_counts,
            locks,
            tolerance,
        })
    }

    /// Appends continuous columns of no cost. There must be no flags, whose numbers would shift.
    pub(super) fn add_columns(&mut self, columns: &[Column]) {
        self.model.columns.extend(columns.iter().map(|column| Column::new(0.0, column.lower, column.upper)));
        let count = self.num_columns();
        self.flags.resize(count, None);
        self.set_counts.resize(count, 0);
        self.locks.resize(count, [0; 2]);
    }

    /// Returns rows from outside if they are valid over the problem's columns.
    pub(super) fn validated(&self, rows: Vec<Row>) -> Result<Vec<Row>, ModelError> {
        let model = Model { columns: self.model.columns.clone(), rows, ..Model::default() };
        model.validate().map(|()| model.rows)
    }

    pub(super) fn num_columns(&self) -> usize {
        self.model.columns.len()
    }

    /// Columns and flags together.
    pub(super) fn num_variables(&self) -> usize {
        self.num_columns() + self.members.len()
    }

    pub(super) fn is_integer(&self, variable: usize) -> bool {
        self.model.columns.get(variable).is_none_or(|column| column.integer)
    }

    /// The flag of a variable that is a member of a set.
    pub(super) fn flag(&self, variable: usize) -> Option<usize> {
        self.flags.get(variable).copied().flatten()
    }

    /// Whether a set has two members, neither of which is in another set.
    pub(super) fn is_lone_pair(&self, set: &Sos1) -> bool {
        set.members().len() == 2 && set.members().iter().all(|&member| self.set_counts[member] == 1)
    }

    /// The member of a variable that is a flag.
    pub(super) fn member(&self, variable: usize) -> Option<usize> {
        variable.checked_sub(self.num_columns()).map(|index| self.members[index])
    }
}

fn minimisation_form(source: &Model, tolerance: f64, meter: &mut Meter) -> Result<Model, Stop> {
    let sign = source.sense.sign();
    let columns = source.columns.iter().map(|column| {
        if column.integer {
            Column::new(sign * column.cost, (column.lower - tolerance).ceil(), (column.upper + tolerance).floor())
                .integer()
        } else {
            Column::new(sign * column.cost, column.lower, column.upper)
        }
    });
    let rows = source.rows.iter().map(|row| {
        meter.load(row.entries.len()).map(|()| Row::new(row.lower, row.upper, source.entries_without_dust(row)))
    });
    Ok(Model {
        sense: Sense::Minimize,
        offset: sign * source.offset,
        columns: columns.collect(),
        rows: rows.collect::<Result<_, _>>()?,
        sos1: source.sos1.iter().filter(|set| set.members().len() > 1).cloned().collect(),
        ..Model::default()
    })
}

fn objective_step(model: &Model) -> Option<f64> {
    let costed = || model.columns.iter().filter(|column| column.cost != 0.0);
    if costed().any(|column| !column.integer) {
        return None;
    }
    COST_DENOMINATORS.into_iter().find_map(|denominator| {
        let divisor = costed().try_fold(0.0, |divisor, column| {
            let scaled = column.cost.abs() * denominator;
            let is_whole = scaled > 0.5 && (scaled - scaled.round()).abs() <= WHOLE_COST_TOLERANCE;
            is_whole.then(|| greatest_common_divisor(divisor, scaled.round()))
        })?;
        (divisor > 0.0).then_some(divisor / denominator)
    })
}

fn greatest_common_divisor(mut a: f64, mut b: f64) -> f64 {
    while b > 0.0 {
        (a, b) = (b, a % b);
    }
    a
}
