//! Elastic relaxation: rows that may miss their ranges at a price.

use crate::{Interval, Program, Row, Var};

/// A program whose soft rows each have a slack up and a slack down. Its rows and its first variables are the original's.
#[doc(hidden)]
pub struct Elastic {
    pub program: Program,
    pub slacks: Vec<(Row, [Var; 2])>,
}

impl Elastic {
    /// Missing a `soft` row by its own size costs `price`.
    pub fn new(program: &Program, soft: impl Fn(Row) -> bool, price: f64) -> Self {
        let mut elastic = Self { program: program.without_rows(), slacks: Vec::new() };
        for row in program.rows() {
            let size = program.row_size(row);
            let mut slack = |sign: f64| {
                let slack = elastic.program.add_var(Interval::at_least(0.0));
                elastic.program.set_typical(slack, size);
                elastic.program.add_cost(slack, price / size);
                (slack, sign)
            };
            let pair = soft(row).then(|| [slack(1.0), slack(-1.0)]);
            elastic.slacks.extend(pair.map(|pair| (row, pair.map(|term| term.0))));
            let terms = program.terms(row).iter().copied().chain(pair.into_iter().flatten());
            elastic.program.add_row(terms, program.range(row));
        }
        elastic
    }
}
