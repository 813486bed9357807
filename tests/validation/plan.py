"""The service plan and the reorder points, against simulated parts and on the real logs."""

import argparse
import contextlib
import io
import json
import math
from dataclasses import replace

import numpy as np

from core.analyses.service.rows import part_advice
from core.analyses.service.settings import ServiceSettings
from core.analyses.spares.findings import replay_totals
from core.analyses.spares.rows import stocks
from core.analyses.spares.settings import SparesSettings
from core.batch.arguments import add_common_arguments
from core.batch.reading import add_reading_arguments, read_investigation
from core.estimation.investigation import Investigation
from core.history.fleet import Event
from tests.samples import shared_path
from tests.worn_parts import Worn, changes_at, log_of_parts

SEED = 2026
_ASSETS, _DAYS, _LEAD, _TOGETHER = 20, 2000.0, 30.0, 20


def _advised(part, random, together, count):
    """Pairs of a row and its replacements, from logs of `together` such parts that are dated by the day."""
    for _ in range(count // together):
        parts = [replace(part, name=f"p{number}") for number in range(together)]
        investigation = Investigation(log_of_parts(parts, random, _ASSETS, _DAYS, whole_days=True))
        settings = ServiceSettings(planned_cost=part.planned, failed_cost=part.failed)
        yield from ((row, row.part.changes.replaced.size) for row in part_advice(investigation, settings, ()))


def service(seed=SEED, count=200):
    yield "Shape", "Failed ÷ planned cost", "Changed today at", "Parts in the log", "Replacements (failed)", (
        "Given an interval"
    ), "Mean cost over the best", "Within 5% of it", "Saving within its range"  # fmt: skip
    random = np.random.default_rng(seed)
    cases = [(shape, ratio, math.inf, _TOGETHER) for shape in (1.5, 2, 3.5) for ratio in (3, 10)]
    cases += [(2, 10, 0.8, _TOGETHER), (2, 3, 0.4, _TOGETHER)]
    cases += [(1, 10, math.inf, 1), (1, 10, math.inf, _TOGETHER), (1, 10, 0.8, 1), (0.8, 10, math.inf, 1)]
    for shape, ratio, every, together in cases:
        scale = _ASSETS * _DAYS / 120 * Worn("", shape, 1.0, every, 1, 1).cost(every)
        part = Worn("", shape, scale, every * scale, 100.0, 100.0 * ratio)
        rows, counts = zip(*_advised(part, random, together, count), strict=True)
        # A row that cannot tell leaves things as they are.
        ages = [row.interval or (part.every if row.verdict == "cannot tell" else math.inf) for row in rows]
        costs = np.array([part.cost(age) for age in ages])
        excess, saved = costs / part.cost(part.best) - 1, _ASSETS * (part.cost(part.every) - costs)
        held = [
            it.saving_limits[0] <= true <= it.saving_limits[1]
            for it, true in zip(rows, saved, strict=True)
            if it.saving_limits and it.interval
        ]
        yield (
            f"{shape:g}",
            f"{ratio}",
            f"{every:g} × scale" if every < math.inf else "failure",
            f"{together}",
            f"{np.mean(counts):.0f} ({np.mean([row.part.changes.failed.sum() for row in rows]):.0f})",
            f"{np.mean([row.interval is not None for row in rows]):.1%}",
            f"{excess.mean():.1%}",
            f"{np.mean(excess <= 0.05):.0%}",
            f"{np.mean(held):.0%}" if shape > 1 and held else "",
        )


def _steady(yearly, years, units=1, burst=1):
    def draw(random):
        end = 365.25 * (years + 1)
        days = {}
        for part in range(_TOGETHER):
            starts = random.uniform(0, end, random.poisson(yearly * (years + 1) / units / burst))
            starts = starts.repeat(random.geometric(1 / burst, starts.size))
            days[f"p{part}"] = np.sort(starts + random.uniform(0, 3, starts.size)).clip(max=end)
        fleet = changes_at(days, end, _ASSETS, random)
        return _repeated(fleet, units), 365.25 * years

    return draw


def _repeated(fleet, units):
    rows = np.arange(fleet.time.size).repeat(np.where(fleet.event == Event.END, 1, units))
    return fleet._with_rows(rows, fleet.system[rows])


def _wearing(random):
    parts = [Worn(f"p{number}", 3, 400.0) for number in range(_TOGETHER)]
    return log_of_parts(parts, random, _ASSETS, 365.25 * 6), 365.25 * 5


DEMANDS = {
    "3 a year, for 5 years": _steady(3, 5),
    "12 a year, for 1 year": _steady(12, 1),
    "12 a year, for 5 years": _steady(12, 5),
    "100 a year, for 3 years": _steady(100, 3),
    "24 a year in pairs, for 5 years": _steady(24, 5, units=2),
    "24 a year in bursts of 3, for 5 years": _steady(24, 5, burst=3),
    "Wearing, on 20 assets, for 5 years": _wearing,
}


def spares(seed=SEED, logs=10):
    yield "Use of each part", "Ran out in the next year", "In the page's own replay"
    random, settings = np.random.default_rng(seed), SparesSettings(lead_time=_LEAD, with_service_plan=False)
    for name, draw in DEMANDS.items():
        short, replayed = [], np.zeros(2)
        for _ in range(logs):
            fleet, now = draw(random)
            rows = stocks(Investigation(fleet.until(np.full(fleet.system_count, now))), settings)
            replayed += replay_totals(rows)
            for row in rows:
                days = fleet.time[fleet.columns["part"] == row.changes.name]
                short += list(np.histogram(days, now + _LEAD * np.arange(13))[0] > row.reorder_point)
        yield name, f"{np.mean(short):.1%} of {len(short):,}", f"{replayed[0] / replayed[1]:.1%}"


def _real_logs():
    name = "excavator_work_orders.csv"
    yield name, [str(shared_path(f"data/{name}")), "--failure", "PM01", "--pm", "PM02", "--rest", "ignore"]
    for log in json.loads(shared_path("logs/expected.json").read_text(encoding="utf-8")):
        if log["columns"]["description"][0]:
            yield log["file"], [str(shared_path(f"logs/{log['file']}")), *log["answers"], *log["corrections"]]


def real_spares():
    yield "Log", "Parts", "With a reorder point", "Lead times of 30 days replayed", "Ran out"
    parser = argparse.ArgumentParser()
    add_common_arguments(parser)
    add_reading_arguments(parser)
    for name, words in _real_logs():
        with contextlib.redirect_stderr(io.StringIO()):
            investigation = read_investigation(parser.parse_args(words))
        rows = stocks(investigation, SparesSettings(lead_time=_LEAD))
        ran_out, count = replay_totals(rows)
        given = sum(row.reorder_point is not None for row in rows)
        yield (
            name,
            str(len(rows)),
            str(given),
            str(count),
            f"{ran_out} ({ran_out / count:.1%})" if count else "",
        )


TABLES = {"service": service, "spares": spares, "real-spares": real_spares}
