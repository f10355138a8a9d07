//! Terms of a sequence straight from its rules, with no graph: each by itself, or each from the few
//! before it.

use super::{FAR, Stream, Way, inapplicable};
use crate::equation::builtins::exact;
use crate::equation::form::*;
use crate::equation::limits::MAX_LAG;
use crate::equation::number::{Evaluator, Memory, Number, Scalars};
use crate::equation::run::report::Report;
use crate::equation::run::{Coefficients, Domain, Problem};
use crate::index::clamped;
use crate::ring::Mod64;
use crate::ring::exact::MAX_BITS;
use crate::ring::float::WideReals;
use crate::{Error, ErrorKind, Result};
use std::ops::Range;
use std::sync::Arc;
use web_time::{Duration, Instant};

/// Up to so many terms, a direct sum for each beats one convolution for all.
const FEW: usize = 8;
/// The most sequences that the subject may need.
const MAX_NAMES: usize = 64;
/// The work for one term may be what it is at this index of the usual run.
const REACH: usize = 1 << 15;
/// About how many bytes the usual run on words takes for each term of a short recurrence.
const BYTES_PER_TERM: u64 = 64;
/// The time that one piece should take, and the terms after which old ones are forgotten.
const PIECE: Duration = Duration::from_millis(10);
const BATCH: i64 = 16;

/// The rules of a problem that has only sequences.
struct Rules {
    model: Arc<Model>,
    /// The sequences that are needed, the subject first.
    names: Vec<NameId>,
}

impl Rules {
    fn of(problem: &Problem, range: &Range<usize>) -> Option<Self> {
        let model = problem.program.model().ok()?;
        let Subject::Name(subject) = model.subject else { return None };
        let reads_series = |expr: &Expr| expr.any(&|node| node.is_series);
        let is_plain = model.role(subject) == Role::Sequence
            && !model.has_role(Role::Table)
            && !model.expressions().any(reads_series);
        (is_plain && i64::try_from(range.end).is_ok()).then_some(())?;
        let mut names = vec![subject];
        for i in 0..MAX_NAMES {
            let Some(&name) = names.get(i) else { return Some(Self { model, names }) };
            for used in
                model.rules_of(name).flat_map(Recurrence::parts).flat_map(|part| part.names())
            {
                names.extend(
                    (model.role(used) == Role::Sequence && !names.contains(&used)).then_some(used),
                );
            }
        }
        None
    }

    /// For each name, how deep long sums are nested in one term of it, if that needs no run of
    /// earlier terms.
    fn depths(&self) -> Vec<Option<u32>> {
        let model = &self.model;
        let mut depths: Vec<_> =
            model.names.iter().map(|name| (name.role == Role::Input).then_some(0)).collect();
        for &name in self.names.iter().cycle().take(self.names.len().pow(2)) {
            let mut parts =
                model.rules_of(name).flat_map(|rule| rule.parts().map(move |part| (rule, part)));
            depths[name] = depths[name].or_else(|| {
                parts.try_fold(0, |most, (rule, part)| Some(most.max(depth(part, rule, &depths)?)))
            });
        }
        depths
    }

    /// How far apart the terms in one rule are at most, if that is bounded.
    fn lag(&self) -> Option<i64> {
        let mut rules = self.names.iter().flat_map(|&name| self.model.rules_of(name));
        let lag = rules.try_fold(0, |most, rule| {
            let mut lags = rule.parts().map(|part| lag(&self.model, part, &Indices::default()));
            let own =
                lags.try_fold(0, |most, lag| Some(lag?.max(most))).filter(|_| rule.stride == 1)?;
            Some(most.max(own + rule.offset.abs()))
        });
        lag.filter(|&lag| lag <= MAX_LAG)
    }

    /// The way with this method. With a `lag`, every term before the range is computed too.
    fn way<'p>(
        self,
        problem: &'p Problem,
        lag: Option<i64>,
        is_exact: bool,
        (method, cost): (&str, &'static str),
    ) -> Result<Way<'p>> {
        let all = match problem.domain {
            Domain::Modulo(modulus) if !is_exact => vec![Mod64::new(modulus)?.scalars()],
            Domain::Float => vec![WideReals::default().scalars(), WideReals::noisy(0).scalars()],
            _ => vec![Scalars::Exact],
        };
        let (rules, mut streams) = (Arc::new(self), Vec::<Stream>::new());
        for scalars in all {
            let memory = problem.setup.memory(&rules.model, scalars)?;
            let mut walk = Walk { problem, rules: rules.clone(), memory, lag, next: 0, bits: 0 };
            streams.push(Box::new(move |range, report| walk.terms(range, report)));
        }
        Ok(Way { method: (method.into(), cost), streams, notes: Vec::new() })
    }
}

/// See [`Rules::depths`]. A rule may need terms of its own at a fraction of its index.
fn depth(node: &Node, rule: &Recurrence, depths: &[Option<u32>]) -> Option<u32> {
    let mut children = node.kind.children().into_iter();
    let inner = children.try_fold(0, |most, child| Some(most.max(depth(child, rule, depths)?)))?;
    Some(match &node.kind {
        Kind::Term(name, index) if *name == rule.name => {
            let line = Line::under(&index[0], 0)?;
            let is_own = (line.slope, line.constant, line.below) == (rule.stride, rule.offset, 1);
            (is_own || (0..rule.stride * line.below).contains(&line.slope)).then_some(inner)?
        }
        Kind::Term(name, _) => inner.max(depths[*name]?),
        Kind::Fold(Fold { extent: Extent::Between(a, b), .. }) if a.indices | b.indices != 0 => {
            inner + 1
        }
        _ => inner,
    })
}

/// See [`Rules::lag`]. `sizes` bounds the index of each sum in scope.
fn lag(model: &Model, node: &Node, sizes: &Indices) -> Option<i64> {
    let mut sizes = *sizes;
    match &node.kind {
        Kind::Term(name, index) if model.role(*name) == Role::Sequence => {
            let line = Affine::of(&index[0]).filter(|line| (0..=1).contains(&line.slopes[0]))?;
            let parts = line.slopes.iter().zip(sizes).map(|(slope, size)| slope.abs() * size);
            return Some(line.constant.abs() + parts.sum::<i64>());
        }
        Kind::Fold(Fold { extent: Extent::Between(first, last), slot, .. }) => {
            let [first, last] = [first, last].map(|end| Affine::of(end)?.as_constant());
            sizes[*slot] = first?.abs().max(last?.abs());
        }
        Kind::Fold(_) => return None,
        _ => {}
    }
    node.kind
        .children()
        .into_iter()
        .try_fold(0, |most, child| Some(most.max(lag(model, child, &sizes)?)))
}

/// Whether a range is far, and so short that the usual run would spend its time before it.
pub(super) fn is_far(range: &Range<usize>) -> bool {
    range.start >= FAR && (range.len() <= range.start / FEW || range.end > Problem::MAX_TERMS)
}

/// Whether the usual run of a short recurrence on words would not fit in memory.
pub(super) fn lacks_room(problem: &Problem, range: &Range<usize>) -> bool {
    (range.end as u64).saturating_mul(BYTES_PER_TERM) > problem.max_memory
}

/// A closed form with no long sum.
pub(super) fn formula<'p>(problem: &'p Problem, range: &Range<usize>, _: bool) -> Result<Way<'p>> {
    let rules = Rules::of(problem, range).filter(|_| is_far(range));
    let rules = rules.filter(|rules| rules.depths()[rules.names[0]] == Some(0));
    rules.ok_or_else(inapplicable)?.way(
        problem,
        None,
        false,
        ("each term by itself, from its formula", "O(1) a term"),
    )
}

/// Any closed form, unless the convolutions of the usual run are quicker.
pub(super) fn sum<'p>(
    problem: &'p Problem,
    range: &Range<usize>,
    is_exact: bool,
) -> Result<Way<'p>> {
    let rules = Rules::of(problem, range).filter(|_| is_far(range)).ok_or_else(inapplicable)?;
    let pays = match rules.depths()[rules.names[0]] {
        None => false,
        Some(0) => is_exact,
        Some(depth) => depth == 1 && range.len() <= FEW || !problem.program.has_shortcuts()?,
    };
    if !pays || is_exact && range.len() > FEW * FEW {
        return Err(inapplicable());
    }
    rules.way(
        problem,
        None,
        is_exact,
        ("each term by itself, with its sums as they stand", "O(n) a term, or more"),
    )
}

/// Any short recurrences. On words the usual run is quicker, for as long as it has room.
pub(super) fn recurrence<'p>(
    problem: &'p Problem,
    range: &Range<usize>,
    _: bool,
) -> Result<Way<'p>> {
    let pays = |rules: &Rules| match problem.domain {
        Domain::Exact => is_far(range) && rules.depths()[rules.names[0]].is_none(),
        _ => lacks_room(problem, range),
    };
    let rules =
        Rules::of(problem, range).filter(|rules| range.end <= Problem::MAX_TERMS && pays(rules));
    let (lag, rules) =
        rules.and_then(|rules| Some((rules.lag()?, rules))).ok_or_else(inapplicable)?;
    rules.way(problem, Some(lag), false, ("short recurrence, keeping only its last terms", "O(n)"))
}

/// One run through the terms.
struct Walk<'p> {
    problem: &'p Problem,
    rules: Arc<Rules>,
    memory: Memory,
    lag: Option<i64>,
    /// The index up to which all sequences are known, and their size at the last power of two.
    next: i64,
    bits: u64,
}

impl Walk<'_> {
    /// The terms that take a moment, or for the shadow of doubles, all.
    fn terms(&mut self, range: Range<usize>, report: &mut Report) -> Result<Vec<Number>> {
        // A limit that an exact term meets is final, unless a sum meets it, which may have a shortcut.
        let is_short = self.rules.depths()[self.rules.names[0]].is_none_or(|depth| depth == 0);
        let (mut terms, is_final) = (Vec::new(), is_short && self.problem.domain == Domain::Exact);
        let (start, end) = (Instant::now(), range.end.min(range.start + 1024));
        for n in range.start..end {
            terms.push(self.term(n as i64, range.end - 1, report).map_err(|error| {
                match error.kind() {
                    ErrorKind::Limit if is_final => error.at_index(n),
                    _ => error,
                }
            })?);
            if self.problem.domain != Domain::Float
                && (n as i64) % BATCH == 0
                && start.elapsed() > PIECE
            {
                break;
            }
        }
        if self.lag.is_none() {
            self.memory.forget(self.kept().max(range.start as i64)..end as i64);
        }
        Ok(terms)
    }

    /// How many first terms are never forgotten: those that are given, or named by their index.
    fn kept(&self) -> i64 {
        (self.problem.setup.starts.len() as i64).max(self.lag.map_or(0, |lag| lag + 1))
    }

    fn term(&mut self, n: i64, last: usize, report: &mut Report) -> Result<Number> {
        let (Rules { model, names }, kept) = (&*self.rules, self.kept());
        self.memory.extend_reach(REACH.min(clamped(n)));
        let mut evaluator = Evaluator { model, memory: &mut self.memory, streams: None };
        while let (Some(lag), k) = (self.lag, self.next)
            && k <= n
        {
            let mut bits = 0;
            for &name in names {
                // A sequence may start later than at 0.
                match evaluator.term_value(name, k) {
                    Ok(Number::Exact(value)) => bits = bits.max(exact::bits(&value) as u64),
                    Err(error) if k >= FAR as i64 || error.kind() == ErrorKind::Limit => {
                        return Err(error);
                    }
                    _ => {}
                }
            }
            if k % BATCH == 0 {
                evaluator.memory.forget(kept..k - 2 * lag);
            }
            if k % if bits > 0 { BATCH } else { 1 << 12 } == 0 {
                self.problem.poll()?;
                report.progress(k as usize)?;
            }
            // Numbers that have doubled in length with the index are taken to go on so.
            if k >= FAR as i64 && k.count_ones() == 1 {
                let is_growing =
                    10 * bits > 19 * std::mem::replace(&mut self.bits, bits).max(FAR as u64);
                if is_growing && bits * (last as u64 / k as u64) > 2 * MAX_BITS {
                    let what = format!("the term at index {last} needs a number that is too large");
                    return Err(Error::exceeded(&what, MAX_BITS, "bits").at_index(last));
                }
            }
            self.next += 1;
        }
        self.problem.poll()?;
        evaluator.term_value(names[0], n)
    }
}
