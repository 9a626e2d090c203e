//! A bit set that is scanned a word at a time, so a sparse pass costs a 64th of a dense one.

use super::entry::refill;

/// The bits in a mask.
pub(crate) const WORD: usize = u64::BITS as usize;

/// A set of small indices.
#[derive(Clone, Debug, Default)]
pub(crate) struct Marks {
    words: Vec<u64>,
}

impl Marks {
    /// Becomes an empty set with room for indices below `len`.
    pub(crate) fn reset(&mut self, len: usize) {
        refill(&mut self.words, len.div_ceil(WORD), 0);
    }

    /// Becomes the set of the indices of the `items` that are members.
    pub(crate) fn assign<T>(&mut self, items: &[T], is_member: impl Fn(&T) -> bool) {
        self.words.clear();
        self.words.extend(items.chunks(WORD).map(|chunk| mask(chunk, &is_member)));
    }

    /// Makes room for indices below `len`.
    pub(crate) fn grow(&mut self, len: usize) {
        if self.words.len() * WORD < len {
            self.words.resize(len.div_ceil(WORD), 0);
        }
    }

    #[inline]
    pub(crate) fn insert(&mut self, index: usize) {
        self.words[index / WORD] |= 1 << (index % WORD);
    }

    #[inline]
    pub(crate) fn set(&mut self, index: usize, member: bool) {
        let word = &mut self.words[index / WORD];
        *word = *word & !(1 << (index % WORD)) | u64::from(member) << (index % WORD);
    }

    #[inline]
    pub(crate) fn contains(&self, index: usize) -> bool {
        self.words[index / WORD] >> (index % WORD) & 1 != 0
    }

    pub(crate) fn is_empty(&self) -> bool {
        self.words.iter().all(|&word| word == 0)
    }

    /// The least member that is at least `from`.
    #[inline]
    pub(crate) fn next(&self, from: usize) -> Option<usize> {
        let mut place = from / WORD;
        let mut word = self.words.get(place)? & u64::MAX << (from % WORD);
        while word == 0 {
            place += 1;
            word = *self.words.get(place)?;
        }
        Some(place * WORD + word.trailing_zeros() as usize)
    }

    /// Visits the members in rising order.
    #[inline]
    pub(crate) fn for_each(&self, mut visit: impl FnMut(usize)) {
        for (place, &word) in self.words.iter().enumerate() {
            set_bits(word).for_each(|bit| visit(place * WORD + bit));
        }
    }

    /// Visits and removes the members in rising order.
    #[inline]
    pub(crate) fn drain(&mut self, mut visit: impl FnMut(usize)) {
        for (place, word) in self.words.iter_mut().enumerate() {
            set_bits(std::mem::take(word)).for_each(|bit| visit(place * WORD + bit));
        }
    }

    /// Removes and returns the greatest member, unless it is less than `least`. All members must be below `end`.
    #[inline]
    pub(crate) fn pop_last_below(&mut self, end: usize, least: usize) -> Option<usize> {
        let words = &mut self.words[..end.div_ceil(WORD)];
        let place = words.iter().rposition(|&word| word != 0)?;
        let bit = words[place].ilog2() as usize;
        (place * WORD + bit >= least).then(|| {
            words[place] ^= 1 << bit;
            place * WORD + bit
        })
    }
}

/// A bit for each of at most [`WORD`] items.
///
/// Filtering through a mask takes no branch, and no store whose address waits on the item before.
#[inline]
pub(crate) fn mask<T>(items: &[T], is_member: impl Fn(&T) -> bool) -> u64 {
    items.iter().rev().fold(0, |word, item| 2 * word + u64::from(is_member(item)))
}

/// The places of the set bits, rising.
#[inline]
pub(crate) fn set_bits(mut word: u64) -> impl Iterator<Item = usize> {
    std::iter::from_fn(move || {
        let bit = (word != 0).then(|| word.trailing_zeros() as usize)?;
        word &= word - 1;
        Some(bit)
    })
}
