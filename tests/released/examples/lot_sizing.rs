//! Capacitated lot-sizing, from the generator: how the methods compare, and whether each one's plan is really robust.

use adaro::families::LotSizing;
use adaro::{Method, Options};

fn main() -> Result<(), adaro::Error> {
    let mut family = LotSizing::default();
    family.seed = 2;
    let problem = family.generate()?;

    for method in [Method::Auto, Method::Ddbd, Method::Ccg, Method::Affine] {
        let mut options = Options::default();
        options.method = method;
        let solution = adaro::solve(&problem, &options)?;
        print!("{:7} {:11}", method.name(), solution.status.name());

        let check = solution.first_stage.map(|plan| adaro::check(&problem, &plan, &Options::default())).transpose()?;
        match check.map(|check| (check.objective, check.worst_case)) {
            Some((Some(cost), _)) => println!("its plan costs at most {cost:.4}"),
            Some((None, Some(demands))) => println!("its plan cannot meet the demands {demands:.2?}"),
            _ => println!("it has no plan to check"),
        }
    }
    Ok(())
}
