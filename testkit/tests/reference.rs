//! The references themselves, on models whose answers are known from elsewhere, and the spread of the generators.

use adaro_solver::Model;
use adaro_solver::io::{Format, parse};
use adaro_testkit::reference::{self, NoReference, Truth, TwoStage};
use adaro_testkit::{Dice, generate, seeded_bytes};

fn model(text: &str) -> Model {
    parse(text.as_bytes(), Format::Lp).unwrap().model
}

#[test]
fn simplex_does_not_cycle_on_beales_example() {
    let beale = "min\n -0.75 a + 20 b - 0.5 c + 6 d\nst\n 0.25 a - 8 b - c + 9 d <= 0\n \
                 0.5 a - 12 b - 0.5 c + 3 d <= 0\n c <= 1\nend";
    assert_eq!(reference::solve(&model(beale)), Some(Truth::Optimal(-1.25)));
}

#[test]
fn search_sees_through_an_unbounded_relaxation() {
    let text = "max\n a + 2 b\nst\n a - b <= 3\n b - a <= 1\nsos\n s: S1:: a:1 b:2\nend";
    assert_eq!(reference::solve(&model(text)), Some(Truth::Optimal(3.0)));
}

#[test]
fn vertices_are_counted_right() {
    let count = |budget: &str| {
        let text = format!("min\n 0 u0\nst\n u0 + u1 + u2 + u3 {budget}\nbounds\n u0<=1\n u1<=1\n u2<=1\n u3<=1\nend");
        TwoStage::new(&model(&text)).map(|problem| problem.vertices().len())
    };
    assert_eq!(count("<= 2"), Ok(1 + 4 + 6));
    assert_eq!(count("<= 1.5"), Ok(1 + 4 + 12));
    assert_eq!(count("= 2"), Ok(6));
    assert_eq!(count(">= 5"), Err(NoReference::BadSet));
}

#[test]
fn two_stage_solver_finds_zeng_and_zhaos_optimum() {
    let model = model(include_str!("../../examples/facilities.lp"));
    assert!(matches!(TwoStage::new(&model).unwrap().solve().0, Truth::Optimal(cost) if (cost - 33680.0).abs() < 1e-6));
}

#[test]
fn generators_reach_every_outcome() {
    let solvers: [fn(&mut Dice<'_>) -> Option<Truth>; 3] = [
        |dice| reference::solve(&generate::lp(dice)),
        |dice| reference::solve(&generate::mip(dice)),
        |dice| Some(TwoStage::new(&generate::two_stage(dice)).ok()?.solve().0),
    ];
    for solve in solvers {
        let truths: Vec<Truth> = (0..200).filter_map(|seed| solve(&mut Dice::new(&seeded_bytes(seed)))).collect();
        let [infeasible, unbounded] =
            [Truth::Infeasible, Truth::Unbounded].map(|kind| truths.iter().filter(|&&truth| truth == kind).count());
        let optimal = truths.len() - infeasible - unbounded;
        assert!(optimal >= 100 && infeasible >= 5 && unbounded >= 5, "{optimal}, {infeasible}, {unbounded}");
    }
}
