#!/usr/bin/env python3
"""Records what a release promises, as VERSION.json beside this script. Usage: record.py PATH-TO-LCSDIFF

tests/cli/released.rs holds every later build to each such file, so none is ever rewritten.
"""
import json
import os
import re
import subprocess
import sys
import tempfile
from pathlib import Path

# Neither the place of a block that can slide is promised, nor the emphasis of lines that share little.
# These inputs have none.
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
}
MODIFIED = 1_700_000_000

CODE, PROSE, LOG = ([f"old/{name}", f"new/{name}"] for name in ("code.c", "a é.txt", "run.log"))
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
]


def run(*args, cwd=None):
    return subprocess.run([LCSDIFF, *args], cwd=cwd, env={"LC_ALL": "C.UTF-8", "TZ": "UTC0"},
                          stdin=subprocess.DEVNULL, capture_output=True, check=False)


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


def one_to_a_line(items):
    return ",\n".join(f"    {json.dumps(item, ensure_ascii=False)}" for item in items)


LCSDIFF = Path(sys.argv[1]).resolve()
options = sorted(set(re.findall(r"^ {2}(?:-., | {4})(--[a-z-]+)", run("--help").stdout.decode(), re.MULTILINE)))
sections = {"abbreviations": [[shortest(option), option] for option in options], "inputs": INPUTS.items(), "samples": samples()}
body = ",\n".join(f'  "{name}": [\n{one_to_a_line(items)}\n  ]' for name, items in sections.items())
with open(Path(__file__).with_name(run("--version").stdout.decode().split()[1] + ".json"), "x", encoding="utf-8") as record:
    record.write(f'{{\n  "modified": {MODIFIED},\n{body}\n}}\n')
