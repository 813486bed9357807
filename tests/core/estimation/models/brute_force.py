"""The models' definitions, written out plainly and apart from the product: slow, and easy to check."""

import itertools
import math

import numpy as np
from scipy.integrate import quad


def hazard(age, shape, scale):
    return shape / scale * (age / scale) ** (shape - 1)


def baseline(values, age):
    """The names of the values say which one it is."""
    if "initial_rate" in values:
        return values["initial_rate"] + values["slope"] * age
    if "intercept" in values:
        return math.exp(values["intercept"] + values["trend"] * age)
    return hazard(age, values["shape"], values["scale"])


def reduced(actions, total, values, memory):
    """What actions took off the increments of `total`. Each is a time, and "failure" or an effect's name."""
    increments, before = [], 0.0
    for time, kind in actions:
        increments.append(total(time) - before)
        before = total(time)
        factor, reach = (
            (values["theta"], memory)
            if kind == "failure"
            else (values[kind], values.get("pm_memory", math.inf))
        )
        first = int(max(len(increments) - reach, 0))
        increments[first:] = [increment * factor for increment in increments[first:]]
    return sum(increments) - before


def intensity(name, values, memory, actions, age):
    past = [0.0] + [time for time, kind in actions if kind == "failure"]
    count, since = len(past) - 1, age - past[-1]

    def h(at):
        return baseline(values, at)

    def smoothed(rho):
        return sum(rho ** (memory - k - 1) * h(age - past[max(count - k, 0)]) for k in range(memory)) / memory

    with_pm = any(key.startswith("theta_pm") for key in values)
    match name:
        case "hpp":
            return 1 / values["scale"]
        case "nhpp" if with_pm:
            return h(age + reduced(actions, float, {**values, "theta": 1.0}, math.inf))
        case "nhpp":
            return h(age)
        case "nhpp-wll":
            return h(age) * math.exp(values["trend"] * age)
        case "bbip":
            early = values["early_rate"] * math.exp(-age / values["early_scale"])
            return early + values["late_rate"] * (1 - math.exp(-age / values["late_scale"]))
        case "renewal" if with_pm:
            return h(age + reduced(actions, float, {**values, "theta": 0.0}, math.inf))
        case "renewal":
            return h(since)
        case "geometric":
            return values["ratio"] ** count * h(values["ratio"] ** count * since)
        case "ara" | "kijima1" | "kijima2":
            reach = {"kijima1": 1, "kijima2": math.inf}.get(name, memory)
            return h(age + reduced(actions, float, values, reach))
        case "ari":
            return h(age) + reduced(actions, h, values, memory)
        case "esi":
            return smoothed(values["rho"])
        case "mai":
            return smoothed(1.0)
        case "wu-scarf":
            return smoothed(1.0) + hazard(age, values["system_shape"], values["system_scale"])
        case "nhpp-loglinear" | "lawless-thiagarajah" | "repair-history":
            effects = values.get("since_repair", 0) * since + values.get("repairs", 0) * count
            return h(age) * math.exp(effects)
    raise KeyError(f"Write the definition of {name} here, so that it can be checked.")


def system_terms(name, values, memory, entry, rows, pm_effect):
    """The sum of log intensities and the integral, for rows of (time, event, log risk, watched)."""
    logs, integral, actions, origin, start = 0.0, 0.0, [], 0.0, entry
    for time, kind, log_risk, watched in rows:

        def rate(age, origin=origin, actions=actions, log_risk=log_risk):
            return math.exp(log_risk) * intensity(name, values, memory, actions, age - origin)

        integral += quad(rate, start, time, epsabs=1e-11, epsrel=1e-11)[0] * watched if time > start else 0
        logs += math.log(rate(time)) if kind == "failure" else 0.0
        if kind == "theta_pm" and pm_effect == "renewal":
            origin, actions = time, []
        elif kind == "failure" or (kind.startswith("theta_pm") and pm_effect != "none"):
            actions = [*actions, (time - origin, kind)]
        start = time
    return logs, integral


def hidden_repairs(values, entry, rows, pm_effect):
    """The log of the sum over every outcome of the repairs."""
    total, law = 0.0, (values["shape"], values["scale"])
    for outcomes in itertools.product((True, False), repeat=sum(row[1] == "failure" for row in rows)):
        chance, origin, start, perfect = 1.0, 0.0, entry, iter(outcomes)
        for time, kind, log_risk, watched in rows:
            risk = math.exp(log_risk) * watched
            chance *= math.exp(
                -risk * (((time - origin) / law[1]) ** law[0] - ((start - origin) / law[1]) ** law[0])
            )
            if kind == "failure":
                renews = next(perfect)
                chance *= risk * hazard(time - origin, *law) * (values["p"] if renews else 1 - values["p"])
                origin = time if renews else origin
            elif kind == "theta_pm" and pm_effect == "renewal":
                origin = time
            start = time
        total += chance
    return math.log(total)


def log_likelihood(fleet, name, values, memory=None, pm_effect="none", log_risk=None):
    kinds = {0: "failure", 1: "theta_pm", 2: "end", -1: "change", 3: "pause", -2: "resume"}
    risks = np.zeros(fleet.time.size) if log_risk is None else log_risk
    total = 0.0
    for system, entry in enumerate(fleet.entry):
        own = fleet.system == system
        rows, watched = [], True
        for row in np.flatnonzero(own):
            event = int(fleet.event[row])
            code = f"[{fleet.columns['work_kind'][row]}]" if (event, pm_effect) == (1, "by-kind") else ""
            rows.append((fleet.time[row], kinds[event] + code, risks[row], watched))
            watched = {"pause": False, "resume": True}.get(kinds[event], watched)
        if name == "brown-proschan":
            total += hidden_repairs(values, entry, rows, pm_effect)
            continue
        logs, integral = system_terms(name, values, memory, entry, rows, pm_effect)
        total += logs + _survival(int(fleet.failed[own].sum()), integral, values.get("frailty_variance"))
    return total


def _survival(failures, integral, variance):
    if not variance:
        return -integral
    order = 1 / variance

    def weighted(factor):
        density = factor ** (order - 1) * math.exp(-factor * order) * order**order / math.gamma(order)
        return density * factor**failures * math.exp(-factor * integral)

    return math.log(quad(weighted, 0, 60, epsabs=0, epsrel=1e-11, limit=200)[0])


def reduction_profile(histories, name, memory, thetas, shapes):
    """The best log-likelihood over the scale, for each theta and shape, of (failure times, end) histories."""
    theta, shape = np.asarray(thetas)[:, None], np.asarray(shapes)[None, :]
    logs, integral, count = 0.0, 0.0, 0
    with np.errstate(all="ignore"):
        for failures, end in histories:
            edges = [0.0, *failures, end]
            for done, (start, stop) in enumerate(itertools.pairwise(edges)):
                recent = [(j, edges[done - j]) for j in range(int(min(memory, done)))]
                if name == "ara":
                    back = (1 - theta) * sum(theta**j * time for j, time in recent)
                    rate = shape * (stop - back) ** (shape - 1)
                    integral = integral + (stop - back) ** shape - np.maximum(start - back, 0) ** shape
                else:
                    less = (1 - theta) * sum(theta**j * shape * time ** (shape - 1) for j, time in recent)
                    rate = shape * stop ** (shape - 1) - less
                    integral = integral + stop**shape - start**shape - less * (stop - start)
                if done < len(failures):
                    logs, count = logs + np.log(rate), count + 1
                elif stop > start:
                    logs = np.where(rate >= 0, logs, np.nan)
        return np.nan_to_num(logs + count * np.log(count / integral) - count, nan=-np.inf, posinf=-np.inf)


def draw_ara(random, shape, theta, memory, count):
    """The first failures of one system of scale 1."""
    times = []
    for _ in range(count):
        back = (1 - theta) * sum(theta**j * times[-1 - j] for j in range(int(min(memory, len(times)))))
        age = max((times[-1] if times else 0.0) - back, 0.0)
        times.append(back + (age**shape + random.exponential()) ** (1 / shape))
    return times
