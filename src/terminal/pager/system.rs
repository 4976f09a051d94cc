//! How each system runs a pager's command line, and learns whether the pager reads its input.

use std::ffi::OsStr;
use std::io::{PipeReader, PipeWriter};
use std::process::{Child, Command};
use std::thread;
use std::time::Duration;

pub use own::{NOT_RUN, command, reads};

const POLL: Duration = Duration::from_millis(1);

fn needs_shell(line: &str) -> bool {
    line.contains(|c| "|&;<>()$`\\\"'*?[#~=\n".contains(c))
}

fn with_arguments<'a>(program: impl AsRef<OsStr>, words: impl IntoIterator<Item = &'a str>) -> Command {
    let mut command = Command::new(program);
    command.args(words);
    command
}

fn is_running(child: &mut Child) -> bool {
    matches!(child.try_wait(), Ok(None))
}

#[cfg(unix)]
mod own {
    use std::os::fd::AsRawFd;

    use super::*;

    /// A shell's statuses for a program that it cannot run or cannot find.
    pub const NOT_RUN: &[i32] = &[126, 127];

    pub fn command(line: &str) -> Command {
        let mut words = line.split_whitespace();
        match words.next() {
            Some(program) if !needs_shell(line) => with_arguments(program, words),
            _ => with_arguments("sh", ["-c", line]),
        }
    }

    /// Waits for the child to read some of what was `written` to the pipe, or to end without doing so.
    pub fn reads(child: &mut Child, pipe: &PipeReader, _: &PipeWriter, written: usize) -> bool {
        while waiting(pipe) == written && is_running(child) {
            thread::sleep(POLL);
        }
        waiting(pipe) != written
    }

    fn waiting(pipe: &PipeReader) -> usize {
        let mut count: libc::c_int = 0;
        // SAFETY: the descriptor is open, and this request writes one `int`.
        unsafe { libc::ioctl(pipe.as_raw_fd(), libc::FIONREAD, &raw mut count) };
        count as usize
    }
}

#[cfg(windows)]
mod own {
    use std::env;
    use std::os::windows::io::AsRawHandle;
    use std::os::windows::process::CommandExt;
    use std::path::PathBuf;
    use std::ptr::null_mut;

    use windows_sys::Win32::System::Pipes::PeekNamedPipe;

    use super::*;
    use crate::base::files::duplicate;

    /// Those of `sh`, and that of `cmd`.
    pub const NOT_RUN: &[i32] = &[126, 127, 9009];

    /// Git's `sh` gets the line if it is on the path, unless a backslash or a `%` shows that it is for `cmd`.
    pub fn command(line: &str) -> Command {
        let is_for_cmd = line.contains(['\\', '%']);
        let mut words = line.split_whitespace();
        if let Some(program) = words.next().filter(|_| !is_for_cmd && !needs_shell(line)) {
            return with_arguments(find(program).unwrap_or(program.into()), words);
        } else if !is_for_cmd && let Some(shell) = find("sh") {
            return with_arguments(shell, ["-c", line]);
        }
        // With `/s`, `cmd` removes the outer quotes and keeps any others.
        let mut command = with_arguments("cmd", ["/d", "/s", "/c"]);
        command.raw_arg(format!("\"{line}\""));
        command
    }

    /// `Command` looks only for an `.exe`, and Windows's own pager is `more.com`.
    fn find(program: &str) -> Option<PathBuf> {
        let names = ["com", "exe", "bat", "cmd"].map(|extension| format!("{program}.{extension}"));
        env::split_paths(&env::var_os("PATH")?)
            .filter(|directory| directory.is_absolute())
            .find_map(|directory| names.iter().map(|name| directory.join(name)).find(|path| path.is_file()))
    }

    /// A look into the pipe would queue behind a read that the child is waiting in. So while the
    /// child runs, a thread flushes the pipe instead, which returns once all of it has been read.
    pub fn reads(child: &mut Child, pipe: &PipeReader, input: &PipeWriter, written: usize) -> bool {
        let flush = duplicate(input).and_then(|file| thread::Builder::new().spawn(move || file.sync_all()));
        let Ok(flush) = flush else { return true };
        while !flush.is_finished() && is_running(child) {
            thread::sleep(POLL);
        }
        flush.is_finished() || waiting(pipe) != written
    }

    fn waiting(pipe: &PipeReader) -> usize {
        let mut count = 0;
        // SAFETY: the handle is open, and the one pointer that is not null is to a live `u32`.
        unsafe { PeekNamedPipe(pipe.as_raw_handle(), null_mut(), 0, null_mut(), &raw mut count, null_mut()) };
        count as usize
    }
}
