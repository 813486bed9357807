"""The charts of a maintenance-quality fit."""

from collections.abc import Iterator

import numpy as np

from core.analyses.maintenance.findings import title
from core.estimation.maintenance.parameters import layout_of
from core.estimation.maintenance.result import MaintenanceFit
from core.estimation.maintenance.trajectory import trajectory
from core.history.fleet import Fleet
from core.history.labels import label_of
from core.runtime import wording
from core.sections.blocks import NEUTRAL, Chart, Guide, Mark, Series

QUALITIES = {"q": "Alertness", "p": "Preventive work", "pi": "Corrective work"}
_MOST_DRAWN = 4
_ENDS = (Guide(x=0.0), Guide(x=100.0))


def all_charts(fit: MaintenanceFit, system: str) -> tuple[Chart, ...]:
    return (*_quality(fit), *_along_history(fit, _chosen_system(fit.records.fleet, system)))


def _chosen_system(fleet: Fleet, name: str) -> int:
    """The one named, or else the one with the most failures."""
    if name in fleet.names and fleet.end[index := fleet.names.index(name)] > fleet.entry[index]:
        return index
    return int(fleet.failures_by_system.argmax())


def _quality(fit: MaintenanceFit) -> Iterator[Chart]:
    series = []
    shown = [(colour, each) for colour, each in enumerate(fit.mechanisms) if each.is_sound]
    for place, (colour, mechanism) in enumerate(shown):
        shift = 0.7 * (place - (len(shown) - 1) / 2) / max(len(shown), 3)
        rows = [
            (row + shift, found.estimate, found.lower or 0.0, found.upper)
            for row, role in enumerate(QUALITIES)
            if (found := mechanism.estimates[role]).upper is not None
        ]
        if rows:
            y, *shares = np.array(rows).T
            x, lower, upper = (100 * share for share in shares)
            series.append(Series(Mark.SPANS, title(mechanism), x, y, lower, upper, colour))
    if series:
        caption = (
            "Alertness is the share of coming failures caught in time. The other two are the shares of jobs "
            f"that leave the mechanism as good as new. Bars are {wording.level(fit.options.level)} limits: "
            "a long one means that the data cannot tell."
        )
        names = tuple(QUALITIES.values())
        yield Chart(
            "quality",
            "Quality of maintenance",
            "Per cent",
            "",
            tuple(series),
            caption,
            _ENDS,
            y_categories=names,
        )


def _along_history(fit: MaintenanceFit, system: int) -> Iterator[Chart]:
    records, fleet = fit.records, fit.records.fleet
    own = fleet.system == system
    members = layout_of(records, fit.options).members
    candidates = [i for i, each in enumerate(fit.mechanisms) if each.is_sound or not fit.parameter_count]
    drawn = sorted(sorted(candidates, key=lambda i: -np.count_nonzero(records.mechanism == i))[:_MOST_DRAWN])
    if not drawn:
        return
    ages, rates = [], []
    for index in drawn:
        mechanism, name = fit.mechanisms[index], title(fit.mechanisms[index])
        log_risk = records.conditions.matrix[system] @ [it.estimate for it in mechanism.effects.values()]
        path = trajectory(members[index].likelihood.on(own), mechanism.values.multiplied(float(log_risk)))
        ages.append(Series(Mark.LINE, name, path.time, path.effective_age, colour=index))
        rates.append(Series(Mark.LINE, f"{name}, critical", path.time, path.critical_rate, colour=index))
        if mechanism.values.q:
            rates.append(
                Series(
                    Mark.LINE, f"{name}, degraded", path.time, path.degraded_rate, colour=index, dashed=True
                )
            )
    events = [
        Series(mark, label, fleet.time[own & rows], np.zeros(np.count_nonzero(own & rows)), colour=NEUTRAL)
        for mark, label, rows in (
            (Mark.POINTS, "Failure", fleet.failed),
            (Mark.TICKS, "Other work", fleet.maintained),
        )
        if np.any(own & rows)
    ]
    basis = f"Drawn for {label_of(fleet, fleet.names[system])} from the best estimates, however uncertain"
    basis += f", for {len(drawn)} of the mechanisms." if len(drawn) < len(fit.mechanisms) else "."
    yield Chart(
        "effective-age",
        "Effective age",
        fleet.axis_label(),
        fleet.axis_label("Effective age"),
        (*ages, *events),
        f"The expected time since each mechanism was last as good as new. "
        f"A deep drop is thorough work. {basis}",
    )
    yield Chart(
        "intensities",
        "Failure rates",
        fleet.axis_label(),
        f"Failures per {fleet.duration(1).removeprefix('1 ')}",
        (*rates, *events),
        f"How likely a critical or a degraded failure was at each moment, given earlier events. {basis}",
    )
