//! How much memory a run may take, and how much it has taken. The figures come from Linux's
//! `/proc` and `/sys`; on other systems there are none.

use crate::failure::{Failure, Outcome};
use relaxis::equation::Problem;
use std::fs;
use std::path::Path;

/// Address space that is mapped but holds no data: code, stacks and the allocator's arenas.
const MAPPED_OVERHEAD: u64 = 192 << 20;

/// The fields of `/proc/self/status` with the memory that is touched, and that is reserved.
const RESIDENT: &str = "RssAnon:";
const RESERVED: &str = "VmData:";

/// The bytes that a run may take.
#[derive(Clone, Copy)]
pub struct Budget {
    limit: u64,
    /// Which of the process's figures counts against the limit.
    usage: &'static str,
}

impl Budget {
    /// The size that the user gave, else nine tenths of the tightest limit on this process.
    pub fn new(given: Option<u64>) -> Self {
        if let Some(limit) = given {
            return Self { limit, usage: RESIDENT };
        }
        let limits =
            [(available(), RESIDENT), (group_limit(), RESIDENT), (process_limit(), RESERVED)];
        let found = limits.into_iter().filter_map(|(all, usage)| Some((all? / 10 * 9, usage)));
        let (limit, usage) = found.min().unwrap_or((Problem::DEFAULT_MAX_MEMORY, RESIDENT));
        Self { limit, usage }
    }

    /// What the process has not yet used.
    pub fn left(self) -> u64 {
        self.limit.saturating_sub(read("/proc/self/status", self.usage).unwrap_or(0) << 10)
    }

    /// Refuses `purpose` if it needs more than is left.
    pub fn allow(self, bytes: u64, purpose: &str) -> Outcome {
        if bytes <= self.left() {
            return Ok(());
        }
        Err(Failure::new(format!(
            "{purpose} needs about {} more memory, and the limit is {}; --max-memory overrides it",
            size(bytes),
            size(self.limit)
        )))
    }

    /// Fails if the process has passed the limit, which an estimate may have missed.
    pub fn check(self) -> Outcome {
        if self.left() > 0 {
            return Ok(());
        }
        let limit = size(self.limit);
        Err(Failure::new(format!(
            "the run passed the memory limit of {limit}; --max-memory overrides it"
        )))
    }
}

fn size(bytes: u64) -> String {
    match bytes >> 30 {
        0 => format!("{} MiB", bytes.div_ceil(1 << 20)),
        _ => format!("{:.1} GiB", bytes as f64 / f64::from(1 << 30)),
    }
}

/// The number after `key` at the start of a line.
fn field(text: &str, key: &str) -> Option<u64> {
    text.lines().find_map(|line| line.strip_prefix(key))?.split_whitespace().next()?.parse().ok()
}

fn read(path: impl AsRef<Path>, key: &str) -> Option<u64> {
    field(&fs::read_to_string(path).ok()?, key)
}

fn available() -> Option<u64> {
    Some(read("/proc/meminfo", "MemAvailable:")? << 10)
}

/// The limits of `ulimit -v` and `ulimit -d`.
fn process_limit() -> Option<u64> {
    let limits = fs::read_to_string("/proc/self/limits").ok()?;
    let mapped = field(&limits, "Max address space").map(|all| all - MAPPED_OVERHEAD.min(all / 2));
    mapped.into_iter().chain(field(&limits, "Max data size")).min()
}

/// The tightest limit of this process's control group and those above it, in either version.
fn group_limit() -> Option<u64> {
    let groups = fs::read_to_string("/proc/self/cgroup").ok()?;
    let limit = |line: &str| {
        let (root, file, group) = match line.split_once(':')?.1.split_once(":/")? {
            ("", group) => ("/sys/fs/cgroup", "memory.max", group),
            ("memory", group) => ("/sys/fs/cgroup/memory", "memory.limit_in_bytes", group),
            _ => return None,
        };
        let folders = Path::new(group).ancestors();
        folders.filter_map(|folder| read(Path::new(root).join(folder).join(file), "")).min()
    };
    groups.lines().filter_map(limit).min()
}
