"""What several analyses show of the model-free results: the MCF's curve, and the names of the tests."""

import numpy as np

from core.estimation.nonparametric.mcf import MeanCumulative
from core.runtime import wording
from core.sections.blocks import NEUTRAL, Mark, Series
from core.sections.thinning import thinned

TEST_WORDS = {
    "laplace_robust": ("Laplace, allowing for bursts", "No trend"),
    "laplace": ("Laplace", "No trend"),
    "mil_hdbk_189": ("MIL-HDBK-189", "No trend"),
    "laplace_ttt": ("Laplace, pooled time", "No trend, like assets"),
    "mil_hdbk_189_ttt": ("MIL-HDBK-189, pooled time", "No trend, like assets"),
    "anderson_darling": ("Anderson-Darling", "Steady rate, like assets"),
    "lewis_robinson": ("Lewis-Robinson", "No trend in the gaps"),
    "mann": ("Mann", "No trend in the gaps"),
    "common_rate": ("Common rate", "Like assets"),
    "minimal_repair": ("Minimal repair", "No fewer failures soon after a repair"),
    "minimal_repair_binomial": ("Minimal repair, equal windows", "No fewer failures soon after a repair"),
}


def mcf_series(
    curve: MeanCumulative, label: str = "Observed", colour: int = NEUTRAL, *, band: bool = True
) -> tuple[Series, ...]:
    """The band and the step curve, from the start of observation to its end."""
    ages = np.concatenate(([curve.start], curve.time[thinned(curve.time)], [curve.end]))
    # Counts rise somewhere within their intervals, not in a step at the end.
    marks = (Mark.LINE, Mark.BAND) if curve.of_counts else (Mark.STEP, Mark.STEP_BAND)
    shown = curve.at(np.union1d(ages, curve.unwatched[1]) if curve.of_counts else ages)
    line = Series(marks[0], label, shown.time, shown.mcf, colour=colour)
    if not band:
        return (line,)
    # A curve in a colour of its own is one of several, whose bands would crowd the legend.
    name = f"{wording.level(curve.level)} limits" if colour == NEUTRAL else ""
    return Series(marks[1], name, shown.time, lower=shown.lower, upper=shown.upper, colour=colour), line
