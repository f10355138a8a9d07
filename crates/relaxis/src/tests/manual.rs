//! The manual's table of functions is the table of records.

use crate::equation::builtins::BUILTINS;

#[test]
fn the_manual_lists_every_function() {
    let mut entries: Vec<(Vec<String>, &str)> = Vec::new();
    for builtin in BUILTINS {
        let others: Vec<_> = builtin.spellings().skip(1).map(|name| format!("`{name}`")).collect();
        let others =
            if others.is_empty() { String::new() } else { format!(" ({})", others.join(" ")) };
        let names = format!("`{}`{others}", builtin.name());
        match entries.iter_mut().find(|entry| entry.1 == builtin.manual) {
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
