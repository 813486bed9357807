"""The few names that between them say most about a file's failures."""

import heapq
from collections import Counter, defaultdict
from collections.abc import Collection, Mapping
from typing import NamedTuple

import numpy as np

from core.parts.lexicon import Kind, Lexicon
from core.parts.mentions import Mentions
from core.parts.words import Words
from core.runtime.progress import checkpoint, steps

MOST_PARTS = 60

_LEAST_GAIN = 0.0015
_FEW_ORDERS, _WEIGHTY = 40, 0.01
"""A name that one order alone has may be a slip. It is a part in a short file, or if it is costly."""
_SELDOM_ALONE, _WORTH_DIVIDING = 0.25, 12
_UNQUALIFIED, _FALLING_BACK = 0.7, 0.55
"""What a name is worth for an order when it is "pump" for "fuel pump", and when it is the second choice."""
_SELDOM_LAST, _MANY_PIECES = 0.3, 10


class Weight(NamedTuple):
    """Of the failures that mention the same things."""

    orders: int
    share: float
    """The mean of their shares of the failures, the cost and the downtime."""


def choose_parts(weights: Mapping[Mentions, Weight], lexicon: Lexicon) -> dict[Words, str]:
    """The words of each part, and its name.

    Parts are added one at a time, each time that which most improves the naming of the failures.
    """
    uses, last, alone = (Counter[str]() for _ in range(3))
    for mentions, weight in steps(weights.items(), "Choosing the parts"):
        for word, qualifier, is_last in mentions:
            uses[word] += weight.orders
            last[word] += weight.orders * is_last
            alone[word] += weight.orders * (is_last and not qualifier)
    # Nobody writes just "motor" where there are many kinds, and then the kinds are the parts.
    pairs = {(it.qualifier, it.word) for mentions in weights for it in mentions if it.qualifier}
    kinds = Counter(word for _, word in pairs)
    general = {
        word
        for word in kinds.keys() - lexicon.conduits
        if alone[word] < _SELDOM_ALONE * last[word] and (kinds[word] == 1 or last[word] >= _WORTH_DIVIDING)
    }
    offers: dict[Words, dict[int, float]] = defaultdict(dict)
    for row, mentions in enumerate(steps(weights, "Choosing the parts")):
        for rank, (word, qualifier, _) in enumerate(mentions):
            worth = _FALLING_BACK ** min(rank, 2)
            if word in general and qualifier and lexicon.kind(qualifier) is not Kind.HARDWARE:
                offers[qualifier, word].setdefault(row, worth)
                worth *= _UNQUALIFIED
            offers[word,].setdefault(row, worth)
    chosen = _best_offers(offers, list(weights.values()))
    pieces = Counter(qualifier for qualifier, _ in pairs)
    systems = {
        word for word in uses if last[word] < _SELDOM_LAST * uses[word] and pieces[word] >= _MANY_PIECES
    }
    return {words: _name(words, systems, lexicon) for words in chosen}


def part_of(mentions: Mentions, parts: Mapping[Words, str]) -> str:
    for word, qualifier, _ in mentions:
        if name := parts.get((qualifier, word)) or parts.get((word,)):
            return name
    return ""


def _best_offers(offers: Mapping[Words, Mapping[int, float]], weights: list[Weight]) -> list[Words]:
    share, orders = np.array([each.share for each in weights]), np.array([each.orders for each in weights])
    reached, total = np.zeros(share.size), orders.sum()
    tables, queue = {}, []
    for words, offer in steps(offers.items(), "Choosing the parts"):
        rows = np.fromiter(offer, np.intp)
        if share[rows].sum() < _LEAST_GAIN:
            continue
        if orders[rows].sum() > 1 or total <= _FEW_ORDERS or share[rows].sum() > 1 / total + _WEIGHTY:
            tables[words] = rows, np.fromiter(offer.values(), float)
            queue.append((-np.inf, words))
    chosen: list[Words] = []
    heapq.heapify(queue)
    # A gain can only shrink as others are chosen, so one that still leads when worked out anew is the best.
    while queue and len(chosen) < MOST_PARTS:
        checkpoint()
        _, words = heapq.heappop(queue)
        rows, worth = tables[words]
        gain = round(float(share[rows] @ np.maximum(worth - reached[rows], 0)), 12)
        if gain < _LEAST_GAIN:
            continue
        if queue and (-gain, words) > queue[0]:
            heapq.heappush(queue, (-gain, words))
        else:
            chosen.append(words)
            reached[rows] = np.maximum(reached[rows], worth)
    return chosen


def _name(words: Words, systems: Collection[str], lexicon: Lexicon) -> str:
    """A word that has many pieces and is seldom a thing by itself, as "track", names a system."""
    if len(words) > 1:
        return " ".join(lexicon.written.get(word, word).removesuffix(" system") for word in words)
    name = lexicon.written[words[0]]
    return f"{name.removesuffix(' system')} system" if words[0] in systems else name
