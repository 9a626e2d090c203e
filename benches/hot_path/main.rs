//! Times warm re-solves of the LPs that the two-stage methods solve. Throughput is in solves.
//!
//! `benches/peers/compare.py` replays the same sequences on HiGHS and microlp.

mod models;
mod trace;
mod workloads;

use criterion::{BatchSize, Criterion, Throughput};

fn main() {
    let mut criterion = Criterion::default().sample_size(20).configure_from_args();
    let mut group = criterion.benchmark_group("hot_path");
    for trace in workloads::all() {
        let start = trace.start();
        group.throughput(Throughput::Elements(trace.solves() as u64));
        group.bench_function(&trace.name, |bencher| {
            bencher.iter_batched_ref(|| start.clone(), |lp| trace.replay(lp), BatchSize::LargeInput);
        });
    }
    group.finish();
    criterion.final_summary();
}
