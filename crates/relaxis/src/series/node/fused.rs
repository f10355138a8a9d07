//! The commonest loop, run with nothing looked up or decided from one coefficient to the next: a
//! linear node that reads itself, known series, and at most one product of itself.
//!
//! Quadratic and renewal equations have this shape, and so do rational functions and the inverse,
//! exponential and square root of a known series.

use super::linear::Summand;
use super::{NodeId, Op, Store};
use crate::function::Reciprocals;
use crate::ring::Ring;
use std::mem::take;

/// Runs up to `rounds` rounds of `order`, if it has that shape. A round that cannot be completed
/// is left to the general loop.
#[inline(never)]
pub(crate) fn run_fused<R: Ring>(
    ring: &R,
    ops: &mut [Op<R>],
    stores: &mut [Store<R::Elem>],
    reciprocals: &mut Reciprocals<R>,
    order: &[NodeId],
    mut rounds: usize,
) -> Option<()> {
    let (node, op, mut product) = match *order {
        [node] => (node, &ops[node], None),
        [inner, node] => match ops.get_disjoint_mut([inner, node]).ok()? {
            [Op::Product(product), op] => (node, &*op, Some((inner, product))),
            _ => return None,
        },
        _ => return None,
    };
    let k = stores[node].values.len();
    let linear = op.linear(k)?;
    let (mut fed, mut own_reads, mut known_reads) = (None, Vec::new(), Vec::new());
    for summand @ Summand { start, stream, .. } in linear.steady(k, &mut rounds) {
        let (index, len) = (stream.skip + k - start, stores[stream.node].values.len());
        if stream.node == node && index < len {
            own_reads.push((summand, index));
        } else if fed.is_none()
            && index <= len
            && product.as_ref().is_some_and(|p| p.0 == stream.node)
        {
            fed = Some((summand, index));
        } else {
            rounds = rounds.min(len.saturating_sub(index));
            known_reads.push((summand, index));
        }
    }
    let is_outside = |read: &(&Summand<_>, _)| !order.contains(&read.0.stream.node);
    if rounds == 0 || fed.is_some() != product.is_some() || !known_reads.iter().all(is_outside) {
        return None;
    }
    let first_step = match &product {
        Some((inner, product)) => product.own_steps(stores, *inner, node, &mut rounds)?,
        None => 0,
    };

    let mut own = take(&mut stores[node].values);
    let mut made = product.as_ref().map(|p| take(&mut stores[p.0].values)).unwrap_or_default();
    let known_reads: Vec<_> = known_reads
        .into_iter()
        .map(|(summand, index)| (summand, &stores[summand.stream.node].values[index..]))
        .collect();
    let mut feed = product.as_mut().and_then(|product| product.1.feed(stores)).zip(fed);
    for round in 0..rounds {
        let mut sum = match &mut feed {
            Some((feed, (summand, index))) => {
                made.push(feed.coefficient(first_step + round, &own));
                summand.times(ring, &made[*index + round])
            }
            None => ring.zero(),
        };
        for (summand, values) in &known_reads {
            sum = ring.add(&sum, &summand.times(ring, &values[round]));
        }
        for (summand, index) in &own_reads {
            sum = ring.add(&sum, &summand.times(ring, &own[index + round]));
        }
        let Some(value) = linear.quick_divide(ring, reciprocals, k + round, sum) else { break };
        own.push(value);
    }
    stores[node].values = own;
    if let Some((inner, _)) = product {
        stores[inner].values = made;
    }
    Some(())
}
