"""The Trends page: the overview and the calendar as one. Each keeps its own settings and result."""

from collections.abc import Callable, Iterator
from dataclasses import replace
from typing import Any

from core.analyses import calendar, overview, trends
from core.analyses.analysis import Analysis, Investigation
from core.analyses.surveys import groups_of, is_costed, is_dated, once_per_fleet
from core.analyses.trends.settings import TrendsSettings
from core.history.fleet import Fleet
from core.sections.blocks import Section
from gui.forms.derived import fields_of
from gui.forms.fields import Options
from gui.pages.analysis_page import AnalysisPage
from gui.workspace import Workspace

_PARTS: tuple[Analysis[Any], ...] = (overview.ANALYSIS, calendar.ANALYSIS)

_suits_a_calendar = once_per_fleet(calendar.ANALYSIS.suits)


def _groups(fleet: Fleet, settings: TrendsSettings) -> Options:
    return groups_of(fleet).get(settings.divide_by or "", ())


_ONE_GROUP = {
    "options": lambda fleet, settings: [(None, "Automatic"), *_groups(fleet, settings)],
    "visible": lambda fleet, settings: len(list(_groups(fleet, settings))) > 2,
}
FIELDS = fields_of(
    TrendsSettings,
    divide_by={
        "options": lambda fleet, _: [(None, "No groups"), *groups_of(fleet)],
        "visible": lambda fleet, settings: fleet.system_count > 1 or settings.divide_by is not None,
        "disabled": lambda fleet, settings: (
            ""
            if groups_of(fleet) or settings.divide_by is not None
            else "This needs a column that sorts the assets into groups, such as site or make."
        ),
    },
    first_group=_ONE_GROUP,
    second_group=_ONE_GROUP,
    cost={"visible": lambda fleet, settings: is_costed(fleet) or settings.cost},
    period={"visible": lambda fleet, settings: is_dated(fleet) or settings.period is not None},
    change={
        "placeholder": lambda fleet, _: "2024-12-31, or an age" if is_dated(fleet) else fleet.axis_label()
    },
)


class TrendsPage(AnalysisPage[TrendsSettings]):
    def __init__(self, workspace: Workspace) -> None:
        super().__init__(workspace, trends.ANALYSIS, FIELDS)
        self.keys = tuple(part.key for part in _PARTS)
        self._made: list[tuple[Section, Any]] = []
        self._joined: tuple[list[Section | None], Section] | None = None
        self._shown_for: TrendsSettings | None = None
        self._wanted = ""
        workspace.opened.connect(self._begin_again)

    @property
    def settings(self) -> TrendsSettings:
        """Where an older project gave the two their own level or rule, the overview's is shown."""
        by_age, by_date = map(self._own, _PARTS)
        keep_only = tuple(dict.fromkeys((*by_age.keep_only, *by_date.keep_only)))
        return TrendsSettings(**vars(by_date) | vars(by_age) | {"keep_only": keep_only})

    def put(self, settings: TrendsSettings) -> None:
        before, wanted = vars(self.settings), {}
        changed = {name: value for name, value in vars(settings).items() if value != before[name]}
        for part in _PARTS:
            own = self._own(part)
            wanted[part.key] = replace(own, **{name: changed[name] for name in changed.keys() & vars(own)})
        self.workspace.set_several(wanted)

    def adjusted(self, settings: TrendsSettings) -> TrendsSettings:
        before = self.settings
        if settings.divide_by != before.divide_by:
            return replace(settings, first_group=None, second_group=None)
        if settings.first_group is not None and settings.first_group == settings.second_group:
            # Picking the group that the other box holds swaps the two.
            return replace(settings, first_group=before.second_group, second_group=before.first_group)
        return settings

    def is_current(self) -> bool:
        return all(self.workspace.is_current(part.key) for part in self._parts)

    def result(self) -> Section | None:
        stored = [self.workspace.result(part.key) for part in self._parts]
        if stored[0] is None:
            return None
        if self._joined is None or list(map(id, stored)) != list(map(id, self._joined[0])):
            by_date = stored[1] if stored[1:] else None
            section = trends.joined(stored[0], by_date, self.settings)
            if by_date and by_date.values.get("change"):
                # The answer to what was just asked must not be folded away.
                answer = by_date.findings[0]
                section = replace(
                    section, findings=(answer, *(it for it in section.findings if it is not answer))
                )
            self._joined = stored, section
        return self._joined[1]

    def caution(self, section: Section) -> str:
        stored = filter(None, (self.workspace.result(part.key) for part in self._parts))
        return next(filter(None, map(self.workspace.caution, stored)), "")

    def work(self, investigation: Investigation, settings: TrendsSettings) -> Callable[[], Iterator[Section]]:
        needed = [part for part in self._parts if not self.workspace.is_current(part.key)] or self._parts
        runs = [(part, self._own(part)) for part in needed]
        made = self._made = []

        def stages() -> Iterator[Section]:
            for part, own in runs:
                for section in part.stages(investigation, own):
                    # Until the rest is there, a large fleet's curves are better than an empty page.
                    if part is overview.ANALYSIS and not section.findings:
                        yield section
                made.append((section, own))
            yield section

        return stages

    def keep(self, section: Section, settings: TrendsSettings | None) -> None:
        for own_section, own in reversed(self._made):
            self.workspace.set_result(own_section.key, own_section, own)

    def section_shown(self, section: Section) -> None:
        """What the user has just asked for comes to the front."""
        if not self.is_current():
            return
        now = self.settings
        before, self._shown_for = self._shown_for or now, now
        if (now.change, now.period) != (before.change, before.period):
            self._wanted = calendar.ANALYSIS.key
        elif (now.divide_by, now.cost) != (before.divide_by, before.cost):
            self._wanted = overview.ANALYSIS.key
        self.bring_forward(self._wanted)

    def _begin_again(self) -> None:
        self._shown_for, self._wanted = None, ""
        self.results.choose_chart("")
        self.results.choose_table("")

    def _show_stage(self, section: Section) -> None:
        if not section.findings:
            super()._show_stage(section)

    def bring_forward(self, key: str) -> None:
        """The first chart and table of one of the two, as soon as they are there."""
        self._wanted = key if key in self.keys else ""
        if not self._wanted or not self.is_current() or (own := self.workspace.result(key)) is None:
            return
        self._wanted = ""
        self.results.choose_chart(own.charts[0].key if own.charts else "")
        for table in own.tables[:1]:
            self.results.choose_table(
                trends.calendar_key(table) if key == calendar.ANALYSIS.key else table.key
            )

    @property
    def _parts(self) -> tuple[Analysis[Any], ...]:
        fleet = self.workspace.fleet
        has_both = fleet and (trends.is_asked(self._own(calendar.ANALYSIS)) or _suits_a_calendar(fleet))
        return _PARTS if has_both else _PARTS[:1]

    def _own(self, part: Analysis[Any]) -> Any:
        return self.workspace.settings(part.key, part.settings)
