"""The maintenance-quality model as a known truth: typed or fitted, drawn from, and fitted again."""

import math
import re
from collections.abc import Mapping, Sequence
from dataclasses import dataclass, replace

import numpy as np

from core.estimation.inference.result import Estimate
from core.estimation.maintenance.climbing import highest
from core.estimation.maintenance.estimates import solution_at
from core.estimation.maintenance.mechanism import Mechanism
from core.estimation.maintenance.options import MODEL, MaintenanceOptions
from core.estimation.maintenance.parameters import layout_of, require_in_domain
from core.estimation.maintenance.records import MOST_MECHANISMS, records_of
from core.estimation.maintenance.result import MaintenanceFit
from core.estimation.maintenance.simulation import simulate_on
from core.estimation.prediction.practice import latest_rows
from core.history.fleet import Fleet
from core.runtime import wording
from core.runtime.arrays import Floats
from core.runtime.errors import InputError

EXAMPLE = {"shape": 2.5, "scale": 2.0, "q": 0.4, "p": 0.5, "pi": 0.9}


@dataclass(frozen=True, eq=False)
class CrewModel:
    values: Mapping[str, float]
    """Under the names that a fit gives them."""
    mechanisms: Mapping[str, Mechanism]
    coefficients: Floats
    """(terms, mechanisms)"""
    origins: Floats
    """The terms' values at which the mechanisms are as stated."""
    options: MaintenanceOptions

    @classmethod
    def typed(cls, given: Mapping[str, float], effects: Mapping[str, float], level: float) -> "CrewModel":
        """A name such as p[Leakage] makes a mechanism of its own, and a plain one holds for all."""
        own: dict[str, dict[str, float]] = {}
        for name, value in given.items():
            match = re.fullmatch(r"(\w+)(?:\[(.+)\])?", name)
            if not match or match[1] not in EXAMPLE:
                raise InputError(
                    f"“{MODEL}” has no parameter “{name}”. It takes {wording.listed(EXAMPLE)}, plainly or "
                    "for one mechanism, as in p[Leakage]."
                )
            require_in_domain(name, match[1], value)
            own.setdefault(match[2] or "", {})[match[1]] = value
        common = EXAMPLE | own.pop("", {})
        if len(own) > MOST_MECHANISMS:
            raise InputError(f"At most {MOST_MECHANISMS} mechanisms can be simulated.")
        each = {name: common | values for name, values in (own or {"": {}}).items()}
        values = {
            f"{role}[{name}]" if len(each) > 1 else role: value
            for name, roles in each.items()
            for role, value in {**roles, **effects}.items()
        }
        return cls(
            values,
            {name: Mechanism(**roles) for name, roles in each.items()},
            np.outer(list(effects.values()), np.ones(len(each))),
            np.zeros(len(effects)),
            MaintenanceOptions(covariates=tuple(effects), level=level),
        )

    @classmethod
    def fitted(cls, fit: MaintenanceFit) -> "CrewModel":
        if not all(each.is_sound for each in fit.mechanisms):
            raise InputError(
                "A mechanism has too few failures for a sound fit, so it cannot stand for the truth."
            )
        return cls(
            {name: it.estimate for name, it in fit.parameters.items() if not math.isnan(it.estimate)},
            {each.name: each.values for each in fit.mechanisms},
            np.array([[it.estimate for it in each.effects.values()] for each in fit.mechanisms]).T,
            fit.records.conditions.origins,
            fit.options,
        )

    def draw(self, windows: Fleet, terms: Floats, random: np.random.Generator) -> Fleet:
        """`terms` has a row for each of the windows' rows."""
        log_risk = (terms[latest_rows(windows)] - self.origins) @ self.coefficients
        return simulate_on(windows, self.mechanisms, random, log_risk)

    def refit(self, fleet: Fleet, kinds: Sequence[str]) -> dict[str, dict[str, Estimate]]:
        """By kind of limits, "" being none; empty if the fit is not sound."""
        records = records_of(fleet, replace(self.options, seed=0))
        found: dict[str, dict[str, Estimate]] = {kind: {} for kind in ("", *kinds)}
        # Other origins would make a scale that of another system than the truth's.
        moved = not np.allclose(records.conditions.origins, self.origins)
        for surface in layout_of(records, self.options).surfaces:
            maxima = highest(surface)
            for kind, estimates in found.items():
                solution = solution_at(surface, maxima, self.options.level, kind)
                laws = (name for name, role in surface.roles.items() if role in ("shape", "scale"))
                if not maxima.converged[0] or any(map(solution.is_at_edge, laws)):
                    return {}
                estimates |= {
                    name: it
                    for name, it in solution.direct.items()
                    if name in self.values and not (moved and surface.roles[name] == "scale")
                }
        return found
