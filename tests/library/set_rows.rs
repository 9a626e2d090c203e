//! Saying which rows are the uncertainty set, and the warnings for those who do not.

use adaro::sprs::CsMat;
use adaro::{Builder, Domain, ErrorKind, Matrices, Method, Options, Problem, Stage, Status};

/// Demand is 80 to 120, but at most 110 by `budget`. `line[1]`, which no decision moves, carries at most `limit`.
fn stock(rush_domain: Domain, limit: f64, is_priced: bool) -> Builder {
    let mut model = Builder::new();
    let stock = model.first_stage("stock", 0.0..);
    let demand = model.uncertain("demand", Domain::integer(80.0..=120.0));
    let rush = model.recourse("rush", rush_domain);
    model.constrain("serve", (stock + rush).at_least(demand));
    model.constrain("budget", demand.at_most(110.0));
    model.constrain("line[0]", (demand - rush).at_most(200.0));
    model.constrain("line[1]", demand.at_most(limit));
    model.minimize(3.0 * stock + 2.0 * rush + f64::from(is_priced) * 0.001 * demand * rush);
    model
}

fn listed(mut model: Builder, names: &[&str]) -> Result<Problem, adaro::Error> {
    model.set_rows(names);
    model.build()
}

#[test]
fn an_unlisted_row_of_u_alone_must_hold_for_every_u() {
    let (whole, real, options) = (Domain::integer(0.0..=30.0), Domain::from(0.0..=30.0), Options::default());
    for (domain, is_priced, optimum) in [(real, false, 300.0), (whole, false, 300.0), (real, true, 303.3)] {
        let slack = listed(stock(domain, 110.0, is_priced), &["budget"]).unwrap();
        let solution = adaro::solve(&slack, &options).unwrap();
        assert!(solution.status == Status::Optimal && (solution.objective.unwrap() - optimum).abs() < 0.1);
        assert_eq!(slack.warnings(), []);

        let broken = listed(stock(domain, 100.0, is_priced), &["budget"]).unwrap();
        let solution = adaro::solve(&broken, &options).unwrap();
        assert_eq!((solution.status, solution.conflict.unwrap().rows), (Status::Infeasible, vec!["line[1]".into()]));
        assert_eq!(adaro::check(&broken, &[200.0], &options).unwrap().status, Status::Infeasible);
        let response = adaro::respond(&broken, &[200.0], &[105.0], &options).unwrap();
        assert_eq!((response.status, response.in_set), (Status::Infeasible, true));
    }
}

#[test]
fn matrices_keep_a_row_of_u_alone_out_of_the_set_under_every_method() {
    let (stock, rush) = (CsMat::new((2, 1), vec![0, 1, 2], vec![0, 0], vec![1.0, 0.0]), CsMat::zero((2, 1)));
    let (demand, set) = (CsMat::new((2, 1), vec![0, 1, 2], vec![0, 0], vec![-1.0, -1.0]), CsMat::eye(1));
    for (limit, status, objective) in [(10.0, Status::Optimal, Some(20.0)), (9.0, Status::Infeasible, None)] {
        let problem = Problem::from_matrices(&Matrices {
            first_stage_costs: &[2.0],
            first_stage_domains: &[Domain::from(0.0..)],
            recourse_costs: &[1.0],
            first_stage: stock.view(),
            recourse: rush.view(),
            uncertain: demand.view(),
            right_side: &[0.0, -limit],
            set: set.view(),
            set_right_side: &[10.0],
        });
        for method in [Method::Auto, Method::Ddbd, Method::CcgAlpha, Method::Dbc] {
            let solution = adaro::solve(problem.as_ref().unwrap(), &Options::default().with_method(method)).unwrap();
            assert_eq!((solution.status, solution.objective.map(f64::round)), (status, objective), "{method:?}");
        }
    }
}

#[test]
fn without_a_list_a_row_whose_sibling_holds_decisions_is_warned_of() {
    let warnings = stock(Domain::from(0.0..=30.0), 100.0, false).build().unwrap().warnings();
    assert_eq!(warnings.iter().map(|warning| warning.name()).collect::<Vec<_>>(), [Some("line[1]")]);
}

#[test]
fn ready_made_sets_need_no_listing_and_zeros_are_no_fault_once_the_set_is_listed() {
    let mut model = Builder::new();
    let (x, u) = (model.first_stage("x", 0.0..), model.budget_set("u", 0..2, 0.0..=1.0, 1.0));
    model.constrain("limit", (0.0 * x + u[0]).at_most(0.5));
    let problem = listed(model, &[]).unwrap();
    assert_eq!([Stage::Uncertain, Stage::Recourse].map(|stage| problem.num_rows(stage)), [1, 1]);
}

#[test]
fn a_row_that_cannot_be_the_sets_is_refused_by_name() {
    let model = || stock(Domain::from(0.0..), 100.0, false);
    for (name, kind) in [("serve", ErrorKind::Unsupported), ("bugdet", ErrorKind::Input)] {
        let error = listed(model(), &[name]).unwrap_err();
        assert_eq!((error.kind(), error.name().as_deref()), (kind, Some(name)));
    }
    assert!(model().build().unwrap().with_set_rows([4]).unwrap_err().to_string().contains("has 4 rows"));
}
