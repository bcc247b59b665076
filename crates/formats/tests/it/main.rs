//! Tests of the readers and writers, through the public API.

mod faults;
