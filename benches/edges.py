#!/usr/bin/env python3
"""Compares where lcsdiff and git put the edges of blocks that can slide.

Usage: edges.py OLD-TREE NEW-TREE [--show]

Takes two versions of some source trees. For each kind of file, prints how
often the two agree about an added or removed block that both of them find, and
how many changes each prints. --show lists the disagreements.
"""
import collections
import os
import re
import subprocess
import sys
from pathlib import Path

LCSDIFF = os.environ.get("LCSDIFF", str(Path(__file__).resolve().parent.parent / "target/release/lcsdiff"))
KINDS = {".c", ".h", ".js", ".py", ".rs", ".scss", ".html", ".md"}

Change = list[list[int]]


def changes(command: list[str], files: tuple[Path, Path]) -> list[Change]:
    """Each change as (start, count) for each side. Context is kept on, since git's own trimming depends on it."""
    found: list[Change] = []
    at, run = None, None
    for line in subprocess.run([*command, *files], capture_output=True, check=False).stdout.split(b"\n"):
        if header := re.match(rb"@@ -(\d+)\S* \+(\d+)", line):
            at, run = [max(int(number) - 1, 0) for number in header.groups()], None
        elif at and line[:1] == b" ":
            at, run = [at[0] + 1, at[1] + 1], None
        elif at and line[:1] in (b"-", b"+"):
            if not run:
                found.append(run := [[at[0], 0], [at[1], 0]])
            side = line[:1] == b"+"
            run[side][1] += 1
            at[side] += 1
    return found


def sliders(found: list[Change], texts: list[list[bytes]]) -> dict[tuple[int, int, int], int]:
    """The start of each one-sided block that can slide, keyed by its side, highest start and length."""
    result = {}
    for change in found:
        for side, lines in enumerate(texts):
            (start, count), top = change[side], change[side][0]
            while count and top and lines[top - 1] == lines[top - 1 + count]:
                top -= 1
            if count and not change[1 - side][1] and (top < start or lines[start:start + 1] == lines[start + count:start + count + 1]):
                result[side, top, count] = start
    return result


if len(sys.argv) < 3:
    sys.exit(__doc__)
old_root, new_root = map(Path, sys.argv[1:3])
totals: dict[str, collections.Counter[str]] = collections.defaultdict(collections.Counter)
for old in sorted(old_root.rglob("*")):
    new = new_root / old.relative_to(old_root)
    if old.suffix not in KINDS or not (old.is_file() and new.is_file()):
        continue
    texts = [path.read_bytes().split(b"\n") for path in (old, new)]
    if texts[0] == texts[1]:
        continue
    our_changes, their_changes = changes([LCSDIFF], (old, new)), changes(["git", "diff", "--no-index"], (old, new))
    totals[old.suffix].update(files=1, ours=len(our_changes), theirs=len(their_changes))
    ours, theirs = sliders(our_changes, texts), sliders(their_changes, texts)
    for side, top, count in ours.keys() & theirs.keys():
        starts = ours[side, top, count], theirs[side, top, count]
        totals[old.suffix].update(blocks=1, agreed=starts[0] == starts[1])
        if starts[0] != starts[1] and "--show" in sys.argv:
            print(f"\n{(old, new)[side]}:{top + 1} (L: lcsdiff's block, G: git's)")
            for line in sorted({edge + near for start in starts for edge in (start, start + count) for near in (-1, 0)}):
                marks = "".join(mark if start <= line < start + count else " " for mark, start in zip("LG", starts))
                print(marks, "|", texts[side][line][:70].decode(errors="replace") if 0 <= line < len(texts[side]) else "")
totals["all"] = sum(totals.values(), collections.Counter())
print("| Kind | Files | Blocks | Agreed | lcsdiff's changes | git's changes |\n|---|--:|--:|--:|--:|--:|")
for kind, total in totals.items():
    print(f"| {kind} | {total['files']} | {total['blocks']} | {total['agreed'] / max(total['blocks'], 1):.1%} "
          f"| {total['ours']} | {total['theirs']} |")
