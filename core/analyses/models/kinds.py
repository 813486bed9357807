"""The kinds of preventive work, in words and as a table."""

from collections.abc import Sequence

from core.estimation.overhaul.kinds import KindOfWork
from core.history.fleet import Fleet
from core.history.labels import money_heading
from core.runtime import wording
from core.sections.blocks import Column, Style, Table


def which_kinds_help(fleet: Fleet, kinds: Sequence[KindOfWork]) -> str:
    """Plain enough for the summary. Empty if none is shown to."""

    def named(some: Sequence[KindOfWork], last: str) -> str:
        return wording.listed((f"“{kind.name}”{_how_often(fleet, kind)}" for kind in some), last=last)

    if not (helping := [kind for kind in kinds if kind.helps]):
        return ""
    said = [f"{named(helping, 'and')} set{'s' * (len(helping) == 1)} the wear back."]
    if idle := [kind for kind in kinds if not (kind.helps or kind.is_thin)]:
        said.append(f"No effect can be seen of {named(idle, 'or')}.")
    said += (f"“{kind.name}” has too few jobs to judge." for kind in kinds if kind.is_thin)
    return " ".join(said)


def kinds_table(fleet: Fleet, kinds: Sequence[KindOfWork]) -> Table:
    def effect(kind: KindOfWork) -> str:
        return "Helps" if kind.helps else "Too few jobs to judge" if kind.is_thin else "None seen"

    return Table(
        "kinds-of-work",
        "Kinds of preventive work",
        (
            Column("Kind", Style.TEXT),
            Column("Jobs", Style.COUNT),
            Column(fleet.axis_label("Today's interval")),
            Column(money_heading(fleet, "Mean cost")),
            Column("Effect", Style.TEXT),
        ),
        tuple((kind.name, kind.jobs, kind.interval, kind.cost, effect(kind)) for kind in kinds),
        "Today's interval is the mean time between jobs of the kind, where most systems get them. Work may "
        "do good that the failures do not show.",
    )


def _how_often(fleet: Fleet, kind: KindOfWork) -> str:
    if kind.interval is None:
        return ""
    return f" (now about every {fleet.duration(float(f'{kind.interval:.2g}'))})"
