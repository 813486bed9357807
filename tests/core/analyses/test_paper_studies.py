import numpy as np
import pytest

from core.analyses.study import papers, stages
from core.analyses.study.settings import StudySettings


def test_ehsanis_figures_are_the_errors_of_the_table():
    [section] = stages(None, StudySettings(source="paper", paper="ehsani", runs=4))
    rows = [row for row in section.table("errors").rows if row[1] == "repairs"]
    left, _, right, _, total, _ = section.chart("figure-4").series
    assert len(section.charts) == 4
    assert left.x.tolist() == [50, 80, 100, 150, 200]
    assert (
        pytest.approx(np.array([(1 - row[2], row[3], row[4]) for row in rows]))
        == np.array([total.y, left.y, right.y]).T / 100
    )


def test_wus_table_3_has_the_deviation_of_its_runs(monkeypatch):
    monkeypatch.setattr(papers, "_WU_MODELS", ("hpp",))
    # A constant rate fitted to n failures up to the last, at T, has minus log-likelihood n + n log(T/n).
    scenario = papers.scenario_of(None, StudySettings(source="series", components=5, failures=15))
    ends = np.array([scenario.draw(np.random.default_rng((0, run))).fleet.end[0] for run in range(3)])
    found = papers.wu(runs=3).table("deviations").rows[0]
    assert found == pytest.approx((15, 5, np.std(15 * np.log(ends), ddof=1)))
