"""Importing the slow libraries off the GUI thread, so that the window neither waits nor pauses."""

import threading
from collections.abc import Callable
from contextlib import suppress
from importlib import import_module
from types import ModuleType
from typing import Any, TypeVar

from PySide6.QtWidgets import QWidget

from core.runtime.progress import checkpoint
from core.sections.digest import SUMMARY
from gui.dialogs.waiting import wait_for
from gui.pages.registry import page_for, pages

Part = TypeVar("Part")

# Two threads that enter a package's circular imports from different ends can see it half made.
_one_at_a_time = threading.Lock()
_loaded: dict[object, Any] = {}


def wizard() -> ModuleType:
    return import_module("gui.wizard")


def first_analysis() -> object:
    return page_for(SUMMARY)()


def load(parent: QWidget, part: Callable[[], Part]) -> Part:
    if part not in _loaded:
        wait_for(parent, "Getting ready", lambda: _import(part), cancellable=False)
    loaded: Part = _loaded[part]
    return loaded


def warm_up() -> None:
    """Import what the user will need soon, the likeliest first."""
    parts: tuple[Callable[[], object], ...] = (first_analysis, wizard, *pages()[1:])
    for part in parts:
        checkpoint()
        # A broken installation is reported when the user asks for the part that is broken.
        with suppress(ImportError):
            _import(part)


def _import(part: Callable[[], object]) -> None:
    with _one_at_a_time:
        _loaded[part] = part()
