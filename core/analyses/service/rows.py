"""The service plan: a row for each part and kind of preventive work, on the user's terms."""

import math
from collections.abc import Callable, Iterable, Mapping, Sequence
from difflib import get_close_matches
from functools import partial

from core.analyses.service import settings as cells
from core.analyses.service.settings import SERVICE_COLUMNS, ServiceTerms
from core.estimation.investigation import Investigation, once
from core.estimation.overhaul.discounting import rate_per_age
from core.estimation.plan.advice import Advice, Ground, ServiceVerdict, Stakes, advise
from core.estimation.plan.changes import rising_parts
from core.estimation.plan.wear import PartWear, wear_of_parts
from core.estimation.plan.work import advise_on_work, kinds_to_plan, row_name, usual_for_work
from core.history.fleet import COST, DOWNTIME
from core.runtime import wording
from core.runtime.errors import InputError
from core.runtime.progress import steps
from core.runtime.requirements import require_positive, require_share
from core.sections.cells import EditableColumn, Edits, typed_cells

_LARGEST_RATIO = 1e9


def cost_columns(settings: ServiceTerms) -> tuple[EditableColumn, EditableColumn]:
    if settings.goal == "downtime":
        return cells.PLANNED_DOWNTIME, cells.FAILED_DOWNTIME
    return cells.PLANNED_COST, cells.FAILED_COST


def row_called(name: str, names: Iterable[str]) -> str:
    """A name from the command line or a script, in any case of letters."""
    known = {each.casefold(): each for each in names}
    if (found := known.get(name.strip().casefold())) is None:
        near = [known[each] for each in get_close_matches(name.casefold(), known)] or known.values()
        offered = wording.listed((f"“{each}”" for each in near), most=12, last="or")
        raise InputError(f"The plan has no part “{name}”." + f" Perhaps you mean {offered}." * bool(known))
    return found


def part_advice(investigation: Investigation, settings: ServiceTerms, edits: Edits) -> list[Advice]:
    parts = _parts(investigation, settings)
    typed, known = _typed(investigation, settings, edits), _known_advice(investigation)
    rows = []
    for part in steps(parts, "Planning the parts"):
        terms = _terms(
            investigation, settings, part.changes.name, typed, part.usual, part.today, is_part=True
        )
        if part not in known or known[part].terms != terms:
            row = advise(part, terms)
            # The lives of a part that fails more and more are not alike, and their mixture hides wear.
            is_left = row.verdict is ServiceVerdict.RUN_TO_FAILURE
            if is_left and row.name in rising_parts(investigation, settings.level):
                row = Advice(row.name, terms, ServiceVerdict.CANNOT_TELL, Ground.RISING, part)
            known[part] = row
        rows.append(known[part])
    return rows


def work_advice(investigation: Investigation, settings: ServiceTerms, edits: Edits) -> list[Advice]:
    typed, rows = _typed(investigation, settings, edits), []
    for kind in kinds_to_plan(investigation, settings.all_replaced, settings.level):
        usual = partial(usual_for_work, investigation, kind)
        terms = _terms(investigation, settings, row_name(kind), typed, usual, kind.interval, is_part=False)
        rows.append(advise_on_work(investigation, kind, terms, settings.level, settings.discount))
    return rows


def largest_saving(rows: Sequence[Advice]) -> Advice | None:
    return max((row for row in rows if row.is_supported), key=lambda row: row.saving or 0, default=None)


def _parts(investigation: Investigation, settings: ServiceTerms) -> tuple[PartWear, ...]:
    require_share("The confidence level", settings.level)
    require_share("The reliability target", settings.reliability)
    require_positive("The cost of a planned change", settings.planned_cost)
    require_positive("The cost of a failure", settings.failed_cost)
    return wear_of_parts(investigation, settings.all_replaced, settings.level)


@once
def _known_advice(_: Investigation) -> dict[PartWear, Advice]:
    """Each part's latest, so that an edit works out only its own row."""
    return {}


def _typed(investigation: Investigation, settings: ServiceTerms, edits: Edits) -> dict[str, dict[str, float]]:
    given = []
    for name, text in settings.part_cost:
        names = [part.changes.name for part in _parts(investigation, settings)]
        if name.strip().casefold() not in map(str.casefold, names):
            kinds = kinds_to_plan(investigation, settings.all_replaced, settings.level)
            names += map(row_name, kinds)
            name = next((row_name(it) for it in kinds if it.name.casefold() == name.casefold()), name)
        try:
            costs = list(zip(cost_columns(settings), map(float, text.split(",")), strict=True))
        except ValueError:
            raise InputError(
                f"The costs of “{name}” must be two numbers, PLANNED,FAILED, not “{text}”."
            ) from None
        given += [(row_called(name, names), column.name, value) for column, value in costs]
    return typed_cells((*edits, *given), SERVICE_COLUMNS)


def _terms(
    investigation: Investigation,
    settings: ServiceTerms,
    name: str,
    typed: Mapping[str, Mapping[str, float]],
    usual: Callable[[str, bool], float | None],
    today: float | None,
    *,
    is_part: bool,
) -> Stakes:
    own, columns, is_cost = typed.get(name, {}), cost_columns(settings), settings.goal != "downtime"
    for_all = (settings.planned_cost, settings.failed_cost) if is_cost and is_part else (None, None)
    given = [own.get(column.name, default) for column, default in zip(columns, for_all, strict=True)]
    planned, failed = (
        value or usual(COST if is_cost else DOWNTIME, is_failed)
        for value, is_failed in zip(given, (False, True), strict=True)
    )
    if planned and failed and abs(math.log(failed / planned)) > math.log(_LARGEST_RATIO):
        raise InputError(
            f"{columns[0].cell_name(name)} and its “{columns[1].title}” are over a billion times apart."
        )
    return Stakes(
        planned,
        failed,
        own.get(cells.TODAY.name, today),
        settings.reliability if settings.goal == "reliability" else None,
        rate_per_age(settings.discount, investigation.fleet),
        are_typed=given[1] is not None,
    )
