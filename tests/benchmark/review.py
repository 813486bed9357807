"""The review of the last month, after reading."""

from functools import partial

import numpy as np

from core.analyses.review import ANALYSIS
from core.estimation.investigation import Investigation
from tests.benchmark.measuring import peak_memory, seconds, timed
from tests.benchmark.parts import described
from tests.reviewed_plants import Plant

HEADINGS = ("Review", "50,000 orders", "500,000", "Peak memory")


def coded(orders):
    return Plant(assets=orders // 20, yearly=5).draw(np.random.default_rng(0))


def worded(orders):
    return described(orders // 100, numbered=True)


def reviewing(fleet):
    return ANALYSIS.run(Investigation(fleet))


def row(draw):
    times = (timed(partial(reviewing, draw(orders)), repeats=2)[0] for orders in (50_000, 500_000))
    return *map(seconds, times), peak_memory()


CASES = {
    "A month, with part codes": partial(row, coded),
    "A month, naming the parts from descriptions": partial(row, worded),
}
