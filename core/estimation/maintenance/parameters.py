"""Which parameters a maintenance-quality model has, and which of them are not estimated."""

import math
from collections.abc import Sequence
from dataclasses import dataclass

import numpy as np

from core.estimation.maintenance.likelihood import MechanismLikelihood
from core.estimation.maintenance.options import MaintenanceOptions
from core.estimation.maintenance.records import MaintenanceRecords
from core.estimation.maintenance.surface import MaintenanceSurface, Member, domain_of
from core.estimation.models.stretches import Stretches
from core.history.covariates import Term
from core.runtime import wording
from core.runtime.errors import InputError


@dataclass(frozen=True, eq=False)
class Layout:
    members: tuple[Member, ...]
    """One for each mechanism."""
    fixed: dict[str, float]
    idle: frozenset[str]
    """The parameters that the likelihood does not depend on. They are held at an arbitrary value."""
    surfaces: tuple[MaintenanceSurface, ...]
    """One for each mechanism, or one for all if they share a parameter that is estimated."""


def layout_of(records: MaintenanceRecords, options: MaintenanceOptions) -> Layout:
    stretches = Stretches.of(records.fleet, "estimated")
    members = tuple(
        Member(
            MechanismLikelihood(
                stretches,
                records.critical_of(index),
                records.degraded_of(index),
                records.conditions.matrix,
                exact=options.likelihood == "exact",
            ),
            _names(
                f"[{mechanism}]" if len(records.mechanisms) > 1 else "", options, records.conditions.terms
            ),
        )
        for index, mechanism in enumerate(records.mechanisms)
    )
    fixed = {member.names["shape"]: 1.0 for member in members if options.baseline == "constant"}
    fixed |= {member.names["q"]: 0.0 for member in members if not records.graded}
    fixed |= _user_fixed(members, options)
    everything = {name for member in members for name in member.names.values()}
    idle = everything - {name for member in members for name in _influential(member, fixed)} - set(fixed)
    fixed |= dict.fromkeys(idle, 0.5)
    mean_gap = records.fleet.exposure / records.failure_count
    surfaces = [MaintenanceSurface(members, fixed, mean_gap)]
    if np.sum([surfaces[0].own_axes(member) for member in members]) == len(surfaces[0].axes):
        surfaces = [MaintenanceSurface([member], fixed, mean_gap) for member in members]
    return Layout(members, fixed, frozenset(idle), tuple(surfaces))


def _names(suffix: str, options: MaintenanceOptions, terms: Sequence[Term]) -> dict[str, str]:
    names = {role: role + suffix for role in ("shape", "scale", "q", "p")}
    names |= {"q": "q"} if options.shared_q else {}
    names |= {"kappa": "kappa"} if options.kappa else {"pi": f"pi{suffix}"}
    return names | {term.name: term.name + suffix for term in terms}


def _user_fixed(members: tuple[Member, ...], options: MaintenanceOptions) -> dict[str, float]:
    """A plain name fixes its parameter in every mechanism, unless that has a value of its own."""
    roles = {name: role for member in members for role, name in member.names.items()}
    if options.baseline == "constant":
        roles = {name: role for name, role in roles.items() if role != "shape"}
    fixed: dict[str, float] = {}
    for given, value in sorted(options.fix.items(), key=lambda item: "[" in item[0]):
        names = [name for name, role in roles.items() if given in (name, role)]
        if not names:
            raise InputError(
                f"There is no parameter “{given}” to fix. There are {wording.listed(roles, 15)}."
            )
        require_in_domain(given, roles[names[0]], value)
        fixed |= dict.fromkeys(names, float(value))
    return fixed


def require_in_domain(name: str, role: str, value: float) -> None:
    lowest, highest = (domain := domain_of(role)).ends
    if not (math.isfinite(value) and (lowest <= value <= highest if highest == 1 else value > lowest)):
        raise InputError(f"“{name}” must be {domain.value}, not {value:g}.")


def _influential(member: Member, fixed: dict[str, float]) -> list[str]:
    names, likelihood = member.names, member.likelihood
    roles = ["shape", "scale", "q", *member.terms]
    # Without wear or an alert crew, the rate is the same at every effective age.
    if fixed.get(names["shape"]) != 1 or fixed.get(names["q"]) != 0:
        stretches = likelihood.stretches
        followed = np.append(~stretches.opens[1:] & (stretches.length[1:] > 0), False)
        followed &= stretches.failed | stretches.maintained
        if np.any(followed & ~likelihood.critical):
            roles.append("p")
        if np.any(followed & likelihood.critical):
            roles += ["pi"] if "pi" in names else ["p", "kappa"] if "p" in roles else ["p"]
    return [names[role] for role in roles]
