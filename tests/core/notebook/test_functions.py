import inspect
import subprocess
import sys
from dataclasses import fields
from pathlib import Path
from typing import Literal, get_args, get_origin, get_type_hints

import pytest

import core
from core.estimation.cox import scripting as cox
from core.estimation.inference.options import FitOptions
from core.estimation.maintenance.options import MaintenanceOptions
from core.estimation.studies.settings import StudySettings
from core.importing.recipe import Recipe
from core.project import opening
from core.runtime.plain import from_plain
from core.runtime.version import VERSION
from tests.promises.surface import FILES


def keywords(function):
    listed = inspect.signature(function).parameters.values()
    return {each.name for each in listed if each.kind is each.KEYWORD_ONLY}


def names(kind):
    return {field.name for field in fields(kind)}


def choices(hint):
    return set(get_args(hint)) if get_origin(hint) is Literal else set().union(*map(choices, get_args(hint)))


def test_read_lists_every_option_of_a_recipe_and_of_a_selection():
    assert keywords(core.read) == {
        "recipe",
        "same_time",
        *opening.OPTIONS,
        *keywords(opening.open_with_reading),
    }


def test_fit_and_compare_list_the_options_of_their_models():
    repair = {"mode", "group", *names(FitOptions)}
    assert keywords(core.compare) == repair
    assert keywords(core.fit) == repair | names(MaintenanceOptions) | keywords(cox.fit)


@pytest.mark.parametrize(("function", "kind"), [("read", Recipe), ("compare", FitOptions)])
def test_the_choices_that_a_keyword_shows_are_those_that_it_takes(function, kind):
    shown = inspect.signature(getattr(core, function)).parameters
    taken = {name: choices(hint) for name, hint in get_type_hints(kind).items() if name in shown}
    stated = {name: found for name in taken if (found := choices(shown[name].annotation)) and taken[name]}
    assert len(stated) >= 5 and stated == {name: taken[name] for name in stated}


def test_keywords_reach_the_work_even_if_they_are_zero():
    fleet = core.read(FILES["plane"], step=0)
    assert fleet.step == 0
    assert core.fit(fleet, "nhpp", fix={"shape": 2}, level=0.8).parameters["shape"].estimate == 2
    assert [fit.level for fit in core.compare(fleet, ["hpp"], level=0.8)] == [0.8]


def test_a_wrong_keyword_is_refused_in_plain_words():
    with pytest.raises(core.InputError, match="no reading option “colour”"):
        core.read(FILES["plane"], colour="red")
    with pytest.raises(core.InputError, match="“kappa” does not apply"):
        core.fit(core.read(FILES["plane"]), "nhpp", kappa=True)


def test_the_package_states_its_version_and_its_types_without_loading_the_rest():
    code = "import sys, core; print(core.__version__, {'numpy', 'pandas', 'PySide6'} & set(sys.modules))"
    home = Path(core.__file__).parent
    run = subprocess.run([sys.executable, "-c", code], capture_output=True, text=True, cwd=home.parent)
    assert run.stdout.strip() == f"{VERSION} set()" and (home / "py.typed").exists()


def test_the_options_of_a_study_are_keywords():
    given = from_plain(StudySettings, {"value": {"shape": 2}, "shapes": (1, 3), "scales": [5, 9]})
    assert given == StudySettings(
        values=(("shape", 2),), lowest_shape=1, highest_shape=3, lowest_scale=5, highest_scale=9
    )
    with pytest.raises(core.InputError, match="the lowest and the highest"):
        from_plain(StudySettings, {"shapes": 2})
