//! Warm starts, basis extraction and SOS-1 sets, on a small production plan.

use adaro_solver::{Column, LpStatus, Model, ModelError, Options, Row, Sense, Simplex, Sos1, Variable, solve};

const TIMBER: usize = 0;
const ORDERS: usize = 2;

/// How many chairs, tables and shelves to make from limited timber and labour.
fn workshop() -> Model {
    let mut model = Model::default();
    model.sense = Sense::Maximize;
    let [chairs, tables, shelves] = [("chairs", 45.0), ("tables", 80.0), ("shelves", 30.0)]
        .map(|(name, profit)| model.add_column(Column::new(profit, 0.0, f64::INFINITY).named(name)));
    model.add_row(Row::new(0.0, 400.0, [(chairs, 5.0), (tables, 20.0), (shelves, 6.0)]).named("timber"));
    model.add_row(Row::new(0.0, 450.0, [(chairs, 10.0), (tables, 15.0), (shelves, 7.0)]).named("labour"));
    model.add_row(Row::new(20.0, f64::INFINITY, [(chairs, 1.0), (tables, 1.0), (shelves, 1.0)]).named("orders"));
    model
}

/// Re-solves as the stock of timber runs down, until the orders cannot be met.
fn warm_starts(model: &Model) -> Result<(), ModelError> {
    let mut lp = Simplex::new(model)?;
    for timber in [400.0, 300.0, 200.0, 50.0] {
        let pivots_before = lp.iterations();
        lp.set_row_bounds(TIMBER, 0.0, timber);
        let status = lp.solve();
        print!("timber {timber}: {status:?} after {} pivots", lp.iterations() - pivots_before);
        match lp.farkas_ray() {
            Some(ray) => println!("; proved by {} x orders and {} x timber", ray[ORDERS], ray[TIMBER]),
            None => println!("; profit {:.0}, and {:.2} for more timber", lp.objective(), lp.duals()[TIMBER]),
        }
    }
    Ok(())
}

/// Prints the inverse of the optimal basis, and starts a second solver from that basis.
fn basis_extraction(model: &Model) -> Result<(), ModelError> {
    let mut lp = Simplex::new(model)?;
    assert_eq!(lp.solve(), LpStatus::Optimal);
    let mut inverse_row = Vec::new();
    for position in 0..lp.num_rows() {
        let name = match lp.basic_variable(position) {
            Variable::Column(column) => &model.columns[column].name,
            Variable::Row(row) => &model.rows[row].name,
        };
        lp.basis_inverse_row(position, &mut inverse_row);
        println!("{name} is basic, with the inverse row {inverse_row:.3?}");
    }

    let mut second = Simplex::new(model)?;
    second.set_basis(&lp.basis());
    println!("from that basis: {:?} after {} pivots", second.solve(), second.iterations());
    Ok(())
}

/// Chairs and tables need the same jig, so only one of them can be made.
fn exclusive_products(mut model: Model) -> Result<(), ModelError> {
    model.sos1.push(Sos1::new([0, 1]));
    let solution = solve(&model, &Options::default())?;
    println!("with chairs or tables, but not both: {}", solution.status.name());
    for (column, value) in model.columns.iter().zip(&solution.values) {
        println!("  {value:.1} {}", column.name);
    }
    Ok(())
}

fn main() -> Result<(), ModelError> {
    warm_starts(&workshop())?;
    basis_extraction(&workshop())?;
    exclusive_products(workshop())
}
