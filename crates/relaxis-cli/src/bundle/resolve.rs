//! What the names and paths in the library mean.

use super::library::{CRATES, Id, Library, Role};
use super::token::{Kind, Texts, Token, angles, listed, walk};

impl Library {
    /// What `name` means in a module, in all namespaces. The imports on the way go to `trail`.
    pub fn lookup(&self, module: Id, name: &str, trail: &mut Vec<Id>) -> Vec<Id> {
        match name {
            "crate" => return vec![self.root(module)],
            "self" => return vec![module],
            "super" => return vec![self.items[module].parent],
            _ => {}
        }
        let mut found = Vec::from_iter(CRATES.iter().position(|&other| other == name));
        for (id, item) in
            self.children(module).filter(|(_, item)| item.name == name || item.name == "*")
        {
            match item.role {
                Role::Withheld(_) => {}
                // An import may pass through its own name, as `use name;` of a macro does.
                Role::Import if self.open.borrow().contains(&id) => {}
                Role::Import => {
                    trail.push(id);
                    let targets = self.target(id, trail);
                    self.open.borrow_mut().push(id);
                    found.extend(if item.name == name {
                        targets
                    } else {
                        self.inside(&targets, name, trail)
                    });
                    self.open.borrow_mut().pop();
                }
                _ => found.push(id),
            }
        }
        found
    }

    /// What `name` means in those of `scopes` that are modules.
    pub fn inside(&self, scopes: &[Id], name: &str, trail: &mut Vec<Id>) -> Vec<Id> {
        let modules = scopes.iter().filter(|&&id| self.items[id].role == Role::Module);
        modules.flat_map(|&module| self.lookup(module, name, trail)).collect()
    }

    /// What the segments of a path lead to from a module. All that they pass goes to `trail`.
    pub fn follow(&self, module: Id, segments: &[Token], trail: &mut Vec<Id>) -> Vec<Id> {
        segments.iter().fold(vec![module], |scopes, segment| {
            // A variant is reached through its enum.
            let is_module = |id: &&Id| self.items[**id].role == Role::Module;
            let any = scopes.iter().any(|id| is_module(&id));
            trail.extend(scopes.iter().filter(|id| is_module(id) == any));
            self.inside(&scopes, &segment.text, trail)
        })
    }

    /// The same for an import.
    pub fn target(&self, import: Id, trail: &mut Vec<Id>) -> Vec<Id> {
        self.open.borrow_mut().push(import);
        let found = self.follow(self.items[import].parent, &self.items[import].tokens, trail);
        self.open.borrow_mut().pop();
        found
    }

    /// The item itself, or what it imports from the library.
    pub fn meaning(&self, id: Id) -> Vec<Id> {
        if self.items[id].role == Role::Import {
            self.target(id, &mut Vec::new())
        } else {
            vec![id]
        }
    }

    /// Whether an item is a member in the `impl` of a trait that is not the library's.
    pub fn serves_standard(&self, id: Id) -> bool {
        let head = &self.items[self.items[id].parent].tokens;
        let is_own = |id: Id| self.items[id].role == Role::Trait;
        self.items[id].role == Role::Member
            && is_of_trait(head)
            && !self.subjects(self.module(id), head).into_iter().any(is_own)
    }

    /// What the path that starts at `list[at]` leads to, if one does. `trail` gets all that it passes.
    pub fn path(&self, module: Id, list: &[Token], mut at: usize, trail: &mut Vec<Id>) -> Vec<Id> {
        if list[at].kind != Kind::Word || listed(". :: fn", list.before(at, 1)) {
            return Vec::new();
        }
        let mut found = self.lookup(module, list.at(at), trail);
        if list.at(at + 1) == "!" {
            // A macro is also in scope in the modules below it.
            let mut outer = module;
            while found.is_empty() && outer != self.root(module) {
                outer = self.items[outer].parent;
                found = self.lookup(outer, list.at(at), &mut Vec::new());
                found.retain(|&id| self.items[id].role == Role::Macro);
            }
        }
        found.retain(|&id| self.items[id].role != Role::Macro || list.at(at + 1) == "!");
        while list.at(at + 1) == "::" {
            let inner = self.inside(&found, list.at(at + 2), trail);
            if inner.is_empty() {
                return found;
            }
            trail.extend(found.iter().filter(|&&id| self.items[id].role == Role::Module));
            (found, at) = (inner, at + 2);
        }
        found.retain(|&id| self.items[id].role != Role::Module);
        found
    }

    /// The library's types and traits that the path at `list[at]` means.
    pub fn types(&self, module: Id, list: &[Token], at: usize) -> Vec<Id> {
        let found = list.get(at).map(|_| self.path(module, list, at, &mut Vec::new()));
        let is_type = |&id: &Id| matches!(self.items[id].role, Role::Type | Role::Trait);
        found.into_iter().flatten().filter(is_type).collect()
    }

    /// The library's types and traits in the head of an `impl`, without its bounds. Nothing can use the
    /// `impl` unless all of them exist.
    pub fn subjects(&self, module: Id, head: &[Token]) -> Vec<Id> {
        let mut start = head.find(0, "impl").map_or(0, |at| at + 1);
        let mut depth = 0;
        while start < head.len() && (depth > 0 || head.at(start) == "<") {
            (depth, start) = (depth + angles(&head[start]), start + 1);
        }
        let mut found = Vec::new();
        let head = &head[start..head.find(start, "where").unwrap_or(head.len())];
        walk(head, &mut |list, at| found.extend(self.types(module, list, at)));
        found
    }
}

/// Whether the head is that of a trait's `impl`.
pub fn is_of_trait(head: &[Token]) -> bool {
    (0..head.len()).any(|at| head.at(at) == "for" && head.at(at + 1) != "<")
}
