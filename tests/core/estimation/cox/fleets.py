from dataclasses import replace

import numpy as np

from tests.samples import fleet_of_rows


def random_fleet(seed, systems=8):
    """Whole-number ages up to 12, so with heavy ties; late entry, a pause, PM and covariates that change."""
    random = np.random.default_rng(seed)
    rows, entry = [], {}
    for system in map(str, range(systems)):
        entry[system] = int(random.choice([0, 0, 2]))
        *times, end = np.sort(random.choice(np.arange(3, 13), 6, replace=False))
        events = random.choice(["failure", "pm", "change"], len(times), p=[0.7, 0.15, 0.15])
        if system == "1":
            events = [*events[:2], "pause", "resume", events[4]]
        rows += [*zip([system] * len(times), times, events, strict=True), (system, end, "end")]
    columns = {"load": random.uniform(-1, 1, len(rows)), "wet": random.integers(0, 2, len(rows))}
    return fleet_of_rows(rows, entry=entry, columns=columns)


def with_columns(fleet, **columns):
    return replace(fleet, columns={**fleet.columns, **columns})


def codes(result):
    return {note.code for note in result.notes}
