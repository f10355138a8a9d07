//! Why a command stops early, and how that is shown.

use annotate_snippets::{AnnotationKind, Level, Renderer, Snippet};
use std::io::{self, IsTerminal};
use std::ops::Range;

/// How much of a line is shown on either side of a fault, and of the fault itself, in characters.
const CONTEXT: usize = 60;

pub type Outcome<T = ()> = Result<T, Failure>;

pub enum Failure {
    /// The reader closed the pipe, or a signal came: there is nothing to report.
    Stopped,
    /// The command line contradicts itself.
    Usage(String),
    /// A problem that cannot be solved or read.
    Problem(String, Option<Box<Place>>),
}

/// An excerpt of a line, with the part at fault.
pub struct Place {
    name: Option<String>,
    line: usize,
    excerpt: String,
    span: Range<usize>,
}

/// Text that faults can point into.
#[derive(Clone, Copy)]
pub struct Origin<'a> {
    /// The file's name; there is none for text from the command line.
    pub name: Option<&'a str>,
    pub text: &'a str,
    /// The number of the text's first line.
    pub line: usize,
}

impl Origin<'_> {
    /// The number of the line that holds a byte.
    pub fn line_of(&self, at: usize) -> usize {
        self.line + self.text.as_bytes()[..at].iter().filter(|&&byte| byte == b'\n').count()
    }

    pub fn failure(&self, span: Range<usize>, message: String) -> Failure {
        let boundary = |at: usize| {
            (0..=at.min(self.text.len())).rfind(|&at| self.text.is_char_boundary(at)).unwrap_or(0)
        };
        // A fault at the very end belongs to the last line that has any text.
        let start = boundary(span.start).min(self.text.trim_end_matches('\n').len());
        let line_start = self.text[..start].rfind('\n').map_or(0, |at| at + 1);
        let line_end = self.text[start..].find('\n').map_or(self.text.len(), |at| start + at);
        let end = boundary(span.end).clamp(start, line_end);

        let before = &self.text[line_start..start];
        let mut excerpt = match before.char_indices().nth_back(CONTEXT) {
            Some((at, _)) => format!("...{}", &before[at..]),
            None => before.to_owned(),
        };
        let mark = excerpt.len();
        excerpt += &clip(&self.text[start..end]);
        let span = mark..excerpt.len();
        excerpt += &clip(&self.text[end..line_end]);
        let name = self.name.map(str::to_owned);
        let place = Place { name, line: self.line_of(start), excerpt, span };
        Failure::Problem(message, Some(Box::new(place)))
    }
}

fn clip(text: &str) -> String {
    match text.char_indices().nth(CONTEXT) {
        Some((at, _)) => format!("{}...", &text[..at]),
        None => text.to_owned(),
    }
}

impl Failure {
    pub fn new(message: impl Into<String>) -> Self {
        Self::Problem(message.into(), None)
    }

    /// A failure to `action`, such as "read g.txt".
    pub fn io(action: &str, error: &io::Error) -> Self {
        if error.kind() == io::ErrorKind::BrokenPipe {
            return Self::Stopped;
        }
        let cause = error.to_string();
        Self::new(format!(
            "cannot {action}: {}",
            cause.split(" (os error").next().unwrap_or(&cause)
        ))
    }

    pub fn status(&self) -> u8 {
        match self {
            Self::Stopped => 0,
            Self::Problem(..) => 1,
            Self::Usage(_) => 2,
        }
    }

    /// The text for standard error.
    pub fn report(&self) -> Option<String> {
        let coloured = io::stderr().is_terminal() && std::env::var_os("NO_COLOR").is_none();
        let renderer = if coloured { Renderer::styled() } else { Renderer::plain() };
        let renderer = renderer.term_width(4 * CONTEXT);
        Some(match self {
            Self::Stopped => return None,
            Self::Usage(message) | Self::Problem(message, None) => {
                let title = Level::ERROR.primary_title(message.as_str());
                renderer.render(&[annotate_snippets::Group::with_title(title)])
            }
            Self::Problem(message, Some(place)) => {
                let title = match &place.name {
                    Some(name) => format!("{name}, line {}: {message}", place.line),
                    None => message.clone(),
                };
                let snippet = Snippet::source(&place.excerpt)
                    .line_start(place.line)
                    .annotation(AnnotationKind::Primary.span(place.span.clone()));
                renderer.render(&[Level::ERROR.primary_title(title).element(snippet)])
            }
        })
    }
}

impl From<relaxis::Error> for Failure {
    fn from(error: relaxis::Error) -> Self {
        Self::new(error.to_string())
    }
}
