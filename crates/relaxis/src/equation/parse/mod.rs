//! Text to one tree for each statement. Nothing here knows what a name stands for, or does algebra.

mod binder;
mod condition;
mod expression;
mod layout;
mod lexer;
mod statement;
mod systems;
mod tex;
mod token;
mod tree;
mod words;

pub(crate) use expression::ellipsis;
pub(crate) use tree::{Statement, Syntax, Tree};
pub(crate) use words::{INDICES, INFINITIES, is_keyword, is_letter};

use crate::Result;
use token::match_brackets;

/// The statements of a text. `is_known` tells the functions and inputs, which are never split.
pub(crate) fn parse<'a>(
    text: &'a str,
    is_known: &dyn Fn(&str) -> bool,
) -> Result<Vec<Statement<'a>>> {
    let mut tokens =
        match_brackets(layout::join_lines(&layout::unbrace(lexer::tokenize(text, is_known)?)))?;
    layout::end_sentences(&mut tokens);
    words::drop_fillers(&mut tokens);
    let tokens = match_brackets(tokens)?;
    // Joining and splitting words moves the brackets, so they are matched again.
    let tokens = match_brackets(words::join_underscores(text, &tokens, is_known))?;
    let mut tokens = match_brackets(words::split_products(&tokens, is_known))?;
    words::rename_operators(&mut tokens, is_known);
    statement::statements(&tokens)
}
