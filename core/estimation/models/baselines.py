"""Baselines: the failure rate h of a system of a given age, on which nothing has been done."""

from abc import ABC, abstractmethod
from collections.abc import Mapping
from dataclasses import replace
from typing import Any, Literal, NamedTuple

import numpy as np
from scipy.special import exprel

from core.estimation.models.notation import figure, plus
from core.estimation.models.parameters import Domain, Parameter, Unit, Values, level, slope
from core.estimation.models.stretches import Stretches
from core.runtime.arrays import Floats, Integers, distinct_rows

BaselineName = Literal["power-law", "log-linear", "linear"]


class Along(NamedTuple):
    """A baseline at the real ages of some stretches, in multiples of exp(`log_level`)."""

    hazard: Floats
    """At the end of each stretch, with a row for each distinct set of values."""
    integral: Floats
    which: Integers
    """For each set of values, its row."""
    log_level: Any


class Baseline(ABC):
    """Each is monotone in age."""

    name: BaselineName
    formula: str
    parameters: tuple[Parameter, ...]
    levels: tuple[str, ...]
    """The parameters that `amplify` changes."""
    flat: tuple[str, float]
    """The parameter that tells of wear, and its value at a constant rate."""
    example: Mapping[str, float]
    """Values with wear, for gaps of about 1."""
    can_vanish = False
    """Whether some values take it down to zero. They are possible only if no system got that far."""

    @abstractmethod
    def log_hazard(self, values: Values, age: Floats) -> Floats: ...

    @abstractmethod
    def integral(self, values: Values, start: Floats, stop: Floats) -> Floats: ...

    @abstractmethod
    def wait(self, values: Values, age: Floats, exposure: Floats) -> Floats:
        """How long the integral from `age` takes to reach `exposure`; infinite if it never does."""

    @abstractmethod
    def falls_to(self, values: Values, age: Floats, share: Floats) -> Floats:
        """The age at which it is down to a positive `share` of what it was at `age`; infinite if it rises."""

    @abstractmethod
    def amplify(self, values: Values, log_factor: Any) -> Values:
        """The values that multiply it by exp(log_factor)."""

    @abstractmethod
    def typeset(self, values: Mapping[str, float], age: str) -> str:
        """As LaTeX, in the variable `age`."""

    def ratio(self, values: Values, first: Floats, second: Floats) -> Floats:
        """h(first)/h(second). Override it for speed."""
        return np.exp(self.log_hazard(values, first) - self.log_hazard(values, second))

    def in_real_age(self) -> "Baseline":
        """The same, searched as suits a model whose clock is never set back."""
        return self

    def margin(self, values: Values, greatest_age: Floats) -> Floats | None:
        """Negative where it has vanished before the greatest age, which is a column."""
        return None

    def along(self, values: Values, stretches: Stretches) -> Along:
        """For columns of values. Override it for speed."""
        own, which = self.distinct(values)
        hazard = np.exp(self.log_hazard(own, stretches.stop))
        return Along(hazard, self.integral(own, stretches.start, stretches.stop), which, 0.0)

    def at_gaps(self, values: Values, stretches: Stretches) -> tuple[Along, Floats]:
        """As `along`, but only at the failures as `Gaps` numbers them, and with the sum of the integrals.
        Then also the hazard at the end of each quiet stretch."""
        (own, which), gaps = self.distinct(values), stretches.gaps
        times = np.append(0.0, stretches.stop[stretches.failure_rows]), stretches.stop[stretches.quiet_rows]
        at_failures, ending = (np.exp(self.log_hazard(own, time)) for time in times)
        from_new = self.integral(own, np.zeros(()), stretches.oldest * np.exp(gaps.log_edges))
        return Along(at_failures, (from_new @ gaps.edge_signs)[:, None], which, 0.0), ending

    def from_ages(
        self, values: Values, stretches: Stretches, ages: Floats, which: Integers
    ) -> tuple[Floats, Floats]:
        """The sum of its logs at the failures, and its integral over each stretch. Override it for speed.

        Each of the columns of values starts the stretches at the row `which` of `ages`.
        """
        early = ages[which]
        late = early + stretches.length
        logs = self.log_hazard(values, late.take(stretches.failure_rows, axis=1))
        return logs.sum(axis=1, keepdims=True), self.integral(values, early, late)

    def distinct(self, values: Values) -> tuple[Values, Integers]:
        """Of columns of values, each different set of its own; and for each row, which that is."""
        rows, which = distinct_rows(np.hstack([values[item.name] for item in self.parameters]))
        return {item.name: values[item.name][rows] for item in self.parameters}, which


class LogLinear(Baseline):
    name = "log-linear"
    formula = "h(t) = exp(intercept + trend t)"
    levels, flat = ("intercept",), ("trend", 0.0)
    example = {"intercept": -0.8, "trend": 0.35}  # noqa: RUF012

    def __init__(self, *, wide: bool = True):
        """Repairs can keep a virtual age far below the real one, and the trend is then as much steeper."""
        trend = slope("trend", "growth of the log rate with age", Unit.PER_AGE)
        self.parameters = (
            level("intercept", "the log of a new system's failure rate", Domain.REAL, Unit.RATE),
            replace(trend, span=(-1e7, 1e7), nodes=(-3.0, 0.0, 3.0, 15.0, 75.0), wide=True)
            if wide
            else trend,
        )

    def in_real_age(self) -> Baseline:
        return LogLinear(wide=False)

    def log_hazard(self, values: Values, age: Floats) -> Floats:
        log_rate: Floats = values["intercept"] + values["trend"] * age
        return log_rate

    def integral(self, values: Values, start: Floats, stop: Floats) -> Floats:
        rise = values["trend"] * (stop - start)
        # Counting from the higher end keeps a steep slope from overflowing what is finite.
        highest = np.exp(self.log_hazard(values, start) + np.maximum(rise, 0))
        total: Floats = highest * (stop - start) * exprel(-np.abs(rise))
        return total

    def wait(self, values: Values, age: Floats, exposure: Floats) -> Floats:
        with np.errstate(all="ignore"):
            level_wait = exposure * np.exp(-self.log_hazard(values, age))
            rise = values["trend"] * level_wait
            wait = np.where(rise == 0, level_wait, np.log1p(rise) / values["trend"])
        # Under a falling rate the integral is bounded, and the failure may never come.
        return np.where(rise > -1, wait, np.inf)

    def falls_to(self, values: Values, age: Floats, share: Floats) -> Floats:
        return np.where(values["trend"] < 0, age + np.log(share) / values["trend"], np.inf)

    def amplify(self, values: Values, log_factor: Any) -> Values:
        return {**values, "intercept": values["intercept"] + log_factor}

    def typeset(self, values: Mapping[str, float], age: str) -> str:
        return rf"\exp\left({figure(values['intercept'])}{plus(values['trend'], age)}\right)"

    def from_ages(
        self, values: Values, stretches: Stretches, ages: Floats, which: Integers
    ) -> tuple[Floats, Floats]:
        """The growth over each stretch is shared by all the ages that are tried with one trend."""
        intercept, trend, failures = values["intercept"], values["trend"], stretches.failure_rows
        distinct, of_trend = distinct_rows(trend)
        slopes = np.where(trend[distinct] == 0, 1e-30 / stretches.oldest, trend[distinct])
        growth = np.expm1(slopes * stretches.length)
        growth /= slopes
        integral = ages[which]
        integral *= trend
        integral += intercept
        np.exp(integral, out=integral)
        integral *= growth[of_trend]
        at_failures = (
            ages.take(failures, axis=1).sum(axis=1, keepdims=True) + stretches.length[failures].sum()
        )
        return failures.size * intercept + trend * at_failures[which], integral


class Linear(Baseline):
    """Past the age at which it has fallen to zero, it stays there."""

    name = "linear"
    formula = "h(t) = initial_rate + slope t"
    levels, flat = ("initial_rate", "slope"), ("slope", 0.0)
    example = {"initial_rate": 0.4, "slope": 0.35}  # noqa: RUF012
    can_vanish = True
    parameters = (
        Parameter(
            "initial_rate",
            "a new system's failure rate",
            Domain.RATE,
            span=(0.0, 1e9),
            nodes=(1.0,),
            unit=Unit.MEAN_RATE,
            wide=True,
        ),
        Parameter(
            "slope",
            "growth of the rate with age",
            Domain.REAL,
            span=(-1e9, 1e9),
            nodes=(-0.7, 0.0, 4.0, 40.0, 400.0),
            unit=Unit.MEAN_RATE_PER_AGE,
            wide=True,
        ),
    )

    def log_hazard(self, values: Values, age: Floats) -> Floats:
        # The floor keeps the ratio of two rates finite.
        log_rate: Floats = np.log(np.maximum(values["initial_rate"] + values["slope"] * age, 1e-150))
        return log_rate

    def integral(self, values: Values, start: Floats, stop: Floats) -> Floats:
        if np.min(values["slope"]) < 0:
            with np.errstate(all="ignore"):
                end = self.falls_to(values, np.zeros(()), np.zeros(()))
            start, stop = np.minimum(start, end), np.minimum(stop, end)
        total: Floats = (stop - start) * (values["initial_rate"] + values["slope"] / 2 * (start + stop))
        return total

    def wait(self, values: Values, age: Floats, exposure: Floats) -> Floats:
        rate = np.maximum(values["initial_rate"] + values["slope"] * age, 0)
        square = rate**2 + 2 * values["slope"] * exposure
        with np.errstate(all="ignore"):
            return np.where(square > 0, 2 * exposure / (rate + np.sqrt(square)), np.inf)

    def falls_to(self, values: Values, age: Floats, share: Floats) -> Floats:
        fall = (1 - share) * (values["initial_rate"] + values["slope"] * age)
        return np.where(values["slope"] < 0, age - fall / values["slope"], np.inf)

    def amplify(self, values: Values, log_factor: Any) -> Values:
        return {**values, **{name: values[name] * np.exp(log_factor) for name in self.levels}}

    def margin(self, values: Values, greatest_age: Floats) -> Floats:
        rate, rise = values["initial_rate"], values["slope"] * greatest_age
        margin: Floats = ((rate + rise) / (rate + np.abs(rise)))[..., 0]
        return margin

    def typeset(self, values: Mapping[str, float], age: str) -> str:
        return f"{figure(values['initial_rate'])}{plus(values['slope'], age)}"


LOG_LINEAR, LINEAR = LogLinear(), Linear()
