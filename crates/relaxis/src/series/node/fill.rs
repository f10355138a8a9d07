//! Many coefficients of a node at once, from inputs that are all there.

use super::linear::Summand;
use super::{Divisor, Linear, NodeId, Op, Store, Termwise};
use crate::function::reciprocals::{indices, invert_each};
use crate::product::blockwise::are_zero;
use crate::ring::Ring;
use std::ops::Range;

/// The length of the pieces, which stay in the first-level cache through every pass.
const PIECE: usize = 1 << 11;

/// Brings `node` to the length `end`, or as near as its inputs and divisions allow. A node of another
/// kind than a linear or termwise one, or a Dirichlet product, stays as it is.
pub(crate) fn fill<R: Ring>(
    ring: &R,
    (op, node): (&mut Op<R>, NodeId),
    stores: &mut [Store<R::Elem>],
    end: usize,
) {
    let mut values = std::mem::take(&mut stores[node].values);
    let (mut piece, start) = (Vec::new(), values.len());
    if let Op::Dirichlet(op) = op {
        op.prepare(ring, stores, start..end);
    }
    while values.len() < end {
        let range = values.len()..end.min(values.len() + PIECE);
        piece.clear();
        match &*op {
            Op::Termwise(op) => op.fill(ring, stores, range.clone(), &mut piece),
            Op::Dirichlet(op) => op.fill(ring, stores, range.clone(), &mut piece),
            op => {
                let Some(body) = op.linear(range.start) else { break };
                body.fill(ring, stores, (node, &mut values), range.end, &mut piece);
            }
        }
        values.append(&mut piece);
        if values.len() < range.end {
            break;
        }
    }
    stores[node].values = values;
}

impl<E: Clone + PartialEq + std::fmt::Debug + 'static> Linear<E> {
    /// Overwrites `out` with the sums of `range`, before their division and without the summands of
    /// the node `except`. They end early where an input does.
    pub fn dividends<R: Ring<Elem = E>>(
        &self,
        ring: &R,
        (stores, except): (&[Store<E>], Option<NodeId>),
        Range { start: first, end }: Range<usize>,
        out: &mut Vec<E>,
    ) {
        out.clear();
        out.resize(end - first, ring.zero());
        self.polynomial.range(first..end).for_each(|(k, value)| out[k - first] = value.clone());
        for summand in self.summands.iter().filter(|summand| Some(summand.stream.node) != except) {
            let (Summand { start, stream, .. }, idle) =
                (summand, summand.start.saturating_sub(first));
            if idle < out.len() {
                let inputs = &stores[stream.node].values;
                let inputs = inputs.get(stream.skip + first + idle - start..).unwrap_or_default();
                out.truncate(idle + inputs.len());
                ring.add_multiple(&mut out[idle..], summand.factor(), inputs);
            }
        }
    }

    /// Extends `values`, which are those of `node`, towards `end`.
    fn fill<R: Ring<Elem = E>>(
        &self,
        ring: &R,
        stores: &[Store<E>],
        (node, values): (NodeId, &mut Vec<E>),
        end: usize,
        sums: &mut Vec<E>,
    ) {
        let first = values.len();
        let own: Vec<_> =
            self.summands.iter().filter(|s| s.stream.node == node && s.start < end).collect();
        let factors = match &self.divisor {
            _ if own.iter().any(|summand| summand.start <= summand.stream.skip) => return,
            Divisor::One => None,
            Divisor::Inverse(_, inverse) => Some(vec![inverse.clone(); end - first]),
            Divisor::Index(offset) if ring.characteristic() != 0 && offset + first as i64 > 0 => {
                let divisors = indices(ring, (offset + first as i64) as usize, end - first);
                let Some(inverses) = invert_each(ring, divisors) else { return };
                Some(inverses)
            }
            _ => return,
        };
        self.dividends(ring, (stores, Some(node)), first..end, sums);
        let divide =
            |values: &mut [E]| factors.iter().for_each(|all| ring.multiply_each(values, all));
        match own[..] {
            [] => {
                divide(sums);
                return values.append(sums);
            }
            [only] if R::WORDS && only.start <= first => {
                let mut scales = vec![only.scale.clone(); sums.len()];
                [&mut scales, &mut *sums].into_iter().for_each(|part| divide(part));
                return recur(ring, only.start - only.stream.skip, [&mut scales, sums], values);
            }
            _ => {}
        }
        for (k, mut sum) in (first..).zip(sums.drain(..)) {
            for summand in own.iter().filter(|summand| summand.start <= k) {
                let earlier = &values[summand.stream.skip + k - summand.start];
                sum = ring.add(&sum, &summand.times(ring, earlier));
            }
            values.push(factors.as_ref().map(|all| ring.mul(&sum, &all[k - first])).unwrap_or(sum));
        }
    }
}

/// Appends y_k = m_k·y_(k−lag) + b_k, and empties b. Putting the recurrence into itself doubles its
/// lag, until a vector of values can be found at a time.
fn recur<R: Ring>(ring: &R, mut lag: usize, [m, b]: [&mut Vec<R::Elem>; 2], y: &mut Vec<R::Elem>) {
    const WIDE: usize = 32;
    let (first, is_homogeneous, mut part) = (y.len(), are_zero(ring, b), Vec::new());
    while y.len() < first + m.len() {
        let (done, count) = (y.len() - first, lag.min(first + m.len() - y.len()));
        y.extend_from_within(y.len() - lag..y.len() - lag + count);
        ring.multiply_each(&mut y[first + done..], &m[done..]);
        if !is_homogeneous {
            ring.add_multiple(&mut y[first + done..], None, &b[done..]);
        }
        let rest = done + count..m.len();
        if lag < WIDE && !rest.is_empty() {
            if !is_homogeneous {
                b[done..rest.end - lag].clone_into(&mut part);
                ring.multiply_each(&mut part, &m[rest.clone()]);
                ring.add_multiple(&mut b[rest.clone()], None, &part);
            }
            m[done..rest.end - lag].clone_into(&mut part);
            ring.multiply_each(&mut m[rest], &part);
            lag *= 2;
        }
    }
    b.clear();
}

impl Termwise {
    fn fill<R: Ring>(
        &self,
        ring: &R,
        stores: &[Store<R::Elem>],
        range: Range<usize>,
        out: &mut Vec<R::Elem>,
    ) {
        match *self {
            Self::Weight(f, first) if first + range.start as i64 > 0 => {
                out.extend_from_slice(f.part(stores, range.clone()));
                let weights = indices(ring, (first + range.start as i64) as usize, out.len());
                ring.multiply_each(out, &weights);
            }
            Self::Product(f, g) => {
                let [f, g] = [f, g].map(|stream| stream.part(stores, range.clone()));
                out.extend_from_slice(&f[..f.len().min(g.len())]);
                ring.multiply_each(out, g);
            }
            _ => out.extend(range.map_while(|k| self.quick(ring, stores, k))),
        }
    }
}
