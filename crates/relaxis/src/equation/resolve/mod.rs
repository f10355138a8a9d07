//! Trees to the typed form. Each name gets its role, and each construct its one meaning.

mod case;
mod condition;
mod ellipsis;
mod expression;
mod fold;
mod function;
mod headers;
mod integral;
mod lexicon;
mod names;
mod product;
mod range;
mod restate;
mod roles;
mod rule;
mod second;
mod special;
mod statement;
mod subject;
mod survey;

use std::sync::Arc;

use self::expression::{Resolver, Shared};
use self::roles::{Roles, Topic};
use self::statement::Gatherer;
use super::builtins::Builtin;
use super::form::{Kind, Model, Role, Subject, gather_powers};
use super::parse::{Statement, Tree, is_keyword, parse};
use super::paste::{Pasted, prose};
use super::{ambiguous, syntax_error};
use crate::{Error, ErrorKind, Result};

/// What, beside the text, decides its meaning.
#[derive(Clone, Debug, Default, PartialEq, Eq)]
pub(crate) struct Options {
    pub inputs: Vec<String>,
    /// Whether the caller takes term n for n! times coefficient n.
    pub egf: bool,
    /// The name to print, in place of the first statement's subject.
    pub print: Option<String>,
    /// The letter of the second variable.
    pub parameter: Option<String>,
    /// The power of the variable that the subject is multiplied by.
    pub pole: usize,
}

/// Enough for the deepest text, in a build without optimisation.
const DEEP_STACK: usize = 16 << 20;

/// Whether a text is too short, and has too few brackets, to nest deeply.
fn is_shallow(text: &str) -> bool {
    text.len() < 128 && text.matches(['(', '[', '{', '^']).count() < 32
}

/// Runs `work` on a thread with a large stack, or here if there is none to be had.
fn on_deep_stack<T: Send>(work: &(dyn Fn() -> T + Sync)) -> T {
    std::thread::scope(|scope| {
        match std::thread::Builder::new().stack_size(DEEP_STACK).spawn_scoped(scope, work) {
            Ok(thread) => thread.join().unwrap_or_else(|panic| std::panic::resume_unwind(panic)),
            Err(_) => work(),
        }
    })
}

/// Runs `read` on the statements of a text. If that fails and the text has prose, the prose is the
/// cause.
fn with_statements<T: Send>(
    pasted: &Pasted,
    inputs: &[String],
    read: impl Fn(Vec<Statement>) -> Result<T> + Sync,
) -> Result<T> {
    let names = || inputs.iter().chain(pasted.aliases.iter().map(|alias| &alias.0));
    // Letters that the text defines are factors, though they spell a special function.
    let is_defined = |letter: char| {
        let around =
            |(at, _): (usize, &str)| (&pasted.text[..at], &pasted.text[at + letter.len_utf8()..]);
        pasted.text.match_indices(letter).map(around).any(|(before, after)| {
            !before.ends_with(char::is_alphanumeric) && after.trim_start().starts_with('=')
        })
    };
    let is_spelt = |word: &str| {
        (3..=4).contains(&word.len())
            && roles::is_special(word)
            && word.chars().all(is_defined)
            && !pasted.text.contains(&format!("{word}("))
    };
    let is_known = |word: &str| {
        Builtin::find(word).is_some() && !is_spelt(word) || names().any(|name| name == word)
    };
    let work = || parse(&pasted.text, &is_known).and_then(&read);
    (if is_shallow(&pasted.text) { work() } else { on_deep_stack(&work) }).map_err(|error| {
        let words = prose(&pasted.text, &|word| is_known(word) || is_keyword(word));
        let Some(span) = words.filter(|_| error.kind() != ErrorKind::Limit) else { return error };
        let message = "these words are not mathematics, and prose is not interpreted: say it in a formula, or leave it out";
        syntax_error(message, span)
    })
}

/// Checks the grammar of a text, which needs no inputs.
pub(crate) fn check(pasted: &Pasted) -> Result<()> {
    with_statements(pasted, &[], |_| Ok(()))
}

/// The meaning of a text.
pub(crate) fn resolve(text: &Arc<str>, pasted: &Pasted, options: &Options) -> Result<Model> {
    with_statements(pasted, &options.inputs, |statements| {
        let mut statements: Vec<Statement> = statements;
        let notes = restate::all(&mut statements, pasted, options);
        let read = |statements: &[Statement]| {
            let (mut model, mut has_root) = (model(text, pasted, options, statements)?, false);
            model.change(&mut |expr| {
                let (gathered, is_left) = gather_powers(expr);
                has_root |= is_left;
                gathered
            });
            model.warnings.extend(notes.iter().cloned());
            Ok((model, has_root))
        };
        special::with_eta(statements, &options.inputs, pasted.is_announced, &read)
    })
}

fn model(
    text: &Arc<str>,
    pasted: &Pasted,
    options: &Options,
    statements: &[Statement],
) -> Result<Model> {
    statements.iter().try_for_each(statement::check_chain)?;
    let shared = &Shared::new(&pasted.text, options.egf || pasted.egf);
    shared.warnings.replace(pasted.warnings.clone());
    shared.is_announced.set(pasted.is_announced);
    let roles = &Roles::assign(shared, statements, options)?;
    let Roles { lexicon, topics, variable, .. } = roles;
    let (equations, initials, rules) = Default::default();
    let defined = vec![false; lexicon.names.len()];
    let mut reader = Gatherer {
        shared,
        lexicon,
        variable: *variable,
        equations,
        initials,
        rules,
        defined,
        centre: None,
    };
    let mut names = vec![Vec::new(); statements.len()];
    // The initial values come first, since they decide in which direction a rule runs.
    for i in (0..statements.len()).filter(|&i| topics[i] == Topic::Initial) {
        names[i] = reader.initial(&statements[i])?;
    }
    let mut bare = None;
    for (i, statement) in statements.iter().enumerate() {
        match (topics[i], statement.guards.first()) {
            (Topic::Initial | Topic::Abbreviation, _) => {}
            (Topic::Rule(letter), _) => names[i] = reader.rule(statement, letter)?,
            (Topic::Case, _) => names[i] = reader.case(statement)?,
            (_, Some(guard)) => {
                Resolver::new(shared, lexicon, *variable).expression(&statement.sides[0])?;
                let message = "only a recurrence can have a range: leave it out for a series, or write a(n) for a sequence";
                return Err(syntax_error(message, guard.span.clone()));
            }
            (Topic::Series(variable), _) if statement.sides.len() > 1 => {
                names[i] = reader.equation(statement, variable)?
            }
            (Topic::Series(_), _) => {
                let subject = expression(&reader, statement, bare.is_some(), statements.len() > 1)?;
                bare = Some((i, subject));
            }
        }
    }
    reader.fill_unused_terms();
    reader.check_tables()?;
    let centre = reader.move_to_centre()?;
    if let (Some((_, Subject::Expression(expr))), Some(point), Some(_)) =
        (&mut bare, &reader.centre, &centre)
    {
        *expr = integral::moved(expr, point);
    }
    // After "G.f.:", an equation that determines nothing gives the series in two ways.
    let is_identity = pasted.is_announced
        && matches!(topics[0], Topic::Series(_))
        && statements[0].sides.len() > 1
        && !roles.is_definition(0)
        && reader.equations.first().is_some_and(|first| first.defines.is_none())
        && names[0].iter().all(|&id| reader.defined[id] || lexicon.names[id].role != Role::Series);
    let announced = is_identity.then(|| (0, Subject::Expression(reader.equations[0].left.clone())));
    let named = |word: &str| {
        let constant = lexicon.constants.get(word).map(|value| Subject::Expression(value.clone()));
        let place = roles.mentions.iter().position(|list| list.iter().any(|m| m.word == word));
        Some((place.unwrap_or(0), lexicon.find(word).map(Subject::Name).or(constant)?))
    };
    let chosen = options.print.as_deref().map(|text| subject::chosen(roles, text)).transpose()?;
    let (root, subject) = match chosen {
        Some(word) => named(word).ok_or_else(|| {
            let advice = lexicon.suggestion(word, [].into_iter()).unwrap_or_default();
            Error::new(ErrorKind::UnknownName, format!("unknown name `{word}`{advice}"))
        })?,
        None => (bare.or(announced).or_else(|| named(pasted.subject.as_ref()?)))
            .or_else(|| {
                subject::first(shared, roles, &names, &reader.defined)
                    .map(|(i, id)| (i, Subject::Name(id)))
            })
            .or_else(|| {
                named(roles.mentions[0].first().filter(|_| topics[0] == Topic::Abbreviation)?.word)
            })
            .ok_or_else(|| {
                let family = lexicon.names.iter().find(|name| name.role == Role::Family).map(|name| &name.text);
                let advice = family.map(|name| format!(": this is a family of series, so name one, as in {name}(0); or to get polynomials as rows, give --param"));
                syntax_error(
                    format!("expected a series or sequence to solve for{}", advice.unwrap_or_default()),
                    statements[0].span.clone(),
                )
            })?,
    };
    subject::check_bearing(shared, roles, statements, root, options.print.is_some())?;
    let letter = |topic: &Topic| {
        if let Topic::Series(letter) = topic { letter.map(str::to_owned) } else { None }
    };
    let variables: Vec<_> =
        letter(&topics[root]).or(topics.iter().find_map(letter)).into_iter().collect();
    if let Some(stated) =
        pasted.variable.as_ref().filter(|stated| variables.iter().any(|own| own != *stated))
    {
        let message =
            format!("the series is expanded in powers of {}, not of {stated}", variables[0]);
        shared.warn(&statements[root].span, message);
    }
    let role = if let Subject::Name(id) = subject { lexicon.names[id].role } else { Role::Series };
    if role == Role::Family {
        return Err(syntax_error(
            "a family has no terms: name a member, as in G(0)",
            statements[root].span.clone(),
        ));
    }
    let is_sequence = matches!(role, Role::Sequence | Role::Table);
    let Gatherer { equations, initials, rules, .. } = reader;
    let mut model = Model {
        text: text.clone(),
        names: lexicon.names.clone(),
        variables,
        parameter: lexicon.parameter.map(str::to_owned),
        centre,
        equations,
        initials,
        rules,
        members: 0,
        subject,
        egf: options.egf || pasted.egf && !is_sequence,
        precision: shared.precision.take(),
        warnings: shared.warnings.take(),
    };
    subject::derive(&mut model, pasted, options.pole)?;
    Ok(model)
}

/// A statement without `=`, which says what to print.
fn expression(
    reader: &Gatherer,
    statement: &Statement,
    is_second: bool,
    has_others: bool,
) -> Result<Subject> {
    let (tree, span) = (&statement.sides[0], statement.span.clone());
    let is_free = |index: &Tree| index.name().is_some_and(|word| !reader.lexicon.defines(word));
    let term =
        tree.called().filter(|call| matches!(call.1.len(), 1 | 2) && call.1.iter().all(is_free));
    if let Some(id) =
        term.map(|call| call.0).or(tree.name()).and_then(|name| reader.lexicon.find(name))
        && matches!(reader.lexicon.names[id].role, Role::Sequence | Role::Table)
        && !is_second
    {
        return Ok(Subject::Name(id));
    }
    let before = reader.shared.text[..span.start].strip_suffix(',');
    let after_digit = before.is_some_and(|before| before.ends_with(|c: char| c.is_ascii_digit()));
    if is_second || after_digit && tree.leftmost().name().is_none() {
        let message = "expected `=` in this statement: only one expression can be expanded, and a decimal point is `.`";
        return Err(syntax_error(message, span));
    }
    if has_others && !tree.any(&|part| part.name().is_some()) {
        return Err(syntax_error("expected `=` in this statement, as in a(0) = 1", span));
    }
    if reader.variable == Some("n") {
        return Err(ambiguous("a(n) = ... for a sequence", "a series in x", span));
    }
    let expr = Resolver::new(reader.shared, reader.lexicon, reader.variable).expression(tree)?;
    Ok(if let Kind::Series(id) = expr.kind { Subject::Name(id) } else { Subject::Expression(expr) })
}
