//! The expansion of one series in a system of its own, for `[x^n] f` where f depends on an index.

use std::sync::{Arc, Mutex};

use super::Coefficients;
use super::builder::{Assembler, Make};
use super::context::{Context, Presence, lock, unreadable};
use super::expression::Lowering;
use crate::equation::convergence::{Analysis, Fact};
use crate::equation::form::*;
use crate::equation::limits::MAX_POLE;
use crate::equation::number::{Evaluator, Expansion, Extractor, Memory, Number, Request, Scalars};
use crate::equation::rewrite::Rewrites;
use crate::index::clamped;
use crate::ring::Rationals;
use crate::ring::exact::MAX_BITS;
use crate::ring::exact::audit::Audit;
use crate::series::{SeriesId, System};
use crate::{Error, ErrorKind, Result};

/// How much deeper than it seems a pole may be, and how many more terms of a name may be needed.
const SLACK: i64 = 64;

/// What the expansions of one problem share.
#[derive(Clone)]
pub(super) struct Expander {
    pub model: Arc<Model>,
    pub facts: Arc<[Fact]>,
    pub rewrites: Rewrites,
}

/// Lowers a series with the given function, and reads so many of its coefficients.
type Run<'a> =
    &'a dyn Fn(&Memory, &dyn Fn(&dyn Assembler) -> Result<SeriesId>, usize) -> Result<Vec<Number>>;

fn run<R: Coefficients>(
    ring: &R,
    memory: &Memory,
    lower: &dyn Fn(&dyn Assembler) -> Result<SeriesId>,
    count: usize,
) -> Result<Vec<Number>> {
    let mut system = System::new(ring);
    system.expect_length(count);
    system.limit_memory(memory.extraction.bytes);
    if let Some(stop) = memory.extraction.stop.clone() {
        system.interrupt_when(move || lock(&stop)());
    }
    let series = lower(&system)?;
    Ok(system.coefficients(series, 0..count)?.iter().map(R::number).collect())
}

impl Expander {
    pub fn over<R: Coefficients>(self, ring: &R) -> Extractor {
        let ring = ring.clone();
        Arc::new(move |evaluator, request| match request.is_exact {
            true => self.exactly(evaluator, request),
            false => self.expand(evaluator, request, &|memory, lower, count| {
                run(&ring, memory, lower, count)
            }),
        })
    }

    fn exactly(&self, outer: &Evaluator, request: &Request) -> Result<Expansion> {
        let audit = Arc::new(Audit::new(MAX_BITS));
        let extractor = self.clone().over(&Rationals::audited(&audit));
        let memory = &mut Memory::new(Scalars::Exact, &self.model, Vec::new());
        memory.extraction = outer.memory.extraction.clone();
        memory.extraction.extractor = Some(extractor.clone());
        let evaluator = &mut Evaluator { model: &self.model, memory, streams: None };
        let expansion = extractor(evaluator, &Request { is_exact: false, ..*request });
        if audit.overflowed() {
            return Err(Error::exceeded("an exact number is too large", MAX_BITS, "bits"));
        }
        expansion
    }

    fn expand(&self, evaluator: &mut Evaluator, request: &Request, run: Run) -> Result<Expansion> {
        let order =
            Analysis::new(&self.facts, request.indices).fact(request.series).map(|fact| fact.order);
        let (seeming, mut deeper, mut more) = (order.map_or(0, |order| -order.min(0)), 0, 0);
        if seeming > MAX_POLE as i64 {
            return Err(Error::exceeded("the order of this pole is too high", MAX_POLE, "terms"));
        }
        loop {
            let shift = seeming + deeper;
            let count = clamped(request.end + shift).max(1);
            match self.attempt(evaluator, request, shift, [count, count + more as usize], run) {
                Err(error)
                    if error.kind() == ErrorKind::NotPowerSeries
                        && order.is_none()
                        && deeper < SLACK =>
                {
                    deeper = (4 * deeper).max(1)
                }
                Err(error) if error.kind() == ErrorKind::Unfinished && more < SLACK => {
                    more = 2 * more + 1
                }
                outcome => return outcome.map(|values| Expansion { low: -shift, values }),
            }
        }
    }

    /// `count` coefficients of x^`shift` times the series, from the first `known` of each name.
    fn attempt(
        &self,
        evaluator: &mut Evaluator,
        request: &Request,
        shift: i64,
        [count, known]: [usize; 2],
        run: Run,
    ) -> Result<Vec<Number>> {
        let mut named: Vec<(NameId, Vec<Number>)> = Vec::new();
        let mut names = Vec::new();
        request.series.walk(&mut |node| {
            names.extend(if let Kind::Series(name) = node.kind { Some(name) } else { None })
        });
        names.sort_unstable();
        names.dedup();
        for name in names {
            let streams = evaluator.streams.ok_or_else(unreadable)?;
            let values: Result<Vec<_>> = (0..known).rev().map(|k| streams.named(name, k)).collect();
            named.push((name, values?.into_iter().rev().collect()));
        }
        evaluator.aside(|evaluator| {
            // The terms that it reads are those of the problem, whose memory is lent to it.
            let mut spare = Memory::new(evaluator.memory.scalars(), &self.model, Vec::new());
            spare.extraction = evaluator.memory.extraction.clone();
            let memory = Arc::new(Mutex::new(std::mem::replace(evaluator.memory, spare)));
            let lower = |builder: &dyn Assembler| {
                let mut names: Vec<_> =
                    self.model.names.iter().map(|_| Presence::default()).collect();
                for (name, values) in named.clone() {
                    let next = move |k: usize, _: Option<super::builder::Read>| {
                        let missing = || {
                            Error::new(
                                ErrorKind::Unfinished,
                                "this coefficient needs terms too far ahead",
                            )
                        };
                        values.get(k).cloned().ok_or_else(missing)
                    };
                    names[name].series = Some(builder.make(Make::Generate(None, Box::new(next))));
                }
                let (Self { model, facts, rewrites }, memory) = (self.clone(), memory.clone());
                let (read, methods) = Default::default();
                let context = Arc::new(Context {
                    partials: Mutex::default(),
                    model,
                    names,
                    facts,
                    length: count,
                    memory,
                    read,
                    rewrites,
                    methods,
                });
                let lowering = Lowering::new(&context, builder, false);
                Ok(lowering.shifted(lowering.series(request.series, request.indices)?, shift))
            };
            let values = run(evaluator.memory, &lower, count);
            std::mem::swap(evaluator.memory, &mut lock(&memory));
            values
        })
    }
}
