"""The true minimum for a workload, found without lcsdiff."""
import bisect
import importlib
import time
from collections.abc import Hashable, Sequence
from pathlib import Path

try:
    from rapidfuzz.distance import LCSseq
    HAS_RAPIDFUZZ = True
except ImportError:
    HAS_RAPIDFUZZ = False


def sides(folder: Path) -> list[bytes]:
    return [(folder / side).read_bytes() for side in ("old", "new")]


def lcs_length(old: Sequence[Hashable], new: Sequence[Hashable], at_least: int) -> int | None:
    """`at_least` is the length of some common subsequence. None if RapidFuzz is needed and missing."""
    shared = {token: number for number, token in enumerate(set(old) & set(new))}
    old, new = ([shared[token] for token in side if token in shared] for side in (old, new))
    if old == new:
        return len(old)
    if len(old) == len(new) == len(shared):
        # No token repeats, so this is the longest increasing subsequence.
        places = {token: place for place, token in enumerate(new)}
        ends: list[int] = []
        for token in old:
            length = bisect.bisect(ends, places[token])
            ends[length:length + 1] = [places[token]]
        return len(ends)
    return int(LCSseq.similarity(old, new, score_cutoff=at_least)) if HAS_RAPIDFUZZ else None


def changed(folder: Path, by_line: bool, claimed: int) -> int | None:
    """The fewest tokens removed plus added, or None. A claim below it gives a result that is not the claim."""
    cache = folder / ("minimum-lines" if by_line else "minimum-chars")
    if cache.exists():
        return int(cache.read_text())
    old, new = (text.splitlines(keepends=True) if by_line else text for text in sides(folder))
    length = lcs_length(old, new, (len(old) + len(new) - claimed) // 2)
    if length is None:
        return None
    least = len(old) + len(new) - 2 * length
    if least <= claimed:
        cache.write_text(str(least))
    return least


def rapidfuzz_length(folder: Path) -> tuple[int, float] | None:
    """RapidFuzz's LCS length by character and the seconds that the call took, or None."""
    if not HAS_RAPIDFUZZ:
        return None
    old, new = (text.decode() for text in sides(folder))
    start = time.perf_counter()
    length = LCSseq.similarity(old, new)
    return length, time.perf_counter() - start


def edlib_seconds(folder: Path) -> float | None:
    """How long Edlib's call takes to align the two sides, or None if it is not installed. It finds the edit distance."""
    try:
        edlib = importlib.import_module("edlib")
    except ImportError:
        return None
    old, new = sides(folder)
    start = time.perf_counter()
    edlib.align(old, new, task="path")
    return time.perf_counter() - start
