//! A real pseudo-terminal to run scripts on.

use std::fs::File;
use std::io::{Read, Write};
use std::os::fd::{FromRawFd, OwnedFd};
use std::os::unix::process::CommandExt;
use std::process::Child;
use std::ptr::null_mut;
use std::sync::mpsc::{self, Receiver};
use std::time::Duration;

use crate::support::*;

/// How a terminal answers the one question that they all know.
pub const ATTRIBUTES: &str = "\x1b[?62c";

pub struct Terminal {
    keyboard: File,
    output: Receiver<Vec<u8>>,
    seen: Vec<u8>,
    pub shell: Child,
}

impl Terminal {
    /// Runs a script on a terminal of 60 columns and 20 rows, and then prints its status.
    pub fn run(files: &Scratch, script: &str) -> Self {
        Self::answering(files, script, ATTRIBUTES.into())
    }

    /// It sends `answer` whenever it is asked for its attributes, which is how a question about its colours ends.
    pub fn answering(files: &Scratch, script: &str, answer: String) -> Self {
        let (mut outer, mut inner) = (0, 0);
        let mut size = libc::winsize { ws_row: 20, ws_col: 60, ws_xpixel: 0, ws_ypixel: 0 };
        // SAFETY: the pointers are live or null, and the two descriptors are new and owned here.
        let (keyboard, inner) = unsafe {
            assert_eq!(libc::openpty(&mut outer, &mut inner, null_mut(), null_mut(), &raw mut size), 0);
            (File::from_raw_fd(outer), OwnedFd::from_raw_fd(inner))
        };
        let mut command = files.command("bash");
        command.args(["-c", &format!("trap : INT; {script}; echo status $?.")]);
        command.stdin(inner.try_clone().unwrap()).stdout(inner.try_clone().unwrap()).stderr(inner);
        // SAFETY: these calls are async-signal-safe.
        unsafe {
            command.pre_exec(|| {
                libc::setsid();
                libc::ioctl(0, libc::TIOCSCTTY as _, 0);
                libc::signal(libc::SIGINT, libc::SIG_DFL);
                Ok(())
            });
        }
        let (sender, output) = mpsc::channel();
        let (mut screen, mut buffer) = (keyboard.try_clone().unwrap(), [0; 4096]);
        std::thread::spawn(move || {
            while let Ok(count @ 1..) = screen.read(&mut buffer) {
                if buffer[..count].windows(3).any(|bytes| bytes == b"\x1b[c") {
                    let _ = screen.write_all(answer.as_bytes());
                }
                let _ = sender.send(buffer[..count].to_vec());
            }
        });
        Self { keyboard, output, seen: Vec::new(), shell: command.spawn().unwrap() }
    }

    /// Everything up to now, once `text` has appeared.
    #[track_caller]
    pub fn wait_for(&mut self, text: &str) -> String {
        loop {
            let seen = String::from_utf8_lossy(&self.seen).replace("\r\n", "\n");
            assert_no_crash(&seen);
            if marked(&seen).contains(text) {
                return seen;
            }
            let Ok(more) = self.output.recv_timeout(Duration::from_secs(60)) else {
                panic!("no {text:?} in {seen:?}")
            };
            self.seen.extend(more);
        }
    }

    pub fn forget(&mut self) {
        self.seen.clear();
    }

    pub fn press(&mut self, keys: &str) {
        self.keyboard.write_all(keys.as_bytes()).unwrap();
    }
}

impl Drop for Terminal {
    fn drop(&mut self) {
        let _ = self.shell.kill();
        let _ = self.shell.wait();
    }
}
