"""What the register shows, in words."""

from collections.abc import Iterator
from dataclasses import replace

import numpy as np

from core.analyses.among_kinds import who_stands_out
from core.analyses.assets.listing import AssetListing
from core.analyses.overview.findings import systems_finding
from core.history.asset_kinds import AssetKinds
from core.runtime import wording
from core.runtime.notes import Note
from core.sections.blocks import Finding

METHODS = (
    "In a plant, each asset is compared with the others of its kind over the same dates. Its rate is taken "
    "to be its kind's times a lognormal factor of its own, the ordinary spread, and its count to be negative "
    "binomial about that, as wide as the repeat calls in the log make it. The kinds' rates and spreads are "
    "shrunk towards the plant's, and assets that are far worse than their kind count towards neither.",
    "An asset stands out if its count is beyond that spread after allowing for the number of assets, by "
    "Benjamini and Hochberg's rule: at the 95% level, at most one in ten of those named should be ordinary. "
    "In a fleet of one kind, it stands out if chance alone would seldom give any asset so many.",
)


def leading_finding(listing: AssetListing) -> Finding:
    fleet, excess, level = listing.fleet, listing.excess, listing.settings.level
    if fleet.system_count == 1:
        return Finding("There is one asset, and no other to compare it with.")
    if listing.kinds.is_plant:
        return who_stands_out(fleet, excess, level, listing.register.tally)
    return replace(systems_finding(fleet, excess, level), question=None)


def notes_of(kinds: AssetKinds) -> Iterator[Note]:
    if kinds.is_plant and (alone := int(np.count_nonzero(~kinds.has_peers))):
        has = "has" if alone == 1 else "have"
        yield Note(
            "no-peers",
            f"{wording.counted(alone, 'asset')} {has} no other of the same kind, and cannot stand out.",
            "assets",
        )
    if kinds.is_plant and kinds.are_guessed:
        text = f"The kinds were read from the {kinds.source}. Correct them on the Assets page."
        yield Note("guessed-kinds", text, "kinds")
