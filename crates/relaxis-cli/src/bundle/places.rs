//! What each word of an item is, as far as its neighbours tell.

use super::library::{CRATES, Id, Item, Library, Role};
use super::standard::{KEYWORDS, PRELUDE, PRIMITIVES};
use super::token::{FORMATS, Kind, Texts, Token, listed, walk};
use super::trim::is_attribute;
use std::cmp::Reverse;
use std::collections::{BTreeMap, BTreeSet};

#[derive(Clone, Copy, PartialEq, Eq)]
pub enum Place {
    /// It stays here, whatever becomes of the same word elsewhere.
    Kept,
    /// It must stay everywhere.
    Foreign,
    /// A method or an associated function.
    Method,
    /// An item, a field or a generic type.
    Global,
    /// A variable, and nothing else in this item.
    Local,
}

/// The names that make a word beside them something else.
#[derive(Default)]
pub struct Landmarks<'l> {
    pub modules: BTreeSet<&'l str>,
    pub macros: BTreeSet<&'l str>,
    /// What is imported from the standard library.
    pub imported: BTreeSet<&'l str>,
}

impl<'l> Landmarks<'l> {
    pub fn new(library: &'l Library, kept: &[Id]) -> Self {
        let mut marks = Self { modules: ["crate", "self", "super"].into(), ..Self::default() };
        marks.modules.extend(CRATES);
        for &id in kept {
            let (item, meant) = (&library.items[id], library.meaning(id));
            if meant.iter().any(|&id| library.items[id].role == Role::Module) {
                marks.modules.insert(&item.name);
            }
            if item.role == Role::Import && item.tokens.at(0) == "std" {
                marks.imported.insert(&item.name);
            }
            walk(&item.tokens, &mut |list, at| {
                marks.macros.extend((list.before(at, 2) == "macro_rules").then(|| list.at(at)));
            });
        }
        marks
    }

    /// Each word of an item, in the order of the text.
    pub fn places(&self, library: &'l Library, id: Id) -> Vec<(&'l str, Place)> {
        let item = &library.items[id];
        let mut places = Vec::new();
        self.classify(&item.tokens, item.passes_names(), &mut places);
        match item.role {
            Role::Import if item.tokens.at(0) == "std" => {
                places.iter_mut().for_each(|word| word.1 = Place::Kept);
            }
            Role::Member if item.passes_names() => places[0].1 = Place::Global,
            _ => {}
        }
        if item.role != Role::Macro
            && let Some(at) =
                places.windows(2).position(|two| two[0].0 == "fn" && two[1].0 == item.name)
        {
            places[at + 1].1 =
                if item.role == Role::Member { Place::Method } else { Place::Global };
        }
        let mut shared = fields_and_imports(item);
        shared.extend(places.iter().filter(|word| word.1 == Place::Foreign).map(|word| word.0));
        let module = library.module(id);
        let is_value = |id: Id| library.items[id].role != Role::Module;
        for (word, place) in places.iter_mut().filter(|word| word.1 == Place::Local) {
            if !matches!(item.role, Role::Named | Role::Member)
                || !word.starts_with(char::is_lowercase)
                || shared.contains(word)
                || library.children(module).any(|(id, item)| item.name == *word && is_value(id))
                || library.lookup(module, word, &mut Vec::new()).into_iter().any(is_value)
            {
                *place = Place::Global;
            }
        }
        places
    }

    /// Here [`Place::Local`] is any word that stands alone.
    fn classify(&self, list: &'l [Token], opaque: bool, places: &mut Vec<(&'l str, Place)>) {
        let mut in_foreign_use = false;
        for (at, token) in list.iter().enumerate() {
            let (word, next) = (&*token.text, list.at(at + 1));
            let (previous, outer) = (list.before(at, 1), list.before(at, 2));
            let is_argument = list.before(at, 3) == "$" && outer != "crate";
            in_foreign_use = in_foreign_use && word != ";" || previous == "use" && word == "std";
            if token.kind != Kind::Word {
                // Any other macro, such as `cfg!`, may give its own meaning to a word.
                let takes_code = self.macros.contains(outer)
                    || listed(FORMATS, outer)
                    || listed("matches vec", outer);
                let is_text = previous == "!" && at >= 2 && list[at - 2].is_name() && !takes_code;
                self.classify(&token.inner, opaque || is_text || in_foreign_use, places);
                continue;
            }
            let mut head = at;
            while list.before(head, 1) == "::" && head >= 2 && list[head - 2].kind == Kind::Word {
                head -= 2;
            }
            let (head, is_type) = (list.at(head), word.starts_with(char::is_uppercase));
            let is_standard = |word| listed(PRIMITIVES, word) || listed(PRELUDE, word);
            let is_foreign = self.imported.contains(head) || is_standard(head);
            let place = match previous {
                _ if listed(KEYWORDS, word) || CRATES.contains(&word) => Place::Kept,
                _ if opaque || in_foreign_use => Place::Foreign,
                // `$name:ident` in a macro.
                "$" => Place::Global,
                ":" if is_argument => Place::Kept,
                "::" if is_argument && !is_type => Place::Method,
                "." if listed("( ::", next) => Place::Method,
                "." => Place::Global,
                // Inside another item, it may or may not be a method.
                "fn" => Place::Foreign,
                "::" if head == "std" => Place::Kept,
                "::" if self.modules.contains(outer) && !self.imported.contains(head) => {
                    Place::Global
                }
                "::" if is_type && is_foreign => Place::Foreign,
                "::" if is_type => Place::Global,
                "::" if self.imported.contains(outer) => Place::Kept,
                "::" => Place::Method,
                _ if next == "!" && !self.macros.contains(word) => Place::Kept,
                _ if word.starts_with("_mm")
                    || word.starts_with("_MM")
                    || word.starts_with("__") =>
                {
                    Place::Foreign
                }
                _ if is_standard(word) => Place::Foreign,
                _ if next == "!" || outer == "macro_rules" => Place::Global,
                _ if next == "::" && self.modules.contains(word) => Place::Global,
                _ => Place::Local,
            };
            places.push((word, place));
        }
    }
}

/// The words that stand alone in an item and are no mere variables. In `Point { x, y: 0 }` both are
/// fields, though the first is a variable too.
fn fields_and_imports(item: &Item) -> BTreeSet<&str> {
    let mut found = BTreeSet::new();
    walk(&item.tokens, &mut |list, at| {
        let after_type = list.before(at, 1).starts_with(|c: char| c.is_uppercase() || c == '>');
        if list.at(at) == "{" && after_type {
            for field in list[at].inner.split(|token| token.text == ",") {
                let is_prefix =
                    |token: &&Token| listed("pub ( ref mut", &token.text) || is_attribute(token);
                let name = field.iter().take_while(is_prefix).count();
                found.extend(matches!(field.at(name + 1), ":" | "").then(|| field.at(name)));
            }
        }
        if list.at(at) == "use" {
            let tree = &list[at..list.find(at, ";").unwrap_or(at)];
            walk(tree, &mut |list, at| _ = found.insert(list.at(at)));
        }
    });
    found
}

/// The words that are in this kind of place, the commonest first.
pub fn commonest<'l>(places: &[(&'l str, Place)], kind: Place) -> Vec<&'l str> {
    let mut counts = BTreeMap::<&str, usize>::new();
    for (word, _) in places.iter().filter(|word| word.1 == kind) {
        *counts.entry(word).or_default() += 1;
    }
    let mut words: Vec<_> = counts.keys().copied().collect();
    words.sort_by_key(|word| Reverse(counts[word]));
    words
}
