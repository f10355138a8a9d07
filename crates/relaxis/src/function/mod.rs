//! Functions of power series, without a graph.
