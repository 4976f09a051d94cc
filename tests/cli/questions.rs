//! Questions about the LCS itself, and FASTA.

use fastrand::Rng;
use serde_json::json;

use crate::support::*;

fn ask(question: &str, strings: &[&str]) -> Ran {
    Scratch::new().lcsdiff(&[&["--strings"], &question.split(' ').collect::<Vec<_>>()[..], strings].concat())
}

#[test]
fn known_answers_hold() {
    for (strings, all) in [
        (["ABCBX", "ABDCAB"], &["ABCB"][..]),
        (["ABCBX", "KLMK"], &[""]),
        (["Hello World", "Bonjour le monde"], &["oorld"]),
        (["ABCBDAB", "BDCABA"], &["BCAB", "BCBA", "BDAB"]),
        (["XMJYAUZ", "MZJAWXU"], &["MJAU"]),
        (["ABCD", "BAD"], &["AD", "BD"]),
        (["DCBA", "CDA"], &["CA", "DA"]),
        (["ABCDEFG", "BCDGK"], &["BCDG"]),
    ] {
        ask("--length", &strings).exits(0).prints(&format!("{}\n", all[0].len()));
        ask("--all-lcs", &strings).exits(0).prints(&(all.join("\n") + "\n"));
        ask("--count-lcs", &strings).prints(&format!("{}\n", all.len()));
        let one = ask("--lcs", &strings).text();
        assert!(all.contains(&one.trim_end_matches('\n')));
        assert!(ask("--table", &strings).exits(0).text().ends_with(&format!("\n\n{one}")));
    }
}

#[test]
fn three_sequences_are_not_folded_pairwise() {
    ask("--lcs", &["AAABB", "BBAAA", "BB"]).prints("BB\n");
    ask("--length", &["AAABB", "BBAAA", "BB"]).prints("2\n");
    ask("--table", &["A", "B", "C"]).exits(2).says("exactly two");
}

#[test]
fn similarity_runs_from_zero_to_one() {
    ask("--similarity", &["", ""]).prints("1\n");
    ask("--similarity", &["abcd", "abcx"]).prints("0.75\n");
    ask("--similarity -i", &["a", "B"]).exits(0).prints("0\n");
}

#[test]
fn the_table_shows_its_path() {
    ask("--table", &["ABCBX", "ABDCAB"]).prints(concat!(
        "      A  B  D  C  A  B\n",
        "   0  0  0  0  0  0  0\n",
        "A  0 ↖1  1  1  1  1  1\n",
        "B  0  1 ↖2 ←2  2  2  2\n",
        "C  0  1  2  2 ↖3 ←3  3\n",
        "B  0  1  2  2  3  3 ↖4\n",
        "X  0  1  2  2  3  3 ↑4\n",
        "\nABCB\n",
    ));
    ask("--table", &[&"a".repeat(2000), &"b".repeat(2000)]).exits(2).says("the limit is 1048576");
}

#[test]
fn a_list_stops_at_its_limit_and_gives_the_total() {
    let files = pair(numbered(0..200), numbered((0..200).map(|number| number ^ 1)));
    let ran = files
        .diff(&["--all-lcs", "--limit", "2"])
        .exits(0)
        .says("stopped after 2 of 1267650600228229401496703205376");
    assert_eq!(ran.json().iter().map(|lines| &lines[99]).collect::<Vec<_>>(), ["line 198", "line 199"]);
    files.shell("lcsdiff --all-lcs --limit 0 old new | head -1 | wc -l | tr -d ' '").prints("1\n");
}

#[test]
fn questions_follow_the_unit_and_the_ignore_rules() {
    ask("--lcs --words -i", &["The big dog", "the dog"]).prints("The dog\n");
    pair("a\n\n# x\nb\n", "a\n\n# x\nc\n").diff(&["--length", "-B", "-I^#"]).prints("1\n");
    pair("1.0\n2\n", "1.05\n3\n").diff(&["--lcs", "--abs-tol=0.1"]).prints("1.0\n");
}

#[test]
fn each_question_has_a_json_answer() {
    let answer = |question: &str| ask(&format!("{question} --format=json"), &["ABCD", "BAD"]).json();
    assert_eq!(answer("--length"), [json!({"version": 1, "unit": "char", "length": 2})]);
    assert_eq!(answer("--similarity")[0]["similarity"], 4.0 / 7.0);
    assert_eq!(answer("--count-lcs")[0]["count"], "2");
    assert_eq!(answer("--all-lcs")[1]["tokens"], json!(["B", "D"]));
    assert_eq!(answer("--table")[0]["table"][4], json!([0, 1, 1, 2]));
    assert_eq!(answer("--table")[0]["lcs"], answer("--lcs")[0]["lcs"]);
}

#[test]
fn fasta_is_compared_by_residue() {
    let files = pair(">one\nACGTAC\r\n\r\ngtacgt\n", ">two\nacgtacgtacgt");
    files.diff(&["--fasta"]).exits(0).shows("identity: 12/12 (100.00%)");
    files.write("both", ">a\nAAAAAAAAAAAAAAACGTTT\n>b\nAAAAAAAAAAAAAAAGGTTTC\n");
    files.lcsdiff(&["--fasta", "both"]).exits(1).prints(concat!(
        "--- a\n+++ b\n\n",
        "old  6 AAAAAAAAAACGTTT- 20\n",
        "       |||||||||| |||| \n",
        "new  6 AAAAAAAAAAGGTTTC 21\n",
        "\nidentity: 19/21 (90.47%)\n",
    ));
    files.lcsdiff(&["--fasta", "--length", "old", "both"]).prints("5\n");
    files.lcsdiff(&["--fasta", "old", "both"]).exits(2).says("exactly two records");
}

#[test]
fn what_is_not_fasta_is_refused_by_line() {
    pair("\nACGT\n", ">a\n").diff(&["--fasta"]).exits(2).says("old: line 2: not FASTA");
    pair(">a\nAC\r\nA{C\n", ">a\n").diff(&["--fasta"]).exits(2).says("old: line 3: not FASTA: '{'");
}

#[test]
fn eight_near_copies_keep_what_none_of_them_lost() {
    let (files, rng) = (Scratch::new(), &mut Rng::with_seed(1));
    let mut lost = [false; 1000];
    let names: Vec<String> = (0..8).map(|copy| copy.to_string()).collect();
    for name in &names {
        let kept = (0..1000).filter(|&line| {
            let keep = rng.u8(..50) > 0;
            lost[line] |= !keep;
            keep
        });
        files.write(name, numbered(kept));
    }
    let args: Vec<&str> = names.iter().map(String::as_str).chain(["--lcs"]).collect();
    files.lcsdiff(&args).prints(&numbered((0..1000).filter(|&line| !lost[line])));
}

#[test]
fn alignment_gaps_are_not_residues() {
    pair(">a\nAC--G.T\n", ">b\nA-CGT\n").diff(&["--fasta"]).exits(0).shows("identity: 4/4");
    pair(">a\nA----\n", ">b\nC----\n").diff(&["--fasta", "--length"]).prints("0\n");
}

#[test]
fn gzip_and_fastq_are_refused_with_a_way_out_that_works() {
    let files = pair(">r\nACGT\n>s\nGT\n", "@r\nACGT\n+\n@III\n@s\nGT\n+\nII\n");
    files.shell("gzip old").exits(0);
    for (name, kind) in [("old.gz", "gzip"), ("new", "FASTQ")] {
        let refusal = files.lcsdiff(&["--fasta", name]).exits(2).says(name).says(kind).stderr;
        let way_out = &refusal[refusal.find("<(").unwrap()..=refusal.rfind(')').unwrap()];
        files.shell(&format!("lcsdiff --fasta --lcs {}", way_out.replace("FILE", name))).prints("GT\n");
    }
}

#[test]
fn a_question_by_word_says_when_a_file_is_binary() {
    let files = pair("\0\x01 a", "\0\x01\ta");
    files.diff(&["--words", "--similarity"]).exits(0).says("old is binary").says("--by byte");
    files.diff(&["--by=byte", "--length"]).prints("3\n").quietly();
    files.diff(&["--words", "--length", "-a"]).prints("3\n").quietly();
}

#[test]
fn a_hopeless_search_of_many_sequences_says_how_to_try_anyway() {
    let mut rng = fastrand::Rng::with_seed(1);
    let mut sequence = |_| (0..300).map(|_| rng.char('a'..='d')).collect::<String>();
    let sequences: Vec<String> = (0..10).map(&mut sequence).collect();
    let args: Vec<&str> =
        ["--strings", "--length"].into_iter().chain(sequences.iter().map(String::as_str)).collect();
    Scratch::new().lcsdiff(&args).exits(2).says("on course to pass the limit").says("-d tries");
}
