"""Recipes on disk: saved by name, or remembered by the headers of the file they read."""

import hashlib
import json
import os
from collections.abc import Iterable
from contextlib import suppress
from pathlib import Path

from core.importing.recipe import Recipe, load_recipe
from core.runtime.errors import InputError
from core.runtime.files import atomic_write


def save_recipe(recipe: Recipe, path: str | os.PathLike[str]) -> None:
    with atomic_write(path) as draft:
        draft.write_text(json.dumps(recipe.to_json(), indent=2) + "\n", encoding="utf-8")


class RecipeStore:
    """A convenience only: a recipe that cannot be written or read is simply not offered."""

    def __init__(self, folder: str | os.PathLike[str]):
        self._folder = Path(folder)

    def remember(self, headers: Iterable[str], recipe: Recipe) -> None:
        # Remembering is a convenience, and a full disk must not stop the import.
        with suppress(OSError, InputError):
            self._folder.mkdir(parents=True, exist_ok=True)
            save_recipe(recipe.for_newer_export(), self._place(headers))

    def recall(self, headers: Iterable[str]) -> Recipe | None:
        """For the same headers, in any order and case."""
        with suppress(InputError):
            return load_recipe(self._place(headers))
        return None

    def _place(self, headers: Iterable[str]) -> Path:
        key = json.dumps(sorted(header.casefold() for header in headers))
        return self._folder / f"{hashlib.sha256(key.encode()).hexdigest()[:32]}.json"
