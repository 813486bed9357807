"""Which machines? A register of the assets, each against its own kind."""

from collections.abc import Iterator, Sequence
from dataclasses import replace

import numpy as np

from core.analyses.among_kinds import largest_kinds, rising_kinds
from core.analyses.analysis import Analysis
from core.analyses.assets import charts, findings, tables
from core.analyses.assets.listing import AssetListing, listing_of
from core.analyses.assets.settings import AssetsSettings
from core.estimation.investigation import Investigation
from core.estimation.kind_trends import trends_of_kinds
from core.estimation.plant.register import FAILURES, Register
from core.history.asset_kinds import kinds_of
from core.history.building import require_failures
from core.history.fleet import COST, DOWNTIME, Fleet
from core.history.labels import plain_labels
from core.runtime.arrays import AnyArray, Integers
from core.runtime.texts import coded
from core.sections.blocks import Section
from core.sections.thinning import rows_of

KEY, TITLE = "assets", "Assets"

_MOST_BARS = 8


def _stages(investigation: Investigation, settings: AssetsSettings) -> Iterator[Section]:
    require_failures(investigation.fleet)
    listing = listing_of(investigation, settings)
    fleet, kinds, tally = listing.fleet, listing.kinds, listing.register.tally
    said, listed = [findings.leading_finding(listing)], [tables.assets_table(listing)]
    drawn = [charts.worst_chart(fleet, listing.excess, settings.level, _MOST_BARS)] * (fleet.system_count > 1)
    if kinds.is_plant:
        listed.append(tables.kinds_table(listing))
        if kinds.count > 1:
            said.append(largest_kinds(fleet, kinds, tally, listing.measure))
            drawn.append(charts.kinds_chart(fleet, kinds, tally, listing.measure, _MOST_BARS))
    if listing.places:
        listed.append(tables.places_table(listing))
    notes = tuple(findings.notes_of(kinds))
    section = Section(
        KEY, TITLE, tuple(said), tuple(drawn), tuple(listed), notes, findings.METHODS, values=_values(listing)
    )
    yield section
    if trends := trends_of_kinds(investigation, settings.level, settings.same_time, settings.seed):
        directions = {kinds.names[it.kind]: "worse" if it.direction > 0 else "better" for it in trends}
        yield replace(
            section,
            findings=(said[0], *rising_kinds(fleet, kinds, trends), *said[1:]),
            tables=(listed[0], tables.kinds_table(listing, trends), *listed[2:]),
            values={**section.values, "trends": directions},
        )


def _values(listing: AssetListing) -> dict[str, object]:
    fleet, kinds, places = listing.fleet, listing.kinds, listing.places
    where = (
        np.full(fleet.system_count, "", object)
        if listing.place_of_system is None
        else listing.place_of_system
    )
    assets = {
        "system": np.array(fleet.names, dtype=object),
        "label": plain_labels(fleet),
        "class": kinds.of_system,
        "place": where,
        "place_group": places.at(listing.place_level) if places else where,
        "has_peers": kinds.has_peers,
        "expected": listing.excess.expected,
        "stands_out": listing.stands_out,
        "retired": fleet.retired,
    }
    return {
        "assets": _records(assets, listing.register, listing.order),
        "kinds": _groups(listing, kinds.names, kinds.codes) if kinds.is_plant else [],
        "kinds_from": kinds.source,
        "places": _groups(listing, *coded(places.at(listing.place_level))) if places else [],
        "place": {"column": places.header or None, "level": listing.place_level, "levels": places.depth}
        if places
        else None,
        "trends": {},
        "currency": fleet.attributes.currency or None,
        "time_unit": fleet.time_unit,
    }


def _groups(listing: AssetListing, names: Sequence[str], group: Integers) -> list[dict[str, object]]:
    register = listing.register.by_group(group)
    about = {"name": np.array(names, dtype=object), "assets": register.tally.assets.astype(int)}
    return _records(about, register, register.tally.ranking(listing.measure))


def _records(about: dict[str, AnyArray], register: Register, order: Integers) -> list[dict[str, object]]:
    tally = register.tally
    columns = about | {
        FAILURES: tally.failures.astype(int),
        **{measure: tally.amounts(measure) for measure in (COST, DOWNTIME)},
        "mtbf": register.mtbf,
        "mttr": register.mttr,
        "availability": register.availability,
    }
    return [
        dict(zip(columns, row, strict=True))
        for row in rows_of(*(or_none(it)[order] for it in columns.values()))
    ]


def or_none(values: AnyArray) -> AnyArray:
    """With None for an empty text, and for a number that JSON cannot hold."""
    if values.dtype.kind not in "Of":
        return values
    return np.where(values != "" if values.dtype == object else np.isfinite(values), values, np.array(None))


def _suits(fleet: Fleet) -> bool:
    return kinds_of(fleet).is_plant


ANALYSIS = Analysis(KEY, TITLE, AssetsSettings, _stages, suits=_suits)
