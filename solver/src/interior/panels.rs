//! The shape of LDL' factors: runs of columns with one pattern, each stored as a dense block.
//!
//! Panels are listed by their level in the elimination tree, so those of one level need nothing from each other.

use std::ops::Range;

use faer::sparse::linalg::cholesky::supernodal::SymbolicSupernodalCholesky;

/// Wider supernodes are split, which lets threads share them. Dense products are near their full speed by then.
const MAX_WIDTH: usize = 96;

/// A block of the factors, stored by columns. It has D on its diagonal, and L below.
#[derive(Clone, Debug)]
pub(super) struct Panel {
    /// Its first column, in the order of elimination.
    pub(super) start: usize,
    pub(super) width: usize,
    /// Its place among the values of the factors.
    pub(super) values: Range<usize>,
    /// Zero for a leaf, and otherwise above that of every panel that updates it.
    pub(super) level: usize,
    rows: Range<usize>,
}

impl Panel {
    pub(super) fn columns(&self) -> Range<usize> {
        self.start..self.start + self.width
    }

    pub(super) fn height(&self) -> usize {
        self.rows.len()
    }
}

#[derive(Debug, Default)]
pub(super) struct Panels {
    pub(super) list: Vec<Panel>,
    rows: Vec<u32>,
    /// The panel of each column.
    pub(super) owners: Vec<u32>,
}

impl Panels {
    pub(super) fn new(symbolic: &SymbolicSupernodalCholesky<usize>) -> Self {
        let mut panels = Self { list: Vec::new(), rows: Vec::new(), owners: vec![0; symbolic.nrows()] };
        for (index, (&begin, &end)) in symbolic.supernode_begin().iter().zip(symbolic.supernode_end()).enumerate() {
            let first_row = panels.rows.len();
            let below = symbolic.supernode(index).pattern().iter().copied();
            panels.rows.extend((begin..end).chain(below).map(|row| row as u32));
            let width = (end - begin).div_ceil((end - begin).div_ceil(MAX_WIDTH));
            for start in (begin..end).step_by(width) {
                let rows = first_row + start - begin..panels.rows.len();
                panels.list.push(Panel { start, width: width.min(end - start), values: 0..0, level: 0, rows });
            }
        }
        panels.sort_by_level();
        panels
    }

    fn sort_by_level(&mut self) {
        self.find_owners();
        for index in 0..self.list.len() {
            let panel = &self.list[index];
            if let Some(&row) = self.rows(panel).get(panel.width) {
                let level = panel.level + 1;
                let parent = &mut self.list[self.owners[row as usize] as usize];
                parent.level = parent.level.max(level);
            }
        }
        self.list.sort_by_key(|panel| panel.level);
        self.find_owners();
        let mut end = 0;
        for panel in &mut self.list {
            panel.values = end..end + panel.width * panel.height();
            end = panel.values.end;
        }
    }

    fn find_owners(&mut self) {
        for (index, panel) in self.list.iter().enumerate() {
            self.owners[panel.columns()].fill(index as u32);
        }
    }

    /// A panel's rows, rising. The first are its own columns.
    pub(super) fn rows(&self, panel: &Panel) -> &[u32] {
        &self.rows[panel.rows.clone()]
    }

    pub(super) fn num_values(&self) -> usize {
        self.list.last().map_or(0, |panel| panel.values.end)
    }
}
