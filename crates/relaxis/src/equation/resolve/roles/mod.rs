//! Works out, from how the text uses each name, which are numbers, sequences, series and variables.

mod indexed;
mod pairs;
mod sequences;
mod series;

pub(super) use series::is_special;

use std::collections::{HashMap, HashSet};

use super::Options;
use super::expression::{Resolver, Shared};
use super::lexicon::{Helper, Lexicon};
use super::survey::{Heading, Mention};
use crate::Result;
use crate::equation::builtins::{Builtin, Meaning};
use crate::equation::form::Role;
use crate::equation::parse::{Statement, Syntax, Tree};

/// What a statement is about.
#[derive(Clone, Copy, PartialEq, Eq)]
pub(super) enum Topic<'t> {
    Initial,
    /// A named number or a helper, which is written out where it is used.
    Abbreviation,
    /// A recurrence, with its index letter.
    Rule(&'t str),
    /// A rule of a table or of a family.
    Case,
    /// Series, with their variable.
    Series(Option<&'t str>),
}

/// The usual variables of series, the most usual first.
pub(super) const VARIABLES: &[&str] = &["x", "z", "t", "q", "X", "Z"];
/// A longer formula is substituted into as a series, and not written out.
const LONGEST_HELPER: usize = 400;

pub(super) struct Roles<'t, 's> {
    shared: &'s Shared<'t>,
    pub statements: &'t [Statement<'t>],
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
        options: &'t Options,
    ) -> Result<Self> {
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
        options.inputs.iter().for_each(|input| _ = roles.lexicon.add(input, Role::Input));
        for (i, statement) in statements.iter().enumerate() {
            for mention in &roles.mentions[i] {
                roles.uses.entry(mention.word).or_default().push((i, mention.clone()));
            }
            for head in Heading::all(statement) {
                *roles.definitions.entry(head.name).or_default() += 1;
                roles
                    .bare
                    .extend((head.arguments.is_none() && head.order == 0).then_some(head.name));
            }
        }
        roles.pairs(options.parameter.as_deref())?;
        roles.constants();
        roles.families();
        roles.initial_values();
        roles.helpers();
        roles.tables();
        roles.sequences();
        roles.variables();
        roles.unknowns();
        roles.remaining_sequences();
        Ok(roles)
    }

    fn uses(&self, word: &str) -> impl Iterator<Item = &Mention<'t>> {
        self.uses.get(word).into_iter().flatten().map(|found| &found.1)
    }

    /// Whether a statement begins with the name that it defines.
    pub fn is_definition(&self, i: usize) -> bool {
        let head = Heading::of(&self.statements[i].sides[0]).filter(|head| head.order == 0);
        head.is_some_and(|head| {
            head.arguments.is_none() || head.parameter().is_some() || self.paired(&head).is_some()
        })
    }

    /// The statements that have no other topic yet.
    fn open(&self) -> Vec<usize> {
        (0..self.topics.len()).filter(|&i| matches!(self.topics[i], Topic::Series(_))).collect()
    }

    /// The head and the value of a statement that is the only one with that head.
    fn sole_definition(&self, i: usize) -> Option<(Heading<'t>, &'t Tree<'t>)> {
        let ([left, value], []) = (&self.statements[i].sides[..], &self.statements[i].guards[..])
        else {
            return None;
        };
        let head =
            Heading::of(left).filter(|head| self.definitions[head.name] == 1 && head.order == 0)?;
        (self.topics[i] == Topic::Series(None) && !self.lexicon.defines(head.name))
            .then_some((head, value))
    }

    /// Finds the statements such as `p = 1/2`, which may use one another in either order.
    fn constants(&mut self) {
        let all = 0..self.statements.len();
        for i in all.clone().chain(all.clone().rev()).chain(all) {
            let Some((Heading { name, arguments: None, .. }, value)) = self.sole_definition(i)
            else {
                continue;
            };
            let is_function = |mention: &Mention| {
                let is_factor = mention.parameter().is_none() && !name.contains(char::is_uppercase);
                mention.is_primed || mention.group.is_some() && !is_factor
            };
            if name == "x"
                || self.uses(name).any(is_function)
                || self.mentions[i]
                    .iter()
                    .skip(1)
                    .any(|m| self.lexicon.lacks(m) || self.is_pending(m))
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
            let Some(head) = Heading::all(&self.statements[i]).next() else { continue };
            let is_number = |tree: &Tree| {
                !tree.any(&|tree| {
                    tree.name().is_some_and(|name| {
                        !self.lexicon.constants.contains_key(name)
                            || self.lexicon.parameter == Some(name)
                    })
                })
            };
            let has_x = |m: &Mention| {
                m.word == "x"
                    && m.group.is_none()
                    && !m.is_primed
                    && self.lexicon.parameter != Some("x")
            };
            let left = &self.statements[i].sides[0];
            let on_right = self.mentions[i].iter().filter(|m| m.span.start >= left.span.end);
            let is_fixed = head
                .arguments
                .is_some_and(|arguments| arguments.len() < 2 && arguments.iter().all(is_number))
                || self.paired(&head).is_some_and(is_number);
            let is_last = self.statements[i].sides.len() == 2;
            if is_fixed && Heading::of(left).is_some() && !(is_last && { on_right }.any(has_x)) {
                self.topics[i] = Topic::Initial;
                for head in Heading::all(&self.statements[i]) {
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
            let Some((Heading { name, arguments: Some(arguments), .. }, body)) =
                self.sole_definition(i)
            else {
                continue;
            };
            let parameters: Vec<_> = arguments.iter().filter_map(Tree::name).collect();
            let is_distinct = parameters.iter().collect::<HashSet<_>>().len() == arguments.len();
            let others =
                || self.mentions[i].iter().skip(1).filter(|m| !parameters.contains(&m.word));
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
}
