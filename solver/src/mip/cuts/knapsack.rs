//! A single mixed knapsack row, and the inequalities that rounding and lifting derive from it.
//!
//! The row is `sum of weight * item - continuous part <= capacity`, with whole items between 0 and their range and a
//! continuous part that is never negative.

/// Items nearer than this to a bound count as being on it.
const INTERIOR: f64 = 1e-6;
/// Rounding with a fractional part outside `MIN_FRACTION..1 - MIN_FRACTION` magnifies errors too much.
const MIN_FRACTION: f64 = 0.005;
/// The most divisors tried on one row.
const MAX_DIVISORS: usize = 8;
/// The most items that are complemented on trial.
const MAX_FLIPS: usize = 16;
/// The largest scaled capacity whose fractional part can be trusted.
const MAX_QUOTIENT: f64 = 1e7;
/// Sums of weights closer than this, relative to the capacity, count as equal.
const WEIGHT_TOLERANCE: f64 = 1e-9;
/// A cover must exceed the capacity by this much, relatively.
const MIN_EXCESS: f64 = 1e-5;

/// The integer `sign * (variable - origin)`.
#[derive(Clone, Copy, Debug)]
pub(super) struct Item {
    pub(super) variable: usize,
    pub(super) sign: f64,
    pub(super) origin: f64,
    pub(super) weight: f64,
    pub(super) value: f64,
    pub(super) range: f64,
}

#[derive(Clone, Debug, Default)]
pub(super) struct Knapsack {
    pub(super) items: Vec<Item>,
    pub(super) capacity: f64,
    /// The continuous part's value in the LP, and the sum of its squared coefficients.
    pub(super) continuous_value: f64,
    pub(super) continuous_norm: f64,
    /// Smaller weights are not exact enough to divide by, nor smaller excesses to prove a cover.
    pub(super) resolution: f64,
}

impl Knapsack {
    /// Measures an item from its other bound.
    fn complement(&mut self, index: usize) {
        let item = &mut self.items[index];
        self.capacity -= item.weight * item.range;
        item.origin += item.sign * item.range;
        (item.sign, item.weight, item.value) = (-item.sign, -item.weight, item.range - item.value);
    }

    /// Complements the bounded items of negative weight. Returns whether that moved one that the LP has off its bound.
    pub(super) fn make_weights_positive(&mut self) -> bool {
        let mut has_moved = false;
        for index in 0..self.items.len() {
            let item = self.items[index];
            if item.weight < 0.0 && item.range.is_finite() {
                has_moved |= item.value > INTERIOR;
                self.complement(index);
            }
        }
        has_moved
    }

    /// The distance by which the LP's point violates the row with other weights and another capacity.
    fn efficacy_with(&self, weights: impl Iterator<Item = f64>, capacity: f64) -> f64 {
        let (mut violation, mut norm) = (-self.continuous_value - capacity, self.continuous_norm);
        for (item, weight) in self.items.iter().zip(weights) {
            violation += weight * item.value;
            // An item at a bound that it is pushed against adds nothing to the distance.
            if item.value > INTERIOR || weight < 0.0 {
                norm += weight * weight;
            }
        }
        if norm > 0.0 { violation / norm.sqrt() } else { violation.signum() }
    }

    pub(super) fn efficacy(&self) -> f64 {
        self.efficacy_with(self.items.iter().map(|item| item.weight), self.capacity)
    }

    /// The capacity and the weight function of the mixed-integer rounding by a divisor, scaled to leave the
    /// continuous part as it is.
    fn rounding(&self, divisor: f64) -> Option<(f64, impl Fn(f64) -> f64 + use<>)> {
        let inverse = 1.0 / divisor;
        let quotient = self.capacity * inverse;
        let fraction = quotient - floor(quotient);
        let is_safe = (MIN_FRACTION..1.0 - MIN_FRACTION).contains(&fraction) && quotient.abs() < MAX_QUOTIENT;
        let round = move |weight: f64| {
            let scaled = weight * inverse;
            let whole = floor(scaled);
            divisor * (whole * (1.0 - fraction) + (scaled - whole - fraction).max(0.0))
        };
        is_safe.then(|| (divisor * floor(quotient) * (1.0 - fraction), round))
    }

    fn rounding_efficacy(&self, divisor: f64) -> f64 {
        self.rounding(divisor).map_or(f64::NEG_INFINITY, |(capacity, round)| {
            self.efficacy_with(self.items.iter().map(|item| round(item.weight)), capacity)
        })
    }

    /// Becomes its best complemented mixed-integer rounding (Marchand and Wolsey, 2001), if one is violated.
    pub(super) fn round(&mut self, extra_divisor: Option<f64>) -> bool {
        let mut divisors: Vec<f64> = extra_divisor.into_iter().collect();
        let mut largest = 0.0_f64;
        for item in self.items.iter().filter(|item| item.value > INTERIOR && item.weight.abs() > self.resolution) {
            let size = item.weight.abs();
            largest = largest.max(size);
            if divisors.len() < MAX_DIVISORS && divisors.iter().all(|known| (known - size).abs() > INTERIOR * size) {
                divisors.push(size);
            }
        }
        if largest == 0.0 {
            return false;
        }
        divisors.push(largest + 1.0);
        let best_of = |divisors: &[f64]| {
            let rated = divisors.iter().map(|&divisor| (self.rounding_efficacy(divisor), divisor));
            rated.fold((0.0, 0.0), |best, next| if next.0 > best.0 + WEIGHT_TOLERANCE { next } else { best })
        };
        let (efficacy, divisor) = best_of(&divisors);
        if efficacy <= 0.0 {
            return false;
        }
        let (mut efficacy, divisor) = best_of(&[divisor, divisor / 2.0, divisor / 4.0, divisor / 8.0]);
        let can_flip = |index: &usize| self.items[*index].value > INTERIOR && self.items[*index].range.is_finite();
        for index in (0..self.items.len()).filter(can_flip).take(MAX_FLIPS).collect::<Vec<_>>() {
            let before = (self.items[index], self.capacity);
            self.complement(index);
            let flipped = self.rounding_efficacy(divisor);
            if flipped > efficacy + WEIGHT_TOLERANCE {
                efficacy = flipped;
            } else {
                (self.items[index], self.capacity) = before;
            }
        }
        let Some((capacity, round)) = self.rounding(divisor) else { return false };
        self.items.iter_mut().for_each(|item| item.weight = round(item.weight));
        self.capacity = capacity;
        true
    }

    /// Becomes a lifted cover inequality, if the LP's point suggests a cover. Items that are not binary count as
    /// continuous.
    pub(super) fn lift_cover(&mut self) -> bool {
        let mut others: Vec<Item> = self.items.extract_if(.., |item| item.range != 1.0).collect();
        others.retain(|item| item.weight < 0.0);
        self.make_weights_positive();
        let Some((size, excess)) = self.choose_cover() else { return false };
        self.items[..size].sort_unstable_by(|a, b| b.weight.total_cmp(&a.weight));
        let is_pure = self.continuous_norm == 0.0 && others.is_empty();
        let is_lifted = if is_pure { self.lift_pure_cover(size) } else { self.lift_mixed_cover(size, excess) };
        self.items.extend(others);
        is_lifted
    }

    /// Moves a cover to the front of the items. Returns its size and how far it exceeds the capacity.
    fn choose_cover(&mut self) -> Option<(usize, f64)> {
        let mut used = 0;
        for index in 0..self.items.len() {
            if self.items[index].value > INTERIOR {
                self.items.swap(used, index);
                used += 1;
            }
        }
        let rank = |item: &Item| (item.value > 1.0 - INTERIOR, item.value * item.weight);
        self.items[..used].sort_unstable_by(|a, b| rank(b).0.cmp(&rank(a).0).then(rank(b).1.total_cmp(&rank(a).1)));
        let mut excess = -self.capacity;
        let last = self.items[..used].iter().position(|item| {
            excess += item.weight;
            excess > (MIN_EXCESS * self.capacity).max(self.resolution)
        })?;
        (self.capacity > self.resolution).then_some((last + 1, excess))
    }

    /// The continuous cover with its superadditive lifting (Marchand and Wolsey, 1999). After variable bounds are
    /// substituted, this is the lifted flow cover.
    fn lift_mixed_cover(&mut self, size: usize, excess: f64) -> bool {
        let large = self.items[..size].iter().map(|item| item.weight).take_while(|&weight| weight > excess);
        let sums = running_sums(large);
        if sums.is_empty() {
            return false;
        }
        self.capacity = -excess;
        for item in &mut self.items[..size] {
            item.weight = item.weight.min(excess);
            self.capacity += item.weight;
        }
        for item in &mut self.items[size..] {
            let passed = sums[..sums.len() - 1].partition_point(|&sum| sum <= item.weight);
            item.weight = passed as f64 * excess + (item.weight - sums[passed] + excess).max(0.0);
        }
        true
    }

    /// The cover inequality with the sequence-independent lifting of Letchford and Souli (2019).
    fn lift_pure_cover(&mut self, size: usize) -> bool {
        // Capping the cover's weights at this level makes them sum to the capacity.
        let (mut level, mut uncapped) = (0.0, self.capacity);
        for (index, item) in self.items[..size].iter().enumerate().rev() {
            level = uncapped / (index + 1) as f64;
            if item.weight > level {
                break;
            }
            uncapped -= item.weight;
        }
        let sums = running_sums(self.items[..size].iter().map(|item| item.weight.min(level)));
        let tolerance = WEIGHT_TOLERANCE * self.capacity.max(self.resolution / INTERIOR);
        for (index, item) in self.items.iter_mut().enumerate() {
            let passed = sums.partition_point(|&sum| sum + tolerance < item.weight);
            item.weight = passed.max(usize::from(index < size)) as f64;
        }
        self.capacity = (size - 1) as f64;
        true
    }
}

fn running_sums(weights: impl Iterator<Item = f64>) -> Vec<f64> {
    let sums = weights.scan(0.0, |sum, weight| {
        *sum += weight;
        Some(*sum)
    });
    sums.collect()
}

/// `f64::floor` is a library call on plain x86-64, and this is the separators' inner loop.
fn floor(value: f64) -> f64 {
    /// Every float of this size is whole.
    const WHOLE: f64 = (1_u64 << 52) as f64;
    if value.abs() >= WHOLE {
        return value;
    }
    let truncated = value as i64 as f64;
    truncated - f64::from(truncated > value)
}

#[cfg(test)]
mod tests {
    use proptest::prelude::*;

    use super::*;

    /// The least continuous part that makes a 0-1 point, given as bits by variable, satisfy the row.
    fn overflow(row: &Knapsack, bits: u32) -> f64 {
        let level = |item: &Item| item.sign * (f64::from(bits >> item.variable & 1) - item.origin);
        row.items.iter().map(|item| item.weight * level(item)).sum::<f64>() - row.capacity
    }

    proptest! {
        #![proptest_config(ProptestConfig::with_cases(3000))]
        #[test]
        fn derived_rows_keep_every_feasible_point(
            items in prop::collection::vec((-12..20, 0..=4), 1..7),
            capacity in -5..40_i32,
            is_mixed: bool,
        ) {
            let items = items.iter().enumerate().map(|(variable, &(weight, quarters))| {
                let value = f64::from(quarters) / 4.0;
                Item { variable, sign: 1.0, origin: 0.0, weight: f64::from(weight), value, range: 1.0 }
            });
            let continuous_norm = f64::from(is_mixed);
            let row = Knapsack { items: items.collect(), capacity: capacity.into(), continuous_value: 0.0, continuous_norm, resolution: 1e-6 };
            let (mut rounded, mut lifted) = (row.clone(), row.clone());
            let derived = [rounded.round(None).then_some(rounded), lifted.lift_cover().then_some(lifted)];
            for cut in derived.iter().flatten() {
                for bits in (0..1 << row.items.len()).filter(|&bits| is_mixed || overflow(&row, bits) <= 0.0) {
                    prop_assert!(overflow(cut, bits) <= overflow(&row, bits).max(0.0) + 1e-9, "{cut:?}");
                }
            }
        }
    }
}
