//! The references themselves, on models whose answers are known from elsewhere, and the spread of the generators.

use adaro_solver::Model;
use adaro_solver::io::{Format, parse};
use adaro_testkit::disguise::{Disguise, Extra};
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
fn switches_and_padding_keep_the_exact_optimum() {
    let mip = model("max\n 3 a + 2 b\nst\n r: 2 a + b <= 7.25\n s: a - b >= -2\nbounds\n a <= 9\ngeneral\n a\nend");
    let staged =
        model("min\n x + 3 y\nst\n r: x + y - u - 2 u1 >= 0\n s: u + u1 <= 1.5\nbounds\n u <= 1\n u1 <= 1\nend");
    let extras = [Extra::HugeBounds, Extra::Switches, Extra::ManyIntegers, Extra::TallRows];
    for seed in extras.into_iter().flat_map(|extra| (1..4).map(move |base| base | extra.bit() | Extra::Bare.bit())) {
        let disguised = Disguise::linear(&mip, seed).with_reach(|| 10.0).apply(&mip);
        assert_ne!(disguised, mip);
        assert_eq!(reference::solve(&disguised), reference::solve(&mip), "{seed}");
        let disguised = Disguise::two_stage(&staged, seed).with_reach(|| 10.0).apply(&staged);
        assert_eq!(TwoStage::new(&disguised).unwrap().solve().0, Truth::Optimal(2.5), "{seed}");
    }
}

#[test]
fn generators_reach_every_outcome() {
    let solvers: [fn(&mut Dice<'_>) -> Option<Truth>; 3] = [
        |dice| reference::solve(&generate::lp(dice)),
        |dice| reference::solve(&generate::mip(dice)),
        |dice| Some(TwoStage::new(&generate::two_stage(dice)).ok()?.solve().0),
    ];
    for solve in solvers {
        let truths: Vec<Truth> = (0..120).filter_map(|seed| solve(&mut Dice::new(&seeded_bytes(seed)))).collect();
        let [infeasible, unbounded] =
            [Truth::Infeasible, Truth::Unbounded].map(|kind| truths.iter().filter(|&&truth| truth == kind).count());
        let optimal = truths.len() - infeasible - unbounded;
        assert!(optimal >= 60 && infeasible >= 3 && unbounded >= 3, "{optimal}, {infeasible}, {unbounded}");
    }
}
