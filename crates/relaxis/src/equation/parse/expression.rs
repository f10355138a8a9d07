//! The grammar of expressions.

use super::condition::gather;
use super::token::{Symbol, Token, Tokens, holds, inside, outermost, span_of, split};
use super::tree::{Syntax, Tree};
use super::words::{INTEGRALS, PRODUCTS, STRUCTURAL, SUMS};
use crate::equation::limits::{MAX_DEPTH, MAX_NESTING};
use crate::equation::{Span, ambiguous, syntax_error};
use crate::{Error, Result};

pub(super) struct Parser<'t, 'a> {
    /// What is left of the innermost group.
    pub rest: Tokens<'t, 'a>,
    /// The text of the last token taken.
    pub last: Span,
    /// Where a `dx` stands in place of a 1, as in `Integral dx/(1-x)`.
    pub differential: Option<usize>,
    nesting: usize,
}

/// The m of a `(mod m)` with which the tokens start.
pub(super) fn modulus<'t, 'a>(tokens: Tokens<'t, 'a>) -> Option<Tokens<'t, 'a>> {
    let (word, rest) = inside(tokens)?.split_first()?;
    let is_call = inside(rest).is_some_and(|arguments| holds(arguments, &[","]));
    (word.is_any(&["mod", "modulo"]) && !is_call).then_some(rest)
}

pub(crate) fn ellipsis(span: Span) -> Error {
    syntax_error(
        "the terms around `...` do not fix one pattern: write it out, as in Sum_{k=1..n} a(k)",
        span,
    )
}

impl<'t, 'a> Parser<'t, 'a> {
    pub fn new() -> Self {
        Self { rest: &[], last: 0..0, differential: None, nesting: 0 }
    }

    /// Runs `read` on some tokens, all of which it must take.
    pub fn within<T>(
        &mut self,
        tokens: Tokens<'t, 'a>,
        read: impl FnOnce(&mut Self) -> Result<T>,
    ) -> Result<T> {
        let outer = (std::mem::replace(&mut self.rest, tokens), self.last.clone());
        let value = read(self)?;
        if !self.rest.is_empty() {
            return Err(self.expected("an operator"));
        }
        (self.rest, self.last) = outer;
        Ok(value)
    }

    /// The expression or condition that some tokens make.
    pub fn whole(&mut self, tokens: Tokens<'t, 'a>) -> Result<Tree<'a>> {
        let is_infix = |&i: &usize| match tokens[i].symbol {
            Symbol::Sign(sign) => sign == "over",
            Symbol::Word(word) => {
                word == "choose" && i > 0 && !matches!(tokens[i - 1].symbol, Symbol::Sign(_))
            }
            _ => false,
        };
        let Some(i) = outermost(tokens).find(is_infix) else {
            return self.within(tokens, Self::item);
        };
        let (above, below) = (self.within(&tokens[..i], Self::sum)?, &tokens[i + 1..]);
        let below = self.within(below, Self::sum)?;
        if tokens[i].is("choose") {
            // Only TeX's, or one in brackets, takes all that is beside it.
            let is_loose = |side: &Tree| {
                side.syntax == Syntax::Sum
                    || side.syntax == Syntax::Product && side.children[1].syntax != Syntax::Beside
            };
            if self.nesting == 0
                && tokens[i].span.len() == "choose".len()
                && (is_loose(&above) || is_loose(&below))
            {
                return Err(ambiguous("binomial(a + b, k)", "a + binomial(b, k)", span_of(tokens)));
            }
            return Ok(Tree::call("binomial", vec![above, below], span_of(tokens)));
        }
        let [above, below] = [above, below].map(|part| Syntax::Group('{').over([part]));
        Ok(Syntax::Product.over([above, Syntax::Over.over([below])]))
    }

    /// The items of a list.
    pub fn items(&mut self, tokens: Tokens<'t, 'a>) -> Result<Vec<Tree<'a>>> {
        let parts = if tokens.is_empty() { vec![] } else { split(tokens, ",") };
        Ok(gather(parts.into_iter().map(|part| self.whole(part)).collect::<Result<_>>()?, true))
    }

    pub fn peek(&self, text: &str) -> bool {
        self.rest.first().is_some_and(|token| token.is(text))
    }

    pub fn take(&mut self, count: usize) -> Tokens<'t, 'a> {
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

    /// Takes one of the signs or words, if one comes next.
    pub fn eat_any(&mut self, texts: &[&'static str]) -> Option<&'static str> {
        texts.iter().copied().find(|text| self.eat(text))
    }

    /// Takes the bracketed group that comes next, if one does, and returns its contents.
    pub fn group(&mut self) -> Option<Tokens<'t, 'a>> {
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
            Some(Symbol::Sign("...")) => return ellipsis(self.here()),
            Some(Symbol::Number(_)) => "a number".to_owned(),
            Some(Symbol::Word(text) | Symbol::Sign(text)) => format!("`{text}`"),
            Some(Symbol::Open(bracket, _) | Symbol::Close(bracket)) => format!("`{bracket}`"),
        };
        syntax_error(format!("expected {what}, found {found}"), self.here())
    }

    /// Makes a node for the text from `start` to the last token.
    pub fn node(
        &self,
        syntax: Syntax<'a>,
        children: impl Into<Vec<Tree<'a>>>,
        start: usize,
    ) -> Result<Tree<'a>> {
        let tree = syntax.of(children, self.since(start));
        let is_list = |part: &&Tree| part.syntax == Syntax::Group('⟨');
        let operands = tree.children.iter().map(|child| match child.parts() {
            (Syntax::Over | Syntax::Beside | Syntax::Minus | Syntax::Mod, [inner]) => inner,
            _ => child,
        });
        if matches!(tree.syntax, Syntax::Sum | Syntax::Product | Syntax::Power)
            && let Some(list) = { operands }.find(is_list)
        {
            let message = "arithmetic on a list of terms, or on a series that is cut short, is not supported: use the series itself";
            return Err(syntax_error(message, list.span.clone()));
        }
        if tree.depth > 2 * MAX_DEPTH { Err(self.too_deep()) } else { Ok(tree) }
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

    pub fn range(&mut self) -> Result<Tree<'a>> {
        let start = self.here().start;
        if self.rest.len() == 1 && self.eat_any(&["...", ".."]).is_some() {
            return self.node(Syntax::Dots, [], start);
        }
        let first = self.sum()?;
        if self.eat("$") {
            let count = self.sum()?;
            return self.node(Syntax::Group('$'), [first, count], start);
        }
        if self.eat_any(&["..", "...", "to"]).is_none() {
            return Ok(first);
        }
        if self.rest.is_empty() && self.last.len() == "...".len() && first.syntax == Syntax::Sum {
            let dots = Syntax::Dots.of([], self.last.clone());
            return self.node(Syntax::Sum, [first.children, vec![dots]].concat(), start);
        }
        let last = self.sum()?;
        self.node(Syntax::Range, [first, last], start)
    }

    /// Runs `read` after any signs.
    fn signed(&mut self, read: impl FnOnce(&mut Self) -> Result<Tree<'a>>) -> Result<Tree<'a>> {
        let start = self.here().start;
        let count = self.rest.iter().take_while(|token| token.is_any(&["+", "-"])).count();
        let is_negative = self.take(count).iter().filter(|token| token.is("-")).count() % 2 == 1;
        let tree = read(self)?;
        if is_negative { self.node(Syntax::Minus, [tree], start) } else { Ok(tree) }
    }

    pub fn sum(&mut self) -> Result<Tree<'a>> {
        let (start, mut terms) = (self.here().start, Vec::new());
        while terms.is_empty() || self.peek("+") || self.peek("-") {
            terms.push(self.signed(Self::term)?);
        }
        if terms.len() == 1 { Ok(terms.remove(0)) } else { self.node(Syntax::Sum, terms, start) }
    }

    /// Whether the next token begins a factor that is written without a sign before it.
    pub fn factor_follows(&self) -> bool {
        self.rest.first().is_some_and(|next| match next.symbol {
            Symbol::Open(..) => modulus(self.rest).is_none(),
            Symbol::Number(_) => true,
            Symbol::Word(_) => {
                let is_call = self.rest.get(1).is_some_and(Token::is_open);
                !next.is_any(STRUCTURAL) && (is_call || !next.is("prime"))
            }
            _ => false,
        })
    }

    /// Whether the `...` of `(1-x)(1-x^2)...(1-x^9)` comes next.
    fn has_dots(&self, previous: &Token, count: usize) -> bool {
        let is_sum = |rest: Tokens| inside(rest).is_some_and(|inner| holds(inner, &["+", "-"]));
        self.peek("...")
            && previous.symbol == Symbol::Close(')')
            && count > 1
            && (self.rest.len() == 1 || is_sum(&self.rest[1..]))
    }

    pub fn term(&mut self) -> Result<Tree<'a>> {
        let (start, mut before) = (self.here().start, self.rest);
        let mut factors = vec![self.factor()?];
        loop {
            let previous = &before[before.len() - self.rest.len() - 1];
            before = self.rest;
            let joint = match self.eat_any(&["*", "/", "//", "mod"]) {
                Some("*") => None,
                Some("/") => Some(Syntax::Over),
                Some("//") => Some(Syntax::Quotient),
                Some(_) => Some(Syntax::Mod),
                None if self.has_dots(previous, factors.len()) => Some(Syntax::Beside),
                None if !self.factor_follows() => break,
                None if self.rest[0].is_number()
                    && !self
                        .rest
                        .get(1)
                        .is_some_and(|next| next.is("^") && !previous.is_number())
                    && !matches!(previous.symbol, Symbol::Close(_) | Symbol::Sign(_))
                    && previous.word().is_none_or(|word| word.chars().count() == 1) =>
                {
                    return Err(self.expected("an operator"));
                }
                None => Some(Syntax::Beside),
            };
            let factor = self.factor()?;
            factors.push(if let Some(joint) = joint { joint.over([factor]) } else { factor });
        }
        if factors.len() == 1 {
            Ok(factors.remove(0))
        } else {
            self.node(Syntax::Product, factors, start)
        }
    }

    /// A power, after any signs.
    pub fn factor(&mut self) -> Result<Tree<'a>> {
        self.signed(|this| this.nested(Self::power))
    }

    fn power(&mut self) -> Result<Tree<'a>> {
        let start = self.here().start;
        let atom = self.atom()?;
        let base = self.postfix(atom, start)?;
        if !self.eat("^") {
            return Ok(base);
        }
        // A superscript shares its text with its sign, and leaves no doubt where it ends.
        let exponent = match self.here() == self.last {
            true => Syntax::Group('{').over([self.tight()?]),
            false => self.factor()?,
        };
        self.node(Syntax::Power, [base, exponent], start)
    }

    /// One token or one group, as an expression.
    pub fn tight(&mut self) -> Result<Tree<'a>> {
        let tokens = self.take(self.rest.first().map_or(0, Token::width));
        self.whole(tokens)
    }

    /// Takes `'`, `^\prime` or `^{\prime\prime}`, and says how many primes that is.
    fn primes(&mut self) -> usize {
        let is_raised = self.peek("^");
        let after = &self.rest[usize::from(is_raised)..];
        let marks = inside(after).filter(|_| is_raised).unwrap_or(after);
        let count = marks.iter().take_while(|token| token.is("'")).count();
        let is_braced = marks.len() < after.len();
        if count == 0 || is_braced && count < marks.len() {
            return 0;
        }
        self.take(usize::from(is_raised) + count + 2 * usize::from(is_braced));
        count
    }

    fn postfix(&mut self, mut tree: Tree<'a>, start: usize) -> Result<Tree<'a>> {
        loop {
            let takes_group = match tree.parts() {
                (Syntax::Call, [head, group]) => {
                    head.name().is_some() && matches!(group.syntax, Syntax::Group('_' | '['))
                }
                (syntax, _) => matches!(syntax, Syntax::Name(_) | Syntax::Derivative),
            };
            let (syntax, children) = if let Some(mark) = self.eat_any(&["!", "!!"]) {
                (Syntax::Postfix(if mark == "!" { "factorial" } else { "factorial2" }), vec![tree])
            } else if let count @ 1.. = self.primes() {
                let [order, variable] =
                    [Tree::integer(count as i64, self.last.clone()), Syntax::Dots.of([], 0..0)];
                if tree.literal().is_some() {
                    return Err(ambiguous("(A^2)'", "(A')^2", self.since(start)));
                }
                if count > MAX_DEPTH {
                    return Err(self.too_deep());
                }
                (Syntax::Derivative, vec![tree, order, variable])
            } else if self.eat("_") {
                let first = self.here().start;
                let items = match self.group() {
                    Some(inner) => self.items(inner)?,
                    None => vec![self.tight()?],
                };
                (Syntax::Call, vec![tree, self.node(Syntax::Group('_'), items, first)?])
            } else if takes_group
                && self.rest.first().is_some_and(Token::is_open)
                && self.factor_follows()
            {
                let group = self.bracket()?;
                tree = self.call(tree, group, start)?;
                continue;
            } else if self.eat(".") {
                tree = self.method(tree, start)?;
                continue;
            } else {
                return Ok(tree);
            };
            tree = self.node(syntax, children, start)?;
        }
    }

    /// The group that comes next.
    pub fn bracket(&mut self) -> Result<Tree<'a>> {
        let start = self.here().start;
        let Some(&Symbol::Open(bracket, _)) = self.rest.first().map(|token| &token.symbol) else {
            return Err(self.expected("a bracket"));
        };
        let inner = self.group().unwrap_or_default();
        let items =
            if bracket == '⟦' { vec![self.cases(inner, start)?] } else { self.items(inner)? };
        self.node(Syntax::Group(bracket), items, start)
    }

    fn atom(&mut self) -> Result<Tree<'a>> {
        if let Some(tree) = self.leibniz()? {
            return Ok(tree);
        }
        let Some(token) = self.rest.first() else { return Err(self.expected("an expression")) };
        let start = token.span.start;
        match &token.symbol {
            Symbol::Number(value) => {
                self.take(1);
                self.node(Syntax::Number(value.clone()), [], start)
            }
            // Maple's (D@@2)(y).
            Symbol::Open(..) if matches!(self.rest, [_, name, sign, ..] if name.is("diff") && sign.is("@@")) =>
            {
                let order = &self.group().unwrap_or_default()[2..];
                let (order, of) =
                    (self.nested(|this| this.whole(order))?, self.bracket()?.bare().clone());
                self.node(Syntax::Derivative, [of, order, Syntax::Dots.of([], 0..0)], start)
            }
            Symbol::Open(..) => self.coefficient(),
            Symbol::Sign("...") if !self.last.is_empty() => {
                self.take(1);
                self.node(Syntax::Dots, [], start)
            }
            Symbol::Sign("|") => {
                self.take(1);
                let inner = self.sum()?;
                if !self.eat("|") {
                    return Err(self.expected("`|`"));
                }
                Ok(Tree::call("abs", vec![inner], self.since(start)))
            }
            Symbol::Word(word) if self.factor_follows() || token.is_any(&["mod", "prime"]) => {
                self.take(1);
                if token.is_any(SUMS) || token.is_any(PRODUCTS) {
                    self.fold(token)
                } else if token.is_any(INTEGRALS) {
                    self.integral()
                } else {
                    self.node(Syntax::Name(word), [], start)
                }
            }
            _ => Err(self.expected("an expression")),
        }
    }

    /// A group, or with what follows it, `[x^n] f` or `[x^n/n!] f`.
    fn coefficient(&mut self) -> Result<Tree<'a>> {
        let (start, group) = (self.here().start, self.bracket()?);
        let is_power =
            |tree: &Tree| matches!(tree.parts(), (Syntax::Power, [x, _]) if x.name().is_some());
        let (Syntax::Group('['), [only]) = group.parts() else { return Ok(group) };
        let monomials = match only.parts() {
            (Syntax::Product, [power, over]) if over.syntax == Syntax::Over => {
                let is_scaled =
                    is_power(power) && over.children[0].syntax == Syntax::Postfix("factorial");
                is_scaled.then(|| vec![group.clone()])
            }
            (Syntax::Product, [a, b]) => {
                let b = if b.syntax == Syntax::Beside { &b.children[0] } else { b };
                let is_pair = is_power(a) && is_power(b) && a.leftmost() != b.leftmost();
                (is_pair && !self.is_adjacent()).then(|| vec![a.clone(), b.clone()])
            }
            _ => is_power(only).then(|| vec![group.clone()]),
        };
        // A sign that touches the series is its own, and `@@` stands for the words "coefficient of … in".
        let is_signed = matches!(self.rest, [sign, next, ..] if sign.is("-") && !self.is_adjacent() && next.span.start == sign.span.end);
        let is_worded = monomials.is_some() && self.eat("@@");
        let Some(monomials) = monomials.filter(|_| is_worded || is_signed || self.factor_follows())
        else {
            return Ok(group);
        };
        let series = if is_worded { self.sum()? } else { self.term()? };
        monomials.into_iter().try_rfold(series, |series, monomial| {
            self.node(Syntax::Coefficient, [monomial, series], start)
        })
    }
}
