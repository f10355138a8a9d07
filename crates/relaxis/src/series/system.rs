//! A system of series: its building blocks, its equations and its answers.

use super::graph::{self, Declared, ExprId, Graph, Opcode, Payload, TermFn};
use super::machine::Machine;
use super::{Plan, Reader, Series, SeriesId, decide};
use crate::ring::Ring;
use crate::{Error, ErrorKind, Result};
use std::cell::{RefCell, RefMut};
use std::ops::Range;
use std::sync::atomic::{AtomicU64, Ordering};
use std::sync::{Arc, Mutex, PoisonError};

/// Power series over one ring, defined by expressions and by equations between them.
///
/// Declare unknowns, define them in any order, then ask for coefficients. What was computed is
/// kept. A system can move to another thread, but not be shared between two.
///
/// ```
/// use relaxis::{ring::Mod32, series::System};
///
/// let s = System::new(&Mod32::new(998_244_353)?);
/// let (x, c) = (s.x(), s.unknown("C"));
/// s.define(c, 1 + x * c * c)?;
/// assert_eq!(s.coefficients(c, 0..6)?, [1, 1, 2, 5, 14, 42]);
/// # Ok::<(), relaxis::Error>(())
/// ```
pub struct System<R: Ring> {
    pub(super) id: u64,
    ring: R,
    pub(super) graph: RefCell<Graph<R>>,
    machine: RefCell<Machine<R>>,
}

impl<R: Ring> System<R> {
    /// An empty system.
    pub fn new(ring: &R) -> Self {
        static NEXT: AtomicU64 = AtomicU64::new(0);
        Self {
            id: NEXT.fetch_add(1, Ordering::Relaxed),
            ring: ring.clone(),
            graph: RefCell::new(Graph::new()),
            machine: RefCell::new(Machine::new(ring)),
        }
    }

    /// The ring of the coefficients.
    pub fn ring(&self) -> &R {
        &self.ring
    }

    /// The handle of a series of this system.
    pub fn series(&self, id: SeriesId) -> Series<'_, R> {
        Series { system: self, expr: self.own(id) }
    }

    /// The variable.
    pub fn x(&self) -> Series<'_, R> {
        self.intern(Opcode::X, [None; 2])
    }

    /// A constant integer.
    pub fn integer(&self, value: i64) -> Series<'_, R> {
        self.intern(Opcode::Integer(value), [None; 2])
    }

    /// A constant.
    pub fn constant(&self, value: R::Elem) -> Series<'_, R> {
        let mut graph = self.graph.borrow_mut();
        let (count, expr) = (graph.payloads.len(), graph.constant(self.ring.reduce(value)));
        decide::rely_on(&self.ring, graph.payloads.len() == count);
        Series { system: self, expr }
    }

    /// The series with these coefficients, and zero past their end.
    pub fn polynomial(&self, coefficients: impl IntoIterator<Item = R::Elem>) -> Series<'_, R> {
        let values = coefficients.into_iter().map(|value| self.ring.reduce(value)).collect();
        self.holding(Payload::Data(Arc::new(values)), None)
    }

    /// The known series whose coefficient k is `coefficient(k)`.
    ///
    /// Calls come in rising order of k. They may run ahead of what is asked for, where an error is
    /// kept until it matters, and may start again from 0.
    pub fn sequence(
        &self,
        coefficient: impl FnMut(usize) -> Result<R::Elem> + Send + 'static,
    ) -> Series<'_, R> {
        self.holding(Payload::Sequence(Arc::new(Mutex::new(coefficient))), None)
    }

    /// The series whose coefficient k is `rule(k, reader)`, where `reader` gives other coefficients.
    ///
    /// A read of a coefficient that is not computed yet returns an error. Pass it on with `?`: the
    /// system computes the coefficient and calls the rule again. Reading one that depends on the
    /// answer is [`ErrorKind::ReadAhead`], under `name`. Calls come in rising order of k, may
    /// repeat, and may start again from 0.
    ///
    /// ```
    /// use relaxis::{ring::{Mod32, Ring}, series::System};
    ///
    /// let ring = Mod32::new(998_244_353)?;
    /// let s = System::new(&ring);
    /// let f = s.unknown("F");
    /// let square = (f * f).id();
    /// s.define(f, s.rule("F", move |k, known| match k {
    ///     0 => Ok(1),
    ///     _ => Ok(ring.mul(&(k as u32), &known.get(square, k - 1)?)),
    /// }))?;
    /// assert_eq!(s.coefficients(f, 0..4)?, [1, 1, 4, 27]);
    /// # Ok::<(), relaxis::Error>(())
    /// ```
    pub fn rule(
        &self,
        name: &str,
        rule: impl FnMut(usize, &Reader<'_, R>) -> Result<R::Elem> + Send + 'static,
    ) -> Series<'_, R> {
        self.holding(Payload::Rule(name.into(), Arc::new(Mutex::new(rule))), None)
    }

    /// Σ `term(system, k)` over k = 0, 1, …, where only the first `needed(n)` terms reach x^n.
    ///
    /// `needed` must never fall. A term that starts lower than it promises is
    /// [`ErrorKind::Divergent`]. Each term is asked for once, in order, and may depend on unknowns.
    /// It is a series of its own, so n coefficients usually take O(n²) time and memory or more.
    pub fn sum(
        &self,
        term: impl FnMut(&System<R>, usize) -> Result<SeriesId> + Send + 'static,
        needed: impl FnMut(usize) -> Result<usize> + Send + 'static,
    ) -> Series<'_, R> {
        let (term, needed) = (Arc::new(Mutex::new(term)), Arc::new(Mutex::new(needed)));
        self.holding(Payload::Sum { term, needed }, None)
    }

    /// Π `factor(system, k)` over k = 0, 1, …, where only the first `needed(n)` factors differ from
    /// 1 up to x^n. It works, and costs, like [`System::sum`].
    pub fn product(
        &self,
        mut factor: impl FnMut(&System<R>, usize) -> Result<SeriesId> + Send + 'static,
        needed: impl FnMut(usize) -> Result<usize> + Send + 'static,
    ) -> Series<'_, R> {
        let mut partial = self.integer(1).id();
        let change = move |system: &System<R>, k| {
            let change = system.series(partial) * (system.series(factor(system, k)?) - 1);
            partial = (system.series(partial) + change).id();
            Ok(change.id())
        };
        1 + self.sum(change, needed)
    }

    /// A new power series, to be determined by [`System::define`] or [`System::equate`].
    pub fn unknown(&self, name: &str) -> Series<'_, R> {
        let mut graph = self.graph.borrow_mut();
        let kind = Opcode::Unknown(graph.unknowns.len());
        let expr = graph.intern(kind, [None; 2]);
        let given = Default::default();
        graph.unknowns.push(Declared { name: name.into(), expr, definition: None, given });
        Series { system: self, expr }
    }

    /// States that `unknown` equals `value`, which may depend on it in any way.
    ///
    /// A second definition is one more equation. It is an error if `unknown` is not an unknown.
    pub fn define(&self, unknown: Series<'_, R>, value: Series<'_, R>) -> Result<()> {
        let (index, expr) = (self.unknown_index(unknown)?, self.checked(value.id())?);
        if self.graph.borrow().unknowns[index].definition.is_some() {
            return self.equate(unknown, value);
        }
        self.machine()?.forget(self, Some(index));
        let mut graph = self.graph.borrow_mut();
        graph.unknowns[index].definition = Some((expr, graph.origin.clone()));
        Ok(())
    }

    /// States that two series are equal. Coefficients of unknowns are then found from it, or
    /// checked against it.
    ///
    /// Where the equations have separate solutions, the one with constant term 0 is taken, else the
    /// one with constant term 1, and [`System::notes`] says so. [`System::initial`] picks another.
    pub fn equate(&self, left: Series<'_, R>, right: Series<'_, R>) -> Result<()> {
        let operands = [Some(self.checked(left.id())?), Some(self.checked(right.id())?)];
        let residual = self.checked(self.intern(Opcode::Sub, operands).id())?;
        self.machine()?.forget(self, None);
        let mut graph = self.graph.borrow_mut();
        let origin = graph.origin.clone();
        graph.equations.push((residual, origin));
        Ok(())
    }

    /// States that coefficient `index` of `unknown` is `value`. The equations must agree.
    ///
    /// It is an error if `unknown` is not an unknown, or has another value stated there.
    pub fn initial(&self, unknown: Series<'_, R>, index: usize, value: R::Elem) -> Result<()> {
        let (unknown, value) = (self.unknown_index(unknown)?, self.ring.reduce(value));
        self.machine()?.forget(self, Some(unknown));
        let mut graph = self.graph.borrow_mut();
        let Declared { name, given, .. } = &mut graph.unknowns[unknown];
        let stated = given.entry(index).or_insert_with(|| value.clone());
        if decide::may_be_equal(&self.ring, stated, &value) {
            return Ok(());
        }
        let message = format!("two values for coefficient {index} of {name} contradict each other");
        Err(graph::locate(Error::new(ErrorKind::Contradiction, message), &graph.origin))
    }

    /// The coefficients of `series` with indices in `range`.
    ///
    /// An error names its cause, comes again on the next call, and leaves the coefficients before
    /// its [`Error::index`] readable. After [`ErrorKind::Interrupted`] the work can go on.
    pub fn coefficients(
        &self,
        series: impl Into<SeriesId>,
        range: Range<usize>,
    ) -> Result<Vec<R::Elem>> {
        let mut values = Vec::new();
        self.read_into(series, range, &mut values)?;
        Ok(values)
    }

    /// Appends the coefficients in `range` to `out`: on an error, those before it.
    pub fn read_into(
        &self,
        series: impl Into<SeriesId>,
        range: Range<usize>,
        out: &mut Vec<R::Elem>,
    ) -> Result<()> {
        self.machine()?.read(self, self.checked(series.into())?, range, out)
    }

    /// How `series` is computed. This computes its first few coefficients, and fails if the very
    /// first one does.
    pub fn plan(&self, series: impl Into<SeriesId>) -> Result<Plan> {
        self.machine()?.plan(self, self.checked(series.into())?)
    }

    /// The choices made so far between separate solutions, each with how to choose another.
    pub fn notes(&self) -> Vec<String> {
        self.machine().map(|machine| machine.notes(self)).unwrap_or_default()
    }

    /// Says that about `length` coefficients will be read, which saves work when they are read in
    /// pieces. Reading more still works.
    pub fn expect_length(&mut self, length: usize) {
        self.machine.get_mut().settings.horizon = length;
    }

    /// Has long computations call `stop` often, and end with [`ErrorKind::Interrupted`] on `true`.
    pub fn interrupt_when(&mut self, stop: impl FnMut() -> bool + Send + 'static) {
        self.machine.get_mut().settings.interrupt = Some(Box::new(stop));
    }

    /// Has computations end with [`ErrorKind::Limit`] once they hold about `bytes` of memory.
    /// The digits of big numbers are not counted.
    pub fn limit_memory(&mut self, bytes: usize) {
        self.machine.get_mut().settings.memory = bytes;
    }

    /// Sets the text that errors of the series and equations made from now on point to, and returns
    /// the one set before.
    #[cfg(feature = "equation")]
    pub(crate) fn set_origin(&self, span: Option<Range<usize>>) -> Option<Range<usize>> {
        std::mem::replace(&mut self.graph.borrow_mut().origin, span)
    }

    /// About how many bytes the coefficients so far hold, without the digits of big numbers.
    #[cfg(feature = "equation")]
    pub(crate) fn held(&self) -> usize {
        self.machine().map_or(0, |machine| machine.net.held())
    }

    pub(super) fn own(&self, id: SeriesId) -> ExprId {
        if id.system == self.id { id.expr } else { graph::FOREIGN }
    }

    pub(super) fn intern(&self, kind: Opcode, operands: [Option<ExprId>; 2]) -> Series<'_, R> {
        Series { system: self, expr: self.graph.borrow_mut().intern(kind, operands) }
    }

    pub(super) fn holding(&self, payload: Payload<R>, operand: Option<ExprId>) -> Series<'_, R> {
        Series { system: self, expr: self.graph.borrow_mut().holding(payload, operand) }
    }

    /// Term `k` of the sum in payload `sum`, made by `make` if it is the next one.
    pub(super) fn term(&self, sum: usize, k: usize, make: &TermFn<R>) -> Result<ExprId> {
        if let Some(&term) = self.graph.borrow().terms.get(&sum).and_then(|terms| terms.get(k)) {
            return Ok(term);
        }
        let origin = self.graph.borrow().origin.clone();
        let made = make.lock().unwrap_or_else(PoisonError::into_inner)(self, k);
        self.graph.borrow_mut().origin = origin;
        let term = match made {
            Ok(term) => self.own(term),
            Err(error) if error.kind() == ErrorKind::Interrupted => return Err(error),
            Err(error) => self.holding(Payload::Failure(error), None).expr,
        };
        self.graph.borrow_mut().terms.entry(sum).or_default().push(term);
        Ok(term)
    }

    /// The expression of a series, unless it is foreign or past the limit on size.
    pub(crate) fn checked(&self, id: SeriesId) -> Result<ExprId> {
        match self.own(id) {
            graph::TOO_LARGE => Err(graph::too_large()),
            graph::FOREIGN => Err(graph::foreign()),
            expr => Ok(expr),
        }
    }

    fn unknown_index(&self, series: Series<'_, R>) -> Result<usize> {
        match self.graph.borrow().exprs[self.checked(series.id())?].kind {
            Opcode::Unknown(index) => Ok(index),
            _ => Err(Error::new(ErrorKind::InvalidArgument, "the series is not an unknown")),
        }
    }

    fn machine(&self) -> Result<RefMut<'_, Machine<R>>> {
        self.machine.try_borrow_mut().map_err(|_| {
            let message = "a term of a sum cannot read coefficients or state equations";
            Error::new(ErrorKind::InvalidArgument, message)
        })
    }
}
