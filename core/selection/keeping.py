"""The settings by which one analysis keeps to part of the data, as its `mode` and `group` once did."""

import csv
from collections.abc import Mapping
from dataclasses import dataclass
from typing import Any, ClassVar

from core.runtime.errors import InputError
from core.runtime.settings import Alias, setting
from core.selection.facts import FAILURE_MODE
from core.selection.parsing import written_conditions


def _of_mode(mode: Any) -> dict[str, Any]:
    if not isinstance(mode, str | None):
        raise InputError(f"The setting “mode” must be text or nothing, not {mode!r}.")
    return {"keep_only": written_conditions({FAILURE_MODE: mode} if mode else None)}


def _of_groups(pairs: Any) -> dict[str, Any]:
    try:
        return {"keep_only": written_conditions(dict(pairs or ()))}
    except (TypeError, ValueError):
        raise InputError(f"The setting “group” must give columns with their labels, not {pairs!r}.") from None


MODE_ALIAS = Alias(_of_mode, "NAME", "count only the failures of this mode", adds=True)
GROUP_ALIAS = Alias(_of_groups, adds=True)


@dataclass(frozen=True, kw_only=True)
class KeepsOnly:
    """`Analysis` applies it, so an analysis gets an investigation that is narrowed already."""

    ALIASES: ClassVar[Mapping[str, Alias]] = {"mode": MODE_ALIAS}

    keep_only: tuple[str, ...] = setting((), option=False, field=False)
    """Conditions as `--where` takes them, on top of the project's filter."""

    @property
    def mode(self) -> str | None:
        """The one that is kept, for sentences."""
        return dict(self.kept).get(FAILURE_MODE)

    @property
    def kept(self) -> list[tuple[str, str]]:
        """The columns that must have a value, each with that value, for sentences."""
        pairs = (text.partition("=") for text in self.keep_only)
        return [(column, " or ".join(next(csv.reader([cells])))) for column, is_so, cells in pairs if is_so]
