//! A small random number generator whose stream never changes: SplitMix64 (Steele, Lea and Flood, 2014).

use std::f64::consts::TAU;

#[derive(Clone)]
pub(crate) struct Random(u64);

impl Random {
    pub(crate) fn new(seed: u64) -> Self {
        Self(seed)
    }

    /// Scrambles 64 bits, one to one.
    pub(crate) fn mix(bits: u64) -> u64 {
        let mixed = (bits ^ (bits >> 30)).wrapping_mul(0xbf58_476d_1ce4_e5b9);
        let mixed = (mixed ^ (mixed >> 27)).wrapping_mul(0x94d0_49bb_1331_11eb);
        mixed ^ (mixed >> 31)
    }

    pub(crate) fn next_bits(&mut self) -> u64 {
        self.0 = self.0.wrapping_add(0x9e37_79b9_7f4a_7c15);
        Self::mix(self.0)
    }

    /// Uniform on `[0, 1)`, from the top 53 bits.
    pub(crate) fn fraction(&mut self) -> f64 {
        (self.next_bits() >> 11) as f64 / (1_u64 << 53) as f64
    }

    /// Uniform on `0..count`.
    pub(crate) fn below(&mut self, count: usize) -> usize {
        (self.fraction() * count as f64) as usize
    }

    /// A standard normal point in the plane (Box and Muller, 1958).
    pub(crate) fn normal_point(&mut self) -> [f64; 2] {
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
