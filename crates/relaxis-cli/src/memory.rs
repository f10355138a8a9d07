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
            [(available(), RESIDENT), (group_left(), RESIDENT), (process_limit(), RESERVED)];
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

/// What the process can still get, less a tenth. Only Linux tells.
pub fn spare() -> Option<u64> {
    let limits = fs::read_to_string("/proc/self/limits").ok()?;
    let left = |(limit, usage)| {
        Some(field(&limits, limit)?.saturating_sub(read("/proc/self/status", usage)? << 10))
    };
    let own = [("Max address space", "VmSize:"), ("Max data size", RESERVED)].map(left);
    own.into_iter().chain([available(), group_left()]).flatten().min().map(|all| all / 10 * 9)
}

fn group_left() -> Option<u64> {
    left_in_groups(Path::new("/sys/fs/cgroup"), &fs::read_to_string("/proc/self/cgroup").ok()?)
}

/// The least that is left in the control groups `groups` and those above them, in either version.
///
/// A group's usage includes its cache of files, which the kernel takes back when it must.
fn left_in_groups(root: &Path, groups: &str) -> Option<u64> {
    let least = |line: &str| {
        let (controllers, group) = line.split_once(':')?.1.split_once(":/")?;
        let (limit, usage, prefix) = match controllers {
            "" => ("memory.max", "memory.current", ""),
            _ if controllers.split(',').any(|name| name == "memory") => {
                ("memory.limit_in_bytes", "memory.usage_in_bytes", "total_")
            }
            _ => return None,
        };
        let left = |folder: &Path| {
            let folder = root.join(controllers).join(folder);
            // The first version writes "no limit" as a number near 2^63.
            let limit = read(folder.join(limit), "").filter(|&limit| limit < 1 << 62)?;
            let figures = fs::read_to_string(folder.join("memory.stat")).unwrap_or_default();
            let cache = ["active_file ", "inactive_file "]
                .map(|list| field(&figures, &format!("{prefix}{list}")).unwrap_or(0));
            let used = read(folder.join(usage), "").unwrap_or(0);
            Some(limit.saturating_sub(used.saturating_sub(cache[0] + cache[1])))
        };
        Path::new(group).ancestors().filter_map(left).min()
    };
    groups.lines().filter_map(least).min()
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn a_control_group_gives_what_it_has_left() {
        let root = tempfile::tempdir().unwrap();
        for (path, text) in [
            ("jobs/memory.max", "1000\n"),
            ("jobs/memory.current", "900\n"),
            ("jobs/memory.stat", "file 400\nshmem 100\ninactive_file 250\nactive_file 50\n"),
            ("jobs/free/memory.max", "max\n"),
            ("jobs/small/memory.max", "300\n"),
            ("jobs/small/memory.current", "20\n"),
            ("jobs/full/memory.max", "300\n"),
            ("jobs/full/memory.current", "310\n"),
            ("memory/memory.limit_in_bytes", "9223372036854771712\n"),
            ("memory/old/memory.limit_in_bytes", "800\n"),
            ("memory/old/memory.usage_in_bytes", "700\n"),
            ("memory/old/memory.stat", "inactive_file 1\ntotal_inactive_file 30\n"),
        ] {
            let path = root.path().join(path);
            fs::create_dir_all(path.parent().unwrap()).unwrap();
            fs::write(path, text).unwrap();
        }
        let left = |groups| left_in_groups(root.path(), groups);
        assert_eq!(left("0::/jobs/free\n"), Some(400));
        assert_eq!(left("0::/jobs/small\n"), Some(280));
        assert_eq!(left("0::/jobs/full\n"), Some(0));
        assert_eq!(left("5:cpu:/jobs\n4:memory:/old\n0::/\n"), Some(130));
        assert_eq!(left("4:memory:/\n0::/\n"), None);
    }
}
