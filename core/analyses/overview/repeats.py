"""The failures that came soon after the one before, as a finding and as a list."""

import numpy as np

from core.estimation.calendar.timeline import by_date
from core.estimation.nonparametric.battery import Battery
from core.estimation.nonparametric.repeats import Repeats, find_repeats
from core.history.fleet import DESCRIPTION, ORDER, Fleet
from core.history.labels import label_of, labels_of
from core.history.repair_units import repair_unit
from core.history.same_time import recording_step
from core.runtime import wording
from core.runtime.arrays import AnyArray
from core.sections.blocks import Column, Finding, Style, Table
from core.sections.thinning import MOST_EXPORTED_AGES, rows_of

_NOTABLE = 1.2
_MOST_NAMED, _FEWEST_TO_NAME = 3, 3


def notable_repeats(fleet: Fleet, battery: Battery) -> Repeats | None:
    if not battery.bursts:
        return None
    repeats = find_repeats(fleet)
    return repeats if repeats.rows.size > _NOTABLE * repeats.by_chance else None


def repeats_finding(fleet: Fleet, repeats: Repeats) -> Finding:
    several = fleet.system_count > 1
    headline = (
        f"{repeats.rows.size:,} of the failures came {how_soon(fleet, repeats)} the one before"
        f"{' on the same asset' * several}, where chance would give {wording.rough(repeats.by_chance)}."
    )
    counts = np.bincount(fleet.system[repeats.rows], minlength=fleet.system_count)
    # A busy asset has many short gaps by chance alone.
    excess = counts - repeats.each_by_chance
    most = [it for it in np.argsort(-excess, kind="stable")[:_MOST_NAMED] if excess[it] >= _FEWEST_TO_NAME]
    named = wording.listed(
        f"{wording.system(label_of(fleet, fleet.names[it]))} ({counts[it]:,} against "
        f"{wording.rough(repeats.each_by_chance[it])})"
        for it in most
    )
    detail = f"Furthest above chance: {named}. " * bool(several and most)
    return Finding(headline, f"{detail}Check the list for repairs that did not hold, or faults logged twice.")


def how_soon(fleet: Fleet, repeats: Repeats) -> str:
    """As it reads before "the one before"."""
    if not repeats.within:
        daily = fleet.time_unit == "days" and recording_step(fleet) == 1
        return "on the same day as" if daily else "at the same recorded time as"
    factor, unit = repair_unit(fleet, repeats.within) if repeats.within < 1 else (1.0, fleet.unit)
    if factor > 1 and repeats.within * factor < 0.999:
        factor, unit = 60 * factor, "minutes"
    written = wording.number(repeats.within * factor, 2)
    return f"within {written} {unit.removesuffix('s') if written == '1' else unit} of"


def repeats_table(fleet: Fleet, repeats: Repeats) -> Table:
    timeline = by_date(fleet)
    when = timeline.position if timeline else fleet.time
    order = np.argsort(-when[repeats.rows], kind="stable")[:MOST_EXPORTED_AGES]
    rows, earlier = repeats.rows[order], repeats.earlier[order]
    shown: dict[Column, AnyArray] = {
        Column("Asset", Style.TEXT): np.array(labels_of(fleet), object)[fleet.system[rows]]
    }
    if timeline:
        shown[Column("Date", Style.TEXT)] = np.datetime_as_string(when[rows].astype("datetime64[s]"), "D")
    else:
        shown[Column(fleet.axis_label())] = when[rows]
    shown[Column(fleet.axis_label("Gap"))] = fleet.time[rows] - fleet.time[earlier]
    for name in (ORDER, DESCRIPTION):
        if name in fleet.columns:
            labels = fleet.labels(name)
            shown[Column(name.capitalize(), Style.TEXT)] = labels[rows]
            shown[Column(f"Earlier {name}", Style.TEXT)] = labels[earlier]
    caption = f"Failures {how_soon(fleet, repeats)} the one before, the latest first."
    if rows.size < repeats.rows.size:
        caption += f" These are the latest {rows.size:,}."
    return Table("repeats", "Repeat failures", tuple(shown), rows_of(*shown.values()), caption)
