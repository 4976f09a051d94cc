//! Directories.

use crate::support::*;

fn trees() -> Scratch {
    let files = Scratch::new();
    files
        .write("old/same", "1\n")
        .write("old/a b", "1\n2\n")
        .write("old/gone/file", "x\n")
        .write("old/sub/f", "f\n");
    files
        .write("new/same", "1\n")
        .write("new/a b", "1\n3\n4\n")
        .write("new/made", "y\n")
        .write("new/sub/f", "g\n");
    files
}

#[test]
fn a_tree_patch_creates_changes_and_deletes_files() {
    trees().shell("cp -r old work; lcsdiff -ruN old new | patch -d work -p1 && diff -r work new").exits(0);
}

#[test]
fn results_come_in_sorted_order() {
    let files = Scratch::new();
    for number in 0..500 {
        let text = if number == 250 { numbered(0..150_000) } else { "a\n".into() };
        files.write(format!("old/{number:03}"), text).write(format!("new/{number:03}"), "b\n");
    }
    let expected: String =
        (0..500).map(|number| format!("Files old/{number:03} and new/{number:03} differ\n")).collect();
    files.diff(&["-q"]).exits(1).prints(&expected);
    files.shell("lcsdiff old new | head -1; exit ${PIPESTATUS[0]}").exits(1).quietly();
}

#[test]
fn trouble_is_reported_and_the_walk_goes_on() {
    let files = trees();
    files.shell("for side in old new; do ln -s nowhere $side/dangling; ln -s . $side/loop; mkfifo $side/pipe; done").exits(0);
    files
        .diff(&["-rq"])
        .exits(2)
        .says("old/dangling: No such file")
        .says("old/loop: recursive directory loop")
        .shows("File old/pipe is a fifo while file new/pipe is a fifo\n")
        .shows("Files old/sub/f and new/sub/f differ\n");
}

#[test]
fn links_can_be_compared_themselves() {
    let files = Scratch::new();
    files.shell("mkdir old new; ln -s a old/l; ln -s b new/l; ln -s c old/m; ln -s c new/m; lcsdiff --no-dereference old new")
        .exits(1).prints("Symbolic links ‘old/l’ -> ‘a’ and ‘new/l’ -> ‘b’ differ\n");
}

#[test]
fn a_very_deep_tree_is_walked() {
    let (files, deep) = (Scratch::new(), "d/".repeat(if cfg!(target_os = "linux") { 900 } else { 300 }));
    files.write(format!("old/{deep}f"), "a\n").write(format!("new/{deep}f"), "b\n");
    files.diff(&["-r"]).exits(1).shows("-a\n+b\n");
}

#[test]
fn a_note_names_its_file() {
    Scratch::new()
        .write("old/f", "a\n")
        .write("new/f", "a\r\n")
        .diff(&[])
        .says("note: f: line endings differ");
}

#[test]
fn changes_are_counted_in_the_chosen_unit() {
    let files = trees();
    files.write("old/bin", "\0a").write("new/bin", "\0b");
    files
        .diff(&["-r", "--numstat"])
        .exits(1)
        .prints("2\t1\ta b\n-\t-\tbin\n0\t1\tgone/file\n1\t0\tmade\n1\t1\tsub/f\n");
    files.diff(&["-r", "--stat", "-xgone", "-xs*"]).prints(
        " a b  | 3 ++-\n bin  | Bin\n made | 1 +\n 3 files changed, 3 insertions(+), 1 deletion(-)\n",
    );
    pair("a b c\n", "a x y z c\n").diff(&["--numstat", "--words"]).prints("3\t1\tnew\n");
}

#[test]
fn a_report_names_the_subdirectories_that_it_skipped() {
    let files = Scratch::new();
    files.write("old/sub/f", "a\n").write("new/sub/f", "b\n");
    let note = "the subdirectory sub was skipped; -r compares it";
    for format in ["--stat", "--numstat", "--format=json"] {
        files.diff(&[format]).exits(0).prints("").says(note);
        files.diff(&[format, "-r"]).exits(1).quietly();
    }
    files.diff(&["--format=html"]).exits(0).shows(note).lacks("No differences");
    files.diff(&[]).exits(0).quietly().prints("Common subdirectories: old/sub and new/sub\n");
    files
        .shell("mkdir {old,new}/{a,b,c}; lcsdiff --stat old new")
        .says("4 subdirectories were skipped (a, b, c, ...)");
}

#[test]
fn the_status_is_right_after_the_reader_has_left() {
    let files = Scratch::new();
    // More lines than a pipe holds.
    for number in 0..600 {
        files.write(format!("old/{number:0200}"), "a\n").write(format!("new/{number:0200}"), "a\n");
    }
    let script = "lcsdiff -rs old new | head -1; exit ${PIPESTATUS[0]}";
    files.shell(script).exits(0).quietly();
    files.write("old/last", "a\n").write("new/last", "b\n").shell(script).exits(1).quietly();
    files.shell("PAGER='head -1' lcsdiff -rs --paging=always old new").exits(1).quietly();
}
