"""Which things a description mentions, and which of them the work was most likely done on."""

from collections import Counter
from collections.abc import Collection, Iterable, Mapping
from typing import NamedTuple

from core.parts.lexicon import KINDS, TWO_FACED, Kind, kind_of
from core.parts.words import STOP, Words
from core.runtime.progress import steps

_NAMING = (Kind.THING, Kind.HARDWARE, Kind.CIRCUIT, Kind.FLUID)
_MOST_MENTIONS = 6
_MUCH_LARGER = 0.55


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


class Usage:
    """How a file uses its words, learnt from each distinct description and its number of orders."""

    def __init__(self, texts: Mapping[Words, int], ignored: Iterable[str]) -> None:
        self._kinds = dict.fromkeys(_replaced(texts), Kind.THING)
        self._kinds |= dict.fromkeys((*ignored, *_firms(texts)), Kind.BREAK)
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
        """The likeliest part first. English ends a name with the thing, and puts its place after it."""
        subjects, places, hardware, fluids = (list[Mention]() for _ in range(4))
        for words, is_place in self._names(text):
            if len(words) > 1 and self._is_piece(words[-2], words[-1]):
                # A catalogue's order: "pump fuel".
                words = (*words[:-2], words[-1], words[-2])
            is_last = True
            for position in reversed(range(len(words))):
                word, kind = words[position], self._kinds[words[position]]
                mention = Mention(word, words[position - 1] if position else "", is_last)
                is_last = is_last and kind is Kind.HARDWARE
                if kind is Kind.HARDWARE:
                    hardware.append(mention)
                elif kind is Kind.FLUID:
                    fluids.append(mention)
                else:
                    (places if is_place else subjects).append(mention)
        things = (subjects + places)[:_MOST_MENTIONS]
        # "Pump noisy, bearing gone" is about the bearing, if the file elsewhere has pump bearings.
        for later in things[1:]:
            if later.is_last and self._is_piece(later.word, things[0].word):
                things.insert(0, things.pop(things.index(later)))
        return tuple((things + hardware + fluids)[:_MOST_MENTIONS])

    def _names(self, text: Words) -> list[_Name]:
        """The runs of words that can name a thing."""
        names: list[_Name] = []
        run: list[str] = []
        is_place = is_denied = False
        for word in (*text, STOP):
            kind = self._kinds.get(word) or self._kinds.setdefault(word, kind_of(word))
            if kind in _NAMING and not is_denied:
                run.append(word)
            elif kind is not Kind.SILENT:
                if run:
                    names.append(_Name(tuple(run), is_place))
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


def _replaced(texts: Collection[Words]) -> list[str]:
    """A word that could be a verb is a thing if some order says no more than to replace it."""
    objects = {text[1] for text in texts if len(text) == 2 and text[0] in ("replace", "renew")}
    stems = {word: word[:-3] for word in objects if word.endswith("ing") and len(word) > 4}
    unlisted = [word for word, stem in stems.items() if not KINDS.keys() & {word, stem, stem + "e"}]
    return [*unlisted, *objects & TWO_FACED]


def _firms(texts: Collection[Words]) -> list[str]:
    """Whoever often comes before "labour" did the work."""
    before = Counter(
        text[text.index(word, 1) - 1] for text in texts for word in ("labor", "labour") if word in text[1:]
    )
    uses = Counter(word for text in texts for word in text if word in before) if before else before
    return [word for word, count in before.items() if 3 * count > uses[word]]
