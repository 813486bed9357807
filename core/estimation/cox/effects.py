"""The terms of a Cox model: the data's columns, and what the history itself supplies."""

import math
from collections.abc import Collection, Iterator, Sequence
from dataclasses import dataclass, replace
from itertools import pairwise

import numpy as np

from core.estimation.cox.models import FAILURE_NUMBER, HISTORY_COVARIATES, PREVIOUS_GAP, CoxOptions
from core.estimation.cox.stretches import CoxStretches, failure_numbers, latest_row, renewals, time_of_latest
from core.history.covariates import Term, design_matrix, refuse_dependent, size_in
from core.history.fleet import COST, DETAILS, OUTCOMES, Fleet
from core.runtime import wording
from core.runtime.arrays import Floats, Integers
from core.runtime.errors import InputError
from core.runtime.notes import Note
from core.runtime.progress import checkpoint

NO_PREVIOUS_FAILURE = "no_previous_failure"
"""Marks the stretches before a first failure, which have no previous gap or mode to be compared by."""
_MOST_TERMS = 200


@dataclass(frozen=True)
class Effect:
    """One coefficient, and how to speak of it."""

    name: str
    covariate: str
    subject: str
    """What changes the rate, as the subject of a sentence."""
    label: str
    against: str = ""
    """What the subject is compared with, if it is one of a few levels."""
    step: float = 1.0
    """The rise in the covariate for which a rate ratio is quoted."""
    typical: float = 0.0
    """The value at which baselines are drawn."""
    from_history: bool = False
    common_name: str = ""
    """If it holds for one stratum or span of time only: the name that it would otherwise have."""


@dataclass(frozen=True, eq=False)
class Effects:
    effects: tuple[Effect, ...]
    matrix: Floats
    """A row for each effect, and a column for each stretch."""
    notes: tuple[Note, ...]


def covariate_title(name: str) -> str:
    if size := size_in(name):
        return size
    if name in OUTCOMES and name not in DETAILS:
        return f"previous {name}"
    return name.replace("_", " ") if name in (*HISTORY_COVARIATES, NO_PREVIOUS_FAILURE) else name


def looks_back(covariate: str) -> bool:
    """Whether a covariate describes the previous failure, and so needs there to have been one."""
    return covariate in OUTCOMES or covariate == PREVIOUS_GAP


def effects_of(fleet: Fleet, stretches: CoxStretches, options: CoxOptions) -> Effects:
    if unused := sorted(set(options.reference) - set(options.covariates)):
        raise InputError(f"A reference level is given for “{unused[0]}”, which is not among the covariates.")
    first_wait = (latest_row(fleet, fleet.failed) < 0)[stretches.rows]
    effects: list[Effect] = []
    rows: list[Floats] = []
    notes: list[Note] = []
    for name in dict.fromkeys(options.covariates):
        checkpoint()
        derived = name in HISTORY_COVARIATES and name not in fleet.columns
        source = replace(fleet, columns={name: _from_history(fleet, name, options)}) if derived else fleet
        reference = options.reference.get(name) or _first_outcome(fleet, name, stretches)
        design = design_matrix(source, [name], {name: reference} if reference else None)
        notes += design.notes
        for term, column in zip(design.terms, design.matrix.T, strict=True):
            values = column[stretches.rows]
            if fleet.is_outcome(name) and term.level is not None and np.array_equal(values, first_wait):
                continue
            effects.append(replace(effect_of(term, values), from_history=derived or fleet.is_outcome(name)))
            rows.append(values)
    if not rows:
        raise InputError(
            f"“{options.covariates[0]}” is the same for every previous failure, so its effect cannot be "
            "estimated. Leave it out."
        )
    matrix = np.array(rows)
    refuse_dependent([effect.name for effect in effects], matrix.T)
    if any(effect.from_history and looks_back(effect.covariate) for effect in effects):
        name, subject = NO_PREVIOUS_FAILURE, "Not having failed yet"
        effects.insert(0, Effect(name, name, subject, "no previous failure", from_history=True))
        matrix = np.vstack((first_wait, matrix))
    found = Effects(tuple(effects), matrix, tuple(notes))
    if options.changing:
        return _by_period(found, fleet, stretches, options)
    return _by_stratum(found, stretches, options) if options.by_stratum else found


def usable_covariates(fleet: Fleet, excluded: Sequence[str] = ()) -> tuple[tuple[str, ...], tuple[Note, ...]]:
    """The columns that can be fitted together, and why each of the others cannot."""
    chosen: list[str] = []
    notes = []
    for name, problem in _problems(fleet, [name for name in fleet.covariate_names if name not in excluded]):
        if problem:
            notes.append(Note("left-out", f"Left out: {problem}", name))
        else:
            chosen.append(name)
    return tuple(chosen), tuple(notes)


def _problems(fleet: Fleet, candidates: Sequence[str]) -> Iterator[tuple[str, str]]:
    observed = fleet.time > fleet.watched_from
    names: list[str] = []
    matrix = np.empty((int(observed.sum()), 0))
    for name in candidates:
        checkpoint()
        try:
            design = design_matrix(fleet, [name])
            # Below some five failures a coefficient, estimates are mostly noise.
            if len(names) + len(design.names) > max(1, fleet.failure_count // 5):
                failures = wording.counted(fleet.failure_count, "failure")
                raise InputError(f"with {failures}, there is no room to estimate “{name}” as well.")
            wider = np.hstack((matrix, design.matrix[observed]))
            refuse_dependent([*names, *design.names], wider)
        except InputError as error:
            yield name, str(error).removesuffix(" Leave it out.").removesuffix(" Leave one out.")
        else:
            names, matrix = [*names, *design.names], wider
            yield name, ""


def _from_history(fleet: Fleet, name: str, options: CoxOptions) -> Floats:
    if name == FAILURE_NUMBER:
        return failure_numbers(fleet, renewals(fleet, options)).astype(float)
    previous = latest_row(fleet, fleet.failed)
    gaps = fleet.time - time_of_latest(fleet, fleet.failed)
    return np.where(previous >= 0, gaps[previous], 0.0)


def _first_outcome(fleet: Fleet, name: str, stretches: CoxStretches) -> str | None:
    """The default reference of a previous mode or severity: a real one, rather than "none yet"."""
    if not fleet.is_outcome(name) or name == COST:
        return None
    previous = latest_row(fleet, fleet.failed)[stretches.rows]
    levels = set(fleet.labels(name)[previous[previous >= 0]].tolist()) - {""}
    return min(levels, key=lambda level: (level.casefold(), level), default=None)


def effect_of(term: Term, values: Floats) -> Effect:
    title = covariate_title(term.column)
    if term.level is not None:
        label = f"{title}: {term.level} vs {term.reference}"
        level, reference = (
            text if text.isdecimal() else f"“{text}”" for text in (term.level, str(term.reference))
        )
        return Effect(term.name, term.column, f"{title} {level}", label, reference)
    if size_in(term.column):
        subject, label = f"Each doubling of {title}", f"{title}: doubled"
        return Effect(term.name, term.column, subject, label, "", math.log(2), float(values.mean()))
    low, high = float(values.min()), float(values.max())
    if np.all((values == low) | (values == high)):
        subject, label = f"{title} = {high:.6g}", f"{title}: {high:.6g} vs {low:.6g}"
        return Effect(term.name, term.column, subject, label, f"{low:.6g}", high - low, low)
    step = 10.0 ** math.floor(math.log10(2 * values.std()))
    if term.column == FAILURE_NUMBER:
        return Effect(term.name, term.column, "Each further repair", f"{title}: +1", typical=1.0)
    rise = wording.number(step, digits=1)
    subject = f"Each rise of {rise} in {title}"
    return Effect(term.name, term.column, subject, f"{title}: +{rise}", "", step, float(values.mean()))


def _by_stratum(common: Effects, stretches: CoxStretches, options: CoxOptions) -> Effects:
    count, model = stretches.stratum_count, f"“{options.assumed.title}” ({options.model})"
    if not stretches.factors:
        raise InputError(
            f"{model} has no strata, so coefficients cannot differ by stratum. "
            "Add strata, or choose a model that has one for each failure number."
        )
    if count * len(common.effects) > _MOST_TERMS:
        raise InputError(
            f"{model} has {count:,} strata here, too many for each to have its own coefficients. "
            "Pool late failure numbers, or use common coefficients."
        )
    labels = [stretches.stratum_label(stratum) for stratum in range(count)]
    return _divided(common, {it.covariate for it in common.effects}, stretches.stratum, labels, "For")


def _by_period(common: Effects, fleet: Fleet, stretches: CoxStretches, options: CoxOptions) -> Effects:
    cuts = stretches.cuts.tolist()
    clock = "age" if options.assumed.clock == "age" else "gap"
    labels = [
        f"{clock}s up to {fleet.duration(cuts[0])}",
        *(f"{clock}s {wording.number(low)} to {fleet.duration(high)}" for low, high in pairwise(cuts)),
        f"{clock}s over {fleet.duration(cuts[-1])}",
    ]
    names = ("early", "middle", "late") if len(cuts) > 1 else ("early", "late")
    return _divided(common, options.changing, stretches.period, labels, "At", names)


def _divided(
    common: Effects,
    covariates: Collection[str],
    part: Integers,
    labels: Sequence[str],
    word: str,
    names: Sequence[str] = (),
) -> Effects:
    """The effects of `covariates`, each in turn for every part of the stretches."""
    effects, rows = [], []
    for effect, values in zip(common.effects, common.matrix, strict=True):
        if effect.covariate not in covariates:
            effects.append(effect)
            rows.append(values)
            continue
        for index, (label, name) in enumerate(zip(labels, names or labels, strict=True)):
            subject = f"{word} {label}, {effect.subject.replace('Each', 'each', 1)}"
            own = replace(
                effect, name=f"{effect.name}[{name}]", subject=subject, label=f"{effect.label} ({label})"
            )
            effects.append(replace(own, common_name=effect.name))
            rows.append(np.where(part == index, values, effect.typical))
    return Effects(tuple(effects), np.array(rows), common.notes)
