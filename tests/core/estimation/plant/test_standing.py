from dataclasses import replace

import numpy as np
import pytest
from scipy import integrate, stats

from core.estimation.assessment.diagnosis import battery_of
from core.estimation.assessment.drivers import find_drivers
from core.estimation.forecasting.forecast import make_forecast
from core.estimation.forecasting.settings import ForecastSettings
from core.estimation.investigation import Investigation
from core.estimation.kind_trends import trends_of_kinds
from core.estimation.parts.survey import survey_parts
from core.estimation.plant import peers
from core.estimation.plant.comparison import excess_of
from core.estimation.plant.standing import false_discovery_rates, yardstick_of
from core.history.asset_kinds import kinds_of
from tests.dated_fleets import dated_fleet
from tests.plants import Plant, numbers_of, with_classes
from tests.validation.plants import scores

DAYS = 1460


def plant_of(counts, classes, seed=0, born=0, shapes=1.0):
    random, counts = np.random.default_rng(seed), np.asarray(counts)
    system, ends = np.repeat(np.arange(counts.size), counts), DAYS - np.broadcast_to(born, counts.size)
    entry = np.maximum(ends - DAYS, 0)
    shares = random.random(system.size) ** (1 / np.broadcast_to(shapes, counts.size)[system])
    return with_classes(
        dated_fleet(system, entry[system] + shares * (ends - entry)[system], ends, born), classes
    )


def standing_out(fleet):
    return numbers_of(fleet)[excess_of(Investigation(fleet), "spread", 0).standing_out(0.95)].tolist()


def battery_for(fleet):
    return battery_of(Investigation(fleet), 0.95, "spread", 0)


def ordinary(random, sizes, means):
    kind = np.repeat(np.arange(len(sizes)), sizes)
    return random.poisson(np.array(means)[kind]), [f"K{each}" for each in kind], kind


@pytest.mark.parametrize(
    ("count", "mean", "spread", "burst"), [(15, 2, 0.3, 1.4), (300, 60, 0.5, 2.0), (6, 0.2, 0.8, 1.1)]
)
def test_the_tail_is_the_integral(count, mean, spread, burst):
    def given(score):
        return stats.nbinom.sf(
            count - 1, mean * np.exp(spread * score) / (burst - 1), 1 / burst
        ) * stats.norm.pdf(score)

    tail = peers._tail(np.array([count]), np.log([mean]), np.array([spread**2]), burst)
    assert tail[0] == pytest.approx(integrate.quad(given, -8, 12, points=[2, 3, 4], epsabs=0)[0], rel=0.01)


def test_false_discovery_rates_are_scipys():
    tails = np.random.default_rng(0).random(50) ** 4
    assert false_discovery_rates(tails) == pytest.approx(stats.false_discovery_control(tails))


def test_a_bad_pump_is_named_and_no_ordinary_crusher():
    counts, classes, _ = ordinary(np.random.default_rng(1), (60, 60, 2, 1), (2, 1, 80, 200))
    counts[:120] = np.minimum(counts[:120], 5)
    counts[7] = 18
    fleet = plant_of(counts, classes)
    excess = battery_for(fleet).excess
    assert standing_out(fleet) == [7] == numbers_of(fleet)[excess.standing_out(0.95)].tolist()
    # The bad one does not raise what is usual.
    assert excess.expected[excess.ranking[0]] == pytest.approx(np.delete(counts[:60], 7).mean(), rel=0.05)


def test_a_small_kind_borrows_the_spread_of_the_rest():
    counts, classes, _ = ordinary(np.random.default_rng(2), (50, 50, 3), (8, 3, 1))
    counts[-3:] = 7, 9, 60
    assert standing_out(plant_of(counts, classes)) == [102]


def test_a_count_that_is_ordinary_in_a_varied_kind_stands_out_in_an_even_one():
    random = np.random.default_rng(3)
    counts = random.poisson(
        np.append(np.full(100, 10), 10 * stats.lognorm.ppf(np.arange(0.005, 1, 0.01), 0.8))
    )
    counts[[0, 100]] = 45
    assert standing_out(plant_of(counts, ["even"] * 100 + ["varied"] * 100)) == [0]


def test_an_asset_is_compared_over_its_own_dates():
    """The plant's records thicken fivefold half way, when five more pumps join."""
    random = np.random.default_rng(4)
    born = np.repeat([0, 730], [40, 5])
    early, late = np.repeat(np.arange(40), 4), np.repeat(np.arange(45), 20)
    days = np.append(random.uniform(0, 730, early.size), random.uniform(730, DAYS, late.size))
    system = np.append(early, late)
    fleet = with_classes(
        dated_fleet(system, days - born[system], DAYS - born, born), ["Fan"] * 20 + ["Pump"] * 25
    )
    expected = excess_of(Investigation(fleet), "spread", 0).expected
    assert expected[numbers_of(fleet) >= 40] == pytest.approx(20, rel=0.05)


@pytest.mark.parametrize("repeats", [0, 0.3])
def test_bursts_are_those_of_geometric_repeats(repeats):
    fleet, _ = Plant(repeats=repeats, delay=1, median=6).draw(np.random.default_rng(5))
    assert yardstick_of(Investigation(fleet), "spread").burst == pytest.approx(
        (1 + repeats) / (1 - repeats), rel=0.08
    )


def test_bad_assets_are_found_and_few_ordinary_ones():
    telling, found, wrong = np.array(list(scores(Plant(kinds=25), 20, seed=7))).T
    assert found.sum() >= 0.9 * telling.sum() > 40
    assert wrong.max() <= 3


def test_kinds_alone_make_no_difference_between_assets():
    random = np.random.default_rng(6)
    drawn = (ordinary(random, (40, 30, 4, 60), (1, 6, 50, 0.3)) for _ in range(60))
    plants = (plant_of(counts, classes, seed) for seed, (counts, classes, _) in enumerate(drawn))
    assert sum(excess_of(Investigation(it), "spread", 0).common_rate.rejects(0.95) for it in plants) <= 7
    uneven, _ = Plant(within=0.6, bad=0).draw(random)
    assert excess_of(Investigation(uneven), "spread", 0).common_rate.rejects(0.999)


def with_column(fleet, name, values):
    return replace(fleet, columns={name: np.array(values, dtype=object)[numbers_of(fleet)][fleet.system]})


def test_a_site_that_only_has_the_busy_kind_drives_nothing():
    random = np.random.default_rng(7)
    counts, classes, kind = ordinary(random, (80, 80), (12, 2))
    north = random.random(160) < np.where(kind == 0, 0.85, 0.15)
    sites = np.where(north, "north", "south")
    fleet = with_column(plant_of(counts, classes), "site", sites)
    assert find_drivers(with_classes(fleet, ["one"] * 160)).columns == ("site",)
    assert (find_drivers(fleet).columns, find_drivers(fleet).tried) == ((), ("site",))
    harsh = plant_of(random.poisson(np.where(kind == 0, 12, 2) * np.where(north, 2, 1)), classes)
    assert find_drivers(with_column(harsh, "site", sites)).columns == ("site",)
    assert not find_drivers(with_column(fleet, "size", np.where(kind == 0, "large", "small"))).tried


def test_old_assets_of_a_busy_kind_are_no_sign_of_age():
    counts, classes, kind = ordinary(np.random.default_rng(8), (30, 30), (15, 3))
    fleet = plant_of(counts, classes, 1, born=-np.where(kind == 0, 6000, 500) - np.arange(60))
    assert battery_for(with_classes(fleet, ["one"] * 60)).across_systems == 1
    assert battery_for(fleet).across_systems == 0


def test_the_one_kind_that_wears_is_found():
    counts, classes, kind = ordinary(np.random.default_rng(9), (10, 40, 40), (15, 15, 15))
    fleet = plant_of(counts, classes, shapes=np.where(kind == 0, 2.5, 1))
    (trend,) = trends_of_kinds(Investigation(fleet), 0.95, "spread", 0)
    assert (kinds_of(fleet).names[trend.kind], trend.direction) == ("K0", 1)


def test_parts_are_shared_within_kinds():
    counts, classes, kind = ordinary(np.random.default_rng(10), (4, 40), (40, 3))
    counts[10] = 30
    fleet = plant_of(counts, classes)
    parts = np.where(kind == 0, "liner", "seal")[numbers_of(fleet)][fleet.system]
    fleet = replace(fleet, columns={"part": np.where(fleet.failed, parts, "").astype(object)})
    surpluses = survey_parts(Investigation(fleet)).surpluses(0.95)
    assert [(fleet.names[it.system], it.part) for it in surpluses] == [("10", "seal")]


def test_a_new_asset_is_forecast_as_its_kind():
    counts, classes, _ = ordinary(np.random.default_rng(11), (6, 60), (60, 2))
    counts[[0, 6]] = 0
    fleet = plant_of(counts, classes, born=np.where(np.isin(np.arange(66), [0, 6]), DAYS - 3, 0))
    forecast = make_forecast(Investigation(fleet), ForecastSettings(horizon=365, backtest=False))
    expected = dict(
        zip(
            numbers_of(forecast.fleet)[forecast.basis.service.systems],
            forecast.outlook.expected_by_system,
            strict=True,
        )
    )
    assert (expected[0], expected[6]) == pytest.approx((15, 0.5), rel=0.25)
