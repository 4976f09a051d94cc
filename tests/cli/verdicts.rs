//! Seeded properties of the verdict: every way of asking gives the same one, and a tolerance only adds matches.

use std::thread;

use fastrand::Rng;

use crate::support::*;

/// Every format and view, by line.
const VIEWS: &[&str] = &[
    "-u",
    "-U0",
    "-c",
    "--normal",
    "-n",
    "-y",
    "-q",
    "-d",
    "-DX",
    "--readable",
    "--readable -y",
    "--readable --stat",
    "--readable -q",
    "--color=always",
    "--color=always -d",
    "--color=always -y",
    "--color=always --color-moved",
    "--stat",
    "--numstat",
    "--format=json",
    "--format=json --readable",
    "--format=html",
    "--max-lines=1",
];

/// The views of a diff by word or character.
const INLINE_VIEWS: &[&str] = &[
    "-d",
    "--readable",
    "--color=always",
    "--color=always -d",
    "-q",
    "--stat",
    "--format=json",
    "--format=json --readable",
    "--format=html",
];

/// Each option, with pieces of text that it makes equal.
const RULES: &[(&str, &[&str])] = &[
    ("", &["a"]),
    ("-i", &["école", "ÉCOLE"]),
    ("-w", &[" ", "\t ", "  "]),
    ("-b", &[" ", "\t", "  "]),
    ("-Z", &["\n", " \n", "\t\n"]),
    ("-E", &["\n\tx", "\n        x"]),
    ("--strip-trailing-cr", &["\n", "\r\n"]),
    ("--ignore-line-endings", &["\n", "\r\n"]),
    ("--ignore-encoding", &[" é ", " e\u{301} "]),
    ("--strip-ansi", &["\x1b[31m", "\x1b[0m", ""]),
    ("--mask=#[0-9]+;", &["#1;", "#22;"]),
    ("--mask-preset=duration", &[" 12ms ", " 1.5 s "]),
    ("--abs-tol=0.1", &[" 1.0 ", " 1.08 ", " 1.16 "]),
    ("--rel-tol=0.01 -i -b", &[" x 100 ", " X  100.5 "]),
    ("-B", &["\n\n", "\n\n\n"]),
    ("-I^#", &["\n#a\n", "\n#b\n"]),
];

const PIECES: &[&str] = &["a", "b", "word", "月", " ", " ", "\n", "\n", "\n", "{", "}", "7", "-", ","];

fn words(flags: &str) -> Vec<&str> {
    flags.split_whitespace().collect()
}

/// Two texts that differ in how they spell `alike`, and perhaps by one edit.
fn spellings(rng: &mut Rng, alike: &[&str], edit: bool) -> (String, String) {
    let (mut old, mut new) = (Vec::new(), Vec::new());
    for _ in 0..rng.usize(4..30) {
        let piece = rng.choice(PIECES).filter(|_| rng.u8(..4) > 0);
        old.push(*piece.or(rng.choice(alike)).unwrap());
        new.push(*piece.or(rng.choice(alike)).unwrap());
    }
    if edit {
        new.insert(rng.usize(..new.len()), rng.choice(PIECES).unwrap());
    }
    (old.concat() + "\n", new.concat() + "\n")
}

/// Checks that each view has the status of the plain diff, and shows why if that is 1.
fn verdict_of_views(files: &Scratch, flags: &str, views: &[&str], case: &str) -> i32 {
    let status = files.diff(&words(flags)).status;
    for view in views {
        let ran = files.diff(&words(&format!("{flags} {view}")));
        assert_eq!(ran.status, status, "{flags} {view} on {case}: {}", ran.stderr);
        assert!(status == 0 || !ran.stdout.is_empty() || !ran.stderr.is_empty(), "{flags} {view} on {case}");
    }
    status
}

/// Checks the questions against the counts of a diff, and returns whether any token changed.
fn tokens_differ(files: &Scratch, flags: &str, case: &str) -> bool {
    let json =
        |question: &str| files.diff(&words(&format!("{flags} --format=json {question}"))).json().remove(0);
    let diff = json("");
    let [kept, removed, added] = ["kept", "removed", "added"].map(|field| diff[field].as_u64().unwrap());
    let readable = json("--readable");
    for field in ["status", "kept", "removed", "added"] {
        assert_eq!(readable[field], diff[field], "{field} with --readable {flags} on {case}");
    }
    assert_eq!(json("--length")["length"], kept, "{flags} on {case}");
    assert_eq!(json("--lcs")["length"], kept, "{flags} on {case}");
    assert_eq!(json("--similarity")["similarity"] == 1.0, removed + added == 0, "{flags} on {case}");
    removed + added > 0
}

/// Shares the seeds among the cores, as these tests spend their time starting thousands of processes.
fn for_seeds<T: Send>(count: u64, check: impl Fn(u64) -> T + Sync) -> Vec<T> {
    let (cores, check) = (thread::available_parallelism().map_or(1, usize::from), &check);
    thread::scope(|scope| {
        let share = |first| scope.spawn(move || Vec::from_iter((first..count).step_by(cores).map(check)));
        let shares: Vec<_> = (0..cores as u64).map(share).collect();
        shares.into_iter().flat_map(|share| share.join().unwrap()).collect()
    })
}

#[test]
fn every_format_view_unit_and_question_gives_one_verdict() {
    let statuses = for_seeds(4 * RULES.len() as u64, |seed| {
        let (flags, alike) = RULES[seed as usize % RULES.len()];
        let rng = &mut Rng::with_seed(seed);
        let (old, new) = spellings(rng, alike, seed as usize / RULES.len() % 2 == 1);
        let (files, case) = (pair(&old, &new), format!("{old:?} and {new:?}"));
        let status = verdict_of_views(&files, flags, VIEWS, &case);
        // These two drop their lines before a question, and only whole changes from a diff.
        let drops_lines = flags.starts_with("-B") || flags.starts_with("-I");
        if !drops_lines {
            assert_eq!(tokens_differ(&files, flags, &case), status == 1, "{flags} on {case}");
        }
        for unit in ["--words", "--chars"] {
            let flags = format!("{flags} {unit}");
            let inline = verdict_of_views(&files, &flags, INLINE_VIEWS, &case);
            // Under `-w` the units part a text differently: `a b` is `ab` only by line or character.
            assert!(inline == status || flags.starts_with("-w") || drops_lines, "{flags} on {case}");
            assert!(drops_lines || !tokens_differ(&files, &flags, &case) || inline == 1, "{flags} on {case}");
        }
        status
    });
    let seen = [0, 1].map(|wanted| statuses.iter().filter(|&&status| status == wanted).count());
    assert!(seen.iter().all(|&count| count >= RULES.len()), "{seen:?}");
}

#[test]
fn without_options_every_view_of_awkward_bytes_differs_as_the_bytes_do() {
    for_seeds(25, |seed| {
        let (old, new) = versions(&mut Rng::with_seed(seed), AWKWARD, 12);
        let (files, case) = (pair(&old, &new), format!("{} and {}", old.escape_ascii(), new.escape_ascii()));
        for (unit, views) in [("", VIEWS), ("--words", INLINE_VIEWS), ("--chars", INLINE_VIEWS)] {
            assert_eq!(
                verdict_of_views(&files, unit, views, &case),
                i32::from(old != new),
                "{unit} on {case}"
            );
        }
    });
}

fn edits(files: &Scratch, flags: &str) -> u64 {
    let diff = files.diff(&words(&format!("{flags} -q --format=json"))).json().remove(0);
    assert_eq!(diff["minimal"], true);
    diff["removed"].as_u64().unwrap() + diff["added"].as_u64().unwrap()
}

#[test]
fn a_tolerance_never_lengthens_a_diff() {
    // The other rules make some of these equal, though their numbers are not.
    let lines = [
        "1 2",
        "12",
        "3fa",
        "3FA",
        "1.5",
        "1.55",
        "x;1,5",
        "x; 1, 5",
        "1\tx",
        "1       x",
        "nan",
        "1e-6000",
        "-1",
        "#1,2",
    ];
    let lines = lines.map(|line| format!("{line}\n"));
    let pieces = lines.each_ref().map(|line| line.as_bytes());
    let mut shortened = 0;
    for seed in 0..90 {
        let rng = &mut Rng::with_seed(seed);
        let most = [8, 80, 1500][rng.usize(..3)];
        let (old, new) = versions(rng, &pieces, most);
        let files = pair(old, new);
        let rules = rng.choice(["", "-w", "-i", "-E", "-iw", "--mask=#."]).unwrap();
        let tolerance =
            rng.choice(["--abs-tol=0", "--abs-tol=0.1", "--rel-tol=0.5", "--rel-tol=1.5"]).unwrap();
        let (with, without) = (edits(&files, &format!("{rules} {tolerance}")), edits(&files, rules));
        assert!(with <= without, "seed {seed}: {with} edits against {without}");
        shortened += usize::from(with < without);
    }
    assert!(shortened > 10);
}

#[test]
fn a_tolerance_keeps_what_the_plain_table_keeps() {
    for seed in 0..60 {
        let rng = &mut Rng::with_seed(seed);
        // In hundredths, so that the test's own arithmetic is exact.
        let (absolute, relative) =
            (rng.choice([0, 1, 7, 60]).unwrap(), rng.choice([0, 0, 10, 100, 150, 200]).unwrap());
        let (spread, width) = (rng.choice([3, 40, 900i64]).unwrap(), rng.usize(1..5));
        let mut table = || -> Vec<Vec<i64>> {
            let row = |rng: &mut Rng| {
                (0..rng.usize(width - 1..=width)).map(|_| rng.i64(-spread..=spread)).collect()
            };
            (0..rng.usize(..700)).map(|_| row(rng)).collect()
        };
        let (old, new) = (table(), table());
        let near = |(a, b): (&i64, &i64)| {
            (a - b).abs() <= absolute || (a - b).abs() * 100 <= relative * a.abs().max(b.abs())
        };
        let mut lengths = vec![0; new.len() + 1];
        for row in &old {
            let above = lengths.clone();
            for (at, column) in new.iter().enumerate() {
                let matches = row.len() == column.len() && row.iter().zip(column).all(near);
                lengths[at + 1] = (above[at] + u64::from(matches)).max(above[at + 1]).max(lengths[at]);
            }
        }
        let mut text = |table: &[Vec<i64>]| {
            let mut spell = |number: &i64| match rng.u8(..3) {
                0 => format!("{number}e-2 "),
                1 => format!("{:.2} ", *number as f64 / 100.0),
                _ => format!("{number}.00000000000000000000e-2 "),
            };
            table.iter().map(|row| row.iter().map(&mut spell).collect::<String>() + "\n").collect::<String>()
        };
        let found =
            edits(&pair(text(&old), text(&new)), &format!("--abs-tol={absolute}e-2 --rel-tol={relative}e-2"));
        assert_eq!(found, (old.len() + new.len()) as u64 - 2 * lengths[new.len()], "seed {seed}");
    }
}
