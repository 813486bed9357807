"""Carry out a proposal: from its table to a fleet, with every row accounted for."""

from collections.abc import Mapping
from dataclasses import dataclass, replace

import numpy as np

from core.history.building import ImpossibleHistory, build_fleet
from core.history.fleet import RECORD, Event, Fleet
from core.history.provenance import Month, Provenance, SourceRead
from core.importing import limits
from core.importing.attributes import kept_attributes
from core.importing.details import Picks, further_columns
from core.importing.fields import Fields
from core.importing.jobs.dates import placeholders
from core.importing.layouts.ages import aged_history
from core.importing.layouts.cautions import check_result, note_similar_names
from core.importing.layouts.counted import counted_history
from core.importing.layouts.dated import dated_history
from core.importing.layouts.records import History, Records
from core.importing.layouts.spells import spell_history
from core.importing.layouts.unobserved import with_declared, with_pauses
from core.importing.layouts.windows import Windows
from core.importing.proposal import Proposal
from core.importing.questions import Answer, ImportQuestion, Unsettled
from core.importing.recipe import COUNT_LAYOUTS, PERIOD_LAYOUTS, Recipe, is_dated
from core.importing.screening import faults_in, screen
from core.importing.spelling.dates import moments
from core.runtime import wording
from core.runtime.arrays import AnyArray, Flags, Integers
from core.runtime.errors import InputError
from core.runtime.progress import checkpoint

_FEW_SYSTEMS = 0.005


@dataclass(frozen=True, eq=False)
class Imported:
    fleet: Fleet
    rows_used: int
    windows: Windows | None
    """For dated work orders."""


@dataclass(frozen=True)
class Doubt:
    index: int
    """The row's position in the table."""
    header: str
    text: str


def doubtful_cells(proposal: Proposal, most: int = 5_000) -> tuple[Doubt, ...]:
    """The cells that cannot be read in their roles; `most` of each column."""
    fields, places, doubts = proposal.fields, proposal.fields.table.places, []
    for fault in faults_in(proposal):
        for row in np.flatnonzero(fault.rows)[:most].tolist():
            index, header = int(places[row]), fault.header
            header = fields.origins[row] if fields.origins else header
            doubts.append(Doubt(index, header, f"{fault.describe(fields, row)}."))
    return tuple(doubts)


def apply(proposal: Proposal) -> Imported:
    """Raises `Unsettled` at an open question, and `InputError` for an impossible history."""
    if proposal.questions:
        raise Unsettled(proposal.questions[0])
    _check_choices(proposal.recipe, proposal.fields)
    odd: dict[str, str] = {}
    while True:
        try:
            return _applied(proposal, odd)
        except ImpossibleHistory as fault:
            odd |= _odd_systems(fault, odd, proposal)


def _odd_systems(fault: ImpossibleHistory, known: Mapping[str, str], proposal: Proposal) -> dict[str, str]:
    """A few systems among many are left out with a note. More stop the import, unless the user says so."""
    found = dict.fromkeys((name for name in fault.systems if name not in known), str(fault))
    share = (len(found) + len(known)) / proposal.fields.systems.texts.size
    if not found or share >= 1:
        raise InputError(f"{fault} Correct the file, or check its reading with rocof inspect.") from fault
    if share > _FEW_SYSTEMS and not proposal.recipe.skip_unreadable:
        option = "Correct the file, or leave such assets out with --skip-unreadable."
        answer = Answer("Leave such assets out", {"skip_unreadable": True})
        raise Unsettled(ImportQuestion("skip_unreadable", str(fault), option, (answer,))) from fault
    return found


def _applied(proposal: Proposal, odd: Mapping[str, str]) -> Imported:
    records = screen(proposal, odd)
    for fault in dict.fromkeys(odd.values()):
        names = [name for name, its_fault in odd.items() if its_fault == fault]
        records.ledger.note("odd-systems", f"{fault} So the history of {wording.listed(names)} was left out.")
    checkpoint()
    if is_dated(layout := proposal.recipe.layout):
        history, windows = dated_history(records)
    else:
        read = (
            counted_history
            if layout in COUNT_LAYOUTS
            else spell_history
            if layout == "spells"
            else aged_history
        )
        history, windows = read(records), None
    history = with_declared(
        records,
        replace(history, end=np.where([name in odd for name in records.names], np.nan, history.end))
        if odd
        else history,
    )
    note_similar_names(records)
    checkpoint()
    present = _present_systems(records, history) & [name not in odd for name in records.names]
    counts = _counts(records, history)
    rows = _repeated(counts, history)
    closed, closing_age, closing_event = history.added_rows()
    system = np.append(records.system[rows], closed)
    last = _last_rows(records, history)[closed]
    columns = further_columns(records, history, Picks(rows, closed, last, counts), proposal.exact)
    attributes = kept_attributes(records, proposal.exact)
    if attributes.of_orders:
        columns[RECORD] = np.append(rows, np.full(closed.size, np.nan))
    provenance = _account(proposal, records)
    checkpoint()
    fleet = build_fleet(
        [name for name, kept in zip(records.names, present.tolist(), strict=True) if kept],
        (np.cumsum(present) - 1)[system],
        np.append(history.age[rows], closing_age),
        np.append(history.event[rows], closing_event),
        entry=history.entry[present],
        retired=history.retired[present],
        started=moments(history.started[present]),
        columns=columns,
        source_rows=records.ledger.rows[np.append(rows, last)],
        notes=(*proposal.notes, *records.ledger.notes),
        time_unit=history.unit,
        days_per_unit=history.days_per_unit,
        step=history.step,
        provenance=provenance,
        attributes=attributes,
    )
    fleet = replace(fleet, notes=(*fleet.notes, *check_result(records, fleet)))
    return Imported(with_pauses(fleet, records, history), provenance.rows_used, windows)


def _account(proposal: Proposal, records: Records) -> Provenance:
    source, table = proposal.source, proposal.table
    left_out, joined = records.ledger.close(table)
    sources = tuple(SourceRead(part.name, part.sha256, part.table.rows_read) for part in table.parts)
    months: tuple[Month, ...] = ()
    if is_dated(proposal.recipe.layout):
        when = records.fields.seconds("date")
        months = records.ledger.months(np.where(placeholders(when), np.nan, when))
    account = Provenance(source.name, source.sha256, table.rows_read, left_out, "", joined, sources, months)
    return replace(account, doubts=tuple(records.ledger.doubts), silent=tuple(records.ledger.silent))


def _check_choices(recipe: Recipe, fields: Fields) -> None:
    """A choice that would have no effect is refused, since the user expects one."""
    if recipe.layout in COUNT_LAYOUTS and (recipe.end_age or recipe.clock == "meter"):
        raise InputError("Counts end with their last interval, so an end age or a meter cannot apply.")
    if recipe.meters and (recipe.clock == "calendar" or not is_dated(recipe.layout)):
        raise InputError("Meter readings apply only to dated work orders, with the meter as the clock.")
    if recipe.layout == "spells" and (recipe.end_age or recipe.clock == "meter"):
        raise InputError("Spells have dates of their own, so an end age or a meter cannot apply.")
    if not is_dated(recipe.layout):
        dated = recipe.layout in (*PERIOD_LAYOUTS, "spells")
        if not dated and (recipe.since or recipe.until or recipe.clock == "meter"):
            raise InputError(
                "A period and a meter apply to dated work orders, but this table holds ages. Give a common "
                "end age instead."
            )
    elif recipe.downtime == "unobserved":
        raise InputError(
            "Dated work orders have no stretches, so none of their time lies between two. Give the dates of "
            "the unobserved time instead (--unobserved 2019-01-01..2020-12-31)."
        )
    elif recipe.end_age:
        raise InputError(
            "A common end age applies to ages, but this table holds dates. Give the date on which the "
            "records end instead."
        )
    elif recipe.clock == "meter" and not fields.has("meter") and not recipe.meters:
        raise Unsettled(
            ImportQuestion(
                "roles",
                "No column holds meter readings.",
                "Name it with --role HEADER=meter, or give --meters FILE.",
            )
        )
    elif (
        recipe.downtime == "remove"
        and recipe.clock != "meter"
        and not (fields.has("restored") or fields.has("downtime"))
    ):
        option = "Name it with --role HEADER=downtime or --role HEADER=restored."
        raise Unsettled(
            ImportQuestion("roles", "No column holds the downtime, or the date back in service.", option)
        )


def _present_systems(records: Records, history: History) -> Flags:
    present = records.any_of_each(history.is_event) | ~np.isnan(history.end)
    if not present.all():
        absent = wording.listed(records.names[index] for index in np.flatnonzero(~present))
        why = (
            "not in service in the period, or have no reading"
            if is_dated(records.recipe.layout)
            else "without an event or an end"
        )
        records.ledger.note("absent-systems", f"Assets that are {why} were left out: {absent}.")
        records.ledger.leave_out(~present[records.system], "an asset that has no event and no end")
    if not present.any():
        records.ledger.refuse_all()
    return present


def _counts(records: Records, history: History) -> AnyArray:
    counts = np.ones(records.fields.size)
    if records.fields.has("count"):
        acted = np.isin(history.event, (Event.FAILURE, Event.PM))
        counts[acted] = np.nan_to_num(records.fields.numbers("count").values, nan=1)[acted]
    return counts


def _repeated(counts: AnyArray, history: History) -> Integers:
    """Each event's row, as often as its count says."""
    counts = np.minimum(counts[history.is_event], 1e15)
    limits.check_shape(int(counts.sum()))
    return np.repeat(np.flatnonzero(history.is_event), counts.astype(np.intp))


def _last_rows(records: Records, history: History) -> Integers:
    """For each system, its latest row in the table, or -1."""
    rows = records.valid & (history.age == records.most(history.age, records.valid)[records.system])
    last = np.full(len(records.names), -1)
    last[records.system[rows]] = np.flatnonzero(rows)
    return last
