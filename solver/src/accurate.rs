//! Sums in twice the working precision, in which big-Ms can cancel without taking the small terms with them.

/// A sum that keeps its rounding errors (Ogita, Rump and Oishi, 2005). Its terms must be finite.
#[derive(Clone, Copy, Default)]
pub(crate) struct AccurateSum {
    sum: f64,
    error: f64,
}

impl AccurateSum {
    pub(crate) fn new(first: f64) -> Self {
        Self { sum: first, error: 0.0 }
    }

    pub(crate) fn add_product(&mut self, a: f64, b: f64) {
        let product = a * b;
        let sum = self.sum + product;
        let taken = sum - self.sum;
        self.error += (self.sum - (sum - taken)) + (product - taken) + a.mul_add(b, -product);
        self.sum = sum;
    }

    pub(crate) fn value(self) -> f64 {
        self.sum + self.error
    }

    /// How far [`value`](Self::value) is from the true sum.
    pub(crate) fn rounding(self) -> f64 {
        (self.sum - self.value() + self.error).abs()
    }
}

#[cfg(test)]
mod tests {
    use super::AccurateSum;

    #[test]
    fn a_small_term_survives_between_two_that_cancel() {
        let mut sum = AccurateSum::new(1e18);
        sum.add_product(3.0, 1.0);
        assert_eq!((sum.value(), sum.rounding()), (1e18, 3.0));
        sum.add_product(-1e9, 1e9);
        assert_eq!((sum.value(), sum.rounding()), (3.0, 0.0));
    }
}
