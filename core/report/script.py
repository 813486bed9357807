"""Analyses as a Python script that gives the same numbers."""

import math
from collections.abc import Mapping, Sequence
from dataclasses import replace
from pathlib import Path

from core.analyses.registry import analysis
from core.project.file import save
from core.project.project import Project
from core.runtime.files import atomic_write
from core.runtime.plain import from_plain, to_plain
from core.runtime.version import VERSION

_OPENING = '''\
"""Exported by Rocof {version}. Run it with a Python in which Rocof is installed."""

from pathlib import Path

import core

# The data as it was analysed, after any edits and filters.
fleet = core.read(Path(__file__).with_name({data!r}))

settings = {{
'''
_CLOSING = """\
}

results = {}
for key, chosen in settings.items():
    try:
        section = results[key] = core.analyse(fleet, key, **chosen)
    except core.InputError as refusal:
        print(f"\\n{key}: {refusal}")
        continue
    print(f"\\n{section.title}")
    for finding in section.findings:
        print(finding.headline, finding.detail)
    for note in section.notes:
        print("Note:", note.text)
    # section.tables and section.charts hold the rest, at full precision.
"""


def write_script(project: Project, keys: Sequence[str], path: Path) -> Path:
    """Write the script, and beside it the data that it reads. Returns the data's path.

    With its own copy of the data, the script keeps its numbers when the project or the source changes.
    """
    data = path.with_name(f"{path.stem}.data.rocof")
    text = _OPENING.format(version=VERSION, data=data.name)
    for key in keys:
        settings = to_plain(from_plain(analysis(key).settings, project.settings_of(key)))
        lines = "".join(f"        {name!r}: {_literal(value)},\n" for name, value in settings.items())
        text += f"    {key!r}: {{\n{lines}    }},\n"
    with atomic_write(path) as draft:
        draft.write_text(text + _CLOSING, encoding="utf-8")
        save(replace(project, results={}), data)
    return data


def _literal(value: object) -> str:
    if isinstance(value, float) and not math.isfinite(value):
        return f"float('{value}')"
    if isinstance(value, list):
        return f"[{', '.join(map(_literal, value))}]"
    if isinstance(value, Mapping):
        return "{" + ", ".join(f"{name!r}: {_literal(item)}" for name, item in value.items()) + "}"
    return repr(value)
