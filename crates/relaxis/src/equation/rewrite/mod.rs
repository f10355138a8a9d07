//! Typed form to typed form: the rules that make a problem quick. None changes what it means, and
//! each can be switched off.

mod convolution;
mod diagonal;
mod divisors;
mod geometric;
mod nested;
mod quadratic;
mod separate;
mod sieve;

pub(crate) use convolution::replace;

use super::form::*;

/// Declares the rewrites, and lists them for the tests.
macro_rules! rewrites {
    ($($(#[$doc:meta])* $name:ident,)*) => {
        #[derive(Clone, Copy, Debug, PartialEq, Eq)]
        pub(crate) enum Rewrite {
            $($(#[$doc])* $name,)*
        }

        #[cfg(test)]
        pub(crate) const ALL: &[Rewrite] = &[$(Rewrite::$name),*];
    };
}

rewrites! {
    /// `(1 − B^m)/(1 − B^d)` is a sum of powers of B.
    GeometricQuotients,
    /// A series without the index goes in front of an infinite sum.
    ConstantFactors,
    /// Terms w·x^s·F(r·x^m) of a sum of series share one F.
    Sieves,
    /// Σ u(k) is a coefficient of U/(1 − x).
    PrefixSums,
    /// Σ C(n, k)·u(k)·v(n − k) is a coefficient of a product that needs no division.
    BinomialProducts,
    /// Σ u(k)·v(n − s·k) is a coefficient of U·V.
    Convolutions,
    /// Σ u(k)·u(n − k) up to n/2 is half a coefficient of U².
    HalfSquares,
    /// Binomials and powers are split between u and v, though the pieces are far larger than they.
    SplitWeights,
    /// Any other part of a convolution is a scalar product of coefficients.
    ScalarProducts,
    /// A sum inside a sum is a factor of a convolution, and an inequality is a bound.
    NestedSums,
    /// c^(k·(n − k)) and its kind are split between u and v.
    QuadraticWeights,
    /// A sum over the divisors of n is a coefficient of a sieve.
    DivisorSums,
    /// `[x^(s·n + c)] h·f^n` is a coefficient of one series, by Lagrange's inversion.
    Diagonals,

    // These leave the form as it is, and choose a method in `lower` or `run`.
    /// A long finite product, or sum of fractions, is joined by halves.
    ProductTrees,
    /// A long polynomial at x + c is a Taylor shift.
    TaylorShifts,
    /// A high power of an unknown series goes through its logarithm.
    HighPowers,
    /// Far terms of a rational series are found by halving the index.
    FarTerms,
    /// Far terms of a closed form are found without those before them.
    SingleTerms,
    /// A short recurrence keeps only its last terms.
    ShortRecurrences,
}

/// The rewrites that are on.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub(crate) struct Rewrites(u32);

impl Rewrite {
    /// Those that turn a sum of numbers into coefficients.
    pub const SHORTCUTS: &[Self] = &[
        Self::PrefixSums,
        Self::BinomialProducts,
        Self::Convolutions,
        Self::HalfSquares,
        Self::ScalarProducts,
        Self::DivisorSums,
        Self::Diagonals,
    ];
}

impl Default for Rewrites {
    fn default() -> Self {
        Self(u32::MAX)
    }
}

impl Rewrites {
    pub fn without(self, rewrites: &[Rewrite]) -> Self {
        Self(rewrites.iter().fold(self.0, |bits, &rewrite| bits & !(1 << rewrite as u8)))
    }

    pub fn has(self, rewrite: Rewrite) -> bool {
        self.0 >> rewrite as u8 & 1 == 1
    }

    pub fn apply(self, model: &Model) -> Model {
        let mut model = model.clone();
        if self.has(Rewrite::Diagonals) {
            diagonal::shortcuts(&mut model);
        }
        let bare =
            if let Subject::Expression(expr) = &mut model.subject { Some(expr) } else { None };
        let sides = model
            .equations
            .iter_mut()
            .flat_map(|equation| [&mut equation.left, &mut equation.right]);
        sides.chain(bare).for_each(|expr| *expr = self.expression(expr, None));
        for rule in
            model.rules.iter_mut().filter(|rule| model.names[rule.name].role == Role::Sequence)
        {
            let target = (rule.stride == 1).then_some((rule.name, rule.offset));
            [&mut rule.left, &mut rule.right]
                .into_iter()
                .for_each(|side| *side = self.expression(side, target));
        }
        model
    }

    /// `target` is the sequence and offset of the term that the expression is a rule for.
    fn expression(self, expr: &Expr, target: Option<(NameId, i64)>) -> Expr {
        if expr.depth < 3 && !matches!(expr.kind, Kind::Fold(_)) {
            return expr.clone();
        }
        let sieved = || divisors::shortcut(expr, target).filter(|_| self.has(Rewrite::DivisorSums));
        if let Some(mut shortcut) = convolution::shortcut(expr, self, target).or_else(sieved) {
            shortcut.fast = self.expression(&shortcut.fast, None);
            return Kind::Shortcut(shortcut).at(&expr.span);
        }
        let target = target.filter(|_| !expr.is_series);
        let expr = expr.map(&mut |child| self.expression(child, target));
        match &expr.kind {
            Kind::Multiply(factors) if self.has(Rewrite::GeometricQuotients) => {
                geometric::cancel(factors, &expr).unwrap_or(expr)
            }
            Kind::Fold(fold) if expr.is_series => {
                let (mut outside, mut fold) = (Vec::new(), fold.clone());
                if self.has(Rewrite::ConstantFactors)
                    && !fold.is_product
                    && matches!(fold.extent, Extent::Endless(..))
                {
                    let is_outside =
                        |factor: &Operand| factor.expr.is_series && !factor.expr.uses(fold.slot);
                    let inside;
                    (outside, inside) = factors(&fold.body).into_iter().partition(is_outside);
                    if inside.iter().all(|factor: &Operand| !factor.expr.is_series) {
                        return expr;
                    } else if !outside.is_empty() {
                        fold.body = product(inside, &fold.body.span);
                    }
                }
                if self.has(Rewrite::DivisorSums)
                    && !fold.is_product
                    && matches!(fold.extent, Extent::Endless(..))
                {
                    fold.body = divisors::weights(&fold, &|fast| self.expression(fast, None))
                        .unwrap_or(fold.body);
                }
                fold.patterns = self.has(Rewrite::Sieves).then(|| sieve::patterns(&fold)).flatten();
                outside.insert(0, Operand::plain(Kind::Fold(fold).at(&expr.span)));
                product(outside, &expr.span)
            }
            _ => expr,
        }
    }
}
