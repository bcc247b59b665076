//! Tests of the solver layer.

mod conformance;
mod nonconvex;
