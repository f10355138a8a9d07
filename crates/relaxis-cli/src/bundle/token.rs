//! Rust text as a tree of tokens, and back in as few bytes as will do.

use super::standard::KEYWORDS;
use proc_macro2::{Delimiter, Spacing, TokenStream, TokenTree};
use std::ops::Range;

/// Marks of two characters, and the starts of comments. A longer mark is two of these that overlap.
const PAIRS: &str = ":: .. .= -> => <- == != <= >= && || << >> += -= *= /= %= ^= &= |= // /*";

/// The macros of the standard library whose first string is a format.
pub const FORMATS: &str = "assert assert_eq assert_ne eprint eprintln format format_args panic print \
    println todo unimplemented unreachable write writeln";

/// A line ends at the first space after this many bytes.
const WIDTH: usize = 400;

/// Whether `word` is in a list with spaces between.
pub fn listed(list: &str, word: &str) -> bool {
    list.split(' ').any(|entry| entry == word)
}

#[derive(Clone, Copy, PartialEq, Eq)]
pub enum Kind {
    /// A name or a keyword.
    Word,
    /// Punctuation, or a whole operator.
    Mark,
    /// Text that stays as it is, such as a literal or a lifetime.
    Plain,
    /// Brackets. The text is the opening one.
    Group,
    /// A format string, as the words that it captures and the plain text between them.
    Format,
}

#[derive(Clone)]
pub struct Token {
    pub kind: Kind,
    pub text: String,
    pub inner: Vec<Token>,
    /// Its bytes in the source.
    pub span: Range<usize>,
}

impl Token {
    pub fn new(kind: Kind, text: impl Into<String>) -> Self {
        Self { kind, text: text.into(), inner: Vec::new(), span: 0..0 }
    }

    /// A word, or else a mark.
    pub fn of(text: &str) -> Self {
        Self::new(if text.starts_with(is_wordy) { Kind::Word } else { Kind::Mark }, text)
    }

    pub fn group(opening: &str, inner: Vec<Self>) -> Self {
        Self { inner, ..Self::new(Kind::Group, opening) }
    }

    /// Whether it is a word other than a keyword.
    pub fn is_name(&self) -> bool {
        self.kind == Kind::Word && !listed(KEYWORDS, &self.text)
    }
}

/// The text of a list's tokens, which is empty past either end.
pub trait Texts {
    fn at(&self, index: usize) -> &str;

    fn before(&self, index: usize, distance: usize) -> &str {
        self.at(index.wrapping_sub(distance))
    }

    /// The first place of `text` from `start` on.
    fn find(&self, start: usize, text: &str) -> Option<usize>;
}

impl Texts for [Token] {
    fn at(&self, index: usize) -> &str {
        self.get(index).map_or("", |token| &token.text)
    }

    fn find(&self, start: usize, text: &str) -> Option<usize> {
        (start..self.len()).find(|&index| self[index].text == text)
    }
}

/// Calls `visit(list, index)` for each token at any depth, in the order of the text.
pub fn walk<'t>(tokens: &'t [Token], visit: &mut impl FnMut(&'t [Token], usize)) {
    for (index, token) in tokens.iter().enumerate() {
        visit(tokens, index);
        walk(&token.inner, visit);
    }
}

/// A method's name, and how many arguments follow `self`: `None` for any number, or for no `self`.
pub type Call = (String, Option<usize>);

/// The calls that the word at `list[at]` may be, as in `.name(a, b)` or `Type::name`.
pub fn calls(list: &[Token], at: usize) -> Vec<Call> {
    let (name, next) = (list.at(at).trim_start_matches("r#"), list.at(at + 1));
    match list.before(at, 1) {
        _ if list[at].kind != Kind::Word => Vec::new(),
        "." if next == "(" && list[at + 1].inner.find(0, "$").is_none() => {
            let inner = &list[at + 1].inner;
            let most =
                inner.split(|token| token.text == ",").filter(|part| !part.is_empty()).count();
            // Closures and generic arguments have commas of their own.
            let least =
                if inner.iter().any(|token| listed("| < <<", &token.text)) { 1 } else { most };
            (least..=most).map(|count| (name.into(), Some(count))).collect()
        }
        "." if !listed("( :: $", next) => Vec::new(),
        "::" if next == "::" && list.at(at + 2) != "<" => Vec::new(),
        "." | "::" => vec![(name.into(), None)],
        _ => Vec::new(),
    }
}

/// How many angle brackets a token of a type opens.
pub fn angles(token: &Token) -> isize {
    match &*token.text {
        "<" | "<<" => token.text.len() as isize,
        ">" | ">>" => -(token.text.len() as isize),
        _ => 0,
    }
}

pub fn read(stream: TokenStream) -> Vec<Token> {
    let (mut tokens, mut joint) = (Vec::<Token>::new(), false);
    for tree in stream {
        let mut token = match &tree {
            TokenTree::Ident(word) => Token::new(Kind::Word, word.to_string()),
            TokenTree::Punct(mark) => Token::new(Kind::Mark, mark.as_char()),
            TokenTree::Literal(literal) => Token::new(Kind::Plain, literal.to_string()),
            TokenTree::Group(group) => match group.delimiter() {
                Delimiter::Brace => Token::group("{", read(group.stream())),
                Delimiter::Bracket => Token::group("[", read(group.stream())),
                _ => Token::group("(", read(group.stream())),
            },
        };
        token.span = tree.span().byte_range();
        if tokens.before(tokens.len(), 1) == "!"
            && listed(FORMATS, tokens.before(tokens.len(), 2))
            && let Some(string) = token.inner.iter_mut().find(|part| part.text.starts_with('"'))
        {
            (string.kind, string.inner) = (Kind::Format, captures(&string.text));
        }
        match tokens.last_mut().filter(|_| joint) {
            Some(last) if last.text == "'" => {
                (last.kind, last.text) = (Kind::Plain, format!("'{}", token.text));
            }
            Some(last) if is_one_mark(&last.text, &token.text) => last.text += &token.text,
            _ => tokens.push(token),
        }
        joint = matches!(tree, TokenTree::Punct(mark) if mark.spacing() == Spacing::Joint);
    }
    tokens
}

fn is_one_mark(start: &str, end: &str) -> bool {
    let mark = format!("{start}{end}");
    listed(PAIRS, &mark) || listed("..= ... <<= >>=", &mark)
}

fn is_wordy(c: char) -> bool {
    c.is_alphanumeric() || c == '_'
}

/// Cuts a format string around the names in `{name}` and `{:width$}`.
fn captures(string: &str) -> Vec<Token> {
    let (mut pieces, mut rest, mut open) = (Vec::new(), string, false);
    while let Some(first) = rest.chars().next() {
        let length = match first {
            '\\' if rest.starts_with("\\u{") => 3,
            '\\' if rest.starts_with("\\\\") => 2,
            '{' if rest.starts_with("{{") => 2,
            _ if first.is_alphabetic() => rest.find(|c| !is_wordy(c)).unwrap_or(rest.len()),
            _ => first.len_utf8(),
        };
        let (piece, after) = rest.split_at(length);
        let placed = pieces.before(pieces.len(), 1) == "{" || after.starts_with('$');
        let is_name = open && placed && first.is_alphabetic();
        pieces.push(Token::new(if is_name { Kind::Word } else { Kind::Plain }, piece));
        (rest, open) = (after, piece == "{" || open && piece != "}");
    }
    pieces
}

pub fn print(tokens: &[Token]) -> String {
    let mut text = String::new();
    append(tokens, &mut text);
    text
}

fn append(tokens: &[Token], out: &mut String) {
    for token in tokens {
        if let (Some(last), Some(next)) = (out.chars().next_back(), token.text.chars().next())
            && (is_wordy(last) && (is_wordy(next) || "\"'#".contains(next))
                || "\"'".contains(last) && is_wordy(next)
                || listed(PAIRS, &format!("{last}{next}"))
                    && !(last == '>' && listed("> =", &token.text)))
        {
            let column = out.len() - out.rfind('\n').unwrap_or(0);
            out.push(if column > WIDTH { '\n' } else { ' ' });
        }
        match token.kind {
            Kind::Format => out.extend(token.inner.iter().map(|piece| &*piece.text)),
            Kind::Group => {
                *out += &token.text;
                append(&token.inner, out);
                *out += match &*token.text {
                    "{" => "}",
                    "[" => "]",
                    "(" => ")",
                    _ => "",
                };
            }
            _ => *out += &token.text,
        }
    }
}
