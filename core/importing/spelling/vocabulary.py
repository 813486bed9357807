"""What headers and codes mean, whatever their case, accents and punctuation."""

import re
import unicodedata
from collections.abc import Mapping
from functools import cache, lru_cache
from itertools import takewhile
from typing import TypeVar

from core.importing.recipe import Meaning
from core.importing.spelling import phrases
from core.importing.spelling.calendar_words import month_named

Key = TypeVar("Key")

_BRACKETS = re.compile(r"\(.*?\)|\[.*?\]")
_BESIDE_KINDS = r"log|history|records|jobs|work|orders|done|maintenance|\d"
_LONGEST = 120
WHOLE = 2
UNCALCULATED = "#UNCALCULATED"
_ERROR = re.compile(r"#(?:[¡¿]?[^\W\da-z]{2,12}(?:/0)?[!?]|N/[AD]|NV|#{2,})")


@lru_cache(4096)
def words_of(text: str) -> tuple[str, ...]:
    """`BscStartDate` and `bsc_start_date` both give bsc, start, date."""
    text = unicodedata.normalize("NFKD", text[:_LONGEST])
    text = unicodedata.normalize(
        "NFC", "".join(letter for letter in text if not unicodedata.combining(letter))
    )
    text = re.sub(r"(?<=[a-z])(?=[A-Z])|(?<=[A-Z])(?=[A-Z][a-z])", " ", text)
    text = re.sub(r"\bun[- _]+(?=plan|sched)", "un", text.casefold())
    return tuple(re.findall(r"[^\W\d_]+|\d+", text))


def squashed(text: str) -> str:
    return "".join(words_of(text))


@lru_cache(4096)
def header_topics(header: str) -> Mapping[str, float]:
    """What a header may be about. Above 2 for a known header, below 1 if only some words are known."""
    topics: dict[str, float] = {}
    bare = _BRACKETS.sub("", re.sub(r" \(\d+\)$", "", header))
    words = words_of(bare)
    unitless = "".join(word for word in words if not time_unit(word) and word not in ("in", "en"))
    for topic, known in _headers().items():
        ranks = [known[name] for name in (squashed(header), "".join(words), unitless) if name in known]
        if ranks:
            topics[topic] = 3 - ranks[0]
    for topic, pattern in phrases.HEADER_PARTS.items():
        if topic not in topics and re.search(pattern, " ".join(words)):
            topics[topic] = 0.5
    if "tally" in topics or "mtbf" in words:
        topics.pop("age", None)
    return topics


def wholeness(header: str, amount: str) -> int:
    """`WHOLE` for a job's actual cost or downtime; less for a share of it, and least for an estimate."""
    words = " ".join(words_of(header))
    share = re.search(phrases.SHARES[amount], words)
    return 0 if re.search(phrases.ESTIMATES, words) else 1 if share else WHOLE


def kind_of_cost(header: str) -> str:
    """Labour, parts and the like, if the header names the actual cost of just one of them."""
    words = " ".join(words_of(header))
    kinds = [kind for kind, pattern in phrases.KINDS_OF_COST.items() if re.search(rf"\b({pattern})\b", words)]
    return kinds[0] if len(kinds) == 1 and wholeness(header, "cost") == 1 else ""


def is_running_total(header: str) -> bool:
    return bool(re.search(phrases.RUNNING_TOTAL, " ".join(words_of(header))))


def code_meaning(code: str) -> Meaning | None:
    """What a word for an event means. Numbers and SAP's order types mean nothing by themselves."""
    if meaning := _CODES.get(squashed(code)):
        return meaning
    words = [word for word in words_of(code) if len(word) > 1]
    if re.search(r"[A-Za-z]\d", code) and len(words) < 3:
        return None
    text = " ".join(words)
    found = {meaning for meaning, pattern in phrases.CODE_PARTS.items() if re.search(pattern, text)}
    negated = re.search(r"\b(no|not|non|kein\w*|nicht|ausserplan\w+|niet|nao|sans|sin|sem|false)\b", text)
    if found == {"pm"} and re.search(r"\b(repair|defect|fault)\b", text):
        return None
    return found.pop() if len(found) == 1 and not negated else None


def whole_word_meaning(text: str) -> Meaning | None:
    """For a cell that usually names a failure: only a plain word for an end or for preventive work."""
    meaning = _CODES.get(word := squashed(text))
    return meaning if meaning in ("end", "retired", "pm") and word in _UNMISTAKABLE else None


def truth(text: str) -> bool | None:
    answer = _TRUTHS.get(squashed(text)) if not text.startswith("-") else None
    return None if answer is None else answer == "yes"


def status_kind(status: str) -> str:
    """One of the keys of `phrases.STATUSES`, or empty for a word that is no status."""
    if kind := _STATUSES.get(squashed(status)):
        return kind
    words = words_of(status)
    kinds = {_STATUSES.get(word) for word in words}
    if _NEGATIONS.intersection(words) and kinds & {"done", "open"}:
        before = takewhile(lambda word: word not in _NEGATIONS, words)
        # "Completed, no charge" denies something, but not the work.
        is_aside = any(map(_STATUSES.get, before)) and not re.search(phrases.UNDONE, " ".join(words))
        return "" if is_aside and "cancelled" not in kinds else "cancelled"
    return next((kind for kind in phrases.STATUSES if kind in kinds), "")


def kind_named(name: str) -> Meaning | None:
    """The kind of work that a sheet is named for, as in "PM log 2024"."""
    meaning = _CODES.get(re.sub(_BESIDE_KINDS, "", squashed(name)))
    return meaning if meaning in ("failure", "pm") and len(name) > 1 else None


def names_routine(text: str) -> bool:
    """Whether a whole cell names work, or a state, that is no failure."""
    return _CODES.get(squashed(text)) == "pm" or bool(_ROUTINE.fullmatch(" ".join(words_of(text))))


def names_state(text: str) -> bool:
    return bool(re.fullmatch(phrases.STATES, " ".join(words_of(text))))


def denies_fault(text: str) -> bool:
    """Such as No failure, a code of 0, or nothing at all."""
    return bool(re.fullmatch(rf"{phrases.NO_FAULT}|none|ok|0+(?: 0+)*|", " ".join(words_of(text))))


def mentions_routine(text: str) -> bool:
    return bool(_MENTIONS_ROUTINE.search(text))


def names_part(text: str) -> bool:
    """013 Brakes does, but Engine 3 names one of several machines."""
    words = words_of(text)
    return not any(map(str.isdigit, words[1:])) and any(word.removesuffix("s") in _PARTS for word in words)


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
    return _UNITS.get(squashed(word), "")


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
    return text.casefold() in phrases.MISSING or is_error(text)


def is_error(text: str) -> bool:
    """What a spreadsheet shows for a formula that has no value, in any language."""
    return text[:1] == "#" and (text == UNCALCULATED or bool(_ERROR.fullmatch(text)))


def is_total(text: str) -> bool:
    return bool(re.fullmatch(r"\*+", text) or re.fullmatch(phrases.TOTAL, " ".join(words_of(text))))


def is_known_header(text: str) -> bool:
    return max(header_topics(text).values(), default=0) > 1


def is_known_spelling(text: str) -> bool:
    """A header or code with its accents right, which tells one code page from another."""
    return text.strip().casefold() in _spellings()


def _split(listing: str) -> list[str]:
    return [" ".join(phrase.split()) for phrase in listing.split(",")]


@cache
def _headers() -> dict[str, dict[str, float]]:
    """By topic, each header's place in its list, from 0 to under 1."""
    listings = {topic: _split(listing) for topic, listing in phrases.HEADERS.items()}
    return {
        topic: {squashed(name): place / len(names) for place, name in reversed(list(enumerate(names)))}
        for topic, names in listings.items()
    }


def _index(listings: Mapping[Key, str]) -> dict[str, Key]:
    return {squashed(word): key for key, listing in listings.items() for word in _split(listing)}


@cache
def _spellings() -> frozenset[str]:
    return frozenset(
        word for listing in (*phrases.HEADERS.values(), *phrases.CODES.values()) for word in _split(listing)
    )


_CODES = _index(phrases.CODES)
_UNMISTAKABLE = frozenset(map(squashed, _split(phrases.NEVER_MODES)))
_TRUTHS = _index(phrases.TRUTHS)
_STATUSES = _index(phrases.STATUSES)
_NEGATIONS = frozenset(("not", "no", "non", "nicht", "pas", "nao", "niet"))
_PARTS = frozenset(squashed(word).removesuffix("s") for word in _split(phrases.PARTS))
_ROUTINE = re.compile(phrases.ROUTINE)
_MENTIONS_ROUTINE = re.compile(phrases.MENTIONS_ROUTINE, re.IGNORECASE)
_UNITS = _index(phrases.UNITS)
