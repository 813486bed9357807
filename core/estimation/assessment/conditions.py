"""The columns that could predict failures, coded without the user's help."""

from collections.abc import Iterable
from dataclasses import dataclass

import numpy as np

from core.history.covariates import MOST_LEVELS
from core.history.fleet import Fleet
from core.runtime import wording
from core.runtime.arrays import Flags, Floats
from core.runtime.notes import Note

_MOST_MISSING = 0.1
_DESCRIBES = "it describes the failures themselves, so it cannot predict them"
_RESTLESS = 0.25
_SKEWED = 1.0
_FARTHEST = 4.0


@dataclass(frozen=True, eq=False)
class CodedCondition:
    column: str
    matrix: Floats
    """A row for each row of the fleet: an indicator for each level, or one standardised number."""
    levels: tuple[str, ...]
    """Empty for a number."""
    of_systems: bool
    """Whether each system keeps one value."""


def conditions_of(
    fleet: Fleet, columns: Iterable[str] | None = None
) -> tuple[tuple[CodedCondition, ...], tuple[Note, ...]]:
    """Of the named columns, or all. The notes say why a column is left out, or what was filled in."""
    observed = fleet.watched & ((fleet.time > fleet.start) | fleet.failed)
    conditions, notes = [], []
    for name in fleet.covariate_names if columns is None else columns:
        values = fleet.column(name)
        known = values != "" if values.dtype == object else np.isfinite(values)
        if reason := _unfit(fleet, name, known, observed, chosen=columns is not None):
            code = "describes-failures" if reason == _DESCRIBES else "left-out"
            notes.append(Note(code, f"“{name}” was left out: {reason}.", name))
            continue
        conditions.append(_coded(fleet, name, known, observed))
        if missing := int(np.count_nonzero(observed & ~known)):
            text = f"“{name}” is missing on {wording.counted(missing, 'row')}, which were taken as average."
            notes.append(Note("missing-condition", text, name))
    return tuple(conditions), tuple(notes)


def _unfit(fleet: Fleet, name: str, known: Flags, observed: Flags, *, chosen: bool) -> str:
    values = fleet.columns[name]
    distinct = len(set(values[known & observed].tolist()))
    if not chosen and _describes_failures(fleet, name, known, observed):
        return _DESCRIBES
    if distinct < 2:
        return "it does not vary"
    if (missing := float(np.mean(~known[observed]))) > _MOST_MISSING:
        return f"it is missing on {wording.percent(missing)} of the rows"
    if values.dtype == object and distinct > MOST_LEVELS:
        return f"it holds {distinct:,} different texts"
    return ""


def _describes_failures(fleet: Fleet, name: str, known: Flags, observed: Flags) -> bool:
    """It comes with the failures, and time that ends in no failure has no value of its own."""
    values, failing = fleet.columns[name], fleet.failures_by_row > 0
    quiet = observed & ~failing
    if quiet.any() and known[failing].any() and known[quiet].mean() < known[failing].mean() / 2:
        return True
    follows = np.diff(fleet.system, prepend=-1) == 0
    changes = follows & known & np.roll(known, 1) & (values != np.roll(values, 1))
    pairs = follows & fleet.failed & np.roll(fleet.failed, 1)
    if not pairs.any() or changes[pairs].mean() < _RESTLESS:
        return False
    # A word such as "none" on every quiet row is no value either.
    open_ended = quiet & ~fleet.maintained
    own = set(values[open_ended & changes].tolist())
    return not own or (len(own) == 1 and own.isdisjoint(values[failing].tolist()) and open_ended.sum() > 1)


def _coded(fleet: Fleet, name: str, known: Flags, observed: Flags) -> CodedCondition:
    values, seen = fleet.columns[name], known & observed
    rows = np.flatnonzero(seen)
    of_systems = not np.any((np.diff(fleet.system[rows]) == 0) & (values[rows[1:]] != values[rows[:-1]]))
    if values.dtype == object:
        levels = tuple(sorted(set(values[seen].tolist())))
        matrix = np.stack([values == level for level in levels], axis=1).astype(float)
        matrix[~matrix.any(axis=1)] = matrix[seen].mean(axis=0)
        return CodedCondition(name, matrix, levels, of_systems)
    # A size such as a length acts in proportion, and its few largest values must not decide the slope.
    if values[seen].min() > 0 and np.mean(_standardised(values, seen)[seen] ** 3) > _SKEWED:
        values = np.log(np.maximum(values, values[seen].min()))
    scores = np.clip(_standardised(values, seen), -_FARTHEST, _FARTHEST)
    return CodedCondition(name, np.where(known, scores, 0.0)[:, None], (), of_systems)


def _standardised(values: Floats, seen: Flags) -> Floats:
    values = values / np.abs(values[seen]).max()
    scores: Floats = (values - values[seen].mean()) / values[seen].std()
    return scores
