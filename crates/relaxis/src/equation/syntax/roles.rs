//! Works out, from how the text uses each name, which are series, sequences and variables.

use std::collections::{HashMap, HashSet};

use super::{
    NameId, Role,
    clause::{Clause, Head},
    function::Builtin,
    model::Name,
    parser::{Parser, Tokens},
    syntax_error,
    token::{Token, span_of},
    words::is_letter,
};
use crate::Result;

/// A use of a name that is neither a function nor a summation index.
#[derive(Clone, Copy)]
pub(super) struct Mention<'t> {
    pub word: &'t str,
    pub is_primed: bool,
    pub argument: Option<Tokens<'t>>,
}

/// What a statement is about.
#[derive(Clone, Copy, PartialEq, Eq)]
pub(super) enum Topic<'t> {
    Initial,
    /// A named number, already in the lexicon.
    Constant,
    /// A recurrence, with its index letter.
    Rule(&'t str),
    /// Series, with their variable.
    Series(Option<&'t str>),
}

#[derive(Default)]
pub(super) struct Lexicon<'t> {
    pub names: Vec<Name>,
    ids: HashMap<String, NameId>,
    /// The names that are somewhere written as functions of one letter.
    applied: HashSet<&'t str>,
    /// The series of which the text names only the terms.
    pub implied: Vec<NameId>,
}

/// The usual variables of series, the most usual first.
const VARIABLES: &[&str] = &["x", "z", "t", "q", "X", "Z"];
const INDICES: &[&str] = &["n", "k", "m", "i", "j"];

fn capitalised(word: &str) -> Option<String> {
    let mut letters = word.chars();
    let first = letters.next().filter(|first| first.is_lowercase())?;
    Some(first.to_uppercase().chain(letters).collect())
}

impl Lexicon<'_> {
    pub fn find(&self, word: &str) -> Option<NameId> {
        self.ids.get(word).copied()
    }

    pub fn series(&self, word: &str) -> Option<NameId> {
        self.find(word).filter(|&id| matches!(self.names[id].role, Role::Series | Role::Input))
    }

    /// The series `A` whose terms are called `a`.
    pub fn terms_of(&self, word: &str) -> Option<NameId> {
        self.series(&capitalised(word)?)
    }

    pub fn is_applied(&self, word: &str) -> bool {
        self.applied.contains(word)
    }

    /// Gives a name its role, unless it has one.
    fn add(&mut self, word: &str, role: Role) {
        if self.find(word).is_none() {
            self.ids.insert(word.to_owned(), self.names.len());
            self.names.push(Name { text: word.to_owned(), role });
        }
    }

    /// Whether nothing gives this use a meaning yet.
    fn lacks(&self, mention: &Mention) -> bool {
        let is_function =
            self.terms_of(mention.word).is_some() || Builtin::yielding(mention.word).is_some();
        let is_constant = mention.word == "e" || mention.word.eq_ignore_ascii_case("pi");
        self.find(mention.word).is_none()
            && !is_constant
            && !(is_function && mention.argument.is_some())
    }
}

/// Checks the grammar of each statement, and lists the names that it mentions.
pub(super) fn survey<'t>(clauses: &[Clause<'t>]) -> Result<Vec<Vec<Mention<'t>>>> {
    if clauses.is_empty() {
        return Err(syntax_error("expected an equation or an expression", 0..0));
    }
    let read = |clause: &Clause<'t>| {
        let mut parser = Parser::new(None, None);
        for side in clause.sides.iter().filter(|side| !is_ellipsis(side)) {
            parser.whole(side)?;
        }
        for guard in &clause.guards {
            parser.condition(guard)?;
        }
        Ok(parser.mentions)
    };
    clauses.iter().map(read).collect()
}

pub(super) fn is_ellipsis(side: Tokens) -> bool {
    matches!(side, [dots] if dots.is_any(&["...", ".."]))
}

/// The heads of the sides that something is equated to.
fn heads<'t>(clause: &Clause<'t>) -> impl Iterator<Item = Head<'t>> {
    clause.sides[..clause.sides.len() - 1].iter().filter_map(|side| Head::of(side))
}

fn is_variable_like(word: &str) -> bool {
    is_letter(word) && word.chars().all(char::is_lowercase) || VARIABLES.contains(&word)
}

/// Whether a letter is used as only an integer can be: `a(t-1)` in the rule for `a`, `0..t` or `t!`.
fn is_counted(clause: &Clause, mentions: &[Mention], name: &str, letter: &str) -> bool {
    let is_it = |token: &Token| token.word() == Some(letter);
    let is_shift = |argument: Tokens| matches!(argument, [t, sign, by] if is_it(t) && sign.is_any(&["+", "-"]) && by.is_number());
    let is_end = |w: &[Token]| w[0].is("..") && is_it(&w[1]) || is_it(&w[0]) && w[1].is("!");
    !clause.guards.is_empty()
        || mentions
            .iter()
            .any(|mention| mention.word == name && mention.argument.is_some_and(is_shift))
        || letter != "x"
            && !clause.tokens.iter().any(|token| token.is("Integral"))
            && clause.tokens.windows(2).any(is_end)
}

/// The index letter of a statement that is a recurrence.
fn index_letter<'t>(
    clause: &Clause<'t>,
    mentions: &[Mention<'t>],
    bare: &HashSet<&str>,
) -> Option<&'t str> {
    if clause.sides.len() < 2 {
        return None;
    }
    let is_free =
        |letter: &str| !bare.contains(letter) && mentions.iter().any(|m| m.word == letter);
    let in_argument = |letter: &str| {
        let has_it = |argument: Tokens| argument.iter().any(|token| token.word() == Some(letter));
        mentions
            .iter()
            .any(|mention| mention.word != letter && mention.argument.is_some_and(has_it))
    };
    if let Some(Head { name, primes: 0, argument: Some(argument) }) = Head::of(clause.sides[0]) {
        let mut letters = argument.iter().filter_map(Token::word).filter(|word| is_free(word));
        if let Some(letter) = letters.next().filter(|&letter| is_letter(letter) && letter != name) {
            let uses = mentions.iter().filter(|mention| mention.word == name);
            let plain =
                uses.filter(|m| m.argument.is_none_or(|argument| argument.len() == 1)).count();
            let is_index = letter == "n" || INDICES.contains(&letter) && plain < 2;
            if is_index || is_counted(clause, mentions, name, letter) {
                return Some(letter);
            }
        }
    }
    let has_terms = in_argument("n") || clause.tokens.iter().any(|token| token.is("Sum"));
    (is_free("n") && has_terms && !is_free("x")).then_some("n")
}

/// The roles of all names, and the topic of each statement.
pub(super) fn assign<'t>(
    clauses: &[Clause<'t>],
    inputs: &[&str],
) -> Result<(Lexicon<'t>, Vec<Topic<'t>>)> {
    let mentions = survey(clauses)?;
    let mut lexicon = Lexicon::default();
    for input in inputs {
        lexicon.add(input, Role::Input);
    }
    if lexicon.names.len() < inputs.len() {
        return Err(crate::Error::new(
            crate::ErrorKind::InvalidArgument,
            "two inputs have the same name",
        ));
    }
    let is_bare = |head: &Head| head.argument.is_none() && head.primes == 0;
    let bare: HashSet<&str> =
        clauses.iter().flat_map(heads).filter(is_bare).map(|head| head.name).collect();
    let mut topics: Vec<Topic> = (clauses.iter().zip(&mentions))
        .map(|(clause, mentions)| match index_letter(clause, mentions, &bare) {
            _ if clause.is_initial()
                && !mentions.iter().any(|mention| {
                    mention.word == "x" && mention.argument.is_none() && !mention.is_primed
                }) =>
            {
                Topic::Initial
            }
            Some(letter) => Topic::Rule(letter),
            None => Topic::Series(None),
        })
        .collect();
    constants(&mut lexicon, clauses, &mentions, &mut topics);
    for (clause, topic) in clauses.iter().zip(&topics) {
        if let (Topic::Rule(_), Some(head)) = (topic, Head::of(clause.sides[0])) {
            lexicon.add(head.name, Role::Sequence);
        }
    }
    series(&mut lexicon, clauses, &mentions, &mut topics, &bare);
    // What is left are the sequences of implicit recurrences, and those with initial values only.
    for (clause, _) in clauses.iter().zip(&topics).filter(|(_, topic)| **topic == Topic::Initial) {
        for head in heads(clause) {
            if lexicon.terms_of(head.name).is_none() {
                lexicon.add(head.name, Role::Sequence);
            }
        }
    }
    for ((clause, mentions), topic) in clauses.iter().zip(&mentions).zip(&topics) {
        let Topic::Rule(letter) = *topic else { continue };
        let is_new = |m: &&Mention| {
            m.argument.is_some() && m.word != letter && is_letter(m.word) && lexicon.lacks(m)
        };
        if let (None, Some(mention)) = (Head::of(clause.sides[0]), mentions.iter().find(is_new)) {
            lexicon.add(mention.word, Role::Sequence);
        }
    }
    if let Some(clause) = clauses.iter().zip(&topics).find_map(|(clause, topic)| {
        (!clause.guards.is_empty() && !matches!(topic, Topic::Rule(_))).then_some(clause)
    }) {
        return Err(syntax_error("only a recurrence can have a range", span_of(clause.guards[0])));
    }
    Ok((lexicon, topics))
}

/// Finds the statements such as `p = 1/2`, which may use one another in either order.
fn constants<'t>(
    lexicon: &mut Lexicon<'t>,
    clauses: &[Clause<'t>],
    mentions: &[Vec<Mention<'t>>],
    topics: &mut [Topic<'t>],
) {
    let mut definitions: HashMap<&str, usize> = HashMap::new();
    for head in clauses.iter().flat_map(heads) {
        *definitions.entry(head.name).or_default() += 1;
    }
    for mention in mentions.iter().flatten() {
        let is_function = mention.argument.is_some()
            && !mention.word.chars().all(char::is_lowercase)
            || matches!(mention.argument, Some([only]) if only.word().is_some());
        if mention.is_primed || is_function {
            definitions.remove(mention.word);
        }
    }
    for i in (0..clauses.len()).chain((0..clauses.len()).rev()) {
        let [[name], value] = clauses[i].sides[..] else { continue };
        let Some(word) = name.word().filter(|word| definitions.get(word) == Some(&1)) else {
            continue;
        };
        if word == "x"
            || lexicon.find(word).is_some()
            || mentions[i][1..].iter().any(|m| lexicon.lacks(m))
        {
            continue;
        }
        if let Ok(value) = Parser::new(Some(lexicon), None).whole(value)
            && !value.is_series
            && !value.has_names
        {
            lexicon.add(word, Role::Constant(value));
            topics[i] = Topic::Constant;
        }
    }
}

/// Finds the series, and the variable of each statement about them.
fn series<'t>(
    lexicon: &mut Lexicon<'t>,
    clauses: &[Clause<'t>],
    mentions: &[Vec<Mention<'t>>],
    topics: &mut [Topic<'t>],
    bare: &HashSet<&str>,
) {
    let own: Vec<usize> =
        (0..clauses.len()).filter(|&i| topics[i] == Topic::Series(None)).collect();
    let all = || own.iter().flat_map(|&i| &mentions[i]);
    for mention in all().filter(|mention| mention.is_primed) {
        lexicon.add(mention.word, Role::Series);
    }
    let valued: HashSet<&str> =
        clauses.iter().filter(|c| c.is_initial()).flat_map(heads).map(|head| head.name).collect();
    let parameter = |lexicon: &Lexicon, head: &Head<'t>| {
        let is_free = |word: &&str| VARIABLES.contains(word) || !bare.contains(word);
        head.parameter()
            .filter(|word| is_variable_like(word) && lexicon.find(word).is_none())
            .filter(is_free)
    };
    let declared =
        own.iter().flat_map(|&i| heads(&clauses[i])).find_map(|head| parameter(lexicon, &head));
    // `x = t*exp(x)` defines x, but in `x = y - y^2` and `t = x/(1-t)` it is the variable.
    let mentioned: HashSet<&str> = all().map(|mention| mention.word).collect();
    let is_open = |word: &str| {
        mentioned.contains(word) && lexicon.find(word).is_none() && !valued.contains(word)
    };
    let defines_x = own.iter().any(|&i| {
        matches!(clauses[i].sides[0], [x] if x.word() == Some("x"))
            && mentions[i].iter().filter(|m| m.word == "x").count() > 1
    }) && VARIABLES[1..4].iter().any(|word| is_open(word));
    let usual = VARIABLES
        .iter()
        .copied()
        .find(|&word| is_open(word) && if word == "x" { !defines_x } else { !bare.contains(word) });
    let unusual = all().find(|m| {
        is_variable_like(m.word)
            && is_open(m.word)
            && !bare.contains(m.word)
            && lexicon.lacks(m)
            && m.argument.is_none()
    });
    let on_left = VARIABLES
        .iter()
        .copied()
        .find(|&word| is_open(word) && all().any(|m| lexicon.lacks(m) && !bare.contains(m.word)));
    let variable = declared.or(usual).or(unusual.map(|mention| mention.word)).or(on_left);

    let mut variables: HashSet<&str> = variable.into_iter().collect();
    for &i in &own {
        let local = heads(&clauses[i]).find_map(|head| parameter(lexicon, &head));
        topics[i] = Topic::Series(local.or(variable));
        variables.extend(local);
    }
    for head in own.iter().flat_map(|&i| heads(&clauses[i])) {
        if !variables.contains(head.name)
            && (head.argument.is_none() || parameter(lexicon, &head).is_some())
        {
            lexicon.add(head.name, Role::Series);
        }
    }
    for mention in all() {
        if matches!(mention.argument, Some([only]) if only.word().is_some_and(|word| variables.contains(word)))
        {
            lexicon.applied.insert(mention.word);
        }
    }
    // Each equation that defines no name can determine one more.
    let equations: usize = own.iter().map(|&i| clauses[i].sides.len() - 1).sum();
    let mut count = lexicon.names.iter().filter(|name| matches!(name.role, Role::Series)).count();
    let is_posed = |&&i: &&usize| clauses[i].sides.len() > 1;
    let mut candidates: Vec<&Mention> =
        own.iter().filter(is_posed).flat_map(|&i| &mentions[i]).collect();
    candidates
        .retain(|mention| !variables.contains(mention.word) && !INDICES.contains(&mention.word));
    candidates
        .sort_by_key(|m| (!valued.contains(m.word), !is_letter(m.word), is_variable_like(m.word)));
    for mention in candidates {
        if count < equations && lexicon.lacks(mention) {
            // Where only the terms a(n) occur, the unknown is their series A.
            let is_term = |m: &Mention| {
                m.argument.is_some_and(|argument| {
                    let is_index = |word: &str| {
                        INDICES.contains(&word) || word == "d" || Builtin::reserved(word).is_some()
                    };
                    argument.iter().filter_map(Token::word).all(is_index)
                })
            };
            let mut uses = all().filter(|m| m.word == mention.word);
            match capitalised(mention.word).filter(|_| uses.all(is_term)) {
                Some(name) => {
                    lexicon.add(&name, Role::Series);
                    lexicon.implied.extend(lexicon.series(&name));
                }
                None => lexicon.add(mention.word, Role::Series),
            }
            count += 1;
        }
    }
}
