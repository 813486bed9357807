import numpy as np
import pytest

from core.history.covariates import design_matrix
from core.runtime.errors import InputError
from tests.samples import fleet_of_rows

ROWS = [("a", 1, "failure"), ("a", 2, "failure"), ("a", 3, "end"), ("b", 1, "failure"), ("b", 4, "end")]


def design(covariates, references=None, **columns):
    return design_matrix(fleet_of_rows(ROWS, columns=columns), covariates, references)


def test_text_is_coded_against_the_first_level_ignoring_case():
    coded = design(["load", "make"], load=[1, 5, 2, 4, 4], make=["Zed", "acme", "acme", "Bolt", "Zed"])
    assert coded.names == ("load", "make=Bolt", "make=Zed")
    assert coded.matrix.T.tolist() == [[1, 5, 2, 4, 4], [0, 0, 0, 1, 0], [1, 0, 0, 0, 1]]


def test_a_reference_level_turns_numbers_into_levels():
    coded = design(["size"], {"size": "150"}, size=[100, 100, 100, 150, 150])
    assert (coded.names, coded.terms[0].reference) == (("size=100",), "150")


def test_an_outcome_is_replaced_by_the_previous_failures():
    coded = design(["cost"], cost=[3, 5, np.nan, 7, np.nan])
    assert coded.matrix[:, 0].tolist() == [0, 3, 5, 0, 7]
    assert [note.code for note in coded.notes] == ["previous-value"]
    modes = design(["mode"], mode=["leak", "wear", "", "leak", ""])
    assert modes.matrix.T.tolist() == [[0, 1, 0, 0, 1], [0, 0, 1, 0, 0]]


def test_a_value_missing_where_no_time_passes_does_no_harm():
    rows = [("a", 1, "failure"), ("a", 1, "end"), ("b", 4, "end")]
    assert np.isfinite(
        design_matrix(fleet_of_rows(rows, columns={"load": [1, np.nan, 2]}), ["load"]).matrix
    ).all()


def test_no_covariates_give_an_empty_matrix():
    assert design([]).matrix.shape == (5, 0)


@pytest.mark.parametrize(
    ("columns", "references", "message"),
    [
        ({"x": [2] * 5}, None, "“x” is constant"),
        ({"x": ["k"] * 5}, None, r"“x” is constant \(“k”\)"),
        ({"x": [1, 2, 3, np.nan, 5]}, None, "missing on 1 row, first for asset b at age 1"),
        ({"x": ["k", "", "m", "k", "k"]}, None, "missing on 1 row, first for asset a at age 2"),
        (
            {"x": [1, 2, 3, 4, 9], "y": [0, 1, 0, 0, 1], "z": [3, 5, 7, 9, 19]},
            None,
            "“z” is collinear with “x”:",
        ),
        ({"x": list("kkmmk")}, {"x": "n"}, "no level “n”"),
        ({"x": list("kkmmk")}, {"y": "k"}, "“y”, which is not among the covariates"),
    ],
)
def test_what_no_model_could_estimate_is_refused(columns, references, message):
    with pytest.raises(InputError, match=message):
        design(list(columns), references, **columns)
