"""The estimates that the findings quote. They come from the model shown, so text and table agree."""

import math
from collections.abc import Callable, Iterator
from dataclasses import dataclass

from core.estimation.assessment.verdict import Verdict
from core.estimation.inference.fitted import IntensityFit
from core.estimation.inference.result import Estimate
from core.estimation.models.increments import effect_name
from core.runtime import wording
from core.sections.blocks import Finding

_REACH = {"kijima1": 1, "kijima2": math.inf}


@dataclass(frozen=True, eq=False)
class Figures:
    """Each is empty if the model has no such estimate, or one that is at odds with the verdict."""

    verdict: Verdict
    fit: IntensityFit | None
    may_borrow: bool = False
    """Whether a share that the model lacks is quoted, by name, from the one that the tests rest on.
    That suits a model which merely ranked first, and not one that the user chose."""

    @property
    def wear(self) -> str:
        if self.fit is None or self.fit.problem.model.flat is None or not self.fit.optimum.sound:
            return ""
        (name, flat), rises = self.fit.problem.model.flat, self.verdict.shape > 1
        found = self.fit.parameters[name]
        if name in self.fit.problem.fixed or (found.estimate > flat) != rises:
            return ""
        meaning = f"above {flat:g} means wear" if rises else f"below {flat:g} means early failures"
        limits = in_brackets(found, self.fit.level)
        return f"The {name} is {wording.number(found.estimate)}{limits}, where {meaning}."

    @property
    def of_a_repair(self) -> str:
        """The share that it takes back, and of what."""
        reach = (self.fit.memory or _REACH.get(self.fit.model, 1)) if self.fit else 1
        return self._taken_back("theta", "repair_efficiency", reach) or self._borrowed(
            lambda it: it.of_a_repair
        )

    def of_work(self, kind: str = "") -> str:
        names = [effect_name(kind, stem) if kind else stem for stem in ("theta_pm", "pm_efficiency")]
        reach = self.fit.problem.form.pm_memory if self.fit else 1
        return self._taken_back(names[0], names[1], reach) or self._borrowed(lambda it: it.of_work(kind))

    @property
    def source(self) -> str:
        assert self.verdict.repair_model is not None
        tested = self.verdict.repair_model.problem
        tests = f"{tested.family.title}{' with frailty' * tested.frailty}"
        if self.fit is None or not self.wear:
            return f"This was tested in {tests}, whichever model is shown."
        if self.fit.optimum is self.verdict.repair_model.optimum:
            return f"These figures are from {tests}."
        return f"The model shown is “{self.fit.label}”; the tests do not depend on that choice."

    def _borrowed(self, figure: Callable[["Figures"], str]) -> str:
        repair_model = self.verdict.quoted
        share = figure(Figures(self.verdict, repair_model)) if self.may_borrow else ""
        return f"{share}, by {repair_model.problem.family.title}" if repair_model and share else ""

    def _taken_back(self, parameter: str, derived: str, reach: float) -> str:
        if self.fit is None or not self.wear or parameter in self.fit.problem.fixed:
            return ""
        if (found := self.fit.derived.get(derived)) is None or found.estimate <= 0:
            return ""
        what = "failure rate" if self.fit.model == "ari" else "age"
        if math.isinf(reach):
            return f"{_share(found)} of all the {what} gathered"
        when = "since the one before" if parameter == "theta" else "since the last event"
        when = when if reach == 1 else f"over the last {reach:.0f} gaps"
        return f"{_share(found)} of the {what} gathered {when}"


def harm_findings(fit: IntensityFit) -> Iterator[Finding]:
    """Adding age does harm only to a system that wears."""
    flat = fit.problem.model.flat
    if not (fit.problem.form.harmful and flat and (fit.parameters[flat[0]].lower or -math.inf) > flat[1]):
        return
    works = {"theta": "A repair", "theta_pm": "Preventive work"}
    for name, work in (works | {effect_name(kind): f"“{kind}”" for kind in fit.problem.kinds}).items():
        if (found := fit.parameters.get(name)) and (found.lower or 0) > 1:
            detail = (
                f"In “{fit.label}”, {name} is {wording.number(found.estimate, 4)}"
                f"{in_brackets(found, fit.level, 4)}, where above 1 is worse than “as bad as old”. A rate "
                "that rises faster than this baseline allows would look the same."
            )
            yield Finding(f"{work} seems to leave a system worse than it was.", detail)


def in_brackets(estimate: Estimate, level: float, digits: int = 3) -> str:
    """The limits, to follow the estimate; nothing if one is missing."""
    if estimate.lower is None or estimate.upper is None:
        return ""
    limits = f"{wording.number(estimate.lower, digits)} to {wording.number(estimate.upper, digits)}"
    return f" ({wording.level(level)} limits {limits})"


def _share(estimate: Estimate) -> str:
    share = wording.percent(estimate.estimate)
    if estimate.lower is None or estimate.upper is None:
        return share
    return f"{share} ({wording.percent(estimate.lower)} to {wording.percent(estimate.upper)})"
