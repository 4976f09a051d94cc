"""Plants known edits in real text: words changed, typos, and paragraphs laid out afresh, added, removed or replaced."""
import random
import re
import textwrap
from pathlib import Path
from typing import NamedTuple

KEPT, REMOVED, ADDED = range(3)
Edit = list[tuple[int, str]]
Marks = tuple[set[int], set[int]]


class Case(NamedTuple):
    old: str
    new: str
    truth: Marks  # the offsets of the removed and of the added characters


def words_edited(rng: random.Random, text: str, other: str, heavy: bool, typos: bool) -> Edit:
    parts, fresh = re.split(r"([A-Za-z]{3,})", text), re.findall(r"[A-Za-z]{3,}", other)
    edit = [[(KEPT, part)] for part in parts]
    places = range(1, len(parts), 2)
    count = len(places) // 4 if heavy else min(len(places), rng.randint(1, 3))
    for at in rng.sample(places, count) if fresh else []:
        word, start = parts[at], rng.randrange(len(fresh))
        phrase = " ".join(w for w in fresh[start:start + rng.choice([1, 1, 2, 6])] if w != word)
        cut = rng.randrange(len(word))
        choices = [[(REMOVED, word), (ADDED, phrase)], [(ADDED, phrase + " "), (KEPT, word)], [(REMOVED, word)]]
        if typos and len(word) > 4:
            choices += 2 * [[(KEPT, word[:cut]), (REMOVED, word[cut]), (ADDED, "qz"[word[cut] == "q"]), (KEPT, word[cut + 1:])]]
        edit[at] = rng.choice(choices)
    return [piece for pieces in edit for piece in pieces]


def side(edit: Edit, absent: int) -> tuple[str, list[bool]]:
    pieces = [(kind, text) for kind, text in edit if kind != absent]
    flags = [kind != KEPT for kind, text in pieces for c in text if not c.isspace()]
    return "".join(text for _, text in pieces), flags


def plant(rng: random.Random, paragraphs: list[str], others: list[str], code: bool, typos: bool) -> Case:
    """Edits a third of the paragraphs: in a few words, in many, in their layout too, or as a whole."""
    texts = ["", ""]
    flags: list[list[bool]] = [[], []]
    for paragraph in paragraphs:
        start = rng.randrange(len(others))
        fresh = "".join(others[start:start + rng.choice([1, 1, 2, 5])])
        action = rng.choice(["words", "reword", "layout", "insert", "remove", "replace"] + 12 * ["keep"])
        edit = {"keep": [(KEPT, paragraph)], "insert": [(ADDED, fresh), (KEPT, paragraph)],
                "remove": [(REMOVED, paragraph)], "replace": [(REMOVED, paragraph), (ADDED, fresh)],
                }.get(action) or words_edited(rng, paragraph, fresh, action == "reword", typos)
        before, after = side(edit, ADDED), side(edit, REMOVED)
        if action == "layout":
            wrapped = textwrap.fill(after[0].strip(), 60, break_long_words=False, break_on_hyphens=False) + "\n\n"
            after = (textwrap.indent(after[0], "    ") if code else wrapped, after[1])
        for at, (text, changed) in enumerate((before, after)):
            texts[at] += text
            flags[at] += changed
    old, new = ({at for at, flag in zip(visible(text), own) if flag} for text, own in zip(texts, flags))
    return Case(texts[0], texts[1], (old, new))


def visible(text: str) -> list[int]:
    return [at for at, c in enumerate(text) if not c.isspace()]


def cases(paths: list[Path], seed: int, count: int, typos: bool) -> list[Case]:
    rng = random.Random(seed)
    texts = [path.read_bytes().decode("ascii", "ignore").replace("\r", "") for path in paths]
    files = [(path, re.findall(r"(?s).+?\n\n+", text)) for path, text in zip(paths, texts)]
    files = [(path, found) for path, found in files if len(found) >= 20 and max(map(len, found)) < 3000]
    result = []
    for _ in range(count):
        (path, paragraphs), (_, others) = rng.sample(files, 2)
        start = rng.randrange(len(paragraphs) - 19)
        own = paragraphs[start:start + 20]
        code = path.suffix not in (".txt", ".md", ".rst")
        result.append(plant(rng, own, [p for p in others if p not in own] or ["Nothing else.\n\n"], code, typos))
    return result
