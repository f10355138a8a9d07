//! Calls of helpers and of built-in functions.

use super::expression::{Resolver, substitute};
use super::lexicon::{Helper, Lexicon};
use super::names::several;
use crate::Result;
use crate::equation::builtins::{Builtin, Meaning};
use crate::equation::form::*;
use crate::equation::parse::{Syntax, Tree, parse};
use crate::equation::{Span, ambiguous, syntax_error, unsupported};

impl<'t> Resolver<'t, '_> {
    pub fn is_parameter(&self, word: &str) -> bool {
        self.scope.iter().rposition(|entry| entry.0 == word).is_some_and(|at| at < self.parameters)
    }

    /// `f(x^2)` in the body of a helper `Z(f)`, unless the group is a factor, as in `u(1 - u)`.
    pub fn call_parameter(
        &mut self,
        value: Expr,
        group: &'t Tree<'t>,
        span: &Span,
    ) -> Result<Option<Expr>> {
        let [argument] = &group.children[..] else { return Err(several(span)) };
        let is_parameter = |part: &Tree| part.name().is_some_and(|word| self.is_parameter(word));
        if argument.syntax == Syntax::Call && is_parameter(&argument.children[0]) {
            return Err(ambiguous("u*(...) for a product", "subs(u, x, ...)", span.clone()));
        }
        if argument.syntax == Syntax::Sum || argument.any(&is_parameter) {
            return Ok(None);
        }
        let inner = self.expression(argument)?;
        if !inner.is_series && argument.literal() != Some(0) {
            return Ok(None);
        }
        Ok(Some(substitute(value, inner, span)))
    }

    /// The body of a helper at some arguments, with the names of a lexicon.
    pub fn expand(
        &mut self,
        helper: &Helper,
        lexicon: &Lexicon,
        arguments: Vec<Expr>,
        span: &Span,
    ) -> Result<Expr> {
        if arguments.len() != helper.parameters.len() {
            let message = format!(
                "expected as many arguments as in the definition: {}",
                helper.parameters.len()
            );
            return Err(syntax_error(message, span.clone()));
        }
        let is_built_in = !std::ptr::eq(lexicon, self.lexicon);
        let mut inner = Resolver::new(
            self.shared,
            lexicon,
            if is_built_in { Some("x") } else { self.variable },
        );
        inner.scope = helper.parameters.iter().copied().zip(arguments).collect();
        (inner.slots, inner.parameters) = (self.slots, inner.scope.len());
        inner.is_rule = self.is_rule;
        inner.site = if is_built_in { Some(span.clone()) } else { self.site.clone() };
        Ok(inner.expression(helper.body)?.kind.clone().at(span))
    }

    pub fn builtin(
        &mut self,
        function: Option<&'static Builtin>,
        arguments: Vec<Expr>,
        span: &Span,
    ) -> Result<Expr> {
        let function = function.expect("a built-in function");
        let (least, most) = function.arity;
        if !(least..=most).contains(&arguments.len()) {
            let count = ["one argument", "two arguments"][least - 1];
            let more = if most > least { " or more" } else { "" };
            return Err(syntax_error(
                format!("expected {count}{more} for {}", function.name()),
                span.clone(),
            ));
        }
        if let Meaning::Formula(formula) = function.meaning {
            let statements = parse(formula, &|word| Builtin::find(word).is_some())?;
            let parameters = ["u", "v"][..least].to_vec();
            let helper = Helper { parameters, body: &statements[0].sides[0] };
            return self.expand(&helper, &Lexicon::default(), arguments, span);
        }
        let numbers = if function.is_discrete() { &arguments[..] } else { &arguments[1..] };
        if numbers.iter().any(|argument| argument.is_series) {
            return Err(unsupported(
                format!("{} takes a number here, not a series", function.name()),
                span,
            ));
        }
        if let (Meaning::Mod, [value, modulus]) = (function.meaning, &arguments[..]) {
            self.doubt_fraction(value, modulus, span);
        }
        Ok(Kind::Call(function, arguments).at(span))
    }

    /// Warns where a fraction is reduced by what looks like a contest's modulus.
    fn doubt_fraction(&self, value: &Expr, modulus: &Expr, span: &Span) {
        let is_large = !matches!(modulus.kind, Kind::Integer(..1000));
        let inverts = |factor: &Operand| match &factor.expr.kind {
            Kind::Power(_, exponent) => {
                matches!(exponent.kind, Kind::Integer(..0))
                    || matches!(&exponent.kind, Kind::Add(terms) if terms[0].inverted)
            }
            _ => factor.inverted && (is_large || factor.expr.indices != 0),
        };
        if modulus.indices == 0
            && !matches!(modulus.kind, Kind::Integer(..3))
            && factors(value).iter().any(inverts)
        {
            self.doubt(
                span,
                "the remainder of a fraction",
                "a product with a modular inverse, which --mod gives",
            );
        }
    }
}
