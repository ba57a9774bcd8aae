"""Whose each file is."""

import zipfile
from datetime import timedelta

import actiweek
import polars as pl
import pytest
from actiweek.io._study.ids import nearest_ids, vendor_ids
from support.deliveries import START, device, epochs, in_raw, movement, table, with_action
from support.devices import overwrite


def people(ids, **columns):
    return pl.DataFrame({"id": ids, **columns})


def hourly(folder, seed, hours=range(3)):
    for hour in hours:
        start = START + timedelta(hours=hour)
        table(f"{folder}/acc.{start:%Y-%m-%d-%H-%M}.csv", movement(seed + hour, 5), start=start)


@pytest.mark.parametrize(
    ("name", "expected"),
    [
        ("101 (2024-05-13).gt3x", ["101"]),
        ("P 1 (2024-05-13)60sec.agd", ["P 1"]),
        ("P01RAW.csv", ["P01"]),
        ("P01 Events.csv", ["P01"]),
        ("P01_EventsEx.csv", ["P01"]),
        ("A_2_left wrist_012345_2024-05-13 10-11-12.bin", ["A_2"]),
        ("102__012345_2024-05-13 10-11-12.csv", ["102"]),
        ("67067_0000000103.resampled.csv", ["103"]),
        ("67067_0000000000.cwa", []),
        ("104-104-AP840027 6May24 12-00am for 7d.datx", ["104"]),
        ("1-023-AP840027 6May24.datx", []),
        ("export_81-36.E1_acc-3ax-4g_2023-11-27T230000.bin", ["81-36.E1"]),
        ("P7_export_81-36.E1_acc-3ax-4g_2023-11-27T230000.hex", ["P7", "81-36.E1"]),
    ],
)
def test_ids_in_vendors_names(name, expected):
    assert vendor_ids(name) == expected


def test_ids_in_headers_come_after_names(plan):
    overwrite(device("a.cwa", movement(1, 5)), 64, b"_p=thigh&_sc=P+1")
    overwrite(device("stale.cwa", movement(2, 5)), 64, b"_sc=P4")
    device("P4.cwa", movement(3, 5))
    geneactiv = device("b.bin", movement(4, 5))
    geneactiv.write_bytes(
        geneactiv.read_bytes().replace(b"Device Type", b"Subject Code:P2\0 \r\nDevice Type", 1)
    )
    with zipfile.ZipFile(device("c.gt3x", movement(5, 5))) as plain, zipfile.ZipFile("new", "w") as named:
        named.writestr("log.bin", plain.read("log.bin"))
        named.writestr("info.txt", plain.read("info.txt") + b"\r\nSubject Name: 003\r\n")
    in_raw("../new").replace(in_raw("c.gt3x"))
    found = with_action(plan(participants=people(["P 1", "P2", "3", "P4"])), "analyse")
    assert found == {"a.cwa": "P 1", "b.bin": "P2", "c.gt3x": "3", "P4.cwa": "P4", "stale.cwa": "stale"}


def test_two_visits_under_one_id_are_not_joined_unasked(plan):
    device("1 (2024-05-13).gt3x", movement(1, 5))
    device("1 (2024-11-13).gt3x", movement(2, 5))
    assert len(with_action(plan(), "analyse")) == 2
    assert len(with_action(plan(participants=people(["1"])), "fail")) == 2


def test_folders_give_ids(plan):
    device("101/CWA-DATA.CWA", movement(1, 5))
    assert with_action(plan(), "analyse") == {"101/CWA-DATA.CWA": "101"}
    # Neither the number of a site nor that of a visit is taken for a person.
    device("1/0102/2/left.gt3x", movement(2, 5))
    device("1/103/2/left.gt3x", movement(3, 5))
    hourly("1/104/2", 10)
    device("3/105.cwa", movement(4, 5))
    device("3/999.cwa", movement(5, 5))
    found = with_action(
        plan(participants=people(["1", "2", "3", "101", "102", "103", "104", "105"])), "analyse"
    )
    assert sorted(found.values()) == ["0102", "101", "103", "104", "105", "999"]
    assert found["1/104"] == "104"


def test_a_folder_or_several_rows_make_one_person(plan):
    hourly("first", 10)
    epochs("first/summary.csv")
    in_raw("first/acc.2024-05-06-12-00.csv").write_text("time,x,y,z\n", encoding="utf-8")
    device("b1.cwa", movement(1, 5))
    device("b2.gt3x", movement(2, 5))
    actions = plan(participants=people(["A", "B", "B", "B"], file=["first", "b2", "b1.cwa", "b3.cwa"]))
    assert with_action(actions, "analyse") == {"first": "A", "b1.cwa | b2.gt3x": "B"}
    assert set(with_action(actions, "fail").values()) == {"A"}
    assert "it lacks what is in" in actions["first"][2]
    assert "b3.cwa, which the participant table names, was not found" in actions["b1.cwa | b2.gt3x"][2]


def test_a_folders_name_that_fits_two_is_refused(plan):
    hourly("spring/7", 10, [0])
    hourly("autumn/7", 20, [1])
    assert len(with_action(plan(participants=people(["A"], file=["7"])), "fail")) == 2


def test_pieces_get_a_hint(plan, capsys):
    hourly("A", 10)
    table("20240101.csv", movement(1, 5))
    table("20240102.csv", movement(2, 5))
    hinted = [file for file, (_, _, why) in plan().items() if "one of 3 pieces" in why or "2 pieces" in why]
    assert [file[:2] for file in hinted] == ["A/"] * 3
    actiweek.run("raw", out="results", dry_run=True)
    assert "look like pieces of one recording" in capsys.readouterr().err


def test_a_days_pieces_are_one_person_beside_a_raw_file(plan):
    hourly("7", 10, range(24))
    device("8.cwa", movement(10, 5))
    assert with_action(plan(participants=people(["7", "8"])), "analyse") == {"7": "7", "8.cwa": "8"}


def test_the_nearest_id_is_suggested():
    typed = ["P 12", "P013", "1", "Johansen", "P77"]
    assert nearest_ids(["P12", "p13_thigh", "Johanson", "P03"], typed) == {
        "P12": "P 12",
        "p13_thigh": "P013",
        "Johanson": "Johansen",
    }
