//! A small random number generator whose stream never changes: SplitMix64 (Steele, Lea and Flood, 2014).

use std::f64::consts::TAU;

use super::rounded;

/// The places that generated data keep.
pub(super) const DECIMALS: u32 = 4;

pub(super) struct Random(u64);

impl Random {
    pub(super) fn new(seed: u64) -> Self {
        Self(seed)
    }

    fn next_bits(&mut self) -> u64 {
        self.0 = self.0.wrapping_add(0x9e37_79b9_7f4a_7c15);
        let mixed = (self.0 ^ (self.0 >> 30)).wrapping_mul(0xbf58_476d_1ce4_e5b9);
        let mixed = (mixed ^ (mixed >> 27)).wrapping_mul(0x94d0_49bb_1331_11eb);
        mixed ^ (mixed >> 31)
    }

    /// Uniform on `[0, 1)`, from the top 53 bits.
    fn fraction(&mut self) -> f64 {
        (self.next_bits() >> 11) as f64 / (1_u64 << 53) as f64
    }

    /// Uniform between two numbers, to [`DECIMALS`] places.
    pub(super) fn uniform(&mut self, low: f64, high: f64) -> f64 {
        rounded(low + (high - low) * self.fraction(), DECIMALS)
    }

    /// A standard normal point in the plane (Box and Muller, 1958).
    pub(super) fn normal_point(&mut self) -> [f64; 2] {
        let radius = (-2.0 * (1.0 - self.fraction()).ln()).sqrt();
        let angle = TAU * self.fraction();
        [radius * angle.cos(), radius * angle.sin()]
    }
}

#[cfg(test)]
mod tests {
    use super::Random;

    #[test]
    fn stream_is_that_of_splitmix64() {
        let mut random = Random::new(0);
        assert_eq!([random.next_bits(), random.next_bits()], [0xe220_a839_7b1d_cdaf, 0x6e78_9e6a_a1b9_65f4]);
    }
}
