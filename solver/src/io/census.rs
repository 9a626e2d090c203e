//! A count of the rows and columns of a huge file, so that one past the limit is refused before its model is built.
//!
//! Building costs several times the time and memory. The count may fall short, since the readers keep the limit too.

use std::hash::BuildHasher;

use foldhash::HashSet;
use foldhash::fast::FixedState;

use super::draft::{MAX_DIMENSION, check_room};
use super::message::Error;

/// No usual row or column takes fewer bytes of a file, so a smaller file is spared the count.
pub(super) const LEAST_BYTES: usize = 5 * MAX_DIMENSION;

#[derive(Default)]
pub(super) struct Census {
    rows: usize,
    /// The hash of each name.
    columns: HashSet<u64>,
}

impl Census {
    pub(super) fn add_row(&mut self) -> Result<(), Error> {
        self.rows += 1;
        check_room(self.rows - 1, "rows")
    }

    pub(super) fn add_column(&mut self, name: &str) -> Result<(), Error> {
        self.columns.insert(FixedState::default().hash_one(name));
        check_room(self.columns.len() - 1, "columns")
    }
}

#[cfg(test)]
mod tests {
    use crate::io::dialect::Dialect;
    use crate::io::{lp, mps};

    #[test]
    fn keywords_labels_and_bounds_are_not_counted() {
        let lp =
            "max\n obj: x + y\nsubject to\n a-b: -inf <= x + z <= 3\n y >= 1\nbounds\n x free\n y <= 1\nbin\n z\nend";
        let mps = "ROWS\n N obj\n L a\n* L note\n G b\nCOLUMNS\n m 'MARKER' 'INTORG'\n x a 1\n y a 1\n x b 1\n z b 1\n\
                   RHS\n r a 1\nENDATA";
        for census in [lp::count(lp, Dialect::Common).unwrap(), mps::count(mps).unwrap()] {
            assert_eq!((census.rows, census.columns.len()), (2, 3));
        }
    }
}
