import json
import subprocess
import sys
import zipfile
from dataclasses import fields, replace
from pathlib import Path

import numpy as np
import pytest
from hypothesis import given

from core.history.fleet import Fleet
from core.history.provenance import LeftOut, Month, Provenance, RecordingDoubt, SourceRead
from core.parts.rules import PartRule
from core.project import archive
from core.project.file import is_project, load, save
from core.project.format import document
from core.project.project import Project
from core.runtime.errors import InputError
from core.runtime.notes import Note
from core.sections.blocks import Chart, Column, Finding, Guide, Section, Series, Table
from core.selection.selection import Selection
from tests.core.project.samples import (
    contents,
    counted_project,
    full_project,
    history,
    version_2_project,
    version_3_project,
)
from tests.fleets import paused_fleets, small_fleets

VERSION_1 = Path(__file__).with_name("version-1.rocof")


@pytest.fixture
def saved(tmp_path):
    save(full_project(), path := tmp_path / "pumps.rocof")
    return path


def members(path):
    with zipfile.ZipFile(path) as file:
        return {name: file.read(name) for name in file.namelist()}


def rewrite(path, change):
    parts = members(path)
    record = json.loads(parts["rocof.json"])
    change(record)
    with zipfile.ZipFile(path, "w") as file:
        for name, content in {**parts, "rocof.json": json.dumps(record)}.items():
            file.writestr(name, content)


def without_outdated_data(project):
    """A file keeps the fact that a result is out of date, but not the data that it came from."""
    return replace(
        project, results={**project.results, "models": replace(project.results["models"], revision=None)}
    )


def test_everything_comes_back(saved):
    opened = load(saved)
    assert contents(opened) == contents(without_outdated_data(full_project()))
    assert (opened.is_current("overview"), opened.is_current("models")) == (True, False)


@given(small_fleets() | paused_fleets().map(lambda case: case[0]))
def test_any_fleet_comes_back(tmp_path, fleet):
    save(Project.of(fleet), tmp_path / "any.rocof")
    assert contents(load(tmp_path / "any.rocof").fleet) == contents(fleet)


def made_by(release, project):
    return replace(
        project, results={key: replace(it, made_by=release) for key, it in project.results.items()}
    )


def test_a_version_1_project_still_opens():
    project = load(VERSION_1)
    # By hand from the sample: its edits, then seal failures of two systems between ages 1 and 45.
    assert history(project.fleet) == [
        ("=1+1", 12.5, "failure"),
        ("=1+1", 20, "pm"),
        ("=1+1", 45, "end"),
        ("P-2", 15, "failure"),
        ("P-2", 35, "failure"),
        ("P-2", 40, "end"),
    ]
    assert contents(project) == contents(made_by("1.0.0", without_outdated_data(full_project())))


def test_a_version_1_covariate_gives_way_to_a_reserved_name(tmp_path):
    (path := tmp_path / "old.rocof").write_bytes(VERSION_1.read_bytes())

    def with_part_for_site(record):
        record.update(json.loads(json.dumps(record).replace('"site"', '"part"')))
        chosen = {"covariates": ["part"], "reference": [["part", "part"]], "fix": {"part=north": 0}}
        record["settings"]["models"] = chosen | {"mode": "part"}

    rewrite(path, with_part_for_site)
    project, name = load(path), "part (covariate)"
    assert history(project.fleet) == history(load(VERSION_1).fleet)
    assert project.fleet.covariate_names == (name, "load")
    assert project.fleet.groups(name).tolist() == ["north", "south"]
    renamed = {"covariates": [name], "reference": [[name, "part"]], "fix": {f"{name}=north": 0}}
    assert project.settings["models"] == renamed | {"mode": "part"}


def test_version_2_projects_open():
    project = load(VERSION_1.with_name("version-2.rocof"))
    # By hand from the sample: the records resume at 25, and only the seal, now called gland, counts.
    # The hose's row stays for its date.
    assert history(project.fleet) == [
        ("A", 5, "failure"),
        ("A", 10, "pause"),
        ("A", 25, "resume"),
        ("A", 35, "change"),
        ("A", 40, "end"),
    ]
    assert contents(project) == contents(made_by("1.1.0", version_2_project()))
    counts = load(VERSION_1.with_name("version-2-counts.rocof")).fleet
    assert (counts.failures_by_system.tolist(), counts.exposure_by_system.tolist()) == ([2, 5], [62, 31])


def test_version_3_projects_open():
    project = load(VERSION_1.with_name("version-3.rocof"))
    assert project.fleet.column("Crew").tolist() == ["Night", "Day", ""]
    assert project.fleet.asset_attribute("Kind").tolist() == ["Pump"]
    assert contents(project) == contents(made_by("1.2.0", version_3_project()))


@pytest.mark.parametrize(
    ("name", "sample"), [("version-3", version_3_project), ("version-3-counts", counted_project)]
)
def test_the_format_does_not_change_without_a_new_version(tmp_path, name, sample):
    save(made_by("1.2.0", sample()), tmp_path / "now.rocof")
    now, then = members(tmp_path / "now.rocof"), members(VERSION_1.with_name(f"{name}.rocof"))
    documents = [json.loads(parts.pop("rocof.json")) | {"written_by": ""} for parts in (now, then)]
    assert (documents[0], now) == (documents[1], then)


def test_version_2_only_adds_to_what_version_1_wrote(saved):
    def within(old, new):
        if isinstance(old, dict):
            return all(key in new and within(old[key], new[key]) for key in old)
        if isinstance(old, list):
            return len(old) == len(new) and all(map(within, old, new))
        return old == new

    now, then = members(saved), members(VERSION_1)
    new, old = (
        json.loads(parts.pop("rocof.json")) | {"written_by": "", "version": 0} for parts in (now, then)
    )
    group = {"column": old["filter"].pop("group_column"), "values": old["filter"].pop("groups")}
    assert new["filter"]["where"] == [{**group, "operator": "="}]
    assert within(old, new) and now == then


def test_every_field_has_a_place_in_the_format():
    """A new field would be dropped silently on saving. Add it to the format, then to this count."""
    # A fleet's `parts_are_named` follows from the rules.
    stored = {Fleet: 15, Provenance: 10, LeftOut: 3, Note: 3, Selection: 9, Project: 8, Section: 9}
    stored |= {Finding: 5, Chart: 13, Series: 10, Guide: 3, Table: 6, Column: 2}
    stored |= {SourceRead: 3, Month: 3, RecordingDoubt: 4, PartRule: 5}
    assert {cls: len(fields(cls)) for cls in stored} == stored


def test_the_document_is_strict_json(saved):
    json.loads(members(saved)["rocof.json"], parse_constant=pytest.fail)


def test_a_project_is_known_by_its_name_or_its_bytes(saved):
    with zipfile.ZipFile(workbook := saved.with_name("book.xlsx"), "w") as file:
        file.writestr("xl/workbook.xml", "")
    assert is_project("absent.ROCOF")
    assert is_project(saved.rename(saved.with_suffix(".bak")))
    assert not any(map(is_project, (workbook, "absent.csv", saved.parent)))
    with pytest.raises(InputError, match="not a Rocof project"):
        load(workbook)


def test_a_newer_version_is_refused_before_anything_else_is_read(saved):
    rewrite(
        saved, lambda record: record.update(version=document.VERSION + 1, written_by="3.1.0", fleet="changed")
    )
    with pytest.raises(InputError, match=r"newer version of Rocof \(3.1.0.*Update Rocof"):
        load(saved)


def test_an_older_version_goes_through_each_migration(saved, monkeypatch):
    rewrite(saved, lambda record: record.update(version=1))
    monkeypatch.setattr(document, "VERSION", 3)
    monkeypatch.setitem(document.MIGRATIONS, 1, lambda record: record | {"remarks": "two"})
    monkeypatch.setitem(
        document.MIGRATIONS, 2, lambda record: record | {"remarks": record["remarks"] + " three"}
    )
    assert load(saved).remarks == "two three"


@pytest.mark.parametrize(
    ("kept", "words"), [(0, "empty"), (1, "cut short"), (900, "cut short"), (-1, "cut short")]
)
def test_a_cut_file_is_named_as_such(saved, kept, words):
    saved.write_bytes(saved.read_bytes()[:kept])
    with pytest.raises(InputError, match=f"pumps.rocof.*{words}"):
        load(saved)


def test_other_files_are_named_as_such(tmp_path):
    (tmp_path / "data.rocof").write_text("system,time\n")
    for name, words in {"data.rocof": "not a Rocof project", "absent.rocof": "no such file"}.items():
        with pytest.raises(InputError, match=words):
            load(tmp_path / name)


def test_a_changed_byte_is_noticed_or_harmless(saved):
    whole, expected = saved.read_bytes(), contents(load(saved))
    for position in np.random.default_rng(0).integers(len(whole), size=60):
        saved.write_bytes(whole[:position] + bytes([whole[position] ^ 0x55]) + whole[position + 1 :])
        try:
            opened = load(saved)
        except InputError as error:
            assert "could not be opened" in str(error)
        else:
            assert contents(opened) == expected


@pytest.mark.parametrize(
    "change",
    [
        lambda record: record.pop("fleet"),
        lambda record: record.update(remarks=5),
        lambda record: record.update(version=0),
        lambda record: record["fleet"].update(step=-1),
        lambda record: record["fleet"]["systems"]["name"].pop(),
        lambda record: record["fleet"]["systems"]["name"].reverse(),
        lambda record: record["fleet"]["rows"].update(time=record["fleet"]["systems"]["entry"]),
        lambda record: record["edits"].append({"do": "exclude", "rows": [99]}),
        lambda record: record["edits"].append({"do": "exclude", "rows": [-1]}),
        lambda record: record["edits"][1].update(time=999),
        lambda record: record["filter"].update(from_date="soon"),
        lambda record: record["results"]["models"]["section"]["tables"][0]["columns"][0]["cells"].pop(),
    ],
)
def test_a_document_that_makes_no_sense_is_refused(saved, change):
    rewrite(saved, change)
    with pytest.raises(InputError, match="damaged"):
        load(saved)


@pytest.mark.parametrize("limit", ["MOST_BYTES", "MOST_DOCUMENT_BYTES"])
def test_limits_are_checked_before_unpacking_and_before_writing(saved, monkeypatch, limit):
    before = saved.read_bytes()
    monkeypatch.setattr(archive, limit, 1000)
    monkeypatch.setattr(zipfile.ZipFile, "open", lambda *_, **__: pytest.fail("a member was opened"))
    with pytest.raises(InputError, match="too large"):
        load(saved)
    with pytest.raises(InputError, match="too large"):
        save(full_project(), saved)
    assert saved.read_bytes() == before


STALLING_SAVE = """
import sys, zipfile
from dataclasses import replace
from core.project.file import load, save

def stall(archive):
    archive.fp.flush()
    print("writing", flush=True)
    sys.stdin.read()

project = replace(load(sys.argv[1]), remarks="never finished")
zipfile.ZipFile.close = stall
save(project, sys.argv[1])
"""


def test_a_kill_in_the_middle_of_a_save_leaves_the_earlier_file(saved):
    before = saved.read_bytes()
    command = [sys.executable, "-c", STALLING_SAVE, str(saved)]
    root = Path(__file__).parents[3]
    with subprocess.Popen(command, stdin=subprocess.PIPE, stdout=subprocess.PIPE, cwd=root) as process:
        assert process.stdout.readline().strip() == b"writing"
        process.kill()
    (draft,) = set(saved.parent.iterdir()) - {saved}
    assert 0 < draft.stat().st_size < len(before)
    assert saved.read_bytes() == before
    save(replace(load(saved), remarks="finished"), saved)
    assert load(saved).remarks == "finished"
