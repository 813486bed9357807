"""What a reading leaves open: a question where a close rival gives another history, and otherwise a note."""

import numpy as np
import pandas as pd

from core.importing.assignment import HEADER, Assignment, Candidate, Weighed
from core.importing.draft import CHOSEN, Draft
from core.importing.profile import MOST_CODES
from core.importing.questions import Answer
from core.importing.recipe import ROLES, Layout, Role, roles_for
from core.importing.scoring import amounts, orders, own_headers, systems, times
from core.importing.scoring.readings import RoleChoice
from core.importing.spelling import vocabulary
from core.importing.structure import Structure
from core.runtime import wording
from core.runtime.notes import Note

_CLEAR_LEAD = 1.0
"""By which a column must beat its rivals. Half as much does where its header speaks for it."""
_SEARCHED = 20_000


def raise_doubts(reading: Assignment, readings: list[RoleChoice], draft: Draft) -> None:
    is_timed = reading.was_chosen("date") or reading.was_chosen("time")
    has_kind = reading.was_chosen("event") or bool(draft.given.codes) or not reading.has("event")
    draft.is_final = reading.was_chosen("system") and is_timed and has_kind
    if not reading.has("date", "time"):
        return
    _question_tally(reading, draft)
    _question_systems(reading, readings, draft)
    _question_times(reading, readings, draft)
    amounts.note_partial_cost(reading, draft)
    if reading.is_exact:
        return
    spare = [
        it for it in reading.candidates.values() if reading.roles[it.header] in ("covariate", "attribute")
    ]
    spare = [it for it in spare if reading.reasons[it.header] != CHOSEN]
    _question_ends(reading, spare, draft)
    _question_site(reading, spare, draft)
    _question_parents(reading, spare, draft)
    if not reading.has("event", "event-cost", "pm-date") and "event" not in draft.given.without:
        _note_routine_work(reading, draft)
        _question_quiet_rows(reading, draft)


def _close_rivals(readings: list[RoleChoice], roles: tuple[Role, ...], lead: float) -> list[Weighed]:
    found: dict[str, Weighed] = {}
    for reading in readings:
        if (each := reading.of(*roles)) and readings[0].weight - reading.weight < lead:
            found.setdefault(each.header, each)
    best = readings[0].of(*roles)
    return [each for each in found.values() if best and each.header != best.header]


def _question_systems(reading: Assignment, readings: list[RoleChoice], draft: Draft) -> None:
    if reading.was_chosen("system"):
        return None
    if not (best := readings[0].of("system")):
        if reading.has("covariate", "attribute", "description", "part"):
            draft.assume("roles", "No column names the assets, so all rows were read as one asset's.")
        return None
    it = reading[best.header]
    if it.header in reading.table.labels and not it.topics:
        return _question_labels(it, draft)
    is_named = systems.header_weight(it) >= systems.NAMED
    close = [
        reading[each.header] for each in _close_rivals(readings, ("system",), _CLEAR_LEAD / (1 + is_named))
    ]
    overlaps = {
        other.header: (it.column.agreement(other.column), other.column.agreement(it.column))
        for other in close
    }
    # Under a familiar header, a rival that only groups or divides the systems leaves no doubt.
    rivals = [
        name
        for name, shares in overlaps.items()
        if (max if is_named else min)(shares) < 0.9 and reading.roles[name] != "site"
    ]
    is_sparse = reading.has("date") and not is_named and it.cells.distinct > max(20, 0.8 * it.cells.filled)
    if rivals or is_sparse:
        headers = [it.header, *rivals]
        counted = (f"“{name}” ({wording.counted(reading[name].cells.distinct, 'name')})" for name in headers)
        draft.ask(
            "roles",
            f"It is not clear which column names the asset: {wording.listed(counted, last='or')}."
            if rivals
            else f"It is not clear whether “{it.header}” names the assets, since few of its values repeat.",
            "Name it, as in --role HEADER=system, or give --without system if all rows are one asset's.",
            *(Answer(header, {"roles": {header: "system"}}) for header in headers),
            Answer("All rows belong to one asset", {"without": ["system"]}),
            role="system",
        )
        return None
    passed_over = [
        other
        for other in reading.others(it)
        if systems.header_weight(other) > systems.header_weight(it) + 0.5
    ]
    if passed_over or not (is_named or it.is_known_as("system", "identifier")):
        instead = f" and not “{passed_over[0].header}”" if passed_over else ""
        draft.assume("roles", f"“{it.header}” was taken to name the assets{instead}. {best.reason}")
    return None


def _question_labels(it: Candidate, draft: Draft) -> None:
    labels = [text for text in it.cells.column.texts.tolist() if text]
    named = wording.listed((f"“{label}”" for label in labels), most=3)
    if it.header != "File" or systems.look_like_tags(labels):
        draft.assume("roles", f"No column names the assets, so {named} were taken for their names.")
        return
    draft.ask(
        "roles",
        f"No column names the assets. The files {named} may hold an asset each, or all the same one.",
        "Give --role File=system for the first, or --without system.",
        Answer("An asset each", {"roles": {it.header: "system"}}),
        Answer("All the same one", {"without": ["system"]}),
        role="system",
    )


def _question_times(reading: Assignment, readings: list[RoleChoice], draft: Draft) -> None:
    best = readings[0].of("date", "time")
    if not best or reading.was_chosen(best.role):
        return
    it, role = reading[best.header], best.role
    only_dates = all(
        other.cells.dates and not other.topics.keys() - {"asset"} for other in reading.candidates.values()
    )
    twins = [
        other.header
        for other in reading.others(it)
        if (
            only_dates
            or (
                other.header.startswith(f"{it.header} (")
                and other.header[len(it.header) + 2 : -1].isdecimal()
            )
        )
        and other.cells.dates == (role == "date")
        and reading.roles[other.header] in ("covariate", "attribute")
    ]
    if twins:
        # Tables side by side, or a column of dates for each system, must not pass for their first part.
        draft.ask(
            "roles",
            f"“{it.header}” and “{twins[0]}” may both hold the {role}s of events, but only one column can. "
            "If they belong to different assets, put them below each other, beside the assets' names.",
            f"To read just one, give --role HEADER={role}."
            + " If each column is an asset, give --layout date-columns." * only_dates,
            *[Answer("Each column is an asset", {"layout": "date-columns"})] * only_dates,
            *(Answer(f"Read only “{name}”", {"roles": {name: role}}) for name in (it.header, *twins[:5])),
            role=role,
        )
    elif role == "date":
        if rivals := [f"“{each.header}”" for each in _close_rivals(readings, ("date",), 0.3)]:
            others = wording.listed(rivals, last="or")
            draft.assume("roles", f"“{it.header}” was taken for the date of each event, and not {others}.")
    else:
        _question_ages(best, readings, draft)


def _question_ages(best: Weighed, readings: list[RoleChoice], draft: Draft) -> None:
    """Ages rise within a system. Where the likeliest column does not and another does, it is in doubt."""
    close = _close_rivals(readings, ("time",), _CLEAR_LEAD)
    is_bare = HEADER not in best.clues and not best.clues.get(own_headers.OWN)
    rivals = [
        each
        for each in close
        if (is_bare and each.weight > best.weight - 0.3) or best.clues.get(times.WANDERS)
    ]
    if rivals:
        because = (
            f" “{best.header}” rises and falls, as durations do." if best.clues.get(times.WANDERS) else ""
        )
        headers = [each.header for each in (best, *rivals[:4])]
        named = wording.listed((f"“{name}”" for name in headers), last="or")
        draft.ask(
            "roles",
            f"It is not clear which column holds the age: {named}.{because}",
            "Name it, as in --role HEADER=time.",
            *(Answer(header, {"roles": {header: "time"}}) for header in headers),
            role="time",
        )
    elif wandering := [
        each
        for each in _close_rivals(readings, ("time",), 9)
        if each.clues.get(times.WANDERS) and HEADER in each.clues
    ]:
        draft.assume(
            "roles",
            f"“{best.header}” was taken for the age, since it rises and “{wandering[0].header}” does not.",
        )


def _question_ends(reading: Assignment, spare: list[Candidate], draft: Draft) -> None:
    if (
        reading.has("end")
        and reading.has("time")
        and not reading.was_chosen("end")
        and not reading.held("end").says("last", "stop")
    ):
        draft.assume("roles", f"“{reading.holder('end')}” was read as the end of each asset's records.")
    for it in [it for it in spare if times.may_end_ages(it, reading)][:1]:
        draft.doubt(
            "end",
            f"No age exceeds its asset's “{it.header}”, so that may be where its records end.",
            f"Give --role '{it.header}=end' if it is, or --role '{it.header}=covariate'.",
            Answer("It describes the asset", {"roles": {it.header: "covariate"}}),
            Answer("It is the end", {"roles": {it.header: "end"}}),
        )


def _question_site(reading: Assignment, spare: list[Candidate], draft: Draft) -> None:
    """One name at two sites is two systems, or one that moved."""
    if reading.has("site"):
        return
    sites = sorted(
        (it for it in spare if systems.may_be_site(it, reading)), key=lambda it: not it.says("site")
    )
    fields = reading.whole_fields()
    if (
        not sites
        or "site" in draft.given.without
        or (fields.has("event") and Structure.of(fields).once_each(fields.coded_ends))
    ):
        return
    header, column, system = sites[0].header, sites[0].cells.column, fields.systems.codes
    pair = system * column.texts.size + column.codes
    rows = np.flatnonzero(~column.blank & ~fields.systems.blank)
    rows = rows[np.lexsort((pair[rows], Structure.of(fields).position[rows], system[rows]))]
    arrivals = rows[np.append(True, np.diff(pair[rows]) != 0)]
    returns = pd.Series(pair[arrivals]).duplicated().to_numpy()
    moves = np.append(False, np.diff(system[arrivals]) == 0)
    row = arrivals[(returns if returns.any() else moves).argmax()]
    places = wording.listed(sorted(set(column.cells[rows[system[rows] == system[row]]])), most=3)
    text = f"{fields.systems[row]} has records at {places} in “{header}”"
    # A few assets that go back and forth among many that stay are lent, or were booked wrongly.
    if np.unique(system[arrivals[returns]]).size <= 0.05 * fields.systems.texts.size:
        how = "It was read as one asset that moved."
        draft.notes.append(Note("moved", f"{text}{'' if returns.any() else ', one after the other'}. {how}"))
        return
    draft.doubt(
        "site",
        f"{text}, over the same period. These may be different assets of one name.",
        f"Give --role '{header}=site' if they are, or --without site if it is one asset.",
        Answer("It is one asset", {"without": ["site"]}),
        Answer("They are different assets", {"roles": {header: "site"}}),
    )


def _question_parents(reading: Assignment, spare: list[Candidate], draft: Draft) -> None:
    if not reading.has("system") or reading.has("parent-system") or "parent-system" in draft.given.without:
        return
    names = reading.held("system").cells.column
    for it in [it for it in spare if it.says("parent")]:
        column = it.cells.column
        among = sorted(set(column.texts.tolist()).intersection(names.texts.tolist()) - {""})
        if among and np.any(~column.blank & (column.cells != names.cells)):
            draft.doubt(
                "parent-system",
                f"“{it.header}” names assets that have orders of their own, such as "
                f"{wording.listed(among, 3)}. The orders of their parts may count for them, or each part may "
                "be an asset.",
                f"Give --role '{it.header}=parent-system' for the first, or --role '{it.header}=covariate'.",
                Answer("Each part is an asset", {"roles": {it.header: "covariate"}}),
                Answer("Count them for the parent", {"roles": {it.header: "parent-system"}}),
            )


def _note_routine_work(reading: Assignment, draft: Draft) -> None:
    for it in reading.candidates.values():
        if reading.roles[it.header] not in ("description", "attribute", "covariate") or not it.cells.texts:
            continue
        routine = it.column.where(vocabulary.mentions_routine) | (
            it.cells.routine > 0 and it.column.where(vocabulary.names_routine)
        )
        if routine.any() and not it.says("people", "circumstance"):
            row = int(np.argmax(routine))
            text = (
                f"“{it.header}” speaks of routine work in {wording.counted(int(routine.sum()), 'row')}, "
                f"such as “{it.column[row][:60]}” in row {reading.table.row_names[row]}, but they count as "
                "failures. To keep them apart, add a column with the kind of work."
            )
            draft.notes.append(Note("routine-work", text))


def _question_quiet_rows(reading: Assignment, draft: Draft) -> None:
    """In a log of days or states, the column for faults is 0 or empty wherever there was none."""
    if (
        not reading.has("date")
        or reading.has("order", "start", "count")
        or reading.held("date").says("failed")
    ):
        return
    columns = reading.candidates.values()
    is_described = any(it.says("description", "mode", "part") and it.cells.blanks < 0.5 for it in columns)
    every_row = Answer("Every row is a failure", {"without": ["event"]})
    for it in columns:
        if (
            reading.reasons[it.header] == CHOSEN
            or not it.says("failed", "health")
            or it.cells.dates
            or not 0 < it.cells.distinct < MOST_CODES
        ):
            continue
        quiet = it.cells.column.where(vocabulary.denies_fault)
        said = quiet & ~it.cells.column.blank if is_described or not it.says("failed") else quiet
        if said.mean() >= 0.5 and not quiet.all():
            draft.doubt(
                "event",
                f"“{it.header}” shows no fault in {int(quiet.sum()):,} of {quiet.size:,} rows, first in row "
                f"{reading.table.row_names[quiet.argmax()]}. These rows may be no failures.",
                f"Give --role '{it.header}=event' to leave them out, or --without event to count them.",
                every_row,
                Answer("Only the other rows are failures", {"roles": {it.header: "event"}}),
            )
            return
    if orders.is_grid(reading):
        counts = [
            it.header
            for it in columns
            if it.cells.numbers and not it.cells.fractions and reading.roles[it.header] == "attribute"
        ]
        draft.doubt(
            "count",
            "Every asset has a row for every date, so a row may be a shift or a day rather than a failure.",
            "Name the column that counts the failures with --role HEADER=count, or give --without event.",
            every_row,
            *(Answer(f"“{name}” counts the failures", {"roles": {name: "count"}}) for name in counts[:6]),
        )


def _question_tally(reading: Assignment, draft: Draft) -> None:
    """A running total that does not rise by one a row shows that rows are intervals, and not failures."""
    for it in [
        it for it in reading.candidates.values() if it.says("tally") and reading.reasons[it.header] != CHOSEN
    ]:
        _, change = Structure(reading.fields, reading.numbers(it)).steps
        if not reading.is_exact and not reading.has("count") and np.any(change > 1) and np.all(change >= 0):
            draft.doubt(
                "count",
                f"“{it.header}” is a running total that rises by more than one a row, so a row is not one "
                "failure. Add a column “count” with the failures of each interval alone.",
                f"If each row is one failure after all, give --role '{it.header}=attribute'.",
                Answer("Each row is one failure", {"roles": {it.header: "attribute"}}),
            )


def require_roles(reading: Assignment, layout: Layout, draft: Draft) -> None:
    """Set aside the roles that the layout has no use for, and ask for those that it lacks."""
    for header, role in reading.roles.items():
        if role not in roles_for(layout):
            reading.give(header, "attribute", f"This layout has no use for “{ROLES[role]}”.")
    needed: list[Role] = ["date"] if layout in ("dates", "spells") else ["time"]
    needed += ["start"] if layout in ("stretches", "spells") else []
    for role in [role for role in needed if not reading.has(role)][:1]:
        what = {
            "date": "the date of each event",
            "time": "the age or the date of each event",
            "start": "where each stretch starts",
        }
        headers = wording.listed((f"“{header}”" for header in reading.table.headers), most=12)
        suits = [it for it in reading.candidates.values() if it.cells.numbers or it.cells.dates]
        draft.ask(
            "roles",
            f"It is not clear which column holds {what[role]}. The columns are {headers}.",
            f"Name it, as in --role HEADER={role}{' or --role HEADER=date' if role == 'time' else ''}. "
            "If the columns are wrong, give --separator or --header-row.",
            *(
                Answer(it.header, {"roles": {it.header: "date" if it.cells.dates else role}})
                for it in suits[:8]
            ),
            role=role,
        )


def fills_down(reading: Assignment) -> bool:
    """Whether an empty name means the one above, as under merged cells."""
    if reading.given.blank_system or not reading.has("system"):
        return reading.given.blank_system == "above"
    names = reading.held("system").cells
    return names.named_once and (not reading.has("date") or names.blanks > 0.4)
