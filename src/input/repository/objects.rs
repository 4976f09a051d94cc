//! Reads objects through one `git cat-file --batch`, which knows every kind of repository.

use std::io::{BufRead, BufReader, Read, Write};
use std::process::{Child, ChildStdin, ChildStdout, Command, Stdio};
use std::sync::mpsc::{self, Receiver};
use std::thread;
use std::time::Duration;

use super::{MOST_BYTES, ObjectId};

/// Git is given up on if one answer takes longer than this.
const PATIENCE: Duration = Duration::from_secs(2);

/// The line that announces an object has an id, a type and a size.
const LONGEST_ANNOUNCEMENT: u64 = 256;

pub enum Answer {
    Blob(Vec<u8>),
    Missing,
    /// It is no file, it is too large, its id is ambiguous, or git has failed.
    Unusable,
}

#[derive(Default)]
pub enum Objects {
    #[default]
    NotStarted,
    Running(Git),
    Failed,
}

impl Objects {
    pub fn read(&mut self, id: &ObjectId) -> Answer {
        if let Self::NotStarted = self {
            *self = Git::start().map_or(Self::Failed, Self::Running);
        }
        let Self::Running(git) = self else { return Answer::Unusable };
        let is_asked = git.questions.write_all(format!("{}\n", id.0).as_bytes()).is_ok();
        match is_asked.then(|| git.replies.recv_timeout(PATIENCE).ok()).flatten() {
            Some(Reply::Answer(answer)) => return answer,
            // Stopping git is the only way not to read the object.
            Some(Reply::TooLarge) => *self = Self::NotStarted,
            None => *self = Self::Failed,
        }
        Answer::Unusable
    }
}

enum Reply {
    Answer(Answer),
    TooLarge,
}

pub struct Git {
    process: Child,
    questions: ChildStdin,
    /// Another thread reads git's output, so that waiting for it can time out.
    replies: Receiver<Reply>,
}

impl Git {
    fn start() -> Option<Self> {
        let (started, process) = mpsc::channel();
        let (reply, replies) = mpsc::channel();
        let serve = move || {
            let mut process = command().spawn().ok()?;
            let mut output = BufReader::with_capacity(1 << 16, process.stdout.take()?);
            started.send(process).ok()?;
            loop {
                let next = read_reply(&mut output)?;
                let goes_on = matches!(next, Reply::Answer(_));
                reply.send(next).ok().filter(|()| goes_on)?;
            }
        };
        thread::Builder::new().spawn::<_, Option<()>>(serve).ok()?;
        let mut process: Child = process.recv().ok()?;
        Some(Self { questions: process.stdin.take()?, process, replies })
    }
}

impl Drop for Git {
    fn drop(&mut self) {
        // SAFETY: the call takes no pointer. The process has not been waited for, so its id, which is also
        // that of its group, is still its own.
        #[cfg(unix)]
        unsafe {
            libc::kill(-(self.process.id() as libc::pid_t), libc::SIGKILL)
        };
        let _ = self.process.kill();
        let _ = self.process.wait();
    }
}

fn command() -> Command {
    let mut command = Command::new("git");
    command.args(["cat-file", "--batch"]).stdin(Stdio::piped()).stdout(Stdio::piped()).stderr(Stdio::null());
    // A partial clone must not fetch what it lacks. Git before 2.45 ignores the first variable, and then
    // fails on the second, which allows no transport.
    command.env("GIT_NO_LAZY_FETCH", "1").env("GIT_ALLOW_PROTOCOL", "");
    // In a group of its own, whatever git starts can be stopped with it.
    #[cfg(unix)]
    std::os::unix::process::CommandExt::process_group(&mut command, 0);
    // Git ends with its input. If it hangs and lcsdiff is killed, the end of the thread that started it stops it.
    // SAFETY: the closure makes one system call, which is async-signal-safe and takes no pointer.
    #[cfg(target_os = "linux")]
    unsafe {
        std::os::unix::process::CommandExt::pre_exec(&mut command, || {
            libc::prctl(libc::PR_SET_PDEATHSIG, libc::SIGKILL);
            Ok(())
        })
    };
    command
}

/// `None` if git has ended, or has printed something else.
fn read_reply(output: &mut BufReader<ChildStdout>) -> Option<Reply> {
    let mut line = String::new();
    output.take(LONGEST_ANNOUNCEMENT).read_line(&mut line).ok()?;
    let answer = match line.strip_suffix('\n')?.split(' ').collect::<Vec<_>>()[..] {
        [_, "missing"] => Answer::Missing,
        [_, "ambiguous" | "submodule"] => Answer::Unusable,
        [_, kind, size] => {
            let size: usize = size.parse().ok()?;
            if size > MOST_BYTES {
                return Some(Reply::TooLarge);
            }
            // A newline follows the contents.
            let mut bytes = vec![0; size + 1];
            output.read_exact(&mut bytes).ok()?;
            bytes.pop();
            if kind == "blob" { Answer::Blob(bytes) } else { Answer::Unusable }
        }
        _ => return None,
    };
    Some(Reply::Answer(answer))
}
