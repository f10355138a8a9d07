//! Integers and rationals of any size.
