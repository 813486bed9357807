"""Renewals: the water mains cut at earlier times, and invented assets whose truth is known."""

import numpy as np

import core
from core.analyses.renewals import ANALYSIS
from core.analyses.renewals.settings import RenewalSettings
from core.history.watching import tally
from tests.networks import Network
from tests.samples import SHARED, shared_path

_YEAR, _RUNS = 365.25, 40
_TUNED_ON = (7.5, 12.5, 15, 17.5)


def cut_mains(mains, years):
    """The plan from the records until the cut alone: its share of what followed, foretold, and happened."""
    ages = mains.end - years * _YEAR
    earlier = mains.until(ages)
    plan = ANALYSIS.run(earlier, RenewalSettings(5 * _YEAR, "length_m", share=0.05)).values
    later = tally(mains, np.column_stack((ages + 1e-6, ages + 5 * _YEAR))).failures[:, 0]
    known = np.isin(mains.names, earlier.names)
    later, length = later[known], earlier.columns["length_m"][earlier.last_row]

    def rival(merit):
        order = np.lexsort((np.random.default_rng(0).random(merit.size), -merit))
        return later[order[np.cumsum(length[order]) <= 0.05 * length.sum()]].sum() / later.sum()

    chosen = np.isin(earlier.names, [row["system"] for row in plan["renewals"]])
    assert length[chosen].sum() <= 0.05 * length.sum()
    counts = earlier.failures_by_system
    shares = later[chosen].sum() / later.sum(), rival(earlier.end), rival(counts), rival(counts / length)
    return shares, plan["total"]["expected"], later[chosen].sum()


def mains():
    yield (
        "Years back", "Tuned on", "The plan", "Oldest first", "Most failures first", "Most for their length",
        "Foretold", "Happened",
    )  # fmt: skip
    if not SHARED.exists():
        return
    fleet = core.read(shared_path("data/kitchener_water_mains.csv"))
    for years in sorted((5, 6, 9, 10, 11, 14, 20, *_TUNED_ON)):
        shares, foretold, happened = cut_mains(fleet, years)
        tuned = "yes" if years in _TUNED_ON else "no"
        yield f"{years:g}", tuned, *(f"{it:.1%}" for it in shares), f"{foretold:.0f}", str(happened)


_DESIGNS = {
    "Alike, no wear": Network(),
    "Alike, no wear: 20 machines of one age": Network(20, 200, oldest=20, sized=False),
    "Some are worse": Network(variance=1),
    "Wear": Network(power=1),
    "Wear: 20 machines of one age": Network(20, 200, power=1, oldest=20, sized=False),
    "Wear, an old material, and some are worse": Network(power=0.5, variance=1, old_material=5),
}


def invented():
    yield "Assets", "A gain is claimed", "Foretold over true", "The 95% range holds it", "Of the best gain"
    for name, design in _DESIGNS.items():
        found = np.array([_scored(design, seed) for seed in range(_RUNS)])
        claimed, held, foretold, true, best = found.mean(axis=0)
        gains = (f"{foretold / true:.2f}", f"{held:.0%}", f"{true / best:.0%}") if best > 1e-9 else ("–",) * 3
        yield name, f"{claimed:.0%}", *gains


def _scored(design, seed):
    fleet, truth = design.draw(seed)
    plan = ANALYSIS.run(fleet, RenewalSettings(5, "length" if design.sized else None, share=0.1)).values
    gains = np.array([truth[name][0] - truth[name][1] for name in fleet.names])
    length = fleet.columns["length"][fleet.last_row] if design.sized else np.ones(gains.size)
    order = np.argsort(-gains / length)
    best = np.interp(0.1 * length.sum(), np.cumsum(length[order]), np.cumsum(gains[order]))
    true = gains[np.isin(fleet.names, [row["system"] for row in plan["renewals"]])].sum()
    said = plan["total"]["avoided_range"]
    return said["lower"] > 0, said["lower"] <= true <= said["upper"], said["expected"], true, best


TABLES = {"renewal-mains": mains, "renewal-truth": invented}
