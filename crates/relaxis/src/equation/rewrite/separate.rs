//! Writes the body of a sum over k as a few products f(n) · u(k) · v(n − s·k).

use crate::equation::builtins::{Builtin, Meaning};
use crate::equation::form::*;

/// The most products that one body is multiplied out into.
const MAX_PARTS: usize = 12;

/// One product f · u · v.
pub(super) struct Part {
    /// The factors without k.
    pub outer: Expr,
    /// The factors in k alone.
    pub left: Expr,
    /// The factors in n − s·k, if there are any.
    pub right: Option<(Expr, Lag)>,
}

/// The combination n − stride · k, where n is the index in `slot`.
#[derive(Clone, Copy, PartialEq, Eq)]
pub(super) struct Lag {
    pub slot: usize,
    pub stride: i64,
}

#[derive(Clone, Default)]
struct Factors {
    outer: Vec<Operand>,
    left: Vec<Operand>,
    right: Vec<Operand>,
    lag: Option<Lag>,
}

struct Separator {
    slot: usize,
    /// Whether binomials and powers may be split, though their pieces are far larger than they are.
    splits_weights: bool,
}

/// The products whose sum is the body, if there are such.
pub(super) fn separate(fold: &Fold, splits_weights: bool) -> Option<Vec<Part>> {
    let separator = Separator { slot: fold.slot, splits_weights };
    let mut parts = vec![Factors::default()];
    separator.multiply(&mut parts, &fold.body, 1)?;
    let join = |factors| product(factors, &fold.body.span);
    let part = |f: Factors| Part {
        outer: join(f.outer),
        left: join(f.left),
        right: f.lag.map(|lag| (join(f.right), lag)),
    };
    Some(parts.into_iter().map(part).collect())
}

impl Separator {
    /// The one lag through which an expression depends on the indices. It must use some.
    fn lag(&self, node: &Node) -> Option<Lag> {
        let of_linear = |form: Affine| {
            let mut others = form
                .slopes
                .iter()
                .enumerate()
                .filter(|&(slot, &slope)| slot != self.slot && slope != 0);
            let ((slot, &slope), own) = (others.next()?, form.slopes[self.slot]);
            (others.next().is_none() && own % slope == 0 && own / slope < 0)
                .then(|| Lag { slot, stride: -own / slope })
        };
        let mut lags = Vec::new();
        let mut children = node.kind.children();
        match (&node.kind, Affine::of(node)) {
            (_, Some(form)) => return of_linear(form),
            (Kind::Fold(_), _) => return None,
            (Kind::Add(terms), _) => {
                let mut form = Affine::default();
                children.clear();
                for term in terms {
                    match Affine::of(&term.expr) {
                        Some(other) => {
                            form = form.plus(&other, if term.inverted { -1 } else { 1 })?
                        }
                        None => children.push(&term.expr),
                    }
                }
                lags.extend(form.as_constant().is_none().then(|| of_linear(form)));
            }
            _ => {}
        }
        lags.extend(
            children.into_iter().filter(|child| child.indices != 0).map(|child| self.lag(child)),
        );
        lags.iter().all(|lag| *lag == lags[0]).then(|| *lags.first()?)?
    }

    /// Multiplies each part by `expr` to a power.
    fn multiply(&self, parts: &mut Vec<Factors>, expr: &Expr, power: i64) -> Option<()> {
        let at = |kind: Kind| kind.at(&expr.span);
        let factor = || Operand {
            inverted: power < 0,
            expr: if power.abs() == 1 {
                expr.clone()
            } else {
                at(Kind::Power(expr.clone(), at(Kind::Integer(power.abs()))))
            },
        };
        if !expr.uses(self.slot) {
            parts.iter_mut().for_each(|part| part.outer.push(factor()));
            return Some(());
        }
        if expr.indices == 1 << self.slot {
            parts.iter_mut().for_each(|part| part.left.push(factor()));
            return Some(());
        }
        if let Some(lag) = self.lag(expr)
            && parts.iter().all(|part| part.lag.is_none_or(|own| own == lag))
        {
            for part in parts {
                part.right.push(factor());
                part.lag = Some(lag);
            }
            return Some(());
        }
        match &expr.kind {
            Kind::Multiply(factors) => factors.iter().try_for_each(|f| {
                self.multiply(parts, &f.expr, if f.inverted { -power } else { power })
            }),
            Kind::Add(terms) if (1..=2).contains(&power) => {
                let mut sum = Vec::new();
                for term in terms {
                    let mut copies = parts.clone();
                    self.multiply(
                        &mut copies,
                        &at(Kind::Integer(if term.inverted { -1 } else { 1 })),
                        1,
                    )?;
                    self.multiply(&mut copies, &term.expr, 1)?;
                    sum.extend(copies);
                    (sum.len() <= MAX_PARTS).then_some(())?;
                }
                *parts = sum;
                if power == 2 { self.multiply(parts, expr, 1) } else { Some(()) }
            }
            Kind::Power(base, exponent) => {
                let mut form = Affine::of(exponent)?;
                if let Some(count) = form.as_constant() {
                    return self.multiply(
                        parts,
                        base,
                        Some(power * count).filter(|p| (1..=1024).contains(&p.abs()))?,
                    );
                }
                let is_sign = Affine::of(base).and_then(|base| base.as_constant()) == Some(-1);
                (base.indices == 0 && (self.splits_weights || is_sign)).then_some(())?;
                let own = Affine::new(self.slot, std::mem::take(&mut form.slopes[self.slot]), 0);
                [own, form].into_iter().try_for_each(|form| {
                    self.multiply(
                        parts,
                        &at(Kind::Power(base.clone(), form.to_expr(&expr.span))),
                        power,
                    )
                })
            }
            Kind::Call(Builtin { meaning: Meaning::Binomial, .. }, arguments)
                if self.splits_weights =>
            {
                let (n, k) = (Affine::of(&arguments[0])?, Affine::of(&arguments[1])?);
                (power > 0).then_some(())?;
                let pieces = [
                    ("factorial", n),
                    ("inverse_factorial", k),
                    ("inverse_factorial", n.plus(&k, -1)?),
                ];
                pieces.into_iter().try_for_each(|(function, form)| {
                    self.multiply(
                        parts,
                        &call(function, [form.to_expr(&expr.span)], &expr.span),
                        power,
                    )
                })
            }
            _ => None,
        }
    }
}
