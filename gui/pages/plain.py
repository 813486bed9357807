"""The page of an analysis that has none of its own: a field for each of its settings."""

from collections.abc import Iterator
from dataclasses import fields
from typing import Any, Literal, get_args, get_origin, get_type_hints

from core.analyses.analysis import Analysis
from gui.forms import LEVEL, SAME_TIME, SEED, Choice, Flag, Item, More, Number, OptionalNumber, Text, Whole
from gui.pages.analysis_page import AnalysisPage
from gui.workspace import Workspace

_EDITORS: dict[object, Any] = {bool: Flag, int: Whole, float: Number, float | None: OptionalNumber, str: Text}
_SHARED = {item.name: item for item in (LEVEL, SAME_TIME, SEED)}


class PlainPage(AnalysisPage[Any]):
    def __init__(self, analysis: Analysis[Any], workspace: Workspace) -> None:
        super().__init__(workspace, analysis, list(_items(analysis.settings)))


def _items(settings: type[Any]) -> Iterator[Item]:
    hints = get_type_hints(settings)
    for field in fields(settings):
        hint, help_text = hints[field.name], field.metadata.get("help", "")
        label = field.metadata.get("label", field.name.replace("_", " ").capitalize())
        if field.name in _SHARED:
            continue
        if get_origin(hint) is Literal:
            yield Choice(
                field.name, label, [(it, str(it).capitalize()) for it in get_args(hint)], help=help_text
            )
        else:
            yield _EDITORS[hint](field.name, label, help=help_text)
    if shared := [item for name, item in _SHARED.items() if name in hints]:
        yield More(shared)
