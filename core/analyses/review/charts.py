"""A control chart for each of a review's measures."""

import numpy as np

from core.analyses.review import phrases
from core.estimation.review.review import Review
from core.estimation.review.usual import baseline_of
from core.runtime import wording
from core.sections.blocks import NEUTRAL, Chart, Mark, Series

_MONTHS_SHOWN = {"month": 24, "quarter": 36}


def control_chart(review: Review, name: str, level: float) -> Chart:
    periods, measure = review.periods, review.measures[name]
    factor, axis = phrases.axis_of(review, name)
    last = periods.current
    shown = np.arange(max(last - _MONTHS_SHOWN[periods.period] // periods.months, 0), last + 1)
    shown = shown[periods.is_whole[shown] | (shown == last)]
    middles, values = (periods.edges[shown] + periods.edges[shown + 1]) / 2, factor * measure.by_period[shown]
    series, caption = [], f"Too few sound {periods.period}s came before to say what is usual."
    if usual := measure.usual:
        edges = np.append(periods.edges[shown], periods.edges[last + 1])
        centre, lower, upper = (factor * it[np.append(shown, last)] for it in usual)
        series += [
            Series(Mark.STEP_BAND, "Usual range", edges, lower=lower, upper=upper),
            Series(Mark.STEP, "", edges, centre, dashed=True),
        ]
        caption = (
            f"If nothing changes, {wording.level(level)} of {periods.period}s fall in the band. It rests "
            f"on the {baseline_of(periods).size} before this one, and follows the assets in service."
        )
    series += [
        Series(Mark.LINE, "", middles, values, colour=NEUTRAL),
        Series(Mark.POINTS, f"Each {periods.period}", middles, values, colour=NEUTRAL),
        Series(Mark.POINTS, periods.name(last), middles[-1:], values[-1:], colour=1),
    ]
    return Chart(name, phrases.title_of(review, name), "", axis, tuple(series), caption, x_is_date=True)
