//! Cuts the tokens into statements, and gives each recurrence the ranges that belong to it.

use super::{
    function::Builtin,
    parser::Tokens,
    syntax_error,
    token::{Symbol, Token, inside, outermost, span_of, split},
};
use crate::Result;

/// What the words before the first equation say.
#[derive(Default)]
pub(super) struct Preamble<'t> {
    pub egf: bool,
    /// The `A` of "G.f. A(x) satisfies".
    pub subject: Option<&'t str>,
}

/// An expression, an equation or a chain of equations.
pub(super) struct Clause<'t> {
    pub tokens: Tokens<'t>,
    /// The parts between equals signs. None is empty.
    pub sides: Vec<Tokens<'t>>,
    /// Conditions on the index of a recurrence.
    pub guards: Vec<Tokens<'t>>,
    /// Whether the clause holds only where no other does.
    pub otherwise: bool,
}

/// A side of the form `f`, `f'`, `f(...)` or `f'(...)`.
pub(super) struct Head<'t> {
    pub name: &'t str,
    pub primes: usize,
    pub argument: Option<Tokens<'t>>,
}

impl<'t> Head<'t> {
    pub fn of(side: Tokens<'t>) -> Option<Self> {
        let name = side.first()?.word().filter(|word| Builtin::reserved(word).is_none())?;
        let primes = side[1..].iter().take_while(|token| token.is("'")).count();
        let rest = &side[1 + primes..];
        let argument = inside(rest);
        (rest.len() == argument.map_or(0, |inner| inner.len() + 2)).then_some(Self {
            name,
            primes,
            argument,
        })
    }

    /// The argument, if it is a literal integer.
    pub fn position(&self) -> Option<i64> {
        let (sign, digits) = match self.argument? {
            [minus, digits] if minus.is("-") => (-1, digits),
            [digits] => (1, digits),
            _ => return None,
        };
        let Symbol::Number(value) = &digits.symbol else { return None };
        i64::try_from(value.numerator()).ok().filter(|_| value.is_int()).map(|value| sign * value)
    }

    /// The argument, if it is one word.
    pub fn parameter(&self) -> Option<&'t str> {
        if let [only] = self.argument? { only.word() } else { None }
    }
}

impl Clause<'_> {
    /// Whether this gives values at fixed positions, as `a(0) = a(1) = 1` does.
    pub fn is_initial(&self) -> bool {
        self.sides.len() > 1
            && Head::of(self.sides[0]).is_some_and(|head| head.position().is_some())
    }
}

const INTRODUCTIONS: &[&str] = &[
    "the",
    "expansion",
    "coefficients",
    "of",
    "in",
    "for",
    "ordinary",
    "generating",
    "function",
    "g.f.",
    "gf",
    "ogf",
    "is",
    ":",
    "\n",
];
const SATISFIES: &[&str] = &["satisfies", "satisfying", "satisfy"];
const CONNECTIVES: &[&str] =
    &[":", "\n", "the", "functional", "differential", "equation", "relation", "recurrence"];
const HARD_BREAKS: &[&str] = &[";", "\n", "."];
const SOFT_BREAKS: &[&str] =
    &[",", "where", "with", "and", "thereafter", "starting", "such", "that"];
const LEADS: &[&str] = &[":", "then"];
const CONDITIONALS: &[&str] = &["for", "if", "when"];
const FALLBACKS: &[&str] = &["otherwise", "else"];
const COMPARISONS: &[&str] = &["<", "<=", ">", ">=", "!=", "odd", "even"];

/// Takes "E.g.f. A(x) satisfies:" and the like off the front.
pub(super) fn preamble<'t>(mut tokens: Tokens<'t>) -> (Preamble<'t>, Tokens<'t>) {
    let mut preamble = Preamble::default();
    let mut is_introduced = false;
    while let [first, rest @ ..] = tokens {
        let is_egf = first.is_any(&["e.g.f.", "egf", "exponential"]);
        let is_name =
            first.is_any(&["gf", "ogf", "egf"]) && !rest.first().is_some_and(|t| t.is(":"));
        let opens = !first.is_any(&["for", "in", "of", "is"]) || is_introduced;
        if is_name
            || !(is_egf || opens && first.is_any(INTRODUCTIONS) || is_introduced && first.is("="))
        {
            break;
        }
        preamble.egf |= is_egf;
        is_introduced |= !first.is("\n");
        tokens = rest;
    }
    // What satisfies the equation is `A`, `A(x)` or `A = A(x)`.
    if let Some(verb) = tokens.iter().take(7).position(|token| token.is_any(SATISFIES)) {
        let names = split(&tokens[..verb], "=");
        if verb == 0 || names.iter().all(|side| Head::of(side).is_some()) {
            preamble.subject = tokens[..verb].first().and_then(Token::word);
            let filler = tokens[verb + 1..].iter().take_while(|t| t.is_any(CONNECTIVES)).count();
            tokens = &tokens[verb + 1 + filler..];
        }
    }
    (preamble, tokens)
}

/// How firmly two neighbouring pieces are held together.
#[derive(Clone, Copy, PartialEq, Eq, PartialOrd, Ord)]
enum Gap {
    None,
    Soft,
    Hard,
}

struct Piece<'t> {
    tokens: Tokens<'t>,
    before: Gap,
    is_guard: bool,
    otherwise: bool,
}

/// Whether a new line falls inside a statement, next to an operator.
fn continues(before: Tokens, after: Tokens) -> bool {
    const OPERATORS: &[&str] = &["+", "*", "/", "^", "="];
    let line = || after.iter().take_while(|token| !token.is("\n"));
    before.last().is_some_and(|last| last.is_any(OPERATORS) || last.is("-"))
        || after.first().is_some_and(|first| {
            first.is_any(OPERATORS) || first.is("-") && !line().any(|token| token.is("="))
        })
}

/// Drops the new lines that do not end a statement, and a trailing "in powers of x".
pub(super) fn join_lines(tokens: Vec<Token<'_>>) -> Vec<Token<'_>> {
    let mut joined: Vec<Token> = Vec::with_capacity(tokens.len());
    let mut position = 0;
    while let [first, rest @ ..] = &tokens[position..] {
        let breaks = tokens[position..].iter().take_while(|token| token.is("\n")).count();
        if matches!(rest, [powers, of, _, ..] if first.is("in") && powers.is("powers") && of.is("of"))
            && rest[2].word().is_some()
        {
            position += 4;
            continue;
        }
        if breaks == 0 || !continues(&joined, &tokens[position + breaks..]) {
            joined.push(first.clone());
        }
        position += breaks.max(1);
    }
    joined
}

/// Whether the tokens are a number and then `a(...) =`.
fn starts_rule(tokens: Tokens) -> bool {
    let [number, name, open, ..] = tokens else { return false };
    number.is_number()
        && name.word().is_some()
        && open.is_open()
        && tokens.get(2 + open.width()).is_some_and(|next| next.is("="))
}

fn pieces<'t>(tokens: Tokens<'t>) -> Vec<Piece<'t>> {
    let mut pieces: Vec<Piece> = Vec::new();
    let (mut start, mut before, mut is_guard, mut otherwise) = (0, Gap::Hard, false, false);
    let compares = |part: Tokens| outermost(part).any(|i| part[i].is_any(COMPARISONS));
    let is_break = |token: &Token| {
        [HARD_BREAKS, SOFT_BREAKS, LEADS, CONDITIONALS, FALLBACKS].iter().any(|s| token.is_any(s))
    };
    // A range may also follow its recurrence in brackets: `a(n) = ... (n > 0)`.
    let is_aside = |i: usize| {
        let ends = tokens.get(i + tokens[i].width()).is_none_or(is_break);
        ends && inside(&tokens[i..])
            .is_some_and(|inner| compares(inner) && !inner.iter().any(|token| token.is(",")))
    };
    for i in outermost(tokens).chain([tokens.len()]) {
        let token = tokens.get(i);
        // In `for n > 1 a(n) = ...` nothing but a space ends the range.
        if is_guard && start < i && starts_rule(&tokens[i - 1..]) {
            let before = std::mem::replace(&mut before, Gap::None);
            pieces.push(Piece { tokens: &tokens[start..i], before, is_guard, otherwise: false });
            (start, is_guard) = (i, false);
        }
        if token.is_some_and(|token| !is_break(token) && !is_aside(i)) {
            continue;
        }
        let is = |words: &[&str]| token.is_some_and(|token| token.is_any(words));
        if start < i {
            let part = &tokens[start..i];
            let is_suffix = is(FALLBACKS) && tokens.get(i + 1).is_none_or(is_break);
            let (is_guard, otherwise) =
                (std::mem::take(&mut is_guard), std::mem::take(&mut otherwise));
            pieces.push(Piece {
                tokens: part,
                before: std::mem::replace(&mut before, Gap::None),
                is_guard: is_guard || compares(part),
                otherwise: otherwise || is_suffix,
            });
            start = i + 1;
            if is_suffix {
                continue;
            }
        }
        start = i + token.map_or(0, Token::width);
        if let Some(inner) = inside(&tokens[i..]) {
            let tokens = &inner[usize::from(inner[0].is_any(CONDITIONALS))..];
            let before = std::mem::replace(&mut before, Gap::None);
            pieces.push(Piece { tokens, before, is_guard: true, otherwise: false });
        }
        is_guard |= is(CONDITIONALS);
        otherwise |= is(FALLBACKS);
        if is(HARD_BREAKS) {
            before = Gap::Hard;
        } else if is(SOFT_BREAKS) || is(FALLBACKS) {
            before = before.max(Gap::Soft);
        }
    }
    pieces
}

pub(super) fn clauses<'t>(tokens: Tokens<'t>) -> Result<Vec<Clause<'t>>> {
    let pieces = pieces(tokens);
    let mut clauses: Vec<Clause> = Vec::new();
    let mut waiting: Vec<Tokens> = Vec::new();
    let is_rule = |tokens: Tokens| {
        let sides = split(tokens, "=");
        sides.len() > 1
            && Head::of(sides[0])
                .is_none_or(|head| head.argument.is_some() && head.position().is_none())
    };
    let mut position = 0;
    while let Some(piece) = pieces.get(position) {
        if !piece.is_guard {
            let mut sides = split(piece.tokens, "=");
            if sides.iter().any(|side| side.is_empty()) {
                let message = "expected an expression on each side of `=`";
                return Err(syntax_error(message, span_of(piece.tokens)));
            }
            // `a(n) = 1 if n < 2, otherwise 2*a(n-1)` writes its left side once.
            let is_case =
                piece.otherwise || pieces.get(position + 1).is_some_and(|next| next.is_guard);
            if let Some(last) = clauses.last().filter(|last| !last.guards.is_empty())
                && is_case
                && sides.len() == 1
            {
                sides.insert(0, last.sides[0]);
            }
            let guards = std::mem::take(&mut waiting);
            clauses.push(Clause {
                tokens: piece.tokens,
                sides,
                guards,
                otherwise: piece.otherwise,
            });
            position += 1;
            continue;
        }
        let last = clauses.last_mut().filter(|last| last.sides.len() > 1 && !last.is_initial());
        let is_attached = piece.before == Gap::None && last.is_some();
        let joins = |next: &&Piece| next.is_guard && next.before != Gap::Hard && !next.otherwise;
        let more = pieces[position + 1..].iter().take_while(joins).count();
        let guards = pieces[position..=position + more].iter().map(|piece| piece.tokens);
        position += more + 1;
        let next = pieces.get(position).filter(|next| !next.is_guard && is_rule(next.tokens));
        match (last.filter(|last| is_attached || last.guards.is_empty()), next) {
            (Some(last), None) => last.guards.extend(guards),
            (Some(last), Some(next)) if is_attached || piece.before < next.before => {
                last.guards.extend(guards)
            }
            (Some(_), Some(next)) if piece.before == next.before => {
                let message = "this range is ambiguous: put `for` before it, and no comma between it and its recurrence";
                return Err(syntax_error(message, span_of(piece.tokens)));
            }
            (_, Some(_)) => waiting.extend(guards),
            (None, None) => {
                // In `a(n) = ..., with a(0) = 1, for n > 0` the range skips the initial values.
                let rule = clauses.iter_mut().rfind(|clause| !clause.is_initial());
                let Some(rule) = rule.filter(|rule| rule.guards.is_empty()) else {
                    let message = "this condition belongs to no recurrence";
                    return Err(syntax_error(message, span_of(piece.tokens)));
                };
                rule.guards.extend(guards);
            }
        }
    }
    Ok(clauses)
}
