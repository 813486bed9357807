"""The register, and its roll-ups by kind and by place."""

from collections.abc import Sequence

import numpy as np

from core.analyses.among_kinds import measure_in_words
from core.analyses.assets.listing import AssetListing
from core.estimation.calendar.marks import MONTH_NAMES, moment
from core.estimation.calendar.timeline import by_date
from core.estimation.kind_trends import KindTrend
from core.estimation.plant.register import Register, Tally
from core.estimation.plant.standing import Blocks
from core.history.asset_kinds import NO_KIND
from core.history.fleet import COST, DESCRIPTION, DOWNTIME, MODE, ORDER, PART, Fleet, numbers_of
from core.history.labels import money_heading, plain_labels
from core.history.repair_units import downtime_heading
from core.runtime.arrays import AnyArray, Floats, Integers, Texts
from core.runtime.texts import coded
from core.sections.blocks import Column, Style, Table
from core.sections.thinning import rows_of

ASSET, TAG, KIND, PLACE, REMARK, HISTORY = "Asset", "Tag", "Kind", "Place", "Remark", "History"
STANDS_OUT, NO_PLACE = "Stands out", "(no place)"
BARS = " ·▁▂▃▄▅▆▇█"
"""A history is written in these: not observed, no failure, and then eighths of its highest rate."""

_BARS_IN_A_HISTORY = 12
_WHOLE_FROM = 1000

Columns = dict[Column, AnyArray]


def assets_table(listing: AssetListing) -> Table:
    fleet, kinds, excess = listing.fleet, listing.kinds, listing.excess
    names, labels = np.array(fleet.names, dtype=object), plain_labels(fleet)
    columns: Columns = {_text(ASSET): labels}
    if np.any(labels != names):
        columns[_text(TAG)] = names
    if kinds.is_plant:
        columns[_text(KIND)] = np.where(kinds.of_system == "", NO_KIND, kinds.of_system)
    if listing.place_of_system is not None:
        columns[_text(PLACE)] = listing.place_of_system
    columns[Column("Failures", Style.COUNT)] = excess.observed
    columns[Column("Usual", Style.FIXED)] = np.where(kinds.has_peers, excess.expected, np.nan)
    remarks = np.array(["", STANDS_OUT, "Retired", f"{STANDS_OUT}; retired"], dtype=object)
    columns[_text(REMARK)] = remarks[listing.stands_out + 2 * fleet.retired]
    columns |= _figures(fleet, listing.register, listing.blocks)
    usual = "an ordinary asset of its kind" if kinds.is_plant else "the fleet's average"
    caption = f"Usual is what {usual} has in as long a record. {_about_the_figures(listing)}"
    title = f"Assets by {listing.settings.by}" if listing.settings.by else "Assets, the worst first"
    return _table("assets", title, columns, listing.order, caption)


def kinds_table(listing: AssetListing, trends: Sequence[KindTrend] = ()) -> Table:
    kinds = listing.kinds
    remarks = np.full(kinds.count, "", dtype=object)
    for trend in trends:
        remarks[trend.kind] = "Rising" if trend.direction > 0 else "Falling"
    further = {_text("Trend"): remarks} if trends else {}
    return _rolled_up(listing, KIND, [name or NO_KIND for name in kinds.names], kinds.codes, further)


def places_table(listing: AssetListing) -> Table:
    assert listing.places is not None
    names, codes = coded(listing.places.at(listing.place_level))
    return _rolled_up(listing, PLACE, [name or NO_PLACE for name in names], codes, {})


def orders_table(asset: Fleet) -> Table:
    """Of a fleet of one, the latest first."""
    timeline = by_date(asset)
    columns: Columns = {Column(asset.axis_label()): asset.time}
    if timeline:
        columns = {_text("Date"): np.datetime_as_string(timeline.position.astype("M8[s]"), "D")}
    if asset.is_counted:
        columns[Column("Failures", Style.COUNT)] = asset.failures_by_row
    elif asset.pm_count:
        columns[_text("Work")] = np.where(asset.maintained, "Preventive", "Failure")
    for name in (ORDER, DESCRIPTION if DESCRIPTION in asset.columns else PART, MODE):
        if name in asset.columns:
            columns[_text(name.capitalize())] = asset.labels(name)
    for name in (COST, DOWNTIME):
        if np.any(values := np.nan_to_num(numbers_of(asset, name))):
            factor, title = amount_heading(asset, name)
            style = Style.COUNT if values.max() * factor >= _WHOLE_FROM else Style.FIXED
            columns[Column(title, style)] = numbers_of(asset, name) * factor
    return _table(
        "orders", "Orders", columns, np.flatnonzero((asset.failures_by_row > 0) | asset.maintained)[::-1], ""
    )


def amount_columns(fleet: Fleet, tally: Tally) -> Columns:
    """Cost and downtime, where they were recorded."""
    columns: Columns = {}
    for measure in tally.measures[:-1]:
        factor, title = amount_heading(fleet, measure)
        amounts = tally.amounts(measure) * factor
        columns[Column(title, Style.COUNT if np.nanmax(amounts) >= _WHOLE_FROM else Style.FIXED)] = amounts
    return columns


def amount_heading(fleet: Fleet, measure: str) -> tuple[float, str]:
    """The factor that brings it to the unit of its title, and the title."""
    if measure == DOWNTIME:
        return downtime_heading(fleet)
    return 1.0, money_heading(
        fleet, measure_in_words(fleet, measure).capitalize()
    ) if measure == COST else "Failures"


def histories(blocks: Blocks) -> Texts:
    failures, exposure = (
        it.reshape(len(it), _BARS_IN_A_HISTORY, -1).sum(axis=2) for it in (blocks.failures, blocks.exposure)
    )
    # A sliver of a period must not make the tallest bar.
    rates = failures / np.maximum(exposure, 0.5 * exposure.max(axis=1, keepdims=True) + 1e-300)
    eighths = np.ceil(8 * rates / np.maximum(rates.max(axis=1, keepdims=True), 1e-300) - 1e-9).astype(np.intp)
    bars = np.array(list(BARS))[(eighths + 1) * (exposure > 0)]
    return np.ascontiguousarray(bars).view(f"U{_BARS_IN_A_HISTORY}").ravel().astype(object)


def _rolled_up(listing: AssetListing, by: str, names: list[str], group: Integers, further: Columns) -> Table:
    register, measure = listing.register.by_group(group), listing.measure
    columns: Columns = {
        _text(by): np.array(names, dtype=object),
        Column("Assets", Style.COUNT): register.tally.assets,
        Column("Standing out", Style.COUNT): np.bincount(group, listing.stands_out),
        Column("Failures", Style.COUNT): register.tally.failures,
        Column(f"Share of {measure_in_words(listing.fleet, measure)}", Style.PERCENT): register.tally.shares(
            measure
        ),
        **_figures(listing.fleet, register, listing.blocks.by_group(group)),
        **further,
    }
    key = f"{by.lower()}s"
    return _table(
        key, f"By {by.lower()}", columns, register.tally.ranking(measure), _about_the_figures(listing)
    )


def _figures(fleet: Fleet, register: Register, blocks: Blocks) -> Columns:
    columns = amount_columns(fleet, register.tally)
    columns[Column(fleet.axis_label("MTBF"))] = register.mtbf
    if DOWNTIME in register.tally.measures:
        factor, title = downtime_heading(fleet)
        columns[Column(title.replace("Downtime", "MTTR"), Style.FIXED)] = register.mttr * factor
        availability: Floats = register.availability
        if np.isfinite(availability).any():
            columns[Column("Available (%)", Style.FIXED)] = 100 * availability
    columns[_text(HISTORY)] = histories(blocks)
    return columns


def _about_the_figures(listing: AssetListing) -> str:
    measures, blocks = listing.register.tally.measures[:-1], listing.blocks
    span = "by age"
    if blocks.dated:
        first, last = (
            f"{MONTH_NAMES[it.month - 1]} {it.year}" for it in map(moment, blocks.edges[[0, -1]] - (0, 1))
        )
        span = f"from {first} to {last}"
    own = f" {' and '.join(measures).capitalize()} leave{'s' * (len(measures) == 1)} out preventive work."
    own += " Availability counts it." * (DOWNTIME in measures)
    own *= bool(measures and listing.fleet.pm_count)
    return f"A history is the failure rate {span}, each on its own scale.{own}"


def _text(title: str) -> Column:
    return Column(title, Style.TEXT)


def _table(key: str, title: str, columns: Columns, order: Integers, caption: str) -> Table:
    return Table(
        key, title, tuple(columns), rows_of(*(values[order] for values in columns.values())), caption
    )
