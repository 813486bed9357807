"""A part and an action for each event: by its codes, or else by its description; then the user's rules."""

import re
from collections import Counter
from collections.abc import Iterable, Mapping, Sequence
from dataclasses import replace
from functools import cached_property
from typing import NamedTuple

import numpy as np

from core.history.fleet import ACTION, COST, DESCRIPTION, DOWNTIME, MODE, PART, Fleet, numbers_of
from core.parts.actions import REPLACEMENT, UNTOLD, own_actions, with_costs
from core.parts.lexicon import LANGUAGES, Kind, is_component, lexicon_of
from core.parts.rules import PartRule, relied_on, same_text
from core.parts.vocabulary import Vocabulary
from core.parts.words import tokens
from core.runtime import wording
from core.runtime.arrays import AnyArray, Flags, Floats, Integers, Texts
from core.runtime.errors import InputError
from core.runtime.progress import steps
from core.runtime.texts import coded

WHAT_TO_ADD = "Add a column of descriptions or of part codes, headed Description or Part, to see what breaks."

_NO_PARTS = f"This data has no parts to choose from. {WHAT_TO_ADD}"
_APPLYING = "Applying the rules for parts"
_READ = (PART, DESCRIPTION, ACTION, MODE)
_AGREEMENT = 0.6
_MODES_TRIED, _OFTEN_THINGS = 5000, 0.3


def can_name(fleet: Fleet) -> bool:
    return PART in fleet.columns or DESCRIPTION in fleet.columns or _modes_name_things(fleet.columns)


class _Orders(NamedTuple):
    """Each combination of the cells that bear on the part and the action, once."""

    codes: Texts
    texts: Texts
    actions: Texts
    readings: Texts
    """What is read for a part: the cause or problem, and then the description."""
    row: Integers
    """For each row, its position among them."""


class Namer:
    """Learns from a whole fleet, once and only when asked, so that any selection gets the same names."""

    def __init__(self, fleet: Fleet) -> None:
        self.fleet = fleet

    def named(self, fleet: Fleet, rules: Sequence[PartRule] = ()) -> Fleet:
        """With its columns of parts and of actions complete, if it has anything to name them by."""
        if fleet.parts_are_named or not can_name(fleet):
            return fleet
        parts, actions = self.parts_and_actions(fleet.columns, rules)
        columns = {**fleet.columns, PART: parts, ACTION: actions}
        return replace(fleet, columns=columns, parts_are_named=True)

    def parts(self, columns: Mapping[str, AnyArray], rules: Sequence[PartRule] = ()) -> Texts:
        orders = self._orders_of(columns)
        named: Texts = self._ruled(self._unruled(orders, rules), orders, rules)[orders.row]
        return named

    def parts_and_actions(
        self, columns: Mapping[str, AnyArray], rules: Sequence[PartRule] = ()
    ) -> tuple[Texts, Texts]:
        """An action is the user's, or else the file's own, or else what the words and the cost say."""
        orders = self._orders_of(columns)
        unruled = self._unruled(orders, rules)
        parts = self._ruled(unruled, orders, rules)
        names, part = coded(parts)
        actions = self._said(unruled, parts, orders.readings)[orders.row]
        if COST in columns and columns[COST].dtype != object:
            priced = np.where(parts[orders.row] == "", 0, columns[COST])
            actions = with_costs(actions, part[orders.row], priced)
        given = own_actions(orders.actions)
        given = np.where(given == UNTOLD, self._said(unruled, parts, orders.actions), given)
        for rule in rules:
            if rule.action:
                meets = self._meeting(rule, names, part, orders.texts)
                given[meets | self._meeting(rule, names, part, orders.actions)] = rule.action
        given = given[orders.row]
        return parts[orders.row], np.where(given == UNTOLD, actions, given)

    def needed_for(self, parts: Iterable[str], rules: Sequence[PartRule]) -> tuple[PartRule, ...]:
        """Rules that keep these parts, which may have been named by a release that took any word for one."""
        made = {"", *(same_text(rule.into) for rule in rules), *self._codes}
        lost = [name for name in parts if same_text(name) not in made]
        if not can_name(self.fleet):
            return ()
        return tuple(PartRule(name, part=name) for name in lost if not self._vocabulary.has_part(name))

    @property
    def languages(self) -> tuple[str, ...]:
        """The names of those that the descriptions are written in. None of them, if it is another."""
        return self._vocabulary.lexicon.names

    def candidates(self, named: Fleet) -> list[tuple[str, int]]:
        """Frequent words of the failures that name no part, each with the number that have it."""
        if DESCRIPTION not in named.columns:
            return []
        unnamed = named.labels(DESCRIPTION)[named.failed & (named.columns[PART] == "")]
        return self._vocabulary.candidates(unnamed.tolist()) if any(unnamed) else []

    def _unruled(self, orders: _Orders, rules: Sequence[PartRule]) -> Texts:
        codes, code = coded(orders.codes)
        parts: Texts = np.array([self._codes.get(same_text(it), it.strip()) for it in codes], object)[code]
        if (blank := np.flatnonzero((parts == "") & (orders.readings != ""))).size:
            pinned = relied_on(rules)
            learnt = self._vocabulary.parts(orders.readings[blank].tolist(), pinned)
            parts[blank] = [self._code_for.get(name, name) for name in learnt]
            for name in pinned:
                if same_text(name) not in self._codes and not self._vocabulary.is_listed(name):
                    word = same_text(name).removesuffix(" system")
                    rest = np.flatnonzero(parts == "")
                    parts[rest[self._having(word, orders.texts[rest])]] = name
        return parts

    def _ruled(self, parts: Texts, orders: _Orders, rules: Sequence[PartRule]) -> Texts:
        if not (rules := [rule for rule in rules if not rule.action]):
            return parts
        names, part = coded(parts)
        for rule in steps(rules, _APPLYING):
            meets = self._meeting(rule, names, part, orders.texts)
            # Into a part that exists, whatever the case, unless this rule is there to change its case.
            existing = [
                each
                for each, name in enumerate(names)
                if same_text(name) == same_text(rule.into) and (part == each).any()
            ]
            if _respells(rule) or not existing:
                names, existing = [*names, rule.into.strip()], [len(names)]
            part[meets] = existing[0]
        return np.array(names, object)[part]

    def _meeting(self, rule: PartRule, names: list[str], part: Integers, texts: Texts) -> Flags:
        of_part = [rule.part is None or same_text(name) == same_text(rule.part) for name in names]
        meets: Flags = np.array(of_part)[part]
        if description := same_text(rule.description):
            meets[meets] = [same_text(text) == description for text in texts[meets]]
        if rule.word:
            meets[meets] = self._having(same_text(rule.word), texts[meets])
        return meets

    def _said(self, unruled: Texts, parts: Texts, texts: Texts) -> Texts:
        """What the texts say was done. A part answers to its name before the rules, and after."""
        if not (texts != "").any():
            return np.full(parts.size, UNTOLD, object)
        vocabulary, (olds, old), (news, new) = self._vocabulary, coded(unruled), coded(parts)
        pairs, pair = np.unique(old * len(news) + new, return_inverse=True)
        hardware = vocabulary.lexicon.of_kind(Kind.HARDWARE)
        heads = [
            {*vocabulary.head(olds[each // len(news)])} - hardware
            | {*vocabulary.head(news[each % len(news)])}
            for each in pairs.tolist()
        ]
        actions = vocabulary.actions(texts.tolist(), heads, pair)
        actions[(parts == "") & (actions == REPLACEMENT)] = UNTOLD
        return actions

    def _having(self, word: str, texts: Texts) -> list[bool]:
        """A word is found as it was typed, and in any spelling that the file has for it."""
        as_typed, words = re.compile(rf"(?<!\w){re.escape(word)}(?!\w)"), self._vocabulary.words
        spelt = "" if re.search(r"\d", word) else " ".join(words(word))
        return [
            bool(as_typed.search(same_text(text)) or (spelt and f" {spelt} " in f" {' '.join(words(text))} "))
            for text in steps(texts, _APPLYING)
        ]

    @cached_property
    def _orders(self) -> _Orders:
        return _distinct_orders(self.fleet.columns)

    def _orders_of(self, columns: Mapping[str, AnyArray]) -> _Orders:
        is_same = all(columns.get(name) is self.fleet.columns.get(name) for name in _READ)
        return self._orders if is_same else _distinct_orders(columns)

    @cached_property
    def _vocabulary(self) -> Vocabulary:
        fleet = self.fleet
        texts, position = coded(self._orders.readings)
        position = position[self._orders.row]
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
        codes, _, _, texts, row = self._orders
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
    lexicon = lexicon_of(LANGUAGES)
    words = (word for token in tokens(name) for word in lexicon.standard(token))
    loose = " ".join(lexicon.with_phrases(tuple(words))).removesuffix(" system")
    return loose if loose and not re.search(r"\d", name) else same_text(name)


def _respells(rule: PartRule) -> bool:
    return not (rule.word or rule.description) and same_text(rule.part or "") == same_text(rule.into)


def _modes_name_things(columns: Mapping[str, AnyArray]) -> bool:
    """A column of causes or problems may hold "Seal leak", or only "Wear"."""
    if MODE not in columns or columns[MODE].dtype != object:
        return False
    counts = Counter(filter(None, columns[MODE][:: 1 + columns[MODE].size // _MODES_TRIED]))
    things = sum(count for mode, count in counts.items() if is_component(mode))
    return things > _OFTEN_THINGS * counts.total()


def _distinct_orders(columns: Mapping[str, AnyArray]) -> _Orders:
    read = [name for name in _READ if name in columns and (name != MODE or _modes_name_things(columns))]
    if not set(read) - {ACTION}:
        raise InputError(_NO_PARTS)
    firsts = row = np.zeros(columns[read[0]].size, np.intp)
    for name in read:
        distinct, position = coded(columns[name])
        _, firsts, row = np.unique(row * len(distinct) + position, return_index=True, return_inverse=True)
    codes, texts, actions, modes = (
        columns[name][firsts] if name in read else np.full(firsts.size, "", object) for name in _READ
    )
    readings = np.where(modes == "", texts, modes + "; " + texts) if MODE in read else texts
    return _Orders(codes, texts, actions, readings, row)


def _importance(fleet: Fleet) -> Floats:
    """For each failure, the mean of its shares of the failures, the cost and the downtime."""
    amounts = [np.ones(np.count_nonzero(fleet.failed))]
    for name in (COST, DOWNTIME):
        amounts.append(np.maximum(np.nan_to_num(numbers_of(fleet, name)[fleet.failed]), 0))
    shares = [amount / amount.sum() for amount in amounts if amount.sum() > 0]
    return np.mean(shares, axis=0) if shares else amounts[0]
