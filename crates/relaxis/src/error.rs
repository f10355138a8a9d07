//! The one error type of the crate.

use std::fmt::{self, Display};
use std::ops::Range;

/// The result of a call that can fail.
pub type Result<T, E = Error> = std::result::Result<T, E>;

/// The class of an [`Error`], for programs that react to it.
#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash)]
#[non_exhaustive]
pub enum ErrorKind {
    /// An argument is outside its documented range.
    InvalidArgument,
    /// Text does not follow the grammar.
    Syntax,
    /// A name has no definition.
    UnknownName,
    /// A division by an element that has no inverse in the ring.
    NotInvertible,
    /// A constant, such as a root or an exponential, does not exist in the ring.
    NotInRing,
    /// The result has a pole, a branch point or a logarithmic term.
    NotPowerSeries,
    /// The equations leave a coefficient free.
    Undetermined,
    /// The equations have no solution.
    Contradiction,
    /// An infinite sum, product or substitution does not converge term by term.
    Divergent,
    /// A leading term is needed, and the series is zero as far as it was searched.
    ZeroSeries,
    /// A rule asked for a coefficient that is not known yet.
    ReadAhead,
    /// The problem is well formed, but no method here solves it.
    Unsupported,
    /// A stated limit on size, depth, work or memory is passed.
    Limit,

    /// The caller asked the computation to stop.
    Interrupted,
    /// A value past the end of an unfinished list of inputs is needed.
    #[doc(hidden)]
    Unfinished,
    /// Newton's method finds no solution for a step.
    NoConvergence,
    /// A solution in doubles grows without bound.
    BlowUp,
    /// A function of the caller's has failed.
    Callback,
}

/// A failure, with a message that names its cause.
#[derive(Clone, Debug, PartialEq, Eq)]
pub struct Error(Box<Details>);

#[derive(Clone, Debug, PartialEq, Eq)]
struct Details {
    kind: ErrorKind,
    message: String,
    index: Option<usize>,
    span: Option<Range<usize>>,
}

impl Display for Error {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        f.write_str(&self.0.message)
    }
}

impl std::error::Error for Error {}

impl Error {
    /// An error of the given class. Rules and user functions report their own failures with it.
    #[cold]
    pub fn new(kind: ErrorKind, message: impl Into<String>) -> Self {
        Self(Box::new(Details { kind, message: message.into(), index: None, span: None }))
    }

    /// The class of the failure.
    pub fn kind(&self) -> ErrorKind {
        self.0.kind
    }

    /// The coefficient at which the failure arose, if it belongs to one.
    pub fn index(&self) -> Option<usize> {
        self.0.index
    }

    /// The bytes of the equation text that caused the failure, if it came from text.
    pub fn span(&self) -> Option<Range<usize>> {
        self.0.span.clone()
    }

    pub(crate) fn interrupted() -> Self {
        Self::new(ErrorKind::Interrupted, "the computation was interrupted")
    }

    /// The failure to divide in a ring of this characteristic.
    pub(crate) fn not_invertible(divisor: impl Display, characteristic: u128) -> Self {
        let divisor = divisor.to_string();
        let message = match (&*divisor, characteristic) {
            ("0" | "0.0", 0) => "division by zero".to_owned(),
            (_, 0) => format!("division by {divisor}, which is not invertible in this ring"),
            (_, m) => format!("division by {divisor}, which is not invertible modulo {m}"),
        };
        Self::new(ErrorKind::NotInvertible, message)
    }

    /// A passed limit.
    pub(crate) fn exceeded(what: &str, limit: impl Display, unit: &str) -> Self {
        Self::new(ErrorKind::Limit, format!("{what}: the limit is {limit} {unit}"))
    }

    /// Records the coefficient, unless a more specific one is already there.
    pub(crate) fn at_index(mut self, index: usize) -> Self {
        self.0.index.get_or_insert(index);
        self
    }

    /// Records the place in the text, unless a more specific one is already there.
    pub(crate) fn at_span(mut self, span: Range<usize>) -> Self {
        self.0.span.get_or_insert(span);
        self
    }
}
