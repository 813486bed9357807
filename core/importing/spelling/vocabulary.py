"""What headers and codes mean, whatever their case, accents and punctuation."""

import re
from collections.abc import Mapping
from functools import cache, lru_cache
from itertools import takewhile
from typing import cast

from core.importing.recipe import Meaning
from core.importing.spelling.calendar_words import month_named
from core.importing.spelling.word_files import index, listed, listings, patterns, phrases, stems
from core.importing.spelling.word_files import squashed as squashed
from core.importing.spelling.word_files import words_of as words_of

_BRACKETS = re.compile(r"\(.*?\)|\[.*?\]")
_BESIDE_KINDS = r"log|history|records|jobs|work|orders|done|maintenance|\d"
UNCALCULATED = "#UNCALCULATED"
_ERROR = re.compile(r"#(?:[¡¿]?[^\W\da-z]{2,12}(?:/0)?[!?]|N/[AD]|NV|#{2,})")
_MISSING = frozenset(
    [
        "",
        "-",
        "--",
        "–",
        "—",
        ".",
        "*",
        "?",
        "na",
        "n/a",
        "n.a.",
        "#n/a",
        "#nv",
        "nan",
        "nat",
        "null",
        "none",
        "<na>",
    ]
)


@lru_cache(4096)
def header_topics(header: str) -> Mapping[str, float]:
    """What a header may be about: above 2 for a known header, and 0.5 if only some words are known."""
    topics: dict[str, float] = {}
    words = words_of(_BRACKETS.sub("", re.sub(r" \(\d+\)$", "", header)))
    unitless = "".join(word for word in words if not time_unit(word) and word not in ("in", "en"))
    for topic, known in _headers().items():
        if ranks := [known[name] for name in (squashed(header), "".join(words), unitless) if name in known]:
            topics[topic] = 3 - ranks[0]
    partial = [topic for topic, known in stems("header-words").items() if known.found_in(words)]
    partial += [
        topic for topic, known in patterns("header-patterns").items() if known.search(" ".join(words))
    ]
    partial += ["number"] * header.endswith("#")
    partial += ["estimate"] * stems("header-words")["estimate"].found_in(words_of(header))
    topics = dict.fromkeys(partial, 0.5) | topics
    if "tally" in topics or "mtbf" in words:
        topics.pop("age", None)
    return topics


@lru_cache(16_384)
def code_meaning(code: str) -> Meaning | None:
    """What a word for an event means. Numbers and SAP's order types mean nothing by themselves."""
    if meaning := _meaning(squashed(code)):
        return meaning
    words = tuple(word for word in words_of(code) if len(word) > 1)
    if (re.search(r"[A-Za-z]\d", code) and len(words) < 3) or listed("negations").intersection(words):
        return None
    if len(words) == 2 and (_meaning(words[0]) == "failure" or words[0] in listed("stops")):
        edge = "up" if words[1] in listed("over") else "failure" if _meaning(words[1]) == "entry" else None
        if edge:
            return cast(Meaning, edge)
    found = {meaning for meaning, known in stems("code-words").items() if known.found_in(words)}
    is_follow_up = "finding" in words or (
        found == {"pm"} and {"repair", "defect", "fault"}.intersection(words)
    )
    return cast(Meaning, found.pop()) if len(found) == 1 and not is_follow_up else None


def whole_word_meaning(text: str) -> Meaning | None:
    """For a cell that usually names a failure: only a plain word for an end or for preventive work."""
    return _meaning(word) if (word := squashed(text)) in listed("never-modes") else None


def hints_at_kind(text: str) -> str:
    """ "stops" or "other-stops", for a code that speaks of trouble or of its absence without settling it."""
    words = {*words_of(text), squashed(text)}
    return next((key for key in ("stops", "other-stops") if words & listed(key)), "")


def says_running(text: str) -> bool:
    """Whether a code may close a stop, as Running and "Oven is fixed" do."""
    words = words_of(text)
    return squashed(text) in listed("running") or (len(words) > 1 and words[-1] in listed("over"))


def truth(text: str) -> bool | None:
    answer = index("truths").get(squashed(text)) if not text.startswith("-") else None
    return None if answer is None else answer == "yes"


def status_kind(status: str) -> str:
    """Cancelled, done, waiting or open; empty for a word that is no status."""
    known, negations = index("statuses"), listed("negations")
    if kind := known.get(squashed(status)):
        return kind
    words = words_of(status)
    kinds = {known.get(word) for word in words}
    if negations.intersection(words) and kinds & {"done", "open"}:
        before = takewhile(lambda word: word not in negations, words)
        # "Completed, no charge" denies something, but not the work.
        is_aside = any(map(known.get, before)) and not patterns("patterns")["undone"].search(" ".join(words))
        return "" if is_aside and "cancelled" not in kinds else "cancelled"
    return next((kind for kind in listings("statuses") if kind in kinds), "")


def kind_named(name: str) -> Meaning | None:
    """The kind of work that a sheet is named for, as in "PM log 2024"."""
    meaning = _meaning(re.sub(_BESIDE_KINDS, "", squashed(name)))
    return meaning if meaning in ("failure", "pm") and len(name) > 1 else None


def names_routine(text: str) -> bool:
    """Whether a whole cell names work, or a state, that is no failure."""
    return _meaning(squashed(text)) == "pm" or _is_all("routine", text) or names_state(text)


def names_state(text: str) -> bool:
    return _is_all("states", text) or _is_all("no-fault", text)


def denies_fault(text: str) -> bool:
    """Such as No failure, a code of 0, or nothing at all."""
    return _is_all("no-fault", text) or bool(re.fullmatch(r"none|ok|0+(?: 0+)*|", " ".join(words_of(text))))


def mentions_routine(text: str) -> bool:
    return bool(patterns("patterns")["mentions-routine"].search(text))


def names_part(text: str) -> bool:
    """013 Brakes does, but Engine 3 names one of several machines."""
    words, parts = words_of(text), listed("parts")
    return not any(map(str.isdigit, words[1:])) and any(
        {word, word.removesuffix("s")} & parts for word in words
    )


def without_period(text: str) -> str:
    """What is left of a name without its year, quarter, month or week."""
    words = re.sub(
        r"\b(?:(?:19|20)\d\d(?: \d\d?\b)*|(?:q|h|fy|w|wk|week|kw) \d+)\b", "", " ".join(words_of(text))
    )
    rest = [word for word in words.split() if not month_named(word)]
    return " ".join(word for word in rest if not word.isdecimal() or len(rest) == len(words.split()))


def has_period(text: str) -> bool:
    return without_period(text) != " ".join(words_of(text))


def is_period(text: str) -> bool:
    """Such as March 2024, but no single day."""
    return len(words_of(text)) in (1, 2) and not without_period(text)


def time_unit(word: str) -> str:
    return index("units").get(squashed(word), "")


def unit_in_header(header: str) -> str:
    words = words_of(header)
    # One letter is a unit only after a name, as in "Age (h)".
    units = [time_unit(word) for word in words if len(word) > 1 or not word.isascii() or word != words[0]]
    compound = re.search(r"stunden|tage\b|小时|時間\)|天", " ".join(words))
    found = next(filter(None, reversed(units)), "") or (time_unit(compound[0]) if compound else "")
    found = found or "seconds" * header.endswith((" (s)", " [s]"))
    scaled = re.search(r"000|thousand|\bk\b", " ".join(words))
    return "" if scaled else found


def is_missing(text: str) -> bool:
    return text.casefold() in _MISSING or is_error(text)


def is_error(text: str) -> bool:
    """What a spreadsheet shows for a formula that has no value, in any language."""
    return text[:1] == "#" and (text == UNCALCULATED or bool(_ERROR.fullmatch(text)))


def is_total(text: str) -> bool:
    words = re.sub(r"^(grand|sub|overall) ?", "", " ".join(words_of(text))).split() or [""]
    return (
        bool(re.fullmatch(r"\*+", text)) or words[0] in listed("totals") or words[-1] in ("total", "ergebnis")
    )


def is_known_header(text: str) -> bool:
    return max(header_topics(text).values(), default=0) > 1


def is_known_spelling(text: str) -> bool:
    """A header or code with its accents right, which tells one code page from another."""
    text = text.strip().casefold()
    return any(text in phrases(section, key) for section in ("headers", "codes") for key in listings(section))


def _meaning(word: str) -> Meaning | None:
    return cast(Meaning | None, index("codes").get(word))


def _is_all(pattern: str, text: str) -> bool:
    return bool(patterns("patterns")[pattern].fullmatch(" ".join(words_of(text))))


@cache
def _headers() -> dict[str, dict[str, float]]:
    """By topic, each header's place in its language's list, from 0 to under 1."""
    return {
        topic: {
            squashed(name): place / max(len(names), 20)
            for names in reversed(languages)
            for place, name in reversed(list(enumerate(names)))
        }
        for topic, languages in listings("headers").items()
    }
