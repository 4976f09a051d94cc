//! What only Windows has: its paths, `NUL`, `cmd` and the console. `.ci/cross` runs these under Wine.

#![cfg(windows)]

use std::fs::{self, File};
use std::os::windows::io::{AsRawHandle, FromRawHandle};
use std::process::{Command, Output};
use std::ptr::{null, null_mut};

use tempfile::TempDir;
use windows_sys::Win32::Foundation::{GENERIC_READ, GENERIC_WRITE, INVALID_HANDLE_VALUE};
use windows_sys::Win32::Storage::FileSystem::{FILE_SHARE_READ, FILE_SHARE_WRITE};
use windows_sys::Win32::System::Console::{
    AllocConsole, CONSOLE_TEXTMODE_BUFFER, COORD, CreateConsoleScreenBuffer,
    ENABLE_VIRTUAL_TERMINAL_PROCESSING, ReadConsoleOutputCharacterW,
};

const LCSDIFF: &str = env!("CARGO_BIN_EXE_lcsdiff");

/// A scratch directory with the files `old\f` and `new\f`.
fn trees(old: &[u8], new: &[u8]) -> TempDir {
    let files = TempDir::new().unwrap();
    for (side, text) in [("old", old), ("new", new)] {
        fs::create_dir(files.path().join(side)).unwrap();
        fs::write(files.path().join(side).join("f"), text).unwrap();
    }
    files
}

fn lcsdiff(files: &TempDir, args: &[&str]) -> Command {
    let mut command = Command::new(LCSDIFF);
    command.current_dir(files).args(args);
    for setting in ["NO_COLOR", "TERM", "LCSDIFF_PAGER"] {
        command.env_remove(setting);
    }
    command
}

/// What a command prints, once it has found a difference.
#[track_caller]
fn printed(command: &mut Command) -> String {
    let Output { status, stdout, stderr } = command.output().unwrap();
    assert_eq!(status.code(), Some(1), "{command:?}: {}", String::from_utf8_lossy(&stderr));
    String::from_utf8(stdout).unwrap()
}

/// A blank screen of this process's console.
fn screen() -> File {
    let (access, sharing) = (GENERIC_READ | GENERIC_WRITE, FILE_SHARE_READ | FILE_SHARE_WRITE);
    // SAFETY: both pointers may be null, and the handle is new. The first call fails if there is a console.
    unsafe {
        AllocConsole();
        let handle = CreateConsoleScreenBuffer(access, sharing, null(), CONSOLE_TEXTMODE_BUFFER, null_mut());
        assert!(handle != INVALID_HANDLE_VALUE, "no console: {}", std::io::Error::last_os_error());
        File::from_raw_handle(handle)
    }
}

fn text_on(screen: &File) -> String {
    let (mut cells, mut count) = ([0; 1000], 0);
    let (handle, corner) = (screen.as_raw_handle(), COORD { X: 0, Y: 0 });
    // SAFETY: the handle is open, and the buffer has the length that is given.
    unsafe {
        ReadConsoleOutputCharacterW(handle, cells.as_mut_ptr(), cells.len() as u32, corner, &raw mut count)
    };
    String::from_utf16_lossy(&cells[..count as usize])
}

#[test]
fn backslashes_in_operands_become_slashes_and_those_in_labels_stay() {
    let files = trees(b"a\n", b"b\n");
    let text = printed(&mut lcsdiff(&files, &["-r", r".\old\", r".\new"]));
    assert!(text.starts_with("diff -r ./old/f ./new/f\n--- ./old/f\t"), "{text}");
    let text = printed(&mut lcsdiff(&files, &[r"-Lx\y", r"old\f", r"new\f"]));
    assert!(text.starts_with("--- x\\y\n+++ new/f\t"), "{text}");
}

#[test]
fn absolute_and_verbatim_paths_are_walked() {
    let files = trees(b"a\n", b"b\n");
    for root in [files.path().into(), files.path().canonicalize().unwrap()] {
        let text = printed(lcsdiff(&files, &["--numstat"]).args([root.join("old"), root.join("new")]));
        assert_eq!(text, "1\t1\tf\n");
    }
}

#[test]
fn nul_is_printed_as_a_patch_names_it() {
    let files = trees(b"a\n", b"");
    for name in ["NUL", "nul", r"\\.\NUL", "/dev/null"] {
        let text = printed(&mut lcsdiff(&files, &[name, r"old\f"]));
        assert!(text.starts_with("--- /dev/null\t") && text.ends_with("@@ -0,0 +1 @@\n+a\n"), "{text}");
    }
}

#[test]
fn a_pager_needs_no_sh() {
    let files = trees(b"a\n", b"b\n");
    fs::write(files.path().join("added.cmd"), "@find \"+b\"\r\n").unwrap();
    let path = format!(r"{};{}\system32", files.path().display(), std::env::var("SystemRoot").unwrap());
    for pager in ["find \"+b\"", "find \"+\" | find \"b\"", r".\added.cmd", "added"] {
        let mut command = lcsdiff(&files, &["--paging=always", "old/f", "new/f"]);
        assert_eq!(printed(command.env("PAGER", pager).env("PATH", &path)).trim_end(), "+b", "{pager}");
    }
}

#[test]
fn a_missing_pager_falls_back_to_printing() {
    let files = trees(b"a\n", b"b\n");
    for pager in ["no-such-pager", r"C:\no-such-pager.exe", "\"no such pager\" -x", "cmd /c exit"] {
        let text = printed(lcsdiff(&files, &["--paging=always", "old/f", "new/f"]).env("PAGER", pager));
        assert!(text.ends_with("-a\n+b\n"), "{pager}: {text}");
    }
}

#[test]
fn the_console_is_told_to_obey_colour_codes() {
    let files = trees(b"a\n", b"b\n");
    for colour in ["--color=auto", "--color=always"] {
        let screen = screen();
        let mode = || winapi_util::console::mode(&screen).unwrap();
        winapi_util::console::set_mode(&screen, mode() & !ENABLE_VIRTUAL_TERMINAL_PROCESSING).unwrap();
        printed(
            lcsdiff(&files, &[colour, "--paging=never", "old/f", "new/f"])
                .stdout(screen.try_clone().unwrap()),
        );
        assert_ne!(mode() & ENABLE_VIRTUAL_TERMINAL_PROCESSING, 0, "{colour}");
    }
}

#[test]
fn the_console_shows_bytes_that_are_not_utf8() {
    let (files, screen) = (trees(b"", b"caf\xc3\xa9 \xff end \xc3"), screen());
    // Under this name, the bytes are printed as they are.
    let diff = files.path().join("diff.exe");
    fs::copy(LCSDIFF, &diff).unwrap();
    printed(
        Command::new(diff)
            .current_dir(&files)
            .args(["-n", "old/f", "new/f"])
            .stdout(screen.try_clone().unwrap()),
    );
    let text = text_on(&screen);
    assert!(text.contains("café \u{fffd} end \u{fffd}"), "{text:?}");
}
