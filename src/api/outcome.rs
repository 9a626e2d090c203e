//! What a plan really costs in its worst case, found anew and held against what the run has proved.

use std::time::Duration;

use adaro_solver::{Control, Stop};

use super::respond;
use crate::prepare::Means;
use crate::{Options, Problem, Status};

/// A run that is cut short has this long to price its worst case, unless it has too many nonzeros to be set up in time.
const GRACE: Duration = Duration::from_millis(100);
const GRACE_SIZE: usize = 200_000;
/// The two prices may differ by the gap, and by this share for rounding.
const AGREEMENT: f64 = 1e-6;

/// A plan and its worst case, with what is proved of its cost there. All are in the user's units.
pub(super) struct Claim<'a> {
    pub(super) plan: &'a [f64],
    pub(super) scenario: &'a [f64],
    /// It does no better than this,
    pub(super) at_best: Option<f64>,
    /// and no worse than this.
    pub(super) at_worst: Option<f64>,
}

/// A cost, and the recourse that has it.
type Outcome = (Option<f64>, Option<Vec<f64>>);

/// The outcome that the run has `found`, or else a new one if there is time. [`Stop::Numerical`] if it refutes the claim.
pub(super) fn worst_outcome(
    problem: &Problem,
    claim: &Claim<'_>,
    found: Outcome,
    options: &Options,
    means: &Means,
) -> Result<Outcome, Stop> {
    let is_worse = |a: Option<f64>, b: Option<f64>| {
        let allowed = |size: f64| (options.gap + AGREEMENT) * size.max(1.0);
        a.zip(b).is_some_and(|(a, b)| problem.sense().sign() * (a - b) > allowed(a.abs().max(b.abs())))
    };
    if found.1.is_some() {
        // It need not be the best recourse, so it may cost more than the claim.
        return if is_worse(claim.at_best, found.0) { Err(Stop::Numerical) } else { Ok(found) };
    }
    let size: usize = problem.model().rows.iter().map(|row| row.entries.len()).sum();
    let control = match means.control.poll() {
        Ok(()) => means.control.clone(),
        Err(_) if size <= GRACE_SIZE => Control::default().with_time_limit(GRACE),
        Err(_) => return Ok(found),
    };
    let options = Options { time_limit: None, memory_limit: None, control, ..options.clone() };
    let Ok(reply) = respond(problem, claim.plan, claim.scenario, &options) else { return Ok(found) };
    let is_refuted = match reply.status {
        Status::Infeasible => claim.at_worst.is_some(),
        Status::Unbounded => claim.at_best.is_some(),
        _ => is_worse(reply.objective, claim.at_worst) || is_worse(claim.at_best, reply.objective),
    };
    if is_refuted { Err(Stop::Numerical) } else { Ok((reply.objective, reply.recourse)) }
}

#[cfg(test)]
mod tests {
    use adaro_solver::Stop;

    use super::{Claim, worst_outcome};
    use crate::prepare::Means;
    use crate::{Builder, Options};

    #[test]
    fn a_claim_that_the_true_cost_refutes_is_refused() {
        let mut model = Builder::new();
        let (need, bought) = (model.uncertain("need", 0.0..=4.0), model.recourse("bought", 0.0..=3.0));
        model.constrain("served", bought.at_least(need));
        model.minimize(5.0 * bought);
        let (problem, options) = (model.build().unwrap(), Options::default());
        let means = Means::new(&options).unwrap();
        let outcome = |need: f64, at_best, at_worst| {
            let claim = Claim { plan: &[], scenario: &[need], at_best, at_worst };
            worst_outcome(&problem, &claim, (None, None), &options, &means).map(|outcome| outcome.0)
        };
        assert_eq!(outcome(2.0, Some(10.0), Some(10.0)), Ok(Some(10.0)));
        assert_eq!(outcome(2.0, Some(10.1), None), Err(Stop::Numerical));
        assert_eq!(outcome(2.0, None, Some(9.9)), Err(Stop::Numerical));
        assert_eq!(outcome(4.0, None, Some(99.0)), Err(Stop::Numerical));
        assert_eq!(outcome(4.0, None, None), Ok(None));

        let claim = Claim { plan: &[], scenario: &[2.0], at_best: Some(10.0), at_worst: Some(10.0) };
        let found =
            |bought: f64| worst_outcome(&problem, &claim, (Some(5.0 * bought), Some(vec![bought])), &options, &means);
        assert_eq!(found(3.0), Ok((Some(15.0), Some(vec![3.0]))));
        assert_eq!(found(1.99), Err(Stop::Numerical));
    }
}
