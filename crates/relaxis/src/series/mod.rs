//! Lazy power series.
