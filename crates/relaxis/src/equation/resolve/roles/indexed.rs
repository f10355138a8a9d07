//! Which names are tables, and which are families of series.

use super::{Roles, Topic, VARIABLES};
use crate::equation::form::Role;
use crate::equation::parse::{Statement, Syntax, Tree, is_letter};
use crate::equation::resolve::survey::{Indexed, Mention};

/// A text with more rules that have an index is not searched for families.
const MOST_RULES: usize = 256;

impl<'t> Roles<'t, '_> {
    fn head(&self, i: usize) -> Option<Indexed<'t>> {
        Indexed::of(&self.statements[i].sides[0]).filter(|head| {
            self.statements[i].sides.len() > 1 && !self.lexicon.pairs.contains_key(head.name)
        })
    }

    /// Gives names a role, and makes cases of the statements about them.
    fn claim(&mut self, names: &[&'t str], role: Role) {
        names.iter().for_each(|name| _ = self.lexicon.add(name, role));
        for i in self.open() {
            if self.head(i).is_some_and(|head| self.lexicon.role(head.name) == Some(role)) {
                self.topics[i] = Topic::Case;
            }
        }
    }

    /// Whether a letter is somewhere used as only an integer can be: as a bound, an exponent, or a part of
    /// an index that is shifted.
    pub(super) fn counts(&self, letter: &str) -> bool {
        let needs_integer = |tree: &Tree| match tree.parts() {
            (Syntax::Power, [_, exponent]) => exponent.mentions(letter),
            (Syntax::Group(_), [_, _]) => tree.children.iter().any(|own| {
                own.syntax == Syntax::Sum
                    && own.children.iter().any(|term| term.name() == Some(letter))
            }),
            _ => false,
        };
        self.uses(letter).any(|m| m.is_counted)
            || self
                .statements
                .iter()
                .flat_map(|own| &own.sides)
                .any(|side| side.any(&needs_integer))
    }

    pub(super) fn tables(&mut self) {
        let heads = self.open().into_iter().filter_map(|i| self.head(i));
        // One definition in a variable is about a series, with a second argument that is no variable.
        let is_series = |head: &Indexed| {
            self.definitions.get(head.name) < Some(&2)
                && head.arguments.iter().any(|own| own.is_any(&VARIABLES[..3]))
        };
        let is_table = |head: &Indexed| {
            !is_series(head)
                && head.arguments.len() == 2
                && head.order == 0
                && head.point.is_none()
                && !self.lexicon.defines(head.name)
        };
        let heads: Vec<_> = heads.filter(is_table).collect();
        let mut letters = heads.iter().flat_map(|head| {
            head.arguments.iter().filter_map(|own| Some((head.name, own.name()?, &own.span)))
        });
        if let Some((name, letter, span)) =
            letters.find(|own| "pqstuvwxyz".contains(own.1) && !self.counts(own.1))
        {
            self.shared.warn(span, format!("{name} is read as a table with the index {letter}, not as a function of {letter}: for that, give --param"));
        }
        let names: Vec<_> = heads.iter().map(|head| head.name).collect();
        self.claim(&names, Role::Table);
    }

    /// The letter of the index in a head such as `G(k + 1)` or `G(k, x)`.
    fn member_letter(&self, i: usize) -> Option<&'t str> {
        let head = self.head(i).filter(|head| !self.lexicon.defines(head.name))?;
        let is_index = |word: &&str| {
            is_letter(word)
                && !VARIABLES.contains(word)
                && !self.definitions.contains_key(word)
                && !self.lexicon.defines(word)
        };
        let is_single = head
            .arguments
            .get(1)
            .is_none_or(|own| own.name().is_some_and(|word| VARIABLES.contains(&word)));
        head.arguments[0].names().into_iter().find(is_index).filter(|_| is_single)
    }

    /// The variables and the series that a statement has, other than to take a coefficient.
    fn series_in(&self, i: usize) -> impl Iterator<Item = &Mention<'t>> {
        let is_read = move |m: &Mention| {
            let covers = |tree: &Tree| {
                matches!(tree.syntax, Syntax::Coefficient | Syntax::Substitute)
                    && tree.span.contains(&m.span.start)
            };
            let Statement { sides, guards, .. } = &self.statements[i];
            sides.iter().any(|side| side.any(&covers))
                || guards.iter().any(|guard| guard.span.contains(&m.span.start))
        };
        self.mentions[i].iter().filter(move |m| {
            let is_variable = VARIABLES.contains(&m.word) && !self.definitions.contains_key(m.word);
            let is_named = self.bare.contains(m.word) && m.word.starts_with(char::is_uppercase)
                || self.lexicon.role(m.word) == Some(Role::Input);
            m.group.is_none()
                && !self.lexicon.constants.contains_key(m.word)
                && (is_variable || is_named)
                && !is_read(m)
        })
    }

    /// A family is a name with an index whose rules are about series, and lead to other members.
    pub(super) fn families(&mut self) {
        let rules: Vec<_> = self
            .open()
            .into_iter()
            .filter_map(|i| Some((i, self.head(i)?, self.member_letter(i)?)))
            .collect();
        if rules.len() > MOST_RULES {
            return;
        }
        let is_rule = |i: usize| rules.iter().any(|rule| rule.0 == i);
        let is_serial = |(i, head, letter): &&(usize, Indexed<'t>, &str)| {
            let moves = |m: &Mention| {
                m.arguments()
                    .first()
                    .is_some_and(|index| index.mentions(letter) && index.name().is_none())
            };
            (head.order > 0 || self.series_in(*i).next().is_some())
                && self.mentions[*i]
                    .iter()
                    .any(|m| moves(m) && rules.iter().any(|rule| rule.1.name == m.word))
                && (self.definitions.get(head.name) > Some(&1)
                    || head.order > 0
                    || self.is_circular(head.name, &is_rule))
        };
        let mut names: Vec<_> = rules.iter().filter(is_serial).map(|rule| rule.1.name).collect();
        let is_next = |names: &[&str], (i, head, _): &(usize, Indexed, &str)| {
            !names.contains(&head.name)
                && self.mentions[*i].iter().any(|m| names.contains(&m.word))
                && !self.statements[*i]
                    .sides
                    .iter()
                    .any(|side| side.any(&|tree| tree.syntax == Syntax::Coefficient))
        };
        while let Some(rule) = rules.iter().find(|rule| is_next(&names, rule)) {
            names.push(rule.1.name);
        }
        let own = rules
            .iter()
            .filter(|rule| names.contains(&rule.1.name))
            .flat_map(|rule| self.series_in(rule.0));
        let variable = own
            .map(|m| m.word)
            .find(|word| VARIABLES.contains(word) && !self.lexicon.defines(word));
        self.variable = self.variable.or(variable);
        let is_applied = |name: &&str| {
            let has_variable = |tree: &Tree| matches!(tree.parts(), (Syntax::Call, [head, group]) if head.called().is_some_and(|call| call.0 == *name) && matches!(&group.children[..], [only] if only.is_any(VARIABLES)));
            self.statements.iter().flat_map(|own| &own.sides).any(|side| side.any(&has_variable))
        };
        let applied: Vec<_> = names.iter().copied().filter(is_applied).collect();
        self.lexicon.applied.extend(applied);
        self.claim(&names, Role::Family);
    }
}
