//! Tests of the stages of `equation` that the public interface does not show.

mod differential;
mod generate;
mod manual;
mod snapshots;
