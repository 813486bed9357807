"""The words of exports, from `resources/words/LANGUAGE/reading.toml`. All languages count at once."""

import re
import tomllib
import unicodedata
from collections.abc import Iterable, Mapping
from functools import cache, lru_cache
from importlib.resources import files

_LONGEST = 120


@lru_cache(16_384)
def words_of(text: str) -> tuple[str, ...]:
    """`BscStartDate` and `bsc_start_date` both give bsc, start, date."""
    text = text[:_LONGEST]
    if not text.isascii():
        letters = (
            letter for letter in unicodedata.normalize("NFKD", text) if not unicodedata.combining(letter)
        )
        text = unicodedata.normalize("NFC", "".join(letters))
    if not text.islower():
        text = re.sub(r"(?<=[a-z])(?=[A-Z])|(?<=[A-Z])(?=[A-Z][a-z])", " ", text)
    return tuple(_WORD.findall(_UN.sub("un", text.casefold())))


def squashed(text: str) -> str:
    return text if text.isascii() and text.isalpha() and text.islower() else "".join(words_of(text))


class Stems:
    """Words and phrases to find in a text, where a star stands for any letters."""

    def __init__(self, entries: Iterable[str]):
        self._spaced: list[str] = []
        self._around: list[list[str]] = []
        for entry in entries:
            pieces = [" ".join(words_of(piece)) for piece in entry.split("*")]
            if len(pieces) == 2 and all(pieces):
                self._around.append(pieces)
            else:
                self._spaced.append(" " * bool(pieces[0]) + "".join(pieces) + " " * bool(pieces[-1]))

    def found_in(self, words: tuple[str, ...]) -> bool:
        text = f" {' '.join(words)} "
        return any(stem in text for stem in self._spaced) or any(
            word.startswith(first) and word.endswith(last) for first, last in self._around for word in words
        )


@cache
def listings(section: str) -> Mapping[str, list[list[str]]]:
    """By key, each language's phrases, in their order."""
    return {
        key: [[" ".join(phrase.split()) for phrase in text.split(",")] for text in texts]
        for key, texts in _sections()[section].items()
    }


@cache
def phrases(section: str, key: str) -> frozenset[str]:
    return frozenset(phrase for listing in listings(section)[key] for phrase in listing)


@cache
def listed(key: str) -> frozenset[str]:
    """One of the plain lists, squashed."""
    return frozenset(map(squashed, phrases("lists", key)))


@cache
def index(section: str) -> Mapping[str, str]:
    """The key of each squashed phrase."""
    return {squashed(phrase): key for key in listings(section) for phrase in phrases(section, key)}


@cache
def stems(section: str) -> Mapping[str, Stems]:
    return {key: Stems(phrases(section, key)) for key in listings(section)}


@cache
def patterns(section: str) -> Mapping[str, re.Pattern[str]]:
    flags = re.VERBOSE | re.IGNORECASE
    return {key: re.compile("|".join(texts), flags) for key, texts in _sections()[section].items()}


@cache
def _sections() -> dict[str, dict[str, list[str]]]:
    found: dict[str, dict[str, list[str]]] = {}
    languages = (files("resources") / "words").iterdir()
    for language in sorted(languages, key=lambda folder: (folder.name != "en", folder.name)):
        if (file := language / "reading.toml").is_file():
            for section, keys in tomllib.loads(file.read_text(encoding="utf-8")).items():
                for key, text in keys.items():
                    found.setdefault(section, {}).setdefault(key, []).append(text)
    return found


_WORD = re.compile(r"[^\W\d_]+|\d+")
_UN = re.compile(r"\bun[- _]+(?=plan|sched)")
