//! Triangular solves, dense or hyper-sparse.
//!
//! Vectors are held in pivot order, so a bit set of the touched places yields them in the order of elimination.
//! That serves the end of the graph search of Gilbert and Peierls (1988) at a lower cost for each entry.

use std::ops::Range;

use crate::sparse::{Chains, Compressed, DROP_TOLERANCE, Entry, Marks, Packed};

/// The vector being solved for. It is all zero between solves.
///
/// Methods with `SPARSE` set keep every nonzero marked; the others ignore the marks.
#[derive(Clone, Debug, Default)]
pub(super) struct Sweep {
    values: Vec<f64>,
    marks: Marks,
}

/// The work of visiting a nonzero, apart from its line's entries.
const VISIT_WORK: usize = 6;

/// The work of following a link of a chain.
const LINK_WORK: usize = 3;

#[inline]
fn scatter<const SPARSE: bool>(values: &mut [f64], marks: &mut Marks, factor: f64, entries: &[Entry]) {
    for entry in entries {
        values[entry.index()] += factor * entry.value;
        if SPARSE {
            marks.insert(entry.index());
        }
    }
}

impl Sweep {
    #[inline]
    pub(super) fn grow(&mut self, len: usize) {
        if self.values.len() < len {
            self.values.resize(len, 0.0);
            self.marks.grow(len);
        }
    }

    #[inline]
    pub(super) fn values(&self) -> &[f64] {
        &self.values
    }

    /// Adds `entries`, whose indices `place_of` translates.
    #[inline]
    pub(super) fn load<const SPARSE: bool>(&mut self, entries: &[Entry], place_of: &[u32]) {
        for entry in entries {
            let place = place_of[entry.index()] as usize;
            self.values[place] += entry.value;
            if SPARSE {
                self.marks.insert(place);
            }
        }
    }

    #[inline]
    pub(super) fn set<const SPARSE: bool>(&mut self, place: usize, value: f64) {
        let is_nonzero = value.abs() > DROP_TOLERANCE;
        self.values[place] = if is_nonzero { value } else { 0.0 };
        if SPARSE {
            self.marks.set(place, is_nonzero);
        }
    }

    #[inline]
    pub(super) fn add_multiple<const SPARSE: bool>(&mut self, factor: f64, entries: &[Entry]) {
        scatter::<SPARSE>(&mut self.values, &mut self.marks, factor, entries);
    }

    /// Eliminates `places` in rising order, in place. `divide` applies a place's pivot. Returns the work.
    #[inline]
    pub(super) fn forward<const SPARSE: bool>(
        &mut self,
        lines: &Compressed,
        places: Range<usize>,
        divide: impl Fn(usize, f64) -> f64,
    ) -> usize {
        let values = &mut self.values[..];
        let mut work = if SPARSE { places.len() / 64 } else { places.len() };
        let mut place = places.start;
        loop {
            if SPARSE {
                place = self.marks.next(place).unwrap_or(places.end);
            }
            if place >= places.end {
                return work;
            }
            let value = divide(place, values[place]);
            if value.abs() > DROP_TOLERANCE {
                values[place] = value;
                let line = lines.line(place);
                scatter::<SPARSE>(values, &mut self.marks, -value, line);
                work += VISIT_WORK + line.len();
            } else {
                values[place] = 0.0;
            }
            place += 1;
        }
    }

    /// Like a sparse [`forward`](Self::forward) over all places, adding `sign` times the lines that `chains` hold.
    #[inline]
    pub(super) fn forward_by_chains(
        &mut self,
        chains: &Chains,
        sign: f64,
        divide: impl Fn(usize, f64) -> f64,
    ) -> usize {
        let (mut from, mut work) = (0, self.values.len() / 64);
        while let Some(place) = self.marks.next(from) {
            from = place + 1;
            let value = divide(place, self.values[place]);
            self.set::<true>(place, value);
            work += LINK_WORK;
            if value.abs() > DROP_TOLERANCE {
                for entry in chains.across(place) {
                    self.values[entry.index()] += sign * value * entry.value;
                    self.marks.insert(entry.index());
                    work += LINK_WORK;
                }
            }
        }
        work
    }

    /// Eliminates all places in falling order, and moves each to `result` at its `index`. Returns the work.
    ///
    /// The lines before `first_line` must be empty. They are often most of the basis, and need no branch.
    #[inline]
    pub(super) fn backward<const SPARSE: bool>(
        &mut self,
        lines: &Compressed,
        first_line: usize,
        divide: impl Fn(usize, f64) -> f64,
        index: &[u32],
        result: &mut Packed,
    ) -> usize {
        let len = lines.num_lines();
        let (values, marks, index) = (&mut self.values[..len], &mut self.marks, &index[..len]);
        let mut work = if SPARSE { len / 32 } else { len };
        let mut place = len;
        loop {
            if SPARSE {
                place = marks.pop_last_below(place, first_line).map_or(0, |last| last + 1);
            }
            if place <= first_line {
                break;
            }
            place -= 1;
            let value = divide(place, std::mem::take(&mut values[place]));
            if value.abs() > DROP_TOLERANCE {
                result.push(index[place] as usize, value);
                let line = lines.line(place);
                scatter::<SPARSE>(values, marks, -value, line);
                work += VISIT_WORK + line.len();
            }
        }
        if SPARSE {
            marks.drain(|place| {
                let value = divide(place, std::mem::take(&mut values[place]));
                if value.abs() > DROP_TOLERANCE {
                    result.push(index[place] as usize, value);
                }
            });
        } else {
            let rest = &mut values[..first_line];
            rest.iter_mut().enumerate().for_each(|(place, value)| *value = divide(place, *value));
            result.gather(rest, DROP_TOLERANCE, |place| index[place] as usize);
            rest.fill(0.0);
        }
        work + result.len()
    }

    /// Copies the nonzeros among the first `len` places.
    #[inline]
    pub(super) fn copy_to<const SPARSE: bool>(&self, len: usize, copy: &mut Packed) {
        copy.reset(len);
        if SPARSE {
            self.marks.for_each(|place| copy.push_if(self.values[place] != 0.0, place, self.values[place]));
        } else {
            copy.gather(&self.values[..len], 0.0, |place| place);
        }
    }

    /// Zeroes the vector after sparse operations.
    pub(super) fn clear_marked(&mut self) {
        self.marks.drain(|place| self.values[place] = 0.0);
    }
}
