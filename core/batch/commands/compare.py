"""`rocof compare`: every intensity model that suits the data, ranked, and what they say about repairs."""

import argparse
from dataclasses import replace

from core.analyses.models import scope_of
from core.analyses.models.assessment import Assessment
from core.analyses.models.each_system import each_system_section
from core.batch.arguments import add_common_arguments, comma_list, given
from core.batch.fitting import add_interval_arguments, add_model_arguments, model_keywords
from core.batch.output import print_json, print_notes, print_result, print_section
from core.batch.reading import add_reading_arguments, read_investigation
from core.estimation.assessment.choice import ModelChoice, options_of, sample_of
from core.estimation.assessment.diagnosis import verdict_of
from core.estimation.inference.each_system import rank_each_system
from core.estimation.inference.fitted import with_intervals
from core.estimation.inference.ranking import rank
from core.runtime.plain import from_plain


def add_arguments(parser: argparse.ArgumentParser) -> None:
    parser.add_argument("--models", type=comma_list, metavar="A,B", help="rank only these (default: all)")
    parser.add_argument("--each-system", action="store_true", help="fit each alone, and tally the winners")
    add_common_arguments(parser)
    add_model_arguments(parser, with_model=False)
    add_interval_arguments(parser, "wald")
    add_reading_arguments(parser)


def run(arguments: argparse.Namespace) -> None:
    choice = from_plain(ModelChoice, model_keywords(arguments))
    options = replace(options_of(choice), **given(arguments, "intervals", "replicates"))
    investigation = read_investigation(arguments).where(choice.keep_only)
    if arguments.each_system:
        sample = sample_of(investigation, choice)
        section = each_system_section(rank_each_system(sample, options, arguments.models))
        print_result(replace(section, notes=(*section.notes, *sample.notes)), as_json=arguments.json)
        return
    ranking = rank(sample_of(investigation, choice), options, arguments.models)
    if options.intervals:
        ranking = replace(ranking, fits=tuple(with_intervals(fit, options) for fit in ranking.fits))
    verdict = verdict_of(investigation, choice)
    known = Assessment(ranking.fits[0], ranking, verdict, scope=scope_of(choice))
    if not arguments.json:
        print_section(known.section())
        return
    print_json(
        {
            "models": [{**fit.to_json(), "weight": fit.weight} for fit in ranking.fits],
            "findings": [item.to_json() for item in known.findings],
            "verdict": verdict.to_json(),
            "notes": [note.to_json() for note in ranking.left_out],
        }
    )
    print_notes((*ranking.left_out, *ranking.fits[0].notes))
