"""The lines of a review. Each has its orders, and a key by which its remark is kept across updates."""

from collections import Counter
from collections.abc import Iterator, Sequence
from dataclasses import dataclass, field, replace

import numpy as np

from core.analyses.amounts import written
from core.analyses.review import phrases
from core.estimation.review.comebacks import Comeback
from core.estimation.review.flares import Flare
from core.estimation.review.periods import day_of
from core.estimation.review.review import FAILURES, PLANNED_COST, Review, Scored, amounts_of
from core.history.fleet import COST, DESCRIPTION, DOWNTIME, ORDER
from core.history.labels import called
from core.runtime import wording
from core.runtime.arrays import Flags, Integers
from core.sections.agenda import Topic

_LARGEST, _MOST_LARGEST, _RARE = 3, 6, 0.99
"""The three largest jobs are always listed, and further ones if they pass nearly all the earlier ones."""
_FEWEST_TO_RANK = 20
_JOINT = " | "


@dataclass(frozen=True, eq=False)
class ReviewLine:
    topic: Topic
    kind: str
    text: str
    rows: Integers = field(default_factory=lambda: np.zeros(0, np.intp))
    system: str = ""
    part: str = ""
    job: str = ""
    """What tells it from the other lines of its kind, system and part."""
    key: str = ""
    remark: str = ""


def lines_of(
    review: Review, scores: Sequence[Scored], remarks: Sequence[tuple[str, str]]
) -> list[ReviewLine]:
    """In the order of the page. A remark whose line has gone, after an update say, gets one of its own."""
    periods, said = review.periods, dict(remarks)
    name = periods.name(periods.current)
    found = [
        *_totals(review),
        *_flares(review),
        *_largest(review, COST, Topic.DEAREST, periods.current, _LARGEST),
        *_largest(review, DOWNTIME, Topic.LONGEST, periods.current, _LARGEST),
        *(_comeback(review, it) for it in review.comebacks),
        *_forecast(review, scores),
    ]
    if periods.current == periods.is_whole.size - 2 and not periods.is_whole[-1]:
        # A very dear job should not wait for its period to end.
        found += _largest(review, COST, Topic.SINCE, periods.current + 1, 0)
    lines, seen = [], Counter[str]()
    for line in found:
        key = _key(name, line)
        seen[key] += 1
        key = key if seen[key] == 1 else _key(name, replace(line, job=f"{line.job} ({seen[key]})"))
        text = line.text
        if line.topic in (Topic.STILL, Topic.CLEARED):
            earlier = (said.get(_key(periods.name(it), line)) for it in range(periods.current - 1, -1, -1))
            text += f" Earlier remark: “{last}”" if (last := next(filter(None, earlier), "")) else ""
        lines.append(replace(line, text=text, key=key, remark=said.get(key, "")))
    keys, opening = {line.key for line in lines}, name + _JOINT
    for key, remark in said.items():
        if key.startswith(opening) and key not in keys:
            about = ", ".join(filter(None, key.split(_JOINT)[2:])) or "a line"
            text = f"On {about}, which is no longer listed."
            lines.append(ReviewLine(Topic.REMARKS, "remark", text, key=key, remark=remark))
    return sorted(lines, key=lambda line: list(Topic).index(line.topic))


def _key(period: str, line: ReviewLine) -> str:
    """A job's part is left out, as it may be named anew."""
    part = "" if line.job else line.part
    return _JOINT.join((period, line.kind, line.system, part, line.job))


def _rows(review: Review, chosen: Flags, since: int | None = None) -> Integers:
    periods = review.periods
    first = periods.current if since is None else since
    return np.flatnonzero(chosen & (periods.of_row >= first) & (periods.of_row <= periods.current))


def _totals(review: Review) -> Iterator[ReviewLine]:
    periods, failed = review.periods, review.fleet.failures_by_row > 0
    place = periods.current
    for name, measure in review.measures.items():
        text = f"{phrases.title_of(review, name)}: {phrases.figure(review, name, measure.by_period[place])}"
        if place:
            before = phrases.figure(review, name, measure.by_period[place - 1])
            part_of = "" if periods.is_whole[place - 1] else "part of "
            text += f", after {before} in {part_of}{periods.name(place - 1)}"
        if usual := phrases.usual_range(review, name):
            text += f". {('Within', 'Above', 'Below')[measure.side(place)]} the usual {usual}"
        if name in (FAILURES, COST, PLANNED_COST):
            jobs = review.fleet.maintained if name == PLANNED_COST else failed
        else:
            jobs = review.is_job & (amounts_of(review.fleet, DOWNTIME) > 0)
        yield ReviewLine(Topic.TOTALS, "total", f"{text}.", _rows(review, jobs), job=name)


def _flares(review: Review) -> Iterator[ReviewLine]:
    fleet, failed = review.fleet, review.fleet.failures_by_row > 0
    for flare in review.assets:
        name, own = fleet.names[flare.unit], failed & (fleet.system == flare.unit)
        line = _flare(review, flare, called(fleet, name), own, "system")
        parts = review.part[_rows(review, own)]
        most = _commonest(parts[parts >= 0], parts.size) if line.topic is Topic.NEW else None
        detail = f" {review.part_names[most[0]].capitalize()}: {most[1]} of them." if most else ""
        yield replace(line, text=line.text + detail, system=name)
    for flare in review.parts:
        name, own = review.part_names[flare.unit], failed & (review.part == flare.unit)
        line = _flare(review, flare, name, own, "part")
        systems, detail = fleet.system[_rows(review, own)], ""
        if line.topic is Topic.NEW and fleet.system_count > 1:
            detail = f" They were on {wording.counted(np.unique(systems).size, 'asset')}."
            if most := _commonest(systems, systems.size):
                share = "All" if most[1] == systems.size else f"Of those, {most[1]}"
                detail = f" {share} were on {called(fleet, fleet.names[most[0]])}."
        yield replace(line, text=line.text + detail, part=name)


def _commonest(codes: Integers, total: int) -> tuple[int, int] | None:
    """The one that makes at least half of the total, and its count."""
    counts = np.bincount(codes, minlength=1)
    return (int(counts.argmax()), int(counts.max())) if 2 * counts.max() >= max(total, 3) else None


def _flare(review: Review, flare: Flare, name: str, own: Flags, kind: str) -> ReviewLine:
    periods, name = review.periods, wording.capital(name)
    failures = wording.counted(flare.failures, "failure") if flare.failures else "no failure"
    had, then = f"{name}: {failures}", f"{flare.peak:,} in {periods.name(flare.raised)}"
    rows, usual = _rows(review, own, flare.raised), _usually(flare.usual, periods.months, periods.period)
    if flare.has_cleared:
        return ReviewLine(Topic.CLEARED, kind, f"{had}, after {then}.", rows)
    if flare.raised < periods.current:
        return ReviewLine(Topic.STILL, kind, f"{had}, after {then}. Before that, {usual} was usual.", rows)
    return ReviewLine(Topic.NEW, kind, f"{had}, where {usual} is usual.", rows)


def _usually(usual: float, months: int, period: str) -> str:
    if usual >= 0.95:
        return f"about {usual:,.0f} a {period}"
    yearly = usual * 12 / months
    return f"about {yearly:.0f} a year" if yearly >= 0.75 else "less than 1 a year"


def _largest(review: Review, amount: str, topic: Topic, place: int, fewest: int) -> Iterator[ReviewLine]:
    """The `fewest` largest jobs of a period, and further ones if they are rare."""
    fleet, periods = review.fleet, review.periods
    if fleet.is_counted:
        return
    values = amounts_of(fleet, amount)
    earlier = np.flatnonzero(review.is_job & (periods.of_row < place) & (values > 0))
    rare = np.quantile(values[earlier], _RARE) if earlier.size >= _FEWEST_TO_RANK else np.inf
    alike: dict[str, list[int]] = {}
    for row in review.largest_jobs(amount, place)[: 4 * _MOST_LARGEST].tolist():
        alike.setdefault(_job_text(review, amount, row), []).append(row)
    for rank, (text, rows) in enumerate(list(alike.items())[:_MOST_LARGEST]):
        row = rows[0]
        if rank >= fewest and values[row] <= rare:
            break
        text += f" There are {len(rows)} such orders." * (len(rows) > 1)
        if not rank and values[row] > rare:
            larger = periods.of_row[earlier[values[earlier] >= values[row]]]
            if not larger.size or larger.max() < place - 2:
                when = f"since {periods.name(int(larger.max()))}" if larger.size else "on record"
                text += f" The {'dearest' if amount == COST else 'longest'} {when}."
        day = day_of(periods.timeline.position[row])
        job = phrases.cell(review, ORDER, row) or f"{day} {phrases.cell(review, DESCRIPTION, row)}".strip()
        part = review.part_names[review.part[row]] if review.part[row] >= 0 else ""
        yield ReviewLine(topic, amount, text, np.array(rows), fleet.names[fleet.system[row]], part, job)


def _job_text(review: Review, amount: str, row: int) -> str:
    fleet, what = review.fleet, phrases.job_in_words(review, row)
    size = written(fleet, amount, float(fleet.columns[amount][row]), rough=False)
    where = f"{what}{' on ' * bool(what)}{called(fleet, fleet.names[fleet.system[row]])}"
    return f"{size}: {where}, {phrases.day_in_words(review, row)}{', planned' * bool(fleet.maintained[row])}."


def _comeback(review: Review, back: Comeback) -> ReviewLine:
    fleet = review.fleet
    name, part = fleet.names[back.system], review.part_names[back.part] if back.part >= 0 else ""
    days = wording.counted(max(round(back.days), 1), "day")
    subject = f"{part} on {called(fleet, name)}" if part else called(fleet, name)
    if back.rows.size == 1:
        when = f"on {phrases.day_in_words(review, int(back.rows[0]))}, {days} after the last time"
    else:
        when = (
            f"{'twice' if back.rows.size == 2 else f'{back.rows.size} times'}, each within {days} of the last"
        )
    text = f"{wording.capital(subject)} failed again {when}."
    return ReviewLine(Topic.REPEATS, "repeat", text, np.union1d(back.rows, back.earlier), name, part)


def _forecast(review: Review, scores: Sequence[Scored]) -> Iterator[ReviewLine]:
    periods, failed = review.periods, review.fleet.failures_by_row > 0
    if scores and scores[-1].place == periods.current:
        yield ReviewLine(Topic.FORECAST, "forecast", _outcome(review, scores[-1]), _rows(review, failed))
    else:
        text = f"No forecast was stored before this {periods.period}. Saving a project stores one."
        yield ReviewLine(Topic.FORECAST, "forecast", text)
    scores = [it for it in scores if it.is_whole]
    if any(it.place != periods.current for it in scores):
        costs = [it.cost_held for it in scores if it.cost_held is not None]
        of_cost = f", and that for cost in {sum(costs)} of {len(costs)}" * bool(costs)
        level = float(np.mean([it.stored.level for it in scores]))
        expected = sum(it.forecast.failures.expected for it in scores)
        text = (
            f"So far the range for failures has held in {sum(bool(it.held) for it in scores)} of "
            f"{wording.counted(len(scores), periods.period)}{of_cost}; "
            f"about {wording.percent(level)} should. In all, "
            f"{expected:,.0f} failures were expected and {sum(it.failures for it in scores):,.0f} happened."
        )
        rows = np.flatnonzero(failed & np.isin(periods.of_row, [it.place for it in scores]))
        yield ReviewLine(Topic.FORECAST, "score", text, rows)


def _outcome(review: Review, score: Scored) -> str:
    count, cost, fleet = score.forecast.failures, score.forecast.cost, review.fleet
    verdicts = {True: ": it held.", False: ": it missed.", None: " so far."}
    text = (
        f"The forecast of {score.stored.data_end} gave {count.lower:,.0f} to {count.upper:,.0f} failures, "
        f"and {score.failures:,.0f} happened{verdicts[score.held]}"
    )
    if cost and score.cost is not None:
        ends = " to ".join(written(fleet, COST, it) for it in (cost.lower, cost.upper))
        paid = written(fleet, COST, score.cost, rough=False)
        text += f" It gave a cost of {ends}, and that came to {paid}{verdicts[score.cost_held]}"
    return text
