//! Gathering the products of a sum into one node, which takes one inverse transform.

use super::machine::Machine;
use super::node::{NodeId, Op, Product, Stream, Summand};
use crate::hash::QuickMap;
use crate::ring::Ring;

/// A larger graph is run as it is.
const MAX_NODES: usize = 1 << 9;

impl<R: Ring> Machine<R> {
    /// `root` and the nodes under it that are not known, with how often each node is read there,
    /// unless they are too many.
    pub fn running_nodes(&self, root: NodeId) -> Option<(Vec<NodeId>, QuickMap<NodeId, u32>)> {
        let (mut nodes, mut readers) = (vec![root], QuickMap::from_iter([(root, 1)]));
        let mut next = 0;
        while let Some(&node) = nodes.get(next) {
            let residuals = self.equations_of(node).iter().filter_map(|&e| self.residual_of(e));
            for input in self.net.ops[node].inputs().into_iter().chain(residuals.map(|s| s.node)) {
                let count = readers.entry(input).or_default();
                *count += 1;
                if *count == 1 && !self.net.stores[input].known {
                    nodes.push(input);
                }
            }
            next += 1;
            (nodes.len() <= MAX_NODES).then_some(())?;
        }
        Some((nodes, readers))
    }

    /// Gathers the products that only one sum reads, with one factor and at one step. Their own nodes
    /// stay behind, and go on only if something else comes to need them.
    pub fn gather(&mut self, root: NodeId) {
        let Some((nodes, readers)) = self.running_nodes(root) else { return };
        // The solver tells rounding errors from values by the size of each term.
        if R::ROUNDS && nodes.iter().any(|&node| !self.equations_of(node).is_empty()) {
            return;
        }
        for node in nodes {
            let length = self.net.stores[node].values.len();
            let Some(body) = self.net.ops[node].linear(length) else { continue };
            // Each group has how far the products' steps are behind the sum's.
            let mut groups: Vec<(i64, Vec<Summand<R::Elem>>)> = Vec::new();
            for summand in &body.summands {
                let Summand { start, stream, scale, .. } = summand;
                let (op, store) = (&self.net.ops[stream.node], &self.net.stores[stream.node]);
                let Op::Product(product) = op else { continue };
                let is_running = product.is_led && !store.known && store.failure.is_none();
                if is_running && readers[&stream.node] == 1 && start + product.delay <= length {
                    let lag = (start + product.delay) as i64 - stream.skip as i64;
                    match groups.iter_mut().find(|own| own.0 == lag && own.1[0].scale == *scale) {
                        Some(group) => group.1.push(summand.clone()),
                        None => groups.push((lag, vec![summand.clone()])),
                    }
                }
            }
            groups
                .iter()
                .filter(|group| group.1.len() > 1)
                .for_each(|group| self.join(node, group));
        }
    }

    fn join(&mut self, reader: NodeId, (lag, summands): &(i64, Vec<Summand<R::Elem>>)) {
        let (ring, net, mut factors) = (&self.ring, &mut self.net, Vec::new());
        let mut sums: Option<Vec<_>> = None;
        for node in summands.iter().map(|summand| summand.stream.node) {
            let Op::Product(product) = &mut net.ops[node] else { continue };
            product.restart();
            factors.extend(&product.factors);
            let values = net.stores[node].values.get(product.delay..).unwrap_or_default();
            sums = Some(sums.map_or_else(
                || values.to_vec(),
                |sums| sums.iter().zip(values).map(|(sum, value)| ring.add(sum, value)).collect(),
            ));
        }
        let (span, private) = (net.stores[reader].span.clone(), net.stores[reader].known);
        let node = net.add(Op::Product(Box::new(Product::sum(factors))), false, "sum", span);
        net.stores[node].values = sums.unwrap_or_default();
        net.stores[node].private = private || net.stores[reader].private;
        net.flats.clear();
        let Some(body) = net.ops[reader].body_mut() else { return };
        body.summands.retain(|summand| !summands.contains(summand));
        let stream = Stream::of(node).after(lag.min(&0).unsigned_abs() as usize);
        body.add_stream(ring, summands[0].scale.clone(), *lag.max(&0), stream);
    }
}
