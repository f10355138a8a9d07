//! Text to tokens. Unicode and TeX spellings become their plain forms here.

use std::str::FromStr;

use super::{
    Span,
    limits::{MAX_CONSTANT_BITS, MAX_NESTING, MAX_TOKENS},
    syntax_error,
};
use crate::ring::exact::big::{RBig, UBig};
use crate::{Error, Result};

#[derive(Clone, Debug, PartialEq)]
pub(super) enum Symbol<'a> {
    Number(Box<RBig>),
    Word(&'a str),
    /// An operator or punctuation: `+ - * / ^ ! !! ' _ | = < <= > >= != .. ... , ; : .` or a new line.
    Sign(&'static str),
    /// An opening bracket, with the number of tokens to the one that closes it.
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

/// The text that some tokens cover. There must be at least one.
pub(super) fn span_of(tokens: &[Token]) -> Span {
    tokens[0].span.start..tokens[tokens.len() - 1].span.end
}

/// Spellings of signs. A longer one stands before any that it begins with.
const SIGNS: &[(&str, &[&str])] = &[
    ("^", &["**", "^"]),
    ("*", &["*", "×", "·", "⋅", "∙", "∗", "•"]),
    ("+", &["+"]),
    ("-", &["-", "−", "–", "‐", "‑"]),
    ("/", &["/", "÷", "∕", "⁄"]),
    ("=", &["==", ":=", "=", "≔"]),
    ("<=", &["<=", "≤", "⩽"]),
    (">=", &[">=", "≥", "⩾"]),
    ("!=", &["<>", "≠"]),
    ("<", &["<"]),
    (">", &[">"]),
    ("!!", &["!!"]),
    ("!", &["!"]),
    ("'", &["'", "′", "’"]),
    ("_", &["_"]),
    ("|", &["|", "∣"]),
    ("...", &["...", "…", "⋯"]),
    ("..", &[".."]),
    (".", &["."]),
    (",", &[","]),
    (";", &[";"]),
    (":", &[":"]),
    ("\n", &["\n", "\r"]),
];

/// Spellings of words.
const WORDS: &[(&str, &[&str])] = &[
    ("e.g.f.", &["e.g.f.", "e.g.f"]),
    ("g.f.", &["o.g.f.", "o.g.f", "g.f.", "g.f"]),
    ("Sum", &["∑", "Σ"]),
    ("Product", &["∏", "Π"]),
    ("Integral", &["∫"]),
    ("sqrt", &["√"]),
    ("oo", &["∞"]),
    ("Pi", &["π"]),
    ("mod", &["%"]),
    ("in", &["∈"]),
    ("Z", &["ℤ"]),
];

/// TeX commands that are signs; the empty sign is space. Other commands are read as words.
const COMMANDS: &[(&str, &[&str])] = &[
    ("*", &["cdot", "times"]),
    ("<=", &["le", "leq"]),
    (">=", &["ge", "geq"]),
    ("!=", &["ne", "neq"]),
    ("|", &["mid"]),
    ("...", &["dots", "ldots", "cdots"]),
    ("", &["left", "right", "big", "bigl", "bigr", "quad", "qquad", "limits", "displaystyle"]),
];

const SUPERSCRIPTS: (&str, &str) = ("⁰¹²³⁴⁵⁶⁷⁸⁹⁺⁻⁽⁾ⁿᵏⁱʲᵐˣ", "0123456789+-()nkijmx");
const SUBSCRIPTS: (&str, &str) = ("₀₁₂₃₄₅₆₇₈₉₊₋₍₎ₙₖᵢⱼₘ", "0123456789+-()nkijm");

/// The plain form of a raised or lowered character.
fn level(character: char, (raised, plain): (&str, &'static str)) -> Option<&'static str> {
    if character.is_ascii() {
        return None;
    }
    raised.chars().position(|c| c == character).map(|i| &plain[i..=i])
}

fn is_letter(c: char) -> bool {
    c.is_alphabetic()
        && !"ΣΠπℤ".contains(c)
        && level(c, SUPERSCRIPTS).or(level(c, SUBSCRIPTS)).is_none()
}

/// The table entry with a spelling that starts the text, and the length of that spelling.
fn spelled(table: &[(&'static str, &[&str])], text: &str) -> Option<(&'static str, usize)> {
    table.iter().find_map(|(plain, spellings)| {
        let starts = |s: &&&str| text.get(..s.len()).is_some_and(|t| t.eq_ignore_ascii_case(s));
        spellings.iter().find(starts).map(|spelling| (*plain, spelling.len()))
    })
}

fn run(text: &str, test: impl Fn(char) -> bool) -> usize {
    text.find(|c| !test(c)).unwrap_or(text.len())
}

/// The decimal number that starts the text, and its length.
fn number(text: &str) -> Result<(RBig, usize)> {
    let digits = |from: usize| run(&text[from..], |c| c.is_ascii_digit());
    let whole = digits(0);
    let places = if text[whole..].starts_with('.') { digits(whole + 1) } else { 0 };
    let mut length = whole + places + usize::from(places > 0);
    let mantissa = text[..length].replace('.', "");
    let mut scale = -(places as i64);
    if let Some(rest) = text[length..].strip_prefix(['e', 'E']) {
        let sign = usize::from(rest.starts_with(['+', '-']));
        let count = digits(length + 1 + sign);
        if count > 0 {
            scale = scale.saturating_add(rest[..sign + count].parse().unwrap_or(i64::MAX));
            length += 1 + sign + count;
        }
    }
    // A fraction is reduced by a gcd, which is quadratic, so it gets less room than an integer.
    let size = scale.unsigned_abs().saturating_add(mantissa.len() as u64);
    let room = (MAX_CONSTANT_BITS / if scale < 0 { 64 } else { 4 }) as u64;
    if size > room {
        return Err(Error::exceeded("this number is too large", room, "digits"));
    }
    let mantissa = UBig::from_str(&mantissa).unwrap_or_default();
    let power = RBig::from(UBig::from(10u8).pow(scale.unsigned_abs() as usize));
    let value = RBig::from(mantissa);
    Ok((if scale < 0 { value / power } else { value * power }, length))
}

struct Lexer<'a> {
    text: &'a str,
    position: usize,
    tokens: Vec<Token<'a>>,
}

impl<'a> Lexer<'a> {
    /// Emits tokens that all stand for the next `length` bytes.
    fn emit(&mut self, length: usize, symbols: impl IntoIterator<Item = Symbol<'a>>) {
        let span = self.position..self.position + length;
        self.position = span.end;
        self.tokens.extend(symbols.into_iter().map(|symbol| Token { symbol, span: span.clone() }));
    }

    /// Reads a run of raised or lowered characters as `sign(...)`.
    fn script(&mut self, sign: &'static str, table: (&str, &'static str)) -> Result<()> {
        let rest = &self.text[self.position..];
        let length = run(rest, |c| level(c, table).is_some());
        let plain: Vec<_> = rest[..length].chars().filter_map(|c| level(c, table)).collect();
        let is_digit = |piece: &str| piece.as_bytes()[0].is_ascii_digit();
        let mut symbols = Vec::new();
        for pieces in plain.chunk_by(|a, b| is_digit(a) && is_digit(b)) {
            symbols.push(match pieces[0] {
                "(" => Symbol::Open('(', 0),
                ")" => Symbol::Close(')'),
                sign @ ("+" | "-") => Symbol::Sign(sign),
                digit if is_digit(digit) => Symbol::Number(number(&pieces.concat())?.0.into()),
                letter => Symbol::Word(letter),
            });
        }
        if symbols.len() > 1 {
            symbols.insert(0, Symbol::Open('{', 0));
            symbols.push(Symbol::Close('}'));
        }
        self.emit(length, [Symbol::Sign(sign)].into_iter().chain(symbols));
        Ok(())
    }

    /// Reads what follows a backslash.
    fn command(&mut self, rest: &'a str) {
        let name = &rest[..run(rest, |c| c.is_ascii_alphabetic())];
        match (COMMANDS.iter().find(|entry| entry.1.contains(&name)), name) {
            (Some(("", _)), _) => self.emit(1 + name.len(), []),
            (Some((sign, _)), _) => self.emit(1 + name.len(), [Symbol::Sign(sign)]),
            (_, "lfloor") => self.emit(7, [Symbol::Word("floor"), Symbol::Open('⌊', 0)]),
            (_, "rfloor") => self.emit(7, [Symbol::Close('⌋')]),
            (_, "lceil") => self.emit(6, [Symbol::Word("ceiling"), Symbol::Open('⌈', 0)]),
            (_, "rceil") => self.emit(6, [Symbol::Close('⌉')]),
            (_, "") => self.emit(2, []),
            _ => self.emit(1 + name.len(), [Symbol::Word(name)]),
        }
    }

    fn step(&mut self, first: char) -> Result<()> {
        let (rest, width) = (&self.text[self.position..], first.len_utf8());
        let second = rest[width..].chars().next().unwrap_or(' ');
        let after_space = self.tokens.last().is_none_or(|token| {
            token.span.end < self.position
                || matches!(token.symbol, Symbol::Sign(_) | Symbol::Open(..))
        });
        match first {
            '#' => self.emit(run(rest, |c| c != '\n' && c != '\r'), []),
            '\u{feff}' | '\u{200b}' | '$' => self.emit(width, []),
            _ if first.is_whitespace() && first != '\n' && first != '\r' => self.emit(width, []),
            _ if first.is_ascii_digit()
                || first == '.' && second.is_ascii_digit() && after_space =>
            {
                let (value, length) = number(rest)?;
                self.emit(length, [Symbol::Number(value.into())]);
            }
            '(' | '[' | '{' => self.emit(1, [Symbol::Open(first, 0)]),
            ')' | ']' | '}' | '⌋' | '⌉' => self.emit(width, [Symbol::Close(first)]),
            '⌊' => self.emit(width, [Symbol::Word("floor"), Symbol::Open(first, 0)]),
            '⌈' => self.emit(width, [Symbol::Word("ceiling"), Symbol::Open(first, 0)]),
            '″' => self.emit(width, vec![Symbol::Sign("'"); 2]),
            '‴' => self.emit(width, vec![Symbol::Sign("'"); 3]),
            '\\' if second.is_ascii_alphabetic() || ",;! ".contains(second) && rest.len() > 1 => {
                self.command(&rest[1..]);
            }
            // `n!=1` is a factorial and an equation; `n != 1` is a comparison.
            '!' if second == '=' && after_space => self.emit(2, [Symbol::Sign("!=")]),
            _ if level(first, SUPERSCRIPTS).is_some() => self.script("^", SUPERSCRIPTS)?,
            _ if level(first, SUBSCRIPTS).is_some() => self.script("_", SUBSCRIPTS)?,
            _ => {
                if let Some((word, length)) = spelled(WORDS, rest) {
                    self.emit(length, [Symbol::Word(word)]);
                } else if is_letter(first) {
                    let length = run(rest, |c| is_letter(c) || c.is_ascii_digit());
                    self.emit(length, [Symbol::Word(&rest[..length])]);
                } else if let Some((sign, length)) = spelled(SIGNS, rest) {
                    self.emit(length, [Symbol::Sign(sign)]);
                } else {
                    let message = format!("unexpected character `{}`", first.escape_debug());
                    return Err(syntax_error(message, self.position..self.position + width));
                }
            }
        }
        Ok(())
    }
}

/// The tokens of a text. Their brackets are not matched yet.
pub(super) fn tokenize(text: &str) -> Result<Vec<Token<'_>>> {
    let mut lexer = Lexer { text, position: 0, tokens: Vec::new() };
    while let Some(first) = text[lexer.position..].chars().next() {
        let here = lexer.position..lexer.position + first.len_utf8();
        lexer.step(first).map_err(|error| error.at_span(here.clone()))?;
        if lexer.tokens.len() > MAX_TOKENS {
            return Err(
                Error::exceeded("the equations are too long", MAX_TOKENS, "symbols").at_span(here)
            );
        }
    }
    Ok(lexer.tokens)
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
                let pairs = [('(', ')'), ('[', ']'), ('{', '}'), ('⌊', '⌋'), ('⌈', '⌉')];
                if !pairs.contains(&(bracket, found)) {
                    let message = format!("the bracket `{bracket}` is closed by `{found}`");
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
            format!("the bracket `{bracket}` is never closed"),
            matched[start].span.clone(),
        )),
        None => Ok(matched),
    }
}
