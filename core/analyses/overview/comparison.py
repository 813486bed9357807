"""Two groups of systems: the finding, and the tests behind it."""

import math
from typing import Any

from core.estimation.nonparametric.difference import Difference, RatioByHalf
from core.estimation.nonparametric.groups import Groups
from core.history.fleet import Fleet
from core.runtime import wording
from core.sections.blocks import Column, Finding, Style, Table

METHOD = (
    "Two groups are compared by Cook, Lawless and Nadeau's robust score tests, with a constant weight and "
    "with one that falls linearly with age. Small groups make these too bold, so the finding repeats them "
    "with Welch's degrees of freedom and a variance no smaller than that of the groups pooled, adds a weight "
    "that changes sign at the mean age of failure, and divides its chance of a false alarm 3:1:1 among them."
)
_TESTS = {
    "constant_weight": ("Constant weight", "One group failing more throughout"),
    "linear_weight": ("Linear weight", "A difference at low ages, even if the curves cross later"),
}


def groups_finding(fleet: Fleet, groups: Groups, level: float, cost: bool) -> Finding:
    column, difference, (first, second) = groups.column, groups.difference, groups.pair
    evidence, halves = difference.evidence, difference.halves
    if evidence.statistic is None or evidence.p_value is None or halves is None:
        return Finding(f"Assets with {column} {first} and {second} cannot be compared.", evidence.reason)
    verb, measure = ("cost more in failures", "cost") if cost else ("fail more", "failure rate")
    chance = wording.p_phrase(evidence.p_value)

    def ordered(ratio: float) -> tuple[str, str]:
        return (first, second) if ratio >= 1 else (second, first)

    def size(ratio: float) -> str:
        worse, better = ordered(ratio)
        if not 0 < ratio < math.inf:
            return f"only {column} {worse} has a {measure} above zero"
        times = wording.number(max(ratio, 1 / ratio))
        return f"{column} {worse} has {times} times the {measure} of {column} {better}"

    overall = difference.ratio or (math.inf if evidence.statistic > 0 else 0.0)
    detail = f"At equal ages, {size(overall)} ({chance})."
    if not evidence.rejects(level):
        headline = f"No clear difference between assets with {column} {first} and {second}."
        return Finding(headline, f"{detail} The plot of their difference shows how large it could be.")
    worse, better = ordered(overall)
    headline = f"Assets with {column} {worse} {verb} than those with {better}."
    if _depends_on_age(difference, halves, level):
        age, (young, rival), (old, _) = (
            fleet.duration(halves.age),
            ordered(halves.early),
            ordered(halves.late),
        )
        detail = f"Up to {age}, {size(halves.early)}; after that, {size(halves.late)} ({chance})."
        if young != old:
            headline = f"Assets with {column} {young} {verb} than those with {rival} at first, but not later."
    detail += f" The cause may be something else that goes with {column}."
    if (count := len(groups.shares)) > 2:
        detail += f" Among {count} groups, some pair may differ by chance."
    return Finding(headline, detail)


def comparison_table(groups: Groups) -> Table:
    difference = groups.difference
    columns = (
        Column("Test", Style.TEXT),
        Column("Looks for", Style.TEXT),
        Column("Statistic"),
        Column("p-value", Style.P_VALUE),
    )
    rows = (
        ("The finding's", "Any of these, or rates that cross", None, difference.evidence.p_value),
        *((*_TESTS[key], test.statistic, test.p_value) for key, test in difference.tests.items()),
    )
    caption = (
        "The last two are the standard tests, which reject too often where a group is small. The finding's "
        "allows for that, and for looking in several ways."
    )
    return Table("group-tests", f"Tests of {' against '.join(groups.pair)}", columns, rows, caption)


def comparison_values(groups: Groups) -> dict[str, Any]:
    tests = {name: test.to_json() for name, test in groups.difference.tests.items()}
    return {"groups": list(groups.pair), **groups.difference.evidence.to_json(), "tests": tests}


def _depends_on_age(difference: Difference, halves: RatioByHalf, level: float) -> bool:
    """Either that is clear, or no overall difference is."""
    overall, tilt = (difference.contrasts[name].rejects(level) for name in ("overall", "tilt"))
    return (tilt or not overall) and not math.isnan(halves.early + halves.late)
