"""Each repair is perfect with probability p, else minimal, and the records do not say which."""

from collections.abc import Mapping

import numpy as np

from core.estimation import references
from core.estimation.models import hidden_age
from core.estimation.models.baselines import Baseline
from core.estimation.models.composed import BaselineModel
from core.estimation.models.model import Family, Hypothesis, State, Terms, Values
from core.estimation.models.notation import figure, words
from core.estimation.models.parameters import share
from core.estimation.models.stretches import Step, Stretches
from core.runtime.arrays import Floats, Integers

_P = share(
    "p",
    "the chance that a repair makes the system as good as new",
    (0.0, 0.004, 0.02, 0.06, 0.12, 0.2, 0.32, 0.5, 0.7, 0.9, 1.0),
)


class BrownProschan(BaselineModel):
    """The state holds the possible `origins` of the present age, and their `weights` at the time `since`."""

    hypotheses = (
        Hypothesis("minimal_repair", "Repairs are as bad as old", {"p": 0.0}),
        Hypothesis("perfect_repair", "Repairs are as good as new", {"p": 1.0}),
    )
    proportional = False
    cost = 30.0

    def __init__(self, baseline: Baseline, *, exact: bool = True):
        """`terms` needs a power law."""
        super().__init__(baseline, _P)
        self._exact = exact

    def fresh(self, count: int) -> State:
        return {"origins": np.zeros((1, count)), "weights": np.ones((1, count)), "since": np.zeros(count)}

    def log_intensity(self, state: State, values: Values, time: Floats) -> Floats:
        surviving = self._log_surviving(state, values, time)
        return _log_sum(surviving + self._log_hazards(state, values, time)) - _log_sum(surviving)

    def integral(self, state: State, values: Values, start: Floats, stop: Floats) -> Floats:
        before, after = (_log_sum(self._log_surviving(state, values, time)) for time in (start, stop))
        return before - after

    def virtual_age(self, state: State, values: Values, time: Floats) -> Floats:
        """The mean over the possible origins."""
        surviving = self._log_surviving(state, values, time)
        age: Floats = (np.exp(surviving - _log_sum(surviving)) * (time - state["origins"])).sum(axis=0)
        return age

    def advance(self, state: State, values: Values, step: Step) -> State:
        # Nothing is learnt from the time before the step, if that was not watched.
        state, weights = {**state, "since": step.start}, state["weights"]
        if self._exact and len(weights) > 1:
            joint = self._log_surviving(state, values, step.stop)
            joint += np.where(step.failed, self._log_hazards(state, values, step.stop), 0.0)
            weights = np.exp(joint - _log_sum(joint))
        renewed = values["p"] * step.failed
        weights = np.concatenate((weights * (1 - renewed), renewed[None]))
        origins = np.concatenate((state["origins"], step.stop[None]))
        matters = ~(weights <= np.exp(hidden_age.NEGLIGIBLE)).all(axis=1)
        return {"origins": origins[matters], "weights": weights[matters], "since": step.stop}

    def reveal(self, state: State, random: np.random.Generator) -> State:
        reached = np.cumsum(state["weights"], axis=0)
        chosen = (reached > random.random(reached.shape[1]) * reached[-1]).argmax(axis=0)
        origins = np.take_along_axis(state["origins"], chosen[None], axis=0)
        return {"origins": origins, "weights": np.ones_like(origins), "since": state["since"]}

    def next_failure(
        self, state: State, values: Values, start: Floats, exposure: Floats, limit: Floats
    ) -> Floats:
        if len(state["origins"]) > 1:
            return super().next_failure(state, values, start, exposure, limit)
        return start + self.baseline.wait(values, start - state["origins"][0], exposure)

    def equation(self, values: Mapping[str, float]) -> tuple[str, ...]:
        chance = f"{words('each repair is perfect with the chance ')} {figure(values['p'])}"
        return (
            self.baseline.typeset(values, "v(t)"),
            f"v(t) {words(' is the time since the last perfect repair')}",
            chance,
        )

    def terms(self, stretches: Stretches, values: Values) -> Terms:
        """The filter does not tell the intensity from its integral, so one integral stands for everything."""
        shape, log_level = values["shape"], -values["shape"] * np.log(values["scale"])

        def factors_of(points: Integers) -> hidden_age.Factors:
            return hidden_age.power_law_factors(stretches, stretches.failed, shape[points], log_level[points])

        renewal = values["p"] * stretches.failed
        with np.errstate(all="ignore"):
            total = hidden_age.Filter(stretches, factors_of, renewal, exact=self._exact).log_likelihoods()
        return Terms(np.zeros((len(shape), 1)), -total[:, None])

    def rough_total(self, stretches: Stretches, values: Values) -> Floats:
        """As if every cycle from one renewal to the next had the same length."""
        exposure, failures = stretches.length.sum(), stretches.failure_rows.size
        cycles = values["p"] * failures + stretches.life_starts.size
        total: Floats = cycles * self.baseline.integral(values, np.zeros(()), exposure / cycles)
        return total[..., 0]

    def _log_hazards(self, state: State, values: Values, time: Floats) -> Floats:
        return self.baseline.log_hazard(values, time - state["origins"])

    def _log_surviving(self, state: State, values: Values, time: Floats) -> Floats:
        """For each origin, the log chance that it holds and that nothing fails until `time`."""
        wear = self.baseline.integral(values, state["since"] - state["origins"], time - state["origins"])
        with np.errstate(divide="ignore"):
            return np.log(state["weights"]) - wear


def _log_sum(logs: Floats) -> Floats:
    """Over the first axis. scipy's logsumexp costs ten times as much on arrays this small."""
    top = logs.max(axis=0)
    total: Floats = top + np.log(np.exp(logs - top).sum(axis=0))
    return total


BROWN_PROSCHAN = Family(
    "brown-proschan",
    "Sometimes perfect repair (Brown-Proschan)",
    "A repair is either as good as new or as bad as old, by chance, and the records do not say which.",
    "h(time since the last perfect repair), each repair being perfect with chance p",
    lambda baseline, variant: BrownProschan(baseline, exact=not variant.published),
    example={"shape": 2.5, "scale": 1.8, "p": 0.4},
    has_published_likelihood=True,
    references=(references.LANGSETH,),
)
