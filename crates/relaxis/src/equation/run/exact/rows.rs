//! Exact rows. The witnesses give their lengths, and their entries are lifted as one list of terms.

use std::ops::Range;

use super::Delivery;
use super::brief::Brief;
use super::crew::{Crew, Tag, Task};
use super::lift::{Evidence, Lift, Row, WITNESSES};
use super::primes::{self, CARRIER_BITS};
use super::trend::Trend;
use super::wire::{Wire, fields};
use super::workers::Poll;
use crate::equation::run::Terms;
use crate::equation::run::observer::Collector;
use crate::equation::run::report::Report;
use crate::equation::run::rows::{Rows, TRIAL_PRIME};
use crate::equation::run::source::Source;
use crate::ring::{Mod64, Rational};
use crate::{Error, ErrorKind, Result};

type Deliver<'a> = &'a dyn Fn(Vec<Vec<Rational>>, &mut Report) -> Result<()>;

/// The task of finding the rows in `range` modulo a prime.
pub(super) struct Run {
    prime: u64,
    range: Range<usize>,
    /// Where the whole run ends.
    last: usize,
    /// These two are those of the way.
    cut: Option<usize>,
    has_rows: bool,
}

fields!(Run { prime, range, last, cut, has_rows });

impl Run {
    fn new(way: &Rows, prime: u64, range: Range<usize>, last: usize) -> Self {
        Self { prime, range, last, cut: way.cut, has_rows: way.has_rows }
    }
}

impl Task for Run {
    const TAG: Tag = Tag::Rows;
    /// The rows, and the error that ended them early.
    type Output = (Vec<Vec<u64>>, Option<Error>);

    fn run(&self, brief: &Brief, poll: Poll) -> Result<Self::Output> {
        let Self { prime, ref range, last, cut, has_rows } = *self;
        let way = Rows { problem: &brief.problem, cut, has_rows };
        let (mut rows, mut mark) = (Vec::new(), (0, 0.0));
        let mut follow = || -> Result<()> {
            let mut source =
                Source::new(way.problem, &way.ring(Mod64::new(prime.into())?), range.clone())?;
            while source.index() < range.end {
                let piece = source.piece(range.end.min(2 * mark.0 + 32));
                for (index, row) in
                    (piece.first..).zip(&piece.terms).filter(|own| own.0 >= range.start)
                {
                    rows.push(way.entries(index, row)?);
                }
                piece.error.map_or(Ok(()), Err)?;
                poll().and_then(|()| way.watch(&source, &mut mark, last))?;
            }
            Ok(())
        };
        match follow() {
            Err(error) if error.kind() == ErrorKind::Interrupted => Err(error),
            outcome => Ok((rows, outcome.err())),
        }
    }

    fn describe(&self, out: &mut Vec<u8>) {
        self.put(out);
    }
}

/// The entries of some rows, each filled up to its length, if there are enough and none is longer.
fn flat(rows: &[Vec<u64>], lengths: &[usize]) -> Option<Vec<u64>> {
    let fits = rows.len() >= lengths.len()
        && rows.iter().zip(lengths).all(|(row, &length)| row.len() <= length);
    let filled = rows
        .iter()
        .zip(lengths)
        .flat_map(|(row, &length)| row.iter().copied().chain(std::iter::repeat(0)).take(length));
    fits.then(|| filled.collect())
}

pub(in crate::equation::run) fn run(
    way: &Rows,
    report: &mut Report,
    deliver: Deliver,
) -> Result<()> {
    let (last, mut trend) = (report.pending().end, Trend::default());
    let mut first =
        Source::new(way.problem, &way.ring(Mod64::new(TRIAL_PRIME)?), report.pending())?;
    first.read(last.min(4)).unless_interrupted()?;
    first.report_notes(report);
    let (problem, wanted) = (way.problem.clone(), report.pending().start);
    let crew = &Crew::new(Brief { problem, opening: Vec::new(), roots: Vec::new(), wanted });
    while !report.pending().is_empty() {
        let Range { start, mut end } = report.pending();
        while end / 3 > start.max(32) {
            end /= 3;
        }
        let missing = || {
            Error::new(
                ErrorKind::Unsupported,
                "the system gives no random prime to check residues with",
            )
        };
        let witness = |_| Some(Run::new(way, primes::witness()?, start..end, last));
        let runs = (0..WITNESSES).map(witness).collect::<Option<Vec<_>>>().ok_or_else(missing)?;
        let trials = crew.share(&runs, &mut || report.progress(0))?;
        let (shortest, error) = trials.iter().min_by_key(|own| own.0.len()).expect("a witness");
        let lengths: Vec<_> = (0..shortest.len())
            .map(|i| trials.iter().fold(0, |most, own| own.0[i].len().max(most)))
            .collect();
        let mut evidence = Evidence::default();
        for (run, (rows, _)) in runs.iter().zip(&trials) {
            evidence.witnesses.push((
                Mod64::new(run.prime.into())?,
                Row { first: 0, terms: flat(rows, &lengths).unwrap_or_default() },
            ));
        }
        let mut entries = lift(way, crew, (start, &lengths), evidence, &mut trend, report)?;
        let rows = entries
            .split(&lengths)
            .into_iter()
            .map(|row| if let Terms::Exact(row) = row { row } else { Vec::new() });
        deliver(rows.collect(), report)?;
        error.clone().map_or(Ok(()), Err)?;
        report.progress(end)?;
    }
    Ok(())
}

/// The entries of the rows from `start` on, from as many carriers as they take.
fn lift(
    way: &Rows,
    crew: &Crew,
    (start, lengths): (usize, &[usize]),
    mut evidence: Evidence,
    trend: &mut Trend,
    report: &mut Report,
) -> Result<Terms> {
    let (range, total) = (start..start + lengths.len(), lengths.iter().sum());
    let (mut all, mut carriers, mut tried) =
        (Collector(Terms::Exact(Vec::new())), primes::carriers(), 0usize);
    let lifted = &mut Report::new(&mut all, 0..total);
    while !lifted.pending().is_empty() {
        let plausible = 16 * trend.bits + (1 << 16);
        let likely = (trend.bits / u64::from(CARRIER_BITS + 1)) as usize;
        let check = |tried: usize| {
            if tried as u64 * u64::from(CARRIER_BITS) > plausible {
                return Err(Error::exceeded(
                    "an entry is too large, beside those before it, to be found modulo primes",
                    plausible,
                    "bits",
                ));
            }
            way.problem.check_memory(12.0 * tried as f64 * total as f64, range.end)
        };
        let count =
            crew.round(1 + tried / 6, [tried, likely], |count| check(tried + count).is_ok());
        tried += count;
        check(tried)?;
        let fresh: Vec<u32> = carriers.by_ref().take(count).collect();
        let run = |&prime: &u32| Run::new(way, prime.into(), range.clone(), range.end);
        let runs: Vec<_> = fresh.iter().map(run).collect();
        let trials = crew.share(&runs, &mut || report.progress(0))?;
        // A prime that fails where the witnesses did not is unlucky.
        for (prime, terms) in fresh
            .into_iter()
            .zip(trials)
            .filter_map(|(prime, own)| Some((prime, flat(&own.0, lengths)?)))
        {
            evidence.basis.push(prime);
            evidence
                .carriers
                .push(Row { first: 0, terms: terms.into_iter().map(|term| term as u32).collect() });
        }
        if !evidence.carriers.is_empty() {
            Lift::new(&evidence, &Delivery::Numbers).deliver(crew, total, trend, lifted)?;
        }
    }
    Ok(all.0)
}
