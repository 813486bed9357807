"""The notes that say how far a fit can be trusted."""

from collections.abc import Iterator, Mapping

import numpy as np

from core.estimation.inference.memory import Sweep
from core.estimation.inference.problem import FRAILTY, Problem
from core.estimation.inference.result import Estimate
from core.estimation.inference.wald import Curvature
from core.estimation.models.increments import effect_name
from core.estimation.models.parameters import Domain
from core.history.watching import memory_notes
from core.history.work_kinds import FEWEST_JOBS, OTHER
from core.runtime import wording
from core.runtime.notes import Note

_FAILURES_PER_PARAMETER = 5
_FEW_FAILURES = 10
_ENDS = {
    ("theta", 0.0): "repairs as good as new",
    ("theta", 1.0): "repairs as bad as old",
    ("theta_pm", 0.0): "preventive work as good as new",
    ("theta_pm", 1.0): "preventive work without effect",
    ("p", 0.0): "no repair is perfect",
    ("p", 1.0): "every repair is perfect",
    (FRAILTY.name, 0.0): "the systems do not differ",
}


def too_few_for_limits(problem: Problem) -> bool:
    return problem.sample.fleet.failure_count <= len(problem.free) > 1


def caveats(curvature: Curvature, estimates: Mapping[str, Estimate], sweep: Sweep | None) -> tuple[Note, ...]:
    problem = curvature.optimum.problem
    return (
        *_about_the_search(curvature, sweep),
        *_about_the_count(problem),
        *_about_parameters(curvature, estimates),
        *_about_repairs(problem, estimates, searched=sweep is not None),
        *_about_the_kinds(problem),
        *_about_the_data(problem),
    )


def _about_the_search(curvature: Curvature, sweep: Sweep | None) -> Iterator[Note]:
    optimum = curvature.optimum
    if optimum.capped:
        yield Note(
            "degenerate",
            f"The likelihood goes on rising at the limit of the search for {wording.listed(optimum.capped)}, "
            "as it does with very few failures or with nearly equal gaps. These estimates mean nothing: "
            "choose a simpler model.",
        )
    elif not optimum.sound:
        yield Note(
            "not-converged",
            "The search did not settle on a maximum, and the likelihood may have none on this data. "
            "Do not rely on these estimates: choose a simpler model.",
        )
    elif optimum.maxima.constrained[0]:
        yield Note(
            "at-bound",
            "The best fit has an intensity that just falls to zero, the edge of what this model allows. "
            "Its limits are rough, and the model suits the data poorly.",
        )
    if optimum.higher_on_cap is not None:
        yield Note(
            "degenerate",
            f"A higher log-likelihood, {optimum.higher_on_cap:.2f}, lies at the cap on the shapes, where one "
            "part of the model explains little more than one failure. The best fit below the cap is given.",
        )
    if sweep and sweep.longest_possible:
        longest = max(memory for memory in sweep.log_likelihoods if np.isfinite(memory))
        yield Note(
            "memory-range",
            f"Memories up to {longest:,.0f} were searched, of the {sweep.longest_possible:,} that the data "
            "allows. Set a longer one by hand to try it.",
        )


def _about_the_count(problem: Problem) -> Iterator[Note]:
    failures, count = problem.sample.fleet.failure_count, len(problem.free)
    told = wording.counted(failures, "failure")
    if too_few_for_limits(problem):
        text = f"{told} cannot determine {count} parameters: do not rely on the estimates."
        yield Note("few-failures", text)
    elif count and failures < max(_FEW_FAILURES, _FAILURES_PER_PARAMETER * count):
        yield Note(
            "few-failures",
            f"With only {told} for {wording.counted(count, 'parameter')}, the estimates are rough and "
            "their limits approximate.",
        )


def _about_parameters(curvature: Curvature, estimates: Mapping[str, Estimate]) -> Iterator[Note]:
    optimum = curvature.optimum
    if optimum.vanished:
        yield Note(
            "at-bound",
            f"The best fit leaves out one of the model's two parts, so {wording.listed(optimum.vanished)} "
            "have no estimate. The other part alone does as well.",
        )
    if optimum.problem.overflows(curvature.neighbours[-1]):
        level = optimum.problem.model.level
        yield Note(
            "not-identified",
            f"The {level} holds for covariates of 0, so far from their values that it cannot be worked with. "
            "Subtract a typical value from each, such as 2000 from a year.",
            level,
        )
    on_edge = {optimum.likelihood.axes[index].name for index in np.flatnonzero(optimum.at_edge)}
    for parameter in optimum.problem.free:
        name, value = parameter.name, estimates[parameter.name].estimate
        if name in (*optimum.capped, *optimum.vanished):
            continue
        if name in on_edge:
            key = name.partition("[")[0], value
            meaning = f" ({_ENDS[key]})" if key in _ENDS else ""
            end = f"{value:g}{meaning}" if parameter.domain is not Domain.POSITIVE else "a limiting case"
            text = f"The estimate of {name} is at the end of its range, {end}, so it has no standard error."
            yield Note("at-bound", text, name)
        elif name not in curvature.errors and optimum.sound:
            yield Note("not-identified", _why_vague(optimum.problem, name), name)


def _why_vague(problem: Problem, name: str) -> str:
    design, failed = problem.sample.design, problem.sample.fleet.failed
    for index, term in enumerate(design.terms):
        if term.name != name:
            continue
        siblings = [position for position, other in enumerate(design.terms) if other.column == term.column]
        if term.level is not None and not design.matrix[failed, index].any():
            return (
                f"No failure has “{term.level}” in “{term.column}”, so {name} has no finite estimate. "
                "Merge that level with another."
            )
        if term.level is not None and design.matrix[failed][:, siblings].any(axis=1).all():
            return (
                f"No failure has the reference level “{term.reference}” in “{term.column}”, so {name} has no "
                "finite estimate. Choose another reference."
            )
        return (
            f"All the failures lie at one extreme of “{term.column}”, or the model absorbs it, so {name} "
            "has no finite estimate."
        )
    return f"The data says nothing about {name}: very different values fit equally well."


def _about_repairs(problem: Problem, estimates: Mapping[str, Estimate], *, searched: bool) -> Iterator[Note]:
    shares = [item.name for item in problem.free if item.domain.is_effect]
    unseen = shares + ["the memory"] * searched
    name, flat = problem.model.flat or ("shape", 1.0)
    wear = estimates.get(name)
    if unseen and wear and wear.se and not wear.excludes(flat):
        yield Note(
            "not-identified",
            f"The {name} cannot be told from {flat:g}. At a constant rate a repair has nothing to undo, so "
            f"the data says little about {wording.listed(unseen)}.",
            shares[0] if shares else "",
        )


def _about_the_kinds(problem: Problem) -> Iterator[Note]:
    if not problem.kinds:
        return
    kinds = problem.sample.kinds
    if kinds.pooled:
        codes = wording.listed(f"“{code}”" if code else "those without a code" for code in kinds.pooled)
        text = f"The rarer preventive jobs share one effect, as “{OTHER}”: {codes}."
        yield Note("few-jobs", text, effect_name(OTHER))
    for name, jobs in zip(kinds.names, kinds.jobs, strict=True):
        if jobs < FEWEST_JOBS and effect_name(name) not in problem.fixed:
            text = f"“{name}” has only {wording.counted(jobs, 'job')}, too few to say what it achieves."
            yield Note("few-jobs", text, effect_name(name))


def _about_the_data(problem: Problem) -> Iterator[Note]:
    fleet = problem.sample.fleet
    if problem.model.remembers or problem.pm_effect != "none":
        yield from memory_notes(fleet)
    if problem.model.remembers and (late := int(np.count_nonzero(fleet.entry))):
        yield Note(
            "late-entry",
            f"The records of {wording.counted(late, 'system')} begin after age 0. This model assumes that "
            "nothing was repaired or maintained before then.",
        )
    yield from problem.sample.notes
