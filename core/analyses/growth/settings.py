"""What the user chooses about the Crow-AMSAA sheet."""

import math
from collections.abc import Mapping
from contextlib import suppress
from dataclasses import dataclass
from typing import Any, ClassVar

from core.history.same_time import SameTime
from core.runtime.errors import InputError
from core.runtime.settings import POSITIVE, Alias, setting
from core.selection.keeping import KeepsOnly

_BREAK = "A break in the slope"


def _break(where: Any) -> dict[str, Any]:
    if where is None or str(where).strip().lower() == "best":
        return {"search_break": where is not None, "break_at": None}
    with suppress(ValueError):
        if 0 < (age := float(str(where))) < math.inf:
            return {"search_break": False, "break_at": age}
    raise InputError(f"The break “{where}” is neither an age above 0 nor “best”.")


@dataclass(frozen=True)
class GrowthSettings(KeepsOnly):
    ALIASES: ClassVar[Mapping[str, Alias]] = {
        **KeepsOnly.ALIASES,
        "break": Alias(_break, "AGE|best", "let the slope break, or search for a break"),
        "break_": Alias(_break),
    }

    target_mtbf: float | None = setting(
        None,
        "Target MTBF",
        "Gives the age at which it is reached.",
        metavar="M",
        is_time=True,
        placeholder="None",
        **POSITIVE,
    )
    search_break: bool = setting(False, "Search for one", group=_BREAK, option=False)
    break_at: float | None = setting(
        None,
        "Or at a known age",
        "Of a redesign, say, or a change of duty.",
        group=_BREAK,
        option=False,
        is_time=True,
        placeholder="None",
        disabled=lambda _, settings: "The search chooses the age." * settings.search_break,
        **POSITIVE,
    )
    level: float = 0.95
    seed: int = 0
    same_time: SameTime = "spread"
