"""What must hold on every page, for any small history."""

import re
from contextlib import suppress
from dataclasses import replace

import numpy as np
import pytest

import core
from core.analyses.registry import analysis
from core.estimation.investigation import Investigation
from core.runtime import wording
from core.runtime.notes import Note
from core.sections.blocks import Style
from core.sections.digest import Digest
from tests.dated_fleets import dated_fleet

PAGES = ("summary", "review", "overview", "calendar", "growth", "parts", "forecast", "life")
NUMBER = r"(\d[\d,]*(?:\.\d+)?)"
WITH_LIMITS = re.compile(
    rf"{NUMBER}(?:%| days)?(?: of the time)? \((?:[\d.]+% limits )?{NUMBER}%? to {NUMBER}%?[;)]"
)
SHARE = re.compile(rf"(−?){NUMBER}% (?:of all|of the|available)")


def history(seed):
    """Up to six unlike systems, with a trend, bursts, ties, staggered ages and a credit among the costs."""
    random = np.random.default_rng(seed)
    systems = int(random.integers(1, 7))
    ends = random.integers(200, 1500, systems).astype(float)
    counts = 1 + random.poisson(random.choice([1, 5, 15]) * random.gamma(1, 1, systems))
    system = np.repeat(np.arange(systems), counts)
    ages = ends[system] * random.random(system.size) ** random.choice([0.4, 1, 2])
    copies = random.geometric(random.choice([1, 0.4]), system.size)
    system = system.repeat(copies)
    ages = np.minimum(np.ceil(ages.repeat(copies) + random.exponential(2, system.size)), ends[system])
    if random.random() < 0.3:
        ends = np.array([ages[system == it].max() for it in range(systems)])
    costs, stops = random.lognormal(4, 1.5, ages.size) - 20, random.exponential(0.5, ages.size)
    fleet = dated_fleet(system, ages, ends, random.integers(0, 300, systems), cost=costs, downtime=stops)
    parts = np.where(fleet.failed, random.choice(["hose", "belt", "seal"], fleet.time.size), "").astype(
        object
    )
    notes = (Note("assumed-start", "Age counts from the first date."),) * int(random.integers(2))
    return replace(fleet, columns={**fleet.columns, "part": parts}, notes=notes)


def number(text):
    return float(text.replace(",", ""))


def text_of(section):
    return " ".join(f"{it.headline} {it.detail}" for it in section.findings)


def column(table, title):
    return [row[[it.title for it in table.columns].index(title)] for row in table.rows]


@pytest.fixture(scope="module", params=range(12))
def pages(request):
    investigation, made = Investigation(history(request.param)), {}
    for key in PAGES:
        chosen = analysis(key)
        settings = chosen.settings()
        if key == "growth":
            settings = replace(settings, level=(0.5, 0.8, 0.95)[request.param % 3])
        with suppress(core.InputError):
            made[key] = chosen.run(investigation, settings)
    assert {"summary", "overview", "calendar", "parts"} <= made.keys()
    return made


def test_limits_hold_their_estimate(pages):
    triples = []
    for section in pages.values():
        triples += [(section.key, *map(number, found)) for found in WITH_LIMITS.findall(text_of(section))]
        for table in section.tables:
            titles = [it.title for it in table.columns]
            if "Lower" in titles:
                at = titles.index("Lower")
                rows = [row[at - 1 : at + 2] for row in table.rows]
                if section.key == "forecast":
                    # These limits are on a count that will happen, which is whole, while its mean is not.
                    rows = [(round(mean), *limits) for mean, *limits in rows if mean is not None]
                triples += [((section.key, table.key), *row) for row in rows]
    triples = [it for it in triples if all(isinstance(value, int | float) for value in it[1:])]
    assert triples
    assert not [
        it for it in triples if it[2] > it[1] + 1e-9 * abs(it[1]) or it[3] < it[1] - 1e-9 * abs(it[1])
    ]


def test_shares_lie_between_nothing_and_all(pages):
    shares = []
    for section in pages.values():
        shares += [number(share) / (-100 if sign else 100) for sign, share in SHARE.findall(text_of(section))]
        for table in section.tables:
            for each in (it for it in table.columns if it.style is Style.PERCENT):
                shares += [it for it in column(table, each.title) if isinstance(it, float)]
    assert shares
    assert not [it for it in shares if it < 0 or it > 1 + 1e-9]


def test_a_sentences_figure_is_its_tables(pages):
    summary, overview = pages["summary"], pages["overview"]
    said, digest = text_of(summary), Digest(summary)
    assert wording.counted(overview.values["failures"], "failure") in digest.lead.headline
    trend = dict(digest.answers)["Trend"]
    assert trend.verdict == overview.findings[0].verdict
    if found := re.search(rf"rate became {NUMBER}(%| times)", said):
        factor = number(re.search(rf"estimated factor of {NUMBER}", text_of(overview))[1])
        assert number(found[1]) / (100 if found[2] == "%" else 1) == pytest.approx(factor, rel=0.05)
    if found := re.search(rf"sset (\d) has had {NUMBER} failures, where assets average {NUMBER}", said):
        row = next(row for row in overview.table("systems").rows if row[0] == found[1])
        assert (number(found[2]), found[3]) == (row[1], wording.number(row[2], 2))
    if found := re.search(rf"{NUMBER} of the failures came", said):
        assert number(found[1]) == len(overview.table("repeats").rows)
    if found := re.search(rf"{NUMBER}% available", said):
        assert f"{found[1]}% of the time" in text_of(pages["calendar"])
    assert dict(digest.answers)["Parts"].headline.split()[-4:] == next(
        it.headline.split()[-4:] for it in pages["parts"].findings if it.question
    )
    if growth := pages.get("growth"):
        betas = [wording.number(row[1]) for row in growth.table("estimates").rows if "Beta" in row[0]]
        quoted = re.findall(rf"[Bb]eta (?:is then|is|of) {NUMBER}", text_of(growth))
        assert quoted and set(quoted) <= set(betas)
