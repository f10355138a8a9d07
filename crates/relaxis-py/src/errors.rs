//! Exceptions, warnings and Ctrl-C.

use pyo3::create_exception;
use pyo3::exceptions::{PyUserWarning, PyValueError};
use pyo3::prelude::*;
use relaxis::ErrorKind;
use std::cell::Cell;
use std::time::{Duration, Instant};

create_exception!(
    relaxis,
    Error,
    PyValueError,
    "A problem that cannot be read or solved.\n\n\
     `kind` names the class of failure, such as \"Undetermined\". `index` is the coefficient at \
     which it arose, `span` the slice of the equations that caused it, `time` that of a step which \
     failed, and `terms` the terms or rows found before it. Each is None where it does not apply."
);
create_exception!(
    relaxis,
    Note,
    PyUserWarning,
    "A remark: one of several solutions was chosen, or the run takes a slow way."
);
create_exception!(relaxis, AccuracyWarning, Note, "Floating-point terms may be inaccurate.");

/// How often a computation takes the interpreter's lock to look for signals.
const SIGNAL_PERIOD: Duration = Duration::from_millis(50);

thread_local! {
    static LAST_LOOK: Cell<Option<Instant>> = const { Cell::new(None) };
    /// The exception for which this thread's computation is stopping.
    static CAUSE: Cell<Option<PyErr>> = const { Cell::new(None) };
}

/// Whether a signal handler has raised an exception, or memory runs out. [`exception`] then hands
/// on the cause.
pub fn interrupted() -> bool {
    if crate::memory::watch().map_err(stop_for).is_err() {
        return true;
    }
    if LAST_LOOK.get().is_some_and(|last| last.elapsed() < SIGNAL_PERIOD) {
        return false;
    }
    let stop = Python::attach(|py| py.check_signals()).map_err(stop_for).is_err();
    LAST_LOOK.set(Some(Instant::now()));
    stop
}

/// Keeps the exception for which a computation is about to be stopped.
pub fn stop_for(cause: PyErr) {
    CAUSE.set(Some(cause));
}

/// The exception for an error that has no text to point into.
pub fn exception(error: relaxis::Error) -> PyErr {
    Python::attach(|py| located(py, &error, "", None))
}

/// The exception for an error in `text`, which came after `terms`.
pub fn located(
    py: Python,
    error: &relaxis::Error,
    text: &str,
    terms: Option<Bound<PyAny>>,
) -> PyErr {
    if let Some(cause) = CAUSE.take().filter(|_| error.kind() == ErrorKind::Interrupted) {
        return cause;
    }
    let characters = |byte| text.char_indices().take_while(|(start, _)| *start < byte).count();
    let span = error.span().map(|span| (characters(span.start), characters(span.end)));
    let raised = Error::new_err(error.to_string());
    let value = raised.value(py);
    let filled = (value.setattr("kind", format!("{:?}", error.kind())))
        .and_then(|()| value.setattr("index", error.index()))
        .and_then(|()| value.setattr("span", span))
        .and_then(|()| value.setattr("time", py.None()))
        .and_then(|()| value.setattr("terms", terms));
    filled.err().unwrap_or(raised)
}

/// An [`Error`] that the bindings find themselves.
pub fn refusal(kind: ErrorKind, message: impl Into<String>) -> PyErr {
    exception(relaxis::Error::new(kind, message))
}

/// Issues a warning on the line that called into the package.
pub fn warn<Category: pyo3::PyTypeInfo>(py: Python, message: &str) -> PyResult<()> {
    let is_own = |depth: &usize| {
        let module = || {
            let frame = py.import("sys")?.call_method1("_getframe", (depth,))?;
            frame.getattr("f_globals")?.get_item("__name__")?.extract::<String>()
        };
        module().is_ok_and(|module| module.starts_with("relaxis."))
    };
    let level = 1 + (0..).take_while(is_own).count();
    py.import("warnings")?
        .call_method1("warn", (message, py.get_type::<Category>(), level))
        .map(drop)
}
