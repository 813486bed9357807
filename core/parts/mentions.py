"""Which things a description mentions, and which of them the work was most likely done on."""

from collections import Counter
from collections.abc import Iterable, Mapping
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


class _Name(NamedTuple):
    words: Words
    is_place: bool


class _Found(NamedTuple):
    is_place: bool
    name: int
    """Which of the text's names it is in."""
    mention: Mention


class Usage:
    """How a file uses its words, learnt from each distinct description and its number of orders."""

    def __init__(self, texts: Mapping[Words, int], lexicon: Lexicon, ignored: Iterable[str]) -> None:
        self._lexicon = lexicon
        self._kinds = lexicon.kinds | dict.fromkeys(_replaced(texts, lexicon), Kind.THING)
        self._kinds |= dict.fromkeys(ignored, Kind.BREAK)
        self._holds = Counter[tuple[str, str]]()
        """How often the second word is a piece of the first: "door lock", or "lock on door"."""
        for text, orders in steps(texts.items(), "Finding the parts"):
            piece = ""
            for words, is_place in self._names(text):
                if is_place and piece:
                    self._holds[words[-1], piece] += orders
                piece = words[-1] if self._kinds[words[-1]] is Kind.THING else ""
                if piece and len(words) > 1:
                    self._holds[words[-2], piece] += orders
        self._as_whole, self._as_piece = Counter[str](), Counter[str]()
        for (whole, piece), count in self._holds.items():
            self._as_whole[whole] += count
            self._as_piece[piece] += count

    def mentions(self, text: Words) -> Mentions:
        """The likeliest part first: what was replaced, or else the first thing that is not a place."""
        things, hardware, fluids = list[_Found](), list[Mention](), list[Mention]()
        qualifiable = self._lexicon.qualifiable
        for number, (written, is_place) in enumerate(self._names(text)):
            words, is_last = self._thing_last(written), True
            for position in reversed(range(len(words))):
                word, kind = words[position], self._kinds[words[position]]
                if kind is Kind.QUALIFIER:
                    continue
                qualifier = words[position - 1] if position and word in qualifiable else ""
                mention = Mention(word, qualifier, is_last)
                is_last = is_last and kind is Kind.HARDWARE
                if kind is Kind.HARDWARE:
                    hardware.append(mention)
                elif kind is Kind.FLUID:
                    fluids.append(mention)
                else:
                    things.append(_Found(is_place, number, mention))
        named = (
            self._likeliest_first(things, text)
            if len(things) > 1
            else [it.mention for it in things] or hardware
        )
        # In a long story, or among unknown words, "air" seldom means the air system.
        is_plain = len(text) <= _PLAIN_LENGTH and text.count(UNKNOWN_WORD) <= 1
        return tuple(named + fluids * is_plain)[:_MOST_MENTIONS]

    def _likeliest_first(self, things: list[_Found], text: Words) -> list[Mention]:
        """Then come those that may hold it, to fall back on if it is too rare to be a part."""
        things.sort(key=lambda found: found.is_place)
        best, replaced = things[0], replaced_word(text, self._lexicon)
        # "Pump noisy, bearing gone" is about the bearing, if the file elsewhere has pump bearings.
        for later in things[1:_MOST_MENTIONS]:
            if later.mention.is_last and self._is_piece(later.mention.word, best.mention.word):
                best = later
        if replaced:
            best = next((found for found in things if found.mention.word == replaced), best)
        holders = [it.mention for it in things if it is not best and (it.is_place or it.name <= best.name)]
        return [best.mention, *holders]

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
        """The runs of words that can name a thing, each in the English order, with the thing last."""
        names: list[_Name] = []
        run: list[str] = []
        is_place = is_denied = False
        for word in (*text, STOP):
            kind = self._kinds.get(word) or self._kinds.setdefault(word, self._lexicon.kind(word))
            if kind in _NAMING and not is_denied:
                run.append(word)
            elif kind is not Kind.SILENT:
                if run:
                    names.append(
                        _Name(tuple(run[::-1] if run[0] in self._lexicon.leading else run), is_place)
                    )
                    run, is_place = [], False
                is_place = kind is Kind.PLACE or (is_place and word != STOP)
            is_denied = kind is Kind.DENIAL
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
    doubtful = {word for word, kind in lexicon.kinds.items() if kind is Kind.DOUBTFUL}
    texts = [text for text in texts if not doubtful.isdisjoint(text)]
    uses = Counter(word for text in texts for word in doubtful.intersection(text))
    replaced = Counter(replaced_word(text, lexicon) for text in texts)
    return [word for word, count in uses.items() if replaced[word] >= _SOMETIMES_REPLACED * count]
