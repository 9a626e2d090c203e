//! The worst `u` for a given plan: what is asked of the two oracles, and the choice between them.

use adaro_solver::Stop;

use super::Setting;
use super::answer::Answerer;
use super::{cells, mixtures};
use crate::Part;
use crate::adversary::Finding;
use crate::gate::Scenario;

/// The share of the gap that the price of one scenario may be off by. The rest is room for a proof around it.
const POINT_SHARE: f64 = 0.9;

/// How well a plan's worst case is wanted.
#[derive(Clone, Copy)]
pub(super) struct Aim {
    /// A proof that the plan costs no more than this is enough.
    pub(super) floor: f64,
    /// So is a scenario that costs this much.
    pub(super) ceiling: f64,
    /// The effort that may still be spent once a scenario costs more than `floor`.
    pub(super) patience: u64,
    /// Otherwise the worst case is wanted to this relative gap, of at least `unit`.
    pub(super) gap: f64,
    pub(super) unit: f64,
    /// Or to this share of the amount by which it exceeds `floor`, if that is more.
    pub(super) roughness: f64,
}

impl Aim {
    pub(super) fn exact(setting: Setting<'_>, gap: f64) -> Self {
        let unit = setting.form.units.cost.abs();
        Self { floor: f64::NEG_INFINITY, ceiling: f64::INFINITY, patience: u64::MAX, gap, unit, roughness: 0.0 }
    }

    fn room(self, cost: f64) -> f64 {
        let by_gap = self.gap * (1.0 - 1e-6) * (cost.abs() / (1.0 + self.gap)).max(self.unit);
        if cost.is_finite() { by_gap.max(self.rough_room(cost)) } else { 0.0 }
    }

    fn rough_room(self, cost: f64) -> f64 {
        if (cost - self.floor).is_finite() { self.roughness * (cost - self.floor).max(0.0) } else { 0.0 }
    }

    /// What must be proved, once some scenario is known to cost at least `worst`.
    pub(super) fn threshold(self, worst: f64) -> f64 {
        self.floor.max(worst + self.room(worst))
    }

    /// A scenario with a recourse at this cost, a little under the threshold, needs no better one.
    pub(super) fn enough(self, worst: f64) -> f64 {
        self.threshold(worst) - (1.0 - POINT_SHARE) * self.room(worst.max(self.floor))
    }

    /// The relative gap to which a costlier scenario is priced.
    pub(super) fn point_gap(self) -> f64 {
        0.99 * POINT_SHARE * self.gap / (1.0 + 2.0 * self.gap)
    }
}

/// Keeps what one plan can teach about the next.
pub(super) struct Adversary<'a> {
    pub(super) setting: Setting<'a>,
    pub(super) answerer: Answerer<'a>,
    /// How many more tries at one pattern for several scenarios may fail.
    pub(super) sharing_credit: u32,
    /// The effort spent outside the answerer.
    pub(super) work: u64,
}

impl<'a> Adversary<'a> {
    pub(super) fn new(setting: Setting<'a>) -> Self {
        Self { setting, answerer: Answerer::new(setting), sharing_credit: 3, work: 0 }
    }

    /// The effort so far.
    pub(super) fn work(&self) -> u64 {
        self.work + self.answerer.work()
    }

    /// Looks at the plan `x`, from `starts`, of which there must be one. The cost of each scenario in `finding` is a
    /// proved lower limit. It holds what is known also after a stop.
    pub(super) fn examine(
        &mut self,
        x: &[f64],
        aim: Aim,
        starts: &[Scenario],
        finding: &mut Finding,
    ) -> Result<(), Stop> {
        let (part, outcome) = if self.setting.form.has_only_uncertain_costs() {
            (Part::Mixtures, mixtures::examine(self.setting, x, aim, &starts[0], finding, &mut self.work))
        } else {
            (Part::Cells, cells::examine(self, x, aim, starts, finding))
        };
        self.setting.means.tally.note_turn(part, finding.proved_cost.is_some());
        outcome
    }
}
