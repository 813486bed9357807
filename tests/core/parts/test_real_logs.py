"""What must, and must never, be a part of the shared logs and of the invented files."""

import json
import re

import pytest

from core.parts.naming import Namer
from tests.core.parts.logs import described_logs, failures_of, fleet_of_failures
from tests.samples import shared_path

LOGS = (
    "sap_iw38_forestry_es.xlsx",
    "sap_iw29_hatchery_es.xlsx",
    "ivara_mill_orders.xlsx",
    "ivara_mill_downtime.xlsx",
    "mes_tube_lines_de.csv",
    "canteen_log_es.xlsx",
    "mes_electronics_downtime.csv",
    "wtphm_turbine_events.csv",
    "sap_iw39_coal_mine.xlsx",
    "dc_metro_statuses.csv",
)
CASES = {
    "odoo_requests.xlsx": "Subjects=description",
    "atlas_work_orders.csv": "Title=description",
    "signed_reports.csv": "Libelle DI=description",
    "what_failed_column.csv": "What Failed=part",
    "html_in_the_notes.csv": "Notes=description",
    "spanish_verbs_as_parts.csv": "Descripción=description",
    "company_taken_for_description.csv": "Reason=description",
    "korean_component_minutes.csv": "구성설비=part",
}
"""Each with its column, since finding that is the importer's job."""


def words_of(parts):
    return set(re.findall(r"\w+", " ".join(parts).lower()))


@pytest.mark.parametrize("name", LOGS)
def test_no_person_place_verb_or_tag_is_a_part_of_a_real_log(name):
    fleet = fleet_of_failures(failures_of(name).drop_duplicates())
    parts = set(Namer(fleet).named(fleet).columns["part"]) - {""}
    assert parts
    assert words_of(parts).isdisjoint(described_logs()[name]["not_parts"])


@pytest.mark.parametrize("name", CASES)
def test_the_parts_of_an_invented_file(name, rocof):
    cases = json.loads(shared_path("cases/expected.json").read_text(encoding="utf-8"))
    (case,) = (each for each in cases if each["file"] == name)
    options = *case["arguments"], "--role", CASES[name]
    found = rocof("parts", shared_path(f"cases/{name}"), *options, "--no-forecast", "--json").json
    parts = {part["name"].lower() for part in found["parts"] if part["name"]}
    assert parts >= set(case.get("parts_include", ()))
    assert words_of(parts).isdisjoint(case.get("parts_exclude", ()))


@pytest.mark.parametrize(
    ("name", "headline"),
    [
        ("credit_note.csv", "Seal accounts for 100% of all cost."),
        ("parts_without_cost.csv", "Seal accounts for 100% of all cost."),
    ],
)
def test_only_parts_that_cost_something_account_for_the_cost(name, headline, rocof):
    assert rocof("parts", shared_path(f"cases/{name}"), "--no-forecast").out.startswith(headline)
