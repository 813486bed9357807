"""Processor time beside release 1.0.0, which is taken from git's history."""

import io
import json
import subprocess
import sys
import tempfile
import zipfile
from functools import partial
from pathlib import Path

from core.estimation.models.registry import FAMILIES
from tests.benchmark.measuring import seconds
from tests.benchmark.peers import DISAGREES
from tests.samples import SHARED

RELEASE = "c6c5fa5"
HEADINGS = ("Work", "1.0.0", "Now", "Times faster", "Same maxima")
_ROOT = Path(__file__).resolve().parents[2]
_EXPORT = (str(SHARED / "data/excavator_work_orders.csv"), "--failure", "PM01", "--pm", "PM02")
_MAINS, _TRUCKS = (str(SHARED / "data" / name) for name in ("kitchener_water_mains.csv", "dump_trucks.csv"))
_EVENTS = "excavators.csv"
"""The export as the release reads it, so that both fit the same events."""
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
    if work != "simulated" and not SHARED.exists():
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
        (before, old), (now, new) = (measured(each, folder, work, arguments) for each in (release, _ROOT))
    reached = all(name in new and new[name] > height - 1e-4 for name, height in old.items())
    return seconds(before), seconds(now), f"{before / now:.1f}", ("yes" if reached else DISAGREES) * bool(old)


command, fits, simulated = (
    partial(partial, beside_release, work) for work in ("command", "fits", "simulated")
)
_FRAIL = {"frailty": True, "intervals": "wald"}
CASES = {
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
