//! Every schedule on every ring.

mod banks;
mod custom;
#[cfg(feature = "float")]
mod float;
mod realtime;
mod rings;
mod schedules;
mod states;
mod suite;
