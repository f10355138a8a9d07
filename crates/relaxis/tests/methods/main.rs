//! Every schedule on every ring.

mod custom;
#[cfg(feature = "float")]
mod float;
mod rings;
mod schedules;
mod suite;
