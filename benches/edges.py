#!/usr/bin/env python3
"""Checks where lcsdiff and git put the edges of a block that can slide.

It removes one whole function, statement, section or element at a time from real files, together with the
comments and decorators above it. The diff should show just those lines, give or take blank ones. Only the
removals that could be shown in another place are counted.

It needs `pip install tree-sitter==0.21.3 tree-sitter-languages==1.10.2`.
"""
import argparse
import importlib
import os
import random
import re
import subprocess
import tempfile
import warnings
from collections import Counter, defaultdict
from collections.abc import Iterator
from pathlib import Path
from typing import NamedTuple

GRAMMARS = {".c": "c", ".css": "css", ".ex": "elixir", ".exs": "elixir", ".go": "go", ".html": "html", ".java": "java",
            ".js": "javascript", ".json": "json", ".lua": "lua", ".php": "php", ".pm": "perl", ".py": "python",
            ".rb": "ruby", ".rs": "rust", ".sh": "bash", ".t": "perl", ".toml": "toml", ".xml": "html", ".yml": "yaml"}
BLOCK = re.compile(r"\w+_(definition|declaration|item|statement)"
                   r"|method|class|module|element|rule_set|table|table_array_element|object|pair|call")
PREFACE = re.compile(r".*comments?|attribute_item|decorator")

# Blocks that no grammar here knows: the first line, the last, and the files that have them.
BRACKETED = [(rb"@(interface|implementation|protocol) [^;]*$", rb"@end", {".h", ".m"}),
             (rb"[-+] ?\([^;]*$", rb"}", {".m"}),
             (rb"\[% (BLOCK|IF|FOREACH) (?!.*END)", rb"\[% END", {".tmpl"}),
             (rb"=over", rb"=back", {".pm", ".pod"}),
             (rb"#if", rb"#endif", {".c", ".h"})]
HEADINGS = {".md": rb"#{2,6} ", ".pm": rb"=head[1-4] ", ".pod": rb"=head[1-4] "}
COMMENT = re.compile(rb"/[/*]| \*")


class Removal(NamedTuple):
    path: Path
    lines: list[bytes]
    start: int
    length: int

    def slide(self) -> range:
        """Every start that gives the same shorter file."""
        lines, length, top, bottom = self.lines, self.length, self.start, self.start
        while top and lines[top - 1] == lines[top - 1 + length]:
            top -= 1
        while bottom + length < len(lines) and lines[bottom] == lines[bottom + length]:
            bottom += 1
        return range(top, bottom + 1)

    def is_right(self, start: int) -> bool:
        return not b"".join(self.lines[min(start, self.start):max(start, self.start)]).strip()


def parsed_blocks(path: Path, lines: list[bytes]) -> Iterator[range]:
    with warnings.catch_warnings(action="ignore"):
        parser = importlib.import_module("tree_sitter_languages").get_parser(GRAMMARS[path.suffix])
    nodes = list(parser.parse(b"".join(lines)).root_node.named_children)
    while nodes:
        node = nodes.pop()
        nodes += node.named_children
        if not BLOCK.fullmatch(node.type) or node.has_error or node.parent.type in ("decorated_definition", "export_statement"):
            continue
        first = node
        while (above := first.prev_named_sibling) and PREFACE.fullmatch(above.type):
            if above.start_point[0] + above.text.rstrip().count(b"\n") + 1 < first.start_point[0]:
                break
            first = above
        (top, column), text = first.start_point, node.text.rstrip()
        bottom = node.start_point[0] + text.count(b"\n")
        if not lines[top][:column].strip() and lines[bottom].rstrip(b",; \r\n").endswith(text.split(b"\n")[-1].rstrip(b";")):
            yield range(top, bottom + 1)


def matched_blocks(path: Path, lines: list[bytes]) -> Iterator[range]:
    for first, last, _ in (kind for kind in BRACKETED if path.suffix in kind[2]):
        top = None
        for at, line in enumerate(lines):
            if re.match(first, line):
                top = at
                while top and COMMENT.match(lines[top - 1]):
                    top -= 1
            elif top is not None and re.match(last, line):
                yield range(top, at + 1)
                top = None
    if heading := HEADINGS.get(path.suffix):
        starts = [at for at, line in enumerate(lines) if re.match(heading, line)]
        yield from map(range, starts, starts[1:])


def removals(path: Path) -> Iterator[Removal]:
    lines = re.findall(rb".*\n", path.read_bytes())
    blocks = [*matched_blocks(path, lines), *(parsed_blocks(path, lines) if path.suffix in GRAMMARS else [])]
    for start, end in sorted({(block.start, block.stop) for block in blocks if len(block) > 1}):
        # The blank lines on one side go with it: those below, or those above if it is the last of its kind.
        above = next((count for count in range(start) if lines[start - count - 1].strip()), start)
        below = next((at - end for at in range(end, len(lines)) if lines[at].strip()), len(lines) - end)
        start, end = (start, end + below) if below and (below <= above or not above) else (start - above, end)
        removal = Removal(path, lines, start, end - start)
        if not all(map(removal.is_right, removal.slide())):
            yield removal


def sample(tree: Path, count: int) -> list[Removal]:
    """Up to `count` removals for each kind of file, and up to 5 from one file."""
    rng, found = random.Random(1), defaultdict[str, list[Removal]](list)
    suffixes = {*GRAMMARS, *HEADINGS}.union(*(kind[2] for kind in BRACKETED))
    paths = sorted(path for path in tree.rglob("*") if path.suffix in suffixes and path.is_file())
    for path in rng.sample(paths, len(paths)):
        if len(found[path.suffix]) < count and path.stat().st_size < 200_000:
            own = list(removals(path))
            found[path.suffix] += rng.sample(own, min(len(own), 5))
    return [removal for kind in found.values() for removal in kind[:count]]


def shown_starts(command: list[str], cases: list[Removal]) -> list[int]:
    """Where a tool's diff of each case starts. It runs once, over two directories."""
    with tempfile.TemporaryDirectory() as root:
        for number, (_, lines, start, length) in enumerate(cases):
            for side, kept in (("old", lines), ("new", lines[:start] + lines[start + length:])):
                Path(root, side).mkdir(exist_ok=True)
                Path(root, side, f"{number:06}").write_bytes(b"".join(kept))
        # git slides a block differently if it is asked for no context.
        patch = subprocess.run([*command, "-U3", "old", "new"], cwd=root, capture_output=True, check=False).stdout
    hunks = re.findall(rb"(?m)^\+\+\+ \S*new/\d{6}.*\n@@ -(\d+).*\n((?: .*\n)*)", patch)
    assert len(hunks) == len(cases), f"{command[0]} showed {len(hunks)} of {len(cases)} files"
    return [int(first) - 1 + context.count(b"\n") for first, context in hunks]


def main() -> None:
    parser = argparse.ArgumentParser(description=__doc__, formatter_class=argparse.RawDescriptionHelpFormatter)
    parser.add_argument("trees", nargs="+", type=Path, help="directories of source code")
    parser.add_argument("--lcsdiff", type=os.path.abspath, default=str(Path(__file__).parent.parent / "target/release/lcsdiff"))
    parser.add_argument("--count", type=int, default=150, help="removals for each tree and kind of file")
    parser.add_argument("--show", action="store_true", help="print lcsdiff's misses: > marks its start, * the right one")
    options = parser.parse_args()
    cases = [case for tree in options.trees for case in sample(tree, options.count)]
    ours, theirs = (shown_starts(command, cases) for command in ([options.lcsdiff, "-r"], ["git", "diff", "--no-index"]))
    totals: dict[str, Counter[str]] = defaultdict(Counter)
    for case, our, their in zip(cases, ours, theirs):
        totals[case.path.suffix].update(blocks=1, ours=not case.is_right(our), theirs=not case.is_right(their))
        if options.show and not case.is_right(our):
            print(f"\n{case.path}:{case.start + 1}")
            for at in range(max(0, min(our, case.start) - 2), max(our, case.start) + 2):
                print(" >"[at == our] + " *"[at == case.start], case.lines[at].rstrip().decode(errors="replace"))
    print("| Files | Removals | Misplaced by lcsdiff | Misplaced by git |\n|---|--:|--:|--:|")
    for kind, total in [*sorted(totals.items()), ("all", sum(totals.values(), Counter()))]:
        print(f"| {kind} | {total['blocks']:,} | {total['ours']} | {total['theirs']} |")


if __name__ == "__main__":
    main()
