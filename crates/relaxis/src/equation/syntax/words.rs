//! Decides where words end: `Series_Reversion` is one name, `a_n` is a term, and `xA` is a product.

use std::collections::HashSet;

use super::{
    function::Builtin,
    token::{Symbol, Token},
};

/// Words that never stand for a value.
pub(super) const STRUCTURAL: &[&str] = &[
    "where",
    "with",
    "and",
    "for",
    "if",
    "when",
    "then",
    "else",
    "otherwise",
    "mod",
    "is",
    "odd",
    "even",
    "in",
    "divides",
    "to",
];
/// Other short words with a meaning of their own.
const KEYWORDS: &[&str] =
    &["all", "of", "the", "such", "that", "oo", "inf", "pi", "gf", "egf", "ogf"];

/// The longest word that is read as a product of letters.
const LONGEST_PRODUCT: usize = 4;

pub(super) fn is_letter(word: &str) -> bool {
    word.chars().count() == 1
}

/// The letter of a differential such as `dx`.
pub(super) fn differential(word: &str) -> Option<&str> {
    word.strip_prefix('d').filter(|rest| is_letter(rest))
}

/// Joins the pieces of names with underscores, and writes subscripts of sequences as arguments.
pub(super) fn join_underscores<'a>(
    text: &'a str,
    tokens: Vec<Token<'a>>,
    inputs: &[&str],
) -> Vec<Token<'a>> {
    let is_index = |token: &Token| token.is_open() || token.is_any(&["n", "k", "i", "j", "m"]);
    let sequences: HashSet<&str> = tokens
        .windows(3)
        .filter(|w| w[1].is("_") && is_index(&w[2]))
        .filter_map(|w| w[0].word())
        .collect();
    let mut joined: Vec<Token> = Vec::with_capacity(tokens.len());
    let mut rest = tokens.into_iter().peekable();
    while let Some(token) = rest.next() {
        let base = joined.last().and_then(|last| Some((last.word()?, last.span.start)));
        let (Some((base, start)), Some(next), true) = (base, rest.peek(), token.is("_")) else {
            joined.push(token);
            continue;
        };
        let whole = &text[start..next.span.end];
        let is_simple = next.is_number() || next.word().is_some();
        let is_known = Builtin::reserved(whole).is_some() || inputs.contains(&whole);
        if !is_known && (Builtin::reserved(base).is_some() || !is_simple && !next.is_open()) {
            joined.push(token);
        } else if is_simple && (is_known || !sequences.contains(base)) {
            joined.pop();
            joined.push(Token { symbol: Symbol::Word(whole), span: start..next.span.end });
            rest.next();
        } else if is_simple {
            let close = Token { symbol: Symbol::Close(')'), span: next.span.clone() };
            joined.push(Token { symbol: Symbol::Open('(', 0), span: token.span });
            joined.extend(rest.next().into_iter().chain([close]));
        }
    }
    joined
}

/// Splits each undefined word whose letters all have a meaning: `xA` into `x A`, `xexp` into `x exp`.
pub(super) fn split_products<'a>(tokens: Vec<Token<'a>>, inputs: &[&str]) -> Vec<Token<'a>> {
    let words = || tokens.iter().filter_map(Token::word);
    let letters: HashSet<&str> =
        words().chain(inputs.iter().copied()).chain(["x"]).filter(|word| is_letter(word)).collect();
    // A capital may be a series that occurs only here, as in `G = xF`.
    let is_capital = |word: &str| is_letter(word) && word.chars().all(char::is_uppercase);
    let is_known = |word: &str| letters.contains(word) || is_capital(word);
    let has_calculus = words().any(|word| Builtin::reserved(word) == Some(Builtin::Integral))
        || tokens.windows(2).any(|w| w[0].is("/") && w[1].word().and_then(differential).is_some());
    let mut whole: HashSet<&str> = inputs.iter().copied().collect();
    for (i, token) in tokens.iter().enumerate() {
        let starts =
            i == 0 || tokens[i - 1].is_any(&[";", ",", "\n", ":", ".", "where", "with", "and"]);
        let after = &tokens[i + 1..];
        let arguments = if after.first().is_some_and(Token::is_open) { 3 } else { 0 };
        let is_defined =
            starts && after.get(arguments).is_some_and(|next| next.is_any(&["=", "'"]));
        let has_x = |word: &&str| word.strip_prefix('x').is_some_and(is_known);
        whole.extend(token.word().filter(|word| is_defined && !has_x(word)));
    }
    let pieces = |word: &'a str| -> Option<Vec<&'a str>> {
        let is_fixed = whole.contains(word)
            || Builtin::reserved(word).or(Builtin::yielding(word)).is_some()
            || STRUCTURAL.iter().chain(KEYWORDS).any(|keyword| keyword.eq_ignore_ascii_case(word))
            || has_calculus && differential(word).is_some();
        if is_letter(word) || is_fixed {
            return None;
        }
        let (mut pieces, mut rest) = (Vec::new(), word);
        while !rest.is_empty() && pieces.len() < LONGEST_PRODUCT {
            let is_tail =
                Builtin::reserved(rest).is_some() || has_calculus && differential(rest).is_some();
            let (piece, tail) =
                rest.split_at(if is_tail { rest.len() } else { rest.chars().next()?.len_utf8() });
            pieces.push(Some(piece).filter(|piece| {
                is_tail || letters.contains(piece) || word.starts_with('x') && is_known(piece)
            })?);
            rest = tail;
        }
        rest.is_empty().then_some(pieces)
    };
    let mut split = Vec::with_capacity(tokens.len());
    for token in &tokens {
        let Some(pieces) = token.word().and_then(pieces) else {
            split.push(token.clone());
            continue;
        };
        let mut end = token.span.end - pieces.iter().map(|piece| piece.len()).sum::<usize>();
        for piece in pieces {
            end += piece.len();
            split.push(Token { symbol: Symbol::Word(piece), span: end - piece.len()..end });
        }
    }
    split
}
