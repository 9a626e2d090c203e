//! Gaussian elimination on sparse linear forms: solves equations for some of their unknowns, in terms of the rest.

use std::cmp::Reverse;
use std::collections::BinaryHeap;

use adaro_solver::{Control, Stop};

use super::Pace;

/// A pivot is at least this share of the largest entry that could have been chosen, and of the largest of all.
const PIVOT_THRESHOLD: f64 = 0.1;
const MIN_PIVOT_SHARE: f64 = 1e-4;
/// A form whose unknowns have all shrunk below this share of their first size depends on the others, but for rounding.
const DEPENDENCE: f64 = 1e-7;
/// A sum this small, next to its largest term, is zero but for rounding.
const CANCELLATION: f64 = 1e-12;
/// The most entries that are written, about 100 MB, and the most that are handled on the way.
const MAX_ENTRIES: usize = 6_000_000;
const MAX_STEPS: usize = 300_000_000;

type Entries = Vec<(usize, f64)>;

/// A sum of sparse vectors.
struct Sum {
    /// Each entry, and the largest term that went into it. All zero between sums.
    cells: Vec<(f64, f64)>,
    touched: Vec<usize>,
}

impl Sum {
    /// Adds to one entry, and says whether it is the first term there.
    fn add(&mut self, index: usize, term: f64) -> bool {
        let (value, size) = &mut self.cells[index];
        let is_first = *size == 0.0;
        (*value, *size) = (*value + term, size.max(term.abs()).max(f64::MIN_POSITIVE));
        self.touched.extend(is_first.then_some(index));
        is_first
    }

    fn take_entry(&mut self, index: usize) -> f64 {
        let (value, size) = std::mem::take(&mut self.cells[index]);
        if value.abs() > CANCELLATION * size { value } else { 0.0 }
    }

    fn take(&mut self) -> Entries {
        let mut touched = std::mem::take(&mut self.touched);
        touched.sort_unstable();
        touched.into_iter().map(|index| (index, self.take_entry(index))).filter(|entry| entry.1 != 0.0).collect()
    }
}

/// Every method ends with [`Stop::MethodLimit`] once the forms have grown too dense.
pub(crate) struct Elimination<'a> {
    /// For each unknown that is solved for, its place in `solved`.
    places: Vec<Option<usize>>,
    /// Each such unknown, and the form that it equals. Until [`finish`](Self::finish), a form may hold later ones.
    solved: Vec<(usize, Entries)>,
    sum: Sum,
    entries: usize,
    steps: usize,
    pace: Pace,
    control: &'a Control,
}

impl<'a> Elimination<'a> {
    /// For forms in `width` symbols, of which some are unknowns.
    pub(crate) fn new(width: usize, control: &'a Control) -> Self {
        let sum = Sum { cells: vec![(0.0, 0.0); width], touched: Vec::new() };
        Self {
            places: vec![None; width],
            solved: Vec::new(),
            sum,
            entries: 0,
            steps: 0,
            pace: Pace::default(),
            control,
        }
    }

    /// The entries handled so far.
    pub(crate) fn steps(&self) -> usize {
        self.steps
    }

    /// Solves `form = 0` for one of its symbols, and returns that one.
    ///
    /// `rank` is `None` for a symbol that is no unknown, `Some(None)` for an unknown that must stay, and otherwise
    /// says how good a choice it is: the least is taken, among those that are stable.
    pub(crate) fn solve(
        &mut self,
        form: &[(usize, f64)],
        rank: impl Fn(usize) -> Option<Option<usize>>,
    ) -> Result<Option<usize>, Stop> {
        let largest = |form: &[(usize, f64)], is_counted: &dyn Fn(usize) -> bool| {
            form.iter().filter(|entry| is_counted(entry.0)).fold(0.0, |size, entry| entry.1.abs().max(size))
        };
        let is_unknown = |symbol| rank(symbol).is_some();
        let noise = DEPENDENCE * largest(form, &is_unknown);
        let mut form = self.substituted(form)?;
        let least = noise
            .max(PIVOT_THRESHOLD * largest(&form, &|symbol| rank(symbol).flatten().is_some()))
            .max(MIN_PIVOT_SHARE * largest(&form, &is_unknown));
        let stable = (0..form.len()).filter(|&at| form[at].1.abs() >= least);
        let Some((_, at)) = stable.filter_map(|at| Some((rank(form[at].0)??, at))).min() else { return Ok(None) };
        let (unknown, pivot) = form.remove(at);
        form.iter_mut().for_each(|entry| entry.1 /= -pivot);
        self.places[unknown] = Some(self.solved.len());
        self.solved.push((unknown, form));
        Ok(Some(unknown))
    }

    /// After the last equation: frees each solved unknown's form of the others, which makes substitution quick.
    pub(crate) fn finish(&mut self) -> Result<(), Stop> {
        for place in (0..self.solved.len()).rev() {
            let form = std::mem::take(&mut self.solved[place].1);
            self.solved[place].1 = self.substituted(&form)?;
        }
        Ok(())
    }

    /// `form`, with no unknown that is solved for. Its entries ascend.
    pub(crate) fn substituted(&mut self, form: &[(usize, f64)]) -> Result<Entries, Stop> {
        let (mut pending, mut steps) = (BinaryHeap::new(), 0);
        let (mut terms, mut factor) = (form, 1.0);
        loop {
            steps += 1 + terms.len();
            for &(symbol, value) in terms {
                if self.sum.add(symbol, factor * value) {
                    pending.extend(self.places[symbol].map(Reverse));
                }
            }
            let Some(Reverse(place)) = pending.pop() else { break };
            let (unknown, equal) = &self.solved[place];
            factor = self.sum.take_entry(*unknown);
            terms = if factor == 0.0 { &[] } else { equal };
        }
        let result = self.sum.take();
        (self.entries, self.steps) = (self.entries + result.len(), self.steps + steps);
        if self.entries > MAX_ENTRIES || self.steps > MAX_STEPS {
            return Err(Stop::MethodLimit);
        }
        self.pace.advance(self.control, steps).map(|()| result)
    }

    /// Whether `after`, which `before` became by substitution, has unknowns only as rounding leaves them.
    pub(crate) fn is_noise(before: &[(usize, f64)], after: &[(usize, f64)]) -> bool {
        let largest = |entries: &[(usize, f64)]| entries.iter().fold(0.0, |size, entry| entry.1.abs().max(size));
        !after.is_empty() && largest(after) < DEPENDENCE * largest(before)
    }

    /// Each unknown that is solved for, with the form that it equals.
    pub(crate) fn into_solved(self) -> Vec<(usize, Entries)> {
        self.solved
    }
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn unknowns_are_solved_for_in_terms_of_the_symbols_that_stay() {
        // a + b = 3 k, a - b = k and 2 a = 4 k, where `k` is no unknown. The third says nothing new.
        let control = Control::default();
        let mut elimination = Elimination::new(3, &control);
        let rank = |symbol: usize| (symbol < 2).then_some(Some(symbol));
        assert_eq!(elimination.solve(&[(0, 1.0), (1, 1.0), (2, -3.0)], rank), Ok(Some(0)));
        assert_eq!(elimination.solve(&[(0, 1.0), (1, -1.0), (2, -1.0)], rank), Ok(Some(1)));
        assert_eq!(elimination.solve(&[(0, 2.0), (2, -4.0)], rank), Ok(None));
        elimination.finish().unwrap();
        assert_eq!(elimination.substituted(&[(0, 5.0), (1, 1.0)]), Ok(vec![(2, 11.0)]));
        assert_eq!(elimination.into_solved(), [(0, vec![(2, 2.0)]), (1, vec![(2, 1.0)])]);
    }

    #[test]
    fn a_tiny_pivot_is_refused() {
        let control = Control::default();
        let rank = |symbol: usize| Some((symbol == 0).then_some(0));
        assert_eq!(Elimination::new(2, &control).solve(&[(0, 1e-7), (1, 1.0)], rank), Ok(None));
        // What is left of an equation that nearly repeats another is no pivot either.
        let (mut elimination, rank) = (Elimination::new(2, &control), |symbol| Some(Some(symbol)));
        assert_eq!(elimination.solve(&[(0, 1.0), (1, 1.0)], rank), Ok(Some(0)));
        assert_eq!(elimination.solve(&[(0, 1.0), (1, 1.0 + 1e-10)], rank), Ok(None));
    }
}
