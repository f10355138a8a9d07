//! Tokens, and the ways to cut a list of them.

use crate::equation::limits::MAX_NESTING;
use crate::equation::{Span, syntax_error};
use crate::ring::exact::big::RBig;
use crate::{Error, Result};

pub(super) type Tokens<'t, 'a> = &'t [Token<'a>];

#[derive(Clone, Debug, PartialEq)]
pub(super) enum Symbol<'a> {
    Number(Box<RBig>),
    Word(&'a str),
    /// An operator, punctuation or a new line, in its plain spelling.
    Sign(&'static str),
    /// An opening bracket, with the number of tokens to the one that closes it. `⟦` opens TeX's
    /// `cases`.
    Open(char, usize),
    Close(char),
}

#[derive(Clone, Debug)]
pub(super) struct Token<'a> {
    pub symbol: Symbol<'a>,
    pub span: Span,
}

impl<'a> Token<'a> {
    pub fn word(&self) -> Option<&'a str> {
        if let Symbol::Word(word) = self.symbol { Some(word) } else { None }
    }

    /// Whether this is the given sign, or the given word in any letter case.
    pub fn is(&self, text: &str) -> bool {
        match self.symbol {
            Symbol::Sign(sign) => sign == text,
            Symbol::Word(word) => word.eq_ignore_ascii_case(text),
            _ => false,
        }
    }

    pub fn is_any(&self, texts: &[&str]) -> bool {
        texts.iter().any(|text| self.is(text))
    }

    pub fn is_open(&self) -> bool {
        matches!(self.symbol, Symbol::Open(..))
    }

    pub fn is_number(&self) -> bool {
        matches!(self.symbol, Symbol::Number(_))
    }

    /// The number of tokens in the bracketed group that starts here, and otherwise 1.
    pub fn width(&self) -> usize {
        if let Symbol::Open(_, distance) = self.symbol { distance + 1 } else { 1 }
    }
}

/// The positions of the tokens that no bracket encloses, and of the outermost opening brackets.
pub(super) fn outermost(tokens: &[Token]) -> impl Iterator<Item = usize> {
    let first = (!tokens.is_empty()).then_some(0);
    std::iter::successors(first, |&i| Some(i + tokens[i].width()).filter(|&i| i < tokens.len()))
}

/// The parts between the outermost occurrences of a sign.
pub(super) fn split<'t, 'a>(tokens: &'t [Token<'a>], sign: &str) -> Vec<&'t [Token<'a>]> {
    let mut start = 0;
    let ends = outermost(tokens).filter(|&i| tokens[i].is(sign)).chain([tokens.len()]);
    ends.map(|end| &tokens[std::mem::replace(&mut start, end + 1)..end]).collect()
}

/// What lies inside the group with which the tokens start.
pub(super) fn inside<'t, 'a>(tokens: &'t [Token<'a>]) -> Option<&'t [Token<'a>]> {
    tokens.first().filter(|token| token.is_open()).map(|open| &tokens[1..open.width() - 1])
}

/// What lies inside, if the tokens are one group.
pub(super) fn enclosed<'t, 'a>(tokens: Tokens<'t, 'a>) -> Option<Tokens<'t, 'a>> {
    inside(tokens).filter(|inner| inner.len() + 2 == tokens.len())
}

/// Whether one of these signs or words stands outside all brackets.
pub(super) fn holds(tokens: Tokens, texts: &[&str]) -> bool {
    outermost(tokens).any(|i| tokens[i].is_any(texts))
}

/// The text that some tokens cover. There must be at least one.
pub(super) fn span_of(tokens: &[Token]) -> Span {
    tokens[0].span.start..tokens[tokens.len() - 1].span.end.max(tokens[0].span.end)
}

/// Records the extent of each bracketed group, and drops the new lines inside groups.
pub(super) fn match_brackets(tokens: Vec<Token<'_>>) -> Result<Vec<Token<'_>>> {
    let mut matched: Vec<Token> = Vec::with_capacity(tokens.len());
    let mut open: Vec<(usize, char)> = Vec::new();
    for token in tokens {
        match token.symbol {
            Symbol::Sign("\n") if !open.is_empty() => continue,
            Symbol::Open(..) if open.len() == MAX_NESTING => {
                let error = Error::exceeded("brackets nest too deep", MAX_NESTING, "levels");
                return Err(error.at_span(token.span));
            }
            Symbol::Open(bracket, _) => open.push((matched.len(), bracket)),
            Symbol::Close(found) => {
                let Some((start, bracket)) = open.pop() else {
                    return Err(syntax_error(format!("`{found}` closes no bracket"), token.span));
                };
                let pairs =
                    [('(', ')'), ('[', ']'), ('{', '}'), ('⌊', '⌋'), ('⌈', '⌉'), ('⟦', '⟧')];
                if !pairs.contains(&(bracket, found)) {
                    let message = format!("the bracket `{bracket}` is closed by `{found}`");
                    let message = message.replace('⟦', r"\begin").replace('⟧', r"\end");
                    return Err(syntax_error(message, token.span));
                }
                matched[start].symbol = Symbol::Open(bracket, matched.len() - start);
            }
            _ => {}
        }
        matched.push(token);
    }
    match open.pop() {
        Some((start, bracket)) => Err(syntax_error(
            format!("the bracket `{bracket}` is never closed").replace('⟦', r"\begin"),
            matched[start].span.clone(),
        )),
        None => Ok(matched),
    }
}
