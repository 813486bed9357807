"""Sort the rows into those that count, those left out, and those with a cell that cannot be read."""

from collections.abc import Collection, Iterator
from dataclasses import dataclass, replace
from itertools import chain

import numpy as np

from core.importing.draft import CHOSEN
from core.importing.fields import Fields, costless
from core.importing.jobs import repeats
from core.importing.jobs.dates import placeholders
from core.importing.jobs.stops import with_stops
from core.importing.layouts.ages import says_retired
from core.importing.layouts.ledger import Ledger
from core.importing.layouts.records import Records
from core.importing.meanings.broken_cells import broken_rows
from core.importing.meanings.codes import has_only_stops, shown
from core.importing.profile import profile_of
from core.importing.proposal import Proposal
from core.importing.questions import Answer, ImportQuestion, Unsettled
from core.importing.recipe import COUNT_LAYOUTS, PERIOD_LAYOUTS, Role, is_dated, is_wide
from core.importing.spelling import vocabulary
from core.importing.spelling.dates import is_date, read_dates, read_times_of_day
from core.importing.spelling.numbers import is_number
from core.importing.spelling.texts import code_key
from core.importing.structure import Structure
from core.importing.table import SourceColumn
from core.runtime import wording
from core.runtime.arrays import Flags, Integers
from core.runtime.progress import checkpoint

_MOST_REASONS = 200
_ORDER_NAMES = {"dmy": " with the day first", "mdy": " with the month first", "ymd": " with the year first"}


@dataclass(frozen=True, eq=False)
class Fault:
    """Cells of one column that cannot be used."""

    header: str
    rows: Flags
    problem: str
    vital: bool = True
    """Whether the row is useless without the cell."""

    def describe(self, fields: Fields, row: int) -> str:
        cell = fields.table.columns[self.header][row]
        header = fields.origins[row] if fields.origins else self.header
        return f"{shown(cell)} in “{header}” {self.problem}" if cell else f"“{header}” is empty"


def faults_in(proposal: Proposal) -> Iterator[Fault]:
    fields, recipe = proposal.fields, proposal.recipe
    costs: list[Role] = ["cost", "added-cost"]
    needed: list[Role] = ["time", "start", "event-cost", "count", "entry", *costs]
    needed += ["end"] if fields.has("time") else []
    needed = [role for role in needed if role != "start" or recipe.layout != "spells"]
    needed += ["meter", "downtime"] if recipe.clock == "meter" else ["downtime"]
    spare = costs if recipe.downtime == "remove" and recipe.clock != "meter" else [*costs, "downtime"]
    for header in chain.from_iterable(map(fields.headers, needed)):
        checkpoint()
        role, numbers = fields.roles[header], fields.numbers_under(header)
        wrong = (
            numbers.unreadable
            if role in ("count", "entry", "end", *costs, "downtime") or (role == "meter" and proposal.meters)
            else np.isnan(numbers.values)
        )
        problem = f"is not a number{f' of {numbers.unit}' if numbers.unit else ''}"
        if role in ("time", "start") and recipe.layout in PERIOD_LAYOUTS:
            problem = "is not a month or another period"
        if role == "count":
            wrong, problem = (
                wrong | (numbers.values < 0) | (numbers.values % 1 > 0),
                "is not a whole number of events",
            )
        yield Fault(header, wrong, problem, role not in spare)
    dated: list[Role] = (
        ["date", "started", "restored"] if recipe.downtime == "remove" else ["date", "started"]
    )
    dated += ["start"] if recipe.layout == "spells" else ["end"] if fields.has("date") else []
    for role in filter(fields.has, dated):
        unreadable = read_dates(fields.column(role), fields.date_order or "dmy").unreadable
        yield Fault(
            fields.header(role), unreadable, f"is not a date{_ORDER_NAMES.get(fields.date_order or '', '')}"
        )
    for header in fields.headers("system") + fields.headers("date") + fields.headers("count"):
        # A date that was looked up and not found is one that does not exist.
        absent = fields.table.columns[header].holds("#N/A") & (fields.roles[header] == "date")
        yield Fault(header, broken_rows(fields.table.columns[header]) & ~absent, "is a formula with no value")
    if fields.has("time-of-day"):
        yield Fault(
            fields.header("time-of-day"),
            read_times_of_day(fields.column("time-of-day"))[1],
            "is not a time of day",
            vital=proposal.role_reasons[fields.header("time-of-day")] == CHOSEN,
        )
    if fields.has("retired"):
        known = fields.column("retired").where(
            lambda text: (
                says_retired(text) or vocabulary.is_missing(text) or vocabulary.truth(code_key(text)) is False
            )
        )
        known |= ~read_dates(fields.column("retired"), fields.date_order or "dmy").unreadable
        yield Fault(fields.header("retired"), ~known, "is not yes, no or a date")
    yield from _overflow(fields)


def screen(proposal: Proposal, odd: Collection[str] = ()) -> Records:
    """`odd` names the systems to leave out, since their records contradict themselves."""
    fields, recipe = proposal.fields, proposal.recipe
    ledger, meanings = Ledger(fields.table), _meanings(proposal)
    ledger.join(repeats.superseded(fields), "an order that a later export has too")
    _screen_undone(proposal, meanings, ledger)
    _screen_names(proposal, ledger)
    names, system = _systems(proposal, ledger)
    if odd:
        ledger.leave_out(
            np.array([name in odd for name in names])[system], "an asset whose records contradict themselves"
        )
    valid = ledger.kept.copy()

    _screen_codes(proposal, meanings, ledger)
    sums_gaps = (recipe.layout or "").startswith("gap")
    if sums_gaps and not is_wide(recipe.layout):
        # A spreadsheet has no gap for each system's first failure, which starts the clock.
        first = np.zeros(fields.size, bool)
        first[np.unique(system, return_index=True)[1]] = True
        opening = first & fields.column("time").where(vocabulary.is_missing)
        if np.array_equal(opening[valid], first[valid]):
            ledger.leave_out(opening, "no time since an earlier event")
            valid &= ~opening
    if fields.has("end") and fields.has("time"):
        ledger.set_aside(fields.column("time").where(vocabulary.is_missing))
    timed = valid if sums_gaps and not fields.has("end") else ledger.kept
    for fault in faults_in(proposal):
        role = fields.roles[fault.header]
        wrong = fault.rows & (timed if role == "time" else valid if role == "end" else ledger.kept)
        if wrong.any():
            _meet(fault, wrong, proposal, ledger)
    if is_dated(recipe.layout):
        when = fields.seconds("date")
        if fields.origins:
            ledger.set_aside(np.isnan(when))
        ledger.leave_out(np.isnan(when), "no date")
        ledger.leave_out(stand_ins := placeholders(when), "a placeholder for a date")
        valid &= ~stand_ins
    if fields.has("count"):
        ledger.leave_out(
            (fields.numbers("count").values == 0) & meanings.where(("failure", "pm").__contains__),
            "a count of 0",
        )
    if not ledger.kept.any():
        ledger.refuse_all()
    records = Records(
        fields, recipe, ledger, proposal.assets, names, system, meanings, valid, proposal.meters
    )
    if recipe.layout == "ages":
        records = _with_windows(_with_visits(records))
    is_log = not (proposal.exact or is_wide(recipe.layout) or sums_gaps or fields.has("start"))
    if not is_log or recipe.layout in COUNT_LAYOUTS:
        return records
    is_chosen = proposal.is_final or any(
        proposal.role_reasons[name] == CHOSEN for name in fields.headers("order")
    )
    return with_stops(repeats.join_jobs(records, is_chosen=is_chosen))


def _screen_codes(proposal: Proposal, meanings: SourceColumn, ledger: Ledger) -> None:
    fields = proposal.fields
    ledger.join(meanings.holds("up"), "the end of a stop")
    for code in [code for code in proposal.codes if code.meaning == "ignore"][:_MOST_REASONS]:
        rows = fields.codes.holds(code_key(code.value)) & ~fields.is_preventive
        ledger.leave_out(rows, f"the code {shown(code.value)}" if code.value else "no code")
    ledger.leave_out(meanings.holds("ignore"), "another code")


def _screen_undone(proposal: Proposal, meanings: SourceColumn, ledger: Ledger) -> None:
    fields = proposal.fields
    if fields.has("cancelled"):
        marked = fields.column("cancelled").where(
            lambda text: (
                vocabulary.truth(code_key(text))
                or is_date(text)
                or vocabulary.status_kind(text) == "cancelled"
            )
        )
        ledger.leave_out(marked, f"a mark in “{fields.header('cancelled')}”")
    if fields.has("event") and not fields.has("status"):
        _screen_unfinished(proposal, meanings, ledger)
    doubted = [status for status in proposal.statuses if status.failures_only or not status.counts]
    if not doubted:
        return
    statuses = fields.column("status").mapped(code_key)
    # A file of preventive work that has no statuses holds only work done.
    stated = ~(fields.is_preventive & statuses.blank)
    for status in doubted[:_MOST_REASONS]:
        rows = statuses.holds(code_key(status.value)) & stated
        if status.counts:
            ledger.leave_out(
                rows & meanings.holds("pm"), f"preventive work that is still {shown(status.value)}"
            )
        else:
            ledger.leave_out(rows, f"the status {shown(status.value)}" if status.value else "no status")
    dropped = {code_key(status.value) for status in doubted[_MOST_REASONS:] if not status.counts}
    ledger.leave_out(statuses.where(dropped.__contains__), "another status")


def _screen_unfinished(proposal: Proposal, meanings: SourceColumn, ledger: Ledger) -> None:
    """With no status, preventive work that lacks the date of completion that most has is still open."""
    fields = proposal.fields
    closing = fields.headers("completed") + fields.headers("restored")
    header = next((name for name in closing if "completed" in vocabulary.header_topics(name)), None)
    if not header or fields.table.parts:
        return
    unfinished = proposal.table.columns[header].blank[fields.table.places]
    preventive = meanings.holds("pm")
    if 0 < np.count_nonzero(unfinished & preventive) <= preventive.sum() / 2:
        ledger.leave_out(unfinished & preventive, f"preventive work that has no “{header}”")


def _with_visits(records: Records) -> Records:
    """A 0 before a later row of its system is a visit that found no failure, if systems have several."""
    fields, ends = records.fields, records.means("end")
    if not fields.has("event") or not (ends := ends & ~fields.coded_ends & ~fields.marked_ends).any():
        return records
    age = fields.numbers("time").values
    visits = ends & (age < records.most(age, records.valid)[records.system])
    if not visits.any() or not (has_only_stops(fields) or np.unique(records.system[visits]).size > 1):
        return records
    if any(fields.varies_within_systems(fields.table.columns[name]) for name in fields.conditions):
        return replace(
            records, meanings=records.meanings.replaced(visits, SourceColumn.filled("change", fields.size))
        )
    records.ledger.leave_out(visits, "a visit that found no failure")
    return records


def _with_windows(records: Records) -> Records:
    """Starts and ends that alternate are windows of observation, between which the records pause."""
    opens, closes = records.means("entry"), records.means("end")
    age = records.fields.numbers("time").values
    resumes = opens & (age > records.least(age, opens)[records.system])
    pauses = closes & (age < records.most(age, closes)[records.system])
    if not resumes.any() or sorted(records.system[resumes]) != sorted(records.system[pauses]):
        return records
    records.ledger.note(
        "assumed-windows", "Between an end and its asset's next start, the records were taken to pause."
    )
    size = records.fields.size
    meanings = records.meanings.replaced(resumes, SourceColumn.filled("resume", size))
    return replace(records, meanings=meanings.replaced(pauses, SourceColumn.filled("pause", size)))


def _meet(fault: Fault, wrong: Flags, proposal: Proposal, ledger: Ledger) -> None:
    row, others = int(wrong.argmax()), int(wrong.sum()) - 1
    text = f"In row {ledger.rows[row]}, {fault.describe(proposal.fields, row)}."
    text += f" The same column fails in {wording.counted(others, 'more row')}." if others else ""
    if not fault.vital:
        ledger.note("unreadable", f"{text} Such cells count as missing.")
    elif proposal.recipe.skip_unreadable:
        ledger.leave_out(wrong, f"an unreadable “{fault.header}”")
    else:
        option = "Correct the file, or leave such rows out with --skip-unreadable."
        raise Unsettled(
            ImportQuestion(
                "skip_unreadable", text, option, (Answer("Leave such rows out", {"skip_unreadable": True}),)
            )
        )


def _overflow(fields: Fields) -> Iterator[Fault]:
    """A number beyond the last header, on a few rows, is what a stray separator leaves."""
    table, grid = fields.table, fields.table.grid
    if table.parts or table.labels or table.date_parts:
        return
    if not 0 < table.header_row <= len(grid.widths) or grid.widths[table.header_row - 1] >= len(grid.columns):
        return
    named = [header for header in table.headers if header not in table.unnamed]
    if named and table.headers[-1] != named[-1] and fields.roles[named[-1]] not in ("attribute", "ignore"):
        header = table.headers[table.headers.index(named[-1]) + 1]
        column = table.columns[header]
        shifted = column.where(is_number) if profile_of(table.columns[named[-1]]).numbers else ~column.blank
        yield Fault(
            header, shifted, f"lies beyond the last header: a stray “{grid.separator}” has shifted the row"
        )


def _screen_names(proposal: Proposal, ledger: Ledger) -> None:
    fields, recipe = proposal.fields, proposal.recipe
    if fields.fill_down and not recipe.blank_system:
        ledger.note(
            "assumed-blank-system",
            "Each asset is named only once, so rows with no name belong to the one above.",
        )
    if fields.respelt:
        pairs = wording.listed((f"{other} as {usual}" for other, usual in fields.respelt.items()), most=3)
        ledger.note(
            "same-name", f"Names that differ only in case or spacing were read as one asset: {pairs}."
        )
    nameless = fields.systems.blank
    if not nameless.any():
        return
    timed: Role = "date" if fields.has("date") else "time"
    ledger.leave_out(nameless & fields.column(timed).blank, "no asset and no time")
    if timed == "time" and not recipe.blank_system and (nameless & ledger.kept).any():
        text = (
            f"In row {ledger.rows[(nameless & ledger.kept).argmax()]}, “{fields.header('system')}” is empty."
        )
        option = "Give --blank-system above if such rows belong to the asset above, or --blank-system skip."
        answers = (
            Answer("Such rows belong to the asset above", {"blank_system": "above"}),
            Answer("Leave such rows out", {"blank_system": "skip"}),
        )
        raise Unsettled(ImportQuestion("blank_system", text, option, answers))
    ledger.leave_out(nameless, "no asset")


def _systems(proposal: Proposal, ledger: Ledger) -> tuple[list[str], Integers]:
    written, assets = proposal.fields.systems, proposal.assets
    names = list(assets.names) if assets else []
    if assets and not proposal.fields.has("system") and len(names) == 1:
        return names, written.codes
    position = assets.positions(written) if assets else np.full(written.texts.size, -1)
    unlisted = (position < 0) & (np.bincount(written.codes[ledger.kept], minlength=position.size) > 0)
    if assets and unlisted.any():
        kept = proposal.recipe.unlisted == "keep"
        outcome = "Their records were kept." if kept else "Their records were left out."
        ledger.note("unlisted", f"The asset list lacks {wording.listed(written.texts[unlisted])}. {outcome}")
        if not kept:
            ledger.leave_out(unlisted[written.codes], "an asset that is not in the asset list")
            return names, position[written.codes]
    position[unlisted] = len(names) + np.arange(np.count_nonzero(unlisted))
    return [*names, *written.texts[unlisted]], position[written.codes]


def _meanings(proposal: Proposal) -> SourceColumn:
    fields = proposal.fields
    if proposal.recipe.layout in COUNT_LAYOUTS:
        return SourceColumn(np.array(["count"], dtype=object), np.zeros(fields.size, np.intp))
    if fields.has("event"):
        known: dict[str, str] = {code_key(code.value): code.meaning or "ignore" for code in proposal.codes}
        # An unfolded table has no codes of its own: its cells already name their meanings.
        meanings = fields.codes.mapped(lambda key: known.get(key, key))
    else:
        meanings = fields.modes_as_codes
    ends = fields.marked_ends & ~meanings.holds("retired")
    if fields.has("count") and fields.has("time") and not fields.has("event"):
        # No failure by this age, and nothing later: the system was seen running.
        in_order = proposal.recipe.layout == "gaps"
        ends |= (fields.numbers("count").values == 0) & Structure.of(fields, in_file_order=in_order).is_last
    if fields.has("event-cost"):
        ends = ends | costless(fields.numbers("event-cost").values)
    size = meanings.texts.size
    codes = np.where(fields.is_preventive, size + 1, np.where(ends, size, meanings.codes))
    return SourceColumn(np.append(meanings.texts, ["end", "pm"]), codes)
