"""A fitted model's intensity, with its values and every term."""

from core.estimation.inference.fitted import IntensityFit
from core.estimation.inference.problem import FRAILTY
from core.estimation.models.notation import figure, plus, words

_TERMS_IN_A_LINE = 2


def fitted_equation(fit: IntensityFit) -> list[str]:
    """Lines of LaTeX; none for a fit whose estimates mean nothing."""
    problem, values = fit.problem, {name: found.estimate for name, found in fit.parameters.items()}
    if not fit.optimum.sound or problem.overflows(fit.values):
        return []
    intensity, *lines = problem.model.equation(values)
    terms = problem.sample.design.terms
    if factors := r"Z\," * problem.frailty + r"\exp(c)\," * bool(terms):
        intensity = rf"{factors}\left({intensity}\right)" if _is_a_sum(intensity) else factors + intensity
    effects = [plus(values[it.name], words(it.name if it.level is None else f"[{it.name}]")) for it in terms]
    for first in range(0, len(effects), _TERMS_IN_A_LINE):
        some = "".join(effects[first : first + _TERMS_IN_A_LINE])
        lines.append(r"\;\;\;" + some if first else "c =" + some.removeprefix(" +"))
    if any(term.level is not None for term in terms):
        lines.append(words("a term in square brackets is 1 where it holds, and otherwise 0"))
    if problem.frailty:
        lines.append(
            f"Z {words(' is a gamma factor by system: mean 1, variance ')} {figure(values[FRAILTY.name])}"
        )
    age = "the time since new or the last preventive job" if fit.pm_effect == "renewal" else "the age"
    unit = problem.sample.fleet.time_unit
    return [rf"\lambda(t) = {intensity}", *lines, "t " + words(f" is {age}" + f", in {unit}" * bool(unit))]


def _is_a_sum(latex: str) -> bool:
    depth = 0
    for letter in latex:
        depth += (letter in "({") - (letter in ")}")
        if letter in "+-" and not depth:
            return True
    return False
