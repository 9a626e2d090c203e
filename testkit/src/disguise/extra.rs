//! The changes that a disguise makes only on request. Each is a bit of the seed above its low 32, so a finding can be
//! shrunk by clearing them one at a time.

use crate::Dice;

/// One optional part of a [`Disguise`](super::Disguise).
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Extra {
    /// Leaves out the restatement of units, order, origin and sense.
    Bare,
    /// Bounds from 1e6 to 1e15 in place of missing ones.
    HugeBounds,
    /// Rows and bounds that a binary switches, with a big-M of up to 1e9.
    Switches,
    /// An equality over binaries with one tiny coefficient.
    TinyCoefficients,
    /// More integer columns than the master's own tree takes.
    ManyIntegers,
    /// More vertices than can be listed.
    ManyVertices,
    /// More scenarios and a dearer recourse than suit a master of copies, so that it turns to Benders cuts.
    ManyScenarios,
    /// More rows in the basis than suit an explicit inverse, too sparse for the dense kernel.
    ManyRows,
    /// So many rows for each column that branch-and-cut lets them wait outside the LP.
    TallRows,
    /// A full block, for the dense kernel of the factorisation.
    DenseRows,
}

impl Extra {
    /// Every extra, with how many in a hundred drawn seeds have it. Padding is dear, and so is rare.
    const SHARES: [(Self, usize); 10] = [
        (Self::Bare, 25),
        (Self::HugeBounds, 45),
        (Self::Switches, 35),
        (Self::TinyCoefficients, 20),
        (Self::ManyIntegers, 15),
        (Self::ManyVertices, 25),
        (Self::ManyScenarios, 8),
        (Self::ManyRows, 8),
        (Self::TallRows, 8),
        (Self::DenseRows, 4),
    ];

    /// The bit of a seed that asks for this.
    pub fn bit(self) -> u64 {
        1 << (u32::BITS + self as u32)
    }

    /// The extras that `seed` asks for.
    pub fn all_in(seed: u64) -> Vec<Self> {
        Self::SHARES.into_iter().map(|pair| pair.0).filter(|extra| seed & extra.bit() != 0).collect()
    }

    /// A seed with some extras.
    pub fn draw_seed(dice: &mut Dice<'_>) -> u64 {
        let seed = dice.seed();
        Self::SHARES.into_iter().filter(|pair| dice.chance(pair.1)).fold(seed, |seed, pair| seed | pair.0.bit())
    }
}
