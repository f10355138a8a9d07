//! Sums, products, quotients and integer powers, each by the cheapest kind of node.

use super::value::{Term, Value, exponent, multiply, past_constant, times};
use crate::ring::Ring;
use crate::series::machine::{Flow, Machine};
use crate::series::node::{Divisor, Lead, Linear, NodeId, ONE, Op, Product, Stream, Weighted};
use crate::series::{System, decide};
use std::hash::{BuildHasher, Hash, Hasher};

/// A polynomial of at most this many terms multiplies or divides by a plain sum.
pub(crate) const SHORT: usize = 32;
/// How many linear nodes of the same shape are compared with a new one, to share it.
const MAX_ALIKE: usize = 8;

impl<R: Ring> Machine<R> {
    pub(super) fn is_known(&self, value: &Value<R::Elem>) -> bool {
        value.terms.iter().all(|term| self.net.stores[term.stream.node].known)
    }

    /// The coefficients of `value` from x^`origin` on, as the body of `node`.
    pub(super) fn linear(
        &self,
        value: &Value<R::Elem>,
        origin: i64,
        node: NodeId,
    ) -> Linear<R::Elem> {
        let (ring, mut body) = (&self.ring, Linear::new());
        self.extend_linear(&mut body, value, origin);
        for (delay, factor) in &value.recurrence {
            body.add_stream(ring, ring.neg(factor), *delay, Stream::of(node));
        }
        body
    }

    pub(super) fn extend_linear(
        &self,
        body: &mut Linear<R::Elem>,
        value: &Value<R::Elem>,
        origin: i64,
    ) {
        for (exponent, coefficient) in &value.polynomial {
            body.add_monomial(&self.ring, coefficient, exponent - origin);
        }
        for term in &value.terms {
            body.add_stream(&self.ring, term.scale.clone(), term.shift - origin, term.stream);
        }
    }

    /// A node with the coefficients of `value` from x^`origin` on. None may be below that.
    fn materialise(&mut self, value: &Value<R::Elem>, origin: i64) -> Flow<Stream> {
        let mut hasher = self.net.compiled.linear.hasher().build_hasher();
        value.polynomial.iter().for_each(|monomial| (monomial.0 - origin).hash(&mut hasher));
        value.terms.iter().for_each(|term| (term.shift - origin, term.stream).hash(&mut hasher));
        value.recurrence.iter().for_each(|monomial| monomial.0.hash(&mut hasher));
        let key = hasher.finish();
        let alike = self.net.compiled.linear.get(&key).map_or(&[][..], Vec::as_slice);
        for &node in alike.iter().rev().take(MAX_ALIKE) {
            if let Op::Linear(body) = &self.net.ops[node]
                && !self.net.stores[node].private
                && decide::rely_on(&self.ring, body.has_parts_of(&self.linear(value, origin, node)))
            {
                return Ok(Stream::of(node));
            }
        }
        let body = self.linear(value, origin, self.net.ops.len());
        let role = if value.recurrence.is_empty() { "sum" } else { "rational function" };
        let node = self.add(Op::Linear(body), self.is_known(value), role)?;
        if value.is_rational() && value.recurrence.is_empty() {
            let end = value.polynomial.last().map_or(0, |last| last.0 - origin + 1);
            self.net.stores[node].support = usize::try_from(end).ok();
        }
        self.net.compiled.linear.entry(key).or_default().push(node);
        Ok(Stream::of(node))
    }

    /// `value` as a single term.
    pub(super) fn term(&mut self, value: &Value<R::Elem>) -> Flow<Term<R::Elem>> {
        if let Some((shift, scale)) = value.as_monomial().cloned() {
            return Ok(Term { scale, shift, stream: Stream::of(ONE) });
        }
        match &value.terms[..] {
            [term] if value.width() == 1 && value.recurrence.is_empty() => Ok(term.clone()),
            _ => {
                let shift = if value.is_zero() { 0 } else { value.shift() };
                Ok(Term { scale: self.ring.one(), shift, stream: self.materialise(value, shift)? })
            }
        }
    }

    fn single(&mut self, value: &Value<R::Elem>) -> Flow<Value<R::Elem>> {
        Ok(self.term(value)?.into())
    }

    /// `value` with no denominator.
    pub(super) fn whole(&mut self, value: &Value<R::Elem>) -> Flow<Value<R::Elem>> {
        if value.recurrence.is_empty() { Ok(value.clone()) } else { self.single(value) }
    }

    /// The coefficients of a `value` that has no negative shift.
    pub(super) fn stream(&mut self, value: &Value<R::Elem>) -> Flow<Stream> {
        match &value.terms[..] {
            [Term { scale, shift: 0, stream }]
                if value.width() == 1
                    && value.recurrence.is_empty()
                    && *scale == self.ring.one() =>
            {
                Ok(*stream)
            }
            _ => self.materialise(value, 0),
        }
    }

    /// Like [`Self::stream`], but a node from its start.
    pub(super) fn node(&mut self, value: &Value<R::Elem>) -> Flow<NodeId> {
        let stream = self.stream(value)?;
        Ok(if stream.skip == 0 { stream } else { self.materialise(value, 0)? }.node)
    }

    pub(super) fn sum(&mut self, parts: &[&Value<R::Elem>]) -> Flow<Value<R::Elem>> {
        let ring = self.ring.clone();
        let mut parts = parts.iter().filter(|part| !part.is_zero()).peekable();
        let common = parts.peek().map(|first| first.recurrence.clone()).unwrap_or_default();
        let is_common = parts.clone().all(|part| part.recurrence == common);
        let is_rational = parts.clone().all(|part| part.is_rational());
        let degree: usize = parts.clone().map(|part| part.recurrence.len()).sum();
        let width: usize = parts.clone().map(|part| part.width()).sum();
        // Rounding makes a long recurrence less stable than its factors.
        let may_merge =
            is_rational && width.max(degree) <= SHORT / 4 && (!R::ROUNDS || degree <= 1);
        let mut total = Value::zero();
        for &part in parts {
            let mut part = if is_common || may_merge { part.clone() } else { self.whole(part)? };
            if may_merge && !is_common {
                let below = [total.denominator(&ring), part.denominator(&ring)];
                total.polynomial = multiply(&ring, &total.polynomial, &below[1])?;
                part.polynomial = multiply(&ring, &part.polynomial, &below[0])?;
                part.recurrence = past_constant(multiply(&ring, &below[0], &below[1])?);
            }
            total.polynomial.append(&mut part.polynomial);
            total.terms.append(&mut part.terms);
            total.recurrence = part.recurrence;
        }
        let total = total.tidy(&ring);
        if total.terms.len() > SHORT { self.single(&total) } else { Ok(total) }
    }

    pub(super) fn product(
        &mut self,
        a: &Value<R::Elem>,
        b: &Value<R::Elem>,
    ) -> Flow<Value<R::Elem>> {
        let cost = |value: &Value<_>| if value.is_rational() { value.width() } else { usize::MAX };
        let (a, b) = if cost(a) < cost(b) { (b, a) } else { (a, b) };
        if a.is_zero() || b.is_zero() {
            return Ok(Value::zero());
        }
        if cost(b) > SHORT || b.recurrence.len() > SHORT {
            let (a, b) = (self.term(a)?, self.term(b)?);
            let shift = exponent(i128::from(a.shift) + i128::from(b.shift))?;
            let scale = times(&self.ring, &a.scale, &b.scale)?;
            let stream = self.convolve(a.stream, b.stream)?;
            return Ok(Value::from(Term { scale, shift, stream }).tidy(&self.ring));
        }
        let degrees = [a.recurrence.len(), b.recurrence.len()];
        let clash =
            degrees[0].min(degrees[1]) > 0 && (R::ROUNDS || degrees[0] + degrees[1] > SHORT / 2);
        let spreads = b.width() > 1 && (a.terms.len() > 1 || a.width() > 2 * SHORT);
        let a = if clash || spreads { &self.single(a)? } else { a };
        let ring = &self.ring;
        let mut product = a.times(ring, &b.polynomial)?;
        if !b.recurrence.is_empty() && !product.is_zero() {
            product.recurrence =
                past_constant(multiply(ring, &a.denominator(ring), &b.denominator(ring))?);
        }
        Ok(product)
    }

    pub(super) fn convolve(&mut self, a: Stream, b: Stream) -> Flow<Stream> {
        let (a, b) = (a.min(b), a.max(b));
        if a == Stream::of(ONE) {
            return Ok(b);
        }
        let shared = self.net.compiled.products.get(&(a, b));
        if let Some(&node) = shared.filter(|&&node| !self.net.stores[node].private) {
            return Ok(Stream::of(node));
        }
        let known = self.net.stores[a.node].known && self.net.stores[b.node].known;
        let op = match self.ring.digits() {
            Some(_) => Op::Weighted(Box::new(Weighted::plain([a, b]))),
            None => Op::Product(Box::new(Product::new(a, b, &self.net.stores))),
        };
        let node = self.add(op, known, "product")?;
        self.net.compiled.products.insert((a, b), node);
        self.note_power(Stream::of(node), a, b);
        Ok(Stream::of(node))
    }

    pub(super) fn quotient(
        &mut self,
        system: &System<R>,
        a: &Value<R::Elem>,
        b: &Value<R::Elem>,
    ) -> Flow<Value<R::Elem>> {
        let ring = self.ring.clone();
        let a = &self.product(a, &Value::polynomial(b.denominator(&ring)))?;
        let b = &b.numerator();
        if let Some(quotient) = self.cancel(system, a, b)? {
            return Ok(quotient);
        }
        let (order, unit) = self.split(system, b, 1)?;
        if order != 0 {
            decide::may_divide(&ring);
        }
        if a.is_zero() && ring.is_truncated() {
            // Only a run shows whether the divisor begins with a unit.
            let zeros = Value::stream(&ring, self.stream(a)?, 0);
            return Ok(self.divide_by_unit(&zeros, &unit)?.shifted(&ring, -order)?);
        } else if a.is_zero() {
            return Ok(Value::zero());
        }
        let quotient = match unit.polynomial.first().and_then(|lead| ring.inverse(&lead.1)) {
            Some(inverse) if unit.is_rational() && unit.width() <= SHORT => {
                let recurrence = past_constant(unit.scaled(&ring, inverse.clone())?.polynomial);
                self.product(a, &Value { recurrence, ..Value::monomial(&ring, inverse, 0) })?
            }
            _ => self.divide_by_unit(a, &unit)?,
        };
        Ok(quotient.shifted(&ring, -order)?)
    }

    /// Solves q·u = a for q, one coefficient at a time. `unit` starts at x⁰.
    pub(super) fn divide_by_unit(
        &mut self,
        a: &Value<R::Elem>,
        unit: &Value<R::Elem>,
    ) -> Flow<Value<R::Elem>> {
        let (ring, known) = (self.ring.clone(), self.is_known(a) && self.is_known(unit));
        let (a, Term { scale, stream, .. }) = (self.whole(a)?, self.term(unit)?);
        let tail = if unit.is_rational() && unit.recurrence.is_empty() && unit.width() <= SHORT {
            Value::polynomial(past_constant(unit.polynomial.clone()))
        } else {
            Term { scale: scale.clone(), shift: 1, stream: stream.after(1) }.into()
        };
        let node = self.open_loop("quotient")?;
        let quotient = Value::stream(&ring, Stream::of(node), a.shift());
        let feedback = self.product(&quotient, &tail)?.negated(&ring)?;
        let dividend = self.sum(&[&a, &feedback])?;
        let mut body = self.linear(&dividend, a.shift(), node);
        body.divisor = Divisor::Lead(Lead { scale, stream });
        self.close_loop(node, body, known);
        Ok(quotient)
    }

    /// A node whose body is built from the node itself, and given to [`Self::close_loop`].
    pub(super) fn open_loop(&mut self, role: &'static str) -> Flow<NodeId> {
        self.add(Op::Linear(Linear::new()), false, role)
    }

    /// `known` says that the loop has no input that depends on an unknown.
    pub(super) fn close_loop(&mut self, node: NodeId, body: Linear<R::Elem>, known: bool) {
        self.close_with(node, Op::Linear(body), known);
    }

    pub(super) fn close_with(&mut self, node: NodeId, op: Op<R>, known: bool) {
        self.net.ops[node] = op;
        self.net.stores[node].known = known;
        let role = self.net.stores[node].role;
        for store in self.net.stores[node + 1..].iter_mut().filter(|store| !store.known) {
            store.private = known;
            store.role = role;
        }
    }
}
