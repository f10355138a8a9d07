//! The grammar of expressions: sums, products, powers and postfix operators.

use super::{
    Discrete, Elementary, Expr, Function, Kind, Operand, Span,
    function::Builtin,
    geometric,
    limits::{MAX_NESTING, MAX_TOKENS},
    negative, product,
    roles::{Lexicon, Mention},
    syntax_error,
    token::{Symbol, Token, inside},
    words::STRUCTURAL,
};
use crate::{Error, Result};

pub(super) type Tokens<'t> = &'t [Token<'t>];

/// The deepest tree. One level of the text makes up to four: `1 - 1/f(...)^2`.
const MAX_DEPTH: usize = 4 * MAX_NESTING;

/// Reads the expressions of one statement.
pub(super) struct Parser<'t, 'l> {
    /// What is left of the innermost group.
    pub rest: Tokens<'t>,
    /// The text of the last token taken.
    pub last: Span,
    /// The roles of the names. The first reading has none, and lists `mentions` instead.
    pub lexicon: Option<&'l Lexicon<'t>>,
    pub mentions: Vec<Mention<'t>>,
    /// The variable of the series. An integral may rename it.
    pub variable: Option<&'t str>,
    /// The indices in scope, innermost last.
    pub scope: Vec<(&'t str, Expr)>,
    pub slots: usize,
    nesting: usize,
}

pub(super) fn ambiguous(first: &str, second: &str, span: Span) -> Error {
    syntax_error(format!("this is ambiguous: write it as {first} or as {second}"), span)
}

impl<'t, 'l> Parser<'t, 'l> {
    pub fn new(lexicon: Option<&'l Lexicon<'t>>, variable: Option<&'t str>) -> Self {
        Self {
            rest: &[],
            last: 0..0,
            lexicon,
            mentions: Vec::new(),
            variable,
            scope: Vec::new(),
            slots: 0,
            nesting: 0,
        }
    }

    /// Runs `read` on some tokens, all of which it must take.
    pub fn within<T>(
        &mut self,
        tokens: Tokens<'t>,
        read: impl FnOnce(&mut Self) -> Result<T>,
    ) -> Result<T> {
        let outer = std::mem::replace(&mut self.rest, tokens);
        let last = self.last.clone();
        let value = read(self)?;
        if !self.rest.is_empty() {
            return Err(self.expected("an operator"));
        }
        (self.rest, self.last) = (outer, last);
        Ok(value)
    }

    /// The expression that some tokens make.
    pub fn whole(&mut self, tokens: Tokens<'t>) -> Result<Expr> {
        self.within(tokens, Self::expression)
    }

    pub fn peek(&self, text: &str) -> bool {
        self.rest.first().is_some_and(|token| token.is(text))
    }

    pub fn take(&mut self, count: usize) -> Tokens<'t> {
        let (taken, rest) = self.rest.split_at(count);
        if let Some(last) = taken.last() {
            self.last = last.span.clone();
        }
        self.rest = rest;
        taken
    }

    pub fn eat(&mut self, text: &str) -> bool {
        !self.take(usize::from(self.peek(text))).is_empty()
    }

    /// Takes the bracketed group that comes next, if one does, and returns its contents.
    pub fn group(&mut self) -> Option<Tokens<'t>> {
        inside(self.rest).inspect(|inner| _ = self.take(inner.len() + 2))
    }

    /// Whether the next token touches the last.
    pub fn is_adjacent(&self) -> bool {
        self.rest.first().is_some_and(|next| next.span.start <= self.last.end)
    }

    pub fn here(&self) -> Span {
        self.rest.first().map_or(self.last.clone(), |token| token.span.clone())
    }

    pub fn since(&self, start: usize) -> Span {
        start..self.last.end.max(start)
    }

    pub fn expected(&self, what: &str) -> Error {
        let found = match self.rest.first().map(|token| &token.symbol) {
            None => return syntax_error(format!("expected {what} after this"), self.here()),
            Some(Symbol::Number(_)) => "a number".to_owned(),
            Some(Symbol::Word(text) | Symbol::Sign(text)) => format!("`{text}`"),
            Some(Symbol::Open(bracket, _) | Symbol::Close(bracket)) => format!("`{bracket}`"),
        };
        syntax_error(format!("expected {what}, found {found}"), self.here())
    }

    /// Makes a node for the text from `start` to the last token.
    pub fn node(&self, kind: Kind, start: usize) -> Result<Expr> {
        let node = kind.at(self.since(start));
        if node.depth > MAX_DEPTH {
            return Err(self.too_deep());
        }
        if node.size > 4 * MAX_TOKENS {
            let error = Error::exceeded(
                "the equations are too long, with their constants written out",
                MAX_TOKENS,
                "symbols",
            );
            return Err(error.at_span(node.span.clone()));
        }
        Ok(node)
    }

    fn too_deep(&self) -> Error {
        Error::exceeded("the expression nests too deep", MAX_NESTING, "levels").at_span(self.here())
    }

    /// Runs `read` one level deeper. Every cycle of the grammar passes through here.
    pub fn nested<T>(&mut self, read: impl FnOnce(&mut Self) -> Result<T>) -> Result<T> {
        if self.nesting > MAX_NESTING {
            return Err(self.too_deep());
        }
        self.nesting += 1;
        let value = read(self);
        self.nesting -= 1;
        value
    }

    /// Takes any signs, and says whether they negate.
    pub fn signs(&mut self) -> bool {
        let count = self.rest.iter().take_while(|token| token.is_any(&["+", "-"])).count();
        self.take(count).iter().filter(|token| token.is("-")).count() % 2 == 1
    }

    pub fn expression(&mut self) -> Result<Expr> {
        self.summands(|_| true)
    }

    /// Reads terms while `goes_on` accepts the tokens from the next sign.
    pub fn summands(&mut self, goes_on: impl Fn(Tokens<'t>) -> bool) -> Result<Expr> {
        let start = self.here().start;
        let mut terms = Vec::new();
        while terms.is_empty() || (self.peek("+") || self.peek("-")) && goes_on(self.rest) {
            terms.push(Operand { inverted: self.signs(), expr: self.term()? });
        }
        match terms.as_slice() {
            [Operand { inverted: false, expr }] => Ok(expr.clone()),
            [Operand { expr, .. }] => Ok(negative(expr.clone(), self.since(start))),
            _ => self.node(Kind::Add(terms), start),
        }
    }

    /// The reserved function whose name comes next.
    pub fn builtin_ahead(&self) -> Option<Builtin> {
        Builtin::reserved(self.rest.first()?.word()?)
    }

    /// Whether the next token begins a factor that is written without a sign before it.
    pub fn factor_follows(&self) -> bool {
        let Some(next) = self.rest.first() else { return false };
        match next.symbol {
            Symbol::Open(..) | Symbol::Number(_) => true,
            Symbol::Word(_) => !next.is_any(STRUCTURAL),
            _ => false,
        }
    }

    pub fn term(&mut self) -> Result<Expr> {
        let start = self.here().start;
        let mut before = self.rest;
        let mut factors = vec![Operand::plain(self.factor()?)];
        loop {
            let previous = &before[before.len() - self.rest.len() - 1];
            before = self.rest;
            if self.eat("mod") {
                let arguments = vec![product(factors, self.since(start)), self.factor()?];
                let call = Kind::Call(Function::Discrete(Discrete::Mod), arguments);
                factors = vec![Operand::plain(self.node(call, start)?)];
                continue;
            }
            let inverted = self.eat("/");
            if !inverted && !self.eat("*") {
                if !self.factor_follows() {
                    break;
                }
                self.check_juxtaposition(&factors, previous)?;
            }
            let is_fold = matches!(self.builtin_ahead(), Some(Builtin::Sum | Builtin::Product));
            let expr = self.factor()?;
            if inverted && is_fold {
                self.check_divisor(&expr)?;
            }
            factors.push(Operand { inverted, expr });
        }
        geometric::cancel(&mut factors, self.slots);
        match factors.as_slice() {
            [only] => Ok(only.expr.clone()),
            _ => self.node(Kind::Multiply(factors), start),
        }
    }

    /// Refuses `x 2`, and `1/2x`, which some read as `x/2` and others as `1/(2x)`.
    fn check_juxtaposition(&self, factors: &[Operand], previous: &Token) -> Result<()> {
        if self.rest[0].is_number() && (previous.is_number() || previous.word().is_some()) {
            return Err(self.expected("an operator"));
        }
        let is_literal = |operand: &Operand| matches!(operand.expr.kind, Kind::Integer(_));
        let [.., numerator, divisor] = factors else { return Ok(()) };
        let is_fraction = is_literal(numerator) && is_literal(divisor) && !self.is_adjacent();
        let is_operator = matches!(
            self.builtin_ahead(),
            Some(Builtin::Sum | Builtin::Product | Builtin::Integral)
        );
        if divisor.inverted && !is_fraction && !is_operator && self.lexicon.is_some() {
            return Err(ambiguous("(a/b)*c", "a/(b*c)", divisor.expr.span.start..self.here().end));
        }
        Ok(())
    }

    /// A power, after any signs.
    pub fn factor(&mut self) -> Result<Expr> {
        let start = self.here().start;
        let is_negative = self.signs();
        let power = self.nested(Self::power)?;
        Ok(if is_negative { negative(power, self.since(start)) } else { power })
    }

    fn power(&mut self) -> Result<Expr> {
        let start = self.here().start;
        let first = self.rest.first();
        let atom = self.atom()?;
        let base = self.postfix(atom, start)?;
        if !self.eat("^") {
            return Ok(base);
        }
        // A superscript shares its text with its sign, and leaves no doubt where it ends.
        let is_delimited =
            self.here() == self.last || self.rest.first().is_some_and(Token::is_open);
        let exponent = self.factor()?;
        let bare_name = first.filter(|token| token.span == base.span).and_then(Token::word);
        if let Some(applied) = self.applied_power(bare_name, &base, &exponent)? {
            return self.node(Kind::Power(applied, exponent), start);
        }
        let is_e = bare_name.is_some()
            && matches!(base.kind, Kind::Call(Function::Elementary(Elementary::Exp), _));
        if matches!(exponent.kind, Kind::Integer(_))
            && !is_delimited
            && self.is_adjacent()
            && let Some(next) = self.rest[0].word().filter(|_| self.lexicon.is_some())
            && (is_e || self.scope.iter().any(|entry| entry.0 == next))
        {
            return Err(ambiguous("a^(2*b)", "a^2*b", start..self.here().end));
        }
        if is_e {
            return self
                .node(Kind::Call(Function::Elementary(Elementary::Exp), vec![exponent]), start);
        }
        self.node(Kind::Power(base, exponent), start)
    }

    fn postfix(&mut self, mut value: Expr, start: usize) -> Result<Expr> {
        loop {
            let kind = if self.eat("!") {
                Kind::Call(Function::Factorial, vec![value])
            } else if self.eat("!!") {
                Kind::Call(Function::Discrete(Discrete::DoubleFactorial), vec![value])
            } else if self.eat("'") {
                Kind::derivative(value)
            } else {
                return Ok(value);
            };
            value = self.node(kind, start)?;
        }
    }
}
