//! Power series defined by expressions and equations, computed one coefficient at a time.
//!
//! Start at [`System`].

// `graph` holds the expressions, `compile` turns them into `node`s, and `drive` runs those. When a
// coefficient depends on itself, `solve` takes over, and on a long run of residues `leap` does.
// `machine` holds the state of them all.
mod compile;
mod decide;
mod drive;
mod elementary;
mod gather;
mod graph;
mod handle;
mod leap;
mod links;
mod machine;
mod node;
mod plan;
mod reader;
mod solve;
mod system;

#[cfg(feature = "equation")]
pub(crate) use compile::SHORT;
pub use elementary::Elementary;
pub use handle::{Series, SeriesId};
pub use plan::{Plan, PlanStep};
pub use reader::Reader;
pub use system::System;
