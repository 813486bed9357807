"""`rocof life`: a part's Weibull life and its replacement age, from the records or from typed values."""

import argparse

from core.analyses.life import ANALYSIS, typed_section
from core.batch.arguments import add_common_arguments
from core.batch.derived import add_setting_arguments, settings_from
from core.batch.output import print_result
from core.batch.reading import add_reading_arguments, read_investigation, refuse_a_selection


def add_arguments(parser: argparse.ArgumentParser) -> None:
    add_setting_arguments(
        parser, ANALYSIS.settings, "the life (with --fix for shape and scale, no FILE is needed)"
    )
    add_common_arguments(parser)
    add_reading_arguments(parser, optional_file=True)


def run(arguments: argparse.Namespace) -> None:
    settings = settings_from(arguments, ANALYSIS.settings)
    if arguments.file is None:
        refuse_a_selection(arguments)
        section = typed_section(settings, arguments.unit or "", arguments.hours_per_day)
    else:
        section = ANALYSIS.run(read_investigation(arguments), settings)
    print_result(section, as_json=arguments.json)
