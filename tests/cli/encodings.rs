//! Files as people save them, and the notes that explain what cannot be seen.

use encoding_rs::{EUC_KR, Encoding, KOI8_R, SHIFT_JIS, WINDOWS_1250, WINDOWS_1251, WINDOWS_1252};

use crate::support::*;

#[test]
fn wide_encodings_are_text() {
    let encode: [fn(&str) -> Vec<u8>; 4] = [
        utf16,
        |text| text.encode_utf16().flat_map(u16::to_be_bytes).collect(),
        |text| text.chars().flat_map(|c| u32::from(c).to_le_bytes()).collect(),
        |text| text.chars().flat_map(|c| u32::from(c).to_be_bytes()).collect(),
    ];
    for (encode, name) in encode.into_iter().zip(["UTF-16LE", "UTF-16BE", "UTF-32LE", "UTF-32BE"]) {
        for mark in ["\u{feff}", ""] {
            let files = pair(encode(&format!("{mark}a\nb\n")), encode(&format!("{mark}a\nc\n")));
            files.diff(&[]).exits(1).hunks("@@ -1,2 +1,2 @@\n a\n-b\n+c\n").says(name);
            files.patches(&["-a"]);
        }
    }
    pair(utf16("один\nдва 😀\n"), utf16("один\nтри\n")).diff(&[]).shows("-два 😀\n+три\n");
}

#[test]
fn the_same_text_in_utf16_differs_with_a_note_and_no_hunk() {
    let files = pair("café\n", utf16("\u{feff}café\n"));
    files.diff(&[]).exits(1).prints("").says("old is UTF-8, new is UTF-16LE").says("--ignore-encoding");
    files.diff(&["--ignore-encoding"]).exits(0).quietly();
    files.diff(&["--encoding", "utf-8,utf-16"]).exits(0);
    pair(utf16("\u{feff}some text\n"), utf16("some text\n")).diff(&[]).exits(1).says("BOM");
}

#[test]
fn a_legacy_encoding_patches_as_bytes_and_is_decoded_for_display() {
    let files = pair("café\n", b"caf\xe9\n");
    files.patches(&[]);
    files.diff(&[]).exits(1).says("old is UTF-8, new is windows-1252");
    files.diff(&["--color=always"]).hunks("@@ -1 +1 @@\n-café\n+café\n");
    files.diff(&["--words"]).exits(1).prints("").says("windows-1252");
    files.diff(&["--ignore-encoding"]).exits(0);
}

#[test]
fn shift_jis_is_detected_for_words() {
    let encode = |text| encoding_rs::SHIFT_JIS.encode(text).0.into_owned();
    pair(encode("会議は月曜です\n"), encode("会議は火曜です\n"))
        .diff(&["--words"])
        .shows("会議は[-月-]{+火+}曜です")
        .says("Shift_JIS");
}

#[test]
fn an_encoding_can_be_named() {
    let files = pair(b"\xe4\xe0\n", b"\xed\xe5\xf2\n");
    files.diff(&["--encoding", "windows-1251"]).hunks("@@ -1 +1 @@\n-да\n+нет\n");
    files.diff(&["--encoding", "klingon"]).exits(2).says("klingon");
    pair(b"\xe4\n", b"\xe4\n").diff(&["--encoding", "latin1,windows-1251"]).exits(1);
}

#[test]
fn different_invalid_sequences_still_differ() {
    pair(b"\xff\xfea\0\x00\xd8\n\0", b"\xff\xfea\0\x01\xd8\n\0").diff(&["--ignore-encoding"]).exits(1);
    pair(b"\xff\xfea\0\n\0x", b"\xff\xfea\0\n\0y").diff(&["--ignore-encoding"]).exits(1);
    pair(b"a\xfd\n", b"a\xfe\n").diff(&["--encoding", "shift_jis"]).exits(1);
    pair(b"a\xfd\n", b"a\xfe\n").diff(&["--encoding", "utf-8"]).exits(1);
}

#[test]
fn a_byte_order_mark_is_named() {
    let files = pair("id,name\n", "\u{feff}id,name\n");
    files
        .diff(&["--color=always"])
        .exits(1)
        .says("only new starts with a byte-order mark (BOM)")
        .shows("+«<U+FEFF>»id,name");
    files.diff(&["--ignore-encoding"]).exits(0);
}

#[test]
fn normalization_is_named_beside_real_changes() {
    pair("café au lait\n", "cafe\u{301} noir\n").diff(&[]).says("normalization");
    pair("café\n", "cafe\u{301}\n").diff(&["--ignore-encoding"]).exits(0);
    pair("cafe\u{301} 1\n", "cafe\u{301} 2\n").diff(&[]).exits(1).quietly();
}

#[test]
fn line_endings_are_named_beside_real_changes() {
    pair("red\ngreen\n", "red\r\nblue")
        .diff(&[])
        .says("old has LF, new has CRLF; --ignore-line-endings")
        .hunks("@@ -1,2 +1,2 @@\n-red\n-green\n+red\r\n+blue\n\\ No newline at end of file\n");
    pair("a\r\nb\r\n", "a\r\nc\r\n").diff(&[]).exits(1).quietly();
    pair("a\r\nb\n", "a\r\nc\n").diff(&[]).exits(1).quietly();
}

#[test]
fn line_endings_can_be_ignored() {
    let files = pair("x\r\ny\n", "x\ny\r\n");
    files.diff(&[]).exits(1).says("mixed LF and CRLF");
    files.diff(&["--strip-trailing-cr"]).exits(0);
    for unit in ["line", "word", "char", "byte"] {
        pair("x\ry\r\nz\n", "x\ny\rz\r").diff(&["--ignore-line-endings", "--by", unit]).exits(0);
    }
    pair("a\rb\r", "a\nc\n").diff(&["--ignore-line-endings"]).hunks("@@ -1,2 +1,2 @@\n a\r\n-b\r\n+c\n");
}

#[test]
fn invisible_changes_can_be_seen_in_colour() {
    let coloured = |old: &str, new: &str| pair(old, new).diff(&["--color=always"]);
    coloured("a b\n", "a b\r\n").shows("+a b«^M»\n");
    coloured("a b\n", "a b  \n").shows("+a b«  »\n");
    coloured("a b\n", "a\tb\n").shows("+a‹→     ›b\n");
    coloured("a b\n", "a\u{a0}b\n").shows("+a«<U+00A0>»b\n");
    coloured("ab\n", "a\u{200b}b\n").shows("+a«<U+200B>»b\n");
    coloured("k\r\na b\r\n", "k\r\na c\r\nmore\r\n").hunks("@@ -1,2 +1,3 @@\n k\n-a «b»\n+a «c»\n+more\n");
}

#[test]
fn escapes_are_shown_and_not_obeyed() {
    let files = pair("ok\n", "ok\x1b[2J\x1b]0;title\x07\u{202e}\u{9b}\n");
    for flags in [&["-u"][..], &["-y"], &["-c"], &["--words"], &["--chars"], &["--stat"]] {
        let ran = files.diff(&[&["--color=always", "-L", "\x1b[2J", "-L", "\x07"], flags].concat());
        ran.exits(1).escapes_only_colours().lacks("\x07").lacks("\u{202e}").lacks("\u{9b}");
    }
    files.diff(&["--color=always"]).shows("^[").shows("<U+202E>");
    for args in [["old", "\x1b[2J"], ["--\x1b[2J", "old"]] {
        assert!(!files.lcsdiff(&args).exits(2).stderr.contains('\x1b'));
    }
}

#[test]
fn the_rules_see_characters_in_a_legacy_encoding() {
    let encode = |text| encoding_rs::SHIFT_JIS.encode(text).0.into_owned();
    // The second bytes of ア and ヂ are A and a.
    let ran = pair(encode("今日はアリスです\n"), encode("今日はヂリスです\n")).diff(&["-i"]).exits(1);
    assert!(ran.stdout.ends_with(&encode("+今日はヂリスです\n")));
    pair(b"CAF\xc9 au lait\n", b"caf\xe9 au lait\n").diff(&["-i"]).exits(0);
    pair(b"# caf\xe9\n", b"# th\xe9\n").diff(&["-I^#.*$"]).exits(0);
}

#[test]
fn the_other_side_guides_a_guess() {
    pair(b"Total: \xa320\n", "Total: £20\n").diff(&["--ignore-encoding"]).exits(0);
    pair("naïve ½\n", b"na\xefve \xbd\n").diff(&["--ignore-encoding"]).exits(0);
    pair("café\n", b"caf\xc3\xa9\nd\xe9j\xe0\n").diff(&["--words"]).shows("@@\ncafé\n{+d");
    pair(b"caf\xe9\n", "cafè\n").diff(&["--ignore-encoding"]).exits(1).says("a guess");
    pair(b"\xff\xfe", "").diff(&[]).exits(1).says("only old starts with a byte-order mark");
}

fn saved(encoding: &'static Encoding, text: &str) -> Vec<u8> {
    encoding.encode(text).0.into_owned()
}

#[test]
fn a_botched_conversion_does_not_steer_a_confident_guess() {
    for (encoding, text) in [
        (WINDOWS_1251, "Привет, мир! Это проверка преобразования текста.\n"),
        (WINDOWS_1251, "Привет, мир\n"),
        (KOI8_R, "Привет, мир! Это проверка преобразования текста.\n"),
        (WINDOWS_1250, "Zażółć gęślą jaźń. Pójdźże, kiń tę chmurność w głąb flaszy, mężny bądź.\n"),
        (SHIFT_JIS, "会議は月曜日の十時から図書館の隣で行います。\n"),
    ] {
        let bytes = saved(encoding, text);
        pair(&bytes, &*WINDOWS_1252.decode(&bytes).0).diff(&["--ignore-encoding"]).exits(1);
        pair(&*WINDOWS_1252.decode(&bytes).0, &bytes).diff(&["--ignore-encoding"]).exits(1);
        pair(&bytes, text).diff(&["--ignore-encoding"]).exits(0);
    }
}

#[test]
fn only_a_pass_that_rests_on_an_unsure_guess_has_a_note() {
    pair(b"caf\xe9\n", "café\n").diff(&["--ignore-encoding"]).exits(0).says("only if old is windows-1252");
    pair(b"CAF\xc9\n", b"caf\xe9\n").diff(&["-i"]).exits(0).says("a guess");
    pair(b"CAF\xe9\n", b"caf\xe9\n").diff(&["-i"]).exits(0).quietly();
    let text = "Привет, мир! Это проверка преобразования текста.\n";
    pair(saved(WINDOWS_1251, text), text).diff(&["--ignore-encoding"]).exits(0).quietly();
    pair(saved(WINDOWS_1251, text), saved(KOI8_R, text)).diff(&["--ignore-encoding"]).exits(0).quietly();
}

#[test]
fn short_texts_in_one_encoding_are_not_said_to_differ_in_it() {
    for (encoding, words) in [
        (SHIFT_JIS, ["東京", "大阪", "名古屋", "さくら", "京都"]),
        (EUC_KR, ["서울", "부산", "인천", "대구", "광주시"]),
        (encoding_rs::GBK, ["北京", "上海", "广州", "深圳市", "天津"]),
        (WINDOWS_1251, ["да", "нет", "Москва", "Киев", "мир"]),
    ] {
        for (at, old) in words.iter().enumerate() {
            for new in &words[at + 1..] {
                let files = pair(saved(encoding, &format!("{old}\n")), saved(encoding, &format!("{new}\n")));
                let notes = files.diff(&[]).exits(1).stderr;
                assert!(!notes.contains("encodings differ"), "{old} and {new}: {notes}");
            }
        }
    }
}

#[test]
fn short_utf16_without_a_mark_is_text_in_any_alphabet() {
    for (old, new) in [
        ("สวัสดี\nที่นี่\n", "สวัสดี\nที่นั่น\n"),
        ("नमस्ते दुनिया।\nक्या हाल\n", "नमस्ते दुनिया।\nअच्छा\n"),
        ("Привет, мир", "Привет, дом"),
        ("Привет", "Пока, мир"),
        ("مرحبا، عالم", "مرحبا، بيت"),
    ] {
        let big_endian = |text: &str| text.encode_utf16().flat_map(u16::to_be_bytes).collect::<Vec<_>>();
        for files in [pair(utf16(old), utf16(new)), pair(big_endian(old), big_endian(new))] {
            files.diff(&[]).exits(1).shows(&format!("+{}", new.lines().last().unwrap()));
        }
    }
    pair(b"\x10\x04\0\0\x11\x04\x12\x04", b"\x10\x04\0\0\x11\x04\x13\x04").diff(&[]).shows("Binary");
    pair("a\tb\tc\td\t", "a\tb\tc\te\t").diff(&[]).shows("+a\tb").quietly();
}

#[test]
fn questions_see_the_characters_that_a_diff_sees() {
    let files = pair(saved(WINDOWS_1251, "ПРИВЕТ\n"), saved(WINDOWS_1251, "привет\n"));
    files.diff(&["-i"]).exits(0);
    files.diff(&["-i", "--similarity"]).prints("1\n");
    files.diff(&["-i", "--length", "new"]).prints("1\n");
    assert_eq!(files.diff(&["-i", "--lcs"]).stdout, files.read("old"));
    pair(b"caf\xe9 1\nx\n", b"caf\xe9 2\nx\n").diff(&["-Icafé", "--similarity"]).prints("1\n");
}
