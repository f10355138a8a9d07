//! The calls of algebra systems, and TeX's `cases`, that are notations for something else.

use super::binder::fold_arguments;
use super::expression::Parser;
use super::token::{Tokens, split};
use super::tree::{Syntax, Tree};
use super::words::{DERIVATIVES, INTEGRALS};
use crate::Result;
use crate::equation::syntax_error;

/// Calls that only say how their first argument is to be shown.
const DISPLAYS: &[&str] = &["series", "taylor", "Ser", "Vec", "CoefficientList", "Normal"];

const COEFFICIENTS: &[&str] = &["coeff", "Coefficient", "SeriesCoefficient", "polcoeff", "polcoef"];

/// The x^n that `x, n`, `{x, 0, n}` or `n` alone stands for after a series.
fn monomial<'a>(place: &[Tree<'a>]) -> Option<Tree<'a>> {
    let parts = match place {
        [only] => match only.parts() {
            (Syntax::Group('{'), [x, at, n]) if at.literal() == Some(0) => [x.clone(), n.clone()],
            (Syntax::Group('{') | Syntax::Power, _) => return None,
            _ => [Syntax::Name("x").of([], only.span.clone()), only.clone()],
        },
        [x, n] => [x.clone(), n.clone()],
        _ => return None,
    };
    let is_variable =
        parts[0].is_any(&["x", "z", "t", "q"]) && !parts[1].is_any(&["x", "z", "t", "q"]);
    is_variable.then(|| Syntax::Power.over(parts))
}

/// The order and variable of each step of `x, x`, `x, 2`, `x$2`, `{x, 2}` or `(x, 2)`.
fn steps<'a>(mut arguments: &[Tree<'a>]) -> Option<Vec<[Tree<'a>; 2]>> {
    let mut steps = Vec::new();
    while let Some(first) = arguments.split_off_first() {
        steps.push(match (first.parts(), arguments.first()) {
            ((Syntax::Group(_), [variable, order]), _) => [order.clone(), variable.clone()],
            ((Syntax::Number(_), _), None) => [first.clone(), Syntax::Dots.of([], 0..0)],
            (_, Some(next)) if next != first => {
                [arguments.split_off_first()?.clone(), first.clone()]
            }
            _ => [Tree::integer(1, first.span.clone()), first.clone()],
        });
    }
    Some(steps)
}

/// Whether the arguments after a series in `series(f, x, 0, 9)` or its like expand it at 0.
fn is_at_zero(arguments: &[Tree]) -> bool {
    match arguments {
        [only] if matches!(only.parts(), (Syntax::Group(_), [_, _, _])) => {
            is_at_zero(&only.children)
        }
        [first, ..] if first.is_condition() => {
            first.children.get(1).and_then(Tree::literal) == Some(0)
        }
        [first, point, _] => first.name().is_some() && point.literal() == Some(0),
        [first, _] => first.name().is_some(),
        _ => arguments.len() < 2 && arguments.iter().all(|argument| argument.children.is_empty()),
    }
}

impl<'t, 'a> Parser<'t, 'a> {
    /// A head with a group after it.
    pub fn call(&mut self, head: Tree<'a>, group: Tree<'a>, start: usize) -> Result<Tree<'a>> {
        let (span, is_square) = (self.since(start), group.syntax == Syntax::Group('['));
        let is = |words: &[&str]| head.is_any(words);
        let (syntax, children) = match &group.children[..] {
            // Mathematica's Derivative[2][y].
            [order] if is(&["Derivative"]) && is_square && order.literal().is_some() => {
                let of = self.bracket()?.bare().clone();
                (Syntax::Derivative, vec![of, order.clone(), Syntax::Dots.of([], 0..0)])
            }
            [_, ..] if is(DERIVATIVES) => return self.derivative(group.children, start),
            [_, ..] if is(&["add", "mul"]) => match fold_arguments(group.children.clone()) {
                Some(parts) => (Syntax::Fold { is_product: is(&["mul"]), is_open: false }, parts),
                None => (Syntax::Call, vec![head, group]),
            },
            [number, index, body] if is(&["sumdiv"]) => {
                let range = Syntax::Relation(vec!["|"]).over([index.clone(), number.clone()]);
                (Syntax::Fold { is_product: false, is_open: false }, vec![body.clone(), range])
            }
            [_] if head.name() == Some("Round") && is_square => {
                return Ok(Tree::call("round_even", group.children, span));
            }
            [_, _] if head.name() == Some("Eq") => (Syntax::Relation(vec!["="]), group.children),
            [_, _, _] if is(&["subs", "subst"]) => (Syntax::Substitute, group.children),
            [_, _] if is(&["subs"]) && group.children[0].is_condition() => {
                let [change, of] = [0, 1].map(|i| group.children[i].clone());
                (Syntax::Substitute, [vec![of], change.children].concat())
            }
            [first, rest @ ..]
                if is(DISPLAYS)
                    && (!rest.is_empty()
                        || is(&["Vec", "Ser", "Normal"]) && first.name().is_none()) =>
            {
                if !is_at_zero(rest) {
                    return Err(syntax_error("only an expansion at 0 is supported", span));
                }
                (Syntax::Group(if is(&["series", "Ser"]) { '{' } else { '⟨' }), vec![first.clone()])
            }
            [of, place @ ..] if is(COEFFICIENTS) => match monomial(place) {
                Some(power) => (Syntax::Coefficient, vec![power, of.clone()]),
                None => (Syntax::Call, vec![head, group]),
            },
            [_, ..] if is(&["piecewise"]) => (Syntax::Cases, pieces(group)),
            _ => (Syntax::Call, vec![head, group]),
        };
        self.node(syntax, children, start)
    }

    fn derivative(&self, mut arguments: Vec<Tree<'a>>, start: usize) -> Result<Tree<'a>> {
        let mut tree = arguments.remove(0);
        let once = || [Tree::integer(1, self.since(start)), Syntax::Dots.of([], 0..0)];
        let steps = steps(&arguments).filter(|steps| !steps.is_empty());
        if tree.name().is_none() && tree.syntax != Syntax::Derivative && tree.called().is_none() {
            tree = Syntax::Group('{').over([tree]);
        }
        for [order, variable] in steps.unwrap_or_else(|| vec![once()]) {
            tree = self.node(Syntax::Derivative, [tree, order, variable], start)?;
        }
        Ok(tree)
    }

    /// What follows the point of `f.diff(x)`.
    pub fn method(&mut self, of: Tree<'a>, start: usize) -> Result<Tree<'a>> {
        let point = self.last.clone();
        let is_method =
            |word: &&str| [DERIVATIVES, INTEGRALS, DISPLAYS, &["subs"]].concat().contains(word);
        let Some(word) = self.rest.first().and_then(|token| token.word()).filter(is_method) else {
            let message = match self.rest {
                [name, next, ..]
                    if name.is_any(&["doit", "expand", "simplify"]) && next.width() == 2 =>
                {
                    self.take(3);
                    return Ok(of);
                }
                [name, next, ..]
                    if name.is("g") && next.is(".") || name.is("f") && next.is_any(&[".", ":"]) =>
                {
                    "only G.f. and E.g.f. are understood, and only at the start"
                }
                [name, next, ..]
                    if name.word().is_some_and(|word| word.len() > 4) && next.is_open() =>
                {
                    "this method is not understood; for a product, write `*`"
                }
                _ => "a point is not a product here: write `*`",
            };
            return Err(syntax_error(message, point));
        };
        self.take(1);
        let head = Syntax::Name(word).of([], self.last.clone());
        let mut group = self.bracket()?;
        if INTEGRALS.contains(&word) {
            return self.integral_of(of, group.children, start);
        }
        let place = usize::from(word == "subs" && group.children.len() == 1);
        group.children.insert(place, of);
        let group = self.node(group.syntax, group.children, start)?;
        self.call(head, group, start)
    }

    /// The rows of `cases`: each is a value, and then its condition or "otherwise".
    pub fn cases(&mut self, tokens: Tokens<'t, 'a>, start: usize) -> Result<Tree<'a>> {
        let mut parts = Vec::new();
        for row in split(tokens, ";").into_iter().filter(|row| !row.is_empty()) {
            let row = &row[..row.len() - usize::from(row[row.len() - 1].is_any(&[",", "."]))];
            let is_word = |i: &usize| row[*i].is_any(&[",", "if", "for", "when", "all"]);
            let is_rest = |i: &usize| row[*i].is_any(&["otherwise", "else"]);
            let end = super::token::outermost(row).find(|i| is_word(i) || is_rest(i));
            let (Some(end), 0) = (end, parts.len() % 2) else {
                let message = "expected a value and a condition in each row, and `otherwise` last";
                return Err(syntax_error(message, self.since(start)));
            };
            let first = (end..row.len()).find(|i| !is_word(i)).unwrap_or(row.len());
            if first + 1 != row.len() || !is_rest(&first) {
                let conditions = self.items(&row[first..])?;
                parts.push(self.node(Syntax::All, conditions, row[end].span.start)?);
            }
            parts.push(self.whole(&row[..end])?);
        }
        self.node(Syntax::Cases, parts, start)
    }
}

/// The conditions and values of `piecewise(c, a, b)`, `Piecewise((a, c), (b, True))` or
/// `Piecewise[{{a, c}}, b]`. Only SymPy's has no value 0 for the rest.
fn pieces(group: Tree) -> Vec<Tree> {
    let is_pair = |tree: &Tree| matches!(tree.parts(), (Syntax::Group(_), [_, _]));
    let is_list =
        |tree: &Tree| tree.syntax == Syntax::Group('{') && tree.children.iter().all(is_pair);
    let has_rest = !is_pair(&group.children[0]) || is_list(&group.children[0]);
    let mut parts = Vec::new();
    for argument in group.children {
        for item in if is_list(&argument) { argument.children } else { vec![argument] } {
            match is_pair(&item) {
                true => {
                    parts.extend(item.children.into_iter().rev().filter(|t| !t.is_any(&["True"])))
                }
                false => parts.push(item),
            }
        }
    }
    parts.extend((has_rest && parts.len() % 2 == 0).then(|| Tree::integer(0, group.span)));
    parts
}
