//! Signs that a problem does not say what its author meant.
//!
//! A limit whose decisions all have a coefficient of zero is left with `u` alone. It then reads as a row of the set, and
//! rules out the very scenarios that would break it.

use std::collections::HashMap;

use adaro_solver::Row;
use adaro_solver::io::Warning;

use super::{Problem, Stage, number_warnings};

/// What tools and people call rows that they only number. `c1` and `c2` have nothing in common.
const BARE_STEMS: [&str; 10] = ["con", "cons", "constr", "constraint", "cstr", "ct", "ctr", "eq", "eqn", "row"];
/// Last words that mark a row of the set, and are no index: `demand_budget` is no sibling of `demand_north`.
const SET_WORDS: [&str; 8] = ["all", "budget", "dev", "gamma", "set", "sum", "total", "uncertainty"];
const CURE: &str = "if it is a limit that must hold for every u, list the set's own rows in `set_rows` or `--set-rows`";

impl Problem {
    /// What the author should look at before trusting an answer: rows that may have joined the uncertainty set by
    /// accident, uncertain columns that cannot move, and the [`number_warnings`].
    pub fn warnings(&self) -> Vec<Warning> {
        self.warnings_with_zeros(&[])
    }

    /// The [warnings](Self::warnings), given the rows from which a reader has dropped a zero on a decision.
    pub(crate) fn warnings_with_zeros(&self, dropped: &[usize]) -> Vec<Warning> {
        let of_set = if self.listed_set_rows().is_some() { None } else { self.accidental_set_rows(dropped) };
        of_set.into_iter().chain(self.fixed_set()).chain(number_warnings(self.model())).collect()
    }

    fn accidental_set_rows(&self, dropped: &[usize]) -> Option<Warning> {
        let (model, is_decision) = (self.model(), |column: usize| self.stages()[column] != Stage::Uncertain);
        let mut names_decision: Vec<bool> =
            model.rows.iter().map(|row| row.entries.iter().any(|entry| is_decision(entry.0))).collect();
        let multiplied = model.products.iter().filter_map(|product| product.row);
        multiplied.chain(dropped.iter().copied()).for_each(|row| names_decision[row] = true);

        let siblings = self.siblings_of_set_rows();
        let mut doubted =
            self.rows_of(Stage::Uncertain).filter(|row| names_decision[*row] || siblings.contains_key(row));
        let first = doubted.next()?;
        let sign = match siblings.get(&first) {
            Some(&sibling) => format!("its sibling `{}` holds decisions", self.row_label(sibling)),
            None => "it names a decision, with a coefficient of zero".into(),
        };
        let text = format!("this row is read as part of the uncertainty set, although {sign}; {CURE}");
        Some(Warning::new(None, &self.row_label(first), text, doubted.count()))
    }

    /// For each row of the set that has one, a row of its family that holds decisions.
    fn siblings_of_set_rows(&self) -> HashMap<usize, usize> {
        let rows = &self.model().rows;
        let mut families: HashMap<Family, Vec<usize>> = HashMap::new();
        for row in self.rows_of(Stage::Uncertain) {
            Family::all_of(&rows[row]).for_each(|family| families.entry(family).or_default().push(row));
        }
        let mut siblings = HashMap::new();
        for (index, row) in rows.iter().enumerate() {
            if families.is_empty() {
                break;
            }
            let holds_u = || row.entries.iter().any(|entry| self.stages()[entry.0] == Stage::Uncertain);
            let holds_decisions = match self.stage_of_row(index) {
                Stage::First => !row.entries.is_empty(),
                stage => stage == Stage::Recourse,
            };
            for family in Family::all_of(row).filter(|_| holds_decisions) {
                if matches!(family, Family::Indexed(_)) || holds_u() {
                    siblings.extend(families.remove(&family).into_iter().flatten().map(|member| (member, index)));
                }
            }
        }
        siblings
    }

    /// Single parameters are often fixed by their data, as the sun is at night. All of them are not.
    fn fixed_set(&self) -> Option<Warning> {
        let columns = &self.model().columns;
        let first = self.columns_of(Stage::Uncertain).next()?;
        let text = "every uncertain column is fixed, so the answer holds for that one scenario only";
        (self.columns_of(Stage::Uncertain).all(|column| columns[column].lower == columns[column].upper))
            .then(|| Warning::new(None, &self.column_label(first), text, 0))
    }
}

/// What rows that come from one container or one loop have in common.
#[derive(Debug, PartialEq, Eq, Hash)]
enum Family {
    /// The name without its indices: `line[]` for `line[3,a]`, and `line_#` for `line_3`.
    Indexed(String),
    /// The name without its last word, as `line` is of `line_north`, and which sides are finite. That word may be no
    /// index, so only a row that holds `u` counts as such a sibling.
    Worded(String, [bool; 2]),
}

impl Family {
    fn all_of(row: &Row) -> impl Iterator<Item = Self> {
        let name = without_pyomo_frame(&row.name);
        let has_brackets = name.contains(['[', '(']);
        let indexed = if has_brackets { without_brackets(name) } else { without_numbers(name) };
        let worded = name.rsplit_once('_').filter(|(stem, word)| {
            let is_index = word.starts_with(char::is_alphabetic) && !is_among(word, &SET_WORDS);
            is_index && !has_brackets && !is_bare(stem)
        });
        let sides = [row.lower, row.upper].map(f64::is_finite);
        let worded = worded.map(|(stem, _)| Self::Worded(without_numbers(stem), sides));
        (!name.is_empty()).then_some(Self::Indexed(indexed)).into_iter().chain(worded)
    }
}

fn is_among(word: &str, words: &[&str]) -> bool {
    words.iter().any(|other| word.eq_ignore_ascii_case(other))
}

fn is_bare(stem: &str) -> bool {
    let stem = stem.trim_matches(|character: char| !character.is_alphanumeric());
    stem.chars().count() <= 1 || is_among(stem, &BARE_STEMS)
}

/// Pyomo's files call the row `line(3)` `c_u_line(3)_`, with letters that tell its sense.
fn without_pyomo_frame(name: &str) -> &str {
    let inner = ["c_e_", "c_l_", "c_u_", "r_l_", "r_u_"].iter().find_map(|prefix| name.strip_prefix(prefix));
    inner.and_then(|inner| inner.strip_suffix('_')).unwrap_or(name)
}

fn without_brackets(name: &str) -> String {
    let mut depth = 0;
    let is_outside = |character: &char| {
        let was_outside = depth <= 0;
        depth += i32::from(matches!(character, '[' | '(')) - i32::from(matches!(character, ']' | ')'));
        was_outside || depth <= 0
    };
    name.chars().filter(is_outside).collect()
}

/// The name with `#` for each number. After a bare stem, the first number is the real name, and stays.
fn without_numbers(name: &str) -> String {
    let is_digit = |character: char| character.is_ascii_digit();
    let (stem, mut rest) = name.split_at(name.find(is_digit).unwrap_or(name.len()));
    if is_bare(stem) {
        rest = rest.trim_start_matches(is_digit);
    }
    let mut masked = name[..name.len() - rest.len()].to_owned();
    for character in rest.chars().map(|character| if is_digit(character) { '#' } else { character }) {
        if character != '#' || !masked.ends_with('#') {
            masked.push(character);
        }
    }
    masked
}

#[cfg(test)]
mod tests {
    use super::*;

    fn are_siblings(names: [&str; 2]) -> bool {
        let [one, other] = names.map(|name| Row::new(0.0, 1.0, []).named(name));
        Family::all_of(&one).any(|family| Family::all_of(&other).any(|other| other == family))
    }

    #[test]
    fn siblings_differ_only_in_their_indices() {
        for names in [
            ["line[1]", "line[a,(2,3)]"],
            ["c[1]", "c[2]"],
            ["hour[1].line", "hour[2].line"],
            ["c_u_line(1)_", "r_l_line(2)_"],
            ["line_1_t2", "line_30_t4"],
            ["line7", "line8"],
            ["c2_1", "c2_2"],
            ["line_north", "line_south"],
            ["line", "line"],
        ] {
            assert!(are_siblings(names), "{names:?}");
        }
        for names in [
            ["", ""],
            ["R0", "R1"],
            ["_C1", "_C2"],
            ["c_u_x5_", "c_u_x6_"],
            ["constraint_1", "constraint_2"],
            ["c1[1]", "c2[1]"],
            ["c1_1", "c2_1"],
            ["hour[1].line", "hour[1].budget"],
            ["demand_north", "demand_budget"],
        ] {
            assert!(!are_siblings(names), "{names:?}");
        }
    }
}
