//! Exact steady-state physics of heat networks, and the audit of a plan.
