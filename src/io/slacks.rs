//! Slack columns, which belong to the stage of their row although nobody lists them.
//!
//! Gurobi, CPLEX and GLPK write `2 <= x + y <= 6` as `x + y - s = 2` with `0 <= s <= 4`. Left in the first stage, `s`
//! would pin the row to one level for every `u`.

use adaro_solver::{Model, Sos1};

use super::Warning;
use crate::Stage;

/// What Gurobi and CPLEX put before the row's name; Gurobi uses the second for a range that it read from MPS.
const RANGE_PREFIXES: [&str; 2] = ["Rg", "MPS_Rg"];

/// Whether a writer would call a range's slack `name`. `is_row` tells which rows could be meant.
pub(super) fn is_range_name(name: &str, is_row: impl Fn(&str) -> bool) -> bool {
    let is_numbered = |name: &str, stem: &str| {
        name.strip_prefix(stem).is_some_and(|number| !number.is_empty() && number.bytes().all(|b| b.is_ascii_digit()))
    };
    // A row that got its own name later has a slack named after Gurobi's default, such as `R7`.
    let mut rows = RANGE_PREFIXES.iter().filter_map(|prefix| name.strip_prefix(prefix));
    is_numbered(name, "~r_") || rows.any(|row| is_row(row) || is_numbered(row, "R"))
}

/// A column that stands in one row and in no product or set.
struct Singleton {
    column: usize,
    row: usize,
    coefficient: f64,
    /// The stage that the row has without this column.
    row_stage: Stage,
}

impl Singleton {
    /// Both the name and the whole shape must be a writer's, so that a user's own column is left alone.
    fn is_range_slack(&self, model: &Model) -> bool {
        let (column, row) = (&model.columns[self.column], &model.rows[self.row]);
        let spans_width = (column.lower == 0.0 || column.upper == 0.0) && (column.upper - column.lower).is_finite();
        let has_shape =
            column.cost == 0.0 && !column.integer && self.coefficient.abs() == 1.0 && row.lower == row.upper;
        has_shape && spans_width && is_range_name(&column.name, |name| name == row.name)
    }

    /// Whether the column is likely meant to follow `u`. In a one-sided row of the recourse, its stage does not matter.
    fn looks_like_slack(&self, model: &Model) -> bool {
        let (column, row) = (&model.columns[self.column], &model.rows[self.row]);
        let is_two_sided = row.lower.is_finite() && row.upper.is_finite();
        let is_named_so = ["slack", "surplus"].iter().any(|word| column.name.to_ascii_lowercase().contains(word));
        let has_shape = column.cost == 0.0 && (is_two_sided || self.row_stage == Stage::Uncertain);
        self.row_stage != Stage::First && column.lower < column.upper && (has_shape || is_named_so)
    }
}

fn singletons(model: &Model, stages: &[Stage]) -> Vec<Singleton> {
    let mut uses = vec![0_u8; model.columns.len()];
    let mut has_product = vec![false; model.rows.len()];
    for &(column, _) in model.rows.iter().flat_map(|row| &row.entries) {
        uses[column] = uses[column].saturating_add(1);
    }
    let multiplied = model.products.iter().flat_map(|product| &product.columns);
    multiplied.chain(model.sos1.iter().flat_map(|set| set.members())).for_each(|&column| uses[column] = u8::MAX);
    model.products.iter().filter_map(|product| product.row).for_each(|row| has_product[row] = true);
    let mut found = Vec::new();
    for (row, entries) in model.rows.iter().map(|row| &row.entries).enumerate() {
        let count = |stage| entries.iter().filter(|entry| stages[entry.0] == stage).count();
        let counts = [Stage::First, Stage::Uncertain].map(|stage| (stage, count(stage)));
        for &(column, coefficient) in entries.iter().filter(|entry| uses[entry.0] == 1) {
            let holds_the_rest =
                |&&(stage, count): &&(Stage, usize)| count + usize::from(stages[column] != stage) == entries.len();
            let pure = counts.iter().find(holds_the_rest).filter(|_| !has_product[row]);
            found.push(Singleton { column, row, coefficient, row_stage: pure.map_or(Stage::Recourse, |pure| pure.0) });
        }
    }
    found
}

/// The stages of a model's columns, with the slacks of its ranged rows picked out.
pub(super) struct Staging {
    /// A range's slack has the stage of its row.
    pub(super) stages: Vec<Stage>,
    pub(super) warnings: Vec<Warning>,
    ranges: Vec<Singleton>,
}

impl Staging {
    /// `declared` is `None` for each column that the user gave no stage. `model` must be valid.
    pub(super) fn new(model: &Model, declared: &[Option<Stage>]) -> Self {
        let mut stages: Vec<Stage> = declared.iter().map(|stage| stage.unwrap_or(Stage::First)).collect();
        let (mut ranges, mut overruled, mut suspects) = (Vec::new(), Vec::new(), Vec::new());
        for singleton in singletons(model, &stages) {
            let (column, row) = (singleton.column, singleton.row);
            match (declared[column], singleton.row_stage) {
                (None, _) if singleton.is_range_slack(model) => ranges.push(singleton),
                // As recourse, it would turn a row of the set into one that every `u` must meet.
                (Some(Stage::Recourse), Stage::Uncertain) if singleton.is_range_slack(model) => {
                    overruled.push((column, row));
                    ranges.push(singleton);
                }
                (None, _) if singleton.looks_like_slack(model) => suspects.push((column, row)),
                _ => {}
            }
        }
        ranges.iter().for_each(|range| stages[range.column] = range.row_stage);
        let warning = |places: &[(usize, usize)], choice: &str| {
            let &(column, row) = places.first()?;
            let choice = format!("looks like the slack of row `{}`, {choice}", model.rows[row].name);
            Some(Warning::new(None, &model.columns[column].name, choice, places.len() - 1))
        };
        let suspect = "but is first-stage by default, so it cannot follow u; list it as recourse or uncertain, or under \
                       `first_stage` in a stages file";
        let warnings =
            [warning(&overruled, "so it is read as that row's range, not as recourse"), warning(&suspects, suspect)];
        Self { stages, warnings: warnings.into_iter().flatten().collect(), ranges }
    }

    /// The columns that are taken for the slacks of ranged rows.
    pub(super) fn range_slacks(&self) -> impl Iterator<Item = usize> {
        self.ranges.iter().map(|range| range.column)
    }

    /// Turns each range's slack into the sides of its row, and returns the names of the columns that are gone.
    pub(super) fn restore_ranges(&mut self, model: &mut Model) -> Vec<String> {
        let mut names = Vec::new();
        let mut is_kept = vec![true; model.columns.len()];
        for Singleton { column, row, coefficient, .. } in self.ranges.drain(..) {
            let (slack, row) = (&model.columns[column], &mut model.rows[row]);
            let [least, most] =
                if coefficient > 0.0 { [slack.lower, slack.upper] } else { [-slack.upper, -slack.lower] };
            (row.lower, row.upper) = (row.lower - most, row.upper - least);
            names.push(slack.name.clone());
            is_kept[column] = false;
        }
        if !names.is_empty() {
            keep_columns(model, &mut self.stages, &is_kept);
        }
        names
    }
}

/// The columns that go must be in no product or set.
fn keep_columns(model: &mut Model, stages: &mut Vec<Stage>, is_kept: &[bool]) {
    let position = |count: &mut usize, &is_kept: &bool| Some(std::mem::replace(count, *count + usize::from(is_kept)));
    let positions: Vec<usize> = is_kept.iter().scan(0, position).collect();
    for row in &mut model.rows {
        row.entries.retain(|&(column, _)| is_kept[column]);
        row.entries.iter_mut().for_each(|(column, _)| *column = positions[*column]);
    }
    model.products.iter_mut().for_each(|product| product.columns = product.columns.map(|column| positions[column]));
    for set in &mut model.sos1 {
        let mut moved = Sos1::new(set.members().iter().map(|&column| positions[column]));
        moved.name = std::mem::take(&mut set.name);
        *set = moved;
    }
    let kept = std::mem::take(&mut model.columns).into_iter().zip(std::mem::take(stages)).zip(is_kept);
    (model.columns, *stages) = kept.filter_map(|(column, &is_kept)| is_kept.then_some(column)).unzip();
}
