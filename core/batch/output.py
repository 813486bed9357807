"""What commands print: results on standard output, notes on standard error."""

import json
import math
import sys
from collections.abc import Iterable, Mapping

import numpy as np

from core.report.text import section_text
from core.runtime.notes import Note
from core.sections.blocks import Section


def print_json(document: Mapping[str, object]) -> None:
    """Strict JSON: a number that is not finite becomes null."""
    print(json.dumps(_strict(document), indent=2, allow_nan=False))


def print_section(section: Section) -> None:
    print(section_text(section))
    print_notes(section.notes)


def print_result(section: Section, *, as_json: bool, more: Mapping[str, object] | None = None) -> None:
    """`more` is added to the JSON."""
    if not as_json:
        print_section(section)
        return
    findings, notes = [it.to_json() for it in section.findings], [it.to_json() for it in section.notes]
    print_json({**section.values, "findings": findings, "notes": notes, **(more or {})})
    print_notes(section.notes)


def print_reading(lines: Iterable[str]) -> None:
    for line in lines:
        print(f"Read: {line}", file=sys.stderr)


def print_notes(notes: Iterable[Note]) -> None:
    for text in dict.fromkeys(note.text for note in notes):
        print(f"Note: {text}", file=sys.stderr)


def _strict(value: object) -> object:
    if isinstance(value, np.ndarray | np.generic):
        value = value.tolist()
    if isinstance(value, float):
        return value if math.isfinite(value) else None
    if isinstance(value, Mapping):
        return {key: _strict(item) for key, item in value.items()}
    if isinstance(value, list | tuple):
        return [_strict(item) for item in value]
    return value
