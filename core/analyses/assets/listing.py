"""All that the register's words, tables and charts are made from."""

from dataclasses import dataclass, replace
from functools import cached_property

import numpy as np

from core.analyses.assets.settings import AssetsSettings
from core.estimation.calendar.timeline import by_age, by_date
from core.estimation.investigation import Investigation
from core.estimation.nonparametric.excess import Excess
from core.estimation.plant.comparison import excess_of
from core.estimation.plant.places import Places, places_of
from core.estimation.plant.register import Register, register_of
from core.estimation.plant.standing import Blocks, yardstick_of
from core.history.asset_kinds import AssetKinds, kinds_of
from core.history.fleet import Fleet
from core.history.same_time import merged
from core.runtime.arrays import Flags, Integers, Texts
from core.runtime.errors import InputError
from core.runtime.requirements import require_share
from core.selection.narrowing import lacks_orders


@dataclass(frozen=True, eq=False)
class AssetListing:
    fleet: Fleet
    settings: AssetsSettings
    kinds: AssetKinds
    places: Places | None
    register: Register
    excess: Excess
    blocks: Blocks

    @cached_property
    def stands_out(self) -> Flags:
        return self.excess.stands_out(self.settings.level)

    @cached_property
    def order(self) -> Integers:
        """The worst first."""
        if self.settings.by:
            return self.register.tally.ranking(self.settings.by)
        ranking = self.excess.ranking
        return ranking[np.argsort(~self.stands_out[ranking], kind="stable")]

    @property
    def measure(self) -> str:
        return self.settings.by or self.register.tally.measures[0]

    @property
    def place_level(self) -> int:
        assert self.places is not None
        return min(self.settings.place_level, self.places.depth) or self.places.usual_level

    @cached_property
    def place_of_system(self) -> Texts | None:
        """In full, unless that is only the asset's name again."""
        if self.places is None:
            return None
        return (
            np.array(self.places.names, object)[self.places.codes]
            if self.places.header
            else self.places.at(self.place_level)
        )


def listing_of(investigation: Investigation, settings: AssetsSettings) -> AssetListing:
    require_share("The confidence level", settings.level)
    if settings.place_level < 0:
        raise InputError("The level of a place counts from 1, at the top.")
    fleet = merged(investigation.fleet, settings.same_time)
    register = register_of(investigation, settings.same_time, settings.level)
    if settings.by and settings.by not in register.tally.measures:
        raise InputError(f"No failure has any {settings.by} recorded. Rank the assets by something else.")
    if lacks_orders(fleet):
        # Some of the stops say nothing of the time that an asset was available.
        register = replace(register, down=register.down * np.nan)
    excess = excess_of(investigation, settings.same_time, settings.seed)
    yardstick = yardstick_of(investigation, settings.same_time)
    blocks = yardstick.blocks if yardstick else Blocks.of(by_date(fleet) or by_age(fleet))
    return AssetListing(
        fleet, settings, kinds_of(fleet), places_of(fleet, settings.place), register, excess, blocks
    )
