//! A fixed pseudo-random sequence, so that tie-breaks vary within a solve but not between solves.

#[derive(Clone, Debug, Default)]
pub(super) struct Random {
    state: u64,
}

impl Random {
    /// A number in `[0, 1)`, from the high bits of Knuth's 64-bit linear congruential generator.
    pub(super) fn unit(&mut self) -> f64 {
        self.state = self.state.wrapping_mul(6_364_136_223_846_793_005).wrapping_add(1_442_695_040_888_963_407);
        (self.state >> 32) as f64 / (1_u64 << 32) as f64
    }

    /// A number in `0..end`.
    pub(super) fn below(&mut self, end: usize) -> usize {
        (self.unit() * end as f64) as usize
    }
}
