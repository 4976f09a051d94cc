//! Tables, lock files and comments, as files and as the hunks of a patch.

use fastrand::Rng;

use crate::support::*;

/// Checks what a person sees by line and by word, of two files called `name` and of git's patch for them.
#[track_caller]
fn shows(name: &str, old: &str, new: &str, by_line: &str, by_word: &str) {
    let (files, paths) = (Scratch::new(), [format!("a/{name}"), format!("b/{name}")]);
    files.write(&paths[0], old).write(&paths[1], new);
    let patch = files.run("git", &["diff", "--no-index", &paths[0], &paths[1]], b"").exits(1).stdout;
    for (flags, expected) in
        [(["--readable", "--color=always"], by_line), (["--readable", "--words"], by_word)]
    {
        files.lcsdiff(&[&flags[..], &[&paths[0], &paths[1]]].concat()).exits(1).shows(expected);
        files.run(LCSDIFF, &flags, &patch).shows(expected);
    }
}

#[test]
fn a_table_is_compared_cell_with_cell() {
    shows(
        "t",
        "r1,0,0,1,0\n",
        "r1,0,1,0,0\n",
        "-r1,0,«0»,«1»,0\n+r1,0,«1»,«0»,0\n",
        "r1,0,[-0-]{+1+},[-1-]{+0+},0\n",
    );
    shows(
        "t",
        "c\t10\t20\nd\t1\t2\n",
        "c\t20\t30\ne\t1\t2\n",
        "+c\t«20»\t«30»\n+«e»\t1\t2\n",
        "c\t[-10-]{+20+}\t[-20-]{+30+}\n[-d-]{+e+}\t1\t2\n",
    );
}

#[test]
fn the_name_of_a_file_says_that_it_is_a_table() {
    let (old, new) = ("c, 10, 20, 30\n", "c, 20, 30, 40\n");
    shows("t.csv", old, new, "+c, «20», «30», «40»\n", "c, [-10-]{+20+}, [-20-]{+30+}, [-30-]{+40+}\n");
    shows("t.txt", old, new, "+c, 20, 30«, 40»\n", "c, [-10,-] 20, 30{+, 40+}\n");
}

#[test]
fn a_table_within_a_page_is_found() {
    let page =
        |row: &str| format!("# Support\n\nSee below.\n\n| OS | A | B |\n|---|---|---|\n| Linux | {row} |\n");
    let (old, new) = (page("yes | no"), page("no | yes"));
    shows("t.md", &old, &new, "+| Linux | «no» | «yes» |\n", "| Linux | [-yes-]{+no+} | [-no-]{+yes+} |\n");
}

#[test]
fn an_added_column_is_marked_in_every_row() {
    shows(
        "t.csv",
        "id,a,b\nx,0,0\ny,0,1\n",
        "id,n,a,b\nx,0,0,0\ny,0,0,1\n",
        "+id,«n,»a,b\n+x,«0,»0,0\n+y,«0,»0,1\n",
        "id,{+n,+}a,b\nx,{+0,+}0,0\ny,{+0,+}0,1\n",
    );
}

#[test]
fn a_lock_file_shows_which_packages_came_and_went() {
    let package = |name: &str, version: &str, sum: &str| {
        let source = "registry+https://example.org/the/index/of/all/packages";
        format!(
            "[[package]]\nname = \"{name}\"\nversion = \"{version}\"\nsource = \"{source}\"\nchecksum = \"{sum}\"\n"
        )
    };
    let (bee, dog) = (package("bee", "1.7.3", "b1"), package("dog", "2.1.0", "d1"));
    let (old, new) =
        (package("cat", "0.4.2", "c1") + "\n" + &dog, bee.clone() + "\n" + &package("cat", "0.5.0", "c2"));
    let each_line = |text: &str, open: &str, close: &str| -> String {
        text.lines().map(|line| format!("{open}{line}{close}\n")).collect()
    };
    let cat = "+\n [[package]]\n name = \"cat\"\n-version = \"0.«4.2»\"\n+version = \"0.«5.0»\"\n";
    let by_word = "\n[[package]]\nname = \"cat\"\nversion = \"0.[-4.2-]{+5.0+}\"\n";
    shows(
        "Cargo.lock",
        &old,
        &new,
        &(each_line(&bee, "+", "") + cat),
        &(each_line(&bee, "{+", "+}") + by_word),
    );
    shows("Cargo.lock", &old, &new, &each_line(&dog, "-", ""), &each_line(&dog, "[-", "-]"));
}

#[test]
fn the_markers_of_a_rewrapped_comment_are_not_marked() {
    for marker in ["#", "//", "    ///", "--", ";;", "%", "> >", " *"] {
        let with = |text: &str| text.replace('#', marker);
        let (old, new) = (with("# one two three\n# four five\n"), with("# one two\n# three four\n# five\n"));
        let by_line = with("-# one two three\n-# four five\n+# one two\n+# three four\n+# five\n");
        shows("t", &old, &new, &by_line, &format!("@@\n{new}"));
        let by_word = with("# one two\n# three [-four-]{+six+}\n# five\n");
        let by_line = with("-# one two three\n-# «four» five\n+# one two\n+# three «six»\n+# five\n");
        shows("t", &old, &new.replace("four", "six"), &by_line, &by_word);
    }
}

#[test]
fn commenting_code_out_or_in_is_marked() {
    let (live, dead) = ("# Start.\nopen()\nread()\n", "# Start.\n# open()\n# read()\n");
    shows("t", live, dead, "+«#» open()\n+«#» read()\n", "{+#+} open()\n{+#+} read()\n");
    shows("t", dead, live, "-«#» open()\n-«#» read()\n", "[-#-] open()\n[-#-] read()\n");
}

#[test]
fn another_marker_a_bullet_or_a_new_comment_line_is_marked() {
    shows("t", "# one two\n", "# one\n// two\n", "+«//» two\n", "{+//+} two\n");
    shows("t", "> one two\n", "> one\n> > two\n", "+«> >» two\n", "{+> >+} two\n");
    shows("t", "* one two\n", "* one\n* two\n", "+«*» two\n", "{+*+} two\n");
    shows("t", "# one\n", "# one\n# two\n", "+# two\n", "{+# two+}\n");
}

const PIECES: &[&[u8]] = &[
    b"a,0,1\n",
    b"b,1,1\r\n",
    b"c,,\"x,y\"\n",
    b"1,5,2\n",
    b"a\t0\t1\n",
    b",",
    b"\"",
    b"\r",
    b"\n",
    b"# one two\n",
    b"# two\n",
    b"[[p]]\nname = \"a\"\nv = 1\n",
    b"[[p]]\nname = \"b\"\nv = 2\nw = 3\n\n",
    b"c:\n  name: 1\n  v: 2\n",
    "é,\u{301},月\n".as_bytes(),
];

#[test]
fn ragged_tables_and_broken_records_still_give_a_true_diff() {
    let rules: [&[&str]; 5] = [&[], &["-w"], &["-B"], &["--ignore-line-endings"], &["--word-regex=[^,]+"]];
    for seed in 0..60 {
        let pieces = [&PIECES[..4], &PIECES[..9], &PIECES[8..14], PIECES][seed % 4];
        let (old, new) = versions(&mut Rng::with_seed(seed as u64), pieces, 80);
        let files = pair(&old, &new);
        files.patches(&["--readable"]);
        files.write("old.csv", old).write("new.csv", new);
        for unit in ["line", "word", "char"] {
            let rule = if unit == "word" { rules[seed % 5] } else { rules[seed % 5 % 4] };
            let args = [&["--by", unit, "old.csv", "new.csv"], rule].concat();
            let status = files.lcsdiff(&args).status;
            assert!(status < 2, "seed {seed}");
            files.lcsdiff(&[&args[..], &["--color=always"]].concat()).exits(status);
        }
    }
}
