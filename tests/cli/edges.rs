//! Where a block that can slide is put.

use crate::support::*;

/// Checks that `block` is shown as it is written, whether it is added or removed, and for any reader.
#[track_caller]
fn stays_whole(before: &str, block: &str, after: &str) {
    let (without, with) = (format!("{before}{after}"), format!("{before}{block}{after}"));
    for (files, sign) in [(pair(&without, &with), '+'), (pair(&with, &without), '-')] {
        for view in ["--minimal", "--readable"] {
            let text = files.diff(&["-U0", view]).text();
            let shown: String =
                text.split_inclusive('\n').skip(3).filter_map(|line| line.strip_prefix(sign)).collect();
            assert_eq!(shown, block, "{view}");
        }
    }
}

#[test]
fn a_block_closes_the_brackets_that_it_opens() {
    let function = |name: &str| format!("func {name}() {{\n\t{name}()\n\n\treturn nil\n}}\n");
    stays_whole(&function("a"), &function("b"), "var c = 1\n");
    stays_whole("(a\nx)\n", "(b\nx)\n", "(c\nx)\n");
    stays_whole("f(\n1)\n", "g(\n2,\n\n1)\n", "h\n");
}

#[test]
fn a_block_closes_its_conditionals_and_tags() {
    stays_whole("#if A\n    a();\n#endif\n", "#if B\n    b();\n#endif\n", "    c();\n");
    stays_whole("#if A\n    a();\n#endif\n", "#if B\n    b(); // :)\n#endif\n", "    c();\n");
    stays_whole("", "<li>\na\n</li>\n", "<li>\nb\n</li>\n");
}

#[test]
fn what_only_looks_like_a_bracket_moves_no_block() {
    let step = |name: &str| format!("Step {name}\n1) mix\n2) bake\n\n");
    stays_whole(&step("one"), &step("two"), "The end\n");
    stays_whole("<h1>a</h1>\n\n", "<hr>\nb\n\n", "<hr>\nc\n");
    stays_whole("x\n\n", "<hr>\n<p>b</p>\n\n", "<hr>\n<p>c</p>\n");
}

#[test]
fn a_section_starts_at_its_heading() {
    stays_whole("Intro\n\n", "## Fixes\n\nOne.\n\n", "## Fixes\n\nTwo.\n");
}

#[test]
fn a_section_takes_its_subsections_along() {
    stays_whole("Intro\n\n", "## Fixes\n\n### One\n\nText.\n\n", "## Fixes\n\n### Two\n\nWords.\n");
}

#[test]
fn a_block_does_not_start_with_a_lone_closing_line() {
    for (open, close) in
        [("@interface", "@end"), ("=over", "=back"), ("[% IF", "[% END %]"), ("begin", "fin")]
    {
        let block = |name: &str| format!("{open} {name}\n\nsome {name}\n\n{close}\n");
        stays_whole(&block("a"), &format!("\n{}", block("b")), "");
        stays_whole(&format!("{}\n", block("a")), &format!("{}\n", block("b")), "the rest\n");
    }
    let string = |name: &str| format!("    let {name} = \"\\\ntext of {name}\n\";\n");
    stays_whole(&string("a"), &string("b"), &string("c"));
}

#[test]
fn a_block_may_start_with_a_lone_line_that_opens_something() {
    stays_whole("x = 1\n\n", "try:\n    a()\n\n", "try:\n    b()\n");
}

#[test]
fn a_block_starts_above_its_banner_or_decorator() {
    for rule in ["########", "%%------", ";;;;;;;;", "--------"] {
        let section = |name: &str| format!("{rule}\n{} {name}\n{rule}\nrun {name}\n", &rule[..2]);
        stays_whole("set up\n", &section("a"), &section("b"));
    }
    for decorator in ["@Test", "#[test]"] {
        let item = |name: &str| format!("{decorator}\nfn {name}() {{}}\n");
        stays_whole("use it;\n", &item("a"), &item("b"));
    }
}

#[test]
fn a_repeated_plain_line_stays_with_the_block_above() {
    stays_whole("open a\nwait a bit\n", "open b\nwait a bit\n", "open c\n");
}

#[test]
fn a_block_starts_at_its_outermost_element() {
    stays_whole("<ol>\n", "<li>\none</li>\n", "<li>\ntwo</li>\n</ol>\n");
    let entry = |name: &str| format!("<entry>\n<term>\n{name} in\nshort</term>\n</entry>\n");
    stays_whole("<list>\n", &entry("a"), &entry("b"));
}
