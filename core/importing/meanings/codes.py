"""What each event code means. Words speak for themselves; numbers are read from where they fall."""

from dataclasses import dataclass

import numpy as np

from core.importing.draft import CHOSEN, Draft
from core.importing.fields import Fields
from core.importing.profile import MOST_NAMED_CODES, profile_of
from core.importing.questions import Answer
from core.importing.recipe import Layout, Meaning, Role
from core.importing.spelling import vocabulary
from core.importing.spelling.texts import code_key
from core.importing.structure import Structure
from core.importing.table import SourceColumn
from core.runtime import wording
from core.runtime.notes import Note

_ENDS: tuple[Meaning, ...] = ("end", "retired")
_EXAMPLE_ROWS = 40_000
_LAST = "It comes at most once for an asset, and then last."


@dataclass(frozen=True)
class Code:
    value: str
    count: int
    meaning: Meaning | None
    """None while it is an open question."""
    reason: str
    examples: tuple[str, ...] = ()
    """The commonest descriptions on its rows."""


def shown(value: str) -> str:
    return f"“{value[:60]}”" if value else "an empty cell"


def propose_codes(
    fields: Fields, layout: Layout, draft: Draft, *, are_reasons: bool = False
) -> tuple[Code, ...]:
    """With `are_reasons`, the codes only say why a system stopped, so all are failures by default."""
    if not fields.has("event"):
        if draft.given.codes:
            text = f"No column holds the code {shown(next(iter(draft.given.codes)))}."
            draft.ask("roles", text, "Name the column of codes with --role HEADER=event.", role="event")
        elif "event" in draft.given.without:
            return ()
        elif fields.modes_as_codes.texts.size > 1:
            draft.assume(
                "codes",
                f"Every row counts as a failure, unless “{fields.header('mode')}” says that it is an end or "
                "preventive work.",
            )
        elif fields.is_preventive.any():
            draft.assume("codes", "Every row that is not preventive work counts as a failure.")
        elif not fields.has("event-cost") and not fields.marked_ends.any() and _may_hide_codes(fields):
            text = "No column tells one kind of event from another, so every row counts as a failure."
            if unused := _unused_kinds(fields):
                text += (
                    f" If {wording.listed(map(shown, unused), 3, 'or')} does, give it the role of event code."
                )
            draft.assume("codes", text)
        return ()
    header = fields.header("event")
    if fields.is_preventive.any() and not fields.is_preventive.all():
        fields = fields.take(np.flatnonzero(~fields.is_preventive))
    if fields.codes.texts.size > MOST_NAMED_CODES:
        text = f"“{header}” holds {fields.codes.texts.size:,} different values, too many for event codes."
        draft.ask("roles", text, "Name the column of codes with --role HEADER=event.", role="event")
        return ()
    found = tally(fields.column("event"))
    reader = _CodeReader(
        fields, "stretches" if layout == "spells" else layout, draft, list(found), are_reasons
    )
    examples = _examples(fields)
    codes = tuple(
        Code(value, count, *reader.verdict(key), examples.get(key, ()))
        for key, (value, count) in found.items()
    )
    listing = wording.listed(
        (f"{shown(code.value)} ({wording.counted(code.count, 'row')})" for code in codes), most=12
    )
    absent = [code for code in draft.given.codes if code_key(code) not in found]
    if absent and draft.given.only_named_codes:
        named = wording.listed(map(shown, absent), last="or")
        text = f"No row has the code {named}. “{header}” holds {listing}."
        if any(code.meaning == "failure" for code in codes):
            draft.notes.append(Note("absent-code", text))
        else:
            draft.ask("codes", text, "Name the codes of failures with --failure.")
    if unknown := [code.value for code in codes if code.meaning is None]:
        first = fields.table.row_names[fields.codes.holds(code_key(unknown[0])).argmax()]
        is_doubtful = "" in unknown or (
            len(unknown) > len(codes) / 2 and "event" not in vocabulary.header_topics(header)
        )
        draft.ask(
            "codes",
            f"It is not clear what {wording.listed(map(shown, unknown), most=12)} in “{header}” "
            f"{'means' if len(unknown) == 1 else 'mean'} (first in row {first}). {reader.obstacle}".strip(),
            f"The column holds {listing}. {_illustrated(codes)}Name the codes with --failure CODES and, "
            "if there are any, --pm CODES and --end CODES; other codes are then left out."
            + " An empty cell is named “(empty)”." * ("" in unknown)
            + " If every row is a failure, give --without event." * is_doubtful,
            *[Answer("These are no codes: every row is a failure", {"without": ["event"]})] * is_doubtful,
        )
    return codes


def _illustrated(codes: tuple[Code, ...]) -> str:
    return "".join(
        f"Rows with {shown(code.value)} say {wording.listed(map(shown, code.examples[:2]), last='or')}. "
        for code in [code for code in codes if code.meaning is None and code.examples][:4]
    )


def _examples(fields: Fields) -> dict[str, tuple[str, ...]]:
    """By key. They are judged on the first rows, as the log may be long."""
    telling: list[Role] = ["description", "mode", "part"]
    if not (role := next(filter(fields.has, telling), None)):
        return {}
    column, codes = fields.column(role), fields.codes
    rows = np.flatnonzero(~column.blank)[:_EXAMPLE_ROWS]
    pairs, counts = np.unique(codes.codes[rows] * column.texts.size + column.codes[rows], return_counts=True)
    examples: dict[str, tuple[str, ...]] = {}
    for pair in pairs[np.argsort(-counts, kind="stable")].tolist():
        key = codes.texts[pair // column.texts.size]
        if len(seen := examples.get(key, ())) < 3:
            examples[key] = (*seen, column.texts[pair % column.texts.size])
    return examples


def has_only_stops(fields: Fields) -> bool:
    """Stretches with their starts left out, where a row with no failure need not be a system's last."""
    return fields.has("time") and vocabulary.header_topics(fields.header("time")).get("stop", 0) > 1


def _unused_kinds(fields: Fields) -> list[str]:
    """The columns whose few words change from one of a system's rows to the next."""
    return [
        header
        for header in fields.headers("attribute")
        if 1 < (cells := profile_of(fields.table.columns[header])).distinct <= min(12, fields.size / 2)
        and (cells.flags or not (cells.numbers or cells.dates))
        and header not in fields.table.labels
        and "people" not in vocabulary.header_topics(header)
    ]


def _may_hide_codes(fields: Fields) -> bool:
    return fields.has("date") or any(
        role in ("attribute", "covariate", "mode", "description", "part") for role in fields.roles.values()
    )


def tally(column: SourceColumn) -> dict[str, tuple[str, int]]:
    """By key, commonest first: the usual spelling, and the number of rows."""
    found: dict[str, tuple[str, int]] = {}
    for index in np.argsort(-column.counts, kind="stable").tolist():
        value, count = found.get(key := code_key(column.texts[index]), (column.texts[index], 0))
        found[key] = (value, count + int(column.counts[index]))
    return dict(sorted(found.items(), key=lambda item: -item[1][1]))


class _CodeReader:
    def __init__(self, fields: Fields, layout: Layout, draft: Draft, keys: list[str], are_reasons: bool):
        self.obstacle = ""
        self._fields, self._layout, self._draft, self._keys = fields, layout, draft, keys
        self._structure = Structure.of(fields, in_file_order=layout == "gaps")
        self._topics = vocabulary.header_topics(fields.header("event"))
        self._found: dict[str, tuple[Meaning, str]] = {
            code_key(code): (meaning, CHOSEN)
            for code, meaning in draft.given.codes.items()
            if code_key(code) in keys
        }
        self._is_true_false = "t" in keys and set(keys) <= {"t", "f"}
        if are_reasons and not (draft.given.only_named_codes or draft.given.rest):
            self._found |= dict.fromkeys(self._open(), ("failure", "It gives the reason for a stop."))
            draft.assume(
                "codes",
                f"Every row counts as a failure, whatever its “{fields.header('event')}”. If only some are, "
                "choose their codes (--failure).",
            )
        self._read_intent()
        for key in self._open():
            self._read_word(key)
        self._read_flags()
        if layout == "dates" and fields.has("date") and not draft.given.only_named_codes:
            self._read_absence()
        if draft.given.rest:
            self._read_rest(draft.given.rest)
        elif draft.given.only_named_codes:
            self._leave_out_unnamed()

    def verdict(self, key: str) -> tuple[Meaning | None, str]:
        return self._found.get(key, (None, "Its meaning is not the same everywhere."))

    def _open(self) -> list[str]:
        return [key for key in self._keys if key not in self._found]

    def _has(self, *meanings: Meaning) -> bool:
        return any(meaning in meanings for meaning, _ in self._found.values())

    def _truth(self, key: str) -> bool | None:
        return False if key in ("", "-1") or (key == "f" and self._is_true_false) else vocabulary.truth(key)

    def _read_intent(self) -> None:
        """Yes and no under a header such as Planned."""
        said = self._topics.keys() & {"intended", "unintended"}
        if said and all(self._truth(key) is not None for key in self._keys):
            for key in self._open():
                is_planned = self._truth(key) == ("intended" in said)
                self._found[key] = ("pm" if is_planned else "failure", "The header says so.")

    def _read_absence(self) -> None:
        """Where a column names a fault or a plan of routine work, what matters is whether it names any."""
        fields, header = self._fields, self._fields.header("event")
        absent = [key for key in self._open() if vocabulary.denies_fault(key)]
        if absent == [""] and fields.column("date").blank[fields.codes.blank].all():
            self._found[""] = ("ignore", "Its rows have no date either.")
        elif (
            self._open() == [""]
            and self._has("pm", "ignore")
            and fields.has("downtime")
            and fields.codes.blank.mean() > 0.5
        ):
            self._found[""] = ("failure", "In a log of stops, only those that got an order have a kind.")
            self._draft.assume("codes", f"Stops with an empty “{header}” count as failures.")
        elif absent and "routine" in self._topics:
            for key in self._open():
                self._found[key] = ("failure" if key in absent else "pm", "The header says so.")
            self._draft.assume(
                "codes",
                f"Rows with an entry in “{header}” were read as preventive work, the rest as failures.",
            )
        elif self._topics.keys() & {"failed", "mode", "health"} and any(
            map(vocabulary.denies_fault, self._keys)
        ):
            faults = [key for key in self._open() if key not in absent and not vocabulary.names_routine(key)]
            self._found |= dict.fromkeys(absent, ("ignore", "It names no fault."))
            self._found |= dict.fromkeys(faults, ("failure", "Under this header it names a fault."))
            if faults:
                self._draft.assume("codes", f"Only rows that name a fault in “{header}” count as failures.")

    def _closes_stops(self, key: str) -> bool:
        """As Running does in a log of states, whose rows have no lengths of their own."""
        is_of_states = self._layout == "dates" and not (
            self._fields.has("downtime") or self._fields.has("restored")
        )
        return (
            is_of_states
            and vocabulary.says_running(key)
            and not self._structure.could_end(self._fields.codes.holds(key))
        )

    def _read_word(self, key: str) -> None:
        meaning = None if self._is_true_false else vocabulary.code_meaning(key)
        if meaning in (None, "end") and self._closes_stops(key):
            meaning = "up"
        elif meaning is None and self._layout == "dates" and vocabulary.names_state(key):
            meaning = "ignore"
        # Beside breakdowns, a break is more likely for tea.
        if meaning is None or (key == "break" and "breakdown" in self._keys):
            return
        if key == "service" and any(other == "pm" or other.startswith("prevent") for other in self._keys):
            text = "“Service” was read as preventive work. If it means a call-out, name it as a failure."
            self._draft.assume("codes", text)
        rows = self._fields.codes.holds(key)
        if len(key) == 1 and meaning == "end" and self._layout != "stretches":
            # S is also a start, C corrective and E an emergency.
            starts = key == "s" and self._structure.could_start(rows)
            if starts and ("e" in self._keys or not self._structure.could_end(rows)):
                self._found[key] = ("entry", "It comes once for an asset, and first.")
            elif self._structure.could_end(rows) and (self._layout != "dates" or "f" in self._keys):
                self._found[key] = ("end", _LAST)
            else:
                self._name_obstacle(key)
        elif (
            meaning == "change" and self._layout == "dates" and self._fields.header("event") != "event"
        ) or (meaning in ("pause", "resume", "count") and self._fields.header("event") != "event"):
            return
        elif meaning == "entry" and self._layout == "dates" and not self._structure.could_start(rows):
            # Installation is also a kind of work on an asset that is already in service.
            self.obstacle = self.obstacle or "It does not come only once for an asset, and first."
        elif (
            meaning == "end"
            and self._layout == "dates"
            and vocabulary.names_routine(key)
            and not self._structure.could_end(rows)
        ):
            self._found[key] = ("ignore", "It is a state that comes and goes, and no event.")
        else:
            self._found[key] = (meaning, "The word says so.")

    def _read_flags(self) -> None:
        """Numbers, yes and no, and words in a language that Rocof does not know."""
        unknown = self._open()
        if not unknown or (self._has(*_ENDS) and len(self._keys) > 2):
            return
        censoring = "censored" in self._topics
        customary = [key for key in unknown if self._truth(key) is censoring]
        end = None if self._has(*_ENDS) else self._find_end(unknown, customary)
        if end is not None:
            self._found[end] = (
                "end",
                "It marks a stretch with no failure." if self._layout == "stretches" else _LAST,
            )
        elif self._layout == "dates" and "failed" in self._topics and len(self._keys) <= 2:
            self._found.update(
                dict.fromkeys(customary, ("ignore", "The header says that it was no failure."))
            )
        elif customary and self._layout != "dates":
            self._name_obstacle(customary[0])
        rest = self._open()
        if (
            self._has("up")
            and len(rest) == 1
            and len(self._keys) == 2
            and vocabulary.hints_at_kind(rest[0]) == "stops"
        ):
            self._found[rest[0]] = ("failure", "It is the only state besides running.")
        if len(rest) != 1 or len(self._keys) > 2 or self._has("failure"):
            return
        if self._truth(rest[0]) is (not censoring) and (len(self._keys) == 1 or self._has(*_ENDS, "ignore")):
            self._found[rest[0]] = ("failure", "Under this header it usually marks a failure.")
        elif self._has(*_ENDS) and end is not None:
            self._found[rest[0]] = ("failure", "It is the only code besides the end.")
            self._draft.assume(
                "codes",
                f"{shown(end)} was read as the end, since it comes last for each asset, and "
                f"{shown(rest[0])} as a failure.",
            )

    def _find_end(self, unknown: list[str], customary: list[str]) -> str | None:
        holds, structure = self._fields.codes.holds, self._structure
        if self._layout == "dates":
            closing = [key for key in customary if key and structure.ends_all(holds(key))]
            return (
                closing[0] if closing and "breakdown" not in self._fields.header("event").casefold() else None
            )
        possible = [key for key in unknown if structure.could_end(holds(key))]
        closing = [key for key in possible if structure.ends_all(holds(key))]
        # Some programs write CENSOR = 1 for a failure.
        if self._layout == "stretches" and "censored" in self._topics and closing == ["0"] and "1" in unknown:
            text = (
                f"In “{self._fields.header('event')}”, 0 was read as the end, since each asset has it last."
            )
            self._draft.assume("codes", text)
            return "0"
        if agreed := [key for key in possible if key in customary]:
            return agreed[0] if len(agreed) == 1 else None
        if (self._layout == "stretches" or has_only_stops(self._fields)) and len(customary) == 1:
            return customary[0]
        # In VAM, -1 is a failure and 1 is preventive work.
        contradicted = "failed" in self._topics or "-1" in self._keys
        telling = len(self._keys) > 1 and (
            self._fields.systems.texts.size > 1 or self._truth(unknown[-1]) is not None
        )
        return closing[0] if len(closing) == 1 and telling and not contradicted else None

    def _read_rest(self, meaning: Meaning) -> None:
        for key in self._keys:
            found, reason = self.verdict(key)
            if reason != CHOSEN and found in ("failure", "pm", "ignore", None):
                self._found[key] = (meaning, "It is among all the rest.")

    def _leave_out_unnamed(self) -> None:
        named = set(self._draft.given.codes.values())
        for key in self._keys:
            meaning, reason = self.verdict(key)
            # Naming only the ends or the preventive work leaves the failures to be recognised.
            unnamed_work = meaning in ("failure", "pm") and ("failure" in named or meaning in named)
            if reason != CHOSEN and (unnamed_work or (meaning is None and self._has("failure"))):
                self._found[key] = ("ignore", "You did not name it.")

    def _name_obstacle(self, key: str) -> None:
        rows = self._fields.codes.holds(key)
        if (early := rows & ~self._structure.is_last).any() and early.sum() <= max(1, rows.sum() / 4):
            row = int(early.argmax())
            self.obstacle = (
                f"If {shown(self._fields.column('event')[row])} marks the end, asset "
                f"{self._fields.systems[row]} has an event after "
                f"its end in row {self._fields.table.row_names[row]}. "
            )
