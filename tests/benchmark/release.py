"""Processor time beside release 1.1.0, which is taken from git's history."""

import argparse
import contextlib
import io
import json
import subprocess
import sys
import tempfile
import time
import zipfile
from functools import partial
from pathlib import Path

from core.analyses.summary import ANALYSIS as SUMMARY
from core.batch.reading import add_reading_arguments, read_investigation
from core.estimation.investigation import Investigation
from core.estimation.models.registry import FAMILIES
from tests.benchmark.large_imports import alone
from tests.benchmark.measuring import peak_memory, seconds
from tests.benchmark.peers import DISAGREES
from tests.benchmark.plant_export import write_plant
from tests.samples import SHARED

RELEASE = "28348bc"
HEADINGS = ("Work", "1.1.0", "Now", "Times faster", "Same maxima", "Peak memory")
_ROOT = Path(__file__).resolve().parents[2]
_EXPORT = (str(SHARED / "data/excavator_work_orders.csv"), "--failure", "PM01", "--pm", "PM02")
_MAINS, _TRUCKS = (str(SHARED / "data" / name) for name in ("kitchener_water_mains.csv", "dump_trucks.csv"))
_EVENTS = "excavators.csv"
"""The export as the release reads it, so that both fit the same events."""
_PLANT, _ASSETS = "plant.csv", 20_000
_PLAIN_MODELS = ("hpp", "nhpp", "renewal", "kijima1", "kijima2")
_PIPES = ("material", "diameter_mm", "length_m")
_QUICK = 3.0


def run(folder, *words):
    done = subprocess.run([sys.executable, *map(str, words)], cwd=folder, capture_output=True, check=False)
    if done.returncode:
        raise RuntimeError(done.stderr.decode(errors="replace"))
    return done.stdout


def measured(checkout, folder, work, arguments):
    """A quick command is run three times. Other work repeats itself."""
    once = partial(run, folder, Path(__file__).with_name("in_tree.py"), checkout, work, json.dumps(arguments))
    runs = [json.loads(once())]
    if work == "command" and runs[0][0] < _QUICK:
        runs += [json.loads(once()) for _ in range(2)]
    return min(runs, key=lambda each: each[0])


def beside_release(work, *arguments):
    if work != "simulated" and _PLANT not in arguments and not SHARED.exists():
        return "needs ../shared/data", "", "", ""
    try:
        archive = subprocess.check_output(["git", "archive", "--format=zip", RELEASE], cwd=_ROOT)
    except (OSError, subprocess.CalledProcessError):
        return f"needs git, and commit {RELEASE}", "", "", ""
    with tempfile.TemporaryDirectory() as folder:
        release = Path(folder, "release")
        zipfile.ZipFile(io.BytesIO(archive)).extractall(release)
        for checkout in (release, _ROOT):
            run(checkout, "-m", "compileall", "-q", "core", "gui")
        if _EVENTS in arguments:
            Path(folder, _EVENTS).write_bytes(run(folder, release / "main.py", "events", *_EXPORT))
        if _PLANT in arguments:
            alone(write_plant, Path(folder, _PLANT), _ASSETS)
        (before, old, held), (now, new, holds) = (
            measured(each, folder, work, arguments) for each in (release, _ROOT)
        )
    reached = all(name in new and new[name] > height - 1e-4 for name, height in old.items())
    same = ("yes" if reached else DISAGREES) * bool(old)
    return seconds(before), seconds(now), f"{before / now:.1f}", same, f"{held}, now {holds}"


def slowest_log():
    """1.1.0 cannot read many of them."""
    if not SHARED.exists():
        return ("needs ../shared/logs",)
    times = {}
    for log in json.loads((SHARED / "logs/expected.json").read_text(encoding="utf-8")):
        parser = argparse.ArgumentParser()
        add_reading_arguments(parser)
        words = [str(SHARED / "logs" / log["file"]), *log["answers"], *log["corrections"]]
        with contextlib.redirect_stderr(io.StringIO()):
            fleet = read_investigation(parser.parse_args(words)).fleet
        if fleet.failure_count:
            began = time.process_time()
            SUMMARY.run(Investigation(fleet), SUMMARY.settings())
            times[log["file"]] = time.process_time() - began
    slowest = max(times, key=times.get)
    return "", f"{seconds(times[slowest])} ({slowest})", "", "", peak_memory()


command, fits, simulated = (
    partial(partial, beside_release, work) for work in ("command", "fits", "simulated")
)
_FRAIL = {"frailty": True, "intervals": "wald"}
CASES = {
    "The summary of 500,000 orders on 20,000 assets": command("summary", _PLANT),
    "The slowest real log's summary, once it is read": slowest_log,
    "The excavators' default report": command("report", *_EXPORT, "--pdf", "report.pdf"),
    "The mains' default report": command("report", _MAINS, "--pdf", "report.pdf"),
    "The excavators' forecast, with its backtest": command("forecast", *_EXPORT, "--backtest", "--json"),
    "`compare` on the excavators": command("compare", _EVENTS, "--json"),
    "`maintenance-quality` on the excavators": command(
        "fit", _EVENTS, "--model", "maintenance-quality", "--json"
    ),
    "`fit --model kijima2` on the trucks, mostly start-up": command(
        "fit", _TRUCKS, "--model", "kijima2", "--json"
    ),
    "Five plain models with frailty, on the excavators": fits(_EVENTS, _PLAIN_MODELS, _FRAIL),
    "The same on the mains, with three covariates": fits(
        _MAINS, _PLAIN_MODELS, _FRAIL | {"covariates": _PIPES}
    ),
    "1,000 bootstrap refits of ARA on the trucks": fits(
        _TRUCKS, ["ara"], {"memory": "inf", "intervals": "bootstrap", "replicates": 1000}
    ),
    "All 17 models on the trucks, with their default limits": fits(_TRUCKS, list(FAMILIES), {}),
    "`brown-proschan` on 100,000 events": simulated(["brown-proschan"], 1000),
    "The other 16 on 100,000 events each": simulated(
        [name for name in FAMILIES if name != "brown-proschan"], 1000
    ),
}
