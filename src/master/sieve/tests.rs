//! What the sieve lists, against trying every plan.

use adaro_solver::Row;

use super::{Halt, Sieve};
use crate::context::{Context, with_context};
use crate::support::Random;
use crate::{Builder, Domain, Problem, sum};

const SIZE: usize = 9;

/// Binaries of unlike costs, one of them perhaps fixed, under random counts and knapsacks.
fn random_problem(random: &mut Random) -> Problem {
    let mut model = Builder::new();
    let fixed = random.below(3 * SIZE);
    let domain = |at: usize| if at == fixed { Domain::from(1.0..=1.0) } else { Domain::BINARY };
    let x: Vec<_> = (0..SIZE).map(|at| model.first_stage(format!("x{at}"), domain(at))).collect();
    for row in 0..random.below(5) {
        let (is_count, sign) = (random.below(3) > 0, [1.0, -2.0][random.below(2)]);
        let picked: Vec<_> = x.iter().filter(|_| random.below(5) < 2).chain(&x[row..=row]).collect();
        let level = sum(picked.iter().map(|&&x| sign * if is_count { 1.0 } else { 1.0 + random.below(3) as f64 } * x));
        let side = sign * (1 + random.below(3)) as f64;
        let constraint = match random.below(3) {
            0 => level.equals(side),
            1 => level.at_most(side),
            _ => level.at_least(side),
        };
        model.constrain(format!("row{row}"), constraint);
    }
    let (u, y) = (model.uncertain("u", 0.0..=1.0), model.recourse("y", 0.0..));
    model.constrain("serve", y.at_least(u));
    model.minimize(y + sum(x.iter().zip(-3..).map(|(&x, cost)| f64::from(cost) * x)));
    model.build().unwrap()
}

/// The plans that the sieve has yet to come to, in order of value. `meet` sees it after each part.
fn rest_of(sieve: &mut Sieve, mut meet: impl FnMut(&mut Sieve)) -> Vec<Vec<f64>> {
    let mut plans = Vec::new();
    loop {
        match sieve.advance() {
            Halt::Part(_) => meet(sieve),
            Halt::Plan => plans.push(sieve.plan(0.0)),
            Halt::End => break,
        }
    }
    plans.sort_by(|a, b| a.partial_cmp(b).unwrap());
    plans
}

fn feasible_plans(context: Context<'_>) -> impl Iterator<Item = Vec<f64>> {
    let value =
        move |bits: u32, at: usize| f64::from(bits >> (SIZE - 1 - at) & 1) * context.form.first.columns[at].upper;
    let plan = move |bits: u32| (0..SIZE).map(|at| value(bits, at)).collect::<Vec<f64>>();
    (0..1 << SIZE).map(plan).filter(move |x| context.gate.passes_plan(x))
}

#[test]
fn it_lists_exactly_the_plans_that_meet_the_rows_and_the_cuts() {
    let (mut random, mut listed) = (Random::new(0), 0);
    for _ in 0..300 {
        with_context(&random_problem(&mut random), |context| {
            let promise: Vec<f64> = (0..SIZE).map(|_| random.fraction()).collect();
            let mut sieve = Sieve::new(context, &promise).unwrap();
            sieve.restart(f64::INFINITY);
            assert_eq!(rest_of(&mut sieve, |_| ()), Vec::from_iter(feasible_plans(context)));

            let (mut helper, mut helped) = (sieve.clone(), Vec::new());
            sieve.restart(f64::INFINITY);
            let mut own = rest_of(&mut sieve, |sieve| {
                if let Some(depth) = sieve.spare_depth().filter(|_| random.below(4) == 0) {
                    helper.take_over(sieve.give_up(depth));
                    helped.extend(rest_of(&mut helper, |_| ()));
                }
            });
            own.append(&mut helped);
            own.sort_by(|a, b| a.partial_cmp(b).unwrap());
            assert_eq!(own, Vec::from_iter(feasible_plans(context)), "two sieves share the plans");

            let slope: Vec<(usize, f64)> = (0..SIZE).map(|at| (at, random.fraction() - 0.5)).collect();
            let cut = Row::new(f64::NEG_INFINITY, 0.1, slope.iter().copied().chain([(SIZE, -1.0)]));
            let cost =
                |x: &[f64]| crate::support::sparse::dot(&[&slope[..], &context.form.cost.first].concat(), x) - 0.1;
            let target = 6.0 * random.fraction() * context.form.units.cost;
            let wanted = Vec::from_iter(feasible_plans(context).filter(|x| cost(x) <= target));
            // A cut and a lower target that come in the middle of a pass lose no plan, and hold in the next.
            sieve.restart(f64::INFINITY);
            let mut parts = 0;
            let some = rest_of(&mut sieve, |sieve| {
                parts += 1;
                if parts == 4 {
                    sieve.add_cut(&cut);
                    sieve.lower_target(target);
                }
            });
            assert!(wanted.iter().all(|x| some.contains(x)));
            sieve.add_cut(&cut);
            sieve.restart(target);
            assert_eq!(rest_of(&mut sieve, |_| ()), wanted);
            listed += wanted.len();
        });
    }
    assert!(listed > 3000);
}

#[test]
fn of_plans_that_differ_only_in_the_names_of_rooms_it_lists_one() {
    let mut model = Builder::new();
    let late = model.uncertain("late", 0.0..=1.0);
    let rooms =
        [0, 1, 2, 3].map(|room| [0, 1, 2, 3, 4].map(|job| model.first_stage(format!("x{job}_{room}"), Domain::BINARY)));
    (0..5).for_each(|job| model.constrain(format!("once{job}"), sum(rooms.map(|room| room[job])).equals(1.0)));
    let over = [0, 1, 2, 3].map(|room| model.recourse(format!("over{room}"), 0.0..));
    for (room, jobs) in rooms.iter().enumerate() {
        let load = sum(jobs.iter().zip(2..).map(|(&job, length)| f64::from(length) * job));
        model.constrain(format!("day{room}"), (load + late - over[room]).at_most(6.0));
    }
    model.minimize(sum(over));
    with_context(&model.build().unwrap(), |context| {
        let mut sieve = Sieve::new(context, &[0.0; 20]).unwrap();
        sieve.restart(f64::INFINITY);
        // Five things fall into one, two, three and four groups in these many ways.
        assert_eq!(rest_of(&mut sieve, |_| ()).len(), 1 + 15 + 25 + 10);
    });
}
