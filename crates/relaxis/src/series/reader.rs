//! What a rule sees of the other series.

use super::SeriesId;
use super::graph::{self, ExprId};
use super::node::{NodeId, Store};
use crate::ring::Ring;
use crate::{Error, ErrorKind, Result};
use std::cell::Cell;

/// The coefficients that a rule may read; see [`System::rule`](super::System::rule).
pub struct Reader<'a, R: Ring> {
    system: u64,
    stores: &'a [Store<R::Elem>],
    nodes: &'a [Option<NodeId>],
    missing: Cell<Option<(ExprId, usize)>>,
}

impl<'a, R: Ring> Reader<'a, R> {
    pub(super) fn new(
        system: u64,
        stores: &'a [Store<R::Elem>],
        nodes: &'a [Option<NodeId>],
    ) -> Self {
        Self { system, stores, nodes, missing: Cell::new(None) }
    }

    /// Coefficient `index` of `series`, in constant time. Pass an error on with `?`.
    pub fn get(&self, series: SeriesId, index: usize) -> Result<R::Elem> {
        Ok(self.prefix(series, index.saturating_add(1))?[index].clone())
    }

    /// The first `len` coefficients of `series`, in constant time. Pass an error on with `?`.
    pub fn prefix(&self, series: SeriesId, len: usize) -> Result<&'a [R::Elem]> {
        if series.system != self.system {
            return Err(graph::foreign());
        }
        let node = self.nodes.get(series.expr).copied().flatten();
        let values = node.map_or(&[][..], |node| &self.stores[node].values);
        values.get(..len).ok_or_else(|| {
            self.missing.set(self.missing.get().or(Some((series.expr, len))));
            Error::new(ErrorKind::ReadAhead, "the coefficient is not computed yet")
        })
    }

    /// The first read that failed.
    pub(super) fn missing(&self) -> Option<(ExprId, usize)> {
        self.missing.get()
    }
}
