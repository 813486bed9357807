"""From a description to its words, each in the one spelling that the file uses most."""

import re
from collections import Counter, defaultdict
from collections.abc import Iterable, Mapping
from dataclasses import dataclass
from itertools import chain, pairwise

import numpy as np

from core.parts.lexicon import KINDS, NOUNS_IN_DISGUISE, SPELLINGS, SYNONYMS, Kind, kind_of
from core.runtime.progress import checkpoint, steps

Words = tuple[str, ...]

STOP = "and"
"""Stands for punctuation, which ends a name as that word does."""

_LETTER = r"[^\W\d_]"
_STROKES = re.compile(rf"(?<![\w'])({_LETTER})(?: ?[/\\]+ ?(?={_LETTER}\b)|[/.](?={_LETTER}))")
_TWO_WAY = re.compile(r"\b2[- ]?way")
_AGAIN = re.compile(rf"\bre[- ]{_LETTER}+")
_CODE = re.compile(rf"(?<!{_LETTER}){_LETTER}{{1,3}}\d\w*|\d+{_LETTER}{{1,3}}\b")
_TOKEN = re.compile(rf"{_LETTER}+|[,;:()&+/|\n]|\.(?!\d)| -|- ")
_LONGEST_TEXT = 400
_MOST_TARGETS = 1500
_BATCH = 2000
_KNOWN = {*KINDS, *NOUNS_IN_DISGUISE, *SPELLINGS, *SPELLINGS.values(), *chain(*SYNONYMS)}


def tokens(text: str) -> Words:
    """Lower-case words, without numbers and tags such as P101. "L/H" and "P.T.O" lose their marks."""
    text = text[:_LONGEST_TEXT].casefold().replace("’", "'").replace("`", "'")
    text = _STROKES.sub(_without_stroke, text).replace("'", "")
    text = _CODE.sub(" ", _AGAIN.sub("repair", _TWO_WAY.sub("twoway", text)))
    return tuple(token if token.isalpha() else STOP for token in _TOKEN.findall(text))


def _without_stroke(found: re.Match[str]) -> str:
    return found[1]


def singular(word: str) -> str:
    if word in _KNOWN or len(word) < 4 or word.endswith(("ss", "us", "is")) or not word.endswith("s"):
        return word
    if word.endswith("ies") and len(word) > 4:
        return word[:-3] + "y"
    return word[:-2] if word.endswith(("xes", "ches", "shes", "sses")) else word[:-1]


def standard(word: str) -> str:
    """What can be told of a word without the file."""
    word = singular(word)
    return SPELLINGS.get(word, word)


def seems_foreign(descriptions: Iterable[str]) -> bool:
    """Whether those of three words or more seldom have one of the lexicon's."""
    texts = [[word for word in tokens(text) if word != STOP] for text in descriptions]
    known = [
        any(len(word) > 2 and singular(word) in _KNOWN for word in text) for text in texts if len(text) > 2
    ]
    return len(known) >= 5 and sum(known) < 0.25 * len(known)


@dataclass(frozen=True)
class Spelling:
    single: Mapping[str, Words]
    """What each token stands for. "mainpump" is two words."""
    joined: Mapping[tuple[str, str], str]
    """Pairs that are one word, such as "hand rail"."""
    written: Mapping[str, str]
    """Those of them that the file mostly writes apart, by the one word."""

    def __call__(self, text: Words) -> Words:
        words: list[str] = []
        for token in text:
            for word in self.single.get(token) or (standard(token),):
                if words and (words[-1], word) in self.joined:
                    words[-1] = self.joined[words[-1], word]
                else:
                    words.append(word)
        return tuple(words)


def learn_spelling(texts: Mapping[Words, int]) -> Spelling:
    """From each distinct description's tokens, with the number of orders that have it."""
    plain = {token: standard(token) for token in {token for text in texts for token in text}}
    counts, pairs = Counter[str](), Counter[tuple[str, str]]()
    for text, orders in steps(texts.items(), "Reading the descriptions"):
        words = [plain[token] for token in text]
        for word in words:
            counts[word] += orders
        for pair in pairwise(words):
            pairs[pair] += orders
    joined, parted = _compounds(counts, pairs)
    written = {
        word: " ".join(pair)
        for pair, word in joined.items()
        if word == "".join(pair) and pairs[pair] > counts[word] and word not in _KNOWN
    }
    for pair, word in joined.items():
        counts[word] += pairs[pair]
    targets = sorted(counts, key=lambda word: (-counts[word], word))[:_MOST_TARGETS]
    unknown = sorted(counts.keys() - _KNOWN - parted.keys())
    meant = _misspellings(unknown, targets, counts) | _abbreviations(unknown, targets, counts, pairs)
    for group in SYNONYMS:
        meant |= dict.fromkeys(group, max(group, key=counts.__getitem__))
    single = {
        token: tuple(_followed(each, meant) for each in parted.get(word, (word,)))
        for token, word in (plain | {word: word for word in chain(*SYNONYMS)}).items()
    }
    joined |= {(meant.get(first, first), second): word for (first, second), word in joined.items()}
    return Spelling(single, joined, written)


def _followed(word: str, meant: Mapping[str, str]) -> str:
    """An abbreviation may be misspelt."""
    word = meant.get(word, word)
    return meant.get(word, word)


def _compounds(
    counts: Counter[str], pairs: Counter[tuple[str, str]]
) -> tuple[dict[tuple[str, str], str], dict[str, Words]]:
    """Where a file has both "hand rail" and "handrail", they are one word, unless that is a rare slip."""
    joined = {
        (standard(form.split()[0]), standard(form.split()[1])): word
        for form, word in SPELLINGS.items()
        if " " in form
    }
    parted: dict[str, Words] = {}
    for pair in sorted(pair for pair in pairs if "".join(pair) in counts and pair not in joined):
        whole = "".join(pair)
        if min(map(len, pair)) < 3:
            continue
        is_slip = (
            10 * counts[whole] < min(counts[word] for word in pair) or counts[whole] == 1 < pairs[pair] / 3
        )
        if whole in _KNOWN or not is_slip:
            joined[pair] = whole
        else:
            parted[whole] = pair
    return joined, parted


def _misspellings(unknown: list[str], targets: list[str], counts: Counter[str]) -> dict[str, str]:
    """Each rare word that is a slip or two from a much commoner one, with the commonest such."""
    # Imported late: every project needs this module, but few need to learn a spelling.
    from rapidfuzz import distance, process

    meant: dict[str, str] = {}
    by_initial = _by_initial(word for word in targets if len(word) > 3)
    for initial, words in _by_initial(word for word in unknown if len(word) > 2).items():
        known = by_initial.get(initial, [])
        for start in range(0, len(words) if known else 0, _BATCH):
            checkpoint()
            batch = words[start : start + _BATCH]
            distances = process.cdist(
                batch, known, scorer=distance.OSA.distance, score_cutoff=2, dtype=np.int8
            )
            for row, column in np.argwhere(distances <= 2).tolist():
                word, target = batch[row], known[column]
                if word not in meant and _is_slip(word, target, int(distances[row, column]), counts):
                    meant[word] = target
    return meant


def _is_slip(word: str, target: str, distance: int, counts: Counter[str]) -> bool:
    """Short words that differ by a changed letter are mostly different words: seal and seat."""
    rarity, length = counts[target] / counts[word], min(len(word), len(target))
    short, long = sorted((word, target), key=len)
    if long in (short + "r", short + "er") or word == target:
        return False
    if word.endswith("ed") and kind_of(target) is not Kind.BREAK:
        return False
    if distance > 1:
        return (length >= 9 and rarity >= 2) or (length == 8 and rarity >= 10)
    if length >= 8:
        return (rarity, target) > (1, word)
    if sorted(word) == sorted(target):
        return rarity >= (2 if length >= 5 else 8)
    if len(word) == len(target):
        return length >= (6 if kind_of(target) is Kind.THING else 5) and rarity >= 20
    return rarity >= (3 if length >= 6 else 8 if length >= 4 else 30)


def _abbreviations(
    unknown: list[str], targets: list[str], counts: Counter[str], pairs: Counter[tuple[str, str]]
) -> dict[str, str]:
    """A word's start ("alt") or its consonants ("bkt"), where both forms are found beside the same things."""
    company: dict[str, set[tuple[int, str]]] = defaultdict(set)
    for pair in pairs:
        for side in (0, 1):
            if kind_of(pair[side]) not in (Kind.BREAK, Kind.SILENT, Kind.PLACE, Kind.DENIAL):
                company[pair[1 - side]].add((side, pair[side]))
    by_initial, meant = _by_initial(targets), {}
    common = set(targets)
    for word in unknown:
        if not (3 <= len(word) <= 5 and word in common):
            continue
        is_skeleton = not set(word[1:]) & set("aeiouy")
        for target in by_initial[word[0]]:
            if len(target) < len(word) + (2 if is_skeleton else 3) or target[len(word) :] in counts:
                continue
            is_alike = 2 * len(company[word] & company[target]) > len(company[word])
            if is_skeleton and re.match(".*".join(word), target):
                fits = is_alike or (word[-1] == target.rstrip("e")[-1] and not company[word])
            else:
                fits = is_alike and target.startswith(word)
            if fits and kind_of(target) is not Kind.BREAK:
                meant[word] = target
                break
    return meant


def _by_initial(words: Iterable[str]) -> dict[str, list[str]]:
    groups: dict[str, list[str]] = defaultdict(list)
    for word in words:
        groups[word[0]].append(word)
    return groups
