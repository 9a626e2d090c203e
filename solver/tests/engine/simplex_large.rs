//! LPs large enough for the sparse updates, the pricing lists and the interior-point method.

use adaro_solver::{Column, LpAlgorithm, LpStatus, Model, Row, Simplex, Snapshot};

use crate::certificates;

const INFINITY: f64 = f64::INFINITY;
const SITES: usize = 60;

/// Between 1 and 9, with no pattern that matters.
fn amount(index: usize) -> f64 {
    (1 + index * index % 1009 % 9) as f64
}

/// Stock is bought for the sites of a ring, and then moved to meet each scenario's demands at the least worst cost.
///
/// The stocks come first. Their columns are long, the worst cost is free, and `open` stands for a missing bound.
fn master(scenarios: usize, open: f64) -> Model {
    let mut model = Model::default();
    model.columns = (0..SITES).map(|site| Column::new(amount(site), 0.0, 20.0)).collect();
    let worst = model.add_column(Column::new(1.0, -open, open));
    for scenario in 0..scenarios {
        let [forth, back, spare] = [(); 3].map(|()| {
            model.columns.extend((0..SITES).map(|_| Column::new(0.0, 0.0, open)));
            model.columns.len() - SITES
        });
        for site in 0..SITES {
            let (before, demand) = ((site + SITES - 1) % SITES, amount(scenario * SITES + site + 7));
            let gains = [site, forth + before, back + site].map(|column| (column, 1.0));
            let losses = [spare + site, forth + site, back + before].map(|column| (column, -1.0));
            model.add_row(Row::new(demand, demand, gains.into_iter().chain(losses)));
        }
        model.add_row(Row::new(
            0.0,
            open,
            (forth..spare).map(|route| (route, -amount(route % SITES))).chain([(worst, 1.0)]),
        ));
    }
    model
}

fn proved_optimum(model: &Model, lp: &mut Simplex, algorithm: LpAlgorithm) -> f64 {
    assert_eq!(lp.solve_with(algorithm), LpStatus::Optimal);
    assert_eq!(certificates::check(model, lp, LpStatus::Optimal), Ok(()));
    lp.objective()
}

#[test]
fn every_algorithm_proves_the_same_optimum() {
    let model = master(10, INFINITY);
    let optimum = proved_optimum(&model, &mut Simplex::new(&model).unwrap(), LpAlgorithm::Simplex);
    for algorithm in [LpAlgorithm::Auto, LpAlgorithm::Interior] {
        for open in [INFINITY, 1e15] {
            let mut lp = Simplex::new(&master(10, open)).unwrap();
            assert!((proved_optimum(&model, &mut lp, algorithm) - optimum).abs() < 1e-6, "{algorithm:?}, {open}");
        }
    }
}

#[test]
fn warm_solves_keep_their_proofs_through_snapshots_and_new_rows() {
    let mut model = master(25, INFINITY);
    let (mut lp, mut snapshot) = (Simplex::new(&model).unwrap(), Snapshot::default());
    let mut bound = proved_optimum(&model, &mut lp, LpAlgorithm::Simplex);
    for site in (0..SITES).step_by(5) {
        lp.save(&mut snapshot);
        model.columns[site].upper = 1.0;
        lp.set_column_bounds(site, 0.0, 1.0);
        let branched = proved_optimum(&model, &mut lp, LpAlgorithm::Simplex);
        lp.restore(&snapshot);
        assert!(
            (proved_optimum(&model, &mut lp, LpAlgorithm::Simplex) - branched).abs() < 1e-6 && branched > bound - 1e-6
        );
        let cut = model.add_row(Row::new(-INFINITY, 9.0, [(site + 1, 1.0), (site + 2, 1.0)]));
        lp.add_rows(&model.rows[cut..]).unwrap();
        bound = proved_optimum(&model, &mut lp, LpAlgorithm::Simplex);
    }
}

#[cfg(feature = "interior")]
mod interior {
    use std::sync::Arc;
    use std::sync::atomic::{AtomicUsize, Ordering};

    use adaro_solver::{Control, Stop};

    use super::*;

    #[test]
    fn the_point_is_nearly_optimal_and_the_crossover_leaves_few_pivots() {
        let model = master(10, INFINITY);
        let (mut plain, mut crossed) = (Simplex::new(&model).unwrap(), Simplex::new(&model).unwrap());
        let optimum = proved_optimum(&model, &mut plain, LpAlgorithm::Simplex);
        let point = crossed.interior_point(1e-8, None).unwrap();
        assert!((point.objective - optimum).abs() < 1e-6 * optimum);
        assert!((point.objective - model.objective(&point.values)).abs() < 1e-9 * optimum);
        // The worst cost's own cost is shared among the scenarios.
        let shares: f64 = point.duals.iter().skip(SITES).step_by(SITES + 1).sum();
        assert!((shares - 1.0).abs() < 1e-6);
        proved_optimum(&model, &mut crossed, LpAlgorithm::Interior);
        assert!(crossed.iterations() < plain.iterations());
    }

    #[test]
    fn the_work_limit_holds_for_one_call_and_the_forecast_is_near() {
        let mut lp = Simplex::new(&master(10, INFINITY)).unwrap();
        let (expected, before) = (lp.expected_interior_work().unwrap(), lp.work());
        assert_eq!(lp.interior_point(1e-8, Some(expected / 10)).err(), Some(Stop::MethodLimit));
        assert!(lp.work() - before < expected / 5);
        assert!(lp.interior_point(1e-8, Some(3 * expected)).is_ok());
        assert_eq!(lp.solve(), LpStatus::Optimal);
    }

    #[test]
    fn an_lp_without_an_optimum_gives_no_point_and_is_left_to_the_simplex() {
        let mut model = master(3, INFINITY);
        model.add_row(Row::new(-INFINITY, 1.0, (0..SITES).map(|site| (site, 1.0))));
        let mut lp = Simplex::new(&model).unwrap();
        assert_eq!(lp.interior_point(1e-8, None).err(), Some(Stop::Numerical));
        assert_eq!(lp.solve_with(LpAlgorithm::Interior), LpStatus::Infeasible);
        assert_eq!(certificates::check(&model, &lp, LpStatus::Infeasible), Ok(()));
    }

    #[test]
    fn a_passing_fault_at_any_stage_leaves_a_true_claim() {
        let model = master(4, INFINITY);
        let mut has_recovered = false;
        for faulty in 0.. {
            let (mut lp, polls) = (Simplex::new(&model).unwrap(), Arc::new(AtomicUsize::new(0)));
            let counter = Arc::clone(&polls);
            let check = move || (counter.fetch_add(1, Ordering::Relaxed) == faulty).then_some(Stop::Numerical);
            lp.set_control(Control::default().with_check(check));
            lp.set_threads(2);
            let status = lp.solve_with(LpAlgorithm::Interior);
            if status != LpStatus::Stopped(Stop::Numerical) {
                assert_eq!((status, certificates::check(&model, &lp, status)), (LpStatus::Optimal, Ok(())));
            }
            if polls.load(Ordering::Relaxed) <= faulty {
                break;
            }
            has_recovered |= status == LpStatus::Optimal;
        }
        assert!(has_recovered);
    }

    #[test]
    fn a_stop_at_any_stage_claims_nothing_and_leaves_the_solver_usable() {
        let model = master(8, INFINITY);
        let stopped_after = |allowed: usize| {
            let (mut lp, polls) = (Simplex::new(&model).unwrap(), Arc::new(AtomicUsize::new(0)));
            let counter = Arc::clone(&polls);
            let check = move || (counter.fetch_add(1, Ordering::Relaxed) >= allowed).then_some(Stop::Interrupted);
            lp.set_control(Control::default().with_check(check));
            (lp.solve_with(LpAlgorithm::Interior), lp, polls.load(Ordering::Relaxed))
        };
        let polls = stopped_after(usize::MAX).2;
        for allowed in [0, 2, polls / 2, polls - 3, polls - 2, polls - 1] {
            let (status, mut lp, _) = stopped_after(allowed);
            assert_eq!(status, LpStatus::Stopped(Stop::Interrupted));
            lp.set_control(Control::default());
            proved_optimum(&model, &mut lp, LpAlgorithm::Simplex);
        }
    }
}
