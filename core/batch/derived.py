"""An option for each setting of a dataclass, and the command of an analysis that needs no more than that."""

import argparse
from collections.abc import Callable, Mapping
from dataclasses import dataclass, fields
from functools import partial
from types import UnionType
from typing import Any, Literal, TypeVar, Union, get_args, get_origin, get_type_hints

from core.analyses.registry import COMMON, analysis
from core.batch.arguments import (
    add_common_arguments,
    as_typed,
    comma_list,
    finite_number,
    given,
    number_assignment,
    proportion,
    text_assignment,
    whole_number,
)
from core.batch.output import print_result
from core.batch.reading import add_reading_arguments, read_investigation
from core.runtime.plain import from_plain
from core.runtime.settings import aliases_of

Settings = TypeVar("Settings")


def add_setting_arguments(
    parser: argparse.ArgumentParser,
    kind: type[Any],
    title: str = "settings",
    *,
    besides: type[Any] | None = None,
) -> None:
    """Without those that `kind` has from `besides`, and those that every command has."""
    add, hints = parser.add_argument_group(title).add_argument, get_type_hints(kind)
    taken = {*COMMON, *(get_type_hints(besides) if besides else ()), *aliases_of(besides or object)}
    for field in fields(kind):
        said = field.metadata
        if field.name not in taken and said.get("option", True):
            words = (said.get("label", ""), said.get("help", ""))
            text = ". ".join(each for each in words if each and isinstance(each, str))
            add(
                _flag(field.name),
                help=text.replace("%", "%%"),
                **_reading(kind, field.name, hints[field.name], said),
            )
    for name, alias in aliases_of(kind).items():
        if alias.help and name not in taken:
            add(_flag(name), metavar=alias.metavar, help=alias.help)


def given_settings(arguments: argparse.Namespace, kind: type[Any]) -> dict[str, Any]:
    """As plain data. Of a name that is assigned twice, the last value holds."""
    chosen = given(arguments, *(field.name for field in fields(kind)), *aliases_of(kind))
    return {name: tuple(dict(it).items()) if isinstance(it, list) else it for name, it in chosen.items()}


def settings_from(arguments: argparse.Namespace, kind: type[Settings]) -> Settings:
    return from_plain(kind, given_settings(arguments, kind))


@dataclass(frozen=True)
class DerivedCommand:
    key: str

    def add_arguments(self, parser: argparse.ArgumentParser) -> None:
        add_setting_arguments(parser, analysis(self.key).settings)
        add_common_arguments(parser)
        add_reading_arguments(parser)

    def run(self, arguments: argparse.Namespace) -> None:
        chosen = analysis(self.key)
        settings = settings_from(arguments, chosen.settings)
        print_result(chosen.run(read_investigation(arguments), settings), as_json=arguments.json)


def _flag(name: str) -> str:
    return f"--{name.replace('_', '-')}"


def _reading(kind: type[Any], name: str, hint: Any, said: Mapping[str, Any]) -> dict[str, Any]:
    """The arguments of `add_argument` that suit the type."""
    hint = get_args(hint)[0] if get_origin(hint) in (Union, UnionType) else hint
    metavar = said.get("metavar") or None
    if hint is bool:
        return {"action": argparse.BooleanOptionalAction}
    if get_origin(hint) is Literal and all(isinstance(each, str) for each in get_args(hint)):
        return {"choices": get_args(hint)}
    if get_origin(hint) is tuple and get_origin(item := get_args(hint)[0]) is tuple:
        reader = number_assignment if get_args(item)[1] is float else text_assignment
        return {"type": reader, "action": "append", "metavar": metavar or "NAME=VALUE"}
    if hint == tuple[str, ...]:
        return {"type": comma_list, "metavar": metavar or "A,B"}
    if said.get("is_share"):
        return {"type": proportion, "metavar": metavar}
    if hint in (int, float) and "minimum" in said:
        return {
            "type": partial(_bounded, whole_number if hint is int else finite_number, said),
            "metavar": metavar,
        }
    return {"type": str if hint is str else partial(_typed, kind, name), "metavar": metavar}


def _typed(kind: type[Any], name: str, text: str) -> object:
    value = as_typed(kind, name, text)
    return tuple(value) if isinstance(value, list) else value


def _bounded(read: Callable[[str], float], limits: Mapping[str, Any], text: str) -> float:
    value, least = read(text), limits["minimum"]
    if value < least or (value == least and limits.get("above")):
        raise argparse.ArgumentTypeError(
            f"{text} is not {'above' if limits.get('above') else 'at least'} {least}"
        )
    if value > limits.get("maximum", value):
        raise argparse.ArgumentTypeError(f"{text} is above {limits['maximum']}")
    return value
