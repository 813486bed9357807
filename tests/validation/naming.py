"""How often the part that is named from a real log's descriptions is the right one.

The orders in `naming_labels.json` are model-labelled, by row number. A name is right if it is the thing that
failed or was worked on, or the assembly or system that holds it. The labels hold only for the names that were
judged, so each log has a checksum of those: when it no longer agrees, judge the sample again.
"""

import json
import zlib
from pathlib import Path

import numpy as np

from core.parts.naming import Namer
from tests.core.parts.logs import failures_of, fleet_of_failures
from tests.core.parts.orders import parts_in_order

LABELS = Path(__file__).with_name("naming_labels.json")
_SEED, _ORDERS = 3, 100


def named_and_sample(failures):
    fleet = fleet_of_failures(failures)
    named = failures.assign(part=parts_in_order(Namer(fleet).named(fleet)))
    return named, named.iloc[np.sort(np.random.default_rng(_SEED).permutation(len(named))[:_ORDERS])]


def checksum(sample):
    return zlib.crc32("\n".join(sample["part"]).encode())


def precision():
    yield "Log", "Described failures", "Named", "Named in the sample", "Right"
    for name, labels in json.loads(LABELS.read_text(encoding="utf-8")).items():
        named, sample = named_and_sample(failures_of(name))
        judged = sample.index[sample["part"] != ""]
        is_current = checksum(sample) == labels["checksum"]
        right = f"{1 - judged.isin(labels['wrong']).mean():.0%}" if is_current else "labels out of date"
        yield name, f"{len(named):,}", f"{np.mean(named['part'] != ''):.0%}", str(len(judged)), right


TABLES = {"naming": precision}
