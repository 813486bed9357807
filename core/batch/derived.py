"""The command of an analysis that has none of its own: an option for each of its settings."""

import argparse
from dataclasses import dataclass, fields
from typing import get_type_hints

from core.analyses.registry import COMMON, analysis
from core.batch.arguments import add_common_arguments, as_typed
from core.batch.output import print_result
from core.batch.reading import add_reading_arguments, read_fleet
from core.runtime.plain import from_plain


@dataclass(frozen=True)
class DerivedCommand:
    key: str

    def add_arguments(self, parser: argparse.ArgumentParser) -> None:
        kind = analysis(self.key).settings
        hints = get_type_hints(kind)
        for field in fields(kind):
            if field.name not in COMMON:
                parser.add_argument(
                    f"--{field.name.replace('_', '-')}",
                    action=argparse.BooleanOptionalAction if hints[field.name] is bool else "store",
                    help=field.metadata.get("help", field.metadata.get("label", "")).replace("%", "%%"),
                )
        add_common_arguments(parser)
        add_reading_arguments(parser)

    def run(self, arguments: argparse.Namespace) -> None:
        chosen = analysis(self.key)
        settings = {
            field.name: as_typed(chosen.settings, field.name, value) if isinstance(value, str) else value
            for field in fields(chosen.settings)
            if (value := getattr(arguments, field.name)) is not None
        }
        section = chosen.run(read_fleet(arguments), from_plain(chosen.settings, settings))
        print_result(section, as_json=arguments.json)
