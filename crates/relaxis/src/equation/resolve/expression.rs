//! Trees to typed expressions: sums, brackets, calculus and cases.

use std::cell::{Cell, RefCell};
use std::sync::Arc;

use super::lexicon::Lexicon;
use crate::equation::builtins::Builtin;
use crate::equation::form::*;
use crate::equation::limits::{MAX_DEPTH, MAX_NESTING, MAX_TOKENS};
use crate::equation::parse::{Syntax, Tree, ellipsis};
use crate::equation::{Note, Span, syntax_error, unsupported};
use crate::{Error, Result};

/// The most warnings about one text.
const MAX_WARNINGS: usize = 8;

/// What the resolvers of all statements have in common.
#[derive(Default)]
pub(super) struct Shared<'t> {
    pub text: &'t str,
    /// Whether term n of a series is n! times its coefficient.
    pub egf: bool,
    pub warnings: RefCell<Vec<Note>>,
    pub precision: Cell<Option<(i64, Span)>>,
    /// Whether the text begins with the series itself, as after "G.f.:".
    pub is_announced: Cell<bool>,
    /// The series that a recurrence applied to a number.
    pub evaluated: RefCell<Vec<String>>,
    /// How many trees are being read, one inside another, and how many were in all.
    depth: Cell<usize>,
    work: Cell<usize>,
}

/// Reads the expressions of one statement.
pub(super) struct Resolver<'t, 's> {
    pub shared: &'s Shared<'s>,
    pub lexicon: &'s Lexicon<'s>,
    /// The letter of the variable. An integral may rename it.
    pub variable: Option<&'t str>,
    /// The indices and parameters in scope, innermost last.
    pub scope: Vec<(&'t str, Expr)>,
    /// How many of the first are parameters, and how many slots the indices take.
    pub parameters: usize,
    pub slots: usize,
    pub is_rule: bool,
    /// Whether every `[x^n] f` is expanded by itself, as it must be where no series is at hand.
    pub extracts: bool,
    /// Whether the side in hand only lists first terms, so that a last `...` stands for the rest.
    pub is_listing: bool,
    /// The terms after the one in hand, of which an open sum may take some.
    pub trailing: &'t [Tree<'t>],
    /// The call that stands for all of a built-in formula.
    pub site: Option<Span>,
}

impl<'t> Shared<'t> {
    pub fn new(text: &'t str, egf: bool) -> Self {
        Self { text, egf, ..Self::default() }
    }

    pub fn warn(&self, span: &Span, message: String) {
        let (mut warnings, note) = (self.warnings.borrow_mut(), Note::reading(message, span));
        if warnings.len() < MAX_WARNINGS && !warnings.contains(&note) {
            warnings.push(note);
        }
    }

    /// Records an `O(x^k)` and its place, unless there is a lower one.
    pub fn cut_at(&self, cut: (i64, Span)) {
        let lower = self.precision.take().filter(|old| old.0 <= cut.0);
        self.precision.set(lower.or(Some(cut)));
    }

    pub fn quote(&self, span: &Span) -> String {
        quote(self.text, span)
    }
}

impl<'t, 's> Resolver<'t, 's> {
    pub fn new(
        shared: &'s Shared<'s>,
        lexicon: &'s Lexicon<'s>,
        variable: Option<&'t str>,
    ) -> Self {
        Self {
            shared,
            lexicon,
            variable,
            scope: Vec::new(),
            parameters: 0,
            slots: 0,
            is_rule: false,
            extracts: false,
            is_listing: false,
            trailing: &[],
            site: None,
        }
    }

    /// The place in the text of a tree.
    pub fn place(&self, tree: &Tree) -> Span {
        self.site.clone().unwrap_or(tree.span.clone())
    }

    /// Warns that some text is read in the first way, though it might be meant in the second.
    pub fn doubt(&self, span: &Span, taken: &str, other: &str) {
        if self.site.is_none() {
            let text = self.shared.quote(span);
            self.shared.warn(span, format!("`{text}` is read as {taken}, not as {other}"));
        }
    }

    /// An expression, unless it is past the limits.
    pub fn checked(&self, expr: Expr) -> Result<Expr> {
        let error = if expr.depth > MAX_DEPTH {
            Error::exceeded("the expression nests too deep", MAX_NESTING, "levels")
        } else if expr.size.max(self.shared.work.get()) > 4 * MAX_TOKENS {
            let what = "the equations are too long, with their constants and helpers written out";
            Error::exceeded(what, MAX_TOKENS, "symbols")
        } else {
            return Ok(expr);
        };
        Err(error.at_span(expr.span.clone()))
    }

    /// Runs `read` one level deeper. Every cycle passes through here.
    pub fn deeper<T>(
        &mut self,
        tree: &Tree,
        read: impl FnOnce(&mut Self) -> Result<T>,
    ) -> Result<T> {
        let Shared { depth, work, .. } = self.shared;
        if depth.get() > MAX_DEPTH {
            let error = Error::exceeded("the expression nests too deep", MAX_NESTING, "levels");
            return Err(error.at_span(self.place(tree)));
        }
        depth.set(depth.get() + 1);
        work.set(work.get() + 1);
        let value = read(self);
        depth.set(depth.get() - 1);
        value
    }

    /// An expression that nothing after it can join.
    pub fn expression(&mut self, tree: &'t Tree<'t>) -> Result<Expr> {
        let terms = if tree.syntax == Syntax::Sum {
            &tree.children[..]
        } else {
            std::slice::from_ref(tree)
        };
        let outer = std::mem::replace(&mut self.trailing, terms);
        let value =
            self.deeper(tree, |this| this.summands(Vec::new(), &|_| true, &this.place(tree)));
        self.trailing = outer;
        value
    }

    /// An expression that must be a number.
    pub fn number(&mut self, tree: &'t Tree<'t>) -> Result<Expr> {
        let value = self.expression(tree)?;
        if value.is_series {
            return Err(syntax_error("expected a number here, not a series", self.place(tree)));
        }
        Ok(value)
    }

    /// Adds to `terms` the trailing ones, for as long as `goes_on` accepts them.
    pub fn summands(
        &mut self,
        mut terms: Vec<Operand>,
        goes_on: &dyn Fn(&'t Tree<'t>) -> bool,
        span: &Span,
    ) -> Result<Expr> {
        let (all, mut span, mut dots) = (self.trailing, span.clone(), Vec::new());
        while let Some(term) = self.trailing.first().filter(|term| goes_on(term)) {
            self.trailing = &self.trailing[1..];
            span.end = span.end.max(self.place(term).end);
            let (is_negative, tree) = match term.parts() {
                (Syntax::Minus, [inner]) => (true, inner),
                _ => (false, term),
            };
            let has_mod = tree.syntax == Syntax::Product
                && tree.children.iter().any(|f| f.syntax == Syntax::Mod);
            if has_mod && all.len() > 1 {
                let whole = all[0].span.start..all[all.len() - 1].span.end;
                let own = format!("a sum with the term ({})", self.shared.quote(&tree.span));
                self.doubt(&whole, &own, "(a + b) mod m or a mod (m + c)");
            }
            // The sign of `-n mod 3` and of `-n//2` belongs to the n.
            let is_floored = has_mod || tree.children.iter().any(|f| f.syntax == Syntax::Quotient);
            let is_own = is_negative && is_floored && terms.is_empty();
            if tree.syntax == Syntax::Dots {
                dots.push((terms.len(), is_negative, self.place(tree)));
            } else if !self.is_remainder(tree)? {
                terms.push(Operand {
                    inverted: is_negative && !is_own,
                    expr: self.product(tree, is_own)?,
                });
            }
        }
        let terms = self.fill_in(terms, &dots, false)?;
        self.checked(sum(terms, &span))
    }

    /// Whether a term is `O(x^m)`, which is noted and left out.
    fn is_remainder(&mut self, tree: &'t Tree<'t>) -> Result<bool> {
        let (call, outside) = match tree.parts() {
            (Syntax::Power, [base, exponent]) => (base, exponent.literal()),
            _ => (tree, Some(1)),
        };
        let Some(("O", [inner])) = call.called().filter(|_| !self.lexicon.defines("O")) else {
            return Ok(false);
        };
        let power = self.expression(inner)?;
        let order = match &power.kind {
            Kind::Variable(_) => Some(1),
            Kind::Power(x, order) if matches!(x.kind, Kind::Variable(_)) => {
                Affine::of(order).and_then(|m| m.as_constant())
            }
            _ => None,
        };
        let Some(order) = order.zip(outside).and_then(|(a, b)| a.checked_mul(b)) else {
            return Err(syntax_error(
                "expected a power of the variable, as in O(x^20)",
                self.place(tree),
            ));
        };
        self.shared.cut_at((order, self.place(tree)));
        Ok(true)
    }

    /// A factor that is neither a name nor made with one.
    pub fn primary(&mut self, tree: &'t Tree<'t>) -> Result<Expr> {
        let span = &self.place(tree);
        let kind = match tree.parts() {
            (Syntax::Number(value), _) => {
                tree.literal().map_or_else(|| Kind::Decimal((**value).clone()), Kind::Integer)
            }
            (Syntax::Group(bracket), [only]) if *bracket != '$' => {
                // The node covers its brackets, so that quotations of the text are balanced.
                let mut inner = self.expression(only)?;
                Arc::make_mut(&mut inner).span = span.clone();
                if !inner.is_series
                    && !inner.is_whole()
                    && only.any(&|part| part.syntax == Syntax::Over || part.is_any(&["sqrt"]))
                {
                    self.doubt_brackets(*bracket, only, span);
                }
                return Ok(inner);
            }
            (Syntax::Modulo, [value, modulus]) if !value.is_condition() => {
                if let (Syntax::Sum, [.., last]) = value.parts() {
                    let [whole, last] = [value, last].map(|part| self.shared.quote(&part.span));
                    self.doubt(span, &format!("({whole}) mod m"), &format!("… {last} mod m"));
                }
                let arguments = vec![self.number(value)?, self.number(modulus)?];
                return self.builtin(Builtin::find("mod"), arguments, span);
            }
            (Syntax::Cases, [cases @ .., rest]) if cases.len() % 2 == 0 => {
                return self.cases(cases, rest, span);
            }
            (Syntax::Cases, _) => {
                return Err(syntax_error("these cases need a last one, `otherwise`", span.clone()));
            }
            (Syntax::Integral, [body, variable, ends @ ..]) => {
                return self.integral(body, variable, ends, span);
            }
            (Syntax::Substitute, [of, variable, value]) if self.is_second(variable) => {
                Kind::Along(Along::At, self.expression(of)?, self.number(value)?)
            }
            (Syntax::Substitute, [of, variable, value]) => {
                let series = self.renaming(variable, of)?;
                let value = self.expression(value)?;
                return Ok(substitute(series, value, span));
            }
            (Syntax::Coefficient, [monomial, series]) => {
                return self.coefficient(monomial.bare(), series, span);
            }
            (Syntax::All | Syntax::Any, parts)
                if !parts.iter().all(|part| part.bare().is_condition()) =>
            {
                let message = "`and` and `or` join conditions, as in n > 0 and n < 5; operations on bits are not supported";
                return Err(unsupported(message, span));
            }
            _ if tree.is_condition() => return self.condition(tree),
            (Syntax::Sum | Syntax::Product, _) => return self.expression(tree),
            (Syntax::Group(_), _) => {
                let message = "expected one expression in these brackets; a decimal point is `.`";
                return Err(syntax_error(message, span.clone()));
            }
            (Syntax::Range | Syntax::Dots, _) => return Err(ellipsis(span.clone())),
            _ => return Err(syntax_error("expected an expression here", span.clone())),
        };
        Ok(kind.at(span))
    }

    /// Warns of brackets around a fraction that may stand for its floor or its fractional part.
    fn doubt_brackets(&self, bracket: char, inner: &Tree, span: &Span) {
        let (before, own) = self.shared.text.split_at_checked(span.start).unwrap_or_default();
        let is_plain = own.starts_with('{')
            && !self.shared.text.contains('\\')
            && !before.trim_end().ends_with(['^', '_']);
        let text = self.shared.quote(&inner.span);
        if bracket == '[' {
            self.doubt(span, &format!("({text})"), &format!("floor({text})"));
        } else if is_plain || own.starts_with("\\{") {
            self.doubt(span, &format!("({text})"), &format!("the fractional part, mod({text}, 1)"));
        }
    }

    /// Conditions and their values, and then the value for the rest.
    pub fn cases(
        &mut self,
        cases: &'t [Tree<'t>],
        rest: &'t Tree<'t>,
        span: &Span,
    ) -> Result<Expr> {
        cases.chunks_exact(2).rev().try_fold(self.expression(rest)?, |rest, pair| {
            let kind = Kind::If(self.condition(&pair[0])?, self.expression(&pair[1])?, rest);
            self.checked(kind.at(span))
        })
    }

    /// An expression in which a letter, if one is given, is the variable.
    pub fn renaming(&mut self, letter: &'t Tree<'t>, tree: &'t Tree<'t>) -> Result<Expr> {
        let (variable, scope) = (self.variable, self.scope.len());
        if let Some(letter) = letter.name() {
            self.scope.push((letter, Kind::Variable(X).at(&self.place(tree))));
            self.variable = Some(letter);
        } else if letter.syntax != Syntax::Dots {
            return Err(syntax_error("expected a variable here", self.place(letter)));
        }
        let value = self.expression(tree);
        self.variable = variable;
        self.scope.truncate(scope);
        value
    }

    /// Checks that a letter, if one is given, is the variable.
    pub fn require_variable(&self, letter: &Tree) -> Result<()> {
        if letter.syntax == Syntax::Dots
            || letter.name().is_some() && letter.name() == self.variable
        {
            return Ok(());
        }
        let message =
            format!("`{}` is not the variable of the series", self.shared.quote(&letter.span));
        Err(syntax_error(message, self.place(letter)))
    }

    /// `[x^n] f` or `[x^n/n!] f`.
    fn coefficient(
        &mut self,
        monomial: &'t Tree<'t>,
        series: &'t Tree<'t>,
        span: &Span,
    ) -> Result<Expr> {
        let (power, scale) = match monomial.parts() {
            (Syntax::Product, [power, over]) => {
                (power, Some(self.number(&over.children[0].children[0])?))
            }
            _ => (monomial, None),
        };
        let (letter, index) = (&power.children[0], self.number(&power.children[1])?);
        if self.is_second(letter) {
            let value = second_coefficient(self.expression(series)?, index.clone(), span);
            return Ok(scale
                .map_or(value.clone(), |scale| times(&call("factorial", [scale], span), &value)));
        }
        let is_number = |word: &str| {
            self.lexicon.defines(word)
                || self.scope.iter().any(|entry| entry.0 == word && !entry.1.is_series)
        };
        if letter.name().is_some_and(is_number)
            || scale.as_ref().is_some_and(|scale| !scale.equals(&index))
        {
            return Err(crate::equation::ambiguous(
                "[x^n] f for a coefficient",
                "(x^n)*f",
                span.clone(),
            ));
        }
        let series = self.renaming(letter, series)?;
        // A row is read first, so that one series serves for all.
        let (series, column) = match &series.kind {
            Kind::Along(Along::Coefficient, of, column) => (of.clone(), Some(column.clone())),
            _ => (series, None),
        };
        let read = if series.indices != 0 || self.extracts { extract } else { coefficient };
        let value = read(series, index, scale.is_some(), span);
        Ok(column.map_or(value.clone(), |column| second_coefficient(value, column, span)))
    }
}

pub(super) fn second_coefficient(of: Expr, power: Expr, span: &Span) -> Expr {
    Kind::Along(Along::Coefficient, of, power).at(span)
}

/// A series at a value of its variable.
pub(super) fn substitute(series: Expr, value: Expr, span: &Span) -> Expr {
    match value.kind {
        _ if !series.is_series => series,
        Kind::Variable(X) => series.kind.clone().at(span),
        Kind::Integer(0) if series.indices == 0 => coefficient(series, value, false, span),
        _ => Kind::Substitute(X, series, value).at(span),
    }
}
