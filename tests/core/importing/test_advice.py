"""A note's advice must stand without the option that only the terminal shows."""

import re
from contextlib import suppress

import core
from core.runtime import wording
from tests.core.importing.test_samples import SAMPLES


def test_the_notes_of_every_sample_name_options_only_in_brackets():
    notes = set()
    for path in sorted(SAMPLES.glob("field/*.csv")):
        with suppress(core.InputError):
            notes |= {note.text for note in core.read(path).notes if "--" in note.text}
    assert notes
    assert {wording.without_options(text) for text in notes} == {
        re.sub(r" \(--.*?\)", "", text) for text in notes
    }
    assert not [text for text in notes if "--" in wording.without_options(text)]
