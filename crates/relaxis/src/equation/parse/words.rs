//! Decides where words end: `Series_Reversion` is one name, `a_n` is a term, and `xA` is a product.

use std::collections::{HashMap, HashSet};

use super::token::{Symbol, Token, Tokens, inside, split};
use crate::equation::paste::ENGLISH;

/// Words that never stand for a value.
pub(super) const STRUCTURAL: &[&str] = &[
    "where",
    "with",
    "and",
    "or",
    "not",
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
/// The spellings of the operators that bind a name, and of infinity.
pub(super) const SUMS: &[&str] = &["Sum", "summation", "suminf"];
pub(super) const PRODUCTS: &[&str] = &["Product", "prod", "prodinf"];
pub(super) const INTEGRALS: &[&str] = &["Integral", "int", "integrate", "intformal"];
pub(super) const DERIVATIVES: &[&str] = &["diff", "deriv", "derivative"];
pub(crate) const INFINITIES: &[&str] = &["oo", "inf", "infinity", "infty"];
const OTHERS: &[&str] =
    &["all", "such", "that", "thereafter", "starting", "pi", "gf", "egf", "ogf", "prime", "add"];
/// The usual letters of indices.
pub(crate) const INDICES: &[&str] = &["n", "k", "m", "i", "j"];

/// The longest word that is read as a product of letters.
const LONGEST_PRODUCT: usize = 4;

pub(crate) fn is_letter(word: &str) -> bool {
    word.chars().count() == 1
}

/// Whether a word has a meaning in the grammar.
pub(crate) fn is_keyword(word: &str) -> bool {
    let lists = [STRUCTURAL, SUMS, PRODUCTS, INTEGRALS, DERIVATIVES, INFINITIES, OTHERS];
    lists.into_iter().flatten().any(|keyword| keyword.eq_ignore_ascii_case(word))
}

/// The letter of the differential `dx` or `d x` with which the tokens start, and its width.
pub(super) fn differential<'a>(tokens: Tokens<'_, 'a>) -> Option<(&'a str, usize)> {
    let found = match tokens.first()?.word()?.strip_prefix('d')? {
        "" => (tokens.get(1)?.word()?, 2),
        letter => (letter, 1),
    };
    is_letter(found.0).then_some(found)
}

/// Whether the tokens from `i` to `end` are the whole left side of a statement, but for arguments.
fn is_head(tokens: Tokens, i: usize, mut end: usize) -> bool {
    const BREAKS: &[&str] = &[";", ",", "\n", ":", ".", "where", "with", "and"];
    end += tokens.get(end).map_or(0, |next| usize::from(next.is("_")));
    if let Some(next) = tokens.get(end).filter(|next| next.is_open() || tokens[end - 1].is("_")) {
        end += next.width();
    }
    (i == 0 || tokens[i - 1].is_any(BREAKS) || tokens[i - 1].is_open())
        && tokens.get(end).is_some_and(|next| next.is_any(&["=", "'"]))
}

/// Cuts the first `length` bytes off a word.
fn divide<'a>(token: &Token<'a>, word: &'a str, length: usize) -> [Token<'a>; 2] {
    let middle = token.span.end.saturating_sub(word.len() - length).max(token.span.start);
    [(&word[..length], token.span.start..middle), (&word[length..], middle..token.span.end)]
        .map(|(word, span)| Token { symbol: Symbol::Word(word), span })
}

/// Joins the pieces of names with underscores. The subscripts of sequences stay, and are one letter
/// long, as in `a_ka_{n-k}`.
pub(super) fn join_underscores<'a>(
    text: &'a str,
    tokens: Tokens<'_, 'a>,
    is_known: &dyn Fn(&str) -> bool,
) -> Vec<Token<'a>> {
    let is_literal = |rest: Tokens| matches!(inside(rest), Some([only]) if only.is_number());
    let whole = |first: &Token, last: &Token| text.get(first.span.start..last.span.end);
    let subscripts = || (2..tokens.len()).filter(|&i| tokens[i - 1].is("_"));
    let is_long = |token: &Token| token.word().is_some_and(|word| !is_letter(word));
    let defined: HashSet<&str> = subscripts()
        .filter(|&i| !tokens[i].is_open() && is_head(tokens, i - 2, i + 1))
        .filter_map(|i| whole(&tokens[i - 2], &tokens[i]))
        .collect();
    let is_name =
        |name: &str, last: &Token| is_known(name) || is_long(last) && defined.contains(name);
    let is_index = |&i: &usize| match tokens[i].word() {
        Some(word) => {
            INDICES.iter().any(|index| word.starts_with(index))
                && word.len() <= 3
                && whole(&tokens[i - 2], &tokens[i]).is_none_or(|name| !is_name(name, &tokens[i]))
        }
        None => tokens[i].is_open() && !is_literal(&tokens[i..]),
    };
    let sequences: HashSet<_> =
        subscripts().filter(is_index).filter_map(|i| tokens[i - 2].word()).collect();
    let (mut joined, mut rest) = (Vec::<Token>::with_capacity(tokens.len()), tokens);
    while let [token, after @ ..] = rest {
        rest = after;
        let base =
            joined.last().filter(|_| token.is("_")).and_then(|last| Some((last, last.word()?)));
        let (Some((first, base)), Some(next)) = (base, after.first()) else {
            joined.push(token.clone());
            continue;
        };
        let last = &after[next.width() - 1];
        let is_simple = next.is_number() || next.word().is_some() || is_literal(after);
        let is_operator = is_keyword(base) || is_known(base) && !is_letter(base) || base == "σ";
        let name = whole(first, last).filter(|name| {
            let is_free = is_simple && !sequences.contains(base);
            let is_term = sequences.contains(base) && next.is_number();
            is_name(name, last) && !is_term || is_free && (!is_operator || defined.contains(name))
        });
        if let Some(name) = name {
            let span = first.span.start..last.span.end;
            joined.pop();
            joined.push(Token { symbol: Symbol::Word(name), span });
            rest = &after[next.width()..];
            continue;
        }
        joined.push(token.clone());
        if let Some(word) = next.word().filter(|word| !is_letter(word)) {
            joined.extend(divide(next, word, word.chars().next().map_or(0, char::len_utf8)));
            rest = &after[1..];
        }
    }
    joined
}

/// Splits each undefined word whose letters all have a meaning: `xA` into `x A`, `xexp` into `x exp`.
pub(super) fn split_products<'a>(
    tokens: Tokens<'_, 'a>,
    is_known: &dyn Fn(&str) -> bool,
) -> Vec<Token<'a>> {
    let mut counts: HashMap<&str, usize> = HashMap::new();
    tokens.iter().filter_map(Token::word).for_each(|word| *counts.entry(word).or_default() += 1);
    let is_seen = |letter: &str| letter == "x" || counts.contains_key(letter) || is_known(letter);
    // A capital may be a series that occurs only here, as in `G = xF`.
    let is_capital = |word: &str| is_letter(word) && word.chars().all(char::is_uppercase);
    let has_calculus = (0..tokens.len()).any(|i| {
        tokens[i].is_any(INTEGRALS) || tokens[i].is("/") && differential(&tokens[i + 1..]).is_some()
    });
    let is_differential =
        |word: &str| has_calculus && word.strip_prefix('d').is_some_and(is_letter);
    // On the left of an equation a word is a name, unless it is like `xy'` or `na(n)`.
    let is_scaled = |word: &str| match word.strip_prefix(['x', 'z', 't', 'n']) {
        Some(rest) if word.starts_with('x') => is_letter(rest) && is_seen(rest) || is_capital(rest),
        Some(rest) => is_letter(rest) && is_seen(rest) && counts[word] == 1,
        None => {
            word.len() == 2
                && word.get(..1) == word.get(1..)
                && word.get(1..).is_some_and(is_seen)
                && counts[word] == 1
        }
    };
    let defined: HashSet<&str> = (0..tokens.len())
        .filter_map(|i| {
            tokens[i].word().filter(|word| is_head(tokens, i, i + 1) && !is_scaled(word))
        })
        .collect();
    let lengths = |word: &str, is_raised: bool| -> Option<Vec<usize>> {
        let is_english = ENGLISH.iter().any(|known| known.eq_ignore_ascii_case(word));
        let is_fixed = defined.contains(word) || is_known(word) || is_keyword(word) || is_english;
        (!is_fixed && !is_differential(word)).then_some(())?;
        let (mut lengths, mut rest) = (Vec::new(), word);
        while lengths.len() < LONGEST_PRODUCT {
            if is_known(rest) || is_differential(rest) || defined.contains(rest) {
                return Some(lengths);
            }
            let (letter, tail) = rest.split_at(rest.chars().next()?.len_utf8());
            let is_e = letter == "e" && tail.is_empty() && is_raised;
            (is_seen(letter) || is_e || word.starts_with('x') && is_capital(letter))
                .then_some(())?;
            if tail.is_empty() {
                return Some(lengths);
            }
            lengths.push(letter.len());
            rest = tail;
        }
        None
    };
    let mut pieces = Vec::with_capacity(tokens.len());
    for (i, token) in tokens.iter().enumerate() {
        let is_raised = tokens.get(i + 1).is_some_and(|next| next.is("^"));
        let long = token.word().filter(|word| !is_letter(word));
        let mut last = token.clone();
        for length in long.and_then(|word| lengths(word, is_raised)).unwrap_or_default() {
            let [letter, rest] = divide(&last, last.word().unwrap_or_default(), length);
            pieces.push(letter);
            last = rest;
        }
        pieces.push(last);
    }
    pieces
}

/// Drops the second `if` of `if k < 0 or if k > n`, and makes one list of that of `2F1(a, b; c; z)`.
pub(super) fn drop_fillers(tokens: &mut Vec<Token>) {
    let (mut depth, mut lists) = (0, Vec::new());
    for i in 0..tokens.len() {
        let is_counted = |word: &str| word.starts_with(|c: char| c.is_ascii_digit());
        depth += i64::from(tokens[i].is_open())
            - i64::from(matches!(tokens[i].symbol, Symbol::Close(_)));
        lists.retain(|&own| own <= depth);
        if tokens[i].is_open() && i > 0 && tokens[i - 1].word().is_some_and(is_counted) {
            lists.push(depth);
        } else if tokens[i].is(";") && lists.last() == Some(&depth) {
            tokens[i].symbol = Symbol::Sign(",");
        }
    }
    let has_lists = tokens
        .iter()
        .filter_map(Token::word)
        .any(|word| word.starts_with(|c: char| c.is_ascii_digit()));
    let is_filler = |i: usize| match &tokens[i.saturating_sub(1)..] {
        [before, own, next, ..] if i > 0 => {
            before.is("or") && own.is_any(&["if", "for"]) && !next.is_open()
                || has_lists && own.is(",") && (before.is(",") || before.is_open())
        }
        _ => false,
    };
    let mut fillers = (0..tokens.len()).map(is_filler).collect::<Vec<_>>().into_iter();
    tokens.retain(|_| fillers.next() == Some(false));
}

/// Renames the words that are functions only in some texts: `if(c, a, b)`, and `D` where it is
/// always applied to a function.
pub(super) fn rename_operators(tokens: &mut [Token], is_known: &dyn Fn(&str) -> bool) {
    let arguments = |i: usize| inside(&tokens[i + 1..]).map_or(vec![], |inner| split(inner, ","));
    let functions: HashSet<&str> = (0..tokens.len())
        .filter(|&i| {
            matches!(arguments(i)[..], [[_]])
                || tokens[i].word().is_some() && is_head(tokens, i, i + 1)
        })
        .filter_map(|i| tokens[i].word())
        .collect();
    let is_operator = |&i: &usize| match arguments(i)[..] {
        [] => tokens.get(i + 1).is_some_and(|next| next.is("@@")),
        [only] => only.first().and_then(Token::word).is_some_and(|word| {
            functions.contains(word) && !["x", "z", "D"].contains(&word) && !INDICES.contains(&word)
        }),
        ref parts => !parts[0].iter().filter_map(Token::word).all(|word| INDICES.contains(&word)),
    };
    let named = |name| (0..tokens.len()).filter(|&i| tokens[i].word() == Some(name)).collect();
    let mut operators: Vec<usize> = named("D");
    if is_known("D") || !operators.iter().all(is_operator) {
        operators.clear();
    }
    // A contest's `MOD = 10^9+7` is a name.
    let moduli: Vec<usize> = named("MOD");
    let is_named = moduli.iter().any(|&i| is_head(tokens, i, i + 1));
    let choices: Vec<usize> =
        (0..tokens.len()).filter(|&i| tokens[i].is("if") && arguments(i).len() > 1).collect();
    operators.into_iter().for_each(|i| tokens[i].symbol = Symbol::Word("diff"));
    moduli
        .into_iter()
        .filter(|_| is_named)
        .for_each(|i| tokens[i].symbol = Symbol::Word("MODULUS"));
    choices.into_iter().for_each(|i| tokens[i].symbol = Symbol::Word("piecewise"));
}
