//! The set phrases that stand for a name or an operation.

use std::sync::LazyLock;

use crate::equation::builtins::{Builtin, Meaning};
use regex_lite::{Captures, Regex};

use super::{Pasted, Read, Surrounding, shapes};

/// The words that introduce a function, and what each of its usual names then is.
const FAMILIES: [(&str, &[(&str, &str)]); 4] = [
    (
        "ramanujan",
        &[
            ("phi", "ramanujan_phi"),
            ("psi", "ramanujan_psi"),
            ("chi", "ramanujan_chi"),
            ("f", "ramanujan_f"),
        ],
    ),
    ("cubic agm", &[("a", "cubic_a"), ("b", "cubic_b"), ("c", "cubic_c")]),
    ("jacobi", &[("theta_2", "theta_2"), ("theta_3", "theta_3"), ("theta_4", "theta_4")]),
    ("eisenstein", &[("E_2", "eisenstein_2"), ("E_4", "eisenstein_4"), ("E_6", "eisenstein_6")]),
];

/// Notes the names in "phi(), psi() are Ramanujan theta functions", if all are of that family.
fn name_functions(found: &Captures, pasted: &mut Pasted) -> bool {
    let family =
        FAMILIES.iter().find(|family| found["family"].to_lowercase().starts_with(family.0));
    let words = found["names"]
        .split([' ', ',', '(', ')'])
        .filter(|word| !["", "and", "q", "x"].contains(word));
    let aliases = words.map(|word| {
        family?
            .1
            .iter()
            .find(|own| own.0 == word)
            .map(|&(name, function)| (name.to_owned(), function.to_owned()))
    });
    aliases.collect::<Option<Vec<_>>>().map(|aliases| pasted.aliases.extend(aliases)).is_some()
}

/// Whether an OEIS entry is the built-in function of this name.
fn is_entry_of(name: &str, entry: &str) -> bool {
    let (Some(own), Some(entry)) = (Builtin::find(name), Builtin::find(entry)) else {
        return false;
    };
    matches!(entry.meaning, Meaning::Entry(_, formula) if formula.strip_suffix("(u)") == Some(own.name()))
}

/// Those that come before the other shapes.
pub(super) static GLOSSES: [Surrounding; 9] = shapes! {
    ["ramanujan", "agm", "jacobi", "eisenstein"] =>
        r"(?<cut>(?:,? where|,? and|[,;]) +(?<names>(?:\w+(?:\([ ,qx]*\))?,? +(?:and +)?){1,5}?)(?:is|are) +"
        r"(?:respectively )?(?:an? |the )?(?<family>Ramanujan(?:'s)?|cubic AGM|Jacobi|Eisenstein)"
        r"(?: (?:general|two-variable))?(?: theta)? (?:functions?|series)"
        r"(?:(?:,| and| shown in)? \(?A\d{6}\)?)*(?:, respectively)?)",
        name_functions;
    ["fraction", "mean", "dedekind"] =>
        r"(?<cut>[;,]? *\(continued fraction(?:,? \d-step)?\)|, a continued fraction"
        r"|,? \(?where (?:AGM denotes the arithmetic-geometric mean|eta(?:\(\w?\))? is (?:the )?Dedekind(?:'s)? (?:eta )?function)\)?)";
    [" - _", "[_"] => r"\.(?<cut> (?:- |\[)_[A-Z][A-Za-z. ]+_(?: in (?:his|her) \d{4} (?:dissertation|thesis))?\]?\.?)\s*$";
    ["a000", "a001", "a007", "a008"] => r"(?<cut>,? where (?<name>[a-z]+)(?:\([a-z]?\))? (?:is|=) [A-Za-z' -]*\(?(?<entry>A\d{6})\)?)\s*(?:[.,;]|$)",
    |found, _| is_entry_of(&found["name"], &found["entry"]);
    ["jacobi theta"] => r"(?i)of (?<cut>Jacobi theta (?:function|constant)s?) ";
    ["g.f"] =>
        r"(?<cut>(?:,? where|,? with|,? and|[,;]) +(?<name>[A-Za-z])(?:\([a-z]\))?(?: +is +| *= *| +)(?:the +)?(?:o\.)?g\.f\. +"
        r"(?:of|for) +(?:[A-Za-z]+,? ){0,4}\(?(?<entry>A\d{6})\)?)\s*(?:[.,;]|$)",
        |found, pasted| {
            pasted.aliases.push((found["name"].to_owned(), found["entry"].to_owned()));
            true
        };
    ["with here", "initial"] =>
        r"\bwith +(?<cut>here|(?:the )?initial (?:terms?|values?|conditions?):?) +[a-z]\w*[(\[_]";
    ["initial", "starting"] =>
    r"(?<cut>(?:,? with|[,;.]) +(?:(?:the )?[iI]nitial (?:terms|values)(?: are|:)?|starting(?: with)?) +"
    r"(?<list>-?\d+(?:, *-?\d+)+))\.?\s*$",
        |found, pasted| {
            let Some(list) = found.name("list") else { return false };
            let numbers = list.as_str().split(',').map(|number| Some((number.trim().parse().ok()?, list.range())));
            numbers.collect::<Option<_>>().map(|numbers| pasted.first_terms = numbers).is_some()
        };
    ["numerator", "denominator"] =>
        r"^\s*(?<cut>(?<part>Numerator|Denominator)s? (?:of|in) (?:the )?(?:coefficients (?:of|in) (?:the )?)?(?:Taylor )?)"
        r"(?:expansion|series expansion|series for)",
        |found, pasted| pasted.of_terms.replace(if &found["part"] == "Numerator" { "numerator" } else { "denominator" }).is_none();
};

/// Those that come after them.
pub(super) static PHRASES: [Surrounding; 5] = shapes! {
    ["coefficient of"] =>
        r"(?:^\s*|(?<head>\b[a-z]\(n\)) *(?<sign>=|is) *(?:the )?)(?<words>[Cc]oefficient of )"
        r"[a-z]\^(?:\w+|\([^()]*\))(?:/n!|\*[a-z]\^\w+)?(?<rest> in (?:(?:the )?expansion of )?)",
        |found, pasted| {
            let [sign, words, rest] = ["sign", "words", "rest"].map(|name| found.name(name).map(|own| own.range()));
            let (Some(words), Some(rest)) = (words, rest) else { return false };
            pasted.write(sign.as_ref().unwrap_or(&words).start..words.end, if sign.is_some() { "= [" } else { "a(n) = [" });
            pasted.write(rest, "]@@");
            true
        };
    [" to "] => r"(?i)\bsum\((?<a>[a-z]\([^()]*\)) to (?<b>[a-z]\([^()]*\))\)",
    |found, pasted| {
        pasted.write(found.get(0).map_or(0..0, |all| all.range()), &format!("({}+...+{})", &found["a"], &found["b"]));
        true
    };
    ["positive integers"] => r"(?<words>for all positive integers (?<n>[a-z]))\b",
    |found, pasted| {
        pasted.write(found.name("words").map_or(0..0, |all| all.range()), &format!("for {} > 0", &found["n"]));
        true
    };
    ["reversion of"] => r"^\s*(?<cut>(?:(?:equals )?(?:the )?[Ss]eries r|R)eversion of) +[^=]*$",
        |_, pasted| pasted.of_series.replace("reversion").is_none();
    ["by rows"] => r"(?<cut>^\s*(?:Irregular t|T)riangle(?:,? read by rows[:,.]?)?|,? read by rows)(?: +[A-Za-z]\(|\s*(?:[.,;:]|$))";
};
