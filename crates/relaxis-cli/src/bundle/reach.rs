//! Finds the items that a program can reach.
//!
//! Paths are followed as the compiler does. There are no types here, so a method is kept if its
//! type and its trait are, and anything kept calls a method of that name with as many arguments.

use super::library::{Id, Library, Role, leaves};
use super::resolve::is_of_trait;
use super::token::{Call, Texts, Token, calls, walk};
use std::collections::{BTreeMap, BTreeSet};

struct Reach<'l> {
    library: &'l Library,
    live: Vec<bool>,
    queue: Vec<Id>,
    /// The methods and associated constants that each module uses.
    calls: BTreeMap<Id, BTreeSet<Call>>,
    /// Those of all modules, and of the program.
    all_calls: BTreeSet<Call>,
}

/// For each item, whether it is needed by `roots` or by `calls`.
pub fn reach(library: &Library, roots: Vec<Id>, calls: BTreeSet<Call>) -> Vec<bool> {
    let live = vec![false; library.items.len()];
    let mut reach = Reach { library, live, queue: roots, calls: BTreeMap::new(), all_calls: calls };
    while !reach.queue.is_empty() {
        while let Some(id) = reach.queue.pop() {
            if !std::mem::replace(&mut reach.live[id], true) {
                reach.follow(id);
            }
        }
        reach.all_calls.extend(reach.calls.values().flatten().cloned());
        reach.queue =
            (0..reach.live.len()).filter(|&id| !reach.live[id] && reach.implied(id)).collect();
    }
    reach.live
}

impl<'l> Reach<'l> {
    /// Queues what an item names.
    fn follow(&mut self, id: Id) {
        let library = self.library;
        let (item, module) = (&library.items[id], library.module(id));
        self.queue.push(item.parent);
        match item.role {
            Role::Module => {}
            Role::Import => {
                let targets = library.target(id, &mut self.queue);
                self.queue.extend(targets);
            }
            _ => self.scan(module, &item.tokens, &mut Vec::new()),
        }
        if item.passes_names() {
            let calls = self.calls.entry(module).or_default();
            walk(&item.tokens, &mut |list, at| _ = calls.insert((list.at(at).into(), None)));
        }
    }

    /// Queues what `tokens` name. `macros` are those whose rules are scanned for this item.
    fn scan(&mut self, module: Id, tokens: &'l [Token], macros: &mut Vec<Id>) {
        let library = self.library;
        walk(tokens, &mut |list, at| {
            let used = self.calls.entry(module).or_default();
            used.extend(calls(list, at));
            // A macro's `impl` is kept whole, so its trait must keep those members.
            if list.before(at, 1) == "fn" && !macros.is_empty() {
                used.insert((list.at(at).into(), None));
            }
            if list.at(at) == "use" && list.at(at + 1) != "<" {
                let tree = &list[at + 1..list.find(at, ";").unwrap_or(list.len())];
                for (_, path) in leaves(tree) {
                    let found = library.follow(module, &path, &mut self.queue);
                    self.queue.extend(found);
                }
            }
            for id in library.path(module, list, at, &mut self.queue) {
                self.queue.push(id);
                // The names in a macro mean what they do where it is called.
                if library.items[id].role == Role::Macro && !macros.contains(&id) {
                    macros.push(id);
                    self.scan(module, &library.items[id].tokens, macros);
                }
            }
        });
    }

    /// Whether an item is needed though nothing names it.
    fn implied(&self, id: Id) -> bool {
        let library = self.library;
        let (item, module) = (&library.items[id], library.module(id));
        let all_live = |needs: Vec<Id>| needs.iter().all(|&need| self.live[need]);
        let is_called =
            |id: Id| library.children(id).any(|(_, member)| member.answers(&self.all_calls));
        let is_used = |module: Id| {
            library.children(module).any(|(id, item)| {
                self.live[id] && !matches!(item.role, Role::Import | Role::Module)
            })
        };
        match item.role {
            // One with no member that is called would only keep its imports alive.
            Role::Impl => {
                all_live(library.subjects(module, &item.tokens))
                    && (is_of_trait(&item.tokens) || is_called(id))
            }
            Role::Member => {
                self.live[item.parent]
                    && (item.answers(&self.all_calls)
                        || item.name.is_empty()
                        || item.tokens.at(0) == "type"
                        || library.serves_standard(id))
            }
            Role::Argument => {
                let mut wanted = Vec::new();
                walk(library.rules(item.parent).unwrap_or_default(), &mut |list, at| {
                    if list.at(at) == "impl"
                        && let Some(end) = list.find(at, "{")
                    {
                        let (head, body) = (&list[at..end], &list[end].inner);
                        let is_called = |at: usize| {
                            let name = body.at(at + 1);
                            body.at(at) == "fn"
                                && self.all_calls.iter().any(|call| name == "$" || call.0 == name)
                        };
                        wanted.push(
                            all_live(library.subjects(module, head))
                                && (is_of_trait(head) || (0..body.len()).any(is_called)),
                        );
                    }
                });
                // A type at the start of an argument is taken to be a subject too.
                let types = item.tokens.split(|token| token.text == ",").flat_map(|part| {
                    let start = part.iter().take_while(|token| token.text == "[").count();
                    library.types(module, part, start)
                });
                all_live(types.collect()) && (wanted.is_empty() || wanted.contains(&true))
            }
            // A trait's methods are called without its name, where it is in scope.
            Role::Trait => self.uses(module, id),
            Role::Import if is_used(module) => match library.target(id, &mut Vec::new())[..] {
                [] => !item.name.starts_with(char::is_lowercase) && item.tokens.at(0) == "std",
                [target] if library.items[target].role == Role::Trait => self.uses(module, target),
                _ => item.name == "*",
            },
            _ => false,
        }
    }

    /// Whether a module may call a trait's method without naming the trait.
    fn uses(&self, module: Id, of_trait: Id) -> bool {
        let library = self.library;
        let implements = |id: Id| {
            let subjects = library.subjects(library.module(id), &library.items[id].tokens);
            subjects.contains(&of_trait)
                && subjects.iter().all(|&id| id == of_trait || self.live[id])
        };
        let Some(calls) = self.calls.get(&module) else { return false };
        library.children(of_trait).any(|(_, member)| member.answers(calls))
            && (self.live[of_trait]
                || (0..self.live.len())
                    .any(|id| library.items[id].role == Role::Impl && implements(id)))
    }
}
