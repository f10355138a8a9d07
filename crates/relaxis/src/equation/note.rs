//! Remarks for the user that are not errors.

use super::Span;
use std::fmt;

/// The reason for a [`Note`].
#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash)]
#[non_exhaustive]
pub enum NoteKind {
    /// The equations could be read or solved in several ways, and this is the one taken.
    Choice,
    /// The run takes a slow way.
    Slow,
    /// A warning: some terms may be inaccurate.
    Accuracy,
    /// A warning: the text may have been meant otherwise than it is read.
    Reading,
}

/// A remark for the user that is not an error. It prints as its message.
#[derive(Clone, Debug, Eq)]
#[non_exhaustive]
pub struct Note {
    /// The reason for the remark.
    pub kind: NoteKind,
    /// The remark.
    pub message: String,
    span: Option<Span>,
}

impl Note {
    pub(crate) fn new(kind: NoteKind, message: impl Into<String>) -> Self {
        Self { kind, message: message.into(), span: None }
    }

    /// A warning about how these bytes of the text are read.
    pub(crate) fn reading(message: impl Into<String>, span: &Span) -> Self {
        Self { span: Some(span.clone()), ..Self::new(NoteKind::Reading, message) }
    }

    // For the browser page alone.
    #[doc(hidden)]
    pub fn span(&self) -> Option<Span> {
        self.span.clone()
    }
}

/// The same words about another place are the same remark, which is made once.
impl PartialEq for Note {
    fn eq(&self, other: &Self) -> bool {
        (self.kind, &self.message) == (other.kind, &other.message)
    }
}

impl fmt::Display for Note {
    fn fmt(&self, formatter: &mut fmt::Formatter) -> fmt::Result {
        formatter.write_str(&self.message)
    }
}
