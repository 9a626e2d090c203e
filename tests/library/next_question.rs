//! What the worst case really costs, and why there is no plan.

use adaro::{Builder, Domain, Options, Status, check, solve, sum};

#[test]
fn the_worst_case_comes_with_its_true_cost_and_its_recourse() {
    for rush_domain in [Domain::from(0.0..=30.0), Domain::integer(0.0..=30.0)] {
        let mut model = Builder::new();
        let (stock, rush) = (model.first_stage("stock", 0.0..), model.recourse("rush", rush_domain));
        let demand = model.uncertain("demand", Domain::integer(80.0..=120.0));
        model.constrain("serve", (stock + rush).at_least(demand));
        model.maximize(1000.0 - 3.0 * stock - 2.0 * rush);
        let problem = model.build().unwrap();
        let solution = solve(&problem, &Options::default()).unwrap();
        assert_eq!(
            (solution.worst_cost.map(f64::round), solution.value(rush).map(f64::round)),
            (Some(670.0), Some(30.0))
        );
        let other = check(&problem, &[100.0], &Options::default()).unwrap();
        assert_eq!((other.worst_cost, other.value(rush)), (Some(660.0), Some(20.0)));
    }
}

#[test]
fn an_infeasible_model_names_its_rows_and_raises_only_what_it_must() {
    // Each of 18 hours has a supply of 10 for a load of 6 to 9. Only in hour 7 can the load reach 14.
    let mut model = Builder::new();
    let (size, rise) = (model.first_stage("size", 0.0..), model.budget_set("rise", 0..18, 0.0..=1.0, 18.0));
    model.constrain("site", size.at_most(10.0));
    let made: Vec<_> = (0..18).map(|hour| model.recourse(format!("made{hour}"), ..)).collect();
    for hour in 0..18 {
        model.constrain(format!("most{hour}"), made[hour].at_most(size));
        model.constrain(
            format!("load{hour}"),
            made[hour].at_least(6.0 + if hour == 7 { 8.0 } else { 3.0 } * rise[hour]),
        );
    }
    model.minimize(size + sum(made));
    let solution = solve(&model.build().unwrap(), &Options::default()).unwrap();
    assert_eq!(solution.status, Status::Infeasible);
    let conflict = solution.conflict.unwrap();
    assert_eq!((conflict.rows, conflict.columns.len()), (["site", "most7", "load7"].map(String::from).to_vec(), 0));
    let mut expected = vec![0.0; 18];
    expected[7] = 0.5625;
    assert_eq!(solution.scenarios, [expected]);
}
