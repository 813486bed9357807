"""What is left of a growing quantity, age or intensity, when actions shrink its latest increments.

There is one increment for each stretch between actions. A repair multiplies the last `memory` of them
by theta, and preventive work multiplies all of them, or only the last, by the theta_pm of its kind.
"""

import math
from collections.abc import Iterable, Sequence
from typing import Any, NamedTuple

import numpy as np

from core.estimation.models.model import State
from core.estimation.models.stretches import Slots, Step
from core.runtime.arrays import Floats, Integers


def effect_name(kind: str, stem: str = "theta_pm") -> str:
    """The name of a parameter, or of a test, that concerns one kind of preventive work."""
    return f"{stem}[{kind}]"


def kinds_among(names: Iterable[str]) -> tuple[str, ...]:
    """Those that have an effect among the names of some parameters."""
    return tuple(
        name[len("theta_pm[") : -1] for name in names if name.startswith("theta_pm[") and name[-1] == "]"
    )


def fresh(count: int, memory: float) -> State:
    """`kept` is what was left after the action at `anchor`: the `recent` increments and the `older` ones."""
    state = {"anchor": np.zeros(count), "kept": np.zeros(count)}
    if math.isfinite(memory):
        state |= {"older": np.zeros(count), "recent": np.zeros((int(memory) - 1, count))}
    return state


class ActionEffects(NamedTuple):
    """What each kind of action leaves. The factors broadcast as parameter values do."""

    theta: Any
    memory: float
    theta_pm: Sequence[Any] = (1.0,)
    """For each kind of preventive work."""
    pm_memory: float = math.inf
    harmful: bool = False
    """Whether a factor may pass 1."""

    def of_work(self, kind: Integers | int) -> Any:
        factor = self.theta_pm[0]
        for number, other in enumerate(self.theta_pm[1:], start=1):
            factor = np.where(kind == number, other, factor)
        return factor


def act(state: State, step: Step, increment: Floats, carried: Any, effects: ActionEffects) -> State:
    """The state after one more stretch. Earlier increments are first multiplied by `carried`."""
    theta_pm = effects.of_work(step.kind)
    if effects.pm_memory == 1:
        increment, theta_pm = increment * np.where(step.failed, 1.0, theta_pm), 1.0
    factor = np.where(step.failed, effects.theta, theta_pm)
    if "recent" in state:
        recent = factor * np.concatenate((increment[None], carried * state["recent"]))
        older = np.where(step.failed, 1.0, theta_pm) * carried * state["older"] + recent[-1]
        after = {"kept": older + recent[:-1].sum(axis=0), "older": older, "recent": recent[:-1]}
    else:
        after = {"kept": factor * (carried * state["kept"] + increment)}
    after["anchor"] = step.stop
    acted = step.failed | step.maintained
    return after if acted.all() else {name: np.where(acted, after[name], state[name]) for name in state}


def kept_after(slots: Slots, totals: Floats, effects: ActionEffects) -> Floats:
    """What is left after each slot's action, of a quantity that would have grown to `totals` without any."""
    theta, memory, with_pm = effects.theta, effects.memory, bool(slots.maintained.any())
    if memory == 1 and not with_pm:
        kept: Floats = theta * totals
        return kept
    running = ~slots.opens
    increments = totals.copy()
    increments[..., 1:] -= totals[..., :-1]
    increments *= running
    theta_pm = effects.of_work(slots.kind) if with_pm else 1.0
    if with_pm and effects.pm_memory == 1:
        increments, theta_pm = increments * np.where(slots.maintained, theta_pm, 1.0), 1.0
    factors = (np.where(slots.maintained, theta_pm, theta) if with_pm else theta) * running
    added, position = factors * increments, np.arange(running.size)
    if math.isinf(memory) or memory >= (position - slots.first).max(initial=0):
        return accumulate(factors, added)
    if not (with_pm or effects.harmful):
        # Increments more than `memory` actions back were spared by the repairs since.
        unforgetting, back = accumulate(factors, added), np.maximum(position - int(memory), slots.first)
        spared: Floats = theta**memory * (totals - unforgetting).take(back, axis=-1)
        return unforgetting + spared
    # An increment that has passed out of the repairs' reach is changed by preventive work alone.
    beyond = np.where(slots.maintained, theta_pm, 1.0) * running
    if memory == 1:
        return accumulate(beyond, added)
    product, recent = _over_the_last(int(memory) - 1, factors, added)
    return recent + accumulate(beyond, product * _delayed(added, int(memory) - 1))


def _over_the_last(count: int, factors: Floats, added: Floats) -> tuple[Floats, Floats]:
    """The product of the last `count` factors, and what they leave of what was added meanwhile.

    The window is doubled, and lengthened by one, as the binary digits of `count` say.
    """
    product, left, length = factors, added, 1
    for digit in f"{count:b}"[1:]:
        product, left = product * _delayed(product, length), left + product * _delayed(left, length)
        length *= 2
        if digit == "1":
            product, left = factors * _delayed(product, 1), added + factors * _delayed(left, 1)
            length += 1
    return product, left


def _delayed(values: Floats, by: int) -> Floats:
    later = np.zeros(values.shape)
    later[..., by:] = values[..., :-by]
    return later


def accumulate(factors: Floats, added: Floats) -> Floats:
    """y[k] = factors[k] y[k-1] + added[k] along the last axis, as one banded triangular solve.

    Each row begins with a factor of zero, so all rows can be laid end to end. The slow import waits
    until here, to spare each start.
    """
    from scipy.linalg.blas import dtbsv

    band = np.empty((*added.shape, 2))
    # Not np.negative: in numpy 2.4 it misreads an input whose items are 8 apart, if the output is strided.
    np.multiply(factors[..., 1:], -1.0, out=band[..., :-1, 1])
    band[..., -1, 1] = 0
    solved: Floats = dtbsv(1, band.reshape(-1, 2).T, added.ravel(), lower=1, diag=1)
    if not math.isfinite(solved[-1]) and added.ndim > 1 and len(added) > 1:
        # A row that overflows spoils those after it.
        return np.stack([accumulate(*row) for row in zip(*np.broadcast_arrays(factors, added), strict=True)])
    return solved.reshape(added.shape)
