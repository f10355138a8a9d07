//! Text to a model of the problem: its names, equations, initial values and recurrences.
//!
//! Whether `f(1 - x)` is a substitution or a product depends on what `f` is, so the text is read
//! twice. The first reading checks the grammar and lists the names; the second knows their roles.

mod atom;
mod backward;
mod calculus;
mod clause;
mod condition;
mod fold;
mod function;
mod geometric;
pub(super) mod limits;
mod linear;
mod model;
mod parser;
mod roles;
mod statement;
mod token;
mod tree;
mod words;

use std::sync::{Arc, Mutex, PoisonError};

pub(super) use crate::series::Elementary;
pub(super) use function::{Discrete, Function, Operator};
pub(super) use linear::Linear;
pub(super) use model::{Equation, Initial, Model, Role, Rule, Subject};
pub(super) use tree::{
    Domain, Expr, Fold, Indices, Kind, NameId, Node, Operand, Span, factors, minus, negative, plus,
    product,
};

use crate::{Error, ErrorKind, Result};

/// A text that follows the grammar. Its names get their meaning once the inputs are known.
#[derive(Clone, Debug)]
pub(crate) struct Program {
    text: Arc<str>,
    egf: bool,
    /// The last model made, since an exact problem is built once for each of many primes.
    model: Arc<Mutex<Option<Arc<Model>>>>,
}

/// Checks the grammar of a text.
pub(crate) fn parse(text: &str) -> Result<Program> {
    let tokens = read(text, &[])?;
    let (preamble, tokens) = clause::preamble(&tokens);
    roles::survey(&clause::clauses(tokens)?)?;
    Ok(Program { text: text.into(), egf: preamble.egf, model: Arc::default() })
}

impl Program {
    /// Whether the text calls its series an exponential generating function.
    pub fn egf(&self) -> bool {
        self.egf
    }

    /// The meaning of the text, given the names of the inputs.
    pub(super) fn model(&self, inputs: &[&str]) -> Result<Arc<Model>> {
        let mut last = self.model.lock().unwrap_or_else(PoisonError::into_inner);
        if let Some(model) =
            last.as_ref().filter(|model| model.input_names().eq(inputs.iter().copied()))
        {
            return Ok(model.clone());
        }
        let tokens = read(&self.text, inputs)?;
        let (preamble, tokens) = clause::preamble(&tokens);
        let model =
            statement::model(self.text.clone(), &preamble, &clause::clauses(tokens)?, inputs)?;
        Ok(last.insert(Arc::new(model)).clone())
    }
}

fn read<'a>(text: &'a str, inputs: &[&str]) -> Result<Vec<token::Token<'a>>> {
    let tokens = words::join_underscores(text, token::tokenize(text)?, inputs);
    let tokens = token::match_brackets(clause::join_lines(tokens))?;
    // Splitting words moves the brackets, so they are matched again.
    token::match_brackets(words::split_products(tokens, inputs))
}

fn syntax_error(message: impl Into<String>, span: Span) -> Error {
    Error::new(ErrorKind::Syntax, message).at_span(span)
}

/// The error for something that is well formed, but has no method here.
pub(super) fn unsupported(message: impl Into<String>, span: &Span) -> Error {
    Error::new(ErrorKind::Unsupported, message).at_span(span.clone())
}
