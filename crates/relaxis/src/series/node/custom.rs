//! Nodes that call the user's code.

use super::{Form, Made, NodeId, Outcome, Step, Stream, Wait};
use crate::function::Differentiable;
use crate::function::online::Linearised;
use crate::ring::Ring;
use crate::series::Reader;
use crate::series::graph::{RuleFn, UserFn};
use crate::{Error, ErrorKind, Result};
use std::sync::{Arc, PoisonError};

/// How far past its settled coefficients a series is looked at symbolically for a rule.
const MAX_SYMBOLIC_READ: usize = 64;

pub(crate) struct Rule<R: Ring> {
    pub name: Arc<str>,
    pub rule: RuleFn<R>,
    pub system: u64,
    /// The nodes that the rule has had to wait for.
    pub read: Vec<NodeId>,
}

impl<R: Ring> Rule<R> {
    pub(super) fn step(&mut self, cx: &mut Step<'_, R>) -> Outcome<R::Elem> {
        let k = cx.index;
        let reader = Reader::new(self.system, cx.stores, &cx.work.plain);
        let answer = self.rule.lock().unwrap_or_else(PoisonError::into_inner)(k, &reader);
        let Some((expr, len)) = reader.missing() else {
            return Ok(Made::One(Form::new(cx.ring.reduce(answer?))));
        };
        let Some(&Some(node)) = cx.work.plain.get(expr) else { return Err(Wait::Compile(expr)) };
        if !self.read.contains(&node) {
            self.read.push(node);
        }
        let store = &cx.stores[node];
        if !cx.symbolic || store.known || len <= store.values.len() + MAX_SYMBOLIC_READ {
            cx.require(Stream::of(node), len)?;
        }
        cx.work.obstacle.get_or_insert_with(|| {
            let message = format!(
                "coefficient {k} of {} reads ahead: it needs coefficient {} of a series that is not known that far",
                self.name,
                len - 1
            );
            Error::new(ErrorKind::ReadAhead, message)
        });
        Ok(Made::One(Form::opaque(cx.ring)))
    }
}

struct SharedFunction<R: Ring>(UserFn<R>);

impl<R: Ring> Differentiable<R> for SharedFunction<R> {
    fn value(&self, ring: &R, f: &[R::Elem], n: usize) -> Result<Vec<R::Elem>> {
        self.0.value(ring, f, n)
    }

    fn derivative(&self, ring: &R, f: &[R::Elem], n: usize) -> Result<Vec<R::Elem>> {
        self.0.derivative(ring, f, n)
    }
}

/// A differentiable function of a stream.
pub(crate) struct Function<R: Ring> {
    pub argument: Stream,
    online: Linearised<R>,
    pushed: usize,
}

impl<R: Ring> Function<R> {
    pub fn new(ring: &R, function: UserFn<R>, argument: Stream) -> Self {
        Self { argument, online: Linearised::new(ring, SharedFunction(function)), pushed: 0 }
    }

    pub(super) fn step(&mut self, cx: &mut Step<'_, R>) -> Outcome<R::Elem> {
        let (ring, k) = (cx.ring, cx.index);
        cx.require(self.argument, k + 1)?;
        let settled = cx.values(self.argument);
        while self.pushed < settled.len() {
            let value = self.online.push(settled[self.pushed].clone())?;
            self.pushed += 1;
            if self.pushed > k {
                return Ok(Made::One(Form::new(value)));
            }
        }
        let mut form = Form::new(ring.zero());
        if self.pushed > 0 {
            form = cx.form(self.argument, k).scaled(ring, &self.online.slope()?);
        }
        if self.pushed == k && k > 0 {
            form.constant = ring.add(&form.constant, &self.online.history()?);
        } else {
            for index in self.pushed..k.max(1) {
                form.entangle(cx.form(self.argument, index).variables());
            }
            if self.pushed == 0 {
                form.entangle(cx.form(self.argument, k).variables());
            }
        }
        Ok(Made::One(form))
    }
}
