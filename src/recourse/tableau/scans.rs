//! The two searches of a dual pivot. Each first tests a whole chunk without branching, since most hold no candidate.

use crate::support::lp;

const CHUNK: usize = 8;
const MIN_PIVOT: f64 = 1e-7;
/// Every move is taken to cost this much more, so that of two free ones the larger pivot wins.
const LEAST_PRICE: f64 = 1e-9;

type Bounds<'b> = (&'b [f64], &'b [f64]);

/// The whole chunks of `line`.
fn chunks(line: &[f64]) -> &[[f64; CHUNK]] {
    line.as_chunks().0
}

/// The value that lies farthest outside its bounds, if any does.
pub(super) fn most_violated(values: &[f64], (lower, upper): Bounds<'_>) -> Option<usize> {
    let (mut worst, mut largest) = (None, lp::RECOURSE_TOLERANCE);
    let mut look_at = |range: std::ops::Range<usize>| {
        for at in range {
            let miss = (lower[at] - values[at]).max(values[at] - upper[at]);
            if miss > largest {
                (worst, largest) = (Some(at), miss);
            }
        }
    };
    for (index, (values, (lower, upper))) in
        chunks(values).iter().zip(chunks(lower).iter().zip(chunks(upper))).enumerate()
    {
        let misses = |at: usize| {
            (lower[at] - values[at] > lp::RECOURSE_TOLERANCE) | (values[at] - upper[at] > lp::RECOURSE_TOLERANCE)
        };
        if (0..CHUNK).fold(false, |any, at| any | misses(at)) {
            look_at(index * CHUNK..(index + 1) * CHUNK);
        }
    }
    look_at(values.len() - values.len() % CHUNK..values.len());
    worst
}

/// The slot that moves a row with these `rates` in `direction` at the least price, of those that have room to.
pub(super) fn cheapest_move(
    rates: &[f64],
    direction: f64,
    prices: &[f64],
    values: &[f64],
    (lower, upper): Bounds<'_>,
) -> Option<usize> {
    let (mut best, mut least) = (None, f64::MAX);
    let mut look_at = |range: std::ops::Range<usize>, least: &mut f64| {
        for at in range {
            let rate = direction * rates[at];
            let (price, room) =
                if rate > 0.0 { (prices[at], upper[at] - values[at]) } else { (-prices[at], values[at] - lower[at]) };
            let price = price.max(0.0) + LEAST_PRICE;
            if (rate.abs() > MIN_PIVOT) & (room > 0.0) & (price < *least * rate.abs()) {
                (best, *least) = (Some(at), price / rate.abs());
            }
        }
    };
    let bounds = chunks(lower).iter().zip(chunks(upper));
    let slots = chunks(rates).iter().zip(chunks(prices)).zip(chunks(values)).zip(bounds);
    for (index, (((rates, prices), values), (lower, upper))) in slots.enumerate() {
        let is_better = |at: usize| {
            let rate = direction * rates[at];
            let rises = (rate > MIN_PIVOT) & (values[at] < upper[at]) & (prices[at] < least * rate);
            let falls = (rate < -MIN_PIVOT) & (values[at] > lower[at]) & (prices[at] > least * rate);
            rises | falls
        };
        if (0..CHUNK).fold(false, |any, at| any | is_better(at)) {
            look_at(index * CHUNK..(index + 1) * CHUNK, &mut least);
        }
    }
    look_at(rates.len() - rates.len() % CHUNK..rates.len(), &mut least);
    best
}
