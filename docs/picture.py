#!/usr/bin/env python3
"""Draws coloured terminal output, read from standard input, as SVG.

The README's picture is made from the project's root with:

    lcsdiff --color=always -L old.rs -L new.rs fixtures/old.rs fixtures/new.rs | docs/picture.py > docs/picture.svg

--light draws it on a light background.
"""
import re
import sys
import unicodedata
from html import escape

DARK = "#1b1e24", "#dcdfe4", ["#5c6370", "#ef7480", "#98c379", "#e5c07b", "#61afef", "#c678dd", "#56b6c2", "#dcdfe4"]
LIGHT = "#ffffff", "#24292f", ["#24292f", "#c4262e", "#1a7f37", "#8a6100", "#0b5cc4", "#8f35bd", "#0e7583", "#6e7781"]
PAPER, INK, COLOURS = LIGHT if "--light" in sys.argv else DARK
CELL, ROW, MARGIN = 8.4, 19, 12

shapes, widest = [], 0
lines = sys.stdin.read().splitlines()
for row, line in enumerate(lines):
    column = 0
    codes: list[str] = []
    for index, part in enumerate(re.split(r"\x1b\[([0-9;]*)m", line)):
        if index % 2:
            codes = [] if part in ("", "0") else codes + part.split(";")
            continue
        colour = next((COLOURS[int(code) - 30] for code in codes[::-1] if re.fullmatch("3[0-7]", code)), INK)
        # Each run is placed on its own, so that the columns hold in any font.
        for run in re.findall(r"[!-~]+| +|.", part):
            width = 8 - column % 8 if run == "\t" else len(run) * (2 if unicodedata.east_asian_width(run[0]) == "W" else 1)
            x, y = MARGIN + column * CELL, MARGIN + row * ROW
            if "7" in codes:
                shapes.append(f'<rect x="{x:.1f}" y="{y}" width="{width * CELL + .4:.1f}" height="{ROW - 1}" fill="{colour}"/>')
            if run.strip():
                style = ' font-weight="bold"' * ("1" in codes) + ' opacity=".55"' * ("2" in codes)
                shapes.append(f'<text x="{x:.1f}" y="{y + 14}" fill="{PAPER if "7" in codes else colour}"{style}>{escape(run)}</text>')
            column += width
    widest = max(widest, column)
print(f'<svg xmlns="http://www.w3.org/2000/svg" width="{widest * CELL + 2 * MARGIN:.0f}" height="{len(lines) * ROW + 2 * MARGIN}" '
      'font-family="DejaVu Sans Mono,Menlo,monospace" font-size="14">')
print(f'<rect width="100%" height="100%" rx="6" fill="{PAPER}"/>', "".join(shapes), "</svg>", sep="\n")
