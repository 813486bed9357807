"""Assets and money as people read them."""

from collections import Counter
from functools import lru_cache

import numpy as np

from core.history.attributes import Attributes
from core.history.fleet import Fleet
from core.runtime import wording
from core.runtime.arrays import Texts


def labels_of(fleet: Fleet) -> tuple[str, ...]:
    """For each system its label, or else its name. No two are alike: a shared label has the name added."""
    labels = _labels(fleet.attributes)
    return tuple(labels.get(name, name) for name in fleet.names) if labels else fleet.names


def plain_labels(fleet: Fleet) -> Texts:
    """As the file has them, for a table that gives the names too."""
    labels = fleet.asset_attribute(fleet.attributes.label_header)
    return np.where(labels == "", np.array(fleet.names, dtype=object), labels)


def label_of(fleet: Fleet, name: str) -> str:
    """One of `labels_of`, for a table or a chart."""
    return _labels(fleet.attributes).get(name, name)


def called(fleet: Fleet, name: str) -> str:
    """For a sentence, where the name is kept for finding the asset: `Feed pump (P-101)`, `asset 7`."""
    label = label_of(fleet, name)
    if label == name:
        return wording.system(name)
    is_in_it = label.endswith(f"({name})") or (name in label and len(name) > 2)
    return label if is_in_it else f"{label} ({name})"


def money(fleet: Fleet, amount: float, *, rough: bool = True) -> str:
    """In the fleet's currency, if that is known: €6.1 million, or unrounded, USD 6,123,456."""
    return wording.money(amount, fleet.attributes.currency, is_rough=rough)


def money_heading(fleet: Fleet, heading: str = "Cost") -> str:
    """For a column or an axis: Cost (€)."""
    currency = fleet.attributes.currency
    return f"{heading} ({currency})" if currency else heading


@lru_cache(maxsize=2)
def _labels(attributes: Attributes) -> dict[str, str]:
    column = attributes.of_assets.get(attributes.label_header)
    if column is None:
        return {}
    pairs = list(zip(attributes.assets, map(str.strip, column.texts[column.codes].tolist()), strict=True))
    uses = Counter(label or name for name, label in pairs)
    return {
        name: label if uses[label] == 1 else f"{label} ({name})"
        for name, label in pairs
        if label not in ("", name)
    }
