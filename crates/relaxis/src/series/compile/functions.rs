//! Calculus, and the functions that solve a differential equation.
//!
//! θ is x·d/dx. It keeps exponents in place, so θg = g·θf gives exp f with no shifting.

use super::arithmetic::SHORT;
use super::value::{FAR, Term, Value, collect, exponent, multiply, past_constant};
use crate::ring::Ring;
use crate::ring::primes::is_large_prime;
use crate::series::machine::{Flow, Machine};
use crate::series::node::{
    self, Divisor, Head, Lead, Linear, NodeId, ONE, Offline, Op, Stream, Termwise,
};
use crate::series::{Elementary, System, decide};
use crate::{Error, ErrorKind};

/// A shorter run gains nothing from Newton's method.
const MIN_BULK: usize = 1 << 12;
/// An online power by its logarithm costs about as much as this many squares and products.
const LOGARITHM_PRODUCTS: u32 = 5;

impl<R: Ring> Machine<R> {
    /// Whether every index that a run reaches is a unit, and dividing by one is cheap.
    pub(super) fn has_large_prime_modulus(&self) -> bool {
        self.ring.digits().is_none() && is_large_prime(decide::modulus(&self.ring))
    }

    /// Whether a high power is best computed by its logarithm.
    fn is_bulk(&self) -> bool {
        R::WORDS
            && self.settings.horizon >= MIN_BULK
            && self.has_large_prime_modulus()
            && !decide::is_in_term(&self.ring)
    }

    pub(super) fn offline(&mut self, op: Offline, role: &'static str) -> Flow<Stream> {
        Ok(Stream::of(self.add(Op::Offline(op), true, role)?))
    }

    pub(super) fn termwise(&mut self, op: Termwise) -> Flow<Stream> {
        let shared = self.net.compiled.termwise.get(&op);
        if let Some(&node) = shared.filter(|&&node| !self.net.stores[node].private) {
            return Ok(Stream::of(node));
        }
        let known = op.inputs().iter().all(|&input| self.net.stores[input].known);
        let role = match op {
            Termwise::Weight(..) => "derivative",
            Termwise::Product(..) => "termwise product",
            Termwise::Stretch(..) => "substitution of x^k",
        };
        let node = self.add(Op::Termwise(op), known, role)?;
        self.net.compiled.termwise.insert(op, node);
        Ok(Stream::of(node))
    }

    pub(super) fn theta(&mut self, value: &Value<R::Elem>) -> Flow<Value<R::Elem>> {
        let ring = self.ring.clone();
        let of_polynomial = |polynomial: &[(i64, R::Elem)]| {
            let varying = polynomial.iter().filter(|monomial| monomial.0 != 0);
            let weighted = varying.map(|(k, c)| (*k, ring.mul(c, &ring.integer(*k))));
            collect(&ring, weighted.collect())
        };
        if value.is_rational() && value.recurrence.is_empty() {
            return Ok(Value::polynomial(of_polynomial(&value.polynomial)));
        }
        if value.is_rational() && value.width() + value.recurrence.len() <= SHORT / 4 && !R::ROUNDS
        {
            let (above, below) = (&value.polynomial, &value.denominator(&ring));
            let first = Value::polynomial(multiply(&ring, &of_polynomial(above), below)?);
            let second = Value::polynomial(multiply(&ring, above, &of_polynomial(below))?);
            let recurrence = past_constant(multiply(&ring, below, below)?);
            let numerator = self.sum(&[&first, &second.negated(&ring)?])?;
            return Ok(Value { recurrence, ..numerator }.tidy(&ring));
        }
        let value = self.whole(value)?;
        let mut parts = vec![Value::polynomial(of_polynomial(&value.polynomial))];
        for Term { scale, shift, stream } in value.terms {
            // An integral gives back its integrand, and spares the division by the index.
            let integrand = self.net.compiled.integrands.get(&stream.node);
            if let Some(integrand) = integrand.filter(|_| shift == stream.skip as i64) {
                parts.push(integrand.scaled(&ring, scale)?);
                continue;
            }
            let (stream, shift) = if shift == 0 { (stream.after(1), 1) } else { (stream, shift) };
            let stream = self.termwise(Termwise::Weight(stream, shift))?;
            parts.push(Term { scale, shift, stream }.into());
        }
        self.sum(&parts.iter().collect::<Vec<_>>())
    }

    /// The g with θg = `value` and no constant term.
    pub(super) fn untheta(&mut self, value: &Value<R::Elem>) -> Flow<Value<R::Elem>> {
        let (value, shift) = (self.whole(value)?, value.shift());
        if shift == FAR {
            return Ok(value);
        }
        let mut body = self.linear(&value, shift, ONE);
        body.divisor = Divisor::Index(shift);
        let node = self.add(Op::Linear(body), self.is_known(&value), "integral")?;
        Ok(Value::stream(&self.ring, Stream::of(node), shift))
    }

    /// The constant term of a power series.
    pub(super) fn lead(&mut self, value: &Value<R::Elem>) -> Flow<Lead<R::Elem>> {
        let one = Stream::of(ONE);
        if value.shift() > 0 {
            return Ok(Lead { scale: self.ring.zero(), stream: one });
        }
        if value.is_rational() {
            return Ok(Lead { scale: value.polynomial[0].1.clone(), stream: one });
        }
        let Term { scale, stream, .. } = self.term(value)?;
        Ok(Lead { scale, stream })
    }

    /// Closes a loop as the g with θg = `slope` and the constant term that `head` gives.
    pub(super) fn close_integral(
        &mut self,
        node: NodeId,
        slope: &Value<R::Elem>,
        head: (Head<R::Elem>, Lead<R::Elem>),
        known: bool,
    ) -> Flow<Value<R::Elem>> {
        let slope = self.whole(slope)?;
        let mut body = self.linear(&slope, 0, node);
        (body.divisor, body.head) = (Divisor::Index(0), Some(head));
        self.close_loop(node, body, known);
        Ok(Value::stream(&self.ring, Stream::of(node), 0))
    }

    /// The g with θg = g·`rate`.
    pub(super) fn grow(
        &mut self,
        rate: &Value<R::Elem>,
        head: (Head<R::Elem>, Lead<R::Elem>),
        role: &'static str,
    ) -> Flow<Value<R::Elem>> {
        let known = self.is_known(rate) && self.net.stores[head.1.stream.node].known;
        let is_short = rate.is_rational() && rate.recurrence.is_empty();
        if let Some(digits) = self.ring.clone().digits().filter(|_| !is_short) {
            return self.sharp_growth(digits, rate, head, (role, known));
        }
        let rate = self.factor(rate)?;
        let node = self.open_loop(role)?;
        let slope = self.product(&Value::stream(&self.ring, Stream::of(node), 0), &rate)?;
        self.close_integral(node, &slope, head, known)
    }

    /// `value` as a product will use it, so that its node is made outside a loop.
    fn factor(&mut self, value: &Value<R::Elem>) -> Flow<Value<R::Elem>> {
        Ok(if value.is_rational() { value.clone() } else { self.term(value)?.into() })
    }

    pub(super) fn elementary(
        &mut self,
        system: &System<R>,
        function: Elementary,
        f: &Value<R::Elem>,
    ) -> Flow<Value<R::Elem>> {
        use Elementary::*;
        let ring = self.ring.clone();
        let f = &match function {
            LambertW if !R::ROUNDS || f.shift() > 0 => return self.lambert(system, f),
            Log => {
                let (order, unit) = self.split(system, f, 1)?;
                if order != 0 {
                    let message = "the logarithm of a series that is 0 or infinite at 0 is not a power series";
                    return Err(Error::new(ErrorKind::NotPowerSeries, message).into());
                }
                unit
            }
            _ => self.power_series(system, f)?,
        };
        let (rate, lead, known) = (self.theta(f)?, self.lead(f)?, self.is_known(f));
        let head = |function| (Head::Function(function), lead.clone());
        let (one, rate) = (Value::one(&ring), self.factor(&rate)?);
        let signed = |value: Value<_>| match function {
            Cos | Sin | Tanh | Asin | Acos | Atanh => value.negated(&ring),
            _ => Ok(value),
        };
        let slope = match function {
            Exp => return self.grow(&rate, head(function), "exp"),
            // From W·exp(W) = f follows θW = θf/(exp(W) + f), at any constant term.
            LambertW => {
                let (f, node) = (self.factor(f)?, self.open_loop("LambertW")?);
                let w = Value::stream(&ring, Stream::of(node), 0);
                let growth = self.elementary(system, Exp, &w)?;
                let divisor = self.sum(&[&growth, &f])?;
                let slope = self.divide_by_unit(&rate, &divisor)?;
                return self.close_integral(node, &slope, head(function), known);
            }
            Sin | Cos | Sinh | Cosh => {
                let role = "sine and cosine";
                let (node, other) = (self.open_loop(role)?, self.open_loop(role)?);
                let (sine, cosine) =
                    if matches!(function, Sin | Sinh) { (node, other) } else { (other, node) };
                let names = if matches!(function, Sin | Cos) { [Sin, Cos] } else { [Sinh, Cosh] };
                let [s, c] = [sine, cosine].map(|node| Value::stream(&ring, Stream::of(node), 0));
                let slopes = [self.product(&c, &rate)?, signed(self.product(&s, &rate)?)?];
                let slopes = [self.whole(&slopes[0])?, self.whole(&slopes[1])?];
                let own = usize::from(node == cosine);
                self.close_integral(other, &slopes[1 - own], head(names[1 - own]), false)?;
                return self.close_integral(node, &slopes[own], head(function), known);
            }
            Tan | Tanh => {
                let node = self.open_loop("tangent")?;
                let tangent = Value::stream(&ring, Stream::of(node), 0);
                let square = signed(self.product(&tangent, &tangent)?)?;
                let derivative = self.sum(&[&one, &square])?;
                let slope = self.product(&derivative, &rate)?;
                return self.close_integral(node, &slope, head(function), known);
            }
            Log => match ring.digits().filter(|_| !f.is_rational()) {
                Some(digits) => self.sharp_rate(digits, f)?,
                None => self.quotient(system, &rate, f)?,
            },
            Atan | Atanh | Asin | Asinh | Acos | Acosh => {
                let square = signed(self.product(f, f)?)?;
                let constant = if function == Acosh { one.negated(&ring)? } else { one };
                let mut divisor = self.sum(&[&constant, &square])?;
                if !matches!(function, Atan | Atanh) {
                    divisor = self.power(system, &divisor, (1, 2), None)?;
                }
                let rate = if function == Acos { rate.negated(&ring)? } else { rate };
                let slope = self.quotient(system, &rate, &divisor)?;
                self.starting_at(system, &slope, 1, || {
                    let message = "the function is singular at the constant term of its argument";
                    Error::new(ErrorKind::NotPowerSeries, message)
                })?
            }
        };
        let whole = self.whole(&slope)?;
        let node = self.open_loop(if function == Log { "log" } else { "inverse function" })?;
        self.net.compiled.integrands.insert(node, slope);
        self.close_integral(node, &whole, head(function), known)
    }

    /// W = f·exp(−W).
    fn lambert(&mut self, system: &System<R>, f: &Value<R::Elem>) -> Flow<Value<R::Elem>> {
        let f = self.starting_at(system, f, 1, || {
            let message = "LambertW of a constant term other than 0 is not rational";
            Error::new(ErrorKind::NotInRing, message)
        })?;
        let (f, known) = (self.factor(&f)?, self.is_known(&f));
        let node = self.open_loop("LambertW")?;
        let w = Value::stream(&self.ring, Stream::of(node), 1);
        let decay = self.elementary(system, Elementary::Exp, &w.negated(&self.ring)?)?;
        let product = self.product(&f, &decay)?;
        self.close_loop(node, self.linear(&product, 1, node), known);
        Ok(w)
    }

    /// `base` to the power p/q, in lowest terms. `root` may be the q-th root of its lead. With
    /// q = 1 it says only that the constant term is a unit.
    pub(super) fn power(
        &mut self,
        system: &System<R>,
        base: &Value<R::Elem>,
        (p, q): (i128, u64),
        root: Option<R::Elem>,
    ) -> Flow<Value<R::Elem>> {
        let ring = self.ring.clone();
        // A recurrence beats many squarings, where it can divide and the order is plain.
        let is_long = || {
            let is_plain = base.is_rational() && base.as_monomial().is_none() && !base.is_zero();
            p.unsigned_abs() > SHORT as u128 && is_plain && self.has_large_prime_modulus()
        };
        // It also finds at once that the leading coefficient would be too large.
        let is_huge = base.as_monomial().is_none()
            && !ring.power_fits(&ring.integer(2), p.unsigned_abs().try_into().unwrap_or(u64::MAX));
        let is_high = p.unsigned_abs().checked_ilog2().is_some_and(|squares| {
            squares + p.unsigned_abs().count_ones() - 1 > LOGARITHM_PRODUCTS && self.is_bulk()
        });
        let is_online_unit = root.is_some() && !self.is_known(base);
        let root = root.filter(|_| q > 1);
        let is_needed = q > 1 || is_huge || is_long() || is_high && is_online_unit;
        if !is_needed || base.is_zero() && (q == 1 || !ring.is_truncated()) {
            let may_be_offline = self.is_bulk() && self.is_known(base);
            return self.whole_power(system, base, p, may_be_offline);
        }
        decide::may_divide(&ring);
        let (order, unit) = self.split(system, base, q)?;
        if i128::from(order) % i128::from(q) != 0 {
            let message = format!(
                "the root of degree {q} of a series that starts at x^{order} is not a power series"
            );
            return Err(Error::new(ErrorKind::NotPowerSeries, message).into());
        }
        let shift = exponent((i128::from(order) / i128::from(q)).saturating_mul(p))?;
        let lead = self.lead(&unit)?;
        let head = |numerator| Head::Power { numerator, denominator: q, root: root.clone() };
        let divides_freely = match ring.characteristic() {
            0 => ring.inverse(&ring.integer(2)).is_some(),
            _ => self.has_large_prime_modulus(),
        };
        // To halve every coefficient would cost a binary digit each time.
        let halves = ring.digits().is_none() || !decide::modulus(&ring).is_multiple_of(2);
        let power = if let Some((_, constant)) = unit.as_monomial() {
            Value::monomial(&ring, head(p).of(&ring, constant)?, 0)
        } else if q == 2 && halves && !is_high && !(unit.is_rational() && divides_freely) {
            let root = self.square_root(&unit, (head(1), lead))?;
            self.integer_power(system, &root, p)?
        } else if let Some(digits) = ring.digits().filter(|_| !unit.is_rational()) {
            let [above, below] =
                [p, q.into()].map(|n| Value::monomial(&ring, wide_integer(&ring, n), 0));
            let (ratio, rate) =
                (self.quotient(system, &above, &below)?, self.sharp_rate(digits, &unit)?);
            let rate = self.product(&rate, &ratio)?;
            self.grow(&rate, (head(p), lead), "power")?
        } else {
            let rate = self.theta(&unit)?.scaled(&ring, wide_integer(&ring, p))?;
            let divisor = unit.scaled(&ring, wide_integer(&ring, q.into()))?;
            if divisor.is_zero() {
                return Err(node::not_invertible(&ring, &ring.zero()).into());
            }
            let rate = self.quotient(system, &rate, &divisor)?;
            self.grow(&rate, (head(p), lead), "power")?
        };
        Ok(power.shifted(&ring, shift)?)
    }

    /// Solves g² = `unit`, which divides only by twice the constant term.
    fn square_root(
        &mut self,
        unit: &Value<R::Elem>,
        head: (Head<R::Elem>, Lead<R::Elem>),
    ) -> Flow<Value<R::Elem>> {
        let (ring, known, unit) = (self.ring.clone(), self.is_known(unit), self.whole(unit)?);
        let node = self.open_loop("square root")?;
        let tail = Stream::of(node).after(1);
        let square = Term { scale: ring.integer(-1), shift: 2, stream: self.convolve(tail, tail)? };
        let rest = self.sum(&[&unit, &square.into()])?;
        let mut body = self.linear(&rest, 0, node);
        body.divisor = Divisor::Lead(Lead { scale: ring.integer(2), stream: Stream::of(node) });
        body.head = Some(head);
        self.close_loop(node, body, known);
        Ok(Value::stream(&ring, Stream::of(node), 0))
    }

    /// The constant series whose value is the first coefficient of `stream`.
    pub(super) fn first_coefficient(&mut self, stream: Stream) -> Flow<Value<R::Elem>> {
        let mut body = Linear::new();
        body.head = Some((Head::Same, Lead { scale: self.ring.one(), stream }));
        let node = self.add(Op::Linear(body), self.net.stores[stream.node].known, "constant")?;
        self.net.stores[node].support = Some(1);
        Ok(Value::stream(&self.ring, Stream::of(node), 0))
    }
}

fn wide_integer<R: Ring>(ring: &R, value: i128) -> R::Elem {
    let radix = ring.integer(1 << 32);
    [64, 32, 0].into_iter().fold(ring.integer((value >> 96) as i64), |high, shift| {
        ring.add(&ring.mul(&high, &radix), &ring.integer(i64::from((value >> shift) as u32)))
    })
}
