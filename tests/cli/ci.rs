//! Masks, tolerances and thresholds.

use fastrand::Rng;

use crate::support::*;

#[test]
fn a_mask_hides_its_match_and_nothing_else() {
    let flags = ["--mask", r"id=\d+", "--mask", "[A-Z]+"];
    pair("id=1 ok\n", "id=22 ok\n").diff(&flags).exits(0);
    pair("id=1 ok\n", "ABC ok\n").diff(&flags).exits(1);
    pair("id=1 ok\n", " ok\n").diff(&flags).exits(1);
    pair("id=1 is ok\n", "id=22 is bad\n")
        .diff(&[&flags[..], &["--color=always"]].concat())
        .shows("-id=1 is «ok»\n+id=22 is «bad»\n");
    pair("id=1 ok\n", "id=22 bad\n")
        .diff(&[&flags[..], &["--words"]].concat())
        .shows("id=22 [-ok-]{+bad+}\n");
}

#[test]
fn presets_cover_what_real_tools_print() {
    let presets: [(&str, &[&str], [&str; 2]); 5] = [
        (
            "timestamp",
            &[
                "2024-03-01T12:00:00Z",
                "2025-11-30T01:02:03.123456789+05:30",
                "2024-03-01 12:00:00,123",
                "2024/03/01 12:00:00",
                "2024-03-01 12:00:00.5 +0000 UTC",
                "Fri Mar  1 12:00:00 UTC 2024",
                "Fri Mar 1 12:00:00 2024 +0100",
                "Fri, 01 Mar 2024 12:00:00 GMT",
                "Mar  1 12:00:00",
                "01/Mar/2024:12:00:00 +0000",
                "3/1/2024, 1:05:00 PM",
                "Mar 01, 2024 1:05:00 PM",
                "20240301T120000Z",
                "23:59:59.999",
                "2024-03-01",
            ],
            ["1.2.3", "1.2.4"],
        ),
        (
            "uuid",
            &["123e4567-e89b-12d3-a456-426614174000", "F47AC10B-58CC-4372-A567-0E02B2C3D479"],
            ["deadbeef", "deadbeee"],
        ),
        ("address", &["0x7ffd5e8c1a20", "0xc000012345", "0x00007F3A2B1C4D50"], ["0x1f", "0x20"]),
        (
            "duration",
            &[
                "0.03s",
                "12ms",
                "1.5 seconds",
                "350µs",
                "0m0.003s",
                "1h2m3.5s",
                "1m 30s",
                "45 ms",
                "2 min",
                "0:00:01.234567",
                "3 ns",
            ],
            ["3 tests", "4 tests"],
        ),
        (
            "temp-path",
            &[
                "/tmp/tmp.Xa81bQ",
                "/tmp/.tmpAbC123",
                "/var/tmp/x_1",
                "/tmp/pytest-of-ci/pytest-12",
                "/private/var/folders/zz/a_b0/T/tmpq1",
                r"C:\Users\ci\AppData\Local\Temp\tmp4F.tmp",
            ],
            ["/home/tmp/a", "/home/tmp/b"],
        ),
    ];
    for (preset, spellings, [old, new]) in presets {
        let lines = |spellings: &[&str]| {
            spellings.iter().map(|spelling| format!("at ({spelling}) x\n")).collect::<String>()
        };
        pair(lines(spellings), lines(&vec![spellings[0]; spellings.len()]))
            .diff(&["--mask-preset", preset])
            .exits(0)
            .prints("");
        pair(old, new).diff(&["--mask-preset", preset]).exits(1);
    }
    pair("/tmp/a/out Foo@1b6d3586\n", "/tmp/b/out Foo@4554617c\n")
        .diff(&["--mask-preset", "temp-path,address"])
        .exits(0);
    pair("/tmp/a/out\n", "/tmp/a/err\n").diff(&["--mask-preset", "temp-path"]).exits(1);
    pair("", "").diff(&["--mask-preset", "uuid,colour"]).exits(2).says("'colour'");
}

#[test]
fn colour_codes_can_be_stripped() {
    pair("\x1b[1;32mok\x1b[m\x1b[K\n\x1b[31ma\x1b[0m\n", "ok\nb\n")
        .diff(&["--strip-ansi"])
        .hunks("@@ -1,2 +1,2 @@\n ok\n-a\n+b\n");
}

#[test]
fn numbers_match_within_either_tolerance() {
    for (flags, old, new, matches) in [
        ("--abs-tol=0.01", "0.999", "1.001", true),
        ("--abs-tol=0.01", "1.0", "1.02", false),
        ("--abs-tol=0.01", "1.0", "1.01", true),
        ("--abs-tol=0.01", "x=1.5,y=-2e-3 in 15.001ms", "x=1.501,y=0.002 in 15ms", true),
        ("--abs-tol=0.01", "x=1", "y=1", false),
        ("--abs-tol=0", "1.0 1.00 -0 .5", "1e0 1 0 0.5", true),
        ("--abs-tol=9", "nan -inf", "NaN -Infinity", true),
        ("--abs-tol=9", "nan", "0", false),
        ("--rel-tol=9", "inf", "-inf", false),
        ("--rel-tol=9", "inf", "1e999", false),
        ("--abs-tol=9", "sha256", "sha257", false),
        ("--abs-tol=9", "1.2.3", "1.2.4", false),
        ("--abs-tol=9", "v1.2", "v1.3", false),
        ("--abs-tol=9", "3fa4", "4fa4", false),
        ("--abs-tol=9", "3fa", "4fa", false),
        ("--abs-tol=9", "1234567a", "1234568a", false),
        ("--abs-tol=9", "15d (1.) 1.+2j", "16d (1.001) 1.5+2j", true),
        ("--rel-tol=0.2", "1.0D+05", "1.0D+06", false),
        ("--abs-tol=0", "1.0D+05", "100000", true),
        ("--abs-tol=0.5", "9007199254740992", "9007199254740993", false),
        ("--abs-tol=1", "9007199254740992", "9007199254740993", true),
        ("--abs-tol=0", "1e-400", "2e-400", false),
        ("--rel-tol=0.01", "1e9 -100", "1.005e9 -99", true),
        ("--rel-tol=0.01", "0.001", "0.002", false),
        ("--rel-tol=0.01 --abs-tol=0.001", "0.001 500", "0.002 501", true),
        ("--abs-tol=0.1 -iw --mask=#.*", "A 1 2 #5", "a  1.05  2 #9", true),
        ("--abs-tol=0.1 --words", "a 1.0\n", "a 1.05\n", true),
    ] {
        let status = pair(old, new).diff(&flags.split(' ').collect::<Vec<_>>()).status;
        assert_eq!(status, i32::from(!matches), "{flags} on {old} and {new}");
    }
    for bad in ["-1", "nan", "much"] {
        pair("", "").diff(&["--abs-tol", bad]).exits(2).says(&format!("'{bad}'"));
    }
}

#[test]
fn a_comma_is_read_as_the_line_shows() {
    for (flag, old, new, matches) in [
        ("--abs-tol=1e-9", "x;1,5", "x;1,005", false),
        ("--abs-tol=1e-9", "x;-0,5", "x;0,5", false),
        ("--abs-tol=1e-9", "x;1.000.000,5", "x;1.000.000,005", false),
        ("--abs-tol=1e-9", "x\t1,5\ty", "x\t1,005\ty", false),
        ("--abs-tol=1e-9", "a,\"1,5\",b", "a,\"1,05\",b", false),
        ("--abs-tol=1e-9", "from 1,5-2,5", "from 1,5-2,05", false),
        ("--abs-tol=1e-9", "1,5", "1,005", false),
        ("--abs-tol=1e-9", "-0,5", "0,5", false),
        ("--abs-tol=1e-9", "lag -00:30", "lag 00:30", false),
        ("--abs-tol=1e-9", "UTC -00:30", "UTC +00:30", false),
        ("--abs-tol=1e-9", "lat -0° 30'", "lat 0° 30'", false),
        ("--abs-tol=1e-9", "drift -0h 30m", "drift 0h 30m", false),
        ("--abs-tol=0.1", "lag -0:30.01", "lag -0:30.02", true),
        ("--abs-tol=1e-9", "-0 30 -0m", "0 30 0m", true),
        ("--abs-tol=1", "1,000,000", "2,000,000", false),
        ("--abs-tol=1", "USD1,000", "USD2,000", false),
        ("--abs-tol=1", "1,000,000", "1,000,001", true),
        ("--abs-tol=1", "$1,000,000", "$2,000,000", false),
        ("--abs-tol=1", "₹1,00,000", "₹2,00,000", false),
        ("--abs-tol=1", "read 1,000,000 rows", "read 2,000,000 rows", false),
        ("--abs-tol=1", "x;1,000", "x;2,000", false),
        ("--abs-tol=1", "x;1,5e3", "x;2,5e3", false),
        ("--abs-tol=0.1", "at 10,20", "at 10,21", false),
        ("--rel-tol=0.01", "rgb 255,200,100", "rgb 255,900,100", false),
        ("--abs-tol=0.1", "x;1,50", "x;1,55", true),
        ("--abs-tol=0.1", "1,99;-0,01;2;1,005;1,5E-03", "2,0;0,01;2,05;1,01;0", true),
        ("--abs-tol=0.1", "x;1.000,50", "x;1000,55", true),
        ("--abs-tol=0.1", "9,99 € each", "10 € each", true),
        ("--abs-tol=1", "$999,999.50 and $999", "$1,000,000 and $1,000", true),
        ("--abs-tol=1", "read 1,000,000 rows", "read 1,000,001 rows", true),
        ("--abs-tol=1", "1,5", "2,6", true),
        ("--abs-tol=1", "1,100,200", "2,101,200.5", true),
        ("--abs-tol=0.1", "a b,1,5", "a b,1.01,5.01", true),
        ("--abs-tol=0.1", "2024-03-11,500,600", "2024-03-11,500.01,600", true),
        ("--abs-tol=0.1", "1e-5,2", "0,2.01", true),
        ("--abs-tol=0.1", "v = [1,5]", "v = [1,5.01]", true),
        ("--abs-tol=0", "x 1.\ny 2.\r\n3.", "x 1.0\ny 2.0\r\n3.0", true),
    ] {
        for unit in ["line", "word"] {
            for files in [pair(old, new), pair(new, old)] {
                assert_eq!(files.diff(&[flag, "--by", unit]).status, i32::from(!matches), "{old} and {new}");
            }
        }
    }
    pair("x = 1,50\n", "x = 1,55\n").diff(&["--abs-tol=0.1"]).exits(1).says("a comma between digits");
    pair("1,50\n", "1,55\n").diff(&["--abs-tol=0.1"]).exits(1).quietly();
}

#[test]
fn a_large_removal_is_found_among_rows_that_all_look_alike() {
    let rng = &mut Rng::with_seed(1);
    let rows: Vec<_> = (0..30_000).map(|_| (20.0 + rng.f64() * 5.0, 50.0 + rng.f64() * 5.0)).collect();
    let old: String = rows.iter().map(|(x, y)| format!("{x:.2} {y:.2}\n")).collect();
    for shift in [0.0, 0.004] {
        let left = rows[..1000].iter().chain(&rows[6000..]);
        let new: String = left.map(|(x, y)| format!("{:.2} {:.2}\n", x + shift, y - shift)).collect();
        pair(&old, new + "1 1\n").diff(&["--abs-tol=0.01", "--numstat"]).quietly().prints("1\t5000\tnew\n");
    }
}

#[test]
fn a_perturbed_table_stays_aligned() {
    let rng = &mut Rng::with_seed(1);
    let (mut old, mut new) = (String::new(), String::new());
    for row in 0..20_000 {
        let (x, y) = (rng.f64() * 1000.0, rng.f64());
        old += &format!("7 {x:.4} {y:.4}\n");
        new += if row == 9000 { "7 -5 -5\n" } else { "" };
        // Too many rows are out of tolerance for the greedy search.
        new += &format!("7 {:.4} {:.4}\n", x + 0.004, y + if row % 10 == 5 { 5.0 } else { -0.004 });
    }
    pair(old, new).diff(&["--abs-tol", "0.01", "--numstat"]).quietly().prints("2001\t2000\tnew\n");
}

#[test]
fn only_numbers_out_of_tolerance_are_emphasised() {
    pair("1.0 2.0 3.0\n", "1.001 3.0 4.0\n")
        .diff(&["--abs-tol=0.01", "--color=always"])
        .shows("-1.0 «2.0 3.0»\n+1.001 «3.0 4.0»\n");
}

#[test]
fn enough_similarity_passes_and_still_prints() {
    let files = pair("a\nb\nc\nd\n", "a\nb\nc\nx\n");
    files.diff(&["--min-similarity", "0.75"]).exits(0).shows("+x");
    files.diff(&["--min-similarity", "0.76", "-q"]).exits(1);
    files.diff(&["--min-similarity", "2"]).exits(2);
}

#[test]
fn a_long_diff_can_be_cut() {
    let files = pair("", numbered(0..50));
    files
        .diff(&["--max-lines", "4"])
        .exits(1)
        .hunks("@@ -0,0 +1,50 @@\n+line 0\n")
        .says("49 more lines left out");
    files.diff(&["--max-lines", "53"]).exits(1).quietly();
}

#[test]
fn presets_heed_the_text_around_a_match() {
    for (presets, old, new, status) in [
        ("timestamp", "2024-03-01 12:00:00,17,ok", "2024-03-01 12:00:00,99,ok", 1),
        ("timestamp", "2024-03-01 12:00:00,170,ok", "2024-03-01 12:00:00,990,ok", 1),
        ("timestamp", "2024-03-01 12:00:00,1700", "2024-03-01 12:00:00,9900", 1),
        ("timestamp", "2024-03-01 12:00:00,170,ok", "2025-03-01 12:00:01,170,ok", 0),
        ("timestamp", "00:11:22:33:44:55", "00:12:23:33:44:55", 1),
        ("timestamp", "log_2024-03-01T12_00_00_123Z-debug [9:05:01 AM]", "log_2025-04-02.x [10:05:02 PM]", 1),
        ("timestamp", "log_2024-03-01T12_00_00_123Z.x [9:05:01 AM]", "log_2025-04-02.x [10:05:02 PM]", 0),
        ("timestamp", "Fri Mar  1 12:00:00 MSK 2024", "24/03/01 12:00:00", 0),
        ("timestamp,duration", "00:00:01", "0:00:02", 0),
        ("address", "user@deadbeef.com", "user@cafebabe.com", 1),
        ("address", "[Ljava.lang.String;@1b6d3586", "[Ljava.lang.String;@4554617c", 0),
        ("duration", "%5s", "%6s", 1),
        ("duration", "01:02 min 00:00.012", "3.1 s, 0m0,003s", 1),
        ("duration", "01:02 min, 00:00.012", "3.1 s, 0m0,003s", 0),
        ("temp-path", "-I/tmp/abc/x", "-I/tmp/def/x", 0),
    ] {
        assert_eq!(pair(old, new).diff(&["--mask-preset", presets]).status, status, "{old} and {new}");
    }
}

/// Each line is `PRESETS | OLD | NEW`.
fn masked_pairs(table: &str, status: i32) {
    let wrong = |line: &&str| {
        let [presets, old, new] = line.trim().split(" | ").collect::<Vec<_>>()[..] else { panic!("{line}") };
        pair(old, new).diff(&["--mask-preset", presets]).status != status
    };
    assert_eq!(table.lines().filter(wrong).collect::<Vec<_>>(), [""; 0]);
}

#[test]
fn presets_leave_what_only_looks_like_noise() {
    masked_pairs(
        "duration | status=200 ms=12 | status=500 ms=12
        duration | status: 200 ms: 12 | status: 500 ms: 12
        duration | avg=1.5 min=0.2 | avg=9.5 min=0.2
        duration | avg 1.5 min 0.2 | avg 9.5 min 0.2
        duration | cpu: 500m | cpu: 250m
        duration | web 500m 30s | web 250m 30s
        duration | int 21h | int 10h
        duration | gcc 4:12.2.0-3 | gcc 4:13.1.0-3
        duration | file 1:10.44-3 | file 1:10.45-3
        duration | OpenSSL 1.1.1s | OpenSSL 1.0.2s
        duration | 00:02.0 VGA | 00:03.0 VGA
        duration | 3 us-east-1 | 4 us-east-1
        duration | MX 10 ms.example.com | MX 20 ms.example.com
        duration | iphone-5s | iphone-6s
        duration | 5 séances | 6 séances
        duration | rate 5 s⁻¹ | rate 6 s⁻¹
        duration | wind 3 ms-1 | wind 4 ms-1
        duration | wind 3 ms^-1 | wind 4 ms^-1
        duration | 12 sec/main.c | 13 sec/main.c
        duration | 3 ns::parse | 4 ns::parse
        duration | 5 hr@example.com | 6 hr@example.com
        duration | pci 0000:03:00.0: up | pci 0000:04:00.0: up
        duration | the 1980s | the 1990s
        duration | 12ms 13ms | 12ms
        duration | \x1b[31m5s | \x1b[32m5s
        timestamp | Mar  1 12:00:00 ERROR 2001 x | Mar  1 12:00:00 INFO 2001 x
        timestamp | Fri Mar  1 12:00:00 ERROR 2001 | Fri Mar  1 12:00:00 INFO 2001
        timestamp | Mar  1 12:00:00 2001 rows | Mar  1 12:00:00 1999 rows
        timestamp | 2024-03-01 12:00:00 +1500.25 USD | 2024-03-01 12:00:00 -9900.25 USD
        timestamp | 2024-03-01 12:00:00 +1000.25 USD | 2024-03-01 12:00:00 -1200.25 USD
        timestamp | 2024-03-01 12:00:00 +1017 | 2024-03-01 12:00:00 +1018
        timestamp | 2024-03-01 12:00:00,170 | 2024-03-01 12:00:00,990
        timestamp | Decoded 5 12:00:00 | Decoded 7 12:00:00
        timestamp | 10.1.11.12 12:00:00 | 10.1.11.13 12:00:00
        timestamp | 3.11.10 12:00:00 | 3.12.10 12:00:00
        timestamp | part 4711-01-22 | part 4712-01-22
        timestamp | 2024-03-01_12-00-00_001.png | 2024-03-01_12-00-00_002.png
        timestamp,duration | 02:42:ac:11:00:02 | 02:42:ac:11:00:03
        timestamp,duration | 02:42:11:ac:00:0b | 02:42:12:ac:00:0b
        timestamp,duration | fe80::11:22:33 | fe80::11:22:34
        timestamp,duration | a.c:12:10:15 | a.c:12:10:16
        timestamp,duration | rows[0:10:20] | rows[0:10:30]
        timestamp,duration | a[1, 0:10:20] | a[1, 0:10:30]
        timestamp,duration | A[f(i), b[j], 10:20:30] | A[f(i), b[j], 10:20:40]
        timestamp,duration | a[0][-1:10:20] x1(1:10:20) | a[0][-1:10:30] x1(1:10:20)
        timestamp,duration | x1(1:10:20) | x1(1:10:30)
        timestamp | start,12:00:00,170 | start,12:00:00,990
        timestamp | 7,at 12:00:00,170 | 7,at 12:00:00,990
        duration | a,1,234 ms | a,2,234 ms
        duration | 1,234 ms,ok | 2,234 ms,ok
        duration | run5s x_5s | run6s x_5s
        duration | x_5s | x_6s
        duration | \\u001b[31m5s | \\u001b[32m5s
        address | f0x7ffd5e8c1a20 | f0x7ffd5e8c1a21
        temp-path | dir\\\\n/tmp/a | dir\\\\n/tmp/b
        timestamp | 2024-03-01 02:42:ac:11:00:02 | 2024-03-01 04:43:ac:11:00:02
        timestamp | 2024-03-01 11:22:33:44:55:66 | 2024-03-01 12:22:33:44:55:66
        address | ret 0xfffffffffffffff2 | ret 0xffffffffffffffea
        address | team/action@8f4b7f8 | team/action@b4ffde6
        address | Azure/Login@8f4b7f8 | Azure/Login@b4ffde6
        address | main@8f4b7f8 | main@b4ffde6
        address | p=0x0000000000000000 | p=0x00007ffd5e8c1a20
        address | flags 0x00000001 | flags 0x00000002
        temp-path | /tmp/a=ok | /tmp/a=failed
        temp-path | ${HOME}/tmp/a | ${HOME}/tmp/b
        temp-path | /home/josé/tmp/a | /home/josé/tmp/b",
        1,
    );
}

#[test]
fn presets_find_noise_among_other_text() {
    masked_pairs(
        "duration | ok (12 ms). | ok (1.5 s).
        duration | time=0.045 ms | time=12 ms
        duration | took:12ms, 15 ns/op | took:1h 2m, 17.5 ns/op
        duration | Time: 1 min 30 s | Time: 2 hours 5 minutes
        duration | in 1s 200ms: done | in 2 mins 3 secs: done
        duration | 耗时5ms完成, 3 ms/step. | 耗时7ms完成, 4 ms/step.
        address | at 0xffffffff81000000 | at 0xffffffffc0a01000
        timestamp | 2024-03-01 02:42:ac:11:00:02 | 2025-04-02 02:42:ac:11:00:02
        timestamp | \"a\\n2024-03-01 12:00:00\\t12:00:00,123\\n\" | \"a\\n2025-03-01 12:00:01\\t13:00:00,456\\n\"
        temp-path | \"a\\n/tmp/a\\nC:\\\\Windows\\\\Temp\\\\a\" | \"a\\n/tmp/b\\nC:\\\\Windows\\\\Temp\\\\b\"
        duration,address | \\n5ms\\n0x7ffd5e8c1a20\\nFoo@1b6d3586 | \\n7ms\\n0x7ffd5e8c1a28\\nFoo@4554617c
        timestamp,duration | \x1b[2m12:00:00,123\x1b[1m5ms | \x1b[2m13:00:00,456\x1b[1m7ms
        timestamp | 3/1/2024, 1:05:00\u{202f}AM | 3/1/2024, 1:05:00\u{202f}PM
        timestamp | 1:05:00\\u202fAM, 1:05:00\u{a0}a.m. | 1:05:00\\u202fPM, 1:05:00 pm
        timestamp | done, at 12:00:00,123 | done, at 12:00:01,456
        timestamp | app[main, 09:10:20] log(a, 12:10:20) | app[main, 09:10:30] log(a, 12:10:30)
        duration | took 1,234 ms, 1,234,567.5 ns/op | took 987 ms, 12\u{202f}ns/op
        duration | real 125m3.120s | real 0m0.001s
        duration | 0:00.01elapsed | 1:02.50elapsed
        duration | in 61.20s (0:01:01) | in 75.00s (0:01:15)
        timestamp | 2024-03-01 12:00:00 +1000.25 USD | 2025-04-02 13:00:01 +1000.25 USD
        timestamp | Mar  1 12:00:00 ERROR 2001 x | Apr 12 13:00:01 ERROR 2001 x
        timestamp | a.log:7:2024-03-01 12:00:00,123:INFO | a.log:7:2025-03-01 12:00:01,456:INFO
        timestamp | notAfter=Mar  1 12:00:00 2024 GMT | notAfter=Jun 11 01:00:00 2031 GMT
        timestamp | 2024-03-01T12:00:00,123456789+00:00 | Friday, 1 March 2024 12:00
        timestamp | Fri Mar  1 12:00:00 PM NZDT 2024 | Sat Mar  2 12:00:00 -03 2025
        timestamp | INFO[12:00:00] \x1b[90m[12:00:00] | INFO[13:00:01] \x1b[90m[13:00:01]
        timestamp | 12:00:00: app.2024-03-01.1.log | 13:00:01: app.2024-03-02.1.log
        address | a.B$$Lambda$1/0x0000000800c03000@5ca881b5 | a.B$$Lambda$1/0x0000000800c04000@24d46ca6
        address | [I@1b6d3586 java.net.URL@1b6d3586 | [I@4554617c java.net.URL@4554617c
        temp-path | ‘/tmp/a’ file:///tmp/a | ‘/tmp/b’ file:///tmp/b",
        0,
    );
}

#[test]
fn a_mask_ends_before_a_carriage_return() {
    pair("a 1\r\n", "a 2\r\n").diff(&["--mask", r"\d$"]).exits(0);
    pair("a 1\r\n", "a 2\n").diff(&["--mask", r"\d.*"]).exits(1);
}

/// Checks each line of `table`, which is `FLAGS|OLD|NEW|`, in both directions, by line and by word.
#[track_caller]
fn tolerant_pairs(table: &str, status: i32) {
    let wrong = |line: &&str| {
        let [flags, old, new, ""] = line.trim().split('|').collect::<Vec<_>>()[..] else { panic!("{line}") };
        [(old, new, "--by=line"), (new, old, "--by=line"), (old, new, "--by=word")].into_iter().any(
            |(old, new, unit)| {
                let flags = Vec::from_iter(flags.split(' ').chain([unit]));
                pair(format!("{old}\n"), format!("{new}\n")).diff(&flags).status != status
            },
        )
    };
    assert_eq!(table.lines().filter(wrong).collect::<Vec<_>>(), [""; 0]);
}

#[test]
fn a_tolerance_does_not_apply_to_dates_and_identifiers() {
    tolerant_pairs(
        "--abs-tol=1e-9|color: #00e676;|color: #000000;|
        --abs-tol=1e-9|00e676|00e677|
        --abs-tol=1e-9|usb 0e12|usb 0e13|
        --rel-tol=1e-3|#202020|#202021|
        --rel-tol=1e-3|fixes #12345|fixes #12346|
        --rel-tol=1e-3|commit 12345e6|commit 12346e6|
        --rel-tol=1e-3|crc 123456AB|crc 123457AB|
        --rel-tol=1e-9|123e4567-e89b-12d3-a456-426614174000|123e4567-e89b-12d3-a456-426614174001|
        --rel-tol=1e-3|job-12345678-e89b-12d3-a456-42661417400a|job-12345679-e89b-12d3-a456-42661417400a|
        --rel-tol=1e-9|id_123e4567-e89b-12d3-a456-426614174000|id_123e4567-e89b-12d3-a456-426614174001|
        --rel-tol=1e-3|7,12345678-e89b-12d3-a456-426614174000|7,12345679-e89b-12d3-a456-426614174000|
        --rel-tol=1e-9|f23e4567-e89b-12d3-a456-426614174000,05|f23e4567-e89b-12d3-a456-426614174001,05|
        --rel-tol=1e-3|2024-03-01|2025-03-01|
        --abs-tol=1|2024-03-01T12:00:00Z|2024-03-02T12:00:00Z|
        --abs-tol=1|2024-03-01T12:00:00Z|2024-03-01T12:01:00Z|
        --abs-tol=1|at 12:00|at 13:00|
        --rel-tol=1e-3|2024-03,1.5|2025-03,1.5|
        --rel-tol=1e-3|3/1/2024|3/1/2025|
        --rel-tol=1e-3|01/Mar/2024:12:00:00|01/Mar/2025:12:00:00|
        --rel-tol=1e-3|1 March 2024|1 March 2025|
        --rel-tol=1e-3|March 2024|March 2025|
        --abs-tol=1|Mar 1, 2024|Mar 2, 2024|
        --abs-tol=1|Mar  1 12:00:00 up|Mar  2 12:00:00 up|
        --rel-tol=1e-3|Fri Mar  1 12:00:00 UTC 2024|Fri Mar  1 12:00:00 UTC 2025|
        --rel-tol=1e-3|555-123-4567|555-123-4568|
        --rel-tol=1e-3|CVE-2024-12345|CVE-2024-12346|
        --abs-tol=1|02:42:ac:11:00:02|02:42:ac:11:00:03|
        --rel-tol=1e-3|fe80::8329|fe80::8330|",
        1,
    );
    tolerant_pairs(
        "--abs-tol=0.01|2024-03-01,1.5|2024-03-01,1.501|
        --abs-tol=0.01|2024-03-01T12:00:00.123Z|2024-03-01T12:00:00.124Z|
        --abs-tol=0.01|123e4567-e89b-12d3-a456-426614174000 1.5|123e4567-e89b-12d3-a456-426614174000 1.501|
        --abs-tol=0.01|#00e676 0e0 1e3 #1.5 #1e-5|#00e676 0 1000 #1.501 #2e-5|
        --abs-tol=0.01|(1e-05-2e-05j) 123456e-9|(2e-05-3e-05j) 123457e-9|
        --abs-tol=0.01|0.045/0.050/0.060 ms|0.046/0.051/0.061 ms|
        --abs-tol=0.01|3:0.5 7:9.999 x-1.5|3:0.501 7:10 x-1.501|
        --abs-tol=1|10-20 of 3/4, 5dB 4096000B|11-21 of 4/5, 6dB 4096001B|
        --abs-tol=1|Mar 12 2000.5 May 7|Mar 13 2001.5 May 8|",
        0,
    );
}

#[test]
fn spaces_that_make_room_for_another_spelling_do_not_count() {
    tolerant_pairs(
        "--abs-tol=1e-9| 1.2e-16|-5.1e-17|
        --abs-tol=1e-9 -b| 1.2e-16|-5.1e-17|
        --abs-tol=1e-9 -b|x=\t1.2e-16|x=-5.1e-17|
        --abs-tol=1e-9| 1.0E+00 1.2E-16 2.0E+00| 1.0E+00-5.1E-17 2.0E+00|
        --abs-tol=1e-9|1+1e-17j|1.0-1e-17j|
        --abs-tol=0.01|  9.999| 10.000|
        --abs-tol=0.01|a   9.999   0.001 b|a  10.000  -0.001 b|
        --abs-tol=0.01|1.5    2.5    x|1.501  2.5001 x|
        --abs-tol=0.01|[ 9.999  1.5  ]|[10.     1.501]|
        --abs-tol=0.01|a 9.999 b|a 10 b|
        --abs-tol=0.01 -E|\t1.0|        1.001|",
        0,
    );
    tolerant_pairs(
        "--abs-tol=0.01|  1.0: x|    1.0: x|
        --abs-tol=0.01|  1: x|    1.0: x|
        --abs-tol=0.01|   9.999| 10.000|
        --abs-tol=0.01|1.0 2.0|1.0  2.0|
        --abs-tol=0.01|1.0|1.0 |
        --abs-tol=0.01|\t9.999|10.000|
        --abs-tol=0.01| 1.5|-1.5|
        --abs-tol=0.01|1.5 2.5|1.5-2.5|
        --abs-tol=0.01|1.5 -2|1.5-2|
        --abs-tol=0.01|a  b  9.999|a b  10.000|
        --abs-tol=0.01 -b| 1.0|1.0|",
        1,
    );
}

#[test]
fn padding_decides_a_match_in_a_large_table_too() {
    let rng = &mut Rng::with_seed(1);
    let (mut old, mut new) = (String::new(), String::new());
    for row in 0..3000 {
        let x = rng.f64() * 0.02 - 0.01;
        old += &format!("{row:>6}{x:8.3}\n");
        new += &format!("{row:>6}{}{:8.3}\n", if row % 10 == 0 { "  " } else { "" }, -x);
    }
    pair(old, new).diff(&["--abs-tol=0.03", "--numstat"]).prints("300\t300\tnew\n");
}
