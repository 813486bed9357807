"""What a fleet offers to a form. Forms ask again at every change, so the answers are kept."""

from collections.abc import Callable
from functools import wraps
from typing import TypeVar
from weakref import WeakKeyDictionary

from core.estimation.calendar.timeline import has_dates
from core.estimation.nonparametric.groups import groups_by_column, levels_by_column
from core.estimation.nonparametric.mcf import has_costs
from core.history.fleet import Fleet

Answer = TypeVar("Answer")


def once_per_fleet(survey: Callable[[Fleet], Answer]) -> Callable[[Fleet], Answer]:
    answers: WeakKeyDictionary[Fleet, Answer] = WeakKeyDictionary()

    @wraps(survey)
    def remembered(fleet: Fleet) -> Answer:
        if fleet not in answers:
            answers[fleet] = survey(fleet)
        return answers[fleet]

    return remembered


groups_of = once_per_fleet(groups_by_column)
is_dated = once_per_fleet(has_dates)
levels_of = once_per_fleet(levels_by_column)
is_costed = once_per_fleet(has_costs)
