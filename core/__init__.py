"""Rocof's analysis, free of Qt.

What this module exports is the lasting contract with scripts; everything below it may change.
"""

from importlib import import_module
from typing import TYPE_CHECKING

from core.runtime import display, version

if TYPE_CHECKING:
    from core.analyses.registry import analyse
    from core.estimation.nonparametric.mcf import mcf
    from core.history.fleet import Fleet
    from core.notebook.functions import compare, fit, read
    from core.runtime.errors import InputError

__all__ = ["Fleet", "InputError", "analyse", "compare", "fit", "mcf", "read"]
__version__ = version.VERSION

_HOMES = {
    "Fleet": "core.history.fleet",
    "InputError": "core.runtime.errors",
    "analyse": "core.analyses.registry",
    "compare": "core.notebook.functions",
    "fit": "core.notebook.functions",
    "mcf": "core.estimation.nonparametric.mcf",
    "read": "core.notebook.functions",
}

display.present_with(lambda: import_module("core.notebook.presenting"))


def __getattr__(name: str) -> object:
    # Loaded on first use, so that the window can appear before scipy and pandas do.
    if name not in _HOMES:
        raise AttributeError(f"module 'core' has no attribute '{name}'")
    return getattr(import_module(_HOMES[name]), name)


def __dir__() -> list[str]:
    return [*__all__, "__version__"]
