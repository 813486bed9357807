"""The simulation studies of three papers, run again and set beside the published figures."""

from collections import Counter
from collections.abc import Callable, Iterator, Mapping, Sequence
from dataclasses import asdict, dataclass, replace
from itertools import product
from typing import Any

import numpy as np

from core.estimation import references
from core.estimation.models.process import Process
from core.estimation.nonparametric.minimal_repair import minimal_repair_tests
from core.estimation.studies.runs import Measures, run_study
from core.estimation.studies.scenario import COVARIATE, Scenario, scenario_of
from core.estimation.studies.settings import StudySettings
from core.estimation.studies.summary import Coverage, accuracies, coverages, standings
from core.runtime import wording
from core.runtime.parallel import map_tasks
from core.sections.blocks import Cell, Chart, Column, Guide, Mark, Section, Series, Style, Table

_EHSANI_TRUTH = {"intercept": -3.2, COVARIATE: 0.05, "trend": 0.045, "repairs": -0.05}
_EHSANI = {  # By number of failures: tables 1, 2 and 3, in the order of the parameters above.
    50: (
        (-0.78158, 0.00094, 0.02056, -0.03629),
        (0.88721, 0.14737, 0.02307, 0.04548),
        (1.18237, 0.14737, 0.03090, 0.05818),
    ),
    80: (
        (-0.55653, 0.00389, 0.01219, -0.01757),
        (0.75070, 0.18239, 0.01551, 0.02356),
        (0.93449, 0.18243, 0.01973, 0.02939),
    ),
    100: (
        (-0.47831, 0.00568, 0.00968, -0.01284),
        (0.74675, 0.13589, 0.01510, 0.02191),
        (0.88680, 0.13601, 0.01794, 0.02540),
    ),
    150: (
        (-0.40591, -0.00063, 0.00758, -0.00938),
        (0.60570, 0.11509, 0.01127, 0.01499),
        (0.72913, 0.11509, 0.01359, 0.01768),
    ),
    200: (
        (-0.35134, -0.00273, 0.00620, -0.00736),
        (0.53769, 0.09170, 0.00902, 0.01104),
        (0.64230, 0.09174, 0.01095, 0.01327),
    ),
}
_VERDICTS = ("conservative", "anti-conservative", "asymmetrical")
_EHSANI_BY_PARAMETER = {
    "intercept": (0, 0, 5),
    COVARIATE: (0, 0, 0),
    "trend": (0, 2, 5),
    "repairs": (0, 4, 5),
}
_EHSANI_BY_SIZE = {50: (0, 2, 3), 80: (0, 2, 3), 100: (0, 1, 3), 150: (0, 0, 3), 200: (0, 1, 3)}
_BOOTSTRAP_SIZE, _BOOTSTRAP_REPLICATES = 50, 99

_COLOSIMO = {  # By systems, end and shape: the share rejected at 5% and at 10%.
    (5, 5, 1.5): (0.031, 0.068),
    (5, 5, 2.0): (0.044, 0.086),
    (5, 10, 1.5): (0.039, 0.085),
    (5, 10, 2.0): (0.046, 0.090),
    (5, 15, 1.5): (0.045, 0.085),
    (5, 15, 2.0): (0.048, 0.091),
    (10, 5, 1.5): (0.035, 0.074),
    (10, 5, 2.0): (0.039, 0.083),
    (10, 10, 1.5): (0.040, 0.082),
    (10, 10, 2.0): (0.045, 0.087),
    (10, 15, 1.5): (0.044, 0.090),
    (10, 15, 2.0): (0.046, 0.095),
}
_FLEETS_IN_A_LOT = 100

_WU_MODELS = (
    *("renewal", "nhpp", "geometric", "kijima1", "kijima2", "ari", "ara"),
    *("bbip", "wu-scarf", "esi", "mai"),
)


def ehsani_scenario(failures: int, seed: int) -> Scenario:
    settings = StudySettings(
        source="typed",
        model="repair-history",
        values=tuple(item for item in _EHSANI_TRUTH.items() if item[0] != COVARIATE),
        covariate_effect=_EHSANI_TRUTH[COVARIATE],
        systems=1,
        failures=failures,
        seed=seed,
    )
    return scenario_of(None, settings)


def ehsani(runs: int = 1000, seed: int = 0) -> Section:
    """Tables 1 to 5 and figures 1 to 4: accuracy, and the errors of Wald limits."""
    rows: list[tuple[Cell, ...]] = []
    wald: dict[tuple[int, str], Coverage] = {}
    values = []
    for failures, published in _EHSANI.items():
        scenario = ehsani_scenario(failures, seed)
        made = list(run_study(scenario, Measures(("wald",)), runs, f"{failures} failures"))
        accuracy = accuracies(made, _EHSANI_TRUTH)
        wald |= {(failures, name): it for name, it in coverages(made, _EHSANI_TRUTH, "wald", 0.95).items()}
        for name, bias, se, rmse in zip(_EHSANI_TRUTH, *published, strict=True):
            if ours := accuracy.get(name):
                rows.append((failures, name, ours.bias, bias, ours.se, se, ours.rmse, rmse))
                values.append({"failures": failures, "parameter": name, **asdict(ours)})
    columns = (
        Column("Failures", Style.COUNT),
        Column("Parameter", Style.TEXT),
        *(Column(title) for figure in ("Bias", "SE", "RMSE") for title in (figure, f"{figure}, paper")),
    )
    tables = (
        Table("accuracy", f"Tables 1 to 3: the estimates over {runs:,} runs", columns, tuple(rows)),
        _errors_table("Errors of the 95% Wald limits", wald),
        _verdicts_table("by-parameter", "Table 4", "Parameter", 1, wald, _EHSANI_BY_PARAMETER),
        _verdicts_table("by-size", "Table 5", "Failures", 0, wald, _EHSANI_BY_SIZE),
    )
    section = _section(tables, references.EHSANI, accuracy=values, coverage=_coverage_values(wald))
    figures = enumerate(_EHSANI_TRUTH, 1)
    return replace(section, charts=tuple(_errors_chart(number, name, wald) for number, name in figures))


def ehsani_bootstrap(runs: int = 1000, seed: int = 0) -> Section:
    """What the paper leaves as future work: bootstrap limits on its smallest sample."""
    measures = Measures(("bootstrap",), _BOOTSTRAP_REPLICATES)
    made = list(run_study(ehsani_scenario(_BOOTSTRAP_SIZE, seed), measures, runs))
    found = coverages(made, _EHSANI_TRUTH, "bootstrap", 0.95)
    errors = {(_BOOTSTRAP_SIZE, name): coverage for name, coverage in found.items()}
    title = f"Errors of the 95% bootstrap limits, each from {_BOOTSTRAP_REPLICATES} refits"
    return _section((_errors_table(title, errors),), references.EHSANI, coverage=_coverage_values(errors))


def colosimo(runs: int = 10_000, seed: int = 0) -> Section:
    """The size of the binomial test of minimal repair."""
    rows, values = [], []
    for (systems, end, shape), published in _COLOSIMO.items():
        law = (("shape", shape), ("scale", 1.0))
        settings = StudySettings(source="typed", model="nhpp", values=law, systems=systems, length=end)
        lots = [
            _TestLot(scenario_of(None, settings), min(_FLEETS_IN_A_LOT, runs - first), (seed, first))
            for first in range(0, runs, _FLEETS_IN_A_LOT)
        ]
        p_values = np.concatenate(list(map_tasks(_TestLot.p_values, lots, f"{systems} systems to {end}")))
        at_5, at_10 = (float(np.mean(p_values < size)) for size in (0.05, 0.1))
        rows.append((systems, end, shape, at_5, published[0], at_10, published[1]))
        values.append({"systems": systems, "end": end, "shape": shape, "at_5": at_5, "at_10": at_10})
    titles = ("Systems", "End", "Shape", "Size at 5%", "Paper", "Size at 10%", "Paper")
    title = f"The share of {runs:,} power-law fleets in which minimal repair is wrongly rejected"
    table = Table("size", title, tuple(map(Column, titles)), tuple(rows))
    return _section((table,), references.COLOSIMO, sizes=values)


def wu(runs: int = 30, seed: int = 0) -> Section:
    """In the manner of table 3: how well each model fits a series system."""
    depths: list[tuple[Cell, ...]] = []
    deviations: list[tuple[Cell, ...]] = []
    wins: list[tuple[Cell, ...]] = []
    values = []
    for failures, components in product((15, 30, 45), (5, 15, 25)):
        settings = StudySettings(source="series", components=components, failures=failures, seed=seed)
        label = f"{failures} failures of {components} components"
        found = standings(
            list(run_study(scenario_of(None, settings), Measures(rivals=_WU_MODELS), runs, label))
        )
        ordered = [found.get(name) for name in _WU_MODELS]
        depths.append((failures, components, *(it.mean if it else None for it in ordered)))
        deviations.append((failures, components, *(it.deviation if it else None for it in ordered)))
        wins.append((failures, components, *(it.wins if it else None for it in ordered)))
        models = {name: asdict(standing) for name, standing in found.items()}
        values.append({"failures": failures, "components": components, "models": models})

    def columns(style: Style) -> tuple[Column, ...]:
        sizes = Column("Failures", Style.COUNT), Column("Components", Style.COUNT)
        return (*sizes, *(Column(name, style) for name in _WU_MODELS))

    caption = (
        "The source does not give its components' lives. Here each run draws Weibull shapes from 0.5 to 4 "
        "and scales from 12 to 60. A mean leaves out the runs in which that model's fit was degenerate."
    )
    title = f"Minus the log-likelihood: the mean of {wording.counted(runs, 'run')}"
    tables = (
        Table("likelihood", title, columns(Style.FIXED), tuple(depths), caption),
        Table("deviations", "Its standard deviation", columns(Style.FIXED), tuple(deviations)),
        Table("wins", "How often each model ranks first by AICc", columns(Style.PERCENT), tuple(wins)),
    )
    return _section(tables, references.WU, comparisons=values)


PAPERS: Mapping[str, Callable[..., Section]] = {
    "ehsani": ehsani,
    "ehsani-bootstrap": ehsani_bootstrap,
    "colosimo": colosimo,
    "wu": wu,
}
USUAL_RUNS = {"ehsani": 1000, "ehsani-bootstrap": 1000, "colosimo": 10_000, "wu": 30}
"""As in the papers."""


@dataclass(frozen=True)
class _TestLot:
    scenario: Scenario
    size: int
    seed: tuple[int, int]

    def p_values(self) -> list[float]:
        """A fleet too small for the test counts as not rejected."""
        truth, random = self.scenario.truth, np.random.default_rng(self.seed)
        assert isinstance(truth, Process)
        fleets = (
            fleet for fleet, _ in truth.draw_many(self.scenario.windows.fleet, self.size, random) if fleet
        )
        found = (minimal_repair_tests(fleet)["minimal_repair_binomial"].p_value for fleet in fleets)
        return [1.0 if p_value is None else p_value for p_value in found]


def _section(tables: Sequence[Table], reference: str, **values: object) -> Section:
    return Section("study", "Study", tables=tuple(tables), references=(reference,), values=values)


def _errors_table(title: str, errors: Mapping[tuple[int, str], Coverage]) -> Table:
    columns = (
        Column("Failures", Style.COUNT),
        Column("Parameter", Style.TEXT),
        *map(Column, ("Covered", "Left error", "Right error")),
        Column("Runs", Style.COUNT),
        Column("Verdict", Style.TEXT),
    )
    rows = tuple(
        (*case, it.covered, it.left, it.right, it.runs, ", ".join(it.verdicts)) for case, it in errors.items()
    )
    return Table("errors", title, columns, rows)


def _errors_chart(number: int, name: str, errors: Mapping[tuple[int, str], Coverage]) -> Chart:
    own = [(failures, it.left, it.right) for (failures, parameter), it in errors.items() if parameter == name]
    sizes, left, right = np.array(own, float).reshape(-1, 3).T
    sides = {"Left": left, "Right": right, "Total": left + right}
    return Chart(
        f"figure-{number}",
        f"Errors for {name}",
        "Failures",
        "Limits that miss (%)",
        tuple(
            Series(mark, label * (mark is Mark.LINE), sizes, 100 * shares, colour=colour)
            for colour, (label, shares) in enumerate(sides.items())
            for mark in (Mark.LINE, Mark.POINTS)
        ),
        f"The paper's figure {number}: how often the 95% Wald limits miss. A left error is an interval "
        "wholly above the true value.",
        (Guide("Nominal, each side", y=2.5), Guide("Nominal, total", y=5.0)),
    )


def _coverage_values(errors: Mapping[tuple[int, str], Coverage]) -> list[dict[str, object]]:
    return [
        {"failures": failures, "parameter": name, "covered": coverage.covered, **asdict(coverage)}
        for (failures, name), coverage in errors.items()
    ]


def _verdicts_table(
    key: str,
    title: str,
    heading: str,
    part: int,
    errors: Mapping[tuple[int, str], Coverage],
    published: Mapping[Any, tuple[int, int, int]],
) -> Table:
    counts = Counter((case[part], verdict) for case, it in errors.items() for verdict in it.verdicts)

    def cells(group: int | str) -> Iterator[Cell]:
        yield str(group)
        for verdict, theirs in zip(_VERDICTS, published[group], strict=True):
            yield from (counts[group, verdict], theirs)

    columns = (
        Column(heading, Style.TEXT),
        *(Column(name, Style.COUNT) for verdict in _VERDICTS for name in (verdict.capitalize(), "Paper")),
    )
    rows = tuple(tuple(cells(group)) for group in published)
    return Table(key, f"{title}: how many of the Wald intervals are of each kind", columns, rows)
