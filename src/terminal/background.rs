//! Whether the terminal is dark or light, and how many colours it has.

use std::env;
use std::time::Duration;

use terminal_colorsaurus::QueryOptions;

/// Nearly every terminal answers at once, even if it does not know its colour. A late answer would appear at
/// the prompt, so a remote terminal gets longer.
const WAIT: Duration = Duration::from_millis(150);
const WAIT_OVER_SSH: Duration = Duration::from_secs(1);

/// `None` if the terminal cannot be asked, or does not say.
pub fn is_dark() -> Option<bool> {
    let mut options = QueryOptions::default();
    options.timeout = if env::var_os("SSH_CONNECTION").is_some() { WAIT_OVER_SSH } else { WAIT };
    let answer = is_free().then(|| terminal_colorsaurus::background_color(options))?;
    let (red, green, blue) = answer.ok()?.scale_to_8bit();
    Some(2 * u32::from(red) + 7 * u32::from(green) + u32::from(blue) < 10 * 128)
}

pub fn has_true_colour() -> bool {
    env::var("COLORTERM").is_ok_and(|value| value == "truecolor" || value == "24bit")
        || env::var("TERM").is_ok_and(|name| name.ends_with("-direct"))
        || env::var_os("WT_SESSION").is_some()
}

/// Whether the terminal can be queried: this is the foreground job, no other program is reading keys, and the
/// user has not typed ahead. Reading the answer would swallow those keys.
#[cfg(unix)]
fn is_free() -> bool {
    const TERMINAL: libc::c_int = libc::STDOUT_FILENO;
    // SAFETY: all zeros is a valid `termios`, and each call is given a live value of the type that it asks for.
    unsafe {
        let mut modes: libc::termios = std::mem::zeroed();
        if libc::tcgetpgrp(TERMINAL) != libc::getpgrp()
            || libc::tcgetattr(TERMINAL, &mut modes) != 0
            || modes.c_lflag & libc::ICANON == 0
        {
            return false;
        }
        // FIONREAD counts an unfinished line only outside canonical mode.
        let mut waiting: libc::c_int = 0;
        libc::tcsetattr(
            TERMINAL,
            libc::TCSANOW,
            &libc::termios { c_lflag: modes.c_lflag & !libc::ICANON, ..modes },
        );
        libc::ioctl(TERMINAL, libc::FIONREAD, &raw mut waiting);
        libc::tcsetattr(TERMINAL, libc::TCSANOW, &modes);
        waiting == 0
    }
}

/// Any console event ends the timed wait, and the read after it has no timeout. So only Windows Terminal is
/// queried, because it always answers.
#[cfg(not(unix))]
fn is_free() -> bool {
    env::var_os("WT_SESSION").is_some()
}
