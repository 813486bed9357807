"""Long columns of text, in which most values repeat."""

from collections.abc import Sequence

import numpy as np

from core.runtime.arrays import Integers, Texts
from core.runtime.progress import checkpoint

BATCH = 20_000
"""Rows that Python gets through between two checkpoints."""


def coded(texts: Sequence[str] | Texts) -> tuple[list[str], Integers]:
    """Each distinct text once, and for each row its position among them."""
    levels: dict[str, int] = {}
    codes = np.empty(len(texts), np.intp)
    for start in range(0, len(texts), BATCH):
        checkpoint()
        batch = slice(start, start + BATCH)
        codes[batch] = [levels.setdefault(text, len(levels)) for text in texts[batch]]
    return list(levels), codes
