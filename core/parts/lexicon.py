"""What is known of a language before a file is read, from the lists in resources/words.

`components.txt` has the things that can be parts. In `parts.toml`, the lists of `_NAMES` and `_WORDS` give
words their `Kind`, and the rest are:

    name, system          the language's name, and how it names the system of a fluid
    thing_comes_first     "filtro de aceite", as against "oil filter"
    joins_words           "Ölfilter"
    plurals, verb_endings each an ending, a colon, and what stands in its place in the listed word
    links                 small words that may stand inside a name
    synonyms              each group goes by the word that the file uses most
    conduits              things that are the same part wherever they run
    signals               things that report the faults of others
    throwaway, ruined     things that nobody mends, and words which say that one is finished
"""

import re
import tomllib
from collections.abc import Iterator, Mapping
from enum import Enum, auto
from functools import cache, lru_cache
from itertools import pairwise
from pathlib import Path
from typing import Any

import resources
from core.parts.words import STOP, Words, tokens

LANGUAGES = ("en", "es", "pt", "fr", "de")

_FOLDER = Path(resources.__file__).parent / "words"
_LEAST_KNOWN, _LEAST_ADDED = 0.3, 0.15
"""The shares of a file's words that its main language must know, and that a further one must add."""
_LEAST_VERBAL = 0.2


class Kind(Enum):
    THING = auto()
    DOUBTFUL = auto()
    """A thing in some plant, as "line" is. It is one in a file that speaks of replacing it."""
    HARDWARE = auto()
    """Found on every part, so "exhaust clamp" is work on the exhaust."""
    CIRCUIT = auto()
    """What flows in one system only, so "fuel leak at engine" is work on the fuel system."""
    FLUID = auto()
    """What flows in many, so "oil leak at gearbox" is work on the gearbox."""
    QUALIFIER = auto()
    """No thing itself, but it tells a "feed pump" from another."""
    REPLACING = auto()
    REPAIRING = auto()
    PLACE = auto()
    """What follows says where the part is."""
    DENIAL = auto()
    """What follows is no part: it is what one will not do, or the name of a room."""
    BREAK = auto()
    """Other verbs, symptoms, sides and small words, which end a name."""
    SILENT = auto()
    """Vague words, which may stand inside a name."""
    UNKNOWN = auto()


PHYSICAL = (Kind.THING, Kind.DOUBTFUL, Kind.HARDWARE, Kind.CIRCUIT, Kind.FLUID)
OTHER_WORD, UNKNOWN_WORD = "-", "?"
"""These stand for any word that only ends a name, and for any that is not listed."""

_NAMES = {
    "components": Kind.THING,
    "doubtful": Kind.DOUBTFUL,
    "hardware": Kind.HARDWARE,
    "circuits": Kind.CIRCUIT,
    "fluids": Kind.FLUID,
    "replacing": Kind.REPLACING,
    "repairing": Kind.REPAIRING,
    "not_things": Kind.BREAK,
}
_WORDS = {
    "kinds": Kind.QUALIFIER,
    "places": Kind.PLACE,
    "denials": Kind.DENIAL,
    "links": Kind.SILENT,
    "vague": Kind.SILENT,
    "ruined": Kind.BREAK,
    "others": Kind.BREAK,
}
_UMLAUTS = str.maketrans({"ä": "ae", "ö": "oe", "ü": "ue"})


class Lexicon:
    """Of some languages, of which the first has the last word. It knows each word in one standard form."""

    def __init__(self, languages: tuple[str, ...]) -> None:
        lists = [_lists(language) for language in languages]
        self.names = tuple(each["name"] for each in lists)
        self.kinds = {STOP: Kind.BREAK, OTHER_WORD: Kind.BREAK, UNKNOWN_WORD: Kind.UNKNOWN}
        self.written: dict[str, str] = {}
        """The name that is shown for each physical thing."""
        self.phrases: dict[str, dict[Words, str]] = {}
        """By their first word."""
        self.leading, self.qualifiable = set[str](), set[str]()
        """Things that come first in their name, and those whose name may take in the word before them."""
        self.thing_comes_first = bool(lists and lists[0].get("thing_comes_first"))
        self.links, self.signals, self.conduits, self.throwaway, self.ruined = (
            {word for each in lists for word in _joined_tokens(each.get(key, ""))}
            for key in ("links", "signals", "conduits", "throwaway", "ruined")
        )
        self.synonyms = [it.split() for each in lists for it in each.get("synonyms", "").split(",") if it]
        self._plurals, self._verb_endings = (
            [pair.split(":") for each in lists for pair in each[key].split()]
            for key in ("plurals", "verb_endings")
        )
        self.joins_words = any(each.get("joins_words") for each in lists)
        self._forms = {STOP: STOP}
        phrases = [phrase for each in lists for phrase in self._add_words(each)]
        for form, word in phrases:
            self._add_phrase(form, word)
        self.telling = self.ruined.union(*(words for each in self.phrases.values() for words in each))
        """The words that no other of their kind can stand for."""
        self.places, self.denials, self.replacing, self.repairing = map(
            self.of_kind, (Kind.PLACE, Kind.DENIAL, Kind.REPLACING, Kind.REPAIRING)
        )
        self.parting = self.of_kind(Kind.BREAK).union(
            self.places, self.denials, self.replacing, self.repairing
        )
        self.silent = {word for word in self.telling.union(self.kinds) if self.kind(word) is Kind.SILENT}
        self._openings = {words[:2] for each in self.phrases.values() for words in each}

    def kind(self, word: str) -> Kind:
        return self.kinds.get(word) or (Kind.SILENT if len(word) < 3 else Kind.UNKNOWN)

    def of_kind(self, *kinds: Kind) -> set[str]:
        return {word for word, kind in self.kinds.items() if kind in kinds}

    def standard(self, token: str) -> Words:
        """One word, or the two of a compound. An unknown one stays as it is."""
        if word := self._listed(token):
            return (word,)
        for cut in range(3 if self.joins_words else 4, len(token) - 3):
            if last := self._listed(token[cut:]):
                first = self._listed(token[:cut])
                if self.joins_words and (first or self.kind(last) in PHYSICAL or len(token) - cut > 5):
                    return (first, last) if first else (last,)
                if first in self.qualifiable and last in self.qualifiable:
                    return first, last
        return (token,)

    def knows(self, token: str) -> bool:
        return self.standard(token)[-1] in self.kinds

    def with_phrases(self, words: Words) -> Words:
        """Each listed phrase as one word, the longest first."""
        if self._openings.isdisjoint(pairwise(words)):
            return words
        joined, at = [], 0
        while at < len(words):
            word, length = words[at], 1
            if phrases := self.phrases.get(word):
                for size in (4, 3, 2):
                    if phrase := phrases.get(words[at : at + size]):
                        word, length = phrase, size
                        break
            joined.append(word)
            at += length
        return tuple(joined)

    def _listed(self, token: str) -> str:
        if token in self._forms:
            return self._forms[token]
        singulars = list(_stems(token, self._plurals))
        for singular in singulars:
            if singular in self._forms:
                return self._forms[singular]
        for stem in (stem for form in (token, *singulars) for stem in _stems(form, self._verb_endings)):
            if (word := self._forms.get(stem, "")) in self.kinds:
                # What is sealed is no seal.
                return word if self.kinds[word] not in (*PHYSICAL, Kind.QUALIFIER) else OTHER_WORD
        return ""

    def _add_words(self, lists: dict[str, Any]) -> Iterator[tuple[Words, str]]:
        """Yields the phrases, which can be added once all the single words are known."""
        for stop in lists["stops"].split():
            self._forms.setdefault(stop, STOP)
        entries = [
            (kind, [form.strip() for form in entry.split("=")])
            for key, kind in _NAMES.items()
            for entry in re.split(r"[,\n]", lists.get(key, ""))
            if entry.strip()
        ]
        entries += [(kind, [word]) for key, kind in _WORDS.items() for word in lists.get(key, "").split()]
        for kind, forms in entries:
            (word,) = _joined_tokens(forms[0].replace(" ", "-"))
            if word not in self.kinds and kind in PHYSICAL:
                is_system = kind in (Kind.CIRCUIT, Kind.FLUID)
                self.written[word] = lists.get("system", "{}").format(forms[0]) if is_system else forms[0]
                if lists.get("thing_comes_first"):
                    self.leading.add(word)
                elif "kinds" in lists:
                    self.qualifiable.add(word)
            self.kinds.setdefault(word, kind)
            for form in dict.fromkeys([*forms, *(it.lower().translate(_UMLAUTS) for it in forms)]):
                written = tokens(form)
                self._forms.setdefault("".join(written), word)
                if len(written) > 1:
                    yield written, word
        for word in sorted(self.qualifiable if "kinds" in lists else ()):
            # A "hand rail" is a handrail.
            cuts = (
                cut for cut in range(3, len(word) - 2) if word.isalpha() and word[cut:] in self.qualifiable
            )
            yield from (((word[:cut], word[cut:]), word) for cut in cuts)

    def _add_phrase(self, form: Words, word: str) -> None:
        standard = (self._listed(token) for token in form)
        words = tuple(
            each if each not in ("", OTHER_WORD) else self._forms.setdefault(token, token)
            for token, each in zip(form, standard, strict=True)
            if token not in self.links
        )
        if len(words) > 1:
            self.phrases.setdefault(words[0], {}).setdefault(words, word)


@cache
def lexicon_of(languages: tuple[str, ...]) -> Lexicon:
    return Lexicon(languages)


@lru_cache(5000)
def is_component(text: str) -> bool:
    """Whether a short text, such as a cell of a column of parts, has a listed thing of any language."""
    lexicon = lexicon_of(LANGUAGES)
    words = (word for token in tokens(text) if token not in lexicon.links for word in lexicon.standard(token))
    return any(
        lexicon.kind(word) in (Kind.THING, Kind.CIRCUIT) for word in lexicon.with_phrases(tuple(words))
    )


def language_names() -> list[str]:
    return [_lists(language)["name"] for language in LANGUAGES]


def languages_of(counts: Mapping[str, int]) -> tuple[str, ...]:
    """Those that a file with these tokens is written in, the main one first; none if it is another."""
    left = {token: count for token, count in counts.items() if len(token) > 2}
    total, found = sum(left.values()), list[str]()
    known = {it: list(filter(lexicon_of((it,)).knows, left)) for it in LANGUAGES if left}
    while left and sum(left.values()) >= _LEAST_ADDED * total:
        known = {it: [token for token in known[it] if token in left] for it in LANGUAGES}
        added = {it: sum(map(left.__getitem__, known[it])) for it in LANGUAGES}
        best = max(LANGUAGES, key=added.__getitem__)
        if added[best] < (_LEAST_ADDED if found else _LEAST_KNOWN) * total:
            break
        lexicon = lexicon_of((best,))
        verbal = sum(left[it] for it in known[best] if lexicon.kind(lexicon.standard(it)[-1]) not in PHYSICAL)
        # Many languages have "motor" and "filter". It is their verbs and small words that tell them apart.
        if verbal < _LEAST_VERBAL * added[best] and 2 * added[best] < total:
            break
        found.append(best)
        left = {token: left[token] for token in left.keys() - known[best]}
    return tuple(found) if total else LANGUAGES[:1]


@cache
def _lists(language: str) -> dict[str, Any]:
    folder = _FOLDER / language
    components = re.sub("#.*", "", (folder / "components.txt").read_text(encoding="utf-8"))
    return {"components": components, **tomllib.loads((folder / "parts.toml").read_text(encoding="utf-8"))}


def _joined_tokens(text: str) -> list[str]:
    return [" ".join(tokens(word)) for word in text.split()]


def _stems(token: str, endings: list[list[str]]) -> Iterator[str]:
    for ending, instead in endings:
        if token.endswith(ending) and len(token) - len(ending) + len(instead) >= 3:
            yield token.removesuffix(ending) + instead
