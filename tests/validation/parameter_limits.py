"""How often 95% limits hold the true value, in fleets with covariates, frailty and preventive work.

The fleets are drawn here, from the definition of a virtual age, and not by Rocof's simulator.
"""

import math
from typing import NamedTuple

import numpy as np

import core
from core.runtime import parallel
from tests.samples import fleet_of_rows


class Design(NamedTuple):
    model: str
    systems: int
    end: float
    truth: dict[str, float]
    """`site` (0 or 1) and `size` belong to a system, while `load` changes at each unit of age."""
    pm_every: float = math.inf

    @property
    def fleets(self):
        """Fewer where each fit searches for the effect of repairs or preventive work."""
        return 500 if {"theta", "theta_pm"} & self.truth.keys() else 1000


_WEAR = {"shape": 1.5, "scale": 1.0}
_FRAIL = {"frailty_variance": 0.4}
DESIGNS = (
    Design("nhpp", 20, 3.0, _WEAR | {"site": 0.5, "load": 0.3}),
    Design("hpp", 200, 1.0, {"scale": 2.0, "site": 0.5, "size": 0.3, "frailty_variance": 1.0}),
    Design("nhpp", 30, 3.0, _WEAR | {"site": 0.5} | _FRAIL),
    Design("renewal", 12, 10.0, _WEAR | {"site": 0.5, "size": 0.3} | _FRAIL),
    Design("nhpp", 5, 12.0, _WEAR | _FRAIL),
    Design("nhpp", 6, 9.0, _WEAR | {"site": 0.5, "load": 0.3} | _FRAIL),
    Design("nhpp", 6, 9.0, _WEAR | {"site": 0.5, "frailty_variance": 0.02}),
    Design("nhpp", 10, 8.0, {"shape": 2.0, "scale": 1.0, "theta_pm": 0.4}, pm_every=2.0),
    Design("kijima2", 10, 8.0, {"shape": 2.5, "scale": 1.0, "theta": 0.7, "theta_pm": 0.3}, pm_every=2.0),
    Design("kijima1", 15, 4.0, {"shape": 2.5, "scale": 1.0, "theta": 0.3, "site": 0.5} | _FRAIL),
    Design("cox-ag", 30, 3.0, _WEAR | {"site": 0.5, "load": 0.3} | _FRAIL),
    Design("cox-ag", 10, 6.0, _WEAR | {"site": 0.5, "load": 0.3} | _FRAIL),
    Design("cox-ag", 62, 2.0, _WEAR | {"site": 0.5, "load": 0.3} | _FRAIL),
)
_COVARIATES = ("site", "size", "load")


def history(design, log_risk, random):
    """One system's (age, event, load), stretch by stretch. It stops at each unit of age for a new load."""
    truth = design.truth
    shape, scale = truth.get("shape", 1.0), truth["scale"]
    theta = truth.get("theta", 0.0 if design.model == "renewal" else 1.0)
    age = virtual = after_repair = 0.0
    for stop in np.arange(1.0, design.end + 0.5):
        load = random.normal()
        risk = math.exp(log_risk + truth.get("load", 0.0) * load)
        while True:
            reached = scale * ((virtual / scale) ** shape + random.exponential() / risk) ** (1 / shape)
            if age + reached - virtual >= stop:
                break
            age += reached - virtual
            spared = after_repair if design.model == "kijima1" else 0.0
            virtual = after_repair = spared + theta * (reached - spared)
            yield age, "failure", load
        age, virtual = stop, virtual + stop - age
        if stop == design.end:
            yield age, "end", load
        elif stop % design.pm_every == 0:
            virtual = after_repair = truth["theta_pm"] * virtual
            yield age, "pm", load
        elif "load" in truth:
            yield age, "change", load


def drawn(design, random):
    truth, rows, columns = design.truth, [], []
    variance = truth.get("frailty_variance")
    for system in range(design.systems):
        site, size = system % 2, random.normal()
        log_risk = truth.get("site", 0.0) * site + truth.get("size", 0.0) * size
        log_risk += math.log(random.gamma(1 / variance, variance)) if variance else 0.0
        for age, event, load in history(design, log_risk, random):
            rows.append((str(system), age, event))
            columns.append((site, size, load))
    by_name = dict(zip(_COVARIATES, np.transpose(columns), strict=True))
    return fleet_of_rows(rows, columns={name: by_name[name] for name in _COVARIATES if name in truth})


def fitted(design, seed):
    fleet = drawn(design, np.random.default_rng([seed, design.systems]))
    options = {"covariates": [name for name in _COVARIATES if name in design.truth]}
    if not design.model.startswith("cox"):
        options["frailty"] = "frailty_variance" in design.truth
        options["pm_effect"] = "estimated" if fleet.pm_count else None
    return core.fit(fleet, design.model, **options)


def held(task):
    """The failures, and for each parameter whether its default and its Wald limits hold; NaN without any."""
    design, seed = task
    fit = fitted(design, seed)
    return fit.failure_count, {
        name: [
            math.nan
            if found.lower is None and found.upper is None
            else not found.excludes(design.truth[name])
            for found in (default, getattr(fit, "wald", fit.parameters)[name])
        ]
        for name, default in fit.parameters.items()
    }


def row(design):
    tasks = [(design, seed) for seed in range(design.fleets)]
    failures, outcomes = zip(*parallel.map_tasks(held, tasks, "Simulating"), strict=True)
    shares = {name: 100 * np.nanmean([each[name] for each in outcomes], axis=0) for name in outcomes[0]}
    cells = (
        f"{name.removesuffix('_variance')} {default:.1f}" + f" ({wald:.1f})" * ("cox" not in design.model)
        for name, (default, wald) in shares.items()
    )
    variance = f"{design.truth.get('frailty_variance', 0):g}"
    return f"`{design.model}`", str(design.systems), f"{np.mean(failures):.0f}", variance, ", ".join(cells)


def table():
    yield "Model", "Systems", "Failures", "Frailty", "Limits that held, in % (Wald's)"
    yield from map(row, DESIGNS)
