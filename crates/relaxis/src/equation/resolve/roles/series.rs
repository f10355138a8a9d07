//! Which letter is the variable, and which names are series.

use std::collections::HashSet;

use super::{Roles, Topic, VARIABLES};
use crate::equation::builtins::{Builtin, NAMED};
use crate::equation::form::Role;
use crate::equation::parse::{INDICES, Syntax, Tree, is_keyword, is_letter};
use crate::equation::paste::ENGLISH;
use crate::equation::resolve::lexicon::recased;
use crate::equation::resolve::survey::{Heading, Mention};

fn is_variable_like(word: &str) -> bool {
    is_letter(word) && word.chars().all(char::is_lowercase) || VARIABLES.contains(&word)
}

pub(in crate::equation::resolve) fn is_special(word: &str) -> bool {
    Builtin::find(word).is_some_and(|own| NAMED.as_ptr_range().contains(&std::ptr::from_ref(own)))
}

impl<'t> Roles<'t, '_> {
    /// The letter of a head such as `A(t)`.
    fn parameter(&self, head: &Heading<'t>) -> Option<&'t str> {
        let is_free = |word: &&str| VARIABLES.contains(word) || !self.bare.contains(word);
        head.parameter()
            .or_else(|| self.paired(head)?.name())
            .filter(|word| is_variable_like(word) && self.lexicon.find(word).is_none())
            .filter(is_free)
    }

    /// Finds the variable of each statement about series, and the series that are defined or primed.
    pub(super) fn variables(&mut self) {
        // The x of `g(x) = x^2` is no variable beside a sequence x.
        for i in self.open() {
            let is_taken = |word| self.lexicon.role(word) == Some(Role::Sequence);
            if Heading::all(&self.statements[i]).any(|head| {
                self.lexicon.helpers.contains_key(head.name)
                    && head.parameter().is_some_and(is_taken)
            }) {
                self.topics[i] = Topic::Abbreviation;
            }
        }
        let open = self.open();
        let is_series = |m: &&Mention| {
            m.is_primed && (!is_special(m.word) || self.definitions.contains_key(m.word))
        };
        for mention in open.iter().flat_map(|&i| &self.mentions[i]).filter(is_series) {
            self.lexicon.add(mention.word, Role::Series);
        }
        let declared: Vec<_> = open
            .iter()
            .map(|&i| Heading::all(&self.statements[i]).find_map(|head| self.parameter(&head)))
            .collect();
        let headless = open.iter().zip(&declared).filter(|found| found.1.is_none());
        let all: Vec<&Mention> = headless.clone().flat_map(|(&i, _)| &self.mentions[i]).collect();
        let words: HashSet<&str> = all.iter().map(|mention| mention.word).collect();
        let is_open = |word: &&str| {
            words.contains(word)
                && !self.lexicon.defines(word)
                && !self.lexicon.orders.contains_key(word)
        };
        // `x = t*exp(x)` defines x, but in `x = y - y^2` and `t = x/(1-t)` it is the variable.
        let is_recursive = |(&i, _): (&usize, _)| {
            self.statements[i].sides[0].name() == Some("x")
                && self.mentions[i].iter().skip(1).any(|m| m.word == "x")
        };
        let defines_x = { headless }.any(is_recursive) && VARIABLES[1..4].iter().any(is_open);
        let usual = || VARIABLES.iter().copied().filter(is_open);
        let is_unknown = |m: &&&Mention| self.lexicon.lacks(m) && !self.bare.contains(m.word);
        let unusual =
            all.iter().filter(is_unknown).filter(|m| is_variable_like(m.word) && m.group.is_none());
        let first = declared.iter().flatten().next().copied().or(self.variable);
        self.variable = (declared.iter().flatten().copied().chain(self.variable).find(is_open))
            .or(usual().find(|&word| {
                if word == "x" {
                    !defines_x
                } else {
                    !self.bare.contains(word)
                        && first.is_none_or(|_| !self.definitions.contains_key(word))
                }
            }))
            .or(first)
            .or(unusual.map(|mention| mention.word).find(is_open))
            .or(usual().find(|_| all.iter().any(|m| is_unknown(&m))))
            .or(VARIABLES.iter().copied().find(|word| {
                self.lexicon.helpers.values().any(|helper| {
                    !helper.parameters.contains(word)
                        && helper.body.mentions(word)
                        && !self.lexicon.defines(word)
                })
            }));
        if let Some(letter) = self.variable.filter(|letter| !VARIABLES.contains(letter)) {
            let is_prime = |tree: &Tree| {
                tree.syntax == Syntax::Derivative && tree.children[2].syntax == Syntax::Dots
            };
            let has_primes =
                self.statements.iter().flat_map(|own| &own.sides).any(|side| side.any(&is_prime));
            if has_primes && self.mentions.iter().flatten().all(|m| m.parameter() != Some(letter)) {
                let first = self.mentions.iter().flatten().find(|m| m.word == letter);
                self.shared.warn(first.map_or(&self.statements[0].span, |m| &m.span), format!("`{letter}` is read as the variable, not as a number: if it is one, give it a value, as in {letter} = 2"));
            }
        }
        let variables: HashSet<&str> =
            declared.iter().flatten().copied().chain(self.variable).collect();
        for (&i, declared) in open.iter().zip(declared) {
            self.topics[i] = Topic::Series(declared.or(self.variable));
            for head in Heading::all(&self.statements[i]) {
                let is_plain = head.arguments.is_none() || self.parameter(&head).is_some();
                let is_variable =
                    head.arguments.is_none() && Some(head.name) == declared.or(self.variable);
                if is_plain && !is_variable && !self.lexicon.constants.contains_key(head.name) {
                    self.lexicon.add(head.name, Role::Series);
                }
            }
            let is_applied =
                |m: &&Mention| m.parameter().is_some_and(|word| variables.contains(word));
            self.lexicon.applied.extend(self.mentions[i].iter().filter(is_applied).map(|m| m.word));
        }
    }

    /// Whether an undefined word may be what an equation is solved for, and is no typo or prose.
    fn may_be_unknown(&self, mention: &Mention) -> bool {
        let (text, word) = (self.shared.text, mention.word);
        let [before, after] = [&text[..mention.span.start], &text[mention.span.end..]];
        let is_crowded = after.starts_with(' ')
            && after.trim_start().starts_with(|c: char| c.is_alphanumeric() || c == '(')
            || before.ends_with(' ') && before.trim_end().ends_with(char::is_alphabetic);
        let is_english =
            is_keyword(word) || ENGLISH.iter().any(|known| known.eq_ignore_ascii_case(word));
        let is_styled = !word.chars().all(char::is_lowercase) && !is_crowded;
        let is_applied = self.lexicon.applied.contains(word)
            && self.lexicon.suggestion(word, [].into_iter()).is_none();
        let is_term = mention.parameter().is_some_and(|index| INDICES.contains(&index))
            && !self.shared.is_announced.get();
        is_letter(word)
            || is_special(word) && !is_crowded && mention.group.is_some()
            || (!is_english || is_special(word))
                && (self.uses(word).count() > 1
                    || is_term
                    || is_styled && mention.group.is_none()
                    || is_applied)
    }

    /// Each equation that defines no name can determine one more.
    pub(super) fn unknowns(&mut self) {
        let posed: Vec<usize> =
            self.open().into_iter().filter(|&i| self.statements[i].sides.len() > 1).collect();
        let equations: usize = posed.iter().map(|&i| self.statements[i].sides.len() - 1).sum();
        let mut count = self.lexicon.names.iter().filter(|name| name.role == Role::Series).count();
        let mut candidates = Vec::new();
        // The name of a special function is an unknown if an equation would otherwise have none.
        let is_announced = self.shared.is_announced.get();
        let is_spare = |m: &Mention| {
            !is_announced
                && is_special(m.word)
                && m.arguments().len() < 2
                && !self.lexicon.defines(m.word)
        };
        for &i in &posed {
            let is_candidate = |m: &&Mention| {
                self.topics[i] != Topic::Series(Some(m.word))
                    && Some(m.word) != self.variable
                    && !INDICES.contains(&m.word)
                    && (self.lexicon.lacks(m) || is_spare(m))
                    && self.may_be_unknown(m)
            };
            candidates.extend(self.mentions[i].iter().filter(is_candidate).cloned());
        }
        let is_valued = |word| self.lexicon.orders.contains_key(word);
        candidates.sort_by_key(|m| {
            (!is_valued(m.word), is_special(m.word), !is_letter(m.word), is_variable_like(m.word))
        });
        for mention in candidates {
            if count == equations.max(count)
                || !self.lexicon.lacks(&mention)
                    && (self.lexicon.defines(mention.word) || !is_special(mention.word))
            {
                continue;
            }
            // Where only the terms a(n) occur, the unknown is their series A.
            let is_series = |tree: &Tree| {
                tree.name().is_some_and(|word| {
                    !INDICES.contains(&word) && word != "d" && Builtin::find(word).is_none()
                })
            };
            let is_term = |m: &Mention| m.group.is_some_and(|group| !group.any(&is_series));
            match recased(mention.word, true).filter(|_| self.uses(mention.word).all(is_term)) {
                Some(name) => {
                    let id = self.lexicon.add(&name, Role::Series);
                    self.lexicon.implied.push(id);
                }
                None => _ = self.lexicon.add(mention.word, Role::Series),
            }
            count += 1;
        }
    }
}
