//! Names, and names with arguments.

use super::expression::{Resolver, substitute};
use super::lexicon::is_irrational;
use super::special::list_lengths;
use crate::equation::builtins::{Builtin, NAMED};
use crate::equation::form::*;
use crate::equation::limits::MAX_INDICES;
use crate::equation::parse::{INDICES, Syntax, Tree};
use crate::equation::{Span, ambiguous, syntax_error, unsupported};
use crate::{Error, ErrorKind, Result};

impl<'t> Resolver<'t, '_> {
    /// The value of an index, a parameter, the variable or a named number.
    pub fn local(&self, word: &str, span: &Span) -> Option<Expr> {
        let bound =
            self.scope.iter().rfind(|entry| entry.0 == word).map(|entry| entry.1.kind.clone());
        let constant = || self.lexicon.constants.get(word).map(|value| value.kind.clone());
        let kind =
            bound.or((self.variable == Some(word)).then_some(Kind::Variable(X))).or_else(constant);
        Some(kind?.at(span))
    }

    /// The built-in function that a word stands for here.
    pub fn function(&self, word: &str) -> Option<&'static Builtin> {
        let is_taken = |function: &&Builtin| {
            self.scope.iter().any(|entry| entry.0 == word)
                || function.yields
                    && (self.lexicon.defines(word) || self.lexicon.terms_of(word).is_some())
        };
        let spelling =
            if list_lengths(word).is_some() && !word.starts_with('H') { "hypergeom" } else { word };
        Builtin::find(spelling).filter(|function| !is_taken(function))
    }

    /// Brings an index into scope, and returns its slot.
    pub fn bind(&mut self, name: &'t str, span: &Span) -> Result<usize> {
        if self.slots == MAX_INDICES {
            let error = Error::exceeded("sums and products nest too deep", MAX_INDICES, "indices");
            return Err(error.at_span(span.clone()));
        }
        self.scope.push((name, Kind::Index(self.slots).at(span)));
        self.slots += 1;
        Ok(self.slots - 1)
    }

    /// The slot that a new index would take.
    pub fn free_slot(&mut self, span: &Span) -> Result<usize> {
        (self.slots, _) = (self.bind("", span)?, self.scope.pop());
        Ok(self.slots)
    }

    /// A name without arguments.
    pub fn name(&mut self, word: &str, span: &Span) -> Result<Expr> {
        if let Some(value) = self.local(word, span) {
            return Ok(value);
        }
        match (self.lexicon.find(word), self.lexicon.series_of(word)) {
            (Some(id), _) if !matches!(self.lexicon.names[id].role, Role::Series | Role::Input) => {
                let (noun, example) = match self.lexicon.names[id].role {
                    Role::Table => ("table", "n, k"),
                    Role::Family => ("family", "0"),
                    _ => ("sequence", "n"),
                };
                let message =
                    format!("expected an index after the {noun} `{word}`, as in {word}({example})");
                Err(syntax_error(message, span.clone()))
            }
            (Some(id), _) => Ok(Kind::Series(id).at(span)),
            _ if word == "e" => Ok(call("exp", [integer(1, span)], span)),
            _ if is_irrational(word) => Ok(Kind::Pi.at(span)),
            (_, Some(sequence)) if word != "E" => self.generating_function(sequence, span),
            _ if word == "E" => self.name("e", span),
            _ => match self.function(word).filter(|function| function.stands_alone()) {
                None => Err(self.unknown(word, span, "name")),
                function => self.builtin(function, vec![Kind::Variable(X).at(span)], span),
            },
        }
    }

    /// The series of the terms of a sequence.
    fn generating_function(&mut self, sequence: NameId, span: &Span) -> Result<Expr> {
        let slot = self.free_slot(span)?;
        let index = Kind::Index(slot).at(span);
        let mut body =
            times(&Kind::Term(sequence, vec![index.clone()]).at(span), &monomial(index.clone()));
        if self.shared.egf {
            body = over(&body, &call("factorial", [index], span));
        }
        Ok(Kind::Fold(Fold::sum(slot, Extent::Endless(integer(0, span), 1), body)).at(span))
    }

    fn unknown(&self, word: &str, span: &Span, noun: &str) -> Error {
        let named = NAMED
            .iter()
            .filter(|own| !own.stands_alone())
            .flat_map(Builtin::spellings)
            .map(|name| -> &str { name });
        let near =
            self.variable.into_iter().chain(self.scope.iter().map(|entry| entry.0)).chain(named);
        let is_numbered =
            word.len() == 7 && word.strip_prefix('A').is_some_and(|n| n.parse::<u32>().is_ok());
        let advice = self.lexicon.suggestion(word, near).unwrap_or_else(|| match self.variable {
            _ if is_numbered => {
                ": OEIS entries are not looked up; define it, or give it as an input".into()
            }
            _ if INDICES.contains(&word) => ": it is the index of no sum or recurrence here".into(),
            Some(variable) if ["x", "y", "z", "t"].contains(&word) && noun == "name" => {
                let second = if self.lexicon.parameter.is_some() {
                    String::new()
                } else {
                    format!("; a second one takes --param {word}")
                };
                format!(": no equation defines it, and the variable here is {variable}{second}")
            }
            _ => ": no equation defines it, and it is not an input".into(),
        });
        Error::new(ErrorKind::UnknownName, format!("unknown {noun} `{word}`{advice}"))
            .at_span(span.clone())
    }

    pub fn arguments(&mut self, group: &'t Tree<'t>) -> Result<Vec<Expr>> {
        group.children.iter().map(|argument| self.expression(argument)).collect()
    }

    /// The value of a head with a group after it, unless the two are factors.
    pub fn call(
        &mut self,
        tree: &'t Tree<'t>,
        head: &'t Tree<'t>,
        group: &'t Tree<'t>,
    ) -> Result<Option<Expr>> {
        let (span, is_subscript) = (&self.place(tree), group.syntax == Syntax::Group('_'));
        let misplaced =
            || syntax_error("a subscript belongs to a sequence, as in a_n", span.clone());
        let word = match head.parts() {
            (Syntax::Name(word), _) => *word,
            (Syntax::Call, [name, order])
                if name
                    .name()
                    .and_then(|word| self.function(word))
                    .is_some_and(|f| f.name() == "sigma")
                    && group.syntax != Syntax::Group('[') =>
            {
                let arguments = [self.arguments(order)?, self.arguments(group)?].concat();
                return self.builtin(Builtin::find("DivisorSigma"), arguments, span).map(Some);
            }
            _ if is_subscript => return Err(misplaced()),
            (Syntax::Call, [name, _])
                if name.name().and_then(|word| self.lexicon.role(word)) == Some(Role::Family) =>
            {
                return self.call_member(head, group, span);
            }
            (Syntax::Call, [_, index])
                if index.syntax == Syntax::Group('_')
                    && group.any(&|part| self.is_second(part)) =>
            {
                self.doubt(span, "a product", "a substitution, which takes a head such as P_n(x)");
                return Ok(None);
            }
            (Syntax::Derivative, _) => return self.call_derivative(head, group, span),
            _ => return Ok(None),
        };
        if let Some(value) = self.local(word, span) {
            return match is_subscript {
                true => Err(misplaced()),
                false if self.is_parameter(word) => self.call_parameter(value, group, span),
                false => Ok(None),
            };
        }
        let (own, count) = (self.lexicon.find(word), group.children.len());
        match (
            own.map(|id| (id, self.lexicon.names[id].role)),
            &group.children[..],
            self.lexicon.pairs.get(word),
        ) {
            (Some((id, Role::Table)), [row, column], _) => {
                return Ok(Some(Kind::Entry(id, self.number(row)?, self.number(column)?).at(span)));
            }
            (Some((_, Role::Table)), ..) => return self.name(word, span).map(Some),
            (Some((id, Role::Family)), [index, at @ ..], _) if at.len() < 2 => {
                let member = Kind::Member(id, self.number(index)?).at(span);
                return Ok(Some(if let [at] = at {
                    substitute(member, self.expression(at)?, span)
                } else {
                    member
                }));
            }
            (Some((id, _)), [a, b], Some(&is_swapped))
                if word != "C"
                    || [a, b].iter().any(|own| {
                        own.any(&|part| {
                            part.name().is_some() && part.name() == self.variable
                                || self.is_second(part)
                        })
                    }) =>
            {
                return self
                    .at_pair(Kind::Series(id).at(&self.place(head)), [a, b], is_swapped, span)
                    .map(Some);
            }
            _ => {}
        }
        let is_binomial = word == "C"
            && count == 2
            && self.lexicon.helpers.get(word).is_none_or(|own| own.parameters.len() != 2);
        if let Some(function) = self.function(if is_binomial { "binomial" } else { word }) {
            if is_subscript && word != "δ" {
                return Err(syntax_error(format!("`{word}` takes no subscript"), span.clone()));
            }
            return self.call_builtin(function, word, group, span).map(Some);
        }
        let helper = self.lexicon.helpers.get(word);
        let Some(id) =
            own.or(self.lexicon.terms_of(word)).filter(|_| own.is_some() || helper.is_none())
        else {
            return match helper {
                Some(helper) => {
                    let arguments = self.arguments(group)?;
                    self.expand(helper, self.lexicon, arguments, span).map(Some)
                }
                None if (is_irrational(word) || word == "E") && !is_subscript => Ok(None),
                None if self.lexicon.series_of(word).is_some() && count == 1 => {
                    let series = self.name(word, span)?;
                    Ok(Some(substitute(series, self.expression(&group.children[0])?, span)))
                }
                // SymPy's S(1)/2.
                None if ["S", "Integer"].contains(&word)
                    && matches!(&group.children[..], [only] if only.literal().is_some()) =>
                {
                    self.expression(group).map(Some)
                }
                None if count > 1 && word.chars().count() == 1 => Err(several(span)),
                None => Err(self.unknown(
                    word,
                    &self.place(head),
                    if is_subscript { "sequence" } else { "function" },
                )),
            };
        };
        let [argument] = &group.children[..] else { return Err(several(span)) };
        let role = self.lexicon.names[id].role;
        // An index is an integer, so in `a([n/2])` the floor changes no value that there would be.
        let argument = match argument.parts() {
            (Syntax::Group('['), [inner]) if role == Role::Sequence && helper.is_none() => {
                call("floor", [self.number(inner)?], span)
            }
            _ => self.expression(argument)?,
        };
        let is_own_place = match role {
            Role::Sequence => Affine::of(&argument).is_some(),
            _ => matches!(argument.kind, Kind::Variable(_) | Kind::Integer(0)) || is_subscript,
        };
        if own.is_some() && role != Role::Sequence && self.is_factor(word, &argument, span)? {
            return Ok(None);
        }
        // A series may have it in an exponent, where the proof of convergence must see it.
        let is_seen = role == Role::Sequence && !self.is_rule;
        if let Some(helper) = helper.filter(|_| !is_own_place || is_seen) {
            let serves_numbers = self.is_rule && role == Role::Series && !argument.is_series;
            self.shared.evaluated.borrow_mut().extend(serves_numbers.then(|| word.to_owned()));
            return self.expand(helper, self.lexicon, vec![argument], span).map(Some);
        }
        let series = Kind::Series(id).at(&self.place(head));
        let is_term = own.is_none() || is_subscript || role == Role::Sequence;
        Ok(Some(match role {
            _ if is_term && argument.is_series => {
                let message = format!(
                    "expected an integer index after the sequence `{word}`, as in {word}(n)"
                );
                return Err(syntax_error(message, span.clone()));
            }
            Role::Series if is_term => coefficient(series, argument, self.shared.egf, span),
            Role::Sequence | Role::Input if !argument.is_series => {
                Kind::Term(id, vec![argument]).at(span)
            }
            _ => substitute(series, argument, span),
        }))
    }

    /// `f_k(x^2)`, unless the group is a factor. It never is where some member is written `f_k(x)`.
    fn call_member(
        &mut self,
        head: &'t Tree<'t>,
        group: &'t Tree<'t>,
        span: &Span,
    ) -> Result<Option<Expr>> {
        let [argument] = &self.arguments(group)?[..] else { return Err(several(span)) };
        let is_subscript = head.children[1].syntax == Syntax::Group('_');
        let is_applied =
            head.leftmost().name().is_some_and(|word| self.lexicon.applied.contains(word))
                || matches!(argument.kind, Kind::Variable(_) | Kind::Integer(0))
                || is_subscript && argument.is_series && !matches!(argument.kind, Kind::Add(_));
        if is_applied {
            return Ok(Some(substitute(self.expression(head)?, argument.clone(), span)));
        } else if argument.is_series && !argument.has_names {
            self.doubt(span, "a product", "a substitution, which takes a head such as f_k(x)");
        }
        Ok(None)
    }

    /// `A'(x^2)` or `(x/A)'(0)`, unless the group is a factor.
    fn call_derivative(
        &mut self,
        head: &'t Tree<'t>,
        group: &'t Tree<'t>,
        span: &Span,
    ) -> Result<Option<Expr>> {
        let [argument] = &self.arguments(group)?[..] else { return Err(several(span)) };
        let is_substitution =
            match super::survey::Heading::of(head).filter(|head| head.arguments.is_none()) {
                Some(named) => !self.is_factor(named.name, argument, span)?,
                None => matches!(argument.kind, Kind::Variable(_) | Kind::Integer(0)),
            };
        Ok(match is_substitution {
            true => Some(substitute(self.expression(head)?, argument.clone(), span)),
            false => None,
        })
    }

    /// For a series that is never written `y(x)`: whether `y(...)` is a product, as `y(1 - y)` is.
    fn is_factor(&self, word: &str, argument: &Expr, span: &Span) -> Result<bool> {
        if self.lexicon.applied.contains(word)
            || !argument.is_series
            || matches!(argument.kind, Kind::Variable(_))
        {
            return Ok(false);
        }
        let product = format!("{word}*(...)");
        let terms = if let Kind::Add(terms) = &argument.kind { &terms[..] } else { &[] };
        let has_constant = terms.len() > 1 && terms.iter().any(|term| !term.expr.is_series);
        let is_input = self.lexicon.role(word) == Some(Role::Input);
        let is_nested = argument.any(&|node| matches!(node.kind, Kind::Substitute(..)));
        if is_input && has_constant && !argument.has_names && !is_nested {
            self.doubt(
                span,
                &format!("a substitution into {word}(x)"),
                &format!("the product {product}"),
            );
            return Ok(false);
        }
        if terms.len() > 1 && has_constant != argument.has_names && !is_nested {
            let other = format!("a substitution, by writing {word}(x) somewhere");
            return Err(ambiguous(&format!("{product} for a product"), &other, span.clone()));
        }
        if !has_constant && !is_input && word.chars().all(char::is_lowercase) {
            self.doubt(
                span,
                &format!("a substitution into {word}(x)"),
                &format!("the product {product}"),
            );
        }
        Ok(has_constant)
    }
}

pub(super) fn several(span: &Span) -> Error {
    unsupported(
        "these arguments fit no use of this name: write A(x) or A(x, y) for a series, T(n, k) for a table and G(k) for a family, the same everywhere; --param declares a second variable",
        span,
    )
}
