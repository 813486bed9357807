"""What the user chooses about a plan of renewals."""

from dataclasses import dataclass
from typing import Any, Literal

from core.history.fleet import Fleet
from core.history.same_time import SameTime
from core.runtime.settings import POSITIVE, setting
from core.sections.cells import EditableColumn, Edits
from core.selection.facts import SYSTEM, fact, headers

SIZE = EditableColumn("size", "Size")
PRICE = EditableColumn("price", "Price")
FAILURE_COST = EditableColumn("failure_cost", "Cost of a failure", may_be_zero=True)
COLUMNS = (SIZE, PRICE, FAILURE_COST)

_LIMIT, _MONEY, _ONE = "How much to renew", "Money", "Keep or replace one machine"


def asset_columns(fleet: Fleet) -> list[str]:
    """The headers that may have one value for each asset."""
    known = {*fleet.attributes.of_assets, *fleet.covariate_names}
    return [
        header
        for header, held in headers(fleet).items()
        if header in known and held != SYSTEM and fact(fleet, header).of_assets
    ]


def _sizes(fleet: Fleet, _: Any) -> list[tuple[str | None, str]]:
    numbers = [header for header in asset_columns(fleet) if fact(fleet, header).holds_numbers]
    return [(None, "None: count the assets"), *((header, header) for header in numbers)]


def _shown(fleet: Fleet, _: Any) -> list[tuple[str, str]]:
    return [(header, header) for header in asset_columns(fleet)]


@dataclass(frozen=True)
class RenewalSettings:
    horizon: float | None = setting(None, "Look ahead", metavar="TIME", is_time=True, **POSITIVE)
    size: str | None = setting(None, "Size", "Such as a length.", metavar="COLUMN", options=_sizes)
    share: float | None = setting(
        None,
        "Share",
        "Of the size or the assets, as 0.05.",
        group=_LIMIT,
        maximum=1,
        placeholder=lambda _, settings: "" if settings.count or settings.budget else "Up to 0.05",
        **POSITIVE,
    )
    count: int | None = setting(
        None, "Or a number of assets", metavar="N", group=_LIMIT, minimum=1, placeholder=""
    )
    budget: float | None = setting(None, "Or a budget", group=_LIMIT, placeholder="", **POSITIVE)
    unit_cost: float | None = setting(
        None, "Price", "For each unit of size, or each asset.", group=_MONEY, placeholder="", **POSITIVE
    )
    failure_cost: float | None = setting(
        None, "Cost of a failure", group=_MONEY, placeholder="As recorded", **POSITIVE
    )
    by: Literal["failures", "cost"] = setting("failures", "Avoid", group=_MONEY)
    machine: str = setting("", "Machine", metavar="NAME", group=_ONE, placeholder="Its name")
    price: float | None = setting(None, "Its price", group=_ONE, placeholder="As in the table", **POSITIVE)
    discount: int | None = setting(
        None,
        "Discount rate",
        "For each year, as 0.05.",
        metavar="RATE",
        group=_ONE,
        minimum=0,
        placeholder="None",
    )
    life: float | None = setting(
        None, "Longest life of a new one", metavar="TIME", is_time=True, more=True, **POSITIVE
    )
    new_rate: float | None = setting(
        None,
        "Failures of a new asset",
        "Over those of an ordinary old one: 0 for none, 1 for as many.",
        metavar="RATIO",
        minimum=0,
        placeholder="From the records",
        more=True,
    )
    skip_unsized: bool = setting(False, "Leave out assets without a size", more=True)
    show: tuple[str, ...] = setting((), "Further columns", options=_shown, more=True)
    edits: Edits = setting((), option=False, field=False)
    level: float = 0.95
    same_time: SameTime = "spread"
