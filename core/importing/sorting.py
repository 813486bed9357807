"""What each of several files is, when they are given together."""

import os
from collections.abc import Sequence
from pathlib import Path

from core.importing.proposal import propose
from core.importing.recipe import Recipe
from core.importing.shapes.sheets import is_asset_list
from core.importing.source import load_source
from core.importing.spelling import vocabulary
from core.runtime.errors import InputError
from core.runtime.places import resolved


def sort_files(paths: Sequence[str | os.PathLike[str]]) -> tuple[Path, Recipe]:
    """The main history, and a recipe that names the other files for what they seem to be."""
    kinds: dict[str, list[str]] = {"also": [], "pm_files": [], "meters": [], "assets": []}
    for path in sorted({resolved(path) for path in paths}):
        kind = kind_of(path)
        kinds["also" if kind in ("meters", "assets") and kinds[kind] else kind].append(str(path))
    if not kinds["also"]:
        kinds["also"].append(next(files for files in kinds.values() if files).pop(0))
    main, *also = kinds["also"]
    meters, assets = (next(iter(kinds[kind]), None) for kind in ("meters", "assets"))
    return Path(main), Recipe(
        also=tuple(also), pm_files=tuple(kinds["pm_files"]), meters=meters, assets=assets
    )


def kind_of(path: Path) -> str:
    """The field of the recipe that should name a further file."""
    try:
        proposal = propose(load_source(path))
    except InputError:
        return "also"
    fields = proposal.fields
    if is_asset_list(proposal.table) and not fields.has("event"):
        return "assets"
    if fields.has("event"):
        return "also"
    if fields.has("meter") and {"description", "mode", "part", "order", "cost"}.isdisjoint(
        fields.roles.values()
    ):
        return "also" if _named_for(path) == {"failure"} else "meters"
    return "pm_files" if _named_for(path) == {"pm"} else "also"


def _named_for(path: Path) -> set[str]:
    meanings = {vocabulary.code_meaning(word) for word in vocabulary.words_of(path.stem) if len(word) > 1}
    return {meaning for meaning in ("failure", "pm") if meaning in meanings}
