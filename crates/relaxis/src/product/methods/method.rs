//! The names and parameters of the schedules.

use crate::{Error, ErrorKind, Result};
use std::fmt;
use std::str::FromStr;

/// The schedule that an online product follows. Exact results do not depend on it.
///
/// ```
/// use relaxis::product::Method;
///
/// assert_eq!("multiway:8".parse::<Method>()?, Method::multiway(8)?);
/// assert_eq!(Method::nested(3)?.to_string(), "nested:3");
/// # Ok::<(), relaxis::Error>(())
/// ```
#[derive(Clone, Copy, Debug, Default, PartialEq, Eq, Hash)]
#[non_exhaustive]
pub enum Method {
    /// The fastest schedule for the ring.
    #[default]
    Auto,
    /// Every pair at the step of its output: O(n²).
    Naive,
    /// Binary divide and conquer: O(n log² n).
    Cdq,
    /// The kernel in blocks of doubling size, or "online FFT": O(n log² n).
    Blocks,
    /// Van der Hoeven's squares of doubling size along both axes: O(n log² n).
    Squares,
    /// Divide and conquer with many branches and sums of spectra. Made by [`Method::multiway`].
    #[non_exhaustive]
    Multiway {
        /// The ratio between the block sizes of neighbouring levels.
        branching: usize,
    },
    /// Multiway whose sums of spectra are online products again. Made by [`Method::nested`].
    ///
    /// It needs spectra that are values at points, which residues and the fast floats have. On
    /// other rings it runs as [`Method::Auto`].
    #[non_exhaustive]
    Nested {
        /// How many levels of blocks each product has.
        levels: usize,
    },
    /// Blocks whose work is spread evenly over the steps, for a bounded time of each push.
    ///
    /// With a known kernel, a push does not allocate, lock or wait, unless a float output needs the
    /// ring's own blocks: near a value that is not finite, or for its accuracy in the default mode.
    /// On rings other than residues and floats it runs as [`Method::Auto`].
    Realtime,
}

impl Method {
    /// Every schedule, with the parameters that its bare name stands for.
    pub const ALL: &[Self] = &[
        Self::Auto,
        Self::Naive,
        Self::Cdq,
        Self::Blocks,
        Self::Squares,
        Self::Multiway { branching: 16 },
        Self::Nested { levels: 2 },
        Self::Realtime,
    ];

    /// The multiway schedule, which splits each block into `branching` smaller ones.
    ///
    /// # Errors
    /// `branching` must be a power of two from 2 to 1024.
    pub fn multiway(branching: usize) -> Result<Self> {
        if branching.is_power_of_two() && (2..=1024).contains(&branching) {
            return Ok(Self::Multiway { branching });
        }
        Err(invalid(format!(
            "the branching of multiway must be a power of two from 2 to 1024, not {branching}"
        )))
    }

    /// The nested schedule, which cuts a length n into `levels` factors of about n^(1/`levels`),
    /// and does the same to each inner product until it is short.
    ///
    /// # Errors
    /// `levels` must be from 2 to 64.
    pub fn nested(levels: usize) -> Result<Self> {
        if (2..=64).contains(&levels) {
            return Ok(Self::Nested { levels });
        }
        Err(invalid(format!("nested must have from 2 to 64 levels, not {levels}")))
    }

    /// The name without its parameter.
    pub fn name(self) -> &'static str {
        match self {
            Self::Auto => "auto",
            Self::Naive => "naive",
            Self::Cdq => "cdq",
            Self::Blocks => "blocks",
            Self::Squares => "squares",
            Self::Multiway { .. } => "multiway",
            Self::Nested { .. } => "nested",
            Self::Realtime => "realtime",
        }
    }
}

impl fmt::Display for Method {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        match self {
            Self::Multiway { branching: parameter } | Self::Nested { levels: parameter } => {
                f.pad(&format!("{}:{parameter}", self.name()))
            }
            _ => f.pad(self.name()),
        }
    }
}

impl FromStr for Method {
    type Err = Error;

    /// Reads a name in any letter case, such as `cdq`, `multiway:8` or `nested:3`.
    fn from_str(text: &str) -> Result<Self> {
        let (name, parameter) = text.split_once(':').map_or((text, None), |(a, b)| (a, Some(b)));
        let Some(&method) = Self::ALL.iter().find(|m| m.name().eq_ignore_ascii_case(name.trim()))
        else {
            let names: Vec<_> = Self::ALL.iter().map(|method| method.name()).collect();
            return Err(invalid(format!(
                "unknown method {name:?}; the methods are {}",
                names.join(", ")
            )));
        };
        let Some(parameter) = parameter else { return Ok(method) };
        let number = parameter.trim().parse().map_err(|_| {
            invalid(format!("the parameter of {name} must be a whole number, not {parameter:?}"))
        });
        match method {
            Self::Multiway { .. } => Self::multiway(number?),
            Self::Nested { .. } => Self::nested(number?),
            _ => Err(invalid(format!("the method {} takes no parameter", method.name()))),
        }
    }
}

fn invalid(message: String) -> Error {
    Error::new(ErrorKind::InvalidArgument, message)
}
