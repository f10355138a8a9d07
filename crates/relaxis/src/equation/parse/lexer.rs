//! Text to tokens. Unicode spellings become their plain forms here.

use std::str::FromStr;

use super::token::{Symbol, Token};
use crate::equation::limits::{MAX_CONSTANT_BITS, MAX_TOKENS};
use crate::equation::syntax_error;
use crate::ring::exact::big::{RBig, UBig};
use crate::{Error, Result};

/// Spellings of signs. A longer one stands before any that it begins with.
const SIGNS: &[(&str, &[&str])] = &[
    ("^", &["**", "^"]),
    ("*", &["*", "×", "·", "⋅", "∙", "∗", "•"]),
    ("->", &["->", "→", "↦"]),
    ("+", &["+"]),
    ("±", &["±"]),
    ("-", &["-", "−", "–", "—", "‐", "‑", "‒", "―", "－"]),
    ("//", &["//"]),
    ("/", &["/", "÷", "∕", "⁄"]),
    ("=", &["===", "==", ":=", "=", "≔", "≡", "←"]),
    ("<=", &["<=", "≤", "⩽", "≦"]),
    (">=", &[">=", "≥", "⩾", "≧"]),
    ("!=", &["<>", "≠", "≢"]),
    ("<", &["<"]),
    (">", &[">"]),
    ("!!", &["!!"]),
    ("!", &["!"]),
    ("'", &["'", "′", "’"]),
    ("_", &["_"]),
    ("|", &["|", "∣"]),
    ("∤", &["∤"]),
    ("...", &["...", ". . .", "…", "⋯"]),
    ("..", &[".."]),
    (".", &["."]),
    (",", &[",", "，"]),
    (";", &[";", "；"]),
    (":", &[":"]),
    ("$", &["$"]),
    ("@@", &["@@"]),
    ("&", &["&"]),
    ("\n", &["\n", "\r"]),
];

/// Spellings of words.
const WORDS: &[(&str, &[&str])] = &[
    ("Sum", &["∑", "Σ"]),
    ("Product", &["∏", "Π"]),
    ("Integral", &["∫"]),
    ("sqrt", &["√"]),
    ("cbrt", &["∛"]),
    ("oo", &["∞"]),
    ("Pi", &["π"]),
    ("mod", &["%"]),
    ("in", &["∈"]),
    ("Z", &["ℤ"]),
    ("N", &["ℕ"]),
    ("d", &["∂"]),
    ("for", &["∀", "/;"]),
    ("and", &["&&", "∧"]),
    ("or", &["||", "∨"]),
];

/// Python's modules, as in `sp.exp(x)`.
const MODULES: &[&str] = &["sp", "sympy", "math", "np"];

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
        && !"ΣΠπℤℕ".contains(c)
        && level(c, SUPERSCRIPTS).or(level(c, SUBSCRIPTS)).is_none()
}

/// The table entry with a spelling that starts the text, and the length of that spelling.
fn spelled(table: &[(&'static str, &[&str])], text: &str) -> Option<(&'static str, usize)> {
    table.iter().find_map(|(plain, spellings)| {
        let starts = |s: &&&str| text.get(..s.len()).is_some_and(|t| t.eq_ignore_ascii_case(s));
        spellings.iter().find(starts).map(|spelling| (*plain, spelling.len()))
    })
}

pub(super) fn run(text: &str, test: impl Fn(char) -> bool) -> usize {
    text.find(|c| !test(c)).unwrap_or(text.len())
}

/// The decimal number that starts the text, and its length.
pub(super) fn number(text: &str) -> Result<(RBig, usize)> {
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

pub(super) struct Lexer<'a, 'k> {
    pub text: &'a str,
    pub position: usize,
    pub tokens: Vec<Token<'a>>,
    /// Whether a word names a function or an input.
    pub is_known: &'k dyn Fn(&str) -> bool,
    /// How many brackets, TeX arguments and TeX environments are open.
    pub brackets: usize,
    pub arguments: usize,
    pub environments: usize,
    /// Whether `for` or `if` has come in this statement.
    is_condition: bool,
}

impl<'a> Lexer<'a, '_> {
    /// Emits tokens that all stand for the next `length` bytes.
    pub fn emit(&mut self, length: usize, symbols: impl IntoIterator<Item = Symbol<'a>>) {
        let span = self.position..self.position + length;
        self.position = span.end;
        for symbol in symbols {
            let token = Token { symbol, span: span.clone() };
            self.is_condition = token.is_any(&["for", "if", "when"])
                || self.is_condition && !token.is_any(&[";", ",", "\n", "then"]);
            match token.symbol {
                Symbol::Open(..) => self.brackets += 1,
                Symbol::Close(_) => self.brackets = self.brackets.saturating_sub(1),
                _ => {}
            }
            self.tokens.push(token);
        }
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

    /// Whether the next character, a `~`, has a space on each side, as "is asymptotic to" has.
    fn is_spaced(&self) -> bool {
        self.text[..self.position].ends_with(' ') && self.text[self.position..].starts_with("~ ")
    }

    /// Whether a text starts with a call such as `2F1(`, and F1 is no name.
    fn is_hypergeometric(&self, rest: &str) -> bool {
        let is_counted = |(at, _)| self.text[..at].ends_with(|c: char| c.is_ascii_digit());
        matches!(rest.as_bytes(), [b'0'..=b'9', b'F', b'0'..=b'9', b'(' | b'[', ..])
            && self.text.len() < 1 << 14
            && self.text.match_indices(&rest[1..3]).all(is_counted)
    }

    /// Reads what starts with the character `first`.
    pub fn step(&mut self, first: char) -> Result<()> {
        let (rest, width) = (&self.text[self.position..], first.len_utf8());
        let here = self.position..self.position + width;
        if self.tokens.len() > MAX_TOKENS {
            let error = Error::exceeded("the equations are too long", MAX_TOKENS, "symbols");
            return Err(error.at_span(here));
        }
        let second = rest[width..].chars().next().unwrap_or(' ');
        let after_space = self.tokens.last().is_none_or(|token| {
            token.span.end < self.position
                || matches!(token.symbol, Symbol::Sign(_) | Symbol::Open(..))
        });
        let is_break = (first == '\n' || first == '\r') && self.environments == 0;
        match first {
            '\u{feff}' | '\u{200b}' | '\u{2061}' | '\u{2062}' => self.emit(width, []),
            '~' if self.text.len() < 1 << 14 && self.text.contains('\\') && !self.is_spaced() => {
                self.emit(1, [])
            }
            _ if first.is_whitespace() && !is_break => self.emit(width, []),
            _ if second == 'F' && self.is_hypergeometric(rest) => {
                self.emit(3, [Symbol::Word(&rest[..3])])
            }
            _ if first.is_ascii_digit()
                || first == '.' && second.is_ascii_digit() && after_space =>
            {
                let (value, length) = number(rest).map_err(|error| error.at_span(here))?;
                self.emit(length, [Symbol::Number(value.into())]);
            }
            '(' | '[' | '{' => self.emit(1, [Symbol::Open(first, 0)]),
            ')' | ']' | '}' | '⌋' | '⌉' => self.emit(width, [Symbol::Close(first)]),
            '（' => self.emit(width, [Symbol::Open('(', 0)]),
            '）' => self.emit(width, [Symbol::Close(')')]),
            '⌊' => self.emit(width, [Symbol::Word("floor"), Symbol::Open(first, 0)]),
            '⌈' => self.emit(width, [Symbol::Word("ceiling"), Symbol::Open(first, 0)]),
            '″' => self.emit(width, vec![Symbol::Sign("'"); 2]),
            '‴' => self.emit(width, vec![Symbol::Sign("'"); 3]),
            // PARI's quotient, as in `n\2` and `n\k`, and its quoted variable.
            '\\' if second.is_ascii_digit()
                || !after_space && run(&rest[1..], char::is_alphabetic) == 1 =>
            {
                self.emit(1, [Symbol::Sign("//")])
            }
            '\'' if second.is_alphabetic()
                && self.text[..self.position].ends_with(['(', '*', '-', '+']) =>
            {
                self.emit(1, [])
            }
            '+' if (second == '-' && (self.brackets > 0 || self.is_condition)
                || rest.starts_with("+/-"))
                && self.tokens.last().is_some_and(|last| last.is_any(&["=", "!="])) =>
            {
                self.emit(if second == '-' { 2 } else { 3 }, [Symbol::Sign("±")])
            }
            '½' | '⅓' | '¼' if self.tokens.last().is_none_or(|last| !last.is_number()) => {
                let below = Symbol::Number(Box::new(RBig::from(
                    "½⅓¼".chars().take_while(|&c| c != first).count() + 2,
                )));
                self.emit(
                    width,
                    [
                        Symbol::Open('(', 0),
                        Symbol::Number(RBig::ONE.into()),
                        Symbol::Sign("/"),
                        below,
                        Symbol::Close(')'),
                    ],
                );
            }
            '\\' => self.command()?,
            '!' if rest.starts_with("!!!") => {
                return Err(syntax_error(
                    "a triple factorial is not supported: write it as a Product",
                    here.start..here.start + 3,
                ));
            }
            // As a statement, `n!=1` is a factorial and an equation.
            '!' if second == '=' && (after_space || self.brackets > 0 || self.is_condition) => {
                self.emit(2, [Symbol::Sign("!=")])
            }
            // Mathematica's patterns, as in `a[n_]` and `a[n_Integer]`.
            '_' if self.brackets > 0 && rest.starts_with("_Integer") => self.emit(8, []),
            '_' if self.brackets > 0 && rest[1..].trim_start().starts_with([']', ',', '/']) => {
                self.emit(1, [])
            }
            _ if level(first, SUPERSCRIPTS).is_some() => self.script("^", SUPERSCRIPTS)?,
            _ if level(first, SUBSCRIPTS).is_some() => self.script("_", SUBSCRIPTS)?,
            _ if is_letter(first) => {
                let (word, after) =
                    rest.split_at(run(rest, |c| is_letter(c) || c.is_ascii_digit()));
                // TeX's `n2^{n-1}` is a product.
                let is_product = self.text.len() < 1 << 14
                    && word.starts_with(['n', 'k'])
                    && after.starts_with("^{")
                    && word[1..].bytes().all(|byte| byte.is_ascii_digit())
                    && !self.text.contains(&format!("{word} ="))
                    && !self.text.contains(&format!("{word}="));
                match word {
                    _ if MODULES.contains(&word)
                        && after
                            .strip_prefix('.')
                            .is_some_and(|name| name.starts_with(is_letter)) =>
                    {
                        self.emit(word.len() + 1, [])
                    }
                    _ if is_product => self.emit(1, [Symbol::Word(&word[..1])]),
                    _ => self.emit(word.len(), [Symbol::Word(word)]),
                }
            }
            _ => match (spelled(WORDS, rest), spelled(SIGNS, rest)) {
                (Some((word, length)), _) => self.emit(length, [Symbol::Word(word)]),
                (_, Some((sign, length))) => self.emit(length, [Symbol::Sign(sign)]),
                _ => {
                    let message = format!("unexpected character `{}`", first.escape_debug());
                    return Err(syntax_error(message, here));
                }
            },
        }
        Ok(())
    }
}

/// The tokens of a text. Their brackets are not matched yet.
pub(super) fn tokenize<'a>(
    text: &'a str,
    is_known: &dyn Fn(&str) -> bool,
) -> Result<Vec<Token<'a>>> {
    let (position, brackets, arguments, environments, is_condition) = Default::default();
    let tokens = Vec::new();
    let mut lexer =
        Lexer { text, position, tokens, is_known, brackets, arguments, environments, is_condition };
    while let Some(first) = text[lexer.position..].chars().next() {
        lexer.step(first)?;
    }
    Ok(lexer.tokens)
}
