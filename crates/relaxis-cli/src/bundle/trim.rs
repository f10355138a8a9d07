//! Takes out of the library's tokens what a judge's build does not need.

use super::Options;
use super::token::{Kind, Texts, Token, listed, print};

/// Attributes that change no code.
const IDLE: &str = "allow deny deprecated doc expect forbid must_use non_exhaustive rustfmt warn";

/// Stands before an item that needs a feature, with the feature's name inside.
pub const WITHHELD: &str = "#withheld";

/// Evaluates `cfg`, and drops comments, lints, debug assertions and needless commas. Each attribute
/// that stays becomes one plain token.
pub fn trim(tokens: &[Token], options: Options) -> Vec<Token> {
    trim_list(tokens, options, true)
}

fn trim_list(tokens: &[Token], options: Options, is_file: bool) -> Vec<Token> {
    let (mut out, mut at) = (Vec::<Token>::new(), 0);
    while let Some(token) = tokens.get(at) {
        let calls = tokens.at(at + 1) == "!";
        if token.text == "#" {
            at += 2 + usize::from(calls);
            let mut attribute = &tokens[at - 1].inner[..];
            if attribute.at(0) == "cfg_attr" {
                let parts = &attribute[1].inner;
                let comma = parts.find(0, ",").unwrap_or(0);
                if condition(&parts[..comma], options) == Ok(false) {
                    continue;
                }
                if condition(&parts[..comma], options) == Ok(true) {
                    attribute = &parts[comma + 1..];
                }
            }
            let text = match attribute.at(0) {
                name if listed(IDLE, name) => continue,
                "cfg" => match condition(&attribute[1].inner, options) {
                    Ok(true) => continue,
                    Err(open) => format!("cfg({open})"),
                    Ok(false) => {
                        while out.pop_if(|last| is_attribute(last)).is_some() {}
                        let length = extent(&tokens[at..]);
                        if let [key, _, name] = &attribute[1].inner[..]
                            && is_file
                            && key.text == "feature"
                        {
                            let mut item = trim_list(&tokens[at..][..length], options, false);
                            item.insert(0, name.clone());
                            out.push(Token::group(WITHHELD, item));
                        }
                        at += length;
                        continue;
                    }
                },
                _ => print(attribute),
            };
            out.push(Token::new(Kind::Plain, format!("#[{text}]")));
        } else if calls && token.text.starts_with("debug_assert") && tokens.at(at + 3) == ";" {
            at += 4;
        } else if calls
            && token.text == "cfg"
            && let Ok(value) = condition(&tokens[at + 2].inner, options)
        {
            out.push(Token::of(&value.to_string()));
            at += 3;
        } else {
            let mut token = token.clone();
            if token.kind == Kind::Group {
                token.inner = trim_list(&token.inner, options, false);
                // One comma in parentheses may make a tuple, and `$(,)` is a macro's pattern.
                let is_call = out.last().is_some_and(Token::is_name) || tokens.at(at + 1) == "->";
                if token.text != "(" || is_call {
                    token.inner.pop_if(|last| last.text == ",");
                }
            } else if token.text.starts_with(|c: char| c.is_ascii_digit()) {
                token.text.retain(|c| c != '_');
            }
            out.push(token);
            at += 1;
        }
    }
    out
}

pub fn is_attribute(token: &Token) -> bool {
    token.kind == Kind::Plain && token.text.starts_with('#')
}

/// The value of a `cfg` condition, or else the part of it that is left to the compiler.
///
/// A bundle has no feature that needs a crate. It leaves out NEON and SIMD128 too, so that
/// only x86-64 gets more than the portable kernels.
fn condition(tokens: &[Token], options: Options) -> Result<bool, String> {
    let parts = || {
        let parts = tokens[1].inner.split(|token| token.text == ",");
        parts.filter(|part| !part.is_empty()).map(|part| condition(part, options))
    };
    match (tokens.at(0), tokens.at(2)) {
        ("feature", "\"huge-pages\"") => Ok(options.huge_pages),
        ("feature" | "test" | "doc" | "doctest", _) => Ok(false),
        ("target_arch", "\"aarch64\"" | "\"wasm32\"") => Ok(false),
        ("no_avx512", _) => Ok(!options.avx512),
        ("not", _) => match condition(&tokens[1].inner, options) {
            Ok(value) => Ok(!value),
            Err(open) => Err(format!("not({open})")),
        },
        (name @ ("all" | "any"), _) => {
            let decisive = name == "any";
            match &parts().filter_map(Result::err).collect::<Vec<_>>()[..] {
                _ if parts().any(|part| part == Ok(decisive)) => Ok(decisive),
                [] => Ok(!decisive),
                [open] => Err(open.clone()),
                open => Err(format!("{name}({})", open.join(","))),
            }
        }
        _ => Err(print(tokens)),
    }
}

/// The lengths that an item or a statement at the start of `tokens` may have, the shortest first.
pub fn ends(tokens: &[Token]) -> impl Iterator<Item = usize> {
    (1..=tokens.len()).filter(|&end| match tokens.at(end - 1) {
        _ if end == tokens.len() => true,
        "{" => !listed("else . ? , ; >", tokens.at(end)),
        last => last == ";" || last == ",",
    })
}

/// The length of what an attribute before `tokens` belongs to, with its `;` or `,`.
fn extent(tokens: &[Token]) -> usize {
    const IN_LISTS: [&str; 6] = [
        "struct S{@}",
        "enum E{@}",
        "fn f(@){}",
        "fn f(){S{@}}",
        "fn f(){[@]}",
        "fn f(){match x{@}}",
    ];
    const ELSEWHERE: [&str; 3] = ["fn f(){@ let x;}", "trait T{@}", "fn f(){match x{@}}"];
    let is_whole = |&end: &usize| {
        let text = print(&tokens[..end]);
        let places = if text.ends_with(',') { &IN_LISTS[..] } else { &ELSEWHERE };
        // The rules of a macro are not Rust yet.
        text.contains('$')
            || places.iter().any(|place| syn::parse_file(&place.replace('@', &text)).is_ok())
    };
    ends(tokens).find(is_whole).unwrap_or(tokens.len())
}

#[cfg(test)]
mod tests {
    use super::*;
    use crate::bundle::token::read;

    #[test]
    fn a_false_condition_takes_out_just_what_it_belongs_to() {
        for gone in [
            "if let Some(a) = b { c } else { d }",
            "let a = match b { _ => c } + 1;",
            "#[inline] pub fn f<A, B>() -> C<A, B> where A: D, B: D {}",
            "pub a: Map<K, V>,",
            "a: |b, c| d,",
            "A { b } if c < d => {}",
            "A | B => f::<C, D>(),",
            "A(B) = 1,",
            "use a::{b, c};",
        ] {
            let text =
                format!("{{ #[cold] #[cfg(any(test, feature = \"f\"))] {gone} if x {{ y }} z; }}");
            assert_eq!(
                print(&trim(&read(text.parse().unwrap()), Options::default())),
                "{if x{y}z;}",
                "{gone}"
            );
        }
    }

    #[test]
    fn what_depends_on_the_judge_is_left_to_it() {
        let text = "#[cfg(all(unix, not(no_avx512)))] a; #[cfg(not(test))] b(cfg!(test), (1_0,),);";
        let options = |avx512| Options { avx512, huge_pages: true };
        let trimmed = |avx512| print(&trim(&read(text.parse().unwrap()), options(avx512)));
        assert_eq!(trimmed(true), "#[cfg(unix)]a;b(false,(10,));");
        assert_eq!(trimmed(false), "b(false,(10,));");
    }
}
