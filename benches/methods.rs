//! Each method on one thread, audit included. Run `cargo bench -p heatwatt-benches --bench methods`.
#![allow(missing_docs, reason = "criterion's macros make public items")]

use criterion::{Criterion, SamplingMode, criterion_group, criterion_main};
use heatwatt_planner::{Method, Options, solve};

/// Each case, with the gap at which `global` and `piecewise` stop on it.
const CASES: [(&str, f64); 3] = [("bus6-node8", 1e-6), ("bus118-node33", 2e-5), ("barry-island-day", 1e-3)];

fn methods(criterion: &mut Criterion) {
    for (name, gap) in CASES {
        let network = heatwatt_formats::read_case(name).expect("an example is valid");
        let mut group = criterion.benchmark_group(name);
        group.sample_size(10).sampling_mode(SamplingMode::Flat);
        for &method in Method::ALL {
            let mut options = Options::default();
            (options.method, options.gap, options.threads) = (method, gap, Some(1));
            group.bench_function(method.name(), |b| {
                b.iter(|| solve(&network, &options, &()).expect("an example has a plan"))
            });
        }
    }
}

criterion_group!(benches, methods);
criterion_main!(benches);
