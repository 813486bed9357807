"""The plan of renewals for 16,000 pipes, and the answer to an edit of it."""

from functools import partial
from itertools import count

import core
from core.analyses.renewals import ANALYSIS
from core.analyses.renewals.settings import RenewalSettings
from core.estimation.investigation import Investigation
from tests.benchmark.measuring import peak_memory, seconds, timed
from tests.networks import Network
from tests.samples import SHARED

HEADINGS = ("Renewals", "The water mains", "16,000 invented pipes", "Peak memory")


def row(prepare):
    path = SHARED / "data" / "kitchener_water_mains.csv"
    real = timed(prepare(core.read(path), "length_m", 1826), repeats=2)[0] if path.exists() else None
    invented, _ = Network(16_000, 2_000, variance=1, power=0.5, old_material=5).draw()
    return (
        seconds(real) if real else "",
        seconds(timed(prepare(invented, "length", 5), repeats=2)[0]),
        peak_memory(),
    )


def planning(fleet, size, horizon):
    return lambda: ANALYSIS.run(fleet, RenewalSettings(horizon, size, share=0.05))


def editing(fleet, size, horizon):
    investigation, prices = Investigation(fleet), count(1.0)

    def edit():
        edits = ((fleet.names[0], "price", next(prices)),)
        return ANALYSIS.run(
            investigation, RenewalSettings(horizon, size, share=0.05, unit_cost=900, edits=edits)
        )

    edit()
    return edit


CASES = {
    "The plan, with its test on the past": partial(row, planning),
    "After an edit of a price": partial(row, editing),
}
