import gc
import json
import os
import sys
from dataclasses import dataclass

# Qt's offscreen platform does not ask Windows for its fonts.
os.environ.setdefault("QT_QPA_PLATFORM", "windows" if sys.platform == "win32" else "offscreen")
os.environ.setdefault("OPENBLAS_NUM_THREADS", "1")

import pytest
from hypothesis import HealthCheck, settings

import main

settings.register_profile(
    "rocof",
    derandomize=True,
    deadline=None,
    database=None,
    max_examples=25,
    suppress_health_check=list(HealthCheck),
)
settings.load_profile("rocof")


def pytest_collection_finish():
    """The modules and the collected tests stay to the end, so each collection of garbage may skip them."""
    gc.collect()
    gc.freeze()


@dataclass
class Outcome:
    code: int
    out: str
    err: str

    @property
    def json(self):
        assert self.code == 0, self.err
        return json.loads(self.out, parse_constant=lambda name: pytest.fail(f"{name} is not strict JSON"))


@pytest.fixture
def rocof(capsys):
    """Run a command through the real entry point, in this process."""

    def run(*words):
        try:
            code = main.main([str(word) for word in words])
        except SystemExit as stop:
            code = stop.code
        return Outcome(code, *capsys.readouterr())

    return run
