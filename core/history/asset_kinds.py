"""The kind of each asset: as the file or the user states it, or else as its tag or label suggests."""

import re
from collections import Counter
from collections.abc import Callable, Iterable, Mapping, Sequence
from dataclasses import dataclass, replace
from functools import cached_property, lru_cache
from typing import Literal

import numpy as np

from core.history.attributes import Attribute, Attributes
from core.history.fleet import Fleet
from core.runtime.arrays import Flags, Integers, Texts

Source = Literal["column", "tags", "labels", "none"]

NO_KIND = "(no kind)"
"""How the kind "" is shown."""
_OWN_HEADER = "Kind of asset"
_LEAST_IN_COMPANY = 0.6
"""A guess is taken if at least this share of the assets then have another of their kind."""

# Area and system codes, the letters, a size as in DT030-0106, the number, and a suffix for twins.
_TAG = re.compile(
    r"(?:.*[\W_])??(?:\d*[A-Z]{3}\d\d(?=[A-Z]{2}\d{3}$)|\d*)"
    r"(?P<kind>[^\W\d_]+(?:\d+(?=[-_ ]\d{3}))?)[\W_]{0,2}\d+[A-Za-z]?(?:[\W_](?:\d{1,3}|[A-Za-z]))?"
)
_LEADING_TAG = re.compile(r"([A-Z]{1,5})-?\d{2,}")
_NUMBERED = re.compile(r"\d+[\W_]+([^\W\d_]+)")
_WORD = re.compile(r"(?<!\w)[^\W\d_]{3,}(?!\w)")


@dataclass(frozen=True, eq=False)
class AssetKinds:
    names: tuple[str, ...]
    """Sorted. An asset whose kind is not known has the kind ""."""
    codes: Integers
    """For each system, its position in `names`."""
    source: Source
    is_plant: bool = False
    """Whether the file has several kinds, even if only one is selected."""

    @property
    def count(self) -> int:
        return len(self.names)

    @property
    def are_guessed(self) -> bool:
        return self.source in ("tags", "labels")

    @cached_property
    def of_system(self) -> Texts:
        return np.array(self.names, dtype=object)[self.codes]

    @cached_property
    def sizes(self) -> Integers:
        return np.bincount(self.codes, minlength=self.count)

    @cached_property
    def has_peers(self) -> Flags:
        """For each system, whether there are others to compare it with."""
        known = (self.of_system != "") | (not self.is_plant)
        peers: Flags = known & (self.sizes[self.codes] > 1)
        return peers

    @classmethod
    def of(cls, cells: Sequence[str], source: Source, in_file: Iterable[str] = ()) -> "AssetKinds":
        names = tuple(sorted(set(cells)))
        places = {name: place for place, name in enumerate(names)}
        is_plant = len({*names, *in_file} - {""}) > 1
        return cls(names, np.array([places[cell] for cell in cells], np.intp), source, is_plant)


def kinds_of(fleet: Fleet) -> AssetKinds:
    """A fleet of like machines has one kind."""
    return _kinds(fleet.attributes, fleet.names)


@lru_cache(maxsize=8)
def _kinds(attributes: Attributes, names: tuple[str, ...]) -> AssetKinds:
    if column := attributes.of_assets.get(attributes.class_header):
        cells = dict(zip(attributes.assets, column.texts[column.codes].tolist(), strict=True))
        stated = [cells.get(name, "") for name in names]
        return AssetKinds.of(stated, "column", column.texts[np.unique(column.codes)].tolist())
    # Guessed on all the file's assets where they are known, so that a selection changes no kind.
    labels = attributes.of_assets.get(attributes.label_header)
    everyone = attributes.assets or names
    guess, source = _guessed(everyone, tuple(labels.texts[labels.codes].tolist()) if labels else ())
    return AssetKinds.of([guess.get(name, "") for name in names], source, guess.values())


def with_kinds(fleet: Fleet, corrected: Mapping[str, str]) -> Fleet:
    """The fleet with some assets' kinds put right. From then on all its kinds count as stated."""
    attributes = fleet.attributes
    known = dict(zip(fleet.names, kinds_of(fleet).of_system.tolist(), strict=True))
    assets = tuple(dict.fromkeys((*attributes.assets, *fleet.names)))
    added = len(assets) - len(attributes.assets)
    columns = {
        header: replace(
            column,
            texts=np.append(column.texts, ""),
            codes=np.append(column.codes.astype(np.intp), np.full(added, column.texts.size)),
        )
        if added
        else column
        for header, column in attributes.of_assets.items()
    }
    header = attributes.class_header or _OWN_HEADER
    kinds = AssetKinds.of([corrected.get(name, known.get(name, "")) for name in assets], "column")
    columns[header] = Attribute(np.array(kinds.names, dtype=object), kinds.codes)
    fleet = replace(
        fleet, attributes=replace(attributes, assets=assets, of_assets=columns, class_header=header)
    )
    if header not in fleet.columns or fleet.columns[header].dtype != object:
        return fleet
    # It is a covariate too.
    return replace(fleet, columns={**fleet.columns, header: fleet.asset_attribute(header)[fleet.system]})


@lru_cache(maxsize=4)
def _guessed(names: tuple[str, ...], labels: tuple[str, ...]) -> tuple[dict[str, str], Source]:
    # The noun comes last in "feed pump" and first in "bomba de agua": the better grouping tells which.
    by_word = [_word_at(0), _word_at(-1)]
    ways: list[tuple[Source, tuple[str, ...], list[Callable[[str], str]]]] = [
        ("tags", names, [_in_tag]),
        ("labels", labels, [_in_leading_tag]),
        ("labels", labels, by_word),
        ("tags", names, by_word),
    ]
    one_kind: tuple[dict[str, str], Source] = {}, "none"
    for source, texts, readers in ways:
        kinds = max(([read(text) for text in texts] for read in readers), key=_grouping)
        if _grouping(kinds)[0] < _LEAST_IN_COMPANY:
            continue
        guess = dict(zip(names, kinds, strict=True)), source
        if len(set(kinds) - {""}) > 1:
            return guess
        # EQ-0001 may be a mere numbering, under which the labels still tell kinds apart.
        if one_kind[1] == "none" and all(kinds):
            one_kind = guess
    return one_kind


def _grouping(kinds: Sequence[str]) -> tuple[float, int]:
    """The share of assets that have another of their kind, and then fewer kinds are better."""
    sizes = Counter(kinds)
    in_company = sum(size for kind, size in sizes.items() if kind and size > 1)
    return round(in_company / max(len(kinds), 1), 1), -len(sizes)


def _in_tag(name: str) -> str:
    found = _TAG.fullmatch(name) or _NUMBERED.fullmatch(name)
    return _cased(found[1]) if found else ""


def _in_leading_tag(label: str) -> str:
    found = _LEADING_TAG.match(label)
    return found[1] if found else ""


def _word_at(place: int) -> Callable[[str], str]:
    def read(text: str) -> str:
        words = _WORD.findall(text)
        return str(words[place]).capitalize() if words else ""

    return read


def _cased(kind: str) -> str:
    return kind if kind.isupper() else kind.capitalize()
