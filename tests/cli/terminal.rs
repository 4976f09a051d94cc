//! Paging, width and progress, on a real pseudo-terminal.

use std::time::Duration;

use crate::pty::Terminal;
use crate::support::*;

#[test]
fn short_output_just_prints_in_colour() {
    let files = pair("a\n", "b\n");
    assert!(Terminal::run(&files, "lcsdiff old new").wait_for("status 1.").contains("\x1b[32m+b"));
    assert!(
        !Terminal::run(&files, "TERM=dumb lcsdiff --paging never old new")
            .wait_for("status 1.")
            .contains('\x1b')
    );
}

#[test]
fn the_pager_gets_the_notes_first() {
    let files = pair("a\n", "a\r\n");
    Terminal::run(&files, "PAGER=false LCSDIFF_PAGER='cat > page' lcsdiff old new").wait_for("status 1.");
    assert!(files.read("page").starts_with(b"lcsdiff: note: line endings differ"));
}

#[test]
fn no_output_and_git_start_no_pager() {
    let files = pair("a\n", "b\n");
    Terminal::run(
        &files,
        "export PAGER='touch started'; lcsdiff old old; GIT_DIFF_PATH_COUNTER=1 lcsdiff old new",
    )
    .wait_for("status 1.");
    assert!(!files.path("started").exists());
}

#[test]
fn a_missing_pager_falls_back_to_printing() {
    for pager in [
        "no-such-pager",
        "no-such-pager -x | cat",
        "~/no-such-pager",
        "A=1 no-such-pager",
        "",
        "lcsdiff",
        "env no-such-pager",
        "env no-such-pager | cat",
        "'\\''no such'\\''",
        "cat --no-such-option",
        "cat \"",
        "./old",
    ] {
        Terminal::run(&pair("a\n", "b\n"), &format!("PAGER='{pager}' lcsdiff old new")).wait_for("+b");
    }
}

#[test]
fn quitting_early_is_silent_and_keeps_the_status() {
    let files = pair("", numbered(0..100_000));
    let mut terminal = Terminal::run(&files, "lcsdiff old new");
    terminal.wait_for("+line 15");
    terminal.press("q");
    assert!(!terminal.wait_for("status 1.").contains("lcsdiff:"));
}

#[test]
fn an_interrupt_leaves_the_terminal_sane() {
    let files = pair("", numbered(0..100_000));
    let mut terminal = Terminal::run(&files, "stty -g > before; lcsdiff old new; stty -g | cmp - before");
    terminal.wait_for("+line 15");
    terminal.press("\x03");
    // A key that arrives while less handles the interrupt is dropped.
    while terminal.shell.try_wait().unwrap().is_none() {
        terminal.press("q");
        std::thread::sleep(Duration::from_millis(50));
    }
    terminal.wait_for("status 0.");
}

#[test]
fn side_by_side_fills_the_terminal() {
    let files = pair("a\n", "b".repeat(99));
    let screen = marked(&Terminal::run(&files, "lcsdiff -y --paging never old new").wait_for("status 1."));
    assert_eq!(screen.lines().map(|line| line.chars().count()).max(), Some(60));
}

#[test]
fn long_work_shows_progress_and_then_clears_it() {
    let files = pair("a\n", "");
    let mut terminal = Terminal::run(&files, "lcsdiff old <(head -1 /dev/tty)");
    terminal.wait_for("lcsdiff: working");
    terminal.press("a\n");
    assert!(terminal.wait_for("status 0.").rsplit("lcsdiff: working").next().unwrap().contains("\x1b[2K"));
    files.shell("lcsdiff old <(sleep 1.3; cat old)").exits(0).quietly();
}

#[test]
fn no_operands_print_the_usage() {
    assert!(Terminal::run(&Scratch::new(), "lcsdiff").wait_for("status 2.").contains("Usage: lcsdiff"));
}

#[test]
fn no_format_sends_a_files_escape_codes_to_the_terminal() {
    let files = pair("\x1b]0;kept\x07\n\x1b]0;old\x07\n", "\x1b]0;kept\x07\n\x1b]0;new\x07\n");
    let formats = "-e -f -n -DX -tDX --line-format=%L --new-line-format=%l --changed-group-format=%\\> -u -c --normal -y";
    for format in formats.split(' ') {
        let script = format!("lcsdiff --color=never --paging=never {format} old new");
        let screen = Terminal::run(&files, &script).wait_for("status 1.");
        assert!(screen.contains("^[]0;new^G") && !screen.contains(['\x1b', '\x07']), "{format}: {screen:?}");
        files.shell(&script).shows("\x1b]0;new");
    }
}

#[test]
fn a_pager_that_is_missing_from_the_end_of_a_pipeline_is_trouble() {
    pair("a\n", "b\n")
        .shell("PAGER='cat | no-such-pager' lcsdiff --paging=always old new")
        .exits(2)
        .says("pager");
}

#[test]
fn a_pager_that_is_lcsdiff_does_not_start_itself() {
    let files = pair("a\n", "b\n");
    // Each call leaves a mark, and a chain that does not end by itself is broken.
    let script = format!("#!/bin/sh\necho >> calls\n[ $(wc -l < calls) -gt 5 ] || exec {LCSDIFF} \"$@\"\n");
    files.write("bin/lcsdiff", &script).write("bin/wrapper", &script).shell("chmod +x bin/*").exits(0);
    for (settings, calls) in [
        ("PAGER='env lcsdiff'", 1),
        ("PAGER='LESS=-S lcsdiff'", 1),
        ("PAGER='cat | lcsdiff'", 2),
        ("PAGER=wrapper", 2),
        ("PAGER=wrapper LCSDIFF_PAGER='wrapper --paging=always'", 3),
    ] {
        files.write("calls", "");
        let script = format!("PATH=$PWD/bin:$PATH {settings} lcsdiff old new");
        assert!(marked(&Terminal::run(&files, &script).wait_for("status 1.")).contains("+b"), "{settings}");
        assert_eq!(files.read("calls").len(), calls, "{settings}");
    }
}

#[test]
fn a_fatal_error_waits_for_the_pager() {
    // Too large to be copied, so that losing its pages is fatal.
    let files = pair("", ("x".repeat(99) + "\n").repeat(700_000));
    let script = "stty -g > before; lcsdiff old new; echo ended $?; stty -g | cmp - before";
    let mut terminal = Terminal::run(&files, script);
    terminal.wait_for("+xxx");
    files.write("new", "");
    terminal.press("G");
    terminal.wait_for("(END)");
    terminal.press("q");
    let screen = terminal.wait_for("status 0.");
    let after = screen.rsplit("(END)").next().unwrap();
    assert!(after.contains("lcsdiff: new: the file was") && after.contains("ended 2"), "{after:?}");
}

#[test]
fn being_terminated_ends_the_pager_too() {
    let files = pair("", numbered(0..100_000));
    let script = "stty -g > before; sh -c 'echo $$ > pid; exec lcsdiff old new'; stty -g | cmp - before";
    let mut terminal = Terminal::run(&files, script);
    terminal.wait_for("+line 15");
    files.shell("kill $(cat pid)").exits(0);
    terminal.wait_for("status 0.");
}

#[test]
fn an_error_far_down_the_page_is_repeated_after_it() {
    let files = Scratch::new();
    files.write("old/a", "").write("new/a", numbered(0..100)).write("old/b", "");
    let mut terminal = Terminal::run(&files, "ln -s nowhere new/b; PAGER='sed -n 1p' lcsdiff old new");
    assert!(terminal.wait_for("status 2.").contains("new/b: No such file"));
}

#[test]
fn changes_are_marked_for_a_pager_that_drops_colour() {
    let files = pair("pay 10 now\n", "pay 20 now\n");
    files.shell("mkdir bin; ln -s $(command -v busybox) bin/less").exits(0);
    for (script, shown) in [
        ("PAGER='busybox less -R' lcsdiff --words old new", "pay [-10-]{+20+} now"),
        ("PATH=$PWD/bin:$PATH lcsdiff --words old new", "pay [-10-]{+20+} now"),
        ("GIT_PAGER=bin/less git -c diff.external='lcsdiff --words' diff --no-index old new", "[-10-]"),
    ] {
        Terminal::run(&files, script).wait_for(shown);
    }
    let script = "PATH=$PWD/bin:$PATH lcsdiff --words --color=always old new";
    assert!(Terminal::run(&files, script).wait_for("status 1.").contains("\x1b[31m10"));
}

const HISTORY: &str = ".less-history-file:\n.search\n\"private\n.shell\n\"true\n";

/// Two trees whose diff is far longer than a pipe holds, and a user who has a history.
fn long_trees_and_history() -> Scratch {
    let files = Scratch::new();
    for name in ["a", "b"] {
        let text = format!("top of {name}\n{}", numbered(0..20_000));
        files.write(format!("old/{name}"), "").write(format!("new/{name}"), text);
    }
    files.write(".lesshst", HISTORY).shell("mkdir tmp").exits(0);
    files
}

#[test]
fn the_history_of_less_stays_private_and_gets_the_users_searches() {
    for interrupt in [false, true] {
        let files = long_trees_and_history();
        let mut terminal = Terminal::run(&files, "TMPDIR=$PWD/tmp lcsdiff -r old new");
        terminal.wait_for("top of a");
        // The earlier searches can be recalled.
        terminal.press("/\x1bk\x1bk");
        terminal.wait_for("private");
        terminal.press("\x15");
        terminal.press("ine 77\n");
        terminal.wait_for("ine 77»");
        files.shell("find tmp -mindepth 1 -not -type l -printf '%y %m\n'").prints("d 700\n");
        if interrupt {
            terminal.press("\x03");
        }
        while terminal.shell.try_wait().unwrap().is_none() {
            terminal.press("q");
            std::thread::sleep(Duration::from_millis(50));
        }
        terminal.wait_for(if interrupt { "status 130." } else { "status 1." });
        files.shell("ls -A tmp; grep '^\"' .lesshst").prints("\"private\n\"ine 77\n\"true\n");
    }
}

#[test]
fn colours_and_jumps_survive_the_users_settings_for_less() {
    for (lesskey, settings) in
        [("#env\nLESS = -i\n", ""), ("", "LESS=-r"), ("", "PAGER='LESS=-S less -r'"), ("", "LESSHISTFILE=-")]
    {
        let files = long_trees_and_history();
        files.write(".lesskey", lesskey);
        let mut terminal = Terminal::run(&files, &format!("{settings} lcsdiff -r old new"));
        let screen = terminal.wait_for("line 10");
        assert!(screen.contains("\x1b[32m+") && !screen.contains("ESC"), "{settings}: {screen:?}");
        terminal.press("n");
        terminal.wait_for("top of b");
        terminal.press("q");
        terminal.wait_for("status 1.");
        files.shell("grep '^\"' .lesshst").prints("\"private\n\"true\n");
    }
}
