//! Real and complex doubles.
