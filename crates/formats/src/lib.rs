//! Readers and writers of heatwatt cases and plans.
//!
//! Every reader reports all the faults that it finds, each with its file, line and remedy.

mod atomic;
mod case;
mod import;
mod matpower;
mod plan;
mod table;
mod text;

pub use atomic::write_atomic;
#[doc(hidden)]
pub use case::align;
pub use case::{
    Reading, case_from_json, case_schema, case_to_toml, locate, parse_case, read_case, read_stretch,
    read_toml,
};
pub use import::{Imported, import};
pub use plan::{parse_plan, plan_to_json, read_plan};
