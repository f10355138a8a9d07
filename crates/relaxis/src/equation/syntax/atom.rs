//! Numbers, brackets, names and calls.

use std::sync::Arc;

use super::{
    Elementary, Expr, Function, Kind, Linear, Operand, Role, Span,
    function::Builtin,
    model::suggestion,
    parser::{Parser, Tokens, ambiguous},
    plus,
    roles::{Lexicon, Mention},
    syntax_error,
    token::{Symbol, Token, inside, split},
    unsupported,
};
use crate::{Error, ErrorKind, Result};

impl<'t> Parser<'t, '_> {
    pub fn atom(&mut self) -> Result<Expr> {
        if let Some(derivative) = self.leibniz()? {
            return Ok(derivative);
        }
        let Some(token) = self.rest.first() else { return Err(self.expected("an expression")) };
        match &token.symbol {
            Symbol::Number(value) => {
                self.take(1);
                let small = i64::try_from(value.numerator()).ok().filter(|_| value.is_int());
                let kind = small.map_or_else(|| Kind::Rational((**value).clone()), Kind::Integer);
                Ok(kind.at(token.span.clone()))
            }
            Symbol::Open(bracket, _) => {
                let inner = self.group().unwrap_or_default();
                let is_power =
                    matches!(inner, [x, caret, _] if x.word().is_some() && caret.is("^"));
                if *bracket == '[' && is_power && self.factor_follows() {
                    let message = "extracting a coefficient with [x^n] is not supported; beside a series A, a(n) is its n-th term";
                    return Err(unsupported(message, &self.since(token.span.start)));
                }
                // The node covers its brackets, so that quotations of the text are balanced.
                let mut inner = self.whole(inner)?;
                Arc::make_mut(&mut inner).span = self.since(token.span.start);
                Ok(inner)
            }
            Symbol::Word(word) if self.factor_follows() || token.is("mod") => {
                self.take(1);
                self.word(word)
            }
            _ => Err(self.expected("an expression")),
        }
    }

    fn word(&mut self, word: &'t str) -> Result<Expr> {
        let span = self.last.clone();
        if let Some((_, index)) = self.scope.iter().rfind(|entry| entry.0 == word) {
            return Ok(index.kind.clone().at(span));
        }
        if let Some(builtin) = Builtin::reserved(word) {
            return self.builtin(builtin);
        }
        let arguments = inside(self.rest).map_or(0, |inner| split(inner, ",").len());
        if word == "C" && arguments == 2 {
            return self.builtin(Builtin::Plain(Function::Binomial));
        }
        let Some(lexicon) = self.lexicon else { return self.mention(word) };
        if self.variable == Some(word) {
            return Ok(Kind::Variable.at(span));
        }
        if let Some(value) = self.named(lexicon, word)? {
            return Ok(value);
        }
        match (word, Builtin::yielding(word)) {
            (_, Some(builtin)) if arguments > 0 => self.builtin(builtin),
            ("e" | "E", _) => {
                let one = Kind::Integer(1).at(span.clone());
                Ok(Kind::Call(Function::Elementary(Elementary::Exp), vec![one]).at(span))
            }
            _ if word.eq_ignore_ascii_case("pi") => Ok(Kind::Pi.at(span)),
            _ => Err(self.unknown(lexicon, word, arguments > 0)),
        }
    }

    fn unknown(&self, lexicon: &Lexicon, word: &str, is_called: bool) -> Error {
        let known = lexicon.names.iter().map(|name| &*name.text).chain(self.variable);
        let mut advice = suggestion(word, known.chain(self.scope.iter().map(|entry| entry.0)));
        if advice.is_empty() {
            advice = ": no equation defines it, and it is not an input".to_owned();
        }
        let noun = if is_called { "function" } else { "name" };
        let message = format!("unknown {noun} `{word}`{advice}");
        Error::new(ErrorKind::UnknownName, message).at_span(self.last.clone())
    }

    /// The first reading of a name.
    pub fn mention(&mut self, word: &'t str) -> Result<Expr> {
        let start = self.last.start;
        let is_primed = self.primes() > 0;
        let argument = self.group();
        self.mentions.push(Mention { word, is_primed, argument });
        for part in argument.map_or_else(Vec::new, |inner| split(inner, ",")) {
            self.whole(part)?;
        }
        Ok(Kind::Variable.at(self.since(start)))
    }

    fn primes(&mut self) -> usize {
        self.take(self.rest.iter().take_while(|token| token.is("'")).count()).len()
    }

    fn argument(&mut self) -> Result<Option<Expr>> {
        let start = self.here().start;
        let Some(inner) = self.group() else { return Ok(None) };
        if split(inner, ",").len() > 1 {
            let message = "a series or sequence has one argument; more are not supported";
            return Err(unsupported(message, &self.since(start)));
        }
        self.whole(inner).map(Some)
    }

    /// A use of a defined name, or of `a(n)` beside a series `A`.
    pub fn named(&mut self, lexicon: &Lexicon<'t>, word: &str) -> Result<Option<Expr>> {
        let span = self.last.clone();
        let is_called = self.rest.first().is_some_and(Token::is_open);
        let (id, role) = match (lexicon.find(word), lexicon.terms_of(word)) {
            (Some(id), _) => (id, &lexicon.names[id].role),
            (None, Some(id)) if is_called => (id, &Role::Sequence),
            _ => return Ok(None),
        };
        if let Role::Constant(value) = role {
            return Ok(Some(value.kind.clone().at(span)));
        }
        if let Role::Sequence = role {
            let Some(index) = self.argument()?.filter(|index| !index.is_series) else {
                let message = format!(
                    "expected an integer index after the sequence `{word}`, as in {word}(n)"
                );
                return Err(syntax_error(message, self.since(span.start)));
            };
            return self.node(Kind::Term(id, index), span.start).map(Some);
        }
        let mut series = Kind::Series(id).at(span.clone());
        for _ in 0..self.primes() {
            series = self.node(Kind::derivative(series), span.start)?;
        }
        let before = (self.rest, self.last.clone());
        let Some(argument) = self.argument()? else { return Ok(Some(series)) };
        if matches!((role, &series.kind), (Role::Input, Kind::Series(_))) && !argument.is_series {
            return self.node(Kind::Term(id, argument), span.start).map(Some);
        }
        if !lexicon.is_applied(word) && self.is_factor(&argument, word, self.since(span.start))? {
            (self.rest, self.last) = before;
            return Ok(Some(series));
        }
        self.substitute(series, argument, span.start).map(Some)
    }

    pub fn substitute(&self, series: Expr, argument: Expr, start: usize) -> Result<Expr> {
        match argument.kind {
            Kind::Variable => self.node(series.kind.clone(), start),
            _ => self.node(Kind::Substitute(series, argument), start),
        }
    }

    /// For a series that is never written `y(x)`: whether `y(...)` is a product, as `y(1 - y)` is.
    fn is_factor(&self, argument: &Expr, word: &str, span: Span) -> Result<bool> {
        let Kind::Add(terms) = &argument.kind else { return Ok(false) };
        if terms.len() < 2 || !argument.is_series {
            return Ok(false);
        }
        let has_constant = terms.iter().any(|term| !term.expr.is_series);
        if has_constant != argument.has_names {
            let product = format!("{word}*(...) for a product");
            return Err(ambiguous(
                &product,
                &format!("a substitution, by defining {word}(x)"),
                span,
            ));
        }
        Ok(has_constant)
    }

    /// The `A(x)` of `A^2(x)`, if that is what the text has.
    pub fn applied_power(
        &mut self,
        name: Option<&str>,
        base: &Expr,
        exponent: &Expr,
    ) -> Result<Option<Expr>> {
        let (Some(lexicon), Some(name), Kind::Series(_)) = (self.lexicon, name, &base.kind) else {
            return Ok(None);
        };
        let is_variable = matches!(inside(self.rest), Some([only]) if only.word() == self.variable);
        if !(is_variable || lexicon.is_applied(name)) || !self.is_adjacent() {
            return Ok(None);
        }
        let is_plain =
            exponent.span.len() == self.last.len() && exponent.kind.children().is_empty();
        let Some(argument) = self.argument()? else { return Ok(None) };
        if !is_plain {
            let power = format!("{name}(x)^k");
            return Err(ambiguous(
                &power,
                "a derivative or reversion by name",
                self.since(base.span.start),
            ));
        }
        self.substitute(base.clone(), argument, base.span.start).map(Some)
    }

    fn builtin(&mut self, builtin: Builtin) -> Result<Expr> {
        let name = self.last.clone();
        let start = name.start;
        match builtin {
            Builtin::Sum | Builtin::Product => return self.fold(builtin == Builtin::Product),
            Builtin::DivisorSum => return self.divisor_sum(),
            Builtin::Integral => return self.integral(),
            _ => {}
        }
        // The exponent of `sin^2 x` is one token or group, and must not be the −1 of an inverse.
        let power = if self.eat("^") && !self.peek("-") { Some(self.tight()?) } else { None };
        let is_negative = |power: &Expr| Linear::of(power).is_some_and(|power| power.constant < 0);
        if power.as_ref().map_or(self.last != name, is_negative) {
            return Err(ambiguous("1/f(x)", "the inverse function by name", self.since(start)));
        }
        let arguments = self.arguments(builtin)?;
        let (least, most) = builtin.arity();
        if !(least..=most).contains(&arguments.len()) {
            let count = ["one argument", "two arguments"][least - 1];
            let message = format!("expected {count}{}", if most > least { " or more" } else { "" });
            return Err(syntax_error(message, self.since(start)));
        }
        let call = self.call(builtin, arguments, start)?;
        match power {
            Some(power) => self.node(Kind::Power(call, power), start),
            None => Ok(call),
        }
    }

    /// One token or one group, as an expression.
    pub fn tight(&mut self) -> Result<Expr> {
        let tokens: Tokens = self.take(self.rest.first().map_or(0, Token::width));
        self.whole(tokens)
    }

    fn arguments(&mut self, builtin: Builtin) -> Result<Vec<Expr>> {
        let start = self.last.start;
        let is_braced =
            |rest: Tokens| matches!(rest.first().map(|t| &t.symbol), Some(Symbol::Open('{', _)));
        let is_tex = is_braced(self.rest) && builtin.arity() == (2, 2);
        if let Some(inner) = self.group() {
            let mut parts = split(inner, ",");
            if is_tex && is_braced(self.rest) {
                parts.extend(self.group());
            }
            return parts.into_iter().map(|part| self.whole(part)).collect();
        }
        // Without brackets, as in `sin 2x cos x`, the argument runs up to the next function.
        let mut factors = Vec::new();
        while factors.is_empty()
            || self.factor_follows() && self.builtin_ahead().is_none() && !self.rest[0].is_open()
        {
            if !self.factor_follows() {
                return Err(self.expected("an argument"));
            }
            factors.push(Operand::plain(self.factor()?));
        }
        let divides_by_function =
            self.rest.get(1).and_then(Token::word).and_then(Builtin::reserved).is_some();
        let is_wide_root = matches!(builtin, Builtin::Root(_)) && factors.len() > 1;
        if self.peek("/") && !divides_by_function || is_wide_root {
            return Err(ambiguous("f(a*b)", "f(a)*b, with brackets", start..self.here().end));
        }
        Ok(vec![super::product(factors, self.since(start))])
    }

    fn call(&self, builtin: Builtin, mut arguments: Vec<Expr>, start: usize) -> Result<Expr> {
        let at = |kind: Kind| kind.at(self.since(start));
        let ratio = |a: Expr, b: Expr| Kind::Multiply(vec![Operand::plain(a), Operand::inverse(b)]);
        let inverse = |value: Expr| ratio(at(Kind::Integer(1)), value);
        let first = arguments[0].clone();
        let kind = match builtin {
            Builtin::Reciprocal(f) => inverse(at(Kind::Call(Function::Elementary(f), arguments))),
            Builtin::OfReciprocal(f) => {
                Kind::Call(Function::Elementary(f), vec![at(inverse(first))])
            }
            Builtin::Root(degree) => Kind::Power(first, at(inverse(at(Kind::Integer(degree))))),
            Builtin::Gamma => Kind::Call(Function::Factorial, vec![plus(&first, -1)]),
            Builtin::Catalan => {
                let twice = at(Kind::Add(vec![Operand::plain(first.clone()); 2]));
                ratio(
                    at(Kind::Call(Function::Binomial, vec![twice, first.clone()])),
                    plus(&first, 1),
                )
            }
            Builtin::Fraction => ratio(first, arguments.remove(1)),
            Builtin::Plain(function) => Kind::Call(function, arguments),
            _ => {
                if !arguments[1..].iter().all(|variable| matches!(variable.kind, Kind::Variable)) {
                    return Err(syntax_error(
                        "expected the variable of the series after the comma",
                        self.since(start),
                    ));
                }
                Kind::derivative(if arguments.len() == 3 {
                    at(Kind::derivative(first))
                } else {
                    first
                })
            }
        };
        self.node(kind, start)
    }
}
