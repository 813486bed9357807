"""Recipes on disk: saved by name, or remembered by the headers of the file they read."""

import hashlib
import json
import os
from collections.abc import Iterable
from contextlib import suppress
from dataclasses import asdict
from pathlib import Path

import cattrs

from core.importing.card.changes import Seen
from core.importing.recipe import Recipe, load_recipe
from core.runtime.errors import InputError
from core.runtime.files import atomic_write

_SEEN = ".seen"


def save_recipe(recipe: Recipe, path: str | os.PathLike[str]) -> None:
    with atomic_write(path) as draft:
        draft.write_text(json.dumps(recipe.to_json(), indent=2) + "\n", encoding="utf-8")


class RecipeStore:
    """A convenience only: a recipe that cannot be written or read is simply not offered."""

    def __init__(self, folder: str | os.PathLike[str]):
        self._folder = Path(folder)

    def remember(self, headers: Iterable[str], recipe: Recipe, seen: Seen | None = None) -> None:
        # Remembering is a convenience, and a full disk must not stop the import.
        with suppress(OSError, InputError):
            self._folder.mkdir(parents=True, exist_ok=True)
            place = self._place(headers)
            place.with_suffix(_SEEN).unlink(missing_ok=True)
            save_recipe(recipe.for_newer_export(), place)
            if seen:
                with atomic_write(place.with_suffix(_SEEN)) as draft:
                    draft.write_text(json.dumps(asdict(seen)), encoding="utf-8")

    def seen(self, headers: Iterable[str]) -> Seen | None:
        """The card that was accepted with the remembered recipe."""
        with suppress(OSError, ValueError, cattrs.BaseValidationError):
            return cattrs.structure(json.loads(self._place(headers).with_suffix(_SEEN).read_bytes()), Seen)
        return None

    def recall(self, headers: Iterable[str]) -> Recipe | None:
        """For the same headers, in any order and case."""
        with suppress(InputError):
            return load_recipe(self._place(headers))
        return None

    def _place(self, headers: Iterable[str]) -> Path:
        key = json.dumps(sorted(header.casefold() for header in headers))
        return self._folder / f"{hashlib.sha256(key.encode()).hexdigest()[:32]}.json"
