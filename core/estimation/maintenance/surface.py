"""The likelihood of some mechanisms, over unit-free coordinates for the parameters that are estimated."""

from collections.abc import Mapping, Sequence
from dataclasses import dataclass, replace

import numpy as np
from scipy.special import gammaln

from core.estimation.inference.surface import Axis, Surface
from core.estimation.maintenance.likelihood import MechanismLikelihood
from core.estimation.models.parameters import Domain
from core.runtime.arrays import Flags, Floats

ROLES = ("shape", "scale", "q", "p", "pi")
_DOMAINS = {role: Domain.SHARE if role in ("q", "p", "pi") else Domain.POSITIVE for role in (*ROLES, "kappa")}
_CHANCES = (0.0, 0.04, 0.25, 0.7, 1.0)
# For each role, how far a search goes and where it starts. Scales are in mean times between failures.
# The likelihood has no upper bound in the shape, so that must be capped.
_SEARCH = {
    "shape": ((0.1, 15.0), (1.0,)),
    "scale": ((1e-15, 1e15), (1.0,)),
    "q": ((0.0, 1.0), (0.5,)),
    "p": ((0.0, 1.0), _CHANCES),
    "pi": ((0.0, 1.0), _CHANCES),
    "kappa": ((0.01, 100.0), (1.0,)),
}
_COEFFICIENT_SEARCH = ((-25.0, 25.0), (0.0,))
"""For the whole range of a covariate."""
_LEAST_BASE = 1e-4
"""p^kappa is too steep to search as p nears 0."""


def domain_of(role: str) -> Domain:
    """A coefficient's role is the name of its term."""
    return _DOMAINS.get(role, Domain.REAL)


@dataclass(frozen=True, eq=False)
class Member:
    """A mechanism, and the name of the parameter that plays each role in it: `kappa` may replace `pi`."""

    likelihood: MechanismLikelihood
    names: Mapping[str, str]

    @property
    def terms(self) -> list[str]:
        """The roles of its coefficients, in the order of the likelihood's conditions."""
        return [role for role in self.names if role not in _DOMAINS]


class MaintenanceSurface(Surface):
    """On the `derived` surface, the axes of scale and of p^kappa's base hold the mean life and pi instead.

    It is the same model, so its profiles give the limits of those quantities.
    """

    def __init__(
        self, members: Sequence[Member], fixed: Mapping[str, float], mean_gap: float, *, derived: bool = False
    ):
        self.members, self.fixed, self._mean_gap, self._derived = members, fixed, mean_gap, derived
        self.roles = {
            name: role for member in members for role, name in member.names.items() if name not in fixed
        }
        self._units = dict(
            zip(members[0].terms, 1 / np.ptp(members[0].likelihood.conditions, axis=0), strict=True)
        )
        self._units["scale"] = mean_gap
        self.position = {name: index for index, name in enumerate(self.roles)}
        self.axes = tuple(self._axis(name, role) for name, role in self.roles.items())

    def holding(self, values: Mapping[str, float]) -> "MaintenanceSurface":
        return MaintenanceSurface(self.members, {**self.fixed, **values}, self._mean_gap)

    def only(self, member: Member) -> "MaintenanceSurface":
        return MaintenanceSurface([member], self.fixed, self._mean_gap)

    def derived(self) -> "MaintenanceSurface":
        return MaintenanceSurface(self.members, self.fixed, self._mean_gap, derived=True)

    def on(self, rows: Flags) -> "MaintenanceSurface":
        members = [replace(member, likelihood=member.likelihood.on(rows)) for member in self.members]
        return MaintenanceSurface(members, self.fixed, self._mean_gap)

    def value(self, points: Floats) -> Floats:
        parts = (member.likelihood(self.values(member, points)) for member in self.members)
        return sum(parts, np.zeros(len(points)))

    def natural(self, name: str, coordinates: Floats) -> Floats:
        role = self.roles[name]
        return domain_of(role).restore(coordinates) * float(self._units.get(role, 1.0))

    def named(self, point: Floats) -> dict[str, float]:
        return {name: float(self.natural(name, point[index])) for name, index in self.position.items()}

    def point(self, named: Mapping[str, float]) -> Floats:
        point = np.array([self._coordinate(role, named[name]) for name, role in self.roles.items()])
        return point.clip(self.lower, self.upper)

    def values(self, member: Member, points: Floats) -> Floats:
        """For each point, the row (shape, scale, q, p, pi, coefficients) of one mechanism."""
        found = {
            role: np.full(len(points), self.fixed[name])
            if name in self.fixed
            else self.natural(name, points[:, self.position[name]])
            for role, name in member.names.items()
        }
        if self._derived and member.names["scale"] not in self.fixed:
            found["scale"] = found["scale"] / np.exp(gammaln(1 + 1 / found["shape"]))
        if "kappa" in found:
            if self._derived and member.names["p"] not in self.fixed:
                found["p"] = found["p"] ** (1 / found["kappa"])
            found["pi"] = found["p"] ** found["kappa"]
        return np.stack([found[role] for role in (*ROLES, *member.terms)], axis=1)

    def to_derived(self, points: Floats) -> Floats:
        moved = points.copy()
        for member in self.members:
            shape, scale, _, _, pi, *_ = self.values(member, points).T
            if (name := member.names["scale"]) not in self.fixed:
                moved[:, self.position[name]] = np.log(scale / self._mean_gap) + gammaln(1 + 1 / shape)
            if "kappa" in member.names and (name := member.names["p"]) not in self.fixed:
                moved[:, self.position[name]] = Domain.SHARE.straighten(pi)
        return moved

    def own_axes(self, member: Member) -> Flags:
        """Those that no other mechanism shares."""
        others = {name for other in self.members if other is not member for name in other.names.values()}
        return np.array([name in member.names.values() and name not in others for name in self.roles], bool)

    def aim(self, points: Floats, frozen: Flags) -> Floats:
        """The scale at which equal cycles from one renewal to the next would give the observed failures."""
        aimed = points.copy()
        for member in self.members:
            axis = self.position.get(member.names["scale"])
            if axis is None or frozen[axis]:
                continue
            shape, _, _, p, pi, *_ = self.values(member, points).T
            stretches, critical = member.likelihood.stretches, int(member.likelihood.critical.sum())
            lives, failures = stretches.life_starts.size, critical + int(member.likelihood.degraded.sum())
            cycles = lives + pi * critical + p * max(len(stretches) - lives - critical, 0)
            cycle = stretches.length.sum() / cycles / self._mean_gap
            aimed[:, axis] = np.log(cycle) - np.log(max(failures, 0.5) / cycles) / shape
        return np.clip(aimed, self.lower, self.upper)

    def _coordinate(self, role: str, value: float) -> float:
        return float(domain_of(role).straighten(value / self._units.get(role, 1.0)))

    def _axis(self, name: str, role: str) -> Axis:
        (lowest, highest), nodes = _SEARCH.get(role, _COEFFICIENT_SEARCH)
        if role == "p" and "kappa" in self.members[0].names:
            lowest, nodes = _LEAST_BASE, (_LEAST_BASE, *nodes[1:])
        lower, upper, *starts = domain_of(role).straighten((lowest, highest, *nodes)).tolist()
        return Axis(name, lower, upper, tuple(starts), rugged=len(nodes) > 1)
