//! The library's own source, as a tree of items in which paths can be followed.

use super::Options;
use super::edition::backport;
use super::token::{Call, Kind, Texts, Token, listed, read};
use super::trim::{WITHHELD, ends, is_attribute, trim};
use std::cell::RefCell;
use std::collections::BTreeSet;

/// Each file's path, such as `relaxis/ring/mod.rs`, and its text.
const FILES: &[(&str, &str)] = include!(concat!(env!("OUT_DIR"), "/files.rs"));

/// The crates. Each one's place here is the [`Id`] of its root.
pub const CRATES: [&str; 2] = ["relaxis", "relaxis_ntt"];

pub type Id = usize;

#[derive(Clone, PartialEq, Eq)]
pub enum Role {
    Module,
    /// One leaf of a `use`, whose tokens are the path's segments. A glob has the name `*`.
    Import,
    /// A struct or an enum.
    Type,
    /// Its children are its members, and its tokens the head.
    Trait,
    /// The same for an `impl`.
    Impl,
    /// A function, constant or type of a trait or an `impl`, or a macro's call there.
    Member,
    /// A `macro_rules`.
    Macro,
    /// A call that names nothing new, and so writes `impl`s. Its children are its arguments: one
    /// by one if the macro repeats itself for each, and otherwise all in one.
    Call,
    Argument,
    /// Anything else with a name, such as a function or a call that defines one.
    Named,
    /// A name that needs this feature.
    Withheld(String),
}

#[derive(Clone, Copy, PartialEq, Eq)]
pub enum Visibility {
    Private,
    /// `pub(crate)` or the like.
    Restricted,
    Public,
}

pub struct Item {
    pub role: Role,
    /// A crate is its own.
    pub parent: Id,
    pub children: Vec<Id>,
    pub name: String,
    pub attributes: Vec<Token>,
    pub visibility: Visibility,
    pub tokens: Vec<Token>,
}

pub struct Library {
    pub items: Vec<Item>,
    /// The imports that are being followed, which must not be followed again inside.
    pub open: RefCell<Vec<Id>>,
    options: Options,
}

impl Library {
    pub fn load(options: Options) -> Result<Self, String> {
        let mut library = Self { items: Vec::new(), open: RefCell::default(), options };
        for (id, name) in CRATES.iter().enumerate() {
            library.items.push(Item::new(Role::Module, id, name, Vec::new()));
        }
        for (id, name) in CRATES.iter().enumerate() {
            library.read_file(id, name)?;
        }
        library.split_calls();
        Ok(library)
    }

    fn read_file(&mut self, module: Id, path: &str) -> Result<(), String> {
        let names = [".rs", "/mod.rs", "/lib.rs"].map(|end| format!("{path}{end}"));
        let (name, text) = FILES
            .iter()
            .find(|file| names.iter().any(|name| name == file.0))
            .ok_or_else(|| format!("{path} is missing"))?;
        let stream = text.parse().map_err(|error| format!("{name}: {error}"))?;
        let mut tokens = trim(&read(stream), self.options);
        backport(&mut tokens).map_err(|error| format!("{name}: {error}"))?;
        self.read_items(module, &tokens, path)
    }

    fn read_items(&mut self, parent: Id, mut tokens: &[Token], path: &str) -> Result<(), String> {
        while let Some(first) = tokens.first() {
            if first.text == WITHHELD {
                let (feature, start) = (first.inner.at(0).replace('"', ""), self.items.len());
                self.add(parent, &first.inner[1..]);
                for item in &mut self.items[start..] {
                    item.role = Role::Withheld(feature.clone());
                }
                tokens = &tokens[1..];
                continue;
            }
            let end = ends(tokens).find(|&end| tokens.at(end - 1) != ",");
            let (text, rest) = tokens.split_at(end.unwrap_or(tokens.len()));
            tokens = rest;
            let Some(id) = self.add(parent, text) else { continue };
            let item = &mut self.items[id];
            if matches!(item.role, Role::Module | Role::Trait | Role::Impl) {
                let (path, body) = (format!("{path}/{}", item.name), item.tokens.pop());
                match body.filter(|body| body.text == "{") {
                    Some(body) => self.read_items(id, &body.inner, &path)?,
                    None => self.read_file(id, &path)?,
                }
            }
        }
        Ok(())
    }

    /// Adds the item that `text` is, without its children. A `use` becomes many, and gives `None`.
    fn add(&mut self, parent: Id, text: &[Token]) -> Option<Id> {
        let (attributes, text) = text.split_at(text.iter().take_while(|t| is_attribute(t)).count());
        let (visibility, text) = match (text.at(0), text.at(1)) {
            ("pub", "(") => (Visibility::Restricted, &text[2..]),
            ("pub", _) => (Visibility::Public, &text[1..]),
            (_, "!") if text[2].inner.find(0, "pub").is_some() => (Visibility::Public, text),
            _ => (Visibility::Private, text),
        };
        let mut push = |role, name: &str, tokens| {
            let (id, attributes) = (self.items.len(), attributes.to_vec());
            self.items.push(Item {
                attributes,
                visibility,
                ..Item::new(role, parent, name, tokens)
            });
            self.items[parent].children.push(id);
            if matches!(self.items[parent].role, Role::Trait | Role::Impl) {
                self.items[id].role = Role::Member;
            }
            id
        };
        let (role, name) = match (text.at(usize::from(text.at(0) == "unsafe")), declared(text)) {
            ("use", _) => {
                for (name, path) in leaves(&text[1..text.len() - 1]) {
                    push(Role::Import, &name, path);
                }
                return None;
            }
            ("macro_rules", _) => (Role::Macro, text.at(2)),
            ("impl", _) => (Role::Impl, ""),
            ("mod", Some(name)) => (Role::Module, name),
            ("trait", Some(name)) => (Role::Trait, name),
            (_, Some(name)) if text.iter().any(|t| listed("struct enum", &t.text)) => {
                (Role::Type, name)
            }
            (_, Some(name)) => (Role::Named, name),
            _ => match text.iter().find_map(|token| declared(&token.inner)) {
                Some(name) if name.starts_with(char::is_uppercase) => (Role::Type, name),
                Some(name) => (Role::Named, name),
                None => (Role::Call, ""),
            },
        };
        Some(push(role, name, text.to_vec()))
    }

    /// Gives each [`Role::Call`] its children.
    fn split_calls(&mut self) {
        for id in 0..self.items.len() {
            if self.items[id].role != Role::Call {
                continue;
            }
            let repeats = self.rules(id).is_some_and(|rules| {
                let repeated = |side: &Token, end| {
                    side.inner.at(0) == "$"
                        && side.inner.iter().skip(2).map(|t| &*t.text).collect::<String>() == end
                };
                rules.len() <= 4 && repeated(&rules[0], ",*") && repeated(&rules[2], "*")
            });
            let tokens = &mut self.items[id].tokens;
            tokens.pop_if(|last| last.text == ";");
            let arguments = tokens.pop().map_or(Vec::new(), |group| group.inner);
            for part in arguments.split(|token| repeats && token.text == ",") {
                let child = self.items.len();
                self.items.push(Item::new(Role::Argument, id, "", part.to_vec()));
                self.items[id].children.push(child);
            }
        }
    }

    /// The rules of the macro that an item calls, if it is the library's.
    pub fn rules(&self, call: Id) -> Option<&[Token]> {
        let found = self.lookup(self.module(call), self.items[call].tokens.at(0), &mut Vec::new());
        let found = found.into_iter().find(|&id| self.items[id].role == Role::Macro)?;
        Some(&self.items[found].tokens.get(3)?.inner)
    }

    /// The module that an item is, or is in.
    pub fn module(&self, id: Id) -> Id {
        if self.items[id].role == Role::Module { id } else { self.module(self.items[id].parent) }
    }

    pub fn root(&self, id: Id) -> Id {
        if id < CRATES.len() { id } else { self.root(self.items[id].parent) }
    }

    pub fn children(&self, id: Id) -> impl Iterator<Item = (Id, &Item)> {
        self.items[id].children.iter().map(|&child| (child, &self.items[child]))
    }
}

impl Item {
    /// Whether it gives words to a macro that writes members, which may make methods of them.
    pub fn passes_names(&self) -> bool {
        self.role == Role::Argument || self.role == Role::Member && self.name.is_empty()
    }

    /// Whether it is a member that one of `calls` may mean.
    pub fn answers(&self, calls: &BTreeSet<Call>) -> bool {
        let start = self.tokens.find(0, "fn").unwrap_or(0);
        let is_list = |token: &&Token| token.text == "(" && token.inner.find(0, "self").is_some();
        let list = self.tokens[start..].iter().find(is_list);
        let count = list.map(|list| {
            list.inner
                .windows(2)
                .filter(|pair| pair[0].text != "self" && pair[1].text == ":")
                .count()
        });
        [None, count].into_iter().any(|count| calls.contains(&(self.name.clone(), count)))
    }

    fn new(role: Role, parent: Id, name: &str, tokens: Vec<Token>) -> Self {
        let (name, visibility) = (name.to_owned(), Visibility::Private);
        Self {
            role,
            parent,
            children: Vec::new(),
            name,
            attributes: Vec::new(),
            visibility,
            tokens,
        }
    }
}

/// The first name that is declared outside brackets.
fn declared(tokens: &[Token]) -> Option<&str> {
    let declares = |word| listed("const enum fn mod static struct trait type", word);
    let pair = tokens.windows(2).find(|pair| declares(&pair[0].text) && pair[1].is_name())?;
    Some(&pair[1].text)
}

/// Each name that a `use` tree gives, with the segments of its path.
pub fn leaves(tree: &[Token]) -> Vec<(String, Vec<Token>)> {
    let end = tree.find(0, "as").unwrap_or(tree.len());
    let path: Vec<_> =
        tree[..end].iter().filter(|token| token.kind == Kind::Word).cloned().collect();
    let Some(last) = tree.last() else { return Vec::new() };
    if last.kind != Kind::Group {
        return vec![(last.text.clone(), path)];
    }
    let branches = last.inner.split(|token| token.text == ",").flat_map(leaves);
    let join = |(name, rest): (String, Vec<Token>)| {
        let whole =
            [&path[..], &rest[usize::from(rest.at(0) == "self" && !path.is_empty())..]].concat();
        (if name == "self" { whole.before(whole.len(), 1).to_owned() } else { name }, whole)
    };
    branches.map(join).collect()
}
