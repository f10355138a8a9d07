//! Statements to equations, initial values and rules.

use std::sync::Arc;

use super::{
    Domain, Equation, Expr, Initial, Kind, Linear, Model, NameId, Node, Operand, Role, Rule, Span,
    Subject, backward,
    clause::{Clause, Head, Preamble},
    limits::{MAX_EXPANDED_TERMS, MAX_INDICES},
    minus,
    parser::Parser,
    product,
    roles::{self, Lexicon, Topic, is_ellipsis},
    syntax_error,
    token::span_of,
    unsupported,
};
use crate::{Error, Result};

struct Reader<'t, 'l> {
    lexicon: &'l Lexicon<'t>,
    equations: Vec<Equation>,
    initials: Vec<Initial>,
    rules: Vec<Rule>,
    /// For each name, whether it has stood alone on the left of an equation.
    defined: Vec<bool>,
}

pub(super) fn model<'t>(
    text: Arc<str>,
    preamble: &Preamble,
    clauses: &[Clause<'t>],
    inputs: &[&str],
) -> Result<Model> {
    let (lexicon, topics) = roles::assign(clauses, inputs)?;
    let defined = vec![false; lexicon.names.len()];
    let mut reader =
        Reader { lexicon: &lexicon, equations: vec![], initials: vec![], rules: vec![], defined };
    let mut bare = None;
    let letter = |topic: &Topic| {
        if let Topic::Series(letter) = topic { letter.map(str::to_owned) } else { None }
    };
    let variable = topics.iter().find_map(letter);
    // The initial values come first, since they decide in which direction a rule runs.
    let mut valued = Vec::new();
    for (clause, _) in clauses.iter().zip(&topics).filter(|pair| *pair.1 == Topic::Initial) {
        valued.push(reader.initial(clause)?);
    }
    let mut valued = valued.into_iter();
    // The names in the first statement that has any, in order.
    let mut first_names = Vec::new();
    for (i, (clause, topic)) in clauses.iter().zip(topics).enumerate() {
        let names = match topic {
            Topic::Constant => {
                clause.tokens[0].word().and_then(|word| lexicon.find(word)).into_iter().collect()
            }
            Topic::Initial => valued.next().unwrap_or_default(),
            Topic::Rule(letter) => reader.rule(clause, letter)?,
            Topic::Series(variable) if clause.sides.len() > 1 => {
                reader.equation(clause, variable)?
            }
            Topic::Series(variable) => {
                let span = span_of(clause.tokens);
                let after_digit = text[..span.start]
                    .strip_suffix(',')
                    .is_some_and(|before| before.ends_with(|c: char| c.is_ascii_digit()));
                if bare.is_some() || i > 0 && after_digit {
                    let message = "expected `=` in this statement: only one expression can be expanded, and a decimal point is `.`";
                    return Err(syntax_error(message, span));
                }
                if variable == Some("n") {
                    return Err(super::parser::ambiguous(
                        "a(n) = ... for a sequence",
                        "a series in x",
                        span,
                    ));
                }
                bare = Some(Parser::new(Some(&lexicon), variable).whole(clause.tokens)?);
                vec![]
            }
        };
        if first_names.is_empty() {
            first_names = names;
            first_names.retain(|&id| !matches!(lexicon.names[id].role, Role::Input));
            let is_explicit = reader.equations.first().is_some_and(|first| first.defines.is_some());
            first_names.truncate(if is_explicit { 1 } else { usize::MAX });
        }
    }
    reader.fill_unused_terms();
    let Reader { equations, initials, rules, defined, .. } = reader;
    // An implicit equation is about the series that nothing else defines.
    let first = first_names.iter().find(|&&id| !defined[id]).or(first_names.first()).copied();
    let subject = match (preamble.subject.and_then(|word| lexicon.find(word)), bare, first) {
        (_, Some(expression), _) => Subject::Expression(expression),
        (Some(id), ..) | (.., Some(id)) => Subject::Name(id),
        _ => {
            return Err(syntax_error(
                "expected a series or sequence to solve for",
                span_of(clauses[0].tokens),
            ));
        }
    };
    Ok(Model { text, names: lexicon.names, equations, initials, rules, subject, variable })
}

impl<'t> Reader<'t, '_> {
    /// `a(0) = a(1) = 1`, `a(0) = ... = a(4) = 1` or `y'(0) = 2`.
    fn initial(&mut self, clause: &Clause<'t>) -> Result<Vec<NameId>> {
        let span = span_of(clause.tokens);
        let (value, targets) = clause.sides.split_last().expect("a clause has a side");
        let value = Parser::new(Some(self.lexicon), None).whole(value)?;
        if value.is_series {
            return Err(unsupported("an initial value must be a number", &value.span));
        }
        let start = self.initials.len();
        for (i, &side) in targets.iter().enumerate().filter(|(_, side)| !is_ellipsis(side)) {
            let Some((head, position)) =
                Head::of(side).and_then(|head| head.position().map(|at| (head, at)))
            else {
                return Err(syntax_error("expected a term such as a(1) here", span_of(side)));
            };
            let own = self.lexicon.find(head.name);
            let Some(name) = own.or(self.lexicon.terms_of(head.name)) else {
                return Err(syntax_error(
                    format!("`{}` is not a series or sequence", head.name),
                    span_of(side),
                ));
            };
            let is_derivative =
                own.is_some() && !matches!(self.lexicon.names[name].role, Role::Sequence);
            let is_series = !matches!(self.lexicon.names[name].role, Role::Sequence);
            if is_derivative && position != 0
                || !is_derivative && head.primes > 0
                || is_series && position < 0
            {
                let message = "a series takes initial values at 0 only, as in A(0) or A'(0); its n-th term is a(n)";
                return Err(unsupported(message, &span_of(side)));
            }
            let index = if is_derivative { head.primes as i64 } else { position };
            let mut first = index;
            if i > 0 && is_ellipsis(targets[i - 1]) {
                let before = self.initials[start..]
                    .last()
                    .filter(|before| before.name == name && before.index < index);
                let message = "expected terms of one sequence, in order, around `...`";
                first = before.ok_or_else(|| syntax_error(message, span.clone()))?.index + 1;
            }
            if index.abs_diff(first) + self.initials.len() as u64 > MAX_EXPANDED_TERMS {
                return Err(Error::exceeded(
                    "too many initial values",
                    MAX_EXPANDED_TERMS,
                    "values",
                )
                .at_span(span));
            }
            let initial = |index| Initial {
                name,
                index,
                is_derivative,
                value: value.clone(),
                span: span.clone(),
            };
            self.initials.extend((first..=index).map(initial));
        }
        if targets.last().is_some_and(|side| is_ellipsis(side)) {
            return Err(syntax_error("expected a term after `...`", span));
        }
        Ok(self.initials[start..].iter().map(|initial| initial.name).collect())
    }

    /// Where a(n) occurs only for n ≥ 1, the terms before are no part of the problem, and are 0.
    fn fill_unused_terms(&mut self) {
        for &name in &self.lexicon.implied {
            let sides =
                self.equations.iter().flat_map(|equation| [&equation.left, &equation.right]);
            let first =
                sides.map(|side| least_index(side, name, [None; MAX_INDICES])).min().unwrap_or(0);
            let given = self
                .initials
                .iter()
                .filter(|initial| initial.name == name)
                .map(|initial| initial.index);
            let value = Kind::Integer(0).at(0..0);
            let zero = |index| Initial {
                name,
                index,
                is_derivative: false,
                value: value.clone(),
                span: 0..0,
            };
            let count = given.fold(first, i64::min).min(MAX_EXPANDED_TERMS as i64);
            self.initials.extend((0..count).map(zero));
        }
    }

    fn equation(&mut self, clause: &Clause<'t>, variable: Option<&'t str>) -> Result<Vec<NameId>> {
        let mut parser = Parser::new(Some(self.lexicon), variable);
        let mut sides: Vec<Expr> =
            clause.sides.iter().map(|side| parser.whole(side)).collect::<Result<_>>()?;
        let names = sides.iter().flat_map(|side| side.names()).collect();
        // In `A(x) = Sum_{n>=0} a(n)*x^n = ...` the sum only says what a(n) is.
        if sides.len() > 2
            && let Kind::Series(name) = sides[0].kind
            && restates(&sides[1], name)
        {
            sides.remove(1);
        }
        for i in 1..sides.len() {
            // A name in the middle of a chain is defined by what follows it.
            let is_link = self.undefined(&sides[i - 1]).is_some();
            let (mut left, mut right) =
                (sides[if is_link { i - 1 } else { 0 }].clone(), sides[i].clone());
            let span = left.span.start..right.span.end;
            let is_last = i + 1 == sides.len();
            if self.undefined(&left).is_none()
                && is_last
                && self.undefined(&right).is_some_and(|name| !left.names().contains(&name))
            {
                std::mem::swap(&mut left, &mut right);
            }
            let defines = self.undefined(&left).inspect(|&name| self.defined[name] = true);
            self.equations.push(Equation { left, right, defines, span });
        }
        Ok(names)
    }

    /// The series that an expression names, if it is yet to be defined.
    fn undefined(&self, side: &Node) -> Option<NameId> {
        let Kind::Series(name) = side.kind else { return None };
        (matches!(self.lexicon.names[name].role, Role::Series) && !self.defined[name])
            .then_some(name)
    }

    fn rule(&mut self, clause: &Clause<'t>, letter: &'t str) -> Result<Vec<NameId>> {
        let span = span_of(clause.tokens);
        let mut parser = Parser::new(Some(self.lexicon), None);
        parser.bind(letter)?;
        let sides: Vec<Expr> =
            clause.sides.iter().map(|side| parser.whole(side)).collect::<Result<_>>()?;
        if let Some(side) = sides.iter().find(|side| side.is_series) {
            return Err(unsupported(
                "a recurrence is about numbers, but this is a series; the n-th term of A is a(n)",
                &side.span,
            ));
        }
        let tests = clause.guards.iter().map(|guard| parser.condition(guard).map(Operand::plain));
        let mut tests = tests.collect::<Result<Vec<_>>>()?;
        let backward = term_at(&sides[0]).filter(|&head| {
            sides[1].has_terms && backward::bound_below(&mut tests, head, &self.initials, &span)
        });
        let guard = (!tests.is_empty()).then(|| product(tests, span.clone()));
        let mut names = Vec::new();
        for right in &sides[1..] {
            let difference = minus(&sides[0], right).kind.clone().at(span.clone());
            let (name, stride, offset) =
                backward.map_or_else(|| self.target(&sides[0], &difference, &span), Ok)?;
            let is_implicit = term_at(&sides[0]) != Some((name, stride, offset));
            let value = if is_implicit { difference } else { right.clone() };
            let (guard, otherwise) = (guard.clone(), clause.otherwise);
            self.rules.push(Rule {
                name,
                stride,
                offset,
                value,
                is_implicit,
                guard,
                otherwise,
                span: span.clone(),
            });
            names.push(name);
        }
        Ok(names)
    }

    /// The term that a recurrence determines: the last one of the first sequence on its left.
    fn target(&self, left: &Expr, difference: &Expr, span: &Span) -> Result<(NameId, i64, i64)> {
        let mut terms = Vec::new();
        reach(difference, &mut Vec::new(), &mut terms);
        terms.retain(|term| matches!(self.lexicon.names[term.0].role, Role::Sequence));
        if let Some(head) = term_at(left).filter(|head| terms.contains(head)) {
            // `a(n) = a(n+1) - a(n-1)` determines a(n+1), but a sum up to a(n+1) may give it weight 0.
            let Kind::Add(sides) = &difference.kind else { return Ok(head) };
            let has_sum = sides[1].expr.any(&|node| matches!(node.kind, Kind::Fold(_)));
            let rivals =
                terms.into_iter().filter(|term| (term.0, term.1) == (head.0, head.1) && !has_sum);
            return Ok(rivals.max().unwrap_or(head));
        }
        let has_rule = |name| self.rules.iter().any(|rule| rule.name == name);
        let name = terms.iter().map(|term| term.0).min_by_key(|&name| has_rule(name));
        terms.into_iter().filter(|term| Some(term.0) == name).max().ok_or_else(|| {
            unsupported(
                "this recurrence has no term such as a(n) or a(2*n+1) of a sequence to solve for",
                span,
            )
        })
    }
}

/// The name, stride and offset of a term whose index is linear in n.
fn term_at(node: &Node) -> Option<(NameId, i64, i64)> {
    let Kind::Term(name, index) = &node.kind else { return None };
    Linear::of(index)
        .filter(|index| index.slopes[0] > 0)
        .map(|index| (*name, index.slopes[0], index.constant))
}

/// Lists the terms with an index linear in n, with each summation index at the end that reaches furthest.
fn reach(
    node: &Node,
    sums: &mut Vec<(usize, Option<[Linear; 2]>)>,
    terms: &mut Vec<(NameId, i64, i64)>,
) {
    if let Kind::Term(name, index) = &node.kind {
        let furthest = sums.iter().rev().fold(Linear::of(index), |index, (slot, ends)| {
            let mut index = index?;
            match std::mem::take(&mut index.slopes[*slot]) {
                0 => Some(index),
                slope => index.plus(&ends.as_ref()?[usize::from(slope > 0)], slope),
            }
        });
        terms.extend(
            furthest
                .filter(|index| index.slopes[0] > 0)
                .map(|index| (*name, index.slopes[0], index.constant)),
        );
    }
    let depth = sums.len();
    if let Kind::Fold(fold) = &node.kind {
        let ends = match &fold.domain {
            Domain::Between(first, last) => Linear::of(first).zip(Linear::of(last)),
            Domain::Divisors(number) => {
                Some(Linear { constant: 1, ..Linear::default() }).zip(Linear::of(number))
            }
            Domain::Endless(..) => None,
        };
        sums.push((fold.slot, ends.map(Into::into)));
    }
    for child in node.kind.children() {
        reach(child, sums, terms);
    }
    sums.truncate(depth);
}

/// A lower bound on the indices of the terms of a name, given those of the indices in scope.
fn least_index(node: &Node, name: NameId, mut least: [Option<i64>; MAX_INDICES]) -> i64 {
    let bound = |expr: &Node| {
        let form = Linear::of(expr)?;
        let mut used = form.slopes.into_iter().zip(least).filter(|&(slope, _)| slope != 0);
        used.try_fold(form.constant, |sum, (slope, least)| {
            sum.checked_add(least.filter(|_| slope > 0)?.checked_mul(slope)?)
        })
    };
    let mut own = i64::MAX;
    match &node.kind {
        Kind::Term(of, index) if *of == name => own = bound(index).unwrap_or(0),
        Kind::Fold(fold) => {
            least[fold.slot] = match &fold.domain {
                Domain::Between(first, _) | Domain::Endless(first, 1) => bound(first),
                Domain::Divisors(_) => Some(1),
                Domain::Endless(..) => None,
            }
        }
        _ => {}
    }
    node.kind
        .children()
        .into_iter()
        .map(|child| least_index(child, name, least))
        .fold(own, i64::min)
}

/// Whether an expression is `Sum_{n>=0} a(n)*x^n` for the terms of the named series.
fn restates(side: &Node, name: NameId) -> bool {
    let Kind::Fold(fold) = &side.kind else { return false };
    let is_index = |node: &Node| matches!(node.kind, Kind::Index(slot) if slot == fold.slot);
    let factors = super::factors(&fold.body);
    let has =
        |test: &dyn Fn(&Kind) -> bool| factors.iter().any(|f| !f.inverted && test(&f.expr.kind));
    matches!(&fold.domain, Domain::Endless(first, 1) if matches!(first.kind, Kind::Integer(0)))
        && !fold.is_product
        && fold.filter.is_none()
        && factors.len() == 2
        && has(&|kind| matches!(kind, Kind::Term(of, index) if *of == name && is_index(index)))
        && has(
            &|kind| matches!(kind, Kind::Power(x, power) if matches!(x.kind, Kind::Variable) && is_index(power)),
        )
}
