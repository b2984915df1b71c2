//! Criterion benches of every strategy, the generic path and the peers.

use std::time::Duration;

use criterion::{BenchmarkId, Criterion, Throughput};
use gfsmith_benches::{COUNT, Mode, groups};

fn main() {
    let mut criterion = Criterion::default()
        .warm_up_time(Duration::from_millis(100))
        .measurement_time(Duration::from_millis(500))
        .sample_size(20)
        .configure_from_args();
    for mut field in groups() {
        let mut group = criterion.benchmark_group(field.label);
        group.throughput(Throughput::Elements(COUNT as u64));
        for case in &mut field.cases {
            for (mode, name) in [(Mode::Latency, "latency"), (Mode::Throughput, "throughput")] {
                group.bench_function(BenchmarkId::new(name, case.name), |b| {
                    b.iter(|| (case.run)(mode))
                });
            }
        }
        group.finish();
    }
    criterion.final_summary();
}
