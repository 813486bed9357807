"""Which pairs of values two parameters can take together: a contour chart, and the grid behind it."""

import math
from collections.abc import Sequence
from dataclasses import replace
from typing import Any

import numpy as np

from core.estimation.inference.pair_profile import PairProfile, contour
from core.estimation.inference.result import FitResult
from core.estimation.pair_profiles import pair_profile_of
from core.runtime import wording
from core.runtime.errors import InputError
from core.runtime.notes import Note
from core.sections.blocks import NEUTRAL, Chart, Column, Mark, Section, Series, Style, Table
from core.sections.thinning import rows_of

_KEY = "joint-profile"
_LEVELS = (0.5, 0.8, 0.95, 0.99)


def with_pair_profile(section: Section, fit: FitResult, names: Sequence[str]) -> Section:
    """A pair that cannot be drawn becomes a note, so that the fit is not lost."""
    try:
        profile = pair_profile_of(fit, names)
    except InputError as refusal:
        return replace(section, notes=(Note("no-profile", str(refusal)), *section.notes))
    return replace(
        section,
        charts=(*section.charts, pair_chart(profile)),
        tables=(*section.tables, replace(pair_table(profile), export_only=True)),
    )


def pair_chart(profile: PairProfile) -> Chart:
    # Half of chi-square with two degrees of freedom is exponential.
    lines = {wording.level(level): contour(profile, -math.log1p(-level)) for level in _LEVELS}
    series = [
        Series(Mark.LINE, name, x, y, colour=at) for at, (name, (x, y)) in enumerate(lines.items()) if x.size
    ]
    x, y = np.array(profile.estimate)[:, None]
    return Chart(
        _KEY,
        f"Profile of {' and '.join(profile.names)}",
        *profile.names,
        (*series, Series(Mark.POINTS, "Estimate", x, y, colour=NEUTRAL)),
        "Each line encloses the pairs of values that the likelihood supports at its level, with the other "
        "parameters at their best. Along a ridge, or where a line runs off the edge, the data cannot decide.",
    )


def pair_table(profile: PairProfile) -> Table:
    """Every other node, which is as many as a line can hold."""
    first, second = (grid[::2] for grid in profile.grids)
    columns = (Column(profile.names[0]), *(Column(wording.number(it), Style.FIXED) for it in second.tolist()))
    caption = (
        f"The highest log-likelihood at each pair of values. The columns are values of {profile.names[1]}."
    )
    rows = rows_of(first, *profile.heights[::2, ::2].T)
    return Table(_KEY, f"Profile of {' and '.join(profile.names)}", columns, rows, caption)


def pair_values(profile: PairProfile) -> dict[str, Any]:
    return {
        "parameters": list(profile.names),
        "values": [grid.tolist() for grid in profile.grids],
        "log_likelihood": profile.heights.tolist(),
    }
