"""What the user chooses about the spares, and the cells that can be typed in."""

from dataclasses import dataclass

from core.analyses.service.settings import ServiceTerms
from core.runtime.settings import setting
from core.sections.cells import EditableColumn, Edits

USED = EditableColumn("used", "Used", may_be_zero=True, most=1e9)
UNITS = EditableColumn("units", "At a time", least=1, most=1_000)
LEAD_TIME = EditableColumn("lead_time", "Lead time", may_be_zero=True, most=1e9)
PRICE = EditableColumn("price", "Price", may_be_zero=True)
SPARES_COLUMNS = (USED, UNITS, LEAD_TIME, PRICE)


def _by_part(what: str, metavar: str) -> tuple[tuple[str, float], ...]:
    return setting((), f"One part's {what}", "Repeatable.", metavar=f"NAME={metavar}", field=False)


@dataclass(frozen=True)
class SparesSettings(ServiceTerms):
    lead_time: float | None = setting(
        None,
        "Lead time",
        "From ordering to having it, for parts without their own.",
        metavar="T",
        is_time=True,
        minimum=0,
        maximum=LEAD_TIME.most,
        placeholder="30 days",
    )
    service_level: float = setting(
        0.95,
        "Service level",
        "The share of lead times in which the stock must last: 0.95 is 95%.",
        metavar="P",
        minimum=0,
        maximum=1,
        above=True,
        is_share=True,
    )
    with_service_plan: bool = setting(
        True, "Allow for the service plan", "A part is then used as often as the plan changes it."
    )
    part_lead_time: tuple[tuple[str, float], ...] = _by_part("lead time", "T")
    part_price: tuple[tuple[str, float], ...] = _by_part("price", "PRICE")
    part_units: tuple[tuple[str, float], ...] = _by_part("units in a change, such as 2 for pairs", "N")
    edits: Edits = setting((), option=False, field=False)
    service_edits: Edits = setting((), option=False, field=False)
