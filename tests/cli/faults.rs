//! Limits and faults: each ends with status 2 and its cause.

use crate::support::*;

#[test]
fn each_missing_file_is_named_with_the_cause() {
    let ran = Scratch::new().diff(&[]).exits(2);
    assert_eq!(
        ran.stderr,
        "lcsdiff: old: No such file or directory\nlcsdiff: new: No such file or directory\n"
    );
}

#[test]
fn a_bad_command_line_is_refused() {
    let files = pair("a\n", "b\n");
    for (flags, cause) in [
        ("--wrods", "--words"),
        ("-Ux", "'x'"),
        ("-W0", "'0'"),
        ("-u -c", "conflicting output style"),
        ("--ignore", "ambiguous"),
        ("-l", "pr"),
        ("--word-regex=(", "--word-regex '(': bad regular expression: unclosed group"),
        (r"--mask=\w{999}{999}", "size limit"),
        ("--max-size=lots", "'lots'"),
        ("--palette=zz=1", "'zz'"),
        ("--words -e", "only lines"),
        ("third", "extra operand 'new'"),
    ] {
        files.diff(&flags.split(' ').collect::<Vec<_>>()).exits(2).prints("").says(cause);
    }
    files.shell("lcsdiff < /dev/null").exits(2).says("Usage");
}

#[test]
fn an_input_over_the_size_limit_is_refused() {
    let files = pair("a\n".repeat(1000), "b\n");
    files
        .diff(&["--max-size", "1K"])
        .exits(2)
        .says("old: larger than the size limit of 1024 bytes; --max-size");
    files.diff(&["--max-size", "2000"]).exits(1);
    files.shell("yes | lcsdiff --max-size 1M - new").exits(2).says("--max-size");
}

#[test]
fn brief_and_binary_comparisons_stop_at_the_first_difference() {
    let files = pair("", "b\n");
    files.shell("yes | lcsdiff -q --max-size 1 - new").exits(1).prints("Files - and new differ\n");
    files.lcsdiff(&["--max-size=1", "/dev/zero", "new"]).exits(1).shows("Binary files");
    files.shell("lcsdiff -q --max-size 1K <(seq 99999) <(seq 99999)").exits(0);
    files.shell("lcsdiff -q <(seq 99999) <(seq 100000)").exits(1);
}

#[test]
fn large_files_differ_wherever_their_one_difference_is() {
    let old = vec![b'a'; 13 << 20];
    pair(&old, &old).diff(&[]).exits(0);
    for at in [0, 4 << 20, 9 << 20, old.len() - 1] {
        let mut new = old.clone();
        new[at] = b'b';
        pair(&old, new).diff(&["-q"]).exits(1);
    }
}

#[test]
fn a_closed_pipe_ends_quietly() {
    pair("", numbered(0..200_000))
        .shell("lcsdiff old new | head -1 > /dev/null; exit ${PIPESTATUS[0]}")
        .exits(1)
        .quietly();
}

/// Runs `edit` while lcsdiff waits on a full pipe, with most of its diff still to print.
fn edited_while_printing(files: &Scratch, flags: &str, edit: &str) -> Ran {
    let reader = format!("{{ head -c 5000; {edit}; cat; }}");
    files.shell("touch -t 200001010000 new").exits(0);
    files.shell(&format!("PAGER=cat lcsdiff {flags} old new | {reader}; exit ${{PIPESTATUS[0]}}"))
}

#[test]
fn text_that_was_not_compared_is_never_printed() {
    let one_line = "x".repeat(2 << 20) + "\n";
    for new in [numbered(100_000..300_000), one_line] {
        for flags in ["-u", "-e", "--color=always", "--words", "--format=json", "--format=html"] {
            let files = pair("a\n", &new);
            files.write("later", new.replace("xx", "Ω").replace("li", "Ω"));
            let ran = edited_while_printing(&files, flags, "cat later 1<> new");
            ran.exits(2).lacks("Ω").says("lcsdiff: new: the file was changed during the comparison");
        }
    }
}

#[test]
fn a_file_may_be_replaced_or_edited_under_the_pager() {
    let new = numbered(100_000..300_000);
    for (flags, edit) in [("", "echo b > saved; mv saved new"), ("--paging=always", "echo b > new")] {
        edited_while_printing(&pair("a\n", &new), flags, edit).exits(1).quietly().shows("+line 299999\n");
    }
}

#[test]
fn a_file_that_changes_before_anything_is_printed_is_read_again() {
    let files = pair(numbered(0..100_000), "");
    // The write to the pipe ends only once lcsdiff is reading it, and so has opened `old`.
    files
        .shell("{ echo first; cat old; echo more >> old; } | lcsdiff old -")
        .exits(1)
        .quietly()
        .shows(" line 99999\n-more\n");
}

#[test]
fn an_absurd_context_does_not_overflow() {
    pair("a\nb\n", "a\nc\n").diff(&["-U", "99999999999999999999"]).hunks("@@ -1,2 +1,2 @@\n a\n-b\n+c\n");
}

#[cfg(target_os = "linux")]
mod linux {
    use std::ffi::OsStr;
    use std::io::Read;
    use std::os::unix::ffi::OsStrExt;
    use std::process::Stdio;

    use super::*;

    #[test]
    fn a_full_disk_and_a_read_error_are_trouble() {
        let files = pair("a\n", "b\n");
        files.shell("lcsdiff old new > /dev/full").exits(2).says("standard output: No space left on device");
        files.lcsdiff(&["/proc/self/mem", "new"]).exits(2).says("/proc/self/mem: Input/output error");
    }

    #[test]
    fn a_closed_standard_stream_is_trouble() {
        let files = pair("", "b\n");
        files.shell("lcsdiff - old <&-").exits(2).says("-: Bad file descriptor");
        files.shell("lcsdiff old new >&-").exits(2).says("standard output: Bad file descriptor");
    }

    #[test]
    fn running_out_of_memory_is_trouble() {
        pair("", "b\n").shell("ulimit -v 200000; yes | lcsdiff - new").exits(2).says("out of memory");
    }

    #[test]
    fn a_file_whose_stated_size_is_wrong_is_read_whole() {
        let files = pair("", "");
        files
            .shell("cat /proc/version > old; lcsdiff /proc/version old && lcsdiff -q old /proc/version")
            .exits(0);
        files.lcsdiff(&["-q", "/proc/version", "new"]).exits(1);
    }

    #[test]
    fn a_file_truncated_during_the_comparison_is_named() {
        let files = pair(numbered(0..200_000), "");
        let mut child = files
            .command(LCSDIFF)
            .args(["old", "new"])
            .stdout(Stdio::piped())
            .stderr(Stdio::piped())
            .spawn()
            .unwrap();
        // It now waits on a full pipe, with most of the file still to print.
        child.stdout.as_mut().unwrap().read_exact(&mut [0]).unwrap();
        files.write("old", "");
        let output = child.wait_with_output().unwrap();
        assert_eq!(output.status.code(), Some(2));
        assert!(output.stderr.starts_with(b"lcsdiff: old: the file was "));
    }

    /// Hardened services have such a filter.
    #[cfg(target_arch = "x86_64")]
    #[test]
    fn a_filter_that_kills_for_setting_affinity_is_not_provoked() {
        use std::os::unix::process::{CommandExt, ExitStatusExt};

        let files = pair(numbered(0..200_000), numbered((0..200_000).map(|number| number ^ 1)));
        let filtered = |program: &str, arguments: &[&str]| {
            let step = |code: u32, k, jf| libc::sock_filter { code: code as u16, jt: 0, jf, k };
            let steps = [
                step(libc::BPF_LD | libc::BPF_W | libc::BPF_ABS, 0, 0),
                step(libc::BPF_JMP | libc::BPF_JEQ | libc::BPF_K, libc::SYS_sched_setaffinity as u32, 1),
                step(libc::BPF_RET, libc::SECCOMP_RET_KILL_PROCESS, 0),
                step(libc::BPF_RET, libc::SECCOMP_RET_ALLOW, 0),
            ];
            let mut command = files.command(program);
            // SAFETY: the two calls allocate nothing, and the filter that they read outlives them.
            unsafe {
                command.pre_exec(move || {
                    let filter =
                        libc::sock_fprog { len: steps.len() as u16, filter: steps.as_ptr().cast_mut() };
                    libc::prctl(libc::PR_SET_NO_NEW_PRIVS, 1, 0, 0, 0);
                    libc::prctl(libc::PR_SET_SECCOMP, libc::SECCOMP_MODE_FILTER, &filter);
                    Ok(())
                });
            }
            command.args(arguments).output().unwrap().status
        };
        assert_eq!(filtered("taskset", &["1", "true"]).signal(), Some(libc::SIGSYS));
        assert_eq!(filtered(LCSDIFF, &["old", "new"]).code(), Some(1));
    }

    #[test]
    fn a_name_need_not_be_utf8() {
        let files = pair("", "b\n");
        files.write(OsStr::from_bytes(b"caf\xe9"), "a\n");
        files.shell("lcsdiff caf* new").exits(1).shows("--- \"caf\\351\"\t");
        assert_eq!(files.shell("lcsdiff --format json caf* new").json()[0]["old_hex"], "636166e9");
    }
}
