//! Equalities with several right sides: `k = 1 or 4`, `k == 1, 4 (mod 5)` and `k == ±1 (mod 5)`.

use super::tree::{Syntax, Tree};

/// A value without its `(mod m)` or `mod m`, and that m.
fn reduced<'t, 'a>(tree: &'t Tree<'a>) -> (&'t Tree<'a>, Option<&'t Tree<'a>>) {
    match tree.parts() {
        (Syntax::Modulo, [value, modulus]) => (value, Some(modulus)),
        (Syntax::Product, [value, last])
            if last.syntax == Syntax::Mod && value.literal().is_some() =>
        {
            (value, last.children.first())
        }
        _ => (tree, None),
    }
}

/// The condition that `left` is one of the values, of which the last may have a modulus for all.
pub(super) fn among<'a>(left: &Tree<'a>, values: &[Tree<'a>]) -> Tree<'a> {
    let last = values.last().and_then(|last| reduced(last).1);
    let test = |value| {
        let (value, own) = reduced(value);
        let equality = Syntax::Relation(vec!["="]).over([left.clone(), value.clone()]);
        own.or(last).into_iter().fold(equality, |test, m| Syntax::Modulo.over([test, m.clone()]))
    };
    Syntax::Any.over(values.iter().map(test).collect::<Vec<_>>())
}

/// Gives each equality among some parts the values that follow it. In a list with commas, those must
/// end with a modulus.
pub(super) fn gather<'a>(mut parts: Vec<Tree<'a>>, is_list: bool) -> Vec<Tree<'a>> {
    let is_value = |tree: &&Tree| {
        let value = reduced(tree).0;
        value.literal().is_some()
            || !is_list && matches!(value.syntax, Syntax::Name(_) | Syntax::Sum)
    };
    for i in (0..parts.len()).rev() {
        let (Syntax::Relation(signs), [left, first]) = parts[i].parts() else { continue };
        let count = parts[i + 1..].iter().take_while(is_value).count();
        if signs == &["="] && count > 0 && (!is_list || reduced(&parts[i + count]).1.is_some()) {
            let values = [std::slice::from_ref(first), &parts[i + 1..=i + count]].concat();
            let test = among(left, &values);
            parts.splice(i..=i + count, [test]);
        }
    }
    parts
}
