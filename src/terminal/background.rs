//! Whether the terminal is dark or light, and how many colours it has.

use std::env;
use std::time::Duration;

use terminal_colorsaurus::QueryOptions;

/// Nearly every terminal answers at once, if only to say that it does not know. A late answer would
/// land at the prompt, so one that may be far away gets longer.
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

/// Whether this is the foreground job, no other program is reading keys, and none has been typed ahead,
/// which reading the answer would swallow.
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
        // An unfinished line is counted only while the terminal is not editing lines.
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

/// Any event of a console ends the timed wait, and the read that follows has no limit. So only Windows
/// Terminal is asked, which always answers.
#[cfg(not(unix))]
fn is_free() -> bool {
    env::var_os("WT_SESSION").is_some()
}
