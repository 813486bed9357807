"""A damaged file gives a possible history with every row accounted for, or a refusal in words."""

import numpy as np
import pytest

from core.importing.applying import apply, doubtful_cells
from core.importing.proposal import propose
from core.importing.source import source_from_bytes
from core.runtime.errors import InputError
from tests.core.importing.damage import damaged


def is_read(seed):
    data, recipe = damaged(seed)
    try:
        proposal = propose(source_from_bytes(data, "export.csv"), recipe)
        doubtful_cells(proposal)
        imported = apply(proposal)
    except InputError as refusal:
        assert str(refusal).endswith(".")
        return False
    fleet = imported.fleet
    assert np.all(np.isfinite(fleet.time) & (fleet.time >= fleet.start))
    left_out = sum(len(part.rows) for part in fleet.provenance.left_out)
    assert imported.rows_used + left_out == fleet.provenance.rows_read
    return True


@pytest.mark.parametrize("batch", range(3))
def test_damaged_files_meet_only_refusals(batch):
    outcomes = [is_read(seed) for seed in range(200 * batch, 200 * batch + 200)]
    assert 20 < sum(outcomes) < 180
