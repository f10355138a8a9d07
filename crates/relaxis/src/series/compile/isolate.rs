//! Turning an equation into a definition, which runs much faster than the solver.

use super::value::{Term, Value};
use crate::index::clamped;
use crate::ring::Ring;
use crate::series::machine::{Flow, Machine};
use crate::series::node::{NodeId, Op, Stream, Termwise};

/// A term of an equation that is an unknown, or one of its derivatives.
#[derive(Clone, Copy)]
pub(crate) struct Isolated {
    pub node: NodeId,
    /// Coefficient k of the unknown is in the equation at x^(k − lead).
    pub lead: i64,
    residual: NodeId,
    term: usize,
}

impl<R: Ring> Machine<R> {
    /// The term of a residual that reads furthest into an unknown with no body.
    pub fn isolable(&self, residual: NodeId) -> Option<Isolated> {
        let terms = self.net.compiled.residuals.get(&residual)?.terms.iter().enumerate();
        let candidates = terms.filter_map(|(term, Term { scale, shift, stream })| {
            let (mut node, mut lead) = (stream.node, stream.skip as i64 - shift);
            while let Op::Termwise(Termwise::Weight(inner, _)) = self.net.ops[node] {
                (node, lead) = (inner.node, lead + inner.skip as i64);
            }
            let is_free = matches!(&self.net.ops[node], Op::Unknown(op) if op.body.is_none());
            self.ring.inverse(scale).filter(|_| is_free)?;
            Some(Isolated { node, lead, residual, term })
        });
        candidates.max_by_key(|found| found.lead)
    }

    /// Gives the unknown the body that the equation implies for its coming coefficients.
    pub fn isolate(&mut self, found: Isolated) -> Flow<()> {
        let ring = self.ring.clone();
        let mut rest = self.net.compiled.residuals[&found.residual].clone();
        let Term { scale, shift, mut stream } = rest.terms.remove(found.term);
        let Some(factor) = ring.inverse(&ring.neg(&scale)) else { return Ok(()) };
        self.net.compiled.span = self.net.stores[found.residual].span.clone();
        // `rest` has the coefficients of `stream.node` from `valid` on.
        let mut valid = stream.skip as i64;
        rest = rest.scaled(&ring, factor)?.shifted(&ring, valid - shift)?;
        while let Op::Termwise(Termwise::Weight(inner, first)) = self.net.ops[stream.node] {
            valid = valid.max(1 - first);
            let integral = self.untheta(&tail(rest, valid).shifted(&ring, first)?)?;
            rest = integral.shifted(&ring, inner.skip as i64 - first)?;
            (stream, valid) = (inner, valid + inner.skip as i64);
        }
        let body = self.linear(&tail(rest, valid), 0, found.node);
        let settled = self.net.stores[found.node].values.len();
        if let Op::Unknown(op) = &mut self.net.ops[found.node] {
            op.explicit_from = op.explicit_from.max(settled).max(clamped(valid));
            op.body = Some(body);
        }
        Ok(())
    }
}

/// `value`, which has no denominator, without its coefficients below x^`from`.
pub(super) fn tail<E>(mut value: Value<E>, from: i64) -> Value<E> {
    value.polynomial.retain(|monomial| monomial.0 >= from);
    for term in value.terms.iter_mut().filter(|term| term.shift < from) {
        term.stream = Stream::after(term.stream, clamped(from - term.shift));
        term.shift = from;
    }
    value
}
