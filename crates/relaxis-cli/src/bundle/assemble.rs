//! Puts the items that are kept together again, with their short names.

use super::abbreviate::abbreviate;
use super::facade::Export;
use super::library::{CRATES, Id, Item, Library, Role, Visibility};
use super::program::Program;
use super::rename::Names;
use super::token::{Kind, Texts, Token, print, read};
use std::collections::BTreeMap;

pub struct Assembly<'a> {
    pub library: &'a Library,
    pub program: &'a Program,
    pub live: &'a [bool],
    pub names: &'a Names<'a>,
}

/// Paths with a common start, as a `use` lists them.
#[derive(Default)]
struct Tree(BTreeMap<String, Tree>);

impl Tree {
    fn insert(&mut self, path: impl IntoIterator<Item = String>, name: &str) {
        let (mut tree, mut last) = (self, String::new());
        for segment in path {
            last.clone_from(&segment);
            tree = tree.0.entry(segment).or_default();
        }
        let leaf = match name {
            "*" => name.into(),
            _ if name == last => "self".into(),
            _ => format!("self as {name}"),
        };
        tree.0.insert(leaf, Self::default());
    }

    /// A `self` in braces imports only a module or a type, so each is written beside them.
    fn branches(&self) -> Vec<String> {
        let mut branches = Vec::new();
        for (segment, tree) in &self.0 {
            let (ends, inner): (Vec<_>, Vec<_>) = tree
                .branches()
                .into_iter()
                .partition(|rest| rest == "self" || rest.starts_with("self "));
            branches.extend(ends.iter().map(|end| end.replacen("self", segment, 1)));
            if !inner.is_empty() {
                branches.push(format!("{segment}::{}", braced(&inner)));
            } else if ends.is_empty() {
                branches.push(segment.clone());
            }
        }
        branches
    }

    fn statement(&self) -> Token {
        plain(format!("use {};", braced(&self.branches())).replace("use {", "use{"))
    }
}

fn braced(branches: &[String]) -> String {
    if let [one] = branches { one.clone() } else { format!("{{{}}}", branches.join(",")) }
}

fn plain(text: impl Into<String>) -> Token {
    Token::new(Kind::Plain, text)
}

impl Assembly<'_> {
    /// The crates as modules, and the module `relaxis`. That comes through a glob, which leaves the
    /// program free to import the name itself.
    pub fn text(&self, exports: &[Export]) -> Result<String, String> {
        let lints: String = self.program.lints.iter().map(|lint| format!(",{lint}")).collect();
        let head = |name: &str| plain(format!("#[allow(warnings{lints})]mod {name}"));
        let mut out = Vec::new();
        for root in (0..CRATES.len()).filter(|&root| self.live[root]) {
            out.extend([head(&self.names.roots[root]), Token::group("{", self.children(root))]);
        }
        let outer = &self.names.roots[CRATES.len()];
        out = abbreviate(outer, read(print(&out).parse().map_err(|error| format!("{error}"))?));
        let facade = vec![plain("pub mod relaxis"), self.facade(exports)];
        out.extend([head(outer), Token::group("{", facade)]);
        Ok(print(&out) + &format!("#[allow(warnings{lints})]use {outer}::*;\n"))
    }

    fn facade(&self, exports: &[Export]) -> Token {
        let (mut out, mut tree) = (Vec::new(), Tree::default());
        for Export { name, item, inner } in exports {
            match inner {
                Some(inner) => out.extend([plain(format!("pub mod {name}")), self.facade(inner)]),
                None => tree.insert(self.path(*item), name),
            }
        }
        if !tree.0.is_empty() {
            out.extend([plain("pub"), tree.statement()]);
        }
        Token::group("{", out)
    }

    fn path(&self, id: Id) -> Vec<String> {
        let item = &self.library.items[id];
        match id < CRATES.len() {
            true => vec!["crate".into(), self.names.roots[id].clone()],
            false => [self.path(item.parent), vec![self.names.global(&item.name).into()]].concat(),
        }
    }

    fn children(&self, parent: Id) -> Vec<Token> {
        let (mut out, mut imports) = (Vec::new(), BTreeMap::<String, Tree>::new());
        for (id, item) in self.library.children(parent).filter(|&(id, _)| self.live[id]) {
            let mut head = item.attributes.clone();
            head.extend(self.visibility(id));
            match item.role {
                Role::Import => {
                    let tree = imports.entry(print(&head)).or_default();
                    let path = self.names.shortened(id);
                    let segments = path.iter().flat_map(|segment| segment.text.split("::"));
                    tree.insert(segments.map(String::from), self.names.global(&item.name));
                    continue;
                }
                Role::Argument if !out.is_empty() => head.push(Token::of(",")),
                _ => {}
            }
            out.extend(head);
            out.extend(self.names.shortened(id));
            if matches!(item.role, Role::Module | Role::Trait | Role::Impl | Role::Call) {
                out.push(Token::group("{", self.children(id)));
            }
        }
        for (head, tree) in imports {
            out.extend([plain(head), tree.statement()]);
        }
        out
    }

    /// `pub` is shorter than `pub(crate)`. But the program is in the same crate now, and a method
    /// that it could see would win over one of the same name in its own trait.
    fn visibility(&self, id: Id) -> Option<Token> {
        let (library, item) = (self.library, &self.library.items[id]);
        let extends = |other: &Item, name: &str| {
            other.role == Role::Trait && other.tokens[2..].find(0, name).is_some()
        };
        let hides = |meant: &Item| match meant.role {
            Role::Member => meant.answers(&self.program.calls),
            // Generic code sees the methods of a supertrait.
            Role::Trait => library.items.iter().any(|other| extends(other, &meant.name)),
            // No import makes a macro more visible than that.
            Role::Macro => true,
            _ => false,
        };
        let mut meant = library.meaning(id).into_iter().map(|id| &library.items[id]);
        let is_hidden = meant.any(|meant| meant.visibility != Visibility::Public && hides(meant));
        match item.visibility {
            _ if item.tokens.at(1) == "!" => None,
            Visibility::Private => None,
            Visibility::Restricted if is_hidden => {
                Some(plain(format!("pub(in crate::{})", self.names.roots[library.root(id)])))
            }
            _ => Some(plain("pub")),
        }
    }
}
