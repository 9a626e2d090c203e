//! Which uncertain columns each recourse column may depend on.

use adaro_solver::{Control, Stop};

use super::active_set::ActiveSet;
use super::constraints::Constraints;
use crate::form::Link;
use crate::set::UncertaintySet;
use crate::support::Pace;

/// The most entries that are listed on the way to one support, about 130 MB.
const MAX_ENTRIES: usize = 16_000_000;
/// The effort of a first rule LP, for each square of a block's number of coefficients.
const WORK_PER_SQUARE: u64 = 150;

/// For each `y`, the uncertain columns of its rule, ascending.
#[derive(Clone, PartialEq)]
pub(crate) struct Support(pub(super) Vec<Vec<usize>>);

impl Support {
    /// Each `y` depends on the `u` that share a row with it. If that would take too much memory, on none.
    pub(crate) fn narrowest(constraints: &Constraints, control: &Control) -> Result<Self, Stop> {
        let support = Self::from_rows(constraints, &own_columns(constraints), &mut Unions::new(control));
        unless_too_large(support, || Self(vec![Vec::new(); constraints.bounds.len()]))
    }

    /// One more hop: each `y` also depends on whatever the other moving columns of its tight rows depend on.
    /// If that would take too much memory, the support stays as it is.
    pub(crate) fn widened(
        &self,
        constraints: &Constraints,
        active: &ActiveSet,
        control: &Control,
    ) -> Result<Self, Stop> {
        unless_too_large(self.hop(constraints, active, &mut Unions::new(control)), || self.clone())
    }

    /// The number of coefficients in the rules of the moving columns.
    pub(crate) fn size(&self, active: &ActiveSet) -> usize {
        self.of_moving(active).map(Vec::len).sum()
    }

    /// A rough guess at the effort of the first rule LP, whose cost grows with the square of each block's share.
    pub(crate) fn root_work(&self, set: &UncertaintySet, active: &ActiveSet) -> u64 {
        let mut sizes = vec![0_u64; set.blocks.len()];
        self.of_moving(active).flatten().for_each(|&at| sizes[set.place[at].0] += 1);
        let work = |size: &u64| size.saturating_pow(2).saturating_mul(WORK_PER_SQUARE);
        sizes.iter().map(work).fold(0, u64::saturating_add)
    }

    /// For each block, whether some moving `y` depends on all of its columns.
    pub(super) fn whole_blocks(&self, set: &UncertaintySet, active: &ActiveSet) -> Vec<bool> {
        let (mut is_whole, mut counts) = (vec![false; set.blocks.len()], vec![0; set.blocks.len()]);
        for support in self.of_moving(active) {
            let blocks = || support.iter().map(|&at| set.place[at].0);
            blocks().for_each(|block| counts[block] += 1);
            for block in blocks() {
                is_whole[block] |= std::mem::take(&mut counts[block]) == set.blocks[block].columns.len();
            }
        }
        is_whole
    }

    fn of_moving(&self, active: &ActiveSet) -> impl Iterator<Item = &Vec<usize>> {
        self.0.iter().zip(&active.rest).filter(|pair| pair.1.is_none()).map(|pair| pair.0)
    }

    fn hop(&self, constraints: &Constraints, active: &ActiveSet, unions: &mut Unions<'_>) -> Result<Self, Stop> {
        let mut rows = own_columns(constraints);
        for (index, row) in rows.iter_mut().enumerate() {
            if index != Constraints::COST && active.is_tight[index] {
                let moving = constraints.list[index].recourse.iter().filter(|entry| active.rest[entry.0].is_none());
                *row = unions.of(moving.map(|entry| &self.0[entry.0]).chain([&*row]))?;
            }
        }
        Self::from_rows(constraints, &rows, unions)
    }

    /// Each `y` that is not fixed depends on all that `rows` lists for the constraints that hold it.
    fn from_rows(constraints: &Constraints, rows: &[Vec<usize>], unions: &mut Unions<'_>) -> Result<Self, Stop> {
        let columns = constraints.columns.iter().zip(&constraints.bounds);
        let supports = columns.map(|(entries, (lower, upper))| {
            unions.of(entries.iter().filter(|_| lower < upper).map(|entry| &rows[entry.0]))
        });
        supports.collect::<Result<_, _>>().map(Self)
    }
}

/// For each constraint but the cost, the uncertain columns that it holds.
pub(super) fn own_columns(constraints: &Constraints) -> Vec<Vec<usize>> {
    let of_link = |link: &Link| {
        link.uncertain.iter().map(|entry| entry.0).chain(link.products.iter().map(|term| term.uncertain)).collect()
    };
    let mut rows: Vec<Vec<usize>> = constraints.list.iter().map(|constraint| of_link(&constraint.link)).collect();
    rows[Constraints::COST].clear();
    rows
}

fn unless_too_large(support: Result<Support, Stop>, fallback: impl FnOnce() -> Support) -> Result<Support, Stop> {
    support.or_else(|stop| if stop == Stop::MethodLimit { Ok(fallback()) } else { Err(stop) })
}

/// Forms unions of lists of indices, within the limits on time and memory.
pub(super) struct Unions<'a> {
    control: &'a Control,
    pace: Pace,
    /// All false between unions.
    is_member: Vec<bool>,
    entries: usize,
}

impl<'a> Unions<'a> {
    pub(super) fn new(control: &'a Control) -> Self {
        Self { control, pace: Pace::default(), is_member: Vec::new(), entries: 0 }
    }

    /// The members of `parts`, ascending. Ends with [`Stop::MethodLimit`] once all unions together are too large.
    pub(super) fn of<'p>(&mut self, parts: impl Iterator<Item = &'p Vec<usize>>) -> Result<Vec<usize>, Stop> {
        let mut members = Vec::new();
        for part in parts {
            self.pace.advance(self.control, 1 + part.len())?;
            for &index in part {
                if index >= self.is_member.len() {
                    self.is_member.resize(index + 1, false);
                }
                if !std::mem::replace(&mut self.is_member[index], true) {
                    members.push(index);
                }
            }
        }
        members.iter().for_each(|&index| self.is_member[index] = false);
        members.sort_unstable();
        members.shrink_to_fit();
        self.entries += members.len();
        if self.entries > MAX_ENTRIES { Err(Stop::MethodLimit) } else { Ok(members) }
    }
}
