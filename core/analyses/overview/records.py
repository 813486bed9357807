"""What the overview shows of records that are not whole: counts by interval, and unobserved ages."""

from dataclasses import replace

import numpy as np

from core.estimation.growth.power_law import fit_power_law
from core.estimation.growth.sheet import record_of
from core.estimation.nonparametric.mcf import MeanCumulative
from core.estimation.nonparametric.risk import running_total
from core.history.counts import intervals
from core.history.fleet import Fleet
from core.history.labels import labels_of
from core.history.watching import tally
from core.runtime import wording
from core.runtime.arrays import Floats
from core.runtime.errors import InputError
from core.runtime.notes import Note
from core.sections.blocks import Chart, Mark, Series
from core.sections.thinning import thinned

_MOST_COLUMNS = 24


def count_chart(fleet: Fleet, caption: str) -> Chart:
    """A tile for each system and interval; of many intervals, for each of some equal parts of the ages."""
    _, start, stop, _ = intervals(fleet)
    edges = np.union1d(start, stop)
    caption = f"The failures counted in each interval: the darker, the faster they came.{caption}"
    if edges.size > _MOST_COLUMNS + 1:
        width = max(np.ptp(edges) / _MOST_COLUMNS, np.median(stop - start))
        edges = np.linspace(edges[0], edges[-1], max(int(np.ptp(edges) / width), 1) + 1)
        caption += " Each tile adds up the whole intervals whose middles it holds."
    exposure, failures = tally(fleet, edges)
    system, column = np.nonzero(exposure)
    rates = failures[system, column] / exposure[system, column]
    tiles = Series(
        Mark.CELLS,
        "Failures",
        column.astype(float),
        system.astype(float),
        texts=tuple(f"{count:,}" for count in failures[system, column].tolist()),
        shades=rates / rates.max(),
    )
    return Chart(
        "events",
        "Counts of each asset",
        fleet.axis_label("Up to age"),
        "Asset",
        (tiles,),
        caption + " A missing tile was not observed." * bool(exposure.size > system.size),
        y_categories=labels_of(fleet),
        x_categories=tuple(map(wording.number, edges[1:].tolist())),
    )


def missed_failures(fleet: Fleet, curve: MeanCumulative) -> Floats | None:
    """For each span of ages in which no system was watched, the power law's increase over it."""
    start, stop = curve.unwatched
    if not start.size:
        return None
    try:
        law = fit_power_law(record_of(fleet), curve.level)
    except InputError:
        return None
    return law.mean_count(stop) - law.mean_count(start)


def with_missed_failures(chart: Chart, curve: MeanCumulative, missed: Floats) -> Chart:
    start, stop = curve.unwatched
    ages = np.union1d(
        np.concatenate((start, stop, [curve.start, curve.end])), curve.time[thinned(curve.time)]
    )
    filled = curve.at(ages).mcf + running_total(missed)[np.searchsorted(stop, ages, side="right")]
    line = Series(Mark.LINE, "With unobserved ages (power law)", ages, filled, dashed=True)
    return replace(chart, series=(*chart.series, line))


def missed_note(fleet: Fleet, curve: MeanCumulative, missed: Floats) -> Note:
    seen, added = float(curve.mcf[-1]), float(missed.sum())
    text = (
        f"A power law fitted to the records puts {wording.number(added)} failures per asset in the ages "
        f"that were not observed. With them, the curve reaches {wording.number(seen + added)} by "
        f"{fleet.duration(curve.end)}, rather than {wording.number(seen)}."
    )
    return Note("unobserved-increase", text)


def methods(fleet: Fleet) -> tuple[str, ...]:
    if fleet.is_counted:
        return (
            "For counts, an asset's rate is taken to be steady within each interval. The trend test scores "
            "each failure at the middle of its interval, and bursts are judged from neighbouring intervals.",
        )
    text = (
        "Unobserved time adds to age, but no asset is at risk in it. Laplace's tests use the ages that were "
        "observed; the other trend tests use a clock that stands still in unobserved time."
    )
    return (text,) if fleet.has_pauses else ()
