"""The replay of the most used parts."""

from collections.abc import Iterator, Sequence

from core.analyses.service.findings import Reckoning
from core.analyses.spares.rows import Stock
from core.sections.blocks import NEUTRAL, Chart, Mark, Series

_FEWEST_DRAWN, _MOST_CHARTS = 4, 3


def replay_charts(rows: Sequence[Stock], said: Reckoning) -> Iterator[Chart]:
    replays = [(row, row.replay) for row in rows if row.replay and row.replay.used.size >= _FEWEST_DRAWN]
    service = said.site.service
    for place, (row, replay) in enumerate(replays[:_MOST_CHARTS], start=1):
        when = replay.start if service.now is None else service.now + replay.start * service.pace
        yield Chart(
            f"replay-{place}",
            f"Replay of “{row.changes.name}”",
            said.site.fleet.axis_label("Time from now") if service.now is None else "Start of the lead time",
            "Units",
            (
                Series(Mark.POINTS, "Used", when, replay.used.astype(float), colour=NEUTRAL),
                Series(Mark.LINE, "Reorder point", when, replay.stocked.astype(float)),
            ),
            "A point above the line is a lead time in which the stock would have run out.",
            x_is_date=service.now is not None,
        )
