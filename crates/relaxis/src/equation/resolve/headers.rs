//! The header of a sum or product, with each condition said of one index.

use super::range::combined;
use crate::equation::parse::{Syntax, Tree};

/// Restates the parts of a header.
pub(super) fn spell_out(header: &mut [Tree]) {
    if header.iter().all(|part| part.syntax != Syntax::Dots) {
        share_bounds(header);
        share_conditions(header);
        lead_with_total(header);
    }
}

/// The sides of `a < b` or `a <= b`.
fn rising<'a, 't>(part: &'a Tree<'t>) -> Option<[&'a Tree<'t>; 2]> {
    let (Syntax::Relation(signs), [a, b]) = part.parts() else { return None };
    signs[0].starts_with('<').then_some([a, b])
}

/// `1 <= i, j, k <= n` bounds each name on both sides.
fn share_bounds(header: &mut [Tree]) {
    for first in 0..header.len() {
        let last =
            first + 1 + header[first + 1..].iter().take_while(|part| part.name().is_some()).count();
        let (Some([low, a]), Some([b, high])) =
            (rising(&header[first]), header.get(last).and_then(rising))
        else {
            continue;
        };
        let names: Vec<_> =
            [a].into_iter().chain(&header[first + 1..last]).chain([b]).cloned().collect();
        let is_listed = |own: &Tree| {
            own.name()
                .is_some_and(|name| name != "n" && !low.mentions(name) && !high.mentions(name))
        };
        let (Syntax::Relation(below), Syntax::Relation(above)) =
            (&header[first].syntax, &header[last].syntax)
        else {
            continue;
        };
        if a != b && low.name().is_none() && names.iter().all(is_listed) {
            let chain = |name| {
                Syntax::Relation(vec![below[0], above[0]]).over([low.clone(), name, high.clone()])
            };
            let chains: Vec<_> = names.into_iter().map(chain).collect();
            header[first..=last].clone_from_slice(&chains);
        }
    }
}

/// A condition that begins with a name, said of another one.
fn said_of<'t>(condition: &Tree<'t>, name: &Tree<'t>) -> Option<Tree<'t>> {
    let mut copy = condition.clone();
    match condition.parts() {
        (Syntax::Relation(_), [subject] | [subject, _]) => {
            copy.children[0] = subject.name().and(Some(name.clone()))?
        }
        (Syntax::Modulo | Syntax::Not, [inner, ..]) => copy.children[0] = said_of(inner, name)?,
        (Syntax::All | Syntax::Any, [first, rest @ ..]) => {
            let each = rest.iter().map(|part| {
                said_of(part, name)
                    .filter(|_| part.leftmost() == first.leftmost())
                    .or(Some(part.clone()))
            });
            copy.children =
                [said_of(first, name)].into_iter().chain(each).collect::<Option<_>>()?;
        }
        _ => return None,
    }
    Some(copy)
}

/// `i, j >= 1` and `i, j odd` hold for each name.
fn share_conditions(header: &mut [Tree]) {
    for i in (1..header.len()).rev() {
        let is_listed = header[i - 1].name().is_some_and(|name| !header[i].mentions(name));
        if let Some(own) = said_of(&header[i], &header[i - 1]).filter(|_| is_listed) {
            header[i - 1] = own;
        }
    }
}

/// In `i >= 1, j >= 1, i + j = n`, only the last part gives the indices an end.
fn lead_with_total(header: &mut [Tree]) {
    let starts = |part: &Tree, names: &[&str]| {
        let index = match part.parts() {
            (Syntax::Relation(signs), [index, _]) if signs[0].starts_with('>') => index,
            _ => rising(part)
                .filter(|sides| sides[0].literal().is_some())
                .map_or(part, |sides| sides[1]),
        };
        index.name().is_some_and(|name| names.contains(&name))
    };
    let is_total = |&i: &usize| match header[i].parts() {
        (Syntax::Relation(signs), [left, _]) if ["=", "<", "<="].contains(&signs[0]) => {
            combined(left).is_some_and(|names| {
                let is_listed = |name: &&str| header[..i].iter().any(|part| starts(part, &[name]));
                names.iter().all(is_listed) && header[..i].iter().all(|part| starts(part, &names))
            })
        }
        _ => false,
    };
    if let Some(i) = (1..header.len()).find(is_total) {
        header[..=i].rotate_right(1);
    }
}
