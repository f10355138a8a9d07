//! Statements that are said more plainly before any name gets its role.

use std::collections::HashMap;

use super::Options;
use super::lexicon::recased;
use super::roles::VARIABLES;
use super::survey::{Heading, Mention, mentions};
use crate::equation::parse::{INDICES, Statement, Syntax, Tree};
use crate::equation::paste::Pasted;
use crate::equation::{Note, Span};

/// An abbreviation is written out if it is no longer than this, and a text has no more statements.
const LONGEST: usize = 200;

pub(super) fn all<'t>(
    statements: &mut Vec<Statement<'t>>,
    pasted: &'t Pasted,
    options: &'t Options,
) -> Vec<Note> {
    for (name, function) in &pasted.aliases {
        rename(statements, &options.inputs, name, function);
    }
    if let Some(letter) = &options.parameter {
        drop_parameter(statements, letter);
    }
    if let (Some(name), [a, b]) = (&pasted.subject, &pasted.letters[..]) {
        apply(statements, name, [a, b]);
    }
    for statement in statements.iter_mut() {
        change(statement, &mut |tree| {
            if let (Syntax::Fold { .. }, [_, header @ ..]) = (&tree.syntax, &mut tree.children[..])
            {
                super::headers::spell_out(header);
            }
            true
        });
    }
    join_indices(statements);
    name_first_terms(statements);
    if statements.len() <= LONGEST {
        detach_values(statements);
        // One abbreviation may use another.
        for _ in 0..2 {
            (0..statements.len()).rev().for_each(|i| write_out(statements, i));
        }
    }
    list_first_terms(statements, pasted).into_iter().collect()
}

fn change<'t>(statement: &mut Statement<'t>, visit: &mut dyn FnMut(&mut Tree<'t>) -> bool) {
    fn descend<'t>(tree: &mut Tree<'t>, visit: &mut dyn FnMut(&mut Tree<'t>) -> bool) {
        if visit(tree) {
            tree.children.iter_mut().for_each(|child| descend(child, visit));
        }
    }
    statement.sides.iter_mut().chain(&mut statement.guards).for_each(|tree| descend(tree, visit));
}

/// Gives a word that the text does not define the name of a function, and says where it first occurs.
pub(super) fn rename<'t>(
    statements: &mut [Statement<'t>],
    inputs: &[String],
    word: &str,
    function: &'t str,
) -> Option<Span> {
    let is_defined = |statement: &Statement| {
        Heading::all(statement).any(|head| {
            head.name == word
                && head.arguments.is_none_or(|own| own.iter().all(|own| own.name().is_some()))
        })
    };
    let (mut first, is_own) =
        (None, statements.iter().any(is_defined) || inputs.iter().any(|input| input == word));
    for statement in statements.iter_mut().filter(|_| !is_own) {
        change(statement, &mut |tree| {
            if tree.name() == Some(word) {
                tree.syntax = Syntax::Name(function);
                first.get_or_insert(tree.span.clone());
            }
            !matches!(tree.called(), Some(("C", [_, _])))
        });
    }
    first
}

/// Writes a name with its two variables wherever it stands alone.
fn apply<'t>(statements: &mut [Statement<'t>], name: &'t str, letters: [&'t str; 2]) {
    fn descend<'t>(tree: &mut Tree<'t>, name: &'t str, letters: [&'t str; 2]) {
        if tree.name() == Some(name) {
            *tree = Tree::call(
                name,
                letters.map(|letter| Syntax::Name(letter).of([], tree.span.clone())).into(),
                tree.span.clone(),
            );
        } else {
            let is_called = matches!(tree.called(), Some((own, [_, _])) if own == name);
            tree.children
                .iter_mut()
                .skip(is_called.into())
                .for_each(|child| descend(child, name, letters));
        }
    }
    let mut uses = statements
        .iter_mut()
        .flat_map(|statement| &mut statement.sides)
        .filter(|side| side.mentions(name));
    // One such use declares them, and a group after the name may be a factor.
    if let Some(side) =
        uses.find(|side| !side.any(&|tree| tree.called().is_some_and(|call| call.0 == name)))
    {
        descend(side, name, letters);
    }
}

/// Reads `P_n(y)` and `P(n, y)` as `P(n)`, whose terms are polynomials in the second variable y, if a
/// statement defines it so. Any other argument is substituted.
fn drop_parameter<'t>(statements: &mut [Statement<'t>], letter: &'t str) {
    fn split<'a, 't>(tree: &'a Tree<'t>) -> Option<(&'t str, [&'a Tree<'t>; 2])> {
        match (tree.called(), tree.parts()) {
            (Some((name, [index, at])), _) => Some((name, [index, at])),
            (_, (Syntax::Call, [head, group])) => match (head.called()?, &group.children[..]) {
                ((name, [index]), [at]) => Some((name, [index, at])),
                _ => None,
            },
            _ => None,
        }
    }
    let heads =
        statements.iter().filter(|own| own.sides.len() > 1).filter_map(|own| split(&own.sides[0]));
    let is_indexed = |[index, at]: [&Tree; 2]| {
        at.name() == Some(letter) && INDICES.iter().any(|own| index.mentions(own))
    };
    let names: Vec<_> = heads.filter(|head| is_indexed(head.1)).map(|head| head.0).collect();
    for statement in statements.iter_mut().filter(|_| !names.is_empty()) {
        change(statement, &mut |tree| {
            if let Some((name, [index, at])) = split(tree).filter(|own| names.contains(&own.0)) {
                let (term, span) =
                    (Tree::call(name, vec![index.clone()], tree.span.clone()), tree.span.clone());
                let own = Syntax::Name(letter).of([], span.clone());
                *tree = if *at == own {
                    term
                } else {
                    Syntax::Substitute.of([term, own, at.clone()], span)
                };
            }
            true
        });
    }
}

/// Reads `dp[i][j]` as `dp[i, j]`, if a statement defines it so.
fn join_indices(statements: &mut [Statement]) {
    fn doubled<'t>(tree: &Tree<'t>) -> Option<&'t str> {
        let (Syntax::Call, [head, group]) = tree.parts() else { return None };
        let is_index = |group: &Tree| matches!(group.parts(), (Syntax::Group('['), [index]) if !index.is_any(&VARIABLES[..3]));
        head.called().filter(|_| is_index(group) && is_index(&head.children[1])).map(|call| call.0)
    }
    let is_table = |side: &&Tree| {
        side.syntax == Syntax::Call
            && side.children[1].children.iter().any(|index| index.literal().is_none())
    };
    let names: Vec<_> =
        statements.iter().map(|own| &own.sides[0]).filter(is_table).filter_map(doubled).collect();
    for statement in statements.iter_mut().filter(|_| !names.is_empty()) {
        change(statement, &mut |tree| {
            if doubled(tree).is_some_and(|name| names.contains(&name)) {
                let column = tree.children.remove(1).children;
                tree.children = tree.children.remove(0).children;
                tree.children[1].children.extend(column);
            }
            true
        });
    }
}

/// Reads `a_0 = 1` and `y0 = 1` as `a(0) = 1` and `y(0) = 1`, where nothing else has that name.
fn name_first_terms(statements: &mut [Statement]) {
    let mut counts: HashMap<String, usize> = HashMap::new();
    for mention in mentions(statements).concat() {
        *counts.entry(mention.word.to_owned()).or_default() += 1;
    }
    for statement in statements {
        let heads = statement.sides.len() - 1;
        for side in &mut statement.sides[..heads] {
            let Some(word) = side.name().filter(|word| counts.get(*word) == Some(&1)) else {
                continue;
            };
            let (base, digits) =
                word.split_at(word.find(|c: char| c == '_' || c.is_ascii_digit()).unwrap_or(0));
            let is_named = [Some(base.to_owned()), recased(base, true)]
                .iter()
                .flatten()
                .any(|name| counts.contains_key(name));
            if let (Ok(index), true) = (digits.trim_matches(['_', '{', '}']).parse(), is_named) {
                *side = Tree::call(
                    base,
                    vec![Tree::integer(index, side.span.clone())],
                    side.span.clone(),
                );
            }
        }
    }
}

/// Makes a statement of the `k = 6` in `1/(1 - k*x) for k = 6`, where k is no index.
fn detach_values(statements: &mut Vec<Statement>) {
    let mut values = Vec::new();
    for statement in statements.iter_mut() {
        let Statement { sides, guards, .. } = statement;
        let is_index = |word: &str| sides.len() > 1 && (word == "n" || sides[0].mentions(word));
        let is_value = |tree: &Tree| match tree.parts() {
            (Syntax::Relation(signs), [name, value])
                if signs == &["="] && value.literal().is_some() =>
            {
                name.name().is_some_and(|word| {
                    !is_index(word) && sides.iter().any(|side| side.mentions(word))
                })
            }
            _ => false,
        };
        for guard in guards.extract_if(.., |guard| guard.children.iter().all(is_value)) {
            let each = guard.children.into_iter();
            values.extend(each.map(|own| Statement {
                span: own.span,
                sides: own.children,
                guards: Vec::new(),
                otherwise: false,
            }));
        }
    }
    statements.extend(values);
}

/// Writes statement `i` out if it is such as `m = floor(n/2)`, and only rules in n use it.
fn write_out(statements: &mut Vec<Statement>, i: usize) {
    let ([head, value], []) = (&statements[i].sides[..], &statements[i].guards[..]) else { return };
    let Some(word) = head.name().filter(|_| value.span.len() <= LONGEST && value.mentions("n"))
    else {
        return;
    };
    let all = mentions(statements);
    let is_bare = |m: &Mention, words: &[&str]| m.group.is_none() && words.contains(&m.word);
    let is_rule = |j: usize| {
        let binds_n = |tree: &Tree| {
            matches!(tree.syntax, Syntax::Fold { .. })
                && tree.children[1..].iter().any(|own| own.leftmost().name() == Some("n"))
        };
        let index = Heading::of(&statements[j].sides[0]).and_then(|head| head.arguments);
        index.is_some_and(|index| {
            index.iter().any(|own| own.mentions("n")) && !index.iter().any(|own| own.mentions(word))
        }) && !statements[j].sides.iter().any(|side| side.any(&binds_n))
    };
    let uses: Vec<_> = (0..all.len())
        .filter(|&j| j != i)
        .flat_map(|j| all[j].iter().filter(|m| m.word == word).map(move |m| (j, m)))
        .collect();
    let own = all[i].get(1..).unwrap_or_default();
    let is_named = |word| statements.iter().any(|other| other.sides[0].name() == Some(word));
    if !(1..=8).contains(&uses.len())
        || !own.iter().any(|m| is_bare(m, &["n"]))
        || own.iter().any(|m| {
            m.word == word
                || is_bare(m, VARIABLES)
                || is_bare(m, &INDICES[1..]) && !is_named(m.word)
        })
        || !uses.iter().all(|&(j, m)| m.group.is_none() && is_rule(j))
    {
        return;
    }
    let places: Vec<_> = uses.iter().map(|(j, m)| (*j, m.span.clone())).collect();
    let value = value.clone();
    for (j, span) in places {
        change(&mut statements[j], &mut |tree| {
            let is_use = tree.name() == Some(word) && tree.span == span;
            if is_use {
                *tree = Syntax::Group('(').of([value.clone()], span.clone());
            }
            !is_use
        });
    }
    statements.remove(i);
}

/// Gives the sequence of the first statement its listed terms. They start at index 0, unless the rule
/// names term 1 as its first, or its range starts just after them if they start there.
fn list_first_terms(statements: &mut Vec<Statement>, pasted: &Pasted) -> Option<Note> {
    let count = Some(pasted.first_terms.len() as i64).filter(|&count| count > 0)?;
    let name = statements[0].sides[0].leftmost().name().unwrap_or("a");
    let starts_after = |tree: &Tree| match tree.parts() {
        (Syntax::Relation(signs), [_, low]) => [(">=", count + 1), (">", count)]
            .iter()
            .any(|own| (signs[0], low.literal()) == (own.0, Some(own.1))),
        _ => false,
    };
    let has = |index| {
        let is_term = |tree: &Tree| matches!(tree.called(), Some((own, [place])) if own == name && place.literal() == Some(index));
        statements[0].sides.iter().any(|side| side.any(&is_term))
    };
    let first = i64::from(
        !has(0) && (has(1) || statements[0].guards.iter().any(|guard| guard.any(&starts_after))),
    );
    for (index, (value, span)) in (first..).zip(&pasted.first_terms) {
        let sides = vec![
            Tree::call(name, vec![Tree::integer(index, span.clone())], span.clone()),
            Tree::integer(*value, span.clone()),
        ];
        statements.push(Statement {
            sides,
            guards: Vec::new(),
            otherwise: false,
            span: span.clone(),
        });
    }
    Some(Note::reading(
        format!(
            "the initial terms are read as starting with {name}({first}), not {name}({})",
            1 - first
        ),
        &pasted.first_terms[0].1,
    ))
}
