"""Writes seeded pairs of YAML files into the folders old and new, for tests/cli/yaml.rs.

PyYAML writes each side in styles of its own choosing. It then reads both back, and the file's name
starts with "same" or "different" according to what it found.
"""
import random
from pathlib import Path

import yaml

# Some reader takes each of these for something other than a string, unless it is quoted.
TYPED = ["no", "No", "on", "y", "true", "1", "01", "1.0", "3.10", "3.1", "0755", "755", "0x1F", "1e3", "1_000",
         "12:30", ".inf", "2024-03-01", "null"]
STRINGS = ["", "a", "b", "none", "1.2.3", "500m", "a b", "a  b", " a", "a ", "a: b", "a #b", "é😀", "'", '"', "\\n", "\t",
           "{", "]", "(", "| a", "- a", "---", "\x01", "\n", "a\n", "a\n\n", "a\nb", "a\nb\n", "a\n\nb\n", "a\r\nb\n",
           " a\n  b\n", "a \nb\n", "a\n# b\n", "a\n)\n", "word " * 30 + "end"]
TAGS = [None] * 8 + ["!Ref", "!Sub"]
rng = random.Random(1)


def scalar(tags=TAGS):
    return ("scalar", rng.choice(tags), rng.choice(rng.choice([TYPED, STRINGS])), rng.random() < 0.5)


def value(depth, earlier):
    kind = rng.randrange(5 if depth else 1)
    if kind < 2:
        return scalar()
    if kind == 2 and earlier:
        return rng.choice(earlier)
    items = [value(depth - 1, earlier) for _ in range(rng.randrange(4))]
    if kind == 3:
        earlier.append(("sequence", rng.choice(TAGS), items))
    else:
        keys = {key[2]: key for key in (scalar([None]) for _ in items)}
        earlier.append(("mapping", rng.choice(TAGS), list(zip(keys.values(), items))))
    return earlier[-1]


def changed(node):
    """Changes one tag, pair of quotes or value, or the order of one sequence."""
    kind, tag, content, *plain = node
    choice = rng.randrange(8)
    if choice == 0:
        return (kind, rng.choice(["!Ref", None]), content, *plain)
    if kind == "scalar" or not content:
        return (kind, tag, content, not plain[0]) if plain and choice < 5 else scalar()
    if choice == 1:
        return (kind, tag, content[::-1])
    content, at = list(content), rng.randrange(len(content))
    content[at] = changed(content[at]) if kind == "sequence" else (content[at][0], changed(content[at][1]))
    return (kind, tag, content)


def events(node, anchors):
    kind, tag, content, *plain = node
    if kind == "scalar":
        styles = ["'", '"', "|", ">"]
        style = rng.choice([*styles, None, None]) if content not in TYPED else None if plain[0] else rng.choice(styles)
        return [yaml.ScalarEvent(None, tag, (not tag, not tag), content, style=style)]
    if id(node) in anchors:
        return [yaml.AliasEvent(f"a{anchors.index(id(node))}")]
    anchor = None
    if rng.random() < 0.5:
        anchor = f"a{len(anchors)}"
        anchors.append(id(node))
    if kind == "sequence":
        start, end, items = yaml.SequenceStartEvent, yaml.SequenceEndEvent, content
    else:
        start, end = yaml.MappingStartEvent, yaml.MappingEndEvent
        items = [item for member in rng.sample(content, len(content)) for item in member]
    inside = [event for item in items for event in events(item, anchors)]
    return [start(anchor, tag, not tag, flow_style=rng.random() < 0.3), *inside, end()]


def written(documents):
    stream = [yaml.StreamStartEvent()]
    for document in documents:
        stream += [yaml.DocumentStartEvent(explicit=rng.random() < 0.5), yaml.SequenceStartEvent(None, None, True),
                   *events(document, []), yaml.SequenceEndEvent(), yaml.DocumentEndEvent(explicit=rng.random() < 0.2)]
    text = yaml.emit([*stream, yaml.StreamEndEvent()], indent=rng.randrange(2, 6), width=rng.choice([20, 80]),
                     allow_unicode=rng.random() < 0.5, line_break=rng.choice(["\n", "\r\n"]))
    return rng.choice(["", "# a comment\n"]) + text


def meaning(node):
    if isinstance(node, yaml.ScalarNode):
        if not node.style and node.value == "" and not node.tag.startswith("!"):
            return (node.tag, "null", True)
        return (node.tag, node.value, not node.style and (node.value in TYPED or node.value == ""))
    if isinstance(node, yaml.SequenceNode):
        return (node.tag, tuple(map(meaning, node.value)))
    return (node.tag, frozenset((meaning(key), meaning(item)) for key, item in node.value))


for number in range(1500):
    old = [value(3, []) for _ in range(rng.choice([1, 1, 2]))]
    texts = {"old": written(old), "new": written([changed(old[0]), *old[1:]] if number % 2 else old)}
    first, second = ([meaning(document) for document in yaml.compose_all(text, yaml.BaseLoader)] for text in texts.values())
    for side, text in texts.items():
        Path(side).mkdir(exist_ok=True)
        Path(side, f"{'same' if first == second else 'different'}-{number}.yaml").write_bytes(text.encode())
