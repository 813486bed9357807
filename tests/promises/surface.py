"""The flags and JSON keys of the command line, and the names that scripts use, as plain data.

Each release's `surface.json` is what these functions gave at that release, on the invented files here.
"""

import contextlib
import inspect
import io
import json
import re
import shlex
from pathlib import Path

import core
import main

FILES = {path.stem: path for path in Path(__file__).parent.glob("release-*/*.csv")}


def outline(section):
    return {
        "headlines": [item.headline for item in section.findings],
        "tables": [item.key for item in section.tables],
        "charts": [item.key for item in section.charts],
    }


def printed(words):
    with contextlib.redirect_stdout(io.StringIO()) as out, contextlib.suppress(SystemExit):
        main.main(words)
    return out.getvalue()


def flags(command):
    return sorted(set(re.findall(r"(?<![\w-])--[a-z][a-z-]*[a-z](?![\w-])", printed([command, "--help"]))))


def choices(command):
    """As "--paper a4"."""
    listed = re.findall(r"(--[a-z-]+) \[?\{([^}]+)\}", printed([command, "--help"]))
    return sorted({f"{flag} {choice}" for flag, those in listed for choice in those.split(",")})


def json_keys(call, out):
    return keys_of(json.loads(printed([word.format(**FILES, out=out) for word in shlex.split(call)])))


def keys_of(document):
    return sorted(set(_paths(document, "")))


def script_names():
    fleet, pumps = core.read(FILES["plane"]), core.read(FILES["pumps"])
    fit, section = core.fit(fleet, "nhpp", intervals="wald"), core.analyse(fleet, "overview")
    cox = core.fit(pumps, "cox-ag", covariates=["duty"])
    results = {
        "Fleet": fleet,
        "mcf": core.mcf(fleet),
        "fit": fit,
        "fit.parameters": fit.parameters["shape"],
        "cox": cox,
        "cox.parameters": next(iter(cox.parameters.values())),
        "maintenance": core.fit(fleet, "maintenance-quality", intervals="wald"),
        "compare": core.compare(fleet, ["hpp"]),
        "analyse": section,
        "analyse.findings": section.findings[0],
        "analyse.notes": section.notes[0],
        "analyse.tables": section.tables[0],
        "analyse.tables.columns": section.tables[0].columns[0],
        "analyse.charts": section.charts[0],
        "analyse.charts.series": section.charts[0].series[0],
    }
    names = [f"{kind}.{name}" for kind, result in results.items() for name in dir(result) if name[0] != "_"]
    for name in ("read", "mcf", "fit", "compare", "analyse"):
        names += [f"{name}({argument})" for argument in inspect.signature(getattr(core, name)).parameters]
    return sorted((*core.__all__, *names))


def _paths(value, path):
    if isinstance(value, dict):
        for key, item in value.items():
            yield f"{path}/{key}"
            yield from _paths(item, f"{path}/{key}")
    elif isinstance(value, list):
        for item in value:
            yield from _paths(item, f"{path}[]")
