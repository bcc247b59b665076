//! Branch-and-cut for mixed-binary programs, in which every node's bound is checked.
//!
//! A library's search gives a bound on its word alone. Here the simplex method only proposes: a node is bounded by
//! [`Program::proven_bound`](crate::Program::proven_bound) and dropped by
//! [`Program::is_disproved_by`](crate::Program::is_disproved_by), and a cut is derived from the program's own rows.
//!
//! | part | method |
//! |---|---|
//! | `factor` | a sparse LU with singletons first (Suhl and Suhl, 1990), updated in product form |
//! | `simplex` | the dual simplex method with steepest edges and bound flips (Koberstein, 2005) |
//! | `gomory`, `covers` | Gomory's mixed-integer cuts (1960), and rounding cuts from single rows |
//! | `relaxation` | the linear program of a search, with its cuts and its proofs |
//! | `branching` | reliability branching (Achterberg, Koch and Martin, 2005) |
//! | `search` | a dive and neighbourhood searches for points (Danna et al., 2005); then best bound first, with plunges |

mod branching;
mod covers;
mod factor;
mod gomory;
mod relaxation;
mod search;
mod simplex;

pub use search::branch_and_cut;
