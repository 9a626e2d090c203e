//! A good_lp model, solved by this crate: pack the most valuable load of whole crates and loose grain.

use adaro_solver::good_lp::adaro;
use good_lp::{ResolutionError, Solution, SolverModel, constraint, variable, variables};

/// The crates, the grain, and what they are worth.
fn pack(capacity: f64) -> Result<[f64; 3], ResolutionError> {
    let mut variables = variables!();
    let crates = variables.add(variable().integer().min(1).name("whole crates"));
    let grain = variables.add(variable().clamp(0, 2));
    let worth = 7 * crates + 2 * grain + 1;
    let best = variables.maximise(&worth).using(adaro).with(constraint!(3 * crates + grain <= capacity)).solve()?;
    Ok([best.value(crates), best.value(grain), best.eval(worth)])
}

fn main() -> Result<(), ResolutionError> {
    let [crates, grain, worth] = pack(10.5)?;
    println!("{crates} crates and {grain} of grain are worth {worth}");
    Ok(())
}

#[test]
fn values_keep_their_precision_and_failures_their_kind() {
    use good_lp::WithTimeLimit;

    let [crates, grain, worth] = pack(10.123456789).unwrap();
    assert!(crates == 3.0 && (grain - 1.123456789).abs() < 1e-9 && (worth - 24.246913578).abs() < 1e-8);
    assert_eq!(pack(2.0), Err(ResolutionError::Infeasible));
    assert!(matches!(pack(f64::NAN), Err(ResolutionError::Str(_))));

    variables! { free: x; }
    assert_eq!(free.clone().maximise(x).using(adaro).solve().err(), Some(ResolutionError::Unbounded));
    let stopped = free.maximise(x).using(adaro).with(constraint!(x == 2)).with_time_limit(0).solve();
    assert!(matches!(stopped, Err(ResolutionError::Str(_))));
}
