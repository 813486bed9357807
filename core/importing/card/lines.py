"""The lines of the card: what each is read from, why, and which questions belong to it."""

from collections.abc import Iterator, Mapping
from dataclasses import dataclass, replace
from typing import cast

from core.importing.card import outcomes
from core.importing.card.reading import Reading, has_period
from core.importing.proposal import Proposal
from core.importing.questions import Answer, ImportQuestion
from core.importing.recipe import (
    COUNT_LAYOUTS,
    LAYOUTS,
    Layout,
    Role,
    is_dated,
    is_wide,
    roles_for,
)
from core.importing.spelling.vocabulary import unit_in_header
from core.runtime import wording

SETTINGS: Mapping[str, Mapping[str, str]] = {
    "layout": cast(Mapping[str, str], LAYOUTS),
    "stops": {"join": "one stop", "apart": "kept apart"},
    "downtime_unit": {unit: unit for unit in ("seconds", "minutes", "hours", "days")},
    "cost_kind": {"repairs": "repairs", "lost-output": "lost output"},
    "unit": {unit: unit for unit in ("hours", "days", "weeks", "months", "years", "km", "miles", "cycles")},
    "windows": {"auto": "While the log was kept", "common": "Everything", "own": "Each asset's own records"},
}
"""For the fields of the recipe that the card offers: each value, and what it is called."""


@dataclass(frozen=True)
class Slot:
    """One thing that can be chosen on a line."""

    key: str
    """A role, or a field of the recipe."""
    value: str = ""
    """A header, or the field's value. Empty for none."""
    lead: str = ""
    """The words before it, such as "named by"."""
    none: str = ""
    """What having no value is called. Empty where one is needed."""
    is_role: bool = True
    in_list: bool = False
    """Whether the column is one of the asset list's."""
    is_typed: bool = False
    is_rare: bool = False
    """Worth showing only if it has a value, or a column that suits it."""

    @property
    def text(self) -> str:
        if self.is_role:
            return f"“{self.value}”{' in the asset list' * (self.in_list and not self.lead)}"
        return SETTINGS.get(self.key, {}).get(self.value, self.value)


@dataclass(frozen=True)
class CardLine:
    key: str
    title: str
    slots: tuple[Slot, ...] = ()
    gives: str = ""
    reason: str = ""
    fixed: str = ""
    """What it is read as, where that is not chosen on the card."""
    questions: tuple[ImportQuestion, ...] = ()

    @property
    def read_as(self) -> str:
        """Empty if the file has nothing for this line."""
        words = [self.fixed] if self.fixed else []
        for place, slot in enumerate(self.slots):
            if slot.value:
                words.append(f"{slot.lead} {slot.text}".strip())
            elif not place and slot.key in ("system", "event") and not slot.in_list:
                words.append(slot.none)
        return ", ".join(words)


def lines_of(reading: Reading) -> tuple[CardLine, ...]:
    """Quick, as nothing is ranked or read again."""
    lines = {line.key: line for line in _CardWriter(reading).lines()}
    usual = set(lines)
    for question in reading.questions:
        key = _home(question, lines)
        line = lines.get(key) or CardLine(key, _OTHER_TITLES.get(key, "Question"))
        lines[key] = replace(line, questions=(*line.questions, _answerable(question, reading.proposal)))
    return tuple(sorted(lines.values(), key=lambda line: line.key in usual))


def holder(roles: Mapping[str, Role], *wanted: Role) -> str:
    """The header that has the first of these roles that any has."""
    return next((header for role in wanted for header, its in roles.items() if its == role), "")


_HOMES = {
    "assets": ("blank_system", "parent-system", "location"),
    "asset-list": ("assets", "asset_sheet", "asset_roles", "unlisted"),
    "time": ("date", "time", "date_order", "swapped_dates", "time-of-day", "second-date"),
    "failures": ("codes", "rest", "only_named_codes", "stops", "event", "count"),
    "statuses": ("statuses", "cancelled"),
    "downtime": ("downtime", "restored", "completed", "downtime-unit"),
    "cost": ("added-cost",),
    "records": ("since", "until", "windows", "unobserved", "end"),
}
"""The fields and roles that a line answers for, besides those of its slots."""
_OTHER_TITLES = {
    "roles": "Columns",
    "layout": "Layout",
    "sheet": "Sheet",
    "header_row": "Header",
    "encoding": "Alphabet",
    "decimal": "Numbers",
    "skip_unreadable": "Odd cells",
}


def _home(question: ImportQuestion, lines: Mapping[str, CardLine]) -> str:
    topics: list[str] = [question.role or question.about]
    if topics == ["roles"]:
        topics = [role for answer in question.answers for role in answer.changes.get("roles", {}).values()]
    for topic in topics:
        for key, line in lines.items():
            if topic in _HOMES.get(key, ()) or any(slot.key == topic for slot in line.slots):
                return key
    return question.about


def _answerable(question: ImportQuestion, proposal: Proposal) -> ImportQuestion:
    """A guess that is only doubted can be confirmed with one click."""
    if question.answers or not question.role or not (header := holder(proposal.recipe.roles, question.role)):
        return question
    return replace(question, answers=(Answer(f"It is “{header}”", {"roles": {header: question.role}}),))


class _CardWriter:
    def __init__(self, reading: Reading) -> None:
        self._reading, self._proposal = reading, reading.proposal
        self._recipe, self._roles = reading.proposal.recipe, reading.proposal.recipe.roles
        self._layout: Layout = self._recipe.layout or "ages"

    def lines(self) -> Iterator[CardLine]:
        reading, proposal, allowed = self._reading, self._proposal, roles_for(self._layout)
        if len(proposal.source.sheets) > 1 or proposal.table.parts:
            yield self._sheet()
        if self._layout != "dates":
            yield CardLine("layout", "Layout", (self._setting("layout"),), reason=self._why("layout"))
        yield self._assets()
        if proposal.assets or (has_period(self._layout) and self._layout != "spells"):
            yield self._asset_list()
        if "class" in allowed:
            kind = self._of_asset("class", none="None")
            yield self._line("class", "Kind of asset", [kind], outcomes.kinds(self._proposal, kind.value))
        yield self._time()
        yield self._failures()
        if proposal.statuses:
            slots = [self._role("status", none="None")]
            yield self._line("statuses", "Status", slots, outcomes.statuses(proposal))
        if "downtime" in allowed:
            yield self._downtime()
            yield self._cost()
            slots = [self._role("part", none="None"), self._role("description", "learnt from", "no text")]
            if slots[0].value:
                slots[1] = replace(slots[1], lead="described in")
            yield self._line("parts", "Parts", slots, outcomes.parts(reading, slots[0].value))
        yield replace(self._records(), gives=outcomes.rows(reading))

    def _line(self, key: str, title: str, slots: list[Slot], gives: str, fixed: str = "") -> CardLine:
        reasons = dict.fromkeys(self._reason_for(slot) for slot in slots if slot.value)
        return CardLine(key, title, tuple(slots), gives, " ".join(filter(None, reasons)), fixed)

    def _reason_for(self, slot: Slot) -> str:
        if slot.in_list and self._proposal.assets:
            return self._proposal.assets.reasons.get(slot.value, "")
        return self._proposal.role_reasons.get(slot.value, "") if slot.is_role else self._why(slot.key)

    def _why(self, field: str) -> str:
        return self._proposal.reasons.get(field, "")

    def _role(self, role: Role, lead: str = "", none: str = "") -> Slot:
        return Slot(role, holder(self._roles, role), lead, none)

    def _of_asset(self, role: Role, lead: str = "", none: str = "") -> Slot:
        listed = holder(self._proposal.assets.roles, role) if self._proposal.assets else ""
        return Slot(role, listed, lead, none, in_list=True) if listed else self._role(role, lead, none)

    def _setting(self, field: str, lead: str = "", none: str = "") -> Slot:
        value = getattr(self._reading.given, field) or getattr(self._recipe, field) or ""
        text = f"{value:.12g}" if isinstance(value, float) else value
        return Slot(field, text, lead, none, is_role=False, is_typed=field not in SETTINGS)

    def _sheet(self) -> CardLine:
        table, several = self._proposal.table, len(self._proposal.source.sheets) > 1
        return CardLine(
            "sheet",
            "Sheet" if several else "Files",
            (Slot("sheet", table.grid.sheet, is_role=False),) * several,
            f"Joined: {wording.listed((part.name for part in table.parts), 4)}" if table.parts else "",
            self._why("sheet") * several,
            "" if several else wording.counted(len(table.parts), "file"),
        )

    def _assets(self) -> CardLine:
        allowed, gives = roles_for(self._layout), outcomes.assets(self._reading)
        if "system" not in allowed:
            return CardLine("assets", "Assets", gives=gives, fixed="One in each column")
        slots = [self._role("system", none="One in each row" if is_wide(self._layout) else "All one asset")]
        if slots[0].value:
            slots.append(self._of_asset("label", "named by", "nothing"))
            slots += [replace(self._role("site", "within", "one site"), is_rare=True)] * ("site" in allowed)
        return self._line("assets", "Assets", slots, gives)

    def _asset_list(self) -> CardLine:
        if not (assets := self._proposal.assets):
            reason = "Assets that never failed are unknown, so rates may be too high."
            return CardLine("asset-list", "Asset list", reason=reason)
        slots = [
            Slot("system", holder(assets.roles, "system"), "matched by", in_list=True),
            Slot("started", holder(assets.roles, "started"), "new on", "no date", in_list=True),
        ]
        listed = wording.counted(assets.table.rows.size, "row")
        return self._line("asset-list", "Asset list", slots, f"{listed} in {assets.name}")

    def _time(self) -> CardLine:
        layout, gives = self._layout, outcomes.span(self._reading)
        role: Role = "date" if has_period(layout) else "time"
        title = "Date" if role == "date" else "Time between" if layout.startswith("gap") else "Age"
        unit = [self._setting("unit", "in", "no stated unit")] * (role == "time")
        if layout == "count-rows":
            return self._line("time", title, [], gives, "In the headers")
        if is_wide(layout) and layout != "count-columns":
            return self._line("time", title, unit, gives, self._columns_of(role))
        if layout in ("stretches", "spells", "counts"):
            start = self._role("start", "from", "the row before" * (layout == "counts"))
            return self._line("time", title, [start, self._role(role, "to"), *unit], gives)
        return self._line("time", title, [self._role(role), *unit], gives)

    def _columns_of(self, role: Role) -> str:
        headers = [f"“{header}”" for header, its in self._roles.items() if its == role]
        return f"{headers[0]} to {headers[-1]}" if len(headers) > 2 else wording.listed(headers) or "None"

    def _failures(self) -> CardLine:
        layout, gives = self._layout, outcomes.failures(self._reading)
        if is_wide(layout):
            fixed = f"Counted in {self._columns_of('count')}" if layout in COUNT_LAYOUTS else "Every entry"
            return CardLine("failures", "Failures", gives=gives, fixed=fixed)
        if layout in COUNT_LAYOUTS:
            kinds = [replace(self._role("event", "by", "no code"), is_rare=True)] * (layout != "counts")
            return self._line("failures", "Failures", [self._role("count", "counted in"), *kinds], gives)
        is_priced = bool(holder(self._roles, "event-cost"))
        slots = [
            self._role("event", none="Every row with a cost" if is_priced else "Every row"),
            replace(self._role("count", "counted in", "one each"), is_rare=True),
            replace(self._setting("stops", "overlaps:", "automatic"), is_rare=not self._has_stops()),
        ]
        line = self._line("failures", "Failures", slots, gives)
        if slots[0].value or not (why := self._why("codes")):
            return line
        # The rest of it names other columns, which the slot lists.
        return replace(line, reason=why.partition(" If “")[0])

    def _has_stops(self) -> bool:
        """Rows that last, and that no order numbers keep apart."""
        is_closed = any(code.meaning == "up" for code in self._proposal.codes)
        lasts = self._layout == "dates" and holder(self._roles, "downtime", "restored")
        return bool(is_closed or lasts) and not holder(self._roles, "order")

    def _downtime(self) -> CardLine:
        header = holder(self._roles, "downtime", "restored")
        is_date = self._roles.get(header) == "restored"
        slots = [Slot("downtime", header, "until" * is_date, "None")]
        if header and not is_date:
            unit = self._setting("downtime_unit", "in", "its own unit")
            stated = "" if holder(self._roles, "downtime-unit") else unit_in_header(header)
            slots.append(replace(unit, value=unit.value or stated * (stated in SETTINGS["downtime_unit"])))
        if not header and (closed := holder(self._roles, "completed")):
            reason = f"“{closed}” was taken for when orders were closed, which is no downtime."
            return CardLine("downtime", "Downtime", tuple(slots), reason=reason)
        return self._line("downtime", "Downtime", slots, outcomes.downtime(self._reading) * bool(header))

    def _cost(self) -> CardLine:
        header = holder(self._roles, "cost", "event-cost")
        slots = [Slot("cost", header, none="None")]
        slots += [
            Slot("added-cost", it, "plus", "nothing") for it in self._proposal.fields.headers("added-cost")
        ]
        if header:
            kind = self._setting("cost_kind", "of")
            slots.append(replace(kind, value=kind.value or "repairs"))
        return self._line("cost", "Cost", slots, outcomes.cost(self._reading) * bool(header))

    def _records(self) -> CardLine:
        outcome = self._reading.outcome
        if not has_period(self._layout):
            end = replace(self._setting("end_age", "to age", "their own ends"))
            is_open = self._layout not in COUNT_LAYOUTS
            return CardLine("records", "Records", (end,) * is_open, reason=outcomes.exposure(self._reading))
        period = outcome.windows.period if outcome and outcome.windows else None
        slots = [self._setting("windows")] * is_dated(self._layout)
        slots.append(self._setting("since", "from", period.first if period else "the first"))
        slots.append(self._setting("until", "to", period.last if period else "the last"))
        reason = f"{wording.capital(period.phrase)}." if period and period.phrase else ""
        return CardLine("records", "Records", tuple(slots), reason=reason)
