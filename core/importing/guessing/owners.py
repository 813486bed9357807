"""The columns that help to say whose a row is: a site, a parent asset, a location."""

import numpy as np
import pandas as pd

from core.importing.guessing.draft import Draft
from core.importing.guessing.roles import Casting
from core.importing.guessing.structure import Structure
from core.importing.questions import Answer
from core.runtime import wording
from core.runtime.notes import Note


def cast_owners(casting: Casting, draft: Draft) -> None:
    if not casting.has("system"):
        return
    _cast_site(casting, draft)
    given, names = draft.given, casting.table.columns[casting.holder("system")]
    for header in casting.free():
        topics, column = casting.topics(header), casting.table.columns[header]
        if "parent" not in topics or casting.has("parent-system"):
            continue
        among = sorted(set(column.texts.tolist()).intersection(names.texts.tolist()) - {""})
        if given.assets or given.asset_sheet:
            casting.give(header, "location", "It stands in for a system that is not in the asset list.")
        elif among and np.any(~column.blank & (column.cells != names.cells)):
            draft.ask(
                "roles",
                f"“{header}” names systems that have orders of their own, such as "
                f"{wording.listed(among, 3)}. The orders of their parts may count for them, or each part may "
                "be a system.",
                f"Give --role '{header}=parent-system' for the first, or --role '{header}=covariate'.",
                Answer("Count them for the parent", {"roles": {header: "parent-system"}}),
                Answer("Each part is a system", {"roles": {header: "covariate"}}),
            )
    if given.assets or (names.blank.any() and not casting.named_once()):
        casting.cast_by_header("location", lambda cells: not cells.dates, topic="place")


def _cast_site(casting: Casting, draft: Draft) -> None:
    """One name at two sites is two systems, or one that moved."""
    sites = [header for header in casting.free() if "site" in casting.topics(header)]
    fields = casting.fields()
    if not fields.systems.share(lambda name: any(map(str.isdigit, name))):
        # Every line has its Filler, but a numbered bus runs on many lines.
        sites += [header for header in casting.free() if "production-line" in casting.topics(header)]
    header = next((name for name in sites if fields.varies_within_systems(fields.table.columns[name])), None)
    if header is None or casting.has("site"):
        return
    column, system = fields.table.columns[header], fields.systems.codes
    pair = system * column.texts.size + column.codes
    if fields.has("event") and (ends := fields.coded_ends).any():
        if Structure.of(fields).once_each(ends):
            return
        if pd.unique(pair[ends]).size == ends.sum():
            casting.give(header, "site", "Each name has one end at each site.")
            return
    rows = np.flatnonzero(~column.blank & ~fields.systems.blank)
    rows = rows[np.lexsort((pair[rows], Structure.of(fields).position[rows], system[rows]))]
    arrivals = rows[np.append(True, np.diff(pair[rows]) != 0)]
    returns = pd.Series(pair[arrivals]).duplicated().to_numpy()
    moves = np.append(False, np.diff(system[arrivals]) == 0)
    row = arrivals[(returns if returns.any() else moves).argmax()]
    places = wording.listed(sorted(set(column.cells[rows[system[rows] == system[row]]])), most=3)
    text = f"{fields.systems[row]} has records at {places} in “{header}”"
    if not returns.any():
        draft.notes.append(
            Note("moved", f"{text}, one after the other. It was read as one system that moved.")
        )
        return
    draft.ask(
        "roles",
        f"{text}, over the same period. These may be different systems of one name.",
        f"Give --role '{header}=site' if they are, or --role '{header}=ignore' if it is one system.",
        Answer("They are different systems", {"roles": {header: "site"}}),
        Answer("It is one system", {"roles": {header: "ignore"}}),
    )
