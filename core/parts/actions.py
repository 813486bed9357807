"""Whether an order replaced its part or repaired it, by its words and by its cost."""

from collections.abc import Collection
from typing import NamedTuple

import numpy as np

from core.parts.lexicon import LANGUAGES, PHYSICAL, Kind, Lexicon, lexicon_of
from core.parts.words import STOP, Words, tokens
from core.runtime.arrays import Floats, Integers, Texts
from core.runtime.texts import coded

REPLACEMENT, REPAIR, UNTOLD = "replacement", "repair", ""
ACTIONS = (REPLACEMENT, REPAIR)

_IN_A_NAME = (*PHYSICAL, Kind.QUALIFIER, Kind.UNKNOWN)
_DEAR = 20
"""A part is dear if replacing it costs this many of the file's usual jobs."""
_NEAR_PRICE, _FAR_BELOW_PRICE = 0.5, 0.2
_LEAST_PRICED = 2


class _Run(NamedTuple):
    head: str
    clause: int
    position: int
    is_place: bool


def replaced_word(text: Words, lexicon: Lexicon) -> str | None:
    """What the text says was replaced: "" if it does not say what, and None if it says nothing was."""
    kinds = [lexicon.kind(word) for word in text]
    if Kind.REPLACING not in kinds:
        return None
    verb = kinds.index(Kind.REPLACING)
    if Kind.DENIAL in kinds[max(verb - 2, 0) : verb] and STOP not in text[max(verb - 1, 0) : verb]:
        return None
    clause, runs = text[:verb].count(STOP), _runs(text, kinds, lexicon)
    before = [run for run in runs if run.position < verb and not run.is_place]
    after = [run for run in runs if run.position > verb]
    if after and after[0].clause == clause and not after[0].is_place:
        is_beside = bool(before) and before[-1].position == verb - 1
        if after[0].head in lexicon.written or not is_beside:
            return after[0].head
    return before[-1].head if before else next((run.head for run in after if not run.is_place), "")


def said_action(text: Words, part: Collection[str], lexicon: Lexicon) -> str:
    """What a description says was done to the part that goes by these words."""
    replaced = replaced_word(text, lexicon)
    if replaced is not None and (not replaced or replaced in part):
        return REPLACEMENT
    if not lexicon.ruined.isdisjoint(text) and not lexicon.throwaway.isdisjoint(part):
        runs = _runs(text, [lexicon.kind(word) for word in text], lexicon)
        if any(run.head in part and not run.is_place for run in runs):
            return REPLACEMENT
    if replaced is not None:
        # A piece of the part, or else perhaps the part by another name.
        return REPAIR if any(word in part for word in text) else UNTOLD
    return REPAIR if any(lexicon.kind(word) is Kind.REPAIRING for word in text) else UNTOLD


def own_actions(cells: Texts) -> Texts:
    """From the file's own column, as far as its cells are verbs of a known language."""
    texts, position = coded(cells)
    if not any(texts):
        return np.full(cells.size, UNTOLD, object)
    lexicon = lexicon_of(LANGUAGES)
    words = [tuple(word for token in tokens(text) for word in lexicon.standard(token)) for text in texts]
    phrases = [lexicon.with_phrases(each) for each in words]
    replaced = [replaced_word(each, lexicon) for each in phrases]
    actions = []
    for text, what in zip(phrases, replaced, strict=True):
        kinds = {lexicon.kind(word) for word in text}
        if what is not None:
            # "Replaced seal" is a description, and the order's part may be the pump.
            actions.append(UNTOLD if what in lexicon.written else REPLACEMENT)
        else:
            actions.append(REPAIR if Kind.REPAIRING in kinds else UNTOLD)
    return np.array(actions, object)[position]


def with_costs(actions: Texts, part: Integers, cost: Floats) -> Texts:
    """The actions, corrected by what replacing each part costs.

    Whatever costs far less than a dear part did not replace it, as the labour booked beside a change-out
    did not; nor did an order with neither a verb nor a cost. What says nothing and costs about as much did.
    """
    priced = cost > 0
    if not priced.any():
        return actions
    told, usual = actions.copy(), np.median(cost[priced])
    said, untold = priced & (actions == REPLACEMENT), priced & (actions == UNTOLD)
    for each in np.flatnonzero(np.bincount(part[said]) >= _LEAST_PRICED):
        own = part == each
        costs = np.sort(cost[own & said])
        # Half the money went on replacements at least this dear, however many small orders there are.
        price = costs[min(np.searchsorted(np.cumsum(costs), costs.sum() / 2), costs.size - 2)]
        if price >= _DEAR * usual:
            is_cheap = np.where(priced, cost < _FAR_BELOW_PRICE * price, actions == UNTOLD)
            told[own & is_cheap] = REPAIR
            told[own & untold & (cost >= _NEAR_PRICE * price)] = REPLACEMENT
        else:
            told[own & untold & (cost < _FAR_BELOW_PRICE * np.median(costs))] = REPAIR
    return told


def _runs(text: Words, kinds: list[Kind], lexicon: Lexicon) -> list[_Run]:
    """The names in a text, known or not, each by the word for the thing itself."""
    runs, run = list[_Run](), list[str]()
    clause, is_place = 0, False
    for position, (word, kind) in enumerate(zip((*text, STOP), (*kinds, Kind.BREAK), strict=True)):
        if kind in _IN_A_NAME:
            run.append(word)
        elif kind is not Kind.SILENT:
            if run:
                known = [each for each in run if each in lexicon.written]
                comes_first = known[0] in lexicon.leading if known else lexicon.thing_comes_first
                if known and known[0] in lexicon.conduits and lexicon.kind(run[-1]) is not Kind.HARDWARE:
                    run = known[:1]  # A catalogue's order: "hose boom".
                runs.append(_Run(run[0 if comes_first else -1], clause, position - 1, is_place))
                run, is_place = [], False
            is_place = kind is Kind.PLACE or (is_place and word != STOP and kind is not Kind.REPLACING)
            clause += word == STOP
    return runs
