"""A part for each event: its code, or else what its description speaks of; then the user's rules."""

import re
from collections import Counter
from collections.abc import Iterable, Mapping, Sequence
from dataclasses import replace
from functools import cached_property

import numpy as np

from core.history.fleet import COST, DESCRIPTION, DOWNTIME, PART, Fleet, numbers_of
from core.parts.rules import PartRule, relied_on, same_text
from core.parts.vocabulary import Vocabulary
from core.parts.words import standard
from core.runtime import wording
from core.runtime.arrays import AnyArray, Floats, Integers, Texts
from core.runtime.errors import InputError
from core.runtime.progress import steps
from core.runtime.texts import coded

WHAT_TO_ADD = "Add a column of descriptions or of part codes, headed Description or Part, to see what breaks."

_NO_PARTS = f"This data has no parts to choose from. {WHAT_TO_ADD}"
_AGREEMENT = 0.6


def can_name(fleet: Fleet) -> bool:
    return PART in fleet.columns or DESCRIPTION in fleet.columns


class Namer:
    """Learns from a whole fleet, once and only when asked, so that any selection gets the same names."""

    def __init__(self, fleet: Fleet) -> None:
        self.fleet = fleet

    def named(self, fleet: Fleet, rules: Sequence[PartRule] = ()) -> Fleet:
        """With its column of parts complete, if it has anything to name them by."""
        if fleet.parts_are_named or not can_name(fleet):
            return fleet
        columns = {**fleet.columns, PART: self.parts(fleet.columns, rules)}
        return replace(fleet, columns=columns, parts_are_named=True)

    def parts(self, columns: Mapping[str, AnyArray], rules: Sequence[PartRule] = ()) -> Texts:
        if not columns.keys() & {PART, DESCRIPTION}:
            raise InputError(_NO_PARTS)
        codes, texts, row = _distinct_orders(columns)
        parts = np.array([self._codes.get(same_text(code), code.strip()) for code in codes], object)
        if (blank := np.flatnonzero((parts == "") & (texts != ""))).size:
            learnt = self._vocabulary.parts(texts[blank].tolist(), relied_on(rules))
            parts[blank] = [self._code_for.get(name, name) for name in learnt]
        named: Texts = (self._ruled(parts, texts, rules) if rules else parts)[row]
        return named

    def _ruled(self, parts: Texts, texts: Texts, rules: Sequence[PartRule]) -> Texts:
        names, part = coded(parts)
        plain = np.array([same_text(text) for text in texts], object)
        for rule in steps(rules, "Applying the rules for parts"):
            same = [same_text(name) for name in names]
            meets = np.array([rule.part is None or name == same_text(rule.part) for name in same])[part]
            if rule.description:
                meets &= plain == same_text(rule.description)
            if rule.word:
                meets[meets] = self._having(same_text(rule.word), plain[meets])
            # Into a part that exists, whatever the case, unless this rule is there to change its case.
            existing = [
                each
                for each, name in enumerate(same)
                if name == same_text(rule.into) and (part == each).any()
            ]
            if _respells(rule) or not existing:
                names, existing = [*names, rule.into.strip()], [len(names)]
            part[meets] = existing[0]
        return np.array(names, object)[part]

    def _having(self, word: str, texts: Texts) -> list[bool]:
        """A word is found as it was typed, and in any spelling that the file has for it."""
        as_typed, words = re.compile(rf"(?<!\w){re.escape(word)}(?!\w)"), self._vocabulary.words
        spelt = "" if re.search(r"\d", word) else " ".join(words(word))
        return [
            bool(as_typed.search(text) or (spelt and f" {spelt} " in f" {' '.join(words(text))} "))
            for text in steps(texts, "Applying the rules for parts")
        ]

    @cached_property
    def _vocabulary(self) -> Vocabulary:
        fleet = self.fleet
        texts, position = coded(
            fleet.labels(DESCRIPTION) if DESCRIPTION in fleet.columns else [""] * fleet.time.size
        )
        failures = np.bincount(position[fleet.failed], minlength=len(texts))
        shares = np.bincount(position[fleet.failed], _importance(fleet), len(texts)).astype(float)
        return Vocabulary(texts, failures, shares, fleet.names)

    @cached_property
    def _codes(self) -> dict[str, str]:
        """The commonest spelling of each code."""
        counts = Counter(self.fleet.labels(PART).tolist() if PART in self.fleet.columns else ())
        return {
            same_text(code): code.strip() for code in sorted(counts, key=lambda code: (counts[code], code))
        }

    @cached_property
    def _code_for(self) -> dict[str, str]:
        """Where only some orders have a code: the code that a learnt name mostly goes with."""
        if PART not in self.fleet.columns:
            return {}
        codes, texts, row = _distinct_orders(self.fleet.columns)
        pairs, totals = Counter[tuple[str, str]](), Counter[str]()
        for code, name, count in zip(
            codes, self._vocabulary.parts(texts.tolist()), np.bincount(row), strict=True
        ):
            if name and code.strip():
                pairs[name, self._codes[same_text(code)]] += count
                totals[name] += count
        agreed = {name: code for (name, code), count in pairs.items() if count >= _AGREEMENT * totals[name]}
        return self._codes | agreed


def resolved(wanted: Iterable[str], fleet: Fleet) -> tuple[str, ...]:
    """The named fleet's own spelling of each part that the user asks for: "Hoses" is "hose"."""
    if PART not in fleet.columns:
        raise InputError(_NO_PARTS)
    counts = Counter(fleet.columns[PART][fleet.failed].tolist())
    known = {spell(name): name for spell in (_loosely, same_text, str) for name in counts}
    found = []
    for name in wanted:
        if (
            match := next((known[it] for it in (name, same_text(name), _loosely(name)) if it in known), None)
        ) is None:
            listed = wording.listed((f"“{part}”" for part, _ in counts.most_common() if part), most=12)
            hint = f"The parts are {listed}." if listed else "No failure names a part."
            raise InputError(f"No failure is of the part “{name}”. {hint}")
        found.append(match)
    return tuple(found)


def _loosely(name: str) -> str:
    return " ".join(map(standard, same_text(name).replace("/", "").split())).removesuffix(" system")


def _respells(rule: PartRule) -> bool:
    return not (rule.word or rule.description) and same_text(rule.part or "") == same_text(rule.into)


def _distinct_orders(columns: Mapping[str, AnyArray]) -> tuple[Texts, Texts, Integers]:
    """Each pair of a code and a description once, and for each row its position among them."""
    size = next(iter(columns.values())).size
    (codes, code), (texts, text) = (
        coded(columns[name]) if name in columns else ([""], np.zeros(size, np.intp))
        for name in (PART, DESCRIPTION)
    )
    pairs, row = np.unique(code * len(texts) + text, return_inverse=True)
    return np.array(codes, object)[pairs // len(texts)], np.array(texts, object)[pairs % len(texts)], row


def _importance(fleet: Fleet) -> Floats:
    """For each failure, the mean of its shares of the failures, the cost and the downtime."""
    amounts = [np.ones(np.count_nonzero(fleet.failed))]
    for name in (COST, DOWNTIME):
        amounts.append(np.maximum(np.nan_to_num(numbers_of(fleet, name)[fleet.failed]), 0))
    shares = [amount / amount.sum() for amount in amounts if amount.sum() > 0]
    return np.mean(shares, axis=0) if shares else amounts[0]
