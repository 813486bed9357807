"""Systems run forward under a Cox fit, with Breslow's baselines joined by straight lines.

A Cox model knows its baseline only at the times that were observed. Past them a path carries on at the
latest rate, and the time that it spends there is kept, so that whoever asks can decline to answer.
"""

from dataclasses import dataclass, replace
from functools import cached_property
from typing import NamedTuple

import numpy as np

from core.estimation.cox.cautions import FEW_SYSTEMS
from core.estimation.cox.effects import covariate_title, effects_of
from core.estimation.cox.fitting import fit_cox
from core.estimation.cox.partial_likelihood import LARGEST_LOG_RISK, PartialLikelihood
from core.estimation.cox.result import CoxFit
from core.estimation.cox.stretches import failure_numbers, renewals, time_of_latest
from core.history import same_time
from core.history.fleet import Fleet
from core.runtime import wording
from core.runtime.arrays import Floats, Integers
from core.runtime.errors import InputError
from core.runtime.progress import checkpoint

MOST_UNSEEN = 0.05
"""The share of a path's time that may lie outside what was observed."""
_FEWEST_AT_RISK = 5
_FAILURES_IN_THE_LAST_STRATUM = 15
_MOST_FAILURES_EACH = 2_000


class Law(NamedTuple):
    """One plausible version of the fit."""

    risk: Floats
    """(periods, systems)"""
    cumulative: Floats
    """At the knots, running on from each stratum to the next."""


class CoxPaths(NamedTuple):
    failing: Integers
    """For each failure, its path."""
    time: Floats
    """For each failure, from its path's start."""
    expected: Floats
    """For each path, the rate integrated along it. That has the mean of the count, and less noise."""
    unseen: Floats
    """For each path, its time outside what was observed."""


@dataclass(frozen=True, eq=False)
class CoxFutures:
    """The systems here are those that were observed for some time. Each keeps its latest conditions."""

    fleet: Fleet
    fit: CoxFit

    @classmethod
    def of(cls, recorded: Fleet, fit: CoxFit) -> "CoxFutures":
        options = fit.options
        looking_back = [it.covariate for it in fit.effects[::-1] if it.from_history]
        if names := [*looking_back, *filter(recorded.is_outcome, options.strata)]:
            raise InputError(
                f"The {covariate_title(names[0])} changes with failures that are still to come, so a Cox "
                "model that uses it cannot look ahead. Leave it out."
            )
        if options.by_stratum:
            raise InputError("To look ahead from a Cox model, let the strata share their effects.")
        fleet = same_time.for_fitting(recorded, options.same_time, draw_coarse=False)
        if options.assumed.strata == "failure number" and options.pool_from is None:
            numbers = np.sort(failure_numbers(fleet, renewals(fleet, options))[fleet.failed])
            # Late strata hold only the systems that fail most, and so know little of the others.
            last = max(int(numbers[-max(_FAILURES_IN_THE_LAST_STRATUM, numbers.size // 3) :][0]), 2)
            fit = fit_cox(recorded, replace(options, pool_from=last))
        return cls(fleet, fit)

    @cached_property
    def systems(self) -> Integers:
        return self.fit.stretches.system[self._latest]

    @cached_property
    def longest_run(self) -> float:
        """The time from new, or from a renewal, that several systems were seen to reach."""
        fleet = self.fleet
        renewed = renewals(fleet, self.fit.options)
        ends = renewed.copy()
        ends[fleet.last_row] = True
        return _reach((fleet.time - time_of_latest(fleet, renewed))[ends])

    def law(self, random: np.random.Generator | None = None, *, by_wait: bool = False) -> Law:
        """The estimate, or a draw in which each system counts by a random weight, as in a bootstrap."""
        regression, stretches = self.fit.regression, self.fit.stretches
        likelihood, sets = regression.likelihood, regression.likelihood.sets
        weights, shift = np.ones(stretches.rows.size), np.zeros(regression.coefficients.size)
        if random is not None:
            # A few systems say little about how systems differ, and then each wait counts on its own.
            unit = stretches.wait if by_wait or self.systems.size < FEW_SYSTEMS else stretches.system
            weights = random.exponential(size=unit[-1] + 1)[unit]
            shift = self._influence @ (weights - 1)
        drawn = PartialLikelihood(
            sets, likelihood.matrix, np.log(likelihood.risk) + shift @ likelihood.matrix
        )
        steps = sets.over_ties(weights[sets.failures]) / drawn.at_risk(weights)
        rises = np.zeros(self._knots.time.size)
        rises[self._knots.of_set] = steps
        log_risk = self._log_risk + np.einsum("e,pes->ps", shift, self._terms)
        return Law(
            np.exp(np.clip(log_risk - likelihood.centre - drawn.centre, -LARGEST_LOG_RISK, LARGEST_LOG_RISK)),
            np.cumsum(rises),
        )

    def run(
        self, law: Law, who: Integers, length: float, random: np.random.Generator, *, new: bool
    ) -> CoxPaths:
        """A path for each of `who`, places in `systems`: from new, or else from the end of its records."""
        knots, by_gap = self._knots, self.fit.options.assumed.clock == "gap"
        clock, number = (np.zeros(who.size), np.ones(who.size, np.intp)) if new else self._now(who)
        path, passed = np.arange(who.size), np.zeros(who.size)
        expected, unseen = np.zeros(who.size), np.zeros(who.size)
        failing: list[Integers] = []
        times: list[Floats] = []
        cuts = np.append(self.fit.stretches.cuts, np.inf)
        baselines = _Baselines(knots, law.cumulative)
        while path.size:
            checkpoint()
            if len(times) > _MOST_FAILURES_EACH:
                raise InputError(
                    f"That is over {_MOST_FAILURES_EACH:,} failures on one system. Look less far."
                )
            stratum, period = self._stratum(who[path], number), np.searchsorted(cuts, clock, side="right")
            risk, ends = law.risk[period, who[path]], clock + (length - passed)
            limit = np.minimum(ends, cuts[period])
            before = baselines.at(stratum, clock)
            most, drawn = risk * (baselines.at(stratum, limit) - before), random.exponential(size=path.size)
            fails = drawn < most
            then = limit.copy()
            then[fails] = baselines.time_of(stratum[fails], (before + drawn / risk)[fails])
            then = np.clip(then, clock, limit)
            expected[path] += np.minimum(drawn, most)
            seen = (np.clip(time, knots.first[stratum], knots.reach[stratum]) for time in (then, clock))
            unseen[path] += then - clock - np.subtract(*seen)
            passed = passed + then - clock
            failing.append(path[fails])
            times.append(passed[fails])
            going = fails | (limit < ends)
            clock, number = np.where(fails & by_gap, 0.0, then)[going], (number + fails)[going]
            path, passed = path[going], passed[going]
        return CoxPaths(np.concatenate(failing), np.concatenate(times), expected, unseen)

    def mean_counts(
        self, law: Law, who: Integers, ages: Floats, paths: int, random: np.random.Generator
    ) -> Floats:
        """The failures of one new system like `who` by each age: exact, if repairs change nothing."""
        model = self.fit.options.assumed
        if model.clock == "gap" or model.strata != "none":
            like = np.resize(random.permutation(who), paths)
            times = self.run(law, like, float(ages[-1]), random, new=True).time
            return np.searchsorted(np.sort(times), ages, side="right") / paths
        baselines, total = _Baselines(self._knots, law.cumulative), np.zeros(ages.size)
        edges = np.minimum(np.array([0, *self.fit.stretches.cuts, np.inf])[:, None], ages)
        strata = self.fit.stretches.stratum[self._latest[who]]
        for stratum in np.unique(strata):
            rises = np.diff(baselines.at(np.full(edges.shape, stratum), edges), axis=0)
            total += law.risk[:, who[strata == stratum]].sum(axis=1) @ rises
        return total / who.size

    def until_first_failure(self, law: Law, who: Integers, length: float) -> Floats:
        """The rate integrated over the coming `length`, if nothing fails."""
        clock, number = self._now(who)
        edges = np.clip(np.array([0, *self.fit.stretches.cuts, np.inf])[:, None], clock, clock + length)
        baselines, stratum = _Baselines(self._knots, law.cumulative), self._stratum(who, number)
        rises = np.diff([baselines.at(stratum, edge) for edge in edges], axis=0)
        total: Floats = (law.risk[:, who] * rises).sum(axis=0)
        return total

    def require_seen(self, share_unseen: float, what: str) -> None:
        if share_unseen > MOST_UNSEEN:
            clock, knots = self.fit.options.assumed.clock_label.lower(), self._knots
            first, reach = knots.first[:-1].min(), knots.reach.max()
            raise InputError(
                f"A Cox model knows the failure rate only where it was observed, here for {clock} from "
                f"{wording.number(first)} to {self.fleet.duration(reach)}, and {what}"
            )

    def _now(self, who: Integers) -> tuple[Floats, Integers]:
        clock, number = self._at_the_end
        return clock[who], number[who]

    @cached_property
    def _at_the_end(self) -> tuple[Floats, Integers]:
        """Each system's clock, and the number of the failure that it waits for."""
        fleet, options = self.fleet, self.fit.options
        rows, renewed = fleet.last_row[self.systems], renewals(fleet, options)
        restarted = renewed | (fleet.failed & (options.assumed.clock == "gap"))
        return (fleet.time - time_of_latest(fleet, restarted))[rows], failure_numbers(fleet, renewed)[rows]

    @cached_property
    def _latest(self) -> Integers:
        """Each system's last stretch."""
        return np.flatnonzero(np.diff(self.fit.stretches.system, append=-1))

    @cached_property
    def _influence(self) -> Floats:
        regression = self.fit.regression
        influence = regression.model_covariance @ regression.likelihood.score_residuals()
        return np.where(regression.infinite[:, None], 0.0, influence)

    @cached_property
    def _raw_terms(self) -> Floats:
        """(periods, effects, systems), as the data has them."""
        stretches, layers = self.fit.stretches, []
        for period in range(stretches.cuts.size + 1):
            then = replace(stretches, period=np.full(stretches.rows.size, period))
            found = effects_of(self.fleet, then, self.fit.options)
            names = [effect.name for effect in found.effects]
            layers.append(found.matrix[[names.index(it.name) for it in self.fit.effects]][:, self._latest])
        return np.array(layers)

    @cached_property
    def _terms(self) -> Floats:
        """The estimated ones, standardised as in the regression."""
        centres, scales = self.fit.standardisation
        terms: Floats = (self._raw_terms[:, : centres.size] - centres[:, None]) / scales[:, None]
        return terms

    @cached_property
    def _log_risk(self) -> Floats:
        fit = self.fit
        log_risk: Floats = np.einsum("e,pes->ps", fit.regression.coefficients, self._terms)
        for index, effect in list(enumerate(fit.effects))[fit.parameter_count :]:
            log_risk += fit.options.fix[effect.name] * (self._raw_terms[:, index] - effect.typical)
        return log_risk

    @cached_property
    def _knots(self) -> "_Knots":
        stretches, sets = self.fit.stretches, self.fit.regression.likelihood.sets
        count = stretches.stratum_count
        start, stop = stretches.times[stretches.start // 2], stretches.times[stretches.stop // 2]
        # One more stratum, never observed, stands for any that a path needs and the data lacks.
        first, reach = np.zeros(count + 1), np.zeros(count + 1)
        closes = np.diff(stretches.wait, append=-1) != 0
        closes[:-1] |= np.diff(stretches.stratum) != 0
        order = np.argsort(stretches.stratum, kind="stable")
        for stratum, own in enumerate(np.split(order, np.cumsum(np.bincount(stretches.stratum))[:-1])):
            first[stratum], reach[stratum] = max(start[own].min(), 0), _reach(stop[own[closes[own]]])
        strata, span = np.arange(count + 1), 2 * float(stretches.times[-1])
        time = np.concatenate((strata * span + first, (strata + 0.75) * span, sets.stratum * span))
        time[-sets.count :] += stretches.times[sets.tick // 2]
        order = np.argsort(time, kind="stable")
        return _Knots(time[order], np.argsort(order)[-sets.count :], span, first, np.maximum(reach, first))

    def _stratum(self, who: Integers, number: Integers) -> Integers:
        if self.fit.options.assumed.strata != "failure number":
            return self.fit.stretches.stratum[self._latest[who]]
        stratum: Integers = self._by_number[who, np.minimum(number, self._by_number.shape[1]) - 1]
        return stratum

    @cached_property
    def _by_number(self) -> Integers:
        """For each system and failure number, its stratum."""
        stretches = self.fit.stretches
        numbers = stretches.factors[int("system" in self.fit.options.strata)]
        others = np.zeros(stretches.rows.size, np.intp)
        for factor in stretches.factors:
            if factor is not numbers:
                others = np.unique(others * len(factor.labels) + factor.codes, return_inverse=True)[1]
        table = np.full((others.max() + 1, len(numbers.labels)), stretches.stratum_count)
        table[others, numbers.codes] = stretches.stratum
        by_number: Integers = table[others[self._latest]]
        return by_number


class _Knots(NamedTuple):
    time: Floats
    """The strata lie end to end, `span` apart."""
    of_set: Integers
    span: float
    first: Floats
    reach: Floats
    """For each stratum, the times between which it was observed."""


class _Baselines:
    """Past its reach, each goes on at its mean rate over the later half of its times."""

    def __init__(self, knots: _Knots, cumulative: Floats):
        self._knots, self._cumulative = knots, cumulative
        origins, half = np.arange(knots.reach.size) * knots.span, (knots.reach - knots.first) / 2
        self._top, middle = (
            np.interp(origins + knots.reach - back, knots.time, cumulative) for back in (0, half)
        )
        self._late_rate = (self._top - middle) / np.where(half > 0, half, np.inf)

    def at(self, stratum: Integers, time: Floats) -> Floats:
        knots = self._knots
        seen = np.clip(time, knots.first[stratum], knots.reach[stratum])
        within: Floats = np.interp(stratum * knots.span + seen, knots.time, self._cumulative)
        return within + self._late_rate[stratum] * np.maximum(time - seen, 0)

    def time_of(self, stratum: Integers, cumulative: Floats) -> Floats:
        knots, over = self._knots, cumulative - self._top[stratum]
        time: Floats = np.interp(cumulative, self._cumulative, knots.time) - stratum * knots.span
        late = over > 0
        time[late] = knots.reach[stratum[late]] + over[late] / self._late_rate[stratum[late]]
        return time


def _reach(ends: Floats) -> float:
    """The time that several reached. A baseline's last steps rest on one or two, and are wild."""
    return float(np.sort(ends)[-int(np.clip(ends.size // 10, 1, _FEWEST_AT_RISK))])
