//! The user's program: what it spells, and the few edits that make it find the bundled library.

use super::library::leaves;
use super::standard::KEYWORDS;
use super::token::{self, Call, Kind, Texts, Token, listed, read, walk};
use proc_macro2::{TokenStream, TokenTree};
use std::collections::BTreeSet;
use std::ops::Range;

/// The parser recurses for each bracket, and at worst for each token since the last `,` or `;`.
const MAX_BRACKETS: usize = 200;
const MAX_OPEN_TOKENS: usize = 10_000;

/// A cause, and the bytes of the program that it points to.
pub type Fault = (Range<usize>, String);

#[derive(Default)]
pub struct Program {
    pub tokens: Vec<Token>,
    /// The text for the bundle.
    pub text: String,
    pub words: BTreeSet<String>,
    /// The words that may follow a module's name in a path.
    pub segments: BTreeSet<String>,
    /// The words that may name an item without a path.
    pub names: BTreeSet<String>,
    /// The methods that it may call or implement.
    pub calls: BTreeSet<Call>,
    /// The words that may name a macro of its own.
    pub macros: BTreeSet<String>,
    /// Each name that a `use` gives, with the segments of its path.
    pub imports: Vec<(String, Vec<Token>)>,
    /// Whether a macro builds a `use`, which may then be any.
    pub computes_imports: bool,
    /// The lints that it sets for the whole file.
    pub lints: BTreeSet<String>,
}

impl Program {
    pub fn read(text: &str) -> Result<Self, Fault> {
        let (tokens, mut refused) = (parse(text)?, None);
        walk(&tokens, &mut |list, at| {
            refused = refused
                .take()
                .or(refusal(list, at).map(|cause| (list[at].span.clone(), cause.into())));
        });
        if let Some(fault) = refused {
            return Err(fault);
        }
        let mut program = Self::default();
        program.note_words(&tokens);
        program.edit(text, &tokens);
        Ok(Self { tokens, ..program })
    }

    /// Whether a `use` may take all the names of a module that is called `name`.
    pub fn globs(&self, name: &str) -> bool {
        let last = |path: &[Token]| path.before(path.len(), 1).to_owned();
        let is_alias =
            |word: &str| self.imports.iter().any(|(new, path)| new == word && last(path) != word);
        let mut globs =
            self.imports.iter().filter(|import| import.0 == "*").map(|import| last(&import.1));
        self.computes_imports || globs.any(|module| module == name || is_alias(&module))
    }

    fn note_words(&mut self, tokens: &[Token]) {
        let plain = |token: &Token| token.text.trim_start_matches("r#").to_owned();
        let (mut variables, mut applied) = (BTreeSet::new(), BTreeSet::new());
        walk(tokens, &mut |list, at| {
            let (word, previous, next) = (|| plain(&list[at]), list.before(at, 1), list.at(at + 1));
            self.macros.extend((list.before(at, 2) == "macro_rules").then(word));
            if list[at].kind != Kind::Word {
                return;
            }
            self.words.insert(word());
            self.segments.extend((previous == "::").then(word));
            self.names.extend((previous != ".").then(word));
            variables.extend(listed("let mut", previous).then(word));
            applied.extend((previous != "." && listed("( ::", next)).then(word));
            self.calls.extend(token::calls(list, at));
            self.calls.extend(listed("fn const", previous).then(|| (word(), None)));
            if list.at(at) == "use" && next != "<" {
                let tree = &list[at + 1..list.find(at, ";").unwrap_or(list.len())];
                walk(tree, &mut |list, at| {
                    self.computes_imports |= list.at(at) == "$";
                    self.segments.insert(plain(&list[at]));
                });
                self.imports.extend(leaves(tree));
            }
        });
        // A variable that is called `product` need not bring in the function.
        let is_variable = |name: &String| variables.contains(name) && !applied.contains(name);
        self.names.retain(|name| !is_variable(name) || name.starts_with(char::is_uppercase));
        // One macro may define another, under a name that it is given.
        if self.macros.contains("$") {
            self.macros.clone_from(&self.words);
        }
        // The program's own macros may put their arguments anywhere.
        walk(tokens, &mut |list, at| {
            if list.before(at, 1) == "!" && self.macros.contains(list.before(at, 2)) {
                walk(&list[at].inner, &mut |list, at| {
                    self.segments.insert(plain(&list[at]));
                    self.calls.insert((plain(&list[at]), None));
                });
            }
        });
    }

    fn edit(&mut self, text: &str, tokens: &[Token]) {
        let mut edits = Vec::new();
        for attribute in tokens.chunks(3).take_while(|part| part.at(0) == "#" && part.at(1) == "!")
        {
            walk(attribute, &mut |list, at| {
                if listed("warn deny forbid", list.before(at, 1)) {
                    let parts = list[at].inner.split(|token| token.text == ",");
                    let plain = parts.filter(|part| part.len() == 1);
                    self.lints.extend(plain.map(|lint| lint[0].text.clone()));
                }
                // The library could not allow what is forbidden.
                if list.at(at) == "forbid" {
                    edits.push((list[at].span.clone(), "deny"));
                }
            });
        }
        redirect(tokens, false, &mut edits);
        edits.sort_by_key(|edit| edit.0.start);
        self.text = text.into();
        for (span, new) in edits.into_iter().rev() {
            let glued = text[..span.start].ends_with(char::is_alphanumeric);
            self.text.replace_range(span, &format!("{}{new}", if glued { " " } else { "" }));
        }
    }
}

fn parse(text: &str) -> Result<Vec<Token>, Fault> {
    let is_script = text.starts_with("#!") && !text[2..].trim_start().starts_with('[');
    let skipped = if is_script { text.find('\n').unwrap_or(text.len()) } else { 0 };
    let stream: TokenStream = (" ".repeat(skipped) + &text[skipped..]).parse().map_err(
        |error: proc_macro2::LexError| {
            let cause =
                "this is not Rust: a bracket or a quote has no partner, or a character is stray";
            (error.span().byte_range(), cause.to_owned())
        },
    )?;
    check_depth(stream.clone(), 0, 0)?;
    if stream.is_empty() {
        return Err((0..0, "there is no program in this file".into()));
    }
    match syn::parse2::<syn::File>(stream.clone()) {
        Ok(_) => Ok(read(stream)),
        Err(error) => {
            // An error at the end has no place.
            let span = Some(error.span().byte_range()).filter(|span| span.end > 0);
            Err((span.unwrap_or(text.len()..text.len()), format!("this is not Rust: {error}")))
        }
    }
}

fn check_depth(stream: TokenStream, brackets: usize, outer: usize) -> Result<(), Fault> {
    let mut open = outer;
    for tree in stream {
        open += 1;
        let too = |limit: String| Err((tree.span().byte_range(), format!("too {limit}")));
        match &tree {
            _ if open > MAX_OPEN_TOKENS => {
                return too(format!("long an expression: the limit is {MAX_OPEN_TOKENS} tokens"));
            }
            TokenTree::Group(_) if brackets == MAX_BRACKETS => {
                return too(format!(
                    "many brackets inside one another: the limit is {MAX_BRACKETS}"
                ));
            }
            TokenTree::Group(group) => check_depth(group.stream(), brackets + 1, open)?,
            TokenTree::Punct(mark) if ",;".contains(mark.as_char()) => open = outer,
            TokenTree::Ident(word) if word == "fn" => open = outer,
            _ => {}
        }
    }
    Ok(())
}

/// Why the word at `list[at]` cannot go into a bundle, if it cannot.
fn refusal(list: &[Token], at: usize) -> Option<&'static str> {
    Some(match (list.before(at, 1), list.at(at), list.at(at + 1)) {
        ("mod", _, ";") => "a bundle is one file: write this module's text here, in braces",
        (_, "include" | "include_str" | "include_bytes", "!") => {
            "a bundle is one file: write the included text here"
        }
        ("mod", "relaxis", _) => "the program has its own `relaxis`: is it a bundle already?",
        ("as" | "struct" | "enum" | "trait" | "type", "relaxis", next) if next != "::" => {
            "a bundle needs the name `relaxis` for the library"
        }
        (_, "relaxis_ntt", "::" | ";" | "as") => "only `relaxis` is bundled, and not `relaxis_ntt`",
        ("", "no_std" | "no_implicit_prelude", "") => "a bundle needs the standard prelude",
        _ => return None,
    })
}

/// Lists the edits that make each path from `relaxis` one from `crate::relaxis`.
fn redirect(list: &[Token], mut in_use: bool, edits: &mut Vec<(Range<usize>, &'static str)>) {
    let inherited = in_use;
    for (at, token) in list.iter().enumerate() {
        let start = |distance: usize| list[at - distance].span.start;
        let is_segment = |word: &str| {
            word.ends_with(|c: char| c.is_alphanumeric() || c == '_')
                && !word.starts_with('\'')
                && (!listed(KEYWORDS, word) || listed("crate self super Self", word))
        };
        match (list.before(at, 2), list.before(at, 1), token.text.trim_start_matches("r#")) {
            (_, _, "use") => in_use = list.at(at + 1) != "<",
            (_, _, ";") => in_use = inherited,
            (_, "!", _) if list.before(at, 2) == "stringify" => {}
            ("extern", "crate", "relaxis") => edits.push((start(2)..start(0), "use crate::")),
            (outer, "::", "relaxis") if !is_segment(outer) => {
                edits.push((start(1)..start(1), "crate"))
            }
            (_, "::" | "." | "$", _) if token.kind == Kind::Word => {}
            (_, _, "relaxis") if in_use || list.at(at + 1) == "::" => {
                edits.push((start(0)..start(0), "crate::"));
            }
            // After a path, the names in braces are not the starts of paths.
            (outer, "::", "{") if in_use && is_segment(outer) => {}
            _ if token.kind == Kind::Group => redirect(&token.inner, in_use, edits),
            _ => {}
        }
    }
}
