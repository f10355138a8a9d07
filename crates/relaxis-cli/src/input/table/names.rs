//! What the name of a column says of it.

#[derive(Clone, Copy, PartialEq, Eq)]
pub enum Name {
    /// Always the index.
    Index,
    /// The index, unless the table shows otherwise: a power may be one of x, or in watts.
    Step,
    /// Orders the rows, and does not number them.
    Time,
    Value,
    /// Values which must have exponents.
    Coefficient,
    /// None, as over the row labels of a data frame.
    Blank,
    Other,
}

const NAMES: [(Name, &[&str]); 5] = [
    (Name::Index, &["n", "k", "i", "index"]),
    (
        Name::Step,
        &[
            "degree", "deg", "power", "exponent", "lag", "delay", "day", "week", "period", "step",
            "idx", "j",
        ],
    ),
    (Name::Time, &["date", "year", "month", "time", "timestamp", "datetime"]),
    (Name::Value, &["value", "values", "term"]),
    (Name::Coefficient, &["coefficient", "coefficients", "coeff", "coef", "a(n)", "a_n"]),
];

impl Name {
    pub fn of(name: &str) -> Self {
        // pandas gives that name to a column that it read without one.
        if name.is_empty() || name.starts_with("Unnamed: ") {
            return Self::Blank;
        }
        let find = |name: &str| {
            let has = |names: &[&str]| names.iter().any(|known| name.eq_ignore_ascii_case(known));
            NAMES.iter().find(|(_, names)| has(names)).map(|(kind, _)| *kind)
        };
        let bare = name.split(['(', '[', '（']).next().unwrap_or(name).trim_end();
        let loosely = || find(bare).or_else(|| find(bare.strip_suffix(['s', 'S'])?));
        find(name)
            .or_else(|| loosely().filter(|kind| matches!(kind, Self::Step | Self::Time)))
            .unwrap_or(Self::Other)
    }

    pub fn is_index(self) -> bool {
        matches!(self, Self::Index | Self::Step)
    }

    pub fn is_value(self) -> bool {
        matches!(self, Self::Value | Self::Coefficient)
    }
}
