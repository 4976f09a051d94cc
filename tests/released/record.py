#!/usr/bin/env python3
"""Records what a release promises, as COMMIT.json beside this script. Usage: record.py PATH-TO-LCSDIFF COMMIT

tests/cli/released.rs checks every later build against each such file, so none is ever rewritten.
A record is named after the release's commit, because the first two releases both call themselves 0.1.0.
"""
import json
import os
import re
import subprocess
import sys
import tempfile
from pathlib import Path

# A release promises its formats, but not its heuristics. So each input has only one sensible alignment: no added or
# removed block could slide up or down, each edited line is much like its old self, and blocks move without edits.
FIRST, SECOND = ("".join(f"{name} has this line as number {n}\n" for n in range(lines))
                 for name, lines in (("The short block", 3), ("A longer passage", 7)))
HUNK = "@@ -1,3 +1,3 @@\n def area(r):\n-    return 3 * r * r\n+    return pi * r * r\n # end\n"
INPUTS = {
    "old/code.c": "int one(void)\n{\n\tint x = a;\n\tb;\n\tc;\n\td;\n\te;\n\tf;\n\tg;\n\th;\n\ti;\n\tj;\n\tk;\n\tl;\n}\n",
    "new/code.c": "int one(void)\n{\n\tint x = A;\n\tb;\n\tc;\n\td;\n\te;\n\tf;\n\tg;\n\th;\n\tadded;\n\ti;\n\tk;\n\tl;\n}",
    "old/a é.txt": "The quick brown fox\r\njumps over 月\r\n",
    "new/a é.txt": "The quick red fox\r\njumps  over 月\r\n",
    "old/run.log": "2024-01-02T03:04:05Z start\nloss 0.501\nend ok\n",
    "new/run.log": "2024-01-02T03:04:06Z start\nloss 0.502\nend failed\n",
    "old/binary": "\0a", "new/binary": "\0b",
    "old/same": "same\n", "new/same": "same\n",
    "old/sub/gone": "gone\n", "new/sub/made": "made\n",
    "old.fasta": ">old\nACGT\n", "new.fasta": ">new\nACT\n",
    "old.txt": "Our shop opens at nine.\nIt is closed on Sundays.\nCall us for the colour chart.\n",
    "new.txt": "Our shop opens at two.\nIt is closed on Sundays.\nCall us for the color chart.\n",
    "old.moved": f"top\n{FIRST}{SECOND}bottom\n", "new.moved": f"top\n{SECOND}{FIRST}bottom\n",
    "old.json": '{"name": "a", "size": [1, 2]}', "new.json": '{"size": [1, 3],\n "name": "a"}\n',
    "old.list": "ant\nbee\ncow\n", "new.list": "cow\nant\nbee\nelk\n",
    "v1/first": SECOND, "v2/second": SECOND, "v1/.gitignore": "*.o\n", "v2/.gitignore": "*.o\n", "v2/main.o": "x\n",
    "plain.patch": f"--- old.py\n+++ new.py\n{HUNK}",
    "git.patch": f"commit {'1234abcd' * 5}\n\n    Use the real value\n\n"
                 f"diff --git a/area.py b/area.py\nindex 1111111..2222222 100644\n--- a/area.py\n+++ b/area.py\n{HUNK}"
                 "diff --git a/from b/to\nsimilarity index 100%\nrename from from\nrename to to\n"
                 "diff --git a/logo b/logo\nindex 3333333..4444444 100644\nBinary files a/logo and b/logo differ\n",
    "coloured.patch": "\x1b[1mdiff --git a/f b/f\x1b[m\n\x1b[1m--- a/f\x1b[m\n\x1b[1m+++ b/f\x1b[m\n"
                      "\x1b[36m@@ -1 +1 @@\x1b[m\n\x1b[31m-let x = 1;\x1b[m\n\x1b[32m+\x1b[m\x1b[32mlet x = 2;\x1b[m\n",
}
MODIFIED = 1_700_000_000

CODE, PROSE, LOG = ([f"old/{name}", f"new/{name}"] for name in ("code.c", "a é.txt", "run.log"))
TEXT, MOVED, JSON, LIST = ([f"old.{name}", f"new.{name}"] for name in ("txt", "moved", "json", "list"))
COMMANDS = [
    *([*flags.split(), *CODE] for flags in [
        "", "-U0", "-U1 -p", "-c", "--normal", "-n", "-DNAME", "-q", "-y -W40", "-y --suppress-common-lines", "-tT",
        "-i", "-Lx -Ly", "--line-numbers", "--max-lines=4", "--line-format=%dn:%L", "--format=json", "--format=json -q",
        "--length", "--similarity", "--lcs", "--min-similarity=0.5 -q"]),
    *([*flags.split(), *PROSE] for flags in ["", "-b", "--strip-trailing-cr", "--words -b", "--words -b --format=json"]),
    *([*flags.split(), *LOG] for flags in ["-e", "-f", "--abs-tol=0.01", "--mask-preset=timestamp", "--mask=[0-9]+"]),
    *([*flags.split(), "old", "new"] for flags in ["-q", "-rqs", "-ruN", "-r --stat", "-r --numstat", "-r --format=json"]),
    *(["--strings", *flags.split(), "XMJYAUZ", "MZJAWXU"] for flags in ["--lcs", "--count-lcs", "--table"]),
    ["--strings", "--all-lcs", "AGCAT", "GAC"],
    ["--strings", "abcd", "aXcdY"],
    ["--fasta", "old.fasta", "new.fasta"],
    ["old/same", "new/same"],
    ["old/same", "missing"],
    *(["--color=always", *flags.split(), *CODE] for flags in ["", "-d", "-c", "--normal", "--line-numbers"]),
    *(["--color=always", *flags.split(), *TEXT] for flags in [
        "", "-y -W80", "--words", "--chars", "--words --line-numbers", "--theme=plain", "--palette=ad=34:de=33"]),
    *(["--color=always", *flags.split(), "old", "new"] for flags in ["-r --stat", "-rq", "-ruN -x *.txt -x *.log"]),
    *(["--readable", *flags.split(), *TEXT] for flags in ["", "--words", "--chars", "--format=json", "--numstat"]),
    *(["--color-moved", flag, *MOVED] for flag in ["--color=always", "--format=json"]),
    *(["--parse=json", *flags.split(), *JSON] for flags in ["", "--format=json"]),
    ["--ignore-order", *LIST],
    *(["-r", "--find-renames", *flags.split(), "v1", "v2"] for flags in [
        "", "--gitignore", "--exclude-path=*.o --stat", "--format=json"]),
]
# The arguments, and the input that is given as standard input.
PATCH_COMMANDS = [
    *((flags.split(), "git.patch") for flags in [
        "", "--color=always", "--words", "--words --color=always", "-y -W80 --color=always", "--line-numbers",
        "--stat", "--numstat", "--format=json"]),
    *((flags.split(), name) for name in ["plain.patch", "coloured.patch"] for flags in ["", "--color=always", "--numstat"]),
]


def run(*args, cwd=None, stdin=""):
    return subprocess.run([LCSDIFF, *args], cwd=cwd, env={"LC_ALL": "C.UTF-8", "TZ": "UTC0"},
                          input=stdin.encode(), capture_output=True, check=False)


def means(word, option):
    """Every option is named in the refusal either of a missing value or of a wrong one."""
    refusals = (run(probe).stderr.decode() for probe in (word, f"{word}=?"))
    return any(re.search(f"'{option}[' [=]", text) and "ambiguous" not in text for text in refusals)


def shortest(option):
    accepted = [option[:end] for end in range(3, len(option) + 1) if means(option[:end], option)]
    assert accepted and len(accepted) == len(option) - len(accepted[0]) + 1, (option, accepted)
    return accepted[0]


def samples():
    with tempfile.TemporaryDirectory() as scratch:
        for name, text in INPUTS.items():
            path = Path(scratch, name)
            path.parent.mkdir(parents=True, exist_ok=True)
            path.write_bytes(text.encode())
            os.utime(path, (MODIFIED, MODIFIED))
        for args in COMMANDS:
            ran = run(*args, cwd=scratch)
            yield {"args": args, "status": ran.returncode, "output": ran.stdout.decode()}
        for args, name in PATCH_COMMANDS:
            ran = run(*args, cwd=scratch, stdin=INPUTS[name])
            yield {"args": args, "stdin": name, "status": ran.returncode, "output": ran.stdout.decode()}


def one_to_a_line(items):
    return ",\n".join(f"    {json.dumps(item, ensure_ascii=False)}" for item in items)


LCSDIFF = Path(sys.argv[1]).resolve()
options = sorted(set(re.findall(r"^ {2}(?:-., | {4})(--[a-z-]+)", run("--help").stdout.decode(), re.MULTILINE)))
sections = {"abbreviations": [[shortest(option), option] for option in options], "inputs": INPUTS.items(), "samples": samples()}
body = ",\n".join(f'  "{name}": [\n{one_to_a_line(items)}\n  ]' for name, items in sections.items())
with open(Path(__file__).with_name(f"{sys.argv[2]}.json"), "x", encoding="utf-8") as record:
    record.write(f'{{\n  "modified": {MODIFIED},\n{body}\n}}\n')
