//! Choices drawn from bytes or from a seed. Zero bytes, and a supply that has run out, give the simplest choice.

use std::ops::RangeInclusive;

use arbitrary::Unstructured;

/// A source of choices that never fails.
pub struct Dice<'a> {
    bytes: Unstructured<'a>,
    /// The state of an endless stream, which takes the place of the bytes.
    stream: Option<u64>,
}

impl<'a> Dice<'a> {
    /// Draws from the front of `bytes`.
    pub fn new(bytes: &'a [u8]) -> Self {
        Self { bytes: Unstructured::new(bytes), stream: None }
    }

    /// Draws without end, from `seed` and `label` alone.
    pub(crate) fn seeded(seed: u64, label: &str) -> Self {
        Self { stream: Some(hash(seed, label)), ..Self::new(&[]) }
    }

    /// A count in `range`.
    pub fn count(&mut self, range: RangeInclusive<usize>) -> usize {
        let least = *range.start();
        let Some(state) = &mut self.stream else { return self.bytes.int_in_range(range).unwrap_or(least) };
        *state = state.wrapping_add(1);
        least + (hash(*state, "draw") % (range.end() - least + 1) as u64) as usize
    }

    /// An index into a list of `length` items, which must not be empty.
    pub fn index(&mut self, length: usize) -> usize {
        self.count(0..=length - 1)
    }

    /// True about `percent` times in a hundred.
    pub fn chance(&mut self, percent: usize) -> bool {
        (255 - self.index(256)) * 100 < percent * 256
    }

    /// One of `choices`.
    pub fn pick<T: Copy>(&mut self, choices: &[T]) -> T {
        choices[self.index(choices.len())]
    }

    /// A whole number in `range`.
    pub fn whole(&mut self, range: RangeInclusive<usize>) -> f64 {
        self.count(range) as f64
    }

    /// A whole number in `range`, or its negative.
    pub fn signed(&mut self, range: RangeInclusive<usize>) -> f64 {
        self.whole(range) * self.pick(&[1.0, -1.0]) + 0.0
    }

    /// A seed for whatever is done to a model after it is drawn.
    pub fn seed(&mut self) -> u64 {
        if self.stream.is_some() {
            return self.count(0..=u32::MAX as usize) as u64;
        }
        self.bytes.arbitrary::<u32>().map_or(0, u64::from)
    }

    /// Whether every byte is used.
    pub fn is_spent(&self) -> bool {
        self.stream.is_none() && self.bytes.is_empty()
    }

    /// The bytes that are left.
    pub fn rest(self) -> &'a [u8] {
        self.bytes.take_rest()
    }
}

/// A well-spread number that depends on `seed` and `label` alone, and never changes between releases of Rust.
pub(crate) fn hash(seed: u64, label: &str) -> u64 {
    let scramble = |state: u64| {
        let product = u128::from(state ^ 0x2d35_8dcc_aa6c_78a5) * 0x8bb8_4b93_962e_acc9;
        product as u64 ^ (product >> 64) as u64
    };
    scramble(label.bytes().fold(scramble(seed), |state, byte| scramble(state ^ u64::from(byte))))
}

/// Enough random bytes for any generator.
pub fn seeded_bytes(seed: u64) -> Vec<u8> {
    (0..1024).flat_map(|word| hash(hash(seed, "bytes") ^ word, "word").to_le_bytes()).collect()
}
