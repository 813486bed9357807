"""Which things a description mentions, and which of them the work was most likely done on."""

from collections import Counter
from collections.abc import Iterable, Mapping
from functools import cache
from operator import itemgetter
from typing import NamedTuple

from core.parts.actions import replaced_word
from core.parts.lexicon import UNKNOWN_WORD, Kind, Lexicon
from core.parts.words import STOP, Words
from core.runtime.progress import steps

_NAMING = (Kind.THING, Kind.HARDWARE, Kind.CIRCUIT, Kind.FLUID, Kind.QUALIFIER)
_MOST_MENTIONS = 6
_PLAIN_LENGTH = 10
_MUCH_LARGER = 0.55
_SOMETIMES_REPLACED = 0.03


class Mention(NamedTuple):
    word: str
    qualifier: str
    """The word before it in the same name: "fuel" in "fuel pump"."""
    is_last: bool
    """Whether it ends its name, and so is the thing itself rather than its owner."""


Mentions = tuple[Mention, ...]


_Name = tuple[Words, bool]
"""A run of words that can name a thing, and whether it is a place."""
_Found = tuple[bool, int, Mention]
"""Whether it is a place, and which of the text's names it is in."""


class Usage:
    """How a file uses its words, learnt from each distinct description and its number of orders."""

    def __init__(self, texts: Mapping[Words, int], lexicon: Lexicon, ignored: Iterable[str]) -> None:
        self._lexicon = lexicon
        doubtful = _replaced(texts, lexicon)
        self._kinds = lexicon.kinds | dict.fromkeys(doubtful, Kind.THING) | dict.fromkeys(ignored, Kind.BREAK)
        self._naming = {word for word, kind in self._kinds.items() if kind in _NAMING}
        self._incidental = lexicon.signals.union(doubtful)
        """A long story has these in passing, unless it says that they were replaced."""
        self._mentions_in, self._is_piece_of = cache(self._sorted_mentions), cache(self._is_piece)
        self._holds = Counter[tuple[str, str]]()
        """How often the second word is a piece of the first: "door lock", or "lock on door"."""
        for text, orders in steps(texts.items(), "Finding the parts"):
            piece = ""
            for written, is_place in self._names(text):
                words = written[::-1] if written[0] in lexicon.leading else written
                if is_place and piece:
                    self._holds[words[-1], piece] += orders
                piece = words[-1] if self._kinds[words[-1]] is Kind.THING else ""
                if piece and len(words) > 1:
                    self._holds[words[-2], piece] += orders
        self._as_whole, self._as_piece = Counter[str](), Counter[str]()
        for (whole, piece), count in self._holds.items():
            self._as_whole[whole] += count
            self._as_piece[piece] += count

    def replaced(self, text: Words) -> str | None:
        """The text's `replaced_word`, allowing for a catalogue's order: "change cylinder boom"."""
        word = replaced_word(text, self._lexicon)
        if word in self._lexicon.qualifiable and word in self._naming and (at := text.index(word)):
            return self._thing_last(text[at - 1 : at + 1])[-1] if text[at - 1] in self._naming else word
        return word

    def mentions(self, text: Words, replaced: str | None) -> Mentions:
        """The likeliest part first: what was `replaced`, or else the first thing that is not a place."""
        things: list[_Found] = []
        hardware: Mentions = ()
        fluids: Mentions = ()
        is_story = len(text) > _PLAIN_LENGTH
        for number, (words, is_place) in enumerate(self._names(text)):
            own, own_hardware, own_fluids = self._mentions_in(words)
            for mention in own:
                if not is_story or mention.word not in self._incidental or mention.word == replaced:
                    things.append((is_place, number, mention))
            hardware += own_hardware
            fluids += own_fluids
        named = self._likeliest_first(things, replaced) if things else hardware
        # In a long story, or among unknown words, "air" seldom means the air system.
        if fluids and not is_story and text.count(UNKNOWN_WORD) <= 1:
            named += fluids
        return named[:_MOST_MENTIONS]

    def _sorted_mentions(self, written: Words) -> tuple[Mentions, Mentions, Mentions]:
        """The things of one name, its hardware and its fluids, each from the thing itself to its owners."""
        words = self._thing_last(written[::-1] if written[0] in self._lexicon.leading else written)
        things, hardware, fluids = (list[Mention]() for _ in range(3))
        is_last = True
        for position in reversed(range(len(words))):
            word, kind = words[position], self._kinds[words[position]]
            if kind is not Kind.QUALIFIER:
                qualifier = words[position - 1] if position and word in self._lexicon.qualifiable else ""
                group = hardware if kind is Kind.HARDWARE else fluids if kind is Kind.FLUID else things
                group.append(Mention(word, qualifier, is_last))
                is_last = is_last and kind is Kind.HARDWARE
        return tuple(things), tuple(hardware), tuple(fluids)

    def _likeliest_first(self, things: list[_Found], replaced: str | None) -> Mentions:
        """Then come those that may hold it, to fall back on if it is too rare to be a part."""
        if len(things) == 1:
            return (things[0][2],)
        things.sort(key=itemgetter(0))
        _, name, best = things[0]
        for _, number, mention in things:
            if mention.word == replaced:
                name, best = number, mention
                break
            # "Pump noisy, bearing gone" is about the bearing, if the file elsewhere has pump bearings.
            if mention.is_last and self._is_piece_of(mention.word, best.word):
                name, best = number, mention
        return best, *[
            it for is_place, number, it in things if it is not best and (is_place or number <= name)
        ]

    def _thing_last(self, words: Words) -> Words:
        """Catalogues write "pump fuel" and "hose boom"."""
        if len(words) < 2 or words[-1] not in self._lexicon.qualifiable:
            return words
        if words[0] in self._lexicon.conduits:
            return (*words[1:], words[0])
        is_turned = self._kinds[words[-1]] is Kind.CIRCUIT and self._kinds[words[-2]] is Kind.THING
        if is_turned or self._is_piece(words[-2], words[-1]):
            return (*words[:-2], words[-1], words[-2])
        return words

    def _names(self, text: Words) -> list[_Name]:
        names: list[_Name] = []
        run: Words = ()
        is_place = is_denied = False
        naming, lexicon = self._naming, self._lexicon
        for word in (*text, STOP):
            if word in naming and not is_denied:
                run += (word,)
                continue
            if word not in lexicon.silent:
                if run:
                    names.append((run, is_place))
                    run, is_place = (), False
                is_place = word in lexicon.places or (is_place and word != STOP)
            is_denied = word in lexicon.denials
        return names

    def _is_piece(self, piece: str, whole: str) -> bool:
        if self._kinds[piece] is not Kind.THING:
            return False
        says_so, says_not = self._holds[whole, piece], self._holds[piece, whole]
        return says_so > 2 * says_not + 1 or self._size(whole) - self._size(piece) > _MUCH_LARGER

    def _size(self, word: str) -> float:
        """From 0, for a word that is always the piece, to 1 for one that is always the whole."""
        return (self._as_whole[word] + 1) / (self._as_whole[word] + self._as_piece[word] + 2)


def _replaced(texts: Iterable[Words], lexicon: Lexicon) -> list[str]:
    """The doubtful words that are things in this file."""
    doubtful = lexicon.of_kind(Kind.DOUBTFUL)
    texts = [text for text in texts if not doubtful.isdisjoint(text)]
    uses = Counter(word for text in texts for word in doubtful.intersection(text))
    replaced = Counter(replaced_word(text, lexicon) for text in texts)
    return [word for word, count in uses.items() if replaced[word] >= _SOMETIMES_REPLACED * count]
