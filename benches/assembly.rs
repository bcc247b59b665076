//! From a case's text to its models. Run `cargo bench -p heatwatt-benches --bench assembly`.
#![allow(missing_docs, reason = "criterion's macros make public items")]

use std::hint::black_box;

use criterion::{Criterion, criterion_group, criterion_main};
use heatwatt_formats::read_case;
use heatwatt_model::{Blueprint, Form, Span, tied_blocks};
use heatwatt_network::{Losses, Regulation};

const CASES: [&str; 4] = ["bus6-node8", "bus118-node33", "barry-island-day", "barry-island-week"];

fn assembly(criterion: &mut Criterion) {
    for name in CASES {
        criterion.bench_function(&format!("read/{name}"), |b| b.iter(|| read_case(name)));
        let network = read_case(name).expect("an example is valid");
        criterion.bench_function(&format!("assemble/{name}"), |b| {
            b.iter(|| {
                let blueprint = Blueprint::new(&network, Regulation::Quantity, Losses::Exact, Form::Reduced);
                for periods in tied_blocks(&network) {
                    black_box(blueprint.model(&Span::new(periods)));
                }
            })
        });
    }
}

criterion_group!(benches, assembly);
criterion_main!(benches);
