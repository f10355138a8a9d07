//! Vector number-theoretic transforms and spectrum sums.
