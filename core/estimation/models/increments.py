"""What is left of a growing quantity, age or intensity, when actions shrink its latest increments.

There is one increment for each stretch between actions. A repair multiplies the last `memory` of them
by theta, and preventive work multiplies all of them by theta_pm.
"""

import math
from typing import Any

import numpy as np

from core.estimation.models.model import State
from core.estimation.models.stretches import Slots, Step
from core.runtime.arrays import Floats


def fresh(count: int, memory: float) -> State:
    """`kept` is what was left after the action at `anchor`: the `recent` increments and the `older` ones."""
    state = {"anchor": np.zeros(count), "kept": np.zeros(count)}
    if math.isfinite(memory):
        state |= {"older": np.zeros(count), "recent": np.zeros((int(memory) - 1, count))}
    return state


def act(state: State, step: Step, increment: Floats, carried: Any, theta: Any, theta_pm: Any) -> State:
    """The state after one more stretch. Earlier increments are first multiplied by `carried`."""
    factor = np.where(step.failed, theta, theta_pm)
    if "recent" in state:
        recent = factor * np.concatenate((increment[None], carried * state["recent"]))
        older = np.where(step.failed, 1.0, theta_pm) * carried * state["older"] + recent[-1]
        after = {"kept": older + recent[:-1].sum(axis=0), "older": older, "recent": recent[:-1]}
    else:
        after = {"kept": factor * (carried * state["kept"] + increment)}
    after["anchor"] = step.stop
    acted = step.failed | step.maintained
    return after if acted.all() else {name: np.where(acted, after[name], state[name]) for name in state}


def kept_after(slots: Slots, totals: Floats, memory: float, theta: Any, theta_pm: Any) -> Floats:
    """What is left after each slot's action, of a quantity that would have grown to `totals` without any."""
    with_pm = bool(slots.maintained.any())
    if memory == 1 and not with_pm:
        kept: Floats = theta * totals
        return kept
    running = ~slots.opens
    increments = totals.copy()
    increments[..., 1:] -= totals[..., :-1]
    increments *= running
    factors = (np.where(slots.maintained, theta_pm, theta) if with_pm else theta) * running
    unforgetting = _accumulate(factors, factors * increments)
    if math.isinf(memory):
        return unforgetting
    position = np.arange(running.size)
    if memory >= (position - slots.first).max(initial=0):
        return unforgetting

    # Increments more than `memory` actions back were spared by the repairs since.
    back = np.maximum(position - int(memory), slots.first)
    if not with_pm:
        spared: Floats = theta**memory * (totals - unforgetting).take(back, axis=-1)
        return unforgetting + spared
    works = np.cumsum(slots.maintained, dtype=np.intp)
    works -= works[back]
    # Powers are slow, so they are tabulated unless the factors differ from slot to slot.
    tabulated = np.shape(theta * theta_pm)[-1:] <= (1,)
    counts = np.arange(works.max() + 1) if tabulated else works
    window = theta ** np.maximum(memory - counts, 0) * theta_pm**counts
    window = window.take(works, axis=-1) if tabulated else window
    older_factors = np.where(slots.maintained, theta_pm, 1.0) * running
    older = _accumulate(
        older_factors, older_factors * increments.take(back, axis=-1) * np.roll(window, 1, axis=-1)
    )
    kept = unforgetting - window * unforgetting.take(back, axis=-1) + older
    # Rounding must not make an age negative.
    return np.where(np.abs(kept) < 1e-15 * np.abs(totals), 0.0, kept)


def _accumulate(factors: Floats, added: Floats) -> Floats:
    """y[k] = factors[k] y[k-1] + added[k] along the last axis, as one banded triangular solve.

    Each row begins with a factor of zero, so all rows can be laid end to end. The slow import waits
    until here, to spare each start.
    """
    from scipy.linalg.blas import dtbsv

    band = np.empty((*added.shape, 2))
    # Not np.negative: in numpy 2.4 it misreads an input whose items are 8 apart, if the output is strided.
    np.multiply(factors[..., 1:], -1.0, out=band[..., :-1, 1])
    band[..., -1, 1] = 0
    solved: Floats = dtbsv(1, band.reshape(-1, 2).T, added.ravel(), lower=1, diag=1, overwrite_x=1)
    return solved.reshape(added.shape)
