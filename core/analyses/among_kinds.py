"""A plant's assets and kinds in words, as the register, the trends and page one all say them."""

from collections.abc import Iterator, Sequence

import numpy as np

from core.estimation.calendar.timeline import ages_are_known
from core.estimation.kind_trends import KindTrend
from core.estimation.nonparametric.excess import Excess
from core.estimation.plant.register import FAILURES, Tally
from core.history.asset_kinds import NO_KIND, AssetKinds
from core.history.fleet import COST, Fleet
from core.history.labels import called, money
from core.history.repair_units import downtime_heading
from core.runtime import wording
from core.sections.blocks import Finding

_MOST_NAMED = 3
_MANY_FAILURES, _MANY_TIMES = 15, 3


def who_stands_out(fleet: Fleet, excess: Excess, level: float, tally: Tally | None = None) -> Finding:
    """In a plant. Those in service are told first."""
    assert excess.kinds is not None
    if not (out := excess.standing_out(level)).size:
        if not excess.kinds.has_peers.any():
            return Finding("No asset has another of its kind to be compared with.")
        return Finding(
            "No asset stands out from its kind.",
            furthest_above(fleet, excess) or "None fails more than the ordinary spread of its kind explains.",
        )
    worst, *others = out[np.argsort(fleet.retired[out], kind="stable")].tolist()
    said = worst_for_its_kind(fleet, excess, tally, worst)
    return Finding(said.headline, f"{said.detail} {also_high(fleet, excess, others)}".strip())


def worst_for_its_kind(fleet: Fleet, excess: Excess, tally: Tally | None, system: int) -> Finding:
    assert excess.kinds is not None
    kinds, failures = excess.kinds, wording.counted(int(excess.observed[system]), "failure")
    headline = (
        f"{called(fleet, fleet.names[system])}{', now retired,' * bool(fleet.retired[system])} has had "
        f"{failures}, where {wording.number(excess.expected[system], 2)} is usual for its kind."
    )
    detail = f"It is one of {kinds.sizes[kinds.codes[system]]:,} of the kind “{kinds.of_system[system]}”"
    if (
        tally
        and (measure := tally.measures[0]) != FAILURES
        and (amount := tally.amounts(measure)[system]) > 0
    ):
        detail += f", and its failures come to {amount_in_words(fleet, measure, amount)}"
    return Finding(wording.capital(headline), f"{detail}.")


def also_high(fleet: Fleet, excess: Excess, systems: Sequence[int]) -> str:
    records = (_against_the_usual(fleet, excess, it) for it in systems)
    whose = "their kinds" if len(systems) > 1 else "its kind"
    return f"Also high for {whose}: {wording.listed(records, most=_MOST_NAMED + 1)}." * bool(systems)


def furthest_above(fleet: Fleet, excess: Excess) -> str:
    """Where none stands out, since the assets of one kind differ so widely, those that are high even so."""
    assert excess.kinds is not None
    is_high = excess.observed >= np.maximum(_MANY_FAILURES, _MANY_TIMES * excess.expected)
    ranking = excess.ranking
    high = ranking[(is_high & excess.kinds.has_peers & ~fleet.retired)[ranking]][:_MOST_NAMED]
    records = wording.listed(_against_the_usual(fleet, excess, it) for it in high.tolist())
    return f"The highest for their kinds, within a wide spread: {records}." * bool(high.size)


def _against_the_usual(fleet: Fleet, excess: Excess, system: int) -> str:
    usual = wording.number(excess.expected[system], 2)
    return f"{called(fleet, fleet.names[system])} with {excess.observed[system]:,} against {usual}"


def largest_kinds(fleet: Fleet, kinds: AssetKinds, tally: Tally, measure: str) -> Finding:
    by_kind = tally.by_group(kinds.codes)
    amounts, shares = by_kind.amounts(measure), by_kind.shares(measure)
    first, *others = (kind for kind in by_kind.ranking(measure)[:_MOST_NAMED].tolist() if shares[kind] > 0)
    what = measure_in_words(fleet, measure)
    which = "that costs most" if what == COST else f"with the most {what}"
    headline = (
        f"The kind {which} is “{kinds.names[first] or NO_KIND}”: "
        f"{amount_in_words(fleet, measure, amounts[first], named=False)}, "
        f"or {wording.percent(shares[first])}, on {wording.counted(int(kinds.sizes[first]), 'asset')}."
    )
    following = wording.listed(
        f"“{kinds.names[it] or NO_KIND}” ({wording.percent(shares[it])})" for it in others
    )
    detail = [f"Next come{'s' * (len(others) == 1)} {following}."] * bool(others)
    if kinds.are_guessed:
        detail.append(f"The kinds were read from the {kinds.source}.")
    return Finding(headline, " ".join(detail))


def rising_kinds(fleet: Fleet, kinds: AssetKinds, trends: Sequence[KindTrend]) -> Iterator[Finding]:
    if not (rising := [trend for trend in trends if trend.direction > 0]):
        return
    first, *others = rising
    how = (
        "fail more as they age"
        if ages_are_known(fleet)
        else "have failures recorded more often than they did"
    )
    earlier, later = first.halves.earlier, first.halves.later
    detail = f"{later:,} fell in the later half of their records, and {earlier:,} in the earlier."
    if others:
        names = wording.listed((f"“{kinds.names[it.kind]}”" for it in others), most=_MOST_NAMED)
        detail += f" The same goes for {names}."
    yield Finding(f"Assets of the kind “{kinds.names[first.kind]}” {how}.", detail)


def measure_in_words(fleet: Fleet, measure: str) -> str:
    return "lost output" if measure == COST and fleet.attributes.cost_is_lost_output else measure


def amount_in_words(fleet: Fleet, measure: str, amount: float, *, named: bool = True) -> str:
    if measure == FAILURES:
        return wording.counted(int(amount), "failure") if named else f"{amount:,.0f}"
    if measure == COST:
        what = " in lost output" if fleet.attributes.cost_is_lost_output else " in costs"
        return money(fleet, amount) + what * named
    factor, _ = downtime_heading(fleet)
    unit = "hours" if factor > 1 else fleet.unit
    return f"{wording.rough(amount * factor)} {unit}{' of downtime' * named}"
