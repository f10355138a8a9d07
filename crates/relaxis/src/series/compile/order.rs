//! Leading terms, and poles that must cancel.
//!
//! Where these depend on coefficients that are not known yet, the usual case is assumed, and
//! checked before any answer is given out.

use super::value::{Term, Value};
use crate::index::clamped;
use crate::ring::Ring;
use crate::series::graph::{ExprId, Span, locate};
use crate::series::machine::{Flow, Machine, Stop};
use crate::series::node::{Need, NodeId, Op, Stream};
use crate::series::{System, decide};
use crate::{Error, ErrorKind};

/// How many coefficients are searched for a leading term.
const MAX_SEARCH: usize = 512;
/// The same where each further zero costs a restart, as the series depends on its own order.
const MAX_RETRIED: usize = 32;
/// How many coefficients may have to cancel.
const MAX_CANCELLED: i64 = 1 << 24;

/// A place where something may be assumed: an expression, and a count within it.
pub(crate) type Site = (ExprId, u32);

/// That `zeros` coefficients of a stream are zero, and what else.
#[derive(Clone)]
pub(crate) struct Assumption {
    site: Site,
    span: Span,
    stream: Stream,
    zeros: usize,
    claim: Claim,
    /// Whether it was made for a term of an infinite sum.
    is_term: bool,
}

#[derive(Clone)]
enum Claim {
    /// The next coefficient is not zero. The stream starts at this exponent.
    Leads(i64),
    /// Some later coefficient is not zero. The stream starts at this exponent.
    Nonzero(i64),
    /// Nothing else, and if not, this is the error.
    Vanishes(Error),
}

/// How the leading zeros of a stream end.
enum End {
    Nonzero,
    Variable,
    Failed(Error),
    /// Not within the coefficients searched.
    Never,
}

fn zero_series(order: i64) -> Error {
    let message = format!("a leading term is needed, but the series is zero up to order {order}");
    Error::new(ErrorKind::ZeroSeries, message)
}

impl<R: Ring> Machine<R> {
    /// Whether `value`, coefficient `index` of `node`, is only what rounding left of zero.
    pub fn is_noise(&self, node: NodeId, index: usize, value: &R::Elem) -> bool {
        matches!(&self.net.ops[node], Op::Linear(body)
                if body.is_noise(&self.ring, &self.net.stores, index, value))
    }

    /// Counts the leading zeros of `stream`, up to `limit`.
    fn zeros(&mut self, system: &System<R>, stream: Stream, limit: usize) -> Flow<(usize, End)> {
        let node = stream.node;
        for count in 0..limit {
            let len = stream.skip + count + 1;
            let goal = stream.skip + (4 * count + 1).min(limit);
            self.demand(system, Need { node, len, goal })?;
            let store = &self.net.stores[node];
            let end = match &store.failure {
                Some((_, error)) if store.len() < len => End::Failed(error.clone()),
                _ => match store.form(len - 1) {
                    form if !form.is_constant() => End::Variable,
                    form if store.is_zero(&self.ring, len - 1, &form.constant) => continue,
                    form if self.is_noise(node, len - 1, &form.constant) => continue,
                    form => {
                        decide::divide_by(&self.ring, &form.constant);
                        End::Nonzero
                    }
                },
            };
            return Ok((count, end));
        }
        Ok((limit, End::Never))
    }

    fn next_site(&mut self) -> Site {
        self.net.compiled.site.1 += 1;
        self.net.compiled.site
    }

    fn assume(&mut self, site: Site, stream: Stream, zeros: usize, claim: Claim) {
        let span = self.net.compiled.span.clone();
        let is_term = decide::is_in_term(&self.ring);
        self.net.assumptions.push(Assumption { site, span, stream, zeros, claim, is_term });
    }

    pub(super) fn assume_nonzero(&mut self, value: &Value<R::Elem>) -> Flow<()> {
        let (site, Term { shift, stream, .. }) = (self.next_site(), self.term(value)?);
        if let Some(Err(error)) = self.facts.orders.get(&site) {
            return Err(error.clone().into());
        }
        self.assume(site, stream, 0, Claim::Nonzero(shift));
        Ok(())
    }

    /// Writes `value` as x^order · unit. An order that has to be assumed is a multiple of `step`.
    pub(super) fn split(
        &mut self,
        system: &System<R>,
        value: &Value<R::Elem>,
        step: u64,
    ) -> Flow<(i64, Value<R::Elem>)> {
        let site = self.next_site();
        if value.is_zero() {
            let message = "a leading term is needed, but the series is zero";
            return Err(Error::new(ErrorKind::ZeroSeries, message).into());
        }
        if value.is_rational() {
            decide::divide_by(&self.ring, &value.polynomial[0].1);
            return Ok((value.shift(), value.shifted(&self.ring, -value.shift())?));
        }
        let Term { scale, shift, stream } = self.term(value)?;
        decide::divide_by(&self.ring, &scale);
        let (zeros, is_sure) = match self.facts.orders.get(&site) {
            Some(order) => (clamped(order.clone()? - shift), false),
            None => match self.symbolically(|this| this.zeros(system, stream, MAX_SEARCH))? {
                (zeros, End::Nonzero) => (zeros, self.net.stores[stream.node].known),
                (zeros, End::Failed(_)) if !self.net.stores[stream.node].known => (zeros, false),
                (_, End::Failed(error)) => return Err(error.into()),
                (zeros, End::Never) => return Err(zero_series(shift + zeros as i64).into()),
                (zeros, End::Variable) => {
                    let order = i128::from(shift) + zeros as i128;
                    let more = (-order).rem_euclid(step.into()).min(MAX_SEARCH as i128);
                    (zeros + more as usize, false)
                }
            },
        };
        if !is_sure {
            self.assume(site, stream, zeros, Claim::Leads(shift));
        }
        Ok((shift + zeros as i64, Term { scale, shift: 0, stream: stream.after(zeros) }.into()))
    }

    /// `value` with a shift of at least `order`. If it has an earlier term, that is `error`.
    pub(super) fn starting_at(
        &mut self,
        system: &System<R>,
        value: &Value<R::Elem>,
        order: i64,
        error: impl FnOnce() -> Error,
    ) -> Flow<Value<R::Elem>> {
        let site = self.next_site();
        if value.shift() >= order {
            return Ok(value.clone());
        }
        if let Some(Err(error)) = self.facts.orders.get(&site) {
            return Err(error.clone().into());
        }
        if value.is_rational() {
            return Err(error().into());
        }
        if order - value.shift() > MAX_CANCELLED {
            let what = format!("a pole of order {} would have to cancel", -value.shift());
            return Err(Error::exceeded(&what, MAX_CANCELLED, "coefficients").into());
        }
        let Term { scale, shift, stream } = self.term(value)?;
        let zeros = (order - shift) as usize;
        if self.net.stores[stream.node].known {
            match self.symbolically(|this| this.zeros(system, stream, zeros))?.1 {
                End::Never => {}
                End::Failed(error) => return Err(error.into()),
                End::Nonzero | End::Variable => return Err(error().into()),
            }
        } else {
            self.assume(site, stream, zeros, Claim::Vanishes(error()));
        }
        Ok(Term { scale, shift: order, stream: stream.after(zeros) }.into())
    }

    pub(super) fn power_series(
        &mut self,
        system: &System<R>,
        value: &Value<R::Elem>,
    ) -> Flow<Value<R::Elem>> {
        self.starting_at(system, value, 0, || {
            let message = "the series has a pole: a negative power of the variable does not cancel";
            Error::new(ErrorKind::NotPowerSeries, message)
        })
    }

    /// Checks what was assumed. If something is false, notes the truth and asks for a restart.
    pub fn check_assumptions(&mut self, system: &System<R>) -> Flow<()> {
        // A wrong order makes all that follows from it wrong, so it is corrected first. A failure
        // to compute is the likeliest to be only such a consequence.
        let mut lesson: Option<(u8, Site, Error)> = None;
        let mut checked = 0;
        while let Some(Assumption { site, span, stream, zeros, claim, is_term }) =
            self.net.assumptions.get(checked).cloned()
        {
            checked += 1;
            let limit =
                if let Claim::Vanishes(_) = claim { zeros } else { MAX_SEARCH.max(zeros + 1) };
            let outer = decide::enter_term(&self.ring, is_term);
            let found = self.zeros(system, stream, limit);
            decide::enter_term(&self.ring, outer);
            let (rank, error) = match (found?, claim) {
                ((_, End::Never), Claim::Vanishes(_)) => continue,
                ((found, End::Nonzero), Claim::Leads(_)) if found == zeros => continue,
                ((found, End::Never), Claim::Leads(shift) | Claim::Nonzero(shift)) => {
                    (1, zero_series(shift + found as i64))
                }
                ((found, End::Failed(error)), Claim::Leads(_)) if found <= zeros => (2, error),
                ((found @ MAX_RETRIED.., End::Failed(_)), Claim::Leads(shift)) => {
                    (1, zero_series(shift + found as i64))
                }
                ((found, _), Claim::Leads(shift)) => {
                    self.facts.orders.insert(site, Ok(shift + found as i64));
                    return Err(Stop::Restart);
                }
                ((_, End::Failed(error)), _) => (2, error),
                (_, Claim::Nonzero(_)) => continue,
                (_, Claim::Vanishes(error)) => (1, error),
            };
            if lesson.as_ref().is_none_or(|lesson| rank < lesson.0) {
                lesson = Some((rank, site, locate(error, &span)));
            }
        }
        self.net.assumptions.clear();
        let Some((_, site, error)) = lesson else { return Ok(()) };
        self.facts.orders.insert(site, Err(error));
        Err(Stop::Restart)
    }
}
