//! Many growable lists in one allocation.

#[derive(Clone, Copy, Debug)]
struct Span {
    start: u32,
    len: u32,
    capacity: u32,
}

/// A list that outgrows its room moves to the end of the pool, so waste is within a constant factor.
#[derive(Clone, Debug, Default)]
pub(crate) struct Lists<T> {
    spans: Vec<Span>,
    pool: Vec<T>,
}

impl<T: Copy + Default> Lists<T> {
    pub(crate) fn with_capacity(lists: usize, items: usize) -> Self {
        Self { spans: Vec::with_capacity(lists), pool: Vec::with_capacity(items) }
    }

    /// Becomes one empty list for each of `capacities`.
    pub(crate) fn reset(&mut self, capacities: impl Iterator<Item = usize>) {
        let mut end = 0;
        self.spans.clear();
        self.spans.extend(capacities.map(|capacity| {
            let start = end;
            end += capacity as u32;
            Span { start, len: 0, capacity: capacity as u32 }
        }));
        self.pool.resize(end as usize, T::default());
    }

    pub(crate) fn clear(&mut self) {
        self.spans.clear();
        self.pool.clear();
    }

    pub(crate) fn num_lists(&self) -> usize {
        self.spans.len()
    }

    #[inline]
    pub(crate) fn len(&self, list: usize) -> usize {
        self.spans[list].len as usize
    }

    #[inline]
    pub(crate) fn get(&self, list: usize) -> &[T] {
        let Span { start, len, .. } = self.spans[list];
        &self.pool[start as usize..start as usize + len as usize]
    }

    #[inline]
    pub(crate) fn get_mut(&mut self, list: usize) -> &mut [T] {
        let Span { start, len, .. } = self.spans[list];
        &mut self.pool[start as usize..start as usize + len as usize]
    }

    pub(crate) fn push_list(&mut self, items: impl IntoIterator<Item = T>) {
        let start = self.pool.len() as u32;
        self.pool.extend(items);
        let len = self.pool.len() as u32 - start;
        self.spans.push(Span { start, len, capacity: len });
    }

    #[inline]
    pub(crate) fn push(&mut self, list: usize, item: T) {
        if self.spans[list].len == self.spans[list].capacity {
            self.relocate(list);
        }
        let span = &mut self.spans[list];
        self.pool[(span.start + span.len) as usize] = item;
        span.len += 1;
    }

    #[cold]
    fn relocate(&mut self, list: usize) {
        let span = &mut self.spans[list];
        let start = self.pool.len();
        self.pool.extend_from_within(span.start as usize..(span.start + span.len) as usize);
        span.start = start as u32;
        span.capacity = 2 * span.len + 2;
        self.pool.resize(start + span.capacity as usize, T::default());
    }

    /// Removes and returns the first item that `matches`; the last item takes its place.
    #[inline]
    pub(crate) fn take(&mut self, list: usize, matches: impl Fn(T) -> bool) -> Option<T> {
        let items = self.get_mut(list);
        let place = items.iter().position(|&item| matches(item))?;
        let item = items[place];
        items[place] = items[items.len() - 1];
        self.spans[list].len -= 1;
        Some(item)
    }

    pub(crate) fn clear_list(&mut self, list: usize) {
        self.spans[list].len = 0;
    }
}
