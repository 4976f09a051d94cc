//! `--ignore-key`, and `--ignore-order` and masks with `--parse`, each beside a model on `serde_json`'s values.

use fastrand::Rng;
use serde_json::{Value, json};

use crate::parse::{agrees_with_names, parsed, shuffled};
use crate::support::*;

const KEYS: [&str; 4] = ["a", "b", "c d", "0"];

/// There are few keys and scalars, so that duplicates and near misses are common.
fn value(rng: &mut Rng, depth: usize) -> Value {
    match rng.usize(..if depth == 0 { 2 } else { 8 }) {
        0 => json!(rng.u8(..3)),
        1 => json!(format!("id-{}", rng.u8(..3))),
        2..5 => (0..rng.usize(..4)).map(|_| value(rng, depth - 1)).collect(),
        _ => (0..rng.usize(..5)).map(|_| (KEYS[rng.usize(..4)], value(rng, depth - 1))).collect(),
    }
}

fn children(value: &mut Value) -> Vec<&mut Value> {
    match value {
        Value::Array(items) => items.iter_mut().collect(),
        Value::Object(members) => members.values_mut().collect(),
        _ => Vec::new(),
    }
}

/// Replaces, removes, adds or repeats one value, or exchanges two values between neighbouring containers.
fn change(target: &mut Value, rng: &mut Rng) {
    match (rng.usize(..8), &mut *target) {
        (0, Value::Array(items)) => drop(items.pop()),
        (1, Value::Array(items)) => items.extend(items.first().cloned()),
        (0, Value::Object(members)) => drop(members.remove(KEYS[rng.usize(..4)])),
        (1, Value::Object(members)) => drop(members.insert(KEYS[rng.usize(..4)].into(), value(rng, 1))),
        (2, _) => {
            let mut cousins = children(target).into_iter().filter_map(|child| children(child).pop());
            if let (Some(first), Some(second)) = (cousins.next(), cousins.next()) {
                std::mem::swap(first, second);
            }
        }
        _ => match rng.choice(children(target)) {
            Some(child) => change(child, rng),
            None => *target = value(rng, 1),
        },
    }
}

fn shuffle(value: &mut Value, rng: &mut Rng) {
    children(value).into_iter().for_each(|child| shuffle(child, rng));
    value.as_array_mut().into_iter().for_each(|items| rng.shuffle(items));
}

fn sort(value: &mut Value) {
    children(value).into_iter().for_each(sort);
    value.as_array_mut().into_iter().for_each(|items| items.sort_by_key(Value::to_string));
}

fn mask(value: &mut Value) {
    children(value).into_iter().for_each(mask);
    if value.is_string() {
        *value = json!("masked");
    }
}

#[derive(Clone, Copy)]
enum Step {
    Key(&'static str),
    Index(usize),
    AnyElement,
    AnyDepth,
}

fn random_path(rng: &mut Rng, may_index: bool) -> Vec<Step> {
    let mut steps = Vec::new();
    for _ in 0..rng.usize(1..3) {
        steps.extend(rng.bool().then_some(Step::AnyDepth));
        steps.push(match rng.usize(..5) {
            0 => Step::AnyElement,
            1 if may_index => Step::Index(rng.usize(..2)),
            _ => Step::Key(KEYS[rng.usize(..4)]),
        });
    }
    steps
}

fn flag(path: &[Step]) -> String {
    let text = String::from_iter(path.iter().map(|step| match step {
        Step::Key(key @ ("a" | "b")) => format!(".{key}"),
        Step::Key(key) => format!("[\"{key}\"]"),
        Step::Index(index) => format!("[{index}]"),
        Step::AnyElement => "[]".into(),
        Step::AnyDepth => "..".into(),
    }));
    format!("--ignore-key={}{}", if text.starts_with('.') { "" } else { "." }, text.replace("...", ".."))
}

/// Whether a path selects the value at `place`, which is a list of keys and indexes.
fn selects(path: &[Step], place: &[Value]) -> bool {
    match (path, place) {
        ([], _) | (_, []) => path.is_empty() && place.is_empty(),
        ([Step::AnyDepth, rest @ ..], [_, deeper @ ..]) => selects(rest, place) || selects(path, deeper),
        ([Step::Key(key), rest @ ..], [first, deeper @ ..]) => first == key && selects(rest, deeper),
        ([Step::Index(index), rest @ ..], [first, deeper @ ..]) => first == index && selects(rest, deeper),
        ([Step::AnyElement, rest @ ..], [first, deeper @ ..]) => first.is_number() && selects(rest, deeper),
    }
}

/// Returns `None` if the value itself is ignored. An array's other elements keep their indexes.
fn without(value: &Value, paths: &[Vec<Step>], place: &[Value]) -> Option<Value> {
    let within = |step: Value, child| without(child, paths, &[place, &[step]].concat());
    Some(match value {
        _ if paths.iter().any(|path| selects(path, place)) => return None,
        Value::Array(items) => {
            let mut kept = Vec::from_iter(items.iter().enumerate().map(|(at, item)| within(json!(at), item)));
            while kept.pop_if(|last| last.is_none()).is_some() {}
            json!(kept)
        }
        Value::Object(members) => {
            members.iter().filter_map(|(key, item)| Some((key, within(json!(key), item)?))).collect()
        }
        _ => value.clone(),
    })
}

fn write_pair(files: &Scratch, number: usize, is_same: bool, [old, new]: [String; 2]) {
    let name = format!("{}-{number}.json", if is_same { "same" } else { "different" });
    files.write(format!("old/{name}"), old).write(format!("new/{name}"), new);
}

#[test]
fn ignored_keys_agree_with_a_model() {
    let mut rng = Rng::with_seed(1);
    let mut hidden = 0;
    for _ in 0..60 {
        let paths = Vec::from_iter((0..rng.usize(1..4)).map(|_| random_path(&mut rng, true)));
        let files = Scratch::new();
        for number in 0..60 {
            let old = value(&mut rng, 4);
            let mut new = old.clone();
            change(&mut new, &mut rng);
            let is_same = without(&old, &paths, &[]) == without(&new, &paths, &[]);
            hidden += usize::from(is_same && old != new);
            write_pair(&files, number, is_same, [&old, &new].map(|value| shuffled(value, &mut rng)));
        }
        let flags = Vec::from_iter(paths.iter().map(|path| flag(path)).chain(["--parse=json".into()]));
        agrees_with_names(&files, &Vec::from_iter(flags.iter().map(String::as_str)), 1);
    }
    assert!(hidden > 300, "only {hidden} changes were in ignored values");
}

#[test]
fn ignored_order_agrees_with_a_model_after_keys_and_masks() {
    let mut rng = Rng::with_seed(2);
    for round in 0..30 {
        // The records always form an array, so that a path's first brackets select among them.
        let paths = Vec::from_iter(
            (0..round % 3).map(|_| [vec![Step::AnyElement], random_path(&mut rng, false)].concat()),
        );
        let is_masked = round % 2 == 1;
        let model = |records: &Value| {
            let mut records = without(records, &paths, &[]).unwrap();
            if is_masked {
                mask(&mut records);
            }
            sort(&mut records);
            records
        };
        let files = Scratch::new();
        for number in 0..100 {
            let old: Value = (0..rng.usize(3..6)).map(|_| value(&mut rng, 3)).collect();
            let mut new = old.clone();
            (0..rng.usize(..3)).for_each(|_| change(&mut new, &mut rng));
            shuffle(&mut new, &mut rng);
            let is_same = model(&old) == model(&new);
            let lines = |mut records| children(&mut records).iter().map(|it| format!("{it}\n")).collect();
            write_pair(&files, number, is_same, [old, new].map(lines));
        }
        let mut flags = Vec::from_iter(paths.iter().map(|path| flag(path)));
        flags.extend(["--parse=json", "--ignore-order"].map(String::from));
        flags.extend(is_masked.then(|| r"--mask=id-\d".into()));
        agrees_with_names(&files, &Vec::from_iter(flags.iter().map(String::as_str)), 10);
    }
}

#[test]
fn masked_keys_agree_with_a_model() {
    /// Writes each array as an object with random keys, and lets each number drift by less than `drift`.
    fn keyed(value: &Value, drift: f64, rng: &mut Rng) -> Value {
        match value {
            Value::Array(items) => {
                items.iter().map(|item| (format!("key-{:x}", rng.u64(..)), keyed(item, drift, rng))).collect()
            }
            Value::Object(members) => {
                members.iter().map(|(key, item)| (key, keyed(item, drift, rng))).collect()
            }
            Value::Number(number) => json!(number.as_f64().unwrap() + drift * rng.f64()),
            _ => value.clone(),
        }
    }
    let mut rng = Rng::with_seed(3);
    for (drift, tolerance) in [(0.0, None), (0.01, Some("--abs-tol=0.01"))] {
        let files = Scratch::new();
        for number in 0..1000 {
            let mut old: Value = (0..rng.usize(1..6)).map(|_| value(&mut rng, 3)).collect();
            let mut new = old.clone();
            (0..rng.usize(..2)).for_each(|_| change(&mut new, &mut rng));
            // An empty array has become an empty object.
            let texts = [&old, &new].map(|value| keyed(value, drift, &mut rng).to_string());
            [&mut old, &mut new].into_iter().for_each(|value| {
                *value = value.to_string().replace("[]", "{}").parse().unwrap();
                sort(value);
            });
            write_pair(&files, number, old == new, texts);
        }
        let flags = Vec::from_iter(["--parse=json", r"--mask=key-\w+"].into_iter().chain(tolerance));
        agrees_with_names(&files, &flags, 200);
    }
}

#[test]
fn keys_are_sorted_as_the_rules_leave_them() {
    let ids = r"--mask=id-\w+";
    parsed(r#"{"id-a":1,"id-z":2}"#, r#"{"id-y":1,"id-b":2}"#, &[ids]).exits(0);
    parsed(r#"{"id-a":1,"id-z":2}"#, r#"{"id-y":1,"id-b":1}"#, &[ids]).exits(1);
    parsed(r#"{"id-a":1,"id-a":2}"#, r#"{"id-a":2,"id-a":1}"#, &[ids]).exits(1);
    parsed(r#"{"a":1,"B":2}"#, r#"{"A":1,"b":2}"#, &["-i"]).exits(0);
    parsed(r#"{"a z":1,"ab":2}"#, r#"{"az":1,"ab":2}"#, &["-w"]).exits(0);
    parsed(r#"{"id-a":[1,2]}"#, r#"{"id-b":[2,1]}"#, &[ids]).exits(1);
    parsed(r#"{"1":5,"2":7,"id-a":0}"#, r#"{"1":7,"2":5,"id-b":0}"#, &[ids, "--abs-tol=1"]).exits(1);
}

#[test]
fn one_changed_field_in_each_shuffled_object_is_one_line() {
    let mut rng = Rng::with_seed(4);
    for (count, changed) in [(3, 1), (10, 10), (2000, 1), (2000, 2000)] {
        let mut items = Vec::from_iter((0..count).map(|id| {
            json!({"id": id, "kind": rng.u8(..3), "name": format!("n{id}"), "tags": [rng.u8(..), rng.u8(..)]})
        }));
        let old = json!(items).to_string();
        for item in &mut items[..changed] {
            item[["id", "kind", "name"][rng.usize(..3)]] = json!("changed");
        }
        let mut new = json!(items);
        shuffle(&mut new, &mut rng);
        let counted = parsed(old, new.to_string(), &["--ignore-order", "--numstat"]);
        counted.prints(&format!("{changed}\t{changed}\tnew\n"));
    }
}

#[test]
fn order_is_ignored_without_losing_counts_or_owners() {
    for (old, new) in [
        ("[1,1,2]", "[1,2,2]"),
        ("1\n1\n", "1\n"),
        ("[[1,2],[3,4]]", "[[1,3],[2,4]]"),
        (r#"[{"a":1,"b":2},{"a":3,"b":4}]"#, r#"[{"a":1,"b":4},{"a":3,"b":2}]"#),
        (r#"{"a":1,"a":2}"#, r#"{"a":2,"a":1}"#),
    ] {
        for flags in [&[][..], &["-q"], &["--words"], &["-w"], &["-y"], &["--readable"]] {
            parsed(old, new, &[&["--ignore-order"], flags].concat()).exits(1);
        }
    }
    for flag in ["--abs-tol=1", "--rel-tol=1", "--ignore-key=.[0]"] {
        parsed("[1]", "[1]", &["--ignore-order", flag]).exits(2).says("--ignore-order cannot be used with");
    }
}

#[test]
fn a_file_that_is_not_parsed_keeps_its_order() {
    for name in ["a.txt", "a.json"] {
        let files = Scratch::new();
        files.write(format!("old/{name}"), "a\nb\n").write(format!("new/{name}"), "b\na\n");
        files.diff(&["--parse=json", "--ignore-order"]).exits(1);
    }
}

#[test]
fn the_path_in_a_header_ignores_that_change() {
    for text in
        [r#"{"a b":{"\"":[0,X,1]}}"#, "{a: 0}\n---\n{a: X}", "[[0],[X]]", "1: {on: X}", "!a b: X", "é: X"]
    {
        let files = pair(text.replace('X', "7"), text.replace('X', "8"));
        let report = files.diff(&["--parse=yaml", "--format=json"]).json();
        let path = report[0]["hunks"][0]["path"].as_str().unwrap();
        files.diff(&["--parse=yaml", "--ignore-key", path]).exits(0).quietly();
    }
}

#[test]
fn an_ignored_element_keeps_the_indexes_of_the_others() {
    parsed("[0,1,2]", "[5,1,3]", &["--ignore-key=.[0]", "-U0"]).hunks("@@ -4 +4 @@ .[2]\n-  2\n+  3\n");
}

#[test]
fn a_malformed_path_is_refused() {
    for path in
        ["", "a", ".", "..", ".a.", "...a", ".a[", ".a[x]", ".a[-1]", ".a]", ".a b", ".*", ".[\"a]", ".[]a"]
    {
        parsed("1", "1", &["--ignore-key", path]).exits(2).says("--ignore-key");
    }
    parsed("1", "1", &["--ignore-key=.x-id"]).exits(2).says(r#".["x-id"]"#);
    pair("1", "1").diff(&["--ignore-key=.a"]).exits(2).says("add --parse");
}

#[test]
fn a_path_that_matches_nothing_in_the_whole_run_gets_one_note() {
    let files = Scratch::new();
    files.write("old/a.json", r#"{"a":{"b":1}}"#).write("new/a.json", "{}");
    files.write("old/b.json", "[1]").write("new/b.json", "[ 1 ]");
    let ran =
        files.diff(&["--parse=json", "--ignore-key=.a", "--ignore-key=..b", "--ignore-key=.c"]).exits(0);
    assert_eq!(ran.stderr, "lcsdiff: note: --ignore-key '.c' matches nothing\n");
    let git = "GIT_EXTERNAL_DIFF='lcsdiff --parse json --ignore-key .a' git diff --no-index";
    files.shell(&format!("{git} old new")).prints("").quietly();
    files.shell(&format!("{git} old/b.json new/b.json")).says("'.a' matches nothing");
}
