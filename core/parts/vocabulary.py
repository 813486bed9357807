"""The parts that a file's descriptions speak of, and what they say was done.

A description is first cut down to its gist: the words that bear on part and action, in their standard forms.
Many descriptions share a gist, and each gist is parsed once.
"""

import re
import threading
import zlib
from collections import Counter
from collections.abc import Callable, Iterable, Sequence, Set
from functools import cache
from itertools import chain
from typing import TypeVar

import numpy as np

from core.parts.actions import said_action
from core.parts.choosing import Weight, choose_parts, part_of
from core.parts.lexicon import OTHER_WORD, PHYSICAL, UNKNOWN_WORD, Kind, languages_of, lexicon_of
from core.parts.mentions import Usage
from core.parts.words import STOP, Words, misspellings, outline, tokens, tokens_of_piece, without_markup
from core.runtime.arrays import Floats, Integers, Texts
from core.runtime.progress import checkpoint, steps
from core.runtime.texts import BATCH

Given = TypeVar("Given")
Made = TypeVar("Made")

_READING = "Reading the descriptions"
_LANGUAGE_SAMPLE, _USAGE_SAMPLE = 1000, 20_000
_MOST_CANDIDATES, _LEAST_ORDERS = 12, 3
_WHOLE_WORD = re.compile(r"(?<![\w'’/-])(?![a-zA-Z]{1,2}\b|[a-zA-Z]{3} \d)[^\W\d_]{2,}(?![\w'’]|[-/]\d)")
_STAND_INS = {Kind.BREAK: f"\t{OTHER_WORD}", Kind.UNKNOWN: f"\t{UNKNOWN_WORD}", Kind.SILENT: ""}
_REPEATS = re.compile(r"\t([-?.])(?=\t\1)")


class Vocabulary:
    def __init__(
        self, descriptions: Sequence[str], failures: Integers, shares: Floats, systems: Iterable[str] = ()
    ) -> None:
        """From the distinct descriptions, in any order, with the count and the weight of their failures."""
        outlines, position = _distinct(outline, descriptions)
        names = [set(tokens(name)) for name in systems]
        self._tags = set[str]().union(*names)
        sample = _token_counts([outlines[at] for at in _sample(outlines, _LANGUAGE_SAMPLE)])
        self.lexicon = lexicon_of(languages_of({it: sample[it] for it in sample.keys() - self._tags}))
        self._spelling = self._learn_spelling(_token_counts(outlines))
        self._gist_of_piece = cache(self._piece_gist)

        written, gist = _distinct(self._written_gist, outlines)
        self._gists = [self._parsed(each) for each in steps(written, _READING)]
        self._adding = threading.Lock()
        gist = gist[position]
        self._known: dict[str, int] = dict(zip(descriptions, gist.tolist(), strict=True))
        orders = np.bincount(gist, np.maximum(failures, 1), len(written)).astype(int).tolist()
        texts = Counter[Words]()
        for at in _sample([each.encode() for each in written], _USAGE_SAMPLE):
            texts[self._gists[at]] += orders[at]
        self._usage = Usage(texts, self.lexicon, self._own_names(names))
        self._replaced = [self._usage.replaced(text) for text in steps(self._gists, _READING)]
        mentions, mention = _distinct(
            lambda at: self._usage.mentions(self._gists[at], self._replaced[at]), range(len(written))
        )
        self._mentions, self._mention = mentions, mention.tolist()
        """Each distinct set of mentions, and for each gist the position of its own."""

        counts, totals = (np.bincount(mention[gist], it, len(mentions)).tolist() for it in (failures, shares))
        weights = {
            each: Weight(int(count), share)
            for each, count, share in zip(mentions, counts, totals, strict=True)
            if count
        }
        self._parts = choose_parts(weights, self.lexicon)

    def words(self, text: str) -> Words:
        """Each in the one spelling that the file uses most."""
        return self._settled(chain.from_iterable(map(self._spelt, tokens(text))))

    def parts(self, descriptions: Sequence[str], pinned: Iterable[str] = ()) -> list[str]:
        """The part of each, or "". The `pinned` names are parts however rare they are in this file."""
        parts = self._parts | {self.words(name.removesuffix(" system")): name for name in pinned}
        gist = self._gist_of(descriptions)
        named = [part_of(mentions, parts) for mentions in steps(self._mentions[:], "Naming the parts")]
        return [named[self._mention[at]] for at in gist]

    def actions(self, descriptions: Sequence[str], parts: Sequence[Set[str]], part: Integers) -> Texts:
        """What each says was done to its `part`, which is a position among the words that `parts` go by."""
        lexicon, gist = self.lexicon, self._gist_of(descriptions)
        # A gist has lost its unknown words, so the orders of a part named by one are read in full.
        is_unknown = np.array([not words <= lexicon.kinds.keys() for words in parts])[part]
        in_full = is_unknown & np.array([each is not None for each in self._replaced[:]])[gist]
        reading = np.where(in_full, -1 - np.arange(part.size), np.array(gist) * len(parts) + part)
        _, firsts, position = np.unique(reading, return_index=True, return_inverse=True)
        said = []
        for at in steps(firsts.tolist(), "Telling replacements from repairs"):
            text, replaced = self._gists[gist[at]], self._replaced[gist[at]]
            if in_full[at]:
                replaced = self._usage.replaced(text := self.words(descriptions[at]))
            said.append(said_action(text, replaced, parts[part[at]], lexicon))
        return np.array(said, object)[position]

    def has_part(self, name: str) -> bool:
        return name in self._parts.values()

    def head(self, part: str) -> Words:
        """The word for the thing itself in a part's name: "pump" in "fuel pump". A system has none."""
        words, lexicon = self.words(part), self.lexicon
        if not (things := [word for word in words if lexicon.kind(word) in PHYSICAL]):
            return tuple(word for word in words if lexicon.kind(word) is Kind.UNKNOWN)[-1:]
        word = things[0 if things[0] in lexicon.leading else -1]
        return (
            () if lexicon.kind(word) is Kind.CIRCUIT or lexicon.written[word] == f"{word} system" else (word,)
        )

    def is_listed(self, name: str) -> bool:
        """Whether descriptions could be given this part without a rule."""
        words = self.words(name.removesuffix(" system"))
        return bool(words) and bool(part_of(self._usage.mentions(words, None), {words: name}))

    def candidates(self, descriptions: Sequence[str]) -> list[tuple[str, int]]:
        """The commonest words of these that may be parts, each with the number that have it."""
        counts = Counter[str]()
        texts = Counter(descriptions)
        for text, orders in steps(texts.items(), _READING):
            plain = without_markup(text).strip()
            written = _WHOLE_WORD.findall(plain)
            # Amid small letters a capital marks a person or a place, unless all nouns have one.
            if not self.lexicon.joins_words and any(map(str.islower, plain.split())):
                written = [word for word in written if word.islower() or plain.startswith(word)]
            for word in set(map(str.lower, written)):
                counts[word] += orders
        offered: list[tuple[str, int]] = []
        for word, count in sorted(counts.items(), key=lambda each: (-each[1], each[0])):
            if count < _LEAST_ORDERS or len(offered) == _MOST_CANDIDATES:
                break
            words = self.words(word)
            kinds = set() if words in self._parts else {self.lexicon.kind(each) for each in words}
            if (
                kinds <= {Kind.UNKNOWN, Kind.DOUBTFUL, Kind.THING}
                and self._tags.isdisjoint(tokens(word))
                and kinds
            ):
                offered.append((word, count))
        return offered

    def _learn_spelling(self, counts: Counter[str]) -> dict[str, Words]:
        lexicon, words = self.lexicon, Counter[str]()
        standard = {token: lexicon.standard(token) for token in steps(counts, _READING)}
        for token, count in counts.items():
            for word in standard[token]:
                words[word] += count
        listed = lexicon.kinds.keys() | lexicon.telling | self._tags
        things = [word for word in lexicon.written if word.isalpha()]
        meant = misspellings(words, listed, things)
        self._synonyms = {
            word: max(group, key=words.__getitem__) for group in lexicon.synonyms for word in group
        }
        return {token: tuple(meant.get(word, word) for word in each) for token, each in standard.items()}

    def _spelt(self, token: str) -> list[str]:
        words = self._spelling.get(token) or self.lexicon.standard(token)
        return [word for word in words if word not in self.lexicon.links]

    def _piece_gist(self, piece: bytes) -> str:
        gist = ""
        for word in chain.from_iterable(map(self._spelt, tokens_of_piece(piece))):
            kind = self.lexicon.kind(word)
            if word == STOP or word in self.lexicon.telling or kind not in _STAND_INS:
                gist += f"\t{word}"
            else:
                gist += _STAND_INS[kind]
        return gist

    def _written_gist(self, text: bytes) -> str:
        return _REPEATS.sub("", "".join(map(self._gist_of_piece, text.split())))

    def _parsed(self, written: str) -> Words:
        return self._settled(written.split("\t")[1:])

    def _settled(self, words: Iterable[str]) -> Words:
        joined = self.lexicon.with_phrases(tuple(words))
        return tuple(map(self._synonyms.get, joined, joined))

    def _gist_of(self, descriptions: Sequence[str]) -> list[int]:
        known = self._known
        return [known[text] if text in known else self._added(text) for text in descriptions]

    def _added(self, description: str) -> int:
        """The position of one that the file did not have, as when an order has been edited."""
        gist = self._parsed(self._written_gist(outline(description)))
        replaced = self._usage.replaced(gist)
        with self._adding:
            self._mentions.append(self._usage.mentions(gist, replaced))
            self._mention.append(len(self._mentions) - 1)
            self._replaced.append(replaced)
            self._gists.append(gist)
            return self._known.setdefault(description, len(self._gists) - 1)

    def _own_names(self, systems: list[set[str]]) -> list[str]:
        """In a fleet of Pump 1, Pump 2 and so on, "pump" is no part."""
        counts = Counter(chain.from_iterable(systems))
        return [
            word for token, count in counts.items() if 2 * count > len(systems) for word in self._spelt(token)
        ]


def _distinct(work: Callable[[Given], Made], texts: Sequence[Given]) -> tuple[list[Made], Integers]:
    """Each distinct result of the work once, and for each text the position of its own."""
    made: dict[Made, int] = {}
    position = np.empty(len(texts), np.intp)
    for start in range(0, len(texts), BATCH):
        checkpoint()
        batch = slice(start, start + BATCH)
        position[batch] = [made.setdefault(each, len(made)) for each in map(work, texts[batch])]
    return list(made), position


def _sample(texts: list[bytes], size: int) -> list[int]:
    """The positions of about so many: the same texts, in whatever order they come."""
    bound = 2**32 * size / max(len(texts), 1)
    return [at for at, scrambled in enumerate(map(zlib.crc32, texts)) if scrambled < bound]


def _token_counts(outlines: list[bytes]) -> Counter[str]:
    pieces, counts = Counter[bytes](), Counter[str]()
    for start in range(0, len(outlines), BATCH):
        checkpoint()
        pieces.update(b" ".join(outlines[start : start + BATCH]).split())
    for piece, count in steps(pieces.items(), _READING):
        for token in tokens_of_piece(piece):
            counts[token] += count
    return counts
