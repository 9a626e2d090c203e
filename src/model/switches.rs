//! Binary recourse that only keeps two opposite flows apart, such as buying and selling, where both at once never gain.
//!
//! Such a switch may be taken as continuous. Cancelling the two flows against each other moves no other row and costs no
//! more, and once one of them is zero the switch can be whole.

use adaro_solver::{Column, Row};

use super::{Problem, Stage};
use crate::support::sparse::entries_by_column;

impl Problem {
    /// For each column, whether it is such a switch.
    pub(super) fn needless_switches(&self) -> Vec<bool> {
        let (model, uses) = (self.model(), entries_by_column(self.model()));
        let mut is_plain: Vec<bool> = self.stages().iter().map(|&stage| stage == Stage::Recourse).collect();
        let mut is_linear = vec![true; model.rows.len()];
        for product in self.products() {
            is_plain[product.columns[1]] = false;
            product.row.into_iter().for_each(|row| is_linear[row] = false);
        }
        let is_needless = |switch: usize| {
            let Column { cost, lower, upper, integer, .. } = model.columns[switch];
            let [(first, _), (second, _)] = uses[switch][..] else { return None };
            let is_free_binary = is_plain[switch] && integer && (cost, lower, upper) == (0.0, 0.0, 1.0);
            let gated = |row: usize| {
                let (flow, shut_at) =
                    gated_flow(&model.rows[row], switch).filter(|_| is_free_binary && is_linear[row])?;
                let column = &model.columns[flow];
                let others = uses[flow].iter().filter(move |entry| entry.0 != row);
                (is_plain[flow] && !column.integer && column.lower == 0.0).then_some((shut_at, column.cost, others))
            };
            let ((one_end, one_cost, one), (other_end, other_cost, other)) = (gated(first)?, gated(second)?);
            // One unit of the first flow cancels `ratio` units of the second.
            let ratio = one.clone().zip(other.clone()).next().map_or(1.0, |(a, b)| -a.1 / b.1);
            let are_opposite = ratio > 0.0 && one.copied().eq(other.map(|&(row, value)| (row, -ratio * value)));
            Some(one_end != other_end && are_opposite && model.sense.sign() * (one_cost + ratio * other_cost) >= 0.0)
        };
        (0..model.columns.len()).map(|column| is_needless(column) == Some(true)).collect()
    }
}

/// The column that `row` holds to zero at one end of `switch`, and leaves room at the other; and that end.
fn gated_flow(row: &Row, switch: usize) -> Option<(usize, bool)> {
    let [a, b] = row.entries[..] else { return None };
    let ((_, weight), (flow, coefficient)) = if a.0 == switch { (a, b) } else { (b, a) };
    let (side, other_side) = if coefficient > 0.0 { (row.upper, row.lower) } else { (row.lower, row.upper) };
    let [off, on] = [side, side - weight].map(|room| room / coefficient);
    (other_side.is_infinite() && off.min(on) == 0.0 && off.max(on) > 0.0).then_some((flow, on == 0.0))
}

#[cfg(test)]
mod tests {
    use crate::{Builder, Domain};

    #[test]
    fn a_switch_is_needless_only_if_both_flows_at_once_gain_nothing() {
        let is_needless = |selling_price: f64, efficiency: f64| {
            let mut model = Builder::new();
            let buying = model.recourse("buying", Domain::BINARY);
            let [buy, sell, level] = ["buy", "sell", "level"].map(|name| model.recourse(name, 0.0..));
            model.constrain("in", buy.at_most(5.0 * buying));
            model.constrain("out", (4.0 - 4.0 * buying).at_least(sell));
            model.constrain("grid", (buy - sell).at_most(3.0));
            model.constrain("store", level.equals(efficiency * buy - sell));
            model.maximize(selling_price * sell - 2.0 * buy);
            model.build().unwrap().needless_switches()[0]
        };
        assert_eq!([is_needless(1.5, 1.0), is_needless(2.5, 1.0), is_needless(1.5, 0.9)], [true, false, false]);
    }
}
