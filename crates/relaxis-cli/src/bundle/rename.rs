//! Short names for the library's words.
//!
//! One word gets one new name, and no two get the same, so scopes need not be known. That is done
//! once for methods, once for the variables of each item, and once for everything else.

use super::library::{CRATES, Id, Library, Role, Visibility};
use super::places::{Landmarks, Place, commonest};
use super::program::Program;
use super::standard::{KEYWORDS, MEMBERS, METHODS, PRELUDE, PRIMITIVES};
use super::token::{Kind, Texts, Token, listed, walk};
use super::trim::is_attribute;
use std::collections::{BTreeMap, BTreeSet};

type Renaming<'a> = BTreeMap<&'a str, String>;

pub struct Names<'a> {
    library: &'a Library,
    program: &'a Program,
    marks: Landmarks<'a>,
    globals: Renaming<'a>,
    methods: Renaming<'a>,
    /// The modules for the crates, and then one for the facade.
    pub roots: Vec<String>,
}

impl<'a> Names<'a> {
    pub fn new(library: &'a Library, program: &'a Program, live: &[bool]) -> Self {
        let kept: Vec<Id> = (0..live.len()).filter(|&id| live[id]).collect();
        let marks = Landmarks::new(library, &kept);
        let mut places: Vec<_> = kept.iter().flat_map(|&id| marks.places(library, id)).collect();
        let items = kept.iter().map(|&id| &library.items[id]);
        let imports = items.clone().filter(|item| item.role == Role::Import && item.name != "*");
        places.extend(imports.map(|item| (&*item.name, Place::Global)));
        let foreign = commonest(&places, Place::Foreign);

        let standard = [KEYWORDS, PRIMITIVES, PRELUDE, MEMBERS].map(|list| list.split(' '));
        let mut fixed: BTreeSet<&str> = standard.into_iter().flatten().collect();
        fixed.extend(foreign.iter().chain(&marks.imported));
        fixed.extend(visible(library, program, &kept));
        let words =
            commonest(&places, Place::Global).into_iter().filter(|word| !fixed.contains(word));
        // The program's macros are in scope in the library.
        let globals = assign(words, |word, name| {
            same_case(word, name)
                && !fixed.contains(name)
                && !(marks.macros.contains(word) && program.macros.contains(name))
        });

        let members = items.filter(|item| item.role == Role::Member);
        let own: BTreeSet<&str> = members.map(|item| &*item.name).collect();
        let mut fixed: BTreeSet<&str> = METHODS.split(' ').chain(foreign).collect();
        fixed.extend(program.calls.iter().map(|call| &*call.0));
        fixed.extend(
            kept.iter()
                .filter(|&&id| library.serves_standard(id))
                .map(|&id| &*library.items[id].name),
        );
        let (words, others): (Vec<_>, Vec<_>) = commonest(&places, Place::Method)
            .into_iter()
            .partition(|word| own.contains(word) && !fixed.contains(word));
        let methods = assign(words, |word, name| {
            same_case(word, name) && !fixed.contains(name) && !others.contains(&name)
        });

        let roots =
            (0..).map(|index| format!("_{index}")).filter(|name| !program.words.contains(name));
        Self {
            library,
            program,
            marks,
            globals,
            methods,
            roots: roots.take(CRATES.len() + 1).collect(),
        }
    }

    /// The name of anything but a variable or a method.
    pub fn global<'w>(&'w self, word: &'w str) -> &'w str {
        self.globals.get(word).map_or(word, |name| name)
    }

    /// The item's own tokens, renamed.
    pub fn shortened(&self, id: Id) -> Vec<Token> {
        let places = self.marks.places(self.library, id);
        let others = places.iter().filter(|word| matches!(word.1, Place::Global | Place::Foreign));
        let taken: BTreeSet<&str> = others.map(|word| self.global(word.0)).collect();
        let locals = assign(commonest(&places, Place::Local), |word, name| {
            same_case(word, name) && !taken.contains(name)
        });
        let mut names = places.iter().map(|&(word, place)| {
            let renaming = match place {
                Place::Local => &locals,
                Place::Global => &self.globals,
                Place::Method => &self.methods,
                Place::Kept | Place::Foreign => return word.to_owned(),
            };
            renaming.get(word).map_or(word, |name| name).to_owned()
        });
        let mut tokens = self.library.items[id].tokens.clone();
        self.rewrite(&mut tokens, self.library.root(id), &mut names);
        tokens
    }

    /// Gives each word the next of `names`, and makes the paths from a crate start at its module.
    fn rewrite(&self, list: &mut [Token], root: Id, names: &mut impl Iterator<Item = String>) {
        for at in 0..list.len() {
            if list[at].kind != Kind::Word {
                let restricts =
                    list.before(at, 1) == "pub" && listed("crate super in", list[at].inner.at(0));
                self.rewrite(&mut list[at].inner, root, names);
                if restricts {
                    list[at] = Token::new(Kind::Plain, "");
                }
                continue;
            }
            let (word, name) = (list.at(at), names.next().unwrap_or_default());
            let is_shadowed = list.at(at + 1) == "!"
                && list.before(at, 1) != "::"
                && list[at].is_name()
                && self.program.macros.contains(&name);
            list[at].text = match CRATES.iter().position(|&other| other == word) {
                Some(other) => format!("crate::{}", self.roots[other]),
                None if word == "crate" => format!("crate::{}", self.roots[root]),
                None if is_shadowed && word != "macro_rules" => format!("std::{word}"),
                None => name,
            };
        }
    }
}

/// The names of types, fields and variants that the program may spell, or see through `Debug`.
fn visible<'a>(library: &'a Library, program: &Program, kept: &[Id]) -> BTreeSet<&'a str> {
    let (mut found, mut shown) = (BTreeSet::new(), BTreeSet::new());
    // A shown type shows those that it holds, so this goes on until nothing is new.
    let mut count = usize::MAX;
    while std::mem::replace(&mut count, shown.len()) != shown.len() {
        for &id in kept {
            let item = &library.items[id];
            let is_public = item.visibility == Visibility::Public;
            let mut derives = false;
            for tokens in [&item.attributes, library.rules(id).unwrap_or_default()] {
                walk(tokens, &mut |list, at| {
                    derives |= is_attribute(&list[at]) && list.at(at).contains("Debug")
                });
            }
            // The library may write any enum into a message.
            let shows = derives
                && (is_public && library.root(id) == 0
                    || shown.contains(&*item.name)
                    || item.tokens.at(0) == "enum");
            match item.role {
                Role::Type => walk(&item.tokens, &mut |list, at| {
                    let word = list.at(at);
                    let starts =
                        matches!(list.before(at, 1), "," | "") || is_attribute(&list[at - 1]);
                    let declares = word == item.name || list.at(at + 1) == ":" || starts;
                    shown.extend(shows.then_some(word));
                    if declares && (shows || is_public && program.words.contains(word)) {
                        found.insert(word);
                    }
                }),
                Role::Member
                    if item.name.starts_with(char::is_uppercase)
                        && program.words.contains(&item.name) =>
                {
                    found.insert(&item.name);
                }
                _ => {}
            }
        }
    }
    found
}

/// Gives each word in turn the shortest name that `fits(word, name)` and is not given yet.
fn assign<'a>(
    words: impl IntoIterator<Item = &'a str>,
    fits: impl Fn(&str, &str) -> bool,
) -> Renaming<'a> {
    let (mut unseen, mut spare) = (short_names(), Vec::<String>::new());
    let mut name = |word: &str| {
        while !spare.iter().any(|name| fits(word, name)) {
            spare.extend(unseen.next());
        }
        spare.remove(spare.iter().take_while(|name| !fits(word, name)).count())
    };
    words.into_iter().map(|word| (word, name(word))).collect()
}

/// With this, no variable or method is named as a constant or a variant is.
fn same_case(word: &str, name: &str) -> bool {
    word.starts_with(char::is_uppercase) == name.starts_with(char::is_uppercase)
}

/// All words of letters but the keywords, the shortest first.
pub fn short_names() -> impl Iterator<Item = String> {
    const LETTERS: &[u8] = b"abcdefghijklmnopqrstuvwxyzABCDEFGHIJKLMNOPQRSTUVWXYZ";
    let name = |index: usize| {
        let places =
            std::iter::successors(Some(index), |rest| (rest / LETTERS.len()).checked_sub(1));
        places.map(|rest| char::from(LETTERS[rest % LETTERS.len()])).collect::<String>()
    };
    (0..).map(name).filter(|name| !listed(KEYWORDS, name))
}
