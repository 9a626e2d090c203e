//! The simplex's promises on corner cases, limits and memory.

use std::alloc::{GlobalAlloc, Layout, System};
use std::cell::Cell;
use std::sync::atomic::{AtomicUsize, Ordering};
use std::time::Duration;

use adaro_solver::{Column, Control, LpStatus, Model, Row, Simplex, Snapshot, Stop};

use crate::certificates;

const INFINITY: f64 = f64::INFINITY;

thread_local! {
    static ALLOCATIONS: Cell<usize> = const { Cell::new(0) };
}

struct CountingAllocator;

// SAFETY: every call is passed on unchanged to the system's allocator.
unsafe impl GlobalAlloc for CountingAllocator {
    unsafe fn alloc(&self, layout: Layout) -> *mut u8 {
        ALLOCATIONS.set(ALLOCATIONS.get() + 1);
        // SAFETY: the caller upholds the same contract.
        unsafe { System.alloc(layout) }
    }

    unsafe fn dealloc(&self, pointer: *mut u8, layout: Layout) {
        // SAFETY: the caller upholds the same contract.
        unsafe { System.dealloc(pointer, layout) }
    }
}

#[global_allocator]
static ALLOCATOR: CountingAllocator = CountingAllocator;

/// Irregular numbers between zero and one.
fn scatter(index: usize) -> f64 {
    ((index * index) as f64 * 0.618_033_988_75).fract()
}

/// `size` customers' rows, each with a demand of 1, then as many suppliers' rows with a supply of 2.
fn transport(size: usize) -> Model {
    let mut model = Model::default();
    model.columns = (0..size * size).map(|route| Column::new(1.0 + scatter(route), 0.0, INFINITY)).collect();
    for customer in 0..size {
        model.add_row(Row::new(1.0, INFINITY, (0..size).map(|site| (site * size + customer, 1.0))));
    }
    for site in 0..size {
        model.add_row(Row::new(-INFINITY, 2.0, (0..size).map(|customer| (site * size + customer, 1.0))));
    }
    model
}

fn solve_checked(model: &Model, lp: &mut Simplex) -> LpStatus {
    let status = lp.solve();
    assert_eq!(certificates::check(model, lp, status), Ok(()));
    status
}

#[test]
fn warm_solves_allocate_nothing() {
    // One size for the explicit inverse, and one for the sparse factors.
    for size in [8, 60] {
        let (mut lp, mut snapshot) = (Simplex::new(&transport(size)).unwrap(), Snapshot::default());
        let mut run = |steps: std::ops::Range<usize>| {
            let (allocations, pivots, mut infeasible) = (ALLOCATIONS.get(), lp.iterations(), 0);
            for step in steps {
                lp.set_row_bounds(step % size, 3.0 * scatter(step), INFINITY);
                lp.set_cost(step % (size * size), 1.0 + scatter(step + 1));
                lp.solve();
                lp.save(&mut snapshot);
                lp.set_row_bounds(step % size, if step % 10 == 0 { 200.0 } else { 2.0 }, INFINITY);
                infeasible += usize::from(lp.solve() == LpStatus::Infeasible);
                lp.set_row_bounds(step % size, 1.0, INFINITY);
                lp.restore(&snapshot);
            }
            assert!(infeasible > 0 && lp.iterations() > pivots + 100);
            ALLOCATIONS.get() - allocations
        };
        run(0..600);
        assert_eq!(run(600..700), 0, "size {size}");
    }
}

#[test]
fn long_sequences_do_not_drift() {
    let mut model = transport(6);
    let mut lp = Simplex::new(&model).unwrap();
    for step in 0..5000 {
        // Huge sides come and go, and would leave their rounding errors behind.
        let (row, supply) = (6 + step % 6, if step % 7 == 0 { 1e12 } else { 1.0 } + scatter(step));
        (model.rows[row].lower, model.rows[row].upper) = (supply, supply);
        lp.set_row_bounds(row, supply, supply);
        assert_eq!(solve_checked(&model, &mut lp), LpStatus::Optimal);
    }
}

#[test]
fn empty_parts_are_solved() {
    let mut model = Model::default();
    model.offset = 2.5;
    let mut lp = Simplex::new(&model).unwrap();
    assert_eq!((lp.solve(), lp.objective()), (LpStatus::Optimal, 2.5));
    lp.add_column(&Column::new(-1.0, 0.0, INFINITY), &[]).unwrap();
    assert_eq!((lp.solve(), lp.unbounded_ray()), (LpStatus::Unbounded, Some(&[1.0][..])));
    lp.add_rows(&[Row::new(-INFINITY, INFINITY, [(0, 1.0)]), Row::new(-INFINITY, -1.0, [])]).unwrap();
    assert_eq!((lp.solve(), lp.farkas_ray()), (LpStatus::Infeasible, Some(&[0.0, -1.0][..])));
    lp.remove_rows(&[1]);
    lp.set_column_bounds(0, 4.0, 3.0);
    assert_eq!((lp.solve(), lp.farkas_ray()), (LpStatus::Infeasible, Some(&[0.0][..])));
    lp.set_column_bounds(0, 3.0, 4.0);
    assert_eq!((lp.solve(), lp.objective()), (LpStatus::Optimal, -1.5));
}

#[test]
fn bad_numbers_prove_nothing_and_do_no_lasting_harm() {
    let model = transport(3);
    let mut lp = Simplex::new(&model).unwrap();
    lp.solve();
    lp.set_row_bounds(0, f64::NAN, INFINITY);
    assert_eq!(lp.solve(), LpStatus::Stopped(Stop::Numerical));
    lp.set_row_bounds(0, 1.0, INFINITY);
    lp.set_cost(0, INFINITY);
    assert_eq!(lp.solve(), LpStatus::Stopped(Stop::Numerical));
    lp.set_cost(0, model.columns[0].cost);
    for entries in [[(0, 1.0), (0, 1.0)], [(0, 1.0), (99, 1.0)], [(0, 1.0), (1, f64::NAN)]] {
        assert!(lp.add_rows(&[Row::new(0.0, 1.0, []), Row::new(0.0, 1.0, entries)]).is_err());
        assert!(lp.add_column(&Column::new(0.0, 0.0, 1.0), &entries).is_err());
    }
    assert_eq!((lp.num_rows(), lp.num_columns()), (6, 9));
    assert_eq!(solve_checked(&model, &mut lp), LpStatus::Optimal);
}

#[test]
fn a_stopped_solve_can_be_resumed() {
    let mut model = transport(120);
    model.rows[..120].iter_mut().for_each(|row| row.lower = 1.99);
    let mut lp = Simplex::new(&model).unwrap();
    lp.set_control(Control::default().with_time_limit(Duration::ZERO));
    assert_eq!(lp.solve(), LpStatus::Stopped(Stop::TimeLimit));

    let calls = AtomicUsize::new(0);
    let every_fourth = move || calls.fetch_add(1, Ordering::Relaxed).is_multiple_of(4).then_some(Stop::Interrupted);
    lp.set_control(Control::default().with_check(every_fourth));
    let stops = (0..100).take_while(|_| lp.solve() == LpStatus::Stopped(Stop::Interrupted)).count();
    assert!((2..100).contains(&stops), "{stops} stops");
    assert_eq!(certificates::check(&model, &lp, LpStatus::Optimal), Ok(()));
}

#[test]
fn single_pivots_get_through_degeneracy() {
    // Nearly all costs are equal, so the solve is perturbed, and must keep that from one call to the next.
    let mut model = transport(60);
    for (route, column) in model.columns.iter_mut().enumerate() {
        column.cost = if route % 61 == 0 { 1e-5 * scatter(route) } else { 0.0 };
    }
    model.rows[..60].iter_mut().for_each(|row| row.lower = 2.0);
    let mut lp = Simplex::new(&model).unwrap();
    lp.set_iteration_limit(Some(1));
    let stops = (0..5000).take_while(|_| lp.solve() == LpStatus::Stopped(Stop::MethodLimit)).count();
    assert!((60..5000).contains(&stops), "{stops} stops");
    assert_eq!(certificates::check(&model, &lp, LpStatus::Optimal), Ok(()));
}

#[test]
fn a_huge_activity_elsewhere_hides_no_infeasibility() {
    let mut model = Model::default();
    model.columns = vec![Column::new(0.0, 1e12, 1e12), Column::new(1.0, 0.0, 1e6), Column::new(1.0, 1e6, 2e6)];
    model.add_row(Row::new(0.0, INFINITY, [(0, 1.0)]));
    model.add_row(Row::new(1e-5, INFINITY, [(1, 1.0), (2, -1.0)]));
    assert_eq!(solve_checked(&model, &mut Simplex::new(&model).unwrap()), LpStatus::Infeasible);
}

#[test]
fn a_cutoff_ends_the_solve_early() {
    let model = transport(20);
    let (mut full, mut cut) = (Simplex::new(&model).unwrap(), Simplex::new(&model).unwrap());
    cut.set_cutoff(Some(10.0));
    assert_eq!((full.solve(), solve_checked(&model, &mut cut)), (LpStatus::Optimal, LpStatus::Cutoff));
    assert!(cut.iterations() < full.iterations() && (10.0..full.objective()).contains(&cut.objective()));
}
