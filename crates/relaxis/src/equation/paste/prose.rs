//! Finds the words that make a text prose, so that a refusal can point at them.

use std::collections::HashSet;

use crate::equation::Span;

/// Short words that are English, and never names or products of letters.
pub(crate) const ENGLISH: &[&str] = &[
    "the", "of", "are", "be", "by", "as", "at", "on", "it", "its", "no", "has", "let", "see", "we",
    "any", "one", "two", "but", "per", "via", "so", "up", "do", "from", "this", "than", "term",
];

/// The first run of words, apart by spaces only, that holds one without a meaning. A word has one
/// if `is_known` says so, or if the text somewhere uses it as only a name can be used.
pub(crate) fn prose(text: &str, is_known: &dyn Fn(&str) -> bool) -> Option<Span> {
    let mut words: Vec<Span> = Vec::new();
    for (at, letter) in text.char_indices().filter(|(_, c)| c.is_alphanumeric() || *c == '_') {
        match words.last_mut().filter(|word| word.end == at) {
            Some(word) => word.end += letter.len_utf8(),
            None => words.push(at..at + letter.len_utf8()),
        }
    }
    let is_used = |word: &&Span| {
        let after = &text[word.end..];
        after.starts_with(['(', '[', '^', '*'])
            || after.trim_start().starts_with(['=', '+'])
            || text[..word.start].ends_with(['\\', '*', '{'])
    };
    let names: HashSet<&str> = words.iter().filter(is_used).map(|at| &text[at.clone()]).collect();
    let is_foreign = |at: &Span| {
        let word = &text[at.clone()];
        let is_english = ENGLISH.iter().any(|known| known.eq_ignore_ascii_case(word));
        let is_spelled = word.len() > 3 && word.chars().all(char::is_alphabetic);
        is_english || is_spelled && !is_known(word) && !names.contains(word)
    };
    let is_joined = |a: &Span, b: &Span| {
        let (gap, is_long) = (&text[a.end..b.start], a.len() > 2 && b.len() > 2);
        gap.bytes().all(|byte| byte == b' ') || is_long && ["-", "'s "].contains(&gap)
    };
    let run = words.chunk_by(is_joined).find(|run| run.len() > 1 && run.iter().any(is_foreign))?;
    let is_word =
        |at: &&Span| at.len() > 1 && !names.contains(&text[(*at).clone()]) || is_foreign(at);
    Some(run.iter().find(is_word)?.start..run.iter().rfind(is_word)?.end)
}
