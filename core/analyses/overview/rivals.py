"""Why a trend in the records may be none in the systems. The Summary says it in the same words."""

from core.estimation.calendar.timeline import ages_are_known
from core.estimation.nonparametric.battery import Battery, Rival
from core.history.fleet import Fleet
from core.runtime import wording

CANNOT_TELL = "The records cannot tell whether failures are becoming more or less frequent."
METHOD = (
    "A trend in a dated log is then tried, by Poisson regression within assets over 24 blocks of dates, "
    "against the whole fleet's swings, and without, in turn, months that seem to lack records, the first "
    "eighth of the period (for a fall, the last), each asset's time up to its first record (from its last), "
    "and repeat failures. It stands if it is still significant, or keeps half its slope and a score of 1. "
    "Where in-service dates are known, it falls only if the slope left is clearly smaller."
)


def why_overruled(fleet: Fleet, battery: Battery) -> str:
    rival, rises = battery.trial.overruled_by, battery.direction > 0
    if rival is Rival.OPEN_ORDERS:
        return (
            "The file seems to hold open orders only, so older failures are missing. Export the closed "
            "orders too."
        )
    if rival is Rival.SHORT_LOG:
        return "They cover less than three months, in which one bad spell would pass for a trend."
    assert rival is not None
    seen = f"{'More' if rises else 'Fewer'} are recorded later on"
    if rival is Rival.SLOW_SCATTER:
        return f"{seen}, but the log goes up and down by as much from one spell to the next."
    return f"{seen}, but that does not hold {without(fleet, rival, rises)}."


def by_date(fleet: Fleet, battery: Battery) -> str:
    """All that a trend shows where ages are not known."""
    more = "More" if battery.direction > 0 else "Fewer"
    return f"{more} failures are being recorded{' per asset' * (fleet.system_count > 1)}."


def caveats(fleet: Fleet, battery: Battery) -> list[str]:
    """Of a trend that stands."""
    said, aged = [], ages_are_known(fleet)
    if (rival := battery.trial.weakened_by) and not (aged and rival is Rival.PRESENCE):
        said.append(f"It is less than half as steep {without(fleet, rival, battery.direction > 0)}.")
    if not aged:
        said.append("Without in-service dates or meter readings, it cannot be put down to age.")
    return said


def without(fleet: Fleet, rival: Rival, rises: bool) -> str:
    if rival is Rival.THIN_RECORDS:
        spells = wording.listed((f"{it.first} to {it.last}" for it in fleet.provenance.doubts), most=2)
        return f"without {spells}, when records seem to be missing"
    if rival is Rival.EDGE:
        edge, why = ("start", "still have been coming into use") if rises else ("end", "be incomplete")
        return f"without the {edge} of the period, when the log may {why}"
    if rival is Rival.PRESENCE:
        if rises:
            return "once each asset counts only from its first record: some may have joined late"
        return "once each asset counts only up to its last record: some may have left service"
    return "once repeat orders count as one failure"
