"""The models ranked on each system alone, in the manner of Wu's tables 5 and 6."""

from collections.abc import Iterator
from dataclasses import replace

from core.estimation import references
from core.estimation.assessment.choice import ModelChoice, sample_of, shared_options
from core.estimation.inference.each_system import (
    CRITERIA,
    FEWEST_FAILURES,
    MOST_SYSTEMS,
    SystemRanking,
    SystemRankings,
    rank_each_system,
)
from core.estimation.inference.ranking import INDISTINGUISHABLE
from core.estimation.investigation import Investigation
from core.estimation.models import registry
from core.runtime import wording
from core.runtime.errors import InputError
from core.runtime.notes import Note
from core.sections.blocks import Cell, Column, Finding, Section, Style, Table

_TITLES = dict(zip(CRITERIA, ("AICc", "AIC", "BIC", "Likelihood"), strict=True))
_SYSTEM = (Column("System", Style.TEXT), Column("Failures", Style.COUNT))


def with_each_system(section: Section, investigation: Investigation, choice: ModelChoice) -> Section:
    """The fleet's section, and after it that of its systems."""
    sample, options = sample_of(investigation, choice), shared_options(choice)
    try:
        found = investigation.remembered((sample, options, "each"), lambda: rank_each_system(sample, options))
    except InputError as refusal:
        return replace(section, notes=(Note("each-system", str(refusal)), *section.notes))
    own = each_system_section(found)
    return replace(
        section,
        findings=(*section.findings, *own.findings),
        tables=(*section.tables, *own.tables),
        notes=(*section.notes, *own.notes),
        references=tuple(dict.fromkeys((*section.references, *own.references))),
        values={**section.values, "each_system": own.values},
    )


def each_system_section(found: SystemRankings) -> Section:
    return Section(
        "models",
        "Each system alone",
        (_finding(found),),
        tables=(_tally_table(found), _winners_table(found), _likelihood_table(found)),
        notes=tuple(_notes(found)),
        references=(references.WU,),
        values={
            "systems": [
                {
                    "system": each.system,
                    "failures": each.failures,
                    "best": {criterion: each.winner(criterion) for criterion in CRITERIA},
                    "models": [
                        {"model": name, "log_likelihood": -score["minus_log_likelihood"], **score}
                        for name, score in each.scores.items()
                    ],
                }
                for each in found.systems
            ],
            "tally": {criterion: dict(found.tally(criterion).most_common()) for criterion in CRITERIA},
        },
    )


def _finding(found: SystemRankings) -> Finding:
    tally, count = found.tally("aicc").most_common(), len(found.systems)
    leaders = [registry.family(name).title for name, wins in tally if wins == tally[0][1]]
    clear = sum(_lead(each) >= INDISTINGUISHABLE for each in found.systems)
    return Finding(
        f"With each system fitted alone, {wording.listed(leaders, most=3)} "
        f"{'ranks' if len(leaders) == 1 else 'each rank'} first on {tally[0][1]:,} of {count:,}.",
        f"The winner is clearly ahead of the next model on {f'{clear:,}' if clear else 'none'} of them. One "
        "system's few failures favour simple models, so the fleet together may show what none does alone.",
    )


def _lead(ranking: SystemRanking) -> float:
    best, *others = (score["aicc"] for score in ranking.scores.values())
    return others[0] - best if others else 0.0


def _tally_table(found: SystemRankings) -> Table:
    tallies = [found.tally(criterion) for criterion in CRITERIA]
    columns = (
        Column("Model", Style.TEXT),
        *(Column(f"First by {title.replace('Like', 'like')}", Style.COUNT) for title in _TITLES.values()),
        *(Column(f"Mean {title}", Style.FIXED) for title in ("AICc", "AIC", "BIC", "−log L")),
    )
    rows: tuple[tuple[Cell, ...], ...] = tuple(
        (name, *(tally[name] for tally in tallies), *(found.mean(name, it) for it in CRITERIA))
        for name in sorted(found.models, key=lambda name: [-tally[name] for tally in tallies])
    )
    caption = (
        "A mean is given only for a model with a sound fit on every system. A searched memory is counted."
    )
    return Table("tally", "Systems on which each model ranks first", columns, rows, caption)


def _winners_table(found: SystemRankings) -> Table:
    columns = (
        *_SYSTEM,
        *(Column(title, Style.TEXT) for title in _TITLES.values()),
        Column("Lead", Style.FIXED),
    )
    rows: tuple[tuple[Cell, ...], ...] = tuple(
        (it.system, it.failures, *map(it.winner, CRITERIA), _lead(it)) for it in found.systems
    )
    caption = f"The lead is in AICc, over the next model. Under {INDISTINGUISHABLE:g} is no clear lead."
    return Table("winners", "The best model for each system", columns, rows, caption)


def _likelihood_table(found: SystemRankings) -> Table:
    names = found.models
    rows = tuple(
        (it.system, it.failures, *(it.scores.get(name, {}).get("minus_log_likelihood") for name in names))
        for it in found.systems
    )
    columns = (*_SYSTEM, *(Column(name, Style.FIXED) for name in names))
    caption = (
        "Lower is closer. A dash is a fit that is degenerate, or has too many parameters for the system."
    )
    return Table("each-system", "Minus the log-likelihood, by system", columns, rows, caption)


def _notes(found: SystemRankings) -> Iterator[Note]:
    if found.too_few:
        systems = wording.counted(found.too_few, "system")
        yield Note("left-out", f"Not fitted alone: {systems} with under {FEWEST_FAILURES} failures.", "tally")
    if found.beyond_the_most:
        text = (
            f"The {MOST_SYSTEMS} that fail most were fitted alone, and not {found.beyond_the_most:,} others."
        )
        yield Note("left-out", text, "tally")
    for reason in dict.fromkeys(found.refused.values()):
        names = wording.listed(name for name, own in found.refused.items() if own == reason)
        yield Note("left-out", f"Not fitted alone: {names}. {reason}", "tally")
