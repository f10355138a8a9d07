//! Rewrites the library's Rust 2024 so that Rust 2021 reads it the same way.

use super::token::{Kind, Texts, Token, listed, print, walk};

pub fn backport(tokens: &mut Vec<Token>) -> Result<(), String> {
    // From the end, so that an `else if` is done before it is copied.
    for at in (0..tokens.len()).rev() {
        backport(&mut tokens[at].inner)?;
        match tokens.at(at) {
            "if" | "while" => unchain(tokens, at)?,
            "fn" => capture(tokens, at),
            _ => {}
        }
    }
    Ok(())
}

/// Rust 2021 lets a returned `impl Trait` borrow from an argument only if it says so.
fn capture(tokens: &mut Vec<Token>, start: usize) {
    let end = (start..tokens.len()).find(|&at| listed("{ ; where", tokens.at(at))).unwrap_or(start);
    let Some(arrow) = (start..end).find(|&at| tokens.at(at) == "(" && tokens.at(at + 1) == "->")
    else {
        return;
    };
    let Some(opaque) = tokens[..end].find(arrow, "impl") else { return };
    let (arguments, result) = (print(&tokens[arrow].inner), print(&tokens[opaque..end]));
    let by_self = arguments.starts_with("&self") || arguments.starts_with("&mut self");
    let alone = arguments.matches('&').count() == 1 && !arguments.contains('\'');
    if (by_self || alone) && !result.contains("+'") && !result.contains("+use<") {
        tokens.insert(opaque + 1, Token::new(Kind::Plain, "'_+"));
    }
}

/// Turns `if a && let P = b {T} else {E}` into `if a { if let P = b {T} else {E} } else {E}`.
fn unchain(tokens: &mut Vec<Token>, start: usize) -> Result<(), String> {
    let Some((links, body)) = links(tokens, start) else { return Ok(()) };
    if links.iter().all(|link| link.at(0) != "let") {
        return Ok(());
    }
    let end = if tokens.at(start) == "if" { end_of_if(tokens, body) } else { body + 1 };
    let otherwise = &tokens[body + 1..end];
    // Rust 2021 would hold such a guard through the `else`.
    let mut guard = false;
    for link in links.iter().filter(|link| link.at(0) == "let" && !otherwise.is_empty()) {
        walk(link, &mut |list, at| guard |= listed("borrow borrow_mut lock", list.at(at)));
    }
    if guard {
        return Err(format!("`{}` has a guard and an `else`", print(&tokens[start..body])));
    }
    if links.len() == 1 {
        return Ok(());
    }
    let nest = |body: Token, otherwise: &[Token]| {
        links.iter().rev().fold(body, |body, link| {
            Token::group("{", [&[Token::of("if")], *link, &[body], otherwise].concat())
        })
    };
    let body = tokens[body].clone();
    let plain = if tokens.at(start) == "if" {
        nest(body, otherwise).inner
    } else {
        let mut round = nest(Token::group("{", vec![body, Token::of("continue")]), &[]);
        round.inner.push(Token::of("break"));
        vec![Token::of("loop"), round]
    };
    tokens.splice(start..end, plain);
    Ok(())
}

/// The parts of the condition after `start`, cut around each `let`, and the place of the body.
/// The guard of a match arm has none.
fn links(tokens: &[Token], start: usize) -> Option<(Vec<&[Token]>, usize)> {
    let (mut links, mut from) = (Vec::new(), start + 1);
    // `owed` counts the blocks that belong to expressions in the condition.
    let (mut in_pattern, mut owed) = (false, 0);
    for at in start + 1..tokens.len() {
        let previous = &tokens[at - 1];
        let after_value = previous.kind != Kind::Mark || listed("? > >> ..", &previous.text);
        match tokens.at(at) {
            "let" => in_pattern = true,
            "=" => in_pattern = false,
            _ if in_pattern => {}
            "=>" | ";" => return None,
            "if" | "match" | "unsafe" | "const" => owed += 1,
            "else" if tokens.at(at + 1) != "if" => owed += 1,
            "&&" if after_value
                && owed == 0
                && [from, at + 1].map(|i| tokens.at(i)).contains(&"let") =>
            {
                links.push(&tokens[from..at]);
                from = at + 1;
            }
            "{" if owed > 0 => owed -= 1,
            "{" if after_value && at > start + 1 => {
                links.push(&tokens[from..at]);
                return Some((links, at));
            }
            _ => {}
        }
    }
    None
}

/// Where an `if` ends, with all of its `else`.
fn end_of_if(tokens: &[Token], body: usize) -> usize {
    match (tokens.at(body + 1), tokens.at(body + 2)) {
        ("else", "if") => links(tokens, body + 2).map_or(body, |(_, body)| end_of_if(tokens, body)),
        ("else", _) => body + 3,
        _ => body + 1,
    }
}

#[cfg(test)]
mod tests {
    use super::*;
    use crate::bundle::token::read;

    fn backported(text: &str) -> Result<String, String> {
        let mut tokens = read(text.parse().unwrap());
        backport(&mut tokens).map(|()| print(&tokens))
    }

    #[test]
    fn chains_are_nested() {
        for (new, old) in [
            ("if a && b {t}", "if a&&b{t}"),
            ("if a && b && let S{x} = &&c {t} z", "if a&&b{if let S{x}=&&c{t}}z"),
            (
                "if let P = a? && b {t} else if c {e}",
                "if let P=a?{if b{t}else if c{e}}else if c{e}",
            ),
            ("if a {t} else if b && let P = c {e}", "if a{t}else if b{if let P=c{e}}"),
            ("if let P = match a {m} && {b} {t}", "if let P=match a{m}{if{b}{t}}"),
            ("while let P = a && b {t}", "loop{if let P=a{if b{{t}continue}}break}"),
            ("P if a && b => {t}", "P if a&&b=>{t}"),
            ("fn f(&self) -> impl I {t}", "fn f(&self)->impl '_+I{t}"),
        ] {
            assert_eq!(backported(new).unwrap(), old);
        }
        assert!(backported("if let P = a.borrow().b {t} else {e}").unwrap_err().contains("guard"));
    }
}
