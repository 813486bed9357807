"""Whether an order replaced its part or repaired it, by its words and by its cost."""

from collections.abc import Iterator, Set
from typing import NamedTuple

import numpy as np

from core.parts.lexicon import LANGUAGES, UNKNOWN_WORD, Kind, Lexicon, lexicon_of
from core.parts.words import STOP, Words, tokens
from core.runtime.arrays import Floats, Integers, Texts
from core.runtime.texts import coded

REPLACEMENT, REPAIR, UNTOLD = "replacement", "repair", ""
ACTIONS = (REPLACEMENT, REPAIR)

_REACH = 12
"""How many words before its verb the thing may stand."""
_DEAR = 20
"""A part is dear if replacing it costs this many of the file's usual jobs."""
_NEAR_PRICE, _FAR_BELOW_PRICE = 0.5, 0.2
_LEAST_PRICED = 2


def replaced_word(text: Words, lexicon: Lexicon) -> str | None:
    """What the text says was replaced: "" if it does not say what, and None if it says nothing was."""
    if lexicon.replacing.isdisjoint(text):
        return None
    verb = min(map(text.index, lexicon.replacing.intersection(text)))
    if not lexicon.denials.isdisjoint(text[max(verb - 2, 0) : verb]) and text[verb - 1] != STOP:
        return None
    following = next(_names(text, lexicon, verb + 1), None)
    is_object = following and not following.is_place and STOP not in text[verb : following.start]
    if following and is_object and following.head in lexicon.written:
        return following.head
    before = [name for name in _names(text[:verb], lexicon, max(verb - _REACH, 0)) if not name.is_place]
    if following and is_object and not (before and before[-1].stop == verb):
        return following.head
    if before:
        return before[-1].head
    # "Replace worn section of boom" speaks only of a place, and does not replace that.
    later = (name.head for name in _names(text, lexicon, verb + 1) if not name.is_place)
    return next(later, UNKNOWN_WORD if following else "")


def said_action(text: Words, replaced: str | None, part: Set[str], lexicon: Lexicon) -> str:
    """What a description, with its `replaced_word`, says was done to the part that goes by these words."""
    if replaced is not None and (not replaced or replaced in part):
        return REPLACEMENT
    is_spent = not lexicon.throwaway.isdisjoint(part) and not lexicon.ruined.isdisjoint(text)
    if is_spent and any(name.head in part and not name.is_place for name in _names(text, lexicon)):
        return REPLACEMENT
    if replaced is not None:
        # A piece of the part, or else perhaps the part by another name.
        return UNTOLD if part.isdisjoint(text) else REPAIR
    return UNTOLD if lexicon.repairing.isdisjoint(text) else REPAIR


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


class _Naming(NamedTuple):
    head: str
    """The word for the thing itself, known or not."""
    start: int
    stop: int
    is_place: bool


def _names(text: Words, lexicon: Lexicon, first: int = 0) -> Iterator[_Naming]:
    run: list[str] = []
    start, is_place = first, False
    for position, word in enumerate((*text[first:], STOP), first):
        if word in lexicon.silent:
            continue
        if word not in lexicon.parting:
            start = start if run else position
            run.append(word)
            continue
        if run:
            yield _Naming(_head(run, lexicon), start, position, is_place)
            run, is_place = [], False
        is_place = word in lexicon.places or (is_place and word != STOP)


def _head(run: list[str], lexicon: Lexicon) -> str:
    if len(run) == 1:
        return run[0]
    known = next((word for word in run if word in lexicon.written), "")
    if known in lexicon.conduits and lexicon.kind(run[-1]) is not Kind.HARDWARE:
        return known  # A catalogue's order: "hose boom".
    return run[0 if (known in lexicon.leading if known else lexicon.thing_comes_first) else -1]
