//! The HiGHS adapter.
