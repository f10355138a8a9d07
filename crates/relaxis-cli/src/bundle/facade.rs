//! The module `relaxis` that a bundled program sees: the public names that it can mean.
//!
//! However a program reaches an item, by a glob, a new name or a macro, it must spell each segment
//! of the item's path somewhere. Only a trait can be used unspelled, through a glob.

use super::library::{Id, Library, Role, Visibility};
use super::program::{Fault, Program};
use super::token::{Kind, Texts, Token, listed, walk};
use std::collections::BTreeMap;

/// A public name, with the item that it is or imports.
pub struct Export {
    pub name: String,
    pub item: Id,
    /// The names in it, if it is a module.
    pub inner: Option<Vec<Export>>,
}

pub fn exports(library: &Library, module: Id, program: &Program) -> Vec<Export> {
    let mut found = Vec::new();
    for (id, item) in library.children(module) {
        if item.visibility != Visibility::Public || matches!(item.role, Role::Withheld(_)) {
            continue;
        }
        let targets = library.meaning(id);
        let is = |role: Role| targets.iter().all(|&target| library.items[target].role == role);
        let is_called =
            |&id: &Id| library.children(id).any(|(_, member)| member.answers(&program.calls));
        let is_used =
            program.names.contains(&item.name) || is(Role::Trait) && targets.iter().any(is_called);
        if program.segments.contains(&item.name)
            || is_used && program.globs(&library.items[module].name)
        {
            let inner = is(Role::Module).then(|| exports(library, targets[0], program));
            found.push(Export { name: item.name.clone(), item: id, inner });
        }
    }
    found
}

/// The items that `exports` give.
pub fn items(exports: &[Export]) -> Vec<Id> {
    let each = |export: &Export| export.inner.as_deref().map_or(vec![export.item], items);
    exports.iter().flat_map(each).collect()
}

/// Refuses a path to something that the library lacks, or that cannot be bundled.
pub fn check(library: &Library, program: &Program) -> Result<(), Fault> {
    let imports = &program.imports;
    // The modules that the program's names stand for, and under `*` those of its globs.
    let mut scope = BTreeMap::from([("relaxis", vec![0])]);
    let mut own: Vec<&str> = Vec::new();
    walk(&program.tokens, &mut |list, at| {
        if listed("enum mod struct trait type", list.before(at, 1)) {
            own.push(list.at(at));
        }
    });
    for (name, path) in imports.iter().chain(imports) {
        let modules = follow(library, &scope, &own, path)?;
        if !modules.is_empty() {
            scope.entry(name).or_default().extend(modules);
        }
    }
    // A name with a second meaning is left to the compiler.
    for (name, path) in imports {
        if name != "*" && follow(library, &scope, &own, path)?.is_empty() {
            own.push(name);
        }
    }
    let mut result = Ok(());
    walk(&program.tokens, &mut |list, at| {
        let starts = list.before(at, 1) != "::" || list.at(at) == "relaxis";
        if result.is_ok() && starts && list.at(at + 1) == "::" {
            let steps = list[at + 1..].chunks_exact(2);
            let steps = steps.take_while(|step| step[0].text == "::" && step[1].kind == Kind::Word);
            let path = [&list[at]].into_iter().chain(steps.map(|step| &step[1]));
            result = follow(library, &scope, &own, &path.cloned().collect::<Vec<_>>()).map(drop);
        }
    });
    result
}

/// The library's modules that `path` leads to.
fn follow(
    library: &Library,
    scope: &BTreeMap<&str, Vec<Id>>,
    own: &[&str],
    path: &[Token],
) -> Result<Vec<Id>, Fault> {
    if own.contains(&path.at(0)) {
        return Ok(Vec::new());
    }
    let known = scope.get(path.at(0));
    let mut modules = known.or(scope.get("*")).cloned().unwrap_or_default();
    for (at, segment) in path.iter().enumerate().skip(known.is_some().into()) {
        let name = segment.text.trim_start_matches("r#");
        let public = modules.iter().flat_map(|&module| library.children(module));
        let public: Vec<_> = public
            .filter(|(_, item)| item.name == name && item.visibility == Visibility::Public)
            .collect();
        let cause = match public.first().map(|(_, item)| &item.role) {
            Some(Role::Withheld(feature)) => format!(
                "`{name}` cannot be bundled, since the feature `{feature}` needs other crates"
            ),
            None if at > 0 && !modules.is_empty() => {
                format!("`{}` has no `{name}`", path.at(at - 1))
            }
            _ => {
                let found = public
                    .first()
                    .map(|(_, item)| library.lookup(item.parent, name, &mut Vec::new()));
                modules = found.unwrap_or_default();
                modules.retain(|&id| library.items[id].role == Role::Module);
                continue;
            }
        };
        return Err((segment.span.clone(), cause));
    }
    Ok(modules)
}
