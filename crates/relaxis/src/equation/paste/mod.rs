//! Takes off what surrounds a pasted formula: comments, delimiters, labels, a title, "G.f.:" and a
//! signature. The shapes are a closed list, and what they match becomes spaces, so that every other
//! byte keeps its place.

mod prose;
mod wording;

use std::sync::LazyLock;

use regex_lite::{Captures, Regex};

pub(crate) use prose::{ENGLISH, prose};

use super::{Note, Span};

/// A longer text is a program's output, and only loses its comments and delimiters.
const LONGEST_PASTE: usize = 1 << 14;

/// A formula without its surroundings, and what they said about it.
#[derive(Clone, Debug, Default)]
pub(crate) struct Pasted {
    pub text: String,
    /// Whether the text begins with the generating function itself, as after "G.f.:".
    pub is_announced: bool,
    /// Whether it is called an exponential one.
    pub egf: bool,
    /// The `A` of "A(x) satisfies".
    pub subject: Option<String>,
    /// The letters of "A(x, y) satisfies".
    pub letters: Vec<String>,
    /// The `x` of "in powers of x".
    pub variable: Option<String>,
    /// The stride and offset of the terms that are wanted: 2 and 1 for "odd powers only".
    pub selection: Option<(i64, i64)>,
    /// Whether the other terms are said to be 0, as by "in powers of x^2".
    pub is_stretched: bool,
    /// Names that words say are built-in functions, each with that function's.
    pub aliases: Vec<(String, String)>,
    /// The function that is applied to each term, as in "Numerators of", or to the series.
    pub of_terms: Option<&'static str>,
    pub of_series: Option<&'static str>,
    /// The numbers of "with initial terms 1, 2, 4".
    pub first_terms: Vec<(i64, Span)>,
    pub warnings: Vec<Note>,
}

/// A pattern whose group `cut` is taken off, and what that tells. It stays if `read` refuses it.
struct Surrounding {
    /// The pattern is compiled only for a text that holds one of these, in lower case.
    signs: &'static [&'static str],
    pattern: LazyLock<Regex>,
    read: Read,
}

type Read = fn(&Captures, &mut Pasted) -> bool;

macro_rules! shapes {
    ($($signs:expr => $($pattern:literal)+ $(, $read:expr)?;)*) => {[$(Surrounding {
        signs: &$signs,
        pattern: LazyLock::new(|| Regex::new(concat!($($pattern),+)).expect("a valid pattern")),
        read: { let choices: &[Read] = &[$($read,)? |_, _| true]; choices[0] },
    }),*]};
}

use shapes;

/// The number before an equation, which may stand before or after the other shapes.
static LABEL: [Surrounding; 1] = shapes! {
    [") ", ". ", "):"] => r"(?m)(?:^|;|[,.] )[ \t]*(?<cut>(?:(?:Eq\.?|Equation) ?)?"
        r"\(\d+(?:\.\d+)*[a-z]?\):?|^[ \t]*\d+\.)[ \t]+[A-Za-z\\][^=;\n]*=",
        |found, _| !is_product(&found["cut"]);
};

static SHAPES: [Surrounding; 19] = shapes! {
    ["`", "math>"] => r"(?m)(?<cut>^[ \t]*```.*|`|</?math>)";
    ["(*", "/*"] => r"(?s)(?<cut>\(\*.*?\*\)|/\*.*?\*/)";
    ["\\tag", "\\label"] => r"(?<cut>\\(?:tag\*?|label)\{[^{}]*\})";
    // PARI's comment, in a text that is no TeX.
    [r" \\ "] => r"(?m) (?<cut>\\\\ _?[A-Za-z]{3}[^=\\\n]*)$", |_, pasted| {
        !["\\begin", "_{", "^{", "&"].iter().any(|sign| pasted.text.contains(sign))
    };
    ["='"] => r"(?<cut>(?:my\( *)?\b[a-z] *= *'[a-z] *\+ *O\('?[a-z]\^\d+\)\)? *;)";
    ["d-finite"] => r"^\s*(?<cut>(?:Conjecture:? )?D-finite(?: with recurrence)?:?)";
    // Signatures and credits.
    ["19", "20"] => r"(?<cut>(?:\s-|\bFrom)\s+_?[A-Z][^=,\n]*, [A-Z][a-z]{2} \d\d? \d{4}\b:?"
        r"|[\[(][A-Za-z_][^=\[\]()\n]*, [A-Z][a-z]{2} \d\d? \d{4}\.?[\])])";
    ["(start)", "(end)", "(pari", "(maple", "(mathematica", "(sage", "(python"]
        => r"(?<cut>\((?:Start|End|PARI|Maple|Mathematica|Sage|SageMath|Python)\))";
    // Cross-references.
    ["a0", "a1", "a2", "a3"] => r"(?i)(?<cut>^\s*(?:%[a-z] )?A\d{6}(?::|\b)"
        r"|,?\s(?:is )?(?:the |a )?(?:[eo]\.)?g\.f\. (?:of|for) (?:[a-z]+,? ){0,4}\(?A\d{6}\)?"
        r"|\((?:cf\. |see )?A\d{6} ?\)|[.,;]\s+(?:cf\.|see) A\d{6})(?<next>\s*[-+*/^=(]?)",
        |found, _| found["next"].trim().is_empty() || found["cut"].ends_with(':');
    [" is "] => r"(?i)(?<cut>,? where (?:phi(?:\(\w?\))? is (?:the )?Euler(?:'s)? (?:totient|phi)"
        r"|mu(?:\(\w?\))? is the M(?:oe|o|ö)bius|sigma(?:\(\w?\))? is the sum.of.divisors)"
        r" function(?: A\d{6})?)";
    // The number after an equation.
    [" (", "\t("] => r"(?m)=.*(?:[ \t][ \t]|\t|[.,] |quad ?)(?<cut>\(\d+(?:\.\d+)*[a-z]?\))[ \t.]*$";
    [":", ". "] => r"^\s*(?<cut>(?:\d+(?:st|nd|rd|th)[- ])?[A-Za-z][^=<>+*/^_\\:;.\n]*(?::|\.\s))"
        r"\s*(?<next>(?s:.*))", |found, _| is_title(&found["cut"], &found["next"]);
    ["expansion", "coeff", "g.f", "gf", "generating", "series"] => r"(?i)^\s*(?<cut>(?:the\s+)?"
        r"(?:(?:expansion|coefficients|(?:taylor |maclaurin |power )?series (?:expansion|of|for))\b"
        r"|[eo]?\.?g\.f\b\.?|[eo]?gf\s*:|(?:ordinary |exponential )?generating function\b)"
        r"(?:\s*(?:(?:the|(?:q-)?expansion|of|in|for|is|ordinary|exponential|generating|function)\b"
        r"|[eo]?\.?g\.f\b\.?|[eo]gf[\s:]|[:=]))*)", |found, pasted| {
        let words = found["cut"].to_lowercase();
        pasted.is_announced = !words.contains("gf :=") && !words.contains("gf:=");
        let is_exponential = ["e.g.f", "egf", "exponential"].iter().any(|word| words.contains(word));
        pasted.egf = pasted.is_announced && is_exponential;
        pasted.is_announced
    };
    ["satisf", "defined", "given", "such that"] => r"(?i)^\s*(?<cut>(?:(?:the )?sequence |"
        r"(?<name>\w+)(?:\(\w\)|\((?<a>\w), ?(?<b>\w)\))?"
        r"(?:\s*=\s*\w+(?:\(\w\)|\((?<c>\w), ?(?<d>\w)\))?)?[\s,]+)?(?:which |that |is )?"
        r"(?:satisf(?:ies|ying|y)|(?:defined|given) by|such that)\b(?:\s*(?::|(?:the|functional"
        r"|differential|equation|relation|recurrence|formula)\b))*)", |found, pasted| {
        pasted.subject = found.name("name").map(|name| name.as_str().to_owned());
        pasted.letters = ["a", "b", "c", "d"].iter().filter_map(|group| Some(found.name(group)?.as_str().to_owned())).collect();
            pasted.is_announced = false;
        true
    };
    ["then "] => r"(?is)^\s*let\b.*[.,;]\s+(?<cut>then)\s+(?<name>[a-z]\w*)[^=,;]*=", |found, pasted| {
        pasted.subject = Some(found["name"].split('_').next().unwrap_or_default().to_owned());
        true
    };
    ["let ", "define ", "solve "] => r"(?i)^\s*(?<cut>let|define|solve) +[a-z\\]";
    ["powers of", "power of"] => r"(?i)(?<cut>,?\sin powers? of (?<name>[a-z])(?:\^(?<stride>[1-9]\d?))?)"
        r"(?:\s*(?:[.,;]|$)|\s+\(?[a-z]{2})", |found, pasted| {
        pasted.variable = Some(found["name"].to_owned());
        let stride = found.name("stride").and_then(|digits| digits.as_str().parse().ok());
        pasted.is_stretched = stride.is_some();
        stride.is_none_or(|stride| pasted.selection.replace((stride, 0)).is_none())
    };
    [" only"] => r"(?i)(?<cut>\((?<a>even|odd)(?: powers|-indexed terms|-indexed coefficients)"
        r"(?: of [a-z])? only\)|[,;.]?\s(?<b>even|odd) powers only)", |found, pasted| {
        let parity = found.name("a").or(found.name("b")).map_or("", |word| word.as_str());
        pasted.selection.replace((2, parity.eq_ignore_ascii_case("odd").into())).is_none()
    };
    ["displaystyle"] => r"(?s)^\s*(?<cut>\{)\s*\\displaystyle(?<inner>.*)\}[\s.,]*$", |found, pasted| {
        let inner = found.name("inner").map_or(0..0, |inner| inner.range());
        let is_whole = depths(&pasted.text[inner.clone()]).all(|(.., depth)| depth >= 0);
        is_whole.then(|| pasted.cut(inner.end..inner.end + 1)).is_some()
    };
};

/// Whether something like a label, `(2n)`, is a factor.
fn is_product(label: &str) -> bool {
    label.ends_with(')') && label.contains(['n', 'x', 'k', 't', 'z'])
}

/// Whether some words only name what follows them. They do not if they may say how it is to be
/// read or changed, or if what follows does not itself say what it defines.
fn is_title(words: &str, next: &str) -> bool {
    const OPENINGS: &[&str] = &["for", "if", "when", "otherwise", "else", "then", "thereafter"];
    const MEANINGFUL: &[&str] = &[
        "generating",
        "exponential",
        "dirichlet",
        "only",
        "egf",
        "gf",
        "numerator",
        "numerators",
        "denominator",
        "denominators",
        "unsigned",
        "modulo",
    ];
    const CONNECTING: &[&str] = &["of", "in", "from", "to", "with", "mod", "modulo", "by"];
    let (lower, next) = (words.to_lowercase(), next.to_lowercase());
    let all: Vec<&str> =
        lower.split(|c: char| !c.is_alphabetic()).filter(|word| !word.is_empty()).collect();
    let has = |list: &[&str]| all.iter().any(|word| list.contains(word));
    let is_announced =
        ["g.f", "e.g.f", "o.g.f", "expansion of"].iter().any(|s| next.starts_with(s));
    let is_self_contained = is_announced || next.starts_with("a(") && next.contains('=');
    let is_formula = lower.contains(|c: char| c.is_ascii_digit() || c == '(')
        && !words.split(' ').take(2).any(|word| word.len() > 3 && !word.contains('('));
    all.iter().any(|word| word.len() > 3)
        && !is_formula
        && !OPENINGS.contains(&all[0])
        && !has(MEANINGFUL)
        && !["satisf", "of the sequence"].iter().any(|phrase| lower.contains(phrase))
        && all.last().is_some_and(|last| !CONNECTING.contains(last) && last.len() > 1)
        && (is_self_contained || next.contains('=') && !has(CONNECTING))
}

/// Each character with its place, and the number of brackets that are open after it.
fn depths(text: &str) -> impl Iterator<Item = (usize, char, i64)> {
    text.char_indices().scan(0, |depth, (at, character)| {
        *depth += i64::from("([{".contains(character)) - i64::from(")]}".contains(character));
        Some((at, character, *depth))
    })
}

impl Pasted {
    pub fn of(text: &str) -> Self {
        let mut pasted = Self::default();
        pasted.copy_formulas(text);
        let lower = if text.len() <= LONGEST_PASTE { text.to_lowercase() } else { String::new() };
        for shape in LABEL
            .iter()
            // A gloss may become the last once another is gone.
            .chain(wording::GLOSSES.iter().chain(&wording::GLOSSES))
            .chain(&SHAPES)
            .chain(&wording::PHRASES)
            .chain(&LABEL)
            .filter(|shape| shape.signs.iter().any(|s| lower.contains(s)))
        {
            for found in shape.pattern.captures_iter(&pasted.text.clone()) {
                if (shape.read)(&found, &mut pasted) && found.name("cut").is_some() {
                    pasted.cut(found.name("cut").map_or(0..0, |cut| cut.range()));
                }
            }
        }
        pasted
    }

    /// Writes something shorter over a piece of the text.
    fn write(&mut self, span: Span, text: &str) {
        self.cut(span.clone());
        self.text.replace_range(span.start..span.start + text.len(), text);
    }

    fn cut(&mut self, span: Span) {
        let blank = |byte| if byte == b'\n' { '\n' } else { ' ' };
        let blanks: String = self.text[span.clone()].bytes().map(blank).collect();
        self.text.replace_range(span, &blanks);
    }

    /// Copies the text without its comments and the delimiters of TeX formulas. Where one formula
    /// follows another directly, a comma stands between them.
    fn copy_formulas(&mut self, text: &str) {
        let (mut rest, mut parentheses, mut is_closed) = (text, 0, false);
        while let Some(first) = rest.chars().next() {
            let delimiter = ["$$", "$", r"\[", r"\]", r"\(", r"\)"]
                .into_iter()
                .find(|sign| rest.starts_with(sign) && (parentheses <= 0 || *sign != "$"));
            let mut length = if rest.starts_with(r"\\") { 2 } else { first.len_utf8() };
            if first == '#' {
                length = rest.find(['\n', '\r']).unwrap_or(rest.len());
                if self.text.ends_with(|c: char| c.is_alphanumeric() || c == ')') {
                    let message = "`#` starts a comment here, and is not read as a primorial: \
                                   the rest of the line is left out";
                    let start = text.len() - rest.len();
                    self.warnings.push(Note::reading(message, &(start..start + length)));
                }
                self.text.extend(std::iter::repeat_n(' ', length));
            } else if let Some(sign) = delimiter {
                length = sign.len();
                let follows = std::mem::replace(&mut is_closed, true)
                    && !rest[length..].trim_start().starts_with(['=', '+', '-']);
                self.text += &if follows { ", " } else { "  " }[..length];
            } else {
                parentheses += i64::from(first == '(') - i64::from(first == ')');
                is_closed &= first.is_whitespace();
                self.text += &rest[..length];
            }
            rest = &rest[length..];
        }
    }
}
