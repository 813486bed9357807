"""Importing the slow libraries off the GUI thread, so that the window neither waits nor pauses."""

import threading
from contextlib import suppress
from importlib import import_module
from types import ModuleType

from PySide6.QtWidgets import QWidget

from core.runtime.progress import checkpoint
from gui.dialogs.waiting import wait_for
from gui.pages.registry import PAGES

WIZARD = "gui.wizard"

# Two threads that enter a package's circular imports from different ends can see it half made.
_one_at_a_time = threading.Lock()
_loaded: dict[str, ModuleType] = {}


def load(parent: QWidget, name: str) -> ModuleType:
    if name in _loaded:
        return _loaded[name]
    return wait_for(parent, "Getting ready", lambda: _import(name), cancellable=False)


def warm_up() -> None:
    """Import what the user will need soon, the likeliest first."""
    for name in ("gui.pages.overview", WIZARD, *(page.module for page in PAGES)):
        checkpoint()
        # A broken installation is reported when the user asks for the part that is broken.
        with suppress(ImportError):
            _import(name)


def _import(name: str) -> ModuleType:
    with _one_at_a_time:
        _loaded[name] = import_module(name)
    return _loaded[name]
