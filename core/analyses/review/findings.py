"""A review's headline, and what bears on its figures."""

from collections.abc import Iterator, Sequence

import numpy as np

from core.analyses.review import phrases
from core.analyses.review.lines import ReviewLine
from core.estimation.review.comebacks import LONGEST_DAYS
from core.estimation.review.periods import FEWEST_BEFORE, day_of
from core.estimation.review.review import AVAILABILITY, FAILURES, Review, amounts_of
from core.estimation.review.usual import baseline_of
from core.history.fleet import COST, DOWNTIME
from core.runtime import wording
from core.runtime.notes import Note
from core.sections.agenda import Topic
from core.sections.blocks import Finding

METHODS = (
    "The usual range rests on the 12 months or 8 quarters before (after a step, the later half), "
    "for the time that assets were in service. "
    "For failures it is negative binomial, and as wide as their scatter. For cost and downtime it is "
    "Student's prediction interval on their fourth root, which tames a few very large jobs.",
    "An asset or a part is out of line if it has at least 3 failures, and twice as many as its last three "
    "years would give, and if a Bayes factor for a higher rate passes a multiple of the number looked at. "
    "That allows for repeat calls, as learnt from the whole plant, for the ordinary wandering of rates, and "
    "for a bad month of the whole plant. An alert is followed for up to six periods, until an ordinary one.",
    f"A failure came back if the same part of the same asset had failed within {LONGEST_DAYS} days, and "
    "within a fifth of its usual gap, but not in 12 hours. Where no parts are named, any failure counts.",
)
_FEWEST_UNCOSTED, _FAR_FEWER = 5, 0.7


def lead(review: Review, lines: Sequence[ReviewLine]) -> Finding:
    periods, place = review.periods, review.periods.current
    count = wording.counted(int(review.measures[FAILURES].by_period[place]), "failure")
    headline = f"{periods.name(place)}{'' if periods.is_whole[place] else ', in part'}: {count}"
    if review.measures[FAILURES].usual is None:
        return Finding(f"{headline}.", _why_nothing_is_usual(review))
    side = review.measures[FAILURES].side(place)
    headline += f", {('within', 'above', 'below')[side]} the usual {phrases.usual_range(review, FAILURES)}."
    said = [
        f"{phrases.title_of(review, name)} was unusually {'high' if measure.side(place) > 0 else 'low'}, at "
        f"{phrases.figure(review, name, measure.by_period[place], rough=True)}."
        for name, measure in review.measures.items()
        if name not in (FAILURES, AVAILABILITY) and measure.side(place)
    ]
    new = [line.kind for line in lines if line.topic is Topic.NEW]
    counts = [wording.counted(new.count(kind), noun) for kind, noun in _NOUNS.items() if kind in new]
    if counts:
        said.append(f"{wording.listed(counts)} {'is' if len(new) == 1 else 'are'} newly out of line.")
    else:
        said.append(f"No asset{' or part' * bool((review.part >= 0).any())} is newly out of line.")
    return Finding(headline, " ".join([*said, *_one_job(review)]))


_NOUNS = {"system": "asset", "part": "part"}


def _one_job(review: Review) -> Iterator[str]:
    rows, cost = review.largest_jobs(COST), amounts_of(review.fleet, COST)
    if rows.size >= _FEWEST_UNCOSTED and (share := cost[rows[0]] / cost[rows].sum()) > 1 / 3:
        amount = phrases.figure(review, COST, cost[rows[0]])
        yield f"One job, at {amount}, was {wording.percent(share)} of the cost."


def _why_nothing_is_usual(review: Review) -> str:
    if any(doubt.kind == "open-orders" for doubt in review.fleet.provenance.doubts):
        return (
            "The file seems to hold open orders only, so what is usual is not known. Export closed ones too."
        )
    return f"It takes {FEWEST_BEFORE} whole {review.periods.period}s of earlier records to say what is usual."


def notes_of(review: Review) -> Iterator[Note]:
    periods, place, fleet = review.periods, review.periods.current, review.fleet
    (start, end), timeline = periods.days(place), periods.timeline
    first, last = max(start, day_of(timeline.first)), min(end, day_of(timeline.last_moment))
    if not periods.is_whole[place]:
        yield Note(
            "review-partial", f"The records cover only {first} to {last}. The usual range is for those days."
        )
    elif last < end:
        yield Note(
            "review-end",
            f"The last record is of {last}. The {periods.period} is taken as whole, as the log often "
            "has such quiet days.",
        )
    for doubt in fleet.provenance.doubts:
        if doubt.kind != "open-orders" and doubt.first <= end and doubt.last >= start:
            text = f"Records seem to be missing from {doubt.first} to {doubt.last}, because {doubt.reason}."
            yield Note("review-doubt", text)
    failed = fleet.failures_by_row > 0
    now, before = failed & (periods.of_row == place), failed & np.isin(periods.of_row, baseline_of(periods))
    for name in (COST, DOWNTIME):
        if name in review.measures and now.any() and before.any():
            has = amounts_of(fleet, name) != 0
            share, usual = float(has[now].mean()), float(has[before].mean())
            if share < _FAR_FEWER * usual and (usual - share) * now.sum() >= _FEWEST_UNCOSTED:
                yield Note(
                    f"review-{name}",
                    f"Only {wording.percent(share)} of these failures have a {name} so far, against "
                    f"{wording.percent(usual)} before, so the total may yet rise.",
                )
