//! Rules that run backwards from their initial values, as `a(n) = a(n+1) + n for n < 9` does.

use super::{Discrete, Function, Initial, Kind, Linear, NameId, Operand, Span, factors};

/// Whether the comparisons among some conditions bound n below, and the greatest n that they admit.
fn ends(tests: &[Operand]) -> (bool, Option<i64>) {
    let (mut has_first, mut last) = (false, None::<i64>);
    for test in tests.iter().flat_map(|test| factors(&test.expr)) {
        let Kind::Call(Function::Discrete(relation), sides) = &test.expr.kind else { continue };
        let strict = match relation {
            Discrete::Less => 1,
            Discrete::AtMost => 0,
            _ => continue,
        };
        let room = || Linear::of(&sides[1])?.plus(&Linear::of(&sides[0])?, -1);
        // The condition is slope·n + spare ≥ 0.
        match room().map(|room| (room.slopes[0], room.constant - strict)) {
            Some((1.., _)) => has_first = true,
            Some((slope @ ..=-1, spare)) => {
                last = last.into_iter().chain([spare.div_euclid(-slope)]).min();
            }
            _ => {}
        }
    }
    (has_first, last)
}

/// Whether the range of a rule for term `stride·n + offset` ends before all its initial values.
/// If so, and the range has no lower end, it gets one at term 0.
pub(super) fn bound_below(
    tests: &mut Vec<Operand>,
    (name, stride, offset): (NameId, i64, i64),
    initials: &[Initial],
    span: &Span,
) -> bool {
    let (has_first, Some(last)) = ends(tests) else { return false };
    let start = initials.iter().filter(|given| given.name == name).map(|given| given.index).min();
    let is_backward = start.is_some_and(|start| (0..start).contains(&(stride * last + offset)));
    if is_backward && !has_first {
        let mut index = Linear { constant: offset, ..Linear::default() };
        index.slopes[0] = stride;
        let sides = vec![Kind::Integer(0).at(span.clone()), index.to_expr(span)];
        let test = Kind::Call(Function::Discrete(Discrete::AtMost), sides);
        tests.push(Operand::plain(test.at(span.clone())));
    }
    is_backward
}
