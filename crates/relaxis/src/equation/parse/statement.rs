//! Cuts the tokens into statements, and gives each recurrence the ranges that belong to it.

use super::expression::Parser;
use super::token::{Symbol, Token, Tokens, enclosed, holds, inside, outermost, span_of, split};
use super::tree::{Statement, Syntax, Tree};
use super::words::INDICES;
use crate::Result;
use crate::equation::syntax_error;

const HARD_BREAKS: &[&str] = &[";", "\n"];
const SOFT_BREAKS: &[&str] =
    &[",", "where", "with", "and", "thereafter", "starting", "such", "that"];
const LEADS: &[&str] = &[":", "then"];
const CONDITIONALS: &[&str] = &["for", "if", "when"];
const FALLBACKS: &[&str] = &["otherwise", "else"];
const COMPARISONS: &[&str] = &["<", "<=", ">", ">=", "!=", "odd", "even", "in"];
/// Calls whose first argument is the whole problem.
const SOLVERS: &[&str] =
    &["dsolve", "rsolve", "desolve", "RecurrenceTable", "AsymptoticDSolveValue"];

/// How firmly two neighbouring pieces are held together.
#[derive(Clone, Copy, PartialEq, Eq, PartialOrd, Ord)]
enum Gap {
    None,
    Soft,
    Hard,
}

struct Segment<'t, 'a> {
    tokens: Tokens<'t, 'a>,
    before: Gap,
    is_guard: bool,
    otherwise: bool,
}

/// The statements in a set or list of them, or in a call of a solver, with what that solves for.
fn listed<'t, 'a>(tokens: Tokens<'t, 'a>) -> Option<Vec<Tokens<'t, 'a>>> {
    if tokens[0].is_any(SOLVERS) {
        let parts = split(enclosed(&tokens[1..])?, ",");
        let has_step =
            |part: Tokens| enclosed(part).is_some_and(|range| split(range, ",").len() > 3);
        let is_plain = |part: &Tokens| !part.iter().any(|token| token.is_any(&["=", ":"]));
        let states = parts[0].iter().any(|token| token.is_any(&["=", "Eq"]));
        let wanted =
            parts.get(1).map(|part| enclosed(part).map_or(*part, |list| split(list, ",")[0]));
        let is_whole =
            parts[1..].iter().all(is_plain) && !parts.iter().skip(2).any(|part| has_step(part));
        return (states && is_whole).then(|| [parts[0]].into_iter().chain(wanted).collect());
    }
    let inner = enclosed(tokens).filter(|inner| !inner.is_empty())?;
    (holds(inner, &["=", "Eq"]) || listed(inner).is_some()).then(|| vec![inner])
}

/// Whether the tokens are `n = 1`, which is a range where n is an index.
fn is_choice(tokens: Tokens) -> bool {
    matches!(tokens, [index, equals, _, ..] if index.word().is_some_and(|n| INDICES.contains(&n)) && equals.is("="))
}

/// Whether the tokens are a number and then `a(...) =`.
fn starts_rule(tokens: Tokens) -> bool {
    let [number, name, open, ..] = tokens else { return false };
    number.is_number()
        && name.word().is_some()
        && open.is_open()
        && tokens.get(2 + open.width()).is_some_and(|next| next.is("="))
}

fn pieces<'t, 'a>(tokens: Tokens<'t, 'a>) -> Vec<Segment<'t, 'a>> {
    let mut pieces: Vec<Segment> = Vec::new();
    let (mut start, mut before, mut is_guard, mut otherwise) = (0, Gap::Hard, false, false);
    let compares = |part: Tokens| holds(part, COMPARISONS);
    let is_break = |token: &Token| {
        [HARD_BREAKS, SOFT_BREAKS, LEADS, CONDITIONALS, FALLBACKS].iter().any(|s| token.is_any(s))
    };
    // A range may also follow its recurrence in brackets: `a(n) = ... (n > 0)`.
    let is_aside = |i: usize| {
        let ends = tokens.get(i + tokens[i].width()).is_none_or(is_break);
        let is_operand = i > 0
            && !is_break(&tokens[i - 1])
            && matches!(
                tokens[i - 1].symbol,
                Symbol::Sign("+" | "-" | "*" | "/" | "^" | "=" | "_")
            );
        let is_range = |inner: Tokens| {
            let first = split(inner, ",")[0];
            let is_listed =
                is_choice(first) && tokens[i].symbol == Symbol::Open('(', inner.len() + 1);
            (is_listed
                || compares(first) && !holds(inner, &[",", "else", ";"])
                || first.first().is_some_and(|word| word.is_any(CONDITIONALS)))
                && (i == 0
                    || tokens[i - 1].word().is_none_or(|word| word.chars().count() == 1)
                    || is_break(&tokens[i - 1]))
        };
        ends && !is_operand && inside(&tokens[i..]).is_some_and(is_range)
    };
    // In `for n = 0, 1` and `n = 1, 2, ...` the commas belong to the range.
    let goes_on = |part: Tokens, is_guard: bool, i: usize| {
        let ends = |j: usize| tokens.get(j).is_none_or(is_break);
        let is_item = tokens.get(i + 1).is_some_and(|next| {
            next.is_number() || next.is("...") || i > 0 && tokens[i - 1].is("...")
        });
        let is_list = part.get(1).is_some_and(|sign| sign.is("=")) && (is_guard || is_choice(part));
        // In `1 if n = 0, 3 otherwise` the 3 is the next value.
        let is_value = tokens
            .get(i + 2)
            .is_some_and(|next| next.is_any(CONDITIONALS) || next.is_any(FALLBACKS) && ends(i + 3));
        let is_residue = || tokens[i + 2..].iter().take(2).any(|token| token.is("mod"));
        tokens[i].is(",") && is_list && is_item && (ends(i + 2) || is_residue()) && !is_value
    };
    // An `and` between two conditions stays in the range, so that an `or` beside it binds less.
    let joins = |part: Tokens, is_guard: bool, i: usize| {
        let next = || {
            &tokens[i + 1..][..outermost(&tokens[i + 1..])
                .find(|&j| is_break(&tokens[i + 1 + j]))
                .unwrap_or(tokens.len() - i - 1)]
        };
        let is_test = |next: Tokens| {
            compares(next)
                || matches!(next, [index, sign, ..] if index.is_any(INDICES) && sign.is_any(&["=", "mod"]))
        };
        tokens[i].is("and") && !part.is_empty() && (is_guard || compares(part)) && is_test(next())
    };
    for i in outermost(tokens).chain([tokens.len()]) {
        let token = tokens.get(i);
        // In `for n > 1 a(n) = ...` nothing but a space ends the range.
        if is_guard && start < i && starts_rule(&tokens[i - 1..]) {
            let before = std::mem::replace(&mut before, Gap::None);
            pieces.push(Segment { tokens: &tokens[start..i], before, is_guard, otherwise: false });
            (start, is_guard) = (i, false);
        }
        if token.is_some_and(|token| {
            let part = &tokens[start.min(i)..i];
            !is_break(token) && !is_aside(i)
                || goes_on(part, is_guard, i)
                || joins(part, is_guard, i)
        }) {
            continue;
        }
        let is = |words: &[&str]| token.is_some_and(|token| token.is_any(words));
        if start < i {
            let part = &tokens[start..i];
            let is_suffix = is(FALLBACKS) && tokens.get(i + 1).is_none_or(is_break);
            let (is_guard, otherwise) =
                (std::mem::take(&mut is_guard), std::mem::take(&mut otherwise));
            let before = std::mem::replace(&mut before, Gap::None);
            // After a rule for a(n), `n = 0` says where it holds.
            let is_case = before != Gap::Hard
                && is_choice(part)
                && pieces.last().is_some_and(|last| {
                    let left = split(last.tokens, "=")[0];
                    let is_indexed = |i: usize| {
                        let index = inside(&left[i..]).unwrap_or(&left[i..=i]);
                        (left[i - 1].is("_") || left[i - 1].word().is_some() && left[i].is_open())
                            && index.iter().any(|token| token.symbol == part[0].symbol)
                    };
                    left.len() < last.tokens.len() && (1..left.len()).any(is_indexed)
                });
            let is_guard = is_guard || is_case || compares(part);
            match listed(part).filter(|_| !is_guard) {
                Some(inner) => pieces.extend(inner.into_iter().flat_map(self::pieces)),
                None => pieces.push(Segment {
                    tokens: part,
                    before,
                    is_guard,
                    otherwise: otherwise || is_suffix,
                }),
            }
            start = i + 1;
            if is_suffix {
                continue;
            }
        }
        start = i + token.map_or(0, Token::width);
        if let Some(inner) = inside(&tokens[i..]) {
            let tokens = &inner[usize::from(inner.len() > 1 && inner[0].is_any(CONDITIONALS))..];
            let before = std::mem::replace(&mut before, Gap::None);
            pieces.push(Segment { tokens, before, is_guard: true, otherwise: false });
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

/// The sides of a statement. Maple's `f := u -> …` becomes `f(u) = …`, and SymPy's `Eq(a, b)`
/// `a = b`; the middle of Mathematica's `a[n_] := a[n] = …` says nothing.
fn sides<'a>(tokens: Tokens<'_, 'a>) -> Result<Vec<Tree<'a>>> {
    let (mut parser, mut sides) = (Parser::new(), Vec::<Tree>::new());
    for side in split(tokens, "=") {
        if side.is_empty() {
            return Err(syntax_error(
                "expected an expression on each side of `=`",
                span_of(tokens),
            ));
        }
        let tree = match (&split(side, "->")[..], &mut sides[..]) {
            (&[parameters, body], [head]) if head.name().is_some() && !parameters.is_empty() => {
                let parameters = parser.items(enclosed(parameters).unwrap_or(parameters))?;
                *head = Tree::call(head.name().unwrap_or_default(), parameters, head.span.clone());
                parser.last = span_of(side);
                parser.whole(body)?
            }
            _ => parser.whole(side)?,
        };
        sides.push(tree);
    }
    // `a(0..2) = 1` is `a(0) = ... = a(2) = 1`.
    if let ([head, _], Some((name, [index]))) = (&sides[..], sides[0].called())
        && index.syntax == Syntax::Range
    {
        let [first, last] =
            [0, 1].map(|i| Tree::call(name, vec![index.children[i].clone()], head.span.clone()));
        let dots = Syntax::Dots.of([], index.span.clone());
        sides.splice(..1, [first, dots, last]);
    }
    if sides.len() > 2 && sides[0] == sides[1] {
        sides.remove(1);
    }
    Ok(match &sides[..] {
        [only] if only.syntax == Syntax::Relation(vec!["="]) => sides.remove(0).children,
        _ => sides,
    })
}

fn guard<'a>(tokens: Tokens<'_, 'a>) -> Result<Tree<'a>> {
    let (mut parser, span) = (Parser::new(), span_of(tokens));
    let tokens = &tokens[usize::from(tokens[0].is_any(&["all", "each", "every"]))..];
    parser.last = span.clone();
    Ok(Syntax::All.of(parser.items(tokens)?, span))
}

/// Whether a side is a term at a fixed place, as `a(1)` is.
fn is_fixed(side: &Tree) -> bool {
    side.called().is_some_and(|(_, index)| index.iter().all(|index| index.literal().is_some()))
}

/// The statements of `a(0..2) = 1, 3, 7`, if these sides and the pieces after them are that.
fn listed_values<'a>(sides: &[Tree<'a>], after: &[Segment<'_, 'a>]) -> Vec<Statement<'a>> {
    let [first, dots, last, value] = sides else { return Vec::new() };
    let index = |side: &Tree| side.called()?.1.first()?.literal();
    let number = |piece: &Segment<'_, 'a>| {
        Parser::new()
            .whole(piece.tokens)
            .ok()
            .filter(|tree| piece.before == Gap::Soft && tree.literal().is_some())
    };
    let values: Vec<_> =
        [value.clone()].into_iter().chain(after.iter().map_while(number)).collect();
    let ends = index(first).zip(index(last)).filter(|(low, high)| {
        dots.syntax == Syntax::Dots && high.checked_sub(*low) == Some(values.len() as i64 - 1)
    });
    let (Some((low, high)), Some((name, _))) = (ends, first.called()) else { return Vec::new() };
    let statement = |(k, value): (i64, Tree<'a>)| {
        let (span, place) = (first.span.start..value.span.end, Tree::integer(k, dots.span.clone()));
        Statement {
            sides: vec![Tree::call(name, vec![place], first.span.clone()), value],
            guards: Vec::new(),
            otherwise: false,
            span,
        }
    };
    (low..=high).zip(values).map(statement).collect()
}

pub(super) fn statements<'a>(tokens: Tokens<'_, 'a>) -> Result<Vec<Statement<'a>>> {
    let pieces = pieces(tokens);
    let (mut statements, mut waiting) = (Vec::<Statement>::new(), Vec::new());
    let is_rule =
        |sides: &[Tree]| sides.len() > 1 && !is_fixed(&sides[0]) && sides[0].name().is_none();
    let mut position = 0;
    while let Some(piece) = pieces.get(position) {
        let span = span_of(piece.tokens);
        if !piece.is_guard {
            let mut sides = sides(piece.tokens)?;
            // `a(n) = 1 if n < 2, otherwise 2*a(n-1)` writes its left side once.
            let is_case =
                piece.otherwise || pieces.get(position + 1).is_some_and(|next| next.is_guard);
            if let Some(last) = statements.last().filter(|last| !last.guards.is_empty())
                && is_case
                && sides.len() == 1
            {
                sides.insert(0, last.sides[0].clone());
            }
            let mut guards = std::mem::take(&mut waiting);
            let values = listed_values(&sides, &pieces[position + 1..]);
            if !values.is_empty() && guards.is_empty() {
                position += values.len();
                statements.extend(values);
                continue;
            }
            // Mathematica's `a[n_ /; n > 0]`.
            if let [_, group] = &mut sides[0].children[..]
                && let [index] = &mut group.children[..]
                && index.syntax == Syntax::Generator
                && group.syntax == Syntax::Group('[')
            {
                guards.push(Syntax::All.over(index.children.split_off(1)));
                *index = index.children.remove(0);
            }
            statements.push(Statement { sides, guards, otherwise: piece.otherwise, span });
            position += 1;
            continue;
        }
        let last =
            statements.last_mut().filter(|last| last.sides.len() > 1 && !is_fixed(&last.sides[0]));
        let is_attached = piece.before == Gap::None && last.is_some();
        let joins = |next: &&Segment| next.is_guard && next.before != Gap::Hard && !next.otherwise;
        let more = pieces[position + 1..].iter().take_while(joins).count();
        let guards = pieces[position..=position + more].iter().map(|piece| guard(piece.tokens));
        let guards = guards.collect::<Result<Vec<_>>>()?;
        position += more + 1;
        let leads =
            |next: &&Segment| !next.is_guard && sides(next.tokens).is_ok_and(|s| is_rule(&s));
        let next = pieces.get(position).filter(leads);
        // What comes before `otherwise` belongs to the case before it.
        let next = next.filter(|next| !next.otherwise || piece.otherwise);
        let is_attached = is_attached
            || pieces.get(position).is_some_and(|own| own.otherwise && !piece.otherwise);
        match (last.filter(|last| is_attached || last.guards.is_empty()), next) {
            (Some(last), None) => last.guards.extend(guards),
            (Some(last), Some(next)) if is_attached || piece.before < next.before => {
                last.guards.extend(guards)
            }
            (Some(_), Some(next)) if piece.before == next.before => {
                let message = "this range is ambiguous: put `for` before it, and no comma between \
                               it and its recurrence";
                return Err(syntax_error(message, span));
            }
            (_, Some(_)) => waiting.extend(guards),
            (None, None) => {
                // In `a(n) = ..., with a(0) = 1, for n > 0` the range skips the initial values.
                let rule = statements.iter_mut().rfind(|rule| !is_fixed(&rule.sides[0]));
                let Some(rule) = rule.filter(|rule| rule.guards.is_empty()) else {
                    return Err(syntax_error("this condition belongs to no recurrence", span));
                };
                rule.guards.extend(guards);
            }
        }
    }
    if statements.is_empty() {
        return Err(syntax_error("expected an equation or an expression", 0..0));
    }
    Ok(statements)
}
