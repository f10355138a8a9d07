//! Shortens text by making it the body of a macro, whose arguments are its commonest parts.
//!
//! The compiler puts the same tokens back, so this also serves for keywords, attributes and the
//! names of the standard library. All uses of a variable must be on one side of the macro. So a word
//! is replaced everywhere or nowhere, and no larger part holds a variable.

use super::rename::short_names;
use super::standard::PRIMITIVES;
use super::token::{Kind, Texts, Token, angles, listed, print, walk};
use std::cmp::Reverse;
use std::collections::{BTreeMap, BTreeSet};

/// Stands for a type, with its tokens inside.
const TYPE: &str = "";

/// A part that may become an argument.
#[derive(Default)]
struct Part {
    count: usize,
    /// The bytes that its uses take, with the spaces before them.
    bytes: usize,
    is_type: bool,
}

/// The definition and the call of the macro `name`, which expands to `tokens`.
pub fn abbreviate(name: &str, mut tokens: Vec<Token>) -> Vec<Token> {
    // A format captures variables from its own side, and `$word` belongs to an inner macro.
    let (mut pinned, mut taken) = (BTreeSet::new(), BTreeSet::new());
    walk(&tokens, &mut |list, at| {
        taken.extend((list.before(at, 1) == "$").then(|| list.at(at).to_owned()));
        if list[at].kind == Kind::Format {
            pinned.extend(list[at].inner.iter().map(|piece| piece.text.clone()));
        }
    });
    mark_types(&mut tokens);
    // What is inside a chosen part no longer counts, so each round corrects the one before.
    let mut chosen = BTreeMap::<String, (String, bool)>::new();
    for _ in 0..3 {
        let mut parts = BTreeMap::<String, Part>::new();
        each_part(&mut tokens, &mut |token, text, extra| {
            let is_chosen = chosen.contains_key(&text);
            let bytes = weight(token, &chosen, true) + extra;
            let part = parts.entry(text).or_default();
            *part = Part {
                count: part.count + 1,
                bytes: part.bytes + bytes,
                is_type: token.text == TYPE,
            };
            is_chosen
        });
        let mut parts =
            Vec::from_iter(parts.into_iter().filter(|(text, _)| !pinned.contains(text)));
        parts.sort_by_key(|(_, part)| Reverse(part.count));
        let mut names = short_names().filter(|name| !taken.contains(name)).peekable();
        chosen.clear();
        for (text, Part { count, bytes, is_type }) in parts {
            let cost =
                |name: &str| (count + 1) * (name.len() + 1) + text.len() + 4 + usize::from(is_type);
            if let Some(name) = names.next_if(|name| bytes > cost(name)) {
                chosen.insert(text, (format!("${name}"), is_type));
            }
        }
    }
    each_part(&mut tokens, &mut |token, text, _| {
        chosen.get(&text).map(|(name, _)| *token = Token::new(Kind::Plain, name)).is_some()
    });
    let (mut parameters, mut arguments) = (Vec::new(), Vec::new());
    for (text, (name, is_type)) in chosen {
        let (kind, end) = if is_type { ("ty", ",") } else { ("tt", "") };
        parameters.push(Token::new(Kind::Plain, format!("{name}:{kind}{end}")));
        arguments.push(Token::new(Kind::Plain, text + end));
    }
    let rule = vec![Token::group("(", parameters), Token::of("=>"), Token::group("{", tokens)];
    let [rules, call] = [format!("macro_rules!{name}"), format!("{name}!")]
        .map(|text| Token::new(Kind::Plain, text));
    vec![rules, Token::group("{", rule), call, Token::group("{", arguments)]
}

/// About how many bytes a token takes if it is not `chosen` itself, but its parts may be.
fn weight(token: &Token, chosen: &BTreeMap<String, (String, bool)>, is_top: bool) -> usize {
    match chosen.get(&print(std::slice::from_ref(token))) {
        Some((name, _)) if !is_top => name.len(),
        _ if token.kind != Kind::Group => token.text.len(),
        _ => {
            2 * token.text.len()
                + token.inner.iter().map(|part| weight(part, chosen, false)).sum::<usize>()
        }
    }
}

/// Calls `visit(token, text, extra)` for each token that may be an argument, and goes inside it
/// unless that returns true. Its use costs `extra` bytes beside its own.
fn each_part(list: &mut [Token], visit: &mut impl FnMut(&mut Token, String, usize) -> bool) {
    // From the end, so that what precedes a token is still as it was.
    for at in (0..list.len()).rev() {
        let (token, previous) = (&list[at], list.before(at, 1));
        // The rules of a macro with a repetition cannot be in the body of another at any price.
        let (mut repeats, mut has_variable) = (false, false);
        walk(&token.inner, &mut |list, at| {
            repeats |= list.at(at) == "$" && list.at(at + 1) == "(";
            has_variable |=
                list.at(at).starts_with(|c: char| c.is_lowercase() || "_$'".contains(c))
                    && !listed(PRIMITIVES, list.at(at))
                    && list.at(at) != "mut";
        });
        repeats &= list.before(at, 3) == "macro_rules";
        let is_whole = repeats || previous == "#" && token.text == "[";
        let may = match token.kind {
            Kind::Word => previous != "$",
            Kind::Group => is_whole || token.text == TYPE || !has_variable,
            _ => false,
        };
        let is_spaced = token.kind == Kind::Word && previous.ends_with(char::is_alphanumeric);
        let extra = if repeats { 1 << 20 } else { is_spaced.into() };
        let text = if may { print(&list[at..=at]) } else { String::new() };
        if !(may && visit(&mut list[at], text, extra) || is_whole) && list[at].kind == Kind::Group {
            each_part(&mut list[at].inner, visit);
        }
    }
}

/// Gathers the type of each parameter and of each result in the signatures of functions.
fn mark_types(list: &mut Vec<Token>) {
    for at in (0..list.len()).rev() {
        if list.before(at, 3) != "macro_rules" {
            mark_types(&mut list[at].inner);
        }
        if list.at(at) != "fn" || !list.get(at + 1).is_some_and(Token::is_name) {
            continue;
        }
        let start =
            at + 2 + if list.at(at + 2) == "<" { type_length(&list[at + 2..], "(") } else { 0 };
        if list.at(start) != "(" {
            continue;
        }
        if list.at(start + 1) == "->" {
            gather(list, start + 2, "{ ; where");
        }
        let parameters = &mut list[start].inner;
        let mut next = 0;
        while let Some(colon) = parameters.find(next, ":") {
            next = gather(parameters, colon + 1, ",");
        }
    }
}

/// Gathers the type from `start` on, and returns where it ends.
fn gather(list: &mut Vec<Token>, start: usize, ends: &str) -> usize {
    let end = start + type_length(&list[start..], ends);
    if end - start < 2 {
        return end;
    }
    let inner = list.splice(start..end, [Token::group(TYPE, Vec::new())]).collect();
    list[start].inner = inner;
    start + 1
}

/// How many tokens come before one of `ends` that is outside angle brackets.
fn type_length(tokens: &[Token], ends: &str) -> usize {
    let mut depth = 0;
    let goes_on = |token: &&Token| {
        depth += angles(token);
        depth > 0 || !listed(ends, &token.text)
    };
    tokens.iter().take_while(goes_on).count()
}
