//! Calls of helpers and of built-in functions.

use super::expression::{Resolver, substitute};
use super::lexicon::{Helper, Lexicon};
use super::names::several;
use crate::Result;
use crate::equation::builtins::{Builtin, Meaning, Operator};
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
        (inner.is_rule, inner.extracts) = (self.is_rule, self.extracts);
        inner.site = if is_built_in { Some(span.clone()) } else { self.site.clone() };
        Ok(inner.expression(helper.body)?.kind.clone().at(span))
    }

    pub fn builtin(
        &mut self,
        function: Option<&'static Builtin>,
        arguments: Vec<Expr>,
        span: &Span,
    ) -> Result<Expr> {
        let function = function.expect("a built-in function").taking(arguments.len());
        let (least, most) = function.arity;
        if !(least..=most).contains(&arguments.len()) {
            let count =
                ["one argument", "two arguments", "three arguments", "four arguments"][least - 1];
            let more = if most > least { " or more" } else { "" };
            return Err(syntax_error(
                format!("expected {count}{more} for {}", function.name()),
                span.clone(),
            ));
        }
        match function.meaning {
            Meaning::Entry(first, _) if arguments[0].is_series => {
                let formula = format!("subs(Sum({}(k)*x^k, k>={first}), x, u)", function.name());
                return self.formula(function, "u", &formula, arguments, span);
            }
            Meaning::Formula(formula) | Meaning::Nome(formula) | Meaning::Entry(_, formula) => {
                return self.formula(function, &"uv"[..least], formula, arguments, span);
            }
            Meaning::Defined(parameters, formula) => {
                return self.formula(function, parameters, formula, arguments, span);
            }
            // A symmetry repeats what the second variable marks too.
            Meaning::Operator(operator @ (Operator::Mset | Operator::Pset | Operator::Cyc))
                if self.lexicon.parameter.is_some() =>
            {
                let repeated = "subs(subs(u, v, v^k), x, x^k)";
                let formula = match operator {
                    Operator::Mset => format!("exp(Sum({repeated}/k, k>=1))"),
                    Operator::Pset => format!("exp(Sum((-1)^(k-1)*{repeated}/k, k>=1))"),
                    _ => format!("Sum(-phi(k)*log(1 - {repeated})/k, k>=1)"),
                };
                return self.formula(
                    function,
                    "uv",
                    &formula,
                    [arguments, vec![Kind::Parameter.at(span)]].concat(),
                    span,
                );
            }
            _ => {}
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

    /// A formula of a built-in function, whose parameters are a letter each.
    fn formula(
        &mut self,
        function: &Builtin,
        letters: &str,
        formula: &str,
        mut arguments: Vec<Expr>,
        span: &Span,
    ) -> Result<Expr> {
        for (letter, argument) in letters.chars().zip(&mut arguments) {
            let is_plain = match letter {
                'u' | 'v' => true,
                _ if argument.is_series => {
                    return Err(unsupported(
                        format!("{} takes a number here, not a series", function.name()),
                        &argument.span,
                    ));
                }
                'n' => matches!(argument.kind, Kind::Integer(0..)),
                _ => letter != 'm' || argument.is_whole(),
            };
            if !is_plain {
                *argument = call(
                    if letter == 'n' { "natural" } else { "whole" },
                    [argument.clone()],
                    &argument.span,
                );
            }
        }
        let statements = parse(formula, &|word| Builtin::find(word).is_some())?;
        let parameters = (0..letters.len()).map(|i| &letters[i..=i]).collect();
        let outer = self.extracts;
        self.extracts |= function.is_discrete();
        let value = self.expand(
            &Helper { parameters, body: &statements[0].sides[0] },
            &Lexicon::default(),
            arguments,
            span,
        );
        self.extracts = outer;
        value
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
