//! Which statements are recurrences, and in which index.

use super::{Roles, Topic, VARIABLES};
use crate::equation::form::Role;
use crate::equation::parse::{INDICES, Syntax, Tree, is_letter};
use crate::equation::resolve::survey::{Heading, Mention};

/// Whether a condition is such as `x >= 1`, which no series can have.
fn starts_late(tree: &Tree) -> bool {
    matches!(tree.parts(), (Syntax::Relation(signs), [_, low]) if signs[0].starts_with('>') && low.literal() >= Some(1))
}

impl<'t> Roles<'t, '_> {
    /// The index letter of a statement that is a recurrence.
    fn index_letter(&self, i: usize) -> Option<&'t str> {
        let (statement, mentions) = (&self.statements[i], &self.mentions[i]);
        let is_free = |word: &str| {
            let is_plain = |m: &Mention| m.group.is_none() && self.lexicon.lacks(m);
            (is_letter(word) || self.uses(word).all(is_plain))
                && !self.bare.contains(word)
                && mentions.iter().any(|m| m.word == word)
        };
        let is_sequence = |word: &str| self.lexicon.role(word) == Some(Role::Sequence);
        let counts = |name: &str, letter: &str| {
            // Neither `x > 0` nor `G(1) = 1` makes an index of such a letter.
            let is_continuous = VARIABLES.contains(&letter) || letter == "s";
            let looks_back =
                mentions.iter().any(|m| m.word == name && m.parameter() != Some(letter));
            let is_counted = |m: &Mention| {
                m.word == letter
                    && m.is_counted
                    && (!is_continuous || statement.span.contains(&m.span.start))
            };
            let is_shift = |tree: &Tree| match tree.parts() {
                (Syntax::Sum, [first, by]) => {
                    first.name() == Some(letter) && by.literal().is_some()
                }
                _ => false,
            };
            let indexes = |m: &Mention| {
                m.word == name && m.arguments().iter().any(is_shift)
                    || is_sequence(m.word)
                        && !self.lexicon.helpers.contains_key(m.word)
                        && m.parameter() == Some(letter)
            };
            let is_term = |(at, m): &(usize, Mention)| {
                let is_late = |tree: &Tree| tree.literal().is_some_and(|index| index != 0);
                let is_index = |tree: &Tree| {
                    tree.name().is_some_and(|word| word != letter && !VARIABLES.contains(&word))
                };
                match self.topics[*at] {
                    Topic::Initial => {
                        (!is_continuous || letter != "x" && looks_back)
                            && m.arguments().iter().any(is_late)
                    }
                    Topic::Rule(_) => {
                        m.arguments().iter().any(|tree| tree.any(&is_index))
                            && !self.lexicon.helpers.contains_key(name)
                    }
                    _ => false,
                }
            };
            let has_calculus = self.uses(name).any(|m| m.is_primed);
            !statement.guards.is_empty()
                && (!is_continuous
                    || looks_back
                    || statement.guards.iter().any(|guard| guard.any(&starts_late)))
                || mentions.iter().any(|m| is_counted(m) || indexes(m))
                || !has_calculus && self.uses[name].iter().any(is_term)
        };
        if let Some(Heading { name, order: 0, arguments: Some([argument]) }) =
            Heading::all(statement).next().filter(|_| Heading::of(&statement.sides[0]).is_some())
            && self.uses.contains_key(name)
            && let Some(letter) = mentions
                .iter()
                .map(|m| m.word)
                .find(|&word| word != name && is_free(word) && argument.mentions(word))
        {
            let is_plain = |m: &&Mention| {
                m.word == name && (m.group.is_none() || m.parameter() == Some(letter))
            };
            let is_usual =
                INDICES.contains(&letter) && mentions.iter().filter(is_plain).count() < 2;
            if letter == "n" || is_usual || counts(name, letter) {
                return Some(letter);
            }
        }
        let has_sum = statement
            .sides
            .iter()
            .any(|side| side.any(&|tree| matches!(tree.syntax, Syntax::Fold { .. })));
        let is_index = |letter: &&str| {
            let in_argument = |m: &Mention| {
                m.word != *letter && m.arguments().iter().any(|tree| tree.mentions(letter))
            };
            let is_shifted = |m: &Mention| {
                m.arguments().iter().any(|tree| {
                    tree.syntax == Syntax::Sum && tree.leftmost().name() == Some(letter)
                })
            };
            let is_used = mentions.iter().any(in_argument)
                && (*letter == "n" || mentions.iter().any(is_shifted));
            is_free(letter) && (is_used || *letter == "n" && has_sum)
        };
        INDICES
            .iter()
            .copied()
            .find(is_index)
            .filter(|_| statement.sides.len() > 1 && !is_free("x"))
    }

    /// Finds the recurrences. One may show that another statement is about numbers too.
    pub(super) fn sequences(&mut self) {
        for _ in 0..3 {
            for i in self.open() {
                let Some(letter) = self.index_letter(i) else { continue };
                self.topics[i] = Topic::Rule(letter);
                if let Some(Heading { name, arguments: Some(_), .. }) =
                    Heading::of(&self.statements[i].sides[0])
                {
                    self.lexicon.add(name, Role::Sequence);
                }
            }
        }
    }

    /// What is left are the sequences with initial values only, and those of implicit recurrences.
    pub(super) fn remaining_sequences(&mut self) {
        for (statement, _) in
            self.statements.iter().zip(&self.topics).filter(|found| *found.1 == Topic::Initial)
        {
            for head in Heading::all(statement) {
                if self.lexicon.terms_of(head.name).is_none() && !self.lexicon.defines(head.name) {
                    self.lexicon.add(head.name, Role::Sequence);
                }
            }
        }
        for (i, statement) in self.statements.iter().enumerate() {
            let (Topic::Rule(letter), None) = (self.topics[i], Heading::of(&statement.sides[0]))
            else {
                continue;
            };
            let is_new = |m: &&Mention| {
                m.group.is_some()
                    && m.word != letter
                    && self.lexicon.lacks(m)
                    && (is_letter(m.word) || self.uses(m.word).count() > 1)
            };
            if let Some(word) = self.mentions[i].iter().find(is_new).map(|mention| mention.word) {
                self.lexicon.add(word, Role::Sequence);
            }
        }
    }
}
