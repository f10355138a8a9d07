//! Decides which new lines, gaps and full stops end a statement.

use super::token::{Symbol, Token, Tokens};
use super::words::STRUCTURAL;

const OPERATORS: &[&str] = &["+", "*", "/", "^", "=", "<", "<=", ">", ">="];

/// Whether a break falls inside a statement, next to an operator.
fn continues(before: Tokens, after: Tokens) -> bool {
    let line = || after.iter().take_while(|token| !token.is_any(&["\n", "\\\\", "&"]));
    before.last().is_some_and(|last| last.is_any(OPERATORS) || last.is("-"))
        || after.first().is_some_and(|first| {
            first.is_any(OPERATORS) || first.is("-") && !line().any(|t| t.is_any(&["=", "<", "<="]))
        })
}

/// Drops the braces of Wikipedia's `{\text{if }}` and `{\pmod m}`.
pub(super) fn unbrace(tokens: Vec<Token>) -> Vec<Token> {
    let (mut kept, mut drops) = (Vec::<Token>::with_capacity(tokens.len()), Vec::new());
    for (i, token) in tokens.iter().enumerate() {
        if matches!(token.symbol, Symbol::Open('{', _)) {
            let starts = match &tokens[i + 1..] {
                [open, word, ..] if matches!(open.symbol, Symbol::Open('(', _)) => {
                    word.is("mod") && word.span == open.span
                }
                [word, next, ..] => {
                    word.is_any(STRUCTURAL) && !matches!(next.symbol, Symbol::Open('(' | '[', _))
                }
                _ => false,
            };
            drops.push(starts && kept.last().is_none_or(|last| !last.is_any(&["^", "_"])));
        }
        let is_dropped = match token.symbol {
            Symbol::Open('{', _) => drops.last().copied(),
            Symbol::Close('}') => drops.pop(),
            _ => None,
        };
        kept.extend((is_dropped != Some(true)).then(|| token.clone()));
    }
    kept
}

/// Drops the new lines and TeX gaps that separate nothing. The other gaps become commas, and TeX's
/// new lines semicolons.
pub(super) fn join_lines<'a>(tokens: Tokens<'_, 'a>) -> Vec<Token<'a>> {
    let (mut joined, mut rest) = (Vec::<Token>::with_capacity(tokens.len()), tokens);
    let mut tables = 0;
    while let Some(first) = rest.first() {
        let count = rest.iter().take_while(|token| token.is_any(&["\n", "\\\\", "&"])).count();
        let (breaks, after) = rest.split_at(count.max(1));
        rest = after;
        tables += i64::from(matches!(first.symbol, Symbol::Open('⟦', _)));
        tables -= i64::from(first.symbol == Symbol::Close('⟧'));
        let has = |sign| breaks.iter().any(|token| token.is(sign));
        let is_edge = |token: Option<&Token>| {
            token.is_none_or(|token| token.is_any(&[",", ";", ".", "for", "if"]) || token.is_open())
        };
        let is_last = |token: &Token| matches!(token.symbol, Symbol::Close(_));
        let is_modulus = after.get(1).is_some_and(|word| word.is("mod")) && after[0].is_open();
        let symbol = match () {
            _ if count == 0 => first.symbol.clone(),
            _ if has("\\\\") && tables > 0 => Symbol::Sign(";"),
            _ if continues(&joined, after) || after.first().is_some_and(is_last) => continue,
            _ if has("\\\\") => Symbol::Sign(";"),
            _ if has("\n") => Symbol::Sign("\n"),
            _ if is_edge(joined.last()) || is_modulus => continue,
            // A range in brackets, or after `for`, needs no comma.
            _ if is_edge(after.first())
                && (tables == 0 || !after.first().is_some_and(Token::is_open)) =>
            {
                if after.first().is_some_and(|next| next.is_open() && !is_aside(after)) {
                    Symbol::Sign(",")
                } else {
                    continue;
                }
            }
            _ => Symbol::Sign(","),
        };
        joined.push(Token { symbol, span: first.span.clone() });
    }
    joined
}

/// Whether the tokens start with a bracket around a comparison.
fn is_aside(tokens: Tokens) -> bool {
    let mut inner = tokens.iter().take_while(|token| !matches!(token.symbol, Symbol::Close(_)));
    inner.any(|token| token.is_any(&["<", "<=", ">", ">="]))
}

/// Turns each point that ends a sentence into a semicolon. One that touches what follows does so
/// only before a term such as `a(1) =`; the others are left for `f.diff(x)`.
pub(super) fn end_sentences(tokens: &mut [Token]) {
    let mut depth = 0;
    for i in 0..tokens.len() {
        depth += i64::from(tokens[i].is_open());
        depth -= i64::from(matches!(tokens[i].symbol, Symbol::Close(_)));
        let ends = match &tokens[i..] {
            [point, next, ..] if next.span.start > point.span.end || next.is_any(&["\n", ";"]) => {
                true
            }
            [_, name, open, ..]
                if open.is_open() && name.word().is_some_and(|word| word.len() < 3) =>
            {
                tokens[i - usize::from(i > 0)].is_number()
                    && tokens.get(i + 2 + open.width()).is_some_and(|next| next.is("="))
            }
            rest => rest.len() == 1 || matches!(rest[1].symbol, Symbol::Close(_)),
        };
        let is_last = tokens.get(i + 1).is_some_and(|next| matches!(next.symbol, Symbol::Close(_)));
        if tokens[i].is(".") && ends && (depth == 0 || is_last) {
            tokens[i].symbol = Symbol::Sign(";");
        }
    }
}
