import math

import pytest
from hypothesis import given
from hypothesis import strategies as st

from core.runtime import wording


@pytest.mark.parametrize(
    ("value", "text"),
    [
        (6286.4, "6,286"),
        (0.02417, "0.0242"),
        (-2.5, "−2.50"),
        (3.0, "3"),
        (0.1 * 3 / 0.3, "1"),
        (-0.0, "0"),
        (1.5e-7, "1.50e−07"),
        (math.inf, "∞"),
        (math.nan, "–"),
        (None, "–"),
    ],
)
def test_numbers(value, text):
    assert wording.number(value) == text


@given(st.floats(1e-30, 1e30))
def test_a_number_reads_back_to_three_digits(value):
    assert float(wording.number(value).replace(",", "").replace("−", "-")) == pytest.approx(
        value, rel=0.005, abs=0
    )


def test_a_share_is_not_rounded_to_nothing_or_to_all():
    shares = (0.004, 0.256, 0.997, 0.00001, 0.99999, 0, 1, -0.004)
    assert list(map(wording.percent, shares)) == [
        "0.4%",
        "26%",
        "99.7%",
        "< 0.1%",
        "> 99.9%",
        "0%",
        "100%",
        "−0.4%",
    ]
    assert wording.level(0.975) == "97.5%"


def test_p_values():
    assert list(map(wording.p_phrase, (0.888, 0.0854, 0.0004))) == ["p = 0.89", "p = 0.085", "p < 0.001"]
    assert wording.p_value(None) == "–"


def test_counts_and_lists():
    assert [wording.counted(count, "row") for count in (0, 1, 1200)] == ["0 rows", "1 row", "1,200 rows"]
    assert [wording.listed(items) for items in ("", "a", "abc")] == ["", "a", "a, b and c"]
    assert wording.listed("abcde", most=2, last="or") == "a, b or 3 more"


def test_a_bare_number_or_letter_is_called_a_system():
    assert [wording.system(name) for name in ("7", "C", "P-7")] == ["asset 7", "asset C", "P-7"]


@pytest.mark.parametrize(
    ("text", "shown"),
    [
        ("Import them from 2020-01-01 (--since 2020-01-01).", "Import them from 2020-01-01."),
        ("Mark it (--unobserved 2019-01-01..2020-12-31). Then go on.", "Mark it. Then go on."),
        ("A gap of 1.5 years. If it is whole, give --since 2020-01-01. Go on.", "A gap of 1.5 years. Go on."),
        ("Which is it? Name it, as in --role HEADER=date.\n- This: 5 rows.", "Which is it?\n- This: 5 rows."),
        (
            "Check it. “Pump (--old)” and Fan --b fail most.",
            "Check it. “Pump (--old)” and Fan --b fail most.",
        ),
    ],
)
def test_options_are_left_out_for_readers_without_a_terminal(text, shown):
    assert wording.without_options(text) == shown
