//! How the records of lock files are paired.

use super::{lines, words};

/// Each format takes a name and a version.
const FORMATS: [&str; 5] = [
    "[[package]]\nname = \"NAME\"\nversion = \"VERSION\"\nsource = \"registry+https://example.org/index\"\n\
     checksum = \"HASH\"\n\n",
    "  \"node_modules/NAME\": {\n    \"version\": \"VERSION\",\n    \
     \"resolved\": \"https://example.org/NAME/-/NAME-VERSION.tgz\",\n    \"integrity\": \"sha512-HASH\",\n    \
     \"engines\": {\n      \"node\": \">=8\"\n    }\n  },\n",
    "NAME@^VERSION:\n  version \"VERSION\"\n  resolved \"https://example.org/NAME/-/NAME-VERSION.tgz\"\n  \
     integrity sha512-HASH\n\n",
    "- name: NAME\n  version: VERSION\n  repository: https://example.org/charts\n  digest: HASH\n",
    "<dependency>\n  <id>NAME</id>\n  <version>VERSION</version>\n  <sum>HASH</sum>\n</dependency>\n",
];

fn record(format: &str, name: &str, version: u32) -> String {
    let mut rng = fastrand::Rng::with_seed(u64::from(version));
    let hash: String = (0..64).map(|_| rng.digit(16)).collect();
    format.replace("NAME", name).replace("VERSION", &version.to_string()).replace("HASH", &hash)
}

/// Marks a record's changed lines.
fn updated(format: &str, name: &str, version: u32) -> String {
    let mark = |line: &str| match line.contains("VERSION") || line.contains("HASH") {
        true => format!("«{line}»"),
        false => line.into(),
    };
    record(&format.split_inclusive('\n').map(mark).collect::<String>(), name, version)
}

#[track_caller]
fn check(old: &[String], new: &[String]) {
    lines(&old.concat().replace("»«", ""), &new.concat().replace("»«", ""));
}

#[test]
fn records_are_paired_by_name_however_many_come_and_go() {
    for format in FORMATS {
        let whole = |name, version| format!("«{}»", record(format, name, version));
        let [first, last] = [record(format, "aaa", 10), record(format, "zzz", 11)];
        check(
            &[first.clone(), updated(format, "cat", 1), whole("dog", 2), whole("eel", 3), last.clone()],
            &[first, whole("ant", 4), whole("bee", 5), updated(format, "cat", 6), last],
        );
    }
}

#[test]
fn a_record_does_not_become_another() {
    for format in FORMATS {
        let [old, new] = [record(format, "dog", 1), record(format, "eel", 2)];
        check(&[format!("«{old}»")], &[format!("«{new}»")]);
    }
}

#[test]
fn a_record_may_be_renamed_if_little_else_changes() {
    words(
        "- name: «dog»\n  age: «1»\n  kind: pet\n  legs: 4\n",
        "- name: «eel»\n  age: «2»\n  kind: pet\n  legs: 4\n",
    );
    words(
        "«- name: dog\n  age: 1\n  kind: pet\n  legs: 4»\n",
        "«- name: eel\n  age: 2\n  kind: pet\n  legs: 0»\n",
    );
}

#[test]
fn quotes_do_not_change_a_name() {
    words(
        "- name: dog\n  age: «1»\n  size: «2»\n  legs: «3»\n",
        "- name: «\"»dog«\"»\n  age: «4»\n  size: «5»\n  legs: «6»\n",
    );
}

#[test]
fn of_two_records_with_one_name_the_more_alike_is_paired() {
    let format = |needs: &str| FORMATS[0].replace("\n\n", &format!("\nneeds = \"{needs}\"\n\n"));
    let (first, second) = (format("red"), format("blue"));
    let gone = |format| format!("«{}»", record(format, "cat", 1));
    check(&[gone(&first), updated(&second, "cat", 2)], &[updated(&second, "cat", 3)]);
    check(&[updated(&first, "cat", 2), gone(&second)], &[updated(&first, "cat", 3)]);
}

#[test]
fn code_is_no_record() {
    words(
        "if «dog»:\n  age = «1»\n  size = «2»\n  legs = «3»\n",
        "if «eel»:\n  age = «4»\n  size = «5»\n  legs = «6»\n",
    );
    words(
        "«dog»:\n  age = f(«1»)\n  size = «2»\n  legs = «3»\n",
        "«eel»:\n  age = f(«4»)\n  size = «5»\n  legs = «6»\n",
    );
}
