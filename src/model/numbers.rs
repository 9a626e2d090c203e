//! Finds the numbers of a model that double precision may not settle.

use adaro_solver::io::Warning;
use adaro_solver::{Column, Model, Row};

use super::problem::label;

/// From here up, a number's own rounding error passes the tolerance of 1e-6 on rows and bounds.
const HUGE_LIMIT: f64 = 1e10;
/// A cost whose rounding error passes the default gap of an objective near one.
const HUGE_COST: f64 = 1e12;
/// With coefficients this far apart, a whole step of the smallest is far inside the tolerance on the largest.
const WIDE_RANGE: f64 = 1e9;
/// A decimal side is rounded, which matters once the row's integer terms are so many times its smallest coefficient.
const WIDE_RANGE_BESIDE_DECIMAL: f64 = 1e8;
/// Multiples of this power of two, such as 0.5 and 0.375, are taken to be exact.
const EXACT_FRACTION: f64 = 1.0 / 256.0;
/// A coefficient below both this size and this share of its row's largest is what rounding left of a zero.
const DUST: f64 = 2e-9;
const DUST_SHARE: f64 = 1e-12;

/// A kind of trouble, with the numbers that show it.
#[derive(Clone, Copy)]
enum Strain {
    Bound(f64),
    Cost(f64),
    Side(f64),
    Range { least: f64, most: f64 },
    DecimalSide { side: f64, least: f64, term: f64 },
}

impl Strain {
    /// One is where a warning is due.
    fn severity(self) -> f64 {
        match self {
            Self::Bound(value) | Self::Side(value) => value.abs() / HUGE_LIMIT,
            Self::Cost(cost) => cost.abs() / HUGE_COST,
            Self::Range { least, most } => most / least / WIDE_RANGE,
            Self::DecimalSide { least, term, .. } => term / least / WIDE_RANGE_BESIDE_DECIMAL,
        }
    }

    fn fact_and_cure(self) -> (String, &'static str) {
        match self {
            Self::Bound(bound) => (
                format!("this column has the bound {}", spelt(bound)),
                "drop the bound, tighten it or use larger units",
            ),
            Self::Cost(cost) => (format!("this column has the cost {}", spelt(cost)), "lower it or use larger units"),
            Self::Side(side) => (format!("this row has the side {}", spelt(side)), "drop the side or use larger units"),
            Self::Range { least, most } => (
                format!("this row has coefficients from {} to {}", spelt(least), spelt(most)),
                "use a smaller big-M or other units",
            ),
            Self::DecimalSide { side, least, term } => (
                format!(
                    "this row has the decimal side {side} and a coefficient of {} beside an integer term of {}",
                    spelt(least),
                    spelt(term)
                ),
                "use a smaller big-M, or scale the row to whole numbers",
            ),
        }
    }
}

/// A strain in the row or column of this name and index.
#[derive(Clone, Copy)]
struct Finding<'a> {
    name: &'a str,
    index: usize,
    strain: Strain,
}

/// Warns of huge bounds, sides and costs, of rows with a huge range of coefficients, and of a big-M beside a decimal side.
///
/// There is one warning of each kind, which names the worst row or column. An ordinary model gets none.
pub fn number_warnings(model: &Model) -> Vec<Warning> {
    let mut worst_of_kind: Vec<(Finding<'_>, usize)> = Vec::new();
    for finding in findings(model).filter(|finding| finding.strain.severity() >= 1.0) {
        let kind = std::mem::discriminant(&finding.strain);
        match worst_of_kind.iter_mut().find(|(worst, _)| std::mem::discriminant(&worst.strain) == kind) {
            Some((worst, repeats)) => (*worst, *repeats) = (worse(*worst, finding), *repeats + 1),
            None => worst_of_kind.push((finding, 0)),
        }
    }
    let warning = |(Finding { name, index, strain }, repeats): (Finding<'_>, usize)| {
        let (fact, cure) = strain.fact_and_cure();
        Warning::new(
            None,
            &label(name, index),
            format!("{fact}, which double precision may not settle; {cure}"),
            repeats,
        )
    };
    worst_of_kind.into_iter().map(warning).collect()
}

/// The row or column whose numbers are the hardest, and so the first to mend after [`Stop::Numerical`](crate::Stop).
pub fn suspect_number(model: &Model) -> Option<Warning> {
    let Finding { name, index, strain } = findings(model).reduce(worse)?;
    let (fact, cure) = strain.fact_and_cure();
    Some(Warning::new(None, &label(name, index), format!("{fact}; {cure}"), 0))
}

fn worse<'a>(first: Finding<'a>, second: Finding<'a>) -> Finding<'a> {
    if second.strain.severity() > first.strain.severity() { second } else { first }
}

/// The worst strain of each row and of each column.
fn findings(model: &Model) -> impl Iterator<Item = Finding<'_>> {
    let mut products = vec![Vec::new(); if model.products.is_empty() { 0 } else { model.rows.len() }];
    for product in &model.products {
        product.row.and_then(|row| products.get_mut(row)).into_iter().for_each(|list| list.push(product.coefficient));
    }
    let of_rows = model.rows.iter().enumerate().filter_map(move |(index, row)| {
        let strains = strains_of_row(row, products.get(index).map_or(&[], Vec::as_slice), &model.columns);
        strains.map(|strain| Finding { name: &row.name, index, strain }).reduce(worse)
    });
    let of_columns = model.columns.iter().enumerate().filter_map(|(index, column)| {
        let strains = finite([column.lower, column.upper]).map(Strain::Bound).chain([Strain::Cost(column.cost)]);
        strains.map(|strain| Finding { name: &column.name, index, strain }).reduce(worse)
    });
    of_rows.chain(of_columns).filter(|finding| finding.strain.severity() > 0.0)
}

fn strains_of_row(row: &Row, products: &[f64], columns: &[Column]) -> impl Iterator<Item = Strain> + use<> {
    let sizes = || row.entries.iter().map(|entry| entry.1).chain(products.iter().copied()).map(f64::abs);
    let most = sizes().fold(0.0, f64::max);
    let least = sizes().filter(|&size| size > DUST.min(DUST_SHARE * most)).fold(f64::INFINITY, f64::min);
    // An integer that lies far from zero makes a big-M of a modest coefficient.
    let integer_term = |&(column, value): &(usize, f64)| {
        let column = columns.get(column).filter(|column| column.integer)?;
        Some(value.abs() * column.lower.max(-column.upper).max(1.0))
    };
    let term = row.entries.iter().filter_map(integer_term).fold(0.0, f64::max);
    let decimals = finite([row.lower, row.upper]).filter(|side| side % EXACT_FRACTION != 0.0);
    (finite([row.lower, row.upper]).map(Strain::Side))
        .chain([Strain::Range { least, most }])
        .chain(decimals.map(move |side| Strain::DecimalSide { side, least, term }))
}

fn finite(ends: [f64; 2]) -> impl Iterator<Item = f64> {
    ends.into_iter().filter(|end| end.is_finite())
}

fn spelt(value: f64) -> String {
    if (1e-4..1e6).contains(&value.abs()) { format!("{value}") } else { format!("{value:e}") }
}
