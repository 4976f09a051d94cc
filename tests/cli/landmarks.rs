//! What tells a person where they are: banners, headings, and jumping between files.

use crate::pty::Terminal;
use crate::support::*;

/// The lines on a terminal that start with `start`, without their rules.
fn on_screen(files: &Scratch, script: &str, start: &str) -> Vec<String> {
    let screen = Terminal::run(files, &format!("export LCSDIFF_PAGER=cat LCSDIFF_THEME=plain; {script}"))
        .wait_for("status");
    let text = marked(&screen);
    text.lines()
        .filter_map(|line| line.strip_prefix(start))
        .map(|line| line.trim_end_matches(['━', '─', ' ']).into())
        .collect()
}

#[test]
fn each_file_of_a_tree_or_a_patch_starts_with_a_banner() {
    let files = Scratch::new();
    files
        .write("old/edited", "a\n")
        .write("new/edited", "b\n")
        .write("old/gone", "x\n")
        .write("new/added", "y\n");
    files
        .write("old/from", numbered(0..9))
        .write("new/to", numbered(0..10))
        .write("old/bin", "\0a")
        .write("new/bin", "\0b");
    files.shell("chmod +x new/edited").exits(0);
    let expected = ["added (added)", "bin (binary)", "edited (mode 100644 → 100755)", "gone (removed)"];
    let repository = "cp -r old work; cd work; git init -q; git add .; git -c user.name=T -c user.email=t@example.invalid \
        commit -qm first; rm *; cp ../new/* .; git add -A";
    files.shell(repository).exits(0);
    for script in [
        "lcsdiff -rN --find-renames old new",
        "lcsdiff -ry --find-renames old new",
        "cd work; git -c core.pager=lcsdiff diff --cached",
        "cd work; git -c core.pager='lcsdiff --words' diff --cached",
    ] {
        let mut banners = on_screen(&files, script, "━━ ");
        assert!(banners.pop().unwrap().starts_with("from → to (renamed, 9"), "{script}");
        assert_eq!(banners, expected, "{script}");
        assert!(on_screen(&files, script, "+++").is_empty());
    }
    let external = "cd work; GIT_EXTERNAL_DIFF=lcsdiff git -c core.pager='cat -u' diff --cached -- edited";
    assert_eq!(on_screen(&files, external, "━━ "), [expected[2]]);
    files.diff(&["-r", "--color=always"]).shows("+++ new/edited").lacks("━");
    files.diff(&["-r", "--color=always", "--theme=dark"]).shows("━━ edited");
    files.shell("diff -ru old new | lcsdiff --color=always --theme=dark").shows("+++ new/edited").lacks("━");
}

#[test]
fn a_hunk_names_the_function_or_section_that_it_is_in() {
    // The heading is marked with `@`, and the change is at `$`.
    for (name, text) in [
        (
            "a.rs",
            "impl A {\n    fn other() {}\n\n@    pub(crate) async fn run(\n        &self,\n    ) -> u8 {\n        if x {\n            $\n",
        ),
        (
            "a.py",
            "class A:\n@    def run(self):\n        \"\"\"\nText\n\"\"\"\n        with f(x) as y:\n            call(\n                $\n",
        ),
        (
            "a.rs",
            "impl A {\n@    fn run<R>(\n        r: R,\n    ) -> u8\n    where\n        R: Read,\n    {\n        $\n",
        ),
        ("a.rs", "@fn run<\n    R,\n>(r: R)\nwhere R: Read\n{\n    $\n"),
        ("a.rs", "@fn run() {\n    thread::spawn(move || {\n        Builder::new()\n            .name($)\n"),
        ("a.py", "class A:\n@    def run(\n        self,\n    ):  # a remark\n        $\n"),
        ("a.py", "@def run():\n    if (\n        a\n        and call(\n            $\n"),
        ("a.py", "@def run():\n    if function is None:\n        $\n"),
        ("a.js", "@function run() {\n\tswitch (typeof x) {\n\t\tcase \"function\":\n\t\t\t$\n"),
        (
            "A.java",
            "class A {\n@    void run(\n        int x\n    ) throws E\n    {\n        start(new Task() {\n            $\n",
        ),
        ("a.rs", "impl A {\n@    pub(in crate::a) fn run() {\n        $\n"),
        ("a.js", "@const run = options => {\n\tapply(options, {\n\t\t$\n"),
        ("a.js", "@function run() {\n\tget(\n\t\tname(\n\t\t\ta\n\t\t),\n\t\t{\n\t\t\t$\n"),
        ("a.py", "@class A(B):\n    def other(self):\n        pass\n\n    $\n"),
        ("a.c", "static int\n@run(void)\n{\n#if A\n\tfor (;;) {\n\t}\nout:\n\t$\n"),
        ("a.cpp", "namespace n {\n@const char *A::run(int x) const {\n  while (x) {\n    $\n"),
        ("a.js", "class A {\n@\tapply(compiler) {\n\t\titems.forEach((item) => {\n\t\t\tcall({\n\t\t\t\t$\n"),
        ("a.js", "class A {\n@\tapply(\n\t\ta,\n\t\tb\n\t) {\n\t\t$\n"),
        ("a.js", "@const run = (\n\ta\n) => {\n\t$\n"),
        ("a.c", "@INLINE(int) run(\n\tint a)\n{\n\teach(a) {\n\t\t$\n"),
        ("a.ts", "@export const run = async (x) => {\n  switch (x) {\n    case 1:\n      $\n"),
        (
            "A.java",
            "public class A {\n@    public static List<T> run(int x) throws E {\n        try {\n            $\n",
        ),
        ("a.go", "@func (a *A) Run() error {\n\tif err := f(); err != nil {\n\t\t$\n"),
        ("a.rb", "module M\n@  def run\n    items.each do |item|\n      $\n"),
        ("a.sh", "@run() {\n  if true; then\n    $\n"),
        ("a.md", "# Top\n\n@## Install\n\n```sh\n# a comment\n```\n\n$\n"),
        ("a.rst", "Top\n===\n\n@Install\n-------\n\n$\n"),
        ("a.toml", "[package]\n\n@[dependencies]\na = 1\n$\n"),
        ("a.rs", "fn other() {\n}\n\n$\n"),
    ] {
        let heading = text.lines().find_map(|line| line.strip_prefix('@')).unwrap_or_default().trim();
        let files = Scratch::new();
        for (side, word) in [("old", "one"), ("new", "two")] {
            files.write(format!("{side}/{name}"), text.replace('@', "").replace('$', word));
        }
        let ran = files.diff(&["-U1", "--color=always", "--theme=dark", "--syntax=none"]);
        let text = marked(&ran.text());
        assert_eq!(text.lines().nth(1).unwrap().rsplit("@@").next().unwrap().trim(), heading, "{text}");
    }
}

#[test]
fn columns_and_html_have_headings_and_a_pipe_has_none() {
    let text =
        |word| format!("class A:\n    def run(self):\n{}        {word}\n", "        step()\n".repeat(5));
    let files = pair(text("one"), text("two"));
    assert_eq!(on_screen(&files, "lcsdiff -y old new", "@@ -5,4 +5,4 @@ "), ["def run(self):"]);
    files.diff(&["--format=html"]).shows("@@ def run(self):");
    files.diff(&["--color=always"]).shows("@@ -5,4 +5,4 @@\n").lacks("def run");
}

fn tree_of_long_files() -> Scratch {
    let files = Scratch::new();
    for name in ["a", "b", "c"] {
        files
            .write(format!("old/{name}"), "")
            .write(format!("new/{name}"), format!("top of {name}\n{}", numbered(0..60)));
    }
    files
}

#[test]
fn n_goes_to_the_next_file_and_the_history_stays_the_users() {
    let files = tree_of_long_files();
    let history = ".less-history-file:\n.search\n\"mine\n";
    files.write(".lesshst", history);
    let mut terminal = Terminal::run(&files, "TMPDIR=$PWD/old lcsdiff -r old new");
    terminal.wait_for("top of a");
    for (key, top) in [("n", "top of b"), ("n", "top of c"), ("N", "top of b")] {
        terminal.forget();
        terminal.press(key);
        terminal.wait_for(top);
    }
    terminal.press("q");
    terminal.wait_for("status 1.");
    files.shell("grep '^\"' .lesshst").prints("\"mine\n");
    files.shell("ls old").prints("a\nb\nc\n");

    let mut terminal = Terminal::run(&files, "lcsdiff -r old new");
    terminal.wait_for("top of a");
    terminal.press("/op of c\n");
    terminal.wait_for("op of c»");
    terminal.press("q");
    terminal.wait_for("status 1.");
    files.shell("grep '^\"' .lesshst").prints("\"mine\n\"op of c\n");
}

#[test]
fn the_rule_is_put_in_its_column_after_a_sign_of_doubtful_width() {
    let files = pair("❤️ 1️⃣ 👍🏽 a\u{ad}b\nplain\n", "x\ny\n");
    let screen = Terminal::run(&files, "lcsdiff -y --paging never old new").wait_for("status");
    assert_eq!(screen.matches("\x1b[30G").count(), 1, "{screen:?}");
    // The spaces alone suit a terminal that adds up the characters, as tmux does.
    let padded = format!("b{} │", " ".repeat(29 - 3 - 19));
    files.diff(&["-y", "-W60", "--color=always"]).shows(&padded).escapes_only_colours();
}
