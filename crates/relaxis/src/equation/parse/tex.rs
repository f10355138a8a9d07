//! TeX commands, as the tokens of the plain notation. A command that is not listed is an error.

use super::lexer::{Lexer, number, run};
use super::token::{Symbol, Token};
use super::words::differential;
use crate::equation::limits::MAX_NESTING;
use crate::equation::syntax_error;
use crate::{Error, Result};
use Symbol::{Close, Open, Sign, Word};

/// Commands without arguments, and their tokens. `&` is a gap, which may separate statements.
const PLAIN: &[(&str, &[Symbol])] = &[
    ("cdot times ast", &[Sign("*")]),
    ("div", &[Sign("/")]),
    ("pm", &[Sign("±")]),
    ("le leq leqslant", &[Sign("<=")]),
    ("ge geq geqslant", &[Sign(">=")]),
    ("lt", &[Sign("<")]),
    ("gt", &[Sign(">")]),
    ("ne neq", &[Sign("!=")]),
    ("equiv coloneqq triangleq gets leftarrow", &[Sign("=")]),
    ("mid vert", &[Sign("|")]),
    ("nmid", &[Sign("∤")]),
    ("dots ldots cdots dotsc", &[Sign("...")]),
    ("prime", &[Sign("'")]),
    ("colon", &[Sign(":")]),
    ("choose", &[Word("choose")]),
    ("over", &[Sign("over")]),
    ("quad qquad", &[Sign("&")]),
    ("\\ cr newline", &[Sign("\\\\")]),
    ("sum", &[Word("Sum")]),
    ("prod", &[Word("Product")]),
    ("int", &[Word("Integral")]),
    ("infty", &[Word("oo")]),
    ("pi", &[Word("Pi")]),
    ("mod bmod %", &[Word("mod")]),
    ("in", &[Word("in")]),
    ("not", &[Word("not")]),
    ("land wedge", &[Word("and")]),
    ("lor vee", &[Word("or")]),
    ("forall", &[Word("for")]),
    ("partial", &[Word("d")]),
    ("{ lbrace", &[Open('{', 0)]),
    ("} rbrace", &[Close('}')]),
    ("lbrack", &[Open('[', 0)]),
    ("rbrack", &[Close(']')]),
    ("lfloor", &[Word("floor"), Open('⌊', 0)]),
    ("rfloor", &[Close('⌋')]),
    ("lceil", &[Word("ceiling"), Open('⌈', 0)]),
    ("rceil", &[Close('⌉')]),
    ("lvert", &[Word("abs"), Open('(', 0)]),
    ("rvert", &[Close(')')]),
    (", ; : ! > limits nolimits displaystyle textstyle scriptstyle nonumber notag rm", &[]),
    ("middle big bigl bigr Big Bigl Bigr bigg biggl biggr Bigg Biggl Biggr enspace thinspace", &[]),
];

/// Commands that only style their argument.
const STYLES: &str = "text textrm textit textbf mbox hbox mathrm mathit mathbf mathsf mathcal \
                      mathscr mathbb boldsymbol operatorname boxed substack";
/// Environments that only lay their statements out, and those that are a bracket around rows.
const LAYOUTS: &str = "equation align aligned alignat gather gathered split multline eqnarray \
                       displaymath";
const TABLES: &str = "cases dcases array matrix";
const GREEK: (&str, &str) = (
    "alpha beta gamma delta epsilon varepsilon zeta eta theta kappa lambda mu nu xi rho sigma tau \
     phi varphi chi psi omega Gamma Delta Theta Lambda Phi Psi Omega ell",
    "α β γ δ ε ε ζ η θ κ λ μ ν ξ ρ σ τ φ φ χ ψ ω Γ Δ Θ Λ Φ Ψ Ω ℓ",
);

fn lists(list: &str, name: &str) -> bool {
    list.split(' ').any(|listed| listed == name)
}

impl<'a> Lexer<'a, '_> {
    /// Reads a command with its arguments.
    pub fn command(&mut self) -> Result<()> {
        let (start, rest) = (self.position, &self.text[self.position + 1..]);
        let letters = run(rest, |c| c.is_ascii_alphabetic());
        let name = &rest[..letters.max(rest.chars().next().map_or(0, char::len_utf8))];
        let (length, after) = (1 + name.len(), rest[name.len()..].trim_start());
        let gap = rest.len() + 1 - after.len();
        match name {
            "\\" if after.starts_with('[') && gap == 2 && after.contains(']') => {
                self.emit(run(rest, |c| c != ']') + 2, [Sign("\\\\")])
            }
            "left" if after.starts_with("(\\!\\!") => {
                return Err(syntax_error(
                    "write a multiset coefficient as binomial(n + k - 1, k)",
                    start..start + gap + 5,
                ));
            }
            "left" if after.starts_with('|') => self.emit(gap + 1, [Word("abs"), Open('(', 0)]),
            "right" if after.starts_with('|') => self.emit(gap + 1, [Close(')')]),
            "right" if after.starts_with('.') => self.emit(gap + 1, [Close('}')]),
            "left" | "right" | " " | "\n" => self.emit(length, []),
            "frac" | "dfrac" | "tfrac" | "cfrac" => self.fraction(length)?,
            "binom" | "dbinom" | "tbinom" => {
                self.emit(length, [Word("binomial"), Open('(', 0)]);
                self.argument(start, [Sign(",")])?;
                self.argument(start, [Close(')')])?;
            }
            "sqrt" if after.starts_with('[') => {
                self.emit(gap + 1, [Word("root"), Open('(', 0)]);
                let first = self.tokens.len();
                self.until(']', start)?;
                let degree = self.tokens.split_off(first);
                self.argument(start, [Sign(",")])?;
                self.tokens.extend(degree);
                self.emit(0, [Close(')')]);
            }
            "dot" | "ddot" | "dddot" => {
                self.emit(length, []);
                self.argument(start, vec![Sign("'"); name.len() - 2])?;
            }
            "pmod" => {
                self.emit(length, [Open('(', 0), Word("mod")]);
                if after.starts_with(|c: char| c.is_ascii_digit()) {
                    let (value, digits) = number(after)?;
                    self.position = start + gap;
                    self.emit(digits, [Symbol::Number(value.into()), Close(')')]);
                } else {
                    self.argument(start, [Close(')')])?;
                }
            }
            "begin" | "end" => self.environment(name == "begin", gap)?,
            "hspace" if after.contains('}') => self.emit(run(rest, |c| c != '}') + 2, [Sign("&")]),
            _ if lists(STYLES, name) => {
                self.emit(length + usize::from(after.starts_with('*')), []);
                self.argument(start, [])?;
            }
            _ => {
                let mut greek = GREEK.0.split_whitespace().zip(GREEK.1.split(' '));
                if let Some((_, symbols)) = PLAIN.iter().find(|entry| lists(entry.0, name)) {
                    self.emit(length, symbols.iter().cloned());
                } else if let Some((_, letter)) = greek.find(|entry| entry.0 == name) {
                    self.emit(length, [Word(letter)]);
                } else if name.len() > 1 && (self.is_known)(name) {
                    self.emit(length, [Word(name)]);
                } else {
                    let message = format!("the TeX command `\\{name}` is not understood");
                    return Err(syntax_error(message, start..start + length));
                }
            }
        }
        Ok(())
    }

    /// Reads up to the bracket that closes an argument, and takes it.
    fn until(&mut self, close: char, command: usize) -> Result<()> {
        let brackets = self.brackets;
        loop {
            match self.text[self.position..].chars().next() {
                Some(next) if next == close && self.brackets <= brackets => break,
                Some(next) => self.deeper(next)?,
                None => {
                    let message = format!("expected `{close}` after the argument of this command");
                    return Err(syntax_error(message, command..self.position));
                }
            }
        }
        self.position += 1;
        Ok(())
    }

    fn deeper(&mut self, next: char) -> Result<()> {
        if self.arguments == MAX_NESTING {
            let error = Error::exceeded("commands nest too deep", MAX_NESTING, "levels");
            return Err(error.at_span(self.position..self.position));
        }
        self.arguments += 1;
        self.step(next)?;
        self.arguments -= 1;
        Ok(())
    }

    /// Reads an argument: a group without its braces, a command or one character. Then emits `more`.
    fn argument(
        &mut self,
        command: usize,
        more: impl IntoIterator<Item = Symbol<'a>>,
    ) -> Result<()> {
        self.position += run(&self.text[self.position..], char::is_whitespace);
        let rest = &self.text[self.position..];
        match rest.chars().next() {
            Some('{') => {
                self.position += 1;
                self.until('}', command)?;
            }
            Some('\\') => self.deeper('\\')?,
            Some('0'..='9') => self.emit(1, [Symbol::Number(number(&rest[..1])?.0.into())]),
            Some(letter) if letter.is_alphabetic() => {
                self.emit(letter.len_utf8(), [Word(&rest[..letter.len_utf8()])])
            }
            _ => {
                let message = "expected an argument in braces after this command";
                return Err(syntax_error(message, command..self.position));
            }
        }
        self.emit(0, more);
        Ok(())
    }

    /// `((a)/(b))`, or `dy/dx` without the brackets.
    fn fraction(&mut self, length: usize) -> Result<()> {
        let (start, first) = (self.position, self.tokens.len());
        self.emit(length, [Open('(', 0), Open('(', 0)]);
        self.argument(start, [Close(')'), Sign("/"), Open('(', 0)])?;
        let middle = self.tokens.len();
        self.argument(start, [Close(')'), Close(')')])?;
        let starts_with_d = |token: &Token| token.word().is_some_and(|word| word.starts_with('d'));
        let below = &self.tokens[middle..];
        let is_leibniz = differential(below)
            .is_some_and(|(_, width)| below.len() == width + 2 || below[width].is("^"));
        if is_leibniz && starts_with_d(&self.tokens[first + 2]) {
            self.tokens.truncate(self.tokens.len() - 2);
            for bracket in [middle - 1, middle - 3, first + 1, first] {
                self.tokens.remove(bracket);
            }
        }
        Ok(())
    }

    fn environment(&mut self, begins: bool, gap: usize) -> Result<()> {
        let (start, rest) = (self.position, &self.text[self.position + gap..]);
        let name = rest.strip_prefix('{').and_then(|rest| Some(rest.split_once('}')?.0));
        let mut length = gap + name.map_or(0, |name| name.len() + 2);
        let name = name.unwrap_or_default().trim_end_matches('*');
        if begins && lists("array alignat", name) && self.text[start + length..].starts_with('{') {
            length += self.text[start + length..].find('}').map_or(0, |end| end + 1);
        }
        self.environments = (self.environments + 2 * usize::from(begins)).saturating_sub(1);
        match (lists(TABLES, name), begins) {
            (true, true) => self.emit(length, [Open('⟦', 0)]),
            (true, false) => self.emit(length, [Close('⟧')]),
            _ if !name.is_empty() && lists(LAYOUTS, name) => self.emit(length, [Sign("\n")]),
            _ => {
                let message = format!("the TeX environment `{name}` is not understood");
                return Err(syntax_error(message, start..start + length));
            }
        }
        Ok(())
    }
}
