"""What a model states about itself. Fitting, plots, simulation and forecasts are built on this alone.

Everything is vectorised. The last axis of an array runs over stretches or systems; parameter values
are scalars, or arrays that broadcast against it, such as a column of values to try.
"""

import math
from abc import ABC, abstractmethod
from collections.abc import Callable, Iterator, Mapping, Sequence
from dataclasses import dataclass, field
from enum import Enum, auto
from typing import Any, NamedTuple

import numpy as np

from core.estimation.models.baselines import Baseline, BaselineName
from core.estimation.models.inversion import invert_integral
from core.estimation.models.parameters import Domain, Parameter
from core.estimation.models.parameters import Values as Values
from core.estimation.models.power_law import POWER_LAW
from core.estimation.models.stretches import PmEffect, Rows, Step, Stretches
from core.runtime.arrays import Flags, Floats

State = dict[str, Floats]
"""What a model remembers of each system's past. A leading axis, if any, may be padded with zeros."""


class Terms(NamedTuple):
    """The parts of a log-likelihood."""

    log_intensity: Floats
    """At each failure. A model that is never one of the `parts` of another may give only their sum."""
    integral: Floats
    """Over each stretch."""
    margin: Floats | None = None
    """Negative if the values are impossible, although the terms can be computed."""

    def summed(self) -> "Terms":
        log_intensity, integral = (part.sum(axis=-1, keepdims=True) for part in self[:2])
        return Terms(log_intensity, integral, self.margin)


@dataclass(frozen=True)
class Hypothesis:
    """A simpler model within a model."""

    key: str
    statement: str
    fixed: Mapping[str, float]


class Model(ABC):
    parameters: tuple[Parameter, ...]
    level: str
    """The name of the parameter that `amplify` changes."""
    flat: tuple[str, float] | None = None
    """The parameter that tells of wear, and its value at a constant rate."""
    hypotheses: tuple[Hypothesis, ...] = ()
    remembers = True
    """Whether the intensity depends on earlier events."""
    feels_failures = True
    """False if those that it remembers are only preventive jobs."""
    proportional = True
    """Whether `amplify` multiplies the intensity given the recorded history. Hidden states break that."""
    cost = 1.0
    """The work of one stretch's terms, relative to a power law's."""

    @abstractmethod
    def log_intensity(self, state: State, values: Values, time: Floats) -> Floats:
        """At `time`, if nothing has happened since `state`."""

    @abstractmethod
    def integral(self, state: State, values: Values, start: Floats, stop: Floats) -> Floats:
        """Of the intensity from `start` to `stop`, if nothing happens before `stop`."""

    @abstractmethod
    def equation(self, values: Mapping[str, float]) -> tuple[str, ...]:
        """As LaTeX with these values: the intensity at age t, then a line for each term that needs one."""

    @property
    def levels(self) -> tuple[str, ...]:
        """All the parameters that `amplify` changes."""
        return tuple(part.level for part in self.parts)

    def fresh(self, count: int) -> State:
        """The state of `count` new systems."""
        return {}

    def advance(self, state: State, values: Values, step: Step) -> State:
        """The state after one more stretch, and after whatever ended it."""
        return state

    def amplify(self, values: Values, log_factor: Any) -> Values:
        """The values that multiply the intensity by exp(log_factor)."""
        level = next(parameter for parameter in self.parameters if parameter.name == self.level)
        old = values[self.level]
        return {
            **values,
            self.level: old + log_factor if level.domain is Domain.REAL else old * np.exp(log_factor),
        }

    def next_failure(
        self, state: State, values: Values, start: Floats, exposure: Floats, limit: Floats
    ) -> Floats:
        """When the integral from `start` reaches `exposure`. Any time past `limit` if it does not by then."""

        def reach(rows: Rows, time: Floats) -> tuple[Floats, Floats]:
            own_state, own_values = take(state, rows), pick(values, rows)
            return (
                self.integral(own_state, own_values, start[rows], time),
                np.exp(self.log_intensity(own_state, own_values, time)),
            )

        return invert_integral(reach, start, exposure, limit)

    def reveal(self, state: State, random: np.random.Generator) -> State:
        """Draw whatever the state leaves uncertain, so that a simulation can go on from it."""
        return state

    def virtual_age(self, state: State, values: Values, time: Floats) -> Floats | None:
        """The age that the system acts, if the model has such a notion."""
        return None

    @property
    def parts(self) -> tuple["Model", ...]:
        """The models whose intensities add up to this one's."""
        return (self,)

    def states(self, stretches: Stretches, values: Values) -> Iterator[tuple[Rows, State]]:
        """The state at the start of every stretch, in any number of lots. Override it for speed."""
        return replay(self, stretches, values)

    def terms(self, stretches: Stretches, values: Values) -> Terms:
        """Override it for speed. Only the sum of all the terms need be kept if not `proportional`."""
        return collect_terms(self, stretches, values, self.states(stretches, values))

    def totals(self, stretches: Stretches, values: Values) -> Terms:
        """The terms summed over the stretches. Override it for speed."""
        return self.terms(stretches, values).summed()

    def rough_total(self, stretches: Stretches, values: Values) -> Floats:
        """About how many failures these values lead one to expect, to aim a search."""
        total: Floats = self.terms(stretches, values).integral.sum(axis=-1)
        return total


class Memory(Enum):
    NONE = auto()
    FINITE = auto()
    ANY = auto()
    """Finite or infinite."""


class ModelForm(NamedTuple):
    """Where a model departs from its family's usual one."""

    baseline: BaselineName | None = None
    pm_memory: float = math.inf
    """How many increments of age preventive work reaches: the last one, or all."""
    harmful: bool = False
    """Whether work may leave a system worse than it found it."""


USUAL = ModelForm()


@dataclass(frozen=True)
class Variant:
    """The choices that make one model of a family."""

    memory: float = 1
    estimate_pm: bool = False
    published: bool = False
    form: ModelForm = USUAL
    kinds: tuple[str, ...] = ()
    """Those of preventive work, if each has its own effect."""


@dataclass(frozen=True)
class Family:
    """An entry of the registry."""

    name: str
    title: str
    assumption: str
    """One sentence on what a repair does."""
    formula: str
    """In terms of the baseline h, if it has `baselines`."""
    compose: Callable[[Baseline, Variant], Model]
    example: Mapping[str, float]
    """Typical values, for gaps of about 1: a start for simulations, and what the conformance tests use."""
    memory: Memory = Memory.NONE
    pm_effects: tuple[PmEffect, ...] = ("none", "renewal")
    """The treatments of preventive work that it allows, its default first."""
    has_published_likelihood: bool = False
    references: tuple[str, ...] = field(default=())
    baselines: tuple[Baseline, ...] = (POWER_LAW,)
    """Those that it can rest on, its default first; none if its formula has no h."""
    titles: Mapping[str, str] = field(default_factory=dict)
    """By baseline, where `title` would name the wrong one."""
    same_as: Mapping[float | None, str] = field(default_factory=dict)
    """By memory, the simpler family that it then is."""

    def baseline(self, form: ModelForm) -> Baseline:
        usual = self.baselines[0] if self.baselines else POWER_LAW
        return next((item for item in self.baselines if item.name == form.baseline), usual)

    def build(self, variant: Variant) -> Model:
        return self.compose(self.baseline(variant.form), variant)

    def title_in(self, form: ModelForm) -> str:
        if form.baseline is None:
            return self.title
        return self.titles.get(form.baseline, f"{self.title}, {form.baseline} baseline")

    def example_for(self, variant: Variant) -> dict[str, float]:
        known = {**self.baseline(variant.form).example, **self.example}
        return {item.name: known[item.name.partition("[")[0]] for item in self.build(variant).parameters}


def take(state: State, rows: Rows | Flags) -> State:
    return {name: part[..., rows] for name, part in state.items()}


def pick(values: Values, rows: Rows | Flags) -> Values:
    """Of values that differ from row to row, those of `rows`."""
    return {
        name: value[..., rows] if isinstance(value, np.ndarray) and value.shape[-1:] > (1,) else value
        for name, value in values.items()
    }


def join(states: Sequence[State]) -> State:
    """The states of several lots of systems as one."""

    def padded(part: Floats, depth: int) -> Floats:
        return part if part.ndim == 1 else np.pad(part, ((0, depth - len(part)), (0, 0)))

    depths = {name: max(len(state[name]) for state in states) for name in states[0]}
    return {
        name: np.concatenate([padded(state[name], depth) for state in states], axis=-1)
        for name, depth in depths.items()
    }


def replay(model: Model, stretches: Stretches, values: Values) -> Iterator[tuple[Rows, State]]:
    """Go through all lives together, stretch by stretch. Slow, but it needs only `advance`."""
    state = model.fresh(stretches.life_starts.size)
    for rows in stretches.by_position:
        state = take(state, slice(rows.size))
        yield rows, state
        state = model.advance(state, pick(values, rows), stretches.step(rows))


def collect_terms(
    model: Model, stretches: Stretches, values: Values, states: Iterator[tuple[Rows, State]]
) -> Terms:
    shape = np.broadcast_shapes((len(stretches),), *(np.shape(value) for value in values.values()))
    log_intensity, integral = np.empty(shape), np.empty(shape)
    for rows, state in states:
        own = pick(values, rows)
        log_intensity[..., rows] = model.log_intensity(state, own, stretches.stop[rows])
        integral[..., rows] = model.integral(state, own, stretches.start[rows], stretches.stop[rows])
    return Terms(log_intensity[..., stretches.failure_rows], integral)


class PoissonModel(Model):
    """A model whose intensity depends on age alone."""

    remembers = False

    def states(self, stretches: Stretches, values: Values) -> Iterator[tuple[Rows, State]]:
        yield slice(None), {}


class LastRepairModel(Model):
    """A model that remembers how many `repairs` there were, and when the `last` one was."""

    def fresh(self, count: int) -> State:
        return {"repairs": np.zeros(count), "last": np.zeros(count)}

    def advance(self, state: State, values: Values, step: Step) -> State:
        return {
            "repairs": state["repairs"] + step.failed,
            "last": np.where(step.failed, step.stop, state["last"]),
        }

    def states(self, stretches: Stretches, values: Values) -> Iterator[tuple[Rows, State]]:
        yield slice(None), {"repairs": stretches.repairs.astype(float), "last": stretches.last_failure}
