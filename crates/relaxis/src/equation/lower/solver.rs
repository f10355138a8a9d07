//! A lowered problem, ready to give coefficients and to say how.

use std::ops::Range;
use std::sync::Arc;

use super::context::{Context, lock};
use crate::Result;
use crate::equation::recurrence::Step;
use crate::equation::syntax::{NameId, Role, Span};
use crate::equation::{Note, NoteKind, lower::Coefficients};
use crate::series::{SeriesId, System};

/// The number of terms from which a quadratic step is worth a note.
const LONG_RUN: usize = 1000;

/// What is printed.
pub(super) enum Target {
    Series(SeriesId),
    /// A sequence that needs no series. It has no term below `start`, and need not have one below `wanted`.
    Sequence {
        name: NameId,
        start: usize,
        wanted: usize,
    },
}

pub(crate) struct Solver<R: Coefficients> {
    system: System<R>,
    context: Arc<Context<R>>,
    target: Target,
    notes: Vec<Note>,
}

/// One line of the explanation.
struct Line {
    text: String,
    method: String,
    cost: String,
    is_slow: bool,
}

impl<R: Coefficients> Solver<R> {
    pub(super) fn new(
        system: System<R>,
        context: Arc<Context<R>>,
        target: Target,
        notes: Vec<Note>,
    ) -> Self {
        Self { system, context, target, notes }
    }

    /// The coefficients in `range`. An error repeats, and leaves those before it readable.
    pub fn coefficients(&self, range: Range<usize>) -> Result<Vec<R::Elem>> {
        let (name, start, wanted) = match self.target {
            Target::Series(series) => return self.system.coefficients(series, range),
            Target::Sequence { name, start, wanted } => (name, start, wanted),
        };
        let zero = || self.context.ring.zero();
        self.context.evaluate(|evaluator| {
            let term = |n| match (n >= start).then(|| evaluator.term_element(name, n)) {
                Some(Err(error)) if n >= wanted => Err(error.at_index(n)),
                Some(Ok(term)) => Ok(term),
                _ => Ok(zero()),
            };
            range.map(term).collect()
        })
    }

    /// Has long computations of series call `stop` often, and end when it says so.
    pub fn interrupt_when(&mut self, stop: impl FnMut() -> bool + Send + 'static) {
        self.system.interrupt_when(stop);
    }

    /// Has computations of series end once they hold about `bytes` of memory.
    pub fn limit_memory(&mut self, bytes: usize) {
        self.system.limit_memory(bytes);
    }

    /// The steps outside the system.
    fn steps(&self) -> Vec<Step> {
        let mut steps = self.context.evaluate(|evaluator| evaluator.steps());
        steps.extend(lock(&self.context.steps).iter().cloned());
        steps
    }

    fn lines(&self) -> Result<Vec<Line>> {
        let line = |span: Option<Span>, method: &str, cost: &str, is_slow| Line {
            text: span.map_or_else(String::new, |span| self.context.model.quote(&span)),
            method: method.into(),
            cost: cost.into(),
            is_slow,
        };
        let mut lines = Vec::new();
        if let Target::Series(series) = self.target {
            for step in self.system.plan(series)?.steps() {
                lines.push(line(step.span(), step.description(), step.cost(), step.is_slow()));
            }
        }
        for step in self.steps() {
            lines.push(line(Some(step.span), step.method, step.cost, step.is_slow));
        }
        Ok(lines)
    }

    /// The choices made so far, and whether a long run is on a slow path.
    pub fn notes(&self) -> Vec<Note> {
        let mut notes = self.notes.clone();
        notes.extend(self.system.notes().into_iter().map(|note| Note::new(NoteKind::Choice, note)));
        let lines =
            if self.context.length < LONG_RUN { vec![] } else { self.lines().unwrap_or_default() };
        if let Some(Line { text, method, cost, .. }) = lines.iter().find(|line| line.is_slow) {
            let message = format!("`{text}` is on a slow path: {method}, {cost}");
            notes.push(Note::new(NoteKind::Slow, message));
        }
        notes
    }

    /// A table of the parts of the problem: the text of each, its method, and its cost for n terms.
    pub fn explain(&self) -> Result<String> {
        let lines = self.lines()?;
        let width = |column: fn(&Line) -> &str| {
            lines.iter().map(|line| column(line).chars().count()).max().unwrap_or(0)
        };
        let (left, middle) = (width(|line| &line.text), width(|line| &line.method));
        let row = |Line { text, method, cost, .. }: &Line| {
            format!("{text:left$}  {method:middle$}  {cost}\n")
        };
        Ok(lines.iter().map(row).collect())
    }

    /// Whether the system gains parts as it goes on, so that its memory is not linear.
    pub fn grows(&self) -> bool {
        matches!(self.target, Target::Series(id) if self.system.plan(id).is_ok_and(|plan| plan.is_slow()))
    }

    /// About how many ring elements the system holds now.
    pub fn elements_held(&self) -> usize {
        self.system.held() / size_of::<R::Elem>()
    }

    /// About how many ring elements are stored for each term, if the system does not grow.
    pub fn elements_per_term(&self) -> usize {
        /// A stored number is a tagged element, and a sum keeps its operands, outputs and spectra.
        const PER_SEQUENCE: usize = 6;
        const PER_SUM: usize = 20;
        let sequences = self
            .context
            .model
            .names
            .iter()
            .filter(|name| matches!(name.role, Role::Sequence))
            .count();
        let sums = self.steps().len() - self.context.model.rules.len();
        let bytes = match self.target {
            Target::Series(series) => {
                self.system.plan(series).map_or(0, |plan| plan.bytes_per_coefficient())
            }
            Target::Sequence { .. } => 0,
        };
        1 + bytes.div_ceil(size_of::<R::Elem>()) + PER_SEQUENCE * sequences + PER_SUM * sums
    }
}
