#!/usr/bin/env python3
"""Draws coloured terminal output, read from standard input, as SVG.

The README's picture is made from the project's root with:

    COLUMNS=64 COLORTERM=truecolor lcsdiff --color=always --theme dark -r fixtures/views/moved/{old,new} |
        docs/picture.py > docs/picture.svg

--light draws it on a light background.
"""
import re
import sys
import unicodedata
from dataclasses import dataclass
from html import escape

DARK = "#1b1e24", "#dcdfe4", ["#5c6370", "#ef7480", "#98c379", "#e5c07b", "#61afef", "#c678dd", "#56b6c2", "#dcdfe4"]
LIGHT = "#ffffff", "#24292f", ["#24292f", "#c4262e", "#1a7f37", "#8a6100", "#0b5cc4", "#8f35bd", "#0e7583", "#6e7781"]
PAPER, INK, COLOURS = LIGHT if "--light" in sys.argv else DARK
CELL, ROW, MARGIN = 8.4, 19, 12
EFFECTS = {1: ' font-weight="bold"', 2: ' opacity=".55"', 4: "", 7: ""}


@dataclass(frozen=True)
class Pen:
    ink: str = INK
    ground: str | None = None
    effects: frozenset[int] = frozenset()


def indexed(index: int) -> str:
    if index < 16:
        return COLOURS[index % 8]
    steps = [(index - 16) // 36, (index - 16) // 6 % 6, (index - 16) % 6]
    levels = [8 + 10 * (index - 232)] * 3 if index >= 232 else [step and 55 + 40 * step for step in steps]
    return "#" + bytes(levels).hex()


def after(pen: Pen, parameters: str) -> Pen:
    ink, ground, effects = pen.ink, pen.ground, set(pen.effects)
    codes = iter(int(code or 0) for code in parameters.split(";"))
    for code in codes:
        colour = COLOURS[code % 10] if code % 10 < 8 else None
        if code in (38, 48):
            colour = indexed(next(codes)) if next(codes) == 5 else "#" + bytes(next(codes) for _ in "rgb").hex()
        if code == 0:
            ink, ground, effects = INK, None, set()
        elif code in EFFECTS:
            effects.add(code)
        elif code // 10 in (3, 9):
            ink = colour or INK
        elif code // 10 in (4, 10):
            ground = colour
    return Pen(ink, ground, frozenset(effects))


def box(column: int, y: int, width: str, height: int, fill: str) -> str:
    return f'<rect x="{MARGIN + column * CELL:.1f}" y="{y}" width="{width}" height="{height}" fill="{fill}"/>'


def draw(text: str, pen: Pen, column: int, y: int) -> int:
    """Each run is placed on its own, so that the columns hold in any font. Returns the next column."""
    ink, ground = (pen.ground or PAPER, pen.ink) if 7 in pen.effects else (pen.ink, pen.ground)
    start, letters = column, []
    for run in re.findall(r"[!-~]+| +|[━─]+|.", text):
        width = 8 - column % 8 if run == "\t" else len(run) * (2 if unicodedata.east_asian_width(run[0]) == "W" else 1)
        if run[0] in "━─":
            letters.append(box(column, y + 9, f"{width * CELL:.1f}", 1 + (run[0] == "━"), ink))
        elif run.strip():
            style = "".join(EFFECTS[effect] for effect in sorted(pen.effects))
            letters.append(f'<text x="{MARGIN + column * CELL:.1f}" y="{y + 14}" fill="{ink}"{style}>{escape(run)}</text>')
        column += width
    length = f"{(column - start) * CELL + .4:.1f}"
    if ground and text:
        shapes.append(box(start, y, length, ROW, ground))
    if 4 in pen.effects and text:
        shapes.append(box(start, y + 16, length, 1, ink))
    shapes.extend(letters)
    return column


shapes: list[str] = []
widest, pen = 0, Pen()
lines = sys.stdin.read().splitlines()
for row, line in enumerate(lines):
    column, y = 0, MARGIN + row * ROW
    for text, parameters, command in re.findall(r"([^\x1b]*)(?:\x1b\[([0-9;]*)([mKG]))?", line):
        column = draw(text, pen, column, y)
        if command == "m":
            pen = after(pen, parameters)
        elif command == "G":
            column = int(parameters) - 1
        elif command == "K" and pen.ground:
            shapes.append(box(column, y, "100%", ROW, pen.ground))
    widest = max(widest, column)
print(f'<svg xmlns="http://www.w3.org/2000/svg" width="{widest * CELL + 2 * MARGIN:.0f}" height="{len(lines) * ROW + 2 * MARGIN}" '
      'font-family="DejaVu Sans Mono,Menlo,monospace" font-size="14" shape-rendering="crispEdges">')
print(f'<rect width="100%" height="100%" fill="{PAPER}"/>', "".join(shapes), "</svg>", sep="\n")
