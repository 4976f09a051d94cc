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
