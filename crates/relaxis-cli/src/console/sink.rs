//! Unbuffered standard output that never leaves half a term in a file.

use crate::failure::{Failure, Outcome};
use std::fs::File;
use std::io::{self, ErrorKind, IsTerminal, Seek, Write};
use std::time::Duration;

pub struct Sink {
    /// After a failure, that failure: nothing more is written.
    file: io::Result<File>,
    terminal: bool,
}

impl Default for Sink {
    fn default() -> Self {
        #[cfg(unix)]
        let handle = std::os::fd::AsFd::as_fd(&io::stdout()).try_clone_to_owned();
        #[cfg(windows)]
        let handle = std::os::windows::io::AsHandle::as_handle(&io::stdout()).try_clone_to_owned();
        Self { file: handle.map(File::from), terminal: io::stdout().is_terminal() }
    }
}

impl Sink {
    pub fn is_terminal(&self) -> bool {
        self.terminal
    }

    pub fn health(&self) -> Outcome {
        self.file.as_ref().map(drop).map_err(|error| Failure::io("write the output", error))
    }

    /// Writes `bytes`. If only a part fits, a file is cut back to `whole(part)` bytes of them.
    pub fn write(&mut self, bytes: &[u8], whole: impl Fn(&[u8]) -> usize) -> Outcome {
        let mut done = 0;
        while done < bytes.len()
            && let Ok(file) = &mut self.file
        {
            match file.write(&bytes[done..]) {
                Ok(0) => self.file = Err(ErrorKind::WriteZero.into()),
                Ok(count) => done += count,
                Err(error) if error.kind() == ErrorKind::Interrupted => {}
                // The parent process may have made the pipe non-blocking.
                Err(error) if error.kind() == ErrorKind::WouldBlock => {
                    std::thread::sleep(Duration::from_millis(1));
                }
                Err(error) => {
                    // Only a regular file can be cut; the first error is the one to report.
                    let _ = take_back(file, done - whole(&bytes[..done]));
                    self.file = Err(error);
                }
            }
        }
        self.health()
    }
}

fn take_back(file: &mut File, bytes: usize) -> io::Result<()> {
    let end = file.stream_position()?;
    if bytes > 0 && end == file.metadata()?.len() {
        file.set_len(end.saturating_sub(bytes as u64))?;
    }
    Ok(())
}
