//! Remarks for the user that are not errors.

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
#[derive(Clone, Debug, PartialEq, Eq)]
#[non_exhaustive]
pub struct Note {
    /// The reason for the remark.
    pub kind: NoteKind,
    /// The remark.
    pub message: String,
}

impl Note {
    pub(crate) fn new(kind: NoteKind, message: impl Into<String>) -> Self {
        Self { kind, message: message.into() }
    }
}

impl fmt::Display for Note {
    fn fmt(&self, formatter: &mut fmt::Formatter) -> fmt::Result {
        formatter.write_str(&self.message)
    }
}
