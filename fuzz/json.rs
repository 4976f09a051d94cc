//! Checks the JSON parser on arbitrary input against `serde_json`.

#![no_main]
// Each target uses only a part of the modules that it includes.
#![allow(dead_code, unused_imports)]

#[path = "../src/base/mod.rs"]
mod base;
#[path = "../src/input/mod.rs"]
mod input;
#[path = "../src/tokens/mod.rs"]
mod tokens;

use std::time::UNIX_EPOCH;

use input::{Decoding, Encoding, Options, Source, data};
use serde::de::IgnoredAny;
use serde_json::{Deserializer, Value};

fn lay_out(text: &[u8], encoding: Option<Encoding>) -> Option<String> {
    let options = Options {
        decoding: Decoding::Recognise,
        encodings: None,
        force_text: true,
        strip_ansi: false,
        strip_trailing_cr: false,
        complete_last_line: false,
        max_size: 1 << 24,
    };
    let source = Source::holding("input".into(), UNIX_EPOCH, text.into());
    let reader =
        data::Reader { syntax: data::Syntax::Json, options: &data::Options::default(), input: &options };
    let laid_out = reader.parse(&source, encoding).ok()?;
    Some(String::from_utf8(laid_out.bytes().into()).expect("the layout is not UTF-8"))
}

/// The layout has no commas. This puts them back, and so gives JSON again.
fn with_commas(layout: &str) -> String {
    let (mut json, mut previous) = (String::new(), "[");
    for line in layout.split_terminator('\n') {
        let is_next_item = line.starts_with(' ') && !line.trim_start().starts_with([']', '}']);
        json += if is_next_item && !previous.ends_with(['[', '{']) { ",\n" } else { "\n" };
        json += line;
        previous = line;
    }
    json
}

fn is_same(a: &Value, b: &Value) -> bool {
    match (a, b) {
        // `serde_json` rounds a long number, and not always to the nearest float.
        (Value::Number(a), Value::Number(b)) => {
            let [a, b] = [a, b].map(|number| number.as_f64().unwrap());
            (a - b).abs() <= a.abs() * 1e-12 + f64::MIN_POSITIVE
        }
        (Value::Array(a), Value::Array(b)) => {
            a.len() == b.len() && a.iter().zip(b).all(|(a, b)| is_same(a, b))
        }
        (Value::Object(a), Value::Object(b)) => {
            a.keys().eq(b.keys()) && a.values().zip(b.values()).all(|(a, b)| is_same(a, b))
        }
        _ => a == b,
    }
}

libfuzzer_sys::fuzz_target!(|text: &[u8]| {
    lay_out(text, None);
    let text = text.strip_prefix("\u{feff}".as_bytes()).unwrap_or(text);
    let value = serde_json::from_slice::<Value>(text);
    let Some(layout) = lay_out(&["\u{feff}".as_bytes(), text].concat(), Some(Encoding::Utf8)) else {
        return assert!(value.is_err(), "valid JSON was refused");
    };
    // Skipping a value checks its syntax, but allows a lone surrogate and a number of any size, as lcsdiff does.
    let is_valid = Deserializer::from_slice(text).into_iter::<IgnoredAny>().all(|value| value.is_ok());
    assert!(is_valid, "invalid JSON was accepted");

    let json = with_commas(&layout);
    assert_eq!(lay_out(json.as_bytes(), Some(Encoding::Utf8)), Some(layout), "the layout is not canonical");
    if let (Ok(before), Ok(after)) = (value, serde_json::from_str(&json)) {
        assert!(is_same(&before, &after), "the layout changed the data");
    }
});
