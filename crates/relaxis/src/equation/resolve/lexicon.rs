//! What each name of a text stands for.

use std::collections::{HashMap, HashSet};

use super::special::list_lengths;
use super::survey::Mention;
use crate::equation::builtins::{BUILTINS, Builtin};
use crate::equation::form::{Expr, Name, NameId, Role};
use crate::equation::parse::Tree;

/// A definition by a formula in its parameters, which can be written out where it is used.
#[derive(Clone)]
pub(super) struct Helper<'t> {
    pub parameters: Vec<&'t str>,
    pub body: &'t Tree<'t>,
}

#[derive(Default)]
pub(super) struct Lexicon<'t> {
    pub names: Vec<Name>,
    ids: HashMap<String, NameId>,
    pub constants: HashMap<&'t str, Expr>,
    /// A helper may be a series or a sequence as well.
    pub helpers: HashMap<&'t str, Helper<'t>>,
    /// The names that are somewhere written as functions of the variable.
    pub applied: HashSet<&'t str>,
    /// The highest derivative of each series that has an initial value.
    pub orders: HashMap<&'t str, i64>,
    /// The series of which the text names only the terms.
    pub implied: Vec<NameId>,
    /// The second variable, which is among the constants.
    pub parameter: Option<&'t str>,
    /// The series that are written with both variables, each with whether the second comes first.
    pub pairs: HashMap<&'t str, bool>,
}

/// The word with its first letter in the other case, if that is the one asked for.
pub(super) fn recased(word: &str, to_upper: bool) -> Option<String> {
    let mut letters = word.chars();
    let first = letters
        .next()
        .filter(|first| if to_upper { first.is_lowercase() } else { first.is_uppercase() })?;
    let first =
        if to_upper { first.to_uppercase().to_string() } else { first.to_lowercase().to_string() };
    Some(first + letters.as_str())
}

/// Whether a word is e or π, unless the text defines it.
pub(super) fn is_irrational(word: &str) -> bool {
    word == "e" || word.eq_ignore_ascii_case("pi")
}

impl Lexicon<'_> {
    pub fn find(&self, word: &str) -> Option<NameId> {
        self.ids.get(word).copied()
    }

    pub fn role(&self, word: &str) -> Option<Role> {
        self.find(word).map(|id| self.names[id].role)
    }

    /// The series `A` whose terms are called `a`.
    pub fn terms_of(&self, word: &str) -> Option<NameId> {
        self.find(&recased(word, true)?)
            .filter(|&id| matches!(self.names[id].role, Role::Series | Role::Input))
    }

    /// The sequence `a` whose series is called `A`.
    pub fn series_of(&self, word: &str) -> Option<NameId> {
        self.find(&recased(word, false)?).filter(|&id| self.names[id].role == Role::Sequence)
    }

    pub fn defines(&self, word: &str) -> bool {
        self.ids.contains_key(word)
            || self.constants.contains_key(word)
            || self.helpers.contains_key(word)
    }

    /// Gives a name its role, unless it has one.
    pub fn add(&mut self, word: &str, role: Role) -> NameId {
        *self.ids.entry(word.to_owned()).or_insert_with(|| {
            self.names.push(Name { text: word.to_owned(), role });
            self.names.len() - 1
        })
    }

    /// Whether a use means something without any definition.
    pub fn is_built_in(&self, mention: &Mention) -> bool {
        let is_notation = ["O", "range", "divisors", "Divisors"].contains(&mention.word);
        let function = Builtin::find(mention.word);
        let is_function = is_notation || function.is_some() || list_lengths(mention.word).is_some();
        let stands_alone = is_irrational(mention.word)
            || function
                .is_some_and(|own| own.stands_alone() || own.name().starts_with("ramanujan"));
        !self.defines(mention.word) && (stands_alone || is_function && mention.group.is_some())
    }

    /// Whether nothing gives this use a meaning yet.
    pub fn lacks(&self, mention: &Mention) -> bool {
        let is_term = mention.group.is_some() && self.terms_of(mention.word).is_some();
        !self.defines(mention.word) && !self.is_built_in(mention) && !is_term
    }

    /// "; did you mean …?" with the nearest of the known names and functions, if one is near.
    pub fn suggestion<'a>(
        &'a self,
        word: &str,
        more: impl Iterator<Item = &'a str>,
    ) -> Option<String> {
        let lower = word.to_lowercase();
        let allowed = lower.chars().count().div_ceil(2).saturating_sub(1).min(2);
        let near =
            |name: &&str| name.len().abs_diff(word.len()) <= 2 && name.len() < 64 && *name != word;
        let own = self.names.iter().map(|name| &*name.text).chain(self.constants.keys().copied());
        let functions =
            BUILTINS.iter().flat_map(Builtin::spellings).map(|name| -> &'a str { name });
        let (_, name) = (own.chain(more).chain(functions).filter(near))
            .map(|name| (strsim::osa_distance(&lower, &name.to_lowercase()), name))
            .filter(|&(distance, _)| distance <= allowed)
            .min_by_key(|&(distance, _)| distance)?;
        Some(format!("; did you mean `{name}`?"))
    }
}
