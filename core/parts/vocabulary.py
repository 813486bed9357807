"""The parts that a file's descriptions speak of."""

import re
from collections import Counter, defaultdict
from collections.abc import Iterable, Sequence

import numpy as np

from core.parts.choosing import Weight, choose_parts, part_of
from core.parts.mentions import Mentions, Usage
from core.parts.words import Words, learn_spelling, tokens
from core.runtime.arrays import Floats, Integers
from core.runtime.progress import steps

_SHORT_WORD = re.compile(r"\b([A-Za-z]{2,4})(\d|\b)")


class Vocabulary:
    def __init__(
        self, descriptions: Sequence[str], failures: Integers, shares: Floats, systems: Iterable[str] = ()
    ) -> None:
        """From the distinct descriptions, in any order, with the count and the weight of their failures."""
        written = [tokens(text) for text in steps(descriptions, "Reading the descriptions")]
        orders = np.maximum(failures, 1).tolist()
        self._spelling = learn_spelling(_totals(written, orders))
        spelt = {text: self._spelling(text) for text in steps(set(written), "Reading the descriptions")}
        texts = [spelt[text] for text in written]
        tags, acronyms = _tags_and_acronyms(descriptions)
        totals = _totals(texts, orders)
        self._usage = Usage(totals, [*tags, *_own_names([self.words(name) for name in systems])])
        mentions = {text: self._usage.mentions(text) for text in steps(totals, "Finding the parts")}
        self._mentions = dict(zip(descriptions, map(mentions.__getitem__, texts), strict=True))

        weights: dict[Mentions, Weight] = defaultdict(Weight)
        for text, count, share in zip(texts, failures.tolist(), shares.tolist(), strict=True):
            if count:
                weights[mentions[text]].add(count, share)
        self._parts = {
            words: " ".join(
                word.upper() if word in acronyms else self._spelling.written.get(word, word)
                for word in name.split()
            )
            for words, name in choose_parts(weights).items()
        }

    def words(self, text: str) -> Words:
        return self._spelling(tokens(text))

    def parts(self, descriptions: Sequence[str], pinned: Iterable[str] = ()) -> list[str]:
        """The part of each, or "". The `pinned` names are parts however rare they are in this file."""
        kept = {self.words(name.removesuffix(" system")): name for name in pinned}
        parts, known = self._parts | kept, self._mentions
        return [
            part_of(known[text] if text in known else self._usage.mentions(self.words(text)), parts)
            for text in steps(descriptions, "Naming the parts")
        ]


def _totals(texts: list[Words], counts: list[int]) -> Counter[Words]:
    totals = Counter[Words]()
    for text, count in zip(texts, counts, strict=True):
        totals[text] += count
    return totals


def _tags_and_acronyms(descriptions: Sequence[str]) -> tuple[list[str], set[str]]:
    """Short words that mostly have a number attached, and those mostly in capitals amid small letters."""
    tagged, shouted = Counter[str](), Counter[str]()
    for text in steps(descriptions, "Reading the descriptions"):
        has_case = not text.isupper()
        for word, digit in _SHORT_WORD.findall(text):
            tagged[word.lower()] += 1 if digit else -1
            if has_case:
                shouted[word.lower()] += 1 if word.isupper() else -1
    unspoken = {word for word in tagged if not set(word) & set("aeiouy")}
    return [word for word in +tagged if len(word) < 4], {*+shouted, *unspoken}


def _own_names(systems: list[Words]) -> list[str]:
    """In a fleet of Pump 1, Pump 2 and so on, "pump" is no part."""
    counts = Counter(word for name in systems for word in set(name))
    return [word for word, count in counts.items() if 2 * count > len(systems)]
