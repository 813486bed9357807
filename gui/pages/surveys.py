"""What a fleet offers to a form. Forms ask again at every change, so the answers are kept."""

from collections.abc import Callable
from functools import wraps
from typing import TypeVar
from weakref import WeakKeyDictionary

from core.analyses.offers import groups_by_column, has_dates, levels_by_column
from core.analyses.registry import analysis
from core.history.fleet import Fleet

Answer = TypeVar("Answer")


def _once_per_fleet(survey: Callable[[Fleet], Answer]) -> Callable[[Fleet], Answer]:
    answers: WeakKeyDictionary[Fleet, Answer] = WeakKeyDictionary()

    @wraps(survey)
    def remembered(fleet: Fleet) -> Answer:
        if fleet not in answers:
            answers[fleet] = survey(fleet)
        return answers[fleet]

    return remembered


groups_of = _once_per_fleet(groups_by_column)
is_dated = _once_per_fleet(has_dates)
levels_of = _once_per_fleet(levels_by_column)
suits_a_calendar = _once_per_fleet(lambda fleet: analysis("calendar").suits(fleet))
