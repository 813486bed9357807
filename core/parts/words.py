"""From a description to its words, in any language."""

import html
import re
import unicodedata
from collections import Counter, defaultdict
from collections.abc import Collection, Iterable

import numpy as np

from core.runtime.progress import checkpoint

Words = tuple[str, ...]

STOP = "."
"""Stands for the punctuation that ends a name."""

_LETTER = r"[^\W\d_]"
_MARKUP = re.compile(r"<(style|script)\b.*?</\1>|</?[a-zA-Z!][^<>]*>", re.DOTALL)
_ADDRESS = re.compile(r"\w@\w+\.\w|://")
_ELISION = re.compile(r"\b(?:[cdjlns]|qu)'")
_STROKES = re.compile(rf"(?<![\w'])({_LETTER})[/\\.]+(?={_LETTER})")
_AGAIN = re.compile(rf"\bre-(?={_LETTER})")
_CODE = re.compile(rf"(?<!{_LETTER}){_LETTER}{{1,3}}\d\w*|\d+{_LETTER}{{1,3}}\b")
_TOKEN = re.compile(rf"{_LETTER}+|[,;:()&+/|]|\.(?!\d)|^-|-$")
_ACCENTS = re.compile("[\u0300-\u036f]")
_PLAINER = bytes.maketrans(b"ABCDEFGHIJKLMNOPQRSTUVWXYZ123456789\n", b"abcdefghijklmnopqrstuvwxyz000000000;")
_LONGEST_TEXT = 1000
_MOST_TARGETS = 1500
_BATCH = 2000


def without_markup(text: str) -> str:
    """The start of a description, which says what it is about."""
    if "<" in text or "&" in text:
        text = html.unescape(_MARKUP.sub(" ", text[: 10 * _LONGEST_TEXT]))
    return text[:_LONGEST_TEXT]


def outline(text: str) -> bytes:
    """What is left of a description when case and numbers make no difference. Bytes are far quicker."""
    return without_markup(text).encode(errors="replace").translate(_PLAINER).replace(b" / ", b"/")


def tokens(text: str) -> Words:
    return tuple(token for piece in outline(text).split() for token in tokens_of_piece(piece))


def tokens_of_piece(piece: bytes) -> Words:
    """Of what stands between two spaces: words without accents, numbers and tags. "L/H" is "lh"."""
    if piece.isalpha():
        return (piece.decode(),)
    text = _ACCENTS.sub("", unicodedata.normalize("NFKD", piece.decode().casefold()))
    if _ADDRESS.search(text):
        return ()
    text = _ELISION.sub("", text.replace("’", "'").replace("`", "'").replace("œ", "oe"))
    text = _CODE.sub(" ", _AGAIN.sub("re", _STROKES.sub(r"\1", text).replace("'", "")))
    return tuple(token if token.isalpha() else STOP for token in _TOKEN.findall(text))


def misspellings(counts: Counter[str], listed: Collection[str], things: Collection[str]) -> dict[str, str]:
    """Each unlisted word that is a slip or two from a much commoner one, or one slip from a long thing."""
    # Imported late: every project needs this module, but few need to learn a spelling.
    from rapidfuzz import distance, process

    common = sorted(counts, key=lambda word: (-counts[word], word))[:_MOST_TARGETS]
    targets = [*common, *sorted(word for word in things if len(word) >= 8)]
    meant: dict[str, str] = {}
    by_initial = _by_initial(word for word in targets if len(word) > 3 and word in listed)
    for initial, words in _by_initial(
        word for word in counts if len(word) > 2 and word not in listed
    ).items():
        known = by_initial.get(initial, [])
        for start in range(0, len(words) if known else 0, _BATCH):
            checkpoint()
            batch = words[start : start + _BATCH]
            slips = process.cdist(batch, known, scorer=distance.OSA.distance, score_cutoff=2, dtype=np.int8)
            for row, column in np.argwhere(slips <= 2).tolist():
                word, target = batch[row], known[column]
                if word not in meant and _is_slip(word, target, int(slips[row, column]), counts):
                    meant[word] = target
    return meant


def _is_slip(word: str, target: str, slips: int, counts: Counter[str]) -> bool:
    """Short words that differ by a changed letter are mostly different words: seal and seat."""
    rarity, length = counts[target] / counts[word], min(len(word), len(target))
    short, long = sorted((word, target), key=len)
    if long in (short + "r", short + "er") or word.endswith("ed") != target.endswith("ed"):
        return False
    if slips > 1:
        return length >= 9 and rarity >= 2
    if length >= 8:
        return rarity >= 1 or word[-1] == target[-1]
    if sorted(word) == sorted(target):
        return rarity >= (1 if length >= 5 else 8)
    if len(word) == len(target):
        return length >= 6 and rarity >= 20
    return rarity >= (3 if length >= 6 else 8 if length >= 4 else 30)


def _by_initial(words: Iterable[str]) -> dict[str, list[str]]:
    groups: dict[str, list[str]] = defaultdict(list)
    for word in words:
        groups[word[0]].append(word)
    return groups
