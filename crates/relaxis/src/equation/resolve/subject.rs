//! What is printed, and whether every statement bears on it.

use std::collections::{HashMap, HashSet};

use super::expression::Shared;
use super::lexicon::recased;
use super::roles::{Roles, Topic};
use super::survey::Heading;
use crate::equation::form::*;
use crate::equation::parse::Statement;
use crate::equation::paste::Pasted;
use crate::equation::{syntax_error, unsupported};
use crate::{Error, ErrorKind, Result};

/// The name that the first statement with names is about, and the number of that statement.
/// `names` are those of each statement, and `defined` says which have a definition.
pub(super) fn first(
    shared: &Shared,
    roles: &Roles,
    names: &[Vec<NameId>],
    defined: &[bool],
) -> Option<(usize, NameId)> {
    let head =
        |i: usize| roles.mentions[i].first().and_then(|first| roles.lexicon.find(first.word));
    let about = |i: usize| {
        let own =
            || names[i].iter().copied().filter(|&id| roles.lexicon.names[id].role != Role::Input);

        // An implicit equation is about the series that nothing else defines.
        let is_free = |id| !(0..names.len()).any(|j| roles.is_definition(j) && head(j) == Some(id));
        let explicit = head(i)
            .filter(|&id| own().next() == Some(id) && (roles.is_definition(i) || is_free(id)));
        Some((i, explicit.or(own().find(|&id| !defined[id])).or(own().next())?))
    };
    let is_used = |i: usize, word: &str| {
        roles
            .mentions
            .iter()
            .enumerate()
            .any(|(other, list)| other != i && list.iter().any(|m| m.word == word))
    };
    // A series that a recurrence applies to numbers, or has a letter of its own, is only a helper.
    let is_helper = |&(i, id): &(usize, NameId)| {
        let word = &*roles.lexicon.names[id].text;
        let is_foreign = matches!(roles.topics[i], Topic::Series(own) if own != roles.variable);
        roles.lexicon.helpers.contains_key(word)
            && is_used(i, word)
            && (is_foreign || shared.evaluated.borrow().iter().any(|name| name == word))
    };
    let found: Vec<_> = (0..names.len()).filter_map(about).collect();
    let place = found.iter().position(|own| !is_helper(own)).or(found.len().checked_sub(1))?;
    if let Some(user) = unneeded_user(roles, &found[place..]) {
        let [own, other] = [found[place].1, user].map(|id| &roles.lexicon.names[id].text);
        shared.warn(&roles.statements[found[place].0].span, format!("the terms are those of {own}, which comes first, not those of {other}: put that first to get its terms"));
    }
    Some(found[place])
}

/// The name in `text`, which says what to print. It may have its own letters, as `A(x)` and `T(n,k)` do.
pub(super) fn chosen<'a>(roles: &Roles, text: &'a str) -> Result<&'a str> {
    let Some((name, rest)) = text.split_once('(') else { return Ok(text.trim()) };
    let letters: Vec<_> =
        rest.trim_end().strip_suffix(')').unwrap_or("(").split(',').map(str::trim).collect();
    let is_own = |(i, &letter): (usize, &&str)| {
        letter.chars().all(char::is_alphabetic)
            && !roles.lexicon.defines(letter)
            && !letters[..i].contains(&letter)
            && (i == 0 || Some(letter) != roles.variable)
    };
    if letters.iter().enumerate().all(is_own) {
        return Ok(name.trim());
    }
    let advice = "to print an expression, add it to the text as a statement of its own";
    Err(Error::new(ErrorKind::UnknownName, format!("`{text}` is not a name: {advice}")))
}

/// A name that is made from the first of these, and not the other way round. Each comes with the number
/// of a statement about it.
fn unneeded_user(roles: &Roles, found: &[(usize, NameId)]) -> Option<NameId> {
    let lexicon = &roles.lexicon;
    let uses = |i: usize| {
        roles.mentions[i].iter().filter_map(|m| {
            lexicon.find(m.word).or_else(|| lexicon.terms_of(m.word).or(lexicon.series_of(m.word)))
        })
    };
    let mut statements: HashMap<NameId, Vec<usize>> = HashMap::new();
    found.iter().for_each(|&(i, id)| statements.entry(id).or_default().push(i));
    let mut needed = vec![found[0].1];
    while let Some(id) = needed.pop() {
        needed.extend(statements.remove(&id).into_iter().flatten().flat_map(uses));
    }
    let is_user = |(i, id): &&(usize, NameId)| {
        statements.contains_key(id) && uses(*i).any(|used| used == found[0].1)
    };
    found.iter().find(is_user).map(|user| user.1)
}

/// Refuses an initial value that nothing uses, and warns of other statements that share no name,
/// however indirectly, with statement `root`.
pub(super) fn check_bearing(
    shared: &Shared,
    roles: &Roles,
    statements: &[Statement],
    root: usize,
    is_chosen: bool,
) -> Result<()> {
    let lexicon = &roles.lexicon;
    let key = |word: &str| match lexicon.defines(word) {
        true => Some(word.to_owned()),
        false => [true, false]
            .into_iter()
            .filter_map(|up| recased(word, up))
            .find(|other| lexicon.find(other).is_some()),
    };
    let keys: Vec<HashSet<String>> = roles
        .mentions
        .iter()
        .map(|list| list.iter().filter_map(|m| key(m.word)).collect())
        .collect();
    let mut users: HashMap<&str, Vec<usize>> = HashMap::new();
    for (i, own) in keys.iter().enumerate() {
        own.iter().for_each(|name| users.entry(name).or_default().push(i));
    }
    let is_initial = |i: &usize| roles.topics[*i] == Topic::Initial;
    let has_others = !(0..statements.len()).all(|i| is_initial(&i));
    let used: HashSet<&str> = users
        .iter()
        .filter(|(_, list)| !list.iter().all(is_initial))
        .map(|(name, _)| *name)
        .collect();
    for i in (0..statements.len()).filter(is_initial).filter(|_| has_others) {
        let is_read = |name: &str| {
            used.contains(name)
                || users[name].iter().any(|&other| {
                    other != i && Heading::all(&statements[other]).all(|head| head.name != name)
                })
        };
        if let Some(head) = Heading::all(&statements[i]).find(|head| {
            key(head.name).is_some_and(|name| users.contains_key(&*name) && !is_read(&name))
        }) {
            let advice = lexicon.suggestion(head.name, [].into_iter()).unwrap_or_default();
            let message = format!(
                "nothing uses this initial value: no other statement has `{}`{advice}",
                head.name
            );
            return Err(syntax_error(message, statements[i].span.clone()));
        }
    }
    let (mut reached, mut stack) = (vec![false; statements.len()], vec![root]);
    while let Some(i) = stack.pop() {
        if !std::mem::replace(&mut reached[i], true) {
            stack.extend(keys[i].iter().flat_map(|name| users.remove(&**name)).flatten());
        }
    }
    // Beside a series, an equation without names is checked.
    let is_checked =
        |i: usize| keys[i].is_empty() && matches!(roles.topics[root], Topic::Series(_));
    let is_apart = |&i: &usize| !reached[i] && !is_checked(i) && !is_chosen;
    if let Some(i) = (0..statements.len()).find(is_apart) {
        let [apart, printed] = [i, root].map(|i| shared.quote(&statements[i].span));
        shared.warn(
            &statements[i].span,
            format!("`{apart}` has no bearing on the terms, which come from `{printed}`"),
        );
    }
    Ok(())
}

/// Replaces the subject by what the words around the text, and a negative first index, make of it.
pub(super) fn derive(model: &mut Model, pasted: &Pasted, pole: usize) -> Result<()> {
    let (span, is_whole) =
        (&(0..model.text.len()), pasted.selection.is_none() && pasted.of_terms.is_none());
    let series = match model.subject.clone() {
        Subject::Name(name) if model.role(name) == Role::Sequence => None,
        Subject::Name(name) if model.role(name) == Role::Table => {
            let message = "a table is printed whole, by rows, and from row 0 on";
            let is_by_rows = !model.text.to_lowercase().contains("diagonals");
            return if is_whole && is_by_rows && pole == 0 {
                Ok(())
            } else {
                Err(unsupported(message, span))
            };
        }
        Subject::Name(name) => Some(Kind::Series(name).at(span)),
        Subject::Expression(series) => Some(series),
    };
    let series = series.map(|series| match pasted.of_series {
        Some(function) => call(function, [series], span),
        None => series,
    });
    if pole > 0 && model.egf {
        return Err(Error::new(
            ErrorKind::InvalidArgument,
            "a negative index has no factorial to scale its term by",
        ));
    }
    if let (None, &Subject::Name(name), 1..) = (&series, &model.subject, pole) {
        let starts = model
            .rules_of(name)
            .filter_map(|rule| Some(rule.stride * ends(rule.guard.as_ref()?, 0).0? + rule.offset));
        let given =
            model.initials.iter().filter(|given| given.name == name).map(|given| given.index);
        if starts.chain(given).all(|first| first > -(pole as i64)) {
            let message = format!(
                "{} has no term at index -{pole}: give it an initial value there, or a range such as `for n >= -{pole}`",
                model.name(name)
            );
            return Err(Error::new(ErrorKind::Undetermined, message));
        }
    }
    if let Some(series) = series.as_ref().filter(|_| is_whole) {
        if pole > 0 || pasted.of_series.is_some() {
            model.subject = Subject::Expression(times(
                series,
                &power(&Kind::Variable(X).at(span), &integer(pole as i64, span)),
            ));
        }
        return Ok(());
    }
    let (stride, offset) = pasted.selection.unwrap_or((1, 0));
    let index = Affine::new(0, stride, offset - stride * pole as i64).to_expr(span);
    let term = match (series, &model.subject) {
        (Some(series), _) => coefficient(series, index, model.egf, span),
        (_, &Subject::Name(name)) if pole > 0 || !is_whole => {
            Kind::Term(name, vec![index]).at(span)
        }
        _ => return Ok(()),
    };
    select(model, pasted.of_terms.map_or(term.clone(), |function| call(function, [term], span)));
    Ok(())
}

/// Makes the subject a new sequence with this term n.
fn select(model: &mut Model, right: Expr) {
    let span = &(0..model.text.len());
    let n = Kind::Index(0).at(span);
    let is_free =
        |text: &String| model.names.iter().all(|name| !name.text.eq_ignore_ascii_case(text));
    let text = ["a", "b", "c"]
        .map(String::from)
        .into_iter()
        .chain((1..).map(|k| format!("s{k}")))
        .find(is_free);
    let name = model.names.len();
    model.names.push(Name { text: text.unwrap_or_default(), role: Role::Sequence });
    let (left, span) = (Kind::Term(name, vec![n]).at(span), span.clone());
    model.rules.push(Recurrence {
        name,
        stride: 1,
        offset: 0,
        left,
        right,
        is_implicit: false,
        guard: None,
        otherwise: false,
        span,
    });
    (model.subject, model.egf) = (Subject::Name(name), false);
}
