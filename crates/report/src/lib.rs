//! Shows plans to people: as terminal text, as tidy tables, and as one self-contained web page.
//!
//! Nothing here reads or writes a file. Every verdict comes from a fresh audit of the plan, never
//! from what the plan says of itself.

mod comparison;
mod html;
mod layout;
mod limits;
mod number;
mod running;
mod runs;
mod savings;
mod sections;
mod sheet;
mod study;
mod table;
mod text;
mod verdict;
mod water;

pub use comparison::Comparison;
pub use html::{comparison_html, html};
pub use table::{Column, Table, Values, csv_files, tables};
pub use text::{audit_text, check_text, summary, trace};
