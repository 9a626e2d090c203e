//! Each search of a hard master on small models with binary plans, against checking every plan.

use adaro::{Builder, Domain, Expression, Options, Part, Problem, Route, Status, check, solve, sum};

/// A whole number below `count`, which is the same for the same arguments.
fn draw(seed: usize, place: usize, count: usize) -> f64 {
    let mixed = (seed as u64 * 1009 + place as u64 + 1).wrapping_mul(0x9e37_79b9_7f4a_7c15);
    (((mixed ^ mixed >> 31).wrapping_mul(0xbf58_476d_1ce4_e5b9) >> 33) % count as u64) as f64
}

/// Four jobs in three rooms that are alike, of which two run long. Overtime may be limited.
fn rooms(seed: usize) -> Problem {
    let mut model = Builder::new();
    let long = model.budget_set("long", 0..4, 0.0..=1.0, 2.0);
    let (mut placed, mut cost) = (vec![Expression::from(0.0); 4], Expression::from(0.0));
    for room in 0..3 {
        let over = model.recourse(format!("over{room}"), 0.0..=[9.0, 14.0, 1e9][seed % 3]);
        let mut load = Expression::from(0.0);
        for (job, placed) in placed.iter_mut().enumerate() {
            let is_here = model.first_stage(format!("x{job}_{room}"), Domain::BINARY);
            load += (3.0 + draw(seed, job, 7)) * is_here + draw(seed, 10 + job, 6) * long[job] * is_here;
            *placed += is_here;
        }
        model.constrain(format!("day{room}"), (load - over).at_most(8.0));
        cost += over;
    }
    placed.into_iter().enumerate().for_each(|(job, placed)| model.constrain(format!("once{job}"), placed.equals(1.0)));
    model.minimize(cost);
    model.build().unwrap()
}

/// Up to four of seven sites, each with a price and a big-M, serve five towns for a profit. One site fails.
fn sites(seed: usize) -> Problem {
    let mut model = Builder::new();
    let open: Vec<_> = (0..7).map(|site| model.first_stage(format!("open{site}"), Domain::BINARY)).collect();
    let fails = model.budget_set("fails", 0..7, Domain::BINARY, 1.0);
    model.constrain("count", sum(&open).at_most(4.0));
    model.constrain("staff", sum((0..7).map(|site| (1.0 + draw(seed, site, 4)) * open[site])).at_most(9.0));
    let mut profit = sum((0..7).map(|site| (2.0 - draw(seed, 10 + site, 9)) * open[site]));
    for town in 0..5 {
        let sent: Vec<_> = (0..7).map(|site| model.recourse(format!("sent{site}_{town}"), 0.0..)).collect();
        for site in 0..7 {
            model.constrain(format!("needs{site}_{town}"), sent[site].at_most([1.0, 1e6][seed % 2] * open[site]));
            model.constrain(format!("works{site}_{town}"), (sent[site] + fails[site]).at_most(1.0));
            profit += draw(seed, 20 + 7 * town + site, 30) * sent[site];
        }
        model.constrain(format!("town{town}"), sum(sent).equals(1.0));
    }
    model.maximize(profit);
    model.build().unwrap()
}

/// The best worst case of `plans`, where `sign` is minus one for a profit.
fn best_of(problem: &Problem, plans: impl Iterator<Item = Vec<f64>>, sign: f64) -> Option<f64> {
    let checks = plans.map(|plan| check(problem, &plan, &Options::default().with_threads(1)).unwrap());
    checks.filter_map(|check| check.objective).min_by(|a, b| (sign * a).total_cmp(&(sign * b)))
}

/// Each search finds the best value of each problem, and raises the bound of some.
#[track_caller]
fn assert_every_search_finds(cases: &[(Problem, Option<f64>)]) {
    let searches =
        [(Route::Listing, Part::Listing), (Route::SingleTree, Part::SingleTree), (Route::Restarts, Part::Restarts)];
    for (route, part) in searches {
        let mut options = Options::default().with_threads(1);
        options.route = Some(route);
        for (problem, best) in cases {
            let (found, best) = (solve(problem, &options).unwrap(), *best);
            assert_eq!(found.status, if best.is_some() { Status::Optimal } else { Status::Infeasible }, "{route:?}");
            for (value, best) in [found.objective, found.bound].into_iter().filter_map(|value| value.zip(best)) {
                assert!((value - best).abs() <= 2e-4 * best.abs().max(1.0), "{route:?}: {value} is not {best}");
            }
        }
        assert!(options.tally.ran(part) > 0, "{part:?} never ran");
        assert!(options.tally.proved(part) > 0, "{part:?} never proved anything");
    }
}

#[test]
fn jobs_are_shared_out_among_rooms_as_well_as_can_be() {
    let plan =
        |number: usize| (0..12).map(|at| f64::from(number / 3_usize.pow(at % 4) % 3 == at as usize / 4)).collect();
    let case = |seed| (rooms(seed), best_of(&rooms(seed), (0..81).map(plan), 1.0));
    assert_every_search_finds(&Vec::from_iter((0..12).map(case)));
}

#[test]
fn the_best_sites_are_found_beside_big_ms() {
    let plan = |bits: u32| (0..7).map(|site| f64::from(bits >> site & 1)).collect();
    let case = |seed| (sites(seed), best_of(&sites(seed), (0..128).map(plan), -1.0));
    assert_every_search_finds(&Vec::from_iter((0..8).map(case)));
}
