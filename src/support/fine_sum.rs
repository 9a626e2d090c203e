//! Sums that keep their rounding error, so that big-Ms can cancel without taking the small terms with them.

/// `value + error`, where `error` is what rounding took from `value` (Knuth's two-sum).
#[derive(Clone, Copy, Debug, Default, PartialEq)]
pub(crate) struct FineSum {
    pub(crate) value: f64,
    pub(crate) error: f64,
}

impl FineSum {
    /// Takes away each coefficient times the value that it indexes. An infinite sum stays as it is.
    pub(crate) fn minus_dot(self, entries: &[(usize, f64)], values: &[f64]) -> Self {
        if self.value.is_infinite() {
            return self;
        }
        entries.iter().fold(self, |sum, &(index, coefficient)| sum.plus(-coefficient, values[index]))
    }

    /// Adds `coefficient * value`. All must be finite.
    pub(crate) fn plus(self, coefficient: f64, value: f64) -> Self {
        /// A smaller product is rounded by less than 1e-11, which is not worth the time to recover.
        const LARGE_TERM: f64 = 1e5;
        let term = coefficient * value;
        let lost = if term.abs() > LARGE_TERM { coefficient.mul_add(value, -term) } else { 0.0 };
        let sum = self.value + term;
        let kept = sum - self.value;
        Self { value: sum, error: self.error + ((self.value - (sum - kept)) + (term - kept)) + lost }
    }

    pub(crate) fn rounded(self) -> f64 {
        self.value + self.error
    }

    /// The sum as an upper side if `sign` is one, and else as a lower one. Rounding never visibly tightens it.
    pub(crate) fn as_side(self, sign: f64) -> f64 {
        /// Far inside every tolerance.
        const UNSEEN: f64 = 1e-10;
        let side = self.rounded();
        let lost = sign * (self.value - side + self.error);
        if lost > UNSEEN { sign * (sign * side).next_up() } else { side }
    }
}

/// Coefficients, and the values that they index.
type Terms<'a> = (&'a [(usize, f64)], &'a [f64]);

/// What is left of a row's sides once `terms` are taken away.
pub(crate) fn sides_without((lower, upper): (f64, f64), terms: &[Terms<'_>]) -> (f64, f64) {
    let rest =
        |side: f64| terms.iter().fold(FineSum::from(side), |sum, (entries, values)| sum.minus_dot(entries, values));
    (rest(lower).as_side(-1.0), rest(upper).as_side(1.0))
}

impl From<f64> for FineSum {
    fn from(value: f64) -> Self {
        Self { value, error: 0.0 }
    }
}

#[cfg(test)]
mod tests {
    use super::FineSum;

    #[test]
    fn a_small_term_survives_between_two_that_cancel() {
        let side = FineSum::from(1e15).minus_dot(&[(0, 0.01)], &[1.0]);
        assert_eq!(side.minus_dot(&[(0, 1e15)], &[1.0]).rounded(), -0.01);
        assert_eq!((side.as_side(1.0), side.as_side(-1.0)), (1e15, 1e15 - 0.125));
        assert_eq!(FineSum::from(f64::INFINITY).minus_dot(&[(0, 1.0)], &[1.0]).rounded(), f64::INFINITY);
    }
}
