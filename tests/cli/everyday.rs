//! Tables, lock files and comments as a person sees them. `src/align/readable/tests/` has the rules in detail.

use crate::support::*;

const COLOUR: &str = "--color=always";

#[test]
fn a_table_is_compared_by_cell_and_a_call_is_not() {
    let files = pair("r1,0,0,1,0\n", "r1,0,1,0,0\n");
    let cells = "-r1,0,«0»,«1»,0\n+r1,0,«1»,«0»,0\n";
    files.diff(&[COLOUR]).shows(cells);
    files.run(LCSDIFF, &[COLOUR], &files.diff(&[]).stdout).shows(cells);
    files.diff(&["--readable", "--words"]).shows("r1,0,[-0-]{+1+},[-1-]{+0+},0\n");
    pair("f(10,20,30)\n", "f(20,30,40)\n").diff(&[COLOUR]).shows("-f(«10,»20,30)\n+f(20,30«,40»)\n");
}

fn package(name: &str, version: &str) -> String {
    let mut rng = fastrand::Rng::with_seed(name.bytes().chain(version.bytes()).map(u64::from).sum());
    let checksum: String = (0..64).map(|_| rng.digit(16)).collect();
    format!(
        "[[package]]\nname = \"{name}\"\nversion = \"{version}\"\n\
         source = \"registry+https://github.com/rust-lang/crates.io-index\"\nchecksum = \"{checksum}\"\n\n"
    )
}

#[test]
fn a_removed_package_neither_becomes_nor_moves_to_an_added_one() {
    let old = package("cat", "0.4.2") + &package("dog", "2.1.0");
    let files = pair(old, package("bee", "1.7.3") + &package("cat", "0.5.0"));
    let flags = [COLOUR, "--theme=dark", "--readable"];
    for ran in [files.diff(&flags), files.run(LCSDIFF, &flags, &files.diff(&[]).stdout)] {
        ran.shows("+name = \"bee\"").shows(" name = \"cat\"").shows("-name = \"dog\"").lacks("moved");
    }
}

#[test]
fn a_record_that_keeps_its_name_may_move() {
    let others = ["bee", "cat", "elk"].map(|name| package(name, "1.0.0")).concat();
    let files = pair(package("dog", "2.1.0") + &others, others.clone() + &package("dog", "2.1.0"));
    files.diff(&[COLOUR, "--theme=dark"]).shows("moved to new:19");
}

#[test]
fn fields_may_move_between_records_that_stay() {
    let job =
        |name: &str, more: &str| format!("{name}:\n  image: {name}-image\n  stage: {name}-stage\n{more}");
    let fields = "  timeout_minutes: 45\n  retry_limit: 3\n  artifact_path: \"target/release/report\"\n";
    let middle = job("lint", "") + &job("audit", "");
    let files = pair(
        job("build", fields) + &middle + &job("ship", ""),
        job("build", "") + &middle + &job("ship", fields),
    );
    files.diff(&[COLOUR, "--theme=dark"]).shows("moved to new:");
}

#[test]
fn the_markers_of_a_rewrapped_comment_are_layout() {
    let files = pair("# one two three\n# four five\n", "# one two\n# three four five\n");
    files.diff(&[COLOUR]).shows("-# one two three\n-# four five\n+# one two\n+# three four five\n");
    files.diff(&["--readable", "--words"]).shows("\n# one two\n# three four five\n");
    files.diff(&[COLOUR, "--chars"]).shows("# one two‹↵›\n‹#› three‹↵› four five\n");
}

#[test]
fn commenting_code_out_is_a_change() {
    let files = pair("# run it\nstart(now)\n", "# run it\n# start(now)\n");
    files.diff(&[COLOUR]).shows("+«#» start(now)");
    files.diff(&["--readable", "--words"]).shows("{+#+} start(now)");
    files.diff(&[COLOUR, "--chars"]).shows("«# »start(now)");
}

#[test]
fn joining_code_to_a_comment_is_a_change_and_joining_a_comment_is_not() {
    let files = |old: &str, new: &str| pair(format!("{old}\nn=1\n"), format!("{new}\nn=2\n"));
    let (apart, joined) = ("# check first\nrun(x)", "# check first run(x)");
    files(apart, joined).diff(&[COLOUR]).shows("-# check first«↵»\n");
    files(joined, apart).diff(&[COLOUR]).shows("+# check first«↵»\n");
    files(apart, joined).diff(&[COLOUR, "--words"]).shows("# check first« »run(x)\n");
    for (old, new) in [(apart, joined), (joined, apart)] {
        files(old, new).diff(&["--words"]).says("white space");
    }
    let rewrapped = files("# check first\n# run(x)", joined);
    rewrapped.diff(&[COLOUR]).shows("-# check first\n");
    rewrapped.diff(&["--readable", "--words"]).shows("\n# check first run(x)\n").quietly();
}

#[test]
fn an_operator_that_starts_a_line_is_no_comment_marker() {
    for operator in ["%", "//"] {
        let files = pair(
            format!("x = (a\n  {operator} b\n  {operator} c)\n"),
            format!("x = (a\n  {operator} b c)\n"),
        );
        files.diff(&["--readable", "--words"]).shows(&format!("[-{operator}-]"));
        files.diff(&[COLOUR]).shows(&format!("«{operator}»"));
    }
}

#[test]
fn the_spans_of_a_minimal_diff_know_no_tables() {
    let files = pair("c,10,20,30\n", "c,20,30,40\n");
    files.diff(&["--format=json"]).shows(r#""spans":[[2,5]]"#);
    files.diff(&["--format=json", "--readable"]).shows(r#""spans":[[2,4],[5,7],[8,10]]"#);
}

#[test]
fn the_start_of_a_line_that_was_replaced_did_not_move() {
    let line = |blob: &str, run| format!("{{\"png\": \"{}\", \"run\":\"{run}\"}}\n", blob.repeat(200));
    let files = pair(line("QUJD/x+", "x"), line("RUZH+y/z", "y"));
    files.diff(&["--format=json", "--readable", "--color-moved"]).shows("spans").lacks("\"moved\"");
}
