//! From residues to confirmed terms.
//!
//! Carrier primes propose a value for a term, and it is accepted only if it is also right modulo
//! three witnesses: random primes that take no part in proposing. A non-zero number of h bits has
//! under h/63 of the 2^57.4 possible witnesses as factors. If all the non-zero numbers that a run
//! compares or inverts have H bits together, a witness is therefore misled with probability below
//! H/2^63.3, and all three with probability below 2^-60 while H ≤ 2^43.

use super::brief::Brief;
use super::crew::{Crew, Tag, Task};
use super::crt::{Basis, ProductTree};
use super::decimal::{self, Shares, TILE, Table};
use super::trend::Trend;
use super::wire::{self, Wire, fields};
use super::workers::Poll;
use super::{Delivery, fraction};
use crate::Result;
use crate::equation::run::Terms;
use crate::equation::run::report::Report;
use crate::ring::exact::big::{BitTest, IBig, RBig, UBig};
use crate::ring::exact::{rationals::height, residue};
use crate::ring::{Mod64, Rational, Ring};
use std::ops::Range;
use std::sync::OnceLock;
use std::sync::atomic::{AtomicUsize, Ordering::Relaxed};

pub(super) const WITNESSES: usize = 3;

/// A batch goes to an executor only if it has so many residues: fewer take less time than the trip.
/// A fraction's residue counts several times.
const WORTH_SENDING: usize = 1 << 16;
const FRACTION_COST: usize = 4;

/// The terms from index `first` on, modulo one prime.
pub(super) struct Row<T> {
    pub first: usize,
    pub terms: Vec<T>,
}

fields!(Row<T> { first, terms });

impl<T: Wire> Row<T> {
    /// Writes the row of the terms in `range` alone.
    fn put_part(&self, range: &Range<usize>, out: &mut Vec<u8>) {
        range.start.put(out);
        wire::put_all(&self.terms[range.start - self.first..][..range.len()], out);
    }
}

/// The residues of a window of terms.
#[derive(Default)]
pub(super) struct Evidence {
    pub basis: Basis,
    /// One for each prime of the basis.
    pub carriers: Vec<Row<u32>>,
    pub witnesses: Vec<(Mod64, Row<u64>)>,
}

fields!(Evidence { basis, carriers, witnesses });

impl Evidence {
    /// Writes the evidence for the terms in `range` alone.
    fn put_part(&self, range: &Range<usize>, out: &mut Vec<u8>) {
        self.basis.put(out);
        self.carriers.len().put(out);
        self.carriers.iter().for_each(|row| row.put_part(range, out));
        self.witnesses.len().put(out);
        for (ring, row) in &self.witnesses {
            ring.put(out);
            row.put_part(range, out);
        }
    }
}

/// A confirmed term.
pub(super) struct Found {
    /// The term, unless it is a whole number that was built as text.
    number: Option<RBig>,
    text: String,
    bits: u64,
}

fields!(Found { number, text, bits });

/// Lifts terms from a fixed set of primes.
pub(super) struct Lift<'a> {
    evidence: &'a Evidence,
    form: &'a Delivery,
    weights: Vec<u32>,
    tree: OnceLock<ProductTree>,
    table: Option<Table>,
}

/// The factor that a batch of terms is multiplied by before it is lifted.
struct Scaling {
    multiplier: UBig,
    /// The basis's weights times the multiplier.
    weights: Vec<u32>,
    /// The multiplier modulo each witness.
    images: Vec<u64>,
    /// Whether the latest terms were integers.
    whole: bool,
}

/// The task of lifting the terms in `range`, up to the first that fails.
pub(super) struct Part<'a> {
    lift: &'a Lift<'a>,
    scale: &'a Scaling,
    range: Range<usize>,
    /// The least index that has failed in this process, past which nothing is of use.
    failed: &'a AtomicUsize,
}

impl Task for Part<'_> {
    const TAG: Tag = Tag::Lift;
    type Output = Vec<Found>;

    fn run(&self, _: &Brief, poll: Poll) -> Result<Vec<Found>> {
        let Self { lift, scale, ref range, failed } = *self;
        let mut found = Vec::new();
        for first in range.clone().step_by(TILE) {
            let tile = first..range.end.min(first + TILE).min(failed.load(Relaxed));
            let shares = lift.shares(tile.clone(), scale);
            for (index, text) in tile.clone().zip(lift.texts(tile, &shares, scale)) {
                let own = || shares.iter().map(|row| row[index - first]).collect::<Vec<_>>();
                let Some(term) = text.or_else(|| lift.number(index, &own(), scale)) else {
                    failed.fetch_min(index, Relaxed);
                    return Ok(found);
                };
                found.push(term);
            }
            poll()?;
        }
        Ok(found)
    }

    fn describe(&self, out: &mut Vec<u8>) {
        self.lift.evidence.put_part(&self.range, out);
        self.range.put(out);
        self.scale.multiplier.put(out);
        self.scale.whole.put(out);
    }
}

/// Calls `work` with the part that was described in these bytes.
pub(super) fn with_part<T>(bytes: &[u8], work: impl FnOnce(&Part) -> Result<T>) -> Result<T> {
    let ((evidence, range), (multiplier, whole)) = wire::read(bytes)?;
    let lift = &Lift::new(&evidence, &Delivery::Numbers);
    let (scale, failed) = (&lift.scale(multiplier, whole), &AtomicUsize::new(usize::MAX));
    work(&Part { lift, scale, range, failed })
}

impl<'a> Lift<'a> {
    pub fn new(evidence: &'a Evidence, form: &'a Delivery) -> Self {
        let weights = evidence.basis.weights();
        Self { evidence, form, weights, tree: OnceLock::new(), table: None }
    }

    /// Delivers pending terms below `end`, up to the first that needs more primes.
    pub fn deliver(
        &mut self,
        crew: &Crew,
        end: usize,
        trend: &mut Trend,
        report: &mut Report,
    ) -> Result<()> {
        let primes = self.evidence.basis.primes();
        // The table for text is too large to make for each task, so text is made here.
        let width = crew.remote_width().filter(|_| !matches!(self.form, Delivery::Decimal));
        let start = report.pending().start;
        // The first term goes alone: if it fails, nothing was prepared in vain.
        let (mut first, mut count) = (start, 1);
        // A batch is delivered while the other threads begin the next.
        let mut waiting = Vec::new();
        while first < end {
            let batch = first..end.min(first + count);
            let scale = self.scale(trend.multiplier(), trend.is_whole());
            let poll = &mut || {
                hand_over(self.form, std::mem::take(&mut waiting), report)?;
                report.progress(first)
            };
            if width.is_some() {
                poll()?;
            }
            let textual = scale.whole && matches!(self.form, Delivery::Decimal);
            let pays = batch.len() >= 2 * TILE && primes.len() <= decimal::MAX_PRIMES;
            if textual && pays && self.table.is_none() {
                let rings = self.evidence.witnesses.iter().map(|(ring, _)| ring.clone());
                self.table = Some(Table::new(primes, rings, poll)?);
            }
            let found = self.batch(crew, width, batch.clone(), &scale, poll)?;
            // The other threads may have taken every task.
            poll()?;
            for (index, term) in (first..).zip(&found) {
                let denominator = term.number.as_ref().map(RBig::denominator);
                trend.record(index, term.bits, denominator.unwrap_or(&UBig::ONE));
            }
            (first, waiting) = (first + found.len(), found);
            if first < batch.end {
                break;
            }
            // A multiplier goes stale as denominators grow, so fractions go in short batches.
            let stable = trend.is_whole() || primes.len() < 16;
            let each = 4 * TILE * if stable { 2 + 8192 / primes.len() } else { 1 };
            count = match width {
                None => each / 2 * relaxis_ntt::support::threads(),
                // What lies past a failure is sent in vain, so batches at most double.
                Some(width) => each.saturating_mul(width).min(4 * TILE + batch.end - start),
            };
        }
        hand_over(self.form, waiting, report)
    }

    fn scale(&self, multiplier: UBig, whole: bool) -> Scaling {
        let primes = self.evidence.basis.primes().iter().zip(&self.weights);
        let weights = primes.map(|(p, &weight)| p.mul(weight, &multiplier % p.value())).collect();
        let witnesses = self.evidence.witnesses.iter();
        let images = witnesses
            .map(|(ring, _)| residue::of_integer(multiplier.as_ibig(), ring.characteristic()))
            .collect();
        Scaling { multiplier, weights, images, whole }
    }

    /// The terms of `batch` up to the first that fails. `width` is the executor's, if it may help.
    fn batch(
        &self,
        crew: &Crew,
        width: Option<usize>,
        batch: Range<usize>,
        scale: &Scaling,
        poll: Poll,
    ) -> Result<Vec<Found>> {
        let least =
            WORTH_SENDING / self.weights.len() / if scale.whole { 1 } else { FRACTION_COST };
        let width = width.filter(|_| batch.len() > least.max(1));
        let step = match width {
            Some(width) => batch.len().div_ceil(width).max(least / 4),
            // With few primes a tile is too little work to hand out alone.
            None => TILE * (1 + 64 / self.weights.len()),
        };
        let failed = &AtomicUsize::new(batch.end);
        let part =
            |start| Part { lift: self, scale, range: start..batch.end.min(start + step), failed };
        let parts: Vec<_> = batch.clone().step_by(step).map(part).collect();
        let results =
            if width.is_some() { crew.share(&parts, poll) } else { crew.keep(&parts, poll) };
        let mut found = Vec::new();
        for (part, terms) in parts.iter().zip(results?) {
            found.extend(terms);
            if batch.start + found.len() < part.range.end {
                break;
            }
        }
        Ok(found)
    }

    fn shares(&self, tile: Range<usize>, scale: &Scaling) -> Shares {
        let Evidence { carriers, basis, .. } = self.evidence;
        // The rows lie far apart in memory. In a loop of their own, many are fetched at once.
        let mut shares = vec![[0; TILE]; carriers.len()];
        for (shares, row) in shares.iter_mut().zip(carriers) {
            shares[..tile.len()]
                .copy_from_slice(&row.terms[tile.start - row.first..][..tile.len()]);
        }
        for (shares, (prime, &weight)) in
            shares.iter_mut().zip(basis.primes().iter().zip(&scale.weights))
        {
            shares[..tile.len()].iter_mut().for_each(|share| *share = prime.mul(*share, weight));
        }
        shares
    }

    /// For each witness: its ring, and the residue of term `index` times the multiplier.
    fn testimony(&self, index: usize, scale: &Scaling) -> impl Iterator<Item = (&Mod64, u64)> {
        let witnesses = self.evidence.witnesses.iter().zip(&scale.images);
        witnesses.map(move |((ring, row), m)| (ring, ring.mul(&row.terms[index - row.first], m)))
    }

    /// The terms of a tile that are confirmed as integers in decimal.
    fn texts(&self, tile: Range<usize>, shares: &Shares, scale: &Scaling) -> Vec<Option<Found>> {
        let mut found = Vec::new();
        if let Some(table) = self.table.as_ref().filter(|_| scale.whole) {
            found.extend(tile.clone().zip(table.combine(shares, tile.len())).map(
                |(index, value)| {
                    let confirmed =
                        self.testimony(index, scale).map(|(_, r)| r).eq(table.residues(&value));
                    confirmed.then(|| Found {
                        number: None,
                        text: value.text(),
                        bits: value.bits(),
                    })
                },
            ));
        }
        found.resize_with(tile.len(), || None);
        found
    }

    fn number(&self, index: usize, shares: &[u32], scale: &Scaling) -> Option<Found> {
        let tree = self.tree.get_or_init(|| ProductTree::new(self.evidence.basis.primes()));
        // A search that fails is quadratic, so it is kept short while no fraction is expected.
        let reach = if scale.whole { 4096 + tree.modulus().bit_len() / 16 } else { usize::MAX };
        let accept = |numerator: &IBig, denominator: &IBig| {
            self.testimony(index, scale).all(|(ring, term)| {
                let image = |value| residue::of_integer(value, ring.characteristic());
                ring.mul(&term, &image(denominator)) == image(numerator)
            })
        };
        let (numerator, denominator) =
            fraction::reconstruct(tree.combine(shares), tree.modulus(), reach, accept)?;
        let number = RBig::from_parts_signed(numerator, denominator * &scale.multiplier);
        let text =
            if matches!(self.form, Delivery::Decimal) { number.to_string() } else { "".into() };
        Some(Found { bits: height(&number), number: Some(number), text })
    }
}

/// Delivers the next pending terms.
fn hand_over(form: &Delivery, found: Vec<Found>, report: &mut Report) -> Result<()> {
    let found = found.into_iter();
    match form {
        Delivery::Decimal => report.deliver(Terms::Decimal(found.map(|t| t.text).collect())),
        _ => form.deliver(found.filter_map(|t| t.number).map(Rational).collect(), report),
    }
}
