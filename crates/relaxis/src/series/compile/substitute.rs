//! Substitution, reversion, and sums over the powers of x.

use super::arithmetic::SHORT;
use super::value::{Term, Value, collect};
use crate::index::UNREACHED;
use crate::ring::Ring;
use crate::series::machine::{Flow, Machine};
use crate::series::node::{
    self, Compose, Dirichlet, Head, NodeId, ONE, Offline, Op, Stream, Substitution, Termwise,
};
use crate::series::{System, decide};
use crate::{Error, ErrorKind};

impl<R: Ring> Machine<R> {
    pub(super) fn compose(
        &mut self,
        system: &System<R>,
        f: &Value<R::Elem>,
        g: &Value<R::Elem>,
    ) -> Flow<Value<R::Elem>> {
        let ring = self.ring.clone();
        // A long polynomial is better composed as a series, where that is possible.
        let is_short = f.width() + f.recurrence.len() <= SHORT || g.as_monomial().is_some();
        if f.is_rational() && (is_short || g.is_rational() && g.shift() < 1) {
            let above = self.substitute(system, &f.polynomial, g)?;
            let below = self.substitute(system, &f.denominator(&ring), g)?;
            return self.quotient(system, &above, &below);
        }
        let g = &self.starting_at(system, g, 1, || {
            let message = "the substitution does not converge term by term: the inner series has a constant term or a pole";
            Error::new(ErrorKind::Divergent, message)
        })?;
        let f = if g.is_zero() { &self.power_series(system, f)? } else { f };
        let Term { scale, shift, stream } = self.term(f)?;
        let composed = self.compose_stream(system, stream, g)?.scaled(&ring, scale)?;
        let power = self.integer_power(system, g, shift.into())?;
        self.product(&composed, &power)
    }

    fn substitute(
        &mut self,
        system: &System<R>,
        polynomial: &[(i64, R::Elem)],
        g: &Value<R::Elem>,
    ) -> Flow<Value<R::Elem>> {
        let mut parts = Vec::new();
        for (power, coefficient) in polynomial {
            let power = self.integer_power(system, g, (*power).into())?;
            parts.push(power.scaled(&self.ring, coefficient.clone())?);
        }
        self.sum(&parts.iter().collect::<Vec<_>>())
    }

    /// f(g), for a g with a positive shift.
    fn compose_stream(
        &mut self,
        system: &System<R>,
        f: Stream,
        g: &Value<R::Elem>,
    ) -> Flow<Value<R::Elem>> {
        let ring = self.ring.clone();
        let order = usize::try_from(g.shift()).unwrap_or(usize::MAX);
        if g.as_monomial().is_none() {
            decide::may_divide(&ring);
        }
        let stream = if g.is_zero() {
            return self.first_coefficient(f);
        } else if let Some((_, ratio)) = g.as_monomial() {
            let scaled = self.dilate(f, ratio)?;
            if order == 1 { scaled } else { self.termwise(Termwise::Stretch(scaled, order))? }
        } else if let ([(1, a)], [], [(1, b)]) =
            (&g.polynomial[..], &g.terms[..], &g.recurrence[..])
            && self.has_large_prime_modulus()
        {
            return self.moebius(system, f, a, &ring.neg(b));
        } else if self.is_known(g) && self.net.stores[f.node].known {
            let op = Offline::Compose(f, self.stream(g)?, order);
            self.offline(op, "composition")?
        } else {
            let order = order.min(UNREACHED);
            let unit = self.stream(&g.shifted(&ring, -(order as i64))?)?;
            let method = if self.is_known(g) {
                Substitution::blocks(self.stream(&g.shifted(&ring, -1)?)?)
            } else if self.net.stores[f.node].known {
                Substitution::linearised(&ring, self.stream(g)?)
            } else {
                Substitution::Powers
            };
            let op = Box::new(Compose::new(f, unit, order, method));
            Stream::of(self.add(Op::Compose(op), false, "composition")?)
        };
        Ok(Value::stream(&ring, stream, 0))
    }

    /// f(`ratio`·x).
    fn dilate(&mut self, f: Stream, ratio: &R::Elem) -> Flow<Stream> {
        if *ratio == self.ring.one() {
            return Ok(f);
        }
        let recurrence = vec![(1, self.ring.neg(ratio))];
        let powers = self.stream(&Value { recurrence, ..Value::one(&self.ring) })?;
        self.termwise(Termwise::Product(f, powers))
    }

    /// Gives a composition its next powers of the inner series.
    pub fn add_powers(&mut self, node: NodeId, count: usize) -> Flow<()> {
        self.net.compiled.span = self.net.stores[node].span.clone();
        while let Op::Compose(op) = &self.net.ops[node]
            && op.powers.len() < count
        {
            let next = op.powers.len() + 1;
            let power = self.convolve(op.powers[next / 2 - 1], op.powers[next.div_ceil(2) - 1])?;
            if let Op::Compose(op) = &mut self.net.ops[node] {
                op.powers.push(power);
            }
        }
        Ok(())
    }

    pub(super) fn revert(
        &mut self,
        system: &System<R>,
        f: &Value<R::Elem>,
    ) -> Flow<Value<R::Elem>> {
        let ring = self.ring.clone();
        let misplaced = || {
            let message =
                "the reversion of a series that does not start at x^1 is not a power series";
            Error::new(ErrorKind::NotPowerSeries, message)
        };
        let ratio = self.starting_at(system, f, 1, misplaced)?.shifted(&ring, -1)?;
        let (0, unit) = self.split(system, &ratio, 1)? else { return Err(misplaced().into()) };
        if self.is_known(f) {
            let op = Offline::Revert(self.stream(&unit.shifted(&ring, 1)?)?);
            return Ok(Value::stream(&ring, self.offline(op, "reversion")?.after(1), 1));
        }
        // With f = x·u, the reversion is g = x/u(g).
        let unit = self.stream(&unit)?;
        let node = self.open_loop("reversion")?;
        let g = Value::stream(&ring, Stream::of(node), 1);
        let composed = self.compose_stream(system, unit, &g)?;
        let ratio = self.divide_by_unit(&Value::one(&ring), &composed)?;
        self.close_loop(node, self.linear(&ratio, 0, node), false);
        Ok(g)
    }

    /// The Dirichlet product of two power series.
    pub(super) fn dirichlet(
        &mut self,
        f: &Value<R::Elem>,
        g: &Value<R::Elem>,
    ) -> Flow<Value<R::Elem>> {
        let known = self.is_known(f) && self.is_known(g);
        let op = Dirichlet::new(self.stream(f)?, self.stream(g)?);
        let node = self.add(Op::Dirichlet(op), known, "sum over divisors")?;
        Ok(Value::stream(&self.ring, Stream::of(node).after(1), 1))
    }

    /// x^`from`/(1 − x).
    fn ones(&self, from: i64) -> Value<R::Elem> {
        let recurrence = collect(&self.ring, vec![(1, self.ring.integer(-1))]);
        Value { recurrence, ..Value::monomial(&self.ring, self.ring.one(), from) }
    }

    /// Π (1 − x^k)^(−f_k), whose θ log is Σ (θf)(x^k).
    pub(super) fn euler_product(&mut self, f: &Value<R::Elem>) -> Flow<Value<R::Elem>> {
        let weighted = self.theta(f)?;
        let rate = self.dirichlet(&weighted, &self.ones(1))?;
        let lead = node::Lead { scale: self.ring.one(), stream: Stream::of(ONE) };
        self.grow(&rate, (Head::Same, lead), "Euler product")
    }

    /// Σ φ(n)·x^n, from φ(n) = n − Σ φ(d) over the proper divisors d.
    pub(super) fn totients(&mut self) -> Flow<Value<R::Elem>> {
        let ring = self.ring.clone();
        let naturals = self.theta(&self.ones(1))?;
        let node = self.open_loop("totients")?;
        let totients = Value::stream(&ring, Stream::of(node), 0);
        let proper = self.dirichlet(&totients, &self.ones(2))?.negated(&ring)?;
        let body = self.sum(&[&naturals, &proper])?;
        self.close_loop(node, self.linear(&body, 0, node), true);
        Ok(totients)
    }
}
