"""Whose a row is, where its own cell does not say so, or not only."""

import re
from dataclasses import replace

import numpy as np

from core.importing.assets import AssetList
from core.importing.draft import Draft
from core.importing.fields import Fields
from core.importing.table import SourceColumn
from core.runtime import wording
from core.runtime.arrays import Flags

_BETWEEN_NAMES = re.compile(r"\s*(?:[,;&+/\n]|\s(?:and|und|et|y|e)\s)\s*")
_MOST_NAMES = 50_000


def with_owners(fields: Fields, assets: AssetList | None, draft: Draft) -> tuple[Fields, AssetList | None]:
    if not fields.has("system"):
        return fields, assets
    fields = _one_row_each(fields, assets, draft)
    if fields.has("parent-system"):
        parents = fields.column("parent-system")
        fields = _handed_over(fields, ~parents.blank, parents, fields.header("parent-system"), draft)
    for header in fields.headers("location"):
        fields = _placed(fields, header, assets, draft)
    if fields.has("site"):
        draft.assume(
            "roles", f"Assets are named by “{fields.header('site')}” and “{fields.header('system')}”."
        )
        fields = _at_sites(fields)
        if assets and assets.fields.has("site"):
            assets = replace(assets, fields=_at_sites(assets.fields))
    return fields, assets


def _at_sites(fields: Fields) -> Fields:
    site, name = fields.column("site"), fields.systems
    pairs, codes = np.unique(site.codes * name.texts.size + name.codes, return_inverse=True)
    both = zip(site.texts[pairs // name.texts.size], name.texts[pairs % name.texts.size], strict=True)
    return fields.with_column(
        "system", SourceColumn.of(own and f"{at} {own}".strip() for at, own in both).take(codes)
    )


def _placed(fields: Fields, header: str, assets: AssetList | None, draft: Draft) -> Fields:
    """A row of no known system goes to its location if that is listed, or else to the only system there."""
    place = fields.table.columns[header]
    if assets:
        lost = ~assets.holds(fields.systems) & assets.holds(place)
        fields = _handed_over(fields, lost, place, header, draft)
    names = fields.systems
    known = np.flatnonzero(~names.blank & ~place.blank)
    resident = np.full(place.texts.size, -1)
    resident[place.codes[known]] = known
    resident[place.codes[known[names.codes[known] != names.codes[resident[place.codes[known]]]]]] = -1
    at = resident[place.codes]
    return _handed_over(fields, names.blank & (at >= 0), names.take(at), header, draft)


def _handed_over(fields: Fields, rows: Flags, owners: SourceColumn, header: str, draft: Draft) -> Fields:
    if not rows.any():
        return fields
    row = int(rows.argmax())
    draft.assume(
        "roles",
        f"“{header}” gave the asset of {wording.counted(int(rows.sum()), 'row')}: row "
        f"{fields.table.row_names[row]} counts for {owners[row]}.",
    )
    return fields.with_column("system", fields.systems.replaced(rows, owners))


def _one_row_each(fields: Fields, assets: AssetList | None, draft: Draft) -> Fields:
    """A cell that lists systems which are also named on their own gives each of them the event."""
    names = fields.systems
    if names.texts.size > _MOST_NAMES or not fields.has("date"):
        return fields
    listed = set(assets.names if assets else ())
    known = listed.union(names.texts.tolist()) - {""}
    pieces = [_BETWEEN_NAMES.split(name) for name in names.texts.tolist()]
    pieces = [
        list(dict.fromkeys(each)) if known.issuperset(each) and name not in listed else [name]
        for name, each in zip(names.texts.tolist(), pieces, strict=True)
    ]
    sizes = np.array([len(each) for each in pieces])
    if sizes.max() == 1:
        return fields
    shares = sizes[names.codes]
    rows = np.repeat(np.arange(fields.size), shares)
    nth = np.arange(rows.size) - (np.cumsum(shares) - shares)[rows]
    single = SourceColumn.of(name for each in pieces for name in each)
    draft.assume(
        "roles",
        f"A cell such as “{names.texts[sizes.argmax()]}” names several assets, so the event counts for "
        "each, and they share its cost.",
    )
    fields = replace(fields.take(rows), shares=shares[rows])
    return fields.with_column("system", single.take((np.cumsum(sizes) - sizes)[names.codes[rows]] + nth))
