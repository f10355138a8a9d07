//! The command line.

mod amount;

use crate::console::Format;
use clap::error::{ContextKind, ContextValue, ErrorKind};
use clap::{Args, CommandFactory, Parser, ValueHint};
use relaxis::equation::Domain;
use relaxis::product::Method;
use std::ffi::OsString;
use std::path::PathBuf;

const SOLVE_EXAMPLES: &str = "Examples:
  relaxis solve 'C = 1 + x*C^2'
  relaxis solve 'T = x*exp(T)' --egf -n 1e6 --mod 998244353 --format lines
  relaxis solve 'F = 1 + x*G*F' --input G=weights.txt --float";

/// Power series from their equations, and online convolution over pipes
#[derive(Parser)]
#[command(name = "relaxis", bin_name = "relaxis", version)]
pub enum Command {
    /// Print the terms of a series or sequence, given its equations
    #[command(after_help = SOLVE_EXAMPLES)]
    Solve(Solve),
    /// Read `a_k b_k` on each line, and answer c_k = Σ a_i·b_(k−i) before reading on
    Convolve(Convolve),
    /// Show the step at which a method multiplies each pair a_i·b_j
    Schedule(ScheduleFlags),
    /// Write a Rust program and the parts of the library that it uses as one file, for a judge
    Bundle(Bundle),
    /// Print a completion script for a shell
    Completions {
        /// The shell that will read the script
        shell: clap_complete::Shell,
    },
}

#[derive(Args)]
#[command(args_override_self = true)]
pub struct Solve {
    /// Equations, recurrences or an expression, in one pair of quotes
    #[arg(required_unless_present = "file")]
    pub equations: Option<String>,
    /// Read the equations from a file; - is standard input
    #[arg(long, value_name = "PATH", conflicts_with = "equations", value_hint = ValueHint::FilePath)]
    pub file: Option<PathBuf>,
    /// How many terms, such as 100, 1e6 or 2^20
    #[arg(short = 'n', value_name = "N", default_value = "20", value_parser = amount::count)]
    #[arg(allow_negative_numbers = true)]
    pub count: usize,
    /// The index of the first term; a negative one allows a pole
    #[arg(long, value_name = "K", default_value = "0", value_parser = amount::index)]
    #[arg(allow_negative_numbers = true)]
    pub from: i128,
    /// A second variable; each term is then the row of its coefficients
    #[arg(long, value_name = "LETTER")]
    pub param: Option<String>,
    /// How many entries each row has [default: up to its degree, or k = 0..n for T(n,k)]
    #[arg(long, value_name = "K", value_parser = amount::count, allow_negative_numbers = true)]
    pub columns: Option<usize>,
    #[command(flatten)]
    pub numbers: Numbers,
    /// Print n! times coefficient n
    #[arg(long)]
    pub egf: bool,
    /// The first terms from index 0, as they would be printed; they choose a solution
    #[arg(long, value_name = "T0,T1,..", allow_hyphen_values = true)]
    pub starts: Option<String>,
    /// A known series, zero past its end; - is standard input, and PATH:COLUMN a table's column
    #[arg(long, value_name = "NAME=PATH", value_parser = named_path)]
    pub input: Vec<(String, PathBuf)>,
    /// What to print [default: the subject of the first statement]
    #[arg(long, value_name = "NAME")]
    pub print: Option<String>,
    /// How to write the terms
    #[arg(long, value_enum, default_value = "list", ignore_case = true)]
    pub format: Format,
    /// Print how the text is read and how each part would be computed, in place of the terms
    #[arg(long)]
    pub explain: bool,
    #[command(flatten)]
    pub resources: Resources,
}

#[derive(Args)]
#[command(args_override_self = true)]
pub struct Convolve {
    /// The whole of b, zero past its end; each line then holds a_k alone
    #[arg(long, value_name = "PATH", value_hint = ValueHint::FilePath)]
    pub kernel: Option<PathBuf>,
    #[command(flatten)]
    pub numbers: Numbers,
    /// With --float: plain FFT blocks, whose errors are relative to the largest value
    #[arg(long, requires = "float")]
    pub fast: bool,
    #[command(flatten)]
    pub method: MethodFlag,
    #[command(flatten)]
    pub resources: Resources,
}

#[derive(Args)]
#[command(args_override_self = true)]
pub struct ScheduleFlags {
    #[command(flatten)]
    pub method: MethodFlag,
    /// Show the pairs with i, j < N
    #[arg(short = 'n', value_name = "N", default_value = "16", value_parser = amount::count)]
    #[arg(allow_negative_numbers = true)]
    pub count: usize,
    /// Show the semi-relaxed product, in which b is known in advance
    #[arg(long)]
    pub semi: bool,
    /// Draw the tiling into this file, in place of the table; - is standard output
    #[arg(long, value_name = "PATH", value_hint = ValueHint::FilePath)]
    pub svg: Option<PathBuf>,
}

#[derive(Args)]
#[command(args_override_self = true)]
pub struct Bundle {
    /// The program, such as main.rs; - is standard input
    #[arg(value_hint = ValueHint::FilePath)]
    pub program: PathBuf,
    /// Add the AVX-512 kernels, which need Rust 1.89
    #[arg(long)]
    pub avx512: bool,
    /// Leave out the system call madvise, for a judge that forbids it
    #[arg(long)]
    pub no_huge_pages: bool,
}

#[derive(Args)]
pub struct MethodFlag {
    /// auto, naive, cdq, blocks, squares, multiway[:BRANCHES], nested[:LEVELS] or realtime
    #[arg(long = "method", value_name = "NAME", default_value = "auto")]
    pub name: Method,
}

#[derive(Args)]
pub struct Numbers {
    /// Compute modulo M, from 1 to 2^64, such as 998244353 or 10^9+7 [default: exactly]
    #[arg(long = "mod", value_name = "M", value_parser = amount::modulus)]
    #[arg(allow_negative_numbers = true)]
    modulus: Option<u128>,
    /// Compute in double-precision floating point
    #[arg(long, conflicts_with = "modulus")]
    pub float: bool,
}

impl Numbers {
    pub fn domain(&self) -> Domain {
        match self.modulus {
            Some(modulus) => Domain::Modulo(modulus),
            None if self.float => Domain::Float,
            None => Domain::Exact,
        }
    }
}

#[derive(Args)]
pub struct Resources {
    /// How many threads may work; 0 is one for each core. Results do not depend on it
    #[arg(long, value_name = "N", default_value = "0", value_parser = amount::threads)]
    pub threads: usize,
    /// The memory that the run may take, such as 512M or 8G [default: what is free]
    #[arg(long, value_name = "SIZE", value_parser = amount::bytes)]
    pub max_memory: Option<u64>,
}

fn named_path(text: &str) -> Result<(String, PathBuf), String> {
    let is_name = |name: &str| {
        name.starts_with(char::is_alphabetic)
            && name.chars().all(|c| c.is_alphanumeric() || c == '_')
    };
    match text.split_once('=') {
        Some((name, path)) if is_name(name.trim()) && !path.is_empty() => {
            // Shells do not expand `~` after the `=` of an argument.
            let home = path.strip_prefix("~/").zip(std::env::home_dir());
            Ok((name.trim().into(), home.map_or(path.into(), |(rest, home)| home.join(rest))))
        }
        _ => Err("expected a name and a file, such as G=weights.txt".into()),
    }
}

/// Reads the arguments, of which the first is the program's name.
pub fn parse(mut args: Vec<OsString>) -> Result<Command, clap::Error> {
    let is_solve = args.get(1).is_some_and(|first| first == "solve");
    if is_solve {
        protect_leading_minus(&mut args);
    }
    Command::try_parse_from(args).map_err(|mut error| {
        let word = error.get(ContextKind::InvalidArg).map(ToString::to_string).unwrap_or_default();
        if is_solve && error.kind() == ErrorKind::UnknownArgument && !word.starts_with("--") {
            let tip = "put all the equations in one pair of quotes: 'A = 1 + x*B; B = A^2'";
            error.insert(ContextKind::Suggested, ContextValue::StyledStrs(vec![tip.into()]));
        }
        error
    })
}

/// Moves equations such as `-log(1-x)` behind `--`. To let clap accept any hyphen there instead
/// would turn `-n20` and every misspelt flag into equations.
fn protect_leading_minus(args: &mut Vec<OsString>) {
    let is_equation = |arg: &OsString| {
        let Some(rest) = arg.to_str().and_then(|arg| arg.strip_prefix('-')) else { return false };
        let is_long = rest.strip_prefix('-').is_some_and(|name| {
            name.split('=').next().unwrap_or(name).chars().all(|c| c.is_alphabetic() || c == '-')
        });
        let is_count = rest.strip_prefix('n').is_some_and(|value| {
            value.is_empty() || value.starts_with(|c: char| c.is_ascii_digit() || c == '=')
        });
        !(is_long || is_count || matches!(rest, "" | "h"))
    };
    let takes_value = |arg: &OsString| {
        let long = arg.to_str().and_then(|arg| arg.strip_prefix("--"));
        let solve = Solve::augment_args(Command::command());
        let mut flags = solve.get_arguments().filter(|flag| flag.get_action().takes_values());
        arg == "-n" || long.is_some() && flags.any(|flag| flag.get_long() == long)
    };
    if !args.iter().any(|arg| arg == "--")
        && let Some(at) =
            (2..args.len()).find(|&i| is_equation(&args[i]) && !takes_value(&args[i - 1]))
    {
        let equations = args.remove(at);
        args.extend(["--".into(), equations]);
    }
}
