import csv
import os
import re
import subprocess
import sys
from pathlib import Path

import pypdf
import pytest

from core.analyses.overview import ANALYSIS
from core.project.file import save
from core.sections.blocks import Finding, Question, Section
from tests.reports import PUMPS, pumps
from tests.samples import shared_path

MAIN = Path(__file__).resolve().parents[3] / "main.py"


@pytest.fixture
def data(tmp_path):
    rows = ["system,time,event,site"]
    for name, (failures, end) in PUMPS.items():
        site = "north" if name in "AC" else "south"
        rows += [*(f"{name},{time},failure,{site}" for time in failures), f"{name},{end},end,{site}"]
    (tmp_path / "pumps.csv").write_text("\n".join(rows))
    return tmp_path / "pumps.csv"


def table(path):
    with path.open(encoding="utf-8-sig", newline="") as file:
        return list(csv.reader(file))


def test_the_trucks_report_is_written_with_no_display(tmp_path):
    trucks, out = shared_path("data/dump_trucks.csv"), tmp_path / "out"
    variables = {name: value for name, value in os.environ.items() if "DISPLAY" not in name}
    outputs = ["--csv", out, "--pdf", out / "a.pdf", "--xlsx", out / "a.xlsx", "--horizon", "30"]
    done = subprocess.run(
        [sys.executable, MAIN, "report", trucks, *outputs, "--pm-cost", "1", "--failure-cost", "3"],
        env=variables | {"QT_QPA_PLATFORM": "xcb"},
        capture_output=True,
        encoding="utf-8",
    )
    assert done.returncode == 0, done.stderr
    assert all(line.startswith(("Note: ", "Read: ")) for line in done.stderr.splitlines()), (
        "Qt had something to say"
    )
    first = " ".join(pypdf.PdfReader(out / "a.pdf").pages[0].extract_text().split())
    assert re.search(r"5 assets, observed up to an age of [\d.]+: 129 failures\.", first)
    assert first.count("See page ") >= 5, "four answers have evidence, and so have the notes"
    assert "Not answered" not in first
    assert "could not be answered" not in first
    assert len(pypdf.PdfReader(out / "a.pdf").pages) <= 5
    assert (out / "a.xlsx").exists() and (out / "models-ranking.csv").exists(), (
        "spreadsheets keep every table"
    )


def test_options_reach_the_sections(rocof, data, tmp_path):
    options = ("--level", "0.9", "--seed", "5", "--set", "overview.group=site", "--covariates", "site")
    more = ("--set", "covariates.side_by_side=no", "--sections", "covariates,overview")
    result = rocof("report", data, "--csv", tmp_path / "t", *options, *more, "--json").json
    settings = [row[1] for row in table(tmp_path / "t" / "reproduction-settings.csv")[-2:]]
    assert all(words in settings[0] for words in ("divide_by = site", "level = 0.9;", "seed = 5"))
    assert all(words in settings[1] for words in ("covariates = site", "side_by_side = no", "level = 0.9;"))
    assert [answer["answered"] for answer in result["answers"]] == [True, False, True, False, False, False]
    assert set(map(Path, result["files"])) == set((tmp_path / "t").iterdir())


def test_a_project_brings_its_results_and_settings(rocof, tmp_path):
    stored = Section("overview", "Overview", (Finding("Stored.", question=Question.TREND),))
    project = pumps().with_result("overview", stored, ANALYSIS.settings())
    save(project.with_settings("report", {"sections": ["overview"]}), tmp_path / "a.rocof")
    words = ("report", tmp_path / "a.rocof", "--csv", tmp_path / "t")
    assert "\n  Stored.\n" in rocof(*words).out
    assert "Stored." not in rocof(*words, "--level", "0.8").out


def test_a_refused_section_is_a_note_and_not_a_failure(rocof, data, tmp_path):
    outcome = rocof("report", data, "--csv", tmp_path / "t", "--sections", "overview,overhaul")
    assert outcome.code == 0
    assert "was not analysed" in outcome.err
    assert (tmp_path / "t" / "overview-tests.csv").exists()


@pytest.mark.parametrize(
    ("words", "cause"),
    [
        ((), "Say what to write"),
        (("--pdf", "pumps.csv"), "would overwrite"),
        (("--pdf", "a", "--xlsx", "a"), "would overwrite"),
        (("--csv", "t", "--sections", "trend"), "a list from summary"),
        (
            ("--csv", "t", "--sections", "overview", "--horizon", "5"),
            "No section of this report uses --horizon",
        ),
        (("--csv", "t", "--sections", "overview", "--set", "overview.colour=red"), "no setting “colour”"),
        (("--csv", "t", "--sections", "overview", "--set", "overview.seed=x"), "must be a whole number"),
        (("--csv", "t", "--sections", "models", "--model", "weibul"), "“weibul”"),
        (("--csv", "t", "--sections", "covariates", "--covariates", "load"), "no column “load”"),
        (("--csv", "t", "--logo", "absent.png"), "could not be read"),
    ],
)
def test_bad_options_write_nothing(rocof, data, monkeypatch, words, cause):
    monkeypatch.chdir(data.parent)
    before = data.read_bytes()
    outcome = rocof("report", data, *words)
    assert outcome.code == 2
    assert cause in outcome.err
    assert list(data.parent.iterdir()) == [data]
    assert data.read_bytes() == before
