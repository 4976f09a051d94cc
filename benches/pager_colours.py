#!/usr/bin/env python3
"""Counts the changed files in a repository's history that lcsdiff shows differently as a pager than given both files.

Each file is shown three times as HTML: from its two versions, from git's patch inside the repository, and from
the same patch outside it. Only the lines and the hunks that both views have are compared. The colours from the two
versions are also checked against those that the grammar gives when it has to parse every line.
"""
import argparse
import os
import re
import subprocess
import tempfile
from collections.abc import Iterator
from itertools import islice
from pathlib import Path
from typing import NamedTuple

LINE = re.compile(r'<td class="n" id="f\d+([on]\d+)".*?</td><td[^>]*>(.*?)</td>')
HUNK = re.compile(r'<tr class="hunk"><td[^>]*>(@@ .*? @@)(.*?)</td>')
PIECE = re.compile(r'<span class="(\w)">(.*?)</span>|<[^>]*>|([^<])')


class View(NamedTuple):
    colours: dict[str, str]
    headings: dict[str, str]


def git(*arguments: str) -> bytes:
    return subprocess.check_output(["git", "-C", OPTIONS.repository, *arguments])


def view(*operands: str, patch: bytes = b"", git_dir: str = "none") -> View:
    result = subprocess.run([OPTIONS.lcsdiff, "--format=html", "--color-moved=no", *operands], input=patch,
                            env=os.environ | {"GIT_DIR": git_dir}, capture_output=True, check=False)
    if result.returncode > 1 or not result.stdout:
        raise SystemExit(result.stderr.decode())
    page = result.stdout.decode(errors="replace")
    return View({number: kinds(line) for number, line in LINE.findall(page)}, dict(HUNK.findall(page)))


def kinds(line: str) -> str:
    """One letter for the syntax of each character that is not blank."""
    pieces = PIECE.findall(line)
    return "".join((kind or "-") * len("".join(re.sub("<[^>]*>", "", text or plain).split())) for kind, text, plain in pieces)


def differ(one: dict[str, str], other: dict[str, str]) -> bool:
    return any(one[key] != other[key] for key in one.keys() & other.keys())


def changes(pattern: str) -> Iterator[tuple[str, str]]:
    for entry in git("log", "--no-merges", "--diff-filter=M", "--name-only", "--format=%x00%H", "--", pattern).split(b"\0")[1:]:
        commit, *paths = entry.decode().split("\n")
        yield from ((commit, path) for path in paths if path)


def score(pattern: str, scratch: Path) -> str:
    git_dir, counts, files = git("rev-parse", "--absolute-git-dir").decode().strip(), [0] * 5, 0
    for commit, path in islice(changes(pattern), OPTIONS.files):
        operands = [scratch / f"{side}-{Path(path).name}" for side in ("old", "new")]
        for operand, version in zip(operands, (f"{commit}^", commit)):
            operand.write_bytes(git("show", f"{version}:{path}"))
        patch = git("diff", "--no-ext-diff", f"{commit}^", commit, "--", path)
        whole, inside, outside = view(*map(str, operands)), view(patch=patch, git_dir=git_dir), view(patch=patch)
        found = [differ(ours, theirs) for pager in (inside, outside) for ours, theirs in zip(pager, whole)]
        found.append(differ(whole.colours, view("-U1000000", *map(str, operands)).colours))
        counts, files = [count + more for count, more in zip(counts, found)], files + 1
        if OPTIONS.show and (found[0] or found[1] or found[4]):
            print(commit, path, "colours" if found[0] else "heading" if found[1] else "full parse")
    return f"| {pattern} | {files} | {' | '.join(map(str, counts))} |"


parser = argparse.ArgumentParser(description=__doc__)
parser.add_argument("repository")
parser.add_argument("patterns", nargs="+", metavar="PATTERN", help="such as '*.py'")
parser.add_argument("--files", type=int, default=300, help="how many of the newest changes to take")
parser.add_argument("--lcsdiff", default="target/release/lcsdiff")
parser.add_argument("--show", action="store_true", help="list the files that differ inside the repository or from a full parse")
OPTIONS = parser.parse_args()
print("| Files | Changes | Other colours | Other headings | Other colours outside | Other headings outside "
      "| Other colours than a full parse |")
print("|---|--:|--:|--:|--:|--:|--:|")
with tempfile.TemporaryDirectory() as folder:
    for name in OPTIONS.patterns:
        print(score(name, Path(folder)), flush=True)
