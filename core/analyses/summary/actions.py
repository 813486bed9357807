"""What to look at first. Each item has survived the number of parts and systems that were looked at."""

from collections.abc import Iterator, Sequence
from dataclasses import replace

import numpy as np

from core.analyses.among_kinds import also_high, rising_kinds, worst_for_its_kind
from core.analyses.calendar.change import change_finding, rates_in_words
from core.analyses.overview.findings import like_for_like, shrinking_finding
from core.analyses.overview.repeats import how_soon, notable_repeats
from core.analyses.parts.findings import trend_finding
from core.estimation.calendar.change import Change
from core.estimation.calendar.record import CalendarRecord
from core.estimation.calendar.timeline import Timeline, ages_are_known
from core.estimation.kind_trends import KindTrend
from core.estimation.nonparametric.battery import FEW_FAILURES, Battery
from core.estimation.parts.patterns import halves
from core.estimation.parts.survey import Examined, Surplus, Survey, Trend, Wear
from core.estimation.parts.totals import dearest_jobs
from core.estimation.plant.register import Tally
from core.history.asset_kinds import kinds_of
from core.history.fleet import COST, Fleet
from core.history.labels import called, label_of
from core.runtime import wording
from core.sections.blocks import Finding

MOST = 5
_MOST_PARTS, _MOST_NAMED = 2, 3
_NOTABLE_RISE, _NOTABLE_SHARE = 1.25, 0.02
_FEWEST_PEERS, _TIMES_THE_PEERS = 2, 2.0
_FEW_JOBS, _FEWEST_JOBS, _MUCH_COST = 0.01, 5, 0.3


def of_a_change(record: CalendarRecord, timeline: Timeline, change: Change) -> Finding:
    headline = change_finding(record, timeline, change).headline
    return Finding(headline, rates_in_words(record.fleet, change), source="calendar")


def of_the_parts(survey: Survey | None, level: float) -> Iterator[Finding]:
    if survey is None:
        return
    rising = [part for part in survey.with_trend(Trend.WORSE, level) if _matters(survey, part)]
    for part in rising[:_MOST_PARTS]:
        yield replace(trend_finding(survey, part), source="parts")
    if wearing := [part.name for part in survey.examined if part.wear(level) is Wear.WEARS][:_MOST_NAMED]:
        yield Finding(
            wording.capital(f"{wording.listed(wearing)} failures come at regular intervals."),
            "That is how a part wears out, so replacing it on a schedule may pay.",
            source="parts",
        )
    yield from _large_jobs(survey)


def of_the_assets(
    fleet: Fleet, battery: Battery, tally: Tally | None, survey: Survey | None
) -> Iterator[Finding]:
    """In a plant, those in service that are worst for their kind."""
    if tally is None or not (standing_out := _in_service(fleet, battery)):
        return
    said = worst_for_its_kind(fleet, battery.excess, tally, standing_out[0])
    surpluses = _among_peers(survey, battery.level) if survey else []
    why = _why(fleet, battery, standing_out[0], surpluses)
    others = also_high(fleet, battery.excess, standing_out[1:])
    yield Finding(said.headline, " ".join(filter(None, (said.detail, *why, others))), source="assets")


def of_the_kinds(fleet: Fleet, trends: Sequence[KindTrend]) -> Iterator[Finding]:
    if trends:
        yield from (replace(it, source="assets") for it in rising_kinds(fleet, kinds_of(fleet), trends))


def of_the_fleet(fleet: Fleet, battery: Battery, survey: Survey | None) -> Iterator[Finding]:
    ratio, rises = battery.verdict.rate_ratio, battery.trend == "worse" and not battery.rests_on_gaps
    if rises and ratio and ratio.estimate >= _NOTABLE_RISE:
        yield _rising(fleet)
    if battery.shrinking and (
        not fleet.retired[battery.shrinking.system] if fleet.system_count > 1 else not rises
    ):
        said = replace(shrinking_finding(fleet, battery), source="overview")
        # The trend's own line then gives the gaps.
        is_the_trend = battery.rests_on_gaps and battery.trend == "worse"
        yield replace(said, detail="Find the cause before the next one.") if is_the_trend else said
    standing_out = _in_service(fleet, battery)
    surpluses = _among_peers(survey, battery.level) if survey else []
    if standing_out and not battery.excess.kinds:
        yield _systems(fleet, battery, standing_out, surpluses)
    told = standing_out if battery.excess.kinds else standing_out[:1]
    if other := next((it for it in surpluses if it.system not in told), None):
        name = called(fleet, fleet.names[other.system])
        headline = wording.capital(f"{name} has more than its share of {other.part} failures.")
        yield Finding(headline, f"It has had {_against_the_usual(other, battery)}.", source="parts")


def _in_service(fleet: Fleet, battery: Battery) -> list[int]:
    """Of those that stand out. Nothing can be done about one that is retired."""
    standing_out = battery.excess.standing_out(battery.level)
    in_service: list[int] = standing_out[~fleet.retired[standing_out]].tolist()
    return in_service


def _matters(survey: Survey, part: Examined) -> bool:
    return any(it.share[part.position] >= _NOTABLE_SHARE for it in survey.totals.amounts.values())


def _among_peers(survey: Survey, level: float) -> list[Surplus]:
    """The only machine with a spindle has more than its share of spindle failures, which is no news."""
    parts = {part.name: part for part in survey.examined}

    def has_more(surplus: Surplus) -> bool:
        others = np.delete(parts[surplus.part].excess.observed, surplus.system)
        peers = others[others > 0]
        enough = peers.size >= min(_FEWEST_PEERS, others.size)
        enough &= surplus.observed >= FEW_FAILURES or _matters(survey, parts[surplus.part])
        return enough and surplus.observed >= _TIMES_THE_PEERS * float(np.median(peers))

    return [it for it in survey.surpluses(level) if not survey.fleet.retired[it.system] and has_more(it)]


def _rising(fleet: Fleet) -> Finding:
    # A failure that ends a record was bound to be late in it.
    closing = fleet.failed & (fleet.time == fleet.end[fleet.system])
    counts = None if fleet.is_counted else halves(fleet.with_rows(~closing))
    headline, detail = "Failures are coming faster with age.", "Find out what is wearing."
    if not ages_are_known(fleet):
        headline = "Failures are being recorded more often than they were."
        detail = "Find out what changed: the machines, their use, or the reporting."
    if counts and counts.later > max(counts.earlier, closing.sum()):
        whose = "the record" if fleet.system_count == 1 else "the assets' records"
        halved = f"{counts.later:,} fell in the later half of {whose}, and {counts.earlier:,} in the earlier."
        aside = f" Another {closing.sum():,} ended a record." * bool(closing.sum() > 1)
        detail = f"{halved}{aside} {detail}"
    return Finding(headline, detail, source="overview")


def _systems(fleet: Fleet, battery: Battery, standing_out: list[int], surpluses: list[Surplus]) -> Finding:
    (worst, *others), excess = standing_out, battery.excess
    observed, expected = int(excess.observed[worst]), float(excess.expected[worst])
    headline = (
        f"{called(fleet, fleet.names[worst])} has had {wording.counted(observed, 'failure')}, where assets "
        f"average {wording.number(expected, 2)} {like_for_like(fleet)}."
    )
    detail = list(_why(fleet, battery, worst, surpluses))
    if others:
        names = wording.listed((label_of(fleet, fleet.names[index]) for index in others), most=_MOST_NAMED)
        detail.append(f"Asset{'s' * (len(others) > 1)} {names} also stand{'s' * (len(others) == 1)} out.")
    return Finding(wording.capital(headline), " ".join(detail), source="overview")


def _why(fleet: Fleet, battery: Battery, worst: int, surpluses: list[Surplus]) -> Iterator[str]:
    repeats = notable_repeats(fleet, battery)
    own = np.count_nonzero(fleet.system[repeats.rows] == worst) if repeats else 0
    if repeats and own > battery.excess.observed[worst] / 2:
        yield f"Of those, {own:,} came {how_soon(fleet, repeats)} the one before."
    if part := next((it for it in surpluses if it.system == worst), None):
        yield f"The part that stands out most is “{part.part}”: {_against_the_usual(part, battery)}."


def _against_the_usual(surplus: Surplus, battery: Battery) -> str:
    usual = "its kind averages" if battery.excess.kinds else "assets average"
    return f"{surplus.observed:,} failures, where {usual} {wording.number(surplus.expected, 2)}"


def _large_jobs(survey: Survey) -> Iterator[Finding]:
    if COST not in survey.totals.amounts:
        return
    count, share, leading = dearest_jobs(survey.totals, _FEW_JOBS)
    if count < _FEWEST_JOBS or share < _MUCH_COST:
        return
    yield Finding(
        f"Just {count:,} large jobs, {wording.percent(_FEW_JOBS)} of the failures, are "
        f"{wording.percent(share)} of the cost.",
        f"The most went on {wording.listed(leading[:_MOST_NAMED])}." if leading else "",
        source="parts",
    )
