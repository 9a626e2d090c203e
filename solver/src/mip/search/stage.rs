//! How much effort goes into cuts and branching, which grows each time the tree shows that the model needs it.
//!
//! Most models that are solved again and again are easy, and are done before long cuts or trials would pay.

use crate::mip::branching::Trials;

#[derive(Clone, Copy, Debug)]
pub(super) struct Stage {
    /// Cutting at the root ends after this many rounds in a row without progress.
    pub(super) patience: u32,
    pub(super) has_long_cuts: bool,
    pub(super) trials: Trials,
    /// The effort for strong branching, as a share of all other effort.
    pub(super) trial_share: f64,
    /// A plunge goes on for this many nodes whatever their bounds, as staying nearby is cheap.
    pub(super) free_plunge: usize,
}

const STAGES: [Stage; 4] = [
    Stage {
        patience: 2,
        has_long_cuts: false,
        trials: Trials { samples: 1, pivots: 15 },
        trial_share: 0.15,
        free_plunge: 100,
    },
    Stage {
        patience: 5,
        has_long_cuts: true,
        trials: Trials { samples: 2, pivots: 30 },
        trial_share: 0.5,
        free_plunge: 0,
    },
    Stage {
        patience: 8,
        has_long_cuts: true,
        trials: Trials { samples: 3, pivots: 45 },
        trial_share: 0.5,
        free_plunge: 0,
    },
    Stage {
        patience: 11,
        has_long_cuts: true,
        trials: Trials { samples: 4, pivots: 60 },
        trial_share: 0.5,
        free_plunge: 0,
    },
];

impl Stage {
    /// The stage after this many restarts and returns to the root.
    pub(super) fn after(returns: u32) -> Self {
        STAGES[(returns as usize).min(STAGES.len() - 1)]
    }
}
