import json
import math
from dataclasses import dataclass
from typing import Literal

import numpy as np
import pytest

from core.runtime.errors import InputError
from core.runtime.plain import from_plain, to_plain


@dataclass(frozen=True)
class Sample:
    level: float = 0.95
    seed: int = 0
    frailty: bool = False
    rule: Literal["spread", "merge"] = "spread"
    horizon: float | None = None
    memory: int | float | Literal["best"] = 1
    names: tuple[str, ...] = ()
    chosen: tuple[str, ...] | None = None
    fixed: tuple[tuple[str, float], ...] = ()


def test_settings_survive_json():
    settings = Sample(0.9, 3, True, "merge", 2.5, math.inf, ("a", "007"), ("b",), (("shape", 1.5),))
    assert from_plain(Sample, json.loads(json.dumps(to_plain(settings)))) == settings


def test_scripts_may_pass_what_is_natural_to_them():
    given = {"level": 1, "seed": np.int64(4), "horizon": 30, "memory": "best", "fixed": {"shape": 2}}
    assert from_plain(Sample, given) == Sample(1.0, 4, horizon=30.0, memory="best", fixed=(("shape", 2.0),))


@pytest.mark.parametrize(
    ("name", "value"),
    [
        ("level", "0.9"),
        ("level", None),
        ("seed", 1.5),
        ("seed", True),
        ("frailty", "no"),
        ("rule", "both"),
        ("horizon", "long"),
        ("memory", "worst"),
        ("names", "abc"),
        ("names", [1]),
        ("chosen", "abc"),
        ("fixed", [["shape"]]),
        ("colour", "red"),
    ],
)
def test_a_wrong_setting_is_refused_by_name(name, value):
    with pytest.raises(InputError, match=f"“{name}”"):
        from_plain(Sample, {name: value})
