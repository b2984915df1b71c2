//! Criterion benches of every strategy, the generic path and the peers.

use std::time::Duration;

use criterion::{BenchmarkId, Criterion, Throughput};
use gfsmith_benches::groups;

fn main() {
    let mut criterion = Criterion::default()
        .warm_up_time(Duration::from_millis(100))
        .measurement_time(Duration::from_millis(500))
        .sample_size(20)
        .configure_from_args();
    for mut field in groups() {
        let mut group = criterion.benchmark_group(field.label);
        for case in &mut field.cases {
            group.throughput(Throughput::Elements(case.count as u64));
            let id = BenchmarkId::new(format!("{:?}", case.work), case.name);
            group.bench_function(id, |b| b.iter(&mut case.run));
        }
        group.finish();
    }
    criterion.final_summary();
}
