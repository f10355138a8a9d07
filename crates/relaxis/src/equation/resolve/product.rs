//! Products, powers and calls.
//!
//! Whether `f(1-x)^2` is one factor or two depends on what f is, so a tree first becomes a flat list
//! of factors. Functions without brackets then take their arguments from it.

use super::expression::Resolver;
use crate::Result;
use crate::equation::builtins::{Builtin, Meaning};
use crate::equation::form::*;
use crate::equation::parse::{Syntax, Tree, ellipsis};
use crate::equation::{Span, ambiguous, syntax_error};
use crate::series::Elementary;

/// What stands before a factor.
#[derive(Clone, Copy, PartialEq, Eq)]
pub(super) enum Joint {
    Times,
    Over,
    Quotient,
    Mod,
    Beside,
}

pub(super) struct Factor<'t> {
    pub joint: Joint,
    /// The value; or for a function without its argument, the power that it is raised to.
    pub value: Expr,
    pub function: Option<&'static Builtin>,
    /// The tree of the value, or of its base if it is raised, and that of the exponent.
    pub base: &'t Tree<'t>,
    pub exponent: Option<&'t Tree<'t>>,
}

impl<'t> Factor<'t> {
    pub fn new(joint: Joint, value: Expr, base: &'t Tree<'t>) -> Self {
        Self { joint, value, function: None, base, exponent: None }
    }

    fn is_group(&self) -> bool {
        matches!(self.base.syntax, Syntax::Group(_))
    }

    fn is_operator(&self) -> bool {
        matches!(self.base.syntax, Syntax::Fold { .. } | Syntax::Integral)
    }

    fn is_function(&self) -> bool {
        let is_call = self.base.called().is_some_and(|call| Builtin::reserved(call.0).is_some());
        self.function.is_some() || is_call || self.is_operator()
    }
}

/// From the start of one expression to the end of another.
fn across(first: &Expr, last: &Expr) -> Span {
    first.span.start..last.span.end.max(first.span.end)
}

impl<'t> Resolver<'t, '_> {
    /// A term of a sum, with its first factor negated if that is asked for.
    pub fn product(&mut self, tree: &'t Tree<'t>, is_negative: bool) -> Result<Expr> {
        let mut factors = Vec::new();
        self.flatten(tree, Joint::Times, &mut factors)?;
        let mut factors = self.apply_functions(factors)?;
        if is_negative {
            factors[0].value = negative(factors[0].value.clone(), &factors[0].value.span);
        }
        self.multiply(factors, &self.place(tree))
    }

    /// Appends the factors of a tree.
    fn flatten(
        &mut self,
        tree: &'t Tree<'t>,
        joint: Joint,
        out: &mut Vec<Factor<'t>>,
    ) -> Result<()> {
        let (first, span) = (out.len(), &self.place(tree));
        let mut inner =
            |this: &mut Self, part, joint| this.deeper(part, |this| this.flatten(part, joint, out));
        match tree.parts() {
            (Syntax::Product, factors) if first == 0 && joint == Joint::Times => {
                for factor in factors {
                    let (joint, factor) = match factor.parts() {
                        (Syntax::Over, [factor]) => (Joint::Over, factor),
                        (Syntax::Quotient, [factor]) => (Joint::Quotient, factor),
                        (Syntax::Mod, [factor]) => (Joint::Mod, factor),
                        (Syntax::Beside, [factor]) => (Joint::Beside, factor),
                        _ => (Joint::Times, factor),
                    };
                    self.flatten(factor, joint, out)?;
                }
            }
            (Syntax::Minus, [operand]) => {
                inner(self, operand, joint)?;
                let value = self.valued(&out[first])?;
                out[first] = Factor::new(
                    joint,
                    negative(value.clone(), &(span.start..value.span.end)),
                    tree,
                );
            }
            (Syntax::Power, [base, exponent]) => {
                inner(self, base, joint)?;
                let mut above = Vec::new();
                self.deeper(exponent, |this| this.flatten(exponent, Joint::Beside, &mut above))?;
                let power = above.remove(0);
                let last = out.len() - 1;
                self.raise(&mut out[last], &power)?;
                out.extend(above);
            }
            (Syntax::Postfix(_) | Syntax::Derivative, [operand, rest @ ..]) => {
                inner(self, operand, joint)?;
                let last = out.len() - 1;
                let value = self.valued(&out[last])?;
                let span = &(value.span.start.min(span.end)..span.end);
                let value = match (&tree.syntax, rest) {
                    (Syntax::Postfix(name), _) => {
                        self.builtin(Builtin::find(name), vec![value], span)?
                    }
                    (_, [order, variable]) if self.is_second(variable) => {
                        Kind::Along(Along::Derivative, value, self.number(order)?).at(span)
                    }
                    (_, [order, variable]) => {
                        self.require_variable(variable)?;
                        derivative(value, self.number(order)?, span)
                    }
                    _ => value,
                };
                out[last] = Factor::new(out[last].joint, self.checked(value)?, tree);
            }
            (Syntax::Call, [head, group]) => match self.call(tree, head, group)? {
                Some(value) => out.push(Factor::new(joint, self.checked(value)?, tree)),
                None => {
                    inner(self, head, joint)?;
                    self.flatten(group, Joint::Beside, out)?;
                }
            },
            (Syntax::Dots, _) if first == 0 => return Err(ellipsis(span.clone())),
            (Syntax::Dots, _) => out.push(Factor::new(joint, integer(1, span), tree)),
            (Syntax::Name(word), _) => out.push(
                match self.function(word).filter(|f| !f.yields || f.name().starts_with("ramanujan"))
                {
                    Some(function) => Factor {
                        function: Some(function),
                        ..Factor::new(joint, integer(1, span), tree)
                    },
                    None => Factor::new(joint, self.name(word, span)?, tree),
                },
            ),
            (Syntax::Fold { .. }, _) => self.fold(tree, joint, out)?,
            _ => {
                let value = self.primary(tree)?;
                out.push(Factor::new(joint, self.checked(value)?, tree));
            }
        }
        Ok(())
    }

    /// The value of a factor, which a function without its argument lacks.
    fn valued(&self, factor: &Factor) -> Result<Expr> {
        if factor.base.syntax == Syntax::Dots {
            return Err(ellipsis(self.place(factor.base)));
        }
        let Some(function) = factor.function else { return Ok(factor.value.clone()) };
        let message = format!("expected an argument, as in {}(x)", function.name());
        Err(syntax_error(message, self.place(factor.base)))
    }

    fn raise(&mut self, base: &mut Factor<'t>, power: &Factor<'t>) -> Result<()> {
        let exponent = self.valued(power)?;
        let span = &across(&base.value, &exponent);
        let is_e = base.base.name().is_some()
            && base.value.size == 2
            && matches!(base.value.call(), Some((Meaning::Elementary(Elementary::Exp), [one])) if matches!(one.kind, Kind::Integer(1)));
        let value = if base.function.is_some() {
            if Affine::of(&exponent).is_some_and(|power| power.constant < 0) {
                return Err(ambiguous("1/f(x)", "the inverse function by name", span.clone()));
            }
            exponent
        } else if is_e {
            call("exp", [exponent], span)
        } else if self.is_derivative(base, power.base) {
            derivative(base.value.clone(), exponent, span)
        } else {
            Kind::Power(base.value.clone(), exponent).at(span)
        };
        (base.value, base.exponent) = (self.checked(value)?, Some(power.base));
        Ok(())
    }

    /// Whether a power is `y^(4)` for the fourth derivative: in TeX's double brackets, or where the
    /// initial values go up to the third.
    fn is_derivative(&self, base: &Factor, exponent: &Tree) -> bool {
        let (Some(name), Kind::Series(_), Some(order)) =
            (base.base.name(), &base.value.kind, exponent.bare().literal())
        else {
            return false;
        };
        let is_round = |tree: &Tree| tree.syntax == Syntax::Group('(');
        if order < 1 || !exponent.any(&is_round) {
            return false;
        }
        let is_given = order > 1 && self.lexicon.orders.get(name) == Some(&(order - 1));
        let is_derivative = is_given || !is_round(exponent) && name.chars().all(char::is_lowercase);
        if !is_derivative {
            let span = base.base.span.start..exponent.span.end;
            self.doubt(
                &span,
                &format!("the power {name}^{order}"),
                &format!("diff({name}, x, {order})"),
            );
        }
        is_derivative
    }

    /// Gives their arguments to `sin 2x`, `sin^2(x)`, `A^2(x)` and `y^(4)(0)`.
    fn apply_functions(&mut self, factors: Vec<Factor<'t>>) -> Result<Vec<Factor<'t>>> {
        // The factors to the right, nearest last, each with whether it is a function applied here.
        let mut done: Vec<(Factor, bool)> = Vec::with_capacity(factors.len());
        for mut factor in factors.into_iter().rev() {
            let Some(function) = factor.function.take() else {
                if let Some((next, _)) = done.last()
                    && let Some(value) = self.applied_power(&factor, next)?
                {
                    factor = Factor::new(factor.joint, value, factor.base);
                    done.pop();
                }
                done.push((factor, false));
                continue;
            };
            // The argument is one group, or runs up to the next group or function, or a gap after a series.
            let mut taken: Vec<Factor> = Vec::new();
            while let Some((next, _)) = done.pop_if(|(next, is_applied)| {
                let is_new = *is_applied || next.is_function() || next.is_group();
                let ends = |last: &Factor| {
                    last.value.is_series && last.value.span.end < next.value.span.start
                };
                next.joint == Joint::Beside
                    && taken.first().is_none_or(|first| !first.is_group() && !is_new)
                    && !taken.last().is_some_and(ends)
            }) {
                taken.push(next);
            }
            let Some(last) = taken.last() else {
                return self.valued(&Factor { function: Some(function), ..factor }).map(|_| vec![]);
            };
            let span = &(self.place(factor.base).start..last.value.span.end);
            let is_divided = done.last().is_some_and(|(next, is_applied)| {
                next.joint == Joint::Over && !is_applied && !next.is_function()
            });
            let is_root = matches!(function.name(), "sqrt" | "cbrt");
            if !last.is_group() && (is_divided || is_root && taken.len() > 1)
                || last.is_group() && last.exponent.is_some()
            {
                return Err(ambiguous("f(a*b)", "f(a)*b, with brackets", span.clone()));
            }
            // Nobody writes the root or logarithm of 1.
            if !last.is_group()
                && taken.len() == 1
                && last.base.literal() == Some(1)
                && !self.trailing.is_empty()
                && self.shared.text.as_bytes().get(span.end) != Some(&b'}')
            {
                return Err(ambiguous("f(1 + a)", "f(1) + a", span.clone()));
            }
            let argument =
                product(taken.into_iter().map(|part| Operand::plain(part.value)).collect(), span);
            let mut value = self.builtin(Some(function), vec![argument], span)?;
            if factor.exponent.is_some() {
                value = Kind::Power(value, factor.value).at(span);
            }
            done.push((Factor::new(factor.joint, self.checked(value)?, factor.base), true));
        }
        Ok(done.into_iter().rev().map(|found| found.0).collect())
    }

    /// The value of `A^2(x)` or `y^(4)(x)`, if two factors are that.
    fn applied_power(&mut self, factor: &Factor<'t>, next: &Factor<'t>) -> Result<Option<Expr>> {
        let (Some(name), Some(exponent), Joint::Beside, true, None) =
            (factor.base.name(), factor.exponent, next.joint, next.is_group(), next.exponent)
        else {
            return Ok(None);
        };
        let span = &across(&factor.value, &next.value);
        let is_applied =
            matches!(next.value.kind, Kind::Variable(_)) || self.lexicon.applied.contains(name);
        let at =
            |series: &Expr| super::expression::substitute(series.clone(), next.value.clone(), span);
        match &factor.value.kind {
            Kind::Derivative(..) if is_applied || !next.value.is_series => {
                Ok(Some(at(&factor.value)))
            }
            Kind::Power(series, power)
                if (matches!(series.kind, Kind::Series(_))
                    || series.is_series && self.is_parameter(name))
                    && is_applied
                    && next.base.span.start <= exponent.span.end =>
            {
                let is_plain = !exponent
                    .any(&|tree| matches!(tree.syntax, Syntax::Group('(') | Syntax::Minus));
                if !is_plain {
                    let other = "a derivative or reversion by name";
                    return Err(ambiguous(&format!("{name}(x)^k"), other, span.clone()));
                }
                Ok(Some(Kind::Power(at(series), power.clone()).at(span)))
            }
            _ => Ok(None),
        }
    }

    /// Refuses two factors side by side that some would read otherwise than others.
    fn check_neighbours(
        &self,
        before: Option<&Factor>,
        left: &Factor,
        right: &Factor,
    ) -> Result<()> {
        let span = across(&left.value, &right.value);
        let gap =
            self.shared.text.get(left.value.span.end..right.value.span.start).unwrap_or_default();
        let is_literal = |factor: &Factor| matches!(factor.value.kind, Kind::Integer(_));
        let is_tight = gap.is_empty() || gap == "/";
        let exponent = left.exponent.filter(|_| is_tight && !left.is_function());
        if right.joint == Joint::Over {
            // Nobody writes a power of 1.
            let is_one = exponent.and_then(Tree::literal).is_some_and(|power| power.abs() == 1);
            if is_one && right.base.literal().is_some() {
                return Err(ambiguous("a^(1/2)", "a/2", span));
            }
            let is_loose = |tree: &Tree| matches!(tree.syntax, Syntax::Minus | Syntax::Power);
            if left.base.name() == Some("e") && exponent.is_some_and(is_loose) {
                self.doubt(&span, "(e^a)/b", "e^(a/b)");
            }
        }
        if right.joint != Joint::Beside {
            return Ok(());
        }
        let is_fraction = before.is_some_and(is_literal) && is_literal(left) && !is_tight;
        if matches!(left.joint, Joint::Over | Joint::Quotient)
            && !is_fraction
            && !right.is_operator()
        {
            return Err(ambiguous("(a/b)*c", "a/(b*c)", span));
        }
        let after = self.shared.text.get(span.end..).unwrap_or_default().trim_start_matches(' ');
        let is_label = matches!(right.base.parts(), (Syntax::Group('(' | '['), [only]) if matches!(only.syntax, Syntax::Number(_)))
            && (right.base.bare().literal().is_some()
                || after.is_empty()
                || after.starts_with(['\n', '\r', ';', ',', '.']));
        if is_label && right.exponent.is_none() && !is_tight {
            return Err(ambiguous("a*2 for a product", "an equation without its number", span));
        }
        let (Some(exponent), Some(next)) = (exponent, right.base.name()) else { return Ok(()) };
        let is_e = matches!(left.value.kind, Kind::Call(..)) && left.base.name().is_some();
        if exponent.literal().is_some() && (is_e || matches!(right.value.kind, Kind::Index(_))) {
            return Err(ambiguous("a^(2*b)", "a^2*b", span));
        }
        if exponent.leftmost().name().is_some()
            && !matches!(exponent.syntax, Syntax::Group(_))
            && !self.shared.text.contains('\\')
        {
            let power = self.shared.quote(&left.value.span);
            self.doubt(
                &span,
                &format!("({power})*{next}"),
                "a power with all of it in the exponent",
            );
        }
        Ok(())
    }

    fn multiply(&mut self, factors: Vec<Factor<'t>>, span: &Span) -> Result<Expr> {
        for i in 1..factors.len() {
            self.check_neighbours(
                i.checked_sub(2).map(|i| &factors[i]),
                &factors[i - 1],
                &factors[i],
            )?;
        }
        let (mut operands, mut rest) = (Vec::new(), factors.into_iter().peekable());
        let mut dots = Vec::new();
        while let Some(Factor { joint, value, base, exponent, .. }) = rest.next() {
            if base.syntax == Syntax::Dots {
                // Only a plain factor can be left out.
                let gap = if exponent.is_none() { operands.len() } else { 0 };
                dots.push((gap, joint == Joint::Over, value.span.clone()));
                continue;
            } else if joint != Joint::Mod && joint != Joint::Quotient {
                operands.push(Operand { inverted: joint == Joint::Over, expr: value });
                continue;
            }
            // The modulus of `a mod 2n` is 2n.
            let mut modulus = vec![Operand::plain(value)];
            while let Some(next) = rest.next_if(|next| next.joint == Joint::Beside) {
                modulus.push(Operand::plain(next.value));
            }
            let own = &(span.start..modulus[modulus.len() - 1].expr.span.end);
            if joint == Joint::Mod && rest.peek().is_some_and(|next| next.joint != Joint::Mod) {
                self.doubt(span, "(a mod m)*c", "a mod (m*c)");
            }
            let arguments = vec![
                product(self.fill_in(operands, &std::mem::take(&mut dots), true)?, own),
                product(modulus, own),
            ];
            let function = Builtin::find(if joint == Joint::Mod { "mod" } else { "Quotient" });
            let value = self.builtin(function, arguments, own)?;
            operands = vec![Operand::plain(self.checked(value)?)];
        }
        let operands = self.fill_in(operands, &dots, true)?;
        let end = operands.iter().map(|operand| operand.expr.span.end).max().unwrap_or(span.end);
        self.checked(product(operands, &(span.start..end.max(span.end))))
    }
}

/// A derivative of a derivative is one of a higher order.
fn derivative(series: Expr, order: Expr, span: &Span) -> Expr {
    match (&series.kind, &order.kind) {
        (Kind::Derivative(_, inner, first), &Kind::Integer(more @ 0..1000))
            if matches!(first.kind, Kind::Integer(0..1000)) =>
        {
            Kind::Derivative(X, inner.clone(), plus(first, more))
        }
        _ => Kind::Derivative(X, series, order),
    }
    .at(span)
}
