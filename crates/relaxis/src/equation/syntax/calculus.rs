//! Derivatives in Leibniz's notation, and integrals.

use super::{
    Expr, Kind,
    function::Builtin,
    limits::MAX_NESTING,
    parser::{Parser, Tokens, ambiguous},
    roles::Mention,
    syntax_error,
    token::{Token, inside, outermost, split},
    unsupported,
    words::differential,
};
use crate::Result;

/// `d/dx`, `d^n/dx^n`, `dy/dx` or `d^2y/dx^2`.
struct Leibniz<'t> {
    /// The token or group that says how many times, if there is one.
    order: Tokens<'t>,
    operand: Option<&'t str>,
    variable: &'t str,
    width: usize,
}

impl<'t> Leibniz<'t> {
    fn of(tokens: Tokens<'t>) -> Option<Self> {
        let order = |tokens: Tokens<'t>| match tokens {
            [caret, first, ..] if caret.is("^") => (&tokens[1..=first.width()], 1 + first.width()),
            _ => (&tokens[..0], 0),
        };
        let first = tokens.first()?.word()?;
        let mut operand = if first == "d" { None } else { Some(differential(first)?) };
        let (upper, mut width) = order(&tokens[1..]);
        width += 1;
        if operand.is_none() {
            operand = tokens.get(width)?.word();
            width += usize::from(operand.is_some());
        }
        let [slash, below, rest @ ..] = &tokens[width..] else { return None };
        let variable = differential(below.word()?).filter(|_| slash.is("/"))?;
        let (lower, more) = order(rest);
        let is_same =
            upper.iter().map(|token| &token.symbol).eq(lower.iter().map(|token| &token.symbol));
        is_same.then_some(Self { order: upper, operand, variable, width: width + 2 + more })
    }
}

impl<'t> Parser<'t, '_> {
    /// Records that a letter is used as the variable, or checks that it is.
    fn require_variable(&mut self, letter: &'t str) -> Result<()> {
        if self.lexicon.is_none() {
            self.mentions.push(Mention { word: letter, is_primed: false, argument: None });
        } else if self.variable != Some(letter) {
            let message = format!("`{letter}` is not the variable of the series");
            return Err(syntax_error(message, self.last.clone()));
        }
        Ok(())
    }

    /// A derivative, if `d/dx` or one of its relatives comes next.
    pub fn leibniz(&mut self) -> Result<Option<Expr>> {
        let start = self.here().start;
        let bracketed = inside(self.rest).and_then(|inner| {
            let found = Leibniz::of(inner).filter(|found| found.width == inner.len())?;
            let mut whole = Leibniz { width: inner.len() + 2, ..found };
            // `(d/dx)^n`
            if let ([caret, first, ..], []) = (&self.rest[whole.width..], whole.order)
                && caret.is("^")
            {
                whole.order = &self.rest[whole.width + 1..][..first.width()];
                whole.width += 1 + first.width();
            }
            whole.operand.is_none().then_some(whole)
        });
        let Some(found) = bracketed.or_else(|| Leibniz::of(self.rest)) else { return Ok(None) };
        self.take(found.width);
        self.require_variable(found.variable)?;
        let value = match (found.operand, self.lexicon) {
            (Some(word), None) => {
                self.mentions.push(Mention { word, is_primed: true, argument: None });
                Kind::Variable.at(self.since(start))
            }
            (Some(word), Some(lexicon)) => match lexicon.series(word) {
                Some(id) => Kind::Series(id).at(self.since(start)),
                None => {
                    return Err(syntax_error(
                        format!("`{word}` is not a series"),
                        self.since(start),
                    ));
                }
            },
            // `d/dx(f)` is a call, and `d/dx f*g` covers the whole product.
            (None, _) if self.is_adjacent() && self.rest[0].is_open() => {
                let operand = self.factor()?;
                if self.factor_follows() || self.peek("*") || self.peek("/") {
                    return Err(ambiguous("(d/dx f)*g", "d/dx (f*g)", start..self.here().end));
                }
                operand
            }
            (None, _) => self.term()?,
        };
        let kind = match found.order {
            [] => Kind::derivative(value),
            order => Kind::Derivative(value, self.number(order)?),
        };
        self.node(kind, start).map(Some)
    }

    /// What follows `Integral`: optional bounds, then `f dx`, `(f)` or `(f, x)`.
    pub fn integral(&mut self) -> Result<Expr> {
        let start = self.last.start;
        let (mut letter, upper) = self.integral_bounds()?;
        let is_differential = |token: &Token| token.word().and_then(differential).is_some();
        let mut open = 1;
        let stop = outermost(self.rest).find(|&i| {
            let opens = self.rest[i].word().and_then(Builtin::reserved) == Some(Builtin::Integral);
            let closes = is_differential(&self.rest[i]) && (i == 0 || !self.rest[i - 1].is("/"));
            open = open + usize::from(opens) - usize::from(closes);
            open == 0 || open > MAX_NESTING
        });
        let end = stop.filter(|_| open == 0);
        let (body, dx) = if let Some(end) = end {
            let body = self.take(end);
            (body, self.take(1).first())
        } else if let Some(inner) = self.group() {
            match split(inner, ",").as_slice() {
                [body, [variable]] if variable.word().is_some() => {
                    letter = variable.word();
                    (*body, None)
                }
                [[body @ .., dx]] if is_differential(dx) => (body, Some(dx)),
                _ => (inner, None),
            }
        } else {
            return Err(syntax_error(
                "expected `dx` at the end of this integral",
                self.since(start),
            ));
        };
        let letter = dx.and_then(Token::word).and_then(differential).or(letter);
        let outer = (self.variable, self.mentions.len());
        match letter {
            Some(letter) if upper.is_none() => self.require_variable(letter)?,
            Some(_) => self.variable = letter,
            None => {}
        }
        let body = match body {
            [] => Kind::Integer(1).at(self.since(start)),
            [body @ .., times] if times.is("*") => self.whole(body)?,
            _ => self.whole(body)?,
        };
        if upper.is_some() {
            let inner = self.mentions.split_off(outer.1);
            self.mentions.extend(inner.into_iter().filter(|mention| Some(mention.word) != letter));
        }
        self.variable = outer.0;
        let integral = self.node(Kind::Integral(body), start)?;
        match upper {
            Some(upper) => self.substitute(integral, upper, start),
            None => Ok(integral),
        }
    }

    /// The letter and the upper end in `_{t=0..x}`, `_{0..x}` or `_0^x`.
    fn integral_bounds(&mut self) -> Result<(Option<&'t str>, Option<Expr>)> {
        if !self.eat("_") {
            return Ok((None, None));
        }
        let start = self.here().start;
        let below = self.group().unwrap_or_else(|| self.take(self.rest.len().min(1)));
        let (letter, range) = match below {
            [letter, equals, range @ ..] if equals.is("=") => (letter.word(), range),
            _ => (None, below),
        };
        let ends = split(range, "..");
        let upper = match ends.get(1) {
            Some(upper) => self.whole(upper)?,
            None if self.eat("^") => self.tight()?,
            None => return Err(self.expected("the upper end of the integral")),
        };
        if ends.len() > 2
            || !matches!(self.whole(ends[0])?.kind, Kind::Integer(0))
            || !upper.is_series
        {
            let message = "only integrals from 0 to a series, such as x, are supported";
            return Err(unsupported(message, &self.since(start)));
        }
        Ok((letter, Some(upper)))
    }
}
