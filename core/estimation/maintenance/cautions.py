"""The reasons to doubt a maintenance-quality fit, each with what to do about it."""

from collections.abc import Iterable, Iterator, Sequence

from core.estimation.inference.result import Estimate
from core.estimation.maintenance.estimates import Solution
from core.estimation.maintenance.parameters import Layout
from core.estimation.maintenance.result import FEWEST_FAILURES, MaintenanceFit, MechanismFit
from core.runtime import wording
from core.runtime.notes import Note

_FAILURES_PER_PARAMETER = 10
_VAGUE_WIDTH = 0.8


def is_vague(chance: Estimate) -> bool:
    """Whether the limits of a chance leave nearly every value open."""
    return (
        chance.lower is not None and chance.upper is not None and chance.upper - chance.lower > _VAGUE_WIDTH
    )


def cautions(fit: MaintenanceFit, layout: Layout, solutions: Sequence[Solution]) -> Iterator[Note]:
    if not fit.parameter_count:
        return
    yield from _thin_mechanisms(fit)
    if not all(solution.maxima.converged[0] for solution in solutions):
        yield Note("not-converged", "The search did not settle, so do not rely on these estimates.")
    if (needed := _FAILURES_PER_PARAMETER * fit.parameter_count) > fit.failure_count:
        text = (
            f"Estimates are rough: {wording.counted(fit.parameter_count, 'parameter')} would need about "
            f"{needed:,} failures, and the data has {fit.failure_count:,}.{_economies(fit)}"
        )
        yield Note("few-failures", text)
    chances = [
        name for member in layout.members for role, name in member.names.items() if role in ("q", "p", "pi")
    ]
    if idle := [name for name in fit.parameters if name in layout.idle]:
        text = (
            f"The data has no bearing on {wording.listed(idle)}: either no such work was followed by further "
            "running, or the rate does not depend on age, so that renewing changes nothing."
        )
        yield Note("not-identified", text, idle[0])
    if vague := [name for name in dict.fromkeys(chances) if is_vague(fit.parameters[name])]:
        text = (
            f"The data leaves {wording.listed(vague)} almost wholly open, so disregard those estimates. "
            "Thoroughness shows only where failures clearly depend on age."
        )
        yield Note("not-identified", text, vague[0])
    edges = [
        name for name in dict.fromkeys((*chances, "kappa")) for each in solutions if each.is_at_edge(name)
    ]
    if edges:
        text = f"The best fit has {wording.listed(edges)} at the end of its range. Go by the limits instead."
        yield Note("at-bound", text, edges[0])
    if endless := [
        name
        for each in solutions
        for member in each.surface.members
        for name in map(member.names.__getitem__, member.terms)
        if fit.intervals and name in each.surface.position and fit.parameters[name].se is None
    ]:
        text = f"The size of {wording.listed(endless)} cannot be estimated, as when a level has no failures."
        yield Note("degenerate", text, endless[0])
    if fit.intervals == "wald" and not fit.options.intervals:
        text = (
            "The histories are long, so the limits are Wald's. Profile limits can be chosen, but take longer."
        )
        yield Note("wald-limits", text)


def _thin_mechanisms(fit: MaintenanceFit) -> Iterator[Note]:
    if thin := [each for each in fit.mechanisms if each.critical + each.degraded < FEWEST_FAILURES]:
        counts = wording.listed(
            f"{_subject([each])} has {wording.counted(each.critical + each.degraded, 'failure')}"
            for each in thin
        )
        advice = " Merge rare mechanisms with others." if len(fit.mechanisms) > 1 else ""
        yield Note("few-failures", f"Too few failures to judge the maintenance by: {counts}.{advice}")
    if degenerate := [each for each in fit.mechanisms if each.degenerate]:
        text = (
            f"For {_subject(degenerate)} the shape or scale ran to the end of the search, which fits a few "
            "failures exactly and means nothing. Use constant baselines."
        )
        yield Note("degenerate", text)
    if not fit.records.graded:
        text = (
            "The data has no severity column, so no degraded failures: every failure counts as critical, and "
            "the crew's alertness cannot be measured. Mark each failure as critical or degraded to see it."
        )
        yield Note("no-degraded", text)
    elif uncaught := [each for each in fit.mechanisms if not each.degraded]:
        text = (
            f"There are no degraded failures for {_subject(uncaught)}. Either the crew never catches these "
            "in time, or such finds are not recorded."
        )
        yield Note("no-degraded", text)
    if harmless := [each for each in fit.mechanisms if not each.critical]:
        text = (
            f"There are no critical failures for {_subject(harmless)}, so corrective work cannot be judged."
        )
        yield Note("no-critical", text)


def _subject(mechanisms: Iterable[MechanismFit]) -> str:
    return wording.listed(f"mechanism “{each.name}”" if each.name else "this fleet" for each in mechanisms)


def _economies(fit: MaintenanceFit) -> str:
    options, several = fit.options, len(fit.mechanisms) > 1
    offers = {
        "constant baselines": options.baseline != "constant",
        "one alertness for all mechanisms": several and fit.records.graded and not options.shared_q,
        "tying corrective to preventive work (kappa)": several and not options.kappa,
    }
    unused = wording.listed((offer for offer, is_open in offers.items() if is_open), last="or")
    return f" Fewer are needed with {unused}." if unused else ""
