//! Works out, from how the text uses each name, which are numbers, sequences, series and variables.

use std::collections::{HashMap, HashSet};

use super::expression::{Resolver, Shared};
use super::lexicon::{Helper, Lexicon, recased};
use super::survey::{Head, Mention};
use crate::equation::builtins::{Builtin, Meaning};
use crate::equation::form::Role;
use crate::equation::parse::{INDICES, Statement, Syntax, Tree, is_keyword, is_letter};
use crate::equation::paste::ENGLISH;

/// What a statement is about.
#[derive(Clone, Copy, PartialEq, Eq)]
pub(super) enum Topic<'t> {
    Initial,
    /// A named number or a helper, which is written out where it is used.
    Abbreviation,
    /// A recurrence, with its index letter.
    Rule(&'t str),
    /// Series, with their variable.
    Series(Option<&'t str>),
}

/// The usual variables of series, the most usual first.
const VARIABLES: &[&str] = &["x", "z", "t", "q", "X", "Z"];
/// A longer formula is substituted into as a series, and not written out.
const LONGEST_HELPER: usize = 400;

fn is_variable_like(word: &str) -> bool {
    is_letter(word) && word.chars().all(char::is_lowercase) || VARIABLES.contains(&word)
}

pub(super) struct Roles<'t, 's> {
    shared: &'s Shared<'t>,
    statements: &'t [Statement<'t>],
    pub mentions: Vec<Vec<Mention<'t>>>,
    pub lexicon: Lexicon<'t>,
    pub topics: Vec<Topic<'t>>,
    /// The variable of the statements that declare none.
    pub variable: Option<&'t str>,
    /// Every use of each name, with the number of its statement.
    uses: HashMap<&'t str, Vec<(usize, Mention<'t>)>>,
    /// How often each name is on the left of `=`, and those that are so with nothing after them.
    definitions: HashMap<&'t str, usize>,
    bare: HashSet<&'t str>,
}

impl<'t, 's> Roles<'t, 's> {
    pub fn assign(
        shared: &'s Shared<'t>,
        statements: &'t [Statement<'t>],
        inputs: &[String],
    ) -> Self {
        let mentions = super::survey::mentions(statements);
        let (lexicon, uses, definitions, bare) = Default::default();
        let (topics, variable) = (vec![Topic::Series(None); statements.len()], None);
        let mut roles = Self {
            shared,
            statements,
            mentions,
            lexicon,
            topics,
            variable,
            uses,
            definitions,
            bare,
        };
        inputs.iter().for_each(|input| _ = roles.lexicon.add(input, Role::Input));
        for (i, statement) in statements.iter().enumerate() {
            for mention in &roles.mentions[i] {
                roles.uses.entry(mention.word).or_default().push((i, mention.clone()));
            }
            for head in Head::all(statement) {
                *roles.definitions.entry(head.name).or_default() += 1;
                roles
                    .bare
                    .extend((head.arguments.is_none() && head.order == 0).then_some(head.name));
            }
        }
        roles.constants();
        roles.initial_values();
        roles.helpers();
        roles.sequences();
        roles.variables();
        roles.unknowns();
        roles.remaining_sequences();
        roles
    }

    fn uses(&self, word: &str) -> impl Iterator<Item = &Mention<'t>> {
        self.uses.get(word).into_iter().flatten().map(|found| &found.1)
    }

    /// Whether a statement begins with the name that it defines.
    pub fn is_definition(&self, i: usize) -> bool {
        let head = Head::of(&self.statements[i].sides[0]).filter(|head| head.order == 0);
        head.is_some_and(|head| head.arguments.is_none() || head.parameter().is_some())
    }

    /// The statements that have no other topic yet.
    fn open(&self) -> Vec<usize> {
        (0..self.topics.len()).filter(|&i| matches!(self.topics[i], Topic::Series(_))).collect()
    }

    /// The head and the value of a statement that is the only one with that head.
    fn sole_definition(&self, i: usize) -> Option<(Head<'t>, &'t Tree<'t>)> {
        let ([left, value], []) = (&self.statements[i].sides[..], &self.statements[i].guards[..])
        else {
            return None;
        };
        let head =
            Head::of(left).filter(|head| self.definitions[head.name] == 1 && head.order == 0)?;
        (self.topics[i] == Topic::Series(None) && !self.lexicon.defines(head.name))
            .then_some((head, value))
    }

    /// Finds the statements such as `p = 1/2`, which may use one another in either order.
    fn constants(&mut self) {
        let all = 0..self.statements.len();
        for i in all.clone().chain(all.clone().rev()).chain(all) {
            let Some((Head { name, arguments: None, .. }, value)) = self.sole_definition(i) else {
                continue;
            };
            let is_function = |mention: &Mention| {
                let is_factor = mention.parameter().is_none() && !name.contains(char::is_uppercase);
                mention.is_primed || mention.group.is_some() && !is_factor
            };
            if name == "x"
                || self.uses(name).any(is_function)
                || self.mentions[i][1..].iter().any(|m| self.lexicon.lacks(m) || self.is_pending(m))
            {
                continue;
            }
            let value = Resolver::new(self.shared, &self.lexicon, None).expression(value);
            if let Some(value) = value.ok().filter(|value| !value.is_series && !value.has_names) {
                self.lexicon.constants.insert(name, value);
                self.topics[i] = Topic::Abbreviation;
            }
        }
    }

    /// Whether the text defines a name that has no role yet, as it may `e` or `phi`.
    fn is_pending(&self, mention: &Mention) -> bool {
        self.definitions.contains_key(mention.word) && !self.lexicon.defines(mention.word)
    }

    fn initial_values(&mut self) {
        for i in self.open() {
            let Some(head) = Head::all(&self.statements[i]).next() else { continue };
            let is_number = |tree: &Tree| {
                !tree.any(&|tree| {
                    tree.name().is_some_and(|name| !self.lexicon.constants.contains_key(name))
                })
            };
            let has_x = |m: &Mention| m.word == "x" && m.group.is_none() && !m.is_primed;
            let left = &self.statements[i].sides[0];
            let on_right = self.mentions[i].iter().filter(|m| m.span.start >= left.span.end);
            let is_fixed = head
                .arguments
                .is_some_and(|arguments| arguments.len() < 2 && arguments.iter().all(is_number));
            let is_last = self.statements[i].sides.len() == 2;
            if is_fixed && Head::of(left).is_some() && !(is_last && { on_right }.any(has_x)) {
                self.topics[i] = Topic::Initial;
                for head in Head::all(&self.statements[i]) {
                    let order = self.lexicon.orders.entry(head.name).or_default();
                    *order = head.order.max(*order);
                }
            }
        }
    }

    /// Finds the definitions that can be written out: those by a plain formula, and those that make
    /// sense only so, since they have several parameters or the variable beside one.
    fn helpers(&mut self) {
        let open = self.open();
        for &i in open.iter().chain(open.iter().rev()) {
            let Some((Head { name, arguments: Some(arguments), .. }, body)) =
                self.sole_definition(i)
            else {
                continue;
            };
            let parameters: Vec<_> = arguments.iter().filter_map(Tree::name).collect();
            let is_distinct = parameters.iter().collect::<HashSet<_>>().len() == arguments.len();
            let others = || self.mentions[i][1..].iter().filter(|m| !parameters.contains(&m.word));
            if !is_distinct || parameters.is_empty() || others().any(|m| m.word == name) {
                continue;
            }
            let is_variable = |m: &Mention| {
                VARIABLES.contains(&m.word)
                    && !self.definitions.contains_key(m.word)
                    && self.lexicon.lacks(m)
            };
            let is_called = self.uses(name).count() > 1
                && self.uses(name).all(|m| m.group.is_some() && !m.is_primed);
            let is_operator = |tree: &Tree| match tree.syntax {
                Syntax::Name(word) => Builtin::find(word).is_some_and(|f| {
                    matches!(f.meaning, Meaning::Operator(_))
                        || f.name() == "serlaplace"
                        || word == "O"
                }),
                Syntax::Fold { .. } | Syntax::Derivative | Syntax::Integral => true,
                Syntax::Substitute | Syntax::Coefficient => true,
                _ => false,
            };
            let is_plain = |m: &Mention| {
                self.lexicon.constants.contains_key(m.word)
                    || self.lexicon.helpers.contains_key(m.word)
                        && m.group.is_some()
                        && !m.is_primed
                    || self.lexicon.is_built_in(m) && !self.is_pending(m) && m.word != "O"
            };
            if is_called
                && (parameters.len() > 1 || parameters[0] != "x" && others().any(is_variable))
            {
                self.topics[i] = Topic::Abbreviation;
            } else if parameters.len() > 1
                || body.span.len() > LONGEST_HELPER
                || body.any(&is_operator)
                || !others().all(is_plain)
            {
                continue;
            }
            self.lexicon.helpers.insert(name, Helper { parameters, body });
        }
    }

    /// The index letter of a statement that is a recurrence.
    fn index_letter(&self, i: usize) -> Option<&'t str> {
        let (statement, mentions) = (&self.statements[i], &self.mentions[i]);
        let is_free = |word: &str| {
            is_letter(word) && !self.bare.contains(word) && mentions.iter().any(|m| m.word == word)
        };
        let is_sequence = |word: &str| self.lexicon.role(word) == Some(Role::Sequence);
        let counts = |name: &str, letter: &str| {
            let is_shift = |tree: &Tree| match tree.parts() {
                (Syntax::Sum, [first, by]) => {
                    first.name() == Some(letter) && by.literal().is_some()
                }
                _ => false,
            };
            let indexes = |m: &Mention| {
                m.word == name && m.arguments().iter().any(is_shift)
                    || is_sequence(m.word)
                        && !self.lexicon.helpers.contains_key(m.word)
                        && m.parameter() == Some(letter)
            };
            let is_term = |(at, m): &(usize, Mention)| {
                let is_late = |tree: &Tree| tree.literal().is_some_and(|index| index != 0);
                let is_index = |tree: &Tree| {
                    tree.name().is_some_and(|word| word != letter && !VARIABLES.contains(&word))
                };
                match self.topics[*at] {
                    Topic::Initial => letter != "x" && m.arguments().iter().any(is_late),
                    Topic::Rule(_) => {
                        m.arguments().iter().any(|tree| tree.any(&is_index))
                            && !self.lexicon.helpers.contains_key(name)
                    }
                    _ => false,
                }
            };
            let has_calculus = self.uses(name).any(|m| m.is_primed);
            !statement.guards.is_empty()
                || mentions.iter().any(|m| m.word == letter && m.is_counted || indexes(m))
                || !has_calculus && self.uses[name].iter().any(is_term)
        };
        if let Some(Head { name, order: 0, arguments: Some([argument]) }) =
            Head::all(statement).next().filter(|_| Head::of(&statement.sides[0]).is_some())
            && self.uses.contains_key(name)
            && let Some(letter) = mentions
                .iter()
                .map(|m| m.word)
                .find(|&word| word != name && is_free(word) && argument.mentions(word))
        {
            let is_plain = |m: &&Mention| {
                m.word == name && (m.group.is_none() || m.parameter() == Some(letter))
            };
            let is_usual =
                INDICES.contains(&letter) && mentions.iter().filter(is_plain).count() < 2;
            if letter == "n" || is_usual || counts(name, letter) {
                return Some(letter);
            }
        }
        let has_sum = statement
            .sides
            .iter()
            .any(|side| side.any(&|tree| matches!(tree.syntax, Syntax::Fold { .. })));
        let is_index = |letter: &&str| {
            let in_argument = |m: &Mention| {
                m.word != *letter && m.arguments().iter().any(|tree| tree.mentions(letter))
            };
            let is_shifted = |m: &Mention| {
                m.arguments().iter().any(|tree| {
                    tree.syntax == Syntax::Sum && tree.leftmost().name() == Some(letter)
                })
            };
            let is_used = mentions.iter().any(in_argument)
                && (*letter == "n" || mentions.iter().any(is_shifted));
            is_free(letter) && (is_used || *letter == "n" && has_sum)
        };
        INDICES
            .iter()
            .copied()
            .find(is_index)
            .filter(|_| statement.sides.len() > 1 && !is_free("x"))
    }

    /// Finds the recurrences. One may show that another statement is about numbers too.
    fn sequences(&mut self) {
        for _ in 0..3 {
            for i in self.open() {
                let Some(letter) = self.index_letter(i) else { continue };
                self.topics[i] = Topic::Rule(letter);
                if let Some(Head { name, arguments: Some(_), .. }) =
                    Head::of(&self.statements[i].sides[0])
                {
                    self.lexicon.add(name, Role::Sequence);
                }
            }
        }
    }

    /// The letter of a head such as `A(t)`.
    fn parameter(&self, head: &Head<'t>) -> Option<&'t str> {
        let is_free = |word: &&str| VARIABLES.contains(word) || !self.bare.contains(word);
        head.parameter()
            .filter(|word| is_variable_like(word) && self.lexicon.find(word).is_none())
            .filter(is_free)
    }

    /// Finds the variable of each statement about series, and the series that are defined or primed.
    fn variables(&mut self) {
        let open = self.open();
        for mention in open.iter().flat_map(|&i| &self.mentions[i]).filter(|m| m.is_primed) {
            self.lexicon.add(mention.word, Role::Series);
        }
        let declared: Vec<_> = open
            .iter()
            .map(|&i| Head::all(&self.statements[i]).find_map(|head| self.parameter(&head)))
            .collect();
        let headless = open.iter().zip(&declared).filter(|found| found.1.is_none());
        let all: Vec<&Mention> = headless.clone().flat_map(|(&i, _)| &self.mentions[i]).collect();
        let words: HashSet<&str> = all.iter().map(|mention| mention.word).collect();
        let is_open = |word: &&str| {
            words.contains(word)
                && !self.lexicon.defines(word)
                && !self.lexicon.orders.contains_key(word)
        };
        // `x = t*exp(x)` defines x, but in `x = y - y^2` and `t = x/(1-t)` it is the variable.
        let is_recursive = |(&i, _): (&usize, _)| {
            self.statements[i].sides[0].name() == Some("x")
                && self.mentions[i][1..].iter().any(|m| m.word == "x")
        };
        let defines_x = { headless }.any(is_recursive) && VARIABLES[1..4].iter().any(is_open);
        let usual = || VARIABLES.iter().copied().filter(is_open);
        let is_unknown = |m: &&&Mention| self.lexicon.lacks(m) && !self.bare.contains(m.word);
        let unusual =
            all.iter().filter(is_unknown).filter(|m| is_variable_like(m.word) && m.group.is_none());
        let first = declared.iter().flatten().next().copied();
        self.variable = (declared.iter().flatten().copied().find(is_open))
            .or(usual().find(|&word| {
                if word == "x" {
                    !defines_x
                } else {
                    !self.bare.contains(word)
                        && first.is_none_or(|_| !self.definitions.contains_key(word))
                }
            }))
            .or(first)
            .or(unusual.map(|mention| mention.word).find(is_open))
            .or(usual().find(|_| all.iter().any(|m| is_unknown(&m))));
        let variables: HashSet<&str> =
            declared.iter().flatten().copied().chain(self.variable).collect();
        for (&i, declared) in open.iter().zip(declared) {
            self.topics[i] = Topic::Series(declared.or(self.variable));
            for head in Head::all(&self.statements[i]) {
                let is_plain = head.arguments.is_none() || self.parameter(&head).is_some();
                let is_variable =
                    head.arguments.is_none() && Some(head.name) == declared.or(self.variable);
                if is_plain && !is_variable && !self.lexicon.constants.contains_key(head.name) {
                    self.lexicon.add(head.name, Role::Series);
                }
            }
            let is_applied =
                |m: &&Mention| m.parameter().is_some_and(|word| variables.contains(word));
            self.lexicon.applied.extend(self.mentions[i].iter().filter(is_applied).map(|m| m.word));
        }
    }

    /// Whether an undefined word may be what an equation is solved for, and is no typo or prose.
    fn may_be_unknown(&self, mention: &Mention) -> bool {
        let (text, word) = (self.shared.text, mention.word);
        let [before, after] = [&text[..mention.span.start], &text[mention.span.end..]];
        let is_crowded = after.starts_with(' ')
            && after.trim_start().starts_with(|c: char| c.is_alphanumeric() || c == '(')
            || before.ends_with(' ') && before.trim_end().ends_with(char::is_alphabetic);
        let is_english =
            is_keyword(word) || ENGLISH.iter().any(|known| known.eq_ignore_ascii_case(word));
        let is_styled = !word.chars().all(char::is_lowercase) && !is_crowded;
        let is_applied = self.lexicon.applied.contains(word)
            && self.lexicon.suggestion(word, [].into_iter()).is_none();
        is_letter(word)
            || !is_english
                && (self.uses(word).count() > 1
                    || is_styled && mention.group.is_none()
                    || is_applied)
    }

    /// Each equation that defines no name can determine one more.
    fn unknowns(&mut self) {
        let posed: Vec<usize> =
            self.open().into_iter().filter(|&i| self.statements[i].sides.len() > 1).collect();
        let equations: usize = posed.iter().map(|&i| self.statements[i].sides.len() - 1).sum();
        let mut count = self.lexicon.names.iter().filter(|name| name.role == Role::Series).count();
        let mut candidates = Vec::new();
        for &i in &posed {
            let is_candidate = |m: &&Mention| {
                self.topics[i] != Topic::Series(Some(m.word))
                    && Some(m.word) != self.variable
                    && !INDICES.contains(&m.word)
                    && self.lexicon.lacks(m)
                    && self.may_be_unknown(m)
            };
            candidates.extend(self.mentions[i].iter().filter(is_candidate).cloned());
        }
        let is_valued = |word| self.lexicon.orders.contains_key(word);
        candidates
            .sort_by_key(|m| (!is_valued(m.word), !is_letter(m.word), is_variable_like(m.word)));
        for mention in candidates {
            if count == equations.max(count) || !self.lexicon.lacks(&mention) {
                continue;
            }
            // Where only the terms a(n) occur, the unknown is their series A.
            let is_series = |tree: &Tree| {
                tree.name().is_some_and(|word| {
                    !INDICES.contains(&word) && word != "d" && Builtin::find(word).is_none()
                })
            };
            let is_term = |m: &Mention| m.group.is_some_and(|group| !group.any(&is_series));
            match recased(mention.word, true).filter(|_| self.uses(mention.word).all(is_term)) {
                Some(name) => {
                    let id = self.lexicon.add(&name, Role::Series);
                    self.lexicon.implied.push(id);
                }
                None => _ = self.lexicon.add(mention.word, Role::Series),
            }
            count += 1;
        }
    }

    /// What is left are the sequences with initial values only, and those of implicit recurrences.
    fn remaining_sequences(&mut self) {
        for (statement, _) in
            self.statements.iter().zip(&self.topics).filter(|found| *found.1 == Topic::Initial)
        {
            for head in Head::all(statement) {
                if self.lexicon.terms_of(head.name).is_none() && !self.lexicon.defines(head.name) {
                    self.lexicon.add(head.name, Role::Sequence);
                }
            }
        }
        for (i, statement) in self.statements.iter().enumerate() {
            let (Topic::Rule(letter), None) = (self.topics[i], Head::of(&statement.sides[0]))
            else {
                continue;
            };
            let is_new = |m: &&Mention| {
                m.group.is_some()
                    && m.word != letter
                    && self.lexicon.lacks(m)
                    && (is_letter(m.word) || self.uses(m.word).count() > 1)
            };
            if let Some(word) = self.mentions[i].iter().find(is_new).map(|mention| mention.word) {
                self.lexicon.add(word, Role::Sequence);
            }
        }
    }
}
