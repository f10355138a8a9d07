//! Neighbouring channels of a bank, in vector lanes.

use super::{Layout, Product, Taps};
use crate::product::guard::{Guard, Past, Profile};
use crate::product::lanes::{Columns, Extent, HEAD, Machine, sizes};
use crate::product::relaxed::oldest_kept;
use crate::ring::Ring;
use crate::ring::split::{Demand, MAX_PARTS, Split};
use crate::{Error, ErrorKind, Result};
use relaxis_ntt::support::threads;
use std::ops::{Range, RangeInclusive};
use std::sync::Arc;

/// The channels of a strip. Threads take a strip at a time, and wide ones fill huge pages.
const WIDTHS: RangeInclusive<usize> = 32..=1024;

/// What the strips of a bank share.
pub(super) struct Plan<R: Ring> {
    ring: R,
    split: Arc<dyn Split<R::Elem>>,
    /// One for each part.
    machines: Vec<Machine>,
    pub width: usize,
}

impl<R: Ring> Plan<R> {
    /// The plan for kernels of `length`, if the ring has lanes and the channels fill half of them.
    pub fn new(ring: &R, length: usize, layout: Layout, single: bool) -> Result<Option<Self>> {
        let channels = if let Layout::Matrix(..) = layout { 0 } else { layout.inputs() };
        let (terms, size) = (length as u64, sizes(length).last().unwrap_or(HEAD));
        let split = ring.lane_parts(Demand { terms, size, single: single && channels >= 8 });
        if single && !(R::ROUNDS && split.as_ref().is_some_and(|split| split.margin() == 0.0)) {
            let message = "single precision is only for the fast floats";
            return Err(Error::new(ErrorKind::InvalidArgument, message));
        }
        let Some(split) = split.filter(|_| channels >= if R::ROUNDS { 4 } else { 8 }) else {
            return Ok(None);
        };
        let machines = split.fields().iter().map(|&field| Machine::new(field, size)).collect();
        let width =
            channels.div_ceil(threads()).next_multiple_of(*WIDTHS.start()).min(*WIDTHS.end());
        Ok(Some(Self { ring: ring.clone(), split, machines, width }))
    }

    /// The strip of `width` channels, whose kernels are these `entries`, or all the same one.
    pub fn strip(
        &self,
        taps: &Taps<'_, R::Elem>,
        entries: Range<usize>,
        width: usize,
    ) -> Box<dyn Product<R::Elem>> {
        let (split, margin) = (Arc::clone(&self.split), self.split.margin());
        let extent = Extent { length: taps.length(), channels: width, kernels: entries.len() };
        let part = |(index, machine): (usize, &Machine)| {
            machine.columns(extent, &mut |j, out| {
                split.part(index, &taps.values[j * taps.entries..][entries.clone()], out);
            })
        };
        let parts = self.machines.iter().enumerate().map(part).collect();
        let mut profiles = vec![Profile::default(); entries.len()];
        for values in taps.values.chunks(taps.entries).filter(|_| margin > 0.0) {
            let pairs = profiles.iter_mut().zip(&values[entries.clone()]);
            pairs.for_each(|(profile, value)| profile.add::<R>(1, value));
        }
        let profiles = profiles.iter().cycle().take(if R::ROUNDS { width } else { 0 });
        let guards = profiles.map(|&profile| Guard::new(margin, taps.length(), profile)).collect();
        Box::new(Strip {
            ring: self.ring.clone(),
            values: vec![0.0; width * self.machines.len()],
            lanes: Lanes { split, parts },
            guards,
            is_accurate: margin > 0.0,
            length: taps.length(),
            prepared: 0,
        })
    }
}

struct Strip<R: Ring> {
    ring: R,
    lanes: Lanes<R::Elem>,
    /// The inputs or outputs of a step, part by part.
    values: Vec<f64>,
    /// One for each channel of floats.
    guards: Vec<Guard<R>>,
    is_accurate: bool,
    length: usize,
    /// The last step that began a tick.
    prepared: usize,
}

struct Lanes<E> {
    split: Arc<dyn Split<E>>,
    parts: Vec<Box<dyn Columns>>,
}

impl<E> Lanes<E> {
    /// Writes the values whose parts `read` finds, from index `start` on.
    fn restore(&self, start: usize, out: &mut [E], read: impl Fn(&dyn Columns, usize) -> f64) {
        const RUN: usize = 32;
        for (out, start) in out.chunks_mut(RUN).zip((start..).step_by(RUN)) {
            let mut values = [0.0; RUN * MAX_PARTS];
            for (values, part) in values.chunks_mut(out.len()).zip(&self.parts) {
                values.iter_mut().zip(start..).for_each(|(value, i)| *value = read(&**part, i));
            }
            self.split.restore(&values, out);
        }
    }
}

/// One channel.
impl<E> Past<E> for (&Lanes<E>, usize) {
    fn inputs(&self, start: usize, out: &mut [E]) {
        self.0.restore(start, out, |part, k| part.input(self.1, k));
    }

    fn taps(&self, start: usize, out: &mut [E]) {
        self.0.restore(start, out, |part, j| part.tap(self.1, j));
    }
}

impl<R: Ring> Product<R::Elem> for Strip<R> {
    fn step(&mut self, k: usize, inputs: Option<&[R::Elem]>, outputs: &mut [R::Elem]) {
        self.prepare(k);
        let (Lanes { split, parts }, push) = (&mut self.lanes, inputs.is_some());
        for (index, values) in self.values.chunks_mut(outputs.len()).enumerate() {
            inputs.inspect(|inputs| split.part(index, inputs, values));
            parts[index].step(k, push, values);
        }
        split.join(&self.values, outputs);
        let is_finite = |all, output| all & (R::absolute(output) < f64::INFINITY);
        if !self.is_accurate && outputs.iter().fold(true, is_finite) {
            return;
        }
        for (channel, (guard, output)) in self.guards.iter_mut().zip(outputs).enumerate() {
            guard.check(&self.ring, (k, push, k >= HEAD), output, &(&self.lanes, channel));
            inputs.inspect(|inputs| guard.count(&inputs[channel]));
        }
    }

    #[inline]
    fn prepare(&mut self, k: usize) {
        if k == self.prepared + HEAD {
            self.prepared = k;
            self.lanes.parts.iter_mut().for_each(|part| part.advance(k));
            if self.is_accurate {
                self.guards.iter_mut().for_each(|guard| guard.advance(k));
            }
        }
    }

    fn kernel(&self, entry: usize) -> Vec<R::Elem> {
        let mut values = vec![self.ring.zero(); self.length];
        (&self.lanes, entry).taps(0, &mut values);
        values
    }

    fn kept(&self, input: usize, k: usize) -> Vec<R::Elem> {
        let start = oldest_kept(self.length, k);
        let mut values = vec![self.ring.zero(); k - start];
        (&self.lanes, input).inputs(start, &mut values);
        values
    }
}
