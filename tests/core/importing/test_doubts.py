"""Bad input is refused with its row and cause, doubts are asked about, and guesses are noted."""

import pytest

from tests.core.importing.histories import DATED_FLEET, FLEET, aged, dated, history

CLEAN = aged("system,time,event", "{s},{t},{e}")
ORDERS = dated("WONUM,Asset,Work type,Date", "{n},{s},{e},{d}")
VAM = "System,Time,Type\n1,10,-1\n1,20,1\n1,35,-1\n1,50,0\n2,12,-1\n2,30,1\n2,44,0\n"
UP_AND_DOWN = "Machine,Hours\nA,50\nA,20\nA,70\nA,10\n"


@pytest.mark.parametrize(
    ("content", "named"),
    [
        ("", ["empty"]),
        ("\n \n,,\n", ["empty"]),
        ("system,time,event\n", ["no rows"]),
        (b"%PDF-1.7\n", ["PDF"]),
        (bytes(range(256)) * 4, ["binary"]),
        (b"PK\x03\x04 cut short", ["damaged"]),
        (CLEAN.encode() * 900 + bytes(4096) + CLEAN.encode(), ["damaged"]),
        ('{"system": "A"}', ["JSON"]),
        (CLEAN.replace("310", "soon"), ["row 3", "soon", "time"]),
        (CLEAN.replace("310", "inf"), ["row 3", "inf"]),
        (CLEAN.replace("310", ""), ["row 3", "empty"]),
        ("Title\n\n" + CLEAN.replace("310", "-3"), ["row 5", "-3"]),
        (CLEAN.replace("1600", "1000"), ["row 4", "A1", "after its end"]),
        (CLEAN + "B2,900,end\n", ["row 10", "second end"]),
        (CLEAN + "B2,100,entry\n", ["row 6", "before its entry"]),
        (CLEAN.replace("A1,310,failure", "A1,310,faliure"), ["row 3", "faliure", "--failure"]),
        (CLEAN.replace("A1,310", ",310"), ["row 3", "--blank-system"]),
        ("system,event,time\nA,failure,900\nA,failure,1,200\n", ["row 3", "stray"]),
        ("Foo,Bar,Baz\nA,see log,failure\nA,5,failure\nA,9,end\nB,4,end\n", ["row 2", "see log"]),
        ("007,P-1,P-2\nabout 200,120,75\n333,310,410\n520,455,\n,990,\n", ["row 2", "about 200", "“007”"]),
        ("Asset,TBF\nA,\nA,20\nB,7\nB,9\n", ["row 2", "empty"]),
        ("Asset,TBF\nA,5\nA,-2\n", ["row 3", "negative"]),
        ("id,start,stop,status\nA,0,10,1\nA,8,20,0\n", ["row 3", "before its previous"]),
        ("Machine,Time,Unit,Event\nA,5,days,F\nA,200,hours,F\nA,900,hours,S\n", ["row 3", "another unit"]),
        ("Machine,Time,Event\nA,5 d,F\nA,200 h,F\nA,900 h,S\n", ["row 2", "5 d"]),
        ("Asset,Date\nA,2020-01-13\nA,2020-02-30\n", ["row 3", "2020-02-30"]),
        ("Asset,Date\nA,13/01/2020\nA,01/25/2020\nA,14/02/2020\n", ["row 3", "01/25/2020"]),
        ("Pump A,Pump B\n2020-01-05,2020-02-01\n2020-03-20,2020-09-09\n", ["Pump A", "Pump B"]),
        ("Time,Event,Time,Event\n5,F,4,F\n9,S,12,S\n", ["Time (2)"]),
    ],
    ids=lambda value: value[-1] if isinstance(value, list) else "",
)
def test_a_fault_is_named(refusal, content, named):
    message = refusal(content)
    assert [name for name in named if name not in message] == [], message


@pytest.mark.parametrize(
    ("content", "option", "answer", "expected"),
    [
        (VAM, "--failure", {"failure": -1, "pm": 1}, {"1": ([10, 35], 50), "2": ([12], 44)}),
        (UP_AND_DOWN, "--layout", {"layout": "gaps"}, {"A": ([50, 70, 140, 150], 150)}),
        (UP_AND_DOWN, "--layout", {"layout": "ages"}, {"A": ([10, 20, 50, 70], 70)}),
        (
            "Asset,Date\nA,01/02/2024\nA,01/03/2024\n",
            "--date-order",
            {"date_order": "dmy"},
            {"A": ([0, 29], 29)},
        ),
        (
            "Asset,Date\nA,01/02/2024\nA,01/03/2024\n",
            "--date-order",
            {"date_order": "mdy"},
            {"A": ([0, 1], 1)},
        ),
        (
            "7,12\n10,20\n30,45\n",
            "--header-row",
            {"header_row": 1},
            {"7": ([10, 30], 30), "12": ([20, 45], 45)},
        ),
        (
            "id,start,stop,status\nA,0,10,1\nA,14,20,0\n",
            "--downtime",
            {"downtime": "remove"},
            {"A": ([10], 16)},
        ),
        (
            "id,start,stop,status\nA,0,10,1\nA,14,20,0\n",
            "--downtime",
            {"downtime": "keep"},
            {"A": ([10], 20)},
        ),
        (CLEAN + "A1,soon,failure\n", "--skip-unreadable", {"skip_unreadable": True}, FLEET),
        (CLEAN.replace("A1,310", ",310"), "--blank-system", {"blank_system": "above"}, FLEET),
        (ORDERS + "9,A1,Corrective,2121-03-14\n", "--until 2022-02-10", {"until": "2022-02-10"}, DATED_FLEET),
        (ORDERS + "9,A1,Corrective,1921-05-04\n", "--since 2021-03-14", {"since": "2021-03-14"}, DATED_FLEET),
        (
            dated("Asset,Kategorie,Datum", "{s},{e},{d}", "K1", "K2"),
            "--failure",
            {"failure": "k1"},
            DATED_FLEET,
        ),
    ],
    ids=lambda value: value if isinstance(value, str) and value.startswith("--") else "",
)
def test_a_question_names_the_option_that_settles_it(read, refusal, content, option, answer, expected):
    assert option in refusal(content)
    assert history(read(content, **answer)) == expected


@pytest.mark.parametrize(
    ("content", "note", "expected"),
    [
        ("50\n44\n102\n7\n", "assumed-layout", {"System 1": ([50, 94, 196, 203], 203)}),
        ("50, 44, 102, 7\n", "assumed-layout", {"System 1": ([50, 94, 196, 203], 203)}),
        (
            "Failure No,TBF,TTR\n1,50,2\n2,44,1\n3,102,7\n",
            "assumed-roles",
            {"System 1": ([50, 94, 196], 196)},
        ),
        (
            "id,time,status\n1,10,1\n2,20,0\n3,15,1\n",
            "no-end",
            {"1": ([10], 10), "2": ([], 20), "3": ([15], 15)},
        ),
        (
            "Unit,Time,Event\nA,50,F\nA,20,F\nA,29,End\nB,70,F\nB,30,F\nB,5,End\n",
            "assumed-layout",
            {"A": ([50, 70], 99), "B": ([70, 100], 105)},
        ),
        ("A,B,Notes\n10,20,new\n,45,\n50,,\n", "missing-times", {"A": ([10, 50], 50), "B": ([20, 45], 45)}),
        (
            CLEAN.replace("A1,310", "a1,310").replace("A1,1455", "Ａ１,1455").replace("a1", "A1"),
            "same-name",
            FLEET,
        ),
        (CLEAN.replace("A1,310", "a1,310"), "same-name", FLEET),
        ("system,time,event\nP-1,5,failure\nP1,9,end\n", "similar-names", {"P-1": ([5], 5), "P1": ([], 9)}),
        ("system,time,event\n007,5,failure\n7,9,end\n", "similar-names", {"007": ([5], 5), "7": ([], 9)}),
        (ORDERS + "40001,A1,Corrective,2021-03-14\n", "joined", DATED_FLEET),
        (ORDERS + "9,A1,Inspection,2021-05-05\n", "left-out", DATED_FLEET),
    ],
    ids=lambda value: value if isinstance(value, str) and "\n" not in value else "",
)
def test_a_guess_is_noted(read, content, note, expected):
    fleet = read(content)
    assert history(fleet) == expected
    assert note in [each.code for each in fleet.notes]


def test_a_clean_file_has_no_notes(read):
    assert read(CLEAN).notes == ()


def test_names_are_text(read):
    assert read("system,time,event\n007,1,end\nNA,1,end\n1e3,1,end\nnull,1,end\n").names == (
        "1e3",
        "007",
        "NA",
        "null",
    )


@pytest.mark.parametrize(
    ("usual", "once"),
    [
        ("Pompe é".encode(), "Pompe e\u0301".encode()),
        ("Pompe é".encode(), "Pompe\xa0é\u200b".encode()),
        ("Pompe é".encode(), "Pompe é".encode("cp1252")),
        (b"Pump", b"Pump\0\0"),
    ],
)
def test_a_name_that_looks_the_same_is_the_same(read, usual, once):
    content = CLEAN.encode().replace(b"A1", once, 1).replace(b"A1", usual)
    assert history(read(content))[usual.decode()] == FLEET["A1"]


def test_a_group_spelt_in_several_ways_is_one_group(read):
    sites = ["North", "NORTH", "North", "north.", "a", "A"]
    fleet = read("system,time,event,site\n" + "".join(f"{n},5,end,{site}\n" for n, site in enumerate(sites)))
    assert fleet.groups("site").tolist() == ["North"] * 4 + ["a", "A"]
    assert "“NORTH” as “North”" in fleet.notes[0].text


def test_a_failed_suspension_is_no_end(read):
    fleet = read("Bus,Km,Failure mode\nA,10,Suspension\nA,20,Brakes\nB,5,Brakes\nB,9,Suspension\n")
    assert history(fleet) == {"A": ([10, 20], 20), "B": ([5, 9], 9)}


def test_with_the_three_exact_headers_no_other_role_is_guessed(read):
    fleet = read("system,time,event,age,number,count\nA,5,failure,40,2,3\nA,9,end,40,2,3\n")
    assert (fleet.failure_count, fleet.covariate_names) == (1, ("age", "number", "count"))


def test_every_row_is_used_or_listed(read):
    fleet = read("Report\n\n" + ORDERS + "\n9,A1,Inspection,2021-05-05\n10,B2,Corrective,\n")
    listed = sorted(row for part in fleet.provenance.left_out for row in part.rows)
    assert (listed, fleet.provenance.rows_read) == ([1, 2, 9, 10, 11], 10)
