//! The LPs that the two-stage methods solve, on random data in the style of the bundled families.

use adaro_solver::{Column, Model, Row};

const INFINITY: f64 = f64::INFINITY;

/// The most that a location can stock, or demand, in lot-sizing.
pub(crate) const PEAK: f64 = 20.0;

/// A small generator (a linear congruence), so that every run sees the same data.
pub(crate) struct Random(pub(crate) u64);

impl Random {
    pub(crate) fn uniform(&mut self, lower: f64, upper: f64) -> f64 {
        self.0 = self.0.wrapping_mul(6_364_136_223_846_793_005).wrapping_add(1_442_695_040_888_963_407);
        lower + (upper - lower) * (self.0 >> 11) as f64 / (1_u64 << 53) as f64
    }

    pub(crate) fn below(&mut self, len: usize) -> usize {
        self.uniform(0.0, len as f64) as usize
    }
}

/// Lot-sizing's recourse: move stock between locations over routes of limited capacity. Row `i` is what `i` gains.
pub(crate) fn transshipment(locations: usize, random: &mut Random) -> Model {
    let points: Vec<_> = (0..locations).map(|_| (random.uniform(-2.0, 2.0), random.uniform(-2.0, 2.0))).collect();
    let mut model = Model::default();
    model.rows = vec![Row::new(0.0, INFINITY, []); locations];
    for (from, origin) in points.iter().enumerate() {
        for (to, destination) in points.iter().enumerate().filter(|&(to, _)| to != from) {
            let distance = (origin.0 - destination.0).hypot(origin.1 - destination.1);
            let route =
                model.add_column(Column::new(distance, 0.0, random.uniform(0.0, PEAK / (locations - 1) as f64)));
            model.rows[from].entries.push((route, -1.0));
            model.rows[to].entries.push((route, 1.0));
        }
    }
    model
}

/// Location-transportation: open sites and size them, then serve the customers.
pub(crate) struct Location {
    size: usize,
    route_costs: Vec<f64>,
    /// Each customer's least demand, and how much it may rise.
    demands: Vec<(f64, f64)>,
}

impl Location {
    /// With `size` sites and as many customers.
    pub(crate) fn new(size: usize, random: &mut Random) -> Self {
        let route_costs = (0..size * size).map(|_| random.uniform(0.0, 10.0)).collect();
        let demands = (0..size).map(|_| (random.uniform(10.0, 500.0), random.uniform(10.0, 100.0))).collect();
        Self { size, route_costs, demands }
    }

    pub(crate) fn demand(&self, customer: usize, is_high: bool) -> f64 {
        self.demands[customer].0 + f64::from(is_high) * self.demands[customer].1
    }

    /// A row for each customer, then one for each site, over the routes numbered from `first`.
    fn route_rows(&self, first: usize, demand: impl FnMut(usize) -> f64, supply: f64) -> Vec<Row> {
        let (size, all) = (self.size, 0..self.size);
        let served = all.clone().map(demand).enumerate().map(|(customer, demand)| {
            Row::new(demand, INFINITY, all.clone().map(|site| (first + site * size + customer, 1.0)))
        });
        let sent = all
            .clone()
            .map(|site| Row::new(-INFINITY, supply, all.clone().map(|customer| (first + site * size + customer, 1.0))));
        served.chain(sent).collect()
    }

    /// The recourse of a plan with just enough supply for the highest demands.
    pub(crate) fn recourse(&self) -> Model {
        let supply = (0..self.size).map(|customer| self.demand(customer, true)).sum::<f64>() / self.size as f64;
        let mut model = Model::default();
        model.columns = self.route_costs.iter().map(|&cost| Column::new(cost, 0.0, INFINITY)).collect();
        model.rows = self.route_rows(0, |customer| self.demand(customer, false), supply);
        model
    }

    /// The master with no scenario. Its columns say which sites are open, then their sizes, then the recourse cost.
    pub(crate) fn master(&self, random: &mut Random) -> Model {
        let mut model = Model::default();
        model.columns.extend((0..self.size).map(|_| Column::new(random.uniform(300.0, 1000.0), 0.0, 1.0)));
        for site in 0..self.size {
            let size = model.add_column(Column::new(random.uniform(0.1, 1.0), 0.0, INFINITY));
            model.add_row(Row::new(-INFINITY, 0.0, [(size, 1.0), (site, -random.uniform(400.0, 1000.0))]));
        }
        model.add_column(Column::new(1.0, 0.0, INFINITY));
        model
    }

    /// What a random scenario adds to a master that has `first` columns.
    pub(crate) fn scenario(&self, first: usize, random: &mut Random) -> (Vec<Column>, Vec<Row>) {
        let mut rows = self.route_rows(first, |customer| self.demand(customer, random.below(2) == 0), 0.0);
        for (site, row) in rows[self.size..].iter_mut().enumerate() {
            row.entries.push((self.size + site, -1.0));
        }
        let cost = (first..).zip(self.route_costs.iter().copied());
        rows.push(Row::new(-INFINITY, 0.0, cost.chain([(2 * self.size, -1.0)])));
        (vec![Column::new(0.0, 0.0, INFINITY); self.route_costs.len()], rows)
    }
}

/// Unit commitment's uncertainty: in each period the loads share a budget, and so does each load over the periods.
pub(crate) fn budget_set(periods: usize, loads: usize) -> Model {
    let mut model = Model::default();
    model.columns = vec![Column::new(-1.0, 0.0, 1.0); periods * loads];
    for period in 0..periods {
        model.add_row(Row::new(-INFINITY, (loads as f64).sqrt(), (0..loads).map(|load| (period * loads + load, 1.0))));
    }
    for load in 0..loads {
        model.add_row(Row::new(
            -INFINITY,
            0.4 * periods as f64,
            (0..periods).map(|period| (period * loads + load, 1.0)),
        ));
    }
    model
}

/// The LP of the best affine rule for `recourse`, whose row `i` must cover `u_i - stock`, over a budget set.
///
/// A function is nonnegative on the set if it is a nonnegative combination of 1 and the facets' slacks. Each
/// constraint is thus one row for its constant and one for each `u_i`, and each recourse column is such a combination.
pub(crate) fn affine_rule(recourse: &Model, stock: f64) -> Model {
    let size = recourse.rows.len();
    // Affine functions as sparse coefficients: 0 is the constant, and `1 + i` goes with `u_i`.
    let mut slacks = vec![vec![(0, 1.0)], (0..=size).map(|term| (term, -1.0)).collect()];
    slacks[1][0].1 = PEAK * (size as f64).sqrt();
    slacks.extend((1..=size).flat_map(|term| [vec![(term, 1.0)], vec![(0, PEAK), (term, -1.0)]]));

    // The constraints are the recourse rows, the cost, and the columns' upper bounds; each must be nonnegative.
    let mut model = Model::default();
    let uppers = recourse.columns.iter().map(|column| column.upper).filter(|upper| upper.is_finite());
    let constants: Vec<f64> = std::iter::repeat_n(stock, size).chain([0.0]).chain(uppers).collect();
    for (constraint, constant) in constants.iter().enumerate() {
        let sides = [-constant].into_iter().chain((0..size).map(|term| f64::from(term == constraint)));
        model.rows.extend(sides.map(|side| Row::new(side, side, [])));
    }
    let worst_cost = model.add_column(Column::new(1.0, -INFINITY, INFINITY));
    model.rows[size * (size + 1)].entries.push((worst_cost, 1.0));
    let mut add_combination = |uses: &[(usize, f64)]| {
        for slack in &slacks {
            let weight = model.add_column(Column::new(0.0, 0.0, INFINITY));
            for (&(constraint, factor), &(term, value)) in
                uses.iter().flat_map(|used| slack.iter().map(move |term| (used, term)))
            {
                model.rows[constraint * (size + 1) + term].entries.push((weight, factor * value));
            }
        }
    };
    (0..constants.len()).for_each(|constraint| add_combination(&[(constraint, -1.0)]));
    for (index, column) in recourse.columns.iter().enumerate() {
        let entry = |row: usize| Some((row, recourse.rows[row].entries.iter().find(|entry| entry.0 == index)?.1));
        let upper_bound = column.upper.is_finite().then_some((size + 1 + index, -1.0));
        add_combination(
            &(0..size).filter_map(entry).chain([(size, -column.cost)]).chain(upper_bound).collect::<Vec<_>>(),
        );
    }
    model
}
