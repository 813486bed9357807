"""The flags and JSON keys of the command line, and the names that scripts use, as plain data.

`release-1.0.0/surface.json` is what `surface` gave at that release, on the files beside it.
"""

import contextlib
import inspect
import io
import json
import re

import core
import main

COMMANDS = (
    "events", "describe", "fit", "compare", "forecast", "plan", "simulate", "study",
    "report", "save", "self-test",
)  # fmt: skip
CALLS = (
    "events {pumps} --json",
    "describe {pumps} --group duty --json",
    "fit {trucks} --model ara --memory 2 --intervals wald --tests --mtbf --json",
    "fit {pumps} --model nhpp --frailty --covariates duty --intervals wald --json",
    "fit {pumps} --model cox-ag --covariates duty --proportionality --side-by-side --json",
    "fit {plane} --model maintenance-quality --intervals wald --json",
    "compare {trucks} --models hpp,kijima2 --json",
    "forecast {plane} --horizon 300 --failure-cost 2 --backtest --json",
    "forecast {trucks} --horizon 100 --model nhpp --backtest --json",
    "plan {pumps} --model nhpp --pm-cost 1 --failure-cost 5 --json",
    "simulate --model nhpp --json",
    "study --model nhpp --runs 3 --intervals wald --rivals hpp --json",
    "report {plane} --sections overview --csv {out}/tables --json",
    "save {plane} --to {out}/saved.rocof --json",
)


def printed(words):
    with contextlib.redirect_stdout(io.StringIO()) as out, contextlib.suppress(SystemExit):
        main.main(words)
    return out.getvalue()


def flags(command):
    return sorted(set(re.findall(r"(?<![\w-])--[a-z][a-z-]*[a-z](?![\w-])", printed([command, "--help"]))))


def json_keys(call, folder, out):
    places = {name: folder / f"{name}.csv" for name in ("pumps", "trucks", "plane")}
    words = [word.format(**places, out=out) for word in call.split()]
    return sorted(set(_paths(json.loads(printed(words)), "")))


def script_names(folder):
    fleet = core.read(folder / "plane.csv")
    results = {
        "Fleet": fleet,
        "mcf": core.mcf(fleet),
        "fit": core.fit(fleet, "nhpp", intervals="wald"),
        "analyse": core.analyse(fleet, "overview"),
    }
    names = [f"{kind}.{name}" for kind, result in results.items() for name in dir(result) if name[0] != "_"]
    for name in ("read", "mcf", "fit", "compare", "analyse"):
        names += [f"{name}({argument})" for argument in inspect.signature(getattr(core, name)).parameters]
    return sorted((*core.__all__, *names))


def surface(folder, out):
    return {
        "flags": {command: flags(command) for command in COMMANDS},
        "json": {call: json_keys(call, folder, out) for call in CALLS},
        "names": script_names(folder),
    }


def _paths(value, path):
    if isinstance(value, dict):
        for key, item in value.items():
            yield f"{path}/{key}"
            yield from _paths(item, f"{path}/{key}")
    elif isinstance(value, list):
        for item in value:
            yield from _paths(item, f"{path}[]")
