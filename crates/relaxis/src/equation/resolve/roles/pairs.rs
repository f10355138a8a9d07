//! Which letter is the second variable, and which series are written with both.

use std::collections::HashSet;

use super::{Roles, VARIABLES};
use crate::equation::builtins::Builtin;
use crate::equation::form::{Kind, Role};
use crate::equation::parse::{INDICES, Syntax, Tree, is_letter};
use crate::equation::resolve::survey::{Heading, Mention, is_free};
use crate::{Error, ErrorKind, Result};

/// The letters that count size, when they stand beside another.
const SIZES: [&str; 2] = ["x", "z"];

/// Two letters in the order of variable and parameter, and whether that swaps them.
fn ordered<'t>([a, b]: [&'t str; 2], parameter: Option<&str>) -> ([&'t str; 2], bool) {
    let is_swapped = parameter.map_or(SIZES.contains(&b) && !SIZES.contains(&a), |own| own == a);
    (if is_swapped { [b, a] } else { [a, b] }, is_swapped)
}

/// The letters of `[x^n] [y^k] f`, if f has both.
fn extracted<'t>(tree: &'t Tree<'t>) -> Option<[&'t str; 2]> {
    if let (Syntax::Coefficient, [outer, series]) = tree.parts()
        && let (Syntax::Coefficient, [inner, series]) = series.bare().parts()
        && let [Some(a), Some(b)] = [outer, inner].map(|own| own.leftmost().name())
        && a != b
        && is_free(a, series)
    {
        return Some([a, b]);
    }
    tree.children.iter().find_map(extracted)
}

impl<'t> Roles<'t, '_> {
    /// Whether the definition of a name leads back to it, through statements that `follows`.
    pub(super) fn is_circular(&self, name: &str, follows: &dyn Fn(usize) -> bool) -> bool {
        let (mut seen, mut waiting) = (HashSet::new(), vec![name]);
        while let Some(word) = waiting.pop() {
            let defines = |(i, m): &&(usize, Mention)| {
                self.mentions[*i][0].span == m.span
                    && self.statements[*i].sides.len() > 1
                    && follows(*i)
            };
            for (i, _) in self.uses.get(word).into_iter().flatten().filter(defines) {
                waiting.extend(
                    self.mentions[*i][1..].iter().map(|m| m.word).filter(|&word| seen.insert(word)),
                );
            }
        }
        seen.contains(name)
    }

    /// Whether a name is such as `f(x, y) = f(x - 1, y) + 1`, or a helper that is written out.
    fn is_no_series(&self, word: &str, [variable, second]: [&str; 2]) -> bool {
        let is_shift = |tree: &Tree| matches!(tree.parts(), (Syntax::Sum, [first, by]) if first.name() == Some(variable) && by.literal().is_some());
        let has_two = |i: usize| {
            Heading::of(&self.statements[i].sides[0])
                .is_some_and(|head| head.arguments.is_some_and(|own| own.len() == 2))
        };
        let is_called = self.uses(word).count() > 1
            && self.uses(word).all(|m| m.group.is_some() && !m.is_primed);
        let is_defined = self.uses[word].iter().any(|(i, _)| {
            self.sole_definition(*i).is_some_and(|(head, _)| {
                head.name == word
                    && head.arguments.unwrap_or_default().iter().all(|own| own.name().is_some())
            })
        });
        // In `A(x, y) = ...; A(x, -y)`, nothing else can give y a meaning.
        let mut others = (0..self.statements.len())
            .filter(|&i| !has_two(i) || self.statements[i].sides.len() == 1)
            .map(|i| &self.statements[i].sides)
            .filter(|sides| sides.iter().any(|side| side.mentions(second)))
            .peekable();
        let is_printed = others.peek().is_some()
            && others
                .all(|sides| sides.len() == 1 && !matches!(sides[0].syntax, Syntax::Fold { .. }));
        self.uses(word).any(|m| m.arguments().iter().any(is_shift))
            || is_called && is_defined && !is_printed && !self.is_circular(word, &has_two)
    }

    /// Finds the second variable. Unless it is given, the first series with two arguments names it.
    pub(super) fn pairs(&mut self, mut parameter: Option<&'t str>) -> Result<()> {
        let is_variable = |word: &str| {
            is_letter(word)
                && !INDICES.contains(&word)
                && !self.definitions.contains_key(word)
                && !self.lexicon.defines(word)
        };
        let (mut pairs, mut variable) = (Vec::<(&str, bool)>::new(), None);
        for mention in self.mentions.iter().flatten() {
            let [a, b] = mention.arguments() else { continue };
            let Some((a, b)) = a.name().zip(b.name()).filter(|own| own.0 != own.1) else {
                continue;
            };
            let ([x, y], is_swapped) = ordered([a, b], parameter);
            let is_function = Builtin::find(mention.word).is_some()
                && !self.definitions.contains_key(mention.word);
            let is_declared =
                parameter.is_some() || self.shared.is_announced.get() || "uvwy".contains(x);
            if (VARIABLES.contains(&x) || is_declared && !self.counts(x) && !self.counts(y))
                && is_variable(x)
                && parameter.map_or(is_variable(y), |own| own == y)
                && !is_function
                && !self.lexicon.defines(mention.word)
                && pairs.iter().all(|own| own.0 != mention.word)
                && (self.definitions.contains_key(mention.word)
                    || self.uses(mention.word).count() > 1)
                && !self.is_no_series(mention.word, [x, y])
            {
                (parameter, variable) = (Some(y), variable.or(Some(x)));
                pairs.push((mention.word, is_swapped));
            }
        }
        let statements = self.statements;
        let sides = || statements.iter().flat_map(|statement| &statement.sides);
        let Some(word) =
            parameter.or_else(|| Some(ordered(sides().find_map(extracted)?, None).0[1]))
        else {
            return Ok(());
        };
        let fault = match () {
            () if self.definitions.contains_key(word) || self.lexicon.defines(word) => {
                "is defined, or is an input"
            }
            () if !sides().any(|side| side.mentions(word)) => "does not occur",
            () => "",
        };
        if !fault.is_empty() {
            return Err(Error::new(
                ErrorKind::InvalidArgument,
                format!("the second variable `{word}` {fault}"),
            ));
        }
        (self.lexicon.parameter, self.variable) = (Some(word), variable);
        self.lexicon.constants.insert(word, Kind::Parameter.at(&(0..0)));
        for (name, is_swapped) in pairs {
            self.lexicon.add(name, Role::Series);
            self.lexicon.applied.insert(name);
            self.lexicon.pairs.insert(name, is_swapped);
        }
        Ok(())
    }

    /// The f of a head `A(f, y)`.
    pub(super) fn paired(&self, head: &Heading<'t>) -> Option<&'t Tree<'t>> {
        let (is_swapped, arguments) =
            (*self.lexicon.pairs.get(head.name)?, head.arguments.filter(|own| own.len() == 2)?);
        (arguments[usize::from(!is_swapped)].name() == self.lexicon.parameter)
            .then(|| &arguments[usize::from(is_swapped)])
    }
}
