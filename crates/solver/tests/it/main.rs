//! Tests of the solver layer.

mod conformance;
mod integer;
mod nonconvex;
