"""The small files in ../shared/cases, each of which once drew a false sentence."""

import json

import pytest

from tests.samples import SHARED, shared_path


def cases(key):
    listed = SHARED / "cases/expected.json"
    found = json.loads(listed.read_text(encoding="utf-8")) if listed.exists() else [{"file": "", key: None}]
    return [pytest.param(case, id=case["file"]) for case in found if key in case]


def words_of(case):
    shared_path("cases/expected.json")
    return shared_path(f"cases/{case['file']}"), *case["arguments"]


@pytest.mark.parametrize("case", cases("trend_not"))
def test_no_trend_is_read_into_missing_records(rocof, case):
    answers = rocof("summary", *words_of(case), "--json").json["answers"]
    assert next(it["verdict"] for it in answers if it["question"] == "trend") not in case["trend_not"]


@pytest.mark.parametrize("case", cases("never_says"))
def test_what_is_never_said(rocof, case):
    words = words_of(case)
    for command, phrases in case["never_says"].items():
        name, *options = command.split()
        outcome = rocof(name, *words, *options)
        assert outcome.code in (0, 2)
        assert not [phrase for phrase in phrases if phrase in " ".join(outcome.out.split())]
