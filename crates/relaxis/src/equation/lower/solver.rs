//! A lowered problem, ready to give coefficients and to say how.

use std::cell::{Cell, RefCell};
use std::collections::HashSet;
use std::ops::Range;
use std::sync::{Arc, Mutex};

use super::context::lock;
use super::explain::{PlanRow, rows};
use super::extraction::Expander;
use super::system::{Lowered, lower};
use super::{Coefficients, Program, Setup, Shortcuts};
use crate::equation::convergence::Facts;
use crate::equation::form::{Kind, Role};
use crate::equation::number::{Memory, Number, Scalars};
use crate::equation::rewrite::{Rewrite, Rewrites};
use crate::equation::{Note, NoteKind};
use crate::series::System;
use crate::{Error, ErrorKind, Result};

/// Up to so many doubles, weights are not split: a direct sum is quick, and keeps exact what cancels.
const WHOLE_WEIGHTS: usize = 1 << 12;

/// The number of terms from which a quadratic step is worth a note.
const LONG_RUN: usize = 1000;

/// How sums of numbers and recurrences are lowered. A faster route also evaluates things that the
/// definition does not, such as 1/k! modulo a small prime, so where it fails the next one decides.
#[derive(Clone, Copy, PartialEq, Eq)]
enum Route {
    /// A recurrence is an equation of series.
    Steady,
    /// Its terms are found one by one, and its sums are coefficients of series.
    Terms,
    /// Its sums are added up as they stand.
    Direct,
}

pub(crate) struct Solver<R: Coefficients> {
    state: RefCell<(System<R>, Lowered)>,
    route: Cell<Route>,
    program: Program,
    setup: Setup,
    range: Range<usize>,
    stop: Option<Arc<Mutex<dyn FnMut() -> bool + Send>>>,
    bytes: usize,
}

/// Sets a problem up over a ring, for the terms in `range`. It computes no coefficient.
pub(crate) fn build<R: Coefficients>(
    ring: &R,
    program: &Program,
    setup: &Setup,
    range: Range<usize>,
) -> Result<Solver<R>> {
    let (model, scalars) = (program.model()?, ring.scalars());
    // A coefficient is rounded, and a floor of that may be wrong.
    let is_spoilt = matches!(scalars, Scalars::Floats(_)) && model.needs_exact_terms();
    let is_direct = is_spoilt || setup.shortcuts == Shortcuts::Dropped;
    let inputs = setup.inputs.iter().map(|input| input.1.clone()).collect();
    let memory = Arc::new(Mutex::new(Memory::new(scalars, &model, inputs)));
    let attempt =
        |route| Ok((route, system(ring, program, setup, range.clone(), route, memory.clone())?));
    let (route, state) = match attempt(if is_direct { Route::Direct } else { Route::Steady }) {
        Err(error) if is_left(&error, setup) => return Err(error),
        Err(error) if may_differ(&error) && !is_direct && program.has_shortcuts()? => {
            attempt(Route::Direct)?
        }
        outcome => outcome?,
    };
    let (state, route, program, setup) =
        (RefCell::new(state), Cell::new(route), program.clone(), setup.clone());
    Ok(Solver { state, route, program, setup, range, stop: None, bytes: usize::MAX })
}

fn system<R: Coefficients>(
    ring: &R,
    program: &Program,
    setup: &Setup,
    range: Range<usize>,
    route: Route,
    memory: Arc<Mutex<Memory>>,
) -> Result<(System<R>, Lowered)> {
    let mut rewrites: Rewrites = program.rewrites;
    if route == Route::Direct {
        rewrites = rewrites.without(Rewrite::SHORTCUTS);
    } else if R::ROUNDS && range.end <= WHOLE_WEIGHTS {
        rewrites = rewrites.without(&[Rewrite::SplitWeights, Rewrite::Diagonals]);
    } else if R::ROUNDS {
        // Floats divide freely, and only the product with factorial weights is quick for them.
        rewrites = rewrites.without(&[Rewrite::BinomialProducts]);
    }
    let mut system = System::new(ring);
    system.expect_length(range.end);
    lock(&memory).forgive();
    let model = program.rewritten(rewrites)?;
    if model.expressions().any(|expr| expr.any(&|node| matches!(node.kind, Kind::Extract(..)))) {
        let expander =
            Expander { model: model.clone(), facts: Facts::inferred(&model).into(), rewrites };
        lock(&memory).extraction.extractor = Some(expander.over(ring));
    }
    let is_steady = route == Route::Steady && program.is_steady;
    let lowered =
        lower(&system, (&*program.model()?, model), memory, setup, range, (rewrites, is_steady))?;
    Ok((system, lowered))
}

/// Whether another route may get past an error. None has exact values that this one lacks.
fn may_differ(error: &Error) -> bool {
    use ErrorKind::*;
    !matches!(error.kind(), Interrupted | Limit | Unsupported | Unfinished)
}

/// Whether an error is left to the caller, though another route may get past it.
fn is_left(error: &Error, setup: &Setup) -> bool {
    setup.shortcuts == Shortcuts::Kept && error.kind() == ErrorKind::NotInvertible
}

impl<R: Coefficients> Solver<R> {
    /// The coefficients in `range`. An error repeats, and leaves those before it readable.
    pub fn coefficients(&self, range: Range<usize>) -> Result<Vec<R::Elem>> {
        self.on_some_route(&|system, lowered| {
            for &(series, count) in lowered.checks.iter().filter(|_| range.start == 0) {
                match system.coefficients(series, 0..count) {
                    Err(error)
                        if matches!(
                            error.kind(),
                            ErrorKind::Contradiction | ErrorKind::Interrupted
                        ) =>
                    {
                        return Err(error);
                    }
                    _ => {}
                }
            }
            system.coefficients(lowered.target, range.clone())
        })
    }

    fn on_some_route<T>(&self, work: &dyn Fn(&System<R>, &Lowered) -> Result<T>) -> Result<T> {
        loop {
            let mut state = self.state.borrow_mut();
            let (outcome, context) = (work(&state.0, &state.1), &state.1.context);
            let route = match (&outcome, self.route.get()) {
                (Err(error), _) if !may_differ(error) || is_left(error, &self.setup) => {
                    return outcome;
                }
                (Err(_), Route::Steady)
                    if context.names.iter().any(|name| name.steady.get().is_some()) =>
                {
                    Route::Terms
                }
                (Err(_), Route::Steady | Route::Terms) if self.program.has_shortcuts()? => {
                    Route::Direct
                }
                _ => return outcome,
            };
            let memory = context.memory.clone();
            *state = system(
                state.0.ring(),
                &self.program,
                &self.setup,
                self.range.clone(),
                route,
                memory,
            )?;
            self.route.set(route);
            self.configure(&mut state);
        }
    }

    fn configure(&self, (system, lowered): &mut (System<R>, Lowered)) {
        let apart = &mut lock(&lowered.context.memory).extraction;
        (apart.stop, apart.bytes) = (self.stop.clone(), self.bytes);
        system.limit_memory(self.bytes);
        if let Some(stop) = self.stop.clone() {
            system.interrupt_when(move || lock(&stop)());
        }
    }

    /// Has long computations of series call `stop` often, and end when it says so.
    pub fn interrupt_when(&mut self, stop: impl FnMut() -> bool + Send + 'static) {
        self.stop = Some(Arc::new(Mutex::new(stop)));
        self.configure(&mut self.state.borrow_mut());
    }

    /// Has computations of series end once they hold about `bytes` of memory.
    pub fn limit_memory(&mut self, bytes: usize) {
        self.bytes = bytes;
        self.configure(&mut self.state.borrow_mut());
    }

    fn plan(&self) -> Result<crate::series::Plan> {
        self.on_some_route(&|system, lowered| system.plan(lowered.target))
    }

    fn rows(&self) -> Result<Vec<PlanRow>> {
        let plan = self.plan()?;
        let mut rows = rows(&self.state.borrow().1.context);
        let model = self.state.borrow().1.context.model.clone();
        let members: HashSet<_> = model.names[model.names.len() - model.members..]
            .iter()
            .map(|name| &*name.text)
            .collect();
        for step in plan.steps().iter().filter(|step| {
            !step.description().split_once(':').is_some_and(|own| members.contains(own.0))
        }) {
            let (method, cost) = (step.description().into(), step.cost().into());
            rows.push(PlanRow { span: step.span(), method, cost, is_slow: step.is_slow() });
        }
        Ok(rows)
    }

    fn text(&self, row: &PlanRow) -> String {
        row.span
            .as_ref()
            .map_or_else(String::new, |span| self.state.borrow().1.context.model.quote(span))
    }

    /// The choices made so far, and whether a long run is on a slow path.
    pub fn notes(&self) -> Vec<Note> {
        let rows = if self.range.end < LONG_RUN { vec![] } else { self.rows().unwrap_or_default() };
        let (system, lowered) = &*self.state.borrow();
        let choices = system.notes().into_iter().map(|note| Note::new(NoteKind::Choice, note));
        let slow = rows.iter().find(|row| row.is_slow).map(|row| {
            Note::new(
                NoteKind::Slow,
                format!("`{}` is on a slow path: {}, {}", self.text(row), row.method, row.cost),
            )
        });
        lowered.notes.iter().cloned().chain(choices).chain(slow).collect()
    }

    /// A table of the parts of the problem: the text of each, its method, and its cost for n terms.
    pub fn explain(&self) -> Result<String> {
        let mut rows: Vec<[String; 3]> = Vec::new();
        for row in self.rows()? {
            let text = self.text(&row);
            match rows.iter_mut().find(|old| old[0] == text && !text.is_empty()) {
                Some(old) if old[1].contains(&row.method) => {}
                Some([_, method, cost]) => {
                    *method += &format!("; {}", row.method);
                    if row.is_slow || cost == "O(n)" {
                        *cost = row.cost;
                    }
                }
                None => rows.push([text, row.method, row.cost]),
            }
        }
        let [left, middle] =
            [0, 1].map(|i| rows.iter().map(|row| row[i].chars().count()).max().unwrap_or(0));
        Ok(rows
            .iter()
            .map(|[text, method, cost]| format!("{text:left$}  {method:middle$}  {cost}\n"))
            .collect())
    }

    /// Whether the system gains parts as it goes on, so that its memory is not linear.
    pub fn grows(&self) -> bool {
        self.plan().is_ok_and(|plan| plan.is_slow())
    }

    /// About how many ring elements the system holds now.
    pub fn elements_held(&self) -> usize {
        self.state.borrow().0.held() / size_of::<R::Elem>()
    }

    /// About how many ring elements are stored for each term, if the system does not grow.
    pub fn elements_per_term(&self) -> usize {
        let bytes = self.plan().map_or(0, |plan| plan.bytes_per_coefficient());
        let context = &self.state.borrow().1.context;
        let is_kept = |&name: &usize| {
            matches!(context.model.role(name), Role::Sequence | Role::Table)
                && context.names[name].steady.get().is_none()
        };
        let kept = (0..context.names.len()).filter(is_kept).count();
        1 + (bytes + kept * size_of::<Number>()).div_ceil(size_of::<R::Elem>())
    }
}

impl Program {
    pub fn has_shortcuts(&self) -> Result<bool> {
        let model = self.rewritten(self.rewrites)?;
        Ok(model.expressions().any(|expr| expr.any(&|node| matches!(node.kind, Kind::Shortcut(_)))))
    }
}
