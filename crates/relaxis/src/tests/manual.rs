//! The records of functions, and their table in the manual.

use crate::equation::Problem;
use crate::equation::builtins::{Builtin, Meaning};

#[test]
fn the_manual_lists_every_function() {
    let mut entries: Vec<(Vec<String>, &str)> = Vec::new();
    for builtin in Builtin::all() {
        let others: Vec<_> = builtin.spellings().skip(1).map(|name| format!("`{name}`")).collect();
        let others =
            if others.is_empty() { String::new() } else { format!(" ({})", others.join(" ")) };
        let names = format!("`{}`{others}", builtin.name());
        match entries.iter_mut().find(|entry| entry.1 == builtin.manual) {
            Some(entry) if entry.0.last().is_some_and(|last| last.starts_with(&names)) => {}
            Some(entry) => entry.0.push(names),
            None => entries.push((vec![names], builtin.manual)),
        }
    }
    let table: String = entries
        .iter()
        .map(|(names, text)| format!("| {} | {text} |\n", names.join(", ")))
        .collect();
    let manual = include_str!("../../../../docs/language.md");
    assert!(manual.contains(&table), "docs/language.md should hold these rows:\n{table}");
}

#[test]
fn every_spelling_of_every_function_is_read() {
    for builtin in Builtin::all() {
        for name in builtin.spellings() {
            let text = format!("a(n) = {name}({})", vec!["n + 1"; builtin.arity.0].join(", "));
            let is_series =
                matches!(builtin.meaning, Meaning::Operator(_) | Meaning::Hypergeometric);
            let takes_series = matches!(builtin.meaning, Meaning::Nome(_) | Meaning::Defined(..))
                && !builtin.is_discrete();
            let mut arguments = vec!["2"; builtin.arity.0];
            arguments
                [if builtin.name().ends_with("Pochhammer") { 0 } else { builtin.arity.0 - 1 }] =
                "x";
            let text =
                if takes_series { format!("{name}({})", arguments.join(", ")) } else { text };
            let model = Problem::parse(&text).and_then(|problem| problem.program.reading());
            assert!(model.is_ok() || is_series || name == "serlaplace", "{text}: {model:?}");
        }
    }
}
