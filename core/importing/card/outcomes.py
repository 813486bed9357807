"""What each line of the card gives, in a few words that the file's owner can check."""

import numpy as np

from core.history.fleet import COST, DESCRIPTION, DOWNTIME
from core.importing.card.reading import Reading, has_period
from core.importing.proposal import Proposal
from core.importing.questions import EMPTY
from core.importing.spelling.dates import DAY, seconds_of
from core.importing.spelling.vocabulary import is_missing
from core.importing.table import SourceColumn, once_per_column
from core.runtime import wording
from core.runtime.arrays import Floats

_MONTHS = "January February March April May June July August September October November December"


@once_per_column
def commonest(column: SourceColumn) -> tuple[str, ...]:
    """A few cells that show what a column holds."""
    sample = column.sample()
    texts = sample.texts[np.argsort(-sample.counts, kind="stable")[:6]].tolist()
    return tuple(map(short, sorted(texts, key=is_missing)[:4]))


def short(text: str, most: int = 40) -> str:
    words = " ".join(text[: 4 * most].split())
    return words if len(words) <= most else f"{words[: most - 1]}…"


def assets(reading: Reading) -> str:
    if reading.outcome:
        fleet = reading.outcome.fleet
        return _such_as(fleet.system_count, fleet.names[int(fleet.failures_by_system.argmax())])
    fields = reading.proposal.fields
    return _distinct(fields.systems) if fields.has("system") else ""


def kinds(proposal: Proposal, header: str) -> str:
    listed = proposal.assets.table.columns if proposal.assets and proposal.assets.fields.has("class") else {}
    return _distinct(listed.get(header) or proposal.table.columns[header]) if header else ""


def parts(reading: Reading, header: str) -> str:
    if header:
        return _distinct(reading.proposal.table.columns[header])
    if not reading.outcome or DESCRIPTION not in (fleet := reading.outcome.fleet).columns:
        return ""
    texts = commonest(SourceColumn.of(fleet.columns[DESCRIPTION][np.flatnonzero(fleet.failed)[:1_000]]))
    return f"From “{short(texts[0], 24)}” and the like" if texts else ""


def span(reading: Reading) -> str:
    fields, outcome = reading.proposal.fields, reading.outcome
    if not has_period(reading.proposal.recipe.layout):
        return f"Ages up to {outcome.fleet.duration(float(outcome.fleet.end.max()))}" if outcome else ""
    if outcome and (months := [month.name for month in outcome.fleet.provenance.months if month.used]):
        first, last = np.array([months[0], months[-1]], dtype="datetime64[M]")
    else:
        if outcome and outcome.fleet.days_per_unit:
            fleet, day = outcome.fleet, DAY * outcome.fleet.days_per_unit
            new = seconds_of(fleet.started)
            seconds = np.append(new + fleet.entry * day, new + fleet.end * day - 1)
        else:
            seconds = fields.seconds("date") if fields.has("date") else np.zeros(0)
        if not (seconds := seconds[~np.isnan(seconds)]).size:
            return ""
        first, last = np.array([seconds.min(), seconds.max()]).astype("datetime64[s]").astype("datetime64[M]")
    return " to ".join(dict.fromkeys((_month(first), _month(last))))


def failures(reading: Reading) -> str:
    if not reading.outcome or has_open_codes(reading):
        return ""
    fleet = reading.outcome.fleet
    jobs = f", {wording.counted(fleet.pm_count, 'preventive job')}" if fleet.pm_count else ""
    return f"{wording.counted(fleet.failure_count, 'failure') if fleet.failure_count else 'No failure'}{jobs}"


def meanings(proposal: Proposal) -> str:
    """Which codes are which, for where they are not listed."""
    groups = {"failure": "failures", "pm": "preventive", "ignore": "left out", None: "not known"}
    codes = {
        name: [short(code.value) or EMPTY for code in proposal.codes if code.meaning == meaning]
        for meaning, name in groups.items()
    }
    return "; ".join(f"{name}: {wording.listed(named, 4)}" for name, named in codes.items() if named)


def has_open_codes(reading: Reading) -> bool:
    return any(code.meaning is None for code in reading.proposal.codes)


def statuses(proposal: Proposal) -> str:
    left_out = [short(status.value) or EMPTY for status in proposal.statuses if not status.counts]
    return f"All count but {wording.listed(left_out, 2)}" if left_out else "All count"


def downtime(reading: Reading) -> str:
    if not reading.outcome or not (lengths := _of_failures(reading, DOWNTIME)).size:
        return "Nothing for the failures" * bool(reading.outcome)
    fleet, total, usual = reading.outcome.fleet, float(lengths.sum()), float(np.median(lengths))
    if not fleet.days_per_unit:
        return _bounded(reading, f"{fleet.duration(total)}, typically {wording.number(usual)}")
    total, usual = (24 * fleet.days_per_unit * length for length in (total, usual))
    size, unit = (60 * usual, "min") if usual < 1.5 else (usual, "h") if usual < 72 else (usual / 24, "days")
    return _bounded(reading, f"{wording.number(total)} h, typically {wording.number(size, 2)} {unit}")


def cost(reading: Reading) -> str:
    if not reading.outcome or not (costs := _of_failures(reading, COST)).size:
        return "Nothing for the failures" * bool(reading.outcome)
    total = f"{wording.rough(float(costs.sum()))} {reading.outcome.fleet.attributes.currency}".strip()
    return _bounded(reading, f"{total}, typically {wording.rough(float(np.median(costs)))}")


def rows(reading: Reading) -> str:
    read = wording.counted(reading.proposal.table.rows_read, "row")
    if not reading.imported:
        return read
    origin = reading.imported.fleet.provenance
    counts = {"used": origin.rows_used, "joined": origin.rows_joined, "left out": origin.rows_left_out}
    if origin.rows_used == origin.rows_read:
        return f"{read}, all used"
    return f"{read}: {', '.join(f'{count:,} {fate}' for fate, count in counts.items() if count)}"


def exposure(reading: Reading) -> str:
    fleet = reading.outcome.fleet if reading.outcome else None
    return f"They cover {fleet.duration(fleet.exposure)} of service." if fleet else ""


def _of_failures(reading: Reading, name: str) -> Floats:
    if not reading.outcome or name not in (fleet := reading.outcome.fleet).columns:
        return np.zeros(0)
    values: Floats = fleet.columns[name][fleet.failed]
    # Exports write 0 for what nobody entered, which says nothing of what is typical.
    return values[np.flatnonzero(np.nan_to_num(values))]


def _bounded(reading: Reading, total: str) -> str:
    """Until the codes are known, every row that may be a failure is counted."""
    return f"Up to {total}" if has_open_codes(reading) else total


def _distinct(column: SourceColumn) -> str:
    examples = commonest(column)
    return _such_as(column.texts.size - int(column.blank.any()), examples[0]) if examples else "It is empty"


def _such_as(count: int, example: str) -> str:
    return f"{count:,}, such as {short(example)}" if count > 1 else f"1: {short(example)}"


def _month(month: np.datetime64) -> str:
    years, place = divmod(int(month.astype(int)), 12)
    return f"{_MONTHS.split()[place]} {1970 + years}"
