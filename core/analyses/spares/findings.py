"""The spares in words."""

from collections.abc import Iterator, Sequence

from scipy.special import bdtrc

from core.analyses.service.findings import HOW_TO_TELL, ONLY_OPEN_ORDERS, Reckoning
from core.analyses.spares.rows import Stock
from core.analyses.spares.settings import SparesSettings
from core.history.labels import money
from core.runtime import wording
from core.runtime.notes import Note
from core.sections.blocks import Finding

METHODS = (
    "Only replacements count, planned ones too. Those on one asset at one time are one change of several "
    "units. Changes are taken to come at the recorded rate for each asset of the kinds that use the part, "
    "times the number now in service; if the later half of the records has clearly another rate, only that "
    "is used. Their number in a lead time is negative binomial, which allows for the doubt in the rate "
    "(Jeffreys' prior) and for the scatter between past lead times. The reorder point is the least stock "
    "that covers the units with the chance asked for. Order when the stock in hand and on order falls to "
    "it.",
    "The replay takes up to 30 lead times from the last two thirds of the records. For each it sets the "
    "reorder point from the earlier records alone, and counts whether more were then used. It uses the "
    "recorded units, and no service plan.",
)
_SHORT_RECORD, _BY_CHANCE = 0.5, 0.05


def replay_totals(rows: Sequence[Stock]) -> tuple[int, int]:
    """The lead times that ran out, and all that were replayed."""
    replays = [row.replay for row in rows if row.replay]
    return sum(each.ran_out for each in replays), sum(each.used.size for each in replays)


def spares_findings(
    rows: Sequence[Stock], said: Reckoning, settings: SparesSettings, lead_time: float
) -> Iterator[Finding]:
    fleet, known = said.site.fleet, [row for row in rows if row.usage]
    untold = [f"“{row.changes.name}”" for row in rows if not row.usage]
    if known:
        held = [row for row in known if row.reorder_point]
        value, unpriced = sum(row.value or 0 for row in held), sum(row.value is None for row in held)
        spend = sum((row.used or 0) * (row.price or 0) for row in known)
        units = wording.counted(sum(row.reorder_point or 0 for row in held), "spare")
        headline = (
            f"Keep {units} of {wording.counted(len(held), 'part')}"
            + f", worth about {money(fleet, value)}" * bool(value)
        )
        detail = [
            f"Each lasts through {wording.level(settings.service_level)} of lead times, taken as "
            f"{fleet.duration(lead_time)} where a part has none of its own.",
            f"The parts used cost about {money(fleet, spend)} {said.period}." * bool(spend),
            f"{wording.counted(unpriced, 'part')} {'has' if unpriced == 1 else 'have'} no price."
            * bool(value and unpriced),
        ]
        yield Finding(f"{headline}." if held else "No part needs a stock.", " ".join(filter(None, detail)))
        yield _replayed(rows, settings)
    if untold and said.site.lacks_its_past:
        yield Finding(
            "No stock is given from these records.", f"{ONLY_OPEN_ORDERS} Or type the use in the table."
        )
    elif untold:
        yield Finding(
            f"No stock is given for {wording.listed(untold, most=3)}: the replacements cannot be told from "
            "the repairs.",
            f"{HOW_TO_TELL} Or type the use in the table.",
        )


def spares_notes(rows: Sequence[Stock], said: Reckoning) -> Iterator[Note]:
    site, known = said.site, [row for row in rows if row.replay]

    def named(chosen: Sequence[Stock]) -> str:
        return wording.listed((f"“{row.changes.name}”" for row in chosen), most=4)

    span = max((row.demand.span for row in known), default=0)
    if known and (span < _SHORT_RECORD * (site.year or 0) or span < max(row.lead_time for row in known)):
        yield Note(
            "short-record",
            f"The records cover only {site.fleet.duration(span)}, which is little to stock from.",
        )
    if planned := [row for row in known if row.plan_ratio != 1]:
        yield Note("service-plan", f"The use of {named(planned)} is that of the service plan, not today's.")
    if shifted := [row for row in known if row.usage and row.usage.span < row.demand.span]:
        yield Note(
            "recent-rate", f"The use of {named(shifted)} has shifted, so only the later records set it."
        )
    if known and site.service.all_retired:
        yield Note("all-retired", "Every asset is retired, so the stock is for the fleet as it was.")


def _replayed(rows: Sequence[Stock], settings: SparesSettings) -> Finding:
    (ran_out, count), allowed = replay_totals(rows), 1 - settings.service_level
    if not count:
        return Finding("The records are too short, or the changes too few, to try these stocks on the past.")
    is_worse = ran_out > 0 and bdtrc(ran_out - 1, count, allowed) < _BY_CHANCE
    return Finding(
        f"Replayed on your own history, such stocks ran out in {wording.percent(ran_out / count)} of lead "
        "times.",
        f"That is {ran_out:,} of {count:,}, each stocked from the records before it, where "
        f"{wording.level(allowed)} is allowed."
        + " Use is less steady than it looks: choose a higher service level."
        * bool(is_worse),
    )
