//! The ways in which a point of the relaxation breaks integrality or an SOS-1 set.

use super::domain::Bound;
use super::relaxation::Relaxation;
use super::sparse::RAY_ZERO;

/// An integer column or a flag to branch on.
#[derive(Clone, Copy, Debug)]
pub(super) struct Candidate {
    pub(super) variable: usize,
    /// Not whole. For a flag: its member's share of the set's total size.
    pub(super) value: f64,
    /// How far the point is from the down branch and from the up branch.
    pub(super) distances: [f64; 2],
}

impl Candidate {
    fn down(&self) -> Bound {
        Bound::at_most(self.variable, self.value.floor())
    }

    /// The down branch and the up branch, each with its distance.
    pub(super) fn branches(&self) -> [(Bound, f64); 2] {
        [(self.down(), self.distances[0]), (self.down().negated(), self.distances[1])]
    }

    pub(super) fn fraction(&self) -> f64 {
        self.value - self.value.floor()
    }
}

/// Lists what the LP's point breaks by more than `tolerance`. Sets must also hold along its ray, if it has one.
pub(super) fn find(relaxation: &Relaxation, tolerance: f64) -> Vec<Candidate> {
    let Relaxation { problem, domain, lp, .. } = relaxation;
    let values = lp.values();
    let ray = lp.unbounded_ray();
    let mut candidates = Vec::new();
    for &variable in &problem.integers {
        let value = values[variable];
        let fraction = value - value.floor();
        if fraction.min(1.0 - fraction) > tolerance {
            let (lower, upper) = domain.bounds(variable);
            if lower < value && value < upper {
                candidates.push(Candidate { variable, value, distances: [fraction, 1.0 - fraction] });
            }
        }
    }
    let size = |member: usize| match ray {
        Some(ray) if ray[member].abs() > RAY_ZERO => values[member].abs() + 1.0,
        _ => values[member].abs(),
    };
    let first_flag = candidates.len();
    for set in &problem.model.sos1 {
        let nonzero = || set.members().iter().filter(|&&m| size(m) > tolerance && !domain.is_switched_off(m));
        let count = nonzero().count();
        if count < 2 {
            continue;
        }
        let total: f64 = nonzero().map(|&member| size(member)).sum();
        for &member in nonzero() {
            let value = (size(member) / total).clamp(RAY_ZERO, 1.0 - RAY_ZERO);
            candidates.extend(problem.flag(member).map(|variable| Candidate { variable, value, distances: [1.0; 2] }));
            // Both members of a lone pair give the same two LPs.
            if problem.is_lone_pair(set) {
                break;
            }
        }
    }
    if candidates.len() > first_flag {
        candidates.sort_by_key(|candidate| candidate.variable);
        candidates.dedup_by_key(|candidate| candidate.variable);
    }
    candidates
}

/// The unfixed integer columns that the LP has put a hair outside their bounds, which a big coefficient magnifies.
/// One branch of each fixes it at that bound.
pub(super) fn find_strays(relaxation: &Relaxation) -> Vec<Candidate> {
    let Relaxation { problem, domain, lp, .. } = relaxation;
    let strays = problem.integers.iter().filter_map(|&variable| {
        let ((lower, upper), value) = (domain.bounds(variable), lp.values()[variable]);
        let inside = if value < lower { lower + 0.5 } else { upper - 0.5 };
        let is_stray = lower < upper && (value < lower || value > upper);
        is_stray.then_some(Candidate { variable, value: inside, distances: [1.0; 2] })
    });
    strays.collect()
}
