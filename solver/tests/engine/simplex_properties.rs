//! Random LPs and random edits: every claim must come with its proof, and warm solves must agree with cold ones.

use adaro_solver::{
    Basis, BasisStatus, Column, LpAlgorithm, LpStatus, Model, Row, Sense, Simplex, Snapshot, Stop, Variable,
};
use proptest::collection::vec;
use proptest::prelude::*;
use proptest::sample::{Index, select};
use proptest::test_runner::RngSeed;

use crate::certificates;

const INFINITY: f64 = f64::INFINITY;

/// Small whole numbers make ties and singular bases common; thirds bring rounding errors.
fn number() -> impl Strategy<Value = f64> + Clone {
    prop_oneof![4 => (-3..=3).prop_map(f64::from), 1 => (-30..=30).prop_map(|thirds| f64::from(thirds) / 3.0)]
}

/// Mostly around zero, so that large models are often feasible.
fn bounds() -> impl Strategy<Value = (f64, f64)> + Clone {
    (number(), number(), 0..40).prop_map(|(a, b, kind)| match kind {
        0..10 => (-a.abs(), INFINITY),
        10..18 => (-INFINITY, a.abs()),
        18..33 => (-a.abs(), b.abs()),
        33..35 => (-INFINITY, INFINITY),
        35..37 => (0.0, 0.0),
        37 => (a, a),
        _ => (a.min(b), a.max(b)),
    })
}

fn column() -> impl Strategy<Value = Column> {
    (number(), bounds()).prop_map(|(cost, (lower, upper))| Column::new(cost, lower, upper))
}

type Entries = Vec<(Index, f64)>;

fn entries() -> impl Strategy<Value = Entries> {
    vec((any::<Index>(), number()), 0..7)
}

fn resolve(entries: &Entries, len: usize) -> Vec<(usize, f64)> {
    let distinct: std::collections::BTreeMap<_, _> =
        entries.iter().filter(|_| len > 0).map(|(index, value)| (index.index(len), *value)).collect();
    distinct.into_iter().collect()
}

fn make_rows(rows: &[((f64, f64), Entries)], columns: usize) -> Vec<Row> {
    rows.iter().map(|((lower, upper), entries)| Row::new(*lower, *upper, resolve(entries, columns))).collect()
}

fn model(size: usize) -> impl Strategy<Value = Model> {
    let sense = select(vec![Sense::Minimize, Sense::Maximize]);
    (vec(column(), 0..size), vec((bounds(), entries()), 0..size), sense, number()).prop_map(
        |(columns, rows, sense, offset)| {
            let mut model = Model::default();
            (model.rows, model.columns, model.sense, model.offset) =
                (make_rows(&rows, columns.len()), columns, sense, offset);
            model
        },
    )
}

fn any_model() -> impl Strategy<Value = Model> {
    prop_oneof![3 => model(7), 2 => model(25), 1 => model(150)]
}

#[derive(Clone, Debug)]
enum Edit {
    ColumnBounds(Index, (f64, f64)),
    RowBounds(Index, (f64, f64)),
    Cost(Index, f64),
    AddRows(Vec<((f64, f64), Entries)>),
    AddColumn(Column, Entries),
    RemoveRow(Index),
    RemoveColumn(Index),
    SetBasis(Vec<BasisStatus>, Vec<BasisStatus>),
    Save,
    Restore,
    SolveBriefly(u64),
}

fn edit() -> impl Strategy<Value = Edit> {
    use BasisStatus::{AtLower, AtUpper, Basic, Zero};
    let statuses = || vec(select(vec![Basic, Basic, AtLower, AtUpper, Zero]), 0..30);
    let any_bounds = || prop_oneof![30 => bounds(), 1 => (number(), number())];
    prop_oneof![
        5 => (any::<Index>(), any_bounds()).prop_map(|(index, bounds)| Edit::ColumnBounds(index, bounds)),
        5 => (any::<Index>(), any_bounds()).prop_map(|(index, bounds)| Edit::RowBounds(index, bounds)),
        5 => (any::<Index>(), number()).prop_map(|(index, cost)| Edit::Cost(index, cost)),
        2 => vec((bounds(), entries()), 0..4).prop_map(Edit::AddRows),
        2 => (column(), entries()).prop_map(|(column, entries)| Edit::AddColumn(column, entries)),
        1 => any::<Index>().prop_map(Edit::RemoveRow),
        1 => any::<Index>().prop_map(Edit::RemoveColumn),
        1 => (statuses(), statuses()).prop_map(|(columns, rows)| Edit::SetBasis(columns, rows)),
        2 => select(vec![Edit::Save, Edit::Restore]),
        1 => (0..3_u64).prop_map(Edit::SolveBriefly),
    ]
}

/// Makes the same change to the model and to the solver.
fn apply(edit: &Edit, model: &mut Model, lp: &mut Simplex, snapshot: &mut Snapshot) {
    let (rows, columns) = (model.rows.len(), model.columns.len());
    match edit {
        &Edit::ColumnBounds(index, (lower, upper)) if columns > 0 => {
            let column = index.get_mut(&mut model.columns);
            (column.lower, column.upper) = (lower, upper);
            lp.set_column_bounds(index.index(columns), lower, upper);
        }
        &Edit::RowBounds(index, (lower, upper)) if rows > 0 => {
            let row = index.get_mut(&mut model.rows);
            (row.lower, row.upper) = (lower, upper);
            lp.set_row_bounds(index.index(rows), lower, upper);
        }
        &Edit::Cost(index, cost) if columns > 0 => {
            index.get_mut(&mut model.columns).cost = cost;
            lp.set_cost(index.index(columns), cost);
        }
        Edit::AddRows(new_rows) => {
            model.rows.extend(make_rows(new_rows, columns));
            lp.add_rows(&model.rows[rows..]).unwrap();
        }
        Edit::AddColumn(column, entries) => {
            let entries = resolve(entries, rows);
            entries.iter().for_each(|&(row, value)| model.rows[row].entries.push((columns, value)));
            assert_eq!(lp.add_column(column, &entries), Ok(model.add_column(column.clone())));
        }
        Edit::RemoveRow(index) if rows > 0 => {
            model.rows.remove(index.index(rows));
            lp.remove_rows(&[index.index(rows)]);
        }
        Edit::RemoveColumn(index) if columns > 0 => {
            let gone = index.index(columns);
            model.columns.remove(gone);
            for row in &mut model.rows {
                row.entries.retain(|entry| entry.0 != gone);
                row.entries.iter_mut().for_each(|entry| entry.0 -= usize::from(entry.0 > gone));
            }
            lp.remove_columns(&[gone]);
        }
        Edit::SetBasis(columns, rows) => {
            let mut basis = Basis::default();
            (basis.columns, basis.rows) = (columns.clone(), rows.clone());
            lp.set_basis(&basis);
        }
        Edit::Save => lp.save(snapshot),
        Edit::Restore => lp.restore(snapshot),
        &Edit::SolveBriefly(limit) => {
            let before = lp.iterations();
            lp.set_iteration_limit(Some(limit));
            assert_ne!(lp.solve(), LpStatus::Stopped(Stop::Numerical));
            assert!(lp.iterations() - before <= limit);
            lp.set_iteration_limit(None);
        }
        _ => {}
    }
}

fn solve_and_check(model: &Model, lp: &mut Simplex) -> Result<LpStatus, TestCaseError> {
    let status = lp.solve();
    certificates::check(model, lp, status).map_err(|fault| TestCaseError::fail(format!("{status:?}: {fault}")))?;
    Ok(status)
}

/// Solves `model` warm in `lp`, and `twin`, which has the same optimum, cold.
fn assert_agreement(model: &Model, lp: &mut Simplex, twin: &Model) -> Result<(), TestCaseError> {
    let mut cold = Simplex::new(twin).unwrap();
    let status = solve_and_check(model, lp)?;
    prop_assert_eq!(status, solve_and_check(twin, &mut cold)?);
    if status == LpStatus::Optimal {
        prop_assert!((lp.objective() - cold.objective()).abs() <= 1e-6 * (1.0 + cold.objective().abs()));
    }
    Ok(())
}

/// The bounds, with `far` in place of infinity.
fn closed((lower, upper): (f64, f64), far: f64) -> (f64, f64) {
    (lower.max(-far), upper.min(far))
}

/// Gives the solver the bounds of `model`, closed at `far`.
fn close_bounds(model: &Model, lp: &mut Simplex, far: f64) {
    for (index, column) in model.columns.iter().enumerate() {
        let (lower, upper) = closed((column.lower, column.upper), far);
        lp.set_column_bounds(index, lower, upper);
    }
    for (index, row) in model.rows.iter().enumerate() {
        let (lower, upper) = closed((row.lower, row.upper), far);
        lp.set_row_bounds(index, lower, upper);
    }
}

proptest! {
    #![proptest_config(ProptestConfig { rng_seed: RngSeed::Fixed(1), failure_persistence: None, ..Default::default() })]

    #[test]
    fn warm_solves_agree_with_cold_ones(mut model in any_model(), rounds in vec(vec(edit(), 0..4), 1..25)) {
        let (mut lp, mut snapshot) = (Simplex::new(&model).unwrap(), Snapshot::default());
        for edits in &rounds {
            edits.iter().for_each(|edit| apply(edit, &mut model, &mut lp, &mut snapshot));
            assert_agreement(&model, &mut lp, &model)?;
        }
        for (index, column) in model.columns.iter().enumerate() {
            prop_assert_eq!((lp.column_bounds(index), lp.cost(index)), ((column.lower, column.upper), column.cost));
        }
    }

    #[test]
    fn far_bounds_count_only_where_they_bind(
        mut model in any_model(),
        rounds in vec(vec(edit(), 0..4), 1..12),
        exponent in 6..=15,
    ) {
        let (far, mut snapshot) = (10_f64.powi(exponent), Snapshot::default());
        let mut twin = model.clone();
        twin.columns.iter_mut().for_each(|item| (item.lower, item.upper) = closed((item.lower, item.upper), far));
        twin.rows.iter_mut().for_each(|item| (item.lower, item.upper) = closed((item.lower, item.upper), far));
        let mut lp = Simplex::new(&twin).unwrap();
        for edits in &rounds {
            let mut open = Simplex::new(&model).unwrap();
            let (expected, status) = (open.solve(), lp.solve());
            if expected == LpStatus::Unbounded {
                prop_assert_eq!(status, LpStatus::Optimal);
                prop_assert!(lp.values().iter().chain(lp.row_activities()).any(|value| value.abs() >= 0.999 * far));
            } else if open.values().iter().chain(open.row_activities()).all(|value| value.abs() < far) {
                // The proof must hold for the model that has no such bounds.
                prop_assert_eq!((status, certificates::check(&model, &lp, status)), (expected, Ok(())));
                prop_assert!(status != LpStatus::Optimal || (lp.objective() - open.objective()).abs() < 1e-6);
            }
            edits.iter().for_each(|edit| apply(edit, &mut model, &mut lp, &mut snapshot));
            close_bounds(&model, &mut lp, far);
        }
    }

    #[test]
    fn both_algorithms_agree(mut model in any_model(), edits in vec(edit(), 0..4)) {
        let (mut lp, mut snapshot) = (Simplex::new(&model).unwrap(), Snapshot::default());
        for _ in 0..2 {
            let status = lp.solve_with(LpAlgorithm::Interior);
            prop_assert_eq!(certificates::check(&model, &lp, status), Ok(()));
            assert_agreement(&model, &mut lp, &model)?;
            edits.iter().for_each(|edit| apply(edit, &mut model, &mut lp, &mut snapshot));
        }
    }

    #[test]
    fn units_do_not_matter(model in any_model(), exponents in vec(-4.0..4.0, 300)) {
        let factors: Vec<f64> = exponents.into_iter().map(|exponent| 10_f64.powf(exponent)).collect();
        let mut scaled = model.clone();
        for (column, factor) in scaled.columns.iter_mut().zip(&factors) {
            *column = Column::new(column.cost * factor, column.lower / factor, column.upper / factor);
        }
        for (row, factor) in scaled.rows.iter_mut().zip(factors.iter().rev()) {
            let entries = row.entries.iter().map(|&(column, value)| (column, value * factor * factors[column]));
            *row = Row::new(row.lower * factor, row.upper * factor, entries);
        }
        assert_agreement(&scaled, &mut Simplex::new(&scaled).unwrap(), &model)?;
    }

    #[test]
    fn an_optimal_basis_needs_no_pivot(model in any_model()) {
        let (mut first, mut second) = (Simplex::new(&model).unwrap(), Simplex::new(&model).unwrap());
        if first.solve() == LpStatus::Optimal {
            let pivots = first.iterations();
            second.set_basis(&first.basis());
            prop_assert_eq!(solve_and_check(&model, &mut second)?, LpStatus::Optimal);
            prop_assert_eq!((first.solve(), first.iterations(), second.iterations()), (LpStatus::Optimal, pivots, 0));
        }
    }

    #[test]
    fn a_cutoff_is_proved(model in any_model(), cutoff in number()) {
        let mut lp = Simplex::new(&model).unwrap();
        lp.set_cutoff(Some(10.0 * cutoff));
        if solve_and_check(&model, &mut lp)? == LpStatus::Cutoff {
            prop_assert!(model.sense.sign() * (lp.objective() - 10.0 * cutoff) >= 0.0);
        }
    }

    #[test]
    fn rows_of_the_inverse_invert_the_basis(model in any_model()) {
        let (mut lp, mut entries) = (Simplex::new(&model).unwrap(), Vec::new());
        lp.solve();
        let coefficient = |row: usize, variable| match variable {
            Variable::Row(other) => -f64::from(other == row),
            Variable::Column(column) => {
                model.rows[row].entries.iter().find(|entry| entry.0 == column).map_or(0.0, |entry| entry.1)
            }
        };
        for position in 0..lp.num_rows() {
            lp.basis_inverse_row(position, &mut entries);
            for other in 0..lp.num_rows() {
                let variable = lp.basic_variable(other);
                let product: f64 = entries.iter().map(|&(row, value)| value * coefficient(row, variable)).sum();
                prop_assert!((product - f64::from(other == position)).abs() < 1e-7);
            }
        }
    }
}
