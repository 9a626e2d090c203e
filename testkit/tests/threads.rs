//! The answer is the same, bit for bit, on one thread and on two, run after run.

use adaro::families::{Location, LotSizing, UnitCommitment};
use adaro::{Control, Method, Problem, Solution};
use adaro_testkit::properties::two_stage::{options_for, problem_of};
use adaro_testkit::{Dice, generate, seeded_bytes};

/// The result without its times.
fn answer(problem: &Problem, method: Method, threads: usize) -> Result<Solution, adaro::Error> {
    let mut options = options_for(method, Control::default());
    options.threads = threads;
    let mut solution = adaro::solve(problem, &options)?;
    (solution.seconds, solution.verify_seconds) = (0.0, 0.0);
    solution.trace.iter_mut().for_each(|round| round.seconds = 0.0);
    Ok(solution)
}

fn assert_repeatable(problem: &Problem, method: Method, label: &str) {
    let first = answer(problem, method, 1);
    for threads in [2, 1] {
        assert_eq!(answer(problem, method, threads), first, "{label}, {method:?}, {threads} threads");
    }
}

#[test]
fn generated_models() {
    for seed in 0..25 {
        let problem = problem_of(generate::two_stage(&mut Dice::new(&seeded_bytes(seed)))).unwrap();
        for method in [Method::Auto, Method::Ddbd] {
            assert_repeatable(&problem, method, &format!("seed {seed}"));
        }
    }
}

#[test]
fn the_papers_families() {
    let (mut lot_sizing, mut commitment) = (LotSizing::default(), UnitCommitment::default());
    for method in [Method::Ddbd, Method::Dbc] {
        assert_repeatable(&lot_sizing.generate().unwrap(), method, "lot-sizing");
    }
    lot_sizing.locations = 12;
    (commitment.hours, commitment.budget) = (4, Some(3.0));
    for problem in [Location::default().generate(), lot_sizing.generate(), commitment.generate()] {
        let problem = problem.unwrap();
        assert_repeatable(&problem, Method::Auto, &problem.model().name);
    }
}
