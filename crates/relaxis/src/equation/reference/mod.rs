//! The meaning of the typed form, straight from the definitions.
