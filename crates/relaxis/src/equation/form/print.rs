//! The typed form as text, in which nothing stands side by side and every body has its brackets.

use std::fmt::{self, Display, Formatter};

use super::*;
use crate::equation::limits::MAX_INDICES;
use crate::ring::exact::big::{BitTest, RBig, UBig};

/// The letter of a second variable that the text does not have.
const HIDDEN: &str = "θ";

/// How firmly an expression holds together.
#[derive(Clone, Copy, PartialEq, PartialOrd)]
enum Binding {
    Sum,
    Product,
    Power,
    Atom,
}

/// An expression, with the letters that it is printed in.
#[derive(Clone, Copy)]
struct Shown<'a> {
    model: &'a Model,
    /// The variable, and then the indices in the order in which they are bound.
    letters: &'a [String],
    /// The position among those of the index in each slot, and of the last one bound.
    places: [usize; MAX_INDICES],
    depth: usize,
    node: &'a Node,
    /// Below this level it gets brackets.
    least: Binding,
}

/// A literal, which is always a decimal fraction.
fn decimal(value: &RBig) -> String {
    let is_whole = |places: &usize| (value * RBig::from(UBig::from(10u8).pow(*places))).is_int();
    let powers = (0..).map(|k| 1 << k).take_while(|&k| k < 2 * value.denominator().bit_len());
    let places = { powers }.find(is_whole).filter(|_| !value.is_int()).unwrap_or(0);
    let digits = (value * RBig::from(UBig::from(10u8).pow(places))).to_string();
    let digits = "0".repeat((places + 1).saturating_sub(digits.len())) + &digits;
    let (whole, fraction) = digits.split_at(digits.len() - places);
    if places == 0 { digits } else { format!("{whole}.{}", fraction.trim_end_matches('0')) }
}

impl<'a> Shown<'a> {
    fn of(self, node: &'a Node, least: Binding) -> Self {
        Self { node, least, ..self }
    }

    fn free(self, node: &'a Node) -> Self {
        self.of(node, Binding::Sum)
    }

    fn binding(mut self, slot: usize) -> Self {
        self.depth = (self.depth + 1).min(self.letters.len() - 1);
        self.places[slot] = self.depth;
        self
    }

    fn list(self, items: &'a [Expr]) -> String {
        items.iter().map(|item| self.free(item).to_string()).collect::<Vec<_>>().join(", ")
    }

    /// An expression where it is tested against 0.
    fn condition(self, node: &'a Node) -> String {
        let is = |node: &Node, value| matches!(node.kind, Kind::Integer(own) if own == value);
        let is_test = |node: &Node| matches!(node.kind, Kind::Compare(..) | Kind::If(..));
        let part = |node: &'a Node| match node.kind {
            Kind::If(..) => format!("({})", self.condition(node)),
            _ => self.condition(node),
        };
        match &node.kind {
            Kind::Compare(relation, a, b) => {
                let sign = ["<", "<=", "==", "!="][*relation as usize];
                format!("{} {sign} {}", self.free(a), self.free(b))
            }
            Kind::If(a, b, no) if is(no, 0) && is_test(b) => format!("{} and {}", part(a), part(b)),
            Kind::If(a, yes, b) if is(yes, 1) && is_test(b) => {
                format!("{} or {}", part(a), part(b))
            }
            _ => format!("{} != 0", self.free(node)),
        }
    }

    /// `A`, `A'` or `A''`, if the expression is that.
    fn function(self, node: &Node) -> Option<String> {
        match &node.kind {
            Kind::Series(name) => Some(self.model.name(*name).to_owned()),
            Kind::Derivative(_, series, order) => match (&series.kind, &order.kind) {
                (Kind::Series(_), Kind::Integer(count @ 1..=3)) => {
                    Some(self.function(series)? + &"'".repeat(*count as usize))
                }
                _ => None,
            },
            _ => None,
        }
    }

    fn operands(self, out: &mut Formatter, list: &'a [Operand], level: Binding) -> fmt::Result {
        let (signs, next) = match level {
            Binding::Sum => ([["", "-"], [" + ", " - "]], Binding::Product),
            _ => ([["", "1/"], ["*", "/"]], Binding::Power),
        };
        list.iter().enumerate().try_for_each(|(i, Operand { inverted, expr })| {
            write!(out, "{}{}", signs[i.min(1)][usize::from(*inverted)], self.of(expr, next))
        })
    }

    fn fold(self, out: &mut Formatter, fold: &'a Fold) -> fmt::Result {
        let inner = self.binding(fold.slot);
        let (word, k) =
            (if fold.is_product { "Product" } else { "Sum" }, &self.letters[inner.depth]);
        write!(out, "{word}({}, ", inner.free(&fold.body))?;
        match &fold.extent {
            Extent::Between(first, last) => {
                write!(out, "{k} = {}..{}", self.free(first), self.free(last))
            }
            Extent::Endless(first, 1) => write!(out, "{k} = {}..oo", self.free(first)),
            Extent::Endless(last, _) => write!(out, "{k} = -oo..{}", self.free(last)),
            Extent::Divisors(number) => write!(out, "{k} | {}", self.free(number)),
        }?;
        // A header does not read conditions in brackets, so they are listed.
        let mut conditions = fold.filter.iter().flat_map(super::conjuncts);
        conditions.try_for_each(|condition| write!(out, ", {}", inner.condition(condition)))?;
        write!(out, ")")
    }
}

impl Display for Shown<'_> {
    fn fmt(&self, out: &mut Formatter) -> fmt::Result {
        let level = match self.node.kind {
            Kind::Add(_) | Kind::Integer(..0) | Kind::Coefficient { .. } => Binding::Sum,
            Kind::Extract(..) | Kind::Along(Along::Coefficient, ..) => Binding::Sum,
            Kind::Multiply(_) => Binding::Product,
            Kind::Power(..) => Binding::Power,
            _ => Binding::Atom,
        };
        if level < self.least {
            return write!(out, "({})", self.free(self.node));
        }
        let (x, atom) = (&self.letters[X], |node| self.of(node, Binding::Atom));
        let y = self.model.parameter.as_deref().unwrap_or(HIDDEN);
        if let Some(function) = self.function(self.node) {
            let is_pair = matches!(self.node.kind, Kind::Series(name) if self.model.role(name) == Role::Series && self.model.parameter.is_some());
            return if is_pair {
                write!(out, "{function}({x}, {y})")
            } else {
                write!(out, "{function}({x})")
            };
        }
        match &self.node.kind {
            Kind::Integer(value) => write!(out, "{value}"),
            Kind::Decimal(value) => write!(out, "{}", decimal(value)),
            Kind::Pi => write!(out, "Pi"),
            Kind::Variable(_) | Kind::Series(_) => write!(out, "{x}"),
            Kind::Index(slot) => write!(out, "{}", self.letters[self.places[*slot]]),
            Kind::Term(name, indices) => {
                write!(out, "{}({})", self.model.name(*name), self.list(indices))
            }
            Kind::Coefficient { series, index, is_scaled, .. } => {
                let scale = if *is_scaled { format!("/{}!", atom(index)) } else { String::new() };
                write!(out, "[{x}^{}{scale}] {}", atom(index), atom(series))
            }
            Kind::Substitute(_, series, value)
                if matches!(series.kind, Kind::Member(..)) && !value.is_series =>
            {
                write!(out, "{}({})", self.free(series), self.free(value))
            }
            Kind::Substitute(_, series, value) => match self.function(series) {
                Some(function) if value.is_series => {
                    write!(out, "{function}({})", self.free(value))
                }
                _ => write!(out, "subs({}, {x}, {})", self.free(series), self.free(value)),
            },
            Kind::Derivative(_, series, order) => {
                write!(out, "diff({}, {x}, {})", self.free(series), self.free(order))
            }
            Kind::Integral(_, series) => write!(out, "Integral({}, {x})", self.free(series)),
            Kind::Add(list) | Kind::Multiply(list) => self.operands(out, list, level),
            Kind::Power(base, exponent) => write!(out, "{}^{}", atom(base), atom(exponent)),
            Kind::Call(function, arguments) => match (function.name(), &arguments[..]) {
                ("factorial", [n]) => write!(
                    out,
                    "{}!",
                    if n.call().is_some() { format!("({})", atom(n)) } else { atom(n).to_string() }
                ),
                (name, _) => write!(out, "{name}({})", self.list(arguments)),
            },
            Kind::Compare(..) => write!(out, "[{}]", self.condition(self.node)),
            Kind::If(test, yes, no) => {
                write!(out, "if({}, {}, {})", self.condition(test), self.free(yes), self.free(no))
            }
            Kind::Fold(fold) => self.fold(out, fold),
            Kind::Shortcut(shortcut) => write!(out, "{}", atom(&shortcut.fast)),
            Kind::Parameter => write!(out, "{y}"),
            Kind::Along(along, of, operand) => match along {
                Along::At => write!(out, "subs({}, {y}, {})", self.free(of), self.free(operand)),
                Along::Derivative => {
                    write!(out, "diff({}, {y}, {})", self.free(of), self.free(operand))
                }
                Along::Integral => write!(out, "Integral({}, {y})", self.free(of)),
                Along::Coefficient => write!(out, "[{y}^{}] {}", atom(operand), atom(of)),
            },
            Kind::Entry(name, row, column) => {
                write!(out, "{}({}, {})", self.model.name(*name), self.free(row), self.free(column))
            }
            Kind::Member(name, index) => {
                write!(out, "{}_{{{}}}", self.model.name(*name), self.free(index))
            }
            Kind::Extract(series, index) => write!(out, "[{x}^{}] {}", atom(index), atom(series)),
        }
    }
}

impl Model {
    /// The variable and the letters for indices, of which none is a name.
    fn letters(&self) -> Vec<String> {
        let is_free = |letter: &String| {
            self.names
                .iter()
                .all(|name| name.text != *letter && !letter.eq_ignore_ascii_case(&name.text))
                && self.parameter.as_ref() != Some(letter)
                || self.variables.contains(letter)
        };
        let spare = |list: &'static str| {
            list.chars().map(String::from).chain((1..).map(|k| format!("k{k}")))
        };
        let mut letters: Vec<_> =
            self.variables.iter().cloned().chain(spare("xztq")).filter(is_free).take(1).collect();
        let indices =
            spare("nkjimlrsuvw").filter(|letter| is_free(letter) && *letter != letters[X]);
        letters.extend(indices.take(2 * MAX_INDICES).collect::<Vec<_>>());
        letters
    }
}

/// One statement a line, those about the subject first.
impl Display for Model {
    fn fmt(&self, out: &mut Formatter) -> fmt::Result {
        let (letters, zero) = (&self.letters(), &integer(0, &(0..0)));
        let (places, least) = ([0; MAX_INDICES], Binding::Sum);
        let outer = Shown { model: self, letters, places, depth: 0, node: zero, least };
        let (series, rule) = (Shown { depth: 1, ..outer }, outer.binding(0));
        let mut lines = Vec::new();
        for Equation { left, right, defines, .. } in &self.equations {
            let is_free = |&name: &NameId| self.equations.iter().all(|e| e.defines != Some(name));
            let about = defines.or(left.names().first().copied().filter(is_free));
            lines.push((about, format!("{} = {}", series.free(left), series.free(right))));
        }
        for Recurrence { name, left, right, guard, otherwise, .. } in &self.rules {
            let rule = if self.role(*name) == Role::Table { rule.binding(1) } else { rule };
            let range = guard.iter().map(|guard| format!(" for {}", rule.condition(guard)));
            let (start, range) =
                (if *otherwise { "otherwise " } else { "" }, range.collect::<String>());
            let line = format!("{start}{} = {}{range}", rule.free(left), rule.free(right));
            lines.push((left.names().first().copied().filter(|first| first == name), line));
        }
        for &Initial { name, index, is_scaled, ref value, .. } in &self.initials {
            let (text, x) = (self.name(name), &letters[X]);
            let place = match (self.role(name), index, is_scaled) {
                (Role::Series, 0, _) | (Role::Series, ..=3, true) => {
                    format!("{text}{}(0)", "'".repeat(index as usize))
                }
                (Role::Series, _, true) => format!("[{x}^{index}/{index}!] {text}({x})"),
                (Role::Series, ..) => format!("[{x}^{index}] {text}({x})"),
                _ => format!("{text}({index})"),
            };
            lines.push((Some(name), format!("{place} = {}", series.free(value))));
        }
        match self.subject {
            Subject::Expression(ref expr) => lines.insert(0, (None, series.free(expr).to_string())),
            Subject::Name(name) if lines.iter().any(|line| line.0 == Some(name)) => {
                let first = lines.iter().position(|line| line.0 == Some(name)).unwrap_or(0);
                lines[..=first].rotate_right(1);
            }
            Subject::Name(name) => {
                let letter = &letters[usize::from(self.role(name) == Role::Sequence)];
                lines.insert(0, (None, format!("{}({letter})", self.name(name))));
            }
        }
        let is_sequence =
            matches!(self.subject, Subject::Name(name) if self.role(name) == Role::Sequence);
        write!(out, "{}", if self.egf && !is_sequence { "E.g.f.: " } else { "" })?;
        lines.iter().enumerate().try_for_each(|(i, (_, line))| {
            writeln!(out, "{line}{}", if i + 1 < lines.len() { ";" } else { "" })
        })
    }
}
