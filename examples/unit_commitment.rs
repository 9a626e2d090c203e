//! Unit commitment on the IEEE 14-bus system, from the generator, with a time limit and progress reports.

use std::time::Duration;

use adaro::families::UnitCommitment;
use adaro::{Options, Stage};

fn main() -> Result<(), adaro::Error> {
    let mut family = UnitCommitment::default();
    family.hours = 12;
    family.budget = Some(3.0);
    let problem = family.generate()?;

    let mut options = Options::default();
    options.time_limit = Some(Duration::from_secs(60));
    options.on_progress(|progress| {
        let round = progress.round;
        eprintln!("round {}, {}: bound {:.0?}", round.iteration, progress.phase.name(), round.bound);
    });
    let solution = adaro::solve(&problem, &options)?;
    println!("{}, with a worst-case cost of {:.2?}", solution.status.name(), solution.objective);

    let plan: Vec<(&str, f64)> = problem.names(Stage::First).zip(solution.first_stage.unwrap_or_default()).collect();
    for bus in [1, 2, 3, 6, 8] {
        let hours = plan.iter().filter(|(name, _)| name.starts_with(&format!("on{bus}_")));
        let schedule: String = hours.map(|&(_, on)| if on > 0.5 { '#' } else { '.' }).collect();
        println!("generator at bus {bus}: {schedule}");
    }
    Ok(())
}
