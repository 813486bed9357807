"""Keep one machine or replace it, and when."""

from dataclasses import dataclass

import numpy as np

from core.estimation.overhaul.discounting import annuity, present_value
from core.runtime.arrays import Floats


@dataclass(frozen=True, eq=False)
class Weighing:
    """Costs are for each step of time."""

    running: Floats
    """What the old machine's failures cost in each step."""
    new_cost: float
    """The level cost of a new one, with its price, over its best life."""
    life: int
    """That life, in steps."""
    extra: Floats
    """For a replacement after 0, 1, 2... steps, its present cost over that of replacing now."""

    @property
    def best(self) -> int | None:
        """After how many steps. None if the old one is the cheaper to the last."""
        best = int(self.extra.argmin())
        return None if best == self.extra.size - 1 else best


def weigh(kept: Floats, new: Floats, price: float, rate: float) -> Weighing:
    """From the cost of failures in each step, of the old machine and of a new one, discounted at `rate`.

    With N(t) and K(t) their present values up to t, and a(t) that of 1 in each step, new machines in
    succession cost g = min (price + N(t)) / a(t) in each step. Waiting until t costs K(t) − g a(t) more than
    replacing now.
    """
    times = np.arange(1.0, kept.size + 1)
    worth = annuity(times, rate)
    level = (price + present_value(times, np.cumsum(new), rate)) / worth
    extra = present_value(times, np.cumsum(kept), rate) - level.min() * worth
    return Weighing(kept, float(level.min()), int(level.argmin()) + 1, np.append(0.0, extra))
