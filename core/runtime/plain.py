"""Between a settings dataclass and the plain data that projects and scripts hold."""

import dataclasses
from collections.abc import Callable, Iterator, Mapping
from enum import Enum
from functools import cache
from typing import TYPE_CHECKING, Any, Literal, TypeVar, get_args, get_origin, get_type_hints

import numpy as np

from core.runtime import wording
from core.runtime.errors import InputError
from core.runtime.settings import aliases_of

if TYPE_CHECKING:
    from cattrs import Converter

Settings = TypeVar("Settings")
Plain = Mapping[str, Any]

_KINDS = {bool: "true or false", int: "a whole number", float: "a number", str: "text", type(None): "nothing"}
_hints: Callable[[type], dict[str, Any]] = cache(get_type_hints)


def to_plain(settings: Any) -> dict[str, Any]:
    """Every field by name, with lists for tuples, so that it equals what comes back from JSON."""
    return {field.name: plain_value(getattr(settings, field.name)) for field in dataclasses.fields(settings)}


def from_plain(cls: type[Settings], data: Plain) -> Settings:
    """Fields that are left out take their defaults. Nothing is coerced: "3" is not a number."""
    hints = _hints(cls)
    names = [field.name for field in dataclasses.fields(cls)]  # type: ignore[arg-type]
    values: dict[str, Any] = {}
    for name, value, adds in _without_aliases(cls, data):
        if name not in names:
            raise InputError(f"There is no setting “{name}”. There are {wording.listed(names, most=40)}.")
        try:
            value = _converter().structure(plain_value(value), hints[name])
        except Exception as error:  # What cattrs raises differs between its versions.
            raise InputError(f"The setting “{name}” must be {_kind(hints[name])}, not {value!r}.") from error
        values[name] = (*values.get(name, ()), *value) if adds else value
    return cls(**values)


def _without_aliases(cls: type, data: Plain) -> Iterator[tuple[str, Any, bool]]:
    aliases = aliases_of(cls)
    for given, value in data.items():
        if alias := aliases.get(given):
            yield from ((name, each, alias.adds) for name, each in alias.expand(value).items())
        else:
            yield given, value, False


def plain_value(value: Any) -> Any:
    """`value` in the types that JSON has."""
    if isinstance(value, np.ndarray | np.generic):
        return value.tolist()
    if isinstance(value, Enum):
        return value.value
    if isinstance(value, list | tuple):
        return [plain_value(item) for item in value]
    if isinstance(value, Mapping):
        return {str(key): plain_value(item) for key, item in value.items()}
    return to_plain(value) if dataclasses.is_dataclass(value) else value


@cache
def _converter() -> "Converter":
    # Imported late: the window needs this module before it appears, but not cattrs.
    from cattrs import Converter
    from cattrs.strategies import configure_union_passthrough

    converter = Converter(forbid_extra_keys=True, detailed_validation=False)
    configure_union_passthrough(str | bool | int | float | None, converter)
    for kind in (bool, int, float, str):
        converter.register_structure_hook(kind, _exactly)

    def tuple_hook(hint: Any) -> Callable[[Any, Any], tuple[Any, ...]]:
        def structure(value: Any, _: Any) -> tuple[Any, ...]:
            items = [list(pair) for pair in value.items()] if isinstance(value, dict) else value
            if not isinstance(items, list):
                raise TypeError(value)
            kinds = get_args(hint)
            kinds = kinds[:1] * len(items) if kinds[-1] is Ellipsis else kinds
            return tuple(converter.structure(item, kind) for item, kind in zip(items, kinds, strict=True))

        return structure

    converter.register_structure_hook_factory(_is_tuple, tuple_hook)
    return converter


def _is_tuple(hint: Any) -> bool:
    return get_origin(hint) is tuple


def _exactly(value: Any, kind: type) -> Any:
    if type(value) is not kind and (type(value), kind) != (int, float):
        raise TypeError(value)
    return kind(value)


def _kind(hint: Any) -> str:
    if get_origin(hint) is Literal:
        return wording.listed((f"“{choice}”" for choice in get_args(hint)), most=20, last="or")
    if _is_tuple(hint):
        first, last = get_args(hint)[0], get_args(hint)[-1]
        if last is Ellipsis:
            return f"a list in which each item is {_kind(first)}"
        return f"a list of {wording.listed(_kind(part) for part in get_args(hint))}"
    return _KINDS.get(hint) or wording.listed(map(_kind, get_args(hint)), last="or") or "of another kind"
