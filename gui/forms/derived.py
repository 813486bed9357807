"""The fields of a settings dataclass, from its types and from what `setting` declares."""

import dataclasses
from collections.abc import Collection, Mapping
from itertools import groupby
from types import NoneType, UnionType
from typing import Any, Literal, Union, get_args, get_origin, get_type_hints

from gui.forms.fields import (
    LEVEL,
    SAME_TIME,
    SEED,
    Choice,
    Field,
    Flag,
    Group,
    Item,
    More,
    Number,
    OptionalNumber,
    Pairs,
    Several,
    Text,
    Whole,
)

_PLAIN: dict[object, type[Field]] = {bool: Flag, int: Whole, float: Number, str: Text}
_SHARED = {item.name: item for item in (LEVEL, SAME_TIME, SEED)}


def fields_of(settings: type[Any], *, besides: Collection[str] = (), **more: Mapping[str, Any]) -> list[Item]:
    """In the order of the class, without those named in `besides`.

    `more` gives, by a setting's name, further arguments of `setting` that only the window can supply.
    """
    hints = get_type_hints(settings)
    declared = [
        (each.name, {**each.metadata, **more.get(each.name, {})})
        for each in dataclasses.fields(settings)
        if each.name not in besides
    ]
    made = [
        (_field(name, hints[name], said), said)
        for name, said in declared
        if name not in _SHARED and said.get("field", True)
    ]
    folded = _grouped([pair for pair in made if pair[1].get("more")])
    folded += [item for name, item in _SHARED.items() if name in dict(declared)]
    return [*_grouped([pair for pair in made if not pair[1].get("more")]), *[More(folded)] * bool(folded)]


def _grouped(made: list[tuple[Field, dict[str, Any]]]) -> list[Item]:
    items: list[Item] = []
    for title, pairs in groupby(made, lambda pair: pair[1].get("group", "")):
        fields = [field for field, _ in pairs]
        items += [Group(title, fields)] if title else fields
    return items


def _field(name: str, hint: Any, said: dict[str, Any]) -> Field:
    kinds = get_args(hint) if get_origin(hint) in (Union, UnionType) else (hint,)
    is_optional, hint = NoneType in kinds, kinds[0]
    given = {**said, "name": name, "label": said.get("label") or name.replace("_", " ").capitalize()}
    if said.get("is_time"):
        given["unit"] = lambda fleet, _: fleet.time_unit
    if get_origin(hint) is Literal and "options" not in given:
        labels = {None: "Automatic", **said.get("labels", {})}
        values = (*[None] * is_optional, *get_args(hint))
        given["options"] = [(value, labels.get(value, str(value).capitalize())) for value in values]
    if get_origin(hint) is tuple:
        kind: type[Field] = Pairs if "names" in given else Several
    elif "options" in given:
        kind = Choice
    else:
        given["is_whole"] = hint is int
        kind = OptionalNumber if hint in (int, float) and is_optional else _PLAIN[hint]
    return kind(**{each.name: given[each.name] for each in dataclasses.fields(kind) if each.name in given})
