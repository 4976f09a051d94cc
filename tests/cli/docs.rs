//! The manual stays true.

use std::fs;
use std::path::Path;

use crate::support::*;

const ROOT: &str = env!("CARGO_MANIFEST_DIR");

#[test]
fn the_man_page_is_not_stale() {
    let page = fs::read_to_string(Path::new(ROOT).join("man/lcsdiff.1")).unwrap();
    let fresh = Scratch::new().lcsdiff(&["--generate", "man"]).text();
    similar_asserts::assert_eq!(page, fresh, "run: cargo run -- --generate man > man/lcsdiff.1");
}

#[test]
fn the_short_help_fits_on_a_screen_and_the_long_one_has_everything() {
    let files = Scratch::new();
    let short = files.lcsdiff(&["-h"]).exits(0).shows("--words").text();
    assert!(short.lines().count() < 24 && short.lines().all(|line| line.len() <= 80), "{short}");
    files.lcsdiff(&["--help"]).exits(0).shows("--unchanged-group-format");
    files.lcsdiff(&["-v"]).prints(concat!("lcsdiff ", env!("CARGO_PKG_VERSION"), "\n"));
}

#[test]
fn completions_name_the_flags() {
    for shell in ["bash", "zsh", "fish", "powershell"] {
        Scratch::new().lcsdiff(&["--generate", shell]).exits(0).shows("mask-preset");
    }
}

/// In a `console` block, what follows each `$` line is its output, with standard error.
#[test]
fn every_example_prints_what_it_shows() {
    let pages = fs::read_dir(Path::new(ROOT).join("docs")).unwrap().map(|entry| entry.unwrap().path());
    let mut examples = 0;
    for page in
        pages.chain([Path::new(ROOT).join("README.md")]).filter(|page| page.extension().unwrap() == "md")
    {
        let files = Scratch::new();
        std::os::unix::fs::symlink(Path::new(ROOT).join("fixtures"), files.path("fixtures")).unwrap();
        let text = fs::read_to_string(page).unwrap();
        for block in text.split("```console").skip(1).map(|rest| rest.split_once("\n```").unwrap().0) {
            for example in block.split("\n$ ").skip(1) {
                let (command, shown) = example.split_once('\n').unwrap_or((example, ""));
                let printed = files.shell(&format!("exec 2>&1; {command}")).text();
                let trimmed = |text: &str| text.lines().map(str::trim_end).collect::<Vec<_>>().join("\n");
                similar_asserts::assert_eq!(trimmed(shown), trimmed(&printed), "{command}");
                examples += 1;
            }
        }
    }
    assert!(examples > 10);
}

#[test]
fn a_folder_imports_only_those_above_it_in_the_architecture() {
    let page = fs::read_to_string(Path::new(ROOT).join("docs/architecture.md")).unwrap();
    let folders: Vec<&str> =
        page.lines().filter_map(|line| Some(line.strip_prefix("| `")?.split_once("/` |")?.0)).collect();
    let files = Scratch::new();
    let on_disk = files.shell(&format!("cd '{ROOT}/src'; ls -d */")).shows("render/").text();
    assert!(on_disk.lines().all(|folder| folders.contains(&folder.trim_end_matches('/'))), "{on_disk}");
    for (at, folder) in folders.iter().enumerate().take(folders.len() - 1) {
        let below = folders[at + 1..].join("|");
        files
            .shell(&format!("grep -rE 'crate::(\\{{.*)?\\b({below})\\b' '{ROOT}/src/{folder}'"))
            .prints("")
            .exits(1);
    }
}
