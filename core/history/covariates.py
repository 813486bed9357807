"""From a fleet's columns to the numeric matrix that regression models use."""

from collections.abc import Mapping, Sequence
from dataclasses import dataclass

import numpy as np

from core.history.fleet import COST, Fleet
from core.runtime import wording
from core.runtime.arrays import AnyArray, Flags, Floats
from core.runtime.errors import InputError
from core.runtime.notes import Note

MOST_LEVELS = 50


@dataclass(frozen=True)
class Term:
    """One coefficient: a numeric column, or one level of a text column against its reference."""

    column: str
    level: str | None = None
    reference: str | None = None

    @property
    def name(self) -> str:
        return self.column if self.level is None else f"{self.column}={self.level}"


@dataclass(frozen=True, eq=False)
class Design:
    terms: tuple[Term, ...]
    matrix: Floats
    """A row for each row of the fleet, and a column for each term."""
    notes: tuple[Note, ...] = ()

    @property
    def names(self) -> tuple[str, ...]:
        return tuple(term.name for term in self.terms)


def design_matrix(
    fleet: Fleet, covariates: Sequence[str], references: Mapping[str, str] | None = None
) -> Design:
    """Code the named columns, refusing what no model could estimate.

    Text becomes indicators against the alphabetically first level, or the one in `references`.
    The name log(COLUMN) stands for that column's logarithm.
    A column that describes the event itself is replaced by the previous failure's value.
    """
    references = references or {}
    if unused := sorted(set(references) - set(covariates)):
        raise InputError(f"A reference level is given for “{unused[0]}”, which is not among the covariates.")
    observed = (fleet.time > fleet.watched_from) | fleet.failed
    terms: list[Term] = []
    columns: list[Floats] = []
    notes: list[Note] = []
    for name in dict.fromkeys(covariates):
        size, reference = None if name in fleet.columns else size_in(name), references.get(name)
        values = _logarithm(fleet, size, observed) if size else fleet.column(name)
        if fleet.is_outcome(name):
            values = _previous_outcome(fleet, name)
            text = (
                f"A failure's {name} is known only once it has happened, so it cannot predict that "
                f"failure. The previous failure's {name} is used instead."
            )
            notes.append(Note("previous-value", text, name))
        elif reference is not None:
            values = fleet.labels(name)
        _refuse_missing(fleet, name, values, observed)
        if values.dtype != object:
            terms.append(Term(name))
            columns.append(np.where(observed, values, values[observed.argmax()]))
            continue
        reference, *levels = _levels(name, values[observed], reference)
        terms += [Term(name, level, reference) for level in levels]
        columns += [(values == level).astype(float) for level in levels]
    matrix = np.stack(columns, axis=1) if columns else np.empty((fleet.time.size, 0))
    refuse_dependent([term.name for term in terms], matrix[observed])
    return Design(tuple(terms), matrix, tuple(notes))


def logarithm_name(column: str) -> str:
    return f"log({column})"


def size_in(name: str) -> str | None:
    """The column, if this covariate is its logarithm."""
    return name[4:-1] if name.startswith("log(") and name.endswith(")") else None


def refuse_dependent(names: Sequence[str], matrix: Floats) -> None:
    """Refuse a column that is constant, or a combination of those before it."""
    if not names:
        return
    for name, spread in zip(names, np.ptp(matrix, axis=0), strict=True):
        if spread == 0:
            raise InputError(f"“{name}” is constant, so its effect cannot be estimated. Leave it out.")
    correlation = np.atleast_2d(np.corrcoef(matrix, rowvar=False))
    for last in range(1, len(names)):
        weights = np.linalg.solve(correlation[:last, :last], correlation[:last, last])
        if weights @ correlation[:last, last] > 1 - 1e-9:
            others = wording.listed(
                f"“{names[int(index)]}”" for index in np.flatnonzero(np.abs(weights) > 1e-4)
            )
            raise InputError(
                f"“{names[last]}” is collinear with {others}: it follows from them exactly, so their "
                "effects cannot be told apart. Leave one out."
            )


def _logarithm(fleet: Fleet, name: str, observed: Flags) -> Floats:
    values = fleet.column(name)
    if values.dtype == object or fleet.is_outcome(name):
        raise InputError(f"“{name}” is not a size, such as a length, so its logarithm cannot be a covariate.")
    if (bad := observed & (values <= 0)).any():
        system = fleet.names[fleet.system[bad.argmax()]]
        raise InputError(f"“{name}” is {values[bad][0]:g} for asset {system}, and a logarithm needs over 0.")
    logs: Floats = np.log(np.where(observed, values, np.nan))
    return logs


def _previous_outcome(fleet: Fleet, name: str) -> AnyArray:
    latest = np.maximum.accumulate(np.where(fleet.failed, np.arange(fleet.time.size), -1))
    previous = np.insert(latest[:-1], 0, -1)
    exists = previous >= fleet.first_row[fleet.system]
    if name == COST:
        return np.where(exists, fleet.column(name)[previous], 0.0)
    return np.where(exists, fleet.labels(name)[previous], "(none yet)")


def _refuse_missing(fleet: Fleet, name: str, values: AnyArray, observed: Flags) -> None:
    missing = observed & (values == "" if values.dtype == object else ~np.isfinite(values))
    if missing.any():
        systems = [fleet.names[index] for index in np.unique(fleet.system[missing])]
        raise InputError(
            f"“{name}” is missing on {wording.counted(int(missing.sum()), 'row')}, first for asset "
            f"{systems[0]} at age {fleet.time[missing.argmax()]:.6g}. Fill it in, or leave out the "
            f"covariate or the assets concerned: {wording.listed(systems)}."
        )


def _levels(name: str, values: AnyArray, reference: str | None) -> list[str]:
    levels = sorted(set(values.tolist()), key=lambda level: (level.casefold(), level))
    if len(levels) == 1:
        raise InputError(
            f"“{name}” is constant (“{levels[0]}”), so its effect cannot be estimated. Leave it out."
        )
    if len(levels) > MOST_LEVELS:
        raise InputError(
            f"“{name}” holds {len(levels):,} different texts, such as {wording.listed(levels, most=3)}; "
            f"a covariate can have {MOST_LEVELS}. If it should hold numbers, look for a cell that does not."
        )
    if reference is None:
        return levels
    if reference not in levels:
        raise InputError(f"“{name}” has no level “{reference}”. It has {wording.listed(levels, most=12)}.")
    return [reference, *(level for level in levels if level != reference)]
