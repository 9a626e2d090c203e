//! Unit commitment on the IEEE 14-bus system, from the generator, with a time limit and progress reports.

use std::time::Duration;

use adaro::families::UnitCommitment;
use adaro::{Options, Stage};

fn main() -> Result<(), Box<dyn std::error::Error>> {
    let mut family = UnitCommitment::default();
    family.hours = 12;
    family.budget = Some(3.0);
    let problem = family.generate()?;

    let mut options = Options::default();
    options.time_limit = Some(Duration::from_secs(60));
    options.on_progress(|progress| {
        if let Some(bound) = progress.round.bound {
            eprintln!(
                "round {}, {}: no plan costs less than {bound:.0}",
                progress.round.iteration,
                progress.phase.name()
            );
        }
    });
    let solution = adaro::solve(&problem, &options)?;
    let cost = solution.objective.ok_or("no plan is proved")?;
    println!("{}, with a worst-case cost of {cost:.2}", solution.status.name());

    let plan: Vec<(&str, f64)> = problem.names(Stage::First).zip(solution.first_stage.unwrap_or_default()).collect();
    for bus in [1, 2, 3, 6, 8] {
        let hours = plan.iter().filter(|(name, _)| name.starts_with(&format!("on{bus}_")));
        let schedule: String = hours.map(|&(_, on)| if on > 0.5 { '#' } else { '.' }).collect();
        println!("generator at bus {bus}: {schedule}");
    }
    Ok(())
}
