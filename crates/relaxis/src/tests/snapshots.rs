//! What each stage makes of some texts. `cargo insta review` shows a change.

use crate::equation::builtins::Builtin;
use crate::equation::paste::Pasted;
use crate::equation::{Problem, parse::parse};

/// Each line of a file of samples, with what `show` makes of it.
fn table(samples: &str, show: impl Fn(&str) -> String) -> String {
    let entry =
        |text: &str| format!("{text}\n    {}\n", show(text).trim_end().replace('\n', "\n    "));
    samples.lines().map(entry).collect()
}

#[test]
fn trees() {
    let trees = table(include_str!("samples/trees.txt"), |text| {
        let pasted = Pasted::of(text);
        let statements = parse(&pasted.text, &|word| Builtin::find(word).is_some()).unwrap();
        let line = |statement: &crate::equation::parse::Statement| {
            let sides: Vec<_> = statement.sides.iter().map(ToString::to_string).collect();
            let guards: String =
                statement.guards.iter().map(|guard| format!(" for {guard}")).collect();
            format!("{}{guards}\n", sides.join(" = "))
        };
        statements.iter().map(line).collect()
    });
    insta::assert_snapshot!(trees);
}

#[test]
fn typed_forms() {
    let typed_forms = table(include_str!("samples/forms.txt"), |text| {
        let read = |text: &str| Problem::parse(text).and_then(|problem| problem.program.model());
        let model = read(text).unwrap_or_else(|error| panic!("{text}: {error}"));
        let printed = model.to_string();
        assert_eq!(read(&printed).map(|again| again.to_string()), Ok(printed.clone()));
        model.warnings.iter().fold(printed, |shown, warning| format!("{shown}warning: {warning}\n"))
    });
    insta::assert_snapshot!(typed_forms);
}

#[test]
fn diagnostics() {
    let diagnostics = table(include_str!("samples/refused.txt"), |text| {
        let error = Problem::parse(text).and_then(|problem| problem.terms(0..8)).expect_err(text);
        let place = error.span().map_or("", |span| &text[span]);
        format!("{:?} at `{place}`: {error}", error.kind())
    });
    insta::assert_snapshot!(diagnostics);
}
