"""Tests of a mechanism's maintenance against the two classical assumptions."""

from collections.abc import Callable, Iterator

from scipy.special import chdtrc

from core.estimation.inference.maximise import maximise
from core.estimation.maintenance.climbing import climb_from
from core.estimation.maintenance.estimates import Solution
from core.estimation.maintenance.result import SimplerModel
from core.estimation.maintenance.surface import MaintenanceSurface, Member

SIMPLER = {"perfect_repair": 1.0, "minimal_repair": 0.0}
"""The value of both p and pi in each."""
_WORTH_CONFIRMING = 0.2


def simpler_models(
    solution: Solution,
    member: Member,
    chosen: frozenset[str],
    redrawn: Callable[[], Iterator[MaintenanceSurface]],
) -> dict[str, SimplerModel]:
    """`chosen` are the parameters that the user fixed.

    `redrawn` gives the same surface on other draws of coarse times. The weakest evidence counts.
    """
    surface = solution.surface
    names = [member.names[role] for role in ("p", "pi") if role in member.names]
    free = [name for name in names if name in surface.roles]
    if not free or chosen.intersection(names):
        return {}
    # Where this mechanism alone decides kappa, that too vanishes in the simpler model.
    degrees = len(free) + ("kappa" in surface.roles and len(surface.members) == 1)
    best = solution.maxima.points[:1]
    tests = {}
    for hypothesis, value in SIMPLER.items():
        held = dict.fromkeys(free, value)
        simpler = surface.holding(held)
        null = climb_from(simpler, simpler.point(surface.named(best[0])), [member])
        gain = solution.maxima.values[0] - null.values[0]
        for other in redrawn() if _p_value(gain, degrees) < _WORTH_CONFIRMING else ():
            full, reduced = maximise(other, best), maximise(other.holding(held), null.points[:1])
            gain = min(gain, full.values[0] - reduced.values[0])
        tests[hypothesis] = SimplerModel(max(2 * float(gain), 0.0), degrees, _p_value(gain, degrees))
    return tests


def _p_value(gain: float, degrees: int) -> float:
    """The null is a corner of the range. This is Kodde and Palm's upper bound; for one parameter, exact."""
    if not gain > 1e-6:
        return 1.0
    return sum(float(chdtrc(count, 2 * gain)) for count in (degrees - 1, degrees) if count) / 2
