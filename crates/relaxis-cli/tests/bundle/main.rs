//! Bundles are compiled alone, and must do what their programs do with the crate.

mod contests;
mod refusals;

use assert_cmd::Command;
use std::path::{Path, PathBuf};
use std::sync::OnceLock;
use tempfile::TempDir;

const CRATES: &str = concat!(env!("CARGO_MANIFEST_DIR"), "/..");

/// The sizes that are promised.
const PRODUCTS: usize = 50_000;
const FUNCTIONS: usize = 60_000;
const GRAPH: usize = 512 << 10;

/// The output of a command that must succeed.
#[track_caller]
fn output(command: &mut Command) -> String {
    let output = command.output().unwrap();
    let errors: String = String::from_utf8_lossy(&output.stderr).chars().take(5000).collect();
    assert!(output.status.success(), "{errors}");
    String::from_utf8(output.stdout).unwrap()
}

fn relaxis_bundle() -> Command {
    let mut command = Command::new(env!("CARGO_BIN_EXE_relaxis"));
    command.arg("bundle");
    command
}

/// Unoptimised, and without the checks that make the kernels slow to compile.
fn rustc(edition: &str) -> Command {
    let mut command = Command::new(std::env::var_os("RUSTC").unwrap_or("rustc".into()));
    command.args(["--error-format=short", "-Cdebug-assertions=no", "--edition", edition]);
    command
}

/// A folder with the library compiled from its files, with no feature.
fn library() -> &'static Path {
    static FOLDER: OnceLock<PathBuf> = OnceLock::new();
    FOLDER.get_or_init(|| {
        let folder = Path::new(env!("CARGO_TARGET_TMPDIR")).join("library");
        for (name, others) in [("relaxis-ntt", &[][..]), ("relaxis", &["--extern=relaxis_ntt"])] {
            let mut command = rustc("2024");
            command.args(["--crate-type=rlib", "--crate-name", &name.replace('-', "_")]);
            command.args(others).arg("-L").arg(&folder).arg("--out-dir").arg(&folder);
            output(command.arg(format!("{CRATES}/{name}/src/lib.rs")));
        }
        folder
    })
}

/// A program, built with the crate and as bundles.
struct Builds {
    folder: TempDir,
    binaries: Vec<PathBuf>,
    bundle: String,
}

impl Builds {
    /// `path` is from the folder of the crates. The bundle must not warn where the program does not.
    fn new(path: &str, flags: &[&str], editions: &[&str]) -> Self {
        let (path, folder) = (format!("{CRATES}/{path}.rs"), tempfile::tempdir().unwrap());
        let bundle = output(relaxis_bundle().arg(&path).args(flags));
        let mut binaries = vec![folder.path().join("crate")];
        let mut command = rustc("2024");
        output(
            command
                .args([&path, "--extern=relaxis", "-L"])
                .arg(library())
                .arg("-o")
                .arg(&binaries[0]),
        );
        for edition in editions {
            let binary = folder.path().join(edition);
            output(
                rustc(edition).args(["-", "-Dwarnings", "-o"]).arg(&binary).write_stdin(&*bundle),
            );
            binaries.push(binary);
        }
        Self { folder, binaries, bundle }
    }

    fn of_test(name: &str, flags: &[&str], editions: &[&str]) -> Self {
        Self::new(&format!("relaxis-cli/tests/bundle/programs/{name}"), flags, editions)
    }

    /// What all builds print.
    fn answer(&self, input: &str) -> String {
        let run =
            |binary| output(Command::new(binary).current_dir(&self.folder).write_stdin(input));
        let answer = run(&self.binaries[0]);
        self.binaries[1..].iter().for_each(|binary| assert_eq!(run(binary), answer, "{binary:?}"));
        answer.trim_end().into()
    }

    #[track_caller]
    fn fits(&self, limit: usize) {
        assert!(self.bundle.len() <= limit, "{} bytes", self.bundle.len());
    }
}

#[test]
fn a_program_may_name_the_library_in_any_way() {
    let builds = Builds::of_test("spellings", &["--no-huge-pages"], &["2021"]);
    assert_eq!(builds.answer("").lines().count(), 12);
    assert!(!builds.bundle.contains("madvise") && !builds.bundle.contains("_mm512"));
}

#[test]
fn the_functions_fit_their_size() {
    let builds = Builds::of_test("functions", &[], &["2021"]);
    assert!(builds.answer("").starts_with("Ok([1, 1, 2, 3, 5, 7, 11"));
    builds.fits(FUNCTIONS);
}

#[test]
fn every_part_of_the_library_does_the_same_in_a_bundle() {
    let builds = Builds::of_test("tour", &["--avx512"], &["2021"]);
    assert!(builds.answer("").ends_with("the end"));
    assert!(builds.bundle.contains("madvise") && builds.bundle.contains("_mm512"));
    builds.fits(GRAPH);
}

/// A program that spells every word of the library reaches all of it, even what is added later.
#[test]
fn all_of_the_library_compiles_as_a_bundle() {
    let (mut folders, mut text) =
        (vec![PathBuf::from(format!("{CRATES}/relaxis/src"))], String::new());
    while let Some(folder) = folders.pop() {
        for path in std::fs::read_dir(folder).unwrap().map(|entry| entry.unwrap().path()) {
            match std::fs::read_to_string(&path) {
                Ok(source) => text += &source,
                Err(_) => folders.push(path),
            }
        }
    }
    let public = text.lines().filter(|line| line.trim_start().starts_with("pub "));
    let words =
        public.flat_map(|line| line.split(|c: char| !c.is_ascii_alphanumeric() && c != '_'));
    let words: std::collections::BTreeSet<_> =
        words.filter(|word| word.starts_with(char::is_alphabetic)).collect();
    let words: String = words.iter().map(|word| format!("{word}, ")).collect();
    let program =
        format!("use relaxis as _; macro_rules! all {{ ($($t:tt)*) => {{}} }} all! {{ {words} }}");
    let bundle = output(relaxis_bundle().arg("-").write_stdin(program));
    assert!((200_000..GRAPH).contains(&bundle.len()), "{} bytes", bundle.len());
    assert!(!bundle.contains("avx512f"), "Rust 1.88 has no AVX-512");
    let folder = tempfile::tempdir().unwrap();
    for edition in ["2021", "2024"] {
        let mut command = rustc(edition);
        command.args(["-", "--crate-type=lib", "--emit=metadata"]).current_dir(&folder);
        output(command.write_stdin(&*bundle));
    }
}
