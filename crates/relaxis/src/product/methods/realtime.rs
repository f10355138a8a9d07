//! The realtime method: the head of the kernel by direct sums, and the rest in slices.

use super::Stepper;
use crate::product::engine::{Engine, Hints, Shape};
use crate::product::guard::{Guard, Past, Profile, energy, is_sound};
use crate::product::lanes::{Bands, Kernel, Machine, Stream};
use crate::product::relaxed::{Paced, grain, oldest_kept};
use crate::product::reserved;
use crate::ring::Ring;
use crate::ring::split::{Demand, Split};
use std::collections::VecDeque;
use std::sync::Arc;

/// The length of the head. The slices are done once in so many steps.
const TICK: usize = 128;
const RATIO: usize = 8;
/// The head is summed for so many outputs at once.
const LEAF: usize = 8;
/// More terms than any memory holds.
const ENDLESS: u64 = 1 << 40;

/// The bands of a kernel, and the ring's parts for them.
type Plan<E> = (Bands, Arc<dyn Split<E>>);

/// The plan for a kernel of known `length`, or an online one.
fn plan<R: Ring>(ring: &R, length: Option<usize>) -> Option<Plan<R::Elem>> {
    let bands = Bands::new(TICK, RATIO, length);
    let terms = length.map_or(ENDLESS, |length| length as u64);
    Some((bands.clone(), ring.lane_parts(Demand { terms, size: bands.top(), single: false })?))
}

/// The terms of one series with a kernel, or with the smaller index in the other series.
struct Side<R: Ring> {
    split: Arc<dyn Split<R::Elem>>,
    /// One for each part.
    tails: Vec<Box<dyn Stream>>,
    parts: Vec<f64>,
    /// The head of the kernel, and a leaf of zeros.
    head: Vec<R::Elem>,
    /// What the inputs before the current leaf add to the outputs of this tick.
    sums: Vec<R::Elem>,
}

impl<R: Ring> Side<R> {
    fn new(ring: &R, (bands, split): &Plan<R::Elem>, kernel: Kernel<'_, R::Elem>) -> Self {
        let tail = |(index, &field)| {
            let machine = Machine::new(field, bands.top());
            match kernel {
                Kernel::Online { mirror } => {
                    machine.stream(bands.clone(), Kernel::Online { mirror })
                }
                Kernel::Known(values) => {
                    let mut part = reserved(values.len());
                    part.resize(values.len(), 0.0);
                    split.part(index, values, &mut part);
                    machine.stream(bands.clone(), Kernel::Known(&part))
                }
            }
        };
        Self {
            split: Arc::clone(split),
            tails: split.fields().iter().enumerate().map(tail).collect(),
            parts: vec![0.0; TICK * split.fields().len()],
            head: vec![ring.zero(); TICK + LEAF],
            sums: vec![ring.zero(); TICK],
        }
    }

    fn set_head(&mut self, kernel: &[R::Elem]) {
        let length = kernel.len().min(TICK);
        self.head[..length].clone_from_slice(&kernel[..length]);
    }

    /// Takes the last tick of the inputs, and of an online kernel.
    fn advance(&mut self, inputs: &[R::Elem], kernel: &[R::Elem]) {
        let [mut x, mut y] = [[0.0; TICK]; 2];
        for (index, sums) in self.parts.chunks_mut(TICK).enumerate() {
            self.split.part(index, inputs, &mut x);
            self.split.part(index, kernel, &mut y);
            self.tails[index].advance([&x, &y[..kernel.len()]], sums);
        }
        self.split.join(&self.parts, &mut self.sums);
    }

    /// The terms of step `k` without its own input, once for each step. `inputs` end before it,
    /// and reach a tick back from the start of its leaf.
    #[inline(always)]
    fn history(&mut self, ring: &R, k: usize, inputs: &[R::Elem]) -> R::Elem {
        let (place, recent) = (k % TICK, k % LEAF);
        if recent == 0 {
            let sums = &mut self.sums[place..place + LEAF];
            ring.middle_direct(&inputs[inputs.len() - TICK..], &self.head, sums);
        }
        ring.dot(&self.sums[place], &inputs[inputs.len() - recent..], &self.head[1..recent + 1])
    }
}

/// The product with a known kernel, if the ring has transforms. It has all its memory from the start.
pub(crate) fn paced<R: Ring>(ring: &R, kernel: &[R::Elem]) -> Option<Box<dyn Paced<R::Elem>>> {
    let plan = plan(ring, Some(kernel.len()))?;
    let mut side = Side::new(ring, &plan, Kernel::Known(kernel));
    side.set_head(kernel);
    // Filled once, so that no push waits for the system to provide a page.
    let mut kept = VecDeque::from(reserved(3 * grain(kernel.len())));
    kept.resize(kept.capacity(), ring.one());
    std::hint::black_box(&mut kept).clear();
    let (margin, mut profile) = (plan.1.margin(), Profile::default());
    kernel.iter().filter(|_| margin > 0.0).for_each(|value| profile.add::<R>(TICK, value));
    Some(Box::new(Filter {
        ring: ring.clone(),
        guard: Guard::new(margin, kernel.len(), profile),
        side,
        inputs: Inputs { window: vec![ring.zero(); 2 * TICK], kept, start: 0 },
        history: None,
    }))
}

struct Filter<R: Ring> {
    ring: R,
    side: Side<R>,
    guard: Guard<R>,
    inputs: Inputs<R::Elem>,
    /// That of the current step, once it is known.
    history: Option<R::Elem>,
}

struct Inputs<E> {
    /// Those of the last tick and of this one.
    window: Vec<E>,
    /// Those before this tick, which begins at step `start`.
    kept: VecDeque<E>,
    start: usize,
}

impl<E: Clone> Past<E> for (&Inputs<E>, &[E]) {
    fn inputs(&self, start: usize, mut out: &mut [E]) {
        let Inputs { window, kept, start: end } = self.0;
        let (mut skipped, (front, back)) = (start + kept.len() - end, kept.as_slices());
        for piece in [front, back, &window[TICK..]] {
            let values = &piece[skipped.min(piece.len())..];
            let (now, later) = out.split_at_mut(values.len().min(out.len()));
            now.clone_from_slice(&values[..now.len()]);
            (skipped, out) = (skipped.saturating_sub(piece.len()), later);
        }
    }

    fn taps(&self, start: usize, out: &mut [E]) {
        out.clone_from_slice(&self.1[start..][..out.len()]);
    }
}

impl<R: Ring> Filter<R> {
    #[inline(always)]
    fn take_history(&mut self, k: usize, kernel: &[R::Elem]) -> R::Elem {
        if let Some(history) = self.history.take() {
            return history;
        }
        if k == self.inputs.start + TICK {
            self.advance(k, kernel.len());
        }
        let mut history = self.side.history(&self.ring, k, &self.inputs.window[..TICK + k % TICK]);
        if R::ROUNDS {
            let past = (&self.inputs, kernel);
            self.guard.check(&self.ring, (k, false, k >= TICK), &mut history, &past);
        }
        history
    }

    #[inline(never)]
    fn advance(&mut self, k: usize, length: usize) {
        let Inputs { window, kept, start } = &mut self.inputs;
        let (last, current) = window.split_at_mut(TICK);
        last.swap_with_slice(current);
        self.side.advance(last, &[]);
        kept.extend(last.iter().cloned());
        kept.drain(..kept.len() - (k - oldest_kept(length, k)));
        self.guard.advance(k);
        *start = k;
    }
}

impl<R: Ring> Paced<R::Elem> for Filter<R> {
    fn history(&mut self, k: usize, kernel: &[R::Elem]) -> R::Elem {
        let history = self.take_history(k, kernel);
        self.history.insert(history).clone()
    }

    fn push(&mut self, k: usize, a: R::Elem, kernel: &[R::Elem]) -> R::Elem {
        let history = self.take_history(k, kernel);
        self.guard.count(&a);
        let output = self.ring.dot(&history, std::slice::from_ref(&a), &self.side.head[..1]);
        self.inputs.window[TICK + k % TICK] = a;
        output
    }

    fn inputs(&self, start: usize, out: &mut [R::Elem]) {
        (&self.inputs, &[][..]).inputs(start, out);
    }
}

/// The product of two online series, if the ring has transforms.
pub(super) fn stepper<R: Ring>(ring: &R, shape: Shape) -> Option<Box<dyn Stepper<R::Elem>>> {
    let plan = plan(ring, None)?;
    Some(Box::new(Online {
        ring: ring.clone(),
        sides: [false, true].map(|mirror| Side::new(ring, &plan, Kernel::Online { mirror })),
        weight: plan.1.margin().powi(2),
        energies: [0.0; 2],
        spare: Engine::new(ring, shape, Hints::default()),
    }))
}

struct Online<R: Ring> {
    ring: R,
    sides: [Side<R>; 2],
    /// The square of the margin, and the energy of each series without its head.
    weight: f64,
    energies: [f64; 2],
    /// For the outputs that fail the check. It skips all others.
    spare: Engine<R>,
}

impl<E: Clone> Past<E> for [&[E]; 2] {
    fn inputs(&self, start: usize, out: &mut [E]) {
        out.clone_from_slice(&self[0][start..][..out.len()]);
    }

    fn taps(&self, start: usize, out: &mut [E]) {
        out.clone_from_slice(&self[1][start..][..out.len()]);
    }
}

impl<R: Ring> Stepper<R::Elem> for Online<R> {
    fn history(&mut self, k: usize, a: &[R::Elem], b: &[R::Elem]) -> R::Elem {
        let (ring, b) = (&self.ring, &b[..k]);
        if k.is_multiple_of(TICK) && k > 0 {
            for (index, (x, y)) in [(a, b), (b, a)].into_iter().enumerate() {
                self.sides[index].advance(&x[k - TICK..], &y[k - TICK..]);
                if k == TICK {
                    self.sides[index].set_head(y);
                } else if self.weight != 0.0 {
                    self.energies[index] += x[k - TICK..].iter().map(energy::<R>).sum::<f64>();
                }
            }
        }
        // Until then, the two heads would share pairs.
        if k < 2 * TICK {
            return ring.dot(&ring.zero(), &a[k.min(1)..], &b[k.min(1)..]);
        }
        let [one, other] = &mut self.sides;
        let history = ring.add(&one.history(ring, k, a), &other.history(ring, k, b));
        let needed = self.weight * self.energies[0] * self.energies[1];
        if !R::ROUNDS || is_sound::<R>(&history, needed, (k, 1..k), &[a, b]) {
            return history;
        }
        self.spare.history(k, a, b)
    }
}
