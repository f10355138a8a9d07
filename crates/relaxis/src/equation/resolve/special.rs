//! The built-in functions whose arguments are not plain: lists, nomes, and series where numbers may be.

use super::expression::{Resolver, substitute};
use super::range::rounded;
use super::restate::rename;
use crate::Result;
use crate::equation::builtins::{Builtin, Meaning};
use crate::equation::form::Affine;
use crate::equation::form::*;
use crate::equation::parse::{Statement, Syntax, Tree};
use crate::equation::{Note, Span, syntax_error, unsupported};

/// Gives a model, and whether it has a root of x that does not cancel.
type Read<'a> = &'a dyn Fn(&[Statement]) -> Result<(Model, bool)>;

/// The meaning of a text that may have `eta`. That is Dedekind's if its roots of the variable cancel, and
/// either the text has other roots that need them, or it is in q and not for PARI.
pub(super) fn with_eta(
    mut statements: Vec<Statement>,
    inputs: &[String],
    is_announced: bool,
    read: Read,
) -> Result<Model> {
    let (mut model, has_root) = read(&statements)?;
    let is_named =
        |word: &&str| model.names.iter().any(|name| name.text.eq_ignore_ascii_case(word));
    let words =
        ["eta", "Eta", "η"].into_iter().filter(|word| !is_named(word) && model.text.contains(word));
    let places = words.filter_map(|word| rename(&mut statements, inputs, word, "dedekind_eta"));
    let Some(span) = places.min_by_key(|span| span.start) else { return Ok(model) };
    let variable = model.variables.first().cloned().unwrap_or("x".into());
    let is_pari = ["O(", "Vec(", "polcoef"].iter().any(|sign| model.text.contains(sign));
    let [plain, whole] = [
        format!("the product of 1 - {variable}^k"),
        format!("`dedekind_eta`, which has the factor {variable}^(1/24)"),
    ];
    let mut message = format!("`eta` is read as {plain}, not as {whole} too");
    if let (Ok((dedekind, false)), true) =
        (read(&statements), has_root || variable == "q" && !is_pari)
    {
        if has_root || is_announced {
            return Ok(dedekind);
        }
        (model, message) = (dedekind, format!("`eta` is read as {whole}, not as {plain} alone"));
    }
    model.warnings.push(Note::reading(message, &span));
    Ok(model)
}

/// The lengths of the lists in a name such as `2F1` or `Hypergeometric2F1`.
pub(super) fn list_lengths(word: &str) -> Option<[usize; 2]> {
    match word.trim_start_matches("Hypergeometric").as_bytes() {
        [p @ b'0'..=b'9', b'F', q @ b'0'..=b'9'] => {
            Some([p, q].map(|digit| usize::from(digit - b'0')))
        }
        _ => None,
    }
}

impl<'t> Resolver<'t, '_> {
    /// The call of a built-in function by this spelling.
    pub fn call_builtin(
        &mut self,
        mut function: &'static Builtin,
        word: &str,
        group: &'t Tree<'t>,
        span: &Span,
    ) -> Result<Expr> {
        if let Meaning::Hypergeometric = function.meaning {
            return self.hypergeometric(list_lengths(word), &group.children, span);
        }
        let mut arguments = self.arguments(group)?;
        let is_theta = function.name().starts_with("theta");
        match (function.meaning, function.name(), &arguments[..]) {
            (Meaning::Nome(_), _, [zero, _])
                if is_theta && matches!(zero.kind, Kind::Integer(0)) =>
            {
                _ = arguments.remove(0)
            }
            (Meaning::Nome(_), _, [nome])
                if self.site.is_none() && !matches!(self.variable, Some("x" | "q")) =>
            {
                let is_multiple =
                    factors(nome).iter().any(|own| matches!(own.expr.kind, Kind::Integer(2..)));
                if is_multiple || !nome.is_series {
                    return Err(unsupported(
                        "this function takes the nome q, not its logarithm: for 2z write q^2",
                        span,
                    ));
                }
            }
            (_, name @ ("EllipticK" | "EllipticE"), [argument]) => {
                if group.syntax == Syntax::Group('[') {
                    function =
                        Builtin::find(&name.replace("Elliptic", "elliptic_")).unwrap_or(function);
                } else if !gather_powers(argument).1 {
                    self.doubt(
                        span,
                        "a function of the modulus k",
                        "one of k^2, which takes square brackets",
                    );
                }
            }
            _ => {}
        }
        self.builtin(Some(function), arguments, span)
    }

    fn hypergeometric(
        &mut self,
        lengths: Option<[usize; 2]>,
        arguments: &'t [Tree<'t>],
        span: &Span,
    ) -> Result<Expr> {
        let list = |tree: &'t Tree<'t>| match tree.syntax {
            Syntax::Group(_) => &tree.children[..],
            _ => std::slice::from_ref(tree),
        };
        let (upper, lower, z) = match (lengths, arguments) {
            (Some([p, q]), [lists @ .., z])
                if lists.len() == p + q && lists.iter().all(|own| list(own).len() == 1) =>
            {
                (&lists[..p], &lists[p..], z)
            }
            (_, [a, b, z]) if lengths.is_none_or(|own| own == [list(a).len(), list(b).len()]) => {
                (list(a), list(b), z)
            }
            _ => {
                return Err(syntax_error(
                    "expected two lists and an argument, as in hypergeom([a, b], [c], x)",
                    span.clone(),
                ));
            }
        };
        let [upper, lower] = [upper, lower]
            .map(|own| own.iter().map(|tree| self.number(tree)).collect::<Result<Vec<_>>>());
        let (upper, lower, z, outer) =
            (upper?, lower?, self.expression(z)?, (self.slots, self.scope.len()));
        let [k, j] = [self.bind("", span)?, self.bind("", span)?];
        self.slots = outer.0;
        self.scope.truncate(outer.1);
        let (zero, one, index) =
            (integer(0, span), integer(1, span), |slot| Kind::Index(slot).at(span));
        let rising =
            |a: &Expr| sum(vec![Operand::plain(a.clone()), Operand::plain(index(j))], span);
        let ratio = upper
            .iter()
            .map(rising)
            .map(Operand::plain)
            .chain(lower.iter().chain([&one]).map(rising).map(Operand::inverse));
        let weight = Fold {
            is_product: true,
            ..Fold::sum(
                j,
                Extent::Between(zero.clone(), plus(&index(k), -1)),
                product(ratio.collect(), span),
            )
        };
        let series = |extent, z: &Expr| {
            Kind::Fold(Fold::sum(
                k,
                extent,
                times(&Kind::Fold(weight.clone()).at(span), &power(z, &index(k))),
            ))
            .at(span)
        };
        let whole = Extent::Endless(zero.clone(), 1);
        if z.is_series {
            let ends =
                upper.iter().filter_map(|a| Affine::of(a)?.as_constant()).filter(|&a| a <= 0);
            let extent = ends.max().map_or(whole, |a| Extent::Between(zero, integer(-a, span)));
            return Ok(substitute(series(extent, &Kind::Variable(X).at(span)), z, span));
        }
        // It ends where an upper number is an integer that is not positive.
        Ok(upper.iter().rfold(series(whole, &z), |rest, a| {
            let is_whole = Kind::Compare(
                Comparison::Equal,
                call("mod", [a.clone(), one.clone()], span),
                zero.clone(),
            );
            let tests = [Kind::Compare(Comparison::AtMost, a.clone(), zero.clone()), is_whole]
                .map(|test| test.at(span));
            let ended = series(
                Extent::Between(zero.clone(), rounded(negative(a.clone(), span), "floor")),
                &z,
            );
            Kind::If(joined(true, &tests, span), ended, rest).at(span)
        }))
    }
}
