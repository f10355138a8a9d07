//! Coefficients of series that are expanded by themselves, and what is kept of those series.

use std::collections::HashMap;
use std::sync::{Arc, Mutex};

use super::{Evaluator, Number};
use crate::equation::form::{Expr, Indices};
use crate::equation::limits::{MAX_EXTRACTIONS, MAX_REACH};
use crate::equation::unsupported;
use crate::index::clamped;
use crate::{Error, ErrorKind, Result};

/// The most coefficients that are kept, beside those of the last series.
const KEPT: usize = 1 << 22;
/// Below this index a run on doubles takes a coefficient exactly, so that a zero stays one.
const LAST_EXACT: i64 = 64;

/// The wish for the coefficients of a series below `end`.
pub(crate) struct Request<'a> {
    pub series: &'a Expr,
    pub indices: &'a Indices,
    pub end: i64,
    /// Whether they are to be fractions, whatever the ring of the run.
    pub is_exact: bool,
}

/// The coefficients of a Laurent series, from a power below which it has none.
pub(crate) struct Expansion {
    pub low: i64,
    pub values: Vec<Number>,
}

/// Only a later stage can expand a series.
pub(crate) type Extractor =
    Arc<dyn Fn(&mut Evaluator, &Request) -> Result<Expansion> + Send + Sync>;

#[derive(Clone)]
pub(crate) struct Settings {
    pub extractor: Option<Extractor>,
    /// The caller's limits, which hold for each such series.
    pub stop: Option<Arc<Mutex<dyn FnMut() -> bool + Send>>>,
    pub bytes: usize,
    /// How many series are being expanded.
    pub nesting: usize,
}

impl Default for Settings {
    fn default() -> Self {
        Self { extractor: None, stop: None, bytes: usize::MAX, nesting: 0 }
    }
}

/// By the address of the series, the indices that it uses, and whether they are exact.
#[derive(Default)]
pub(super) struct Expansions {
    kept: HashMap<(usize, Indices, bool), (Expr, Expansion)>,
    count: usize,
}

impl Expansion {
    fn at(&self, index: i64) -> Option<Number> {
        if index < self.low {
            Some(Number::Small(0))
        } else {
            self.values.get(clamped(index - self.low)).cloned()
        }
    }
}

impl Evaluator<'_> {
    pub(super) fn extract(
        &mut self,
        series: &Expr,
        index: i64,
        indices: &Indices,
    ) -> Result<Number> {
        if !self.is_near(index) {
            return Err(Error::exceeded(
                "this term is too far beyond those asked for",
                MAX_REACH,
                "terms",
            ));
        }
        let arithmetic = &self.memory.arithmetic;
        let wants_exact = match arithmetic.rounds() {
            true => index < LAST_EXACT,
            false => arithmetic.is_exact && arithmetic.is_modular(),
        };
        if wants_exact && !series.has_names && !series.has_parameter {
            match self.expanded(&Request { series, indices, end: index + 1, is_exact: true }) {
                Err(error) if error.kind() == ErrorKind::NotInRing => {}
                outcome => return outcome,
            }
        }
        self.expanded(&Request { series, indices, end: index + 1, is_exact: false })
    }

    /// The last coefficient that is asked for. A series that is asked again goes much further.
    fn expanded(&mut self, request: &Request) -> Result<Number> {
        let &Request { series, indices, end, is_exact } = request;
        let used = std::array::from_fn(|slot| if series.uses(slot) { indices[slot] } else { 0 });
        let key = (Arc::as_ptr(series) as usize, used, is_exact);
        let old = self.memory.expansions.kept.get(&key);
        if let Some(value) = old.and_then(|old| old.1.at(end - 1)) {
            return Ok(value);
        }
        let is_repeated = old.is_some();
        let Settings { extractor: Some(extractor), nesting, .. } = self.memory.extraction.clone()
        else {
            return Err(unsupported("a coefficient of a series cannot stand here", &series.span));
        };
        if nesting >= MAX_EXTRACTIONS {
            return Err(Error::exceeded(
                "coefficients need one another too deeply",
                MAX_EXTRACTIONS,
                "levels",
            ));
        }
        let ahead =
            is_repeated.then(|| extractor(self, &Request { end: 2 * end.max(0) + 8, ..*request }));
        let expansion = match ahead {
            Some(Err(error)) if error.kind() == ErrorKind::Interrupted => return Err(error),
            Some(Ok(expansion)) => expansion,
            _ => extractor(self, request)?,
        };
        self.memory.arithmetic.steps += 256 + expansion.values.len() as u64;
        let value = expansion.at(end - 1).expect("the coefficients that were asked for");
        // Names may have no values further on, as yet.
        if !series.has_names {
            let Expansions { kept, count } = &mut self.memory.expansions;
            *count += expansion.values.len() + 16;
            if *count > KEPT {
                (*kept, *count) = (HashMap::new(), 0);
            }
            kept.insert(key, (series.clone(), expansion));
        }
        Ok(value)
    }

    /// Runs `work`, which may evaluate other things, in the middle of an evaluation.
    pub fn aside<T>(&mut self, work: impl FnOnce(&mut Self) -> T) -> T {
        let (arithmetic, depth) = (&mut self.memory.arithmetic, &mut self.memory.sequences.depth);
        let outer =
            (arithmetic.is_exact, arithmetic.steps, arithmetic.budget, std::mem::take(depth));
        arithmetic.is_exact = !arithmetic.is_modular();
        self.memory.extraction.nesting += 1;
        let value = work(self);
        self.memory.extraction.nesting -= 1;
        let (arithmetic, depth) = (&mut self.memory.arithmetic, &mut self.memory.sequences.depth);
        (arithmetic.is_exact, arithmetic.steps, arithmetic.budget, *depth) = outer;
        value
    }
}
