"""What the user chooses about the overview."""

from collections.abc import Mapping
from dataclasses import dataclass
from typing import Any, ClassVar

from core.history.same_time import SameTime
from core.runtime.errors import InputError
from core.runtime.settings import Alias, setting
from core.selection.keeping import KeepsOnly

TWO_GROUPS = "--compare takes two groups of the column in --group: --group site --compare A,B"


def _pair(groups: Any) -> dict[str, Any]:
    if groups is None:
        return {}
    names = (
        [name.strip() for name in groups.split(",") if name.strip()] if isinstance(groups, str) else groups
    )
    if not isinstance(names, list | tuple) or len(names) != 2:
        raise InputError(TWO_GROUPS)
    return {"first_group": str(names[0]), "second_group": str(names[1])}


@dataclass(frozen=True)
class OverviewSettings(KeepsOnly):
    ALIASES: ClassVar[Mapping[str, Alias]] = {
        **KeepsOnly.ALIASES,
        "group": Alias(lambda column: {"divide_by": column}, "COLUMN", "the same as --divide-by"),
        "compare": Alias(_pair, "A,B", "the two groups to compare (default: the most observed)"),
    }

    divide_by: str | None = setting(
        None,
        "Divide by",
        "Draws a curve for each group, and tests whether two of them differ.",
        metavar="COLUMN",
    )
    first_group: str | None = setting(None, option=False)
    second_group: str | None = setting(None, option=False)
    """The two groups to compare; by default, those on which most failures would be expected."""
    cost: bool = setting(False, "Add up cost, not failures", "For the curves and the comparison of groups.")
    level: float = 0.95
    seed: int = 0
    same_time: SameTime = "spread"
